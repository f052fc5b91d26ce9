//! Copies a tile between a plane's cells and an image's rows.
//!
//! A patch is sixteen pixels by eight: a cache line wide for texels of one word, and a tile has a
//! word's worth of them.

use std::ops::Range;

use crate::format::{Layout, Words};
use crate::packing::rows::{self, with_texel_size};
use crate::simd::{Ints, LANES, Level, Simd, Vector, with_simd};
use crate::tile::grid::{QUADS_ACROSS, TILE_QUADS};
use crate::window::TILE_SIZE;

pub(super) const ALL_PATCHES: u32 = u32::MAX;
const PATCHES_ACROSS: usize = TILE_SIZE / LANES;
/// A patch's size in quads.
const PATCH_COLUMNS: usize = LANES / 2;
const PATCH_ROWS: usize = QUADS_ACROSS * PATCHES_ACROSS / u32::BITS as usize;

/// The bottom left quad of each patch in a set.
#[inline(always)]
fn corners(mut patches: u32) -> impl Iterator<Item = [usize; 2]> {
    std::iter::from_fn(move || {
        let patch = (patches != 0).then_some(patches.trailing_zeros() as usize)?;
        patches &= patches - 1;
        Some([
            patch % PATCHES_ACROSS * PATCH_COLUMNS,
            patch / PATCHES_ACROSS * PATCH_ROWS,
        ])
    })
}

/// The patches in which every sample has these parts.
#[inline(never)]
pub(super) fn plain_patches(
    level: Level,
    multisampled: bool,
    cells: &[Vector],
    words: &[u32],
) -> u32 {
    let mut plain = ALL_PATCHES;
    for (part, &word) in cells.chunks(cells.len() / words.len()).zip(words) {
        plain &= with_simd!(level, |simd| match multisampled {
            true => patches_of::<_, PATCH_COLUMNS>(Ints::splat(simd, word as i32), part),
            false => patches_of::<_, { PATCH_COLUMNS / 4 }>(Ints::splat(simd, word as i32), part),
        });
    }
    plain
}

/// The patches that hold nothing but one word, where a row of a patch has `CELLS` cells.
#[cfg_attr(optimized, inline(always))]
fn patches_of<S: Simd, const CELLS: usize>(word: Ints<S>, cells: &[Vector]) -> u32 {
    let rows: &[[[Vector; CELLS]; PATCHES_ACROSS]] = cells.as_chunks().0.as_chunks().0;
    let mut plain = 0;
    for (row, rows) in rows.as_chunks::<PATCH_ROWS>().0.iter().enumerate() {
        for column in 0..PATCHES_ACROSS {
            // One word settles most of the patches that were drawn to.
            if rows[0][column][0].0[0] != word.vector().0[0] {
                continue;
            }
            let mut differences = word.constant(0);
            for cells in rows {
                for cell in &cells[column] {
                    differences = differences | (Ints::load(word.simd(), cell) ^ word);
                }
            }
            let alike = differences.eq(word.constant(0)).all();
            plain |= u32::from(alike) << (row * PATCHES_ACROSS + column);
        }
    }
    plain
}

/// A tile's pixels in a band of an image.
pub(super) struct Window<'a> {
    pub band: &'a mut [u8],
    pub layout: &'a Layout,
    pub pitch: usize,
    pub multisampled: bool,
    pub left: usize,
    pub size: [usize; 2],
}

impl Window<'_> {
    #[inline(never)]
    pub fn load(mut self, level: Level, cells: &mut [Vector]) {
        if !self.multisampled {
            return with_simd!(level, |simd| with_texel_size!(self.layout.bytes, |BYTES| {
                self.load_pixels::<_, BYTES>(simd, cells)
            }));
        }
        for (part, cells) in cells.chunks_mut(TILE_QUADS).enumerate() {
            let rows = cells
                .chunks_mut(QUADS_ACROSS)
                .take(self.size[1].div_ceil(2));
            for (row, cells) in rows.enumerate() {
                let stored = self.quads(part, row, 0..QUADS_ACROSS);
                cells[..stored.len()].copy_from_slice(stored);
            }
        }
    }

    #[inline(never)]
    pub fn store(self, level: Level, cells: &[Vector], patches: u32) {
        with_simd!(level, |simd| match self.multisampled {
            true => self.write_samples(patches, |index| cells[index]),
            false => with_texel_size!(self.layout.bytes, |BYTES| {
                self.store_pixels::<_, BYTES>(simd, cells, patches)
            }),
        });
    }

    #[inline(never)]
    pub fn fill(self, level: Level, words: Words, patches: u32) {
        with_simd!(level, |_simd| match self.multisampled {
            true => self.write_samples(patches, |index| {
                Vector([words[index / TILE_QUADS]; LANES])
            }),
            false => with_texel_size!(self.layout.bytes, |BYTES| {
                self.fill_pixels::<BYTES>(words, patches)
            }),
        });
    }

    /// Sixteen pixels of a row, as far as the tile has them.
    #[inline(always)]
    fn texels<const BYTES: usize>(&mut self, x: usize, y: usize) -> &mut [u8] {
        let start = y * self.pitch + (self.left + x) * BYTES;
        if x + LANES <= self.size[0] && y < self.size[1] {
            &mut self.band[start..][..LANES * BYTES]
        } else if x < self.size[0] && y < self.size[1] {
            &mut self.band[start..][..(self.size[0] - x) * BYTES]
        } else {
            &mut []
        }
    }

    /// One part of some of a row's multisampled quads, as far as the tile has them.
    #[inline(always)]
    fn quads(&mut self, part: usize, row: usize, columns: Range<usize>) -> &mut [Vector] {
        let end = columns.end.min(self.size[0].div_ceil(2));
        if columns.start >= end || 2 * row >= self.size[1] {
            return &mut [];
        }
        let start = row * self.pitch
            + ((part * self.pitch) >> self.layout.parts().ilog2())
            + (self.left / 2 + columns.start) * size_of::<Vector>();
        let len = (end - columns.start) * size_of::<Vector>();
        bytemuck::cast_slice_mut(&mut self.band[start..start + len])
    }

    #[cfg_attr(optimized, inline(always))]
    fn load_pixels<S: Simd, const BYTES: usize>(mut self, simd: S, cells: &mut [Vector]) {
        let parts = &mut cells.as_chunks_mut::<{ TILE_QUADS / 4 }>().0[..BYTES.div_ceil(4)];
        for row in 0..self.size[1].div_ceil(2) {
            for x in (0..self.size[0]).step_by(LANES) {
                let lower = rows::read::<_, BYTES>(simd, self.texels::<BYTES>(x, 2 * row));
                let upper = rows::read::<_, BYTES>(simd, self.texels::<BYTES>(x, 2 * row + 1));
                let cell = (row * QUADS_ACROSS + x / 2) / 4;
                for (index, part) in parts.iter_mut().enumerate() {
                    let [left, right] = lower[index].zip_pairs(upper[index]);
                    (part[cell], part[cell + 1]) = (left.vector(), right.vector());
                }
            }
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn store_pixels<S: Simd, const BYTES: usize>(
        mut self,
        simd: S,
        cells: &[Vector],
        patches: u32,
    ) {
        let parts = &cells.as_chunks::<{ TILE_QUADS / 4 }>().0[..BYTES.div_ceil(4)];
        for [column, first_row] in corners(patches) {
            for row in first_row..first_row + PATCH_ROWS {
                let cell = (row * QUADS_ACROSS + column) / 4;
                let [mut lower, mut upper] = [[Ints::splat(simd, 0); 4]; 2];
                for (index, part) in parts.iter().enumerate() {
                    [lower[index], upper[index]] = Ints::load(simd, &part[cell])
                        .unzip_pairs(Ints::load(simd, &part[cell + 1]));
                }
                rows::write::<_, BYTES>(lower, self.texels::<BYTES>(2 * column, 2 * row));
                rows::write::<_, BYTES>(upper, self.texels::<BYTES>(2 * column, 2 * row + 1));
            }
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn fill_pixels<const BYTES: usize>(mut self, words: Words, patches: u32) {
        let mut texel = [0; BYTES];
        texel.copy_from_slice(&bytemuck::bytes_of(&words)[..BYTES]);
        for [column, row] in corners(patches) {
            for y in 2 * row..2 * (row + PATCH_ROWS) {
                let texels = self.texels::<BYTES>(2 * column, y).as_chunks_mut().0;
                match texels.first_chunk_mut() {
                    Some(whole) => *whole = [texel; LANES],
                    None => texels.fill(texel),
                }
            }
        }
    }

    /// Writes the multisampled quads that `cell` gives for their indices in a plane.
    #[inline(always)]
    fn write_samples(mut self, patches: u32, cell: impl Fn(usize) -> Vector) {
        for part in 0..self.layout.parts() {
            for [column, first_row] in corners(patches) {
                for row in first_row..first_row + PATCH_ROWS {
                    let first = part * TILE_QUADS + row * QUADS_ACROSS + column;
                    let quads = self.quads(part, row, column..column + PATCH_COLUMNS);
                    for (quad, index) in quads.iter_mut().zip(first..) {
                        *quad = cell(index);
                    }
                }
            }
        }
    }
}
