//! A spinning ball, in one page.

use glkit::prelude::*;

const VERTEX: &str = "
    attribute vec3 a_position;
    uniform mat4 u_camera, u_model;
    varying vec3 v_point, v_normal;
    void main() {
        v_point = a_position;
        v_normal = (u_model * vec4(a_position, 0.0)).xyz;
        gl_Position = u_camera * u_model * vec4(a_position, 1.0);
    }";

const FRAGMENT: &str = "
    precision mediump float;
    varying vec3 v_point, v_normal;
    void main() {
        float check = step(0.0, v_point.x * v_point.y * v_point.z);
        float light = 0.25 + 0.75 * max(dot(v_normal, vec3(-0.48, 0.6, 0.64)), 0.0);
        gl_FragColor = vec4(mix(vec3(0.9, 0.2, 0.1), vec3(1.0), check) * light, 1.0);
    }";

/// The game's state.
struct Game {
    angle: f32,
}

impl GlkViewControllerDelegate for Game {
    fn update(&mut self, controller: &mut GlkViewController<Self>) -> Result {
        self.angle += controller.time_since_last_update().as_secs_f32();
        Ok(())
    }
}

/// What draws it.
struct Ball {
    mesh: GlkMesh,
    program: Program,
}

impl Renderer<Game> for Ball {
    fn draw(&mut self, frame: &mut Frame, game: &Game) -> Result {
        let camera = perspective(0.8, frame.aspect_ratio(), 1.0, 10.0).translated(Vec3::Z * -4.0);
        let model = Mat4::from_rotation_x(0.5).rotated_y(game.angle);
        frame.clear([0.1, 0.1, 0.15, 1.0]);
        self.program.set("u_camera", camera)?;
        self.program.set("u_model", model)?;
        self.mesh.draw(frame, &self.program)
    }
}

fn main() -> Result {
    App::new("Ball")
        .depth_format(DepthFormat::Depth24)
        .options(CommandLine::new().parse()?.run_options())
        .run(Game { angle: 0.6 }, |context, _| {
            let mesh = GlkMesh::sphere(context, 1.0, 64)?;
            let program = Program::new(context, VERTEX, FRAGMENT)?;
            Ok(Ball { mesh, program })
        })
}
