//! An app's settled choices, and the steps that a windowed and a headless run share.

use std::path::PathBuf;
use std::time::Duration;

use super::outcome::Outcome;
use super::scene::Scene;
use crate::drawable_format::DrawableFormat;
use crate::{
    Clock, ContextBuilder, Error, GlkContext, GlkView, ManualClock, PointSize, Result, Window,
};

/// Makes the scene once there is a view, given the clock to run on.
pub(super) type MakeScene<'a> =
    Box<dyn FnOnce(GlkView, Box<dyn Clock>) -> Result<Box<dyn Scene>> + 'a>;

pub(super) struct WindowPlan<'a> {
    pub(super) look: Look,
    pub(super) make_scene: MakeScene<'a>,
}

impl WindowPlan<'_> {
    pub(super) fn start(
        self,
        view: GlkView,
        clock: impl Clock + 'static,
    ) -> Result<Box<dyn Scene>> {
        (self.make_scene)(self.look.apply(view), Box::new(clock))
    }
}

/// How a window and its view start.
pub(super) struct Look {
    pub(super) window: Window,
    pub(super) render_scale: f32,
    pub(super) size: PointSize,
    pub(super) format: DrawableFormat,
}

impl Look {
    /// Checks what the driver cannot: a window this large must never be asked for.
    pub(super) fn check_size(&self) -> Result {
        let (size, limit) = (self.size, crate::window::MAX_SIDE as f32);
        if ![size.width, size.height]
            .iter()
            .all(|side| (1.0..=limit).contains(side))
        {
            return Err(Error::invalid(format_args!(
                "an app cannot be {size} points: each side must be 1 to {limit}"
            )));
        }
        Ok(())
    }

    pub(super) fn apply(self, mut view: GlkView) -> GlkView {
        view.set_format(self.format);
        view.set_render_scale(self.render_scale);
        *view.window_mut() = self.window;
        view
    }
}

pub(super) struct Launch {
    pub(super) context: ContextBuilder,
    pub(super) frames: Option<u64>,
    pub(super) screenshot: Option<PathBuf>,
}

impl Launch {
    /// The first window is the main one.
    pub(super) fn run_headless(&self, windows: Vec<WindowPlan<'_>>) -> Result {
        let (clock, mut scenes) = (ManualClock::new(), Vec::new());
        let mut outcome = Outcome::of(|| {
            let context = self.context.build()?;
            for window in windows {
                let view = GlkView::new(&context, window.look.size)?;
                scenes.push(window.start(view, clock.clone())?);
            }
            // The scenes may move to another, and this one is then freed.
            drop(context);
            while let Some((time, index)) = self.next_headless_frame(&mut scenes)? {
                clock.sleep_until(time);
                scenes[index].view().context().wait_for_background();
                scenes[index].draw()?;
            }
            Ok(())
        });
        self.finish(scenes, &mut outcome);
        outcome.into_result()
    }

    /// The time and the scene of the earliest frame. No event will ever come to resume a paused scene.
    fn next_headless_frame(
        &self,
        scenes: &mut [Box<dyn Scene>],
    ) -> Result<Option<(Duration, usize)>> {
        let mut earliest = None;
        for (index, scene) in scenes.iter_mut().enumerate() {
            let time = scene
                .next_headless_frame()?
                .filter(|_| !scene.view().is_closing());
            if index == 0 && (time.is_none() || scene.frames() >= self.frames.unwrap_or(1)) {
                break;
            }
            earliest = time
                .map(|time| (time, index))
                .into_iter()
                .chain(earliest)
                .min();
        }
        Ok(earliest)
    }

    /// Saves the main scene's screenshot if all went well. Then frees each scene's delegates, drawable
    /// and surface, and last the context, which holds the display and the first window.
    pub(super) fn finish(&self, mut scenes: Vec<Box<dyn Scene>>, outcome: &mut Outcome) {
        if let Some(main) = scenes.first_mut().filter(|_| outcome.is_good()) {
            outcome.add(Outcome::of(|| self.save_screenshot(&mut **main)));
        }
        let context = scenes.first_mut().map(|main| main.view().context().clone());
        for scene in scenes.into_iter().rev() {
            outcome.add(Outcome::of(|| {
                drop(scene);
                Ok(())
            }));
        }
        GlkContext::clear_current();
        if let Some(context) = context {
            context.report_leaks();
            outcome.add(Outcome::of(|| context.check_captured()));
        }
    }

    fn save_screenshot(&self, scene: &mut dyn Scene) -> Result {
        let Some(path) = &self.screenshot else {
            return Ok(());
        };
        if !scene.view().layer().has_frame() {
            scene.repaint()?;
        }
        scene.view().layer().snapshot()?.save_png(path)
    }
}
