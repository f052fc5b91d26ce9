//! Runs shader IR over primitives: sampling, clipping, tiles and blending.
//!
//! It knows no GL enums and no GLSL syntax. This crate is a part of glkit's software driver and has no
//! stable interface of its own.

mod blit;
mod device;
mod draw;
mod format;
mod image;
mod state;
mod unchecked;

use std::sync::Arc;

pub use blit::Blit;
pub use device::{Device, DeviceError, Settings, SimdLevel};
pub use draw::*;
pub use format::{Format, Texel};
pub use image::{Image, OutOfMemory};
pub use state::*;

/// The colour targets of one pass.
pub const MAX_COLOR_TARGETS: usize = glkit_glsl::limits::MAX_DRAW_BUFFERS as usize;
/// The greatest width or height of an image or a viewport.
pub const MAX_IMAGE_SIZE: u32 = 8192;
/// The greatest point size. Lines are one pixel wide.
pub const MAX_POINT_SIZE: f32 = 255.0;
/// The bits of a window coordinate below the pixel.
pub const SUBPIXEL_BITS: u32 = 8;

/// A program made ready to run. `Send` and `Sync`.
#[derive(Debug)]
pub struct Program {}

impl Program {
    /// Prepares linked code.
    pub fn new(_code: &glkit_glsl::ir::Program) -> Self {
        unimplemented!()
    }
}

/// An image that a pass draws to.
pub struct Target<'a> {
    /// The image. Its contents are loaded only where the pass does not begin by clearing them.
    pub image: &'a mut Image,
    /// False if nobody will read the result, which then need never leave the tile.
    pub store: bool,
}

/// What a pass draws to. All have the same samples; drawing covers the area that they share.
#[derive(Default)]
pub struct Targets<'a> {
    /// By the fragment shader's output location.
    pub colors: [Option<Target<'a>>; MAX_COLOR_TARGETS],
    /// Without it, the depth test passes.
    pub depth: Option<Target<'a>>,
    /// Without it, the stencil test passes.
    pub stencil: Option<Target<'a>>,
    /// The index of a multisampled colour target, and an image of the same format and size, with one
    /// sample, that receives all of it, resolved, at the end.
    pub resolve: Option<(usize, &'a mut Image)>,
}

/// Why a pass did not draw everything.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum PassError {
    /// Memory could not be had.
    #[error("out of memory")]
    OutOfMemory,
    /// A shader looped past the limit.
    #[error("a shader's loops ran past the limit")]
    LoopLimit,
}

/// Clears and draws that are recorded for one set of targets, then drawn tile by tile. `Send`.
/// Reuse one: it keeps its memory.
pub struct Pass {}

impl Pass {
    /// An empty pass.
    pub fn new(_device: Arc<Device>) -> Self {
        unimplemented!()
    }
    /// Records a clear.
    pub fn clear(&mut self, _clear: &Clear) {
        unimplemented!()
    }
    /// Records a draw.
    pub fn draw(&mut self, _draw: &Draw<'_>) {
        unimplemented!()
    }
    /// Whether nothing is recorded.
    pub fn is_empty(&self) -> bool {
        unimplemented!()
    }
    /// Whether so much is recorded or held that it is time to execute.
    pub fn is_full(&self) -> bool {
        unimplemented!()
    }
    /// Draws what is recorded, and returns when the pixels are finished. Leaves the pass empty and
    /// holding no buffer or image.
    pub fn execute(&mut self, _targets: Targets<'_>) -> Result<(), PassError> {
        unimplemented!()
    }
}
