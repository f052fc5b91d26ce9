//! A timer that fires in step with a display's refresh rate.
//!
//! Frame `n` is due at `anchor + n * period`, worked out in integers from the anchor each time, so
//! neither late wake-ups nor rounding add up to drift. Frames that were missed are skipped.

use std::fmt;
use std::time::Duration;

use crate::{Clock, SystemClock};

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

    /// The time of this many refreshes, rounded up so that [`Self::count_in`] gives them back.
    fn time_of(self, refreshes: u128) -> Duration {
        let nanoseconds = (refreshes * MILLIHERTZ_PERIOD).div_ceil(u128::from(self.0));
        Duration::from_nanos(u64::try_from(nanoseconds).unwrap_or(u64::MAX))
    }

    fn count_in(self, time: Duration) -> u128 {
        time.as_nanos() * u128::from(self.0) / MILLIHERTZ_PERIOD
    }
}

impl Default for RefreshRate {
    fn default() -> Self {
        Self::from_hertz(60)
    }
}

#[derive(Clone, Copy, Debug)]
enum Pace {
    FramesPerSecond(u32),
    Interval(u32),
}

#[derive(Clone, Copy, Debug)]
struct Schedule {
    anchor: Duration,
    next: Duration,
}

/// A timer that fires on every refresh of a display, or on every nth.
///
/// A [`GlkViewController`](crate::GlkViewController) has one that follows its window's monitor.
/// On its own it assumes 60 Hz until it is given a rate, such as
/// [`GlkView::refresh_rate`](crate::GlkView::refresh_rate).
///
/// ```
/// let mut link = glkit::GlkDisplayLink::new();
/// link.set_preferred_frames_per_second(30);
/// for _ in 0..3 {
///     link.wait();
///     println!("drawing for {:?}", link.target_timestamp());
/// }
/// assert_eq!(link.frame_interval(), 2);
/// ```
#[doc(alias = "CADisplayLink")]
pub struct GlkDisplayLink {
    clock: Box<dyn Clock>,
    refresh_rate: RefreshRate,
    pace: Pace,
    paused: bool,
    /// `None` until the first frame after starting or resuming, which is due at once.
    schedule: Option<Schedule>,
    timestamp: Duration,
    target_timestamp: Duration,
    missed_frames: u32,
}

impl GlkDisplayLink {
    /// A running link on the machine's clock.
    pub fn new() -> Self {
        Self::with_clock(SystemClock::new())
    }

    /// A running link on another clock, such as a [`ManualClock`](crate::ManualClock).
    pub fn with_clock(clock: impl Clock + 'static) -> Self {
        Self {
            clock: Box::new(clock),
            refresh_rate: RefreshRate::default(),
            pace: Pace::FramesPerSecond(0),
            paused: false,
            schedule: None,
            timestamp: Duration::ZERO,
            target_timestamp: Duration::ZERO,
            missed_frames: 0,
        }
    }

    /// The clock that all of the link's times are on.
    pub fn clock(&self) -> &dyn Clock {
        &*self.clock
    }

    /// Fires if a frame is due, and says whether it did. Never sleeps.
    pub fn poll(&mut self) -> bool {
        let now = self.clock.now();
        if self.paused || self.schedule.is_some_and(|schedule| now < schedule.next) {
            return false;
        }
        let anchor = self.schedule.map_or(now, |schedule| schedule.anchor);
        let interval = u128::from(self.frame_interval());
        let frame_at =
            |time: Duration| self.refresh_rate.count_in(time.saturating_sub(anchor)) / interval;
        let (frame, due) = (
            frame_at(now),
            self.schedule.map_or(0, |schedule| frame_at(schedule.next)),
        );
        self.missed_frames = u32::try_from(frame - due).unwrap_or(u32::MAX);
        self.timestamp = anchor + self.refresh_rate.time_of(frame * interval);
        self.target_timestamp = anchor + self.refresh_rate.time_of((frame + 1) * interval);
        self.schedule = Some(Schedule {
            anchor,
            next: self.target_timestamp,
        });
        true
    }

    /// Sleeps until the next frame is due, and fires. Returns `false` at once if paused.
    pub fn wait(&mut self) -> bool {
        if let Some(deadline) = self.next_deadline() {
            self.clock.sleep_until(deadline);
        }
        self.poll()
    }

    /// When the next frame is due, for an event loop to sleep until. `None` while paused.
    pub fn next_deadline(&self) -> Option<Duration> {
        (!self.paused).then(|| {
            self.schedule
                .map_or_else(|| self.clock.now(), |schedule| schedule.next)
        })
    }

    /// When the frame that last fired was due.
    pub fn timestamp(&self) -> Duration {
        self.timestamp
    }

    /// When the frame after it is due: the moment to draw for.
    #[doc(alias = "targetTimestamp")]
    pub fn target_timestamp(&self) -> Duration {
        self.target_timestamp
    }

    /// The frames that were skipped just before the one that last fired. A pause skips none.
    pub fn missed_frames(&self) -> u32 {
        self.missed_frames
    }

    /// The length of one refresh of the display.
    pub fn duration(&self) -> Duration {
        self.refresh_rate.time_of(1)
    }

    /// The display's rate.
    pub fn refresh_rate(&self) -> RefreshRate {
        self.refresh_rate
    }

    /// Follows a display of this rate from the next frame on.
    pub fn set_refresh_rate(&mut self, rate: RefreshRate) {
        self.retime(rate, self.pace);
    }

    /// The rate asked for. 0 if there is none: the link then goes by its frame interval.
    #[doc(alias = "preferredFramesPerSecond")]
    pub fn preferred_frames_per_second(&self) -> u32 {
        match self.pace {
            Pace::FramesPerSecond(rate) => rate,
            Pace::Interval(_) => 0,
        }
    }

    /// Asks for a rate, and gets the display's divided by the nearest whole number: 60 is 59.94 on
    /// a 59.94 Hz display, and 72 at 144 Hz. 0, the default, is the display's own rate.
    pub fn set_preferred_frames_per_second(&mut self, frames_per_second: u32) {
        self.retime(self.refresh_rate, Pace::FramesPerSecond(frames_per_second));
    }

    /// The refreshes from one frame to the next.
    #[doc(alias = "frameInterval")]
    pub fn frame_interval(&self) -> u32 {
        let interval = match self.pace {
            Pace::FramesPerSecond(0) => 1,
            Pace::FramesPerSecond(rate) => {
                (f64::from(self.refresh_rate.0) / (f64::from(rate) * 1000.0)).round() as u32
            }
            Pace::Interval(interval) => interval,
        };
        interval.max(1)
    }

    /// Fires on every nth refresh, in place of a preferred rate. 0 counts as 1.
    pub fn set_frame_interval(&mut self, interval: u32) {
        self.retime(self.refresh_rate, Pace::Interval(interval));
    }

    /// The rate that the link aims at. It is not a measurement.
    pub fn frames_per_second(&self) -> f64 {
        f64::from(self.refresh_rate.0) / 1000.0 / f64::from(self.frame_interval())
    }

    /// Whether the link is paused.
    pub fn is_paused(&self) -> bool {
        self.paused
    }

    /// Stops or restarts firing. The first frame after a pause is due at once.
    pub fn set_paused(&mut self, paused: bool) {
        self.paused = paused;
        if paused {
            self.schedule = None;
        }
    }

    pub(crate) fn set_clock(&mut self, clock: impl Clock + 'static) {
        self.clock = Box::new(clock);
        self.schedule = None;
    }

    pub(crate) fn frame_period(&self) -> Duration {
        self.refresh_rate.time_of(self.frame_interval().into())
    }

    fn retime(&mut self, refresh_rate: RefreshRate, pace: Pace) {
        let before = (self.refresh_rate, self.frame_interval());
        (self.refresh_rate, self.pace) = (refresh_rate, pace);
        if self.schedule.is_some() && before != (self.refresh_rate, self.frame_interval()) {
            self.schedule = Some(Schedule {
                anchor: self.timestamp,
                next: self.timestamp + self.frame_period(),
            });
        }
    }
}

impl Default for GlkDisplayLink {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for GlkDisplayLink {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GlkDisplayLink")
            .field("frames_per_second", &self.frames_per_second())
            .field("paused", &self.paused)
            .field("timestamp", &self.timestamp)
            .finish_non_exhaustive()
    }
}
