//! The app's code, run in the middle of a call to glkit, cannot take the context or a draw's buffers away.

use std::cell::RefCell;
use std::ops::{Bound, RangeBounds};
use std::rc::Rc;

use glkit::glow::{self, HasContext};
use glkit::prelude::*;
use glkit::raw_window_handle::{
    DisplayHandle, HandleError, HasDisplayHandle, HasWindowHandle, WebWindowHandle, WindowHandle,
};
use glkit::{Api, HostWindow, Instances, es1};
use glkit_examples::{context_on, message};

use crate::props::{GREEN, Props, RED, dot, pixel, triangle, view};

on_each_context!(
    a_range_may_switch_contexts,
    the_logger_may_switch_contexts_when_warned_of_an_earlier_error,
);

thread_local! {
    static INTRUDER: RefCell<Option<Box<dyn FnOnce()>>> = const { RefCell::new(None) };
}

/// Has `action` run at the next [`intrude`] on this thread, which any warning is too.
fn next_time(action: impl FnOnce() + 'static) {
    struct Logger;

    impl log::Log for Logger {
        fn enabled(&self, _: &log::Metadata) -> bool {
            true
        }

        fn log(&self, _: &log::Record) {
            intrude();
        }

        fn flush(&self) {}
    }

    let _ = log::set_logger(&Logger);
    log::set_max_level(log::LevelFilter::Warn);
    INTRUDER.set(Some(Box::new(action)));
}

fn intrude() {
    if let Ok(Some(action)) = INTRUDER.try_with(RefCell::take) {
        action();
    }
}

#[track_caller]
fn assert_intruded() {
    assert!(INTRUDER.take().is_none(), "the app's code did not run");
}

fn switch_next_time(to: &GlkContext) {
    let to = to.clone();
    next_time(move || to.make_current().unwrap());
}

fn software() -> GlkContext {
    context_on(GlkContext::builder(), Api::Es3, None)
}

/// It shares nothing, but hands out the same names.
fn twin(like: &GlkContext) -> GlkContext {
    let builder = GlkContext::builder().api(like.api());
    context_on(builder, like.driver_api(), like.native_api())
}

#[track_caller]
fn assert_untouched(context: &GlkContext) {
    context.make_current().unwrap();
    let (gl, mut viewport) = (context.gl(), [0; 4]);
    unsafe {
        gl.get_parameter_i32_slice(glow::VIEWPORT, &mut viewport);
        assert_eq!((gl.get_error(), viewport), (0, [1, 2, 3, 4]));
    }
}

/// A context for [`assert_untouched`].
fn bystander(like: &GlkContext) -> GlkContext {
    let context = twin(like);
    context.make_current().unwrap();
    unsafe { context.gl().viewport(1, 2, 3, 4) };
    context
}

/// As a range it is all, and as instances it is one.
struct Intruding;

impl RangeBounds<usize> for Intruding {
    fn start_bound(&self) -> Bound<&usize> {
        Bound::Unbounded
    }

    fn end_bound(&self) -> Bound<&usize> {
        intrude();
        Bound::Unbounded
    }
}

impl From<Intruding> for Instances<'_> {
    fn from(_: Intruding) -> Self {
        intrude();
        1.into()
    }
}

fn a_range_may_switch_contexts(context: &GlkContext) {
    let (props, other) = (Props::new(context), bystander(context));
    let (corners, flat) = (&props.triangle, &props.flat);
    let green_after = |draw: &mut dyn FnMut(&mut Frame) -> Result| {
        switch_next_time(&other);
        assert_eq!(pixel(context, draw), GREEN);
        assert_intruded();
        assert_untouched(&other);
    };
    green_after(&mut |frame| corners.draw(frame, flat, Primitive::Triangles, Intruding));
    if context.api() < Api::Es3 {
        return;
    }
    green_after(&mut |frame| {
        corners.draw_instanced(frame, flat, Primitive::Triangles, .., Intruding)
    });
    let copy = "#version 300 es\nin vec2 a_position; out vec2 v_copy; void main() { v_copy = a_position; }";
    let copy = Program::capturing(context, copy, &["v_copy"]).unwrap();
    let mut copied = triangle(context, -1.0);
    green_after(&mut |frame| {
        corners.capture(frame, &copy, Intruding, &mut copied)?;
        copied.draw(frame, flat, Primitive::Triangles, ..)
    });
}

fn the_logger_may_switch_contexts_when_warned_of_an_earlier_error(context: &GlkContext) {
    let (mut props, other) = (Props::new(context), bystander(context));
    props.triangle.set_vertices(&[]).unwrap();
    context.make_current().unwrap();
    unsafe { context.gl().enable(0x1234) };
    switch_next_time(&other);
    let corners = [vec2(-1.0, -1.0), vec2(3.0, -1.0), vec2(-1.0, 3.0)];
    props.triangle.set_vertices(&corners).unwrap();
    assert_intruded();
    assert!(context.is_current());
    assert_untouched(&other);
    assert_eq!(pixel(context, |frame| props.fill(frame)), GREEN);
}

#[test]
fn the_logger_may_switch_contexts_around_an_es1_draw() {
    let context = context_on(GlkContext::builder().api(Api::Es1), Api::Es3, None);
    let (gl, other) = (es1::Es1::new(&context).unwrap(), bystander(&context));
    let corners = [vec2(-1.0, -1.0), vec2(3.0, -1.0), vec2(-1.0, 3.0)];
    let shown = pixel(&context, |frame| {
        unsafe { frame.gl().enable(0x1234) };
        switch_next_time(&other);
        gl.draw_arrays(frame, Primitive::Triangles, &es1::Arrays::new(&corners), ..)
    });
    assert_intruded();
    assert_eq!(shown, [255; 4]);
    assert_untouched(&other);
}

#[test]
fn a_logger_that_the_driver_calls_inside_a_draw_is_refused() {
    let context = software();
    let (props, other) = (Props::new(&context), bystander(&context));
    let mut corners = triangle(&context, 3.0);
    let indices = IndexBuffer::new(&context, &[0_u8, 1, 2]).unwrap();
    let array = VertexArray::new(&context).unwrap().with_buffer(&corners);
    let array = array.unwrap().with_indices(&indices).unwrap();
    let (doomed, mut elsewhere) = (dot(&context, RED), view(&context, 1.0));
    let doomed_name = doomed.raw();

    // Binding the second texture fails, since its name is now a cube map's.
    context.make_current().unwrap();
    let (gl, broken) = (context.gl(), props.textures[1].raw());
    unsafe {
        gl.delete_texture(broken);
        gl.bind_texture(glow::TEXTURE_CUBE_MAP, Some(broken));
    }
    let refusals = Rc::new(RefCell::new(Vec::new()));
    let (noted, own, others) = (refusals.clone(), context.clone(), other.clone());
    next_time(move || {
        GlkContext::clear_current();
        drop(doomed);
        unsafe { own.gl().get_error() };
        noted.borrow_mut().extend([
            message(others.make_current()),
            message(corners.update(1, &[Vec2::NEG_ONE])),
            message(elsewhere.display(&mut |_: &mut Frame| Ok(()))),
        ]);
    });
    let shown = pixel(&context, |frame| {
        array.draw(frame, &props.textured, Primitive::Triangles, ..)
    });
    assert_intruded();
    let refusal = |attempt| {
        format!(
            "cannot {attempt} from code that runs in the middle of a call to glkit, such as a logger"
        )
    };
    let attempts = ["switch contexts", "use a context", "use a context"];
    assert_eq!(*refusals.borrow(), attempts.map(refusal));
    assert_eq!(shown, RED);

    // What was dropped meanwhile goes before the next frame.
    assert!(unsafe { gl.is_texture(doomed_name) });
    pixel(&context, |_| Ok(()));
    assert!(!unsafe { gl.is_texture(doomed_name) });
    assert_untouched(&other);
}

/// No desktop can present in it, but its handles are asked for first.
struct IntrudingWindow;

impl HasWindowHandle for IntrudingWindow {
    fn window_handle(&self) -> Result<WindowHandle<'_>, HandleError> {
        Ok(unsafe { WindowHandle::borrow_raw(WebWindowHandle::new(1).into()) })
    }
}

impl HasDisplayHandle for IntrudingWindow {
    fn display_handle(&self) -> Result<DisplayHandle<'_>, HandleError> {
        intrude();
        Ok(DisplayHandle::web())
    }
}

impl Drop for IntrudingWindow {
    fn drop(&mut self) {
        intrude();
    }
}

fn view_in(context: &GlkContext, window: &HostWindow) -> GlkView {
    GlkView::in_layer(GlkLayer::in_window(context, window, PixelSize::new(8, 8), 1.0).unwrap())
}

/// Gives what became of the attempt.
fn try_to_switch_next_time(to: &GlkContext) -> Rc<RefCell<Option<Result>>> {
    let outcome = Rc::new(RefCell::new(None));
    let (noted, to) = (outcome.clone(), to.clone());
    next_time(move || _ = noted.replace(Some(to.make_current())));
    outcome
}

#[test]
fn a_windows_handles_cannot_switch_contexts_while_it_is_presented_in() {
    let context = software();
    let (mut view, other) = (
        view_in(&context, &HostWindow::new(IntrudingWindow)),
        bystander(&context),
    );
    let outcome = try_to_switch_next_time(&other);
    assert!(view.display(&mut |_: &mut Frame| Ok(())).is_err());
    assert!(message(outcome.take().unwrap()).starts_with("cannot switch contexts"));
    assert!(context.is_current());
    assert_untouched(&other);
}

#[test]
fn a_window_that_ends_with_the_last_context_cannot_undo_a_switch() {
    let (next, other) = (software(), software());
    let builder = GlkContext::builder().window(&HostWindow::new(IntrudingWindow));
    context_on(builder, Api::Es3, None).make_current().unwrap();
    let outcome = try_to_switch_next_time(&other);
    next.make_current().unwrap();
    assert!(message(outcome.take().unwrap()).starts_with("cannot switch contexts"));
    assert!(next.is_current());
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs Xvfb and Mesa"]
fn a_switch_before_presenting_is_undone() {
    use glkit_examples::{Desktop, is_alone, run_alone};
    use winit::platform::x11::EventLoopBuilderExtX11;

    if !is_alone() {
        let desktop = Desktop::start();
        let outcome = run_alone(|command| command.env("DISPLAY", desktop.display()));
        return assert_eq!(outcome, Ok(()));
    }
    let mut event_loop = winit::event_loop::EventLoop::builder();
    let event_loop = event_loop.with_x11().with_any_thread(true).build().unwrap();
    for backend in [Backend::Software, Backend::Native] {
        #[expect(deprecated, reason = "the test needs no events")]
        let window = event_loop.create_window(Default::default()).unwrap();
        let window = HostWindow::new(window).before_present(intrude);
        let context = GlkContext::builder().backend(backend).window(&window);
        let context = context.build().unwrap();
        let (mut view, other) = (view_in(&context, &window), bystander(&context));
        let mut delegate = |frame: &mut Frame| {
            frame.clear([0.0, 1.0, 0.0, 1.0]);
            switch_next_time(&other);
            Ok(())
        };
        view.display(&mut delegate).unwrap();
        assert_intruded();
        assert!(context.is_current());
        assert_untouched(&other);
    }
    GlkContext::clear_current();
}
