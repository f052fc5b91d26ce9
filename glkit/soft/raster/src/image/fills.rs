//! Notes of which parts of an image hold one value throughout.
//!
//! Most frames begin with the same clear as the last, and leave much of the image as the clear made it.
//! That need not be written again, nor read. The notes only describe the image's memory, which is
//! always complete, so they may be forgotten at any time.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use crate::format::Words;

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
    patches: AtomicU32,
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
            patches: if zeros { u32::MAX } else { 0 }.into(),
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
    /// Some of the tile's patches, a bit each, and the packed texel that every sample in them holds.
    pub fn get(&self) -> (u32, Words) {
        let words = self.words.each_ref().map(|word| word.load(Relaxed));
        (self.patches.load(Relaxed), words)
    }

    pub fn set(&self, patches: u32, words: Words) {
        // Neighbouring notes share a cache line, which a write would take from the other threads.
        if self.get() != (patches, words) {
            self.patches.store(patches, Relaxed);
            for (note, word) in self.words.iter().zip(words) {
                note.store(word, Relaxed);
            }
        }
    }
}
