//! The least that a test needs to draw.

use glkit::prelude::*;

/// Draws rectangles of one colour.
pub struct Painter {
    /// Takes `u_edges`, `u_depth` and `u_color`.
    pub program: Program,
    /// The unit square as a strip, in `a_corner`.
    pub square: VertexAttribBuffer<[f32; 2]>,
}

impl Painter {
    /// Passes the corner on as `v_corner`.
    pub const VERTEX: &str = "
        attribute vec2 a_corner;
        uniform vec4 u_edges;
        uniform float u_depth;
        varying vec2 v_corner;
        void main() {
            v_corner = a_corner;
            gl_Position = vec4(mix(u_edges.xy, u_edges.zw, a_corner), u_depth, 1.0);
        }";

    /// A painter for this context.
    pub fn new(context: &GlkContext) -> Result<Self> {
        Self::with_fragment_shader(
            context,
            "uniform mediump vec4 u_color; void main() { gl_FragColor = u_color; }",
        )
    }

    /// A painter whose square covers the view, in colours of the caller's making.
    pub fn with_fragment_shader(context: &GlkContext, fragment: &str) -> Result<Self> {
        let mut square =
            VertexAttribBuffer::new(context, &[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]])?;
        square.prepare("a_corner", 2, 0)?;
        let program = Program::new(context, Self::VERTEX, fragment)?;
        program.set("u_edges", [-1.0, -1.0, 1.0, 1.0])?;
        Ok(Self { program, square })
    }

    /// `edges` are left, bottom, right and top in clip space.
    pub fn rectangle(
        &self,
        frame: &mut Frame,
        edges: [f32; 4],
        depth: f32,
        color: [f32; 4],
    ) -> Result {
        self.program.set("u_edges", edges)?;
        self.program.set("u_depth", depth)?;
        self.program.set("u_color", color)?;
        self.draw(frame)
    }

    /// Draws the square with the uniforms as they are.
    pub fn draw(&self, frame: &mut Frame) -> Result {
        self.square
            .draw(frame, &self.program, Primitive::TriangleStrip, ..)
    }
}

/// Draws each submesh with its material in `u_color` and `u_texture`, or else white and `fallback`.
pub fn draw_with_materials(
    frame: &mut Frame,
    program: &Program,
    mesh: &GlkMesh,
    fallback: &Texture,
) -> Result {
    for submesh in mesh.submeshes() {
        let material = submesh.material();
        let texture = material.and_then(|material| material.texture.as_ref());
        program.set(
            "u_color",
            material.map_or(Vec4::ONE, |material| material.base_color),
        )?;
        program.set("u_texture", texture.unwrap_or(fallback))?;
        submesh.draw(frame, program)?;
    }
    Ok(())
}
