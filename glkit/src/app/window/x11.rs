//! What the X server knows about a window that winit can only panic over.
#![allow(unsafe_code)]

use std::ffi::{c_int, c_ulong, c_void};

use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use winit::dpi::PhysicalSize;
use x11rb::protocol::xproto::{self, ConnectionExt};
use x11rb::rust_connection::RustConnection;

/// A connection for questions about one window.
pub(super) struct Watcher {
    connection: RustConnection,
    window: xproto::Window,
}

impl Watcher {
    /// `None` on Wayland, or if the server takes no more clients.
    pub(super) fn new(window: &winit::window::Window) -> Option<Self> {
        let RawWindowHandle::Xlib(handle) = window.window_handle().ok()?.as_raw() else {
            return None;
        };
        let watcher = Self {
            connection: x11rb::connect(None).ok()?.0,
            window: handle.window as xproto::Window,
        };
        // A server that keeps its clients apart would make the window seem destroyed.
        watcher.size().map(|_| watcher)
    }

    /// `None` if the window has been destroyed.
    pub(super) fn size(&self) -> Option<PhysicalSize<u32>> {
        let geometry = self.connection.get_geometry(self.window).ok()?;
        let geometry = geometry.reply().ok()?;
        Some(PhysicalSize::new(geometry.width, geometry.height).cast())
    }
}

/// The start of Xlib's `XErrorEvent`.
#[repr(C)]
struct ErrorEvent {
    kind: c_int,
    display: *mut c_void,
    resource: c_ulong,
    serial: c_ulong,
    error_code: u8,
}

/// A driver that presents to a destroyed window causes an error. winit would keep it, and panic at its next
/// request for any window.
pub(super) fn ignore_errors_of_destroyed_windows() {
    winit::platform::x11::register_xlib_error_hook(Box::new(|_, event| {
        // SAFETY: winit passes on the `XErrorEvent` that Xlib has given to its error handler.
        let code = unsafe { (*event.cast::<ErrorEvent>()).error_code };
        matches!(code, xproto::WINDOW_ERROR | xproto::DRAWABLE_ERROR)
    }));
}
