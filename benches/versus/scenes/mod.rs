//! Scenes of our own, each of which loads one part of a driver.

mod branching;
mod deferred;
mod particles;
#[path = "../../../examples/planet/scene.rs"]
mod planet;
mod solids;
mod sprites;

use glkit::Error;
use glkit::prelude::*;
pub use planet::{Planet, PlanetRenderer};

pub const NAMES: [&str; 9] = [
    "planet",
    "planet-msaa",
    "sprites",
    "mesh",
    "overdraw",
    "small-draws",
    "branching",
    "deferred",
    "particles",
];

/// The state of every scene but the planet.
#[derive(Default)]
pub struct Time(f32);

impl GlkViewControllerDelegate for Time {
    fn update(&mut self, controller: &mut GlkViewController<Self>) -> Result {
        self.0 += controller.time_since_last_update().as_secs_f32();
        Ok(())
    }
}

type Draw = dyn FnMut(&mut Frame, f32) -> Result;

/// Draws the frame for a time in seconds.
pub struct Scene(Box<Draw>);

impl Scene {
    fn new(draw: impl FnMut(&mut Frame, f32) -> Result + 'static) -> Self {
        Self(Box::new(draw))
    }
}

impl Renderer<Time> for Scene {
    fn draw(&mut self, frame: &mut Frame, time: &Time) -> Result {
        frame.clear([0.05, 0.05, 0.1, 1.0]);
        self.0(frame, time.0)
    }
}

pub fn make(name: &str, context: &GlkContext, load: u32) -> Result<Scene> {
    match name {
        "ball" => solids::ball(context),
        "mesh" => solids::mesh(context, load),
        "overdraw" => solids::overdraw(context),
        "small-draws" => solids::small_draws(context, load),
        "sprites" => sprites::new(context),
        "branching" => branching::new(context),
        "deferred" => deferred::new(context),
        "particles" => particles::new(context),
        _ => Err(Error::other(format!("there is no scene called {name}"))),
    }
}

/// Evenly spread points in the cube from -1 to 1.
fn scatter(index: u32) -> Vec3 {
    let steps = [0.819_172_513_4, 0.671_043_606_7, 0.549_700_477_9];
    Vec3::from(steps.map(|step: f64| (f64::from(index) * step).fract() as f32)) * 2.0 - 1.0
}

fn camera(frame: &Frame) -> Mat4 {
    perspective(0.8, frame.aspect_ratio(), 1.0, 20.0).translated(Vec3::Z * -4.0)
}

/// A mipmapped texture of soft stripes, whose alpha is a disc.
fn pattern(context: &GlkContext, size: u32) -> Result<Texture> {
    let texel = |index: u32| {
        let place = vec2((index % size) as f32, (index / size) as f32) / size as f32 * 2.0 - 1.0;
        let waves = [place.x * 19.0, place.y * 25.0, (place.x + place.y) * 13.0]
            .map(|angle| 0.65 + 0.35 * angle.sin());
        [waves[0], waves[1], waves[2], 1.0 - place.length()].map(|channel| (channel * 255.0) as u8)
    };
    let image = Image::from_rgba(size, size, (0..size * size).flat_map(texel).collect())?;
    GlkTextureLoader::new()
        .generate_mipmaps(true)
        .load_image(context, &image)
}

/// The square from -1 to 1, as a strip.
fn square(context: &GlkContext) -> Result<VertexAttribBuffer<Vec2>> {
    let corners = [
        vec2(-1.0, -1.0),
        vec2(1.0, -1.0),
        vec2(-1.0, 1.0),
        vec2(1.0, 1.0),
    ];
    let mut square = VertexAttribBuffer::new(context, &corners)?;
    square.prepare("a_position", 2, 0)?;
    Ok(square)
}
