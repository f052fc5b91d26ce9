//! The drop-in library against Mesa's llvmpipe, both through EGL: `cargo bench --bench versus`.
//!
//! Every measurement is a process of its own, which loads one driver or the other. The drivers take
//! turns, because a machine's speed drifts, and each keeps its best run. A frame counts once
//! `glFinish` has returned. It fails if the two pictures of a scene disagree.

mod driver;
mod glmark2;
mod measures;
mod options;
mod player;
mod scenes;
mod speed;

use glkit::Result;

fn main() -> Result {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let Some(job) = player::Job::from_arguments(&arguments) {
        return job.play();
    }
    let Some(options) = options::Options::parse(&arguments)? else {
        print!("{}", options::HELP);
        return Ok(());
    };
    let drivers = driver::Drivers::find(options.library.as_deref())?;
    speed::report(&options, &drivers)?;
    measures::report(&options, &drivers)
}
