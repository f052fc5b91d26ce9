//! The formats and types of pixels (section 3.6.2).
//!
//! Every texture is stored with a byte for each channel, since ES 3.0 would not let the levels of
//! one differ in type.

use std::borrow::Cow;

use crate::error::{BAD_ENUM, Result, require_operation};
use crate::gl;
use crate::values::Memory;

/// Which of red, green, blue and alpha a base format holds. Luminance is red.
pub(crate) fn channels(format: u32) -> Option<&'static [usize]> {
    Some(match format {
        gl::ALPHA => &[3],
        gl::LUMINANCE => &[0],
        gl::LUMINANCE_ALPHA => &[0, 3],
        gl::RGB => &[0, 1, 2],
        gl::RGBA => &[0, 1, 2, 3],
        _ => return None,
    })
}

/// The channels of a base format, from RGBA bytes.
pub(crate) fn pick(format: u32, rgba: &[u8]) -> Vec<u8> {
    let channels = channels(format).unwrap_or_default();
    rgba.chunks_exact(4)
        .flat_map(|pixel| channels.iter().map(|&index| pixel[index]))
        .collect()
}

/// From the start of the first row to the end of the last, which has no padding.
pub(crate) fn padded_length(row_bytes: usize, rows: usize, alignment: usize) -> usize {
    let before_last = row_bytes
        .next_multiple_of(alignment)
        .saturating_mul(rows.saturating_sub(1));
    if rows == 0 {
        0
    } else {
        before_last.saturating_add(row_bytes)
    }
}

/// A format with a type that suits it.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    channels: usize,
    /// The widths of the channels in 16 bits, from the top.
    packing: Option<&'static [u32]>,
}

impl Layout {
    pub fn new(format: u32, kind: u32) -> Result<Self> {
        let channels = channels(format).ok_or(BAD_ENUM)?.len();
        let packing: Option<&[u32]> = match kind {
            gl::UNSIGNED_BYTE => None,
            gl::UNSIGNED_SHORT_5_6_5 => Some(&[5, 6, 5]),
            gl::UNSIGNED_SHORT_4_4_4_4 => Some(&[4, 4, 4, 4]),
            gl::UNSIGNED_SHORT_5_5_5_1 => Some(&[5, 5, 5, 1]),
            _ => return Err(BAD_ENUM),
        };
        let suits = packing.is_none_or(|widths| widths.len() == channels);
        require_operation(suits, "the type does not suit the format")?;
        Ok(Self { channels, packing })
    }

    pub fn channels(self) -> usize {
        self.channels
    }

    pub fn pixel_bytes(self) -> usize {
        if self.packing.is_some() {
            2
        } else {
            self.channels
        }
    }

    /// Adds whole pixels to `bytes`, with a byte for each channel.
    pub fn expand(self, pixels: &[u8], bytes: &mut Vec<u8>) {
        let Some(widths) = self.packing else {
            return bytes.extend_from_slice(pixels);
        };
        for &pair in pixels.as_chunks().0 {
            let (word, mut shift) = (u32::from(u16::from_ne_bytes(pair)), 16);
            for width in widths {
                shift -= width;
                let most = (1 << width) - 1;
                bytes.push((((word >> shift & most) * 255 + most / 2) / most) as u8);
            }
        }
    }

    /// An image of the application's, with a byte for each channel and no padding.
    pub fn read<'a>(
        self,
        address: usize,
        size: [u32; 2],
        alignment: usize,
        memory: Memory<'a>,
    ) -> Result<Cow<'a, [u8]>> {
        let [width, height] = size.map(|side| side as usize);
        let row_bytes = width * self.pixel_bytes();
        let source =
            memory(address..address.saturating_add(padded_length(row_bytes, height, alignment)))?;
        if source.is_empty() || self.packing.is_none() && source.len() == row_bytes * height {
            return Ok(source.into());
        }
        let mut bytes = Vec::with_capacity(width * height * self.channels);
        for row in source.chunks(row_bytes.next_multiple_of(alignment)) {
            self.expand(&row[..row_bytes], &mut bytes);
        }
        Ok(bytes.into())
    }
}
