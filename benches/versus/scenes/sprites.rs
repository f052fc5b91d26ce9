//! Five thousand turning, tinted, blended sprites of 48 pixels, uploaded each frame.

use glkit::prelude::*;

use super::{Scene, pattern, scatter};

const COUNT: u32 = 5000;

const VERTEX: &str = "
    attribute vec2 a_position, a_tex_coord;
    attribute vec4 a_tint;
    varying vec2 v_tex_coord;
    varying vec4 v_tint;
    void main() {
        v_tex_coord = a_tex_coord;
        v_tint = a_tint;
        gl_Position = vec4(a_position, 0.0, 1.0);
    }";

const FRAGMENT: &str = "
    precision mediump float;
    uniform sampler2D u_texture;
    varying vec2 v_tex_coord;
    varying vec4 v_tint;
    void main() { gl_FragColor = texture2D(u_texture, v_tex_coord) * v_tint; }";

pub fn new(context: &GlkContext) -> Result<Scene> {
    let program = Program::new(context, VERTEX, FRAGMENT)?;
    program.set("u_texture", &pattern(context, 64)?)?;
    let mut vertices: Vec<[f32; 8]> = Vec::new();
    let mut buffer = VertexAttribBuffer::new(context, &vertices)?;
    buffer.prepare("a_position", 2, 0)?;
    buffer.prepare("a_tex_coord", 2, 8)?;
    buffer.prepare("a_tint", 4, 16)?;
    Ok(Scene::new(move |frame, time| {
        vertices.clear();
        for index in 0..COUNT {
            let (place, tint) = (scatter(index), scatter(3 * index) * 0.4 + 0.6);
            let turn = Vec2::from_angle(time + 3.0 * place.z) * 48.0;
            vertices.extend([0, 1, 2, 2, 1, 3].map(|corner| {
                let uv = vec2((corner & 1) as f32, (corner >> 1) as f32);
                let position = place.truncate() + turn.rotate(uv - 0.5) / vec2(640.0, 360.0);
                [
                    position.x, position.y, uv.x, uv.y, tint.x, tint.y, tint.z, 0.9,
                ]
            }));
        }
        buffer.set_vertices(&vertices)?;
        frame.set_depth_test(DepthTest::Off);
        frame.set_blend(Blend::Alpha);
        buffer.draw(frame, &program, Primitive::Triangles, ..)
    }))
}
