//! Copies of client-side vertex and index arrays, which a deferred draw cannot leave where they
//! are.
//!
//! A pass lets go of its buffers when it is executed, so the next frame reuses them without
//! allocating.

use std::sync::Arc;

use glkit_raster::Buffer;

use crate::error::{Result, zeroed};

/// Each buffer grows to the most that was ever asked of it, so their total needs a bound.
const KEPT_BYTES: usize = 64 << 20;

#[derive(Default)]
pub(crate) struct Staging {
    buffers: Vec<Buffer>,
    /// How many of them the pending pass may hold.
    used: usize,
}

impl Staging {
    /// A buffer that has `bytes` at `offset`, and anything elsewhere.
    pub fn copy(&mut self, offset: usize, bytes: &[u8]) -> Result<Buffer> {
        let end = offset.saturating_add(bytes.len());
        if self.used == self.buffers.len() {
            self.buffers.push(Buffer::default());
        }
        let buffer = &mut self.buffers[self.used];
        if buffer.len() < end || Arc::strong_count(buffer) > 1 {
            *buffer = Arc::new(zeroed(end)?);
        }
        Arc::make_mut(buffer)[offset..end].copy_from_slice(bytes);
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
