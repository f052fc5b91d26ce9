//! The stencil and depth tests of one cell (OpenGL ES 3.0 sections 4.1.4 and 4.1.5).

use super::grid::{Grid, Hit};
use super::setup::Plane;
use crate::format::Layout;
use crate::packing::pack_depth;
use crate::simd::{Floats, Ints, LANES, Mask, Simd, Vector};
use crate::{Compare, DepthTest, StencilOp, StencilTest};

/// The tests that are enabled and have a target.
#[derive(Clone, Copy, Default)]
pub(super) struct Tests {
    pub depth: Option<(DepthTest, &'static Layout)>,
    /// Front, then back.
    pub stencil: Option<[StencilTest; 2]>,
}

/// The values of a depth plane at the samples of a cell.
#[cfg_attr(optimized, inline(always))]
pub(super) fn depth_in_cell<S: Simd>(
    simd: S,
    grid: &Grid,
    plane: [u32; 3],
    cell: Hit,
) -> Floats<S> {
    let [at_origin, per_x, per_y] = plane.map(f32::from_bits);
    let (x, y) = (
        Floats::load(simd, &grid.places[0][cell.column()]),
        Floats::load(simd, &grid.places[1][cell.row()]),
    );
    x * per_x + y * per_y + at_origin
}

#[cfg_attr(optimized, inline(always))]
fn depth_of_hit<S: Simd>(simd: S, grid: &Grid, [a, b, c]: &Plane, hit: Hit) -> Floats<S> {
    let lane = hit.slot() % LANES;
    depth_in_cell(simd, grid, [a.0[lane], b.0[lane], c.0[lane]], hit)
}

impl Tests {
    pub fn any(&self) -> bool {
        self.depth.is_some() || self.stencil.is_some()
    }

    /// The depth test, if it is the only test and passes what is nearer.
    #[inline]
    pub fn keeps_nearer(&self) -> Option<(DepthTest, &'static Layout)> {
        self.depth.filter(|(test, _)| {
            matches!(test.compare, Compare::Less | Compare::LessOrEqual) && self.stencil.is_none()
        })
    }

    #[inline]
    pub fn writes_depth(&self) -> bool {
        self.depth.is_some_and(|(test, _)| test.write)
    }

    pub fn writes_stencil(&self) -> bool {
        self.stencil.iter().flatten().any(|test| {
            test.write_mask != 0
                && [test.on_fail, test.on_depth_fail, test.on_pass] != [StencilOp::Keep; 3]
        })
    }

    /// Tests and updates the cells of a group's hits, and leaves covered the lanes that pass. `fronts`
    /// has a bit for each primitive.
    #[cfg_attr(optimized, inline(always))]
    pub fn apply_to_all<S: Simd>(
        &self,
        simd: S,
        grid: &Grid,
        [depths, stencils]: [&mut [Vector]; 2],
        plane: &Plane,
        fronts: u32,
        hits: &mut [Hit],
    ) {
        // The usual test gets a loop with no choices in it.
        if let Some((test, layout)) = self.keeps_nearer() {
            let (layout, tie) = (*layout, i32::from(test.compare == Compare::LessOrEqual));
            let quads_log2 = grid.width_log2 - 1;
            let never = Ints::splat(simd, i32::MAX);
            for hit in hits {
                let cell = &mut depths[hit.index() >> quads_log2];
                let incoming = pack_depth(&layout, depth_of_hit(simd, grid, plane, *hit));
                let (incoming, stored) = (
                    Mask::from_bits(simd, hit.coverage()).select(incoming, never),
                    Ints::load(simd, cell),
                );
                // A masked store would hold up the next primitive's load of the same cell.
                if test.write {
                    *cell = incoming.min(stored).vector();
                }
                hit.0 = hit.0 & !0xffff | incoming.lt(stored + tie).bits();
            }
        } else {
            for hit in hits {
                let (depth, front) = (
                    depth_of_hit(simd, grid, plane, *hit),
                    fronts >> (hit.slot() % LANES) & 1 != 0,
                );
                *hit = hit.limited(self.apply(
                    [depths, stencils],
                    grid.cell(*hit),
                    hit.coverage(),
                    depth,
                    front,
                ));
            }
        }
    }

    /// Tests and updates some lanes of a cell, and returns those that pass.
    #[cfg_attr(optimized, inline(always))]
    pub fn apply<S: Simd>(
        &self,
        [depths, stencils]: [&mut [Vector]; 2],
        cell: usize,
        lanes: u32,
        depth: Floats<S>,
        front: bool,
    ) -> u32 {
        let simd = depth.simd();
        let covered = Mask::from_bits(simd, lanes);
        let mut alive = covered;
        if let Some(tests) = &self.stencil {
            let test = &tests[usize::from(!front)];
            let reference = Ints::splat(simd, (test.reference & test.read_mask).into());
            alive = alive
                & compare(
                    test.compare,
                    reference,
                    Ints::load(simd, &stencils[cell]) & i32::from(test.read_mask),
                );
        }
        let passed_stencil = alive;
        if let Some((test, layout)) = self.depth {
            let (incoming, stored) = (pack_depth(layout, depth), Ints::load(simd, &depths[cell]));
            alive = alive & compare(test.compare, incoming, stored);
            if test.write {
                depths[cell] = alive.select(incoming, stored).vector();
            }
        }
        if let Some(tests) = &self.stencil {
            let test = &tests[usize::from(!front)];
            let stored = Ints::load(simd, &stencils[cell]);
            let mut updated = stored;
            for (op, lanes) in [
                (test.on_fail, covered),
                (test.on_depth_fail, passed_stencil),
                (test.on_pass, alive),
            ] {
                updated = lanes.select(operate(op, stored, test.reference), updated);
            }
            stencils[cell] = stored
                .merge(updated, stored.constant(test.write_mask.into()))
                .vector();
        }
        alive.bits()
    }
}

/// Only the low byte of the result counts.
#[cfg_attr(optimized, inline(always))]
fn operate<S: Simd>(op: StencilOp, stored: Ints<S>, reference: u8) -> Ints<S> {
    match op {
        StencilOp::Keep => stored,
        StencilOp::Zero => stored.constant(0),
        StencilOp::Replace => stored.constant(reference.into()),
        StencilOp::Increment => (stored + 1).min(stored.constant(255)),
        StencilOp::Decrement => (stored - 1).max(stored.constant(0)),
        StencilOp::Invert => !stored,
        StencilOp::IncrementWrap => stored + 1,
        StencilOp::DecrementWrap => stored - 1,
    }
}

/// The lanes in which an incoming value passes a comparison with a stored one.
#[cfg_attr(optimized, inline(always))]
fn compare<S: Simd>(test: Compare, incoming: Ints<S>, stored: Ints<S>) -> Mask<S> {
    match test {
        Compare::Never => Mask::splat(stored.simd(), false),
        Compare::Less => incoming.lt(stored),
        Compare::Equal => incoming.eq(stored),
        Compare::LessOrEqual => incoming.le(stored),
        Compare::Greater => stored.lt(incoming),
        Compare::NotEqual => !incoming.eq(stored),
        Compare::GreaterOrEqual => stored.le(incoming),
        Compare::Always => Mask::splat(stored.simd(), true),
    }
}
