//! Float and signed textures.

use bytemuck::bytes_of;
use glow::*;

use crate::rig::*;

const HALF_ONE: u16 = 0x3c00;
const HALF_INFINITY: u16 = 0x7c00;

#[test]
fn every_format_takes_each_of_its_types() {
    let gl = Rig::new(Es3);
    gl.new_texture(TEXTURE_2D);
    let floats = [-2.5f32, 1000.0, 0.375, 1.0 / (1 << 24) as f32];
    let halves = [0xc100u16, 0x63d0, 0x3600, 0x0001];
    let (signed, fractions) = ([-128i8, 127, -127, 64], [-1.0, 1.0, -1.0, 64.0 / 127.0]);
    let check = |formats: [u32; 3], bytes: &[u8], channels: &[f32]| {
        let mut wanted = [0.0, 0.0, 0.0, 1.0];
        wanted[..channels.len()].copy_from_slice(channels);
        gl.upload_as(TEXTURE_2D, 0, 1, formats, bytes);
        gl.assert_lookup("2D", "texture(image, uv)", wanted);
        gl.assert_lookup("2D", "texelFetch(image, ivec2(0), 0)", wanted);
    };
    for (count, [base, snorm, half, single]) in (1..).zip([
        [glow::RED, R8_SNORM, R16F, R32F],
        [RG, RG8_SNORM, RG16F, RG32F],
        [RGB, RGB8_SNORM, RGB16F, RGB32F],
        [RGBA, RGBA8_SNORM, RGBA16F, RGBA32F],
    ]) {
        check([snorm, base, BYTE], bytes_of(&signed), &fractions[..count]);
        check(
            [half, base, HALF_FLOAT],
            bytes_of(&halves),
            &floats[..count],
        );
        check([half, base, FLOAT], bytes_of(&floats), &floats[..count]);
        check([single, base, FLOAT], bytes_of(&floats), &floats[..count]);
    }
    let packed: u32 = 0x3c0 | 0x420 << 11 | 0x1c0 << 22;
    check(
        [R11F_G11F_B10F, RGB, UNSIGNED_INT_10F_11F_11F_REV],
        bytes_of(&packed),
        &[1.0, 3.0, 0.5],
    );
    let shared: u32 = 1 | 511 << 9 | 6 << 18 | 23 << 27;
    check(
        [RGB9_E5, RGB, UNSIGNED_INT_5_9_9_9_REV],
        bytes_of(&shared),
        &[0.5, 255.5, 3.0],
    );
    for (data_type, bytes) in [(HALF_FLOAT, bytes_of(&halves)), (FLOAT, bytes_of(&floats))] {
        check(
            [R11F_G11F_B10F, RGB, data_type],
            bytes,
            &[0.0, 1000.0, 0.375],
        );
        // Beside 1000, steps are 2.
        check([RGB9_E5, RGB, data_type], bytes, &[0.0, 1000.0, 0.0]);
    }
}

#[test]
fn wide_texels_are_updated_filtered_and_swizzled() {
    let gl = Rig::new(Es3);
    gl.new_texture(TEXTURE_2D);
    unsafe {
        gl.tex_storage_2d(TEXTURE_2D, 2, RGBA16F, 2, 2);
        for (level, at, texel) in [(0, 1, [4f32, -8.0, 16.0, 32.0]), (1, 0, [3.0; 4])] {
            let data = PixelUnpackData::Slice(Some(bytes_of(&texel)));
            gl.tex_sub_image_2d(TEXTURE_2D, level, at, at, 1, 1, RGBA, FLOAT, data);
        }
        gl.set_filters(TEXTURE_2D, LINEAR_MIPMAP_LINEAR, LINEAR);
        gl.assert_lookup(
            "2D",
            "textureLod(image, vec2(0.5), 0.0)",
            [1.0, -2.0, 4.0, 8.0],
        );
        gl.assert_lookup(
            "2D",
            "textureLod(image, vec2(0.5), 0.5)",
            [2.0, 0.5, 3.5, 5.5],
        );
        gl.tex_parameter_i32(TEXTURE_2D, TEXTURE_SWIZZLE_R, ALPHA as i32);
        gl.tex_parameter_i32(TEXTURE_2D, TEXTURE_SWIZZLE_B, ONE as i32);
        gl.assert_lookup(
            "2D",
            "textureLod(image, vec2(0.5), 0.0)",
            [8.0, -2.0, 1.0, 8.0],
        );
    }
}

#[test]
fn an_infinite_neighbour_of_no_weight_has_no_effect() {
    let gl = Rig::new(Es3);
    gl.new_texture(TEXTURE_2D);
    let texels = [HALF_ONE, HALF_INFINITY, HALF_INFINITY, HALF_INFINITY];
    gl.upload_as(
        TEXTURE_2D,
        0,
        2,
        [R16F, glow::RED, HALF_FLOAT],
        bytes_of(&texels),
    );
    gl.set_filters(TEXTURE_2D, LINEAR, LINEAR);
    gl.assert_lookup("2D", "texture(image, vec2(0.25))", [1.0, 0.0, 0.0, 1.0]);
}

#[test]
fn wide_texels_filter_across_a_cubes_edges_and_corners() {
    let gl = Rig::new(Es3);
    gl.new_texture(TEXTURE_CUBE_MAP);
    for face in 0..6 {
        let texel = [1.0, 2.0, 6.0, -12.0].map(|scale| scale * 3.0 * face as f32);
        gl.upload_as(
            TEXTURE_CUBE_MAP_POSITIVE_X + face,
            0,
            2,
            [RGBA16F, RGBA, FLOAT],
            bytes_of(&[texel; 4]),
        );
    }
    gl.set_filters(TEXTURE_CUBE_MAP, LINEAR, LINEAR);
    // Faces 1 and 3, then 1, 3 and 5. A coordinate stops just short of its edge, hence the rounding.
    gl.assert_lookup(
        "Cube",
        "round(texture(image, vec3(-1, -1, 0)))",
        [6.0, 12.0, 36.0, -72.0],
    );
    gl.assert_lookup(
        "Cube",
        "round(texture(image, vec3(-1)))",
        [9.0, 18.0, 54.0, -108.0],
    );
}

#[test]
fn single_precision_is_blended_copied_halved_and_filtered() {
    let gl = Rig::new(Es3);
    gl.attach(RGBA32F, 0, &[COLOR_ATTACHMENT0]);
    gl.paint3("", "vec4(uv.x < 0.5 ? 1e6 : 0.0, -3, 0, 0)");
    gl.new_texture(TEXTURE_2D);
    unsafe {
        gl.clear_buffer_f32_slice(COLOR, 0, &[1.0, 0.0, 7.0, 0.0]);
        gl.enable(BLEND);
        gl.blend_color(2.0, 2.0, 2.0, 2.0);
        gl.blend_func(CONSTANT_COLOR, ONE);
        gl.draw();
        gl.disable(BLEND);
        gl.copy_tex_image_2d(TEXTURE_2D, 0, RGBA32F, 0, 0, SIDE, SIDE, 0);
        gl.generate_mipmap(TEXTURE_2D);
    }
    gl.set_filters(TEXTURE_2D, LINEAR_MIPMAP_LINEAR, LINEAR);
    gl.attach(RGBA8, 0, &[COLOR_ATTACHMENT0]);
    gl.assert_lookup(
        "2D",
        "textureLod(image, vec2(0.5), 1.5)",
        [1e6 + 1.0, -6.0, 7.0, 0.0],
    );
}

#[test]
fn signed_and_shared_exponent_formats_cannot_be_drawn_to_copied_to_or_halved() {
    for formats in [[RGB9_E5, RGB, FLOAT], [RGBA8_SNORM, RGBA, BYTE]] {
        let gl = Rig::new(Es2);
        refused!(
            gl,
            INVALID_VALUE,
            "in this version",
            gl.upload_as(TEXTURE_2D, 0, 1, [formats[0], RGBA, UNSIGNED_BYTE], &[])
        );
        let gl = Rig::new(Es3);
        let texture = gl.new_texture(TEXTURE_2D);
        refused!(
            gl,
            INVALID_OPERATION,
            "does not take",
            gl.upload_as(
                TEXTURE_2D,
                0,
                1,
                [formats[0], formats[1], UNSIGNED_BYTE],
                &[]
            )
        );
        gl.upload_as(TEXTURE_2D, 0, SIDE, formats, &[]);
        unsafe {
            refused!(
                gl,
                INVALID_OPERATION,
                "upload each level",
                gl.generate_mipmap(TEXTURE_2D)
            );
            refused!(
                gl,
                INVALID_OPERATION,
                "cannot be copied to",
                gl.copy_tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, 0, 0, 1, 1)
            );
            refused!(
                gl,
                INVALID_ENUM,
                "renderable",
                gl.renderbuffer_storage(RENDERBUFFER, formats[0], 1, 1)
            );
            gl.framebuffer_texture_2d(FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_2D, Some(texture), 0);
            assert_eq!(
                gl.check_framebuffer_status(FRAMEBUFFER),
                FRAMEBUFFER_INCOMPLETE_ATTACHMENT
            );
        }
    }
}
