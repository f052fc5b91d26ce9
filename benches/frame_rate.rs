//! How well the planet holds 30 and 60 frames a second in its 800x450 window, on each back end.
//!
//! It needs a display that refreshes at 60 Hz, such as `xvfb-run -s "-screen 0 1280x720x24"`. A process
//! can open its window only once, so each case is this program run again. `GLKIT_SIZE` sets the size.

#[path = "../examples/planet/scene.rs"]
mod scene;

use std::process::Command;
use std::time::{Duration, Instant};

use glkit::Error;
use glkit::prelude::*;
use scene::{Planet, PlanetRenderer};

const WARM_UP: Duration = Duration::from_secs(1);
const MEASURED: Duration = Duration::from_secs(5);
const TOLERANCE: f64 = 0.03;
/// A shared machine has slow spells. Every try is printed.
const TRIES: usize = 3;

/// Times the frames of the renderer inside it, and ends the process with the verdict.
struct Timed {
    renderer: PlanetRenderer,
    wanted: u32,
    starts: Vec<Instant>,
}

impl Renderer<Planet> for Timed {
    fn draw(&mut self, frame: &mut Frame, planet: &Planet) -> Result {
        self.starts.push(Instant::now());
        if self.starts[0].elapsed() > WARM_UP + MEASURED {
            let starts: Vec<_> = self
                .starts
                .iter()
                .filter(|start| **start - self.starts[0] > WARM_UP)
                .collect();
            let rate =
                (starts.len() - 1) as f64 / (*starts[starts.len() - 1] - *starts[0]).as_secs_f64();
            let error = rate / f64::from(self.wanted) - 1.0;
            println!(
                "{:<40} asked {} fps, got {rate:6.2} ({:+.1}%)",
                frame.context().renderer_name(),
                self.wanted,
                error * 100.0
            );
            std::process::exit(i32::from(error.abs() > TOLERANCE));
        }
        self.renderer.draw(frame, planet)
    }
}

fn measure(wanted: u32) -> Result {
    App::new("Frame rate")
        .size(800, 450)
        .depth_format(DepthFormat::Depth24)
        .run(Planet::default(), move |context, _| {
            Ok(Timed {
                renderer: PlanetRenderer::new(context, None)?,
                wanted,
                starts: Vec::new(),
            })
        })?;
    Err(Error::other("the window closed, or never opened"))
}

fn main() -> Result {
    if let Some(wanted) = std::env::var("GLKIT_FPS")
        .ok()
        .and_then(|rate| rate.parse().ok())
    {
        return measure(wanted);
    }
    let mut all_held = true;
    for rate in ["30", "60"] {
        for backend in ["software", "native"] {
            let mut case = Command::new(std::env::current_exe()?);
            case.env("GLKIT_FPS", rate).env("GLKIT_BACKEND", backend);
            all_held &= (0..TRIES).any(|_| case.status().is_ok_and(|status| status.success()));
        }
    }
    if all_held {
        Ok(())
    } else {
        Err(Error::other("a rate was not held within 3%"))
    }
}
