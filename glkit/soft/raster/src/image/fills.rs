//! Notes of which tiles of an image hold one value throughout.
//!
//! Most frames begin with the same clear as the last, and leave many tiles as the clear made them. Such
//! a tile need not be written again, nor read. The notes only describe the image's memory, which is
//! always complete, so they may be forgotten at any time.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};

/// Knows nothing by default.
#[derive(Default)]
pub(crate) struct Fills {
    /// Row by row. Empty until the image is drawn to.
    tiles: Vec<Fill>,
    /// Whether nothing has been written yet.
    zeros: bool,
}

/// One tile's note. Only the thread that has the tile uses it; the atomics merely spare it a lock.
#[derive(Default)]
pub(crate) struct Fill {
    known: AtomicBool,
    words: [AtomicU32; 4],
}

impl Fills {
    /// For memory that is all zeros.
    pub fn zeros() -> Self {
        Self {
            tiles: Vec::new(),
            zeros: true,
        }
    }

    /// Precedes any write that does not keep the notes.
    pub fn forget(&mut self) {
        self.tiles.clear();
        self.zeros = false;
    }

    /// The notes of an image of this many tiles.
    pub fn tiles(&mut self, count: usize) -> &[Fill] {
        let zeros = std::mem::take(&mut self.zeros);
        self.tiles.resize_with(count, || Fill {
            known: zeros.into(),
            ..Fill::default()
        });
        &self.tiles
    }
}

impl Clone for Fills {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Fill {
    /// The words of the packed texel that every sample holds.
    pub fn get(&self) -> Option<[u32; 4]> {
        let words = self.words.each_ref().map(|word| word.load(Relaxed));
        self.known.load(Relaxed).then_some(words)
    }

    pub fn set(&self, words: Option<[u32; 4]>) {
        // Neighbouring notes share a cache line, which a write would take from the other threads.
        if self.get() != words {
            self.known.store(words.is_some(), Relaxed);
            for (note, word) in self.words.iter().zip(words.unwrap_or_default()) {
                note.store(word, Relaxed);
            }
        }
    }
}
