//! The fixed time step.
//!
//! Time is counted in integers, from when frames were due and not from when they began. So a game that
//! steps at the display's rate gets exactly one step a frame, however the wake-ups jitter.

use std::time::Duration;

const MAX_RATE: u32 = 10_000;
const DEFAULT_MAX_PER_FRAME: u32 = 64;
/// A step, in nanoseconds times the rate.
const STEP: u128 = 1_000_000_000;

#[derive(Debug)]
pub(super) struct Steps {
    /// 0 for one update a frame, of any length.
    rate: u32,
    pub(super) max_per_frame: u32,
    /// The time that no step has covered yet, in the units of [`STEP`].
    owed: u128,
}

impl Default for Steps {
    fn default() -> Self {
        Self {
            rate: 0,
            max_per_frame: DEFAULT_MAX_PER_FRAME,
            owed: 0,
        }
    }
}

impl Steps {
    pub(super) fn rate(&self) -> u32 {
        self.rate
    }

    pub(super) fn set_rate(&mut self, rate: u32) {
        self.rate = rate.min(MAX_RATE);
    }

    pub(super) fn length(&self) -> Option<Duration> {
        Duration::from_secs(1).checked_div(self.rate)
    }

    /// The updates for a frame that is `elapsed` after the last. Time beyond the limit is dropped.
    /// The very first frame has one, so that nothing is drawn that was never updated.
    pub(super) fn take(&mut self, elapsed: Duration, is_first: bool) -> u32 {
        if self.rate == 0 || is_first {
            return 1;
        }
        self.owed += elapsed.as_nanos() * u128::from(self.rate);
        let count = self.owed / STEP;
        self.owed %= STEP;
        count.min(self.max_per_frame.into()) as u32
    }

    pub(super) fn interpolation(&self) -> f32 {
        if self.rate == 0 {
            1.0
        } else {
            self.owed as f32 / STEP as f32
        }
    }
}
