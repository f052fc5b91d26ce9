//! Filtering, mipmaps and formats.

use glkit::glow::PixelUnpackData;

use super::*;

const RGBA8: [u32; 3] = [glow::RGBA8, glow::RGBA, glow::UNSIGNED_BYTE];

/// Gives the bound texture a square level.
fn define(gl: &Gl, level: i32, side: i32, [internal, format, data_type]: [u32; 3], data: &[u8]) {
    let (target, internal) = (glow::TEXTURE_2D, internal as i32);
    let data = PixelUnpackData::Slice(Some(data));
    unsafe {
        gl.tex_image_2d(
            target, level, internal, side, side, 0, format, data_type, data,
        )
    };
}

/// Binds a new square texture whose level 0 is noise.
fn noise(gl: &Gl, side: i32, min_filter: u32) -> Option<glow::Texture> {
    let texels: Vec<_> = scatter(9, (side * side) as usize, 0.0)
        .iter()
        .flat_map(|vertex| &vertex[4..])
        .map(|value| (value * 255.0) as u8)
        .collect();
    unsafe {
        let texture = gl.create_texture().ok();
        gl.bind_texture(glow::TEXTURE_2D, texture);
        define(gl, 0, side, RGBA8, &texels);
        gl.tex_parameter_i32(
            glow::TEXTURE_2D,
            glow::TEXTURE_MIN_FILTER,
            min_filter as i32,
        );
        texture
    }
}

/// Draws the bound texture, whose values lie within `reach` of zero, unfiltered and then filtered.
fn show_both_ways(gl: &Gl, reach: f32) {
    shade(
        gl,
        &format!(
            "color = 0.5 + texture(image, v.xy - 0.1) / {:?};",
            2.0 * reach
        ),
    );
    for (x, filter) in [(0, glow::NEAREST), (SIDE / 2, glow::LINEAR)] {
        unsafe {
            gl.viewport(x, 0, SIDE / 2, SIDE);
            for name in [glow::TEXTURE_MIN_FILTER, glow::TEXTURE_MAG_FILTER] {
                gl.tex_parameter_i32(glow::TEXTURE_2D, name, filter as i32);
            }
        }
        cover(gl, 1.2);
    }
}

#[test]
#[ignore = "needs Mesa"]
fn bilinear_filtering_and_wrapping() {
    // Mesa's weights have 8 bits, and it rounds after each axis.
    compare(within(2), |gl| unsafe {
        noise(gl, 7, glow::LINEAR);
        gl.tex_parameter_i32(
            glow::TEXTURE_2D,
            glow::TEXTURE_WRAP_T,
            glow::MIRRORED_REPEAT as i32,
        );
        shade(gl, "color = texture(image, v.xy - 1.2);");
        cover(gl, 3.0);
    });
}

#[test]
#[ignore = "needs Mesa"]
fn generated_mipmaps() {
    // Mesa's levels drift upwards by about half a unit each, over six levels; filtering adds one
    // more.
    compare(within(4), |gl| unsafe {
        noise(gl, 64, glow::LINEAR_MIPMAP_NEAREST);
        gl.generate_mipmap(glow::TEXTURE_2D);
        shade(gl, "color = textureLod(image, v.xy, floor(v.y * 7.0));");
        cover(gl, 1.0);
    });
}

#[test]
#[ignore = "needs Mesa"]
fn trilinear_filtering() {
    // The level of detail may be approximated. Levels are 32 apart in red, so this allows a
    // sixteenth of one.
    compare(within(2), |gl| {
        noise(gl, 128, glow::LINEAR_MIPMAP_LINEAR);
        for level in 0..8 {
            let side = 128 >> level;
            let texels = [32 * level as u8, 0, 0, 255].repeat((side * side) as usize);
            define(gl, level, side, RGBA8, &texels);
        }
        shade(gl, "color = texture(image, 2.0 * v.xy);");
        floor(gl);
    });
}

#[test]
#[ignore = "needs Mesa"]
fn float_and_signed_textures() {
    use glow::{BYTE, FLOAT, RED, RG, RGB, RGBA};
    let values = scatter(30, 49, 0.0)
        .into_iter()
        .flat_map(|vertex| [4, 5, 6, 7].map(|index| vertex[index]));
    // Multiples of a sixteenth are exact in every float format, however a driver rounds.
    let floats: Vec<f32> = values
        .map(|value| (value * 128.0).floor() / 16.0 - 4.0)
        .collect();
    #[rustfmt::skip]
    let cases = [
        (glow::R16F, RED, FLOAT), (glow::RG16F, RG, FLOAT), (glow::RGB16F, RGB, FLOAT),
        (glow::RGBA16F, RGBA, FLOAT), (glow::R11F_G11F_B10F, RGB, FLOAT), (glow::RGB9_E5, RGB, FLOAT),
        (glow::R8_SNORM, RED, BYTE), (glow::RG8_SNORM, RG, BYTE), (glow::RGB8_SNORM, RGB, BYTE),
        (glow::RGBA8_SNORM, RGBA, BYTE),
    ];
    let bytes: Vec<i8> = floats.iter().map(|float| (float * 32.0) as i8).collect();
    for (internal, format, data_type) in cases {
        println!("{internal:#x}");
        let (data, reach) = match data_type {
            FLOAT => (bytemuck::cast_slice(&floats), 4.0),
            _ => (bytemuck::cast_slice(&bytes), 1.0),
        };
        compare(ROUNDING, |gl| {
            define(gl, 0, 7, [internal, format, data_type], data);
            show_both_ways(gl, reach);
        });
    }
}

#[test]
#[ignore = "needs Mesa"]
fn compressed_textures() {
    // Any bits are a block, and these many reach every mode.
    let bytes: Vec<_> = scatter(31, 64 * 16, 0.0)
        .iter()
        .map(|vertex| (vertex[4] * 256.0) as u8)
        .collect();
    for (format, block_bytes) in
        (glow::COMPRESSED_R11_EAC..).zip([8, 8, 16, 16, 8, 8, 8, 8, 16, 16])
    {
        println!("{format:#x}");
        compare(ROUNDING, |gl| unsafe {
            let data = &bytes[..64 * block_bytes];
            gl.compressed_tex_image_2d(
                glow::TEXTURE_2D,
                0,
                format as i32,
                29,
                31,
                0,
                data.len() as i32,
                data,
            );
            show_both_ways(gl, 1.0);
        });
    }
}

#[test]
#[ignore = "needs Mesa"]
fn render_to_texture() {
    // One unit from drawing the texture, and one from filtering it.
    compare(within(2), |gl| unsafe {
        let texture = noise(gl, SIDE, glow::LINEAR);
        gl.framebuffer_texture_2d(
            glow::FRAMEBUFFER,
            glow::COLOR_ATTACHMENT0,
            glow::TEXTURE_2D,
            texture,
            0,
        );
        triangles(gl, 20, 10);
        target(gl, 0);
        shade(gl, "color = texture(image, v.yx);");
        cover(gl, 0.6);
    });
}
