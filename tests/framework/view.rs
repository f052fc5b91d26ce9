use glkit::glow;
use glkit_examples::Painter;

use super::*;

on_each_context!(
    every_format_draws_upright,
    stencil_is_there_when_asked_for,
    multisampling_smooths_an_edge_whatever_the_scissor,
    changes_take_effect_at_the_next_draw,
    the_drawable_is_kept_until_it_is_deleted,
    a_view_can_draw_inside_another,
    draw_state_applies_and_starts_afresh,
    bad_sizes_are_refused,
    a_snapshot_ignores_pixel_store_state,
);

fn every_format_draws_upright(context: &GlkContext) {
    let (painter, mut view) = (Painter::new(context).unwrap(), view(context, 2, 2));
    for (format, grey) in GREYS {
        for depth in [
            DepthFormat::None,
            DepthFormat::Depth16,
            DepthFormat::Depth24,
        ] {
            for (stencil, multisample) in [StencilFormat::None, StencilFormat::Stencil8]
                .into_iter()
                .flat_map(|stencil| [(stencil, Multisample::None), (stencil, Multisample::X4)])
            {
                view.set_color_format(format);
                view.set_depth_format(depth);
                view.set_stencil_format(stencil);
                view.set_multisample(multisample);
                let image = render(&mut view, |frame| {
                    painter.rectangle(frame, [-1.0, 0.0, 0.0, 1.0], -0.5, color(RED))?;
                    painter.rectangle(frame, [-1.0, 0.0, 1.0, 1.0], 0.5, [0.4, 0.4, 0.4, 0.0])
                });
                let pixels = image.unwrap().pixels().to_vec();
                assert_near(
                    pixels[0],
                    if depth == DepthFormat::None {
                        grey
                    } else {
                        RED
                    },
                );
                assert_near(pixels[1], grey);
                assert_eq!(pixels[2..], [BLACK; 2], "{view:?}");
            }
        }
    }
}

fn stencil_is_there_when_asked_for(context: &GlkContext) {
    let (painter, mut view) = (Painter::new(context).unwrap(), view(context, 2, 1));
    for (stencil, right) in [
        (StencilFormat::Stencil8, BLACK),
        (StencilFormat::None, GREEN),
    ] {
        view.set_stencil_format(stencil);
        let image = render(&mut view, |frame| unsafe {
            let gl = frame.gl();
            gl.enable(glow::STENCIL_TEST);
            gl.stencil_op(glow::KEEP, glow::KEEP, glow::REPLACE);
            gl.stencil_func(glow::ALWAYS, 1, 255);
            painter.rectangle(frame, [-1.0, -1.0, 0.0, 1.0], 0.0, color(RED))?;
            gl.stencil_func(glow::EQUAL, 1, 255);
            painter.rectangle(frame, WHOLE, 0.0, color(GREEN))
        });
        assert_eq!(image.unwrap().pixels(), [GREEN, right]);
    }
}

fn multisampling_smooths_an_edge_whatever_the_scissor(context: &GlkContext) {
    let (painter, mut view) = (Painter::new(context).unwrap(), view(context, 2, 1));
    view.set_multisample(Multisample::X4);
    for _ in 0..2 {
        let image = render(&mut view, |frame| unsafe {
            frame.gl().disable(glow::SCISSOR_TEST);
            painter.rectangle(frame, [-1.0, -1.0, 0.5, 1.0], 0.0, color(RED))?;
            frame.gl().enable(glow::SCISSOR_TEST);
            frame.gl().scissor(0, 0, 0, 0);
            Ok(())
        })
        .unwrap();
        assert_eq!(image.pixels()[0], RED);
        let edge = image.pixels()[1];
        if has_known_driver(context) {
            assert_near(edge, [128, 0, 0, 255]);
        }
        // Where the samples lie is the driver's choice.
        assert!(matches!(edge, [1..=254, 0, 0, 255]), "{edge:?}");
        assert!(unsafe { context.gl().is_enabled(glow::SCISSOR_TEST) });
    }
}

fn changes_take_effect_at_the_next_draw(context: &GlkContext) {
    let mut view = view(context, 4, 2);
    let mut nothing = |_: &mut Frame| Ok(());
    assert!(view.needs_display());
    view.display(&mut nothing).unwrap();
    assert!(!view.needs_display());
    view.set_needs_display();
    assert!(view.needs_display());
    view.display(&mut nothing).unwrap();
    view.set_enable_set_needs_display(false);
    view.set_needs_display();
    assert!(!view.needs_display());

    view.set_size(PointSize::new(10.0, 3.0)).unwrap();
    view.set_content_scale_factor(1.5).unwrap();
    let image = render(&mut view, |frame| {
        let mut viewport = [0; 4];
        unsafe {
            frame
                .gl()
                .get_parameter_i32_slice(glow::VIEWPORT, &mut viewport)
        };
        assert_eq!(
            (viewport, frame.content_scale_factor()),
            ([0, 0, 15, 5], 1.5)
        );
        Ok(())
    });
    assert_eq!(image.unwrap().size(), PixelSize::new(15, 5));
}

fn the_drawable_is_kept_until_it_is_deleted(context: &GlkContext) {
    let (gl, mut view) = (context.gl(), view(context, 1, 1));
    let bound = || unsafe { gl.get_parameter_framebuffer(glow::FRAMEBUFFER_BINDING) };
    view.bind_drawable().unwrap();
    let drawable = bound().unwrap();
    render(&mut view, |_| Ok(())).unwrap();
    assert_eq!(bound(), Some(drawable));

    view.delete_drawable();
    assert!(!unsafe { gl.is_framebuffer(drawable) } && bound().is_none());
    assert_eq!(render(&mut view, |_| Ok(())).unwrap().pixels(), [BLACK]);
}

fn a_view_can_draw_inside_another(context: &GlkContext) {
    let (painter, mut inner) = (Painter::new(context).unwrap(), view(context, 1, 1));
    let image = render(&mut view(context, 2, 1), |frame| {
        assert_eq!(
            render(&mut inner, |frame| painter.rectangle(
                frame,
                WHOLE,
                0.0,
                color(BLUE)
            ))?
            .pixels(),
            [BLUE]
        );
        painter.rectangle(frame, WHOLE, 0.0, color(RED))
    });
    assert_eq!(image.unwrap().pixels(), [RED, RED]);
}

fn draw_state_applies_and_starts_afresh(context: &GlkContext) {
    let (painter, mut view) = (Painter::new(context).unwrap(), view(context, 1, 1));
    view.set_depth_format(DepthFormat::Depth24);
    // A translucent green, turned away and farther off, over blue.
    let mut over_blue = |before: fn(&mut Frame), between: fn(&mut Frame)| {
        let image = render(&mut view, |frame| {
            before(frame);
            painter.rectangle(frame, WHOLE, 0.0, color(BLUE))?;
            between(frame);
            painter.rectangle(frame, [1.0, -1.0, -1.0, 1.0], 0.5, [0.0, 0.4, 0.0, 0.2])
        });
        image.unwrap().pixels()[0]
    };
    let unwritten: fn(&mut Frame) = |frame| frame.set_depth_write(false);
    assert_near(
        over_blue(unwritten, |frame| frame.set_blend(Blend::Alpha)),
        [0, 20, 204, 255],
    );
    assert_near(
        over_blue(unwritten, |frame| frame.set_blend(Blend::Premultiplied)),
        [0, 102, 204, 255],
    );
    assert_near(
        over_blue(unwritten, |frame| frame.set_blend(Blend::Additive)),
        [0, 20, 255, 255],
    );
    assert_eq!(
        over_blue(unwritten, |frame| frame.set_cull(Cull::Back)),
        BLUE
    );
    assert_near(
        over_blue(|_| {}, |frame| frame.set_depth_test(DepthTest::Greater)),
        [0, 102, 0, 255],
    );
    assert_near(
        over_blue(|_| {}, |frame| frame.clear_depth()),
        [0, 102, 0, 255],
    );
    assert_eq!(over_blue(|_| {}, |_| {}), BLUE);
}

fn bad_sizes_are_refused(context: &GlkContext) {
    let limit = context.limits().max_drawable_size;
    let mut view = view(context, 3, 2);
    for (width, pixels) in [
        (0.0, 0),
        (-4.0, 0),
        (f32::NAN, 0),
        (1e6, 1_000_000),
        (f32::INFINITY, u32::MAX),
    ] {
        let expected = format!(
            "a view cannot be {pixels}x2 pixels: each side must be 1 to {limit} on this driver"
        );
        assert_eq!(
            message(GlkView::new(context, PointSize::new(width, 2.0))),
            expected
        );
        assert_eq!(message(view.set_size(PointSize::new(width, 2.0))), expected);
    }
    assert_eq!(
        message(view.set_content_scale_factor(-1.0)),
        "the scale factor must be above 0, not -1"
    );
    assert_eq!(view.drawable_size(), PixelSize::new(3, 2));
}

fn a_snapshot_ignores_pixel_store_state(context: &GlkContext) {
    let image = render(&mut view(context, 3, 2), |frame| unsafe {
        frame.gl().pixel_store_i32(glow::PACK_ALIGNMENT, 8);
        if context.api() == Api::Es3 {
            frame.gl().pixel_store_i32(glow::PACK_SKIP_ROWS, 1000);
        }
        frame.clear(color(RED));
        Ok(())
    });
    assert_eq!(image.unwrap().pixels(), [RED; 6]);
    assert_eq!(
        unsafe { context.gl().get_parameter_i32(glow::PACK_ALIGNMENT) },
        8
    );
}
