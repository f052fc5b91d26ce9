//! A hundred thousand points, moved by transform feedback and drawn with additive blending.

use glkit::prelude::*;

use super::{Scene, camera, scatter};

const COUNT: u32 = 100_000;

const MOVE: &str = "#version 300 es
    in vec3 a_position;
    in vec3 a_velocity;
    out vec3 v_position, v_velocity;
    void main() {
        vec3 pull = -a_position / (0.3 + dot(a_position, a_position));
        v_velocity = a_velocity + pull / 60.0;
        v_position = a_position + v_velocity / 60.0;
    }";

const VERTEX: &str = "#version 300 es
    in vec3 a_position;
    in vec3 a_velocity;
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
    let mover = Program::capturing(context, MOVE, &["v_position", "v_velocity"])?;
    let points = Program::new(context, VERTEX, FRAGMENT)?;
    let mut buffers = [
        VertexAttribBuffer::new(context, &start)?,
        VertexAttribBuffer::new(context, &start)?,
    ];
    for buffer in &mut buffers {
        buffer.prepare("a_position", 3, 0)?;
        buffer.prepare("a_velocity", 3, 12)?;
    }
    Ok(Scene::new(move |frame, _| {
        let [before, after] = &mut buffers;
        before.capture(frame, &mover, .., after)?;
        buffers.swap(0, 1);
        frame.set_depth_test(DepthTest::Off);
        frame.set_blend(Blend::Additive);
        points.set("u_camera", camera(frame))?;
        buffers[0].draw(frame, &points, Primitive::Points, ..)
    }))
}
