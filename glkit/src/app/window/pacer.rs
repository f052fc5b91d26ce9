//! Joins a window's monitor to its scene's display link.

use std::sync::Arc;
use std::time::Duration;

use winit::window::Window;

use super::monitor::{self, Monitor};
use crate::app::scene::Scene;
use crate::clock::{Clock, SystemClock};
use crate::context::Backend;
use crate::display_link::RefreshRate;
use crate::error::Result;

pub(super) struct Pacer {
    monitor: Box<dyn Monitor>,
    clock: SystemClock,
}

impl Pacer {
    pub(super) fn new(window: &Arc<Window>, clock: SystemClock) -> Self {
        Self {
            monitor: monitor::watch(window),
            clock,
        }
    }

    pub(super) fn refresh_rate(&mut self, window: &Window) -> RefreshRate {
        self.monitor.refresh_rate(window)
    }

    /// Passes on the vblanks that have been reported, and asks for the next if a frame is due.
    pub(super) fn before_draw(&mut self, scene: &mut dyn Scene) {
        let view = scene.view();
        let (vsync, backend) = (view.window().vsync(), view.context().backend());
        let Some(link) = scene.link() else {
            return;
        };
        // A native driver's swap waits for the vblank by itself.
        link.set_presents_immediately(
            backend == Backend::Software && self.monitor.shows_copies_at_once(),
        );
        while let Some(vblank) = self.monitor.take_vblank(&self.clock) {
            link.report_vblank(vblank);
        }
        match link.plan(self.clock.now()) {
            _ if !vsync => self.monitor.rest(),
            Some(frame) => self.monitor.request_vblank(frame.timestamp),
            None => {}
        }
    }

    /// Presents a frame that is held for its vblank, or says when to come back for that.
    pub(super) fn present_if_due(&mut self, scene: &mut dyn Scene) -> Result<Option<Duration>> {
        scene.present_if_due()?;
        Ok(scene.link().and_then(|link| link.held_until()))
    }

    pub(super) fn rest(&mut self) {
        self.monitor.rest();
    }
}
