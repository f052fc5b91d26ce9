//! What a back end provides.

use std::ffi::{CStr, c_void};
use std::rc::Rc;

use raw_window_handle::{HasDisplayHandle, HasWindowHandle};

use super::{Current, NativeApi};
use crate::Result;
use crate::gl::Drawable;

/// A window of any toolkit. Its handles stay valid while it is held.
pub(crate) trait Window: HasWindowHandle + HasDisplayHandle {
    /// Called just before a frame is handed to the window system.
    #[cfg(any(feature = "native", feature = "window"))]
    fn will_present(&self);
}

pub(crate) type SharedWindow = Rc<dyn Window>;

/// One context of one back end. Dropping it releases it if it is current.
pub(super) trait Driver {
    fn native_api(&self) -> Option<NativeApi>;

    fn make_current(&self) -> Result;

    /// Asks the driver itself, since code outside glkit can switch contexts too.
    fn is_current(&self) -> bool;

    /// Flushes and leaves the thread, if it is current.
    fn release(&self);

    fn proc_address(&self, name: &CStr) -> *const c_void;

    /// `None` if the context was made without a window.
    fn presenter(&self) -> Option<&dyn Presenter>;
}

/// Shows a drawable in the window that a context was made for.
pub(crate) trait Presenter {
    /// Whether this drawable's colour has to be a texture for `present` to read it.
    fn needs_texture(&self, gl: &Current<'_>, is_srgb: bool) -> bool;

    /// The drawable is resolved, and has the window's size.
    fn present(&self, gl: &Current<'_>, drawable: &Drawable) -> Result;

    /// Gives the window up for good.
    fn detach(&self);
}
