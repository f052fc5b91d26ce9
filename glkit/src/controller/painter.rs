//! Whatever draws a controller's frames: a renderer, or the state itself.

use super::Renderer;
use crate::{Frame, GlkContext, GlkView, GlkViewDelegate, Result};

pub(crate) trait Painter<State> {
    fn draw(&mut self, frame: &mut Frame<'_>, state: &mut State) -> Result;

    /// Moves to `context`, which is current. If it fails, nothing has changed.
    fn rebuild(&mut self, context: &GlkContext, state: &mut State) -> Result;
}

/// A renderer that is dropped with its own context current, wherever that happens.
struct InContext<R> {
    renderer: R,
    context: GlkContext,
}

impl<R> Drop for InContext<R> {
    fn drop(&mut self) {
        self.context.make_current_or_none();
    }
}

/// A renderer with the function that makes it.
pub(crate) struct Separate<Make, R> {
    made: InContext<R>,
    make: Make,
}

impl<Make: 'static, R: 'static> Separate<Make, R> {
    /// Makes the renderer with the view's drawable bound, and leaves the view's context current.
    pub(crate) fn boxed<State>(
        view: &mut GlkView,
        state: &State,
        mut make: Make,
    ) -> Result<Box<dyn Painter<State>>>
    where
        R: Renderer<State>,
        Make: FnMut(&GlkContext, &State) -> Result<R>,
    {
        view.bind_drawable()?;
        let context = view.context().clone();
        let renderer = make(&context, state);
        context.make_current_or_none();
        let made = renderer.map(|renderer| InContext { renderer, context })?;
        Ok(Box::new(Self { made, make }))
    }
}

impl<State, R, Make> Painter<State> for Separate<Make, R>
where
    R: Renderer<State>,
    Make: FnMut(&GlkContext, &State) -> Result<R>,
{
    fn draw(&mut self, frame: &mut Frame<'_>, state: &mut State) -> Result {
        self.made.renderer.draw(frame, state)
    }

    fn rebuild(&mut self, context: &GlkContext, state: &mut State) -> Result {
        self.made = InContext {
            renderer: (self.make)(context, state)?,
            context: context.clone(),
        };
        Ok(())
    }
}

/// The state draws itself.
pub(super) struct Combined;

impl<State: GlkViewDelegate> Painter<State> for Combined {
    fn draw(&mut self, frame: &mut Frame<'_>, state: &mut State) -> Result {
        state.draw(frame)
    }

    fn rebuild(&mut self, context: &GlkContext, state: &mut State) -> Result {
        state.rebuild(context)
    }
}
