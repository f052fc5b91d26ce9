//! Fills a fragment shader's inputs, four quads to a vector.
//!
//! Each quad may belong to a different primitive. So a block of each primitive's data is loaded into
//! its quad's quarter of a vector, and its four scalars are then spread across the quad in turn. A batch
//! of one primitive does the same arithmetic, with its data loaded once. The work is done in short
//! loops over the batch, so that the divisions of different vectors overlap.

use glkit_glsl::ir::Interpolation;

use super::grid::{QUADS_ACROSS, Quad, SAMPLE_POSITIONS, SLOTS};
use super::setup::{Group, Plane};
use crate::Program;
use crate::batch::{BATCH_VECTORS, Registers};
use crate::geometry::{Chunk, VertexStore};
use crate::lanes::{each_lane, to_blocks};
use crate::program::VaryingBlock;
use crate::simd::{Block, Floats, Ints, LANES, Mask, Simd, Vector};

const COLUMN_IN_QUAD: Vector = Vector::from_block([0, 1, 0, 1]);
const ROW_IN_QUAD: Vector = Vector::from_block([0, 0, 1, 1]);
const BIT_IN_QUAD: Vector = Vector::from_block([1, 2, 4, 8]);

// The blocks of a primitive's planes. Each is a plane and one word more.
const SECOND: usize = 0;
const THIRD: usize = 1;
/// With the divisor's scale.
const DIVISOR: usize = 2;
/// With whether it faces the front, as a shader's boolean.
const DEPTH: usize = 3;

/// For each vector, the perspective-correct weights of the second and third vertices.
pub(super) type Weights = [[Vector; 2]; BATCH_VECTORS];

/// What the queued quads are interpolated from, by slot. Each sixteen slots are the lanes of a group.
#[derive(Default)]
pub(super) struct Sources {
    planes: [[[Vector; 4]; SLOTS / LANES]; 4],
    /// For each block of varyings: those of the first corner, and the changes to the second and third.
    varyings: Vec<[Vector; SLOTS]>,
    /// False if every divisor is 1.
    in_perspective: bool,
    /// Whether varyings are the same all over each primitive, as they are for points.
    all_flat: bool,
    needs_depth: bool,
}

impl Sources {
    /// Starts on a draw. `tests_late` asks for what [`Self::depth`] returns.
    pub fn begin(&mut self, program: &Program, points: bool, tests_late: bool) {
        if self.varyings.len() < program.varyings.len() {
            self.varyings
                .resize(program.varyings.len(), [Vector::default(); SLOTS]);
        }
        let stage = &program.fragment;
        (self.in_perspective, self.all_flat) = (false, points);
        self.needs_depth =
            tests_late || stage.frag_coord[2].is_some() || stage.front_facing.is_some();
    }

    /// Fills the planes of the sixteen slots of one `part`, of which only `lanes` will be used.
    #[cfg_attr(optimized, inline(always))]
    pub fn load_planes<S: Simd>(
        &mut self,
        simd: S,
        part: usize,
        group: &Group,
        lanes: u32,
        fronts: u32,
    ) {
        self.in_perspective |= group.in_perspective & lanes != 0;
        let scale = Ints::load(simd, &group.divisor_scale);
        self.planes[SECOND][part] = plane_blocks(&group.second, scale);
        self.planes[THIRD][part] = plane_blocks(&group.third, scale);
        self.planes[DIVISOR][part] = plane_blocks(&group.divisor, scale);
        if self.needs_depth {
            self.planes[DEPTH][part] =
                plane_blocks(&group.depth, Mask::from_bits(simd, fronts).to_ints());
        }
    }

    /// Likewise for the varyings.
    #[inline(always)]
    pub fn load_varyings(
        &mut self,
        part: usize,
        group: &Group,
        lanes: u32,
        program: &Program,
        chunks: &[Chunk],
    ) {
        for lane in each_lane(lanes) {
            let vertices = chunks[group.members.chunks[lane] as usize]
                .vertices
                .blocks();
            let [a, b, c] = group.members.primitives[lane].corners;
            for (index, (block, slots)) in
                program.varyings.iter().zip(&mut self.varyings).enumerate()
            {
                let of = |vertex| -> [f32; 4] {
                    bytemuck::cast(vertices[VertexStore::varying(vertex, index)])
                };
                let slot: &mut [[f32; 4]; 4] =
                    bytemuck::cast_mut(&mut slots[(part * LANES + lane) % SLOTS]);
                if self.all_flat || block.interpolation == Interpolation::Flat {
                    slot[0] = of(c);
                } else {
                    let (a, b, c) = (of(a), of(b), of(c));
                    slot[0] = a;
                    slot[1] = [b[0] - a[0], b[1] - a[1], b[2] - a[2], b[3] - a[3]];
                    slot[2] = [c[0] - a[0], c[1] - a[1], c[2] - a[2], c[3] - a[3]];
                }
            }
        }
    }

    #[inline(always)]
    fn plane(&self, which: usize, slot: usize) -> &Block {
        &bytemuck::cast_ref::<_, [Block; SLOTS]>(&self.planes[which])[slot]
    }

    /// A primitive's depth plane, and whether it faces the front.
    #[inline(always)]
    pub fn depth(&self, slot: usize) -> ([u32; 3], bool) {
        let [at_origin, per_x, per_y, front] = *self.plane(DEPTH, slot);
        ([at_origin, per_x, per_y], front != 0)
    }
}

#[cfg_attr(optimized, inline(always))]
fn plane_blocks<S: Simd>([a, b, c]: &Plane, last: Ints<S>) -> [Vector; 4] {
    let simd = last.simd();
    to_blocks([
        Ints::load(simd, a),
        Ints::load(simd, b),
        Ints::load(simd, c),
        last,
    ])
}

/// The four scalars of a block, each spread across the quads whose primitive it belongs to. In a batch
/// of `ONE` primitive, `$sole` is its block.
macro_rules! scalars {
    ($simd:expr, $quads:expr, $sole:expr, |$slot:ident| $block:expr) => {
        if ONE {
            $sole
        } else {
            let mut blocks = [&[0; 4]; 4];
            for (block, quad) in blocks.iter_mut().zip($quads) {
                let $slot = quad.slot();
                *block = $block;
            }
            let blocks = Ints::from_blocks($simd, blocks).as_floats();
            [
                blocks.spread(0),
                blocks.spread(1),
                blocks.spread(2),
                blocks.spread(3),
            ]
        }
    };
}

/// The registers of a block of varyings.
macro_rules! inputs {
    ($registers:expr, $block:expr) => {{
        let mut registers = [None; 4];
        for (register, input) in registers.iter_mut().zip($block.inputs) {
            let Some(input) = input else { break };
            *register = Some($registers.get(input));
        }
        registers
    }};
}

#[cfg_attr(optimized, inline(always))]
fn splat_each<S: Simd>(simd: S, block: &Block) -> [Floats<S>; 4] {
    let mut scalars = [Floats::splat(simd, 0.0); 4];
    for (scalar, &word) in scalars.iter_mut().zip(block) {
        *scalar = Floats::splat(simd, f32::from_bits(word));
    }
    scalars
}

pub(super) struct Interpolator<'a> {
    pub program: &'a Program,
    pub sources: &'a Sources,
    pub batch: &'a [[Quad; 4]],
    pub registers: Registers<'a>,
    pub tile_corner: [i32; 2],
    pub multisampled: bool,
}

impl Interpolator<'_> {
    #[cfg_attr(optimized, inline(always))]
    pub fn fill<S: Simd>(&self, simd: S, weights: &mut Weights) {
        // A primitive's quads are consecutive, so the ends tell.
        match self.batch[0][0].slot() == self.batch[self.batch.len() - 1][3].slot() {
            true => self.fill_for::<S, true>(simd, weights),
            false => self.fill_for::<S, false>(simd, weights),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn fill_for<S: Simd, const ONE: bool>(&self, simd: S, weights: &mut Weights) {
        let (stage, all_flat) = (&self.program.fragment, self.sources.all_flat);
        let is_smooth =
            |block: &VaryingBlock| !all_flat && block.interpolation != Interpolation::Flat;
        // Smooth blocks come first, then centroid ones.
        if self.program.varyings.first().is_some_and(is_smooth) || stage.point_coord != [None; 2] {
            self.weigh::<S, ONE>(simd, weights, false);
        }
        if stage.reads_built_ins {
            self.fill_built_ins::<S, ONE>(simd, weights);
        }
        let mut at_centroids = false;
        for (block, slots) in self.program.varyings.iter().zip(&self.sources.varyings) {
            if !is_smooth(block) {
                self.fill_flat(simd, slots, block);
                continue;
            }
            if block.interpolation == Interpolation::Centroid && self.multisampled && !at_centroids
            {
                self.weigh::<S, false>(simd, weights, true);
                at_centroids = true;
            }
            self.fill_smooth::<S, ONE>(simd, slots, block, weights);
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn weigh<S: Simd, const ONE: bool>(&self, simd: S, weights: &mut Weights, at_centroids: bool) {
        let (sources, sole) = (self.sources, self.batch[0][0].slot());
        let second = splat_each(simd, sources.plane(SECOND, sole));
        let third = splat_each(simd, sources.plane(THIRD, sole));
        let divisor = splat_each(simd, sources.plane(DIVISOR, sole));
        for (quads, weights) in self.batch.iter().zip(weights) {
            let spread = Ints::spread_words(simd, bytemuck::cast_ref(quads));
            let at = if at_centroids {
                centroids(spread)
            } else {
                pixels(spread)
            };
            let mut second = evaluate(
                scalars!(simd, quads, second, |slot| sources.plane(SECOND, slot)),
                at,
            );
            let mut third = evaluate(
                scalars!(simd, quads, third, |slot| sources.plane(THIRD, slot)),
                at,
            );
            if sources.in_perspective {
                let w = second.constant(1.0)
                    / evaluate(
                        scalars!(simd, quads, divisor, |slot| sources.plane(DIVISOR, slot)),
                        at,
                    );
                (second, third) = (second * w, third * w);
            }
            *weights = [second.vector(), third.vector()];
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn fill_smooth<S: Simd, const ONE: bool>(
        &self,
        simd: S,
        slots: &[Vector; SLOTS],
        block: &VaryingBlock,
        weights: &Weights,
    ) {
        let inputs = inputs!(self.registers, block);
        let [first, to_second, to_third, _] = slots[self.batch[0][0].slot()].blocks();
        let (first, to_second, to_third) = (
            splat_each(simd, first),
            splat_each(simd, to_second),
            splat_each(simd, to_third),
        );
        for (vector, (quads, [second, third])) in self.batch.iter().zip(weights).enumerate() {
            let first = scalars!(simd, quads, first, |slot| &slots[slot].blocks()[0]);
            let to_second = scalars!(simd, quads, to_second, |slot| &slots[slot].blocks()[1]);
            let to_third = scalars!(simd, quads, to_third, |slot| &slots[slot].blocks()[2]);
            let (second, third) = (Floats::load(simd, second), Floats::load(simd, third));
            for lane in 0..4 {
                let Some(input) = inputs[lane] else { break };
                input.write(
                    vector,
                    (first[lane] + (to_second[lane] * second + to_third[lane] * third)).vector(),
                );
            }
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn fill_flat<S: Simd>(&self, simd: S, slots: &[Vector; SLOTS], block: &VaryingBlock) {
        const ONE: bool = false;
        let inputs = inputs!(self.registers, block);
        for (vector, quads) in self.batch.iter().enumerate() {
            let values = scalars!(simd, quads, [Floats::splat(simd, 0.0); 4], |slot| &slots
                [slot]
                .blocks()[0]);
            for lane in 0..4 {
                let Some(input) = inputs[lane] else { break };
                input.write(vector, values[lane].vector());
            }
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn fill_built_ins<S: Simd, const ONE: bool>(&self, simd: S, weights: &Weights) {
        let (stage, sources, sole) = (
            &self.program.fragment,
            self.sources,
            self.batch[0][0].slot(),
        );
        macro_rules! set {
            ($input:expr, |$quads:pat_param, $weights:pat_param, $at:pat_param| $value:expr) => {
                if let Some(input) = $input {
                    let input = self.registers.get(input);
                    for (vector, (quads, weights)) in self.batch.iter().zip(weights).enumerate() {
                        let ($quads, $weights) = (quads, weights);
                        let $at = pixels(Ints::spread_words(simd, bytemuck::cast_ref(quads)));
                        input.write(vector, $value.vector());
                    }
                }
            };
        }
        macro_rules! plane {
            ($which:expr, $quads:expr) => {
                scalars!(
                    simd,
                    $quads,
                    splat_each(simd, sources.plane($which, sole)),
                    |slot| sources.plane($which, slot)
                )
            };
        }
        let [left, bottom] = self.tile_corner;
        set!(stage.frag_coord[0], |_, _, [x, _]| x + (left as f32 + 0.5));
        set!(stage.frag_coord[1], |_, _, [_, y]| y
            + (bottom as f32 + 0.5));
        set!(stage.frag_coord[2], |quads, _, at| evaluate(
            plane!(DEPTH, quads),
            at
        )
        .clamp(0.0, 1.0));
        set!(stage.frag_coord[3], |quads, _, at| {
            let divisor = plane!(DIVISOR, quads);
            evaluate(divisor, at) * divisor[3]
        });
        set!(stage.front_facing, |quads, _, _| plane!(DEPTH, quads)[3]);
        set!(stage.point_coord[0], |_, [s, _], _| Floats::load(simd, s));
        set!(stage.point_coord[1], |_, [_, t], _| Floats::load(simd, t));
    }
}

/// From the tile's first. Each lane holds its quad.
#[cfg_attr(optimized, inline(always))]
fn pixels<S: Simd>(quads: Ints<S>) -> [Floats<S>; 2] {
    let even_pixels = 2 * (QUADS_ACROSS as i32 - 1);
    let column = (quads >> (Quad::INDEX_SHIFT - 1)) & even_pixels;
    let row = (quads >> (Quad::INDEX_SHIFT + QUADS_ACROSS.ilog2() - 1)) & even_pixels;
    [
        (column | Ints::load(quads.simd(), &COLUMN_IN_QUAD)).to_floats(),
        (row | Ints::load(quads.simd(), &ROW_IN_QUAD)).to_floats(),
    ]
}

#[cfg_attr(optimized, inline(always))]
fn evaluate<S: Simd>(
    [at_origin, per_x, per_y, _]: [Floats<S>; 4],
    [x, y]: [Floats<S>; 2],
) -> Floats<S> {
    at_origin + (per_x * x + per_y * y)
}

/// Like [`pixels`], with each partly covered one moved to its first covered sample.
#[cfg_attr(optimized, inline(always))]
fn centroids<S: Simd>(quads: Ints<S>) -> [Floats<S>; 2] {
    let (bit, centre) = (Ints::load(quads.simd(), &BIT_IN_QUAD), pixels(quads));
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
