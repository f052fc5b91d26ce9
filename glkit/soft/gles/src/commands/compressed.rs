//! ETC2 and EAC images (OpenGL ES 3.0 section 3.8.6 and appendix C).
//!
//! They are decoded as they arrive, into formats that lose nothing. No command gives the blocks back,
//! so those are not kept.

use glkit_etc2::{Format as Codec, Texels};
use glkit_raster::Image;

use crate::base::error::{Result, bad_enum, unsigned};
use crate::base::gl::Enum;
use crate::base::statistics::Statistics;
use crate::client::memory::ClientMemory;
use crate::commands::tex_image::{Source, sizes};
use crate::images::format::{Format, InternalFormat};
use crate::images::storage::Storage;
use crate::images::texture::Target;
use crate::state::Gl;

/// The width and height of a block.
const BLOCK: u32 = 4;

/// The arguments that describe compressed data.
#[derive(Clone, Copy)]
pub(crate) struct Blocks {
    pub format: Enum,
    pub len: i32,
    /// An address, or an offset if a pixel buffer is bound.
    pub address: usize,
}

impl Blocks {
    /// The length, once it is known to be that of an image of this size.
    fn checked_len(self, codec: Codec, [width, height, depth]: [u32; 3]) -> Result<usize> {
        let given: usize = unsigned("data's size", self.len)?;
        let blocks = u64::from(width.div_ceil(BLOCK)) * u64::from(height.div_ceil(BLOCK));
        let needed = blocks * u64::from(depth) * codec.block_bytes() as u64;
        ensure!(
            given as u64 == needed,
            INVALID_VALUE,
            "a {width}x{height}x{depth} image in this format takes {needed} bytes, not {given}"
        );
        Ok(given)
    }
}

/// Writes decoded rows of `width` texels from (x, y) upwards.
fn write_texels(texels: &Texels, image: &mut Image, [x, y]: [u32; 2], width: usize) {
    let format = image.format();
    let mut write = |bytes: &[u8]| {
        for (row, y) in bytes.chunks_exact(width * format.texel_bytes()).zip(y..) {
            image.write_row(x, y, row);
        }
    };
    let (floats, channels) = match texels {
        Texels::Rgba8(texels) => return write(texels.as_flattened()),
        Texels::Red(texels) => (texels.as_slice(), 1),
        Texels::RedGreen(texels) => (texels.as_flattened(), 2),
    };
    let mut bytes = vec![0; floats.len() / channels * format.texel_bytes()];
    for (floats, bytes) in floats
        .chunks_exact(channels)
        .zip(bytes.chunks_exact_mut(format.texel_bytes()))
    {
        let mut texel = [0; 4];
        texel[..channels].copy_from_slice(bytemuck::cast_slice(floats));
        format.encode(texel, bytes);
    }
    write(&bytes);
}

/// Decodes a box, one row of blocks at a time so that little memory is needed beside the image.
fn decode_into(
    codec: Codec,
    data: &[u8],
    storage: &mut Storage,
    [x, y, z]: [u32; 3],
    [width, height, depth]: [u32; 3],
    statistics: &mut Statistics,
) -> Result {
    if data.is_empty() {
        return Ok(());
    }
    let mut bands = data.chunks_exact(width.div_ceil(BLOCK) as usize * codec.block_bytes());
    for (_, image) in storage.images_to_write(z, [width, height, depth], statistics)? {
        for (row, band) in (0..height).step_by(BLOCK as usize).zip(&mut bands) {
            let rows = (height - row).min(BLOCK);
            let texels = codec
                .decode(width as usize, rows as usize, band)
                .expect("a band is one row of blocks");
            write_texels(&texels, image, [x, y + row], width as usize);
        }
    }
    Ok(())
}

impl Gl<'_> {
    fn compressed_format(&self, id: Enum) -> Result<(InternalFormat, Codec)> {
        Format::compressed(self.state.version)
            .find(|&listed| listed == id)
            .and_then(Format::find)
            .and_then(|format| Some((format.into(), format.codec()?)))
            .ok_or_else(|| bad_enum("a compressed format", id))
    }

    pub fn compressed_tex_image(
        &mut self,
        (target, level): (Target, i32),
        size: [i32; 3],
        border: i32,
        blocks: Blocks,
        memory: &ClientMemory,
    ) -> Result {
        let place = self.place(target, level)?;
        let (format, codec) = self.compressed_format(blocks.format)?;
        let size = place.checked_size(size, border)?;
        let len = blocks.checked_len(codec, size)?;
        self.check_definable(&place, format)?;
        let source = self
            .has_source(blocks.address)
            .then(|| self.source(blocks.address, len, 1, memory))
            .transpose()?;
        self.define_with(&place, format, size, |storage, statistics| {
            let data = source.as_ref().map_or(&[][..], Source::bytes);
            decode_into(codec, data, storage, [0; 3], size, statistics)
        })
    }

    pub fn compressed_tex_sub_image(
        &mut self,
        (target, level): (Target, i32),
        offset: [i32; 3],
        size: [i32; 3],
        blocks: Blocks,
        memory: &ClientMemory,
    ) -> Result {
        let place = self.place(target, level)?;
        let (format, codec) = self.compressed_format(blocks.format)?;
        ensure!(
            codec != Codec::Etc1,
            INVALID_OPERATION,
            "an ETC1 image cannot be changed in part; use glCompressedTexImage2D"
        );
        Self::check_format_suits(place.shape, format)?;
        let size = sizes(size)?;
        let (storage, offset) = self.sub_image(&place, offset, size)?;
        ensure!(
            storage.format == format,
            INVALID_OPERATION,
            "the level's format is {:#06x}, and the data must be in the same",
            storage.format.given
        );
        let is_aligned = |axis: usize| {
            offset[axis].is_multiple_of(BLOCK)
                && (size[axis].is_multiple_of(BLOCK)
                    || offset[axis] + size[axis] == storage.size[axis])
        };
        ensure!(
            is_aligned(0) && is_aligned(1),
            INVALID_OPERATION,
            "the region must be whole 4x4 blocks, except where it ends at the level's edge"
        );
        let source = self.source(blocks.address, blocks.checked_len(codec, size)?, 1, memory)?;
        let (storage, statistics) = self.edit(&place, size);
        decode_into(codec, source.bytes(), storage, offset, size, statistics)
    }
}
