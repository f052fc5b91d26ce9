//! Makes the bare windows that GL draws to.

use std::num::NonZeroIsize;
use std::ptr::{null, null_mut};

use raw_window_handle::Win32WindowHandle;
use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, WPARAM};
use windows_sys::Win32::System::LibraryLoader::{
    GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, GET_MODULE_HANDLE_EX_FLAG_PIN, GetModuleHandleExW,
};
use windows_sys::Win32::UI::WindowsAndMessaging::{
    CS_OWNDC, CreateWindowExW, RegisterClassW, WNDCLASSW, WS_CLIPCHILDREN, WS_CLIPSIBLINGS,
};

use crate::error::{Error, ErrorKind, Result};

pub(super) struct WindowClass {
    pub(super) name: &'static str,
    pub(super) procedure: unsafe extern "system" fn(HWND, u32, WPARAM, LPARAM) -> LRESULT,
    pub(super) style: u32,
    pub(super) extended_style: u32,
}

impl WindowClass {
    /// A window of one pixel, not shown, that belongs to this thread. `parent` may be null.
    pub(super) fn create_window(&self, parent: HWND) -> Result<Win32WindowHandle> {
        let name: Vec<u16> = self.name.encode_utf16().chain([0]).collect();
        let mut module = null_mut();
        // SAFETY: the name ends in a zero, and the procedure's module is pinned, as a class is for good.
        // Registering it again fails harmlessly, and any other failure shows when the window is made.
        let window = unsafe {
            GetModuleHandleExW(
                GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                self.procedure as *const u16,
                &mut module,
            );
            RegisterClassW(&WNDCLASSW {
                // glutin asks for device contexts that it never releases. These go with the window.
                style: CS_OWNDC,
                lpfnWndProc: Some(self.procedure),
                hInstance: module,
                lpszClassName: name.as_ptr(),
                ..WNDCLASSW::default()
            });
            CreateWindowExW(
                self.extended_style,
                name.as_ptr(),
                null(),
                // `SetPixelFormat` asks for these two.
                self.style | WS_CLIPCHILDREN | WS_CLIPSIBLINGS,
                0,
                0,
                1,
                1,
                parent,
                null_mut(),
                module,
                null(),
            )
        };
        let handles = NonZeroIsize::new(window as isize).zip(NonZeroIsize::new(module as isize));
        let (window, module) = handles.ok_or_else(|| {
            Error::new(ErrorKind::Platform, std::io::Error::last_os_error())
                .during("cannot make a window for OpenGL")
        })?;
        let mut handle = Win32WindowHandle::new(window);
        handle.hinstance = Some(module);
        Ok(handle)
    }
}

pub(super) fn hwnd(handle: Win32WindowHandle) -> HWND {
    handle.hwnd.get() as HWND
}
