//! A stand-in for each GL function, which shows the call to the context's watcher.
//!
//! Only a watched context's loader hands these out, so other contexts pay nothing.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::action::Action;
use super::call::{Argument, Call, Enum, Pointer};
use super::functions::{Function, signatures};
use crate::GlkContext;

/// Defines the stand-ins, from signatures and the functions that have each.
macro_rules! stand_ins {
    ($($parameters:tt -> $result:ty => $($name:ident)+;)*) => {
        /// The stand-in for the function with this name.
        pub(super) fn stand_in(name: &CStr) -> Option<*const c_void> {
            match name.to_str().ok()?.strip_prefix("gl")? {
                $($(stringify!($name) => Some(stand_ins!(@stand_in $name $parameters -> $result)),)+)*
                _ => None,
            }
        }
    };
    (@stand_in $name:ident ($($argument:ident: $type:ty),*) -> $result:ty) => {{
        type Real = unsafe extern "system" fn($($type),*) -> $result;
        unsafe extern "system" fn stand_in($($argument: $type),*) -> $result {
            let call = Call { function: Function::$name, arguments: &[$($argument.into()),*] };
            // SAFETY: the caller's own call, to the driver's function of this name and signature.
            unsafe { watch(&call, |real| std::mem::transmute::<Pointer, Real>(real)($($argument),*)) }
        }
        stand_in as *const c_void
    }};
}

signatures!(stand_ins);

/// What a GL function returns.
trait Returned: Copy + Default + Into<Argument> {
    /// The result of `glGetError`, given the error that the advisor took from the driver.
    fn or_error(self, _taken: impl FnOnce() -> Option<u32>) -> Self {
        self
    }
}

impl Returned for () {}
impl Returned for u8 {}
impl Returned for i32 {}
impl Returned for u32 {}
impl Returned for Pointer {}
impl Returned for Enum {
    fn or_error(self, taken: impl FnOnce() -> Option<u32>) -> Self {
        taken().map_or(self, Self)
    }
}

/// Makes a call through `forward`. With no context it does nothing, as GL calls do.
///
/// # Safety
/// The arguments are valid for the function.
unsafe fn watch<R: Returned>(call: &Call<'_>, forward: impl FnOnce(Pointer) -> R) -> R {
    let Some(context) = GlkContext::current() else {
        return R::default();
    };
    let watcher = context.watcher();
    let real = watcher.map_or_else(
        || context.unwatched_address(&call.function.name()),
        |watcher| watcher.address(call.function),
    );
    if real.is_null() {
        return R::default();
    }
    let Some(watcher) = watcher else {
        return forward(real);
    };
    if call.function == Function::GetError {
        return forward(real).or_error(|| watcher.take_error());
    }
    guarded(|| watcher.before(&context));
    let result = forward(real);
    // SAFETY: the caller's promise.
    let action = || unsafe { Action::of(call, result.into()) };
    guarded(|| watcher.after(&context, call, action));
    result
}

fn guarded(observe: impl FnOnce()) {
    if catch_unwind(AssertUnwindSafe(observe)).is_err() {
        log::error!("a GL call went unwatched after a fault in glkit's debugging tools");
    }
}
