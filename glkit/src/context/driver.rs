//! What a back end provides.

use std::ffi::{CStr, c_void};

use super::NativeApi;
use crate::{Error, HostWindow, PixelSize, Result};

/// A finished frame, in the two forms that back ends take it.
pub(crate) struct Presentation<'a> {
    pub(crate) size: PixelSize,
    /// Whether to wait for the display, where that is safe.
    #[cfg_attr(
        not(feature = "native"),
        expect(dead_code, reason = "only a native driver can")
    )]
    pub(crate) vsync: bool,
    /// The framebuffer that holds it.
    #[cfg_attr(
        not(all(feature = "software", feature = "window")),
        expect(dead_code, reason = "only softbuffer reads it")
    )]
    pub(crate) framebuffer: glow::Framebuffer,
    /// Copies it to the driver's own framebuffer 0.
    #[cfg_attr(
        not(feature = "native"),
        expect(dead_code, reason = "only a native driver has one")
    )]
    pub(crate) copy_to_window: &'a dyn Fn(),
}

/// One context of one back end. Dropping it releases it if it is current.
pub(super) trait Driver {
    fn native_api(&self) -> Option<NativeApi>;

    fn make_current(&self) -> Result;

    /// Asks the driver itself, since code outside glkit can switch contexts too.
    fn is_current(&self) -> bool;

    /// Flushes and leaves the thread, if it is current.
    fn release(&self);

    fn proc_address(&self, name: &CStr) -> *const c_void;

    /// Why drawing that was put off could not be finished, if the driver can tell. It tells once.
    fn take_drawing_failure(&self) -> Option<Error> {
        None
    }

    /// The context is not current.
    fn group_root(&self) -> Result<Box<dyn GroupRoot>>;

    /// Fails if the context could never present in this window.
    fn check_window(&self, window: &HostWindow) -> Result;

    /// The context is current, and the window has passed `check_window`.
    fn present(&self, window: &HostWindow, frame: &Presentation<'_>) -> Result;

    /// Gives a window up, so that another context can have it. May release the context.
    fn detach(&self, window: &HostWindow);
}

/// A context that shares with all of a sharegroup and is never current. It keeps the objects alive,
/// and new members share with it, since WGL cannot share with a context that is busy on another thread.
pub(super) trait GroupRoot: Send + Sync {
    fn new_member(&self, window: Option<&HostWindow>) -> Result<Box<dyn Driver>>;
}
