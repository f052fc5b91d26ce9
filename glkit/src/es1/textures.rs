//! Binding textures, and making them from texels in ES 1.1's formats.

use super::calls::Calls;
use super::gl;
use super::{Bindings, Es1, unit_name};
use crate::gl::TextureObject;
use crate::image::{Channels, Format, Meter, Packing, Picture, full_chain, level_size};
use crate::objects::require_power_of_two;
use crate::{
    AlphaState, Error, ErrorKind, GlkTextureInfo, PixelSize, Result, Texture, TextureOrigin,
    TextureTarget,
};

/// How a texel is stored. Those of 16 bits are in the machine's byte order, with red in the top bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TexelFormat {
    /// A byte of alpha.
    Alpha,
    /// A byte of grey.
    Luminance,
    /// A byte of grey and one of alpha.
    LuminanceAlpha,
    /// Three bytes.
    Rgb,
    /// Four bytes.
    Rgba,
    /// 16 bits, without alpha.
    Rgb565,
    /// 16 bits, four for each channel.
    Rgba4444,
    /// 16 bits, one of them alpha.
    Rgba5551,
}

impl TexelFormat {
    fn layout(self) -> Format {
        match self {
            Self::Alpha => Format::bytes(Channels::Alpha),
            Self::Luminance => Format::bytes(Channels::Luminance),
            Self::LuminanceAlpha => Format::bytes(Channels::LuminanceAlpha),
            Self::Rgb => Format::bytes(Channels::Rgb),
            Self::Rgba => Format::RGBA8,
            Self::Rgb565 => Format::packed(Packing::Rgb565),
            Self::Rgba4444 => Format::packed(Packing::Rgba4),
            Self::Rgba5551 => Format::packed(Packing::Rgb5A1),
        }
    }
}

/// Where a texture's smaller levels come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mipmaps {
    /// It has none.
    None,
    /// They are made from the first.
    #[doc(alias = "GL_GENERATE_MIPMAP")]
    Automatic,
    /// They follow the first in the data, down to one texel.
    Given,
}

/// The size of a palette, and the format of its colours: [`Rgb`](TexelFormat::Rgb), [`Rgba`](TexelFormat::Rgba)
/// or one of 16 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Palette {
    /// 16 colours. A byte holds two indices, the first in its top bits.
    #[doc(alias = "GL_PALETTE4_RGB8_OES")]
    Of16(TexelFormat),
    /// 256 colours. A byte is an index.
    #[doc(alias = "GL_PALETTE8_RGB8_OES")]
    Of256(TexelFormat),
}

/// The textures. Any 2D [`Texture`] can be bound, and its filter and wrap are set on itself.
///
/// Texels come in rows with no padding, and the first row is at t = 0.
impl Es1 {
    /// Gives a unit its texture, which applies once [`Capability::Texture2D`](super::Capability::Texture2D) is on.
    ///
    /// The texture is kept alive, and bound, until it is replaced or the context's last `Es1` is dropped.
    #[doc(alias = "glBindTexture")]
    pub fn bind_texture<'t>(&self, unit: usize, texture: impl Into<Option<&'t Texture>>) -> Result {
        let (unit_name, texture) = (unit_name(unit)?, texture.into());
        if let Some(texture) = texture {
            self.context()
                .check_shares(texture.context().group(), "texture")?;
            if texture.info().target != TextureTarget::Texture2D || texture.is_depth() {
                return Err(Error::unsupported(
                    "OpenGL ES 1.1 has no cube maps or depth textures",
                ));
            }
        }
        self.enter()?.on_unit(Some(unit_name), |gl| {
            gl.bind_texture(texture.map(Texture::raw))
        });
        self.0.textures.borrow_mut()[unit] = texture.cloned();
        Ok(())
    }

    /// What [`bind_texture`](Self::bind_texture) gave a unit.
    pub fn bound_texture(&self, unit: usize) -> Result<Option<Texture>> {
        unit_name(unit).map(|_| self.0.textures.borrow()[unit].clone())
    }

    /// Makes a texture. For a file or an [`Image`](crate::Image), use a [`GlkTextureLoader`](crate::GlkTextureLoader).
    #[doc(alias = "glTexImage2D", alias = "glGenTextures")]
    pub fn create_texture(
        &self,
        format: TexelFormat,
        size: PixelSize,
        mipmaps: Mipmaps,
        texels: &[u8],
    ) -> Result<Texture> {
        let layout = format.layout();
        let lengths = self
            .levels(size, mipmaps)?
            .map(|size| layout.image_bytes(size));
        check_length(texels, lengths.clone().sum(), format, size)?;
        let mut rest = texels;
        let levels = lengths.filter_map(|length| Some(rest.split_off(..length)?.to_vec()));
        let mut picture = Picture::new(layout, size, Vec::new());
        picture.faces = vec![levels.collect()];
        let object =
            TextureObject::from_picture(&self.context().enter()?, &picture, Meter::UNWATCHED)?;
        finish(object, layout.id(), format, size, mipmaps)
    }

    /// Makes a texture from a palette that is followed by indices. Each level starts on a new byte.
    #[doc(alias = "glCompressedTexImage2D")]
    pub fn create_paletted_texture(
        &self,
        palette: Palette,
        size: PixelSize,
        mipmaps: Mipmaps,
        data: &[u8],
    ) -> Result<Texture> {
        use TexelFormat::{Rgb, Rgb565, Rgba, Rgba4444, Rgba5551};

        let (colors, format, per_byte, first_name) = match palette {
            Palette::Of16(format) => (16, format, 2, gl::PALETTE4_RGB8_OES),
            Palette::Of256(format) => (256, format, 1, gl::PALETTE8_RGB8_OES),
        };
        // GL's names run in this order.
        let (_, name) = ([Rgb, Rgba, Rgb565, Rgba4444, Rgba5551]
            .into_iter()
            .zip(first_name..))
        .find(|&(entry, _)| entry == format)
        .ok_or_else(|| Error::invalid(format_args!("a palette cannot hold {format:?} colours")))?;
        let levels = self.levels(size, mipmaps)?;
        let indices: usize = levels
            .clone()
            .map(|size| size.area().div_ceil(per_byte))
            .sum();
        check_length(
            data,
            format.layout().row_bytes(colors) + indices,
            palette,
            size,
        )?;
        let object = self
            .enter()?
            .paletted_texture(name, size, levels.count(), data)?;
        finish(object, name, format, size, mipmaps)
    }

    /// Replaces a rectangle of a texture of this format, starting at the texel `corner`. If the texture
    /// has mipmaps, they are made again.
    #[doc(alias = "glTexSubImage2D")]
    pub fn update_texture(
        &self,
        texture: &Texture,
        format: TexelFormat,
        corner: [u32; 2],
        size: PixelSize,
        texels: &[u8],
    ) -> Result {
        let (info, layout) = (texture.info(), format.layout());
        if (info.target, info.format) != (TextureTarget::Texture2D, layout.id()) {
            return Err(Error::invalid(format_args!(
                "the texture is not a 2D one of {format:?} texels"
            )));
        }
        let fits = |start: u32, length: u32, side: u32| {
            u64::from(start) + u64::from(length) <= side.into()
        };
        if !fits(corner[0], size.width, info.size.width)
            || !fits(corner[1], size.height, info.size.height)
        {
            return Err(Error::invalid(format_args!(
                "{size} texels from {corner:?} do not fit in a texture of {}",
                info.size
            )));
        }
        check_length(texels, layout.image_bytes(size), format, size)?;
        texture.object().overwrite(layout, corner, size, texels)?;
        if info.levels > 1 {
            texture.object().generate_mipmaps()?;
        }
        Ok(())
    }

    /// The sizes of the levels that the data holds.
    fn levels(
        &self,
        size: PixelSize,
        mipmaps: Mipmaps,
    ) -> Result<impl Iterator<Item = PixelSize> + Clone> {
        let limit = self.context().limits().max_texture_size;
        if size.is_empty() || size.longer_side() > limit {
            let kind = if size.is_empty() {
                ErrorKind::InvalidArgument
            } else {
                ErrorKind::TooLarge
            };
            return Err(Error::new(
                kind,
                format_args!(
                    "a texture cannot be {size} texels: each side must be 1 to {limit} on this driver"
                ),
            ));
        }
        if mipmaps != Mipmaps::None {
            require_power_of_two(self.context().features().any_size_textures, size, "mipmaps")?;
        }
        let count = if mipmaps == Mipmaps::Given {
            full_chain(size)
        } else {
            1
        };
        Ok((0..count).map(move |level| level_size(size, level)))
    }
}

fn check_length(
    data: &[u8],
    needed: usize,
    format: impl std::fmt::Debug,
    size: PixelSize,
) -> Result {
    if data.len() != needed {
        return Err(Error::invalid(format_args!(
            "{size} texels of {format:?} take {needed} bytes, but there are {}",
            data.len()
        )));
    }
    Ok(())
}

fn finish(
    object: TextureObject,
    name: u32,
    format: TexelFormat,
    size: PixelSize,
    mipmaps: Mipmaps,
) -> Result<Texture> {
    if mipmaps == Mipmaps::Automatic {
        object.generate_mipmaps()?;
    }
    let info = GlkTextureInfo {
        target: TextureTarget::Texture2D,
        size,
        levels: if mipmaps == Mipmaps::None {
            1
        } else {
            full_chain(size) as u32
        },
        alpha_state: if format.layout().channels.has_alpha() {
            AlphaState::NonPremultiplied
        } else {
            AlphaState::None
        },
        origin: TextureOrigin::TopLeft,
        format: name,
    };
    Texture::from_parts(object, info)
}

impl Drop for Bindings {
    fn drop(&mut self) {
        for (unit, texture) in (gl::TEXTURE0..).zip(self.textures.get_mut()) {
            if let (Some(_), Ok(gl)) = (texture, Calls::enter(&self.context)) {
                gl.on_unit(Some(unit), |gl| gl.bind_texture(None));
            }
        }
    }
}
