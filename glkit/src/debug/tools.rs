//! The choice of tools.

use std::path::PathBuf;

/// Which tools watch a context. With any of them, its views keep [statistics](crate::GlkView::statistics).
///
/// The [module](super) has an example.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Tools {
    statistics: bool,
    pub(super) overlay: bool,
    pub(super) advisor: bool,
    pub(super) can_capture: bool,
    pub(super) capture: Option<PathBuf>,
    /// 0 is the first, as 1 is.
    pub(super) capture_frame: u64,
}

impl Tools {
    /// None.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps statistics even if no other tool is on.
    pub fn statistics(self, statistics: bool) -> Self {
        Self { statistics, ..self }
    }

    /// Draws the statistics over each view. It needs the `canvas` feature.
    pub fn overlay(self, overlay: bool) -> Self {
        Self { overlay, ..self }
    }

    /// Looks for the mistakes of [`Rule`](super::Rule), prints each once, and keeps it in
    /// [`GlkContext::findings`](crate::GlkContext::findings). It slows every GL call.
    pub fn advisor(self, advisor: bool) -> Self {
        Self { advisor, ..self }
    }

    /// Allows [`GlkContext::capture_next_frame`](crate::GlkContext::capture_next_frame), as from a key.
    pub fn allow_capture(self, can_capture: bool) -> Self {
        Self {
            can_capture,
            ..self
        }
    }

    /// Writes the frame with this number, counting from 1, as an HTML page.
    pub fn capture(self, frame: u64, path: impl Into<PathBuf>) -> Self {
        Self {
            can_capture: true,
            capture: Some(path.into()),
            capture_frame: frame,
            ..self
        }
    }
}
