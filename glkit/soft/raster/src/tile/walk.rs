//! Finds the samples inside an outline of any size.
//!
//! The cells of its box are sorted, sixteen at a time, into those that are outside, those that are
//! wholly inside, and those that an edge may cross. Only the last have their samples tested.

use super::grid::{Grid, Hit, QUADS_ACROSS, TILE_QUADS};
use super::outline::{Edge, Outline};
use crate::SUBPIXEL_BITS;
use crate::lanes::{LANE_INDICES, lanes_below, write_chosen, write_words};
use crate::simd::{Ints, LANES, Simd};
use crate::window::{PIXEL, PixelBox};

/// A word for each cell of a tile, and a vector to spare.
type List = [u32; TILE_QUADS + LANES];

/// The cells that an edge may cross.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub(super) struct Walker {
    /// Their indices among the hits.
    places: List,
    /// Each edge's value at their corners.
    values: [List; 4],
}

impl Default for Walker {
    fn default() -> Self {
        bytemuck::Zeroable::zeroed()
    }
}

impl Walker {
    /// Lists the cells around an outline within `bounds`, with their coverage, and counts them.
    /// Both are measured from the tile's corner.
    #[cfg_attr(optimized, inline(always))]
    pub fn walk<S: Simd>(
        &mut self,
        simd: S,
        grid: &Grid,
        outline: &Outline,
        bounds: PixelBox,
        slot: usize,
        hits: &mut [Hit],
    ) -> usize {
        let pixels = outline.bounds.intersect(bounds);
        if pixels.is_empty() {
            return 0;
        }
        // Only the edges that pass through its cells need testing.
        let cells = grid.whole_cells(pixels);
        let (mut crossing, mut count) = ([Edge::default(); 4], 0);
        for edge in &outline.edges {
            let [least, greatest] = extremes(edge, cells);
            if greatest < 0 {
                return 0;
            }
            crossing[count % 4] = *edge;
            count += usize::from(least < 0);
        }
        let [a, b, c, _] = crossing;
        match count {
            0 | 1 => self.walk_cells(simd, grid, &[a], cells, slot, hits),
            2 | 3 => self.walk_cells(simd, grid, &[a, b, c], cells, slot, hits),
            _ => self.walk_cells(simd, grid, &crossing, cells, slot, hits),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn walk_cells<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        grid: &Grid,
        edges: &[Edge; N],
        PixelBox { min, max }: PixelBox,
        slot: usize,
        hits: &mut [Hit],
    ) -> usize {
        let (width, hits): (i32, &mut [u32]) =
            (1 << grid.width_log2, bytemuck::cast_slice_mut(hits));
        let (columns, rows) = ((max[0] - min[0]) >> grid.width_log2, (max[1] - min[1]) / 2);
        let (indices, count) = (Ints::load(simd, &LANE_INDICES), (columns * rows) as usize);
        let (blank, per_cell) = (Hit::new(slot, 0, 0).0 as i32, 1.0 / columns as f32);
        let mut crossed = 0;
        for start in (0..count).step_by(LANES) {
            let index = indices + start as i32;
            let row = ((index.to_floats() + 0.5) * per_cell).to_ints();
            let (x, y) = (
                ((index - row * columns) << grid.width_log2) + min[0],
                row + row + min[1],
            );
            let (mut values, mut greatest, mut least) =
                ([index; N], index.constant(0), index.constant(0));
            for (value, edge) in values.iter_mut().zip(edges) {
                *value = x * edge.a + y * edge.b + at_corner(edge);
                greatest = greatest | (*value + (edge.a.max(0) * width + edge.b.max(0) * 2));
                least = least | (*value + (edge.a.min(0) * width + edge.b.min(0) * 2));
            }
            let touched = !greatest.is_negative() & lanes_below(simd, count - start);
            let quads = y << (QUADS_ACROSS.ilog2() - 1) | x >> 1;
            let listed = quads << Hit::INDEX_SHIFT | (blank | 0xffff);
            let partly = touched & least.is_negative();
            for (list, value) in self.values.iter_mut().zip(values) {
                write_chosen(value, partly, &mut list[crossed..]);
            }
            crossed += write_chosen(index, partly, &mut self.places[crossed..]);
            write_words(
                touched.select(listed, index.constant(0)),
                &mut hits[start..],
            );
        }

        let mut offsets = [indices; N];
        for (offsets, edge) in offsets.iter_mut().zip(edges) {
            *offsets = from_corner(simd, grid, edge);
        }
        for (index, &place) in self.places[..crossed].iter().enumerate() {
            let mut outside = indices.constant(0);
            for (offsets, list) in offsets.iter().zip(&self.values) {
                outside = outside | (*offsets + list[index] as i32);
            }
            hits[place as usize] ^= outside.is_negative().bits();
        }
        count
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

/// An edge's value at the tile's corner, divided by a pixel's subpixels and rounded down. That keeps
/// signs, and steps of whole pixels stay exact.
#[inline]
fn at_corner(edge: &Edge) -> i32 {
    // Within the guard band an edge changes by under 2^30 across a tile, so clamping keeps signs too.
    (edge.c >> SUBPIXEL_BITS).clamp(-1 << 30, 1 << 30) as i32
}

/// What to add to such a value at a cell's corner to get those at its samples.
#[cfg_attr(optimized, inline(always))]
fn from_corner<S: Simd>(simd: S, grid: &Grid, edge: &Edge) -> Ints<S> {
    let spare_eighths = (edge.c as i32 & (PIXEL - 1)) / (PIXEL / 8);
    let eighths =
        Ints::load(simd, &grid.eighths[0]) * edge.a + Ints::load(simd, &grid.eighths[1]) * edge.b;
    (eighths + spare_eighths).shift_signed(3)
}
