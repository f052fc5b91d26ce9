//! How a tile's samples are laid out, and the quads that name them.
//!
//! A plane is rows of 2x2 quads, each a [`Block`](crate::simd::Block) for each of its samples. One vector
//! of it is a *cell*: four quads side by side with one sample, or one quad with four. Coverage, depth
//! and stencil work a cell at a time, so the same code serves both.

use crate::simd::{LANES, Vector};
use crate::window::TILE_SIZE;

/// The quads along a tile's side.
pub(super) const QUADS_ACROSS: usize = TILE_SIZE / 2;
pub(super) const TILE_QUADS: usize = QUADS_ACROSS * QUADS_ACROSS;
/// The primitives that can have quads waiting to be shaded.
pub(super) const SLOTS: usize = 64;

/// The standard pattern, in eighths of a pixel from its bottom left.
pub(super) const SAMPLE_POSITIONS: [[u32; 2]; 4] = [[3, 1], [7, 3], [1, 5], [5, 7]];
/// The lanes of a cell's lower row of pixels.
pub(super) const LOWER_ROW: u32 = 0x3333;

pub(super) struct Grid {
    pub multisampled: bool,
    /// The logarithm of a cell's width in pixels. Its height is 2.
    pub width_log2: u32,
    /// Where each lane's sample lies in its cell, in eighths of a pixel: x, then y.
    pub eighths: [Vector; 2],
    /// The lanes whose pixel is in this column of the cell or beyond.
    pub from_column: [u32; 9],
}

impl Grid {
    pub fn get(multisampled: bool) -> &'static Self {
        static GRIDS: [Grid; 2] = [Grid::new(false), Grid::new(true)];
        &GRIDS[usize::from(multisampled)]
    }

    const fn new(multisampled: bool) -> Self {
        let (mut eighths, mut from_column) = ([Vector([0; LANES]); 2], [0; 9]);
        let mut lane = 0;
        while lane < LANES {
            let x = lane % 2 + if multisampled { 0 } else { lane / 4 * 2 };
            let sample = if multisampled {
                SAMPLE_POSITIONS[lane / 4]
            } else {
                [4, 4]
            };
            eighths[0].0[lane] = 8 * x as u32 + sample[0];
            eighths[1].0[lane] = 8 * (lane as u32 / 2 % 2) + sample[1];
            let mut column = 0;
            while column <= x {
                from_column[column] |= 1 << lane;
                column += 1;
            }
            lane += 1;
        }
        Self {
            multisampled,
            width_log2: if multisampled { 1 } else { 3 },
            eighths,
            from_column,
        }
    }

    #[inline]
    pub fn cells_across(&self) -> usize {
        TILE_SIZE >> self.width_log2
    }

    #[inline]
    pub fn cells(&self) -> usize {
        self.cells_across() * QUADS_ACROSS
    }

    /// The bottom left pixel of a cell.
    #[inline]
    pub fn corner(&self, cell: usize) -> [i32; 2] {
        let along_rows = cell << self.width_log2;
        [
            (along_rows % TILE_SIZE) as i32,
            (along_rows / TILE_SIZE * 2) as i32,
        ]
    }

    /// The cell of a quad, and the first of its lanes there.
    #[inline]
    pub fn locate(&self, quad: Quad) -> (usize, u32) {
        match self.multisampled {
            true => (quad.index(), 0),
            false => (quad.index() / 4, quad.index() as u32 % 4 * 4),
        }
    }
}

/// The part of one primitive that lies in one 2x2 quad: its slot, the quad's index, and four bits of
/// coverage for each sample.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub(super) struct Quad(pub u32);

impl Quad {
    pub const INDEX_SHIFT: u32 = 16;
    const SLOT_SHIFT: u32 = Self::INDEX_SHIFT + TILE_QUADS.ilog2();

    #[inline]
    pub fn new(slot: usize, index: usize, coverage: u32) -> Self {
        const { assert!(Self::SLOT_SHIFT + SLOTS.ilog2() == u32::BITS) };
        Self((slot as u32) << Self::SLOT_SHIFT | (index as u32) << Self::INDEX_SHIFT | coverage)
    }

    #[inline]
    pub fn slot(self) -> usize {
        (self.0 >> Self::SLOT_SHIFT) as usize
    }

    #[inline]
    pub fn index(self) -> usize {
        (self.0 >> Self::INDEX_SHIFT) as usize % TILE_QUADS
    }

    #[inline]
    pub fn coverage(self) -> u32 {
        self.0 & 0xffff
    }

    /// The pixels that have a covered sample.
    #[inline]
    pub fn pixels(self) -> u32 {
        let halves = self.coverage() | self.coverage() >> 8;
        (halves | halves >> 4) & 0xf
    }

    /// Keeps only the samples in `coverage`.
    #[inline]
    pub fn limited(self, coverage: u32) -> Self {
        Self(self.0 & (coverage | !0xffff))
    }
}
