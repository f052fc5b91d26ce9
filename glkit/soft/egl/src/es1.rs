//! ES 1.1 contexts, each a layer over an ES 3.0 context of the driver's.

#![allow(unsafe_code)]

use std::cell::Cell;
use std::ffi::CStr;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use glkit_es1::{Layer, Sharegroup};

use crate::error::Result;

/// Spares programs without ES 1.1 a look at [`IS_CURRENT`] in every call.
static EVER_CURRENT: AtomicBool = AtomicBool::new(false);

thread_local! {
    static IS_CURRENT: Cell<bool> = const { Cell::new(false) };
}

/// Whether this thread's context is ES 1.1.
#[inline]
pub fn is_current() -> bool {
    EVER_CURRENT.load(Ordering::Relaxed) && IS_CURRENT.get()
}

/// Call it before the driver's context leaves the thread.
pub fn leave() {
    IS_CURRENT.set(false);
    // SAFETY: with no layer there is nothing to promise.
    unsafe { glkit_es1::set_current(None) };
}

#[derive(Default)]
pub struct Es1 {
    group: Sharegroup,
    /// It is made when the context is first current.
    layer: OnceLock<Layer>,
}

impl Es1 {
    pub fn new_sharing(&self) -> Self {
        Self {
            group: self.group.clone(),
            layer: OnceLock::new(),
        }
    }

    /// Sends this thread's calls to the layer, until [`leave`]. `beneath` is its own context.
    pub fn enter(&self, beneath: &glkit_gles::Context) -> Result {
        assert!(beneath.is_current());
        if self.layer.get().is_none() {
            let loader = |name: &CStr| glkit_gles::proc_address(&name.to_string_lossy());
            // SAFETY: the driver's context is current, and these are its functions.
            let layer = unsafe { Layer::new(&loader, &self.group) };
            let _ = self
                .layer
                .set(layer.map_err(|error| error!(BAD_ALLOC, "{error}"))?);
        }
        // SAFETY: the context stays current until `leave`.
        unsafe { glkit_es1::set_current(self.layer.get()) };
        EVER_CURRENT.store(true, Ordering::Relaxed);
        IS_CURRENT.set(true);
        Ok(())
    }

    /// Deletes the layer's programs and buffers, which would last as long as the share group.
    /// It takes another thread, since this one may have a context of its own.
    pub fn release(&self, beneath: &glkit_gles::Context) {
        let Some(layer) = self.layer.get() else {
            return;
        };
        let (layer, beneath) = (layer.clone(), beneath.clone());
        let thread = std::thread::Builder::new().spawn(move || {
            if beneath.make_current().is_ok() {
                // SAFETY: its context is current.
                unsafe { layer.release() };
                glkit_gles::Context::release_current();
            }
        });
        let _ = thread.map(std::thread::JoinHandle::join);
    }
}
