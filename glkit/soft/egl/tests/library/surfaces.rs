//! Pbuffers.

use crate::egl::*;
use crate::rig::*;

#[test]
fn drawing_and_reading_may_use_different_surfaces() {
    let rig = Rig::new();
    let (first, second, context) = (rig.pbuffer(), rig.pbuffer(), rig.context());
    rig.bind(first, context);
    clear(RED);
    succeeds!(eglMakeCurrent(rig.display, second, first, context));
    clear(BLUE);
    assert_eq!(pixel(), RED);
    fails!(BAD_SURFACE, eglSwapBuffers(rig.display, first));
    succeeds!(eglSwapBuffers(rig.display, second));
    rig.bind(second, rig.context());
    assert_eq!(pixel(), BLUE);
}

#[test]
fn sizes_run_from_nothing_to_the_stated_limit() {
    let rig = Rig::new();
    let (display, config) = (rig.display, rig.config);
    let empty = rig.pbuffer_with(config, &[]);
    assert_eq!(rig.size(empty), [0, 0]);
    rig.bind(empty, rig.context());
    let limit = query!(eglGetConfigAttrib(display, config, MAX_PBUFFER_WIDTH));
    let largest = [(WIDTH, i32::MAX), (HEIGHT, 1), (LARGEST_PBUFFER, 1)];
    assert_eq!(rig.size(rig.pbuffer_with(config, &largest)), [limit, 1]);
    for (code, attribute) in [
        (BAD_ALLOC, (WIDTH, limit + 1)),
        (BAD_PARAMETER, (HEIGHT, -1)),
        (BAD_ATTRIBUTE, (RENDER_BUFFER, BACK_BUFFER)),
    ] {
        fails!(code, eglCreatePbufferSurface(display, config, list!([attribute])) -> usize);
    }
}

#[test]
fn an_srgb_surface_encodes() {
    let rig = Rig::new();
    let srgb = [(WIDTH, 1), (HEIGHT, 1), (GL_COLORSPACE, GL_COLORSPACE_SRGB)];
    let surface = rig.pbuffer_with(rig.config, &srgb);
    assert_eq!(
        query!(eglQuerySurface(rig.display, surface, GL_COLORSPACE)),
        GL_COLORSPACE_SRGB
    );
    rig.bind(surface, rig.context());
    clear([128; 4]);
    assert_eq!(pixel(), [188, 188, 188, 128]);
    let rgb565 = rig.choose(&[])[0];
    fails!(BAD_MATCH, eglCreatePbufferSurface(rig.display, rgb565, list!(srgb)) -> usize);
}

#[test]
fn attributes_are_checked_and_kept() {
    let rig = Rig::new();
    let (display, surface) = (rig.display, rig.pbuffer());
    succeeds!(eglSurfaceAttrib(
        display,
        surface,
        SWAP_BEHAVIOR,
        BUFFER_DESTROYED
    ));
    assert_eq!(
        query!(eglQuerySurface(display, surface, SWAP_BEHAVIOR)),
        BUFFER_DESTROYED
    );
    fails!(
        BAD_PARAMETER,
        eglSurfaceAttrib(display, surface, SWAP_BEHAVIOR, 0)
    );
    fails!(BAD_ATTRIBUTE, eglSurfaceAttrib(display, surface, WIDTH, 1));
    fails!(
        BAD_PARAMETER,
        eglQuerySurface(display, surface, WIDTH, NULL)
    );
    fails!(BAD_MATCH, eglBindTexImage(display, surface, BACK_BUFFER));
}

#[test]
fn a_headless_display_has_no_native_surfaces() {
    let rig = Rig::new();
    let (display, config) = (rig.display, rig.config);
    fails!(BAD_NATIVE_WINDOW, eglCreatePlatformWindowSurface(display, config, NULL, NULL) -> usize);
    fails!(BAD_NATIVE_PIXMAP, eglCreatePlatformPixmapSurface(display, config, NULL, NULL) -> usize);
}
