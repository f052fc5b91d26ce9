//! The C entry points, and the table that finds them by name.
//!
//! An entry point only converts arguments and calls one command. Its body may use `?`, and runs
//! inside [`dispatch`](crate::context::current::dispatch), which finds the context, catches panics and
//! reports errors. A call that fails returns zero, or the value after `=>`.

#![allow(unsafe_code)]

use std::ffi::c_void;
use std::fmt;

/// A call with its arguments, formatted only if there is something to report.
struct Call<F>(F);

impl<F: Fn(&mut fmt::Formatter<'_>) -> fmt::Result> fmt::Display for Call<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0(f)
    }
}

/// Each argument comes with the name of its type, by which enums are told from numbers.
fn write_call(
    f: &mut fmt::Formatter<'_>,
    name: &str,
    arguments: &[(&str, &dyn fmt::Debug)],
) -> fmt::Result {
    write!(f, "{name}(")?;
    for (index, (kind, value)) in arguments.iter().enumerate() {
        let separator = if index == 0 { "" } else { ", " };
        if *kind == "Enum" {
            write!(f, "{separator}{value:#06x?}")?
        } else {
            write!(f, "{separator}{value:?}")?
        }
    }
    write!(f, ")")
}

/// Defines entry points, whose bodies see the context as `$gl`, and a `TABLE` of them.
macro_rules! entry_points {
    ($gl:ident; $(
        $since:ident $name:ident($($argument:ident: $type:ty),*) $(-> $result:ty)?
            $body:block $(=> $failed:expr;)?
    )*) => {
        $(
            #[allow(non_snake_case, reason = "named as in the specification")]
            #[allow(unused_unsafe, reason = "not every call has a pointer")]
            unsafe extern "system" fn $name($($argument: $type),*) $(-> $result)? {
                let call = super::Call(|f: &mut std::fmt::Formatter<'_>| {
                    super::write_call(f, stringify!($name), &[$((stringify!($type), &$argument)),*])
                });
                crate::context::current::dispatch(crate::Version::$since, &call, |$gl| {
                    // SAFETY: the application's pointers are valid for what the specification has
                    // this call read and write, and a body passes exactly those extents to
                    // `memory`.
                    let result = unsafe { $body };
                    Ok(result)
                })
                $(.or(Some($failed)))?
                .unwrap_or_default()
            }
        )*

        pub(super) const TABLE: super::Table = &[$((stringify!($name), $name as *const _)),*];
    };
}

mod buffers;
mod debug;
mod feedback;
mod framebuffers;
mod pipeline;
mod programs;
mod textures;
mod uniforms;
mod vertices;

/// Entry points by name.
type Table = &'static [(&'static str, *const c_void)];

/// The names that extensions give to commands, each a suffix after the command's own name.
const ALIASES: &[&str] = &[
    "glBindVertexArrayOES",
    "glDeleteVertexArraysOES",
    "glGenVertexArraysOES",
    "glIsVertexArrayOES",
    "glDebugMessageCallbackKHR",
    "glDebugMessageControlKHR",
    "glDebugMessageInsertKHR",
    "glGetDebugMessageLogKHR",
    "glGetObjectLabelKHR",
    "glGetObjectPtrLabelKHR",
    "glGetPointervKHR",
    "glObjectLabelKHR",
    "glObjectPtrLabelKHR",
    "glPopDebugGroupKHR",
    "glPushDebugGroupKHR",
];

fn entry_points() -> impl Iterator<Item = &'static (&'static str, *const c_void)> {
    let tables = [
        buffers::TABLE,
        debug::TABLE,
        feedback::TABLE,
        framebuffers::TABLE,
        pipeline::TABLE,
        programs::TABLE,
        textures::TABLE,
        uniforms::TABLE,
        vertices::TABLE,
    ];
    tables.into_iter().flatten()
}

/// Every name that [`proc_address`] knows.
pub fn entry_point_names() -> impl Iterator<Item = &'static str> {
    let own = entry_points().map(|entry| entry.0);
    own.chain(ALIASES.iter().copied())
}

/// The entry point with this name, or null. It acts on the calling thread's context.
pub fn proc_address(name: &str) -> *const c_void {
    let name = if ALIASES.contains(&name) {
        name.trim_end_matches(char::is_uppercase)
    } else {
        name
    };
    let found = entry_points().find(|entry| entry.0 == name);
    found.map_or(std::ptr::null(), |entry| entry.1)
}
