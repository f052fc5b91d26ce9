//! What the framework's loop costs a frame.
//!
//! The game does nothing, in a view of one pixel on the software driver. The time still includes the
//! loop's own GL calls and presenting to memory, so it is an upper bound.

use std::time::{Duration, Instant};

use glkit::prelude::*;

const FRAMES: u32 = 20_000;
const BUDGET: Duration = Duration::from_micros(50);

struct Idle;

impl Screen for Idle {
    fn update(&mut self, _: &mut Stage) -> Result {
        Ok(())
    }

    fn draw(&self, _: &mut Frame, _: &mut ()) -> Result {
        Ok(())
    }
}

fn main() -> Result {
    let mut game = App::new("Idle")
        .size(1, 1)
        .updates_per_second(120)
        .test_screens(Idle, |_| Ok(()))?;
    let mut best = Duration::MAX;
    for _ in 0..5 {
        let start = Instant::now();
        game.run_frames(FRAMES.into())?;
        best = best.min(start.elapsed() / FRAMES);
    }
    println!("{best:?} a frame");
    if best > BUDGET {
        return Err(glkit::Error::other(format!("that is over {BUDGET:?}")));
    }
    Ok(())
}
