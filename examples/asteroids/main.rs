//! Asteroids. The arrows fly, Space starts and fires, Escape or P pauses, and F11 fills the screen.
//!
//! `--seed N` gives other rocks, and `--features sound` adds sound.
#![forbid(unsafe_code)]

mod game;

use glkit::prelude::*;

fn main() -> Result {
    game::app()
        .options(CommandLine::new().parse()?.run_options())
        .run_screens(game::screens::Title::default(), game::Art::new)
}
