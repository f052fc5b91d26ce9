//! A view with no controller. It draws only when the window needs it, or when Space turns the colours.

use glkit::prelude::*;

const VERTEX: &str = "
    attribute vec2 a_position;
    attribute vec3 a_color;
    uniform float u_aspect;
    varying vec3 v_color;
    void main() {
        v_color = a_color;
        gl_Position = vec4(a_position * min(vec2(1.0 / u_aspect, u_aspect), 1.0), 0.0, 1.0);
    }";

const FRAGMENT: &str = "
    precision mediump float;
    varying vec3 v_color;
    void main() {
        gl_FragColor = vec4(v_color, 1.0);
    }";

/// x, y, red, green and blue for each corner, with the colours moved on by `turns` corners.
fn corners(turns: usize) -> [[f32; 5]; 3] {
    let places = [[0.0, 0.75], [-0.85, -0.7], [0.85, -0.7]];
    std::array::from_fn(|corner| {
        let [x, y] = places[corner];
        let [red, green, blue] = Vec3::AXES[(corner + turns) % 3].to_array();
        [x, y, red, green, blue]
    })
}

struct Triangle {
    program: Program,
    vertices: VertexAttribBuffer<[f32; 5]>,
    turns: usize,
}

impl Triangle {
    fn new(context: &GlkContext, turns: usize) -> Result<Self> {
        let mut vertices = VertexAttribBuffer::new(context, &corners(turns))?;
        vertices.prepare("a_position", 2, 0)?;
        vertices.prepare("a_color", 3, 8)?;
        Ok(Self {
            program: Program::new(context, VERTEX, FRAGMENT)?,
            vertices,
            turns,
        })
    }
}

impl GlkViewDelegate for Triangle {
    fn draw(&mut self, frame: &mut Frame) -> Result {
        frame.clear([0.08, 0.08, 0.1, 1.0]);
        self.program.set("u_aspect", frame.aspect_ratio())?;
        self.vertices
            .draw(frame, &self.program, Primitive::Triangles, ..)
    }

    fn view_event(&mut self, view: &mut GlkView, event: &Event) -> Result {
        match event {
            Event::KeyDown(Key::Space) => {
                self.turns += 1;
                self.vertices.update(0, &corners(self.turns))?;
                view.set_needs_display();
            }
            Event::KeyDown(Key::Escape) => view.close(),
            _ => {}
        }
        Ok(())
    }

    fn rebuild(&mut self, context: &GlkContext) -> Result {
        *self = Self::new(context, self.turns)?;
        Ok(())
    }
}

fn main() -> Result {
    App::new("Triangle")
        .size(640, 480)
        .options(CommandLine::new().parse()?.run_options())
        .run_view(|context| Triangle::new(context, 0))
}
