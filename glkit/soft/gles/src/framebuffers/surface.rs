//! The default framebuffer, which a window system lends to one context after another.
//!
//! While a context has a surface, the surface's images are nameless renderbuffers of that context's
//! sharegroup, attached to framebuffer 0. Drawing therefore knows of no difference.

use std::fmt;
use std::sync::{Arc, Mutex};

use crate::base::error::{ContextError, Result};
use crate::base::gl::{self, Enum};
use crate::base::limits::{IMAGE_SIZE, SAMPLES};
use crate::base::lock::lock;
use crate::base::store::Handle;
use crate::framebuffers::framebuffer::{Attachments, DEPTH, STENCIL};
use crate::images::format::Format;
use crate::images::reference::ImageRef;
use crate::images::renderbuffer::Renderbuffer;
use crate::images::storage::Storage;
use crate::shared::Shared;

/// The format of a surface's colour buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "named as in the specification")]
pub enum SurfaceColor {
    Rgb565,
    Rgb8,
    Rgba8,
    Srgb8Alpha8,
}

/// The buffers that a surface has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SurfaceFormat {
    /// The colour buffer.
    pub color: SurfaceColor,
    /// 0, 16 or 24.
    pub depth_bits: u8,
    /// Whether it has 8 bits of stencil.
    pub stencil: bool,
    /// Whether it has four samples for each pixel.
    pub multisampled: bool,
}

/// The indices of a surface's buffers. The last holds the colour of a multisampled one, resolved.
const COLOR: usize = 0;
const DEPTH_BUFFER: usize = 1;
const STENCIL_BUFFER: usize = 2;
const RESOLVED: usize = 3;

type Buffers<T> = [Option<T>; 4];

impl SurfaceFormat {
    fn sized_formats(self) -> Result<Buffers<Enum>> {
        let color = match self.color {
            SurfaceColor::Rgb565 => gl::RGB565,
            SurfaceColor::Rgb8 => gl::RGB8,
            SurfaceColor::Rgba8 => gl::RGBA8,
            SurfaceColor::Srgb8Alpha8 => gl::SRGB8_ALPHA8,
        };
        let (depth, stencil) = match (self.depth_bits, self.stencil) {
            (0, stencil) => (None, stencil),
            (16, stencil) => (Some(gl::DEPTH_COMPONENT16), stencil),
            (24, false) => (Some(gl::DEPTH_COMPONENT24), false),
            // One image, so that it can be blitted to and from a renderbuffer of this format.
            (24, true) => (Some(gl::DEPTH24_STENCIL8), false),
            (bits, _) => {
                return Err(error!(
                    INVALID_VALUE,
                    "a surface has 0, 16 or 24 bits of depth, not {bits}"
                ));
            }
        };
        Ok([
            Some(color),
            depth,
            stencil.then_some(gl::STENCIL_INDEX8),
            self.multisampled.then_some(color),
        ])
    }

    fn allocate(self, [width, height]: [u32; 2]) -> Result<Buffers<Storage>> {
        ensure!(
            width.max(height) <= IMAGE_SIZE,
            INVALID_VALUE,
            "a surface is at most {IMAGE_SIZE} pixels wide and high, not {width}x{height}"
        );
        let mut buffers = Buffers::default();
        for (index, id) in self.sized_formats()?.into_iter().enumerate() {
            let Some(format) = id.and_then(Format::find) else {
                continue;
            };
            let multisampled = self.multisampled && index != RESOLVED;
            let samples = if multisampled { SAMPLES } else { 0 };
            buffers[index] = Some(Storage::new(format.into(), [width, height, 1], samples)?);
        }
        Ok(buffers)
    }
}

/// A handle to the buffers of a window or a pbuffer. `Send` and `Sync`.
///
/// Any context may use it, one after another, and sees what the last one left.
#[derive(Clone)]
pub struct Surface(Arc<Inner>);

struct Inner {
    format: SurfaceFormat,
    size: [u32; 2],
    /// `None` while a context has them.
    buffers: Mutex<Option<Buffers<Storage>>>,
}

impl Surface {
    /// The greatest width and height.
    pub const MAX_SIDE: u32 = IMAGE_SIZE;

    /// A surface whose buffers hold zeros.
    pub fn new(format: SurfaceFormat, width: u32, height: u32) -> Result<Self, ContextError> {
        let size = [width, height];
        Ok(Self(Arc::new(Inner {
            format,
            size,
            buffers: Mutex::new(Some(format.allocate(size)?)),
        })))
    }

    /// The width and the height.
    pub fn size(&self) -> [u32; 2] {
        self.0.size
    }
}

impl PartialEq for Surface {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for Surface {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Surface")
            .field("format", &self.0.format)
            .field("size", &self.0.size)
            .finish()
    }
}

/// A surface that a context has.
struct Loan {
    surface: Surface,
    buffers: Buffers<Handle<Renderbuffer>>,
}

impl Loan {
    fn take(surface: &Surface, shared: &mut Shared) -> Result<Self> {
        let buffers = lock(&surface.0.buffers).take().ok_or_else(|| {
            error!(
                INVALID_OPERATION,
                "another context has the surface; release it there first"
            )
        })?;
        let mut adopt = |storage| {
            let storage = Some(storage);
            shared.renderbuffers.insert(0, Renderbuffer { storage })
        };
        Ok(Self {
            surface: surface.clone(),
            buffers: buffers.map(|storage| storage.map(&mut adopt)),
        })
    }

    fn give_back(self, shared: &mut Shared) {
        let buffers = (self.buffers).map(|buffer| shared.renderbuffers[&buffer?].storage.take());
        *lock(&self.surface.0.buffers) = Some(buffers);
    }

    fn image(&self, buffer: usize) -> Option<ImageRef> {
        self.buffers[buffer].clone().map(ImageRef::renderbuffer)
    }

    fn attachments(&self) -> Attachments {
        let mut attachments = Attachments::default();
        attachments[0] = self.image(COLOR);
        attachments[DEPTH] = self.image(DEPTH_BUFFER);
        if self.surface.0.format.stencil {
            attachments[STENCIL] = (self.image(STENCIL_BUFFER)).or(self.image(DEPTH_BUFFER));
        }
        attachments
    }
}

/// The surfaces of a context.
#[derive(Default)]
pub(crate) struct Surfaces {
    /// None; the one for drawing and reading; or one for each.
    loans: Vec<Loan>,
    pub had_any: bool,
}

impl Surfaces {
    /// Takes the surfaces of a context that has none, and gives the attachments of each.
    pub fn borrow(
        &mut self,
        draw: &Surface,
        read: &Surface,
        shared: &mut Shared,
    ) -> Result<[Attachments; 2]> {
        let loans = &mut self.loans;
        loans.push(Loan::take(draw, shared)?);
        if read != draw {
            loans.push(Loan::take(read, shared)?);
        }
        Ok([&loans[0], &loans[loans.len() - 1]].map(Loan::attachments))
    }

    pub fn give_back(&mut self, shared: &mut Shared) {
        for loan in self.loans.drain(..) {
            loan.give_back(shared);
        }
    }

    pub fn for_draw(&self) -> Option<Attachments> {
        self.loans.first().map(Loan::attachments)
    }

    /// For the colour of a multisampled surface: the surface's attachments, and where it resolves to.
    pub fn resolution(&self, image: &ImageRef) -> Option<(Attachments, ImageRef)> {
        self.loans.iter().find_map(|loan| {
            let resolved = loan.image(RESOLVED)?;
            (loan.image(COLOR)? == *image).then(|| (loan.attachments(), resolved))
        })
    }
}
