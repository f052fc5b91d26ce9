//! Reads Khronos's KTX containers. This file has what versions 1 and 2 share.
//!
//! No length in a file is trusted: each is compared with what the size and format imply, and nothing is
//! allocated until its data has been found.

mod formats;
pub(super) mod v1;
pub(super) mod v2;

use std::fmt;

use super::decode::{self, SizeCheck, check_decoded_bytes, cut_short};
use super::{Meter, Picture, full_chain, level_size};
use crate::{Error, ErrorKind, PixelSize, Result, TextureOrigin, TextureTarget};
use formats::Stored;

const SIGNATURE_BYTES: usize = 12;

fn damaged(cause: impl fmt::Display) -> Error {
    decode::damaged("KTX", cause)
}

fn refused(what: impl fmt::Display) -> Error {
    Error::new(
        ErrorKind::UnknownFormat,
        format_args!("glkit does not read KTX {what}"),
    )
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    rest: &'a [u8],
    big_endian: bool,
}

impl<'a> Reader<'a> {
    fn little_endian(rest: &'a [u8]) -> Self {
        Self {
            rest,
            big_endian: false,
        }
    }

    fn take(&mut self, count: u64) -> Result<&'a [u8]> {
        let count = usize::try_from(count).unwrap_or(usize::MAX);
        self.rest.split_off(..count).ok_or_else(|| cut_short("KTX"))
    }

    /// Skips to a multiple of four, after `length` bytes. The last padding of a file may be missing.
    fn skip_padding(&mut self, length: usize) {
        self.rest = self
            .rest
            .get(length.wrapping_neg() % 4..)
            .unwrap_or_default();
    }

    fn words<const N: usize>(&mut self) -> Result<[u32; N]> {
        let words = self.take(4 * N as u64)?.as_chunks().0;
        let word = if self.big_endian {
            u32::from_be_bytes
        } else {
            u32::from_le_bytes
        };
        Ok(std::array::from_fn(|index| word(words[index])))
    }

    /// The text under `key`, when the rest is key and value data.
    fn value_of(mut self, key: &str) -> Option<&'a [u8]> {
        loop {
            let [length] = self.words().ok()?;
            let entry = self.take(length.into()).ok()?;
            self.skip_padding(entry.len());
            let mut parts = entry.split(|&byte| byte == 0);
            // Some writers spell it `KTXOrientation`.
            if parts.next()?.eq_ignore_ascii_case(key.as_bytes()) {
                return parts.next();
            }
        }
    }
}

/// A header's dimensions, once they have passed every check.
struct Shape {
    size: PixelSize,
    faces: usize,
    levels: usize,
    wants_mipmaps: bool,
}

impl Shape {
    /// Both versions have these fields, in this order.
    fn new(
        [width, height, depth, layers, faces, levels]: [u32; 6],
        stored: Stored,
        check: SizeCheck,
    ) -> Result<Self> {
        if depth > 1 {
            return Err(refused(format_args!(
                "3D textures, and this one is {width}x{height}x{depth}"
            )));
        }
        if layers > 1 {
            return Err(refused(format_args!(
                "array textures, and this one has {layers} layers"
            )));
        }
        // A 1D texture has no height.
        let size = PixelSize::new(width, height.max(1));
        let target = match faces {
            1 => TextureTarget::Texture2D,
            6 if width == height => TextureTarget::CubeMap,
            2..=6 => {
                return Err(Error::new(
                    ErrorKind::CubeMapLayout,
                    format_args!(
                        "a cube map has six square faces, but this one has {faces} of {size}"
                    ),
                ));
            }
            _ => return Err(damaged(format_args!("it claims {faces} faces"))),
        };
        check(size, target)?;
        if levels as usize > full_chain(size) {
            return Err(damaged(format_args!(
                "a texture of {size} cannot have {levels} levels"
            )));
        }
        let shape = Self {
            size,
            faces: faces as usize,
            levels: levels.max(1) as usize,
            wants_mipmaps: levels == 0,
        };
        let face_bytes = (0..shape.levels).map(|level| stored.image_bytes(shape.level_size(level)));
        check_decoded_bytes(size, face_bytes.sum::<u64>() * u64::from(faces))?;
        Ok(shape)
    }

    fn level_size(&self, level: usize) -> PixelSize {
        level_size(self.size, level)
    }

    /// `orientation` is `S=r,T=d` in version 1 and `rd` in version 2; `origin` holds if it names none.
    fn into_picture(
        self,
        stored: Stored,
        faces: Vec<Vec<Vec<u8>>>,
        orientation: Option<&[u8]>,
        origin: TextureOrigin,
        meter: Meter,
    ) -> Result<Picture> {
        let runs = |direction| orientation.is_some_and(|text| text.contains(&direction));
        let mut picture = Picture {
            format: stored.format,
            size: self.size,
            faces,
            origin: match (runs(b'd'), runs(b'u')) {
                (true, _) => TextureOrigin::TopLeft,
                (_, true) => TextureOrigin::BottomLeft,
                _ => origin,
            },
            premultiplied: false,
            wants_mipmaps: self.wants_mipmaps,
        };
        if runs(b'l') {
            picture.mirror(meter)?;
        }
        Ok(picture)
    }
}
