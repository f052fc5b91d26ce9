//! Writes a batch's colours to a plane.
//!
//! Reading the target, working out the new texels and writing them are separate loops over the batch.
//! Quads that cover the same sample must blend in turn, so a batch is cut before each such quad. The
//! samples of most pixels are all alike, and are then blended once.

use std::ops::Range;

use super::blend::blend;
use super::fragments::BATCH_QUADS;
use super::grid::{Quad, TILE_QUADS};
use crate::format::Layout;
use crate::packing;
use crate::shader::{BATCH_VECTORS, Operand, Registers};
use crate::simd::{Block, Floats, Ints, LANES, Level, Mask, Simd, Vector, merge_block, with_simd};
use crate::{Blend, BlendEquation, BlendFactor, BlendFunction, Format};

/// For each set of a quad's pixels, all ones in their words.
const PIXEL_MASKS: [Block; 16] = {
    let (mut masks, mut index) = ([[0; 4]; 16], 0);
    while index < 64 {
        masks[index / 4][index % 4] = (((index / 4) >> (index % 4) & 1) as u32).wrapping_neg();
        index += 1;
    }
    masks
};

/// How one draw writes to one colour target.
#[derive(Clone, Copy)]
pub(super) struct ColorOutput {
    pub layout: &'static Layout,
    pub channels: [Operand; 4],
    /// The bits of a texel that may change.
    pub write_mask: u32,
}

/// The memory for writing batches.
pub(super) struct ColorWriter {
    level: Level,
    multisampled: bool,
    /// For each vector of the batch: the stored texels, and then those that replace them.
    texels: [Vector; BATCH_VECTORS],
    /// For each quad of the tile, the samples that the current part of the batch covers.
    claimed: [u16; TILE_QUADS],
}

impl ColorWriter {
    pub fn new(level: Level, multisampled: bool) -> Self {
        Self {
            level,
            multisampled,
            texels: Default::default(),
            claimed: [0; TILE_QUADS],
        }
    }

    pub fn replace(
        &mut self,
        output: &ColorOutput,
        registers: Registers<'_>,
        quads: &[Quad],
        cells: &mut [Vector],
    ) {
        let batch = quads.as_chunks().0;
        let texels = &mut self.texels[..batch.len()];
        Texels {
            output,
            registers,
            first_vector: 0,
        }
        .compute(self.level, None, texels);
        Plane {
            cells,
            batch,
            multisampled: self.multisampled,
        }
        .write(self.level, texels, None, output.write_mask);
    }

    pub fn blend(
        &mut self,
        output: &ColorOutput,
        state: &Blend,
        registers: Registers<'_>,
        quads: &[Quad],
        cells: &mut [Vector],
    ) {
        let mut start = 0;
        while start < quads.len() {
            let part = start..start + self.disjoint_len(&quads[start..]);
            start = part.end;
            let (vectors, own) = isolate(quads, part);
            let texels = &mut self.texels[vectors.clone()];
            let mut plane = Plane {
                cells,
                batch: &own.as_chunks().0[vectors.clone()],
                multisampled: self.multisampled,
            };
            let alike =
                !self.multisampled || with_simd!(self.level, |simd| plane.samples_are_alike(simd));
            for sample in 0..if alike { 1 } else { 4 } {
                with_simd!(self.level, |simd| plane.read(simd, texels, sample));
                Texels {
                    output,
                    registers,
                    first_vector: vectors.start,
                }
                .compute(self.level, Some(state), texels);
                plane.write(
                    self.level,
                    texels,
                    (!alike).then_some(sample),
                    output.write_mask,
                );
            }
        }
    }

    /// How many quads come before the first that covers a sample of an earlier one.
    fn disjoint_len(&mut self, quads: &[Quad]) -> usize {
        // A primitive's quads are consecutive and distinct.
        if quads[0].slot() == quads[quads.len() - 1].slot() {
            return quads.len();
        }
        let overlaps = |quad: &Quad| {
            let (claimed, coverage) = (&mut self.claimed[quad.index()], quad.coverage() as u16);
            std::mem::replace(claimed, *claimed | coverage) & coverage != 0
        };
        let len = quads.iter().position(overlaps).unwrap_or(quads.len());
        quads[..len]
            .iter()
            .for_each(|quad| self.claimed[quad.index()] = 0);
        len
    }
}

/// The vectors that hold a part of a batch, and the batch with nothing else covered in them.
fn isolate(quads: &[Quad], part: Range<usize>) -> (Range<usize>, [Quad; BATCH_QUADS]) {
    let vectors = part.start / 4..part.end.div_ceil(4);
    let mut own = [Quad::default(); BATCH_QUADS];
    own[part.clone()].copy_from_slice(&quads[part]);
    (vectors, own)
}

/// Turns a shader's colours into packed texels.
struct Texels<'a> {
    output: &'a ColorOutput,
    registers: Registers<'a>,
    first_vector: usize,
}

/// Adds the two terms, with the same factors for colour and alpha.
const fn adding(source: BlendFactor, destination: BlendFactor) -> Blend {
    let function = BlendFunction {
        equation: BlendEquation::Add,
        source,
        destination,
    };
    Blend {
        color: function,
        alpha: function,
        constant: [0.0; 4],
    }
}

impl Texels<'_> {
    fn compute(&self, level: Level, state: Option<&Blend>, texels: &mut [Vector]) {
        use BlendFactor::{One, OneMinusSourceAlpha, SourceAlpha};
        // The commonest cases are the general code, compiled again with the state known. None reads the
        // target's alpha into a colour, so they also serve formats that lack channels.
        macro_rules! if_state_is {
            ($($known:expr),*) => {$(
                let known: Option<&Blend> = $known;
                if state.map(|state| (state.color, state.alpha)) == known.map(|known| (known.color, known.alpha)) {
                    return with_simd!(level, |simd| self.compute_as(simd, Format::Rgba8.layout(), $known, texels));
                }
            )*};
        }
        if self.output.layout.linear_bytes {
            if_state_is!(
                None,
                Some(&const { adding(SourceAlpha, OneMinusSourceAlpha) }),
                Some(&const { adding(One, OneMinusSourceAlpha) }),
                Some(&const { adding(SourceAlpha, One) }),
                Some(&const { adding(One, One) })
            );
        }
        with_simd!(level, |simd| self.compute_as(
            simd,
            self.output.layout,
            state,
            texels
        ));
    }

    #[cfg_attr(optimized, inline(always))]
    fn compute_as<S: Simd>(
        &self,
        simd: S,
        layout: &Layout,
        state: Option<&Blend>,
        texels: &mut [Vector],
    ) {
        let channels = self
            .output
            .channels
            .map(|channel| self.registers.get(channel));
        let padding = self.output.layout.padding as i32;
        for (vector, texels) in (self.first_vector..).zip(texels) {
            let mut color = [Floats::splat(simd, 0.0); 4];
            for (value, channel) in color.iter_mut().zip(channels) {
                *value = Floats::load(simd, &channel.read(vector));
            }
            if let Some(state) = state {
                color = blend(
                    state,
                    color,
                    packing::unpack(layout, Ints::load(simd, texels)),
                );
            }
            *texels = (packing::pack(layout, &color) | padding).vector();
        }
    }
}

/// The places of a batch's quads.
struct Plane<'a> {
    cells: &'a mut [Vector],
    batch: &'a [[Quad; 4]],
    multisampled: bool,
}

impl Plane<'_> {
    #[cfg_attr(optimized, inline(always))]
    fn samples_are_alike<S: Simd>(&self, simd: S) -> bool {
        let mut differences = Ints::splat(simd, 0);
        for quad in self.batch.as_flattened() {
            let cell = &self.cells[quad.index()];
            differences =
                differences | (Ints::load(simd, cell) ^ Ints::splat_block(simd, &cell.blocks()[0]));
        }
        differences.eq(differences.constant(0)).all()
    }

    #[cfg_attr(optimized, inline(always))]
    fn read<S: Simd>(&self, simd: S, texels: &mut [Vector], sample: usize) {
        let samples = if self.multisampled { 4 } else { 1 };
        let plane: &[Block] = bytemuck::cast_slice(self.cells);
        for (quads, texels) in self.batch.iter().zip(texels) {
            let mut blocks = [&[0; 4]; 4];
            for (block, quad) in blocks.iter_mut().zip(quads) {
                *block = &plane[quad.index() * samples + sample];
            }
            *texels = Ints::from_blocks(simd, blocks).vector();
        }
    }

    /// Writes some `bits` of one sample of each pixel, or of all its samples, where they are covered.
    fn write(&mut self, level: Level, texels: &[Vector], sample: Option<usize>, bits: u32) {
        match (self.multisampled, sample) {
            (false, _) => with_simd!(level, |simd| self.write_pixels(simd, texels, bits)),
            (true, None) => with_simd!(level, |simd| self.write_all_samples(simd, texels, bits)),
            (true, Some(sample)) => {
                with_simd!(level, |simd| self.write_sample(simd, texels, sample, bits))
            }
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn write_pixels<S: Simd>(&mut self, simd: S, texels: &[Vector], bits: u32) {
        let plane = bytemuck::cast_slice_mut(self.cells)
            .first_chunk_mut::<TILE_QUADS>()
            .expect("a plane covers the tile");
        for (quads, texels) in self.batch.iter().zip(texels) {
            let [first, .., last] = *quads;
            // A primitive's quads are in order, so its first and last tell that these are side by side.
            let in_a_row = (first.slot() == last.slot()) & (first.index() + 3 == last.index());
            let full = quads.iter().fold(0xf, |all, quad| all & quad.0) == 0xf;
            if in_a_row & full & (bits == u32::MAX) {
                let run: &mut [Block] = &mut plane[first.index()..];
                *run.as_flattened_mut()
                    .first_chunk_mut::<LANES>()
                    .expect("the last quad is in the plane") = texels.0;
                continue;
            }
            for (quad, new) in quads.iter().zip(texels.blocks()) {
                merge_block(
                    simd,
                    &mut plane[quad.index()],
                    new,
                    &PIXEL_MASKS[quad.coverage() as usize & 0xf],
                    bits,
                );
            }
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn write_all_samples<S: Simd>(&mut self, simd: S, texels: &[Vector], bits: u32) {
        let cells = self
            .cells
            .first_chunk_mut::<TILE_QUADS>()
            .expect("a plane covers the tile");
        let bits = Ints::splat(simd, bits as i32);
        for (quad, new) in self
            .batch
            .as_flattened()
            .iter()
            .zip(bytemuck::cast_slice(texels))
        {
            let cell = &mut cells[quad.index()];
            let (stored, covered) = (
                Ints::load(simd, cell),
                Mask::from_bits(simd, quad.coverage()),
            );
            *cell = covered
                .select(stored.merge(Ints::splat_block(simd, new), bits), stored)
                .vector();
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn write_sample<S: Simd>(&mut self, simd: S, texels: &[Vector], sample: usize, bits: u32) {
        let plane: &mut [Block] = bytemuck::cast_slice_mut(self.cells);
        for (quad, new) in self
            .batch
            .as_flattened()
            .iter()
            .zip(bytemuck::cast_slice(texels))
        {
            let pixels = &PIXEL_MASKS[quad.coverage() as usize >> (4 * sample) & 0xf];
            merge_block(
                simd,
                &mut plane[4 * quad.index() + sample],
                new,
                pixels,
                bits,
            );
        }
    }
}
