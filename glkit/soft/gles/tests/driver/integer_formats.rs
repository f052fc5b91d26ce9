//! Integer textures and colour buffers.

use bytemuck::{bytes_of, bytes_of_mut};
use glow::*;

use crate::rig::*;

#[test]
fn integers_are_sampled_whole_and_never_filtered() {
    let gl = Rig::new(Es3);
    gl.new_texture(TEXTURE_2D);
    gl.upload_as(
        TEXTURE_2D,
        0,
        1,
        [RGB16I, RGB_INTEGER, SHORT],
        bytes_of(&[-300i16, 2, 32767]),
    );
    gl.paint3(
        "uniform highp isampler2D image;",
        "vec4(equal(texture(image, uv), ivec4(-300, 2, 32767, 1)))",
    );
    assert_eq!(gl.drawn(), WHITE);
    gl.set_filters(TEXTURE_2D, NEAREST, LINEAR);
    assert_eq!(gl.drawn()[..3], [0; 3]);
    unsafe {
        gl.upload_as(TEXTURE_2D, 0, 1, [R8UI, RED_INTEGER, UNSIGNED_BYTE], &[1]);
        refused!(
            gl,
            INVALID_OPERATION,
            "cannot be generated",
            gl.generate_mipmap(TEXTURE_2D)
        );
        refused!(
            gl,
            INVALID_OPERATION,
            "same kind of number",
            gl.copy_tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, 0, 0, 1, 1)
        );
    }
}

#[test]
fn an_integer_buffer_is_cleared_drawn_to_and_read_as_integers() {
    let gl = Rig::new(Es3);
    gl.new_framebuffer();
    gl.attach(RG32UI, 0, &[COLOR_ATTACHMENT0]);
    gl.program(
        "#version 300 es\nin vec4 position; void main() { gl_Position = position; }",
        "#version 300 es\nout highp uvec2 id; void main() { id = uvec2(0xfffffffeu, 5); }",
    );
    let mut pixels = [[7u32; 4]; 2];
    unsafe {
        gl.clear_buffer_u32_slice(COLOR, 0, &[1 << 31, 3, 9, 9]);
        gl.draw_column(1);
        let mut read = |format, data_type| {
            let data = PixelPackData::Slice(Some(bytes_of_mut(&mut pixels)));
            gl.read_pixels(0, 0, 2, 1, format, data_type, data)
        };
        read(RGBA_INTEGER, UNSIGNED_INT);
        refused!(
            gl,
            INVALID_OPERATION,
            "is read as",
            read(RGBA, UNSIGNED_BYTE)
        );
        refused!(
            gl,
            INVALID_OPERATION,
            "cannot be multisampled",
            gl.attach(RGBA8I, 4, &[])
        );
        gl.bind_framebuffer(DRAW_FRAMEBUFFER, Some(gl.framebuffer));
        refused!(
            gl,
            INVALID_OPERATION,
            "only to and from integers",
            gl.blit_framebuffer(0, 0, 1, 1, 0, 0, 1, 1, COLOR_BUFFER_BIT, NEAREST)
        );
    }
    assert_eq!(pixels, [[1 << 31, 3, 0, 1], [0xffff_fffe, 5, 0, 1]]);
}
