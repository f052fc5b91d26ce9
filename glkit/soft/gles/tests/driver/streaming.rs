//! Data that changes between the draws of one frame.

use bytemuck::bytes_of;
use glow::*;

use crate::rig::*;

const COLORS: [Pixel; 4] = [crate::rig::RED, crate::rig::GREEN, crate::rig::BLUE, WHITE];

/// A strip's vertices, each two floats and a colour.
fn strip(color: Pixel) -> [[u32; 3]; 4] {
    std::array::from_fn(|corner| {
        let [x, y] = [0, 1].map(|axis| QUAD[2 * corner + axis].to_bits());
        [x, y, u32::from_ne_bytes(color)]
    })
}

#[test]
fn a_ring_of_vertices_and_indices_is_written_between_draws_without_allocating() {
    let gl = Rig::new(Es3);
    gl.paint("", "tint");
    gl.new_buffer(ARRAY_BUFFER, &[0u32; 3 * 1024]);
    gl.new_buffer(ELEMENT_ARRAY_BUFFER, &[0u16; 1024]);
    let frame = |shift: usize| unsafe {
        let before = allocations();
        for column in 0..4 {
            let first = 200 * (column as u16 % 2) + 8;
            let vertices = strip(COLORS[(column + shift) % 4]);
            gl.buffer_sub_data_u8_slice(ARRAY_BUFFER, 12 * i32::from(first), bytes_of(&vertices));
            let indices = [first, first + 1, first + 2, first + 3, u16::MAX];
            gl.buffer_sub_data_u8_slice(ELEMENT_ARRAY_BUFFER, 64, bytes_of(&indices));
            gl.viewport(column as i32, 0, 1, SIDE);
            gl.draw_elements(TRIANGLE_STRIP, 5, UNSIGNED_SHORT, 64);
        }
        let made = allocations() - before;
        assert_eq!(
            gl.pixels()[2],
            std::array::from_fn(|column| COLORS[(column + shift) % 4])
        );
        made
    };
    unsafe {
        gl.enable(PRIMITIVE_RESTART_FIXED_INDEX);
        gl.vertex_attrib_pointer_f32(0, 2, FLOAT, false, 12, 0);
        gl.vertex_attrib_pointer_f32(1, 4, UNSIGNED_BYTE, true, 12, 8);
        gl.enable_vertex_attrib_array(1);
    }
    frame(0);
    frame(1);
    assert_eq!(frame(2), 0);
    assert_eq!(gl.context.statistics().unwrap().passes, 3);
}

#[test]
fn interleaved_client_arrays_are_read_from_the_first_vertex_drawn() {
    let gl = Rig::new(Es2);
    gl.paint("", "tint");
    let mut vertices = COLORS.map(strip);
    unsafe {
        gl.bind_buffer(ARRAY_BUFFER, None);
        let pointer = entry!(glVertexAttribPointer(u32, i32, u32, u8, i32, *const u32));
        let words = vertices.as_mut_ptr().cast::<u32>();
        pointer(0, 2, FLOAT, 0, 12, words);
        pointer(1, 4, UNSIGNED_BYTE, 1, 12, words.add(2));
        gl.enable_vertex_attrib_array(1);
        for column in 0..4 {
            gl.viewport(column, 0, 1, SIDE);
            gl.draw_arrays(TRIANGLE_STRIP, 4 * column, 4);
        }
        words.write_bytes(0, 48);
    }
    assert_eq!(gl.pixels(), [COLORS; 4]);
}

#[test]
fn a_uniform_buffer_is_written_between_draws() {
    let gl = Rig::new(Es3);
    gl.paint3("uniform Block { vec4 value; };", "value");
    let buffer = gl.new_buffer(UNIFORM_BUFFER, &[0f32; 256]);
    unsafe {
        gl.bind_buffer_range(UNIFORM_BUFFER, 0, Some(buffer), 512, 16);
        for (column, color) in (0..).zip(COLORS) {
            gl.buffer_sub_data_u8_slice(UNIFORM_BUFFER, 512, bytes_of(&color.map(f32::from)));
            gl.draw_column(column);
        }
    }
    assert_eq!(gl.pixels(), [COLORS; 4]);
}

#[test]
fn a_large_atlas_is_not_copied_for_the_draws_that_are_pending() {
    let gl = Rig::new(Es3);
    gl.new_texture(TEXTURE_2D);
    gl.upload_as(TEXTURE_2D, 0, 512, [RGBA, RGBA, UNSIGNED_BYTE], &[]);
    gl.paint("uniform sampler2D image;", "texture2D(image, vec2(0))");
    for (column, color) in (0..).zip(COLORS) {
        let data = PixelUnpackData::Slice(Some(&color));
        unsafe { gl.tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, 1, 1, RGBA, UNSIGNED_BYTE, data) };
        gl.draw_column(column);
    }
    assert_eq!(gl.pixels(), [COLORS; 4]);
    assert_eq!(gl.context.statistics().unwrap().image_copies, 0);
}

#[test]
fn a_name_that_was_deleted_elsewhere_binds_a_new_object() {
    let gl = Rig::new(Es3);
    let other = Rig::with_context(gl.context.new_sharing().unwrap());
    unsafe {
        other.delete_buffer(gl.quad);
        gl.context.make_current().unwrap();
        assert_eq!(gl.get_buffer_parameter_i32(ARRAY_BUFFER, BUFFER_SIZE), 32);
        gl.bind_buffer(ARRAY_BUFFER, Some(gl.quad));
        assert_eq!(gl.get_buffer_parameter_i32(ARRAY_BUFFER, BUFFER_SIZE), 0);
    }
}
