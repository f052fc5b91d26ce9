//! Paletted and ETC1 textures, which are decoded as they arrive.

use glkit_etc2::{Format, Texels};

use super::Context;
use crate::error::{Refusal, Result, count, index_from, one_of, require_value};
use crate::gl;
use crate::objects::{Layout, Level, pick};
use crate::values::Memory;

/// The entries of the five formats with 4-bit indices, and again of the five with 8.
const ENTRIES: [(u32, u32); 5] = [
    (gl::RGB, gl::UNSIGNED_BYTE),
    (gl::RGBA, gl::UNSIGNED_BYTE),
    (gl::RGB, gl::UNSIGNED_SHORT_5_6_5),
    (gl::RGBA, gl::UNSIGNED_SHORT_4_4_4_4),
    (gl::RGBA, gl::UNSIGNED_SHORT_5_5_5_1),
];

const WRONG_LENGTH: Refusal = Refusal {
    code: gl::INVALID_VALUE,
    reason: "the data is not as long as the format and the size call for",
};

pub(crate) fn compressed_formats() -> impl Iterator<Item = u32> {
    (gl::PALETTE4_RGB8_OES..=gl::PALETTE8_RGB5_A1_OES).chain([gl::ETC1_RGB8_OES])
}

impl Context {
    /// `shape` is the width, the height and the border.
    pub fn compressed_tex_image(
        &mut self,
        target: u32,
        level: i32,
        format: u32,
        shape: [i32; 3],
        (address, length): (usize, i32),
        memory: Memory<'_>,
    ) -> Result {
        self.select_texture(target)?;
        let length = count(length)?;
        let data = |needed| match address {
            _ if needed != Some(length) => Err(WRONG_LENGTH),
            0 => Ok(None),
            _ => memory(address..address.saturating_add(length)).map(Some),
        };
        if format == gl::ETC1_RGB8_OES {
            self.etc1_image(level, shape, data)
        } else {
            self.paletted_images(level, format, shape, data)
        }
    }

    fn etc1_image<'a>(
        &mut self,
        level: i32,
        shape: [i32; 3],
        data: impl Fn(Option<usize>) -> Result<Option<&'a [u8]>>,
    ) -> Result {
        let size = self.level_size(level, shape)?;
        let [width, height] = size.map(|side| side as usize);
        let data = data(Format::Etc1.image_bytes(width, height))?;
        let texels = match data.map(|data| Format::Etc1.decode(width, height, data)) {
            Some(Ok(Texels::Rgba8(texels))) => Some(pick(gl::RGB, texels.as_flattened())),
            Some(_) => return Err(WRONG_LENGTH),
            None => None,
        };
        self.define_level(
            level,
            Level {
                format: gl::RGB,
                size,
                compressed: true,
            },
            texels.as_deref(),
        )?;
        self.follow_first_level(level)
    }

    /// A `level` of -n gives levels 0 to n, after one palette.
    fn paletted_images<'a>(
        &mut self,
        level: i32,
        format: u32,
        shape: [i32; 3],
        data: impl Fn(Option<usize>) -> Result<Option<&'a [u8]>>,
    ) -> Result {
        let index = index_from(format, gl::PALETTE4_RGB8_OES, 2 * ENTRIES.len())?;
        let index_bits = if index < ENTRIES.len() { 4 } else { 8 };
        let (format, kind) = ENTRIES[index % ENTRIES.len()];
        let layout = Layout::new(format, kind)?;
        let base = Level {
            format,
            size: self.level_size(0, shape)?,
            compressed: true,
        };
        let levels = level.unsigned_abs() as usize + 1;
        require_value(
            level <= 0 && levels <= base.chain().count(),
            "the level must be from 0 down to minus the last one's",
        )?;

        let area = |level: Level| level.size[0] as usize * level.size[1] as usize;
        let index_bytes = |level| (area(level) * index_bits).div_ceil(8);
        let palette_bytes = layout.pixel_bytes() << index_bits;
        let needed = palette_bytes + base.chain().take(levels).map(index_bytes).sum::<usize>();
        let mut rest = data(Some(needed))?;
        let mut take = |length| rest.as_mut()?.split_off(..length);

        let mut palette = Vec::new();
        layout.expand(take(palette_bytes).unwrap_or_default(), &mut palette);
        let palette: Vec<&[u8]> = palette.chunks(layout.channels()).collect();
        for (number, level) in (0..).zip(base.chain().take(levels)) {
            let texels = take(index_bytes(level)).map(|indices| {
                let entry = |texel: usize| match index_bits {
                    4 => indices[texel / 2] >> (4 - texel % 2 * 4) & 15,
                    _ => indices[texel],
                };
                (0..area(level))
                    .flat_map(|texel| palette[usize::from(entry(texel))])
                    .copied()
                    .collect::<Vec<u8>>()
            });
            self.define_level(number, level, texels.as_deref())?;
        }
        self.follow_first_level(0)
    }

    /// No format that the layer offers can be changed in part.
    pub fn compressed_tex_sub_image(&self, target: u32, format: u32) -> Result {
        one_of(target, &[gl::TEXTURE_2D])?;
        one_of(format, &compressed_formats().collect::<Vec<_>>())?;
        Err(Refusal {
            code: gl::INVALID_OPERATION,
            reason: "paletted and ETC1 textures can only be replaced whole",
        })
    }
}
