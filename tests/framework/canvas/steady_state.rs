//! What the canvas does not do once it has seen a scene.

use glkit::canvas::{Affine2, Canvas, Pen, TextStyle};
use glkit::glow::{self, HasContext};
use glkit::prelude::*;

use super::quarters;
use crate::allocations::allocations_in;
use crate::{render, view};

on_each_context!(
    a_moving_scene_needs_no_memory_and_no_glyphs,
    a_texture_is_not_changed_in_the_frame_that_used_it
);

fn a_moving_scene_needs_no_memory_and_no_glyphs(context: &GlkContext) {
    let mut canvas = Canvas::new(context).unwrap();
    let texture = quarters(context, GlkTextureLoader::new());
    let scene = |pen: &mut Pen, time: f32| {
        pen.sprite(&texture, [time, 3.0]);
        pen.stroke_circle([30.0, time], 9.0, 2.0, Vec4::ONE);
        pen.text(
            format_args!("Wave {} of many", 7),
            [time, time],
            TextStyle::new(11.0).wrap(40.0),
        );
        pen.set_transform(Affine2::from_angle_translation(
            0.1 + time,
            vec2(32.0, 32.0),
        ));
        pen.text("turns", [0.0, 0.0], TextStyle::new(16.0).centered());
    };
    let mut view = view(context, 64, 64);
    let mut counts = Vec::with_capacity(8);
    for step in 0..8 {
        render(&mut view, |frame| {
            let mut in_pen = 0;
            let in_all = allocations_in(|| {
                in_pen = canvas
                    .draw(frame, |pen| {
                        allocations_in(|| scene(pen, step as f32 * 0.37))
                    })
                    .unwrap();
            });
            // The software driver's own allocations would be counted too.
            counts.push(if context.backend() == Backend::Native {
                in_all
            } else {
                in_pen
            });
            Ok(())
        })
        .unwrap();
    }
    assert!(counts[0] > 0 && counts[1..] == [0; 7], "{counts:?}");
    assert_eq!(canvas.glyph_uploads(), 1);
}

fn a_texture_is_not_changed_in_the_frame_that_used_it(context: &GlkContext) {
    let mut canvas = Canvas::new(context).unwrap();
    let mut view = view(context, 32, 32);
    let mut textures = Vec::new();
    for texts in [["a", "a", "c"], ["e", "a", "c"]] {
        render(&mut view, |frame| {
            texts.iter().try_for_each(|text| {
                canvas.draw(frame, |pen| pen.text(text, [0.0, 0.0], 12.0))?;
                textures
                    .push(unsafe { frame.gl().get_parameter_texture(glow::TEXTURE_BINDING_2D) });
                Ok(())
            })
        })
        .unwrap();
    }
    let changes: Vec<bool> = textures.windows(2).map(|pair| pair[0] != pair[1]).collect();
    assert_eq!(changes, [false, true, false, false, false]);
    assert_eq!(canvas.glyph_uploads(), 3);

    // A render target's frames come and go inside the view's.
    let builder = RenderTarget::builder(PixelSize::new(32, 32)).color(ColorFormat::Rgba8888);
    let mut target = builder.build(context).unwrap();
    let mut label = |frame: &mut Frame, text| {
        canvas.draw(frame, |pen| pen.text(text, [0.0, 0.0], 12.0))?;
        Ok(unsafe { frame.gl().get_parameter_texture(glow::TEXTURE_BINDING_2D) })
    };
    render(&mut view, |frame| {
        let first = label(frame, "a")?;
        assert_eq!(target.draw(|frame| label(frame, "a"))?, first);
        assert_ne!(target.draw(|frame| label(frame, "o"))?, first);
        Ok(())
    })
    .unwrap();
}
