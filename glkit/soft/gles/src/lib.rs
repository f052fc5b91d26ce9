//! The OpenGL ES state machine, its validation and its C entry points.
//!
//! This crate is a part of glkit's software driver and has no stable interface of its own.
//!
//! A call passes through three layers. `entry` turns C arguments into slices, with the help of
//! `client`. `context` finds the thread's context, and turns failures into GL errors. The command
//! itself is a method of `context::state::Gl`, in the module named for the object that it acts on:
//! one of `buffers`, `images`, `framebuffers`, `programs` and `drawing`. Those therefore all name the
//! state that holds their objects. A command checks everything before it changes anything, so a
//! refused one has no effect.
//!
//! Drawing is deferred: `drawing::recorder` explains when it happens.

#[macro_use]
mod base;

mod buffers;
mod client;
mod context;
mod drawing;
mod entry;
mod framebuffers;
mod images;
mod programs;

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
