//! A hundred thousand points, moved by transform feedback and drawn with additive blending.
#![allow(unsafe_code, clippy::undocumented_unsafe_blocks)]

use glkit::glow::{self, HasContext};
use glkit::prelude::*;

use super::{Scene, camera, scatter};

const COUNT: u32 = 100_000;

const MOVE: &str = "#version 300 es
    layout(location = 0) in vec3 a_position;
    layout(location = 1) in vec3 a_velocity;
    out vec3 v_position, v_velocity;
    void main() {
        vec3 pull = -a_position / (0.3 + dot(a_position, a_position));
        v_velocity = a_velocity + pull / 60.0;
        v_position = a_position + v_velocity / 60.0;
        gl_Position = vec4(0.0);
    }";

const VERTEX: &str = "#version 300 es
    layout(location = 0) in vec3 a_position;
    layout(location = 1) in vec3 a_velocity;
    uniform mat4 u_camera;
    out vec3 v_color;
    void main() {
        v_color = mix(vec3(0.05, 0.1, 0.3), vec3(0.3, 0.15, 0.05), length(a_velocity));
        gl_Position = u_camera * vec4(a_position, 1.0);
        gl_PointSize = 20.0 / gl_Position.w;
    }";

const FRAGMENT: &str = "#version 300 es
    precision mediump float;
    in vec3 v_color;
    out vec4 color;
    void main() {
        vec2 offset = gl_PointCoord * 2.0 - 1.0;
        color = vec4(v_color * max(1.0 - dot(offset, offset), 0.0), 1.0);
    }";

pub fn new(context: &GlkContext) -> Result<Scene> {
    let start: Vec<[Vec3; 2]> = (0..COUNT)
        .map(|index| scatter(index) * vec3(2.2, 1.3, 0.6))
        .map(|place| [place, Vec3::Z.cross(place) * 0.45])
        .collect();
    let mover = Program::new(context, MOVE, "#version 300 es\nvoid main() {}")?;
    let points = Program::new(context, VERTEX, FRAGMENT)?;
    let mut buffers = [
        VertexAttribBuffer::new(context, &start)?,
        VertexAttribBuffer::new(context, &start)?,
    ];
    for buffer in &mut buffers {
        buffer.prepare("a_position", 3, 0)?;
        buffer.prepare("a_velocity", 3, 12)?;
    }
    unsafe {
        let gl = context.gl();
        let program = mover.raw();
        for (kind, source) in [
            (glow::VERTEX_SHADER, MOVE),
            (glow::FRAGMENT_SHADER, "#version 300 es\nvoid main() {}"),
        ] {
            let shader = gl.create_shader(kind).unwrap();
            gl.shader_source(shader, source);
            gl.compile_shader(shader);
            gl.attach_shader(program, shader);
        }
        while gl.get_error() != 0 {}
        gl.transform_feedback_varyings(
            program,
            &["v_position", "v_velocity"],
            glow::INTERLEAVED_ATTRIBS,
        );
        gl.link_program(program);
        assert!(gl.get_program_link_status(program));
    }
    Ok(Scene::new(move |frame, _| {
        unsafe {
            let gl = frame.gl();
            gl.use_program(Some(mover.raw()));
            gl.bind_vertex_array(None);
            gl.bind_buffer(glow::ARRAY_BUFFER, Some(buffers[0].raw()));
            for location in 0..2 {
                gl.enable_vertex_attrib_array(location);
                gl.vertex_attrib_pointer_f32(
                    location,
                    3,
                    glow::FLOAT,
                    false,
                    24,
                    12 * location as i32,
                );
            }
            gl.bind_buffer_base(glow::TRANSFORM_FEEDBACK_BUFFER, 0, Some(buffers[1].raw()));
            gl.enable(glow::RASTERIZER_DISCARD);
            gl.begin_transform_feedback(glow::POINTS);
            gl.draw_arrays(glow::POINTS, 0, COUNT as i32);
            gl.end_transform_feedback();
            gl.disable(glow::RASTERIZER_DISCARD);
            gl.bind_buffer_base(glow::TRANSFORM_FEEDBACK_BUFFER, 0, None);
        }
        buffers.swap(0, 1);
        frame.set_depth_test(DepthTest::Off);
        frame.set_blend(Blend::Additive);
        points.set("u_camera", camera(frame))?;
        buffers[0].draw(frame, &points, Primitive::Points, ..)
    }))
}
