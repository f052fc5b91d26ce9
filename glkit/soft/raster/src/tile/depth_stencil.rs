//! The stencil and depth tests of one cell (OpenGL ES 3.0 sections 4.1.4 and 4.1.5).

use super::coverage::Hit;
use super::grid::Grid;
use super::setup::Gradients;
use crate::format::{Encoding, Layout};
use crate::packing::pack_depth;
use crate::simd::{Floats, Ints, Mask, Simd, Vector, compare};
use crate::{Compare, DepthTest, StencilOp, StencilTest};

/// The tests that are enabled and have a target.
#[derive(Clone, Copy, Default)]
pub(super) struct Tests {
    pub depth: Option<(DepthTest, &'static Layout)>,
    /// Front, then back.
    pub stencil: Option<[StencilTest; 2]>,
}

/// A primitive's depth at the samples of any cell.
pub(super) struct CellDepths<'a, S: Simd> {
    gradients: &'a Gradients,
    grid: &'a Grid,
    at_origin: Floats<S>,
}

impl<'a, S: Simd> CellDepths<'a, S> {
    #[cfg_attr(optimized, inline(always))]
    pub fn new(simd: S, grid: &'a Grid, gradients: &'a Gradients) -> Self {
        let x = Ints::load(simd, &grid.eighths[0]).to_floats() * 0.125;
        let y = Ints::load(simd, &grid.eighths[1]).to_floats() * 0.125;
        let plane = gradients.depth;
        Self {
            gradients,
            grid,
            at_origin: x * plane.per_x + y * plane.per_y + plane.at_origin,
        }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn at(&self, cell: usize) -> Floats<S> {
        let (
            [x, y],
            Gradients {
                origin_x,
                origin_y,
                depth,
                ..
            },
        ) = (self.grid.corner(cell), *self.gradients);
        self.at_origin + ((x as f32 - origin_x) * depth.per_x + (y as f32 - origin_y) * depth.per_y)
    }
}

impl Tests {
    pub fn any(&self) -> bool {
        self.depth.is_some() || self.stencil.is_some()
    }

    pub fn writes_depth(&self) -> bool {
        self.depth.is_some_and(|(test, _)| test.write)
    }

    pub fn writes_stencil(&self) -> bool {
        self.stencil.iter().flatten().any(|test| {
            test.write_mask != 0
                && [test.on_fail, test.on_depth_fail, test.on_pass] != [StencilOp::Keep; 3]
        })
    }

    /// Tests and updates the cells of a primitive, and leaves in `hits` the lanes that pass.
    #[cfg_attr(optimized, inline(always))]
    pub fn apply_to_all<S: Simd>(
        &self,
        [depths, stencils]: [&mut [Vector]; 2],
        hits: &mut [Hit],
        primitive: &CellDepths<'_, S>,
    ) {
        // The usual test gets a loop with no choices in it.
        if let Self {
            depth:
                Some((
                    DepthTest {
                        compare: compare @ (Compare::Less | Compare::LessOrEqual),
                        write,
                    },
                    layout,
                )),
            stencil: None,
        } = *self
            && layout.encoding == Encoding::Unorm
        {
            let simd = primitive.at_origin.simd();
            let (tie, write) = (
                i32::from(compare == Compare::LessOrEqual),
                Mask::splat(simd, write),
            );
            for hit in hits {
                let cell = &mut depths[hit.cell()];
                let (incoming, stored) = (
                    pack_depth(layout, primitive.at(hit.cell())),
                    Ints::load(simd, cell),
                );
                let passed = incoming.lt(stored + tie) & Mask::from_bits(simd, hit.lanes());
                *cell = (passed & write).select(incoming, stored).vector();
                hit.limit(passed.bits());
            }
        } else if self.any() {
            let front = primitive.gradients.front != 0;
            for hit in hits {
                hit.limit(self.apply(
                    [depths, stencils],
                    hit.cell(),
                    hit.lanes(),
                    primitive.at(hit.cell()),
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
