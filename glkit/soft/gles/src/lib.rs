//! The OpenGL ES state machine, its validation and its C entry points.
//!
//! This crate is a part of glkit's software driver and has no stable interface of its own.
//!
//! A call passes through three layers. `entry` turns C arguments into slices and is the only place
//! with `unsafe`. `context` finds and locks the thread's context, and turns failures into GL
//! errors. The command itself is a method of `state::Gl`, in the module named for the object that
//! it acts on. A command checks everything before it changes anything, so a refused one has no
//! effect.
//!
//! Drawing is deferred: `recorder` explains when it happens.

#[macro_use]
mod error;

mod arrays;
mod blit;
mod buffer;
mod clear;
mod compressed;
mod context;
mod debug;
mod draw;
mod entry;
mod enums;
mod feedback;
mod fixed_function;
mod format;
mod framebuffer;
mod get;
mod gl;
mod limits;
mod mipmap;
mod pixels;
mod program;
mod query;
mod read;
mod recorder;
mod renderbuffer;
mod sampler;
mod shader;
mod staging;
mod state;
mod storage;
mod store;
mod surface;
mod sync;
mod tex_image;
mod texture;
mod uniform;
mod uniform_block;
mod value;
mod vertex_array;

pub use context::{Context, ContextError};
pub use entry::{entry_point_names, proc_address};
pub use glkit_raster::{DeviceError, Settings, SimdLevel};
pub use recorder::Statistics;
pub use surface::{Surface, SurfaceColor, SurfaceFormat};

/// A version of OpenGL ES.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Version {
    /// OpenGL ES 2.0.
    Es2,
    /// OpenGL ES 3.0.
    Es3,
}
