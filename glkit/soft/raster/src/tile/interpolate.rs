//! Fills a fragment shader's inputs, four quads to a vector.
//!
//! Each quad may belong to a different primitive. So a block of each primitive's data is loaded into
//! its quad's quarter of a vector, and its four scalars are then spread across the quad in turn.

use glkit_glsl::ir::Interpolation;

use super::grid::{QUADS_ACROSS, Quad, SAMPLE_POSITIONS, SLOTS};
use super::setup::Setup;
use crate::Program;
use crate::shader::{Operand, Registers};
use crate::simd::{Block, Floats, Ints, Simd, Vector};

const COLUMN_IN_QUAD: Vector = Vector::from_table([0, 1, 0, 1], 0);
const ROW_IN_QUAD: Vector = Vector::from_table([0, 0, 1, 1], 0);
const BIT_IN_QUAD: Vector = Vector::from_table([1, 2, 4, 8], 0);

pub(super) struct Interpolator<'a> {
    pub program: &'a Program,
    pub setups: &'a [Setup<'a>; SLOTS],
    pub registers: Registers<'a>,
    pub tile_corner: [i32; 2],
    pub multisampled: bool,
}

/// The primitives of a vector's quads. `ONE` says that they are all the same.
struct Sources<'a, S, const ONE: bool> {
    simd: S,
    setups: [&'a Setup<'a>; 4],
}

impl<S: Simd, const ONE: bool> Sources<'_, S, ONE> {
    #[cfg_attr(optimized, inline(always))]
    fn gradients(&self, index: usize) -> Floats<S> {
        let mut blocks = [&[0; 4]; 4];
        for (block, setup) in blocks.iter_mut().zip(self.setups) {
            *block = &bytemuck::cast_ref::<_, [Block; 4]>(&setup.gradients)[index];
        }
        match ONE {
            true => Ints::splat_block(self.simd, blocks[0]).as_floats(),
            false => Ints::from_blocks(self.simd, blocks).as_floats(),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn varyings(&self, vertex: usize, index: usize) -> Floats<S> {
        let [a, b, c, d] = self.setups;
        if ONE {
            return Ints::splat_block(self.simd, &a.varyings[vertex][index]).as_floats();
        }
        let blocks = [
            &a.varyings[vertex][index],
            &b.varyings[vertex][index],
            &c.varyings[vertex][index],
            &d.varyings[vertex][index],
        ];
        Ints::from_blocks(self.simd, blocks).as_floats()
    }
}

/// Evaluates the planes that begin each block.
#[cfg_attr(optimized, inline(always))]
fn evaluate<S: Simd>(planes: Floats<S>, [x, y]: [Floats<S>; 2]) -> Floats<S> {
    planes.spread(0) + (planes.spread(1) * x + planes.spread(2) * y)
}

/// The perspective-correct weights of the second and third vertices.
#[cfg_attr(optimized, inline(always))]
fn weights<S: Simd>(
    [second, third, inverse_w]: [Floats<S>; 3],
    at: [Floats<S>; 2],
) -> [Floats<S>; 2] {
    let w = inverse_w.constant(1.0) / evaluate(inverse_w, at);
    [evaluate(second, at) * w, evaluate(third, at) * w]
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

impl Interpolator<'_> {
    #[cfg_attr(optimized, inline(always))]
    pub fn fill<S: Simd>(&self, simd: S, batch: &[[Quad; 4]]) {
        for (vector, &[a, b, c, d]) in batch.iter().enumerate() {
            let setups = [
                &self.setups[a.slot()],
                &self.setups[b.slot()],
                &self.setups[c.slot()],
                &self.setups[d.slot()],
            ];
            let quads = Ints::from_blocks(simd, [&[a.0; 4], &[b.0; 4], &[c.0; 4], &[d.0; 4]]);
            // A primitive's quads are consecutive.
            if a.slot() == d.slot() {
                self.fill_vector(&Sources::<S, true> { simd, setups }, quads, vector);
            } else {
                self.fill_vector(&Sources::<S, false> { simd, setups }, quads, vector);
            }
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn set<S: Simd>(&self, input: Operand, vector: usize, value: Floats<S>) {
        self.registers.get(input).write(vector, value.vector());
    }

    #[cfg_attr(optimized, inline(always))]
    fn fill_vector<S: Simd, const ONE: bool>(
        &self,
        sources: &Sources<'_, S, ONE>,
        quads: Ints<S>,
        vector: usize,
    ) {
        let (simd, stage) = (sources.simd, &self.program.fragment);
        let even_pixels = 2 * (QUADS_ACROSS as i32 - 1);
        let column =
            (quads >> (Quad::INDEX_SHIFT - 1)) & even_pixels | Ints::load(simd, &COLUMN_IN_QUAD);
        let row = (quads >> (Quad::INDEX_SHIFT + QUADS_ACROSS.ilog2() - 1)) & even_pixels
            | Ints::load(simd, &ROW_IN_QUAD);
        let in_tile = [column.to_floats() + 0.5, row.to_floats() + 0.5];
        let planes = [
            sources.gradients(0),
            sources.gradients(1),
            sources.gradients(2),
        ];
        let centre = [
            in_tile[0] - planes[0].spread(3),
            in_tile[1] - planes[1].spread(3),
        ];
        let at_centre = weights(planes, centre);

        for (index, block) in self.program.varyings.iter().enumerate() {
            let flat = block.interpolation == Interpolation::Flat;
            let first = sources.varyings(if flat { 3 } else { 0 }, index);
            let (to_second, to_third) = (
                sources.varyings(1, index) - first,
                sources.varyings(2, index) - first,
            );
            let [second, third] = match block.interpolation {
                Interpolation::Centroid if self.multisampled => {
                    weights(planes, centroids(quads, centre))
                }
                _ => at_centre,
            };
            macro_rules! scalars {
                ($($lane:literal)*) => {$(
                    if let Some(input) = block.inputs[$lane] {
                        let (base, change) = (first.spread($lane), to_second.spread($lane) * second + to_third.spread($lane) * third);
                        self.set(input, vector, if flat { base } else { base + change });
                    }
                )*};
            }
            scalars!(0 1 2 3);
        }

        for axis in 0..2 {
            if let Some(input) = stage.frag_coord[axis] {
                self.set(input, vector, in_tile[axis] + self.tile_corner[axis] as f32);
            }
            if let Some(input) = stage.point_coord[axis] {
                self.set(input, vector, at_centre[axis]);
            }
        }
        if let Some(input) = stage.frag_coord[2] {
            self.set(
                input,
                vector,
                evaluate(sources.gradients(3), centre).clamp(0.0, 1.0),
            );
        }
        if let Some(input) = stage.frag_coord[3] {
            self.set(input, vector, evaluate(planes[2], centre));
        }
        if let Some(input) = stage.front_facing {
            self.set(input, vector, planes[2].spread(3));
        }
    }
}
