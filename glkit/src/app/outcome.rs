//! How a run has gone, with a panic held back until everything has been freed.
//!
//! Unwinding through the loop would free things in the wrong order, leave the context current after its
//! display has closed, and abort if a delegate's `Drop` then panicked too.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use crate::Result;

pub(super) struct Outcome(std::thread::Result<Result>);

impl Default for Outcome {
    fn default() -> Self {
        Self(Ok(Ok(())))
    }
}

impl Outcome {
    /// What a step that panics leaves behind must only be dropped.
    pub(super) fn of(step: impl FnOnce() -> Result) -> Self {
        Self(catch_unwind(AssertUnwindSafe(step)))
    }

    pub(super) fn is_good(&self) -> bool {
        matches!(self.0, Ok(Ok(())))
    }

    /// Keeps the first panic, or else the first error.
    pub(super) fn add(&mut self, later: Self) {
        if self.is_good() || (self.0.is_ok() && later.0.is_err()) {
            *self = later;
        }
    }

    /// Lets a panic go on.
    pub(super) fn into_result(self) -> Result {
        self.0.unwrap_or_else(|panic| resume_unwind(panic))
    }
}
