//! The state and the renderer behind [`App::animate`](super::App::animate).

use std::time::Duration;

use crate::{Frame, GlkViewController, GlkViewControllerDelegate, Renderer, Result};

/// Leaves out pauses and stalls.
#[derive(Default)]
pub(super) struct Elapsed(Duration);

impl GlkViewControllerDelegate for Elapsed {
    fn update(&mut self, controller: &mut GlkViewController<Self>) -> Result {
        self.0 += controller.time_since_last_update();
        Ok(())
    }
}

pub(super) struct Closure<Draw>(pub(super) Draw);

impl<Draw: FnMut(&mut Frame<'_>, f32) -> Result> Renderer<Elapsed> for Closure<Draw> {
    fn draw(&mut self, frame: &mut Frame<'_>, elapsed: &Elapsed) -> Result {
        (self.0)(frame, elapsed.0.as_secs_f32())
    }
}
