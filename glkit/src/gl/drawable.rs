//! The framebuffers and renderbuffers of a view, a layer or a render target.
//!
//! Drawing goes to `target`. With multisampling that is resolved into a second framebuffer; either
//! way, the finished colour stays readable until the next frame.

use std::cell::Cell;
use std::rc::Rc;

use glow::HasContext;

use super::attachment_formats::{Storage, allocate_renderbuffer, bound_renderbuffer, require};
use super::handle::Handle;
use super::isolation::Bindings;
use super::pixels::{Channel, read_rgba};
use super::{clipping_capabilities, with_disabled};
use crate::context::Current;
use crate::drawable_format::{DrawableFormat, Multisample, StencilFormat};
use crate::{Error, GlkContext, Image, PixelSize, Result};

const COLOR: u32 = glow::COLOR_ATTACHMENT0;

/// Where a drawable's finished colour goes. Textures and foreign renderbuffers stay the caller's.
#[derive(Clone, Copy)]
pub(crate) enum Destination<'a> {
    OwnRenderbuffer,
    /// The bound one, which is given its memory.
    BoundRenderbuffer,
    Textures {
        colors: &'a [glow::Texture],
        depth: Option<glow::Texture>,
    },
}

/// What has to outlast a frame, besides the finished colour.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Keep {
    Nothing,
    Samples,
    Everything,
}

pub(crate) struct Drawable {
    size: PixelSize,
    format: DrawableFormat,
    target: Handle<glow::Framebuffer>,
    resolve_target: Option<Handle<glow::Framebuffer>>,
    renderbuffers: Vec<Handle<glow::Renderbuffer>>,
    textures: Vec<glow::Texture>,
    /// The attachments of `target` but the finished colour. Multisampled colour is the last.
    transient: Vec<u32>,
    /// How many frames have begun.
    pub(crate) frames: Rc<Cell<u64>>,
}

fn bind_new_framebuffer(gl: &Current<'_>) -> Result<Handle<glow::Framebuffer>> {
    // SAFETY: the context is current.
    unsafe {
        let framebuffer = Handle::new(gl, gl.create_framebuffer())?;
        gl.bind_framebuffer(glow::FRAMEBUFFER, Some(framebuffer.name));
        Ok(framebuffer)
    }
}

fn check_complete(gl: &Current<'_>) -> Result {
    // SAFETY: the context is current.
    let cause = match unsafe { gl.check_framebuffer_status(glow::FRAMEBUFFER) } {
        glow::FRAMEBUFFER_COMPLETE => return Ok(()),
        glow::FRAMEBUFFER_INCOMPLETE_ATTACHMENT => "the driver cannot draw to one of these formats",
        glow::FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT => {
            "there is no colour, depth or stencil to draw to"
        }
        glow::FRAMEBUFFER_INCOMPLETE_DIMENSIONS => "the attachments differ in size",
        glow::FRAMEBUFFER_INCOMPLETE_MULTISAMPLE => {
            "the driver gave the attachments different numbers of samples"
        }
        _ => "the driver cannot use these formats together",
    };
    gl.check_driver().and(Err(Error::unsupported(cause)))
}

impl Drawable {
    /// `size` is within the context's limit. With multisampling there is one colour, of `format`, and
    /// no depth texture. Changes the framebuffer binding.
    pub(crate) fn new(
        gl: &Current<'_>,
        size: PixelSize,
        format: DrawableFormat,
        destination: Destination<'_>,
    ) -> Result<Self> {
        let samples = match format.multisample {
            Multisample::None => 0,
            Multisample::X4 => {
                require(gl.context().limits().max_samples >= 4, "4x multisampling").map(|()| 4)?
            }
        };
        let mut drawable = Self {
            size,
            format,
            target: bind_new_framebuffer(gl)?,
            resolve_target: None,
            renderbuffers: Vec::new(),
            textures: Vec::new(),
            transient: Vec::new(),
            frames: Rc::default(),
        };
        let depth_texture = if let Destination::Textures { depth, .. } = destination {
            depth
        } else {
            None
        };
        drawable.attach_depth_and_stencil(gl, samples, depth_texture)?;
        let color = || Storage::color(gl, format.color).map(|storage| storage.sized);
        if samples > 0 {
            drawable.attach_renderbuffer(gl, color()?, samples, &[COLOR])?;
            drawable.transient.push(COLOR);
            check_complete(gl)?;
            drawable.resolve_target = Some(bind_new_framebuffer(gl)?);
        }
        match destination {
            Destination::OwnRenderbuffer => {
                drawable.attach_renderbuffer(gl, color()?, 0, &[COLOR])?
            }
            Destination::BoundRenderbuffer => {
                allocate_renderbuffer(gl, color()?, size, 0)?;
                // SAFETY: the context is current.
                unsafe {
                    gl.framebuffer_renderbuffer(
                        glow::FRAMEBUFFER,
                        COLOR,
                        glow::RENDERBUFFER,
                        bound_renderbuffer(gl),
                    )
                }
            }
            Destination::Textures { colors, .. } => drawable.attach_colors(gl, colors),
        }
        check_complete(gl)?;
        Ok(drawable)
    }

    fn attach_depth_and_stencil(
        &mut self,
        gl: &Current<'_>,
        samples: i32,
        texture: Option<glow::Texture>,
    ) -> Result {
        let stencil = self.format.stencil == StencilFormat::Stencil8;
        let depth = Storage::depth(gl, self.format.depth, stencil)?;
        let packed = depth.is_some_and(Storage::has_stencil);
        if let Some(depth) = depth {
            let points =
                &[glow::DEPTH_ATTACHMENT, glow::STENCIL_ATTACHMENT][..1 + usize::from(packed)];
            match texture {
                Some(texture) => points
                    .iter()
                    .for_each(|&point| self.attach_texture(gl, point, texture)),
                None => self.attach_renderbuffer(gl, depth.sized, samples, points)?,
            }
            self.transient.extend(points);
        }
        if stencil && !packed {
            self.attach_renderbuffer(gl, Storage::STENCIL, samples, &[glow::STENCIL_ATTACHMENT])?;
            self.transient.push(glow::STENCIL_ATTACHMENT);
        }
        Ok(())
    }

    fn attach_colors(&mut self, gl: &Current<'_>, colors: &[glow::Texture]) {
        let points: Vec<u32> = (COLOR..).take(colors.len()).collect();
        points
            .iter()
            .zip(colors)
            .for_each(|(&point, &texture)| self.attach_texture(gl, point, texture));
        if gl.features().es3 && colors.len() != 1 {
            // SAFETY: the context is current and has these functions.
            unsafe {
                gl.draw_buffers(if colors.is_empty() {
                    &[glow::NONE]
                } else {
                    &points
                });
                gl.read_buffer(points.first().copied().unwrap_or(glow::NONE));
            }
        }
    }

    fn attach_texture(&mut self, gl: &Current<'_>, point: u32, texture: glow::Texture) {
        self.textures.push(texture);
        // SAFETY: the context is current.
        unsafe {
            gl.framebuffer_texture_2d(glow::FRAMEBUFFER, point, glow::TEXTURE_2D, Some(texture), 0)
        }
    }

    fn attach_renderbuffer(
        &mut self,
        gl: &Current<'_>,
        sized: u32,
        samples: i32,
        points: &[u32],
    ) -> Result {
        let before = bound_renderbuffer(gl);
        // SAFETY: the context is current.
        unsafe {
            let renderbuffer = Handle::new(gl, gl.create_renderbuffer())?;
            gl.bind_renderbuffer(glow::RENDERBUFFER, Some(renderbuffer.name));
            let allocated = allocate_renderbuffer(gl, sized, self.size, samples);
            gl.bind_renderbuffer(glow::RENDERBUFFER, before);
            allocated?;
            for &point in points {
                gl.framebuffer_renderbuffer(
                    glow::FRAMEBUFFER,
                    point,
                    glow::RENDERBUFFER,
                    Some(renderbuffer.name),
                );
            }
            self.renderbuffers.push(renderbuffer);
        }
        Ok(())
    }

    pub(crate) fn size(&self) -> PixelSize {
        self.size
    }

    pub(crate) fn format(&self) -> DrawableFormat {
        self.format
    }

    pub(crate) fn context(&self) -> &GlkContext {
        &self.target.context
    }

    /// The framebuffer that is drawn to.
    pub(crate) fn target(&self) -> glow::Framebuffer {
        self.target.name
    }

    /// The framebuffer that holds the finished colour.
    pub(crate) fn resolved(&self) -> glow::Framebuffer {
        self.resolve_target.as_ref().unwrap_or(&self.target).name
    }

    /// The textures that a draw writes to directly.
    pub(crate) fn written_textures(&self) -> &[glow::Texture] {
        if self.resolve_target.is_some() {
            &[]
        } else {
            &self.textures
        }
    }

    /// Binds it, as framebuffer 0 too, with the viewport over all of it.
    pub(crate) fn bind(&self, gl: &Current<'_>) {
        let (width, height) = self.size.signed();
        gl.set_drawable(Some(self.target.name));
        // SAFETY: the context is current.
        unsafe {
            gl.bind_framebuffer(glow::FRAMEBUFFER, Some(self.target.name));
            gl.viewport(0, 0, width, height);
        }
    }

    /// Ends a frame. A tiled driver then never writes to memory what is not kept.
    pub(crate) fn resolve_and_discard(&self, gl: &Current<'_>, keep: Keep) {
        let discarded = match keep {
            Keep::Nothing => &self.transient[..],
            Keep::Samples => self
                .transient
                .strip_suffix(&[COLOR])
                .unwrap_or(&self.transient),
            Keep::Everything => &[],
        };
        // SAFETY: the context is current and has each function that is `Some`. `discarded` has the length given.
        unsafe {
            if let Some(resolve_target) = &self.resolve_target {
                gl.bind_framebuffer(glow::READ_FRAMEBUFFER, Some(self.target.name));
                gl.bind_framebuffer(glow::DRAW_FRAMEBUFFER, Some(resolve_target.name));
                resolve(gl, self.size);
            }
            gl.bind_framebuffer(glow::FRAMEBUFFER, Some(self.target.name));
            if let Some(discard) = gl.features().discard.filter(|_| !discarded.is_empty()) {
                discard(
                    glow::FRAMEBUFFER,
                    discarded.len() as i32,
                    discarded.as_ptr(),
                );
            }
        }
    }

    /// One of the last frame's colours, upright. `index` is one that it has.
    pub(crate) fn read_channels<C: Channel>(&self, gl: &Current<'_>, index: u32) -> Result<Vec<C>> {
        // SAFETY: the context is current, and has `glReadBuffer` if there are several colours.
        let rgba = Bindings::keep(gl, || unsafe {
            gl.bind_framebuffer(glow::FRAMEBUFFER, Some(self.resolved()));
            let read_from = |point: u32| (index > 0).then(|| gl.read_buffer(point));
            read_from(COLOR + index);
            let rgba = read_rgba::<C>(gl, self.size);
            read_from(COLOR);
            rgba
        });
        let (mut rgba, row) = (rgba?, self.size.width as usize * 4);
        let half = self.size.height as usize / 2 * row;
        let (lower, upper) = rgba.split_at_mut(half);
        for (low, high) in lower
            .chunks_exact_mut(row)
            .zip(upper.rchunks_exact_mut(row))
        {
            low.swap_with_slice(high);
        }
        Ok(rgba)
    }

    /// The same as an image, of a colour that is not floats.
    pub(crate) fn read(&self, gl: &Current<'_>, index: u32, opaque: bool) -> Result<Image> {
        let mut upright = self.read_channels(gl, index)?;
        if opaque {
            upright
                .chunks_exact_mut(4)
                .for_each(|pixel| pixel[3] = u8::MAX);
        }
        Image::from_rgba(self.size.width, self.size.height, upright)
    }
}

/// Copies all the colour of the read framebuffer to the draw framebuffer.
///
/// # Safety
/// The context has multisampling or is ES 3.0, so it has Apple's resolve or the blit.
pub(super) unsafe fn resolve(gl: &Current<'_>, size: PixelSize) {
    // SAFETY: the caller's promise.
    with_disabled(gl, clipping_capabilities(gl), || unsafe {
        match gl.features().apple_resolve {
            Some(resolve) => resolve(),
            None => blit(gl, size, size, glow::NEAREST),
        }
    });
}

/// Stretches the colour of the read framebuffer over the draw framebuffer.
///
/// # Safety
/// The context has the blit.
pub(super) unsafe fn blit(gl: &Current<'_>, from: PixelSize, to: PixelSize, filter: u32) {
    let ((x0, y0), (x1, y1)) = (from.signed(), to.signed());
    // SAFETY: the caller's promise.
    unsafe { gl.blit_framebuffer(0, 0, x0, y0, 0, 0, x1, y1, glow::COLOR_BUFFER_BIT, filter) }
}

impl Drop for Drawable {
    fn drop(&mut self) {
        let context = self.context();
        if context.drawable() == Some(self.target.name) {
            context.forget_drawable();
        }
    }
}
