//! Fills textures with pixels.

use glow::HasContext;

use super::TextureObject;
use super::pixels::UNPACK;
use crate::context::Current;
use crate::{Image, Result, TextureTarget};

impl TextureObject {
    /// One image makes a 2D texture, and six make a cube map.
    pub(crate) fn from_images(gl: &Current<'_>, images: &[Image], mipmaps: bool) -> Result<Self> {
        let (target, first) = match images.len() {
            6 => (TextureTarget::CubeMap, glow::TEXTURE_CUBE_MAP_POSITIVE_X),
            _ => (TextureTarget::Texture2D, glow::TEXTURE_2D),
        };
        let texture = Self::new(gl, target)?;
        let internal_format = if gl.features().es3 {
            glow::RGBA8
        } else {
            glow::RGBA
        };
        texture.edit(|gl| {
            // SAFETY: the context is current, and an image has tightly packed RGBA rows of its size.
            UNPACK.tightly(gl, || unsafe {
                for (face, image) in (first..).zip(images) {
                    let (width, height) = image.size().signed();
                    gl.tex_image_2d(
                        face,
                        0,
                        internal_format as i32,
                        width,
                        height,
                        0,
                        glow::RGBA,
                        glow::UNSIGNED_BYTE,
                        glow::PixelUnpackData::Slice(Some(image.pixels().as_flattened())),
                    );
                }
                if mipmaps {
                    gl.generate_mipmap(target.to_gl());
                }
            });
        })?;
        Ok(texture)
    }
}
