//! What surrounds every command: it catches a panic, raises errors, and tells the application.
//!
//! Errors are reported once the command has let go of everything, so a logger or a debug callback may
//! itself call GL.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;

use crate::base::error::{Error, Result, internal_fault};
use crate::base::gl;
use crate::client::callback::Callback;
use crate::debug::{Header, Message};
use crate::shared::{Shared, SharedGuard};
use crate::state::{Gl, State};

/// Logs from an entry point. A logger's panic must not cross into C, and has nowhere to be
/// reported.
pub(super) fn report(level: log::Level, call: &dyn fmt::Display, message: &dyn fmt::Display) {
    let _ = catch_unwind(AssertUnwindSafe(|| log::log!(level, "{call}: {message}")));
}

/// What a command has to tell the application once it holds no lock.
struct Notices {
    lines: Vec<(log::Level, String)>,
    callback: Callback,
    messages: Vec<Message>,
}

impl Notices {
    /// Raises a command's errors, and those of any earlier drawing that it caused to be done.
    #[cold]
    fn collect(state: &mut State, call: &dyn fmt::Display, error: Option<&Error>) -> Box<Self> {
        let mut lines = Vec::new();
        let failure = state.recorder.failure.take();
        for error in failure.iter().chain(error) {
            state.raise(error);
            let header = Header::error(gl::DEBUG_SOURCE_API, error.code);
            (state.debug).post_formatted(header, format_args!("{call}: {error}"));
            lines.push((error.level, error.to_string()));
        }
        state.drawing_failure = state.drawing_failure.take().or(failure);
        if let Some(warning) = state.warning.take() {
            (state.debug).post_formatted(Header::UNDEFINED, format_args!("{call}: {warning}"));
            lines.push((log::Level::Warn, warning));
        }
        Box::new(Self {
            lines,
            callback: state.debug.callback,
            messages: std::mem::take(&mut state.debug.undelivered),
        })
    }

    #[cold]
    fn deliver(&self, call: &dyn fmt::Display) {
        for (level, line) in &self.lines {
            report(*level, call, line);
        }
        for message in &self.messages {
            self.callback.deliver(message.header.words(), &message.text);
        }
    }
}

/// What a command returned, and has yet to report.
pub(super) struct Outcome<R> {
    result: Result<R>,
    notices: Option<Box<Notices>>,
}

impl<R> Outcome<R> {
    #[inline]
    /// Reports, for which no lock and no state may be held.
    pub fn finish(self, call: &dyn fmt::Display) -> Result<R> {
        if let Some(notices) = self.notices {
            notices.deliver(call);
        }
        self.result
    }
}

#[inline(always)]
pub(super) fn run<R>(
    state: &mut State,
    shared: &Mutex<Shared>,
    call: &dyn fmt::Display,
    command: impl FnOnce(&mut Gl<'_>) -> Result<R>,
) -> Outcome<R> {
    let result = catch_unwind(AssertUnwindSafe(|| {
        let mut gl = Gl {
            state,
            shared: SharedGuard::new(shared),
        };
        let result = command(&mut gl);
        gl.shared.sweep();
        result
    }))
    .unwrap_or_else(|panic| Err(internal_fault(&*panic)));
    let is_eventful = result.is_err()
        || state.recorder.failure.is_some()
        || state.warning.is_some()
        || !state.debug.undelivered.is_empty();
    Outcome {
        notices: is_eventful.then(|| Notices::collect(state, call, result.as_ref().err())),
        result,
    }
}
