//! Tests of a game, with no display: scripted input, and pictures to compare with.
//!
//! ```no_run
//! # use glkit::prelude::*;
//! # struct Title;
//! # impl Screen for Title {
//! #     fn update(&mut self, _: &mut Stage) -> Result { Ok(()) }
//! #     fn draw(&self, _: &mut Frame, _: &mut ()) -> Result { Ok(()) }
//! # }
//! fn the_ship_flies_left() -> Result {
//!     let mut game = App::new("Ships").size(320, 180).test_screens(Title, |_| Ok(()))?;
//!     game.tap(Key::Space)?.run_frames(1)?.hold(Key::Left, 30)?;
//!     game.check_golden("tests/golden/left.png")
//! }
//! ```
//!
//! Run it once with `GLKIT_ACCEPT=1` to write the picture.

mod golden;

pub use golden::Golden;

pub use crate::app::Harness;
use crate::{GlkViewControllerDelegate, Result};

impl<State: GlkViewControllerDelegate> Harness<State> {
    /// Compares [what the window would show](Self::image) with a PNG file, given as a path or a [`Golden`].
    pub fn check_golden(&mut self, golden: impl Into<Golden>) -> Result {
        golden.into().check(&self.image()?)
    }
}
