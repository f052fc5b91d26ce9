//! The OpenGL ES state machine, its validation and its C entry points.
//!
//! This crate is a part of glkit's software driver and has no stable interface of its own.

use std::ffi::c_void;

pub use glkit_raster::{DeviceError, Settings, SimdLevel};

/// A version of OpenGL ES.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Version {
    /// OpenGL ES 2.0.
    Es2,
    /// OpenGL ES 3.0.
    Es3,
}

/// Why a context could not do what was asked.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct ContextError(String);

/// A handle to a context, which has no default framebuffer. `Send` and `Sync`.
#[derive(Clone)]
pub struct Context {}

impl Context {
    /// A context that is not current, with objects of its own.
    pub fn new(_version: Version, _settings: Settings) -> Result<Self, ContextError> {
        Err(ContextError("not written yet".into()))
    }
    /// Makes it this thread's context, which keeps it alive, and flushes the one before.
    /// Fails if it is current on another thread.
    pub fn make_current(&self) -> Result<(), ContextError> {
        unimplemented!()
    }
    /// Whether it is this thread's context.
    pub fn is_current(&self) -> bool {
        unimplemented!()
    }
    /// Flushes this thread's context, if any, and leaves the thread with none.
    pub fn release_current() {
        unimplemented!()
    }
    /// Finishes drawing, and converts the first colour attachment of the framebuffer object with this
    /// name to `0x00RRGGBB` words, top row first. `pixels` must have one word for each of its pixels.
    pub fn present(&self, _framebuffer: u32, _pixels: &mut [u32]) -> Result<(), ContextError> {
        unimplemented!()
    }
}

/// The entry point with this name, or null. It acts on the calling thread's context.
pub fn proc_address(_name: &str) -> *const c_void {
    std::ptr::null()
}
