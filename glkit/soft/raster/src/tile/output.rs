//! Writes a batch's colours to a plane.
//!
//! Four quads are blended at once unless two of them cover the same sample, in which case they take
//! turns. Samples of a pixel that are all alike, as most are, are blended once.

use super::blend::blend;
use super::grid::Quad;
use crate::Blend;
use crate::format::Layout;
use crate::packing::{self, Color};
use crate::shader::{Operand, Registers};
use crate::simd::{Block, Floats, Ints, LANES, Mask, Simd, Vector, merge_block};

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
    pub multisampled: bool,
}

impl ColorOutput {
    #[cfg_attr(optimized, inline(always))]
    pub fn replace<S: Simd>(
        &self,
        simd: S,
        registers: Registers<'_>,
        batch: &[[Quad; 4]],
        cells: &mut [Vector],
    ) {
        for (vector, quads) in batch.iter().enumerate() {
            let words = packing::pack(self.layout, &self.color(simd, registers, vector));
            self.write_pixels(words, quads, cells);
        }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn blend<S: Simd>(
        &self,
        simd: S,
        state: &Blend,
        registers: Registers<'_>,
        batch: &[[Quad; 4]],
        cells: &mut [Vector],
    ) {
        for (vector, all) in batch.iter().enumerate() {
            let turns = if any_overlap(all) { 4 } else { 1 };
            for turn in 0..turns {
                let mut quads = *all;
                if turns > 1 {
                    quads = [all[turn].limited(0); 4];
                    quads[turn] = all[turn];
                }
                let alike = !self.multisampled || samples_are_alike(simd, &quads, cells);
                for sample in 0..if alike { 1 } else { 4 } {
                    let stored =
                        packing::unpack(self.layout, self.read_sample(simd, &quads, sample, cells));
                    let words = packing::pack(
                        self.layout,
                        &blend(state, self.color(simd, registers, vector), stored),
                    );
                    if alike {
                        self.write_pixels(words, &quads, cells);
                    } else {
                        self.write_sample(words, &quads, sample, cells);
                    }
                }
            }
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn color<S: Simd>(&self, simd: S, registers: Registers<'_>, vector: usize) -> Color<S> {
        let mut color = [Floats::splat(simd, 0.0); 4];
        for (value, channel) in color.iter_mut().zip(self.channels) {
            *value = Floats::load(simd, &registers.get(channel).read(vector));
        }
        color
    }

    #[inline]
    fn block_index(&self, quad: Quad, sample: usize) -> usize {
        if self.multisampled {
            4 * quad.index() + sample
        } else {
            quad.index()
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn read_sample<S: Simd>(
        &self,
        simd: S,
        quads: &[Quad; 4],
        sample: usize,
        cells: &[Vector],
    ) -> Ints<S> {
        let plane: &[Block] = bytemuck::cast_slice(cells);
        let mut blocks = [&[0; 4]; 4];
        for (block, &quad) in blocks.iter_mut().zip(quads) {
            *block = &plane[self.block_index(quad, sample)];
        }
        Ints::from_blocks(simd, blocks)
    }

    /// Writes one sample of each pixel, where it is covered.
    #[cfg_attr(optimized, inline(always))]
    fn write_sample<S: Simd>(
        &self,
        words: Ints<S>,
        quads: &[Quad; 4],
        sample: usize,
        cells: &mut [Vector],
    ) {
        let plane: &mut [Block] = bytemuck::cast_slice_mut(cells);
        let (simd, words) = (words.simd(), words.vector());
        for (&quad, new) in quads.iter().zip(words.blocks()) {
            let pixels = &PIXEL_MASKS[quad.coverage() as usize >> (4 * sample) & 0xf];
            let stored = &mut plane[self.block_index(quad, sample)];
            merge_block(simd, stored, new, pixels, self.write_mask);
        }
    }

    /// Writes every covered sample of each pixel.
    #[cfg_attr(optimized, inline(always))]
    fn write_pixels<S: Simd>(&self, words: Ints<S>, quads: &[Quad; 4], cells: &mut [Vector]) {
        let (simd, bits) = (words.simd(), words.constant(self.write_mask as i32));
        let [a, b, c, d] = *quads;
        if self.multisampled {
            let words = words.vector();
            for (quad, new) in quads.iter().zip(words.blocks()) {
                let cell = &mut cells[quad.index()];
                let (stored, covered) = (
                    Ints::load(simd, cell),
                    Mask::from_bits(simd, quad.coverage()),
                );
                *cell = covered
                    .select(stored.merge(Ints::splat_block(simd, new), bits), stored)
                    .vector();
            }
        } else if (b.index() == a.index() + 1)
            & (c.index() == a.index() + 2)
            & (d.index() == a.index() + 3)
        {
            let plane: &mut [u32] = bytemuck::cast_slice_mut(cells);
            let run = plane[4 * a.index()..]
                .first_chunk_mut::<LANES>()
                .expect("the fourth quad is in the plane");
            let covered = a.coverage() | b.coverage() << 4 | c.coverage() << 8 | d.coverage() << 12;
            let stored = Ints::from_words(simd, run);
            *run = Mask::from_bits(simd, covered)
                .select(stored.merge(words, bits), stored)
                .vector()
                .0;
        } else {
            self.write_sample(words, quads, 0, cells);
        }
    }
}

#[inline(always)]
fn any_overlap(&[a, b, c, d]: &[Quad; 4]) -> bool {
    // A primitive's quads are consecutive and distinct.
    a.slot() != d.slot()
        && a.overlaps(b)
            | a.overlaps(c)
            | a.overlaps(d)
            | b.overlaps(c)
            | b.overlaps(d)
            | c.overlaps(d)
}

#[cfg_attr(optimized, inline(always))]
fn samples_are_alike<S: Simd>(simd: S, quads: &[Quad; 4], cells: &[Vector]) -> bool {
    let mut differences = Ints::splat(simd, 0);
    for quad in quads {
        let cell = &cells[quad.index()];
        differences =
            differences | (Ints::load(simd, cell) ^ Ints::splat_block(simd, &cell.blocks()[0]));
    }
    differences.eq(differences.constant(0)).all()
}
