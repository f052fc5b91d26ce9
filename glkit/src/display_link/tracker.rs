//! Works out from reports of vblanks how a display refreshes.
//!
//! Reports come late, with noise and with gaps, so none is trusted alone. A line is fitted through the
//! last few hundred. A few in a row that miss it mean another monitor or mode, and start a new line;
//! the old one serves until that is ready. Reports that fit no line mean a variable refresh rate.

use std::ops::RangeInclusive;
use std::time::Duration;

use super::grid::{Grid, Sample};
use super::vblank::{Spacing, Vblank};

/// Enough to measure a period by.
pub(crate) const MIN_SAMPLES: usize = 8;
/// With a virtual X server's half a millisecond of noise, these give the rate to 0.01%.
const MAX_SAMPLES: usize = 256;
/// Those that are kept when the older ones fit badly, so that a display which becomes regular is soon noticed.
const RECENT_SAMPLES: usize = 16;
/// The outliers in a row that start a new line.
const MAX_OUTLIERS: usize = 6;
/// In seconds. No report that is this near the line is an outlier.
const MIN_OUTLIER_DISTANCE: f64 = 0.0003;
/// In seconds. A line that is this good is kept whole.
const NEGLIGIBLE_NOISE: f64 = 0.00001;
/// In seconds. X11 counts once a second for a window that is on no monitor, which is no rate to draw at.
const PERIODS: RangeInclusive<f64> = 0.001..=0.2;
/// How far a reported period may be from the true one. 59.95 Hz is reported as 59.
const PERIOD_TOLERANCE: f64 = 0.02;
/// The longest gap, in refreshes, that a reported period is trusted to count.
const MAX_UNCOUNTED_GAP: f64 = 24.0;
/// The most noise that is still a fixed rate, in periods. A count places a late report at the right
/// vblank; without one, any times at all lie within half a period of some vblank.
const MAX_COUNTED_NOISE: f64 = 0.3;
const MAX_UNCOUNTED_NOISE: f64 = 0.1;

#[derive(Clone, Copy, Debug)]
pub(super) enum Refresh {
    Fixed(Grid),
    Variable,
}

#[derive(Debug, Default)]
pub(super) struct Tracker {
    samples: Vec<Sample>,
    outliers: Vec<Sample>,
    /// The samples that have come since the last fit.
    unfitted: usize,
    /// The last report, and its index.
    latest: Option<(Vblank, f64)>,
    refresh: Option<Refresh>,
    /// From a frame's timestamp to its showing, the newest first.
    latencies: [Option<Duration>; 3],
}

/// Whether a period is within the tolerance of a reported one.
pub(super) fn is_near(period: f64, reported: f64) -> bool {
    (period / reported - 1.0).abs() <= PERIOD_TOLERANCE
}

impl Tracker {
    /// `None` until there are enough reports, and for a rate that no display has.
    pub(super) fn refresh(&self) -> Option<Refresh> {
        self.refresh
    }

    pub(super) fn latest(&self) -> Option<Vblank> {
        self.latest.map(|(vblank, _)| vblank)
    }

    /// Whether the reports have kept to one line for a while.
    pub(super) fn is_settled(&self) -> bool {
        self.outliers.is_empty() && self.samples.len() > RECENT_SAMPLES
    }

    /// The median of the last three, so that one late frame does not count.
    pub(super) fn latency(&self) -> Option<Duration> {
        let mut latencies = self.latencies;
        latencies.sort_unstable();
        latencies[1]
    }

    pub(super) fn forget_latency(&mut self) {
        self.latencies = Default::default();
    }

    pub(super) fn add(&mut self, vblank: Vblank) {
        let Some(index) = self.index_of(vblank) else {
            return;
        };
        self.latest = Some((vblank, index));
        if let Some(latency) = vblank
            .shown
            .and_then(|shown| vblank.time.checked_sub(shown))
        {
            self.latencies.rotate_right(1);
            self.latencies[0] = Some(latency);
        }
        if vblank.period() == Some(0.0) {
            self.refresh = Some(Refresh::Variable);
            return;
        }
        let time = vblank.time.as_secs_f64();
        if self.accept(Sample { index, time }) {
            self.refit(vblank.period());
        }
    }

    /// `None` for a vblank that is not new. One that cannot be placed among the samples ends them.
    fn index_of(&mut self, vblank: Vblank) -> Option<f64> {
        let Some((last, last_index)) = self.latest else {
            return Some(0.0);
        };
        let gap = vblank.time.checked_sub(last.time)?.as_secs_f64();
        let refreshes = match (last.spacing, vblank.spacing) {
            (Spacing::Count(before), Spacing::Count(count)) => {
                count.checked_sub(before).map(|steps| steps as f64)
            }
            (Spacing::Period(before), Spacing::Period(period))
                if is_near(before.as_secs_f64(), period.as_secs_f64()) =>
            {
                let refreshes = gap / period.as_secs_f64();
                // A display that refreshes on demand may be a little early.
                let whole = if refreshes < 0.25 { 0.0 } else { 1.0 };
                Some(refreshes.round().max(whole)).filter(|&gap| gap <= MAX_UNCOUNTED_GAP)
            }
            _ => None,
        };
        match refreshes {
            Some(0.0) => None,
            Some(refreshes) => Some(last_index + refreshes),
            None => {
                self.samples.clear();
                self.outliers.clear();
                Some(0.0)
            }
        }
    }

    /// Says whether the samples have changed.
    fn accept(&mut self, sample: Sample) -> bool {
        let is_outlier = self.samples.len() >= MIN_SAMPLES
            && matches!(self.refresh, Some(Refresh::Fixed(grid))
                if grid.residual(sample).abs() > MIN_OUTLIER_DISTANCE + 4.0 * grid.error_at(sample.index));
        if !is_outlier {
            self.outliers.clear();
            self.samples.push(sample);
            return true;
        }
        self.outliers.push(sample);
        if self.outliers.len() < MAX_OUTLIERS {
            return false;
        }
        self.samples.clear();
        self.samples.append(&mut self.outliers);
        true
    }

    fn refit(&mut self, reported: Option<f64>) {
        let limit = match self.refresh {
            Some(Refresh::Fixed(_)) => MAX_SAMPLES,
            _ => RECENT_SAMPLES,
        };
        self.samples
            .drain(..self.samples.len().saturating_sub(limit));
        // A long line hardly moves with one more sample.
        self.unfitted += 1;
        if self.unfitted < self.samples.len() / 16 {
            return;
        }
        self.unfitted = 0;
        let is_enough = self.samples.len() >= MIN_SAMPLES;
        if !is_enough && reported.is_none() {
            return;
        }
        let mut grid = Grid::fit(&self.samples, reported.filter(|_| !is_enough));
        // The first samples had no line to be held to, and may be of the monitor before.
        if let Some(older @ 1..) = self.samples.len().checked_sub(RECENT_SAMPLES) {
            let recent = Grid::fit(&self.samples[older..], None);
            if grid.noise > 4.0 * recent.noise + NEGLIGIBLE_NOISE {
                self.samples.drain(..older);
                grid = recent;
            }
        }
        let is_regular = match reported {
            Some(period) => {
                is_near(grid.period, period) && grid.noise <= MAX_UNCOUNTED_NOISE * period
            }
            None => grid.noise <= MAX_COUNTED_NOISE * grid.period,
        };
        self.refresh = PERIODS.contains(&grid.period).then_some(if is_regular {
            Refresh::Fixed(grid)
        } else {
            Refresh::Variable
        });
    }
}
