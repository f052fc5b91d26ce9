//! The times of one frame: all that a game can see of how its link is paced.

use std::time::Duration;

use super::RefreshRate;

/// What a frame's times come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum TimingSource {
    #[default]
    Timer,
    /// The vblanks of a display with a fixed rate.
    Fixed,
    /// A display that refreshes when it is given a frame.
    Variable,
}

/// A recording keeps these and not the reports behind them, so it replays whatever makes them later.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct FrameTiming {
    pub(crate) source: TimingSource,
    pub(crate) refresh_rate: RefreshRate,
    pub(crate) timestamp: Duration,
    pub(crate) target_timestamp: Duration,
    /// The refreshes since the frame before. Zero after a pause.
    pub(crate) elapsed: Duration,
    pub(crate) missed_frames: u32,
}
