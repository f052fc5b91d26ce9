//! Runs shader IR over primitives: sampling, clipping, tiles and blending.
//!
//! It knows no GL enums and no GLSL syntax. This crate is a part of glkit's software driver and has no
//! stable interface of its own.
//!
//! A [`Pass`] keeps its draws in a `recording`. Executing it turns them into `geometry` sorted by tile,
//! then draws each `tile` on one thread. Both phases run their shaders' `code` through the batch executor
//! in `shader`, which calls on `sampling`. Kernels are written once over `simd`, and a picture is the same,
//! bit for bit, with any instruction set and any number of threads.

mod batch;
mod blit;
mod code;
mod device;
mod draw;
mod error;
mod format;
mod frame;
mod geometry;
mod image;
mod lanes;
mod math;
mod memory;
mod packing;
mod pass;
mod program;
mod recording;
mod resources;
mod sampling;
mod shader;
mod simd;
mod small_floats;
mod state;
mod style;
mod tile;
mod unchecked;
mod window;

pub use blit::Blit;
pub use device::{Device, DeviceError, Settings, SimdLevel};
pub use draw::*;
pub use error::{OutOfMemory, PassError};
pub use format::{Format, Texel};
pub use frame::{Target, Targets};
pub use geometry::Capture;
pub use image::Image;
pub use pass::Pass;
pub use program::Program;
pub use resources::*;
pub use shader::Jit;
pub use state::*;

/// The colour targets of one pass.
pub const MAX_COLOR_TARGETS: usize = glkit_glsl::limits::MAX_DRAW_BUFFERS as usize;
/// The greatest width or height of an image or a viewport.
pub const MAX_IMAGE_SIZE: u32 = 8192;
/// The greatest point size.
pub const MAX_POINT_SIZE: f32 = 255.0;
/// The greatest line width.
pub const MAX_LINE_WIDTH: f32 = 255.0;
/// The bits of a window coordinate below the pixel.
pub const SUBPIXEL_BITS: u32 = 8;
