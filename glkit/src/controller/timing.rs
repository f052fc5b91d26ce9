//! A controller's timing properties, worked out from readings of its clock.

use std::time::Duration;

/// Long enough for a slow frame, and short enough that a stall does not throw a game forward.
const DEFAULT_MAX_INTERVAL: Duration = Duration::from_millis(250);

#[derive(Debug, Default)]
pub(super) struct Timing {
    pub(super) first_resume: Option<Duration>,
    pub(super) last_resume: Option<Duration>,
    pub(super) update: Interval,
    pub(super) draw: Interval,
    pub(super) max_interval: Option<Duration>,
}

/// The time between two occurrences of something.
#[derive(Debug, Default)]
pub(super) struct Interval {
    last: Option<Duration>,
    pub(super) length: Duration,
}

impl Interval {
    pub(super) fn sample(&mut self, now: Duration, cap: Duration) {
        self.length = self
            .last
            .replace(now)
            .map_or(Duration::ZERO, |last| now.saturating_sub(last).min(cap));
    }
}

impl Timing {
    /// Notes a frame's start. The first one after a pause is the moment of resuming.
    pub(super) fn start_frame(&mut self, now: Duration) {
        if self.update.last.is_none() {
            self.first_resume.get_or_insert(now);
            self.last_resume = Some(now);
            self.draw = Interval::default();
        }
    }

    pub(super) fn pause(&mut self) {
        self.update.last = None;
    }

    pub(super) fn cap(&self, frame_period: Duration) -> Duration {
        self.max_interval
            .unwrap_or(DEFAULT_MAX_INTERVAL.max(frame_period.saturating_mul(2)))
    }
}
