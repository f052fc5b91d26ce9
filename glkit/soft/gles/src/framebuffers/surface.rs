//! The default framebuffer, which a window system lends to one context after another.
//!
//! While a context has a surface, the surface's images are nameless renderbuffers of that context's
//! sharegroup, attached to framebuffer 0. Drawing therefore knows of no difference.

use std::fmt;
use std::sync::{Arc, Mutex};

use glkit_raster::{Blit, Image, Rect};

use crate::base::error::{ContextError, Result};
use crate::base::gl::{self, Enum};
use crate::base::limits::{IMAGE_SIZE, SAMPLES};
use crate::base::lock::lock;
use crate::base::store::Handle;
use crate::context::state::{Gl, Shared};
use crate::framebuffers::framebuffer::{Attachments, DEPTH, STENCIL, plane_of};
use crate::images::format::Format;
use crate::images::renderbuffer::Renderbuffer;
use crate::images::storage::{ImageRef, Plane, Storage};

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
    had_any: bool,
}

impl Gl<'_> {
    pub fn set_surfaces(&mut self, surfaces: Option<(&Surface, &Surface)>) -> Result {
        self.flush();
        let state = &mut *self.state;
        for loan in state.surfaces.loans.drain(..) {
            loan.give_back(&mut self.shared);
        }
        state.framebuffers.attach_surfaces(None);
        let Some((draw, read)) = surfaces else {
            return Ok(());
        };
        let loans = &mut state.surfaces.loans;
        loans.push(Loan::take(draw, &mut self.shared)?);
        if read != draw {
            loans.push(Loan::take(read, &mut self.shared)?);
        }
        let attachments = [&loans[0], &loans[loans.len() - 1]].map(Loan::attachments);
        state.framebuffers.attach_surfaces(Some(attachments));
        if !std::mem::replace(&mut state.surfaces.had_any, true) {
            let [width, height] = draw.size();
            let whole = Rect {
                x: 0,
                y: 0,
                width,
                height,
            };
            (state.pipeline.viewport, state.pipeline.scissor_box) = (whole, whole);
        }
        Ok(())
    }

    /// What to read in place of a colour attachment: for a multisampled surface, its resolution.
    fn resolved(&mut self, image: &ImageRef) -> Result<ImageRef> {
        let resolution = self.state.surfaces.loans.iter().find_map(|loan| {
            let resolved = loan.image(RESOLVED)?;
            (loan.image(COLOR)? == *image).then(|| (loan.attachments(), resolved))
        });
        let Some((attachments, resolved)) = resolution else {
            return Ok(image.clone());
        };
        if !self.state.recorder.try_resolve(&attachments, 0, &resolved) {
            let blit = Blit::whole(&self.settled_image(image, Plane::Main));
            self.blit_now(Plane::Main, image, &resolved, &blit)?;
        }
        Ok(resolved)
    }

    /// A colour attachment with all drawing to it done, and resolved if it is a surface's.
    pub fn readable_image(&mut self, image: &ImageRef) -> Result<Arc<Image>> {
        let resolved = self.resolved(image)?;
        Ok(self.settled_image(&resolved, Plane::Main))
    }

    pub fn present_surface(&mut self, pixels: &mut [u32], preserve: bool) -> Result {
        let attachments = (self.state.surfaces.loans.first())
            .ok_or_else(|| error!(INVALID_OPERATION, "the context has no surface"))?
            .attachments();
        let shown = self.resolved(attachments[0].as_ref().expect("a surface has colour"))?;
        for (point, image) in attachments.iter().enumerate() {
            if let Some(image) = image.as_ref().filter(|&image| !preserve && *image != shown) {
                self.state.recorder.invalidate(image, plane_of(point));
            }
        }
        self.flush();
        let image = self.settled_image(&shown, Plane::Main);
        self.present_image(&image, pixels)
    }
}
