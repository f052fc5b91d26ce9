//! Whether games hold their rate in a window: the planet at 30 and 60 frames a second on each back end,
//! a late wave of asteroids at 60 on the software driver, and the planet at whatever a display's rate is.
//!
//! It needs a display that refreshes at 60 Hz, such as `xvfb-run -s "-screen 0 1280x720x24"`, and starts
//! an Xvfb for each other rate. A process can open its window only once, so each case is this program
//! run again.

#[path = "../examples/asteroids/game/mod.rs"]
mod asteroids;
#[path = "../examples/planet/scene.rs"]
mod planet;

use std::process::Command;
use std::time::{Duration, Instant};

use asteroids::screens::Playing;
use asteroids::things::{Power, Ship};
use asteroids::world::{Controls, World};
use glkit::prelude::*;
use glkit::{Error, Screens};
use glkit_examples::Desktop;

const WARM_UP: Duration = Duration::from_secs(1);
const MEASURED: Duration = Duration::from_secs(5);
const TOLERANCE: f64 = 0.01;
/// A shared machine has slow spells. Every try is printed.
const TRIES: usize = 3;

/// The game, the size, the back end and the rate.
const CASES: [[&str; 4]; 6] = [
    ["planet", "800x450", "software", "30"],
    ["planet", "800x450", "native", "30"],
    ["planet", "800x450", "software", "60"],
    ["planet", "800x450", "native", "60"],
    ["planet", "1280x720", "software", "60"],
    ["asteroids", "1280x720", "software", "60"],
];

/// The rates of displays that nothing states, for the planet to find and follow.
const DISPLAY_RATES: [u32; 3] = [47, 73, 101];

/// Times the frames of the renderer inside it, and ends the process with the verdict.
struct Timed<R> {
    renderer: R,
    wanted: f64,
    starts: Vec<Instant>,
}

impl<R> Timed<R> {
    fn new(renderer: R, wanted: f64) -> Self {
        Self {
            renderer,
            wanted,
            starts: Vec::new(),
        }
    }
}

impl<State, R: Renderer<State>> Renderer<State> for Timed<R> {
    fn draw(&mut self, frame: &mut Frame, state: &State) -> Result {
        self.starts.push(Instant::now());
        if self.starts[0].elapsed() > WARM_UP + MEASURED {
            let starts = &self.starts[self
                .starts
                .partition_point(|start| *start - self.starts[0] < WARM_UP)..];
            let rate =
                (starts.len() - 1) as f64 / (starts[starts.len() - 1] - starts[0]).as_secs_f64();
            let error = rate / self.wanted - 1.0;
            println!(
                "got {rate:6.2} ({:+.1}%) on {}",
                error * 100.0,
                frame.context().renderer_name()
            );
            std::process::exit(i32::from(error.abs() > TOLERANCE));
        }
        self.renderer.draw(frame, state)
    }
}

/// A ship with every power, which flies in circles and fires without a break.
struct Autopilot(Playing);

impl Screen<asteroids::Art> for Autopilot {
    fn update(&mut self, _: &mut Stage<asteroids::Art>) -> Result {
        let world = &mut self.0.world;
        world.ship.get_or_insert_with(Ship::new).powers = [Power::SECONDS; 3];
        // The next wave follows at once.
        world.calm *= 1000.0;
        world.step(Controls {
            turn: 0.4,
            thrust: 1.0,
            fire: true,
        });
        Ok(())
    }

    fn draw(&self, frame: &mut Frame, art: &mut asteroids::Art) -> Result {
        self.0.draw(frame, art)
    }
}

fn measure(game: &str, wanted: f64) -> Result {
    if game == "planet" {
        let app = App::new("Planet").depth_format(DepthFormat::Depth24);
        app.run(planet::Planet::default(), move |context, _| {
            Ok(Timed::new(
                planet::PlanetRenderer::new(context, None)?,
                wanted,
            ))
        })?;
    } else {
        let mut world = World::new(Default::default());
        world.wave = 11;
        let mut make = Screens::renderer(asteroids::Art::new);
        let screens = Screens::new(Autopilot(Playing { world }));
        asteroids::app().run(screens, move |context, screens| {
            Ok(Timed::new(make(context, screens)?, wanted))
        })?;
    }
    Err(Error::other("the window closed, or never opened"))
}

fn case(game: &str, size: &str, backend: &str, rate: &str) -> Result<Command> {
    let mut case = Command::new(std::env::current_exe()?);
    case.args([game, rate])
        .envs([("GLKIT_SIZE", size), ("GLKIT_BACKEND", backend)]);
    Ok(case)
}

fn holds(case: &mut Command) -> bool {
    (0..TRIES).any(|_| case.status().is_ok_and(|status| status.success()))
}

fn main() -> Result {
    if let [_, game, rate] = &std::env::args().collect::<Vec<_>>()[..] {
        return measure(game, rate.parse().map_err(Error::other)?);
    }
    let mut all_held = true;
    for [game, size, backend, rate] in CASES {
        println!("{game} at {size}, {rate} frames a second");
        all_held &= holds(case(game, size, backend, rate)?.env("GLKIT_FPS", rate));
    }
    for hertz in DISPLAY_RATES {
        let desktop = Desktop::refreshing_at(hertz);
        println!("planet at 320x180, on a display of {hertz} Hz");
        for backend in ["software", "native"] {
            let mut case = case("planet", "320x180", backend, &hertz.to_string())?;
            all_held &= holds(case.env("DISPLAY", desktop.display()));
        }
    }
    if all_held {
        Ok(())
    } else {
        Err(Error::other("a rate was not held within 1%"))
    }
}
