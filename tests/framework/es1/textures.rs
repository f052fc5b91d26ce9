use super::*;

on_each_context!(
    es1();
    a_texture_replaces_only_the_channels_that_it_has,
    two_units_combine,
    palettes_are_looked_up,
    mipmaps_are_made_given_and_renewed,
    a_bound_texture_lives_as_long_as_an_es1,
    bad_textures_are_refused,
);

fn textured(context: &GlkContext) -> Es1 {
    let gl = Es1::new(context).unwrap();
    gl.enable(Capability::Texture2D(0)).unwrap();
    gl
}

fn a_texture_replaces_only_the_channels_that_it_has(context: &GlkContext) {
    let gl = textured(context);
    gl.set(texture_env::mode(0), EnvMode::Replace).unwrap();
    paint(&gl, [10, 20, 30, 40]);
    for (format, bytes, expected) in [
        (TexelFormat::Alpha, &[99][..], [10, 20, 30, 99]),
        (TexelFormat::Luminance, &[99], [99, 99, 99, 40]),
        (TexelFormat::LuminanceAlpha, &[99, 7], [99, 99, 99, 7]),
        (TexelFormat::Rgb, &[1, 2, 3], [1, 2, 3, 40]),
        (TexelFormat::Rgba, &[1, 2, 3, 4], [1, 2, 3, 4]),
        (
            TexelFormat::Rgb565,
            &0xf81f_u16.to_ne_bytes(),
            [255, 0, 255, 40],
        ),
        (
            TexelFormat::Rgba4444,
            &0x1234_u16.to_ne_bytes(),
            [17, 34, 51, 68],
        ),
        (
            TexelFormat::Rgba5551,
            &0x07c0_u16.to_ne_bytes(),
            [0, 255, 0, 0],
        ),
    ] {
        gl.bind_texture(0, &texel(&gl, format, bytes)).unwrap();
        assert_eq!(shade(&gl), expected, "{format:?}");
        let blank = texel(&gl, format, &vec![0; bytes.len()]);
        gl.bind_texture(0, &blank).unwrap();
        gl.update_texture(&blank, format, [0, 0], PixelSize::new(1, 1), bytes)
            .unwrap();
        assert_eq!(shade(&gl), expected, "{format:?}");
    }
}

fn two_units_combine(context: &GlkContext) {
    let gl = textured(context);
    gl.bind_texture(0, &dot_texture(context, [100, 60, 20, 255]))
        .unwrap();
    let mut target = RenderTarget::builder(PixelSize::new(1, 1))
        .color(ColorFormat::Rgba8888)
        .build(context)
        .unwrap();
    gl.bind_texture(1, &target.color_textures()[0]).unwrap();
    paint(&gl, [51, 51, 255, 255]);
    target.draw(|frame| fill(&gl, frame)).unwrap();

    paint(&gl, WHITE);
    gl.enable(Capability::Texture2D(1)).unwrap();
    gl.set(texture_env::mode(1), EnvMode::Combine).unwrap();
    gl.set(texture_env::combine_rgb(1), Combine::Subtract)
        .unwrap();
    gl.set(texture_env::source_rgb(1, 0), Source::Previous)
        .unwrap();
    gl.set(texture_env::source_rgb(1, 1), Source::Texture)
        .unwrap();
    gl.set(texture_env::rgb_scale(1), 2.0).unwrap();
    assert_near(shade(&gl), [160, 96, 0, 255]);
    assert_eq!(
        message(target.draw(|frame| fill(&gl, frame))),
        "texture unit 1 reads a texture that is being drawn to"
    );
}

fn palettes_are_looked_up(context: &GlkContext) {
    let (gl, size) = (textured(context), PixelSize::new(2, 1));
    let small = [
        [RED, GREEN, BLUE, WHITE].repeat(4).as_flattened(),
        &[0x21, 0x00],
    ]
    .concat();
    let large = [&[0, 0, 255, 255].repeat(128)[..], &[255, 0]].concat();
    for (palette, mipmaps, data, expected, shrunk) in [
        (
            Palette::Of16(TexelFormat::Rgba),
            Mipmaps::Given,
            small,
            [BLUE, GREEN],
            RED,
        ),
        (
            Palette::Of256(TexelFormat::Rgb565),
            Mipmaps::Automatic,
            large,
            [WHITE, BLACK],
            [128, 128, 128, 255],
        ),
    ] {
        let texture = gl
            .create_paletted_texture(palette, size, mipmaps, &data)
            .unwrap();
        gl.bind_texture(0, &texture).unwrap();
        assert_eq!(row(&gl, 2, |frame| fill(&gl, frame)), expected);
        assert_near(shade(&gl), shrunk);
    }
}

fn mipmaps_are_made_given_and_renewed(context: &GlkContext) {
    let (gl, format, size) = (
        textured(context),
        TexelFormat::Luminance,
        PixelSize::new(2, 2),
    );
    let grey = |level| [level, level, level, 255];
    let given = gl
        .create_texture(format, size, Mipmaps::Given, &[0, 0, 0, 0, 77])
        .unwrap();
    gl.bind_texture(0, &given).unwrap();
    assert_near(shade(&gl), grey(77));
    let made = gl
        .create_texture(format, size, Mipmaps::Automatic, &[0, 0, 0, 200])
        .unwrap();
    made.set_filter(Filter::Nearest).unwrap();
    gl.bind_texture(0, &made).unwrap();
    assert_near(shade(&gl), grey(50));
    gl.update_texture(&made, format, [0, 1], PixelSize::new(1, 1), &[240])
        .unwrap();
    assert_near(shade(&gl), grey(110));
}

fn a_bound_texture_lives_as_long_as_an_es1(context: &GlkContext) {
    let gl = textured(context);
    gl.bind_texture(0, &texel(&gl, TexelFormat::Rgba, &RED))
        .unwrap();
    let other = Es1::new(context).unwrap();
    drop(gl);
    let name = other.bound_texture(0).unwrap().unwrap().raw();
    assert_eq!(shade(&other), RED);
    drop(other);
    assert!(!unsafe { context.gl().is_texture(name) });
    assert_eq!(shade(&Es1::new(context).unwrap()), WHITE);
}

fn bad_textures_are_refused(context: &GlkContext) {
    use TexelFormat::{Alpha, Rgb};

    let (gl, one) = (textured(context), PixelSize::new(1, 1));
    let (texture, two) = (texel(&gl, Alpha, &[0]), PixelSize::new(2, 2));
    let strip = TextureSource::cube_strip(TextureSource::image(
        Image::from_rgba(1, 6, vec![0; 24]).unwrap(),
    ));
    let cube = GlkTextureLoader::new().load(context, &strip).unwrap();
    for (result, expected) in [
        (
            gl.create_texture(Rgb, two, Mipmaps::Given, &[0; 12])
                .map(drop),
            "2x2 texels of Rgb take 15 bytes, but there are 12",
        ),
        (
            gl.create_texture(Rgb, PixelSize::new(0, 1), Mipmaps::Given, &[])
                .map(drop),
            "a texture cannot be 0x1 texels",
        ),
        (
            gl.create_texture(Rgb, PixelSize::new(u32::MAX, u32::MAX), Mipmaps::None, &[])
                .map(drop),
            "a texture cannot be 4294967295x",
        ),
        (
            gl.create_paletted_texture(Palette::Of16(Rgb), one, Mipmaps::None, &[0; 48])
                .map(drop),
            "1x1 texels of Of16(Rgb) take 49 bytes",
        ),
        (
            gl.create_paletted_texture(Palette::Of256(Alpha), one, Mipmaps::None, &[])
                .map(drop),
            "a palette cannot hold Alpha colours",
        ),
        (
            gl.update_texture(&texture, Rgb, [0, 0], one, &[0; 3]),
            "the texture is not a 2D one of Rgb texels",
        ),
        (
            gl.update_texture(&texture, Alpha, [u32::MAX, 0], one, &[0]),
            "1x1 texels from [4294967295, 0] do not fit in a texture of 1x1",
        ),
        (
            gl.update_texture(&texture, Alpha, [0, 0], one, &[]),
            "1x1 texels of Alpha take 1 bytes, but there are 0",
        ),
        (gl.bind_texture(0, &cube), "OpenGL ES 1.1 has no cube maps"),
        (gl.bind_texture(2, None), "there is no texture unit 2"),
    ] {
        let said = message(result);
        assert!(said.starts_with(expected), "{said}");
    }
    assert_no_error(context);
}
