//! What the back ends do to a host's window on Windows.
#![cfg(windows)]

use std::ffi::c_char;
use std::num::NonZeroIsize;

use glkit::HostWindow;
use glkit::raw_window_handle::{Win32WindowHandle, WindowsDisplayHandle};

use super::*;

const WS_POPUP: u32 = 0x8000_0000;

#[link(name = "user32")]
unsafe extern "system" {
    fn CreateWindowExA(
        extended_style: u32,
        class: *const c_char,
        title: usize,
        style: u32,
        x: i32,
        y: i32,
        width: i32,
        height: i32,
        parent: isize,
        menu: isize,
        module: isize,
        parameter: usize,
    ) -> isize;
    fn DestroyWindow(window: isize) -> i32;
    fn GetDC(window: isize) -> isize;
    fn ReleaseDC(window: isize, device_context: isize) -> i32;
}

#[link(name = "gdi32")]
unsafe extern "system" {
    fn GetPixelFormat(device_context: isize) -> i32;
}

#[link(name = "opengl32")]
unsafe extern "system" {
    fn wglCreateContext(device_context: isize) -> isize;
    fn wglDeleteContext(context: isize) -> i32;
    fn wglGetCurrentContext() -> isize;
    fn wglMakeCurrent(device_context: isize, context: isize) -> i32;
    fn wglGetProcAddress(name: *const c_char) -> Option<extern "system" fn() -> i32>;
}

/// Its handle names no module, which a toolkit need not do.
fn with_window(test: impl FnOnce(isize, &HostWindow)) {
    let class = c"STATIC".as_ptr();
    let window = unsafe { CreateWindowExA(0, class, 0, WS_POPUP, 0, 0, 90, 70, 0, 0, 0, 0) };
    let handle = Win32WindowHandle::new(NonZeroIsize::new(window).unwrap());
    let host = unsafe { HostWindow::from_raw(WindowsDisplayHandle::new().into(), handle.into()) };
    test(window, &host);
    unsafe { DestroyWindow(window) };
}

fn has_pixel_format(window: isize) -> bool {
    unsafe {
        let device_context = GetDC(window);
        let format = GetPixelFormat(device_context);
        ReleaseDC(window, device_context);
        format != 0
    }
}

fn view_in(host: &HostWindow, backend: Backend) -> GlkView {
    let builder = GlkContext::builder().backend(backend);
    let context = builder.window(host).build().unwrap();
    GlkView::in_layer(GlkLayer::in_window(&context, host, PixelSize::new(90, 70), 1.0).unwrap())
}

fn show(view: &mut GlkView, pixel: [u8; 4]) {
    let mut draw = |frame: &mut Frame| {
        frame.clear(color(pixel));
        Ok(())
    };
    view.display(&mut draw).unwrap();
}

#[test]
#[ignore = "needs OpenGL 3.3"]
fn desktop_gl_is_tried_first_and_needs_no_window() {
    let context = GlkContext::best_available().unwrap();
    assert_eq!(context.native_api(), Some(NativeApi::Desktop));
    assert_eq!(context.failed_attempts(), [""; 0]);
}

#[test]
#[ignore = "needs OpenGL 3.3"]
fn a_context_carries_on_without_its_window() {
    with_window(|_, host| {
        let context = view_in(host, Backend::Native).context().clone();
        let image = render(&mut view(&context, 1, 1), |_| Ok(()));
        assert_eq!(image.unwrap().pixels(), [BLACK]);
        GlkContext::clear_current();
    });
}

#[test]
#[ignore = "needs OpenGL 3.3"]
fn software_frames_go_through_gl_once_that_has_had_the_window() {
    with_window(|window, host| {
        show(&mut view_in(host, Backend::Software), GREEN);
        assert!(!has_pixel_format(window));
        show(&mut view_in(host, Backend::Native), BLUE);
        assert!(has_pixel_format(window));

        // A context of the host's own stays current, and sees that the window's swaps no longer wait.
        let mut view = view_in(host, Backend::Software);
        unsafe {
            let device_context = GetDC(window);
            let own = wglCreateContext(device_context);
            wglMakeCurrent(device_context, own);
            let swap_interval = wglGetProcAddress(c"wglGetSwapIntervalEXT".as_ptr()).unwrap();
            assert_eq!(swap_interval(), 1);
            show(&mut view, RED);
            assert_eq!((wglGetCurrentContext(), swap_interval()), (own, 0));
            wglDeleteContext(own);
            ReleaseDC(window, device_context);
        }
        drop(view);
        GlkContext::clear_current();
    });
}
