use glkit::{ErrorKind, glow};
use glkit_examples::Painter;

use super::*;

on_each_context!(
    it_reports_itself,
    it_is_current_only_when_asked_and_only_on_its_thread,
    the_thread_keeps_it_alive,
    objects_work_and_drop_with_another_context_current,
    objects_of_another_context_are_refused,
    a_lost_context_gives_errors,
    the_raw_loader_makes_framebuffer_zero_the_drawable,
);

fn it_reports_itself(context: &GlkContext) {
    assert!(context.limits().max_texture_size >= 2048 && context.limits().max_samples >= 4);
    assert!(
        context.extensions().is_sorted()
            && context.extensions().all(|name| context.has_extension(name))
    );
    assert!(context.extensions().next().is_some() && !context.has_extension("GL_made_up"));
    assert_eq!(
        context.backend() == Backend::Software,
        context.renderer_name().starts_with("glkit")
    );
    assert_eq!(
        context.gl().version().is_embedded,
        context.native_api() != Some(NativeApi::Desktop)
    );
}

fn it_is_current_only_when_asked_and_only_on_its_thread(context: &GlkContext) {
    assert_eq!(GlkContext::current(), None);
    context.make_current().unwrap();
    let other = software(Api::Es2);
    assert!(context.is_current() && !other.is_current());
    assert!(
        std::thread::spawn(|| GlkContext::current().is_none())
            .join()
            .unwrap()
    );

    other.make_current().unwrap();
    assert!(!context.is_current() && GlkContext::current() == Some(other));
    GlkContext::clear_current();
    assert_eq!(GlkContext::current(), None);
}

fn the_thread_keeps_it_alive(like: &GlkContext) {
    let buffer = {
        let context = context_like(like);
        context.make_current().unwrap();
        let buffer = unsafe { context.gl().create_buffer() }.unwrap();
        unsafe { context.gl().bind_buffer(glow::ARRAY_BUFFER, Some(buffer)) };
        buffer
    };
    assert!(unsafe { GlkContext::current().unwrap().gl().is_buffer(buffer) });
}

fn objects_work_and_drop_with_another_context_current(context: &GlkContext) {
    // The known drivers hand out the same names in both contexts, so a delete in the wrong one would show.
    let other = context_like(context);
    let (painter, survivor) = (
        Painter::new(context).unwrap(),
        Painter::new(&other).unwrap(),
    );
    assert!(!has_known_driver(context) || painter.square.raw() == survivor.square.raw());
    let image = render(&mut view(context, 1, 1), |frame| {
        other.make_current()?;
        painter.rectangle(frame, WHOLE, 0.0, color(RED))
    });
    assert_eq!(image.unwrap().pixels(), [RED]);

    let name = painter.square.raw();
    other.make_current().unwrap();
    drop(painter);
    assert!(other.is_current() && unsafe { other.gl().is_buffer(survivor.square.raw()) });
    context.make_current().unwrap();
    assert!(!unsafe { context.gl().is_buffer(name) });
}

fn objects_of_another_context_are_refused(context: &GlkContext) {
    let (own, foreign) = (
        Painter::new(context).unwrap(),
        Painter::new(&software(Api::Es3)).unwrap(),
    );
    let draw = |vertices: &Painter, program: &Painter| {
        message(render(&mut view(context, 1, 1), |frame| {
            vertices
                .square
                .draw(frame, &program.program, Primitive::Points, ..)
        }))
    };
    assert_eq!(
        draw(&own, &foreign),
        "the program belongs to a context of another sharegroup"
    );
    assert_eq!(
        draw(&foreign, &own),
        "the geometry belongs to a context of another sharegroup"
    );
    assert_eq!(
        message(
            VertexArray::new(context)
                .unwrap()
                .with_buffer(&foreign.square)
        ),
        "the vertex buffer belongs to a context of another sharegroup"
    );
}

fn a_lost_context_gives_errors(context: &GlkContext) {
    let (painter, mut view) = (Painter::new(context).unwrap(), view(context, 1, 1));
    view.bind_drawable().unwrap();
    let other = software(Api::Es3);
    other.make_current().unwrap();
    context.simulate_loss();
    for error in [
        context.make_current(),
        painter.program.set("u_depth", 0.0),
        view.display(&mut |_: &mut Frame| Ok(())),
    ] {
        assert_eq!(error.unwrap_err().kind(), ErrorKind::ContextLost);
    }
    assert!(other.is_current());
}

fn the_raw_loader_makes_framebuffer_zero_the_drawable(context: &GlkContext) {
    context.make_current().unwrap();
    let gl = unsafe { glow::Context::from_loader_function(|name| context.get_proc_address(name)) };
    for by_deleting in [false, true] {
        let image = render(&mut view(context, 1, 1), |_| unsafe {
            let elsewhere = gl.create_framebuffer().unwrap();
            gl.bind_framebuffer(glow::FRAMEBUFFER, Some(elsewhere));
            if by_deleting {
                gl.delete_framebuffer(elsewhere);
            } else {
                gl.bind_framebuffer(glow::FRAMEBUFFER, None);
            }
            if context.api() == Api::Es3 {
                gl.draw_buffers(&[glow::BACK]);
                gl.read_buffer(glow::BACK);
                gl.invalidate_framebuffer(glow::FRAMEBUFFER, &[glow::COLOR, glow::DEPTH]);
            }
            gl.clear_color(0.0, 1.0, 0.0, 1.0);
            gl.clear(glow::COLOR_BUFFER_BIT);
            Ok(())
        });
        assert_eq!(image.unwrap().pixels(), [GREEN]);
    }
}

#[test]
fn the_best_available_is_es3_and_a_version_asked_for_is_exact() {
    assert_eq!(GlkContext::best_available().unwrap().api(), Api::Es3);
    assert_eq!(GlkContext::new(Api::Es2).unwrap().api(), Api::Es2);
}
