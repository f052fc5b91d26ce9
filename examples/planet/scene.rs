//! The planet's state and its renderer.

use std::f32::consts::{FRAC_PI_2, TAU};
use std::path::Path;

use glkit::prelude::*;

const CAMERA_DISTANCE: f32 = 5.0;
/// Towards the sun, as the camera sees it.
const SUN: Vec3 = vec3(-0.85, 0.36, 0.38);

/// The game's state. It knows nothing of GL.
#[derive(Default)]
pub struct Planet {
    angle: f32,
    projection: Mat4,
    model_view_projection: Mat4,
    normal_matrix: Mat3,
}

impl Planet {
    fn aim_camera(&mut self, aspect: f32) {
        // The globe fits the shorter side of the window.
        let field_of_view = 2.0 * (0.24 / aspect.min(1.0)).atan();
        let model_view = Mat4::from_translation(vec3(0.0, 0.0, -CAMERA_DISTANCE))
            .rotated_z(-0.41)
            .rotated_x(0.3)
            .rotated_y(self.angle);
        self.projection = perspective(field_of_view, aspect, 1.0, 10.0);
        self.model_view_projection = self.projection * model_view;
        self.normal_matrix = model_view.normal_matrix();
    }
}

impl GlkViewControllerDelegate for Planet {
    fn update(&mut self, controller: &mut GlkViewController<Self>) -> Result {
        let seconds = controller.time_since_last_update().as_secs_f32();
        self.angle = (self.angle + seconds * FRAC_PI_2) % TAU;
        self.aim_camera(controller.view().aspect_ratio());
        Ok(())
    }

    fn event(&mut self, controller: &mut GlkViewController<Self>, event: &Event) -> Result {
        match event {
            Event::KeyDown(Key::Space) => controller.set_paused(self, !controller.is_paused()),
            Event::KeyDown(Key::Escape) => controller.close(),
            // A paused view repaints with no update.
            Event::Resized(_) => self.aim_camera(controller.view().aspect_ratio()),
            _ => {}
        }
        Ok(())
    }
}

/// Draws the planet, and owns the GL objects for that.
pub struct PlanetRenderer {
    globe: GlkMesh,
    globe_program: Program,
    sky: VertexAttribBuffer<Vec2>,
    sky_program: Program,
}

impl PlanetRenderer {
    pub fn new(context: &GlkContext, own_map: Option<&Path>) -> Result<Self> {
        let loader = GlkTextureLoader::new().generate_mipmaps(true);
        // The largest file loads on another thread meanwhile.
        let detail = TextureSource::bytes(include_bytes!("../../assets/planet/detail.jpg"));
        let detail = loader.load_async(context, detail)?;
        let surface = match own_map {
            Some(path) => loader.load_file(context, path)?,
            None => {
                loader.load_bytes(context, include_bytes!("../../assets/planet/surface.jpg"))?
            }
        };
        let stars = GlkTextureLoader::new()
            .load_bytes(context, include_bytes!("../../assets/planet/stars.jpg"))?;
        let detail = detail.wait()?;
        surface.set_wrap(Wrap::Repeat, Wrap::ClampToEdge)?;
        detail.set_wrap(Wrap::Repeat, Wrap::ClampToEdge)?;
        stars.set_wrap(Wrap::Repeat, Wrap::Repeat)?;

        let globe_program = Program::new(
            context,
            include_str!("../../assets/shaders/planet.vert"),
            include_str!("../../assets/shaders/planet.frag"),
        )?;
        globe_program.set("u_surface", &surface)?;
        globe_program.set("u_detail", &detail)?;
        // Our clouds, cities and coasts do not belong on somebody else's map.
        globe_program.set(
            "u_detail_strength",
            if own_map.is_some() { 0.0 } else { 1.0 },
        )?;

        let sky_program = Program::new(
            context,
            include_str!("../../assets/shaders/sky.vert"),
            include_str!("../../assets/shaders/sky.frag"),
        )?;
        sky_program.set("u_stars", &stars)?;

        for program in [&globe_program, &sky_program] {
            program.set("u_sun_direction", SUN.normalize())?;
            program.set("u_camera_distance", CAMERA_DISTANCE)?;
        }

        // One triangle that covers the whole view.
        let mut sky = VertexAttribBuffer::new(
            context,
            &[vec2(-1.0, -1.0), vec2(3.0, -1.0), vec2(-1.0, 3.0)],
        )?;
        sky.prepare("a_position", 2, 0)?;

        Ok(Self {
            globe: GlkMesh::sphere(context, 1.0, 96)?,
            globe_program,
            sky,
            sky_program,
        })
    }
}

impl Renderer<Planet> for PlanetRenderer {
    fn draw(&mut self, frame: &mut Frame, planet: &Planet) -> Result {
        frame.clear([0.0, 0.0, 0.0, 1.0]);
        frame.set_cull(Cull::Back);

        self.globe_program
            .set("u_model_view_projection", planet.model_view_projection)?;
        self.globe_program
            .set("u_normal_matrix", planet.normal_matrix)?;
        self.globe.draw(frame, &self.globe_program)?;

        self.sky_program.set("u_projection", planet.projection)?;
        self.sky
            .draw(frame, &self.sky_program, Primitive::Triangles, ..)
    }
}
