//! The two halves of a game: the state that a controller updates, and the renderer that draws it.

use super::GlkViewController;
use crate::{Event, Frame, Result};

/// A game's state. It owns no GL objects, so it outlives any renderer, context or back end.
#[doc(alias = "GLKViewControllerDelegate")]
pub trait GlkViewControllerDelegate: Sized + 'static {
    /// Moves the game on: once before each frame is drawn, or at a
    /// [fixed rate](GlkViewController::set_updates_per_second).
    #[doc(alias = "glkViewControllerUpdate")]
    fn update(&mut self, controller: &mut GlkViewController<Self>) -> Result;

    /// Called once, before the first update or event: the place to set the controller up.
    #[doc(alias = "viewDidLoad")]
    fn did_load(&mut self, _controller: &mut GlkViewController<Self>) -> Result {
        Ok(())
    }

    /// Receives keys and other events between frames, paused or not.
    fn event(&mut self, _controller: &mut GlkViewController<Self>, _event: &Event) -> Result {
        Ok(())
    }

    /// Called once before the controller pauses (`true`) or resumes (`false`).
    #[doc(alias = "willPause")]
    fn will_pause(&mut self, _controller: &GlkViewController<Self>, _pause: bool) {}
}

/// Draws a game's `State`, and owns the GL objects for that.
///
/// A controller is given the function that makes a renderer, and calls it again after a lost context
/// or a change of back end. That function can choose between renderers, from the context's
/// capabilities, by returning a `Box<dyn Renderer<State>>`.
pub trait Renderer<State> {
    /// Draws one frame.
    fn draw(&mut self, frame: &mut Frame<'_>, state: &State) -> Result;
}

impl<State, R: Renderer<State> + ?Sized> Renderer<State> for Box<R> {
    fn draw(&mut self, frame: &mut Frame<'_>, state: &State) -> Result {
        (**self).draw(frame, state)
    }
}
