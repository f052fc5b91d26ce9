//! The ES 1.1 layer's place in a context: over the loader, current with it, and released before it goes.
#![allow(unsafe_code)]

use std::rc::Rc;

use glkit_es1::Layer;

use super::GlkContext;
use crate::{Error, ErrorKind, Result};

impl GlkContext {
    /// Puts the layer on a new context, if that is to be ES 1.1.
    pub(super) fn layered(self) -> Result<Self> {
        if let Some(group) = self.group().es1() {
            let _current = self.enter()?;
            // SAFETY: the context is current, and the loader gives its functions.
            let layer = unsafe { Layer::new(&|name| self.address(name), group) }
                .map_err(|cause| Error::new(ErrorKind::Platform, cause))?;
            self.0.layer.get_or_init(|| layer);
        }
        Ok(self)
    }

    pub(crate) fn es1_layer(&self) -> Option<&Layer> {
        self.0.layer.get()
    }

    /// Where the layer must be given a copy of each buffer, because it cannot read one back from ES 2.0.
    pub(crate) fn es1_buffer_copies(&self) -> Option<&glkit_es1::Sharegroup> {
        self.group().es1().filter(|_| !self.features().es3)
    }

    /// Deletes the layer's own programs and buffers. It makes them again if it draws again.
    pub(crate) fn release_es1_layer(&self) {
        if let Some(layer) = self.es1_layer()
            && let Ok(_current) = self.enter()
        {
            // SAFETY: the layer's context is current.
            unsafe { layer.release() }
        }
    }
}

/// Makes the thread's layer that of the thread's context, which has just changed.
pub(super) fn follow_current() {
    let context = GlkContext::current();
    // SAFETY: the layer's context is current, and this is called again whenever that ends.
    unsafe { glkit_es1::set_current(context.as_ref().and_then(GlkContext::es1_layer)) }
}

/// The layer's objects would outlive it in a group that has other members. It calls through the loader,
/// which needs a handle to the context, so this cannot wait until the last handle has gone.
impl Drop for GlkContext {
    fn drop(&mut self) {
        if Rc::strong_count(&self.0) == 1 && self.group().is_open() {
            self.release_es1_layer();
        }
    }
}
