//! X11 windows, made and looked at through Xlib.

use std::ffi::CString;
use std::process::Command;
use std::sync::LazyLock;

use libloading::Library;

use crate::child::{is_child, passes_under};
use crate::egl::*;
use crate::rig::*;
use crate::server::Xvfb;

static XLIB: LazyLock<Library> = LazyLock::new(|| {
    // SAFETY: Xlib is harmless to load.
    let xlib = unsafe { Library::new("libX11.so.6") }.unwrap();
    // Tests open displays side by side, which Xlib before 1.8 must be told of.
    call!(xlib, XInitThreads() -> i32);
    xlib
});

/// A connection with one window of 40x30.
struct Client {
    display: usize,
    window: usize,
}

impl Client {
    fn open(name: &str) -> Self {
        let name = CString::new(name).unwrap();
        let display = call!(XLIB, XOpenDisplay(name.as_ptr()) -> usize);
        assert_ne!(display, NULL);
        let root = call!(XLIB, XDefaultRootWindow(display) -> usize);
        let window =
            call!(XLIB, XCreateSimpleWindow(display, root, 0, 0, 40, 30, 0, NULL, NULL) -> usize);
        call!(XLIB, XMapWindow(display, window) -> i32);
        Self { display, window }
    }

    /// Makes a surface for the window current.
    fn attach(&self, rig: &Rig) -> usize {
        let surface = handle!(eglCreatePlatformWindowSurface(
            rig.display,
            rig.config,
            &raw const self.window,
            NULL
        ));
        assert_eq!(error(), SUCCESS);
        rig.bind(surface, rig.context());
        surface
    }

    fn resize(&self, width: i32, height: i32) {
        call!(XLIB, XResizeWindow(self.display, self.window, width, height) -> i32);
    }

    fn pixel(&self, x: i32, y: i32) -> usize {
        let (all_planes, z_pixmap) = (usize::MAX, 2);
        let image = call!(XLIB, XGetImage(self.display, self.window, x, y, 1, 1, all_planes, z_pixmap) -> usize);
        let pixel = call!(XLIB, XGetPixel(image, 0, 0) -> usize);
        call!(XLIB, XDestroyImage(image) -> i32);
        pixel
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        call!(XLIB, XCloseDisplay(self.display) -> i32);
    }
}

fn clear_bottom_left(color: [u8; 4]) {
    call!(LIBRARY, glEnable(glow::SCISSOR_TEST) -> ());
    call!(LIBRARY, glScissor(0, 0, 10, 10) -> ());
    clear(color);
    call!(LIBRARY, glDisable(glow::SCISSOR_TEST) -> ());
}

#[test]
#[ignore = "needs Xvfb"]
fn frames_arrive_upright_with_and_without_shared_memory() {
    for (options, shared) in [(&[][..], true), (&["-extension", "MIT-SHM"], false)] {
        let server = Xvfb::start(options);
        let client = Client::open(&server.name);
        let rig = Rig::on(PLATFORM_X11_KHR, client.display);
        let surface = client.attach(&rig);
        for (color, word) in [(RED, 0xFF_0000), (GREEN, 0xFF00), ([1, 2, 3, 0], 0x01_0203)] {
            clear(color);
            clear_bottom_left(BLUE);
            succeeds!(eglSwapBuffers(rig.display, surface));
            let corners = [(0, 0), (39, 29), (0, 29)].map(|(x, y)| client.pixel(x, y));
            assert_eq!(corners, [word, word, 0xFF]);
        }
        let is_mapped = || {
            std::fs::read_to_string("/proc/self/maps")
                .unwrap()
                .contains("glkit frames")
        };
        assert_eq!(is_mapped(), shared);
        succeeds!(eglDestroySurface(rig.display, surface));
        assert!(!is_mapped());
    }
}

#[test]
#[ignore = "needs Xvfb"]
fn a_frame_larger_than_one_request_is_sent_in_bands() {
    let server = Xvfb::start(&[
        "-extension",
        "MIT-SHM",
        "-maxbigreqsize",
        "1",
        "-screen",
        "0",
        "1100x1000x24",
    ]);
    let client = Client::open(&server.name);
    client.resize(1100, 1000);
    let rig = Rig::on(PLATFORM_X11_KHR, client.display);
    let surface = client.attach(&rig);
    clear(RED);
    clear_bottom_left(BLUE);
    succeeds!(eglSwapBuffers(rig.display, surface));
    assert_eq!([989, 990].map(|y| client.pixel(0, y)), [0xFF_0000, 0xFF]);
}

#[test]
#[ignore = "needs Xvfb"]
fn a_surface_follows_its_window_at_a_swap_a_viewport_or_a_query() {
    let server = Xvfb::start(&[]);
    let client = Client::open(&server.name);
    let rig = Rig::on(PLATFORM_X11_KHR, client.display);
    let surface = client.attach(&rig);
    let draw = |color| {
        clear(color);
        succeeds!(eglSwapBuffers(rig.display, surface));
    };
    client.resize(50, 60);
    draw(RED);
    draw(GREEN);
    assert_eq!(client.pixel(49, 59), 0xFF00);

    client.resize(70, 80);
    call!(LIBRARY, glViewport(0, 0, 70, 80) -> ());
    draw(BLUE);
    assert_eq!(client.pixel(69, 79), 0xFF);

    client.resize(90, 20);
    assert_eq!(rig.size(surface), [90, 20]);
    draw(RED);
    assert_eq!(client.pixel(89, 19), 0xFF_0000);
}

#[test]
#[ignore = "needs Xvfb"]
fn a_preserved_buffer_outlasts_the_swap() {
    let server = Xvfb::start(&[]);
    let client = Client::open(&server.name);
    let rig = Rig::on(PLATFORM_X11_KHR, client.display);
    let surface = client.attach(&rig);
    succeeds!(eglSurfaceAttrib(
        rig.display,
        surface,
        SWAP_BEHAVIOR,
        BUFFER_PRESERVED
    ));
    clear(GREEN);
    succeeds!(eglSwapBuffers(rig.display, surface));
    clear_bottom_left(BLUE);
    succeeds!(eglSwapBuffers(rig.display, surface));
    assert_eq!([0, 29].map(|y| client.pixel(0, y)), [0xFF00, 0xFF]);
}

#[test]
#[ignore = "needs Xvfb"]
fn a_bad_window_is_an_error_that_xlib_never_sees() {
    let server = Xvfb::start(&[]);
    let client = Client::open(&server.name);
    let rig = Rig::with(handle!(eglGetDisplay(client.display)));
    let (display, config, surface) = (rig.display, rig.config, client.attach(&rig));
    fails!(BAD_ALLOC, eglCreateWindowSurface(display, config, client.window, NULL) -> usize);
    fails!(BAD_NATIVE_WINDOW, eglCreateWindowSurface(display, config, client.window + 999, NULL) -> usize);
    call!(XLIB, XDestroyWindow(client.display, client.window) -> i32);
    fails!(BAD_NATIVE_WINDOW, eglSwapBuffers(display, surface));
    // Xlib's handler would end the process here.
    call!(XLIB, XSync(client.display, 0) -> i32);
}

#[test]
#[ignore = "needs Xvfb"]
fn the_connection_may_close_after_terminating_with_a_surface_current() {
    let server = Xvfb::start(&[]);
    let client = Client::open(&server.name);
    let rig = Rig::on(PLATFORM_X11_KHR, client.display);
    let surface = client.attach(&rig);
    succeeds!(eglSwapBuffers(rig.display, surface));
    succeeds!(eglTerminate(rig.display));
    drop(client);
    call!(LIBRARY, glViewport(0, 0, 5, 5) -> ());
    clear(RED);
    assert_eq!(pixel(), RED);
}

#[test]
#[ignore = "needs Xvfb"]
fn the_default_display_has_windows_when_display_is_set() {
    if !is_child() {
        let server = Xvfb::start(&[]);
        return passes_under(Command::new("env").env("DISPLAY", &server.name));
    }
    let client = Client::open(&std::env::var("DISPLAY").unwrap());
    call!(XLIB, XSync(client.display, 0) -> i32);
    let rig = Rig::with(handle!(eglGetDisplay(NULL)));
    assert_ne!(
        query!(eglGetConfigAttrib(
            rig.display,
            rig.config,
            NATIVE_VISUAL_ID
        )),
        0
    );
    let surface = client.attach(&rig);
    clear(GREEN);
    succeeds!(eglSwapBuffers(rig.display, surface));
    // The library has its own connection, and this query makes a round trip on it.
    assert_eq!(rig.size(surface), [40, 30]);
    assert_eq!(client.pixel(0, 0), 0xFF00);
}
