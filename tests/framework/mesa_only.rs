//! Lesser drivers, which Mesa stands in for. It reads its override variables once, so each test runs
//! in a process of its own.

use glkit::es1::{Arrays, Es1, raster};
use glkit::{ErrorKind, glow};
use glkit_examples::{is_alone, run_alone};

use super::*;

/// Otherwise the other tests would quietly leave out their strictest checks.
#[test]
#[ignore = "needs Mesa"]
fn mesa_is_a_known_driver() {
    for native_api in [NativeApi::Es, NativeApi::Desktop] {
        let context = context_on(GlkContext::builder(), Api::Es3, Some(native_api));
        assert!(has_known_driver(&context));
    }
}

#[test]
#[ignore = "needs Mesa"]
fn an_old_driver_gives_es2_or_a_reason() {
    if !is_alone() {
        let versions = [
            ("MESA_GLES_VERSION_OVERRIDE", "2.0"),
            ("MESA_GL_VERSION_OVERRIDE", "2.1"),
        ];
        return assert_eq!(run_alone(|command| command.envs(versions)), Ok(()));
    }
    let native = GlkContext::builder().backend(Backend::Native);
    let refused = native.clone().api(Api::Es3).build().unwrap_err();
    assert_eq!(refused.kind(), ErrorKind::ContextUnavailable);
    assert!(
        refused
            .to_string()
            .contains("OpenGL ES 3.0 on the native driver: "),
        "{refused}"
    );

    let old = native.build().unwrap();
    assert_eq!((old.api(), old.failed_attempts().len()), (Api::Es2, 2));
    let mut view = view(&old, 1, 1);
    view.set_multisample(Multisample::X4);
    assert_eq!(
        message(view.bind_drawable()),
        "cannot make a drawable of 1x1 pixels: this context has no 4x multisampling"
    );

    let best = GlkContext::best_available().unwrap();
    assert_eq!((best.api(), best.backend()), (Api::Es3, Backend::Software));
}

#[test]
#[ignore = "needs Mesa"]
fn desktop_gl_3_3_draws_to_rgb565() {
    if !is_alone() {
        let lacking = "-GL_ARB_ES2_compatibility -GL_ARB_ES3_compatibility";
        let driver = [
            ("MESA_GL_VERSION_OVERRIDE", "3.3"),
            ("MESA_EXTENSION_OVERRIDE", lacking),
        ];
        return assert_eq!(run_alone(|command| command.envs(driver)), Ok(()));
    }
    let context = context_on(GlkContext::builder(), Api::Es3, Some(NativeApi::Desktop));
    assert!(!context.has_extension("GL_ARB_ES2_compatibility"));
    let paint = |frame: &mut Frame| {
        frame.clear([0.0, 1.0, 0.0, 1.0]);
        Ok(())
    };
    for multisample in [Multisample::None, Multisample::X4] {
        let mut view = view(&context, 1, 1);
        view.set_color_format(ColorFormat::Rgb565);
        view.set_multisample(multisample);
        assert_eq!(render(&mut view, paint).unwrap().pixels(), [GREEN]);
        let target = RenderTarget::builder(PixelSize::new(1, 1)).color(ColorFormat::Rgb565);
        let mut target = target.multisample(multisample).build(&context).unwrap();
        target.draw(paint).unwrap();
        assert_eq!(target.read_pixels(0).unwrap().pixels(), [GREEN]);
    }
}

/// macOS has no other kind of core context.
#[test]
#[ignore = "needs Mesa"]
fn es1_on_forward_compatible_gl_takes_wide_lines_and_draws_thin_ones() {
    if !is_alone() {
        let driver = [("MESA_GL_VERSION_OVERRIDE", "3.3FC")];
        return assert_eq!(run_alone(|command| command.envs(driver)), Ok(()));
    }
    let es1 = GlkContext::builder().api(Api::Es1);
    let context = context_on(es1, Api::Es3, Some(NativeApi::Desktop));
    let gl = Es1::new(&context).unwrap();
    context.make_current().unwrap();
    unsafe {
        context.gl().line_width(3.0);
        assert_eq!(context.gl().get_error(), glow::INVALID_VALUE);
        let get: extern "system" fn(u32, &mut [f32; 2]) =
            std::mem::transmute(context.get_proc_address("glGetFloatv"));
        for name in [
            glow::ALIASED_LINE_WIDTH_RANGE,
            glow::SMOOTH_LINE_WIDTH_RANGE,
        ] {
            let mut range = [0.0; 2];
            get(name, &mut range);
            assert_eq!(range, [1.0; 2]);
        }
    }
    for width in [3.0, 0.5] {
        gl.set(raster::LINE_WIDTH, width).unwrap();
        assert_eq!(gl.get(raster::LINE_WIDTH).unwrap(), width);
        let image = render(&mut view(&context, 3, 1), |frame| {
            let upright = [vec2(0.0, -1.0), vec2(0.0, 3.0)];
            gl.draw_arrays(frame, Primitive::Lines, &Arrays::new(&upright), ..)
        });
        assert_eq!(image.unwrap().pixels(), [BLACK, WHITE, BLACK]);
    }
}
