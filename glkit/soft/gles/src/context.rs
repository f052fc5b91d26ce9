//! Contexts, which of them is current, and the guard around every command.
//!
//! Locks are taken in the order context, sharegroup. Errors are reported after both are released,
//! so a logger or a debug callback may itself call GL.

use std::any::Any;
use std::cell::RefCell;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use glkit_raster::{Device, Settings};

use crate::debug::{Header, Message};
use crate::entry::Callback;
use crate::error::{Error, Result};
use crate::gl;
use crate::state::{Gl, Shared, SharedGuard, State};
use crate::{Statistics, Surface, Version};

/// Why a context could not do what was asked.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct ContextError(String);

impl From<Error> for ContextError {
    fn from(error: Error) -> Self {
        Self(error.reason)
    }
}

/// A handle to a context. `Send` and `Sync`. It has no default framebuffer until it is given a
/// [`Surface`].
#[derive(Clone)]
pub struct Context(Arc<Inner>);

struct Inner {
    state: Mutex<State>,
    shared: Arc<Mutex<Shared>>,
    /// Whether it is current on some thread.
    claimed: AtomicBool,
}

impl Drop for Inner {
    fn drop(&mut self) {
        // Its surfaces outlive it.
        self.run(&"dropping the context", |gl| gl.set_surfaces(None));
    }
}

/// A thread's hold on its context, given up when the thread ends if not before.
struct Claim(Arc<Inner>);

impl Drop for Claim {
    fn drop(&mut self) {
        self.0.claimed.store(false, Ordering::Release);
    }
}

thread_local! {
    static CURRENT: RefCell<Option<Claim>> = const { RefCell::new(None) };
}

impl Context {
    /// A context that is not current, with objects of its own.
    pub fn new(version: Version, settings: Settings) -> Result<Self, ContextError> {
        let device = Device::new(settings).map_err(|error| ContextError(error.to_string()))?;
        Self::in_group(version, device, Arc::default())
    }

    /// Another context of the same version that shares this one's objects. It is not current.
    pub fn new_sharing(&self) -> Result<Self, ContextError> {
        let version = lock(&self.0.state).version;
        self.new_sharing_as(version)
    }

    /// The same, of any version.
    pub fn new_sharing_as(&self, version: Version) -> Result<Self, ContextError> {
        let device = lock(&self.0.state).recorder.device.clone();
        Self::in_group(version, device, self.0.shared.clone())
    }

    fn in_group(
        version: Version,
        device: Arc<Device>,
        shared: Arc<Mutex<Shared>>,
    ) -> Result<Self, ContextError> {
        let state = State::new(version, device, &mut lock(&shared))?;
        Ok(Self(Arc::new(Inner {
            state: Mutex::new(state),
            shared,
            claimed: AtomicBool::new(false),
        })))
    }

    /// Makes it this thread's context, which keeps it alive, and flushes the one before.
    /// Fails if it is current on another thread.
    pub fn make_current(&self) -> Result<(), ContextError> {
        if self.is_current() {
            return Ok(());
        }
        if self.0.claimed.swap(true, Ordering::Acquire) {
            return Err(ContextError(
                "the context is current on another thread; release it there first".into(),
            ));
        }
        let claim = Claim(self.0.clone());
        Self::release_current();
        CURRENT
            .try_with(|current| *current.borrow_mut() = Some(claim))
            .map_err(|_| ContextError("a thread that is ending cannot take a context".into()))
    }

    /// Whether it is this thread's context.
    pub fn is_current(&self) -> bool {
        with_current(|inner| Arc::ptr_eq(inner, &self.0)).unwrap_or(false)
    }

    /// Flushes this thread's context, if any, and leaves the thread with none.
    pub fn release_current() {
        if let Ok(Some(claim)) = CURRENT.try_with(RefCell::take) {
            let _ = claim.0.perform("releasing the context", |gl| {
                gl.flush();
                Ok(())
            });
        }
    }

    /// Finishes drawing, and converts the first colour attachment of the framebuffer object with
    /// this name to `0x00RRGGBB` words, top row first. `pixels` must have one word for each of its
    /// pixels.
    pub fn present(&self, framebuffer: u32, pixels: &mut [u32]) -> Result<(), ContextError> {
        // This is not a GL command, so its own refusal is kept out of the GL error.
        let result = self
            .0
            .perform("presenting", |gl| Ok(gl.present(framebuffer, pixels)));
        result.flatten().map_err(|error| {
            ContextError(format!(
                "cannot present framebuffer {framebuffer}: {}",
                error.reason
            ))
        })
    }

    /// Sets the surfaces that framebuffer 0 draws to and reads from, after flushing. The first that
    /// a context gets sets its viewport and scissor box. A surface that another context still has
    /// is refused with a GL error, and leaves framebuffer 0 undefined.
    pub fn set_surfaces(&self, surfaces: Option<(&Surface, &Surface)>) {
        let _ = self
            .0
            .perform("setting the surfaces", |gl| gl.set_surfaces(surfaces));
    }

    /// Like [`Self::present`], for the draw surface. Unless they are to be preserved, its depth,
    /// its stencil and its separate samples become undefined.
    pub fn present_surface(&self, pixels: &mut [u32], preserve: bool) -> Result<(), ContextError> {
        let result = self
            .0
            .perform("presenting", |gl| Ok(gl.present_surface(pixels, preserve)));
        result
            .flatten()
            .map_err(|error| ContextError(format!("cannot present the surface: {}", error.reason)))
    }

    /// Makes it a debug context, in which `GL_DEBUG_OUTPUT` is enabled from the start.
    pub fn set_debug(&self, debug: bool) {
        let state = &mut lock(&self.0.state).debug;
        (state.is_debug_context, state.enabled) = (debug, debug);
    }

    /// What deferred drawing has cost so far.
    pub fn statistics(&self) -> Statistics {
        lock(&self.0.state).recorder.statistics
    }
}

impl fmt::Debug for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context")
            .field("is_current", &self.is_current())
            .finish_non_exhaustive()
    }
}

#[inline]
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[inline]
fn with_current<R>(action: impl FnOnce(&Arc<Inner>) -> R) -> Option<R> {
    CURRENT
        .try_with(|current| Some(action(&current.try_borrow().ok()?.as_ref()?.0)))
        .ok()?
}

/// Logs from an entry point. A logger's panic must not cross into C, and has nowhere to be
/// reported.
fn report(level: log::Level, call: &dyn fmt::Display, message: &dyn fmt::Display) {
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
        for error in state.recorder.failure.take().iter().chain(error) {
            state.raise(error);
            let header = Header::error(gl::DEBUG_SOURCE_API, error.code);
            (state.debug).post_formatted(header, format_args!("{call}: {error}"));
            lines.push((error.level, error.to_string()));
        }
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
            self.callback.deliver(message);
        }
    }
}

struct Outcome<R> {
    result: Result<R>,
    notices: Option<Box<Notices>>,
}

impl<R> Outcome<R> {
    #[inline]
    fn finish(self, call: &dyn fmt::Display) -> Result<R> {
        if let Some(notices) = self.notices {
            notices.deliver(call);
        }
        self.result
    }
}

impl Inner {
    #[inline]
    fn run<R>(
        &self,
        call: &dyn fmt::Display,
        command: impl FnOnce(&mut Gl<'_>) -> Result<R>,
    ) -> Outcome<R> {
        let mut state = lock(&self.state);
        let result = catch_unwind(AssertUnwindSafe(|| {
            let mut gl = Gl {
                state: &mut state,
                shared: SharedGuard::new(&self.shared),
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
            notices: is_eventful.then(|| Notices::collect(&mut state, call, result.as_ref().err())),
            result,
        }
    }

    /// Runs something that is not a GL command as if it were one.
    fn perform<R>(&self, what: &str, action: impl FnOnce(&mut Gl<'_>) -> Result<R>) -> Result<R> {
        self.run(&what, action).finish(&what)
    }
}

/// The error for a panic. Out of memory is the one code after which GL's state may be undefined.
pub(crate) fn internal_fault(panic: &(dyn Any + Send)) -> Error {
    let message = (panic.downcast_ref::<&str>().copied())
        .or_else(|| panic.downcast_ref::<String>().map(String::as_str))
        .unwrap_or("no message");
    error!(
        OUT_OF_MEMORY,
        "internal fault in the driver ({message}); please report it"
    )
    .ours()
}

/// Runs a command of version `since` on this thread's context. `None` if it fails or there is no
/// context.
pub(crate) fn dispatch<R>(
    since: Version,
    call: &dyn fmt::Display,
    command: impl FnOnce(&mut Gl<'_>) -> Result<R>,
) -> Option<R> {
    let outcome = with_current(|inner| {
        inner.run(call, |gl| {
            ensure!(
                gl.state.version >= since,
                INVALID_OPERATION,
                "this call needs an OpenGL ES 3.0 context"
            );
            command(gl)
        })
    });
    let Some(outcome) = outcome else {
        report(
            log::Level::Warn,
            call,
            &"ignored, because this thread has no current context",
        );
        return None;
    };
    outcome.finish(call).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_an_error_and_the_context_lives_on() {
        let context = Context::new(Version::Es3, Settings::default()).unwrap();
        let result = context.0.perform::<()>("", |_| panic!("on purpose"));
        assert!(result.unwrap_err().reason.contains("on purpose"));
        let code = context.0.perform("", |gl| Ok(gl.take_error())).unwrap();
        assert_eq!(code, gl::OUT_OF_MEMORY);
    }
}
