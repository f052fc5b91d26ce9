//! A window that is never shown, for WGL to work through.
//!
//! It has a thread of its own. A window dies with the thread that made it, which a sharegroup may outlive,
//! and one whose thread takes no messages holds up every program that broadcasts one.

use std::ptr::null_mut;
use std::sync::mpsc::channel;

use raw_window_handle::{RawWindowHandle, Win32WindowHandle};
use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, WPARAM};
use windows_sys::Win32::UI::WindowsAndMessaging::{
    DefWindowProcW, DestroyWindow, DispatchMessageW, GetMessageW, MSG, PostQuitMessage, SMTO_BLOCK,
    SendMessageTimeoutW, WM_CLOSE, WM_USER, WS_EX_NOACTIVATE, WS_EX_TOOLWINDOW, WS_POPUP,
};

use super::window_class::{WindowClass, hwnd};
use crate::error::{Error, ErrorKind, Result};

const CLASS: WindowClass = WindowClass {
    name: "glkit hidden window",
    procedure,
    style: WS_POPUP,
    extended_style: WS_EX_NOACTIVATE | WS_EX_TOOLWINDOW,
};

/// The message by which its owner closes it.
const WM_DROPPED: u32 = WM_USER;

/// A thread's own clean-up holds the loader lock, which the window's thread may need before it can answer.
const CLOSE_TIMEOUT_MS: u32 = 1000;

pub(super) struct HiddenWindow(Win32WindowHandle);

impl HiddenWindow {
    pub(super) fn open() -> Result<Self> {
        let (opened, window) = channel();
        std::thread::Builder::new()
            .name("glkit-hidden-window".to_owned())
            .spawn(move || {
                let window = CLASS.create_window(null_mut());
                let is_open = window.is_ok();
                if opened.send(window).is_ok() && is_open {
                    take_messages();
                }
            })?;
        window
            .recv()
            .map_err(|_| Error::new(ErrorKind::Platform, "the hidden window's thread failed"))?
            .map(Self)
    }

    pub(super) fn handle(&self) -> RawWindowHandle {
        self.0.into()
    }
}

impl Drop for HiddenWindow {
    fn drop(&mut self) {
        // It waits, since the process must not end while the driver is busy with the window.
        // SAFETY: the window is ours, and the message carries nothing.
        unsafe {
            SendMessageTimeoutW(
                hwnd(self.0),
                WM_DROPPED,
                0,
                0,
                SMTO_BLOCK,
                CLOSE_TIMEOUT_MS,
                null_mut(),
            )
        };
    }
}

fn take_messages() {
    let mut message = MSG::default();
    // SAFETY: each message is passed on as it came.
    unsafe {
        while GetMessageW(&mut message, null_mut(), 0, 0) > 0 {
            DispatchMessageW(&message);
        }
    }
}

unsafe extern "system" fn procedure(
    window: HWND,
    message: u32,
    first: WPARAM,
    second: LPARAM,
) -> LRESULT {
    // SAFETY: Windows calls this on the window's thread, with a message for it.
    unsafe {
        match message {
            WM_DROPPED => {
                DestroyWindow(window);
                PostQuitMessage(0);
            }
            // Another program may ask all of a process's windows to close.
            WM_CLOSE => {}
            _ => return DefWindowProcW(window, message, first, second),
        }
    }
    0
}
