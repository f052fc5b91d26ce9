//! Pixels on their way to a texture or back from a framebuffer.

use glow::HasContext;

use super::checked;
use super::handle::Handle;
use crate::context::Current;
use crate::{GlkContext, Image, PixelSize, Result};

/// The state that decides where one direction of transfer reads or writes.
struct Transfer {
    alignment: u32,
    row_length_and_skips: [u32; 3],
    buffer: u32,
    buffer_binding: u32,
}

const UNPACK: Transfer = Transfer {
    alignment: glow::UNPACK_ALIGNMENT,
    row_length_and_skips: [
        glow::UNPACK_ROW_LENGTH,
        glow::UNPACK_SKIP_ROWS,
        glow::UNPACK_SKIP_PIXELS,
    ],
    buffer: glow::PIXEL_UNPACK_BUFFER,
    buffer_binding: glow::PIXEL_UNPACK_BUFFER_BINDING,
};

const PACK: Transfer = Transfer {
    alignment: glow::PACK_ALIGNMENT,
    row_length_and_skips: [
        glow::PACK_ROW_LENGTH,
        glow::PACK_SKIP_ROWS,
        glow::PACK_SKIP_PIXELS,
    ],
    buffer: glow::PIXEL_PACK_BUFFER,
    buffer_binding: glow::PIXEL_PACK_BUFFER_BINDING,
};

impl Transfer {
    /// Runs `calls` with rows packed tightly in client memory, then puts the state back.
    fn tightly(&self, gl: &Current<'_>, calls: impl FnOnce()) {
        let context = gl.context();
        let es3 = gl.features().es3;
        let has_rows = es3
            || context.has_extension(if self.buffer == UNPACK.buffer {
                "GL_EXT_unpack_subimage"
            } else {
                "GL_NV_pack_subimage"
            });
        let rows = self
            .row_length_and_skips
            .into_iter()
            .filter(|_| has_rows)
            .map(|name| (name, 0));
        // SAFETY: the context is current and has each of these parameters.
        unsafe {
            let changed: Vec<_> = rows
                .chain([(self.alignment, 1)])
                .map(|(name, tight)| (name, tight, gl.get_parameter_i32(name)))
                .filter(|(_, tight, before)| tight != before)
                .collect();
            let buffer = if es3 {
                gl.get_parameter_buffer(self.buffer_binding)
            } else {
                None
            };
            changed
                .iter()
                .for_each(|&(name, tight, _)| gl.pixel_store_i32(name, tight));
            if buffer.is_some() {
                gl.bind_buffer(self.buffer, None);
            }
            calls();
            if buffer.is_some() {
                gl.bind_buffer(self.buffer, buffer);
            }
            changed
                .iter()
                .for_each(|&(name, _, before)| gl.pixel_store_i32(name, before));
        }
    }
}

/// The bound framebuffer's pixels, bottom row first.
pub(super) fn read_rgba(gl: &Current<'_>, size: PixelSize) -> Result<Vec<u8>> {
    let mut rgba = vec![0; size.area() * 4];
    let (width, height) = size.signed();
    let data = glow::PixelPackData::Slice(Some(&mut rgba));
    checked(gl, || {
        // SAFETY: the context is current, and tightly packed rows of this size fill `rgba` exactly.
        PACK.tightly(gl, || unsafe {
            gl.read_pixels(0, 0, width, height, glow::RGBA, glow::UNSIGNED_BYTE, data)
        })
    })?;
    Ok(rgba)
}

/// A 2D texture. Changing one leaves the context's texture bindings as they were.
pub(crate) struct TextureObject(Handle<glow::Texture>);

impl TextureObject {
    pub(crate) fn from_image(gl: &Current<'_>, image: &Image, mipmaps: bool) -> Result<Self> {
        let internal_format = if gl.features().es3 {
            glow::RGBA8
        } else {
            glow::RGBA
        };
        let texture = Self::new(gl, image.size(), [internal_format, glow::RGBA], Some(image))?;
        if mipmaps {
            // SAFETY: the context is current.
            texture.edit(|gl| unsafe {
                gl.generate_mipmap(glow::TEXTURE_2D);
                gl.tex_parameter_i32(
                    glow::TEXTURE_2D,
                    glow::TEXTURE_MIN_FILTER,
                    glow::LINEAR_MIPMAP_LINEAR as i32,
                );
            })?;
        }
        Ok(texture)
    }

    /// A texture to draw to, given its internal format and its format.
    pub(super) fn blank(
        gl: &Current<'_>,
        size: PixelSize,
        [internal_format, format]: [u32; 2],
    ) -> Result<Self> {
        Self::new(gl, size, [internal_format, format], None)
    }

    /// Filters linearly and clamps. An image goes with the format `RGBA`, and is of `size`.
    fn new(
        gl: &Current<'_>,
        size: PixelSize,
        [internal_format, format]: [u32; 2],
        image: Option<&Image>,
    ) -> Result<Self> {
        // SAFETY: the context is current.
        let texture = Self(Handle::new(gl, unsafe { gl.create_texture() })?);
        let (width, height) = size.signed();
        let data = glow::PixelUnpackData::Slice(image.map(|image| image.pixels().as_flattened()));
        let data_type = if format == glow::RGB {
            glow::UNSIGNED_SHORT_5_6_5
        } else {
            glow::UNSIGNED_BYTE
        };
        texture.edit(|gl| {
            // SAFETY: the context is current, and an image has tightly packed RGBA rows of this size.
            UNPACK.tightly(gl, || unsafe {
                gl.tex_image_2d(
                    glow::TEXTURE_2D,
                    0,
                    internal_format as i32,
                    width,
                    height,
                    0,
                    format,
                    data_type,
                    data,
                );
            });
        })?;
        texture.set_parameters(&[
            (glow::TEXTURE_MIN_FILTER, glow::LINEAR),
            (glow::TEXTURE_MAG_FILTER, glow::LINEAR),
            (glow::TEXTURE_WRAP_S, glow::CLAMP_TO_EDGE),
            (glow::TEXTURE_WRAP_T, glow::CLAMP_TO_EDGE),
        ])?;
        Ok(texture)
    }

    pub(crate) fn name(&self) -> glow::Texture {
        self.0.name
    }

    pub(crate) fn context(&self) -> &GlkContext {
        &self.0.context
    }

    pub(crate) fn set_parameters(&self, parameters: &[(u32, u32)]) -> Result {
        self.edit(|gl| {
            for &(name, value) in parameters {
                // SAFETY: the context is current.
                unsafe { gl.tex_parameter_i32(glow::TEXTURE_2D, name, value as i32) }
            }
        })
    }

    /// `gl` is the texture's own context.
    pub(crate) fn bind_to_unit(&self, gl: &Current<'_>, unit: u32) {
        // SAFETY: the context is current.
        unsafe {
            gl.active_texture(glow::TEXTURE0 + unit);
            gl.bind_texture(glow::TEXTURE_2D, Some(self.0.name));
        }
    }

    fn edit(&self, calls: impl FnOnce(&Current<'_>)) -> Result {
        let gl = self.0.context.enter()?;
        // SAFETY: the texture's context is current.
        checked(&gl, || unsafe {
            let before = gl.get_parameter_texture(glow::TEXTURE_BINDING_2D);
            gl.bind_texture(glow::TEXTURE_2D, Some(self.0.name));
            calls(&gl);
            gl.bind_texture(glow::TEXTURE_2D, before);
        })
    }
}
