//! A window that is never shown, for WGL to work through.
//!
//! It has a thread of its own. A window dies with the thread that made it, which a sharegroup may outlive,
//! and one whose thread takes no messages holds up every program that broadcasts one.

use std::num::NonZeroIsize;
use std::ptr::{null, null_mut};
use std::sync::mpsc::channel;
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

use raw_window_handle::{RawWindowHandle, Win32WindowHandle};
use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, WPARAM};
use windows_sys::Win32::System::LibraryLoader::{
    GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, GET_MODULE_HANDLE_EX_FLAG_PIN, GetModuleHandleExW,
};
use windows_sys::Win32::UI::WindowsAndMessaging::{
    CS_OWNDC, CreateWindowExW, DefWindowProcW, DestroyWindow, DispatchMessageW, GetMessageW, MSG,
    PostMessageW, PostQuitMessage, RegisterClassW, WM_CLOSE, WM_USER, WNDCLASSW, WS_CLIPCHILDREN,
    WS_CLIPSIBLINGS, WS_EX_NOACTIVATE, WS_EX_TOOLWINDOW, WS_POPUP,
};

use crate::error::{Error, ErrorKind, Result};

/// The message by which its owner closes it.
const WM_DROPPED: u32 = WM_USER;

/// A thread's own clean-up holds the loader lock, which the window's thread may need before it can finish.
const CLOSING_PATIENCE: Duration = Duration::from_millis(250);

pub struct HiddenWindow {
    handle: Win32WindowHandle,
    closed: Arc<(Mutex<bool>, Condvar)>,
}

impl HiddenWindow {
    pub(super) fn open() -> Result<Self> {
        let (opened, window) = channel();
        let closed = Arc::new((Mutex::new(false), Condvar::new()));
        let told = Arc::clone(&closed);
        std::thread::Builder::new()
            .name("glkit-hidden-window".to_owned())
            .spawn(move || {
                let window = create_window();
                let is_open = window.is_ok();
                if opened.send(window).is_ok() && is_open {
                    take_messages();
                }
                *told.0.lock().unwrap_or_else(PoisonError::into_inner) = true;
                told.1.notify_one();
            })?;
        window
            .recv()
            .map_err(|_| Error::new(ErrorKind::Platform, "the hidden window's thread failed"))?
            .map(|handle| Self { handle, closed })
    }

    pub(super) fn handle(&self) -> RawWindowHandle {
        self.handle.into()
    }
}

impl Drop for HiddenWindow {
    fn drop(&mut self) {
        // Wine's `SendMessageTimeoutW` can wait for ever here, so the message is posted.
        // SAFETY: the window is ours, and the message carries nothing.
        if unsafe { PostMessageW(self.handle.hwnd.get() as HWND, WM_DROPPED, 0, 0) } != 0 {
            // The process must not end while the driver is busy with the window.
            let (closed, changed) = &*self.closed;
            let closed = closed.lock().unwrap_or_else(PoisonError::into_inner);
            drop(changed.wait_timeout_while(closed, CLOSING_PATIENCE, |closed| !*closed));
        }
    }
}

/// A window of one pixel, which belongs to this thread.
fn create_window() -> Result<Win32WindowHandle> {
    let class = windows_sys::w!("glkit hidden window");
    let mut module = null_mut();
    // SAFETY: the name ends in a zero, and the procedure's module is pinned, as a class is for good.
    // Registering it again fails harmlessly, and any other failure shows when the window is made.
    let window = unsafe {
        GetModuleHandleExW(
            GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
            procedure as *const u16,
            &mut module,
        );
        RegisterClassW(&WNDCLASSW {
            // glutin asks for device contexts that it never releases. These go with the window.
            style: CS_OWNDC,
            lpfnWndProc: Some(procedure),
            hInstance: module,
            lpszClassName: class,
            ..WNDCLASSW::default()
        });
        CreateWindowExW(
            WS_EX_NOACTIVATE | WS_EX_TOOLWINDOW,
            class,
            null(),
            // `SetPixelFormat` asks for the last two.
            WS_POPUP | WS_CLIPCHILDREN | WS_CLIPSIBLINGS,
            0,
            0,
            1,
            1,
            null_mut(),
            null_mut(),
            module,
            null(),
        )
    };
    let handles = NonZeroIsize::new(window as isize).zip(NonZeroIsize::new(module as isize));
    let (window, module) = handles.ok_or_else(|| {
        Error::new(ErrorKind::Platform, std::io::Error::last_os_error())
            .during("cannot make a hidden window")
    })?;
    let mut handle = Win32WindowHandle::new(window);
    handle.hinstance = Some(module);
    Ok(handle)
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
