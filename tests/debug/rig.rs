//! A view with a textured triangle that covers it.

use glkit::prelude::*;

pub const TRIANGLE: [Vec2; 3] = [vec2(-1.0, -1.0), vec2(3.0, -1.0), vec2(-1.0, 3.0)];
pub const VERTEX: &str =
    "attribute vec2 a_position;\nvoid main() { gl_Position = vec4(a_position, 0.0, 1.0); }";
const FRAGMENT: &str = "precision mediump float;
    uniform sampler2D u_texture;
    uniform vec3 u_tint;
    // </pre><script>alert(1)</script> &amp;
    void main() { gl_FragColor = texture2D(u_texture, vec2(0.5)) * vec4(u_tint, 1.0); }";

pub struct Scene {
    pub program: Program,
    pub triangle: VertexAttribBuffer<Vec2>,
    pub texture: Texture,
}

pub struct Rig {
    pub view: GlkView,
    pub scene: Scene,
}

pub fn plain(rgba: [u8; 4]) -> Image {
    Image::from_rgba(4, 4, rgba.repeat(16)).unwrap()
}

pub fn texture(context: &GlkContext) -> Texture {
    GlkTextureLoader::new()
        .load_image(context, &plain([255; 4]))
        .unwrap()
}

impl Scene {
    pub fn new(context: &GlkContext) -> Self {
        let (program, texture) = (
            Program::new(context, VERTEX, FRAGMENT).unwrap(),
            texture(context),
        );
        program.set("u_texture", &texture).unwrap();
        program.set("u_tint", vec3(0.0, 1.0, 0.0)).unwrap();
        let mut triangle = VertexAttribBuffer::new(context, &TRIANGLE).unwrap();
        triangle.prepare("a_position", 2, 0).unwrap();
        Self {
            program,
            triangle,
            texture,
        }
    }

    pub fn draw(&self, frame: &mut Frame) {
        self.triangle
            .draw(frame, &self.program, Primitive::Triangles, ..)
            .unwrap();
    }
}

impl Rig {
    pub fn new(context: &GlkContext) -> Self {
        Self {
            view: GlkView::new(context, PointSize::new(320.0, 200.0)).unwrap(),
            scene: Scene::new(context),
        }
    }

    /// Each frame starts with a clear to red.
    pub fn frames(&mut self, count: usize, mut draw: impl FnMut(&mut Scene, &mut Frame)) {
        let mut delegate = |frame: &mut Frame| {
            frame.clear([1.0, 0.0, 0.0, 1.0]);
            draw(&mut self.scene, frame);
            Ok(())
        };
        (0..count).for_each(|_| self.view.display(&mut delegate).unwrap());
    }
}
