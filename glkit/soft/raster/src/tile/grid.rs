//! How a tile's samples are laid out, and the quads that name them.
//!
//! A plane is rows of 2x2 quads, each a [`Block`](crate::simd::Block) for each of its samples. One vector
//! of it is a *cell*: four quads side by side with one sample, or one quad with four. Coverage, depth
//! and stencil work a cell at a time, so the same code serves both.

use crate::simd::{LANES, Vector};
use crate::window::{PixelBox, TILE_SIZE};

/// The quads along a tile's side.
pub(super) const QUADS_ACROSS: usize = TILE_SIZE / 2;
pub(super) const TILE_QUADS: usize = QUADS_ACROSS * QUADS_ACROSS;
/// The primitives that can have quads waiting to be shaded.
pub(super) const SLOTS: usize = 64;

/// The most cells of a box that are listed and then tested, rather than walked.
pub(super) const MAX_LISTED_CELLS: usize = 3 * LANES;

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
    /// Where the samples of a cell lie, in pixels from the centre of the tile's first: x by its first
    /// quad's column, then y by its row.
    pub places: [[Vector; QUADS_ACROSS]; 2],
    /// The same in eighths of a pixel, with x in the low half of a word and y in the high half.
    pub packed_eighths: [[Vector; QUADS_ACROSS]; 2],
    /// For a box of one column of cells, of two and so on: what to add to the hit of its first cell to
    /// get each of its cells, row by row.
    pub boxes: [[Vector; MAX_LISTED_CELLS / LANES]; QUADS_ACROSS],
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
        let blank = Vector([0; LANES]);
        let mut grid = Self {
            multisampled,
            width_log2: if multisampled { 1 } else { 3 },
            eighths,
            from_column,
            places: [[blank; QUADS_ACROSS]; 2],
            packed_eighths: [[blank; QUADS_ACROSS]; 2],
            boxes: [[blank; MAX_LISTED_CELLS / LANES]; QUADS_ACROSS],
        };
        grid.fill_places();
        grid.fill_boxes();
        grid
    }

    const fn fill_places(&mut self) {
        let mut index = 0;
        while index < 2 * QUADS_ACROSS * LANES {
            let (axis, quad, lane) = (
                index / LANES / QUADS_ACROSS,
                index / LANES % QUADS_ACROSS,
                index % LANES,
            );
            let eighths = 16 * quad as i32 + self.eighths[axis].0[lane] as i32 - 4;
            self.places[axis][quad].0[lane] = (eighths as f32 / 8.0).to_bits();
            self.packed_eighths[axis][quad].0[lane] = (eighths as u32 & 0xffff) << (16 * axis);
            index += 1;
        }
    }

    const fn fill_boxes(&mut self) {
        let mut index = 0;
        while index < QUADS_ACROSS * MAX_LISTED_CELLS {
            let (columns, cell) = (index / MAX_LISTED_CELLS + 1, index % MAX_LISTED_CELLS);
            let quad = cell / columns * QUADS_ACROSS + ((cell % columns) << (self.width_log2 - 1));
            self.boxes[columns - 1][cell / LANES].0[cell % LANES] =
                (quad as u32) << Hit::INDEX_SHIFT;
            index += 1;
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

    /// The index of a hit's cell in a plane.
    #[inline]
    pub fn cell(&self, hit: Hit) -> usize {
        hit.index() >> (self.width_log2 - 1)
    }

    /// The cells that hold some pixels.
    #[inline]
    pub fn whole_cells(&self, PixelBox { min, max }: PixelBox) -> PixelBox {
        let spare = (1 << self.width_log2) - 1;
        PixelBox {
            min: [min[0] & !spare, min[1] & !1],
            max: [(max[0] + spare) & !spare, (max[1] + 1) & !1],
        }
    }

    /// The cell of a quad, with nothing covered, and the first of the quad's lanes there.
    #[inline]
    pub fn locate(&self, quad: Quad) -> (Hit, u32) {
        let place = if self.multisampled {
            0
        } else {
            quad.index() % 4
        };
        (
            Hit::new(quad.slot(), quad.index() - place, 0),
            4 * place as u32,
        )
    }
}

/// The part of one primitive that lies in one cell: its first quad, with the coverage of all its lanes.
pub(super) type Hit = Quad;

/// The part of one primitive that lies in one 2x2 quad: its slot, the quad's index, and four bits of
/// coverage for each sample.
#[derive(Clone, Copy, Default, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub(super) struct Quad(pub u32);

impl Quad {
    pub const INDEX_SHIFT: u32 = 16;
    pub const SLOT_SHIFT: u32 = Self::INDEX_SHIFT + TILE_QUADS.ilog2();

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
    pub fn column(self) -> usize {
        self.index() % QUADS_ACROSS
    }

    #[inline]
    pub fn row(self) -> usize {
        self.index() / QUADS_ACROSS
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
