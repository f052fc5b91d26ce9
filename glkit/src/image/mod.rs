//! Pictures in memory: what a snapshot returns and a texture is made from.
//!
//! A file is decoded to a [`Picture`], which keeps its format, levels and faces for the texture loader.
//! The public [`Image`] is the simple case: one level of RGBA bytes.

mod codecs;
mod decode;
mod format;
mod jpeg;
mod ktx;
mod meter;
mod mipmaps;
mod picture;
mod texel;
mod webp;

use std::fmt;
use std::path::Path;

use image::ImageEncoder;

pub(crate) use decode::{SizeCheck, cannot_load, decode, open};
#[cfg(feature = "es1")]
pub(crate) use format::Packing;
pub(crate) use format::{Channels, Encoding, Format};
pub(crate) use meter::Meter;
pub(crate) use picture::{Picture, full_chain, level_size};

use crate::{Error, ErrorKind, PixelSize, Result, TextureTarget};

/// The greatest width or height of an image.
const MAX_SIDE: u32 = 16384;
/// The greatest side of a cube map's face, at which six take 1.5 GiB.
const MAX_FACE_SIDE: u32 = 8192;

/// A picture of 8-bit red, green, blue and alpha, top row first.
///
/// ```
/// let image = glkit::Image::from_rgba(2, 1, vec![255, 0, 0, 255, 0, 0, 255, 255])?;
/// assert_eq!(image.pixel(1, 0), Some([0, 0, 255, 255]));
/// assert_eq!(image.into_rgba().len(), 8);
/// # glkit::Result::<()>::Ok(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Image {
    size: PixelSize,
    rgba: Vec<u8>,
}

impl Image {
    /// An image of these pixels, four bytes each. Each side is 1 to 16,384.
    pub fn from_rgba(width: u32, height: u32, rgba: Vec<u8>) -> Result<Self> {
        let size = PixelSize::new(width, height);
        if size.is_empty() {
            return Err(Error::invalid(format_args!(
                "an image cannot be {size} pixels"
            )));
        }
        check_size(size, MAX_SIDE)?;
        if rgba.len() != size.area() * 4 {
            return Err(Error::invalid(format_args!(
                "an image of {size} pixels takes {} bytes, but {} were given",
                size.area() * 4,
                rgba.len()
            )));
        }
        Ok(Self { size, rgba })
    }

    /// Reads a PNG, JPEG, BMP, TGA, WebP, HDR or KTX file. The content decides the format, and the
    /// picture comes out upright.
    ///
    /// Of a KTX file this is the first level of the first face. Deeper channels are clamped to 0 to 1
    /// and rounded to 8 bits, with no tone mapping or gamma.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        open(path, &check_image, Meter::UNWATCHED)
            .and_then(Picture::into_image)
            .map_err(|error| cannot_load(path, error))
    }

    /// Decodes the contents of a file, as [`open`](Self::open) does.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        decode(bytes, &check_image, Meter::UNWATCHED)?.into_image()
    }

    /// Writes a PNG file.
    pub fn save_png(&self, path: impl AsRef<Path>) -> Result {
        let path = path.as_ref();
        let failed = |cause: &dyn fmt::Display| {
            Error::new(
                ErrorKind::Io,
                format_args!("cannot write {}: {cause}", path.display()),
            )
        };
        let png = self.encode_png().map_err(|error| failed(&error))?;
        std::fs::write(path, png).map_err(|error| failed(&error))
    }

    pub(crate) fn encode_png(&self) -> Result<Vec<u8>> {
        let mut png = Vec::new();
        image::codecs::png::PngEncoder::new(&mut png)
            .write_image(
                &self.rgba,
                self.size.width,
                self.size.height,
                image::ExtendedColorType::Rgba8,
            )
            .map_err(|cause| Error::new(ErrorKind::Io, cause))?;
        Ok(png)
    }

    /// The size.
    pub fn size(&self) -> PixelSize {
        self.size
    }

    /// Every pixel, row by row from the top.
    pub fn pixels(&self) -> &[[u8; 4]] {
        bytemuck::cast_slice(&self.rgba)
    }

    /// The bytes of its pixels, as [`from_rgba`](Self::from_rgba) takes them.
    pub fn into_rgba(self) -> Vec<u8> {
        self.rgba
    }

    /// The pixel `x` from the left and `y` from the top, if that is inside the image.
    pub fn pixel(&self, x: u32, y: u32) -> Option<[u8; 4]> {
        (x < self.size.width && y < self.size.height)
            .then(|| self.pixels()[y as usize * self.size.width as usize + x as usize])
    }
}

impl fmt::Debug for Image {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Image({})", self.size)
    }
}

fn check_image(size: PixelSize, _: TextureTarget) -> Result {
    check_size(size, MAX_SIDE)
}

pub(crate) fn check_size(size: PixelSize, max_side: u32) -> Result {
    check_sides("the image", size, max_side.min(MAX_SIDE))
}

pub(crate) fn check_face_size(size: PixelSize, max_side: u32) -> Result {
    check_sides("a cube map's face", size, max_side.min(MAX_FACE_SIDE))
}

fn check_sides(what: &str, size: PixelSize, max_side: u32) -> Result {
    let kind = match size.longer_side() {
        _ if size.is_empty() => ErrorKind::Damaged,
        side if side > max_side => ErrorKind::TooLarge,
        _ => return Ok(()),
    };
    Err(Error::new(
        kind,
        format_args!("{what} is {size} pixels, but each side must be 1 to {max_side}"),
    ))
}
