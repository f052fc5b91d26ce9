//! A display's rate, in integers, so that sums of its period never drift.

use std::time::Duration;

/// Nanoseconds in the period of one millihertz.
const MILLIHERTZ_PERIOD: u128 = 1_000_000_000_000;

/// How often a display refreshes. Kept in millihertz, so that 59.94 is not 60. The default is 60 Hz.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RefreshRate(u32);

impl RefreshRate {
    /// A rate in thousandths of a hertz. 0, which a window system gives for "unknown", means 60 Hz.
    pub const fn from_millihertz(millihertz: u32) -> Self {
        Self(if millihertz == 0 { 60_000 } else { millihertz })
    }

    /// A rate in hertz. 0 means 60.
    pub const fn from_hertz(hertz: u32) -> Self {
        Self::from_millihertz(hertz.saturating_mul(1000))
    }

    /// The rate in thousandths of a hertz.
    pub const fn millihertz(self) -> u32 {
        self.0
    }

    /// The nearest rate to that of a period in seconds.
    pub(crate) fn from_period(seconds: f64) -> Self {
        Self::from_millihertz((1000.0 / seconds).round() as u32)
    }

    /// The length of a refresh in seconds.
    pub(crate) fn period(self) -> f64 {
        1000.0 / f64::from(self.0)
    }

    /// The time of this many refreshes, rounded up so that [`Self::count_in`] gives them back.
    pub(super) fn time_of(self, refreshes: u128) -> Duration {
        let nanoseconds = (refreshes * MILLIHERTZ_PERIOD).div_ceil(u128::from(self.0));
        Duration::from_nanos(u64::try_from(nanoseconds).unwrap_or(u64::MAX))
    }

    pub(super) fn count_in(self, time: Duration) -> u128 {
        time.as_nanos() * u128::from(self.0) / MILLIHERTZ_PERIOD
    }
}

impl Default for RefreshRate {
    fn default() -> Self {
        Self::from_hertz(60)
    }
}
