//! A controller's rate, and what passes between it and its display link.

use std::time::Duration;

use super::GlkViewController;
use crate::display_link::{FrameTiming, GlkDisplayLink, RefreshRate, Vblank};
use crate::error::Result;

impl<State> GlkViewController<State> {
    /// What paces the frames.
    pub fn display_link(&self) -> &GlkDisplayLink {
        &self.link
    }

    /// Says how fast the view's monitor refreshes. An app does this itself.
    pub fn set_refresh_rate(&mut self, rate: RefreshRate) {
        self.view.set_refresh_rate(rate);
        self.pace();
    }

    /// Tells the [display link](GlkDisplayLink::report_vblank) of a vblank of the view's monitor, for an
    /// event loop of your own. An app does this itself. Without vertical sync it has no effect.
    pub fn report_vblank(&mut self, vblank: Vblank) {
        self.link.report_vblank(vblank);
    }

    pub(crate) fn link_mut(&mut self) -> &mut GlkDisplayLink {
        &mut self.link
    }

    /// The times that a tick at `now` would give its frame, if one is due.
    pub(crate) fn plan_frame(&mut self, now: Duration) -> Option<FrameTiming> {
        self.pace();
        self.link.plan(now)
    }

    /// Presents the frame that is being held, if its time has come.
    pub(crate) fn present_if_due(&mut self) -> Result {
        if self.link.held_until().is_none_or(|time| self.now() < time) {
            return Ok(());
        }
        self.link.will_present();
        match self.view.present_held() {
            // The next frame mends that.
            Err(_) if self.context().is_lost() => Ok(()),
            result => result,
        }
    }

    /// Without vertical sync there is no monitor to fit, so any rate can be had exactly.
    pub(super) fn pace(&mut self) {
        if !self.window().vsync() {
            self.link.forget_vblanks();
        }
        self.link
            .set_refresh_rate(match self.preferred_frames_per_second() {
                rate @ 1.. if !self.window().vsync() => RefreshRate::from_hertz(rate),
                _ => self.view.stated_rate(),
            });
    }

    /// The rate asked for; 0, the default, is the display's own.
    #[doc(alias = "preferredFramesPerSecond")]
    pub fn preferred_frames_per_second(&self) -> u32 {
        self.link.preferred_frames_per_second()
    }

    /// Asks for a rate, as [`GlkDisplayLink::set_preferred_frames_per_second`] does. A rate from the
    /// [run options](crate::RunOptions) wins over this.
    pub fn set_preferred_frames_per_second(&mut self, frames_per_second: u32) {
        if !self.rate_is_fixed {
            self.link.set_preferred_frames_per_second(frames_per_second);
        }
    }

    pub(crate) fn fix_frames_per_second(&mut self, frames_per_second: u32) {
        self.link.set_preferred_frames_per_second(frames_per_second);
        self.rate_is_fixed = true;
    }

    /// The rate that it aims at on this display. It is not a measurement.
    #[doc(alias = "framesPerSecond")]
    pub fn frames_per_second(&self) -> f64 {
        self.link.frames_per_second()
    }
}
