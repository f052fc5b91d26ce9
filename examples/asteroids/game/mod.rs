//! The game: a `world` that knows only its rules, the `screens` that steer it, and the `art` that draws it.

mod art;
mod hud;
mod models;
mod random;
pub mod screens;
#[cfg(feature = "sound")]
mod sound;
pub mod things;
pub mod world;

pub use art::Art;
use glkit::prelude::*;

pub fn app() -> App {
    App::new("Asteroids")
        .depth_format(DepthFormat::Depth24)
        .multisample(Multisample::X4)
        .updates_per_second(things::STEPS_PER_SECOND)
}
