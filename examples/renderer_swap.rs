//! Three renderers over one state. R changes the renderer and B the back end, and the moons never
//! miss a step. Space pauses, and Escape quits.

use std::f32::consts::TAU;

use glkit::prelude::*;

type Controller = GlkViewController<Orrery>;

/// A sun and its moons: the state that every renderer reads.
#[derive(Default)]
struct Orrery {
    seconds: f32,
    /// `None` until R is pressed: the context's capabilities choose.
    style: Option<Style>,
}

impl Orrery {
    /// Each body's model matrix and colour.
    fn bodies(&self) -> [(Mat4, Vec3); 4] {
        // The distance from the middle, the radius, the angle at the start, the speed, and the colour.
        [
            (0.0, 1.0, 0.0, 0.4, vec3(1.0, 0.7, 0.25)),
            (1.7, 0.3, 0.6, 1.3, vec3(0.4, 0.7, 1.0)),
            (2.6, 0.45, 3.6, 0.8, vec3(0.5, 0.9, 0.5)),
            (3.5, 0.35, 5.4, 0.5, vec3(1.0, 0.45, 0.5)),
        ]
        .map(|(distance, radius, start, speed, color)| {
            let orbit = Mat4::from_rotation_y(start + self.seconds * speed);
            (
                orbit
                    .translated(Vec3::X * distance)
                    .scaled(Vec3::splat(radius)),
                color,
            )
        })
    }

    /// Calls `draw` for each body, with the uniforms that all of the renderers share set.
    fn each_body(
        &self,
        frame: &mut Frame,
        program: &Program,
        draw: impl Fn(&mut Frame) -> Result,
    ) -> Result {
        let camera = perspective(0.6, frame.aspect_ratio(), 1.0, 20.0)
            * look_at(vec3(0.0, 3.5, 8.5), Vec3::ZERO, Vec3::Y);
        frame.clear([0.03, 0.04, 0.08, 1.0]);
        for (model, color) in self.bodies() {
            program.set("u_model_view_projection", camera * model)?;
            program.set("u_normal_matrix", model.normal_matrix())?;
            program.set("u_color", color)?;
            draw(frame)?;
        }
        Ok(())
    }

    fn style(&self, context: &GlkContext) -> Style {
        self.style.unwrap_or_else(|| Style::best_for(context))
    }

    fn next_renderer(&mut self, controller: &mut Controller) -> Result {
        let style = self.style(controller.context()).next();
        controller.set_renderer(self, move |context, _| style.renderer(context))?;
        self.style = Some(style);
        Ok(())
    }

    fn other_backend(&mut self, controller: &mut Controller) -> Result {
        match controller.context().backend() {
            Backend::Native => controller.set_backend(self, Backend::Software),
            _ => controller.set_backend(self, Backend::Native),
        }
    }

    /// After a failure the old renderer is still there, so the game goes on.
    fn try_change(
        &mut self,
        controller: &mut Controller,
        change: fn(&mut Self, &mut Controller) -> Result,
    ) {
        match change(self, controller) {
            Ok(()) => self.report(controller.context()),
            Err(error) => eprintln!("no change: {error}"),
        }
    }

    fn report(&self, context: &GlkContext) {
        println!(
            "{:?} on {:?}: {}",
            self.style(context),
            context.backend(),
            context.renderer_name()
        );
    }
}

impl GlkViewControllerDelegate for Orrery {
    fn update(&mut self, controller: &mut Controller) -> Result {
        self.seconds += controller.delta_seconds();
        Ok(())
    }

    fn did_load(&mut self, controller: &mut Controller) -> Result {
        self.report(controller.context());
        Ok(())
    }

    fn event(&mut self, controller: &mut Controller, event: &Event) -> Result {
        match event {
            Event::KeyDown(Key::R) => self.try_change(controller, Self::next_renderer),
            Event::KeyDown(Key::B) => self.try_change(controller, Self::other_backend),
            Event::KeyDown(Key::Space) => controller.set_paused(self, !controller.is_paused()),
            Event::KeyDown(Key::Escape) => controller.close(),
            _ => {}
        }
        Ok(())
    }
}

#[derive(Clone, Copy, Debug)]
enum Style {
    Textured,
    Banded,
    Wireframe,
}

impl Style {
    fn best_for(context: &GlkContext) -> Self {
        match context.limits().max_texture_size {
            MAP_WIDTH.. => Self::Textured,
            256.. => Self::Banded,
            _ => Self::Wireframe,
        }
    }

    fn next(self) -> Self {
        match self {
            Self::Textured => Self::Banded,
            Self::Banded => Self::Wireframe,
            Self::Wireframe => Self::Textured,
        }
    }

    fn renderer(self, context: &GlkContext) -> Result<Box<dyn Renderer<Orrery>>> {
        Ok(match self {
            Self::Textured => Box::new(Spheres::textured(context)?),
            Self::Banded => Box::new(Spheres::banded(context)?),
            Self::Wireframe => Box::new(Wireframe::new(context)?),
        })
    }
}

const MAP_WIDTH: u32 = 2048;

const LIT_VERTEX: &str = "
    attribute vec3 a_position, a_normal;
    attribute vec2 a_tex_coord0;
    uniform mat4 u_model_view_projection;
    uniform mat3 u_normal_matrix;
    varying float v_light;
    varying vec2 v_place;
    void main() {
        v_light = dot(normalize(u_normal_matrix * a_normal), vec3(-0.48, 0.6, 0.64));
        v_place = a_tex_coord0;
        gl_Position = u_model_view_projection * vec4(a_position, 1.0);
    }";

/// Draws solid balls.
struct Spheres {
    sphere: GlkMesh,
    program: Program,
    cull: Cull,
}

impl Spheres {
    /// Tints a large map.
    fn textured(context: &GlkContext) -> Result<Self> {
        let fragment = "
            precision mediump float;
            uniform sampler2D u_map;
            uniform vec3 u_color;
            varying float v_light;
            varying vec2 v_place;
            void main() {
                vec3 ground = u_color * (0.25 + 1.3 * texture2D(u_map, v_place).g);
                gl_FragColor = vec4(ground * (0.15 + max(v_light, 0.0)), 1.0);
            }";
        let program = Program::new(context, LIT_VERTEX, fragment)?;
        let map = include_bytes!("../assets/planet/surface.jpg");
        program.set(
            "u_map",
            GlkTextureLoader::new()
                .generate_mipmaps(true)
                .load_bytes(context, map)?,
        )?;
        Ok(Self {
            sphere: GlkMesh::sphere(context, 1.0, 64)?,
            program,
            cull: Cull::Back,
        })
    }

    /// Shades in flat bands, like a cartoon.
    fn banded(context: &GlkContext) -> Result<Self> {
        let fragment = "
            precision mediump float;
            uniform vec3 u_color;
            varying float v_light;
            void main() {
                gl_FragColor = vec4(u_color * (0.25 + 0.25 * ceil(3.0 * max(v_light, 0.0))), 1.0);
            }";
        Ok(Self {
            sphere: GlkMesh::sphere(context, 1.0, 48)?,
            program: Program::new(context, LIT_VERTEX, fragment)?,
            cull: Cull::None,
        })
    }
}

impl Renderer<Orrery> for Spheres {
    fn draw(&mut self, frame: &mut Frame, orrery: &Orrery) -> Result {
        frame.set_cull(self.cull);
        orrery.each_body(frame, &self.program, |frame| {
            self.sphere.draw(frame, &self.program)
        })
    }
}

/// Draws meridians as lines.
struct Wireframe {
    meridians: VertexAttribBuffer<Vec3>,
    program: Program,
}

impl Wireframe {
    const CIRCLES: usize = 6;
    const STEPS: usize = 48;

    fn new(context: &GlkContext) -> Result<Self> {
        let vertex = "
            attribute vec3 a_position;
            uniform mat4 u_model_view_projection;
            uniform mat3 u_normal_matrix;
            varying float v_near;
            void main() {
                v_near = normalize(u_normal_matrix * a_position).z;
                gl_Position = u_model_view_projection * vec4(a_position, 1.0);
            }";
        let fragment = "
            precision mediump float;
            uniform vec3 u_color;
            varying float v_near;
            void main() {
                gl_FragColor = vec4(u_color * (0.65 + 0.35 * v_near), 1.0);
            }";
        let point = |index: usize| {
            let around = TAU / 2.0 * (index / Self::STEPS) as f32 / Self::CIRCLES as f32;
            let along = TAU * index as f32 / Self::STEPS as f32;
            Quat::from_rotation_y(around) * vec3(along.sin(), along.cos(), 0.0)
        };
        // Every circle starts and ends at the north pole, so one strip runs through them all.
        let points: Vec<Vec3> = (0..=Self::CIRCLES * Self::STEPS).map(point).collect();
        let mut meridians = VertexAttribBuffer::new(context, &points)?;
        meridians.prepare("a_position", 3, 0)?;
        Ok(Self {
            meridians,
            program: Program::new(context, vertex, fragment)?,
        })
    }
}

impl Renderer<Orrery> for Wireframe {
    fn draw(&mut self, frame: &mut Frame, orrery: &Orrery) -> Result {
        orrery.each_body(frame, &self.program, |frame| {
            self.meridians
                .draw(frame, &self.program, Primitive::LineStrip, ..)
        })
    }
}

fn main() -> Result {
    App::new("Renderer swap: R for the renderer, B for the back end")
        .depth_format(DepthFormat::Depth16)
        .multisample(Multisample::X4)
        .options(CommandLine::new().parse()?.run_options())
        .run(Orrery::default(), |context, _| {
            Style::best_for(context).renderer(context)
        })
}
