//! Writes a batch's colours to a plane, a vector of four quads at a time.
//!
//! Four whole quads side by side are read and written in one piece, and any others one by one. Quads of
//! a vector that cover the same sample blend in turn. The samples of most pixels are all alike, and are
//! then blended once.

mod mixers;

use mixers::{AddBytes, AnyMixer, BlendBytes, Halves, Mixer, ReplaceBytes};

use super::grid::{Quad, TILE_QUADS};
use crate::batch::{BATCH_VECTORS, Operand, Registers};
use crate::format::{Encoding, Layout, Words};
use crate::packing::mean::unlike_first_sample;
use crate::packing::{Color, Packed};
use crate::simd::{Block, Floats, Ints, LANES, Level, Mask, Simd, Vector, merge_block, with_simd};
use crate::{Blend, BlendEquation, BlendFactor, BlendFunction};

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
    /// From [`Layout::write_mask`].
    pub write_mask: u32,
}

/// Chooses the kernel that writes a batch.
pub(super) struct ColorWriter {
    level: Level,
    multisampled: bool,
}

impl ColorWriter {
    pub fn new(level: Level, multisampled: bool) -> Self {
        Self {
            level,
            multisampled,
        }
    }

    pub fn replace(
        &self,
        output: &ColorOutput,
        registers: Registers<'_>,
        quads: &[Quad],
        cells: &mut [Vector],
    ) {
        let (layout, batch) = (output.layout, &Batch::new(output, registers, quads));
        if layout.linear_bytes {
            let padding = layout.padding;
            self.write(batch, cells, ReplaceBytes { padding });
        } else if is_four_halves(layout) && !self.multisampled {
            self.write_pixels(batch, cells, Halves::<false>);
        } else {
            let state = None;
            self.write(batch, cells, AnyMixer { layout, state });
        }
    }

    pub fn blend(
        &self,
        output: &ColorOutput,
        state: &Blend,
        registers: Registers<'_>,
        quads: &[Quad],
        cells: &mut [Vector],
    ) {
        let (layout, functions) = (output.layout, [state.color, state.alpha]);
        if layout.encoding.is_integer() || functions == [source_plus(BlendFactor::Zero); 2] {
            return self.replace(output, registers, quads, cells);
        }
        let (batch, single) = (&Batch::new(output, registers, quads), !self.multisampled);
        if let Some(mixer) = BlendBytes::new(layout, state) {
            let keeps = [state.color.destination, state.alpha.destination] == [BlendFactor::One; 2];
            if keeps && single {
                self.write_pixels(batch, cells, AddBytes(mixer));
            } else {
                self.write(batch, cells, mixer);
            }
        } else if is_four_halves(layout)
            && functions == [source_plus(BlendFactor::One); 2]
            && single
        {
            self.write_pixels(batch, cells, Halves::<true>);
        } else {
            let state = Some(state);
            self.write(batch, cells, AnyMixer { layout, state });
        }
    }

    #[inline]
    fn write(&self, batch: &Batch<'_>, cells: &mut [Vector], mixer: impl Mixer) {
        if self.multisampled {
            self.write_samples(batch, cells, mixer);
        } else {
            self.write_pixels(batch, cells, mixer);
        }
    }

    #[inline(never)]
    fn write_pixels(&self, batch: &Batch<'_>, cells: &mut [Vector], mixer: impl Mixer) {
        with_simd!(self.level, |simd| batch.write_pixels(simd, cells, mixer));
    }

    /// Each mixer that comes here is compiled again, so only the commonest do.
    #[inline(never)]
    fn write_samples(&self, batch: &Batch<'_>, cells: &mut [Vector], mixer: impl Mixer) {
        with_simd!(self.level, |simd| batch.write_samples(simd, cells, mixer));
    }
}

const fn source_plus(destination: BlendFactor) -> BlendFunction {
    BlendFunction {
        equation: BlendEquation::Add,
        source: BlendFactor::One,
        destination,
    }
}

fn is_four_halves(layout: &Layout) -> bool {
    layout.encoding == Encoding::Float && layout.channels[2].bits == 16
}

/// Shaded quads on their way to one target.
struct Batch<'a> {
    output: &'a ColorOutput,
    registers: Registers<'a>,
    vectors: &'a [[Quad; 4]],
    /// What may change of each part.
    bits: Words,
}

/// A function from a vector's index to the shader's colour there. It finds the registers only once.
macro_rules! colors_of {
    ($batch:ident, $simd:ident) => {{
        let (all, [r, g, b, a]) = ($batch.registers, $batch.output.channels);
        let registers = [all.get(r), all.get(g), all.get(b), all.get(a)];
        #[cfg_attr(optimized, inline(always))]
        move |vector: usize| {
            let mut color = [Floats::splat($simd, 0.0); 4];
            for (channel, register) in color.iter_mut().zip(registers) {
                *channel = Floats::load($simd, &register.read(vector % BATCH_VECTORS));
            }
            color
        }
    }};
}

impl<'a> Batch<'a> {
    #[inline]
    fn new(output: &'a ColorOutput, registers: Registers<'a>, quads: &'a [Quad]) -> Self {
        Self {
            output,
            registers,
            vectors: quads.as_chunks().0,
            bits: output.layout.written_bits(output.write_mask),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn write_pixels<S: Simd>(&self, simd: S, cells: &mut [Vector], mixer: impl Mixer) {
        let color_at = colors_of!(self, simd);
        let parts: &mut [[Block; TILE_QUADS]] =
            &mut bytemuck::cast_slice_mut(cells).as_chunks_mut().0[..mixer.parts()];
        let (unmasked, bits) = (self.output.write_mask == u32::MAX, self.bits);
        for (vector, quads) in self.vectors.iter().enumerate() {
            let color = color_at(vector);
            if is_whole_run(quads) & unmasked {
                write_run(&mixer, color, quads[0].index().min(TILE_QUADS - 4), parts);
                continue;
            }
            for quads in turns(quads, mixer.reads()) {
                let [a, b, c, d] = quads;
                let mut stored = [Ints::splat(simd, 0); 4];
                for (stored, part) in stored.iter_mut().zip(&*parts) {
                    let at = |quad: Quad| &part[quad.index()];
                    *stored = Ints::from_blocks(simd, [at(a), at(b), at(c), at(d)]);
                }
                let new = mixer.mix(color, stored);
                for ((part, new), bits) in parts.iter_mut().zip(new).zip(bits) {
                    for (quad, new) in quads.iter().zip(new.vector().blocks()) {
                        let pixels = &PIXEL_MASKS[quad.coverage() as usize & 0xf];
                        merge_block(simd, &mut part[quad.index()], new, pixels, bits);
                    }
                }
            }
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn write_samples<S: Simd>(&self, simd: S, cells: &mut [Vector], mixer: impl Mixer) {
        let color_at = colors_of!(self, simd);
        let parts = &mut cells.as_chunks_mut::<TILE_QUADS>().0[..mixer.parts()];
        let bits = self.bits;
        for (vector, quads) in self.vectors.iter().enumerate() {
            let color = color_at(vector);
            for quads in turns(quads, mixer.reads()) {
                let alike = !mixer.reads() || samples_are_alike(simd, &quads, parts);
                for sample in 0..if alike { 1 } else { 4 } {
                    let new = mixer.mix(color, read_sample(simd, &quads, sample, parts));
                    let lanes = if alike { 0xffff } else { 0xf << (4 * sample) };
                    for ((part, new), bits) in parts.iter_mut().zip(new).zip(bits) {
                        let bits = new.constant(bits as i32);
                        for (quad, new) in quads.iter().zip(new.vector().blocks()) {
                            let cell = &mut part[quad.index()];
                            let stored = Ints::load(simd, cell);
                            *cell = Mask::from_bits(simd, quad.coverage() & lanes)
                                .select(stored.merge(Ints::splat_block(simd, new), bits), stored)
                                .vector();
                        }
                    }
                }
            }
        }
    }
}

/// Whether four quads of one sample are wholly covered and follow each other in the plane.
#[inline(always)]
fn is_whole_run(quads: &[Quad; 4]) -> bool {
    let twice = |quad: Quad| u64::from(quad.0) * (1 << 32 | 1);
    let next = u64::from(Quad::new(0, 1, 0).0);
    let compared = twice(Quad::new(0, TILE_QUADS - 1, 0xf));
    let expected = twice(Quad::new(0, quads[0].index(), 0xf)) + (next << 32);
    let [low, high]: [u64; 2] = bytemuck::cast(*quads);
    (low & compared == expected) & (high & compared == expected + twice(Quad::new(0, 2, 0)))
}

#[cfg_attr(optimized, inline(always))]
fn write_run<S: Simd>(
    mixer: &impl Mixer,
    color: Color<S>,
    first: usize,
    parts: &mut [[Block; TILE_QUADS]],
) {
    let simd = color[0].simd();
    let mut stored = [Ints::splat(simd, 0); 4];
    for (stored, part) in stored.iter_mut().zip(&mut *parts) {
        *stored = Ints::from_words(simd, run_at(part, first));
    }
    for (part, new) in parts.iter_mut().zip(mixer.mix(color, stored)) {
        *run_at(part, first) = new.vector().0;
    }
}

#[inline(always)]
fn run_at(part: &mut [Block; TILE_QUADS], first: usize) -> &mut [u32; LANES] {
    let words = part[first..].as_flattened_mut();
    words.first_chunk_mut().expect("a run lies in the plane")
}

/// The quads all at once, or, if they `blend` and two cover the same sample, each by itself.
#[inline(always)]
fn turns(quads: &[Quad; 4], blend: bool) -> impl Iterator<Item = [Quad; 4]> {
    let overlap = blend && overlap(quads);
    (0..if overlap { 4 } else { 1 }).map(move |turn| match overlap {
        true => alone(quads, turn),
        false => *quads,
    })
}

#[inline(always)]
fn overlap(quads: &[Quad; 4]) -> bool {
    let [a, b, c, d] = quads;
    // One primitive's quads are in order.
    if (a.index() < b.index()) & (b.index() < c.index()) & (c.index() < d.index()) {
        return false;
    }
    let mut shared = 0;
    for (own, other) in [(a, b), (b, c), (c, d), (d, a), (a, c), (b, d)] {
        let same_place = u32::from(own.index() == other.index()).wrapping_neg();
        shared |= own.coverage() & other.coverage() & same_place;
    }
    shared != 0
}

#[cold]
fn alone(quads: &[Quad; 4], turn: usize) -> [Quad; 4] {
    let mut own = quads.map(|quad| quad.limited(0));
    own[turn] = quads[turn];
    own
}

#[cfg_attr(optimized, inline(always))]
fn samples_are_alike<S: Simd>(simd: S, quads: &[Quad; 4], parts: &[[Vector; TILE_QUADS]]) -> bool {
    let mut differences = Ints::splat(simd, 0);
    for part in parts {
        for quad in quads {
            differences = differences | unlike_first_sample(simd, &part[quad.index()]);
        }
    }
    differences.eq(differences.constant(0)).all()
}

#[cfg_attr(optimized, inline(always))]
fn read_sample<S: Simd>(
    simd: S,
    quads: &[Quad; 4],
    sample: usize,
    parts: &[[Vector; TILE_QUADS]],
) -> Packed<S> {
    let mut stored = [Ints::splat(simd, 0); 4];
    for (stored, part) in stored.iter_mut().zip(parts) {
        let mut blocks = [&[0; 4]; 4];
        for (block, quad) in blocks.iter_mut().zip(quads) {
            *block = &part[quad.index()].blocks()[sample % 4];
        }
        *stored = Ints::from_blocks(simd, blocks);
    }
    stored
}
