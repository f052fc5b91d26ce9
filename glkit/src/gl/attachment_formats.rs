//! The GL formats behind a drawable's, on whatever the context is.

use glow::HasContext;

use super::TextureObject;
use super::{checked, require_es3};
use crate::context::Current;
use crate::{ColorFormat, DepthFormat, Error, FloatFormat, PixelSize, Result};

pub(super) fn require(supported: bool, what: &str) -> Result {
    if supported {
        Ok(())
    } else {
        Err(Error::unsupported(format_args!(
            "this context has no {what}"
        )))
    }
}

/// Older desktop GL asks for 16-bit colour with `GL_RGB5`.
fn drivers_name(gl: &Current<'_>, sized: u32) -> u32 {
    match sized {
        glow::RGB565 if !gl.features().rgb565 => glow::RGB5,
        _ => sized,
    }
}

/// A sized format, with the format and type that make a texture of it.
#[derive(Clone, Copy)]
pub(super) struct Storage {
    pub(super) sized: u32,
    format: u32,
    data_type: u32,
}

impl Storage {
    pub(super) const STENCIL: u32 = glow::STENCIL_INDEX8;

    pub(super) fn color(gl: &Current<'_>, color: ColorFormat) -> Result<Self> {
        let (format, data_type) = match color {
            ColorFormat::Rgba8888 => require(gl.features().rgba8, "RGBA8888 drawables")
                .map(|()| (glow::RGBA, glow::UNSIGNED_BYTE))?,
            ColorFormat::Rgb565 => (glow::RGB, glow::UNSIGNED_SHORT_5_6_5),
            ColorFormat::Srgba8888 => {
                require(gl.features().srgb, "sRGB drawables")?;
                (
                    if gl.features().es3 {
                        glow::RGBA
                    } else {
                        glow::SRGB_ALPHA
                    },
                    glow::UNSIGNED_BYTE,
                )
            }
        };
        Ok(Self {
            sized: color.to_gl(),
            format,
            data_type,
        })
    }

    /// Many GPUs cannot use stencil apart from depth, so the two are packed where they can be.
    pub(super) fn depth(
        gl: &Current<'_>,
        depth: DepthFormat,
        stencil: bool,
    ) -> Result<Option<Self>> {
        let (sized, format, data_type) = match depth {
            DepthFormat::None => return Ok(None),
            _ if stencil && gl.features().packed_depth_stencil => (
                glow::DEPTH24_STENCIL8,
                glow::DEPTH_STENCIL,
                glow::UNSIGNED_INT_24_8,
            ),
            DepthFormat::Depth16 => (
                glow::DEPTH_COMPONENT16,
                glow::DEPTH_COMPONENT,
                glow::UNSIGNED_SHORT,
            ),
            DepthFormat::Depth24 => require(gl.features().depth24, "24-bit depth").map(|()| {
                (
                    glow::DEPTH_COMPONENT24,
                    glow::DEPTH_COMPONENT,
                    glow::UNSIGNED_INT,
                )
            })?,
        };
        Ok(Some(Self {
            sized,
            format,
            data_type,
        }))
    }

    pub(super) fn has_stencil(self) -> bool {
        self.format == glow::DEPTH_STENCIL
    }

    fn texture(self, gl: &Current<'_>, size: PixelSize) -> Result<(TextureObject, u32)> {
        let internal_format = if gl.features().es3 {
            drivers_name(gl, self.sized)
        } else {
            self.format
        };
        Ok((
            TextureObject::blank(gl, size, [internal_format, self.format, self.data_type])?,
            self.sized,
        ))
    }
}

impl TextureObject {
    /// A texture to draw colour to, and its sized format.
    pub(crate) fn for_color(
        gl: &Current<'_>,
        size: PixelSize,
        color: ColorFormat,
    ) -> Result<(Self, u32)> {
        Storage::color(gl, color)?.texture(gl, size)
    }

    /// A texture to draw floats to, and its sized format.
    pub(crate) fn for_floats(
        gl: &Current<'_>,
        size: PixelSize,
        floats: FloatFormat,
    ) -> Result<(Self, u32)> {
        require_es3(gl.context(), "a float colour")?;
        let has = |extension| gl.context().has_extension(extension);
        let has_all = gl.features().desktop || has("GL_EXT_color_buffer_float");
        let (supported, sized, format) = match floats {
            FloatFormat::Rgba16 => (
                has_all || has("GL_EXT_color_buffer_half_float"),
                glow::RGBA16F,
                glow::RGBA,
            ),
            FloatFormat::Rg11B10 => (has_all, glow::R11F_G11F_B10F, glow::RGB),
        };
        require(supported, "float render targets (EXT_color_buffer_float)")?;
        Storage {
            sized,
            format,
            data_type: glow::HALF_FLOAT,
        }
        .texture(gl, size)
    }

    /// A texture to draw depth to, and its sized format.
    pub(crate) fn for_depth(
        gl: &Current<'_>,
        size: PixelSize,
        depth: DepthFormat,
        stencil: bool,
    ) -> Result<Option<(Self, u32)>> {
        require(
            gl.features().es3 || gl.context().has_extension("GL_OES_depth_texture"),
            "depth textures",
        )?;
        Storage::depth(gl, depth, stencil)?
            .map(|storage| storage.texture(gl, size))
            .transpose()
    }
}

/// The renderbuffer that is bound.
pub(crate) fn bound_renderbuffer(gl: &Current<'_>) -> Option<glow::Renderbuffer> {
    // SAFETY: the context is current.
    unsafe { gl.get_parameter_renderbuffer(glow::RENDERBUFFER_BINDING) }
}

/// Gives the bound renderbuffer its memory.
pub(super) fn allocate_renderbuffer(
    gl: &Current<'_>,
    sized: u32,
    size: PixelSize,
    samples: i32,
) -> Result {
    let ((width, height), sized) = (size.signed(), drivers_name(gl, sized));
    // SAFETY: the context is current, and has the multisample function if it is `Some`.
    checked(gl, || unsafe {
        match gl.features().storage_multisample.filter(|_| samples > 0) {
            Some(storage) => storage(glow::RENDERBUFFER, samples, sized, width, height),
            None => gl.renderbuffer_storage(glow::RENDERBUFFER, sized, width, height),
        }
    })
}
