//! Recordings: everything that reached a scene from outside, with its time. `docs/testing.md` defines the
//! format, which later versions must go on reading.
//!
//! A run repeats because the scene sees nothing else. Recorded or replayed, it runs on a clock that
//! stands still during each step, and loads in the background end before the next step.

#[cfg(any(test, fuzzing))]
pub(super) mod exercise;
mod lines;
mod playback;
mod reader;
mod recorder;

use std::time::Duration;

pub(super) use playback::{Playback, replayed};
pub(super) use recorder::recorded;

use super::scene::Scene;
use crate::display_link::FrameTiming;
use crate::{Clock, Event, ManualClock, PixelSize, RefreshRate, Result};

const MAGIC: &str = "glkit-recording";
const VERSION: u32 = 1;
const MAX_BYTES: u64 = 1 << 30;

/// How a run started.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Header {
    size: PixelSize,
    scale: f32,
    refresh_rate: RefreshRate,
    render_scale: f32,
    seed: u64,
    /// From the run options. The app's own is the app's to give again.
    frames_per_second: Option<u32>,
}

#[derive(Clone, Debug, PartialEq)]
enum Step {
    /// The times of the frame that follows.
    Timing(FrameTiming),
    Frame,
    Repaint,
    Event(Event),
    Resize(PixelSize, f32),
    Visible(bool),
    Refresh(RefreshRate),
    End,
}

impl Step {
    fn draws(&self) -> bool {
        matches!(self, Self::Frame | Self::Repaint)
    }

    /// `clock` is the scene's.
    fn apply(&self, scene: &mut dyn Scene, clock: &ManualClock, time: Duration) -> Result {
        clock.sleep_until(time);
        scene.view().context().wait_for_background();
        match *self {
            Self::Timing(timing) => {
                if let Some(link) = scene.link() {
                    link.replay(timing);
                }
                Ok(())
            }
            Self::Frame => scene.draw(),
            Self::Repaint => scene.repaint(),
            Self::Event(ref event) => scene.event(event),
            Self::Resize(size, scale) => scene.resize(size, scale),
            Self::Visible(visible) => scene.set_visible(visible),
            Self::Refresh(rate) => scene.set_refresh_rate(rate),
            Self::End => Ok(()),
        }
    }
}
