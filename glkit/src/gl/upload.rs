//! Fills textures with pixels.

use glow::HasContext;

use super::TextureObject;
use super::pixels::UNPACK;
use crate::context::Current;
use crate::{Image, Result, TextureTarget};

impl TextureObject {
    pub(crate) fn from_image(gl: &Current<'_>, image: &Image, mipmaps: bool) -> Result<Self> {
        let texture = Self::new(gl, TextureTarget::Texture2D)?;
        let internal_format = if gl.features().es3 {
            glow::RGBA8
        } else {
            glow::RGBA
        };
        let (width, height) = image.size().signed();
        let data = glow::PixelUnpackData::Slice(Some(image.pixels().as_flattened()));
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
                    glow::RGBA,
                    glow::UNSIGNED_BYTE,
                    data,
                );
                if mipmaps {
                    gl.generate_mipmap(glow::TEXTURE_2D);
                }
            });
        })?;
        Ok(texture)
    }
}
