//! Tools for looking inside a game: statistics, an advisor, frame capture and hot reload.
//!
//! The first three watch a context's GL calls, raw ones too, on either back end. They are chosen
//! when the context is made, and a context without them calls its driver directly. An
//! [`App`](crate::App) also takes them from its [run options](crate::RunOptions).
//!
//! ```
//! use glkit::{debug::Tools, prelude::*};
//!
//! let context = GlkContext::builder().tools(Tools::new().advisor(true)).build()?;
//! let mut view = GlkView::new(&context, PointSize::new(64.0, 64.0))?;
//! view.display(&mut |frame: &mut Frame| {
//!     frame.clear([0.0, 0.0, 0.0, 1.0]);
//!     Ok(())
//! })?;
//! assert_eq!(context.findings(), []);
//! assert_eq!(view.statistics().unwrap().last().unwrap().draw_calls, 0);
//! # glkit::Result::<()>::Ok(())
//! ```

mod action;
mod advisor;
mod call;
mod capture;
mod functions;
mod objects;
#[cfg(feature = "canvas")]
mod overlay;
mod reload;
mod statistics;
mod view_tools;
mod watcher;

use std::path::PathBuf;

pub use advisor::{Finding, Rule};
pub(crate) use functions::stand_in;
pub use reload::HotReload;
pub(crate) use reload::Notices;
pub use statistics::{FrameRecord, FrameStatistics};
pub(crate) use view_tools::ViewTools;
pub(crate) use watcher::Watcher;

/// Which tools watch a context. With any of them, its views keep [statistics](crate::GlkView::statistics).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Tools {
    statistics: bool,
    overlay: bool,
    advisor: bool,
    can_capture: bool,
    capture: Option<PathBuf>,
    /// 0 is the first, as 1 is.
    capture_frame: u64,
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

    /// Looks for the mistakes of [`Rule`], prints each once, and keeps it in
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

    pub(crate) fn check(&self) -> crate::Result {
        if self.overlay && !cfg!(feature = "canvas") {
            return Err(crate::Error::unsupported(
                "the overlay needs glkit's `canvas` feature",
            ));
        }
        Ok(())
    }
}
