//! The child window that takes a native context's frames.
//!
//! GDI, and so the software back end, may never again show anything in a window that GL has presented in.
//! A child that covers the host's window takes that fate with it when it goes.

use std::ptr::{null, null_mut};

use raw_window_handle::{RawWindowHandle, Win32WindowHandle};
use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, WPARAM};
use windows_sys::Win32::Graphics::Gdi::{RDW_INTERNALPAINT, RedrawWindow, ValidateRect};
use windows_sys::Win32::System::Threading::GetCurrentThreadId;
use windows_sys::Win32::UI::WindowsAndMessaging::{
    DefWindowProcW, DestroyWindow, GetParent, GetWindowThreadProcessId, HWND_BOTTOM,
    SWP_NOACTIVATE, SWP_SHOWWINDOW, SetWindowPos, WM_PAINT, WS_CHILD, WS_DISABLED,
    WS_EX_NOPARENTNOTIFY,
};

use super::window_class::{WindowClass, hwnd};
use crate::error::Result;
use crate::size::PixelSize;

const CLASS: WindowClass = WindowClass {
    name: "glkit surface",
    procedure,
    // A disabled child's input goes to its parent.
    style: WS_CHILD | WS_DISABLED,
    extended_style: WS_EX_NOPARENTNOTIFY,
};

pub enum SurfaceWindow {
    Child(Win32WindowHandle),
    /// Another thread's window, which would wait on a child whose thread takes no messages.
    Host(RawWindowHandle),
}

impl SurfaceWindow {
    /// It stays out of sight until the first frame.
    pub fn new(host: RawWindowHandle) -> Result<Self> {
        match host {
            RawWindowHandle::Win32(parent) if is_on_this_thread(hwnd(parent)) => {
                CLASS.create_window(hwnd(parent)).map(Self::Child)
            }
            _ => Ok(Self::Host(host)),
        }
    }

    pub fn handle(&self) -> RawWindowHandle {
        match *self {
            Self::Child(child) => child.into(),
            Self::Host(host) => host,
        }
    }

    /// It lies beneath any children that the host has.
    pub fn show_at(&self, size: PixelSize) {
        if let Self::Child(child) = *self {
            let ((width, height), flags) = (size.signed(), SWP_NOACTIVATE | SWP_SHOWWINDOW);
            // SAFETY: the window is ours, and this thread's.
            unsafe { SetWindowPos(hwnd(child), HWND_BOTTOM, 0, 0, width, height, flags) };
        }
    }
}

impl Drop for SurfaceWindow {
    fn drop(&mut self) {
        if let Self::Child(child) = *self {
            // SAFETY: the window is ours, and this thread's.
            unsafe { DestroyWindow(hwnd(child)) };
        }
    }
}

fn is_on_this_thread(window: HWND) -> bool {
    // SAFETY: both only ask, and the process's number is not wanted.
    unsafe { GetWindowThreadProcessId(window, null_mut()) == GetCurrentThreadId() }
}

unsafe extern "system" fn procedure(
    window: HWND,
    message: u32,
    first: WPARAM,
    second: LPARAM,
) -> LRESULT {
    // SAFETY: Windows calls this on the window's thread, with a message for it.
    unsafe {
        if message != WM_PAINT {
            return DefWindowProcW(window, message, first, second);
        }
        // The host is the one that draws, and is not told of damage to what its children cover.
        ValidateRect(window, null());
        RedrawWindow(GetParent(window), null(), null_mut(), RDW_INTERNALPAINT);
    }
    0
}
