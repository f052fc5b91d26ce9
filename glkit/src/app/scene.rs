//! What an app runs, as its loop sees it: a controller with its state, or a view with its delegate.

use std::time::Duration;

use crate::display_link::{FrameTiming, GlkDisplayLink};
use crate::{
    Event, GlkView, GlkViewController, GlkViewControllerDelegate, GlkViewDelegate, PixelSize,
    RefreshRate, Result,
};

pub(super) trait Scene {
    fn view(&mut self) -> &mut GlkView;

    /// The frames that count towards `--frames`.
    fn frames(&self) -> u64;

    /// When it next wants to draw of its own accord.
    fn next_deadline(&self) -> Option<Duration>;

    /// What paces its frames, if that is for the loop to steer.
    fn link(&mut self) -> Option<&mut GlkDisplayLink> {
        None
    }

    /// The times that its link would give a frame at `now`, if one is due.
    fn plan_frame(&mut self, _now: Duration) -> Option<FrameTiming> {
        None
    }

    /// Presents the frame that it holds back for a vblank, if the time has come.
    #[cfg(feature = "window")]
    fn present_if_due(&mut self) -> Result {
        Ok(())
    }

    /// Draws the next frame if one is due, and otherwise the last one again.
    fn draw(&mut self) -> Result;

    /// Draws the last frame again.
    fn repaint(&mut self) -> Result {
        self.draw()
    }

    /// Gets ready for the next frame of a headless run, and gives its time. `None` if there is none.
    fn next_headless_frame(&mut self) -> Result<Option<Duration>>;

    fn event(&mut self, event: &Event) -> Result;

    fn set_visible(&mut self, visible: bool) -> Result;

    fn set_refresh_rate(&mut self, rate: RefreshRate) -> Result;

    /// Follows the window to a size that is not empty.
    fn resize(&mut self, size: PixelSize, scale: f32) -> Result {
        let layer = self.view().layer().clone();
        let before = (layer.display_size(), layer.display_scale());
        layer.set_display_size(size, scale)?;
        if before.1 != scale {
            self.event(&Event::ScaleChanged(layer.content_scale_factor()))?;
        }
        if before != (size, scale) {
            let size = self.view().drawable_size();
            self.event(&Event::Resized(size))?;
        }
        Ok(())
    }
}

/// What an app and its run options ask of a controller.
#[derive(Clone, Copy)]
pub(super) struct Setup {
    pub(super) frames_per_second: u32,
    /// From the run options. It wins over whatever the game asks for.
    pub(super) users_rate: Option<u32>,
    pub(super) updates_per_second: u32,
    pub(super) seed: u64,
}

impl Setup {
    pub(super) fn start<State: GlkViewControllerDelegate>(
        self,
        mut controller: GlkViewController<State>,
        state: State,
    ) -> Result<Controlled<State>> {
        controller.set_preferred_frames_per_second(self.frames_per_second);
        if let Some(rate) = self.users_rate {
            controller.fix_frames_per_second(rate);
        }
        controller.set_updates_per_second(self.updates_per_second);
        controller.set_seed(self.seed);
        let mut scene = Controlled { state, controller };
        scene.controller.load(&mut scene.state)?;
        Ok(scene)
    }
}

pub(super) struct Controlled<State> {
    pub(super) state: State,
    pub(super) controller: GlkViewController<State>,
}

impl<State: GlkViewControllerDelegate> Scene for Controlled<State> {
    fn view(&mut self) -> &mut GlkView {
        self.controller.view_mut()
    }

    fn frames(&self) -> u64 {
        self.controller.frames_displayed()
    }

    fn next_deadline(&self) -> Option<Duration> {
        self.controller.display_link().next_frame_time()
    }

    fn link(&mut self) -> Option<&mut GlkDisplayLink> {
        Some(self.controller.link_mut())
    }

    fn plan_frame(&mut self, now: Duration) -> Option<FrameTiming> {
        self.controller.plan_frame(now)
    }

    #[cfg(feature = "window")]
    fn present_if_due(&mut self) -> Result {
        self.controller.present_if_due()
    }

    fn draw(&mut self) -> Result {
        if self.controller.tick(&mut self.state)? {
            return Ok(());
        }
        self.repaint()
    }

    fn repaint(&mut self) -> Result {
        self.controller.repaint(&mut self.state)
    }

    fn next_headless_frame(&mut self) -> Result<Option<Duration>> {
        // With no monitor to fit, any rate can be had exactly.
        self.controller.set_refresh_rate(RefreshRate::from_hertz(
            self.controller.preferred_frames_per_second(),
        ));
        Ok(self.next_deadline())
    }

    fn event(&mut self, event: &Event) -> Result {
        self.controller.send_event(&mut self.state, event)
    }

    fn set_visible(&mut self, visible: bool) -> Result {
        self.controller.set_visible(&mut self.state, visible);
        Ok(())
    }

    fn set_refresh_rate(&mut self, rate: RefreshRate) -> Result {
        self.controller.set_refresh_rate(rate);
        Ok(())
    }
}

impl<State> Drop for Controlled<State> {
    fn drop(&mut self) {
        self.controller.view().bind_for_teardown();
    }
}

pub(super) struct OnDemand<Delegate> {
    pub(super) delegate: Delegate,
    pub(super) view: GlkView,
    pub(super) frames: u64,
}

impl<Delegate: GlkViewDelegate> OnDemand<Delegate> {
    fn restore_context(&mut self) -> Result {
        self.view
            .move_to(None, |context| self.delegate.rebuild(context))?;
        self.view
            .send_event(&mut self.delegate, &Event::ContextRestored)
    }
}

impl<Delegate: GlkViewDelegate> Scene for OnDemand<Delegate> {
    fn view(&mut self) -> &mut GlkView {
        &mut self.view
    }

    fn frames(&self) -> u64 {
        self.frames
    }

    fn next_deadline(&self) -> Option<Duration> {
        None
    }

    fn draw(&mut self) -> Result {
        self.frames += 1;
        match self.view.display(&mut self.delegate) {
            Err(_) if self.view.context().is_lost() => {
                self.restore_context()?;
                self.view.display(&mut self.delegate)
            }
            result => result,
        }
    }

    fn next_headless_frame(&mut self) -> Result<Option<Duration>> {
        Ok(Some(Duration::ZERO))
    }

    fn event(&mut self, event: &Event) -> Result {
        if self.view.context().make_current().is_err() {
            self.restore_context()?;
        }
        self.view.send_event(&mut self.delegate, event)
    }

    fn set_visible(&mut self, _: bool) -> Result {
        Ok(())
    }

    fn set_refresh_rate(&mut self, rate: RefreshRate) -> Result {
        self.view.set_refresh_rate(rate);
        Ok(())
    }
}

impl<Delegate> Drop for OnDemand<Delegate> {
    fn drop(&mut self) {
        self.view.bind_for_teardown();
    }
}
