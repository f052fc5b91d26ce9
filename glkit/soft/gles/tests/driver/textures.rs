//! Texture formats, uploads, copies, completeness and parameters, seen through sampling.

use glow::{TEXTURE_2D, UNSIGNED_BYTE};

use crate::rig::*;

fn showing(version: glkit_gles::Version) -> Rig {
    let gl = Rig::new(version);
    gl.new_texture(TEXTURE_2D);
    gl.show_texture();
    gl
}

fn set(gl: &Rig, name: u32, value: u32) {
    unsafe { gl.tex_parameter_i32(TEXTURE_2D, name, value as i32) };
}

#[test]
fn unsized_formats_expand_to_rgba() {
    let gl = showing(Es2);
    #[rustfmt::skip]
    let cases: [(u32, u32, &[u8], Pixel); 11] = [
        (glow::RGBA, UNSIGNED_BYTE, &[1, 2, 3, 4], [1, 2, 3, 4]),
        (glow::RGB, UNSIGNED_BYTE, &[1, 2, 3], [1, 2, 3, 255]),
        (glow::LUMINANCE_ALPHA, UNSIGNED_BYTE, &[1, 2], [1, 1, 1, 2]),
        (glow::LUMINANCE, UNSIGNED_BYTE, &[9], [9, 9, 9, 255]),
        (glow::ALPHA, UNSIGNED_BYTE, &[9], [0, 0, 0, 9]),
        (glow::RGB, glow::UNSIGNED_SHORT_5_6_5, &0xf801u16.to_ne_bytes(), [255, 0, 8, 255]),
        (glow::RGBA, glow::UNSIGNED_SHORT_4_4_4_4, &0x1234u16.to_ne_bytes(), [17, 34, 51, 68]),
        (glow::RGBA, glow::UNSIGNED_SHORT_5_5_5_1, &0x07c1u16.to_ne_bytes(), GREEN),
        // 188 encodes 0.503.
        (glow::SRGB_ALPHA, UNSIGNED_BYTE, &[188, 0, 255, 188], [128, 0, 255, 188]),
        (glow::DEPTH_COMPONENT, glow::UNSIGNED_SHORT, &0x3333u16.to_ne_bytes(), [51, 51, 51, 255]),
        (glow::DEPTH_STENCIL, glow::UNSIGNED_INT_24_8, &0x666666ffu32.to_ne_bytes(), [102, 102, 102, 255]),
    ];
    for (format, data_type, bytes, expected) in cases {
        gl.upload_as(TEXTURE_2D, 0, 1, [format, format, data_type], bytes);
        assert_eq!(gl.drawn(), expected, "{format:#x} {data_type:#x}");
    }
}

#[test]
fn sized_formats_convert_what_they_are_given() {
    let gl = showing(Es3);
    #[rustfmt::skip]
    let cases: [([u32; 3], &[u8], Pixel); 7] = [
        ([glow::R8, glow::RED, UNSIGNED_BYTE], &[9], [9, 0, 0, 255]),
        ([glow::RG8, glow::RG, UNSIGNED_BYTE], &[9, 8], [9, 8, 0, 255]),
        ([glow::SRGB8, glow::RGB, UNSIGNED_BYTE], &[188, 0, 255], [128, 0, 255, 255]),
        ([glow::RGBA4, glow::RGBA, UNSIGNED_BYTE], &[20, 30, 255, 0], [17, 34, 255, 0]),
        ([glow::RGB10_A2, glow::RGBA, glow::UNSIGNED_INT_2_10_10_10_REV], &0x400003ffu32.to_ne_bytes(), [255, 0, 0, 85]),
        ([glow::DEPTH_COMPONENT16, glow::DEPTH_COMPONENT, glow::UNSIGNED_INT], &[0x33; 4], [51, 0, 0, 255]),
        ([glow::DEPTH_COMPONENT32F, glow::DEPTH_COMPONENT, glow::FLOAT], &0.4f32.to_ne_bytes(), [102, 0, 0, 255]),
    ];
    for (formats, bytes, expected) in cases {
        gl.upload_as(TEXTURE_2D, 0, 1, formats, bytes);
        assert_eq!(gl.drawn(), expected, "{formats:#x?}");
    }
}

#[test]
fn unpacking_heeds_alignment_length_and_skips() {
    let gl = showing(Es3);
    let bytes: Vec<u8> = (0..32).collect();
    let reds = || {
        gl.upload_as(
            TEXTURE_2D,
            0,
            2,
            [glow::R8, glow::RED, UNSIGNED_BYTE],
            &bytes,
        );
        gl.draw();
        gl.corners().map(|pixel| pixel[0])
    };
    assert_eq!(reds(), [0, 1, 4, 5]);
    unsafe {
        gl.pixel_store_i32(glow::UNPACK_ALIGNMENT, 2);
        gl.pixel_store_i32(glow::UNPACK_ROW_LENGTH, 5);
        gl.pixel_store_i32(glow::UNPACK_SKIP_ROWS, 2);
        gl.pixel_store_i32(glow::UNPACK_SKIP_PIXELS, 1);
        gl.pixel_store_i32(glow::UNPACK_SKIP_IMAGES, 9);
    }
    assert_eq!(reds(), [13, 14, 19, 20]);
}

#[test]
fn pixels_pass_through_buffers() {
    let gl = showing(Es3);
    gl.fill(GREEN);
    let buffer = gl.new_buffer(glow::PIXEL_PACK_BUFFER, &[RED; 5]);
    unsafe {
        gl.read_pixels(
            0,
            0,
            1,
            1,
            glow::RGBA,
            UNSIGNED_BYTE,
            PixelPackData::BufferOffset(8),
        );
        gl.bind_buffer(glow::PIXEL_PACK_BUFFER, None);
        gl.bind_buffer(glow::PIXEL_UNPACK_BUFFER, Some(buffer));
        let upload = |offset| {
            gl.tex_image_2d(
                TEXTURE_2D,
                0,
                glow::RGBA8 as i32,
                2,
                2,
                0,
                glow::RGBA,
                UNSIGNED_BYTE,
                PixelUnpackData::BufferOffset(offset),
            )
        };
        refused!(gl, INVALID_OPERATION, "16 bytes from offset 8", upload(8));
        upload(4);
    }
    gl.draw();
    assert_eq!(gl.corners(), [RED, GREEN, RED, RED]);
}

#[test]
fn an_incomplete_texture_is_black() {
    let gl = showing(Es2);
    assert_eq!(gl.drawn(), BLACK);
    gl.upload(0, 3, &[RED; 9]);
    assert_eq!(gl.drawn(), RED);
    set(&gl, glow::TEXTURE_MIN_FILTER, glow::NEAREST_MIPMAP_NEAREST);
    assert_eq!(gl.drawn(), BLACK);
    gl.upload(1, 2, &[GREEN; 4]);
    assert_eq!(gl.drawn(), BLACK, "level 1 is the wrong size");
    gl.upload(1, 1, &[GREEN]);
    assert_eq!(gl.drawn(), RED);
}

#[test]
fn levels_are_chosen_within_their_ranges() {
    let gl = showing(Es3);
    for (level, color) in (0..).zip([RED, GREEN, BLUE, WHITE]) {
        gl.upload(level, 8 >> level, &[color; 64]);
    }
    set(&gl, glow::TEXTURE_MIN_FILTER, glow::NEAREST_MIPMAP_NEAREST);
    assert_eq!(gl.drawn(), GREEN);
    set(&gl, glow::TEXTURE_MIN_LOD, 3);
    assert_eq!(gl.drawn(), WHITE);
    set(&gl, glow::TEXTURE_MAX_LEVEL, 2);
    assert_eq!(gl.drawn(), BLUE);
    set(&gl, glow::TEXTURE_BASE_LEVEL, 3);
    assert_eq!(gl.drawn(), BLACK, "the base is past the greatest level");
}

#[test]
fn immutable_storage_takes_generated_mipmaps() {
    let gl = showing(Es3);
    let texels = [
        [0, 0, 0, 0],
        [40, 0, 0, 0],
        [0, 80, 0, 0],
        [40, 0, 120, 200],
    ];
    unsafe {
        gl.tex_storage_2d(TEXTURE_2D, 2, glow::RGBA8, 2, 2);
        gl.tex_sub_image_2d(
            TEXTURE_2D,
            0,
            0,
            0,
            2,
            2,
            glow::RGBA,
            UNSIGNED_BYTE,
            PixelUnpackData::Slice(Some(texels.as_flattened())),
        );
        gl.generate_mipmap(TEXTURE_2D);
    }
    set(&gl, glow::TEXTURE_BASE_LEVEL, 7);
    assert_eq!(gl.drawn(), [20, 20, 30, 50]);
    refused!(
        gl,
        INVALID_OPERATION,
        "glTexStorage has fixed",
        gl.upload(0, 1, &[RED])
    );
}

#[test]
fn a_swizzle_applies_after_the_format_has_expanded() {
    let gl = showing(Es3);
    gl.upload_as(
        TEXTURE_2D,
        0,
        1,
        [glow::LUMINANCE_ALPHA, glow::LUMINANCE_ALPHA, UNSIGNED_BYTE],
        &[10, 20],
    );
    assert_eq!(gl.drawn(), [10, 10, 10, 20]);
    set(&gl, glow::TEXTURE_SWIZZLE_R, glow::ALPHA);
    set(&gl, glow::TEXTURE_SWIZZLE_B, glow::ONE);
    set(&gl, glow::TEXTURE_SWIZZLE_A, glow::GREEN);
    assert_eq!(gl.drawn(), [20, 10, 255, 10]);
}

#[test]
fn a_cube_map_needs_all_its_faces() {
    let gl = Rig::new(Es2);
    gl.paint(
        "uniform samplerCube sky; uniform vec3 way;",
        "textureCube(sky, way)",
    );
    unsafe {
        gl.uniform_1_i32(gl.at("sky").as_ref(), 3);
        gl.active_texture(glow::TEXTURE3);
        gl.new_texture(glow::TEXTURE_CUBE_MAP);
        for face in 0..6 {
            assert_eq!(gl.drawn(), BLACK);
            gl.upload_as(
                glow::TEXTURE_CUBE_MAP_POSITIVE_X + face,
                0,
                1,
                [glow::ALPHA, glow::ALPHA, UNSIGNED_BYTE],
                &[face as u8],
            );
        }
        for face in 0..6 {
            let mut way = [0.0; 3];
            way[face / 2] = [1.0, -1.0][face % 2];
            gl.uniform_3_f32_slice(gl.at("way").as_ref(), &way);
            assert_eq!(gl.drawn(), [0, 0, 0, face as u8]);
        }
    }
}

#[test]
fn arrays_keep_their_layers_and_volumes_halve_theirs() {
    let gl = Rig::new(Es3);
    let layers = [[[100, 0, 0, 255]; 4], [[0, 200, 0, 255]; 4]];
    for (target, sampler, expected) in [
        (glow::TEXTURE_2D_ARRAY, "sampler2DArray", [0, 200, 0, 255]),
        (glow::TEXTURE_3D, "sampler3D", [50, 100, 0, 255]),
    ] {
        gl.new_texture(target);
        unsafe {
            gl.tex_image_3d(
                target,
                0,
                glow::RGBA8 as i32,
                2,
                2,
                2,
                0,
                glow::RGBA,
                UNSIGNED_BYTE,
                PixelUnpackData::Slice(Some(bytemuck::bytes_of::<[[Pixel; 4]; 2]>(&layers))),
            );
            gl.generate_mipmap(target);
            gl.tex_parameter_i32(target, glow::TEXTURE_BASE_LEVEL, 1);
        }
        gl.paint3(
            &format!("uniform highp {sampler} image;"),
            "texture(image, vec3(uv, 0.9))",
        );
        assert_eq!(gl.drawn(), expected, "{sampler}");
    }
}

#[test]
fn copies_pick_channels_and_ignore_what_is_outside() {
    let gl = showing(Es2);
    for (format, expected) in [
        (glow::RGB, [10, 20, 30, 255]),
        (glow::LUMINANCE_ALPHA, [10, 10, 10, 40]),
        (glow::ALPHA, [0, 0, 0, 40]),
    ] {
        gl.fill([10, 20, 30, 40]);
        unsafe { gl.copy_tex_image_2d(TEXTURE_2D, 0, format, 1, 1, 2, 2, 0) };
        assert_eq!(gl.drawn(), expected);
    }
    gl.upload(0, 2, &[RED; 4]);
    gl.fill(GREEN);
    unsafe { gl.copy_tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, -1, 3, 2, 2) };
    gl.draw();
    assert_eq!(gl.corners(), [RED, GREEN, RED, RED]);
}

#[test]
fn a_drawn_depth_texture_is_compared_against() {
    let gl = Rig::new(Es3);
    let texture = gl.new_texture(TEXTURE_2D);
    unsafe {
        gl.tex_storage_2d(TEXTURE_2D, 1, glow::DEPTH_COMPONENT24, SIDE, SIDE);
        gl.new_framebuffer();
        gl.framebuffer_texture_2d(
            glow::FRAMEBUFFER,
            glow::DEPTH_ATTACHMENT,
            TEXTURE_2D,
            Some(texture),
            0,
        );
        gl.clear_buffer_f32_slice(glow::DEPTH, 0, &[0.4]);
        gl.bind_framebuffer(glow::FRAMEBUFFER, Some(gl.framebuffer));
    }
    gl.show_texture();
    assert_eq!(gl.drawn(), [102, 0, 0, 255]);
    set(&gl, glow::TEXTURE_MAG_FILTER, glow::LINEAR);
    assert_eq!(
        gl.drawn(),
        BLACK,
        "depth is filtered only when it is compared"
    );
    set(
        &gl,
        glow::TEXTURE_COMPARE_MODE,
        glow::COMPARE_REF_TO_TEXTURE,
    );
    gl.paint3(
        "uniform highp sampler2DShadow depth;",
        "vec4(texture(depth, vec3(uv, uv.x)))",
    );
    gl.draw();
    assert_eq!(gl.pixels(), [[WHITE, WHITE, CLEAR, CLEAR]; 4]);
}

#[test]
fn a_sampler_object_overrides_the_texture_until_it_is_deleted() {
    let gl = showing(Es3);
    gl.upload(0, 2, &[RED, GREEN, RED, GREEN]);
    gl.paint("uniform sampler2D image;", "texture2D(image, vec2(1.25))");
    unsafe {
        let sampler = gl.create_sampler().unwrap();
        gl.bind_sampler(0, Some(sampler));
        assert_eq!(gl.drawn(), BLACK, "its initial filter needs mipmaps");
        gl.sampler_parameter_i32(sampler, glow::TEXTURE_MIN_FILTER, glow::LINEAR as i32);
        gl.sampler_parameter_f32(sampler, glow::TEXTURE_WRAP_S, glow::CLAMP_TO_EDGE as f32);
        assert_eq!(gl.drawn(), GREEN);
        gl.delete_sampler(sampler);
    }
    assert_eq!(gl.drawn(), RED);
}

#[test]
fn every_pixel_of_a_row_of_three_bytes_keeps_its_place() {
    let gl = Rig::new(Es3);
    gl.texture_target();
    let bytes: Vec<u8> = (0..7 * 24).collect();
    gl.upload_as(
        glow::TEXTURE_2D,
        0,
        7,
        [glow::RGB, glow::RGB, glow::UNSIGNED_BYTE],
        &bytes,
    );
    let mut row = [[0; 4]; 7];
    let data = PixelPackData::Slice(Some(row.as_flattened_mut()));
    unsafe { gl.read_pixels(0, 0, 7, 1, glow::RGBA, glow::UNSIGNED_BYTE, data) };
    assert_eq!(
        row,
        [0, 3, 6, 9, 12, 15, 18].map(|red| [red, red + 1, red + 2, 255])
    );
}
