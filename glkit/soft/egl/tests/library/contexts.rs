//! Creating contexts, making them current, and fences.

use std::thread::scope;

use glow::HasContext;

use crate::egl::*;
use crate::rig::*;

#[test]
fn a_context_has_the_version_that_was_asked_for() {
    let rig = Rig::new();
    for major in [2, 3] {
        let context = rig.context_with(rig.config, NULL, major);
        rig.bind(NULL, context);
        assert_eq!(gl().version().major, major as u32);
        assert_eq!(
            query!(eglQueryContext(rig.display, context, CONTEXT_MAJOR_VERSION)),
            major
        );
    }
}

#[test]
fn what_is_not_offered_is_refused() {
    let rig = Rig::new();

    fails!(BAD_CONTEXT, eglCreateContext(rig.display, rig.config, rig.config, NULL) -> usize);
    for (code, attribute) in [
        (BAD_MATCH, (CONTEXT_MINOR_VERSION, 1)),
        (BAD_MATCH, (CONTEXT_OPENGL_ROBUST_ACCESS, 1)),
        (BAD_ATTRIBUTE, (CONTEXT_FLAGS_KHR, 2)),
        (BAD_ATTRIBUTE, (WIDTH, 1)),
    ] {
        let attributes = [(CONTEXT_MAJOR_VERSION, 3), attribute];
        fails!(code, eglCreateContext(rig.display, rig.config, NULL, list!(attributes)) -> usize);
    }
    fails!(BAD_PARAMETER, eglBindAPI(OPENGL_ES_API + 2));
}

#[test]
fn objects_are_shared_across_versions_and_only_when_asked() {
    let rig = Rig::new();
    let first = rig.context();
    let sharing = rig.context_with(rig.config, first, 2);
    rig.bind(NULL, first);
    let program = call!(LIBRARY, glCreateProgram() -> u32);
    for (context, expected) in [(sharing, 1), (rig.context(), 0)] {
        rig.bind(NULL, context);
        assert_eq!(call!(LIBRARY, glIsProgram(program) -> u8), expected);
    }
}

#[test]
fn without_surfaces_the_default_framebuffer_is_undefined() {
    let rig = Rig::new();
    let context = rig.context();
    for (surface, status, buffer) in [
        (rig.pbuffer(), glow::FRAMEBUFFER_COMPLETE, BACK_BUFFER),
        (NULL, glow::FRAMEBUFFER_UNDEFINED, NONE),
    ] {
        rig.bind(surface, context);
        // SAFETY: a context is current.
        let found = unsafe { gl().check_framebuffer_status(glow::FRAMEBUFFER) };
        assert_eq!(found, status);
        assert_eq!(
            query!(eglQueryContext(rig.display, context, RENDER_BUFFER)),
            buffer
        );
    }
    fails!(BAD_SURFACE, eglSwapInterval(rig.display, 0));
}

#[test]
fn a_refused_binding_leaves_the_old_one() {
    let rig = Rig::new();
    let (display, surface, context) = (rig.display, rig.pbuffer(), rig.context());
    let other_config = rig.pbuffer_with(rig.choose(&[])[0], &[]);
    rig.bind(surface, context);
    fails!(BAD_MATCH, eglMakeCurrent(display, surface, NULL, context));
    fails!(BAD_MATCH, eglMakeCurrent(display, surface, surface, NULL));
    fails!(
        BAD_MATCH,
        eglMakeCurrent(display, other_config, other_config, context)
    );
    fails!(
        BAD_SURFACE,
        eglMakeCurrent(display, context, context, context)
    );
    fails!(
        BAD_CONTEXT,
        eglMakeCurrent(display, surface, surface, surface)
    );
    fails!(BAD_DISPLAY, eglMakeCurrent(NULL, NULL, NULL, NULL));
    assert_eq!(handle!(eglGetCurrentSurface(DRAW)), surface);
}

#[test]
fn one_thread_at_a_time_has_a_context_or_a_surface() {
    let rig = Rig::new();
    let (display, surface, context, spare) =
        (rig.display, rig.pbuffer(), rig.context(), rig.context());
    let on_a_thread =
        |action: &(dyn Fn() + Sync)| scope(|scope| scope.spawn(action).join().unwrap());
    rig.bind(surface, context);
    on_a_thread(&|| {
        assert_eq!(handle!(eglGetCurrentContext()), NULL);
        fails!(BAD_ACCESS, eglMakeCurrent(display, NULL, NULL, context));
        fails!(BAD_ACCESS, eglMakeCurrent(display, surface, surface, spare));
    });
    succeeds!(eglReleaseThread());
    // This thread ends without releasing anything.
    on_a_thread(&|| {
        rig.bind(surface, spare);
        clear(GREEN);
    });
    rig.bind(surface, context);
    assert_eq!(pixel(), GREEN);
    rig.bind(surface, spare);
}

#[test]
fn what_is_destroyed_while_current_works_until_it_is_released() {
    let rig = Rig::new();
    let (surface, context) = (rig.pbuffer(), rig.context());
    rig.bind(surface, context);
    succeeds!(eglDestroySurface(rig.display, surface));
    succeeds!(eglDestroyContext(rig.display, context));
    clear(RED);
    assert_eq!(
        (pixel(), handle!(eglGetCurrentSurface(READ))),
        (RED, surface)
    );
    rig.bind(NULL, NULL);
    fails!(
        BAD_CONTEXT,
        eglMakeCurrent(rig.display, NULL, NULL, context)
    );
}

#[test]
fn a_fence_needs_a_context_and_is_signalled() {
    let rig = Rig::new();
    let display = rig.display;
    fails!(BAD_MATCH, eglCreateSync(display, SYNC_FENCE, NULL) -> usize);
    rig.bind(rig.pbuffer(), rig.context());
    fails!(BAD_PARAMETER, eglCreateSync(display, 0, NULL) -> usize);
    fails!(BAD_ATTRIBUTE, eglCreateSyncKHR(display, 0, NULL) -> usize);
    let fence = handle!(eglCreateSync(display, SYNC_FENCE, NULL));
    let mut status = -1isize;
    succeeds!(eglGetSyncAttrib(
        display,
        fence,
        SYNC_STATUS,
        &raw mut status
    ));
    assert_eq!(status, SIGNALED as isize);
    assert_eq!(
        query!(eglGetSyncAttribKHR(display, fence, SYNC_TYPE)),
        SYNC_FENCE
    );
    assert_eq!(
        call!(LIBRARY, eglClientWaitSync(display, fence, 0, 0u64) -> i32),
        CONDITION_SATISFIED
    );
    fails!(BAD_PARAMETER, eglWaitSync(display, fence, 1));
    succeeds!(eglDestroySync(display, fence));
    fails!(BAD_PARAMETER, eglWaitSync(display, fence, 0));
}
