//! Four samples a pixel, shaded once.

use glkit_raster::*;

use crate::scene::*;

/// A strip from the left of an 8x8 canvas to this column.
fn up_to(canvas: Canvas, right: f32) -> Job {
    canvas.shape(
        Topology::TriangleStrip,
        &[[0.0, 0.0], [right, 0.0], [0.0, 8.0], [right, 8.0]],
    )
}

#[test]
fn an_edge_resolves_to_its_share_of_the_samples() {
    for (color, shades) in [
        (Format::Rgba8, [0, 64, 128, 191, 255]),
        (Format::Srgba8, [0, 137, 188, 225, 255]),
    ] {
        let canvas = Canvas {
            color,
            ..Canvas::new(8, 8).multisampled()
        };
        for (quarters, shade) in shades.into_iter().enumerate() {
            assert_eq!(
                canvas
                    .render(&[&up_to(canvas, 3.0 + quarters as f32 / 4.0)])
                    .at(3, 5)[0],
                shade,
                "{color:?}"
            );
        }
    }
}

#[test]
fn samples_keep_their_own_colours_through_blending_and_between_passes() {
    let canvas = Canvas::new(8, 8).multisampled();
    let darken = canvas.sheet(0.5).with_value([0.0; 4]).with_state(|state| {
        state.blend = blending(BlendFactor::Zero, BlendFactor::OneMinusDestinationColor)
    });
    // Black and white both become black, which their mean would not.
    assert_eq!(
        canvas
            .render_passes(&[&[&up_to(canvas, 3.5)], &[&darken]])
            .uniform(),
        BLACK
    );
}

#[test]
fn depth_is_tested_at_each_sample() {
    let canvas = Canvas::new(8, 8).multisampled();
    let corners = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]].map(|[x, y]| [x, y, x, 1.0]);
    let slope = canvas
        .job(Topology::TriangleStrip, &corners)
        .with_state(|state| {
            state.depth = Some(DepthTest {
                compare: Compare::Less,
                write: false,
            })
        });
    let picture = canvas.render(&[&clear_depth(3.25 / 8.0), &slope]);
    assert_eq!([2, 3, 4].map(|x| picture.at(x, 2)[0]), [255, 64, 0]);
}

#[test]
fn alpha_becomes_coverage_only_with_multisampling() {
    for (alpha, shade) in [
        (-1.0, 0),
        (0.02, 0),
        (0.25, 64),
        (0.5, 128),
        (0.77, 191),
        (1.0, 255),
    ] {
        let canvas = Canvas::new(8, 8);
        let job = canvas
            .sheet(0.5)
            .with_value([1.0, 1.0, 1.0, alpha])
            .with_state(|state| (state.alpha_to_coverage, state.sample_mask) = (true, 15));
        assert_eq!(canvas.multisampled().render(&[&job]).uniform()[0], shade);
        assert_eq!(
            canvas
                .render(&[&job.with_state(|state| state.sample_mask = 0)])
                .uniform()[0],
            255
        );
    }
}

#[test]
fn alpha_to_coverage_has_sixteen_steps_over_a_quad() {
    let canvas = Canvas::new(2, 2).multisampled();
    for step in 0..=16u8 {
        let job = canvas
            .sheet(0.5)
            .with_value([4.0 / 255.0, 0.0, 0.0, f32::from(step) / 16.0]);
        let picture = canvas.render(&[&job.with_state(|state| state.alpha_to_coverage = true)]);
        assert_eq!(
            canvas
                .pixels()
                .map(|(x, y)| picture.at(x, y)[0])
                .sum::<u8>(),
            step
        );
    }
}

#[test]
fn centroid_varyings_are_never_extrapolated() {
    let canvas = Canvas::new(8, 8).multisampled();
    let job = up_to(canvas, 3.25).with_values(&[[0.0; 4], [1.0; 4], [0.0; 4], [1.0; 4]]);
    for (qualifier, outside) in [("", 8), ("centroid", 0)] {
        let fragment =
            format!("{qualifier} in vec4 value; void main() {{ color = vec4(value.x > 1.0); }}");
        let program = program(&format!("{qualifier} {PASS_THROUGH}"), &fragment);
        assert_eq!(
            canvas
                .render(&[&job.clone().with_program(program)])
                .lit()
                .len(),
            outside
        );
    }
}

#[test]
fn lines_are_rectangles_and_points_are_squares() {
    let canvas = Canvas::new(8, 8).multisampled();
    let line = canvas.render(&[&canvas.shape(Topology::Lines, &[[1.0, 4.0], [5.0, 4.0]])]);
    let point = canvas.render(&[&canvas.shape(Topology::Points, &[[4.0, 4.0]])]);
    for (x, y) in canvas.pixels() {
        let near = |at: u32| at == 3 || at == 4;
        assert_eq!(
            line.at(x, y)[0],
            if (1..5).contains(&x) && near(y) {
                128
            } else {
                0
            }
        );
        assert_eq!(point.at(x, y)[0], if near(x) && near(y) { 64 } else { 0 });
    }
}

#[test]
fn a_resolve_covers_the_whole_target_even_if_drawing_does_not() {
    let canvas = Canvas::new(70, 3).multisampled();
    let (mut color, mut resolved) = (
        canvas.image(Format::R8),
        Canvas::new(70, 3).image(Format::R8),
    );
    let mut small = Canvas::new(1, 1).multisampled().image(Format::Depth16);
    let mut pass = Pass::new(DEVICES[0].clone());
    pass.clear(&clear_color([0.2; 4]));
    pass.execute(color_only(&mut color)).unwrap();
    pass.clear(&clear_color([1.0; 4]));
    let colors = [unstored(&mut color), None, None, None];
    pass.execute(Targets {
        colors,
        depth: stored(&mut small),
        stencil: None,
        resolve: Some((0, &mut resolved)),
    })
    .unwrap();
    assert_eq!(bytes_of(&resolved), [vec![255], vec![51; 209]].concat());
}

#[test]
fn alpha_is_not_coverage_for_an_integer_target() {
    let canvas = Canvas {
        color: Format::Rgba8Ui,
        ..Canvas::new(8, 8).multisampled()
    };
    let job = canvas.sheet(0.5).with_value([1.0, 1.0, 1.0, 0.0]);
    let job = job.with_state(|state| state.alpha_to_coverage = true);
    assert_eq!(canvas.render(&[&job]).uniform(), [255, 255, 255, 0]);
}

#[test]
fn a_blit_resolves_any_rectangle_as_a_tile_does() {
    let canvas = Canvas::new(70, 5).multisampled();
    let job = canvas.shape(Topology::Triangles, &[[0.0, 0.0], [70.0, 0.5], [3.0, 5.0]]);
    let picture = canvas.render(&[&job]);
    let (mut image, mut pass) = (canvas.image(Format::Rgba8), Pass::new(DEVICES[0].clone()));
    job.record(&mut pass);
    pass.execute(color_only(&mut image)).unwrap();
    for left in [1, 2] {
        let mut part = Image::new(Format::Rgba8, 60, 3, 1).unwrap();
        let blit = Blit {
            source: [left, 1, left + 60, 4],
            ..Blit::whole(&part)
        };
        DEVICES[0].blit(&image, &mut part, &blit);
        let pixels = Canvas::new(60, 3).pixels();
        let wanted = pixels.flat_map(|(x, y)| picture.at(x + left as u32, y + 1));
        assert!(bytes_of(&part).into_iter().eq(wanted));
    }
}
