//! Finds the samples inside primitives, a cell at a time.
//!
//! Neither the size of a small primitive's box nor which of its cells it touches can be predicted. So
//! the cells of all such boxes are first listed, a vector at a time, and then tested in one long loop.
//! Large primitives and lines are left to `walk`.

use super::grid::{Grid, Hit, LOWER_ROW, MAX_LISTED_CELLS, QUADS_ACROSS};
use super::outline::Outline;
use super::setup::Setup;
use super::walk::Walker;
use crate::lanes::{LANE_INDICES, each_lane, lanes_below, read_words, write_chosen, write_words};
use crate::simd::{Ints, LANES, Simd};
use crate::style::Shape;
use crate::window::{PIXEL, PixelBox, PixelBoxes};

/// Where to look, in a tile.
pub(super) struct Search<'a> {
    pub grid: &'a Grid,
    pub setup: &'a Setup,
    /// In subpixels.
    pub line_width: i32,
    /// The tile's first pixel.
    pub corner: [i32; 2],
    /// Measured from it.
    pub bounds: PixelBox,
    /// The lanes of a cell that may be covered.
    pub samples: u32,
}

impl Search<'_> {
    /// Lists the cells that some lanes of the setup cover, in order, and counts them. `hits` has room for
    /// every cell of each, and a vector more.
    #[cfg_attr(optimized, inline(always))]
    pub fn cover<S: Simd>(
        &self,
        simd: S,
        lanes: u32,
        walker: &mut Walker,
        hits: &mut [Hit],
    ) -> usize {
        let grid = self.grid;
        let pixels @ PixelBoxes { min, max } = self.setup.pixels(simd).intersect(self.bounds);
        let (column, row) = (min[0] >> grid.width_log2, min[1] >> 1);
        let columns = ((max[0] - 1) >> grid.width_log2) - column + 1;
        let counts = columns * (((max[1] - 1) >> 1) - row + 1);
        let first_quad = row << QUADS_ACROSS.ilog2() | column << (grid.width_log2 - 1);
        let firsts =
            Ints::load(simd, &LANE_INDICES) << Hit::SLOT_SHIFT | first_quad << Hit::INDEX_SHIFT;
        let few = counts.le(counts.constant(MAX_LISTED_CELLS as i32)) & pixels.has_pixels();
        let small = few.bits() & self.setup.narrow;
        let [columns, counts, firsts] = [columns.vector().0, counts.vector().0, firsts.vector().0];

        let (mut len, mut tested) = (0, 0);
        for lane in each_lane(lanes) {
            if small >> lane & 1 != 0 {
                let (count, cells) = (
                    counts[lane] as usize,
                    &grid.boxes[(columns[lane] as usize - 1) % QUADS_ACROSS],
                );
                let first = Ints::splat(simd, firsts[lane] as i32);
                write_words(
                    first + Ints::load(simd, &cells[0]),
                    bytemuck::cast_slice_mut(&mut hits[len..]),
                );
                if count > LANES {
                    for (index, cells) in cells.iter().enumerate().skip(1) {
                        write_words(
                            first + Ints::load(simd, cells),
                            bytemuck::cast_slice_mut(&mut hits[len + index * LANES..]),
                        );
                    }
                }
                len += count;
            } else {
                self.test_listed(simd, &mut hits[tested..len]);
                len += walker.walk(
                    simd,
                    grid,
                    &self.outline(lane),
                    self.bounds,
                    lane,
                    &mut hits[len..],
                );
                tested = len;
            }
        }
        self.test_listed(simd, &mut hits[tested..len]);
        self.confine(&mut hits[..len]);
        retain_covered(simd, hits, len)
    }

    #[cfg_attr(optimized, inline(always))]
    fn test_listed<S: Simd>(&self, simd: S, hits: &mut [Hit]) {
        match self.setup.shape {
            Shape::Point => self.test_edges::<S, 4>(simd, hits),
            _ => self.test_edges::<S, 3>(simd, hits),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn test_edges<S: Simd, const N: usize>(&self, simd: S, hits: &mut [Hit]) {
        let [columns, rows] = &self.grid.packed_eighths;
        for hit in hits {
            let places =
                Ints::load(simd, &columns[hit.column()]) | Ints::load(simd, &rows[hit.row()]);
            let (lane, mut outside) = (hit.slot() % LANES, places.constant(0));
            for [slopes, at_origin] in &self.setup.edges[..N] {
                outside = outside
                    | (places.dot_halves(places.constant(slopes.0[lane] as i32))
                        + at_origin.0[lane] as i32);
            }
            hit.0 |= outside.is_negative().bits() ^ 0xffff;
        }
    }

    /// Removes the samples that are masked, or in a cell that the bounds cut through and beyond them.
    #[inline(always)]
    fn confine(&self, hits: &mut [Hit]) {
        let (grid, PixelBox { min, max }) = (self.grid, self.bounds);
        let width = 1 << grid.width_log2;
        if (min[0] | max[0]) & (width - 1) == 0
            && (min[1] | max[1]) & 1 == 0
            && self.samples == 0xffff
        {
            return;
        }
        for hit in hits {
            let (x, y) = (2 * hit.column() as i32, 2 * hit.row() as i32);
            let from = |column: i32| grid.from_column[(column - x).clamp(0, width) as usize];
            let lower = if y < min[1] { 0 } else { LOWER_ROW };
            let upper = if y + 1 < max[1] { LOWER_ROW << 2 } else { 0 };
            *hit = hit.limited(from(min[0]) & !from(max[0]) & (lower | upper) & self.samples);
        }
    }

    #[inline(always)]
    fn outline(&self, lane: usize) -> Outline {
        let corner = |index: usize| {
            let [x, y, ..] = self.setup.corners[index][lane];
            [
                x as i32 - self.corner[0] * PIXEL,
                y as i32 - self.corner[1] * PIXEL,
            ]
        };
        let (a, b, multisampled) = (corner(0), corner(1), self.grid.multisampled);
        match self.setup.shape {
            Shape::Triangle => Outline::triangle([a, b, corner(2)], multisampled),
            Shape::Point => Outline::square(
                a,
                self.setup.members.primitives[lane].corners[1] as i32,
                multisampled,
            ),
            _ if multisampled => Outline::rectangle(a, b, self.line_width),
            _ => Outline::aliased_line(a, b, self.line_width),
        }
    }
}

/// Keeps those of the first `len` hits that cover anything, and counts them. There is a vector to spare.
#[cfg_attr(optimized, inline(always))]
pub(super) fn retain_covered<S: Simd>(simd: S, hits: &mut [Hit], len: usize) -> usize {
    let (words, mut kept): (&mut [u32], _) = (bytemuck::cast_slice_mut(hits), 0);
    for start in (0..len).step_by(LANES) {
        let hits = read_words(simd, &words[start..]);
        let covered = !(hits & 0xffff).eq(hits.constant(0)) & lanes_below(simd, len - start);
        kept += write_chosen(hits, covered, &mut words[kept..]);
    }
    kept
}
