//! Texture lookups, against the specification's formulas in double precision.

use std::sync::Arc;

use glkit_raster::*;

use crate::scene::*;

mod detail;
mod reading;

/// Fixed-point filtering rounds its weights to 14 bits.
const FILTER_SLACK: f64 = 0.05;

fn texture(levels: Vec<Vec<Image>>) -> Arc<Texture> {
    let levels = levels
        .into_iter()
        .map(|images| images.into_iter().map(Arc::new).collect())
        .collect();
    Arc::new(Texture {
        levels,
        swizzle: IDENTITY,
    })
}

fn noise(random: &mut Random, format: Format, width: u32, height: u32) -> Image {
    let bytes: Vec<_> = (0..(width * height) as usize * format.texel_bytes())
        .map(|_| random.below(256) as u8)
        .collect();
    image_of(format, width, &bytes)
}

fn plain(size: u32, byte: u8) -> Image {
    image_of(Format::Rgba8, size, &vec![byte; (4 * size * size) as usize])
}

/// Five levels, of which level `n` is `50 * n` all over.
fn graded(layers: impl Fn(u32) -> u32) -> Arc<Texture> {
    texture(
        (0..5)
            .map(|level| {
                (0..layers(16 >> level))
                    .map(|_| plain(16 >> level, 50 * level))
                    .collect()
            })
            .collect(),
    )
}

/// Draws an expression of the sampler `t` and the pixel's centre `p`.
fn lookup(
    canvas: Canvas,
    kind: &str,
    expression: &str,
) -> impl Fn(&Arc<Texture>, Sampler) -> Picture + use<> {
    let fragment = format!(
        "uniform highp {kind} t; void main() {{ vec2 p = gl_FragCoord.xy; color = vec4({expression}); }}"
    );
    let job = canvas
        .sheet(0.5)
        .with_program(program(PASS_THROUGH, &fragment));
    move |texture, sampler| {
        canvas.render(&[&Job {
            texture: Some((texture.clone(), sampler)),
            ..job.clone()
        }])
    }
}

fn texel(image: &Image, x: u32, y: u32) -> [f64; 4] {
    let mut bytes = vec![0; image.format().texel_bytes()];
    image.read_row(x, y, &mut bytes);
    image
        .format()
        .decode(&bytes)
        .map(|bits| f32::from_bits(bits).into())
}

fn mix(a: [f64; 4], b: [f64; 4], weight: f64) -> [f64; 4] {
    std::array::from_fn(|channel| a[channel] + (b[channel] - a[channel]) * weight)
}

/// Filters along one axis.
fn along(
    coordinate: f64,
    size: u32,
    offset: i32,
    sampler: Sampler,
    read: impl Fn(u32) -> [f64; 4],
) -> [f64; 4] {
    let size = size as i32;
    let wrapped = |index: i32| match sampler.wrap[0] {
        Wrap::Repeat => index.rem_euclid(size),
        Wrap::MirroredRepeat => index
            .rem_euclid(2 * size)
            .min(2 * size - 1 - index.rem_euclid(2 * size)),
        Wrap::ClampToEdge => index.clamp(0, size - 1),
    } as u32;
    let at = coordinate * f64::from(size) + f64::from(offset);
    let first = (at - 0.5).floor();
    match sampler.mag_filter {
        Filter::Nearest => read(wrapped(at.floor() as i32)),
        Filter::Linear => mix(
            read(wrapped(first as i32)),
            read(wrapped(first as i32 + 1)),
            at - 0.5 - first,
        ),
    }
}

fn filtered(image: &Image, [s, t]: [f64; 2], [dx, dy]: [i32; 2], sampler: Sampler) -> [f64; 4] {
    along(t, image.height(), dy, sampler, |y| {
        along(s, image.width(), dx, sampler, |x| texel(image, x, y))
    })
}

fn each_sampler() -> impl Iterator<Item = Sampler> {
    let wraps = [Wrap::Repeat, Wrap::MirroredRepeat, Wrap::ClampToEdge];
    [Filter::Nearest, Filter::Linear]
        .into_iter()
        .flat_map(move |filter| wraps.map(|wrap| sampler(filter, None, wrap)))
}

/// What `p / 16.0 - 1.5` is. It never falls on a border between texels.
fn coordinates(x: u32, y: u32) -> [f64; 2] {
    [x, y].map(|pixel| (f64::from(pixel) + 0.5) / 16.0 - 1.5)
}

/// The canvas of [`check_each_sampler`], over which [`coordinates`] pass both ends of a texture.
fn wide_canvas() -> Canvas {
    Canvas::new(64, 48)
}

/// Holds a lookup at [`coordinates`] to the formulas. `shown` is what the shader makes of a channel.
fn check_each_sampler(
    draw: impl Fn(&Arc<Texture>, Sampler) -> Picture,
    image: Image,
    offset: [i32; 2],
    shown: fn(f64) -> f64,
) {
    let texture = texture(vec![vec![image]]);
    let image = &texture.levels[0][0];
    for sampler in each_sampler() {
        let picture = draw(&texture, sampler);
        for (x, y) in wide_canvas().pixels().step_by(5) {
            let expected = filtered(image, coordinates(x, y), offset, sampler).map(shown);
            let context = (image, sampler, x, y);
            assert_near(picture.at(x, y), expected, FILTER_SLACK, context);
        }
    }
}

#[test]
fn every_format_filter_and_wrap_matches_the_specification() {
    use Format::*;
    let mut random = Random(8);
    let formats = [
        R8, Rg8, Rgba8, Srgba8, Rgbx8, Srgbx8, Rgb565, Rgba4, Rgb5A1, Rgb10A2, Depth16, Depth24,
    ];
    let images = formats.map(|format| (format, 7, 12));
    for (offset, expression) in [
        ([0, 0], "texture(t, p / 16.0 - 1.5)"),
        ([-8, 7], "textureOffset(t, p / 16.0 - 1.5, ivec2(-8, 7))"),
    ] {
        let draw = lookup(wide_canvas(), "sampler2D", expression);
        for (format, width, height) in images.into_iter().chain([(Rgba8, 1, 1)]) {
            let image = noise(&mut random, format, width, height);
            check_each_sampler(&draw, image, offset, |channel| channel);
        }
    }
}

#[test]
fn signed_float_and_eleven_bit_formats_filter_like_the_rest() {
    use Format::*;
    let mut random = Random(10);
    let expression = "0.5 + 0.5 * texture(t, p / 16.0 - 1.5)";
    let draw = lookup(wide_canvas(), "sampler2D", expression);
    for format in [
        R8Snorm, Rg8Snorm, Rgbx8Snorm, Rgba8Snorm, R11, Rg11, R11Snorm, Rg11Snorm, R16F, Rg16F,
        Rgbx16F, Rgba16F, R32F, Rg32F, Rgbx32F, Rgba32F, Rg11B10F, Rgb9E5,
    ] {
        let image = random_colors(&mut random, format, [7, 12], [-1.0, 1.0]);
        check_each_sampler(&draw, image, [0, 0], |channel| 0.5 + 0.5 * channel);
    }
}

#[test]
fn full_bytes_read_as_exactly_one() {
    let draw = lookup(
        Canvas::new(4, 4),
        "sampler2D",
        "equal(texture(t, p / 3.0), vec4(1))",
    );
    for format in [
        Format::Rgba8,
        Format::Srgba8,
        Format::Rgb565,
        Format::Rgba4,
        Format::Rgb10A2,
    ] {
        let texture = texture(vec![vec![image_of(format, 2, &[255; 16])]]);
        assert_eq!(
            draw(&texture, sampler(Filter::Linear, None, Wrap::Repeat)).uniform(),
            WHITE,
            "{format:?}"
        );
    }
}

#[test]
fn each_lane_mixes_its_own_levels() {
    let (canvas, mut random) = (Canvas::new(64, 32), Random(9));
    let draw = lookup(
        canvas,
        "sampler2D",
        "textureLod(t, p / 16.0 - 1.5, float(int(p.x) * 7 % 23) / 4.0 - 0.625)",
    );
    for format in [Format::Rgba8, Format::Rgb565] {
        let texture = texture(
            [(12, 7), (6, 3), (3, 1), (1, 1)]
                .map(|(width, height)| vec![noise(&mut random, format, width, height)])
                .into(),
        );
        for (mip_filter, mag_filter) in [
            (Filter::Linear, Filter::Nearest),
            (Filter::Nearest, Filter::Linear),
        ] {
            let minifying = sampler(mip_filter, Some(mip_filter), Wrap::Repeat);
            let both = Sampler {
                mag_filter,
                ..minifying
            };
            let picture = draw(&texture, both);
            for (x, y) in canvas.pixels() {
                let lod = (f64::from(x * 7 % 23) / 4.0 - 0.625).min(3.0);
                let read = |level: f64, sampler| {
                    filtered(
                        &texture.levels[level as usize][0],
                        coordinates(x, y),
                        [0, 0],
                        sampler,
                    )
                };
                let expected = match mip_filter {
                    _ if lod <= 0.0 => read(0.0, both),
                    Filter::Nearest => read(lod.round(), minifying),
                    Filter::Linear => mix(
                        read(lod.floor(), minifying),
                        read(lod.ceil(), minifying),
                        lod.fract(),
                    ),
                };
                assert_near(
                    picture.at(x, y),
                    expected,
                    FILTER_SLACK,
                    (format, mip_filter, x, y),
                );
            }
        }
    }
}

#[test]
fn the_level_of_detail_follows_the_longer_derivative() {
    let trilinear = sampler(Filter::Linear, Some(Filter::Linear), Wrap::Repeat);
    #[rustfmt::skip]
    let cases = [
        ("sampler2D", "texture(t, p / 16.0)", 0),
        ("sampler2D", "texture(t, p / vec2(64, 4))", 100),
        ("sampler2D", "texture(t, vec2(p.x) / 8.0)", 75),
        ("sampler2D", "texture(t, p / 4.0, -0.5)", 75),
        ("sampler2D", "texture(t, p * 1e9)", 200),
        ("sampler2D", "textureGrad(t, p, vec2(0, 0.5), vec2(0.1))", 150),
        ("sampler2DArray", "texture(t, vec3(p / 8.0, p.x))", 50),
        ("sampler3D", "texture(t, vec3(p / 8.0, p.x / 2.0).xyz * vec3(0, 1, 1))", 150),
        ("samplerCube", "textureGrad(t, vec3(0, -2, 0), vec3(1, 0, 0), vec3(0))", 100),
        ("samplerCube", "textureGrad(t, vec3(1, 0, 2), vec3(0), vec3(0, 0, 2))", 100),
        ("samplerCube", "texture(t, vec3(-16, 4.0 * p - 8.0))", 50),
    ];
    for (kind, expression, shade) in cases {
        let texture = graded(|size| if kind == "sampler3D" { size } else { 6 });
        assert_eq!(
            lookup(Canvas::new(4, 4), kind, expression)(&texture, trilinear).uniform(),
            [shade; 4],
            "{expression}"
        );
    }
    let draw = lookup(Canvas::new(4, 4), "sampler2D", "texture(t, p / 4.0)");
    for (lod_range, shade) in [([0.0, 0.5], 25), ([3.0, 9.0], 150)] {
        assert_eq!(
            draw(
                &graded(|_| 1),
                Sampler {
                    lod_range,
                    ..trilinear
                }
            )
            .uniform(),
            [shade; 4]
        );
    }
}

#[test]
fn layers_are_chosen_and_slices_are_mixed() {
    let (canvas, mut random) = (Canvas::new(48, 48), Random(10));
    let third = |x: u32, y: u32| f64::from((x * 5 + y) % 29) / 8.0 - 0.5625;
    let expression =
        "texture(t, vec3(p / 16.0 - 1.5, float((int(p.x) * 5 + int(p.y)) % 29) / 8.0 - 0.5625))";
    let (array, volume) = (
        lookup(canvas, "sampler2DArray", expression),
        lookup(canvas, "sampler3D", expression),
    );
    for format in [Format::Rgba8, Format::Rgba4] {
        let texture = texture(vec![
            (0..3).map(|_| noise(&mut random, format, 5, 4)).collect(),
        ]);
        for sampler in each_sampler() {
            let (array, volume) = (array(&texture, sampler), volume(&texture, sampler));
            for (x, y) in canvas.pixels().step_by(5) {
                let read = |layer: u32| {
                    filtered(
                        &texture.levels[0][layer as usize],
                        coordinates(x, y),
                        [0, 0],
                        sampler,
                    )
                };
                assert_near(
                    array.at(x, y),
                    read((third(x, y) + 0.5).clamp(0.0, 2.0) as u32),
                    FILTER_SLACK,
                    (sampler, x, y),
                );
                assert_near(
                    volume.at(x, y),
                    along(third(x, y), 3, 0, sampler, read),
                    FILTER_SLACK,
                    (sampler, x, y),
                );
            }
        }
    }
}

/// A cube map whose texels hold the directions that point at them (OpenGL ES 3.0 table 3.21).
fn directions(size: u32) -> Arc<Texture> {
    let face = |face: usize| {
        let texels = Canvas::new(size, size).pixels().flat_map(|(x, y)| {
            let [s, t] = [x, y].map(|at| (2 * at + 1) as f32 / size as f32 - 1.0);
            let [x, y, z] = [
                [1.0, -t, -s],
                [-1.0, -t, s],
                [s, 1.0, t],
                [s, -1.0, -t],
                [s, -t, 1.0],
                [-s, -t, -1.0],
            ][face];
            [x, y, z, 1.0].map(|part| (part * 120.0 + 128.0) as u8)
        });
        image_of(Format::Rgba8, size, &texels.collect::<Vec<_>>())
    };
    texture(vec![(0..6).map(face).collect()])
}

#[test]
fn cube_maps_filter_across_every_edge_and_corner() {
    // Each axis takes the values -1, -0.5, 0, 0.5 and 1.
    let canvas = Canvas::new(25, 5);
    let draw = lookup(
        canvas,
        "samplerCube",
        "texture(t, vec3(int(p.x) % 5, int(p.x) / 5, int(p.y)) / 2.0 - 1.0)",
    );
    let seamless = sampler(Filter::Linear, None, Wrap::ClampToEdge);
    let picture = draw(&directions(4), seamless);
    for (x, y) in canvas.pixels() {
        let direction = [x % 5, x / 5, y].map(|step| f64::from(step) / 2.0 - 1.0);
        // Each face that meets here gives its own axis 1, and the others' the outermost texel's 0.75.
        let faces = direction.iter().filter(|part| part.abs() == 1.0).count() as f64;
        if faces > 0.0 {
            let [r, g, b] = direction.map(|part| {
                if part.abs() == 1.0 {
                    part * (0.75 + 0.25 / faces)
                } else {
                    part
                }
            });
            assert_near(
                picture.at(x, y),
                [r, g, b, 1.0].map(|part| (part * 120.0 + 128.0) / 255.0),
                FILTER_SLACK,
                direction,
            );
        }
    }
    assert_eq!(
        draw(
            &directions(4),
            Sampler {
                rules: SamplingRules::Es2,
                ..seamless
            }
        )
        .at(24, 4),
        [218, 218, 248, 248]
    );
}

#[test]
fn shadow_lookups_compare_before_they_filter() {
    let draw = lookup(
        Canvas::new(4, 1),
        "sampler2DShadow",
        "texture(t, vec3(0.375, 0.5, floor(p.x) * 0.5 - 0.25))",
    );
    for format in [Format::Depth16, Format::Depth24, Format::Depth32F] {
        let mut bytes = vec![0; 2 * format.texel_bytes()];
        format.encode([0.5f32.to_bits(); 4], &mut bytes);
        format.encode([1f32.to_bits(); 4], &mut bytes[format.texel_bytes()..]);
        let shadow = Sampler {
            compare: Some(Compare::LessOrEqual),
            ..sampler(Filter::Linear, None, Wrap::ClampToEdge)
        };
        let picture = draw(&texture(vec![vec![image_of(format, 2, &bytes)]]), shadow);
        // A reference above 1 is clamped only for a fixed-point format.
        let beyond = if format == Format::Depth32F { 0 } else { 64 };
        assert_eq!(
            [0, 1, 2, 3].map(|x| picture.at(x, 0)[0]),
            [255, 255, 64, beyond],
            "{format:?}"
        );
    }
}

#[test]
fn fetches_read_one_texel_and_zeros_outside() {
    let (canvas, mut random) = (Canvas::new(8, 16), Random(11));
    let texture = texture(
        [4, 2]
            .map(|size| {
                (0..2)
                    .map(|_| noise(&mut random, Format::Rgbx8, size, size))
                    .collect()
            })
            .into(),
    );
    let expression = "texelFetchOffset(t, ivec3(p.x, int(p.y) % 4, int(p.x) % 3), int(p.y) / 4 - 1, ivec2(-1, 0))";
    let picture = lookup(canvas, "sampler2DArray", expression)(
        &texture,
        sampler(Filter::Linear, None, Wrap::Repeat),
    );
    for (x, y) in canvas.pixels() {
        let image = texture
            .levels
            .get((y / 4).wrapping_sub(1) as usize)
            .and_then(|layers| layers.get(x as usize % 3));
        let image =
            image.filter(|image| x.wrapping_sub(1) < image.width() && y % 4 < image.height());
        assert_near(
            picture.at(x, y),
            image.map_or([0.0; 4], |image| texel(image, x - 1, y % 4)),
            0.0,
            (x, y),
        );
    }
}

#[test]
fn sizes_swizzles_and_missing_textures() {
    let (canvas, nearest) = (
        Canvas::new(2, 1),
        sampler(Filter::Nearest, None, Wrap::Repeat),
    );
    let picture = lookup(
        canvas,
        "sampler2DArray",
        "vec3(textureSize(t, int(p.x))) / 255.0, 0",
    )(&graded(|_| 3), nearest);
    assert_eq!(picture.color, [16, 16, 3, 0, 8, 8, 3, 0]);

    let mut swizzled = texture(vec![vec![image_of(Format::Rg8, 1, &[10, 20])]]);
    Arc::make_mut(&mut swizzled).swizzle =
        [Swizzle::Green, Swizzle::One, Swizzle::Red, Swizzle::Zero];
    assert_eq!(
        lookup(canvas, "sampler2D", "texture(t, p)")(&swizzled, nearest).uniform(),
        [20, 255, 10, 0]
    );

    let missing = program(
        PASS_THROUGH,
        "uniform sampler2D t; void main() { color = texture(t, vec2(0)) + vec4(textureSize(t, 0), 0, 0); }",
    );
    assert_eq!(
        canvas
            .render(&[&canvas.sheet(0.5).with_program(missing)])
            .uniform(),
        [0, 0, 0, 255]
    );
}

#[test]
fn coordinates_that_are_not_finite_read_some_texel() {
    let wild = "vec3(uintBitsToFloat(0x7f800000u + uint(p.x) % 2u), -1e38 * p.x, 1.0 / (floor(p.y) - 1.0))";
    for (kind, part) in [
        ("sampler2D", ".xy"),
        ("sampler2DArray", ""),
        ("sampler3D", ""),
        ("samplerCube", ""),
    ] {
        let draw = lookup(
            Canvas::new(8, 4),
            kind,
            &format!("texture(t, {wild}{part})"),
        );
        let texture = texture(
            [2, 1]
                .map(|size| (0..6).map(|_| plain(size, 99)).collect())
                .into(),
        );
        for sampler in each_sampler() {
            assert_eq!(
                draw(
                    &texture,
                    Sampler {
                        mip_filter: Some(Filter::Linear),
                        ..sampler
                    }
                )
                .uniform(),
                [99; 4],
                "{kind}"
            );
        }
    }
}

#[test]
fn the_sign_of_a_nan_chooses_neither_a_face_nor_a_comparison() {
    let (canvas, nan) = (
        Canvas::new(2, 1),
        "uintBitsToFloat(0x7fc00000u | uint(p.x) << 31)",
    );
    let nearest = sampler(Filter::Nearest, None, Wrap::ClampToEdge);
    let faces = texture(vec![(0..6).map(|face| plain(1, face)).collect()]);
    let draw = lookup(canvas, "samplerCube", &format!("texture(t, vec3({nan}))"));
    assert_eq!(draw(&faces, nearest).uniform(), [2; 4]);

    let depth = image_of(Format::Depth32F, 1, &0.5f32.to_le_bytes());
    let expression = format!("texture(t, vec3(0, 0, {nan}))");
    let less = Sampler {
        compare: Some(Compare::Less),
        ..nearest
    };
    let draw = lookup(canvas, "sampler2DShadow", &expression);
    assert_eq!(draw(&texture(vec![vec![depth]]), less).uniform(), WHITE);
}
