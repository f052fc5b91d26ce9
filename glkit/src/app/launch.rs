//! An app's settled choices, and the steps that a windowed and a headless run share.

use std::path::PathBuf;

use super::scene::Scene;
use crate::drawable_format::DrawableFormat;
use crate::{Clock, ContextBuilder, Error, GlkContext, GlkView, ManualClock, PointSize, Result};

/// Makes the scene once there is a view, given the clock to run on.
pub(super) type MakeScene<'a> =
    Box<dyn FnOnce(GlkView, Box<dyn Clock>) -> Result<Box<dyn Scene>> + 'a>;

pub(super) struct Launch {
    pub(super) title: String,
    pub(super) size: PointSize,
    pub(super) context: ContextBuilder,
    pub(super) format: DrawableFormat,
    pub(super) frames: Option<u64>,
    pub(super) screenshot: Option<PathBuf>,
}

impl Launch {
    pub(super) fn run_headless(&self, make_scene: MakeScene<'_>) -> Result {
        let clock = ManualClock::new();
        let mut view = GlkView::new(&self.context.build()?, self.size)?;
        view.set_format(self.format);
        let mut scene = make_scene(view, Box::new(clock.clone()))?;
        let mut run = || {
            while scene.frames() < self.frames.unwrap_or(1) && !scene.view().is_closing() {
                // No event will ever come to resume a paused scene.
                let Some(time) = scene.next_headless_frame() else {
                    break;
                };
                clock.sleep_until(time);
                scene.draw()?;
            }
            Ok(())
        };
        let outcome = run();
        self.finish(scene, outcome)
    }

    /// Saves the screenshot if all went well, then frees the delegate, the drawable and the context.
    pub(super) fn finish(&self, mut scene: Box<dyn Scene>, outcome: Result) -> Result {
        let outcome = outcome.and_then(|()| self.save_screenshot(&mut *scene));
        let context: GlkContext = scene.view().context().clone();
        drop(scene);
        context.detach_window();
        outcome
    }

    fn save_screenshot(&self, scene: &mut dyn Scene) -> Result {
        let Some(path) = &self.screenshot else {
            return Ok(());
        };
        if !scene.view().has_frame() {
            scene.draw()?;
        }
        scene.view().last_frame()?.save_png(path)
    }
}

/// Checks what the driver cannot: a window this large must never be asked for.
pub(super) fn checked_size(size: PointSize) -> Result<PointSize> {
    let limit = super::options::MAX_SIDE as f32;
    if ![size.width, size.height]
        .iter()
        .all(|side| (1.0..=limit).contains(side))
    {
        return Err(Error::invalid(format_args!(
            "an app cannot be {size} points: each side must be 1 to {limit}"
        )));
    }
    Ok(size)
}
