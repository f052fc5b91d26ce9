//! The hook through which the debugging tools see a context's GL calls.
#![allow(unsafe_code)]

use std::any::Any;
use std::ffi::{CStr, c_void};
use std::fmt;

use super::capabilities::Functions;
use super::{Current, GlkContext};
use crate::Result;

/// Stands between a context's users and its driver.
pub(crate) trait Observer: Any {
    /// What the loader hands out in place of the driver's function of this name.
    fn stand_in(&self, name: &CStr) -> Option<*const c_void>;

    /// Takes over from the observer of a context that is being replaced.
    fn continue_from(&self, old: &dyn Observer);
}

/// Makes an observer for each context that a builder makes.
pub(crate) trait Observation: fmt::Debug + Send + Sync {
    /// Fails if no context could have it.
    fn check(&self) -> Result;

    fn begin(&self, gl: &Current<'_>) -> Box<dyn Observer>;
}

impl GlkContext {
    /// Has glow call through the observer, if there is one. Its stand-ins look for the current context,
    /// so they cannot be loaded while that is being made.
    pub(super) fn observed(mut self) -> Result<Self> {
        let Some(observation) = &self.0.request.observation else {
            return Ok(self);
        };
        let current = self.enter()?;
        let observer = observation.begin(&current);
        self.0.observer.get_or_init(|| observer);
        // SAFETY: the context is current, and the loader gives its functions.
        let gl = unsafe { Functions::load(|name| self.direct_address(name)) };
        drop(current);
        if let Some(inner) = std::rc::Rc::get_mut(&mut self.0) {
            inner.gl = gl;
        }
        Ok(self)
    }
}
