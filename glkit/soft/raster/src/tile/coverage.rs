//! Finds the samples inside an outline, a cell at a time.
//!
//! Whether a cell is touched cannot be predicted, so every cell of the box is written to a list and the
//! list grows only for those that are.

use super::grid::{Grid, LOWER_ROW, TILE_QUADS};
use super::outline::Edge;
use crate::SUBPIXEL_BITS;
use crate::simd::{Ints, Simd};
use crate::window::{PIXEL, PixelBox};

/// Above this area, in pixels, it pays to ask whether a box is wholly inside or outside.
const LARGE_BOX: i32 = 512;

/// A cell and its covered lanes.
#[derive(Clone, Copy, Default)]
pub(super) struct Hit(u32);

impl Hit {
    #[inline]
    pub fn cell(self) -> usize {
        (self.0 >> 16) as usize
    }

    #[inline]
    pub fn lanes(self) -> u32 {
        self.0 & 0xffff
    }

    /// Keeps only these lanes.
    #[inline]
    pub fn limit(&mut self, lanes: u32) {
        self.0 &= lanes | !0xffff;
    }
}

/// Where to look, in a tile.
pub(super) struct Search<'a> {
    pub grid: &'a Grid,
    /// Not empty.
    pub pixels: PixelBox,
    /// The lanes that may be covered.
    pub lanes: u32,
}

impl Search<'_> {
    /// Lists the cells that have a sample inside all the edges, which are measured from the tile's corner.
    #[cfg_attr(optimized, inline(always))]
    pub fn cover<'h, S: Simd, const N: usize>(
        &self,
        simd: S,
        edges: &[Edge; N],
        hits: &'h mut [Hit; TILE_QUADS],
    ) -> &'h mut [Hit] {
        let PixelBox { min, max } = self.pixels;
        if (max[0] - min[0]) * (max[1] - min[1]) > LARGE_BOX {
            let mut inside = true;
            for edge in edges {
                let [least, greatest] = extremes(edge, self.pixels);
                if greatest < 0 {
                    return &mut [];
                }
                inside &= least >= 0;
            }
            if inside {
                return self.walk(simd, &[], hits);
            }
        }
        self.walk(simd, edges, hits)
    }

    #[cfg_attr(optimized, inline(always))]
    fn walk<'h, S: Simd, const N: usize>(
        &self,
        simd: S,
        edges: &[Edge; N],
        hits: &'h mut [Hit; TILE_QUADS],
    ) -> &'h mut [Hit] {
        let (grid, PixelBox { min, max }) = (self.grid, self.pixels);
        let (first_column, last_column) =
            (min[0] >> grid.width_log2, (max[0] - 1) >> grid.width_log2);
        let (first_row, last_row) = (min[1] / 2, (max[1] - 1) / 2);
        let left = first_column << grid.width_log2;
        let left_lanes = grid.from_column[(min[0] - left) as usize];
        let right_lanes = !grid.from_column[(max[0] - (last_column << grid.width_log2)) as usize];

        let zero = Ints::splat(simd, 0);
        let (mut row_start, mut across, mut up) = ([zero; N], [zero; N], [zero; N]);
        for (index, edge) in edges.iter().enumerate() {
            row_start[index] = in_cell(simd, grid, edge, [left, 2 * first_row]);
            across[index] = zero.constant(edge.a << grid.width_log2);
            up[index] = zero.constant(edge.b * 2);
        }
        let mut len = 0;
        for row in first_row..last_row + 1 {
            let lower = if 2 * row < min[1] { 0 } else { LOWER_ROW };
            let upper = if 2 * row + 1 < max[1] {
                LOWER_ROW << 2
            } else {
                0
            };
            let row_lanes = (lower | upper) & self.lanes;
            let mut allowed = row_lanes & left_lanes;
            let mut values = row_start;
            let row_cell = row * grid.cells_across() as i32;
            for column in first_column..last_column + 1 {
                allowed &= if column == last_column {
                    right_lanes
                } else {
                    u32::MAX
                };
                let mut outside = zero;
                for (value, step) in values.iter_mut().zip(across) {
                    outside = outside | *value;
                    *value = *value + step;
                }
                let lanes = if N == 0 {
                    allowed
                } else {
                    allowed & !outside.is_negative().bits()
                };
                hits[len % TILE_QUADS] = Hit(((row_cell + column) as u32) << 16 | lanes);
                len += usize::from(lanes != 0);
                allowed = row_lanes;
            }
            for (value, step) in row_start.iter_mut().zip(up) {
                *value = *value + step;
            }
        }
        &mut hits[..len]
    }
}

/// The least and the greatest value of an edge over a box.
#[inline]
fn extremes(edge: &Edge, PixelBox { min, max }: PixelBox) -> [i64; 2] {
    let at = |slope: i32, pixel: i32| i64::from(slope) * i64::from(pixel * PIXEL);
    let (x, y) = (
        [at(edge.a, min[0]), at(edge.a, max[0])],
        [at(edge.b, min[1]), at(edge.b, max[1])],
    );
    [
        edge.c + x[0].min(x[1]) + y[0].min(y[1]),
        edge.c + x[0].max(x[1]) + y[0].max(y[1]),
    ]
}

/// An edge's values at the samples of the cell whose corner is this pixel, divided by a pixel's
/// subpixels and rounded down. That keeps their signs, and steps of whole pixels stay exact.
#[cfg_attr(optimized, inline(always))]
fn in_cell<S: Simd>(simd: S, grid: &Grid, edge: &Edge, [x, y]: [i32; 2]) -> Ints<S> {
    // Within the guard band an edge changes by under 2^30 across a tile, so clamping keeps signs too.
    let whole = (edge.c >> SUBPIXEL_BITS).clamp(-1 << 30, 1 << 30) as i32 + edge.a * x + edge.b * y;
    let spare_eighths = (edge.c as i32 & (PIXEL - 1)) / (PIXEL / 8);
    let eighths =
        Ints::load(simd, &grid.eighths[0]) * edge.a + Ints::load(simd, &grid.eighths[1]) * edge.b;
    (eighths + spare_eighths).shift_signed(3) + whole
}
