//! The handle to a context's state, and the one that each thread has current.

#![allow(unsafe_code)]

use std::cell::RefCell;
use std::ffi::{CStr, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, TryLockError};

use crate::beneath::Beneath;
use crate::context::Context;
use crate::error::{Refusal, Result};
use crate::{Error, Sharegroup, gl};

thread_local! {
    static CURRENT: RefCell<Option<Layer>> = const { RefCell::new(None) };
}

/// A handle to the ES 1.1 state of one context. Dropping it makes no GL call.
#[derive(Clone)]
pub struct Layer(Arc<Mutex<Context>>);

impl Layer {
    /// A layer over the current context. Contexts that share objects must pass the same `group`.
    ///
    /// # Safety
    /// A context is current, and `loader` gives its functions, or null for those that it lacks. If it
    /// is desktop GL, its `glShaderSource` takes GLSL ES.
    pub unsafe fn new(
        loader: &dyn Fn(&CStr) -> *const c_void,
        group: &Sharegroup,
    ) -> std::result::Result<Self, Error> {
        // SAFETY: the caller's promise, and those of `set_current` and `release` for later calls.
        let gl = unsafe { Beneath::new(loader) }?;
        Ok(Self(Arc::new(Mutex::new(Context::new(gl, group.clone())))))
    }

    /// Deletes the GL objects that the layer made for itself. A later draw makes them again.
    ///
    /// # Safety
    /// The context beneath is current.
    pub unsafe fn release(&self) {
        self.with(|context| context.renderer.release(&context.gl, &context.group));
    }

    /// Why the layer last refused a call, if it has since this was last asked.
    pub fn take_reason(&self) -> Option<&'static str> {
        self.with(|context| context.last_reason.take())?
    }

    /// `None` inside another call, which a debug callback of the GL beneath can bring about.
    fn with<T>(&self, body: impl FnOnce(&mut Context) -> T) -> Option<T> {
        let mut context = match self.0.try_lock() {
            Ok(context) => context,
            Err(TryLockError::Poisoned(poisoned)) => poisoned.into_inner(),
            Err(TryLockError::WouldBlock) => return None,
        };
        Some(body(&mut context))
    }
}

/// Chooses the layer that this thread's calls act on. With none, they do nothing.
///
/// # Safety
/// Whenever this thread calls an entry point, the context beneath `layer` is current on it.
pub unsafe fn set_current(layer: Option<&Layer>) {
    let _ = CURRENT.try_with(|current| current.replace(layer.cloned()));
}

/// Runs a command on the thread's layer. One that is refused records its error and gives zero.
pub(crate) fn dispatch<T: Default>(
    name: &str,
    command: impl FnOnce(&mut Context) -> Result<T>,
) -> T {
    const FAULT: Refusal = Refusal {
        code: gl::OUT_OF_MEMORY,
        reason: "the call was dropped after a fault in glkit's ES 1.1 layer",
    };
    let run = |context: &mut Context| {
        let outcome = catch_unwind(AssertUnwindSafe(|| command(context))).unwrap_or(Err(FAULT));
        outcome.unwrap_or_else(|refusal| {
            // A logger's panic must not cross into C, and has nowhere to be reported.
            let _ = catch_unwind(|| {
                log::warn!("{name}: error {:#06x}: {}", refusal.code, refusal.reason)
            });
            context.gl.record_error(refusal.code);
            context.last_reason = Some(refusal.reason);
            T::default()
        })
    };
    let layer = CURRENT.try_with(|current| current.borrow().clone());
    layer
        .ok()
        .flatten()
        .and_then(|layer| layer.with(run))
        .unwrap_or_default()
}
