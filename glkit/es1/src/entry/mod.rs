//! The C entry points, and the table that finds them by name.

#![allow(unsafe_code)]

use std::ffi::{CStr, c_void};

/// Defines entry points, whose bodies see the context as `$context` and may use `?`. It is given a
/// `$` because it defines a macro, which the drop-in library exports the functions with.
macro_rules! entry_points {
    (@define $context:ident; $(
        $name:ident($($argument:ident: $type:ty),*) $(-> $result:ty)? $body:block
    )*) => {
        $(
            #[allow(unused_unsafe, reason = "not every call has a pointer")]
            pub unsafe extern "system" fn $name($($argument: $type),*) $(-> $result)? {
                crate::layer::dispatch(stringify!($name), |$context| {
                    // SAFETY: the context beneath is current. The application's pointers are valid
                    // for what the specification has this call read and write, and no more is.
                    let result = unsafe { $body };
                    Ok(result)
                })
            }
        )*

        pub(super) const TABLE: &[(&str, *const c_void)] = &[$((stringify!($name), $name as *const _)),*];
    };
    (@list $dollar:tt $(
        $name:ident($($argument:ident: $type:ty),*) $(-> $result:ty)? $body:block
    )*) => {
        /// Calls a macro with `name(types) -> result;` for each function that later versions lack.
        #[macro_export]
        macro_rules! with_own_functions {
            ($dollar callback:ident) => { $dollar callback! { $($name($($type),*) $(-> $result)?;)* } };
        }
    };
    ($context:ident $dollar:tt shared { $($shared:tt)* } own { $($own:tt)* }) => {
        entry_points!(@define $context; $($shared)* $($own)*);
        entry_points!(@list $dollar $($own)*);
    };
}

mod allowed;
pub mod functions;
mod memory;

/// What `GL_OES_single_precision` names with a suffix.
const SINGLE_PRECISION: [&str; 6] = [
    "glClearDepthf",
    "glClipPlanef",
    "glDepthRangef",
    "glFrustumf",
    "glGetClipPlanef",
    "glOrthof",
];

/// Whether `GL_OES_fixed_point` or `GL_OES_single_precision` has this function, with a suffix.
fn has_alias(name: &str) -> bool {
    let fixed = name.ends_with('x') && !name.ends_with("Matrix")
        || name.ends_with("xv")
        || name == "glGetFixedv";
    fixed || SINGLE_PRECISION.contains(&name)
}

/// The entry point with this name, or null. It acts on the calling thread's layer.
pub fn proc_address(name: &CStr) -> *const c_void {
    let name = name.to_str().unwrap_or_default();
    let core = name.strip_suffix("OES").filter(|core| has_alias(core));
    let found = functions::TABLE
        .iter()
        .find(|entry| entry.0 == name || Some(entry.0) == core);
    found.map_or(std::ptr::null(), |entry| entry.1)
}
