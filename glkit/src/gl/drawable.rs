//! The framebuffers and renderbuffers of a view.
//!
//! The delegate draws to `target`. With multisampling that is resolved into a second framebuffer;
//! either way, the finished colour stays readable until the next frame.

use std::cell::Cell;

use glow::HasContext;

use super::TextureObject;
use super::handle::Handle;
use super::pixels::read_rgba;
use super::{checked, clipping_capabilities, with_disabled};
use crate::context::{Current, Features};
use crate::drawable_format::{
    ColorFormat, DepthFormat, DrawableFormat, Multisample, StencilFormat,
};
use crate::{Error, Image, PixelSize, Result};

const COLOR: &[u32] = &[glow::COLOR_ATTACHMENT0];

pub(crate) struct Drawable {
    size: PixelSize,
    format: DrawableFormat,
    target: Handle<glow::Framebuffer>,
    resolve_target: Option<Handle<glow::Framebuffer>>,
    /// The finished colour, if presenting has to sample it.
    texture: Option<TextureObject>,
    renderbuffers: Vec<Handle<glow::Renderbuffer>>,
    /// The attachments of `target` that nobody needs once a frame is resolved.
    transient: Vec<u32>,
    has_frame: Cell<bool>,
}

fn require(supported: bool, what: &str) -> Result {
    if supported {
        Ok(())
    } else {
        Err(Error::unsupported(format_args!(
            "this context has no {what}"
        )))
    }
}

/// The renderbuffer format, and a texture's internal format and format.
fn color_formats(features: &Features, color: ColorFormat) -> Result<(u32, [u32; 2])> {
    let (sized, es2, format) = match color {
        ColorFormat::Rgba8888 => require(features.rgba8, "RGBA8888 drawables")
            .map(|()| (glow::RGBA8, glow::RGBA, glow::RGBA))?,
        ColorFormat::Rgb565 => (glow::RGB565, glow::RGB, glow::RGB),
        ColorFormat::Srgba8888 => require(features.srgb, "sRGB drawables")
            .map(|()| (glow::SRGB8_ALPHA8, glow::SRGB_ALPHA, glow::RGBA))?,
    };
    Ok((
        sized,
        if features.es3 {
            [sized, format]
        } else {
            [es2, es2]
        },
    ))
}

/// The renderbuffer formats, and where each is attached.
fn depth_stencil_formats(
    features: &Features,
    format: DrawableFormat,
) -> Result<Vec<(u32, &'static [u32])>> {
    let stencil = format.stencil == StencilFormat::Stencil8;
    // Many GPUs cannot use stencil apart from depth.
    if stencil && format.depth != DepthFormat::None && features.packed_depth_stencil {
        return Ok(vec![(
            glow::DEPTH24_STENCIL8,
            &[glow::DEPTH_ATTACHMENT, glow::STENCIL_ATTACHMENT],
        )]);
    }
    let depth = match format.depth {
        DepthFormat::None => None,
        DepthFormat::Depth16 => Some(glow::DEPTH_COMPONENT16),
        DepthFormat::Depth24 => {
            require(features.depth24, "24-bit depth").map(|()| Some(glow::DEPTH_COMPONENT24))?
        }
    };
    let depth = depth.map(|depth| (depth, &[glow::DEPTH_ATTACHMENT][..]));
    Ok(depth
        .into_iter()
        .chain(stencil.then_some((glow::STENCIL_INDEX8, &[glow::STENCIL_ATTACHMENT][..])))
        .collect())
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
    match unsafe { gl.check_framebuffer_status(glow::FRAMEBUFFER) } {
        glow::FRAMEBUFFER_COMPLETE => Ok(()),
        status => gl.check_reset().and(Err(Error::unsupported(format_args!(
            "the driver refuses these formats together (status {status:#06x})"
        )))),
    }
}

impl Drawable {
    /// `size` is within the context's limit. Changes the framebuffer binding.
    pub(crate) fn new(
        gl: &Current<'_>,
        size: PixelSize,
        format: DrawableFormat,
        color_is_texture: bool,
    ) -> Result<Self> {
        let samples = match format.multisample {
            Multisample::None => 0,
            Multisample::X4 => {
                require(gl.context().limits().max_samples >= 4, "4x multisampling").map(|()| 4)?
            }
        };
        let (color, texture_formats) = color_formats(gl.features(), format.color)?;
        let mut drawable = Self {
            size,
            format,
            target: bind_new_framebuffer(gl)?,
            resolve_target: None,
            texture: None,
            renderbuffers: Vec::new(),
            transient: Vec::new(),
            has_frame: Cell::new(false),
        };
        for (storage, points) in depth_stencil_formats(gl.features(), format)? {
            drawable.attach_renderbuffer(gl, storage, samples, points)?;
            drawable.transient.extend(points);
        }
        if samples > 0 {
            drawable.attach_renderbuffer(gl, color, samples, COLOR)?;
            drawable.transient.extend(COLOR);
            check_complete(gl)?;
            drawable.resolve_target = Some(bind_new_framebuffer(gl)?);
        }
        if color_is_texture {
            let name = drawable
                .texture
                .insert(TextureObject::blank(
                    gl,
                    size,
                    [
                        texture_formats[0],
                        texture_formats[1],
                        if format.color == ColorFormat::Rgb565 {
                            glow::UNSIGNED_SHORT_5_6_5
                        } else {
                            glow::UNSIGNED_BYTE
                        },
                    ],
                )?)
                .name();
            // SAFETY: the context is current.
            unsafe {
                gl.framebuffer_texture_2d(
                    glow::FRAMEBUFFER,
                    COLOR[0],
                    glow::TEXTURE_2D,
                    Some(name),
                    0,
                )
            }
        } else {
            drawable.attach_renderbuffer(gl, color, 0, COLOR)?;
        }
        check_complete(gl)?;
        Ok(drawable)
    }

    fn attach_renderbuffer(
        &mut self,
        gl: &Current<'_>,
        format: u32,
        samples: i32,
        points: &[u32],
    ) -> Result {
        let (width, height) = self.size.signed();
        // SAFETY: the context is current.
        let renderbuffer = Handle::new(gl, unsafe { gl.create_renderbuffer() })?;
        // SAFETY: the context is current, and has the multisample function if it is `Some`.
        checked(gl, || unsafe {
            gl.bind_renderbuffer(glow::RENDERBUFFER, Some(renderbuffer.name));
            match gl.features().storage_multisample.filter(|_| samples > 0) {
                Some(storage) => storage(glow::RENDERBUFFER, samples, format, width, height),
                None => gl.renderbuffer_storage(glow::RENDERBUFFER, format, width, height),
            }
            for &point in points {
                gl.framebuffer_renderbuffer(
                    glow::FRAMEBUFFER,
                    point,
                    glow::RENDERBUFFER,
                    Some(renderbuffer.name),
                );
            }
        })?;
        self.renderbuffers.push(renderbuffer);
        Ok(())
    }

    pub(crate) fn size(&self) -> PixelSize {
        self.size
    }

    pub(crate) fn format(&self) -> DrawableFormat {
        self.format
    }

    pub(crate) fn context(&self) -> &crate::GlkContext {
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

    #[cfg(feature = "native")]
    pub(super) fn texture(&self) -> Option<&TextureObject> {
        self.texture.as_ref()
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

    /// Ends a frame. A tiled driver then never writes the transient attachments to memory.
    pub(crate) fn resolve_and_discard(&self, gl: &Current<'_>) {
        self.has_frame.set(true);
        let (width, height) = self.size.signed();
        // SAFETY: the context is current and has each function that is `Some`; one that has
        // multisampling but not Apple's resolve has the blit. `transient` has the length given.
        unsafe {
            if let Some(resolve_target) = &self.resolve_target {
                gl.bind_framebuffer(glow::READ_FRAMEBUFFER, Some(self.target.name));
                gl.bind_framebuffer(glow::DRAW_FRAMEBUFFER, Some(resolve_target.name));
                with_disabled(gl, clipping_capabilities(gl), || {
                    match gl.features().apple_resolve {
                        Some(resolve) => resolve(),
                        None => gl.blit_framebuffer(
                            0,
                            0,
                            width,
                            height,
                            0,
                            0,
                            width,
                            height,
                            glow::COLOR_BUFFER_BIT,
                            glow::NEAREST,
                        ),
                    }
                });
            }
            gl.bind_framebuffer(glow::FRAMEBUFFER, Some(self.target.name));
            if let Some(discard) = gl.features().discard.filter(|_| !self.transient.is_empty()) {
                discard(
                    glow::FRAMEBUFFER,
                    self.transient.len() as i32,
                    self.transient.as_ptr(),
                );
            }
        }
    }

    pub(crate) fn has_frame(&self) -> bool {
        self.has_frame.get()
    }

    /// The last finished frame.
    pub(crate) fn read(&self, gl: &Current<'_>) -> Result<Image> {
        // SAFETY: the context is current.
        let rgba = unsafe {
            let before = gl.get_parameter_framebuffer(glow::FRAMEBUFFER_BINDING);
            gl.bind_framebuffer(glow::FRAMEBUFFER, Some(self.resolved()));
            let rgba = read_rgba(gl, self.size);
            gl.bind_framebuffer(glow::FRAMEBUFFER, before);
            rgba?
        };
        Ok(Image::from_framebuffer(self.size, rgba))
    }
}

impl Drop for Drawable {
    fn drop(&mut self) {
        let context = self.context();
        if context.drawable() == Some(self.target.name)
            && let Ok(gl) = context.enter()
        {
            gl.set_drawable(None);
        }
    }
}
