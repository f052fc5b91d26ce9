//! Runs shader IR over primitives: sampling, clipping, tiles and blending.
//!
//! It knows no GL enums and no GLSL syntax. This crate is a part of glkit's software driver and has no
//! stable interface of its own.

mod draw;
mod state;

use std::sync::Arc;

pub use draw::*;
pub use state::*;

/// The colour targets of one pass.
pub const MAX_COLOR_TARGETS: usize = glkit_glsl::limits::MAX_DRAW_BUFFERS as usize;
/// The greatest width or height of an image or a viewport.
pub const MAX_IMAGE_SIZE: u32 = 8192;
/// The greatest point size. Lines are one pixel wide.
pub const MAX_POINT_SIZE: f32 = 255.0;
/// The bits of a window coordinate below the pixel.
pub const SUBPIXEL_BITS: u32 = 8;

/// Red, green, blue and alpha: the bits of linear floats, or integers for an integer format. Absent
/// channels read as (0, 0, 0, 1). Depth (a float) and stencil (an integer) use the first.
pub type Texel = [u32; 4];

/// How texels are stored. Multi-byte words are in the machine's byte order, and packed formats have
/// the bit layout of the GL type of the same name. Depth and stencil are always separate images.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "named as in the specification")]
pub enum Format {
    R8,
    Rg8,
    Rgba8,
    Srgba8,
    /// Four bytes, of which the last is always 255.
    Rgbx8,
    /// Four bytes, of which the last is always 255.
    Srgbx8,
    Rgb565,
    Rgba4,
    Rgb5A1,
    Rgb10A2,
    Depth16,
    /// The low 24 bits of a word.
    Depth24,
    Depth32F,
    Stencil8,
}

impl Format {
    /// The size of a texel.
    pub fn texel_bytes(self) -> usize {
        unimplemented!()
    }
    /// Reads a texel from the start of `bytes`.
    pub fn decode(self, _bytes: &[u8]) -> Texel {
        unimplemented!()
    }
    /// Writes a texel, clamped and rounded to nearest, at the start of `bytes`.
    pub fn encode(self, _texel: Texel, _bytes: &mut [u8]) {
        unimplemented!()
    }
}

/// Memory could not be had.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("out of memory")]
pub struct OutOfMemory;

/// A two-dimensional image, with row 0 at the bottom. Its layout in memory is private.
#[derive(Clone, Debug)]
pub struct Image {}

impl Image {
    /// An image of zero texels with 1 or 4 samples. Either side may be 0. Untouched memory costs nothing.
    pub fn new(
        _format: Format,
        _width: u32,
        _height: u32,
        _samples: u8,
    ) -> Result<Self, OutOfMemory> {
        unimplemented!()
    }
    /// The format.
    pub fn format(&self) -> Format {
        unimplemented!()
    }
    /// The width.
    pub fn width(&self) -> u32 {
        unimplemented!()
    }
    /// The height.
    pub fn height(&self) -> u32 {
        unimplemented!()
    }
    /// 1 or 4.
    pub fn samples(&self) -> u8 {
        unimplemented!()
    }
    /// Copies out the texels from (x, y) rightwards that fill `bytes`. One sample only; must be inside.
    pub fn read_row(&self, _x: u32, _y: u32, _bytes: &mut [u8]) {
        unimplemented!()
    }
    /// The reverse of `read_row`.
    pub fn write_row(&mut self, _x: u32, _y: u32, _bytes: &[u8]) {
        unimplemented!()
    }
    /// The next mipmap level.
    pub fn halved(&self) -> Result<Self, OutOfMemory> {
        unimplemented!()
    }
}

/// A copy between images that may scale, flip, convert and resolve (OpenGL ES 3.0 section 4.3.3).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Blit {
    /// x0, y0, x1, y1: any values, in either order.
    pub source: [i32; 4],
    /// Likewise.
    pub destination: [i32; 4],
    /// Used when scaling.
    pub filter: Filter,
    /// Destination pixels outside it are left alone.
    pub scissor: Option<Rect>,
}

/// An instruction set, as a ceiling on what a device uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum SimdLevel {
    /// What every CPU of this architecture has.
    Baseline,
    /// SSE 4.2.
    Sse4,
    /// AVX2.
    Avx2,
    /// AVX-512.
    Avx512,
}

/// How a device is set up. `None` takes the most that the machine has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    /// The threads that draw, the caller's among them.
    pub threads: Option<usize>,
    /// The highest instruction set.
    pub simd: Option<SimdLevel>,
}

/// A setting that makes no sense, or threads that could not be started.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct DeviceError(String);

impl Settings {
    /// Reads `GLKIT_THREADS` and `GLKIT_SIMD`.
    pub fn from_env() -> Result<Self, DeviceError> {
        unimplemented!()
    }
}

/// Threads and an instruction set. `Send` and `Sync`.
#[derive(Debug)]
pub struct Device {}

impl Device {
    /// Starts a device.
    pub fn new(_settings: Settings) -> Result<Arc<Self>, DeviceError> {
        unimplemented!()
    }
    /// For people: the instruction set and the thread count, as in `AVX2, 8 threads`.
    pub fn description(&self) -> String {
        unimplemented!()
    }
    /// Copies between images of the same class (colour, depth or stencil); the second has one sample.
    pub fn blit(&self, _from: &Image, _to: &mut Image, _blit: &Blit) {
        unimplemented!()
    }
    /// Converts a colour image with one sample to `0x00RRGGBB` words, top row first, sRGB left encoded.
    /// `pixels` has one word for each of the image's.
    pub fn present(&self, _image: &Image, _pixels: &mut [u32]) {
        unimplemented!()
    }
}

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
