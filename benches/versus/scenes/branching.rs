//! A ray marcher over the whole view: loops whose length differs from pixel to pixel.

use glkit::prelude::*;

use super::{Scene, square};

const VERTEX: &str = "#version 300 es
    in vec2 a_position;
    out vec2 v_place;
    void main() {
        v_place = a_position;
        gl_Position = vec4(a_position, 0.0, 1.0);
    }";

pub fn new(context: &GlkContext) -> Result<Scene> {
    let program = Program::new(context, VERTEX, include_str!("../shaders/march.frag"))?;
    let square = square(context)?;
    Ok(Scene::new(move |frame, time| {
        program.set("u_time", time)?;
        square.draw(frame, &program, Primitive::TriangleStrip, ..)
    }))
}
