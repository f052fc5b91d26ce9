//! Takes softbuffer's layer out of a view on macOS.
//!
//! softbuffer adds an opaque sublayer for each surface and never removes it, so its last frame would
//! cover whatever draws in the view next.
#![allow(unsafe_code)]

use objc2::rc::Retained;
use objc2::runtime::AnyObject;
use objc2::{MainThreadMarker, msg_send};
use objc2_quartz_core::{CALayer, CATransaction};
use raw_window_handle::RawWindowHandle;

use crate::host_window::HostWindow;

/// Removes its layer when it is dropped. It cannot leave the main thread.
pub(super) struct Sublayer(Retained<CALayer>);

impl Sublayer {
    /// softbuffer's, if its surface has just been made: `addSublayer:` appends.
    pub(super) fn last_added_to(window: &HostWindow) -> Option<Self> {
        MainThreadMarker::new()?;
        let (_, RawWindowHandle::AppKit(handle)) = window.raw_handles().ok()? else {
            return None;
        };
        // SAFETY: the handle is of a live `NSView`, whose `layer` is a `CALayer` or nil. This is the main
        // thread, so nothing changes the sublayers while they are read.
        unsafe {
            let view: &AnyObject = handle.ns_view.cast().as_ref();
            let root: Option<Retained<CALayer>> = msg_send![view, layer];
            root?.sublayers()?.lastObject().map(Self)
        }
    }
}

impl Drop for Sublayer {
    fn drop(&mut self) {
        // Otherwise it would fade out over the frames that follow.
        CATransaction::begin();
        CATransaction::setDisableActions(true);
        self.0.removeFromSuperlayer();
        CATransaction::commit();
    }
}
