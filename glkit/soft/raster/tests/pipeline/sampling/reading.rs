//! The ways in which texels are read and decoded.

use super::*;

/// Aligned rows are read whole by some instruction sets, up to a limit that the scales cross.
#[test]
fn aligned_lookups_match_at_any_scale_and_texel_size() {
    use Format::*;
    let (canvas, mut random) = (Canvas::new(40, 6), Random(12));
    let textures = [R8, Rgb565, R16F, Rgba8, Srgba8, Depth24, Rgba16F, Rgba32F].map(|format| {
        texture(vec![vec![random_colors(
            &mut random,
            format,
            [64, 8],
            [0.0, 1.0],
        )]])
    });
    for scale in [0.125, 0.5, 1.0, 1.125, 2.0, 2.25, 8.5, -1.0] {
        let expression = format!("texture(t, p * {scale:?} / vec2(64, 8))");
        let draw = lookup(canvas, "sampler2D", &expression);
        for (texture, sampler) in textures
            .iter()
            .flat_map(|one| each_sampler().map(move |sampler| (one, sampler)))
        {
            let (picture, image) = (draw(texture, sampler), &texture.levels[0][0]);
            for (x, y) in canvas.pixels() {
                let at = [(x, 64.0), (y, 8.0)]
                    .map(|(pixel, size)| (f64::from(pixel) + 0.5) * scale / size);
                // A border between texels belongs to either when mirrored.
                let is_on_border = sampler.mag_filter == Filter::Nearest && scale == 2.0;
                if !(is_on_border && sampler.wrap[0] == Wrap::MirroredRepeat) {
                    let expected = filtered(image, at, [0, 0], sampler);
                    assert_near(
                        picture.at(x, y),
                        expected,
                        FILTER_SLACK,
                        (image, scale, sampler, x, y),
                    );
                }
            }
        }
    }
}

#[test]
fn a_linear_copy_is_exact_whatever_its_neighbours_do() {
    // One lane of each vector in the upper half lies between texels.
    let expression = "equal(texture(t, (p + float(p.y > 4.0 && int(p.x) % 8 == 0) * 0.3) / vec2(37, 11)), \
                      texelFetch(t, ivec2(p), 0))";
    let (canvas, mut random) = (Canvas::new(37, 11), Random(13));
    let draw = lookup(canvas, "sampler2D", expression);
    for format in [Format::Rgba8, Format::Rg8, Format::Rgb5A1, Format::Rgba16F] {
        let texture = texture(vec![vec![random_colors(
            &mut random,
            format,
            [37, 11],
            [0.0, 1.0],
        )]]);
        let picture = draw(&texture, sampler(Filter::Linear, None, Wrap::Repeat));
        for (x, y) in canvas.pixels().filter(|&(x, y)| y < 4 || x % 8 != 0) {
            assert_eq!(picture.at(x, y), WHITE, "{format:?} at {x}, {y}");
        }
    }
}

#[test]
fn an_infinite_texel_spoils_only_the_lookups_that_weigh_it() {
    let texels = [0.5, f32::INFINITY, f32::NAN, f32::NAN];
    let texture = texture(vec![vec![image_of(
        Format::R32F,
        2,
        bytemuck::cast_slice(&texels),
    )]]);
    let draw = lookup(
        Canvas::new(2, 1),
        "sampler2D",
        "texture(t, vec2(p.x / 3.0, 0.25)).r",
    );
    let picture = draw(&texture, sampler(Filter::Linear, None, Wrap::ClampToEdge));
    assert_eq!([picture.at(0, 0), picture.at(1, 0)], [[128; 4], WHITE]);
}

#[test]
fn integers_keep_their_bits_and_their_signs() {
    use Format::*;
    let (canvas, mut random) = (Canvas::new(12, 16), Random(14));
    // Each row of texels is shown four times, once for each byte of the result.
    let byte = "(uvec4(texture(t, p / vec2(12, 16))) >> uint(int(p.y) % 4 * 8)) & 255u";
    let expression = format!("vec4({byte}) / 255.0");
    let signed = [
        R8I, Rg8I, Rgbx8I, Rgba8I, R16I, Rgbx16I, Rgba16I, R32I, Rg32I, Rgba32I,
    ];
    let unsigned = [
        R8Ui, Rgba8Ui, Rg16Ui, Rgba16Ui, R32Ui, Rgbx32Ui, Rgba32Ui, Rgb10A2Ui,
    ];
    for (kind, formats) in [("isampler2D", &signed[..]), ("usampler2D", &unsigned)] {
        let draw = lookup(canvas, kind, &expression);
        for &format in formats {
            let texture = texture(vec![vec![noise(&mut random, format, 12, 4)]]);
            let picture = draw(&texture, sampler(Filter::Nearest, None, Wrap::Repeat));
            for (x, y) in canvas.pixels() {
                let mut bytes = vec![0; format.texel_bytes()];
                texture.levels[0][0].read_row(x, y / 4, &mut bytes);
                let expected = format
                    .decode(&bytes)
                    .map(|word| word.to_le_bytes()[y as usize % 4]);
                assert_eq!(picture.at(x, y), expected, "{format:?} at {x}, {y}");
            }
        }
    }
}

#[test]
fn every_comparison_orders_the_reference_and_the_depth() {
    use Compare::*;
    // The reference is below, equal to and above a depth of 0, then below and equal to a depth of 1.
    let expression =
        "texture(t, vec3(p.x / 6.0, 0.5, float[](-1.0, -0.0, 0.5, 0.5, 1.0)[int(p.x)]))";
    let draw = lookup(Canvas::new(5, 1), "sampler2DShadow", expression);
    for format in [Format::Depth16, Format::Depth24, Format::Depth32F] {
        let mut bytes = vec![0; 2 * format.texel_bytes()];
        format.encode([1f32.to_bits(); 4], &mut bytes[format.texel_bytes()..]);
        let texture = texture(vec![vec![image_of(format, 2, &bytes)]]);
        // A fixed-point format clamps its reference.
        let orders = [
            if format == Format::Depth32F { '<' } else { '=' },
            '=',
            '>',
            '<',
            '=',
        ];
        #[rustfmt::skip]
        let tests = [
            (Never, ""), (Less, "<"), (Equal, "="), (LessOrEqual, "<="),
            (Greater, ">"), (NotEqual, "<>"), (GreaterOrEqual, ">="), (Always, "<=>"),
        ];
        for (test, passing) in tests {
            let shadow = Sampler {
                compare: Some(test),
                ..sampler(Filter::Nearest, None, Wrap::ClampToEdge)
            };
            let picture = draw(&texture, shadow);
            assert_eq!(
                [0, 1, 2, 3, 4].map(|x| picture.at(x, 0)[0] == 255),
                orders.map(|order| passing.contains(order)),
                "{format:?} {test:?}"
            );
        }
    }
}

#[test]
fn sizes_do_not_need_the_levels_to_be_listed() {
    let base = (0..6).map(|_| image_of(Format::R8, 20, &[0; 20 * 3]));
    let (texture, nearest) = (
        texture(vec![base.collect()]),
        sampler(Filter::Nearest, None, Wrap::Repeat),
    );
    for (kind, depth) in [("sampler2DArray", 6), ("sampler3D", 1)] {
        let draw = lookup(
            Canvas::new(1, 1),
            kind,
            "vec3(textureSize(t, 2)) / 255.0, 0",
        );
        assert_eq!(draw(&texture, nearest).uniform(), [5, 1, depth, 0]);
    }
}
