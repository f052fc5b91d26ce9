//! The straight line through reported vblanks, by least squares. Times are in seconds.

use std::time::Duration;

use super::RefreshRate;

/// A vblank's number and its reported time.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    pub(super) index: f64,
    pub(super) time: f64,
}

/// The vblanks of a display with a fixed rate, past and to come.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    /// The mean of the samples, which the line goes through.
    centre: Sample,
    pub(super) period: f64,
    /// The standard deviation of the samples from the line.
    pub(super) noise: f64,
    /// The sum of the squares of the indices, from the centre.
    spread: f64,
}

impl Grid {
    /// With a `period`, only the phase is fitted. Without, there are at least three samples.
    pub(super) fn fit(samples: &[Sample], period: Option<f64>) -> Self {
        let count = samples.len() as f64;
        let sum = |term: &dyn Fn(&Sample) -> f64| samples.iter().map(term).sum::<f64>();
        let centre = Sample {
            index: sum(&|sample| sample.index) / count,
            time: sum(&|sample| sample.time) / count,
        };
        let spread = sum(&|sample| (sample.index - centre.index).powi(2));
        let slope =
            || sum(&|sample| (sample.index - centre.index) * (sample.time - centre.time)) / spread;
        let mut grid = Self {
            centre,
            period: period.unwrap_or_else(slope),
            noise: 0.0,
            spread,
        };
        let squares = sum(&|sample| grid.residual(*sample).powi(2));
        grid.noise = (squares / (count - 2.0).max(1.0)).sqrt();
        grid
    }

    pub(super) fn residual(&self, sample: Sample) -> f64 {
        sample.time - self.seconds_at(sample.index)
    }

    /// The first of the `known` rates that the measurement agrees with, or else the measured one. So a
    /// steady display keeps one rate, and time steps do not carry the noise of its reports.
    pub(super) fn rate(&self, known: [RefreshRate; 2]) -> RefreshRate {
        let tolerance = 3.0 * self.period_error() + 1e-5 * self.period;
        known
            .into_iter()
            .find(|rate| (rate.period() - self.period).abs() <= tolerance)
            .unwrap_or_else(|| RefreshRate::from_period(self.period))
    }

    /// The standard error of the period.
    fn period_error(&self) -> f64 {
        self.noise / self.spread.max(1.0).sqrt()
    }

    /// The standard error of a report of this vblank, which grows with its distance from the samples.
    pub(super) fn error_at(&self, index: f64) -> f64 {
        self.noise
            .hypot(self.period_error() * (index - self.centre.index))
    }

    /// The refreshes up to a time: whole at each vblank.
    pub(super) fn index_at(&self, time: Duration) -> f64 {
        self.centre.index + (time.as_secs_f64() - self.centre.time) / self.period
    }

    pub(super) fn time_at(&self, index: f64) -> Duration {
        Duration::try_from_secs_f64(self.seconds_at(index)).unwrap_or_default()
    }

    fn seconds_at(&self, index: f64) -> f64 {
        self.centre.time + (index - self.centre.index) * self.period
    }
}
