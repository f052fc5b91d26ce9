//! How far a load has come, and whether it is still wanted. Shared between threads.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use crate::{Error, ErrorKind, Result};

#[derive(Debug, Default)]
pub(crate) struct Progress {
    /// The bits of a float that is not negative, which order as the float does.
    fraction: AtomicU32,
    cancelled: AtomicBool,
}

impl Progress {
    /// Moves on to this fraction of the whole, never back. Fails once the load is cancelled.
    pub(crate) fn reach(&self, fraction: f32) -> Result {
        if self.cancelled.load(Ordering::Relaxed) {
            return Err(Error::new(ErrorKind::Cancelled, "the load was cancelled"));
        }
        self.fraction
            .fetch_max(fraction.clamp(0.0, 1.0).to_bits(), Ordering::Relaxed);
        Ok(())
    }

    pub(crate) fn fraction(&self) -> f32 {
        f32::from_bits(self.fraction.load(Ordering::Relaxed))
    }

    pub(crate) fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }
}
