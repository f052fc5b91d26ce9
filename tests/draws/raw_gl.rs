//! What raw GL finds after a safe draw, and what a safe draw makes of raw GL.

use glkit::glow::{self, HasContext};
use glkit::prelude::*;
use glkit::{Api, NativeApi, Stencil};
use glkit_examples::context_on;

use crate::props::{BLACK, GREEN, Props, RED, member, pixel, view};

on_each_context!(
    raw_gl_finds_what_a_safe_draw_promises,
    a_uniform_that_raw_gl_changed_is_sent_again,
    another_threads_change_is_bound_again_within_a_frame,
);

fn raw_gl_finds_what_a_safe_draw_promises(context: &GlkContext) {
    let props = Props::new(context);
    context.make_current().unwrap();
    let loaded = unsafe { glow::Context::from_loader_function(|n| context.get_proc_address(n)) };
    let default_array = unsafe { loaded.get_parameter_i32(glow::VERTEX_ARRAY_BINDING) };
    let draw = |frame: &mut Frame| {
        frame.set_scissor(PointRect::new(0.0, 0.0, 1.0, 1.0));
        frame.set_stencil(Stencil::mark(1));
        frame.set_color_write(false);
        (props.foreign).draw(frame, &props.flat, Primitive::Triangles, ..)?;
        for second in &props.textures {
            props.textured.set("u_second", second)?;
            props.textured.set("u_first", &props.textures[0])?;
            (props.indexed).draw(frame, &props.textured, Primitive::Triangles, ..)?;
        }
        Ok(())
    };
    let check = |gl: &glow::Context| unsafe {
        let integer = |name| gl.get_parameter_i32(name);
        assert_eq!(integer(glow::VERTEX_ARRAY_BINDING), default_array);
        assert_eq!(integer(glow::ACTIVE_TEXTURE) as u32, glow::TEXTURE0);
        assert!(!gl.is_enabled(glow::SCISSOR_TEST) && !gl.is_enabled(glow::STENCIL_TEST));
        let mask = gl.get_parameter_bool_array(glow::COLOR_WRITEMASK);
        assert_eq!(mask, [true; 4]);
        let mut enabled = [1.0; 4];
        gl.get_vertex_attrib_parameter_f32_slice(
            0,
            glow::VERTEX_ATTRIB_ARRAY_ENABLED,
            &mut enabled,
        );
        assert_eq!(enabled[0], 0.0);
    };
    let mut delegate = |frame: &mut Frame| {
        for gl in [frame.gl(), &loaded] {
            draw(frame)?;
            check(gl);
        }
        draw(frame)
    };
    view(context, 2.0).display(&mut delegate).unwrap();
    check(&loaded);
}

fn a_uniform_that_raw_gl_changed_is_sent_again(context: &GlkContext) {
    let props = Props::new(context);
    let shown = pixel(context, |frame| unsafe {
        let gl = frame.gl();
        let at = gl.get_uniform_location(props.flat.raw(), "u_colors");
        props.flat.set("u_colors", Vec4::Y)?;
        props.textured.set("u_place", Mat4::IDENTITY)?;
        // It sends nothing, and must still leave its program in use.
        props.flat.set("u_colors", Vec4::Y)?;
        gl.uniform_4_f32(at.as_ref(), 1.0, 0.0, 0.0, 1.0);
        props.fill(frame)?;
        frame.set_blend(Blend::Additive);
        props.flat.set("u_colors", Vec4::Y)?;
        props.flat.set("u_colors[2]", Vec4::W)?;
        props.fill(frame)
    });
    assert_eq!(shown, [255, 255, 0, 255]);
}

/// Our drivers show the change even if the texture is not bound again, so this counts the calls.
fn another_threads_change_is_bound_again_within_a_frame(like: &GlkContext) {
    let builder = GlkContext::builder().tools(glkit::debug::Tools::new().statistics(true));
    let context = context_on(builder, like.api(), like.native_api());
    let (props, mut view) = (Props::new(&context), view(&context, 1.0));
    let (group, name) = (context.sharegroup().unwrap(), props.textures[0].raw());
    let write = || unsafe {
        let context = GlkContext::builder().sharegroup(&group).build().unwrap();
        context.make_current().unwrap();
        let (gl, data) = (context.gl(), glow::PixelUnpackData::Slice(Some(&GREEN)));
        gl.bind_texture(glow::TEXTURE_2D, Some(name));
        let (target, bytes) = (glow::TEXTURE_2D, glow::UNSIGNED_BYTE);
        gl.tex_sub_image_2d(target, 0, 0, 0, 1, 1, glow::RGBA, bytes, data);
        gl.finish();
        GlkContext::clear_current();
    };
    let [_, (quiet, before), (busy, after)] = [false, false, true].map(|writes| {
        let mut delegate = |frame: &mut Frame| {
            frame.set_depth_test(DepthTest::Off);
            (props.triangle).draw(frame, &props.textured, Primitive::Triangles, ..)?;
            if writes {
                std::thread::scope(|scope| _ = scope.spawn(write));
            }
            (props.triangle).draw(frame, &props.textured, Primitive::Triangles, ..)
        };
        view.display(&mut delegate).unwrap();
        let calls = view.statistics().unwrap().last().unwrap().gl_calls;
        (calls, view.layer().snapshot().unwrap().pixels()[0])
    });
    assert_eq!((before, after), (RED, GREEN));
    assert!(busy > quiet, "{busy} calls, and {quiet} with no change");
}

#[test]
#[ignore = "needs Mesa"]
fn a_function_beyond_es3_is_noticed_too() {
    type ColorMaski = unsafe extern "system" fn(u32, u8, u8, u8, u8);
    type ProgramUniform4f = unsafe extern "system" fn(u32, i32, f32, f32, f32, f32);

    let context = context_on(GlkContext::builder(), Api::Es3, Some(NativeApi::Desktop));
    let props = Props::new(&context);
    let address = |name| context.get_proc_address(name);
    let shown = pixel(&context, |frame| unsafe {
        let uniform: ProgramUniform4f = std::mem::transmute(address("glProgramUniform4f"));
        let at = frame
            .gl()
            .get_uniform_location(props.flat.raw(), "u_colors");
        props.flat.set("u_colors", Vec4::Y)?;
        uniform(
            props.flat.raw().0.get(),
            at.unwrap().0 as i32,
            1.0,
            0.0,
            0.0,
            1.0,
        );
        props.flat.set("u_colors", Vec4::Y)?;
        props.fill(frame)
    });
    assert_eq!(shown, GREEN);
    let shown = pixel(&context, |frame| unsafe {
        let mask: ColorMaski = std::mem::transmute(address("glColorMaski"));
        frame.set_color_write(false);
        props.fill(frame)?;
        mask(0, 1, 0, 1, 1);
        frame.set_color_write(true);
        props.fill(frame)
    });
    assert_eq!(shown, BLACK);
}

/// A host's own context, or a library's, is one that glkit does not know to have been made current.
#[test]
#[ignore = "needs Mesa"]
fn a_switch_behind_glkits_back_is_noticed_between_frames_and_after_make_current() {
    type MakeCurrent = unsafe extern "system" fn(usize, usize, usize, usize) -> u32;
    type GetDisplay = unsafe extern "system" fn() -> usize;

    let context = context_on(GlkContext::builder(), Api::Es3, Some(NativeApi::Es));
    let (props, _other) = (Props::new(&context), member(&context));
    // From an unwatched loader of EGL's own, so that no trampoline gives the calls away.
    let (make_current, display) = unsafe {
        type Loader = unsafe extern "system" fn(*const std::ffi::c_char) -> usize;
        let load: Loader = std::mem::transmute(context.get_proc_address("eglGetProcAddress"));
        (
            std::mem::transmute::<usize, MakeCurrent>(load(c"eglMakeCurrent".as_ptr())),
            std::mem::transmute::<usize, GetDisplay>(load(c"eglGetCurrentDisplay".as_ptr())),
        )
    };
    let switch_away = || assert_eq!(unsafe { make_current(display(), 0, 0, 0) }, 1);
    let shown = pixel(&context, |frame| {
        props.fill(frame)?;
        context.make_current()?;
        switch_away();
        props.flat.set("u_colors", vec4(1.0, 0.0, 0.0, 1.0))?;
        props.fill(frame)
    });
    assert_eq!(shown, RED);
    props.flat.set("u_colors", Vec4::ONE).unwrap();
    switch_away();
    props.flat.set("u_colors", Vec4::Y).unwrap();
    assert_eq!(pixel(&context, |frame| props.fill(frame)), GREEN);
}
