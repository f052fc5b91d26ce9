//! What an app runs, as its loop sees it: a controller with its state, or a view with its delegate.

use std::time::Duration;

use crate::{
    Event, GlkView, GlkViewController, GlkViewControllerDelegate, GlkViewDelegate, RefreshRate,
    Result,
};

pub(super) trait Scene {
    fn view(&mut self) -> &mut GlkView;

    /// The frames that count towards `--frames`.
    fn frames(&self) -> u64;

    /// When it next wants to draw of its own accord.
    fn next_deadline(&self) -> Option<Duration>;

    /// Draws the next frame if one is due, and otherwise the last one again.
    fn draw(&mut self) -> Result;

    /// Draws the last frame again.
    fn repaint(&mut self) -> Result {
        self.draw()
    }

    /// Gets ready for the next frame of a headless run, and gives its time. `None` if there is none.
    fn next_headless_frame(&mut self) -> Option<Duration>;

    #[cfg(feature = "window")]
    fn event(&mut self, event: &Event) -> Result;

    #[cfg(feature = "window")]
    fn set_visible(&mut self, visible: bool);

    #[cfg(feature = "window")]
    fn set_refresh_rate(&mut self, rate: RefreshRate);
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
        self.controller.display_link().next_deadline()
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

    fn next_headless_frame(&mut self) -> Option<Duration> {
        // With no monitor to fit, any rate can be had exactly.
        self.controller.set_refresh_rate(RefreshRate::from_hertz(
            self.controller.preferred_frames_per_second(),
        ));
        self.next_deadline()
    }

    #[cfg(feature = "window")]
    fn event(&mut self, event: &Event) -> Result {
        self.controller.send_event(&mut self.state, event)
    }

    #[cfg(feature = "window")]
    fn set_visible(&mut self, visible: bool) {
        self.controller.set_visible(&mut self.state, visible);
    }

    #[cfg(feature = "window")]
    fn set_refresh_rate(&mut self, rate: RefreshRate) {
        self.controller.set_refresh_rate(rate);
    }
}

impl<State> Drop for Controlled<State> {
    fn drop(&mut self) {
        self.controller.context().make_current_or_none();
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
        self.delegate
            .view_event(&mut self.view, &Event::ContextRestored)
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

    fn next_headless_frame(&mut self) -> Option<Duration> {
        Some(Duration::ZERO)
    }

    #[cfg(feature = "window")]
    fn event(&mut self, event: &Event) -> Result {
        if self.view.context().make_current().is_err() {
            self.restore_context()?;
        }
        self.delegate.view_event(&mut self.view, event)
    }

    #[cfg(feature = "window")]
    fn set_visible(&mut self, _: bool) {}

    #[cfg(feature = "window")]
    fn set_refresh_rate(&mut self, rate: RefreshRate) {
        self.view.set_refresh_rate(rate);
    }
}

impl<Delegate> Drop for OnDemand<Delegate> {
    fn drop(&mut self) {
        self.view.context().make_current_or_none();
    }
}
