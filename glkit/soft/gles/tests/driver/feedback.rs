//! Transform feedback and query objects.

use glow::*;

use crate::rig::{CLEAR, *};

/// Uses a program that captures some of `twice`, `id` and `pair`, and draws white.
pub fn capturing(gl: &Rig, names: &[&str], mode: u32) -> Program {
    let program = gl.program(
        "#version 300 es\nin vec2 position; in vec4 extra; uniform float scale;
         out vec2 twice; flat out int id; out float pair[2];
         void main() {
             twice = 2.0 * position; id = gl_VertexID + 10 * gl_InstanceID;
             pair = float[](0.5, extra.y * scale); gl_Position = vec4(position, 0, 1);
         }",
        "#version 300 es\nout lowp vec4 color; void main() { color = vec4(1); }",
    );
    unsafe {
        gl.transform_feedback_varyings(program, names, mode);
        gl.link_program(program);
        assert!(
            gl.get_program_link_status(program),
            "{}",
            gl.get_program_info_log(program)
        );
    }
    program
}

pub fn bind_output(gl: &Rig, index: u32, words: usize) -> Buffer {
    let buffer = gl.new_buffer(TRANSFORM_FEEDBACK_BUFFER, &vec![u32::MAX; words]);
    unsafe { gl.bind_buffer_base(TRANSFORM_FEEDBACK_BUFFER, index, Some(buffer)) };
    buffer
}

pub fn contents<T: bytemuck::Pod, const N: usize>(gl: &Rig, buffer: Buffer) -> [T; N] {
    unsafe {
        gl.bind_buffer(COPY_READ_BUFFER, Some(buffer));
        let mapped = gl.map_buffer_range(COPY_READ_BUFFER, 0, 4 * N as i32, MAP_READ_BIT);
        let words = mapped.cast::<[T; N]>().read_unaligned();
        gl.unmap_buffer(COPY_READ_BUFFER);
        words
    }
}

fn queried(gl: &Rig, target: u32, commands: impl FnOnce()) -> u32 {
    unsafe {
        let query = gl.create_query().unwrap();
        gl.begin_query(target, query);
        commands();
        gl.end_query(target);
        assert_eq!(gl.get_query_parameter_u32(query, QUERY_RESULT_AVAILABLE), 1);
        gl.get_query_parameter_u32(query, QUERY_RESULT)
    }
}

#[test]
fn interleaved_capture_has_inputs_that_the_picture_does_not_need() {
    let gl = Rig::new(Es3);
    capturing(&gl, &["pair[1]", "twice"], INTERLEAVED_ATTRIBS);
    let buffer = bind_output(&gl, 0, 6);
    unsafe {
        gl.uniform_1_f32(gl.at("scale").as_ref(), 3.0);
        gl.vertex_attrib_2_f32(1, 0.0, 7.0);
        gl.enable(RASTERIZER_DISCARD);
        gl.begin_transform_feedback(POINTS);
        gl.draw_arrays(POINTS, 1, 2);
        gl.end_transform_feedback();
    }
    assert_eq!(
        contents::<f32, 6>(&gl, buffer),
        [21f32, 2.0, -2.0, 21.0, -2.0, 2.0]
    );
    assert_eq!(gl.color(), CLEAR);
}

#[test]
fn separate_capture_takes_whole_primitives_and_goes_on_after_a_pause() {
    let gl = Rig::new(Es3);
    capturing(&gl, &["id", "gl_Position"], SEPARATE_ATTRIBS);
    let (ids, positions) = (bind_output(&gl, 0, 10), bind_output(&gl, 1, 36));
    let written = queried(&gl, TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN, || unsafe {
        gl.begin_transform_feedback(TRIANGLES);
        gl.draw_arrays_instanced(TRIANGLES, 0, 4, 2);
        gl.pause_transform_feedback();
        gl.draw_arrays(LINES, 0, 0);
        gl.draw_arrays(TRIANGLES, 0, 3);
        gl.resume_transform_feedback();
        gl.draw_arrays(TRIANGLES, 1, 3);
        refused!(
            gl,
            INVALID_OPERATION,
            "room for 1 more vertices, not 3",
            gl.draw_arrays(TRIANGLES, 0, 3)
        );
        gl.end_transform_feedback();
    });
    assert_eq!(written, 3);
    assert_eq!(
        contents::<i32, 10>(&gl, ids),
        [0, 1, 2, 10, 11, 12, 1, 2, 3, -1]
    );
    assert_eq!(
        contents::<f32, 5>(&gl, positions),
        [-1f32, -1.0, 0.0, 1.0, 1.0]
    );
    assert_eq!(gl.color(), WHITE);
}

#[test]
fn active_feedback_pins_what_it_depends_on() {
    let gl = Rig::new(Es3);
    let other = gl.paint3("", "vec4(0)");
    unsafe {
        refused!(
            gl,
            INVALID_OPERATION,
            "no program that captures",
            gl.begin_transform_feedback(POINTS)
        );
        let program = capturing(&gl, &["id"], INTERLEAVED_ATTRIBS);
        let feedback = gl.create_transform_feedback().unwrap();
        gl.bind_transform_feedback(TRANSFORM_FEEDBACK, Some(feedback));
        refused!(
            gl,
            INVALID_OPERATION,
            "has no buffer",
            gl.begin_transform_feedback(POINTS)
        );
        let buffer = bind_output(&gl, 0, 4);
        gl.begin_transform_feedback(POINTS);
        refused!(gl, INVALID_OPERATION, "the mode must be", gl.draw());
        refused!(
            gl,
            INVALID_OPERATION,
            "is active",
            gl.draw_elements(POINTS, 0, UNSIGNED_BYTE, 0)
        );
        refused!(
            gl,
            INVALID_OPERATION,
            "is active",
            gl.use_program(Some(other))
        );
        refused!(
            gl,
            INVALID_OPERATION,
            "is active",
            gl.bind_buffer_base(TRANSFORM_FEEDBACK_BUFFER, 0, None)
        );
        gl.delete_buffer(buffer);
        refused!(
            gl,
            INVALID_OPERATION,
            "room for 0",
            gl.draw_arrays(POINTS, 0, 1)
        );
        gl.pause_transform_feedback();
        gl.use_program(Some(other));
        refused!(
            gl,
            INVALID_OPERATION,
            "use that again",
            gl.resume_transform_feedback()
        );
        gl.bind_transform_feedback(TRANSFORM_FEEDBACK, None);
        refused!(
            gl,
            INVALID_OPERATION,
            "using the program",
            gl.link_program(program)
        );
        refused!(
            gl,
            INVALID_OPERATION,
            "end it first",
            gl.delete_transform_feedback(feedback)
        );
    }
}

#[test]
fn an_occlusion_query_sees_only_its_own_draws() {
    let gl = Rig::new(Es3);
    gl.paint("", "tint");
    unsafe {
        gl.enable(DEPTH_TEST);
        gl.fill(BLACK);
        assert_eq!(queried(&gl, ANY_SAMPLES_PASSED, || gl.draw()), 1);
        assert_eq!(queried(&gl, ANY_SAMPLES_PASSED, || gl.draw()), 0);
        // Begun again while its earlier draw is still pending.
        let query = gl.create_query().unwrap();
        gl.fill(BLACK);
        for _ in 0..2 {
            gl.begin_query(ANY_SAMPLES_PASSED_CONSERVATIVE, query);
            gl.draw();
            refused!(
                gl,
                INVALID_OPERATION,
                "still active",
                gl.get_query_parameter_u32(query, QUERY_RESULT)
            );
            gl.end_query(ANY_SAMPLES_PASSED_CONSERVATIVE);
        }
        assert_eq!(gl.get_query_parameter_u32(query, QUERY_RESULT), 0);
        refused!(
            gl,
            INVALID_OPERATION,
            "cannot change its target",
            gl.begin_query(ANY_SAMPLES_PASSED, query)
        );
    }
}
