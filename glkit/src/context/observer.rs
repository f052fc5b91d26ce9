//! The hook through which the debugging tools see a context's GL calls.

use std::any::Any;
use std::ffi::{CStr, c_void};
use std::fmt;

use super::Current;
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
    fn begin(&self, gl: &Current<'_>) -> Result<Box<dyn Observer>>;
}
