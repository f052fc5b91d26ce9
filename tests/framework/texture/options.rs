//! The five options, the formats that they meet, and cube maps.

use glkit::{TextureOrigin, TextureSource, TextureTarget};
use image::{GrayAlphaImage, GrayImage, Rgb32FImage, RgbImage, RgbaImage};

use super::*;

on_each_context!(
    every_lossless_format_gives_the_same_texture,
    grey_is_luminance_or_alpha,
    premultiplying_is_optional_and_recorded,
    srgb_is_sampled_and_averaged_as_light,
    hdr_keeps_its_range_where_the_context_can,
    cube_maps_come_from_faces_or_strips,
    cube_map_layouts_are_checked,
);

fn every_lossless_format_gives_the_same_texture(context: &GlkContext) {
    let picture = RgbaImage::from_vec(3, 2, noise(1).take(24).collect()).unwrap();
    let opaque = image::DynamicImage::from(picture.clone()).into_rgb8();
    for format in [
        ImageFormat::Png,
        ImageFormat::Bmp,
        ImageFormat::Tga,
        ImageFormat::WebP,
    ] {
        let texture = load(context, &encode(picture.clone(), format));
        assert_eq!(texels(&texture, 0).concat(), *picture, "{format:?}");
        assert_eq!(
            facts(&texture),
            (glow::RGBA8, 1, AlphaState::NonPremultiplied)
        );

        let file = encode(opaque.clone(), format);
        let texture = load(context, &file);
        assert_eq!(
            texels(&texture, 0),
            Image::from_bytes(&file).unwrap().pixels()
        );
        assert_eq!(texels(&texture, 0)[5][..3], opaque[(2, 1)].0);
        assert_eq!(facts(&texture), (glow::RGB8, 1, AlphaState::None));
        assert_eq!(texture.info().origin, TextureOrigin::TopLeft);
    }
}

fn grey_is_luminance_or_alpha(context: &GlkContext) {
    let grey = encode(
        GrayImage::from_vec(2, 1, vec![50, 150]).unwrap(),
        ImageFormat::Png,
    );
    let with_alpha = encode(
        GrayAlphaImage::from_vec(1, 1, vec![50, 150]).unwrap(),
        ImageFormat::Png,
    );
    let loader = GlkTextureLoader::new().generate_mipmaps(true);
    let texture = loader.load_bytes(context, &grey).unwrap();
    assert_eq!(
        texels(&texture, 0),
        [[50, 50, 50, 255], [150, 150, 150, 255]]
    );
    assert_near(texels(&texture, 1)[0], [100, 100, 100, 255]);
    assert_eq!(facts(&texture), (0x8040, 2, AlphaState::None));

    let loader = loader.grayscale_as_alpha(true);
    let texture = loader
        .clone()
        .srgb(true)
        .load_bytes(context, &grey)
        .unwrap();
    assert_eq!(texels(&texture, 0), [[0, 0, 0, 50], [0, 0, 0, 150]]);
    assert_eq!(facts(&texture), (0x803c, 2, AlphaState::NonPremultiplied));
    let texture = loader.load_bytes(context, &with_alpha).unwrap();
    assert_eq!(texels(&texture, 0), [[50, 50, 50, 150]]);
}

fn premultiplying_is_optional_and_recorded(context: &GlkContext) {
    let loader = GlkTextureLoader::new().apply_premultiplication(true);
    let glass = image(2, &[[255, 100, 0, 128], [9, 9, 9, 0]]);
    let texture = loader.load_image(context, &glass).unwrap();
    assert_eq!(texels(&texture, 0), [[128, 50, 0, 128], [0; 4]]);
    assert_eq!(texture.info().alpha_state, AlphaState::Premultiplied);
    assert_eq!(
        loader
            .load_bytes(context, &png(2))
            .unwrap()
            .info()
            .alpha_state,
        AlphaState::None
    );
    // Half of the light, not half of the code.
    let texture = loader.srgb(true).load_image(context, &glass).unwrap();
    assert_near(texels(&texture, 0)[0], [128, 16, 0, 128]);
}

fn srgb_is_sampled_and_averaged_as_light(context: &GlkContext) {
    let grey = encode(
        GrayImage::from_vec(3, 1, vec![0, 188, 255]).unwrap(),
        ImageFormat::Png,
    );
    let loader = GlkTextureLoader::new().srgb(true).generate_mipmaps(true);
    let texture = loader.load_bytes(context, &grey).unwrap();
    assert_eq!(facts(&texture), (glow::SRGB8, 2, AlphaState::None));
    assert_near(texels(&texture, 0)[1], [128, 128, 128, 255]);
    assert_near(texels(&texture, 1)[0], [128, 128, 128, 255]);
}

fn hdr_keeps_its_range_where_the_context_can(context: &GlkContext) {
    let values = vec![4.0, 0.5, 0.0, 2.0, 0.25, 0.0];
    let file = encode(
        Rgb32FImage::from_vec(2, 1, values).unwrap(),
        ImageFormat::Hdr,
    );
    let other_signature = [b"#?RGBE", &file[10..]].concat();
    assert_eq!(
        Image::from_bytes(&other_signature).unwrap().pixels(),
        [[255, 128, 0, 255], [255, 64, 0, 255]]
    );
    let refused = GlkTextureLoader::new()
        .srgb(true)
        .load_bytes(context, &file);
    assert_eq!(refused.unwrap_err().kind(), ErrorKind::IncompatibleOption);

    let texture = GlkTextureLoader::new()
        .generate_mipmaps(true)
        .load_bytes(context, &file)
        .unwrap();
    let quarter = |level| shade(&texture, level, "texel * 0.25")[0];
    if has_es3(context) {
        assert_eq!(facts(&texture), (glow::RGB16F, 2, AlphaState::None));
        assert_near(quarter(0), [255, 32, 0, 255]);
        assert_near(quarter(1), [191, 24, 0, 255]);
    } else {
        assert_eq!(facts(&texture), (glow::RGB8, 2, AlphaState::None));
        assert_near(quarter(0), [64, 32, 0, 255]);
    }
}

fn cube_maps_come_from_faces_or_strips(context: &GlkContext) {
    let color = |face: u32, x: u32, y: u32| [40 * face as u8, 200 * x as u8, 200 * y as u8];
    let source = |picture: RgbImage| TextureSource::bytes(encode(picture, ImageFormat::Png));
    let faces = [0, 1, 2, 3, 4, 5]
        .map(|face| source(RgbImage::from_fn(2, 2, |x, y| color(face, x, y).into())));
    let row = RgbImage::from_fn(12, 2, |x, y| color(x / 2, x % 2, y).into());
    let column = RgbImage::from_fn(2, 12, |x, y| color(y / 2, x, y % 2).into());
    let rgb8 = [glow::UNSIGNED_BYTE, glow::RGB, glow::RGB8];
    let ktx = Ktx {
        cube: true,
        metadata: Vec::new(),
        ..Ktx::new(2, 2, &column)
    };
    for source in [
        TextureSource::cube_faces(faces.clone()),
        TextureSource::cube_strip(source(row)),
        TextureSource::cube_strip(source(column)),
        TextureSource::bytes(ktx.v1(rgb8)),
        TextureSource::cube_strip(TextureSource::bytes(
            Ktx {
                scheme: ZSTD,
                ..ktx
            }
            .v2(23),
        )),
    ] {
        for flip in [false, true] {
            let loader = GlkTextureLoader::new()
                .origin_bottom_left(flip)
                .generate_mipmaps(true);
            let texture = loader.load(context, &source).unwrap();
            let info = texture.info();
            assert_eq!(
                (info.target, info.size, info.levels),
                (TextureTarget::CubeMap, PixelSize::new(2, 2), 2)
            );
            let expected = [0, 1, 2, 3, 4, 5].map(|face| color(face, 0, flip.into()));
            assert_eq!(first_texels(&texture), expected);
        }
    }

    let mut mixed = faces;
    mixed[0] = TextureSource::bytes(encode(
        GrayImage::from_pixel(2, 2, [7].into()),
        ImageFormat::Png,
    ));
    mixed[5] = TextureSource::image(image(2, &[BLUE; 4]));
    let texture = GlkTextureLoader::new()
        .load(context, &TextureSource::cube_faces(mixed))
        .unwrap();
    assert_eq!(texture.info().format, glow::RGBA8);
    let seen = first_texels(&texture);
    assert_eq!(
        [seen[0], seen[1], seen[5]],
        [[7; 3], [40, 0, 0], [0, 0, 255]]
    );
}

/// Of each face of a 2x2 cube map, by table 3.21 of OpenGL ES 3.0.
fn first_texels(texture: &Texture) -> [[u8; 3]; 6] {
    let fragment = "precision highp float; uniform samplerCube u_map; uniform vec3 u_toward;
        void main() { gl_FragColor = textureCube(u_map, u_toward); }";
    let painter = Painter::with_fragment_shader(texture.context(), fragment).unwrap();
    painter.program.set("u_map", texture).unwrap();
    texture.set_filter(Filter::Nearest).unwrap();
    let mut view = view(texture.context(), 1, 1);
    [
        [2, 1, 1],
        [-2, 1, -1],
        [-1, 2, -1],
        [-1, -2, 1],
        [-1, 1, 2],
        [1, 1, -2],
    ]
    .map(|toward| {
        painter
            .program
            .set("u_toward", toward.map(|axis| axis as f32))
            .unwrap();
        let [red, green, blue, _] = render(&mut view, |frame| painter.draw(frame))
            .unwrap()
            .pixels()[0];
        [red, green, blue]
    })
}

fn cube_map_layouts_are_checked(context: &GlkContext) {
    let plain =
        |width, height| TextureSource::image(image(width, &vec![RED; (width * height) as usize]));
    let faces = |odd: usize, source: TextureSource| {
        TextureSource::cube_faces(std::array::from_fn(|face| {
            if face == odd {
                source.clone()
            } else {
                plain(2, 2)
            }
        }))
    };
    for (source, expected) in [
        (
            faces(0, plain(2, 1)),
            "the +X face: it is 2x1 pixels, but a face must be square",
        ),
        (
            faces(3, plain(4, 4)),
            "the -Y face: it is 4x4 pixels, but the +X face is 2x2",
        ),
        (
            TextureSource::cube_strip(plain(8, 6)),
            "the strip is 8x6 pixels, but one side must be six times the other",
        ),
        (
            TextureSource::cube_strip(faces(0, plain(2, 2))),
            "a cube map cannot be made of cube maps",
        ),
    ] {
        let error = GlkTextureLoader::new().load(context, &source).unwrap_err();
        assert_eq!(
            (error.kind(), &*error.to_string()),
            (ErrorKind::CubeMapLayout, expected)
        );
    }
    let error = GlkTextureLoader::new()
        .load(context, &faces(4, TextureSource::file("front.png")))
        .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NotFound);
    assert!(
        error
            .to_string()
            .starts_with("the +Z face: cannot load front.png: ")
    );
}
