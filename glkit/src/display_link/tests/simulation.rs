//! A display, a window system and a game, around a real link on a clock that is moved by hand.

use std::collections::VecDeque;
use std::time::Duration;

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::clock::{Clock, ManualClock};
use crate::display_link::{GlkDisplayLink, RefreshRate, Vblank};

pub const MS: f64 = 0.001;

#[derive(Clone, Copy, Debug)]
pub enum Panel {
    /// The phase is of its first vblank, in periods.
    Fixed { hertz: f64, phase: f64 },
    /// It refreshes when it has a frame, but no faster than this.
    Variable { hertz: f64 },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Swap {
    /// It returns at the vblank that shows the frame.
    Blocking,
    /// Each frame waits its turn, and it returns once there are no more than two.
    Queued,
    /// It returns at once, and a frame replaces one that is still waiting.
    Mailbox,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reports {
    None,
    /// The vblank after each frame's start, with its count.
    Counted,
    /// The vblank that showed each frame, with the stated period.
    Feedback,
    /// Feedback with a period of zero.
    VariableFeedback,
}

/// Times are in seconds.
#[derive(Clone, Copy, Debug)]
pub struct Shown {
    pub started: f64,
    pub timestamp: f64,
    pub target: f64,
    pub step: Duration,
    pub refresh: Duration,
    pub follows_display: bool,
    pub seen: f64,
}

pub struct Simulation {
    pub link: GlkDisplayLink,
    pub panel: Panel,
    pub swap: Swap,
    pub reports: Reports,
    /// The least and the most that a frame takes.
    pub work: [f64; 2],
    /// The most that a report is late by.
    pub report_noise: f64,
    /// The refreshes that a compositor adds.
    pub extra_latency: f64,
    pub clock: ManualClock,
    stated: RefreshRate,
    random: TestRng,
    inbox: VecDeque<(f64, Vblank)>,
    last_seen: f64,
    count: u64,
    last_counted: f64,
}

fn duration(seconds: f64) -> Duration {
    Duration::from_secs_f64(seconds)
}

impl Simulation {
    pub fn new(panel: Panel, stated_hertz: u32, swap: Swap, reports: Reports) -> Self {
        let clock = ManualClock::new();
        clock.advance(Duration::from_secs(1));
        let mut simulation = Self {
            link: GlkDisplayLink::with_clock(clock.clone()),
            panel,
            swap,
            reports,
            work: [3.0 * MS, 5.0 * MS],
            report_noise: 0.05 * MS,
            extra_latency: 0.0,
            clock,
            stated: RefreshRate::default(),
            random: TestRng::deterministic_rng(RngAlgorithm::XorShift),
            inbox: VecDeque::new(),
            last_seen: 0.0,
            count: 1_000_000,
            last_counted: 0.0,
        };
        simulation.state_rate(stated_hertz);
        simulation
    }

    pub fn state_rate(&mut self, hertz: u32) {
        self.stated = RefreshRate::from_hertz(hertz);
        self.link.set_refresh_rate(self.stated);
    }

    pub fn period(&self) -> f64 {
        let (Panel::Fixed { hertz, .. } | Panel::Variable { hertz }) = self.panel;
        hertz.recip()
    }

    pub fn now(&self) -> f64 {
        self.clock.now().as_secs_f64()
    }

    pub fn run(&mut self, seconds: f64) -> Vec<Shown> {
        let end = self.now() + seconds;
        std::iter::from_fn(|| (self.now() < end).then(|| self.frame())).collect()
    }

    /// Makes the calls that a controller does.
    pub fn frame(&mut self) -> Shown {
        self.wake_at(self.link.next_deadline().unwrap());
        let started = self.now();
        while self.inbox.front().is_some_and(|(time, _)| *time <= started) {
            self.link.report_vblank(self.inbox.pop_front().unwrap().1);
        }
        assert!(self.link.poll());
        let work = self.between(self.work[0], self.work[1]);
        self.clock.advance(duration(work));
        if self.link.hold_frame() {
            self.wake_at(self.link.next_deadline().unwrap());
        }
        self.link.will_present();
        let seen = self.present();
        self.report(started, seen);
        Shown {
            started,
            timestamp: self.link.timestamp().as_secs_f64(),
            target: self.link.target_timestamp().as_secs_f64(),
            step: self.link.elapsed(Duration::MAX),
            refresh: self.link.duration(),
            follows_display: self.link.follows_display(),
            seen,
        }
    }

    /// The first vblank after a time, if there is a frame to show by then.
    pub fn vblank_after(&self, time: f64) -> f64 {
        match self.panel {
            Panel::Fixed { hertz, phase } => ((time * hertz - phase).floor() + 1.0 + phase) / hertz,
            Panel::Variable { .. } => time.max(self.last_seen + self.period()),
        }
    }

    fn between(&mut self, least: f64, most: f64) -> f64 {
        least + (most - least) * f64::from(self.random.next_u32()) / f64::from(u32::MAX)
    }

    fn wake_at(&mut self, deadline: Duration) {
        if deadline > self.clock.now() {
            let jitter = self.between(0.0, 0.5 * MS);
            self.clock.sleep_until(deadline + duration(jitter));
        }
    }

    fn present(&mut self) -> f64 {
        let now = self.now();
        self.last_seen = match self.swap {
            Swap::Mailbox if self.last_seen > now => self.last_seen,
            _ if self.last_seen > now => self.vblank_after(self.last_seen + 1e-6),
            _ => self.vblank_after(now),
        };
        match self.swap {
            Swap::Blocking => self.wake_at(duration(self.last_seen)),
            Swap::Queued => self.wake_at(duration(self.last_seen - 2.0 * self.period())),
            Swap::Mailbox => {}
        }
        self.last_seen + self.extra_latency * self.period()
    }

    fn report(&mut self, started: f64, seen: f64) {
        let late = self.between(0.0, self.report_noise);
        let feedback = |period| {
            Vblank::with_period(duration(seen + late), period).showing(self.link.timestamp())
        };
        let vblank = match self.reports {
            Reports::None => return,
            Reports::Feedback => feedback(self.stated.time_of(1)),
            Reports::VariableFeedback => feedback(Duration::ZERO),
            Reports::Counted => {
                let time = self.vblank_after(started);
                let gap = time - std::mem::replace(&mut self.last_counted, time);
                self.count += (gap / self.period()).round() as u64;
                Vblank::with_count(duration(time + late), self.count)
            }
        };
        self.inbox.push_back((vblank.time.as_secs_f64(), vblank));
    }
}
