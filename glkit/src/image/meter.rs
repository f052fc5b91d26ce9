//! Lets each stage of a load report its own progress from 0 to 1, and learn that it should stop.

use crate::Result;

/// A stage's share of the whole. Every report fails once the load is cancelled.
#[derive(Clone, Copy)]
pub(crate) struct Meter<'a> {
    report: &'a dyn Fn(f32) -> Result,
    start: f32,
    length: f32,
}

impl<'a> Meter<'a> {
    pub(crate) const UNWATCHED: Meter<'static> = Meter::new(&|_| Ok(()));

    pub(crate) const fn new(report: &'a dyn Fn(f32) -> Result) -> Self {
        Self {
            report,
            start: 0.0,
            length: 1.0,
        }
    }

    /// For a stage that takes this part of ours.
    pub(crate) fn part(self, from: f32, to: f32) -> Self {
        Self {
            start: self.start + from * self.length,
            length: (to - from) * self.length,
            ..self
        }
    }

    /// For one of `count` equal stages.
    pub(crate) fn share(self, index: usize, count: usize) -> Self {
        self.part(
            index as f32 / count as f32,
            (index + 1) as f32 / count as f32,
        )
    }

    pub(crate) fn reach(self, done: usize, total: usize) -> Result {
        let fraction = done.min(total) as f32 / total.max(1) as f32;
        (self.report)(self.start + fraction * self.length)
    }

    pub(crate) fn check_cancelled(self) -> Result {
        self.reach(0, 1)
    }
}
