//! Shows software frames through OpenGL 1.1, in a window that a GL driver has had on Windows.
//!
//! A window never loses its pixel format, and GDI, which softbuffer uses, may draw nothing in one whose
//! format is a driver's. A child window would escape that, but Wine shows no child of such a window.
#![allow(unsafe_code)]

use raw_window_handle::RawWindowHandle;
use windows_sys::Win32::Foundation::HWND;
use windows_sys::Win32::Graphics::Gdi::{GetDC, HDC, ReleaseDC};
use windows_sys::Win32::Graphics::OpenGL::{
    DescribePixelFormat, GL_BGRA_EXT, GL_DITHER, GL_UNSIGNED_BYTE, GetPixelFormat, HGLRC,
    PFD_GENERIC_FORMAT, PFD_SUPPORT_GDI, PIXELFORMATDESCRIPTOR, SwapBuffers, glDisable,
    glDrawPixels, glPixelZoom, glRasterPos2i, glViewport, wglCreateContext, wglDeleteContext,
    wglGetCurrentContext, wglGetCurrentDC, wglGetProcAddress, wglMakeCurrent,
};

use crate::error::{Error, ErrorKind, Result};
use crate::host_window::HostWindow;
use crate::size::PixelSize;

pub(super) struct WglSurface {
    context: HGLRC,
    device_context: HDC,
    window: HWND,
    pixels: Vec<u32>,
    _keeps_the_window_open: HostWindow,
}

impl WglSurface {
    /// `None` if GDI can draw in the window, or if GL cannot either.
    pub(super) fn if_needed(host: &HostWindow) -> Option<Self> {
        let (_, RawWindowHandle::Win32(handle)) = host.raw_handles().ok()? else {
            return None;
        };
        let window = handle.hwnd.get() as HWND;
        let mut surface = Self {
            context: std::ptr::null_mut(),
            // SAFETY: the window is alive.
            device_context: unsafe { GetDC(window) },
            window,
            pixels: Vec::new(),
            _keeps_the_window_open: host.clone(),
        };
        if surface.shuts_gdi_out() {
            // SAFETY: the device context is ours, and has a pixel format.
            surface.context = unsafe { wglCreateContext(surface.device_context) };
        }
        // SAFETY: the context is current.
        surface.while_current(|| unsafe { set_up() }).ok()?;
        Some(surface)
    }

    /// Microsoft's own GL presents through GDI itself.
    fn shuts_gdi_out(&self) -> bool {
        let mut format = PIXELFORMATDESCRIPTOR::default();
        let bytes = size_of_val(&format) as u32;
        // SAFETY: the device context is ours, and the description has the size that is stated.
        let is_described = unsafe {
            let index = GetPixelFormat(self.device_context);
            index != 0 && DescribePixelFormat(self.device_context, index, bytes, &mut format) != 0
        };
        is_described && format.dwFlags & (PFD_SUPPORT_GDI | PFD_GENERIC_FORMAT) == 0
    }

    /// Shows what `fill` writes, in softbuffer's layout: 0RGB, top row first.
    pub(super) fn present(
        &mut self,
        size: PixelSize,
        fill: impl FnOnce(&mut [u32]) -> Result,
    ) -> Result {
        self.pixels
            .resize(size.width as usize * size.height as usize, 0);
        fill(&mut self.pixels)?;
        let (width, height) = size.signed();
        // SAFETY: the context is current, only we set its state, and there are as many pixels as it reads.
        let swapped = self.while_current(|| unsafe {
            // The top left corner is the middle of this viewport, where rounding cannot clip it.
            glViewport(-1, height - 1, 2, 2);
            glRasterPos2i(0, 0);
            let pixels = self.pixels.as_ptr().cast();
            glDrawPixels(width, height, GL_BGRA_EXT, GL_UNSIGNED_BYTE, pixels);
            (SwapBuffers(self.device_context) != 0)
                .then_some(())
                .ok_or_else(last_error)
        });
        swapped?
    }

    /// Puts back whatever context the thread had.
    fn while_current<T>(&self, calls: impl FnOnce() -> T) -> Result<T> {
        if self.context.is_null() {
            return Err(last_error());
        }
        // SAFETY: the context and the device context are ours, and the others were current a moment ago.
        unsafe {
            let (device_context, context) = (wglGetCurrentDC(), wglGetCurrentContext());
            let result = (wglMakeCurrent(self.device_context, self.context) != 0)
                .then(calls)
                .ok_or_else(last_error);
            wglMakeCurrent(device_context, context);
            result
        }
    }
}

impl Drop for WglSurface {
    fn drop(&mut self) {
        // SAFETY: both are ours, the context is not current, and the window is still open.
        unsafe {
            if !self.context.is_null() {
                wglDeleteContext(self.context);
            }
            ReleaseDC(self.window, self.device_context);
        }
    }
}

/// # Safety
/// A context from `wglCreateContext` is current.
unsafe fn set_up() {
    type SwapInterval = unsafe extern "system" fn(i32) -> i32;
    // SAFETY: the caller's promise, and that is the function's signature.
    unsafe {
        glDisable(GL_DITHER);
        glPixelZoom(1.0, -1.0);
        // A software frame waits for the display no more here than through GDI.
        if let Some(address) = wglGetProcAddress(c"wglSwapIntervalEXT".as_ptr().cast()) {
            std::mem::transmute::<unsafe extern "system" fn() -> isize, SwapInterval>(address)(0);
        }
    }
}

fn last_error() -> Error {
    Error::new(ErrorKind::Platform, std::io::Error::last_os_error())
}
