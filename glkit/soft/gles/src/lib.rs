//! The OpenGL ES state machine, its validation and its C entry points.
//!
//! This crate is a part of glkit's software driver and has no stable interface of its own.
//!
//! Each module uses only those below it:
//!
//! - `entry` turns C arguments into slices.
//! - `context` finds the thread's context, and turns failures into GL errors.
//! - `commands` does what each call asks.
//! - `state` is all that a context holds.
//! - `drawing`, `framebuffers` and `debug` are parts of that, and `shared` is what a sharegroup holds.
//! - `buffers`, `images` and `programs` are the objects, which know nothing of contexts.
//! - `client` reaches the application's memory, and `base` serves all.
//!
//! Drawing is deferred: `drawing::recorder` explains when it happens.

#[macro_use]
mod base;

mod buffers;
mod client;
mod commands;
mod context;
mod debug;
mod drawing;
mod entry;
mod framebuffers;
mod images;
mod programs;
mod shared;
mod state;

pub use base::error::ContextError;
pub use base::statistics::Statistics;
pub use context::current::Context;
pub use entry::{entry_point_names, proc_address};
pub use framebuffers::surface::{Surface, SurfaceColor, SurfaceFormat};
pub use glkit_raster::{DeviceError, Settings, SimdLevel};

/// A version of OpenGL ES.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Version {
    /// OpenGL ES 2.0.
    Es2,
    /// OpenGL ES 3.0.
    Es3,
}
