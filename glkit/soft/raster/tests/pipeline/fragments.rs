//! A fragment's inputs, and how its colour is blended and written.

use glkit_raster::*;

use crate::scene::*;

#[test]
fn frag_coord_and_derivatives_are_measured_from_the_bottom_left() {
    let canvas = Canvas::new(130, 70);
    let program = shading(
        "color = vec4(gl_FragCoord.xy - 0.5, gl_FragCoord.z * 100.0, dFdx(gl_FragCoord.x) + 2.0 * dFdy(gl_FragCoord.y) + gl_FragCoord.w) / 255.0;",
    );
    let picture = canvas.render(&[&canvas.sheet(0.25).with_program(program)]);
    canvas
        .pixels()
        .for_each(|(x, y)| assert_eq!(picture.at(x, y), [x as u8, y as u8, 25, 4]));
}

#[test]
fn every_blend_factor_and_equation_matches_the_specification() {
    use BlendEquation::*;
    use BlendFactor::*;
    let (source, stored, constant) = (
        [1.0, 0.5, 0.1, 0.7],
        [0.2, 0.4, 0.8, 0.6],
        [0.9, 0.3, 0.0, 0.25],
    );
    let inverse = |color: [f64; 4]| color.map(|channel| 1.0 - channel);
    #[rustfmt::skip]
    let factors = [
        (Zero, [0.0; 4]), (One, [1.0; 4]), (SourceColor, source), (OneMinusSourceColor, inverse(source)),
        (DestinationColor, stored), (OneMinusDestinationColor, inverse(stored)), (SourceAlpha, [0.7; 4]),
        (OneMinusSourceAlpha, [0.3; 4]), (DestinationAlpha, [0.6; 4]), (OneMinusDestinationAlpha, [0.4; 4]),
        (ConstantColor, constant), (OneMinusConstantColor, inverse(constant)), (ConstantAlpha, [0.25; 4]),
        (OneMinusConstantAlpha, [0.75; 4]), (SourceAlphaSaturate, [0.4, 0.4, 0.4, 1.0]),
    ];
    let canvas = Canvas::new(3, 3);
    let clear = clear_color(stored.map(|channel| channel as f32));
    for case in 0..factors.len().pow(2) * 2 {
        let (own, other) = (factors[case % 15], factors[case / 15 % 15]);
        // Alpha has the factors swapped, and the next equation.
        let equations = [0, 1]
            .map(|shift| [Add, Subtract, ReverseSubtract, Min, Max, Add, Add][(case + shift) % 7]);
        let blend = Blend {
            color: BlendFunction {
                equation: equations[0],
                source: own.0,
                destination: other.0,
            },
            alpha: BlendFunction {
                equation: equations[1],
                source: other.0,
                destination: own.0,
            },
            constant: [0.9, 0.3, -2.0, 0.25],
        };
        let expected = std::array::from_fn(|c| {
            let (own, other) = if c < 3 {
                (own.1[c], other.1[c])
            } else {
                (other.1[c], own.1[c])
            };
            match equations[c / 3] {
                Add => source[c] * own + stored[c] * other,
                Subtract => source[c] * own - stored[c] * other,
                ReverseSubtract => stored[c] * other - source[c] * own,
                Min => source[c].min(stored[c]),
                Max => source[c].max(stored[c]),
            }
        });
        let job = canvas
            .sheet(0.5)
            .with_value([3.0, 0.5, 0.1, 0.7])
            .with_state(|state| state.blend = Some(blend));
        assert_near(
            canvas.render(&[&clear, &job]).uniform(),
            expected,
            1e-3,
            blend,
        );
    }
}

#[test]
fn drawing_and_clearing_store_what_the_format_encodes() {
    use Format::*;
    let (before, after) = ([0.9, 0.1, 0.35, 1.0], [0.21, 0.83, -1.0, 0.3]);
    for color in [
        R8, Rg8, Rgba8, Srgba8, Rgbx8, Srgbx8, Rgb565, Rgba4, Rgb5A1, Rgb10A2,
    ] {
        for (samples, mask) in [
            (1, [true; 4]),
            (1, [false, true, false, true]),
            (4, [true, false, true, false]),
        ] {
            let canvas = Canvas {
                color,
                samples,
                ..Canvas::new(67, 3)
            };
            let mut texel = vec![0; color.texel_bytes()];
            color.encode(
                std::array::from_fn(|c| f32::to_bits(if mask[c] { after[c] } else { before[c] })),
                &mut texel,
            );
            let job = canvas
                .sheet(0.5)
                .with_value(after)
                .with_state(|state| state.color_masks[0] = mask);
            let clear = Clear {
                colors: [Some((after.map(f32::to_bits), mask)); 4],
                ..Clear::default()
            };
            for step in [&job as &dyn Step, &clear] {
                let picture = canvas.render_passes(&[&[&clear_color(before)], &[step]]);
                assert_eq!(picture.color, texel.repeat(67 * 3), "{color:?} {mask:?}");
            }
        }
    }
}

#[test]
fn srgb_targets_blend_in_linear_light_and_keep_every_byte() {
    let canvas = Canvas {
        color: Format::Srgba8,
        ..Canvas::new(256, 1)
    };
    let half = canvas
        .sheet(0.5)
        .with_value([0.0, 0.0, 0.0, 0.5])
        .with_state(|state| state.blend = blending(BlendFactor::Zero, BlendFactor::SourceAlpha));
    assert_eq!(
        canvas.render(&[&clear_color([1.0; 4]), &half]).uniform(),
        [188, 188, 188, 128]
    );

    let ramp = "float c = floor(gl_FragCoord.x) / 255.0; color = vec4(c <= 0.04045 ? c / 12.92 : pow((c + 0.055) / 1.055, 2.4));";
    let picture = canvas.render(&[
        &canvas.sheet(0.5).with_program(shading(ramp)),
        &half.with_value([1.0; 4]),
    ]);
    (0..256).for_each(|x| assert_eq!(u32::from(picture.at(x, 0)[0]), x));
}

#[test]
fn a_scissored_clear_keeps_its_place_among_draws() {
    for canvas in [Canvas::new(200, 70), Canvas::new(200, 70).multisampled()] {
        let clear = Clear {
            scissor: Some(rect(3, -4, 140, 71)),
            depth: Some(1.0),
            stencil: Some((0xff, 0x0f)),
            ..clear_color([0.2; 4])
        };
        let add = canvas.sheet(0.5).counting();
        let picture = canvas.render(&[&add, &clear, &add]);
        for (x, y) in canvas.pixels() {
            let expected = if (3..143).contains(&x) && y < 67 {
                ([52, 51, 51, 51], 1.0, 15)
            } else {
                ([2, 0, 0, 0], 0.0, 0)
            };
            assert_eq!(picture.all_at(x, y), expected);
        }
    }
}

#[test]
fn targets_of_different_formats_and_sizes_share_an_area() {
    let fragment = "layout(location = 2) out vec4 other; void main() { color = vec4(0.2); other = vec4(1, 0.4, 0, 0); }";
    let job = Canvas::new(3, 3)
        .sheet(0.5)
        .with_program(program(PASS_THROUGH, fragment));
    let (mut wide, mut tall) = (
        Canvas::new(3, 1).image(Format::R8),
        Canvas::new(2, 2).image(Format::Rg8),
    );
    let mut unwanted = Canvas::new(3, 3).image(Format::R8);
    let mut pass = Pass::new(DEVICES[0].clone());
    pass.clear(&clear_color([1.0; 4]));
    job.record(&mut pass);
    let colors = [
        stored(&mut wide),
        unstored(&mut unwanted),
        stored(&mut tall),
        None,
    ];
    pass.execute(Targets {
        colors,
        ..Targets::default()
    })
    .unwrap();
    assert_eq!(bytes_of(&wide), [51, 51, 0]);
    assert_eq!(bytes_of(&tall), [255, 102, 255, 102, 0, 0, 0, 0]);
    assert_eq!(bytes_of(&unwanted), [0; 9]);
}
