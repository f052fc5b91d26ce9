//! Knows whether the frame under way has drawn with an object.
//!
//! A driver that defers its draws must copy or stall if such an object changes, so the canvas takes
//! another instead.

use std::cell::Cell;
use std::rc::{Rc, Weak};

use crate::Frame;

/// A frame of some view or render target. The default is none.
#[derive(Default)]
pub(super) struct LastUse {
    counter: Weak<Cell<u64>>,
    frame: u64,
}

impl LastUse {
    pub(super) fn in_frame(frame: &Frame<'_>) -> Self {
        Self {
            counter: Rc::downgrade(frame.counter()),
            frame: frame.counter().get(),
        }
    }

    /// Whether its view or target has gone on to another frame, or is no more.
    pub(super) fn is_past(&self) -> bool {
        self.counter
            .upgrade()
            .is_none_or(|counter| counter.get() != self.frame)
    }
}
