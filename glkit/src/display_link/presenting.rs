//! When a frame that follows the display goes to the window, and how frames are kept from queueing.

use std::time::Duration;

use super::{GlkDisplayLink, TimingSource, VBLANK_MARGIN};

/// A copy straight to the screen starts this long before the vblank, and so stays ahead of the scan.
const COPY_LEAD: Duration = Duration::from_millis(1);

/// The most frames that a swap chain has waiting.
const MAX_QUEUE: f64 = 3.0;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Presenting {
    /// When to present the frame that is drawn and held.
    held_until: Option<Duration>,
    /// When the last frames were presented, the oldest first. They span the time that it takes to lock
    /// on to a display, in which frames may come too fast.
    presents: [Duration; 32],
    /// How many in a row were on the timer.
    timer_presents: usize,
    /// The presents that still count as just after sitting out.
    after_sitting_out: usize,
    /// Whether a present changes the screen at once, and not at the next vblank.
    is_immediate: bool,
}

impl Presenting {
    /// Notes that the last frame is not shown before this time, whenever it was presented.
    pub(super) fn delay_last(&mut self, shown: Duration) {
        let [.., last] = &mut self.presents;
        *last = shown.saturating_sub(VBLANK_MARGIN).max(*last);
    }
}

impl GlkDisplayLink {
    #[cfg(any(test, feature = "window"))]
    pub(crate) fn set_presents_immediately(&mut self, is_immediate: bool) {
        self.presenting.is_immediate = is_immediate;
    }

    /// Decides when the frame that has just fired is presented, and says whether it has to be held
    /// for that. Frames on the timer, or from a recording, go as soon as they are drawn.
    pub(crate) fn hold_frame(&mut self) -> bool {
        let rate = self.refresh_rate();
        let lead = u128::from(self.lead_at(rate));
        let is_live = self.follows_display() && self.tracker.latest().is_some() && !self.paused;
        self.presenting.held_until = is_live.then(|| {
            if self.presenting.is_immediate {
                (self.frame.timestamp + rate.time_of(lead)).saturating_sub(COPY_LEAD)
            } else {
                self.frame.timestamp + rate.time_of(lead - 1) + VBLANK_MARGIN
            }
        });
        is_live
    }

    pub(crate) fn held_until(&self) -> Option<Duration> {
        self.presenting.held_until
    }

    /// Notes that a frame is about to be presented, and that none is held any more.
    ///
    /// A swap chain shows one frame at each vblank. After a late frame the next would wait behind it,
    /// and so would every later one. Then the link sits out a refresh instead.
    pub(crate) fn will_present(&mut self) {
        let (now, rate) = (self.clock.now(), self.refresh_rate());
        let presenting = &mut self.presenting;
        presenting.held_until = None;
        if self.frame.source == TimingSource::Timer {
            presenting.timer_presents = presenting.timer_presents.saturating_add(1);
        } else if std::mem::take(&mut presenting.timer_presents) >= presenting.presents.len() {
            // A timer that is a little fast fills the queue more slowly than the record shows.
            presenting.delay_last(now + rate.time_of(2));
        }
        // Sitting out moves the vblanks of a variable rate. The presents made meanwhile would look like
        // a queue on the new line, and be sat out in turn, for ever.
        presenting.after_sitting_out = presenting.after_sitting_out.saturating_sub(1);
        if presenting.after_sitting_out > 0 && !self.tracker.is_settled() {
            presenting.presents.fill(Duration::ZERO);
        }
        presenting.presents[0] = now;
        presenting.presents.rotate_left(1);
        let is_on_grid = self.frame.source == TimingSource::Fixed && self.tracker.is_settled();
        if !is_on_grid || self.presenting.is_immediate {
            return;
        }
        let timestamp = self.frame.timestamp;
        // In refreshes from the frame's timestamp. A present that is in doubt is taken to be late.
        let next_vblank = |time: Duration| {
            let seconds = (time + VBLANK_MARGIN / 2).as_secs_f64() - timestamp.as_secs_f64();
            (seconds / rate.period()).ceil()
        };
        let (mut shown, mut is_queued) = (f64::MIN, false);
        for &time in self
            .presenting
            .presents
            .iter()
            .filter(|time| !time.is_zero())
        {
            let earliest = next_vblank(time);
            is_queued = shown >= earliest;
            shown = (shown + 1.0).clamp(earliest, earliest + MAX_QUEUE);
        }
        if let Some(schedule) = self.schedule.as_mut().filter(|_| is_queued) {
            let drained = timestamp + rate.time_of(shown as u128) + VBLANK_MARGIN;
            schedule.next = schedule.next.max(drained);
            self.presenting.after_sitting_out = self.presenting.presents.len();
        }
    }
}
