//! Fills textures with pixels.

use glow::HasContext;

use super::TextureObject;
use super::pixels::UNPACK;
use crate::context::{Current, Features};
use crate::image::{Channels, Encoding, Format, Meter, Picture, full_chain, level_size};
use crate::{PixelSize, Result, TextureTarget};

impl Current<'_> {
    /// Whether the context lists this among the compressed formats that it takes.
    pub(crate) fn lists_compressed_format(&self, id: u32) -> bool {
        // SAFETY: the context is current, and the list is given the room that it says it needs.
        unsafe {
            let count = self.get_parameter_i32(glow::NUM_COMPRESSED_TEXTURE_FORMATS);
            let mut formats = vec![0; count.max(0) as usize];
            if !formats.is_empty() {
                self.get_parameter_i32_slice(glow::COMPRESSED_TEXTURE_FORMATS, &mut formats);
            }
            formats.contains(&(id as i32))
        }
    }
}

impl TextureObject {
    /// Uploads every level of every face. The context has the picture's format, and if the chain is
    /// partial, `TEXTURE_MAX_LEVEL`.
    pub(crate) fn from_picture(gl: &Current<'_>, picture: &Picture, meter: Meter) -> Result<Self> {
        let texture = Self::new(gl, picture.target())?;
        let first_face = match texture.target {
            TextureTarget::Texture2D => glow::TEXTURE_2D,
            TextureTarget::CubeMap => glow::TEXTURE_CUBE_MAP_POSITIVE_X,
        };
        let (mut done, total) = (0, picture.bytes());
        for (face, levels) in (first_face..).zip(&picture.faces) {
            for (level, data) in levels.iter().enumerate() {
                meter.reach(done, total)?;
                let size = level_size(picture.size, level);
                texture.edit(|gl| upload(gl, face, level as i32, picture.format, size, data))?;
                done += data.len();
            }
        }
        if (2..full_chain(picture.size)).contains(&picture.levels()) {
            texture.set_parameters(&[(glow::TEXTURE_MAX_LEVEL, picture.levels() as u32 - 1)])?;
        }
        if let (true, Some([color, alpha])) =
            (gl.features().desktop, swizzle(picture.format.channels))
        {
            texture.set_parameters(&[
                (glow::TEXTURE_SWIZZLE_R, color),
                (glow::TEXTURE_SWIZZLE_G, color),
                (glow::TEXTURE_SWIZZLE_B, color),
                (glow::TEXTURE_SWIZZLE_A, alpha),
            ])?;
        }
        Ok(texture)
    }

    /// Replaces whole rows of a 2D texture of alpha bytes, from row `top` on.
    #[cfg(feature = "canvas")]
    pub(crate) fn overwrite_alpha_rows(&self, width: u32, top: u32, rows: &[u8]) -> Result {
        let size = PixelSize::new(width, (rows.len() / width as usize) as u32);
        self.overwrite(Format::bytes(Channels::Alpha), [0, top], size, rows)
    }

    /// Replaces a rectangle of the first level of a 2D texture of this format, which is not compressed.
    #[cfg(any(feature = "canvas", feature = "es1"))]
    pub(crate) fn overwrite(
        &self,
        format: Format,
        corner: [u32; 2],
        size: PixelSize,
        data: &[u8],
    ) -> Result {
        assert!(
            !format.is_compressed() && data.len() >= format.image_bytes(size),
            "GL would read more"
        );
        let ([x, y], (width, height)) = (corner.map(|start| start as i32), size.signed());
        self.edit(|gl| {
            let (_, client) = gl_formats(gl.features(), format);
            let data = glow::PixelUnpackData::Slice(Some(data));
            // SAFETY: the context is current, and tightly packed rows take the length that was checked.
            UNPACK.tightly(gl, || unsafe {
                gl.tex_sub_image_2d(
                    glow::TEXTURE_2D,
                    0,
                    x,
                    y,
                    width,
                    height,
                    client,
                    data_type(format),
                    data,
                );
            });
        })
    }

    pub(crate) fn generate_mipmaps(&self) -> Result {
        // SAFETY: the context is current.
        self.edit(|gl| unsafe { gl.generate_mipmap(self.target.to_gl()) })
    }
}

fn upload(gl: &Current<'_>, face: u32, level: i32, format: Format, size: PixelSize, data: &[u8]) {
    assert_eq!(
        data.len(),
        format.image_bytes(size),
        "GL would read another length"
    );
    let (width, height) = size.signed();
    if let Encoding::Etc(etc) = format.encoding {
        let (id, length) = (etc.to_gl() as i32, data.len() as i32);
        // SAFETY: the context is current, and `data` is as long as we say and as the size implies.
        return UNPACK.tightly(gl, || unsafe {
            gl.compressed_tex_image_2d(face, level, id, width, height, 0, length, data);
        });
    }
    let (internal, client) = gl_formats(gl.features(), format);
    let data = glow::PixelUnpackData::Slice(Some(data));
    // SAFETY: the context is current. `client` has as many values as `format` stores, and `data_type` is
    // their size, so tightly packed rows take the length that was checked above.
    UNPACK.tightly(gl, || unsafe {
        gl.tex_image_2d(
            face,
            level,
            internal as i32,
            width,
            height,
            0,
            client,
            data_type(format),
            data,
        );
    });
}

/// Of a format that is not compressed.
fn data_type(format: Format) -> u32 {
    match format.encoding {
        Encoding::Half => glow::HALF_FLOAT,
        Encoding::Packed(packing) => packing.gl_type(),
        _ => glow::UNSIGNED_BYTE,
    }
}

/// The internal format and the client format.
fn gl_formats(features: &Features, format: Format) -> (u32, u32) {
    let same = |name| (name, name);
    let client = match format.channels {
        Channels::Alpha | Channels::Luminance if features.desktop => return (glow::R8, glow::RED),
        Channels::LuminanceAlpha if features.desktop => return (glow::RG8, glow::RG),
        Channels::Alpha => return same(glow::ALPHA),
        Channels::Luminance => return same(glow::LUMINANCE),
        Channels::LuminanceAlpha => return same(glow::LUMINANCE_ALPHA),
        Channels::Rgb if format.srgb && !features.es3 => glow::SRGB,
        Channels::Rgba if format.srgb && !features.es3 => glow::SRGB_ALPHA,
        Channels::Red => glow::RED,
        Channels::RedGreen => glow::RG,
        Channels::Rgb => glow::RGB,
        Channels::Rgba => glow::RGBA,
    };
    // Desktop GL has a name for RGB565 only from 4.1.
    if !features.es3 || (features.desktop && format.id() == glow::RGB565) {
        return same(client);
    }
    (format.id(), client)
}

/// Where colour and alpha come from, for the formats that a core profile holds in red and green.
fn swizzle(channels: Channels) -> Option<[u32; 2]> {
    match channels {
        Channels::Alpha => Some([glow::ZERO, glow::RED]),
        Channels::Luminance => Some([glow::RED, glow::ONE]),
        Channels::LuminanceAlpha => Some([glow::RED, glow::GREEN]),
        _ => None,
    }
}
