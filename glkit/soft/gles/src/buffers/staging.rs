//! Copies of what a deferred draw cannot leave where it is: client-side arrays and streamed buffers.
//!
//! A pass lets go of its buffers when it is executed, so the next frame reuses them without
//! allocating.

use std::sync::Arc;

use glkit_raster::Buffer;

use crate::base::error::{Result, zeroed};

/// Each buffer grows to the most that was ever asked of it, so their total needs a bound.
const KEPT_BYTES: usize = 64 << 20;

/// Room after the data, so that the rasteriser can read the last elements as whole vectors.
const SLACK_BYTES: usize = 16;

#[derive(Default)]
pub(crate) struct Staging {
    buffers: Vec<Buffer>,
    /// How many of them the pending pass may hold.
    used: usize,
}

impl Staging {
    /// A buffer that begins with `bytes`, and has anything after them.
    pub fn copy(&mut self, bytes: &[u8]) -> Result<Buffer> {
        let len = bytes.len() + SLACK_BYTES;
        // A draw that was refused, or only captured, has let go of its copies already.
        while self.used > 0 && Arc::strong_count(&self.buffers[self.used - 1]) == 1 {
            self.used -= 1;
        }
        if self.used == self.buffers.len() {
            self.buffers.push(Buffer::default());
        }
        let buffer = &mut self.buffers[self.used];
        if buffer.len() < len || Arc::strong_count(buffer) > 1 {
            *buffer = Arc::new(zeroed(len)?);
        }
        Arc::make_mut(buffer)[..bytes.len()].copy_from_slice(bytes);
        self.used += 1;
        Ok(buffer.clone())
    }

    /// Makes the buffers of an executed pass available again.
    pub fn recycle(&mut self) {
        let used = std::mem::take(&mut self.used);
        if used > 0
            && self
                .buffers
                .iter()
                .map(|buffer| buffer.len())
                .sum::<usize>()
                > KEPT_BYTES
        {
            self.buffers.clear();
        }
    }
}
