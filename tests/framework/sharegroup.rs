use std::sync::mpsc::channel;
use std::thread;

use glkit::{ErrorKind, Handover, glow};
use glkit_examples::Painter;

use super::*;

on_each_context!(
    objects_work_in_every_context_of_the_group,
    objects_are_handed_between_threads,
    a_raw_change_is_seen_after_flushing_and_rebinding,
    the_group_outlives_its_first_context,
    what_is_dropped_on_the_way_is_freed,
    mixing_is_an_error,
    framebuffers_and_vertex_arrays_stay_with_their_context,
    a_texture_loads_in_the_background,
    a_load_calls_back_between_frames,
    a_load_can_fail_or_be_cancelled,
);

const SAMPLE: &str = "uniform sampler2D u_map; uniform mediump vec4 u_color; void main() { gl_FragColor = texture2D(u_map, vec2(0)) + u_color; }";

fn member(of: &GlkContext) -> GlkContext {
    GlkContext::builder()
        .sharegroup(&of.sharegroup().unwrap())
        .build()
        .unwrap()
}

fn texel(context: &GlkContext, texture: &Texture) -> [u8; 4] {
    let painter = Painter::with_fragment_shader(context, SAMPLE).unwrap();
    painter.program.set("u_map", texture).unwrap();
    render(&mut view(context, 1, 1), |frame| painter.draw(frame))
        .unwrap()
        .pixels()[0]
}

fn objects_work_in_every_context_of_the_group(context: &GlkContext) {
    let other = member(context);
    assert_eq!(
        (other.api(), other.native_api()),
        (context.api(), context.native_api())
    );
    let mut painter = Painter::new(context).unwrap();
    let draw = |painter: &Painter, context| {
        render(&mut view(context, 2, 1), |frame| {
            painter.rectangle(frame, WHOLE, 0.0, color(RED))
        })
        .unwrap()
    };
    assert_eq!(draw(&painter, &other).pixels(), [RED, RED]);
    painter
        .square
        .set_vertices(&[[0.0, 0.0], [0.5, 0.0], [0.0, 1.0], [0.5, 1.0]])
        .unwrap();
    for context in [&other, context, &other] {
        assert_eq!(draw(&painter, context).pixels(), [RED, BLACK]);
    }
}

fn objects_are_handed_between_threads(context: &GlkContext) {
    let group = context.sharegroup().unwrap();
    let worker = thread::spawn(move || -> Result<_> {
        let context = GlkContext::builder().sharegroup(&group).build()?;
        let Painter { program, square } = Painter::with_fragment_shader(&context, SAMPLE)?;
        program.set("u_color", color(GREEN))?;
        let texture = dot_texture(&context, RED);
        assert_eq!(
            message(Handover::new(texture.clone())),
            "the texture cannot be handed over while something else holds it"
        );
        let indices = IndexBuffer::new(&context, &[0_u8, 1, 2, 2, 1, 3])?;
        Ok((
            Handover::new(program)?,
            Handover::new(square)?,
            Handover::new(indices)?,
            Handover::new(texture)?,
        ))
    });
    let (program, square, indices, texture) = worker.join().unwrap().unwrap();
    let program = program.receive(context).unwrap();
    program
        .set("u_map", texture.receive(context).unwrap())
        .unwrap();
    let array = VertexArray::new(context)
        .unwrap()
        .with_buffer(&square.receive(context).unwrap())
        .unwrap();
    let array = array
        .with_indices(&indices.receive(context).unwrap())
        .unwrap();
    let image = render(&mut view(context, 1, 1), |frame| {
        array.draw(frame, &program, Primitive::Triangles, ..)
    });
    assert_eq!(image.unwrap().pixels(), [[255, 255, 0, 255]]);
}

fn a_raw_change_is_seen_after_flushing_and_rebinding(context: &GlkContext) {
    let texture = dot_texture(context, RED);
    assert_eq!(texel(context, &texture), RED);
    let (group, name) = (context.sharegroup().unwrap(), texture.raw());
    let writer = thread::spawn(move || unsafe {
        let context = GlkContext::builder().sharegroup(&group).build().unwrap();
        context.make_current().unwrap();
        context.gl().bind_texture(glow::TEXTURE_2D, Some(name));
        context.gl().tex_sub_image_2d(
            glow::TEXTURE_2D,
            0,
            0,
            0,
            1,
            1,
            glow::RGBA,
            glow::UNSIGNED_BYTE,
            glow::PixelUnpackData::Slice(Some(&BLUE)),
        );
        context.gl().flush();
    });
    writer.join().unwrap();
    assert_eq!(texel(context, &texture), BLUE);
}

fn the_group_outlives_its_first_context(like: &GlkContext) {
    let first = context_like(like);
    let texture = Handover::new(dot_texture(&first, GREEN)).unwrap();
    let group = first.sharegroup().unwrap();
    drop(first);
    let later = GlkContext::builder().sharegroup(&group).build().unwrap();
    assert_eq!(texel(&later, &texture.receive(&later).unwrap()), GREEN);
}

fn what_is_dropped_on_the_way_is_freed(context: &GlkContext) {
    let buffer = VertexAttribBuffer::new(context, &[0.0_f32]).unwrap();
    let name = buffer.raw();
    let refused = Handover::new(buffer)
        .unwrap()
        .receive(&software(context.api()));
    assert_eq!(
        message(refused),
        "the object belongs to a context of another sharegroup"
    );
    render(&mut view(context, 1, 1), |_| Ok(())).unwrap();
    assert!(!unsafe { context.gl().is_buffer(name) });
}

fn framebuffers_and_vertex_arrays_stay_with_their_context(context: &GlkContext) {
    let other = member(context);
    context.make_current().unwrap();
    let framebuffer = unsafe { context.gl().create_framebuffer() }.unwrap();
    unsafe {
        context
            .gl()
            .bind_framebuffer(glow::FRAMEBUFFER, Some(framebuffer))
    };
    assert!(unsafe { context.gl().is_framebuffer(framebuffer) });
    other.make_current().unwrap();
    // Mesa shares them, as EXT_framebuffer_object did.
    if context.backend() == Backend::Software {
        assert!(!unsafe { other.gl().is_framebuffer(framebuffer) });
    }

    // glkit's own vertex array works in both all the same.
    let painter = Painter::new(context).unwrap();
    let array = VertexArray::new(context)
        .unwrap()
        .with_buffer(&painter.square)
        .unwrap();
    painter.program.set("u_color", color(RED)).unwrap();
    for context in [context, &other] {
        let image = render(&mut view(context, 1, 1), |frame| {
            array.draw(frame, &painter.program, Primitive::TriangleStrip, ..)
        });
        assert_eq!(image.unwrap().pixels(), [RED]);
    }
}

fn mixing_is_an_error(context: &GlkContext) {
    let joining = GlkContext::builder().sharegroup(&context.sharegroup().unwrap());
    let other_api = if context.api() == Api::Es2 {
        Api::Es3
    } else {
        Api::Es2
    };
    let other_backend = if context.backend() == Backend::Native {
        Backend::Software
    } else {
        Backend::Native
    };
    for request in [
        joining.clone().api(other_api),
        joining.clone().backend(other_backend),
    ] {
        let expected = format!(
            "a sharegroup cannot mix versions or back ends, and this one has {} on ",
            context.api()
        );
        assert!(message(request.build()).starts_with(&expected));
    }
    assert!(
        joining
            .api(context.api())
            .backend(context.backend())
            .build()
            .is_ok()
    );
}

fn a_texture_loads_in_the_background(context: &GlkContext) {
    let (woken, wake_ups) = channel();
    context.set_wake_up(move || woken.send(thread::current().id()).unwrap());
    let mut load = GlkTextureLoader::new()
        .load_async(context, TextureSource::image(dot(RED)))
        .unwrap();
    assert_ne!(wake_ups.recv().unwrap(), thread::current().id());
    assert_eq!(load.progress(), 1.0);
    let texture = load.take().unwrap().unwrap();
    assert_eq!(
        (texture.context(), texel(context, &texture)),
        (context, RED)
    );
    assert!(load.take().is_none());
}

fn a_load_calls_back_between_frames(context: &GlkContext) {
    // The worker is held up in its first wake-up, so the second load cannot start.
    let (release, held) = channel::<()>();
    let held = std::sync::Mutex::new(held);
    context.set_wake_up(move || held.lock().unwrap().recv().unwrap_or_default());
    let loader = GlkTextureLoader::new();
    let start = |pixel| {
        loader
            .load_async(context, TextureSource::image(dot(pixel)))
            .unwrap()
    };
    let (called, calls) = channel();
    start(RED).wait().unwrap();
    let load = start(GREEN).on_done(move |texture| called.send(texture).unwrap());

    let mut view = view(context, 1, 1);
    render(&mut view, |_| Ok(())).unwrap();
    assert!(calls.try_recv().is_err() && load.progress() == 0.0);
    drop(release);
    start(BLUE).wait().unwrap();
    assert!(calls.try_recv().is_err());
    render(&mut view, |_| Ok(())).unwrap();
    assert_eq!(texel(context, &calls.try_recv().unwrap().unwrap()), GREEN);
}

fn a_load_can_fail_or_be_cancelled(context: &GlkContext) {
    let loader = GlkTextureLoader::new();
    let missing = loader
        .load_async(context, TextureSource::file("gone.png"))
        .unwrap()
        .wait()
        .unwrap_err();
    assert!(missing.kind() == ErrorKind::NotFound && missing.to_string().contains("gone.png"));
    let load = loader
        .load_async(context, TextureSource::image(dot(RED)))
        .unwrap();
    load.cancel();
    assert_eq!(load.wait().unwrap_err().kind(), ErrorKind::Cancelled);
}
