//! CGL, through `NSOpenGLContext`.
//!
//! glutin waits for the main thread whenever it makes a context current or releases it, which is for
//! ever if that thread runs no loop, as in a test, or is itself waiting. Only a view needs the main thread,
//! so a context with no window is switched here directly, and windows are refused on other threads.

use glutin::config::Config;
use glutin::context::{AsRawContext, PossiblyCurrentContext, RawContext};
use glutin::display::{Display, DisplayApiPreference};
use objc2::rc::autoreleasepool;
use objc2::runtime::AnyObject;
use objc2::{MainThreadMarker, class, msg_send};
use raw_window_handle::{AppKitDisplayHandle, RawDisplayHandle, RawWindowHandle};

use super::Displays;
use crate::context::native::failed;
use crate::context::native::swap_interval::Owner;
use crate::error::{Error, ErrorKind, Result};
use crate::host_window::HostWindow;

pub const SWAP_INTERVAL_OWNER: Owner = Owner::Context;

pub fn displays(window: Option<&HostWindow>) -> Result<Displays> {
    let handle = RawDisplayHandle::AppKit(AppKitDisplayHandle::new());
    // SAFETY: an AppKit display handle refers to nothing.
    let display = unsafe { Display::new(handle, DisplayApiPreference::Cgl) }.map_err(failed)?;
    let for_windows = window.is_some();
    Ok(Box::new(std::iter::once(Ok((
        display,
        Anchor { for_windows },
    )))))
}

/// It holds no window, since dropping one waits for the main thread too.
#[derive(Clone)]
pub struct Anchor {
    for_windows: bool,
}

impl Anchor {
    /// Every pixel format fits every window.
    pub fn window(&self) -> Result<Option<RawWindowHandle>> {
        Ok(None)
    }

    /// Whether a window is on the display.
    pub fn reaches(&self, window: &HostWindow) -> Result<bool> {
        if MainThreadMarker::new().is_none() {
            return Err(Error::new(
                ErrorKind::Platform,
                "macOS lets only the main thread draw in a window",
            ));
        }
        Ok(self.for_windows && matches!(window.raw_handles()?.0, RawDisplayHandle::AppKit(_)))
    }
}

pub fn has_visual_of(_: &Config, _: RawWindowHandle) -> bool {
    true
}

pub struct Offscreen;

impl Offscreen {
    pub fn new(_: &Config) -> Result<Self> {
        Ok(Self)
    }

    pub fn make_current(&self, context: &PossiblyCurrentContext) -> glutin::error::Result<()> {
        // SAFETY: any thread may send this message, which takes and returns nothing.
        autoreleasepool(|_| unsafe {
            let () = msg_send![object(context), makeCurrentContext];
        });
        Ok(())
    }
}

/// The context is the thread's.
pub fn release(_: &PossiblyCurrentContext) -> glutin::error::Result<()> {
    // SAFETY: any thread may send this message, which takes and returns nothing.
    autoreleasepool(|_| unsafe {
        let () = msg_send![class!(NSOpenGLContext), clearCurrentContext];
    });
    Ok(())
}

/// A context keeps its view, and its last frame in it, even when it is not current.
pub fn leave_window(context: &PossiblyCurrentContext) {
    // SAFETY: a context with a window is on the main thread, and the message takes and returns nothing.
    autoreleasepool(|_| unsafe {
        let () = msg_send![object(context), clearDrawable];
    });
}

fn object(context: &PossiblyCurrentContext) -> &AnyObject {
    let RawContext::Cgl(object) = context.raw_context();
    // SAFETY: that is the `NSOpenGLContext` that `context` retains.
    unsafe { &*object.cast() }
}
