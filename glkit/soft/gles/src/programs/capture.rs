//! The part of a linked program that transform feedback runs.

use std::ops::Range;

use glkit_glsl::{CaptureMode, Captured};

/// What a linked program captures. Transform feedback shares it while active, which is how linking
/// knows to refuse.
pub(crate) struct Capture {
    pub code: glkit_raster::Capture,
    /// The words of one vertex.
    pub words: usize,
    /// Those that go to each binding.
    pub streams: Vec<Range<usize>>,
}

impl Capture {
    pub fn new(captured: &Captured) -> Self {
        let mut words = 0;
        let mut streams: Vec<_> = (captured.varyings.iter())
            .map(|varying| {
                let start = words;
                words += varying.words as usize;
                start..words
            })
            .collect();
        if captured.mode == CaptureMode::Interleaved {
            streams.truncate(1);
            streams[0].end = words;
        }
        Self {
            code: glkit_raster::Capture::new(&captured.code, words),
            words,
            streams,
        }
    }
}
