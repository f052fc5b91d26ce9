//! Contexts, and which of them is current.
//!
//! A context's state moves to the thread on which it is current, so a command reaches it without a
//! lock. The state being away is also what keeps a context from being current twice.

use std::cell::RefCell;
use std::fmt;
use std::sync::{Arc, Mutex};

use glkit_raster::{Device, Settings};

use crate::Version;
use crate::base::error::{ContextError, Result};
use crate::base::lock::lock;
use crate::base::statistics::Statistics;
use crate::context::guard::{report, run};
use crate::framebuffers::surface::Surface;
use crate::shared::Shared;
use crate::state::{Gl, State};

const CURRENT_ELSEWHERE: &str = "the context is current on another thread; release it there first";

/// A handle to a context. `Send` and `Sync`. It has no default framebuffer until it is given a
/// [`Surface`].
///
/// While it is current on one thread, the others can only make contexts that share with it.
#[derive(Clone)]
pub struct Context(Arc<Inner>);

struct Inner {
    version: Version,
    device: Arc<Device>,
    shared: Arc<Mutex<Shared>>,
    /// `None` while it is current. Locked before the sharegroup.
    idle: Mutex<Option<Box<State>>>,
}

impl Drop for Inner {
    fn drop(&mut self) {
        // Its surfaces outlive it.
        if let Some(state) = lock(&self.idle).as_mut() {
            run(state, &self.shared, &"dropping the context", |gl| {
                gl.set_surfaces(None)
            });
        }
    }
}

/// A thread's hold on its context, given up when the thread ends if not before.
struct Claim {
    inner: Arc<Inner>,
    /// `None` only as it is given back.
    state: Option<Box<State>>,
}

impl Drop for Claim {
    fn drop(&mut self) {
        *lock(&self.inner.idle) = self.state.take();
    }
}

thread_local! {
    static CURRENT: RefCell<Option<Claim>> = const { RefCell::new(None) };
}

#[inline(always)]
fn with_current<R>(action: impl FnOnce(&Arc<Inner>, &mut State) -> R) -> Option<R> {
    let act = |current: &RefCell<Option<Claim>>| {
        let mut current = current.try_borrow_mut().ok()?;
        let Claim { inner, state } = current.as_mut()?;
        Some(action(inner, state.as_mut()?))
    };
    CURRENT.try_with(act).ok()?
}

impl Context {
    /// A context that is not current, with objects of its own.
    pub fn new(version: Version, settings: Settings) -> Result<Self, ContextError> {
        let device = Device::new(settings).map_err(|error| ContextError(error.to_string()))?;
        Self::in_group(version, device, Arc::default())
    }

    /// Another context of the same version that shares this one's objects. It is not current.
    pub fn new_sharing(&self) -> Result<Self, ContextError> {
        self.new_sharing_as(self.0.version)
    }

    /// The same, of any version.
    pub fn new_sharing_as(&self, version: Version) -> Result<Self, ContextError> {
        Self::in_group(version, self.0.device.clone(), self.0.shared.clone())
    }

    fn in_group(
        version: Version,
        device: Arc<Device>,
        shared: Arc<Mutex<Shared>>,
    ) -> Result<Self, ContextError> {
        let state = State::new(version, device.clone(), &mut lock(&shared))?;
        let idle = Mutex::new(Some(Box::new(state)));
        Ok(Self(Arc::new(Inner {
            version,
            device,
            shared,
            idle,
        })))
    }

    /// Makes it this thread's context, which keeps it alive, and flushes the one before.
    /// Fails if it is current on another thread.
    pub fn make_current(&self) -> Result<(), ContextError> {
        if self.is_current() {
            return Ok(());
        }
        let state = lock(&self.0.idle).take();
        let claim = Claim {
            state: Some(state.ok_or_else(|| ContextError(CURRENT_ELSEWHERE.into()))?),
            inner: self.0.clone(),
        };
        Self::release_current();
        CURRENT
            .try_with(|current| drop(current.replace(Some(claim))))
            .map_err(|_| ContextError("a thread that is ending cannot take a context".into()))
    }

    /// Whether it is this thread's context.
    pub fn is_current(&self) -> bool {
        with_current(|inner, _| Arc::ptr_eq(inner, &self.0)).unwrap_or(false)
    }

    /// Flushes this thread's context, if any, and leaves the thread with none.
    pub fn release_current() {
        if let Ok(Some(mut claim)) = CURRENT.try_with(RefCell::take)
            && let Some(state) = &mut claim.state
        {
            let call = &"releasing the context";
            let flush = |gl: &mut Gl<'_>| {
                gl.flush();
                Ok(())
            };
            let _ = run(state, &claim.inner.shared, call, flush).finish(call);
        }
    }

    /// Finishes the drawing that is recorded, as `glFinish` does.
    pub fn finish(&self) {
        let _ = self.perform("finishing", |gl| {
            gl.flush();
            Ok(())
        });
    }

    /// Finishes drawing, and converts the first colour attachment of the framebuffer object with
    /// this name to `0x00RRGGBB` words, top row first. `pixels` must have one word for each of its
    /// pixels.
    pub fn present(&self, framebuffer: u32, pixels: &mut [u32]) -> Result<(), ContextError> {
        // This is not a GL command, so its own refusal is kept out of the GL error.
        let result = self.perform("presenting", |gl| Ok(gl.present(framebuffer, pixels)));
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
        let _ = self.perform("setting the surfaces", |gl| gl.set_surfaces(surfaces));
    }

    /// Like [`Self::present`], for the draw surface. Unless they are to be preserved, its depth,
    /// its stencil and its separate samples become undefined.
    pub fn present_surface(&self, pixels: &mut [u32], preserve: bool) -> Result<(), ContextError> {
        let result = self.perform("presenting", |gl| Ok(gl.present_surface(pixels, preserve)));
        result
            .flatten()
            .map_err(|error| ContextError(format!("cannot present the surface: {}", error.reason)))
    }

    /// Makes it a debug context, in which `GL_DEBUG_OUTPUT` is enabled from the start.
    pub fn set_debug(&self, debug: bool) {
        let _ = self.perform("making a debug context", |gl| {
            (gl.state.debug.is_debug_context, gl.state.debug.enabled) = (debug, debug);
            Ok(())
        });
    }

    /// The GL error and the reason of the first pass to fail since the last call: one that a loop
    /// cut short, or that had no memory. It draws nothing, and is independent of `glGetError`.
    pub fn take_drawing_failure(&self) -> Option<(u32, String)> {
        let failure = self.perform("asking about drawing", |gl| {
            Ok(gl.state.drawing_failure.take())
        });
        failure.ok()?.map(|error| (error.code, error.reason))
    }

    /// What deferred drawing has cost so far.
    pub fn statistics(&self) -> Result<Statistics, ContextError> {
        Ok(self.perform("counting", |gl| Ok(gl.state.recorder.statistics))?)
    }

    /// Runs something that is not a GL command as if it were one.
    fn perform<R>(&self, what: &str, action: impl FnOnce(&mut Gl<'_>) -> Result<R>) -> Result<R> {
        let act = |state: &mut State| run(state, &self.0.shared, &what, action);
        let outcome = if self.is_current() {
            with_current(|_, state| act(state))
        } else {
            lock(&self.0.idle).as_deref_mut().map(act)
        };
        let Some(outcome) = outcome else {
            report(log::Level::Warn, &what, &CURRENT_ELSEWHERE);
            return Err(error!(INVALID_OPERATION, "{CURRENT_ELSEWHERE}"));
        };
        outcome.finish(&what)
    }
}

impl fmt::Debug for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context")
            .field("is_current", &self.is_current())
            .finish_non_exhaustive()
    }
}

/// Runs a command of version `since` on this thread's context. `None` if it fails or there is no
/// context.
#[inline(always)]
pub(crate) fn dispatch<R>(
    since: Version,
    call: &dyn fmt::Display,
    command: impl FnOnce(&mut Gl<'_>) -> Result<R>,
) -> Option<R> {
    let outcome = with_current(|inner, state| {
        run(state, &inner.shared, call, |gl| {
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
        let result = context.perform::<()>("", |_| panic!("on purpose"));
        assert!(result.unwrap_err().reason.contains("on purpose"));
        let code = context.perform("", |gl| Ok(gl.take_error())).unwrap();
        assert_eq!(code, crate::base::gl::OUT_OF_MEMORY);
    }
}
