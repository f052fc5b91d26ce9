//! Reads and writes that reach outside a buffer, and sizes that no machine could serve.

use glow::*;

use crate::feedback::{bind_output, capturing, contents};
use crate::rig::{BLUE, CLEAR, GREEN, *};

/// Shows attribute 1, which is given a buffer of four green elements.
fn tinted() -> Rig {
    let gl = Rig::new(Es3);
    gl.paint("", "tint");
    gl.new_buffer(ARRAY_BUFFER, &[GREEN; 4]);
    unsafe {
        gl.vertex_attrib_pointer_f32(1, 4, UNSIGNED_BYTE, true, 0, 0);
        gl.enable_vertex_attrib_array(1);
    }
    gl
}

#[test]
fn an_element_that_is_not_wholly_in_its_buffer_reads_as_zeros() {
    let gl = tinted();
    let pointer = unsafe { entry!(glVertexAttribPointer(u32, i32, u32, u8, i32, usize)) };
    // A buffer that is written between draws is copied in part, not shared.
    for streamed in [false, true] {
        for offset in [13, 16, 1 << 31, isize::MAX as usize, usize::MAX - 64] {
            for stride in [0, 1, i32::MAX] {
                gl.fill(BLUE);
                unsafe {
                    pointer(1, 4, UNSIGNED_BYTE, 1, stride, offset);
                    if streamed {
                        gl.draw();
                        gl.buffer_sub_data_u8_slice(ARRAY_BUFFER, 0, &GREEN);
                    }
                }
                assert_eq!(gl.drawn(), CLEAR, "offset {offset}, stride {stride}");
            }
        }
    }
}

#[test]
fn instances_past_the_end_of_their_array_read_zeros() {
    let gl = tinted();
    for (divisor, instances, last) in [
        (1, 4, GREEN),
        (1, 5, CLEAR),
        (2, 9, CLEAR),
        (u32::MAX, 9, GREEN),
    ] {
        gl.fill(BLUE);
        unsafe {
            gl.vertex_attrib_divisor(1, divisor);
            gl.draw_arrays_instanced(TRIANGLE_STRIP, 0, 4, instances);
        }
        assert_eq!(gl.color(), last, "{instances} instances, divisor {divisor}");
    }
}

#[test]
fn vertices_past_the_end_of_their_array_read_zeros() {
    let gl = Rig::new(Es3);
    capturing(&gl, &["twice", "id"], INTERLEAVED_ATTRIBS);
    let buffer = bind_output(&gl, 0, 9);
    unsafe {
        gl.begin_transform_feedback(POINTS);
        gl.draw_arrays(POINTS, 3, 2);
        gl.draw_arrays(POINTS, i32::MAX, 1);
        gl.end_transform_feedback();
    }
    let (two, last) = (2f32.to_bits(), i32::MAX as u32);
    assert_eq!(
        contents::<u32, _>(&gl, buffer),
        [two, two, 3, 0, 0, 4, 0, 0, last]
    );
}

#[test]
fn any_index_is_drawn_and_the_list_ends_with_its_buffer() {
    let gl = tinted();
    // With zeros for its position, a point is in the middle.
    gl.new_buffer(ELEMENT_ARRAY_BUFFER, &[4, 1 << 30, u32::MAX]);
    for (offset, count, points) in [
        (0, 1, 1),
        (4, 1, 1),
        (8, 1 << 20, 1),
        (9, 1, 0),
        (i32::MAX, 9, 0),
    ] {
        gl.fill(BLUE);
        unsafe { gl.draw_elements(POINTS, count, UNSIGNED_INT, offset) };
        let mut changed = gl.pixels().concat();
        changed.retain(|&pixel| pixel != BLUE);
        assert_eq!(changed, vec![CLEAR; points], "{count} from byte {offset}");
    }
}

#[test]
fn a_draw_of_too_many_vertices_is_refused() {
    let gl = tinted();
    gl.new_buffer(ELEMENT_ARRAY_BUFFER, &[0u8; 4]);
    for (count, instances) in [
        (i32::MAX, 1),
        (1, i32::MAX),
        (i32::MAX, i32::MAX),
        (1 << 14, (1 << 14) + 1),
    ] {
        unsafe {
            refused!(
                gl,
                OUT_OF_MEMORY,
                "at most 268435456 vertices",
                gl.draw_arrays_instanced(POINTS, 0, count, instances)
            );
            refused!(
                gl,
                OUT_OF_MEMORY,
                "at most 268435456 vertices",
                gl.draw_elements_instanced(POINTS, count, UNSIGNED_BYTE, 0, instances)
            );
        }
    }
    assert_eq!(gl.drawn(), GREEN);
}

#[test]
fn capture_stays_within_its_range_and_a_buffer_that_has_shrunk() {
    let gl = Rig::new(Es3);
    capturing(&gl, &["id"], INTERLEAVED_ATTRIBS);
    let buffer = bind_output(&gl, 0, 4);
    unsafe {
        gl.bind_buffer_range(TRANSFORM_FEEDBACK_BUFFER, 0, Some(buffer), 4, 8);
        gl.begin_transform_feedback(POINTS);
        refused!(
            gl,
            INVALID_OPERATION,
            "room for 2 more",
            gl.draw_arrays_instanced(POINTS, 0, i32::MAX, i32::MAX)
        );
        gl.draw_arrays(POINTS, 7, 1);
        refused!(
            gl,
            INVALID_OPERATION,
            "room for 1 more",
            gl.draw_arrays(POINTS, 0, 2)
        );
        assert_eq!(contents::<i32, _>(&gl, buffer), [-1, 7, -1, -1]);
        gl.buffer_data_size(TRANSFORM_FEEDBACK_BUFFER, 2, STREAM_READ);
        refused!(
            gl,
            INVALID_OPERATION,
            "room for 0 more",
            gl.draw_arrays(POINTS, 0, 1)
        );
    }
}

#[test]
fn a_uniform_block_reads_nothing_outside_its_range() {
    let gl = Rig::new(Es3);
    gl.paint3(
        "uniform Block { vec4 rows[2]; }; uniform int row;",
        "rows[row]",
    );
    let buffer = gl.new_buffer(UNIFORM_BUFFER, &[[1f32; 4], [0.0; 4], [0.0; 4], [1.0; 4]]);
    let bind = unsafe { entry!(glBindBufferRange(u32, u32, u32, isize, isize)) };
    for (offset, size) in [(16, 16), (16, 32), (64, 32), (isize::MAX - 15, isize::MAX)] {
        for row in [0, 1, 2, -1, i32::MAX, i32::MIN] {
            unsafe {
                bind(UNIFORM_BUFFER, 0, buffer.0.get(), offset, size);
                gl.uniform_1_i32(gl.at("row").as_ref(), row);
            }
            gl.fill(BLUE);
            gl.draw();
            assert!(
                take_log()
                    .iter()
                    .all(|line| line.1.contains("reads as zeros"))
            );
            assert_eq!(gl.color(), CLEAR, "row {row} of {size} bytes from {offset}");
        }
    }
}

#[test]
fn pixels_that_reach_outside_their_buffer_are_refused() {
    let gl = Rig::new(Es3);
    gl.texture_target();
    let buffer = gl.new_buffer(PIXEL_PACK_BUFFER, &[7u32; 16]);
    unsafe {
        gl.bind_buffer(PIXEL_UNPACK_BUFFER, Some(buffer));
        let read = entry!(glReadPixels(i32, i32, i32, i32, u32, u32, usize));
        let write = entry!(glTexSubImage2D(
            u32, i32, i32, i32, i32, i32, u32, u32, usize
        ));
        for (offset, setting) in [(1, 0), (usize::MAX - 3, 0), (0, 5), (0, i32::MAX / 8)] {
            for name in [
                PACK_ROW_LENGTH,
                PACK_SKIP_ROWS,
                UNPACK_ROW_LENGTH,
                UNPACK_SKIP_ROWS,
            ] {
                gl.pixel_store_i32(name, setting);
            }
            refused!(
                gl,
                INVALID_OPERATION,
                "buffer holds 64",
                read(0, 0, 4, 4, RGBA, UNSIGNED_BYTE, offset)
            );
            refused!(
                gl,
                INVALID_OPERATION,
                "buffer holds 64",
                write(TEXTURE_2D, 0, 0, 0, 4, 4, RGBA, UNSIGNED_BYTE, offset)
            );
        }
    }
    assert_eq!(contents::<i32, _>(&gl, buffer), [7; 16]);
}

#[test]
fn an_object_of_two_gibibytes_is_refused() {
    let gl = Rig::new(Es3);
    gl.new_texture(TEXTURE_3D);
    unsafe {
        let buffer_data = entry!(glBufferData(u32, isize, usize, u32));
        refused!(
            gl,
            OUT_OF_MEMORY,
            "at most 2147483647",
            buffer_data(ARRAY_BUFFER, 1 << 31, 0, STATIC_DRAW)
        );
        refused!(
            gl,
            OUT_OF_MEMORY,
            "at most 2147483647",
            gl.tex_storage_3d(TEXTURE_3D, 1, R8, 2048, 2048, 512)
        );
        refused!(
            gl,
            OUT_OF_MEMORY,
            "at most 2147483647",
            gl.renderbuffer_storage_multisample(RENDERBUFFER, 4, RGBA16F, 8192, 8192)
        );
    }
    gl.paint("", "vec4(0, 1, 0, 1)");
    assert_eq!(gl.drawn(), GREEN);
}
