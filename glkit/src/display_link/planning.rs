//! Chooses the times of the frame that is due, from the display if it reports and from the timer if not.

use std::time::Duration;

use super::grid::Grid;
use super::tracker::Refresh;
use super::{FrameTiming, GlkDisplayLink, RefreshRate, TimingSource};

/// Reports have stopped if there is none for this long, or for three frames if that is longer.
const PATIENCE: Duration = Duration::from_millis(500);

impl GlkDisplayLink {
    /// The times of the frame that is due at `now`, if one is. It changes nothing.
    pub(crate) fn plan(&self, now: Duration) -> Option<FrameTiming> {
        if self.paused || self.schedule.is_some_and(|schedule| now < schedule.next) {
            return None;
        }
        let patience = PATIENCE.max(self.frame_period().saturating_mul(3));
        let latest = self.tracker.latest();
        let latest = latest.filter(|vblank| now.saturating_sub(vblank.time) <= patience);
        Some(match latest.zip(self.tracker.refresh()) {
            None => self.by_timer(now),
            Some((_, Refresh::Fixed(grid))) => self.on_grid(now, &grid),
            Some((vblank, Refresh::Variable)) => self.on_demand(now, vblank.time),
        })
    }

    /// The last frame's timestamp, unless there has been a pause since.
    fn previous(&self) -> Option<Duration> {
        self.schedule.map(|_| self.frame.timestamp)
    }

    /// Frame `n` is due at `anchor + n * period`, worked out in integers from the anchor each time, so
    /// neither late wake-ups nor rounding add up to drift.
    fn by_timer(&self, now: Duration) -> FrameTiming {
        let rate = self.refresh_rate();
        let anchor = self.schedule.map_or(now, |schedule| schedule.anchor);
        let interval = u128::from(self.interval_at(rate));
        let frame_at = |time: Duration| rate.count_in(time.saturating_sub(anchor)) / interval;
        let frame = frame_at(now);
        let due = self.schedule.map_or(0, |schedule| frame_at(schedule.next));
        let timestamp = anchor + rate.time_of(frame * interval);
        FrameTiming {
            source: TimingSource::Timer,
            refresh_rate: rate,
            timestamp,
            target_timestamp: anchor + rate.time_of((frame + 1) * interval),
            elapsed: timestamp.saturating_sub(self.previous().unwrap_or(timestamp)),
            missed_frames: u32::try_from(frame - due).unwrap_or(u32::MAX),
        }
    }

    fn on_grid(&self, now: Duration, grid: &Grid) -> FrameTiming {
        let rate = grid.rate([self.stated_rate, self.refresh_rate()]);
        let interval = f64::from(self.interval_at(rate));
        let passed = grid.index_at(now).floor();
        // The grid moves a little with each report, and that must neither repeat a vblank nor skip one.
        let previous = self
            .previous()
            .map(|timestamp| (grid.index_at(timestamp) + 0.25).floor());
        let frames = previous.map_or(0.0, |index| ((passed - index) / interval).floor().max(1.0));
        let index = previous.map_or(passed, |index| index + frames * interval);
        let timestamp = grid.time_at(index).min(now);
        let latency = self.tracker.latency().map_or(0, |latency| {
            (latency.as_secs_f64() / grid.period).round() as u32
        });
        FrameTiming {
            source: TimingSource::Fixed,
            refresh_rate: rate,
            timestamp,
            target_timestamp: timestamp + rate.time_of(latency.max(self.lead_at(rate)).into()),
            elapsed: rate.time_of((frames * interval) as u128),
            missed_frames: (frames - 1.0) as u32,
        }
    }

    /// The display follows us, up to its greatest rate. So frames keep their own even pace, and take
    /// the display's times when it is the display, or their own work, that holds them back.
    fn on_demand(&self, now: Duration, last_vblank: Duration) -> FrameTiming {
        let rate = self.stated_rate;
        let period = rate.time_of(self.interval_at(rate).into());
        let earliest = self
            .previous()
            .map(|previous| last_vblank.max(previous + period));
        let timestamp = earliest
            .filter(|&earliest| (earliest..earliest + period).contains(&now))
            .unwrap_or(now);
        let elapsed = timestamp.saturating_sub(self.previous().unwrap_or(timestamp));
        let lead = rate.time_of(self.lead_at(rate).into());
        FrameTiming {
            source: TimingSource::Variable,
            refresh_rate: rate,
            timestamp,
            target_timestamp: timestamp + self.tracker.latency().unwrap_or(lead),
            elapsed,
            missed_frames: (elapsed.div_duration_f64(period) - 1.0) as u32,
        }
    }

    /// The refreshes from a frame's start to its showing: all of its interval, so that a half rate is
    /// even however long each frame takes. At under ten frames a second, promptness matters more.
    pub(super) fn lead_at(&self, rate: RefreshRate) -> u32 {
        let interval = self.interval_at(rate);
        if f64::from(interval) * rate.period() < 0.105 {
            interval
        } else {
            1
        }
    }
}
