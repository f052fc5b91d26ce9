//! A frame's scissor, stencil and colour writes.

use glkit::prelude::*;
use glkit::{Stencil, StencilOp, StencilTest};
use glkit_examples::Painter;

use crate::{BLACK, BLUE, GREEN, RED, WHOLE, color, message, render, view};

on_each_context!(
    the_scissor_is_in_points_and_ends_with_its_frame,
    the_stencil_masks_later_draws
);

fn the_scissor_is_in_points_and_ends_with_its_frame(context: &GlkContext) {
    let painter = Painter::new(context).unwrap();
    let mut target = RenderTarget::builder(PixelSize::new(1, 1))
        .color(ColorFormat::Rgba8888)
        .build(context)
        .unwrap();
    let mut view = view(context, 2, 2);
    view.set_content_scale_factor(2.0).unwrap();
    let image = render(&mut view, |frame| {
        for empty in [
            PointRect::new(1.0, 1.0, -1.0, 1.0),
            PointRect::new(f32::NAN, 0.0, 1.0, 1.0),
        ] {
            frame.set_scissor(empty);
            painter.rectangle(frame, WHOLE, 0.0, color(BLUE))?;
        }
        frame.set_scissor(PointRect::new(1.0, -5.0, 1e30, 5.5));
        painter.rectangle(frame, WHOLE, 0.0, color(RED))?;
        target.draw(|frame| painter.rectangle(frame, WHOLE, 0.0, color(GREEN)))
    })
    .unwrap();
    assert_eq!(image.pixels()[..4], [BLACK, BLACK, RED, RED]);
    assert_eq!(image.pixels()[4..], [BLACK; 12]);
    assert_eq!(target.read_pixels(0).unwrap().pixels(), [GREEN]);
    let next = render(&mut view, |frame| {
        painter.rectangle(frame, WHOLE, 0.0, color(BLUE))
    });
    assert_eq!(next.unwrap().pixels(), [BLUE; 16]);
}

fn the_stencil_masks_later_draws(context: &GlkContext) {
    let painter = Painter::new(context).unwrap();
    let mut view = view(context, 4, 1);
    let from = |left: f32| [left, -1.0, 1.0, 1.0];
    let mut draw = |frame: &mut Frame| {
        // This leaves 0, 7, 8 and 8.
        frame.scoped(|frame| {
            frame.set_color_write(false);
            frame.set_stencil(Stencil::mark(7));
            painter.rectangle(frame, from(-0.5), 0.0, [1.0; 4])?;
            frame.set_stencil(Stencil::new(StencilTest::NotEqual, 7).on_fail(StencilOp::Increment));
            painter.rectangle(frame, from(0.0), 0.0, [1.0; 4])
        })?;
        for (test, rgba) in [(StencilTest::Equal, RED), (StencilTest::Less, GREEN)] {
            frame.set_stencil(Stencil::new(test, 7));
            painter.rectangle(frame, WHOLE, 0.0, color(rgba))?;
        }
        frame.set_stencil(None);
        painter.rectangle(frame, from(0.5), 0.0, color(BLUE))
    };
    assert!(
        message(render(&mut view, &mut draw))
            .starts_with("the frame has a stencil test but no stencil buffer")
    );
    view.set_stencil_format(StencilFormat::Stencil8);
    assert_eq!(
        render(&mut view, draw).unwrap().pixels(),
        [BLACK, RED, GREEN, BLUE]
    );
}
