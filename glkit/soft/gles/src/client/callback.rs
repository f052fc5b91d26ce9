//! The application's debug callback.

use std::ffi::{c_char, c_void};
use std::ptr::with_exposed_provenance;

use crate::base::gl::Enum;

pub(crate) type Function =
    unsafe extern "system" fn(Enum, Enum, u32, Enum, i32, *const c_char, *const c_void);

/// What the application gave to `glDebugMessageCallback`.
#[derive(Clone, Copy, Default)]
pub(crate) struct Callback {
    function: Option<Function>,
    user: usize,
}

impl Callback {
    /// The function may be called, with `user`, from any command of the context that is given this.
    pub unsafe fn new(function: Option<Function>, user: *const c_void) -> Self {
        Self {
            function,
            user: user.expose_provenance(),
        }
    }

    pub fn is_set(self) -> bool {
        self.function.is_some()
    }

    pub fn function_address(self) -> usize {
        (self.function).map_or(0, |function| (function as *const ()).expose_provenance())
    }

    pub fn user_address(self) -> usize {
        self.user
    }

    /// `text` ends with a terminator.
    pub fn deliver(self, [source, kind, id, severity]: [u32; 4], text: &[u8]) {
        let (Some(function), Some((0, letters))) = (self.function, text.split_last()) else {
            return;
        };
        let (len, user) = (letters.len() as i32, with_exposed_provenance(self.user));
        // SAFETY: whoever made this value promised that the function may be called like this. The
        // text is terminated.
        unsafe { function(source, kind, id, severity, len, text.as_ptr().cast(), user) }
    }
}
