//! OpenGL ES 1.1 (the Common profile) as a layer over ES 2.0, ES 3.0 or desktop GL 3.3 core.
//!
//! This crate is a part of glkit and has no stable interface of its own.
//!
//! `entry` turns C arguments into values and calls a method of the thread's `context`. That uses
//! `state` for the fixed functions, `objects` for textures and buffers, and `draw` to turn them into a
//! generated program and its inputs. `beneath` is the GL below, reached only through a loader.
//!
//! Other code may use that GL between two calls. So the layer keeps its own record of the program,
//! the arrays, and the texture and buffer bindings, and sets them for each call that needs them.
//! The state that both versions have (depth, blending, stencil, culling, scissor, viewport, pixel
//! storage, and the framebuffer and renderbuffer bindings) lives beneath, where both see it.

mod beneath;
pub mod consts;
mod context;
mod draw;
mod entry;
mod error;
mod extensions;
mod layer;
mod objects;
mod state;
mod values;

pub use entry::{functions, proc_address};
pub use error::Error;
pub use layer::{Layer, set_current};
pub use objects::Sharegroup;
pub use state::{CLIP_PLANES, LIGHTS, STACK_DEPTH, UNITS};

/// Every enum.
mod gl {
    pub(crate) use glow::*;

    pub(crate) use crate::consts::*;
}
