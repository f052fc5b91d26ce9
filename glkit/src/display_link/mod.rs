//! Fires in step with a display.
//!
//! Reports of vblanks wake nobody. The `tracker` predicts the next from them, the loop sleeps until
//! then, and `planning` gives that frame its times. With no reports a timer stands in. Frames that were
//! missed are skipped. What a game can see of the link changes only when it fires, or is told to.

mod frame_timing;
mod grid;
mod planning;
mod presenting;
mod refresh_rate;
#[cfg(test)]
mod tests;
mod tracker;
mod vblank;

use std::fmt;
use std::time::Duration;

pub(crate) use frame_timing::{FrameTiming, TimingSource};
use presenting::Presenting;
pub use refresh_rate::RefreshRate;
#[cfg(all(feature = "window", not(any(windows, target_vendor = "apple"))))]
pub(crate) use tracker::MIN_SAMPLES;
use tracker::Tracker;
pub use vblank::Vblank;

use crate::clock::{Clock, SystemClock};

/// A frame starts this long after its predicted vblank, so that a quick one cannot land before the real one.
const VBLANK_MARGIN: Duration = Duration::from_micros(300);

/// Some systems report the vblank to come. One that is further ahead than this is on the wrong clock.
const MAX_REPORT_LEAD: Duration = Duration::from_millis(200);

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

/// Fires on every refresh of a display, or on every nth.
///
/// A [`GlkViewController`](crate::GlkViewController) has one, which in an [`App`](crate::App) follows
/// the vblanks of its window's monitor. With no [reports](Self::report_vblank) of those it is a timer,
/// at 60 Hz until it is given a rate such as [`GlkView::refresh_rate`](crate::GlkView::refresh_rate).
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
    /// What the system says of its monitor.
    stated_rate: RefreshRate,
    /// What its vblanks last showed. The timer goes on at this rate when they stop.
    measured_rate: Option<RefreshRate>,
    pace: Pace,
    paused: bool,
    /// `None` until the first frame after starting or resuming, which is due at once.
    schedule: Option<Schedule>,
    /// The one that last fired.
    frame: FrameTiming,
    /// The next one's, from a recording.
    recorded: Option<FrameTiming>,
    /// Whether a controller moves its game on by the link's times, and not by its clock's.
    sets_time_step: bool,
    tracker: Tracker,
    presenting: Presenting,
}

impl GlkDisplayLink {
    /// A running link on the machine's clock.
    pub fn new() -> Self {
        Self {
            sets_time_step: true,
            ..Self::with_clock(SystemClock::new())
        }
    }

    /// A running link on another clock, such as a [`ManualClock`](crate::ManualClock).
    pub fn with_clock(clock: impl Clock + 'static) -> Self {
        Self {
            clock: Box::new(clock),
            stated_rate: RefreshRate::default(),
            measured_rate: None,
            pace: Pace::FramesPerSecond(0),
            paused: false,
            schedule: None,
            frame: FrameTiming::default(),
            recorded: None,
            sets_time_step: false,
            tracker: Tracker::default(),
            presenting: Presenting::default(),
        }
    }

    /// The clock that all of the link's times are on.
    pub fn clock(&self) -> &dyn Clock {
        &*self.clock
    }

    /// Fires if a frame is due, and says whether it did. Never sleeps.
    pub fn poll(&mut self) -> bool {
        let recorded = self.recorded.take().filter(|_| !self.paused);
        let timing = recorded.or_else(|| self.plan(self.clock.now()));
        timing.map(|timing| self.fire(timing)).is_some()
    }

    /// Sleeps until the next frame is due, and fires. Returns `false` at once if paused.
    pub fn wait(&mut self) -> bool {
        if let Some(deadline) = self.next_frame_time() {
            self.clock.sleep_until(deadline);
        }
        self.poll()
    }

    /// When the next frame is due, for an event loop to sleep until. `None` while paused.
    ///
    /// While a controller holds a drawn frame back for its vblank, it is when to present that.
    pub fn next_deadline(&self) -> Option<Duration> {
        self.held_until().or_else(|| self.next_frame_time())
    }

    /// Tells the link of a vblank. One report a frame is enough, and it may come late.
    ///
    /// From the next frames on the link [follows the display](Self::follows_display), until there has
    /// been no report for half a second and three frames. One that is older than the last is ignored.
    pub fn report_vblank(&mut self, vblank: Vblank) {
        if vblank.time <= self.clock.now().saturating_add(MAX_REPORT_LEAD) {
            self.sets_time_step = true;
            self.tracker.add(vblank);
        }
    }

    /// Whether the frame that last fired was timed by the display's vblanks, and not by the timer.
    pub fn follows_display(&self) -> bool {
        self.frame.source != TimingSource::Timer
    }

    /// When the frame that last fired was due: a vblank, if the link follows the display.
    pub fn timestamp(&self) -> Duration {
        self.frame.timestamp
    }

    /// When that frame will be seen: the moment to draw for. On the timer it is when the next is due.
    #[doc(alias = "targetTimestamp")]
    pub fn target_timestamp(&self) -> Duration {
        self.frame.target_timestamp
    }

    /// The frames that were skipped just before the one that last fired. A pause skips none.
    pub fn missed_frames(&self) -> u32 {
        self.frame.missed_frames
    }

    /// The length of one refresh of the display. If its rate is variable, that of the last.
    pub fn duration(&self) -> Duration {
        let shortest = self.refresh_rate().time_of(1);
        match self.frame.source {
            TimingSource::Variable => shortest.max(self.frame.elapsed / self.frame_interval()),
            _ => shortest,
        }
    }

    /// The display's rate: as measured, once the link has followed it. If it is variable, its greatest.
    pub fn refresh_rate(&self) -> RefreshRate {
        self.measured_rate.unwrap_or(self.stated_rate)
    }

    /// Follows a display of this rate from the next frame on, until reports of its vblanks say otherwise.
    pub fn set_refresh_rate(&mut self, rate: RefreshRate) {
        if rate != self.stated_rate {
            self.retime(|link| (link.stated_rate, link.measured_rate) = (rate, None));
            self.forget_vblanks();
        }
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
        self.retime(|link| link.pace = Pace::FramesPerSecond(frames_per_second));
    }

    /// The refreshes from one frame to the next.
    #[doc(alias = "frameInterval")]
    pub fn frame_interval(&self) -> u32 {
        self.interval_at(self.refresh_rate())
    }

    /// Fires on every nth refresh, in place of a preferred rate. 0 counts as 1.
    pub fn set_frame_interval(&mut self, interval: u32) {
        self.retime(|link| link.pace = Pace::Interval(interval));
    }

    /// The rate that the link aims at. It is not a measurement.
    pub fn frames_per_second(&self) -> f64 {
        f64::from(self.refresh_rate().millihertz()) / 1000.0 / f64::from(self.frame_interval())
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
        (self.schedule, self.sets_time_step) = (None, false);
        self.presenting = Presenting::default();
        self.forget_vblanks();
    }

    pub(crate) fn frame_period(&self) -> Duration {
        self.refresh_rate().time_of(self.frame_interval().into())
    }

    pub(crate) fn next_frame_time(&self) -> Option<Duration> {
        (!self.paused).then(|| {
            self.schedule
                .map_or_else(|| self.clock.now(), |schedule| schedule.next)
        })
    }

    pub(crate) fn measured_rate(&self) -> Option<RefreshRate> {
        self.measured_rate
    }

    /// Goes back to the timer, at the stated rate.
    pub(crate) fn forget_vblanks(&mut self) {
        self.tracker = Tracker::default();
        self.retime(|link| link.measured_rate = None);
    }

    /// The refreshes from the frame before to the one that last fired, as far as `cap` has room.
    pub(crate) fn elapsed(&self, cap: Duration) -> Duration {
        let rate = self.refresh_rate();
        match (
            self.frame.source,
            rate.count_in(cap.min(self.frame.elapsed)),
        ) {
            (TimingSource::Fixed, refreshes @ 1..) => rate.time_of(refreshes).min(cap),
            _ => self.frame.elapsed.min(cap),
        }
    }

    /// A clock that is moved by hand has no jitter to remove, and its steps are taken as they are.
    pub(crate) fn sets_time_step(&self) -> bool {
        self.sets_time_step
    }

    /// For a link that runs in real time, whatever its clock.
    #[cfg(feature = "window")]
    pub(crate) fn take_over_time_step(&mut self) {
        self.sets_time_step = true;
    }

    /// Has the next poll fire with these times.
    pub(crate) fn replay(&mut self, timing: FrameTiming) {
        (self.recorded, self.sets_time_step) = (Some(timing), true);
    }

    fn fire(&mut self, timing: FrameTiming) {
        if !tracker::is_near(
            timing.refresh_rate.period(),
            self.frame.refresh_rate.period(),
        ) {
            // The last frame still waits for the display that it was meant for.
            self.presenting.delay_last(self.frame.target_timestamp);
        }
        let is_stated = timing.refresh_rate == self.stated_rate;
        self.measured_rate = (!is_stated).then_some(timing.refresh_rate);
        self.frame = timing;
        self.schedule = Some(match (timing.source, self.schedule) {
            (TimingSource::Timer, schedule) => Schedule {
                anchor: schedule.map_or(timing.timestamp, |schedule| schedule.anchor),
                next: timing.target_timestamp,
            },
            _ => self.schedule_from_last_frame(),
        });
    }

    fn schedule_from_last_frame(&self) -> Schedule {
        let margin = VBLANK_MARGIN * u32::from(self.follows_display());
        Schedule {
            anchor: self.frame.timestamp,
            next: self.frame.timestamp + self.frame_period() + margin,
        }
    }

    fn interval_at(&self, rate: RefreshRate) -> u32 {
        let interval = match self.pace {
            Pace::FramesPerSecond(0) => 1,
            Pace::FramesPerSecond(preferred) => {
                // 30 at 75 Hz lies between two intervals, and a measurement's last digit must not choose.
                let millihertz = if tracker::is_near(rate.period(), self.stated_rate.period()) {
                    f64::from(self.stated_rate.millihertz())
                } else {
                    rate.period().recip().round() * 1000.0
                };
                (millihertz / (f64::from(preferred) * 1000.0)).round() as u32
            }
            Pace::Interval(interval) => interval,
        };
        interval.max(1)
    }

    fn retime(&mut self, change: impl FnOnce(&mut Self)) {
        let before = (self.refresh_rate(), self.frame_interval());
        change(self);
        if before != (self.refresh_rate(), self.frame_interval()) {
            self.tracker.forget_latency();
            self.schedule = self.schedule.map(|_| self.schedule_from_last_frame());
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
            .field("follows_display", &self.follows_display())
            .field("timestamp", &self.timestamp())
            .finish_non_exhaustive()
    }
}
