//! ETC2 and EAC textures.

use glow::*;

use crate::rig::*;

/// Every texel is (255, 2, 2): a base of (255, 0, 0), and the first modifier of the first table.
const COLOR: [u8; 8] = [0xff, 0, 0, 0, 0, 0, 0, 0];
/// The same base in differential mode, which for punch-through alpha means opaque.
const OPAQUE: [u8; 8] = [0xf8, 0, 0, 2, 0, 0, 0, 0];
/// Not opaque, and every index is the transparent one.
const HOLE: [u8; 8] = [0xf8, 0, 0, 0, 0xff, 0xff, 0, 0];

/// Every texel is the base with a modifier of -3, and a multiplier of 0.
fn eac(base: u8) -> [u8; 8] {
    [base, 0, 0, 0, 0, 0, 0, 0]
}

fn define(gl: &Rig, format: u32, side: i32, data: &[u8]) {
    unsafe {
        gl.compressed_tex_image_2d(
            TEXTURE_2D,
            0,
            format as i32,
            side,
            side,
            0,
            data.len() as i32,
            data,
        )
    };
}

fn update(gl: &Rig, format: u32, [x, y, width, height]: [i32; 4], data: &[u8]) {
    let data = CompressedPixelUnpackData::Slice(data);
    unsafe { gl.compressed_tex_sub_image_2d(TEXTURE_2D, 0, x, y, width, height, format, data) };
}

#[test]
fn the_ten_formats_are_listed_and_decoded() {
    let gl = Rig::new(Es3);
    gl.new_texture(TEXTURE_2D);
    let (two, with_alpha) = ([eac(100), eac(0xf6)], [eac(100), COLOR]);
    // In sRGB, 2 is less than half a step of a linear byte.
    #[rustfmt::skip]
    let cases: [(u32, &[u8], f32, [f32; 4]); 10] = [
        (COMPRESSED_R11_EAC, &eac(100), 2047.0, [801.0, 0.0, 0.0, 2047.0]),
        (COMPRESSED_SIGNED_R11_EAC, &eac(0xf6), 1023.0, [-83.0, 0.0, 0.0, 1023.0]),
        (COMPRESSED_RG11_EAC, two.as_flattened(), 2047.0, [801.0, 1969.0, 0.0, 2047.0]),
        (COMPRESSED_SIGNED_RG11_EAC, two.as_flattened(), 1023.0, [797.0, -83.0, 0.0, 1023.0]),
        (COMPRESSED_RGB8_ETC2, &COLOR, 255.0, [255.0, 2.0, 2.0, 255.0]),
        (COMPRESSED_SRGB8_ETC2, &COLOR, 255.0, [255.0, 0.0, 0.0, 255.0]),
        (COMPRESSED_RGB8_PUNCHTHROUGH_ALPHA1_ETC2, &HOLE, 255.0, [0.0; 4]),
        (COMPRESSED_SRGB8_PUNCHTHROUGH_ALPHA1_ETC2, &OPAQUE, 255.0, [255.0, 0.0, 0.0, 255.0]),
        (COMPRESSED_RGBA8_ETC2_EAC, with_alpha.as_flattened(), 255.0, [255.0, 2.0, 2.0, 100.0]),
        (COMPRESSED_SRGB8_ALPHA8_ETC2_EAC, with_alpha.as_flattened(), 255.0, [255.0, 0.0, 0.0, 100.0]),
    ];
    let mut listed = [0; 11];
    unsafe {
        assert_eq!(gl.get_parameter_i32(NUM_COMPRESSED_TEXTURE_FORMATS), 11);
        gl.get_parameter_i32_slice(COMPRESSED_TEXTURE_FORMATS, &mut listed);
    }
    // ETC1 comes first.
    assert_eq!(listed[1..], cases.map(|case| case.0 as i32));
    for (format, data, scale, wanted) in cases {
        define(&gl, format, 3, data);
        gl.assert_lookup(
            "2D",
            &format!("round(texture(image, uv) * {scale:?})"),
            wanted,
        );
    }
}

#[test]
fn layers_are_updated_by_the_block_from_a_pixel_buffer() {
    let gl = Rig::new(Es3);
    let (target, format) = (TEXTURE_2D_ARRAY, COMPRESSED_R11_EAC);
    gl.new_texture(target);
    let blocks = [1, 2, 3, 4, 5, 6, 7, 8].map(eac);
    let assert_base = |at: &str, base: f32| {
        let lookup = format!("round(texelFetch(image, ivec3({at}), 0).rrrr * 2047.0)");
        gl.assert_lookup("2DArray", &lookup, [8.0 * base + 1.0; 4]);
    };
    unsafe {
        gl.compressed_tex_image_3d(
            target,
            0,
            format as i32,
            6,
            5,
            2,
            0,
            64,
            blocks.as_flattened(),
        );
        assert_base("5, 3, 0", 2.0);
        assert_base("3, 4, 1", 7.0);
        gl.new_buffer(PIXEL_UNPACK_BUFFER, &blocks);
        // Compressed data ignores this.
        gl.pixel_store_i32(UNPACK_SKIP_ROWS, 1);
        let update = |range| {
            let data = CompressedPixelUnpackData::BufferRange(range);
            gl.compressed_tex_sub_image_3d(target, 0, 4, 4, 1, 2, 1, 1, format, data)
        };
        update(16..24);
        assert_base("5, 4, 1", 3.0);
        assert_base("3, 4, 1", 7.0);
        refused!(
            gl,
            INVALID_OPERATION,
            "the pixel buffer holds 64",
            update(60..68)
        );
    }
}

#[test]
fn mistakes_are_refused() {
    let format = COMPRESSED_RGB8_ETC2;
    let gl = Rig::new(Es2);
    refused!(
        gl,
        INVALID_ENUM,
        "a compressed format",
        define(&gl, format, 4, &COLOR)
    );
    assert_eq!(
        unsafe { gl.get_parameter_i32(NUM_COMPRESSED_TEXTURE_FORMATS) },
        1,
        "only ETC1"
    );

    let gl = Rig::new(Es3);
    gl.new_texture(TEXTURE_2D);
    refused!(
        gl,
        INVALID_ENUM,
        "a compressed format",
        define(&gl, RGBA8, 4, &COLOR)
    );
    refused!(
        gl,
        INVALID_VALUE,
        "takes 32 bytes, not 8",
        define(&gl, format, 5, &COLOR)
    );
    refused!(
        gl,
        INVALID_VALUE,
        "uncompressed",
        gl.upload_as(TEXTURE_2D, 0, 4, [format, RGB, UNSIGNED_BYTE], &[])
    );
    unsafe {
        gl.tex_storage_2d(TEXTURE_2D, 1, format, 8, 8);
        update(&gl, format, [4, 4, 4, 4], &COLOR);
        gl.show_texture();
        gl.draw();
        assert_eq!(gl.corners(), [BLACK, BLACK, BLACK, [255, 2, 2, 255]]);
        refused!(
            gl,
            INVALID_OPERATION,
            "has fixed",
            define(&gl, format, 4, &COLOR)
        );
        for region in [[2, 0, 4, 4], [0, 0, 4, 3]] {
            refused!(
                gl,
                INVALID_OPERATION,
                "whole 4x4 blocks",
                update(&gl, format, region, &COLOR)
            );
        }
        refused!(
            gl,
            INVALID_VALUE,
            "outside",
            update(&gl, format, [8, 0, 4, 4], &COLOR)
        );
        refused!(
            gl,
            INVALID_OPERATION,
            "the same",
            update(&gl, COMPRESSED_SRGB8_ETC2, [0, 0, 4, 4], &COLOR)
        );
        let data = PixelUnpackData::Slice(Some(&COLOR));
        refused!(
            gl,
            INVALID_OPERATION,
            "is compressed",
            gl.tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, 1, 1, RGB, UNSIGNED_BYTE, data)
        );
        refused!(
            gl,
            INVALID_OPERATION,
            "cannot be copied to",
            gl.copy_tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, 0, 0, 4, 4)
        );
        refused!(
            gl,
            INVALID_OPERATION,
            "upload each level",
            gl.generate_mipmap(TEXTURE_2D)
        );
        gl.new_texture(TEXTURE_3D);
        refused!(
            gl,
            INVALID_OPERATION,
            "cannot be compressed",
            gl.tex_storage_3d(TEXTURE_3D, 1, format, 4, 4, 1)
        );
    }
}

#[test]
fn part_of_a_volume_is_refused_for_its_format_before_its_size() {
    let gl = Rig::new(Es3);
    let (format, data) = (
        COMPRESSED_RGB8_ETC2,
        CompressedPixelUnpackData::Slice(&COLOR),
    );
    refused!(
        gl,
        INVALID_OPERATION,
        "3D texture cannot be compressed",
        unsafe { gl.compressed_tex_sub_image_3d(TEXTURE_3D, 0, 0, 0, 0, 4, 4, 1, format, data) }
    );
}
