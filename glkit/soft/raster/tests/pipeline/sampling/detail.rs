//! The choice of levels and filters, and anisotropy.

use super::*;

#[test]
fn the_level_of_detail_is_a_true_logarithm() {
    let trilinear = sampler(Filter::Linear, Some(Filter::Linear), Wrap::Repeat);
    for scale in [1.1, 1.2, 1.7, 2.5, 3.3, 7.0, 13.0f64] {
        // A bias that differs among lanes takes the path that works lane by lane.
        for bias in ["", ", 1e-9", ", p.x * 1e-9"] {
            let expression = format!("texture(t, p * {scale:?} / 16.0{bias})");
            let picture =
                lookup(Canvas::new(4, 4), "sampler2D", &expression)(&graded(|_| 1), trilinear);
            // A level is 50 bytes, and the level of detail has eight bits.
            assert_near(
                picture.uniform(),
                [50.0 * scale.log2() / 255.0; 4],
                0.15,
                &expression,
            );
        }
    }
}

#[test]
fn any_explicit_level_above_zero_minifies() {
    let texture = texture(vec![vec![image_of(Format::R8, 2, &[0, 200])]]);
    let draw = lookup(
        Canvas::new(2, 1),
        "sampler2D",
        "textureLod(t, vec2(0.375), floor(p.x) * 1e-7).r",
    );
    let mixed = Sampler {
        min_filter: Filter::Nearest,
        ..sampler(Filter::Linear, None, Wrap::ClampToEdge)
    };
    assert_eq!(draw(&texture, mixed).color, [50, 50, 50, 50, 0, 0, 0, 0]);
}

#[test]
fn es2_magnifies_linearly_for_half_a_level_before_the_nearest_mipmap() {
    let texture = texture(vec![vec![image_of(Format::R8, 2, &[0, 200])]]);
    let draw = lookup(
        Canvas::new(2, 1),
        "sampler2D",
        "textureLod(t, vec2(0.375), p.x).r",
    );
    for (rules, mip_filter, shade) in [
        (SamplingRules::Es2, Some(Filter::Nearest), 50),
        (SamplingRules::Es2, None, 0),
        (SamplingRules::Es3, Some(Filter::Nearest), 0),
    ] {
        let mixed = Sampler {
            min_filter: Filter::Nearest,
            rules,
            ..sampler(Filter::Linear, mip_filter, Wrap::ClampToEdge)
        };
        assert_eq!(draw(&texture, mixed).color, [[shade; 4], [0; 4]].concat());
    }
}

#[test]
fn anisotropy_averages_probes_along_the_longer_axis() {
    const STRETCHES: [f64; 6] = [1.0, 2.0, 3.0, 4.0, 8.0, 16.0];
    let (canvas, mut random) = (Canvas::new(32, 8), Random(15));
    // Even rows are stretched along s, and odd ones along t.
    let stretch = "(float[](1.0, 2.0, 3.0, 4.0, 8.0, 16.0)[int(p.x) % 6])";
    let expression = format!(
        "textureGrad(t, p / 16.0 - 1.5, vec2(int(p.y) % 2 == 0 ? {stretch} : 1.0, 0) / 16.0, \
         vec2(0, int(p.y) % 2 == 1 ? {stretch} : 1.0) / 16.0)"
    );
    let draw = lookup(canvas, "sampler2D", &expression);
    let anisotropic = Sampler {
        max_anisotropy: 4.0,
        ..sampler(Filter::Linear, Some(Filter::Linear), Wrap::Repeat)
    };
    for format in [Format::Rgba8, Format::Rgb10A2] {
        let texture = texture(
            [16, 8, 4]
                .map(|size| vec![noise(&mut random, format, size, size)])
                .into(),
        );
        let picture = draw(&texture, anisotropic);
        for (x, y) in canvas.pixels() {
            let stretch = STRETCHES[x as usize % 6];
            let count = stretch.min(4.0);
            let image = &texture.levels[(stretch / count).log2() as usize][0];
            let mean = (0..count as u32)
                .map(f64::from)
                .fold([0.0; 4], |mean, probe| {
                    let mut at = coordinates(x, y);
                    at[y as usize % 2] += ((probe + 0.5) / count - 0.5) * stretch / 16.0;
                    mix(
                        mean,
                        filtered(image, at, [0, 0], anisotropic),
                        1.0 / (probe + 1.0),
                    )
                });
            assert_near(picture.at(x, y), mean, FILTER_SLACK, (format, x, y));
        }
    }
}

#[test]
fn anisotropy_keeps_a_slanted_surface_sharp_in_every_shape() {
    #[rustfmt::skip]
    let cases = [
        ("sampler2D", "texture(t, p / vec2(2, 16))"),
        ("sampler2DArray", "texture(t, vec3(p / vec2(16, 2), p.x))"),
        ("sampler3D", "texture(t, vec3(0, p / vec2(16, 2)))"),
        ("samplerCube", "textureGrad(t, vec3(0, 0, 1), vec3(1, 0, 0), vec3(0, 0.125, 0))"),
    ];
    for (kind, expression) in cases {
        let texture = graded(|size| if kind == "sampler3D" { size } else { 6 });
        let draw = lookup(Canvas::new(4, 4), kind, expression);
        for (max_anisotropy, shade) in [(1.0, 150), (2.0, 100), (16.0, 0), (f32::NAN, 150)] {
            let sampler = Sampler {
                max_anisotropy,
                ..sampler(Filter::Linear, Some(Filter::Linear), Wrap::Repeat)
            };
            assert_eq!(
                draw(&texture, sampler).uniform(),
                [shade; 4],
                "{expression} {max_anisotropy}"
            );
        }
    }
}
