//! ES 1.1 contexts beside the others.

use std::ffi::{CStr, c_char};

use glkit_es1::consts::LIGHTING;

use crate::egl::*;
use crate::rig::*;

fn gl_error() -> u32 {
    call!(LIBRARY, glGetError() -> u32)
}

#[test]
fn the_default_context_is_es1_and_draws_through_the_exported_symbols() {
    let rig = Rig::new();
    let config = rig.choose(&[(RENDERABLE_TYPE, OPENGL_ES_BIT), (ALPHA_SIZE, 8)])[0];
    let context = handle!(eglCreateContext(rig.display, config, NULL, NULL));
    assert_eq!(
        query!(eglQueryContext(rig.display, context, CONTEXT_MAJOR_VERSION)),
        1
    );
    rig.bind(
        rig.pbuffer_with(config, &[(WIDTH, 4), (HEIGHT, 4)]),
        context,
    );
    let version = call!(LIBRARY, glGetString(glow::VERSION) -> *const c_char);
    // SAFETY: the string lasts as long as the context.
    let version = unsafe { CStr::from_ptr(version) };
    assert!(version.to_bytes().starts_with(b"OpenGL ES-CM 1.1 "));

    let corners: [i8; 6] = [-1, -1, 3, -1, -1, 3];
    clear(RED);
    call!(LIBRARY, glColor4ub(0u8, 255u8, 0u8, 255u8) -> ());
    call!(LIBRARY, glVertexPointer(2, glow::BYTE, 0, corners.as_ptr()) -> ());
    call!(LIBRARY, glEnableClientState(glow::VERTEX_ARRAY) -> ());
    call!(LIBRARY, glDrawArrays(glow::TRIANGLES, 0, 3) -> ());
    assert_eq!((pixel(), gl_error()), (GREEN, 0));

    // The context is the same on another thread, which ends with it current and destroyed.
    let (display, surface) = (rig.display, handle!(eglGetCurrentSurface(DRAW)));
    rig.bind(NULL, NULL);
    let other = std::thread::spawn(move || {
        succeeds!(eglMakeCurrent(display, surface, surface, context));
        succeeds!(eglDestroyContext(display, context));
        clear(BLUE);
        call!(LIBRARY, glDrawArrays(glow::TRIANGLES, 0, 3) -> ());
        pixel()
    });
    assert_eq!(other.join().unwrap(), GREEN);
}

#[test]
fn one_address_serves_both_versions() {
    let rig = Rig::new();
    let address = handle!(eglGetProcAddress(c"glEnable".as_ptr()));
    // SAFETY: that is its signature.
    let enable = unsafe { std::mem::transmute::<usize, extern "system" fn(u32)>(address) };
    for (major, expected) in [(1, 0), (3, glow::INVALID_ENUM), (1, 0)] {
        rig.bind(NULL, rig.context_with(rig.config, NULL, major));
        enable(LIGHTING);
        assert_eq!(gl_error(), expected);
        assert_eq!(call!(LIBRARY, glCreateProgram() -> u32) != 0, major == 3);
    }
    assert_ne!(handle!(eglGetProcAddress(c"glOrthofOES".as_ptr())), NULL);
}

#[test]
fn es1_contexts_share_only_with_each_other() {
    let rig = Rig::new();
    let first = rig.context_with(rig.config, NULL, 1);
    for (share, major) in [(first, 2), (rig.context(), 1)] {
        let attributes = [(CONTEXT_MAJOR_VERSION, major)];
        fails!(BAD_MATCH, eglCreateContext(rig.display, rig.config, share, list!(attributes)) -> usize);
    }
    let second = rig.context_with(rig.config, first, 1);
    rig.bind(NULL, first);
    call!(LIBRARY, glBindTexture(glow::TEXTURE_2D, 7) -> ());
    call!(LIBRARY, glTexParameteri(glow::TEXTURE_2D, glkit_es1::consts::GENERATE_MIPMAP, 1) -> ());
    rig.bind(NULL, second);
    succeeds!(eglDestroyContext(rig.display, first));
    let mut generates = 0;
    call!(LIBRARY, glBindTexture(glow::TEXTURE_2D, 7) -> ());
    call!(LIBRARY, glGetTexParameteriv(glow::TEXTURE_2D, glkit_es1::consts::GENERATE_MIPMAP, &raw mut generates) -> ());
    assert_eq!(generates, 1);
}
