//! Both versions of KTX, and the compressed formats.

use super::*;

on_each_context!(
    levels_load_whether_the_chain_is_whole_or_partial,
    each_shallow_format_is_sampled_as_it_is_read,
    each_deep_format_is_sampled_as_it_is_read,
    orientation_metadata_applies,
    a_file_may_be_premultiplied_already,
    compressed_textures_take_every_option,
    eac_needs_es3_only_if_it_is_signed,
);

fn levels_load_whether_the_chain_is_whole_or_partial(context: &GlkContext) {
    let chain = [[RED; 8].concat(), [GREEN; 2].concat(), BLUE.to_vec()];
    for (count, generate) in [(3, false), (3, true), (2, false), (2, true)] {
        let ktx = Ktx {
            levels: chain[..count].to_vec(),
            ..Ktx::new(4, 2, &[])
        };
        for file in [
            ktx.v1(RGBA8),
            Ktx {
                big_endian: true,
                ..ktx.clone()
            }
            .v1(RGBA8),
            ktx.v2(VULKAN_RGBA8),
            Ktx {
                scheme: ZSTD,
                ..ktx.clone()
            }
            .v2(VULKAN_RGBA8),
            Ktx {
                scheme: ZLIB,
                ..ktx.clone()
            }
            .v2(VULKAN_RGBA8),
        ] {
            let texture = GlkTextureLoader::new()
                .generate_mipmaps(generate)
                .load_bytes(context, &file)
                .unwrap();
            let partial = count == 2 && !generate && has_es3(context);
            assert_eq!(texture.info().levels, if partial { 2 } else { 3 });
            assert_eq!(texels(&texture, 0), [RED; 8]);
            assert_eq!(texels(&texture, 1), [GREEN; 2]);
            assert_eq!(texels(&texture, 2), [if count == 3 { BLUE } else { GREEN }]);
        }
    }
    let asking = Ktx {
        wants_mipmaps: true,
        ..Ktx::new(4, 2, &chain[0])
    };
    assert_eq!(load(context, &asking.v1(RGBA8)).info().levels, 3);
}

/// GL's type and format, the sized format that results, Vulkan's number, and one texel as big-endian
/// values of so many bytes.
type Row = (u32, u32, u32, Option<u32>, usize, &'static [u8], [u8; 4]);

fn check_formats(context: &GlkContext, rows: &[Row], keeps_format: bool) {
    for &(data_type, format, sized, vulkan, value_bytes, big, expected) in rows {
        let little: Vec<u8> = big
            .chunks(value_bytes)
            .flat_map(|value| value.iter().rev())
            .copied()
            .collect();
        let padded = |texel: &[u8]| {
            [texel, &[0xee; 3][..texel.len().wrapping_neg() % 4]]
                .concat()
                .repeat(2)
        };
        let names = [data_type, format, sized];
        let mut files = vec![
            Ktx::new(1, 2, &padded(&little)).v1(names),
            Ktx {
                big_endian: true,
                ..Ktx::new(1, 2, &padded(big))
            }
            .v1(names),
        ];
        files.extend(vulkan.map(|id| Ktx::new(1, 2, &little.repeat(2)).v2(id)));
        for file in files {
            assert_eq!(
                Image::from_bytes(&file).unwrap().pixels(),
                [expected; 2],
                "{names:x?}"
            );
            let texture = load(context, &file);
            assert_near(texels(&texture, 0)[1], expected);
            assert_eq!(texture.info().format == sized, keeps_format, "{names:x?}");
        }
    }
}

fn each_shallow_format_is_sampled_as_it_is_read(context: &GlkContext) {
    use glow::{UNSIGNED_BYTE as BYTE, *};
    #[rustfmt::skip]
    let rows: &[Row] = &[
        (BYTE, RED,             R8,     Some(9),  1, &[10],             [10, 0, 0, 255]),
        (BYTE, RG,              RG8,    Some(16), 1, &[10, 20],         [10, 20, 0, 255]),
        (BYTE, RGB,             RGB8,   Some(23), 1, &[10, 20, 30],     [10, 20, 30, 255]),
        (BYTE, BGR,             RGB8,   Some(30), 1, &[10, 20, 30],     [30, 20, 10, 255]),
        (BYTE, BGRA,            RGBA8,  Some(44), 1, &[10, 20, 30, 40], [30, 20, 10, 40]),
        (BYTE, ALPHA,           0x803c, None,     1, &[10],             [0, 0, 0, 10]),
        (BYTE, LUMINANCE_ALPHA, 0x8045, None,     1, &[10, 20],         [10, 10, 10, 20]),
        (BYTE, RGB,             SRGB8,  Some(29), 1, &[0, 255, 0],      [0, 255, 0, 255]),
        (UNSIGNED_SHORT,         RG,   RG8,     Some(77), 2, &[10, 0, 200, 255], [10, 200, 0, 255]),
        (UNSIGNED_SHORT_5_6_5,   RGB,  RGB565,  Some(4),  2, &[0xf8, 0x10],      [255, 0, 132, 255]),
        (UNSIGNED_SHORT_4_4_4_4, RGBA, RGBA4,   Some(2),  2, &[0x12, 0x34],      [17, 34, 51, 68]),
        (UNSIGNED_SHORT_5_5_5_1, RGBA, RGB5_A1, Some(6),  2, &[0x07, 0xe0],      [0, 255, 132, 0]),
    ];
    check_formats(context, rows, true);
    let swizzled = |letters, format, texel: &[u8]| {
        let ktx = Ktx {
            metadata: vec![("KTXswizzle", letters)],
            ..Ktx::new(1, 1, texel)
        };
        texels(&load(context, &ktx.v2(format)), 0)[0]
    };
    assert_eq!(swizzled("rrrg", 16, &[10, 20]), [10, 10, 10, 20]);
    assert_eq!(
        swizzled("a1r0", VULKAN_RGBA8, &[10, 20, 30, 40]),
        [40, 255, 10, 0]
    );
}

fn each_deep_format_is_sampled_as_it_is_read(context: &GlkContext) {
    use glow::*;
    #[rustfmt::skip]
    let rows: &[Row] = &[
        (HALF_FLOAT,                   RED,  R16F,           Some(76),  2, &[0x34, 0],                      [64, 0, 0, 255]),
        (FLOAT,                        RG,   RG16F,          Some(103), 4, &[0x3f, 0, 0, 0, 0x40, 0, 0, 0], [128, 255, 0, 255]),
        (UNSIGNED_INT_2_10_10_10_REV,  RGBA, RGB10_A2,       Some(64),  4, &[0x60, 0, 0x03, 0xff],          [255, 0, 128, 85]),
        (UNSIGNED_INT_10F_11F_11F_REV, RGB,  R11F_G11F_B10F, Some(122), 4, &[0x68, 0x1c, 0x03, 0xc0],       [255, 128, 64, 255]),
        (UNSIGNED_INT_5_9_9_9_REV,     RGB,  RGB9_E5,        Some(123), 4, &[0x81, 0x01, 0x01, 0],          [255, 128, 64, 255]),
    ];
    check_formats(context, rows, has_es3(context));
}

fn orientation_metadata_applies(context: &GlkContext) {
    let stored = [RED, GREEN, BLUE, BLACK];
    let (flipped, turned) = ([BLUE, BLACK, RED, GREEN], [BLACK, BLUE, GREEN, RED]);
    for (value, expected) in [
        (None, [flipped, stored]),
        (Some("S=r,T=d"), [stored; 2]),
        (Some("S=r,T=u"), [flipped; 2]),
        (Some("S=l,T=u"), [turned; 2]),
    ] {
        let mut metadata = vec![("KTXanother", "dull")];
        metadata.extend(value.map(|value| ("KTXorientation", value)));
        let ktx = Ktx {
            metadata,
            ..Ktx::new(2, 2, &stored.concat())
        };
        for (file, expected) in [ktx.v1(RGBA8), ktx.v2(VULKAN_RGBA8)].iter().zip(expected) {
            assert_eq!(texels(&load(context, file), 0), expected);
            assert_eq!(Image::from_bytes(file).unwrap().pixels(), expected);
        }
    }
}

fn a_file_may_be_premultiplied_already(context: &GlkContext) {
    let file = Ktx {
        premultiplied: true,
        ..Ktx::new(1, 1, &[51, 20, 0, 51])
    }
    .v2(VULKAN_RGBA8);
    for asked in [false, true] {
        let texture = GlkTextureLoader::new()
            .apply_premultiplication(asked)
            .load_bytes(context, &file)
            .unwrap();
        assert_eq!(texture.info().alpha_state, AlphaState::Premultiplied);
        assert_eq!(texels(&texture, 0), [[51, 20, 0, 51]]);
    }
    assert_eq!(
        Image::from_bytes(&file).unwrap().pixels(),
        [[255, 100, 0, 51]]
    );
}

fn compressed_textures_take_every_option(context: &GlkContext) {
    // Alpha 122 and colour (138, 2, 2), all over.
    let block = [0x8020_u64 << 48, 0x88 << 56]
        .map(u64::to_be_bytes)
        .concat();
    let file = Ktx::new(3, 2, &block).v2(151);
    let new = GlkTextureLoader::new;
    for (loader, format, levels, expected) in [
        (new(), glow::COMPRESSED_RGBA8_ETC2_EAC, 1, [138, 2, 2, 122]),
        (
            new().origin_bottom_left(true),
            glow::COMPRESSED_RGBA8_ETC2_EAC,
            1,
            [138, 2, 2, 122],
        ),
        (
            new().srgb(true),
            glow::COMPRESSED_SRGB8_ALPHA8_ETC2_EAC,
            1,
            [65, 0, 0, 122],
        ),
        (
            new().generate_mipmaps(true),
            glow::RGBA8,
            2,
            [138, 2, 2, 122],
        ),
        (
            new().apply_premultiplication(true),
            glow::RGBA8,
            1,
            [66, 1, 1, 122],
        ),
    ] {
        let texture = loader.load_bytes(context, &file).unwrap();
        assert_eq!(
            (texture.info().format, texture.info().levels),
            (format, levels)
        );
        assert_near(texels(&texture, levels - 1)[0], expected);
    }
    let etc1 = load(context, &Ktx::new(1, 1, &block[8..]).v1([0, 0, 0x8d64]));
    assert_eq!(
        (etc1.info().format, texels(&etc1, 0)[0]),
        (0x8d64, [138, 2, 2, 255])
    );
}

fn eac_needs_es3_only_if_it_is_signed(context: &GlkContext) {
    let ktx = Ktx::new(1, 1, &[0x40, 0, 0, 0, 0, 0, 0, 0]);
    assert_near(texels(&load(context, &ktx.v2(153)), 0)[0], [64, 0, 0, 255]);
    let signed = GlkTextureLoader::new().load_bytes(context, &ktx.v2(154));
    if has_es3(context) {
        assert_near(texels(&signed.unwrap(), 0)[0], [127, 0, 0, 255]);
    } else {
        assert_eq!(signed.unwrap_err().kind(), ErrorKind::Unsupported);
    }
}

#[test]
#[ignore = "needs a native driver"]
fn our_decoder_agrees_with_native_es_on_random_blocks() {
    let context = context_on(GlkContext::builder(), Api::Es3, Some(NativeApi::Es));
    context.make_current().unwrap();
    let mut listed = vec![
        0;
        unsafe {
            context
                .gl()
                .get_parameter_i32(glow::NUM_COMPRESSED_TEXTURE_FORMATS)
        } as usize
    ];
    unsafe {
        context
            .gl()
            .get_parameter_i32_slice(glow::COMPRESSED_TEXTURE_FORMATS, &mut listed)
    };
    for id in glow::COMPRESSED_R11_EAC..=glow::COMPRESSED_SRGB8_ALPHA8_ETC2_EAC {
        assert!(
            listed.contains(&(id as i32)),
            "the driver would not be the one to decode {id:#x}"
        );
        let block_bytes = if matches!(id, 0x9272 | 0x9273 | 0x9278 | 0x9279) {
            16
        } else {
            8
        };
        let blocks: Vec<u8> = noise(id.into()).take(64 * 64 * block_bytes).collect();
        let file = Ktx::new(254, 253, &blocks).v1([0, 0, id]);
        // A flip makes us decode.
        let [native, ours] = [false, true].map(|flip| {
            let texture = GlkTextureLoader::new()
                .origin_bottom_left(flip)
                .load_bytes(&context, &file)
                .unwrap();
            // EAC's 11 bits are shown as two bytes.
            let steps = if id % 2 == 0 { "2047.0" } else { "1023.0" };
            let split = |channel| {
                let whole = format!("floor(texel.{channel} * {steps} + 1024.5)");
                format!("vec4(floor({whole} / 256.0), mod({whole}, 256.0), 0, 0) / 255.0")
            };
            let outputs = match id {
                ..glow::COMPRESSED_RGB8_ETC2 => [split('r'), split('g')],
                _ => ["texel".to_owned(), "texel.aaaa".to_owned()],
            };
            outputs.map(|output| {
                let shown = shade(&texture, 0, &output);
                let mut rows: Vec<_> = shown.chunks(254).collect();
                if flip {
                    rows.reverse();
                }
                rows.concat()
            })
        });
        let wrong = native
            .concat()
            .into_iter()
            .zip(ours.concat())
            .find(|(native, ours)| native != ours);
        assert_eq!(wrong, None, "{id:#x}");
    }
}

#[test]
fn what_cannot_be_loaded_is_named() {
    use ErrorKind::{CubeMapLayout, Damaged, TooLarge, UnknownFormat};
    let ktx = || Ktx::new(1, 1, &RED);
    #[rustfmt::skip]
    let cases = [
        (Ktx { depth: 4, ..ktx() }.v1(RGBA8), UnknownFormat, "3D textures, and this one is 1x1x4"),
        (Ktx { layers: 3, ..ktx() }.v2(37), UnknownFormat, "array textures, and this one has 3 layers"),
        (Ktx { scheme: 1, ..ktx() }.v2(0), UnknownFormat, "Basis Universal"),
        (Ktx { color_model: 166, ..ktx() }.v2(0), UnknownFormat, "Basis Universal"),
        (Ktx { scheme: 9, ..ktx() }.v2(37), UnknownFormat, "supercompression scheme 9"),
        (ktx().v2(145), UnknownFormat, "Vulkan format 145 (BCn); save it uncompressed or as ETC2"),
        (ktx().v1([0, 0, 0x93b0]), UnknownFormat, "GL format 0x93b0 (ASTC)"),
        (Ktx { cube: true, size: [2, 1], ..ktx() }.v2(37), CubeMapLayout, "has 6 of 2x1"),
        (Ktx { size: [u32::MAX; 2], ..ktx() }.v1(RGBA8), TooLarge, "each side must be 1 to 16384"),
        (Ktx { size: [16384; 2], ..ktx() }.v2(109), TooLarge, "decodes to 4096 MiB"),
        (Ktx { size: [0, 1], ..ktx() }.v2(37), Damaged, "is 0x1 pixels"),
        (Ktx { levels: vec![RED.to_vec(); 2], ..ktx() }.v1(RGBA8), Damaged, "1x1 cannot have 2 levels"),
        (Ktx { size: [2, 2], ..ktx() }.v1(RGBA8), Damaged, "level 0 is 2x2, which cannot take 4 bytes"),
        (Ktx { scheme: ZLIB, ..Ktx::new(1, 1, &[0; 99]) }.v2(37), Damaged, "does not hold the 4 bytes"),
        (Ktx { scheme: ZSTD, ..Ktx::new(1, 1, &[0; 99]) }.v2(37), Damaged, "does not hold the 4 bytes"),
    ];
    for (file, kind, words) in cases {
        let error = Image::from_bytes(&file).unwrap_err();
        assert!(
            error.kind() == kind && error.to_string().contains(words),
            "{:?}: {error}",
            error.kind()
        );
    }
}

#[test]
fn compressed_data_that_states_no_orientation_has_its_top_row_first() {
    // One block, whose first two rows are black and whose last two are white.
    let ktx = Ktx {
        metadata: Vec::new(),
        ..Ktx::new(4, 4, &[0x0f, 0x0f, 0x0f, 0x01, 0, 0, 0, 0])
    };
    let image = Image::from_bytes(&ktx.v1([0, 0, glow::COMPRESSED_RGB8_ETC2])).unwrap();
    assert_eq!(
        [image.pixel(0, 0), image.pixel(0, 3)],
        [Some([2, 2, 2, 255]), Some([255; 4])]
    );
}
