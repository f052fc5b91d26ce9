//! What a window system reports of its display.

use std::time::Duration;

/// A report that the display began a refresh, for a
/// [`GlkDisplayLink`](crate::GlkDisplayLink::report_vblank) to follow. An [`App`](crate::App) makes its own.
///
/// Its time is on the link's [clock](crate::GlkDisplayLink::clock). For a report on the system's clock,
/// subtract its age from the link's present time.
///
/// ```
/// use std::time::Duration;
/// use glkit::{GlkDisplayLink, Vblank};
///
/// let mut link = GlkDisplayLink::with_clock(glkit::ManualClock::new());
/// link.report_vblank(Vblank::with_period(Duration::ZERO, Duration::from_millis(20)));
/// link.wait();
/// assert!(link.follows_display());
/// assert_eq!(link.frames_per_second(), 50.0);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Vblank {
    pub(super) time: Duration,
    pub(super) spacing: Spacing,
    /// The timestamp of the frame that it put on the screen.
    pub(super) shown: Option<Duration>,
}

/// What tells how many refreshes lie between two reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Spacing {
    Count(u64),
    Period(Duration),
}

impl Vblank {
    /// For a display with a fixed rate that is not known. The link measures it from the count of refreshes.
    pub fn with_count(time: Duration, count: u64) -> Self {
        Self::new(time, Spacing::Count(count))
    }

    /// For a display whose period is known, to 2%. If its rate is variable, give its shortest period, or zero.
    pub fn with_period(time: Duration, period: Duration) -> Self {
        Self::new(time, Spacing::Period(period))
    }

    /// Adds that this refresh first showed the frame which had this
    /// [`timestamp`](crate::GlkDisplayLink::timestamp). The link learns the display's latency from it.
    pub fn showing(self, timestamp: Duration) -> Self {
        Self {
            shown: Some(timestamp),
            ..self
        }
    }

    fn new(time: Duration, spacing: Spacing) -> Self {
        Self {
            time,
            spacing,
            shown: None,
        }
    }

    pub(super) fn period(self) -> Option<f64> {
        match self.spacing {
            Spacing::Period(period) => Some(period.as_secs_f64()),
            Spacing::Count(_) => None,
        }
    }
}
