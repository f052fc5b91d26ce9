//! Decodes ETC1, ETC2 and EAC compressed textures, as OpenGL ES 3.0 defines them in appendix C.1.
//!
//! An image is rows of 4x4 blocks, which may overhang its right and last edges. Every pattern of bits
//! is a valid block, so only the length of the data can be wrong. Blocks are independent: a band of
//! block rows is an image in its own right.
//!
//! ```
//! use glkit_etc2::{Format, Texels};
//!
//! let format = Format::from_gl(0x9274).unwrap();
//! assert_eq!(format.image_bytes(3, 1), Some(8));
//! let texels = format.decode(3, 1, &[0xff, 0, 0, 0, 0, 0, 0, 0]).unwrap();
//! assert_eq!(texels, Texels::Rgba8(vec![[255, 2, 2, 255]; 3]));
//! ```

#![forbid(unsafe_code)]

mod block;
mod color;
mod eac;

use std::fmt;

use block::Block;

/// A compressed format. Its value is its GL enum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u32)]
pub enum Format {
    /// `ETC1_RGB8_OES`, a subset of [`Rgb8`](Self::Rgb8).
    Etc1 = 0x8d64,
    /// `COMPRESSED_R11_EAC`.
    R11 = 0x9270,
    /// `COMPRESSED_SIGNED_R11_EAC`.
    SignedR11 = 0x9271,
    /// `COMPRESSED_RG11_EAC`.
    Rg11 = 0x9272,
    /// `COMPRESSED_SIGNED_RG11_EAC`.
    SignedRg11 = 0x9273,
    /// `COMPRESSED_RGB8_ETC2`.
    Rgb8 = 0x9274,
    /// `COMPRESSED_SRGB8_ETC2`.
    Srgb8 = 0x9275,
    /// `COMPRESSED_RGB8_PUNCHTHROUGH_ALPHA1_ETC2`.
    Rgb8Alpha1 = 0x9276,
    /// `COMPRESSED_SRGB8_PUNCHTHROUGH_ALPHA1_ETC2`.
    Srgb8Alpha1 = 0x9277,
    /// `COMPRESSED_RGBA8_ETC2_EAC`.
    Rgba8 = 0x9278,
    /// `COMPRESSED_SRGB8_ALPHA8_ETC2_EAC`.
    Srgb8Alpha8 = 0x9279,
}

/// A decoded image, row by row with no padding.
#[derive(Clone, Debug, PartialEq)]
pub enum Texels {
    /// Of the colour formats. Alpha is 255 if the format has none, and sRGB values stay encoded.
    Rgba8(Vec<[u8; 4]>),
    /// Of the R11 formats: 0 to 1, or -1 to 1 if signed, with all 11 bits.
    Red(Vec<f32>),
    /// Of the RG11 formats, likewise.
    RedGreen(Vec<[f32; 2]>),
}

/// The data is not as long as an image of its format and size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WrongLength {
    /// The bytes that the image takes, if a `usize` can count them.
    pub needed: Option<usize>,
    /// The bytes that were given.
    pub given: usize,
}

impl Format {
    /// The ten formats of OpenGL ES 3.0: all but ETC1.
    pub const ES3: [Self; 10] = [
        Self::R11,
        Self::SignedR11,
        Self::Rg11,
        Self::SignedRg11,
        Self::Rgb8,
        Self::Srgb8,
        Self::Rgb8Alpha1,
        Self::Srgb8Alpha1,
        Self::Rgba8,
        Self::Srgb8Alpha8,
    ];

    /// The format that has this GL enum.
    pub fn from_gl(id: u32) -> Option<Self> {
        let mut all = Self::ES3.into_iter().chain([Self::Etc1]);
        all.find(|format| format.to_gl() == id)
    }

    /// Its GL enum.
    pub const fn to_gl(self) -> u32 {
        self as u32
    }

    /// How many of red, green, blue and alpha it has.
    pub const fn channels(self) -> usize {
        match self {
            Self::R11 | Self::SignedR11 => 1,
            Self::Rg11 | Self::SignedRg11 => 2,
            Self::Etc1 | Self::Rgb8 | Self::Srgb8 => 3,
            Self::Rgb8Alpha1 | Self::Srgb8Alpha1 | Self::Rgba8 | Self::Srgb8Alpha8 => 4,
        }
    }

    /// Whether its colours are sRGB.
    pub const fn is_srgb(self) -> bool {
        matches!(self, Self::Srgb8 | Self::Srgb8Alpha1 | Self::Srgb8Alpha8)
    }

    /// Whether its values run from -1.
    pub const fn is_signed(self) -> bool {
        matches!(self, Self::SignedR11 | Self::SignedRg11)
    }

    /// The bytes of one 4x4 block.
    pub const fn block_bytes(self) -> usize {
        match self {
            Self::Rg11 | Self::SignedRg11 | Self::Rgba8 | Self::Srgb8Alpha8 => 16,
            _ => 8,
        }
    }

    /// The bytes of an image, if a `usize` can count them.
    pub fn image_bytes(self, width: usize, height: usize) -> Option<usize> {
        let blocks = width.div_ceil(4).checked_mul(height.div_ceil(4))?;
        blocks.checked_mul(self.block_bytes())
    }

    /// Decodes an image, given exactly its [`image_bytes`](Self::image_bytes).
    pub fn decode(self, width: usize, height: usize, data: &[u8]) -> Result<Texels, WrongLength> {
        let (needed, given) = (self.image_bytes(width, height), data.len());
        if needed != Some(given) {
            return Err(WrongLength { needed, given });
        }
        let halves = data.as_chunks().0;
        let singles = halves.iter().map(Block::new);
        let pairs = (halves.as_chunks().0.iter()).map(|[a, b]| (Block::new(a), Block::new(b)));
        let eleven = if self.is_signed() {
            eac::signed
        } else {
            eac::unsigned
        };
        Ok(match self {
            Self::Etc1 | Self::Rgb8 | Self::Srgb8 => {
                Texels::Rgba8(assemble(width, height, singles.map(color::opaque)))
            }
            Self::Rgb8Alpha1 | Self::Srgb8Alpha1 => {
                Texels::Rgba8(assemble(width, height, singles.map(color::punch_through)))
            }
            Self::Rgba8 | Self::Srgb8Alpha8 => {
                let tiles = pairs.map(|(alpha, color)| {
                    let mut tile = color::opaque(color);
                    for (texel, alpha) in tile.iter_mut().zip(eac::alpha(alpha)) {
                        texel[3] = alpha;
                    }
                    tile
                });
                Texels::Rgba8(assemble(width, height, tiles))
            }
            Self::R11 | Self::SignedR11 => {
                Texels::Red(assemble(width, height, singles.map(eleven)))
            }
            Self::Rg11 | Self::SignedRg11 => {
                let tiles = pairs.map(|(red, green)| {
                    let (red, green) = (eleven(red), eleven(green));
                    std::array::from_fn(|texel| [red[texel], green[texel]])
                });
                Texels::RedGreen(assemble(width, height, tiles))
            }
        })
    }
}

/// Lays decoded blocks out as rows. Within a block, texels run down each column in turn.
fn assemble<T: Copy + Default>(
    width: usize,
    height: usize,
    tiles: impl Iterator<Item = [T; 16]>,
) -> Vec<T> {
    let mut texels = vec![T::default(); width * height];
    let across = width.div_ceil(4);
    for (index, tile) in tiles.enumerate() {
        let (left, top) = (index % across * 4, index / across * 4);
        for y in 0..(height - top).min(4) {
            for x in 0..(width - left).min(4) {
                texels[(top + y) * width + left + x] = tile[x * 4 + y];
            }
        }
    }
    texels
}

impl fmt::Display for WrongLength {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let given = self.given;
        match self.needed {
            Some(needed) => write!(
                f,
                "the compressed image takes {needed} bytes, but {given} were given"
            ),
            None => f.write_str("the compressed image is too large for memory"),
        }
    }
}

impl std::error::Error for WrongLength {}
