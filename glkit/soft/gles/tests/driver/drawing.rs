//! Vertices, uniforms and fixed-function state, checked against worked pixel values.

use crate::rig::*;

#[test]
fn varyings_are_sampled_at_pixel_centres() {
    let gl = Rig::new(Es2);
    gl.paint("", "vec4(uv, 0, 1)");
    gl.draw();
    // 255 times 1/8, 3/8, 5/8 and 7/8.
    let steps = [32, 96, 159, 223];
    assert_eq!(gl.pixels(), steps.map(|y| steps.map(|x| [x, y, 0, 255])));
}

#[test]
fn clears_heed_the_scissor_and_the_masks() {
    let gl = Rig::new(Es2);
    gl.fill(BLUE);
    unsafe {
        gl.enable(glow::SCISSOR_TEST);
        gl.scissor(2, -5, 100, 7);
        gl.color_mask(true, true, false, true);
    }
    gl.fill(RED);
    assert_eq!(gl.corners(), [BLUE, [255, 0, 255, 255], BLUE, BLUE]);
}

#[test]
fn the_depth_test_keeps_the_nearest() {
    let gl = Rig::new(Es2);
    gl.paint("", "tint");
    gl.fill(CLEAR);
    unsafe { gl.enable(glow::DEPTH_TEST) };
    for (z, color, seen) in [(0.5, RED, RED), (0.7, GREEN, RED), (-0.5, BLUE, BLUE)] {
        unsafe { gl.uniform_1_f32(gl.at("z").as_ref(), z) };
        gl.tint(color);
        assert_eq!(gl.drawn(), seen);
    }
}

#[test]
fn the_depth_range_reaches_the_shader() {
    let gl = Rig::new(Es2);
    gl.paint(
        "",
        "vec4(gl_DepthRange.near, gl_DepthRange.far, gl_DepthRange.diff, gl_FragCoord.z)",
    );
    unsafe { gl.depth_range_f32(0.2, 7.0) };
    assert_eq!(gl.drawn(), [51, 255, 204, 153]);
}

#[test]
fn each_face_has_its_own_stencil_state() {
    let gl = Rig::new(Es2);
    gl.paint("", "tint");
    gl.fill(BLACK);
    unsafe {
        gl.enable(glow::STENCIL_TEST);
        gl.stencil_func(glow::NEVER, 300, 0xff);
        gl.stencil_op_separate(glow::FRONT, glow::REPLACE, glow::KEEP, glow::KEEP);
        gl.stencil_op_separate(glow::BACK, glow::INCR, glow::KEEP, glow::KEEP);
        gl.draw_column(0);
        gl.front_face(glow::CW);
        gl.draw_column(1);
        gl.stencil_op(glow::KEEP, glow::KEEP, glow::KEEP);
        for (reference, color) in [(255, RED), (1, GREEN)] {
            gl.stencil_func(glow::EQUAL, reference, 0xff);
            gl.tint(color);
            gl.draw();
        }
    }
    assert_eq!(gl.pixels()[0], [RED, GREEN, BLACK, BLACK]);
}

#[test]
fn culling_follows_the_winding() {
    let gl = Rig::new(Es2);
    gl.paint("", "vec4(1)");
    unsafe {
        gl.enable(glow::CULL_FACE);
        for (x, (face, winding)) in (0..).zip([
            (glow::BACK, glow::CCW),
            (glow::BACK, glow::CW),
            (glow::FRONT, glow::CW),
            (glow::FRONT_AND_BACK, glow::CW),
        ]) {
            gl.cull_face(face);
            gl.front_face(winding);
            gl.draw_column(x);
        }
    }
    assert_eq!(gl.pixels()[0], [WHITE, CLEAR, WHITE, CLEAR]);
}

#[test]
fn colour_and_alpha_blend_separately() {
    let gl = Rig::new(Es2);
    gl.fill([100, 200, 0, 200]);
    gl.paint("", "tint");
    gl.tint([200, 0, 100, 51]);
    unsafe {
        gl.enable(glow::BLEND);
        gl.blend_color(0.0, 0.0, 0.0, 0.5);
        gl.blend_func_separate(
            glow::SRC_ALPHA,
            glow::ONE_MINUS_SRC_ALPHA,
            glow::ONE,
            glow::CONSTANT_ALPHA,
        );
        gl.blend_equation_separate(glow::FUNC_ADD, glow::FUNC_REVERSE_SUBTRACT);
    }
    assert_eq!(gl.drawn(), [120, 160, 20, 49]);
}

#[test]
fn client_arrays_are_read_when_the_draw_is_made() {
    let gl = Rig::new(Es2);
    gl.paint("", "tint");
    let mut vertices = [[9.0f32; 5]; 7];
    for (vertex, corner) in vertices[3..].iter_mut().zip(QUAD.chunks(2)) {
        *vertex = [corner[0], corner[1], 0.0, 1.0, 0.0];
    }
    let mut indices = [3u16, 4, 5, 5, 4, 6];
    unsafe {
        gl.bind_buffer(glow::ARRAY_BUFFER, None);
        let pointer = entry!(glVertexAttribPointer(u32, i32, u32, u8, i32, *const f32));
        let start = vertices.as_ptr().cast::<f32>();
        pointer(0, 2, glow::FLOAT, 0, 20, start);
        pointer(1, 3, glow::FLOAT, 0, 20, start.add(2));
        gl.enable_vertex_attrib_array(1);
        gl.viewport(0, 0, 1, SIDE);
        entry!(glDrawElements(u32, i32, u32, *const u16))(
            glow::TRIANGLES,
            6,
            glow::UNSIGNED_SHORT,
            indices.as_ptr(),
        );
        gl.viewport(1, 0, 1, SIDE);
        gl.draw_arrays(glow::TRIANGLE_STRIP, 3, 4);
        gl.viewport(2, 0, 1, SIDE);
        gl.new_buffer(glow::ELEMENT_ARRAY_BUFFER, &[0u32, 3, 4, 5, 6]);
        gl.draw_elements(glow::TRIANGLE_STRIP, 4, glow::UNSIGNED_INT, 4);
    }
    std::hint::black_box(&mut vertices).fill([0.0; 5]);
    std::hint::black_box(&mut indices).fill(0);
    assert_eq!(gl.pixels(), [[GREEN, GREEN, GREEN, CLEAR]; 4]);
}

#[test]
fn instances_step_integer_attributes_by_their_divisor() {
    let gl = Rig::new(Es3);
    gl.program(
        "#version 300 es\nin vec2 position; in ivec4 extra; flat out ivec4 bytes;
         void main() {
             bytes = extra;
             float x = position.x + float(2 * gl_InstanceID - 3);
             gl_Position = vec4(x / 4.0, position.y, 0, 1);
         }",
        "#version 300 es\nflat in ivec4 bytes; out mediump vec4 color;
         void main() { color = vec4(-bytes) / 255.0; }",
    );
    gl.new_buffer(glow::ARRAY_BUFFER, &[-255i16, 0, 0, -255, 0, 0, -255, -255]);
    unsafe {
        gl.vertex_attrib_pointer_i32(1, 4, glow::SHORT, 0, 0);
        gl.enable_vertex_attrib_array(1);
        gl.vertex_attrib_divisor(1, 3);
        gl.draw_arrays_instanced(glow::TRIANGLE_STRIP, 0, 4, 4);
    }
    assert_eq!(gl.pixels(), [[RED, RED, RED, BLUE]; 4]);
}

#[test]
fn the_greatest_index_restarts_a_strip() {
    let gl = Rig::new(Es3);
    gl.paint("", "vec4(1)");
    let columns = [-1.0f32, -0.5, 0.5, 1.0].map(|x| [x, -1.0, x, 1.0]);
    gl.new_buffer(glow::ARRAY_BUFFER, &columns);
    gl.new_buffer(glow::ELEMENT_ARRAY_BUFFER, &[0u8, 1, 2, 3, 255, 4, 5, 6, 7]);
    unsafe {
        gl.vertex_attrib_pointer_f32(0, 2, glow::FLOAT, false, 0, 0);
        gl.enable(glow::PRIMITIVE_RESTART_FIXED_INDEX);
        entry!(glDrawRangeElements(u32, u32, u32, i32, u32, usize))(
            glow::TRIANGLE_STRIP,
            0,
            7,
            9,
            glow::UNSIGNED_BYTE,
            0,
        );
    }
    assert_eq!(gl.pixels(), [[WHITE, CLEAR, CLEAR, WHITE]; 4]);
}

#[test]
fn rasteriser_discard_stops_draws_and_clears() {
    let gl = Rig::new(Es3);
    gl.paint("", "vec4(1)");
    unsafe { gl.enable(glow::RASTERIZER_DISCARD) };
    gl.fill(RED);
    assert_eq!(gl.drawn(), CLEAR);
}

#[test]
fn vertex_arrays_keep_their_own_pointers_in_both_versions() {
    for version in [Es2, Es3] {
        let gl = Rig::new(version);
        gl.paint("", "vec4(1)");
        unsafe {
            let array = gl.create_vertex_array().unwrap();
            entry!(glBindVertexArrayOES(u32))(array.0.get());
            assert_eq!(gl.drawn(), CLEAR);
            gl.bind_vertex_array(None);
            assert_eq!(gl.drawn(), WHITE);
        }
    }
}

#[test]
fn uniforms_of_every_kind_arrive() {
    let gl = Rig::new(Es3);
    gl.paint3(
        "uniform mat3x2 m; uniform uint u[3]; uniform bvec2 b;
         struct S { int i; }; uniform S s[2];",
        "vec4(m[2][0], u[0] + u[2], b.x && !b.y ? 30 : 0, s[1].i) / 255.0",
    );
    unsafe {
        gl.uniform_matrix_3x2_f32_slice(gl.at("m").as_ref(), true, &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
        gl.uniform_1_u32(gl.at("u").as_ref(), 5);
        gl.uniform_1_u32_slice(gl.at("u[1]").as_ref(), &[99, 15, 99, 99]);
        gl.uniform_2_f32(gl.at("b").as_ref(), 0.1, -0.0);
        gl.uniform_1_i32(gl.at("s[1].i").as_ref(), 40);
        gl.uniform_1_i32(None, 1);
    }
    assert_eq!(gl.drawn(), [3, 20, 30, 40]);
}

#[test]
fn a_uniform_block_reads_its_bound_range() {
    let gl = Rig::new(Es3);
    let program = gl.paint3(
        "layout(std140) uniform Look { float scale; vec4 base; };",
        "base * scale",
    );
    let buffer = gl.new_buffer(
        glow::UNIFORM_BUFFER,
        &[[9.0f32; 4], [0.2; 4], [1.0, 2.0, 3.0, 4.0]],
    );
    unsafe {
        gl.uniform_block_binding(
            program,
            gl.get_uniform_block_index(program, "Look").unwrap(),
            5,
        );
        gl.bind_buffer_range(glow::UNIFORM_BUFFER, 5, Some(buffer), 16, 32);
    }
    assert_eq!(gl.drawn(), [51, 102, 153, 204]);
}

#[test]
fn buffers_are_mapped_and_copied() {
    let gl = Rig::new(Es3);
    gl.paint("", "vec4(1)");
    unsafe {
        gl.draw_column(0);
        let mapped = gl.map_buffer_range(glow::ARRAY_BUFFER, 0, 32, glow::MAP_WRITE_BIT);
        mapped.write_bytes(0, 32);
        refused!(gl, INVALID_OPERATION, "is mapped", gl.draw());
        gl.unmap_buffer(glow::ARRAY_BUFFER);
        gl.draw_column(1);
        gl.new_buffer(glow::COPY_READ_BUFFER, &[[0.0; 8], QUAD]);
        gl.copy_buffer_sub_data(glow::COPY_READ_BUFFER, glow::ARRAY_BUFFER, 32, 0, 32);
        gl.draw_column(2);
    }
    assert_eq!(gl.pixels(), [[WHITE, CLEAR, WHITE, CLEAR]; 4]);
}

#[test]
fn derivatives_are_offered_to_version_2() {
    let gl = Rig::new(Es2);
    gl.program(
        "attribute vec4 position; void main() { gl_Position = position; }",
        "#extension GL_OES_standard_derivatives : require
         void main() { gl_FragColor = vec4(dFdx(gl_FragCoord.xy), 0, 1); }",
    );
    assert_eq!(gl.drawn(), RED);
}

#[test]
fn what_a_uniform_block_lacks_reads_as_zeros_with_one_warning() {
    let gl = Rig::new(Es3);
    gl.paint3(
        "uniform Block { vec4 value; }; uniform Unused { float other; };",
        "value",
    );
    gl.draw();
    let log = take_log();
    assert!(
        matches!(&log[..], [(_, line)] if line.contains("takes 16 bytes, but binding 0 has 0")),
        "{log:?}"
    );
    let buffer = gl.new_buffer(glow::UNIFORM_BUFFER, &[1f32; 2]);
    unsafe { gl.bind_buffer_base(glow::UNIFORM_BUFFER, 0, Some(buffer)) };
    assert_eq!(gl.drawn(), [255, 255, 0, 0]);
}
