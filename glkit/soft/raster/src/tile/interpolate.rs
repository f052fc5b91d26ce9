//! Fills a fragment shader's inputs, four quads to a vector.
//!
//! Each quad may belong to a different primitive. So a block of each primitive's data is loaded into
//! its quad's quarter of a vector, and its four scalars are then spread across the quad in turn. The
//! work is done in short loops over the batch, so that the divisions of different vectors overlap.

use glkit_glsl::ir::Interpolation;

use super::grid::{QUADS_ACROSS, Quad, SAMPLE_POSITIONS, SLOTS};
use super::setup::Setup;
use crate::Program;
use crate::program::VaryingBlock;
use crate::shader::{BATCH_VECTORS, Registers};
use crate::simd::{Block, Floats, Ints, Level, Simd, Vector, with_simd};

const COLUMN_IN_QUAD: Vector = Vector::from_block([0, 1, 0, 1]);
const ROW_IN_QUAD: Vector = Vector::from_block([0, 0, 1, 1]);
const BIT_IN_QUAD: Vector = Vector::from_block([1, 2, 4, 8]);

/// For each vector, the perspective-correct weights of the second and third vertices.
pub(super) type Weights = [[Vector; 2]; BATCH_VECTORS];

pub(super) struct Interpolator<'a> {
    pub program: &'a Program,
    pub setups: &'a [Setup<'a>; SLOTS],
    pub batch: &'a [[Quad; 4]],
    pub registers: Registers<'a>,
    pub tile_corner: [i32; 2],
    pub multisampled: bool,
}

impl Interpolator<'_> {
    pub fn fill(&self, level: Level, weights: &mut Weights) {
        let stage = &self.program.fragment;
        if !self.program.varyings.is_empty() || stage.point_coord != [None; 2] {
            with_simd!(level, |simd| self.weigh::<_, false>(simd, weights));
        }
        if stage.frag_coord != [None; 4]
            || stage.point_coord != [None; 2]
            || stage.front_facing.is_some()
        {
            with_simd!(level, |simd| self.fill_built_ins(simd, weights));
        }
        // Smooth blocks come before centroid ones.
        let mut at_centroids = false;
        for (index, block) in self.program.varyings.iter().enumerate() {
            if block.interpolation == Interpolation::Centroid && self.multisampled && !at_centroids
            {
                with_simd!(level, |simd| self.weigh::<_, true>(simd, weights));
                at_centroids = true;
            }
            match block.interpolation {
                Interpolation::Flat => with_simd!(level, |simd| self.fill_flat(simd, index, block)),
                _ => with_simd!(level, |simd| self.fill_smooth(simd, index, block, weights)),
            }
        }
    }

    /// One block of each quad's gradients.
    #[cfg_attr(optimized, inline(always))]
    fn gradients<S: Simd>(&self, simd: S, quads: &[Quad; 4], index: usize) -> Floats<S> {
        let mut blocks = [&[0; 4]; 4];
        for (block, quad) in blocks.iter_mut().zip(quads) {
            *block =
                &bytemuck::cast_ref::<_, [Block; 4]>(&self.setups[quad.slot()].gradients)[index];
        }
        Ints::from_blocks(simd, blocks).as_floats()
    }

    /// One block of the varyings of one of each quad's vertices.
    #[cfg_attr(optimized, inline(always))]
    fn varyings<S: Simd>(
        &self,
        simd: S,
        quads: &[Quad; 4],
        vertex: usize,
        index: usize,
    ) -> Floats<S> {
        let mut blocks = [&[0; 4]; 4];
        for (block, quad) in blocks.iter_mut().zip(quads) {
            *block = &self.setups[quad.slot()].varyings[vertex][index];
        }
        Ints::from_blocks(simd, blocks).as_floats()
    }

    #[cfg_attr(optimized, inline(always))]
    fn weigh<S: Simd, const CENTROID: bool>(&self, simd: S, weights: &mut Weights) {
        for (quads, weights) in self.batch.iter().zip(weights) {
            let mut planes = [Floats::splat(simd, 0.0); 3];
            if one_primitive(quads) {
                let blocks: &[Block; 4] =
                    bytemuck::cast_ref(&self.setups[quads[0].slot()].gradients);
                for (plane, block) in planes.iter_mut().zip(blocks) {
                    *plane = Ints::splat_block(simd, block).as_floats();
                }
            } else {
                planes = [
                    self.gradients(simd, quads, 0),
                    self.gradients(simd, quads, 1),
                    self.gradients(simd, quads, 2),
                ];
            }
            let [second, third, inverse_w] = planes;
            let quads = Ints::spread_words(simd, bytemuck::cast_ref(quads));
            let [x, y] = pixel_centres(quads);
            let mut at = [x - second.spread(3), y - third.spread(3)];
            if CENTROID {
                at = centroids(quads, at);
            }
            let w = x.constant(1.0) / evaluate(inverse_w, at);
            *weights = [
                (evaluate(second, at) * w).vector(),
                (evaluate(third, at) * w).vector(),
            ];
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn fill_smooth<S: Simd>(&self, simd: S, index: usize, block: &VaryingBlock, weights: &Weights) {
        let inputs = block
            .inputs
            .map(|input| input.map(|input| self.registers.get(input)));
        for (vector, (quads, [second, third])) in self.batch.iter().zip(weights).enumerate() {
            let mut corners = [Floats::splat(simd, 0.0); 3];
            if one_primitive(quads) {
                for (corner, varyings) in corners
                    .iter_mut()
                    .zip(self.setups[quads[0].slot()].varyings)
                {
                    *corner = Ints::splat_block(simd, &varyings[index]).as_floats();
                }
            } else {
                corners = [
                    self.varyings(simd, quads, 0, index),
                    self.varyings(simd, quads, 1, index),
                    self.varyings(simd, quads, 2, index),
                ];
            }
            let (first, to_second, to_third) =
                (corners[0], corners[1] - corners[0], corners[2] - corners[0]);
            let (second, third) = (Floats::load(simd, second), Floats::load(simd, third));
            // Each lane needs shuffles of its own, known when compiling.
            macro_rules! scalars {
                ($($lane:literal)*) => {$(
                    if let Some(input) = inputs[$lane] {
                        let change = to_second.spread($lane) * second + to_third.spread($lane) * third;
                        input.write(vector, (first.spread($lane) + change).vector());
                    }
                )*};
            }
            scalars!(0 1 2 3);
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn fill_flat<S: Simd>(&self, simd: S, index: usize, block: &VaryingBlock) {
        for (vector, quads) in self.batch.iter().enumerate() {
            let provoking = self.varyings(simd, quads, 3, index);
            for (lane, input) in (0..).zip(block.inputs) {
                if let Some(input) = input {
                    self.registers
                        .get(input)
                        .write(vector, provoking.spread(lane).vector());
                }
            }
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn fill_built_ins<S: Simd>(&self, simd: S, weights: &Weights) {
        let stage = &self.program.fragment;
        for (vector, (quads, weights)) in self.batch.iter().zip(weights).enumerate() {
            macro_rules! set {
                ($input:expr, $value:expr) => {
                    if let Some(input) = $input {
                        self.registers.get(input).write(vector, $value);
                    }
                };
            }
            let [x, y] = pixel_centres(Ints::spread_words(simd, bytemuck::cast_ref(quads)));
            set!(
                stage.frag_coord[0],
                (x + self.tile_corner[0] as f32).vector()
            );
            set!(
                stage.frag_coord[1],
                (y + self.tile_corner[1] as f32).vector()
            );
            set!(stage.point_coord[0], weights[0]);
            set!(stage.point_coord[1], weights[1]);
            set!(
                stage.front_facing,
                self.gradients(simd, quads, 2).spread(3).vector()
            );
            if stage.frag_coord[2..] != [None; 2] {
                let at = [
                    x - self.gradients(simd, quads, 0).spread(3),
                    y - self.gradients(simd, quads, 1).spread(3),
                ];
                set!(
                    stage.frag_coord[2],
                    evaluate(self.gradients(simd, quads, 3), at)
                        .clamp(0.0, 1.0)
                        .vector()
                );
                set!(
                    stage.frag_coord[3],
                    evaluate(self.gradients(simd, quads, 2), at).vector()
                );
            }
        }
    }
}

/// A primitive's quads are consecutive, so the ends tell.
#[inline]
fn one_primitive(quads: &[Quad; 4]) -> bool {
    quads[0].slot() == quads[3].slot()
}

/// From the tile's corner. Each lane holds its quad.
#[cfg_attr(optimized, inline(always))]
fn pixel_centres<S: Simd>(quads: Ints<S>) -> [Floats<S>; 2] {
    let even_pixels = 2 * (QUADS_ACROSS as i32 - 1);
    let column = (quads >> (Quad::INDEX_SHIFT - 1)) & even_pixels;
    let row = (quads >> (Quad::INDEX_SHIFT + QUADS_ACROSS.ilog2() - 1)) & even_pixels;
    [
        (column | Ints::load(quads.simd(), &COLUMN_IN_QUAD)).to_floats() + 0.5,
        (row | Ints::load(quads.simd(), &ROW_IN_QUAD)).to_floats() + 0.5,
    ]
}

/// Evaluates the planes that begin each block.
#[cfg_attr(optimized, inline(always))]
fn evaluate<S: Simd>(planes: Floats<S>, [x, y]: [Floats<S>; 2]) -> Floats<S> {
    planes.spread(0) + (planes.spread(1) * x + planes.spread(2) * y)
}

/// Moves the centre of each partly covered pixel to its first covered sample.
#[cfg_attr(optimized, inline(always))]
fn centroids<S: Simd>(quads: Ints<S>, centre: [Floats<S>; 2]) -> [Floats<S>; 2] {
    let bit = Ints::load(quads.simd(), &BIT_IN_QUAD);
    let whole = (quads & (bit * 0x1111)).eq(bit * 0x1111);
    let mut at = centre;
    for (sample, eighths) in SAMPLE_POSITIONS.iter().enumerate().rev() {
        let moved = !whole & ((quads >> (4 * sample as u32)) & bit).eq(bit);
        for axis in 0..2 {
            at[axis] = moved.pick(centre[axis] + (eighths[axis] as f32 / 8.0 - 0.5), at[axis]);
        }
    }
    at
}
