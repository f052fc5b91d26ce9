//! What extensions add to OpenGL ES 2.0.

use bytemuck::{bytes_of, bytes_of_mut};
use glow::*;

use crate::rig::{CLEAR, *};

const HALF_FLOAT_OES: u32 = 0x8d61;
const WRITE_ONLY_OES: u32 = 0x88b9;
const ETC1_RGB8_OES: u32 = 0x8d64;

#[test]
fn textures_take_more_formats() {
    let gl = Rig::new(Es2);
    gl.new_texture(TEXTURE_2D);
    gl.set_filters(TEXTURE_2D, LINEAR, LINEAR);
    gl.show_texture();
    for (formats, bytes, wanted) in [
        ([RG, RG, UNSIGNED_BYTE], &[1, 2][..], [1, 2, 0, 255]),
        ([R8, glow::RED, UNSIGNED_BYTE], &[9], [9, 0, 0, 255]),
        ([BGRA, BGRA, UNSIGNED_BYTE], &[1, 2, 3, 4], [3, 2, 1, 4]),
        (
            [LUMINANCE_ALPHA, LUMINANCE_ALPHA, FLOAT],
            bytes_of(&[0.2f32, 0.4]),
            [51, 51, 51, 102],
        ),
        (
            [ALPHA, ALPHA, HALF_FLOAT_OES],
            bytes_of(&0x3400u16),
            [0, 0, 0, 64],
        ),
    ] {
        gl.upload_as(TEXTURE_2D, 0, 1, formats, bytes);
        assert_eq!(gl.drawn(), wanted, "{formats:x?}");
    }
    let block = [0x80, 0x40, 0x20, 0, 0, 0, 0, 0];
    unsafe {
        gl.compressed_tex_image_2d(TEXTURE_2D, 0, ETC1_RGB8_OES as i32, 1, 1, 0, 8, &block);
        let data = CompressedPixelUnpackData::Slice(&block);
        refused!(
            gl,
            INVALID_OPERATION,
            "in part",
            gl.compressed_tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, 1, 1, ETC1_RGB8_OES, data)
        );
    }
    assert_eq!(gl.drawn(), [0x8a, 0x46, 0x24, 255]);
}

#[test]
fn a_level_of_a_half_float_texture_is_drawn_to_without_clamping() {
    let gl = Rig::new(Es2);
    gl.new_framebuffer();
    let texture = gl.new_texture(TEXTURE_2D);
    gl.upload_as(TEXTURE_2D, 1, SIDE, [RGBA, RGBA, HALF_FLOAT_OES], &[]);
    gl.paint("", "vec4(100, 0.25, 0, 1)");
    let mut pixel = [0f32; 4];
    unsafe {
        gl.framebuffer_texture_2d(FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_2D, Some(texture), 1);
        gl.clear_color(-2.0, 8.0, 3.0, 4.0);
        gl.clear(COLOR_BUFFER_BIT);
        gl.enable(BLEND);
        gl.blend_equation(MAX);
        gl.draw();
        let data = PixelPackData::Slice(Some(bytes_of_mut(&mut pixel)));
        gl.read_pixels(0, 0, 1, 1, RGBA, FLOAT, data);
    }
    assert_eq!(pixel, [100.0, 8.0, 3.0, 4.0]);
}

#[test]
fn four_floats_cannot_be_drawn_to() {
    let gl = Rig::new(Es2);
    gl.texture_target();
    for (format, status) in [
        (RG, FRAMEBUFFER_COMPLETE),
        (RGBA, FRAMEBUFFER_INCOMPLETE_ATTACHMENT),
    ] {
        gl.upload_as(TEXTURE_2D, 0, SIDE, [format, format, FLOAT], &[]);
        assert_eq!(unsafe { gl.check_framebuffer_status(FRAMEBUFFER) }, status);
    }
}

#[test]
fn pixels_are_read_blue_first() {
    let gl = Rig::new(Es2);
    for format in [RGBA8, RGB565] {
        gl.attach(format, 0, &[COLOR_ATTACHMENT0]);
        gl.fill([255, 0, 0, 255]);
        let mut pixel = [7; 4];
        unsafe {
            gl.read_pixels(
                0,
                0,
                1,
                1,
                BGRA,
                UNSIGNED_BYTE,
                PixelPackData::Slice(Some(&mut pixel)),
            )
        };
        assert_eq!(pixel, [0, 0, 255, 255]);
    }
}

#[test]
fn a_whole_buffer_is_mapped_with_its_contents() {
    let gl = Rig::new(Es2);
    gl.paint("", "vec4(1)");
    gl.draw_column(0);
    unsafe {
        let map = entry!(glMapBufferOES(u32, u32) -> *mut [f32; 2]);
        map(ARRAY_BUFFER, WRITE_ONLY_OES).write([1.0, -1.0]);
        refused!(
            gl,
            INVALID_OPERATION,
            "is mapped",
            map(ARRAY_BUFFER, WRITE_ONLY_OES)
        );
        assert_eq!(entry!(glUnmapBufferOES(u32) -> u8)(ARRAY_BUFFER), 1);
    }
    gl.draw();
    let pixels = gl.pixels();
    assert_eq!(
        [pixels[0][0], pixels[0][1], pixels[3][3]],
        [WHITE, CLEAR, WHITE]
    );
}

#[test]
fn anisotropy_is_at_least_one() {
    let gl = Rig::new(Es2);
    unsafe {
        gl.tex_parameter_f32(TEXTURE_2D, TEXTURE_MAX_ANISOTROPY_EXT, 4.0);
        refused!(
            gl,
            INVALID_VALUE,
            "1 or more",
            gl.tex_parameter_f32(TEXTURE_2D, TEXTURE_MAX_ANISOTROPY_EXT, f32::NAN)
        );
        assert_eq!(
            gl.get_tex_parameter_i32(TEXTURE_2D, TEXTURE_MAX_ANISOTROPY_EXT),
            4
        );
    }
}
