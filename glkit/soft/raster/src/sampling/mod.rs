//! Texture lookups (OpenGL ES 3.0 sections 3.8.10 to 3.8.16).
//!
//! A lookup is a weighted sum of passes, each of which filters one level. Most need a single pass,
//! and a trilinear one two. Every stage is a short loop over the batch, so that its set-up is paid
//! once and the processor can overlap the cache misses of several vectors:
//!
//! 1. `detail` works out the level of detail, if it matters, and `layers` the face or the layer.
//! 2. `passes` lists the passes, and each lane's share of them.
//! 3. `footprint` turns coordinates into offsets, and `texels` reads them.
//! 4. `fixed_point` mixes the formats of small fractions, and `floating_point` the others.
//! 5. `results` fills in what the swizzle repeats or makes constant.
//!
//! `plain` fuses the third and the fourth stage for the commonest textures.
//!
//! The shortcuts that a batch or an instruction set allows change how texels are read, never their
//! arithmetic. So no lane's result depends on which lanes share its batch.

mod cube;
mod decode;
mod detail;
mod fixed_point;
mod floating_point;
mod footprint;
mod layers;
mod passes;
mod plain;
mod results;
mod texels;
mod unfiltered;

use std::ops::{Index, IndexMut, Range};
use std::sync::Arc;

use glkit_glsl::ir::Shape;

use crate::batch::{BATCH_VECTORS, Operand, Registers};
use crate::code::{LevelSource, Lookup};
use crate::format::Layout;
use crate::simd::{Floats, Ints, LANES, Level, Simd, Vector};
use crate::unchecked::Offsets;
use crate::{Sampler, SamplingRules, Texture};
use results::Results;

pub(crate) type BoundTexture = Option<(Arc<Texture>, Sampler)>;

/// The bits of a texel coordinate, and of a level of detail, below the whole number. GPUs keep as many.
const FRACTION_BITS: u32 = 8;
const FRACTION_MASK: i32 = (1 << FRACTION_BITS) - 1;
/// The bits of a share of a lookup, as many as let the whole fit a signed 16-bit half.
const SHARE_BITS: u32 = 14;
const WHOLE: i32 = 1 << SHARE_BITS;

/// What the stages of a lookup hand each other about one vector.
#[derive(Clone, Copy, Default)]
pub(crate) struct Site {
    /// The `detail::Stop` at or before the level of detail, with the next one's share in the low bits.
    stop: Vector,
    /// The first texel's column and row, with [`FRACTION_BITS`] bits towards the next.
    place: [Vector; 2],
    /// Of the first texel.
    offsets: Offsets,
    /// Each channel of the passes so far.
    sums: [Vector; 4],
    /// The shares of the passes so far.
    total: Vector,
    /// This pass's part of `total`, as a float.
    influence: Vector,
    /// s, t and a volume's r, unless they are the lookup's own.
    coordinates: [Vector; 3],
    /// The face, the layer or the slice.
    layer: Vector,
    /// This pass's share, if `stop` does not tell it.
    share: Vector,
    probes: detail::Probes,
    /// By word of the texel, then by corner: the lower row before the upper, from left to right.
    texels: [[Vector; 4]; 4],
}

/// The working memory of lookups.
#[derive(Default)]
pub(crate) struct Sites {
    sites: [Site; BATCH_VECTORS],
    scout: texels::Scout,
}

impl Index<usize> for Sites {
    type Output = Site;
    #[inline(always)]
    fn index(&self, vector: usize) -> &Site {
        &self.sites[vector % BATCH_VECTORS]
    }
}

impl IndexMut<usize> for Sites {
    #[inline(always)]
    fn index_mut(&mut self, vector: usize) -> &mut Site {
        &mut self.sites[vector % BATCH_VECTORS]
    }
}

/// Some vectors of a batch.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct VectorSet(u32);

impl VectorSet {
    #[inline(always)]
    fn has(self, vector: usize) -> bool {
        self.0 >> vector & 1 != 0
    }

    #[inline(always)]
    fn add_if(&mut self, vector: usize, condition: bool) {
        self.0 |= u32::from(condition) << vector;
    }

    /// From the first to the last, which is quicker to go through.
    #[inline(always)]
    fn span(self) -> Range<usize> {
        self.0.trailing_zeros() as usize..(32 - self.0.leading_zeros() as usize).min(BATCH_VECTORS)
    }

    #[inline(always)]
    fn is_empty(self) -> bool {
        self.0 == 0
    }
}

impl Iterator for VectorSet {
    type Item = usize;
    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        if self.is_empty() {
            return None;
        }
        let vector = self.0.trailing_zeros() as usize;
        self.0 &= self.0 - 1;
        Some(vector % BATCH_VECTORS)
    }
}

/// A lookup in a texture that is there.
struct Request<'a> {
    simd: Level,
    lookup: &'a Lookup,
    texture: &'a Texture,
    sampler: &'a Sampler,
    layout: &'static Layout,
    registers: Registers<'a>,
    vectors: VectorSet,
    results: Results,
}

impl Request<'_> {
    /// Whether it filters across the edges of a cube map's faces.
    #[inline(always)]
    fn is_seamless(&self) -> bool {
        self.lookup.shape == Shape::Cube && self.sampler.rules == SamplingRules::Es3
    }

    /// The bits of the bias or the level, if every lane has the same.
    #[cfg_attr(optimized, inline(always))]
    fn common_level<S: Simd>(&self, simd: S) -> Option<u32> {
        if self.lookup.level == Operand::ZERO {
            return Some(0);
        }
        let levels = self.registers.get(self.lookup.level);
        let first = levels.read(self.vectors.span().start).0[0];
        let mut differences = Ints::splat(simd, 0);
        for vector in self.vectors {
            differences = differences | Ints::load(simd, &levels.read(vector)) ^ first as i32;
        }
        differences
            .eq(differences.constant(0))
            .all()
            .then_some(first)
    }

    /// For each channel that a result takes, what writes one vector of it.
    #[inline(always)]
    fn writers(&self) -> [Option<impl Fn(usize, Vector) + Copy>; 4] {
        let mut writers = [None; 4];
        for (writer, result) in writers.iter_mut().zip(self.results.channels) {
            if let Some(result) = result {
                let register = self.registers.get(result);
                *writer = Some(move |vector, value| register.write(vector, value));
            }
        }
        writers
    }

    #[cfg_attr(optimized, inline(always))]
    fn load_three<S: Simd>(
        &self,
        simd: S,
        operands: [Operand; 3],
        vector: usize,
    ) -> [Floats<S>; 3] {
        let mut values = [Floats::splat(simd, 0.0); 3];
        for (value, operand) in values.iter_mut().zip(operands) {
            *value = Floats::load(simd, &self.registers.get(operand).read(vector));
        }
        values
    }
}

/// Carries out a lookup for some vectors of a batch.
#[inline(never)]
pub(crate) fn read(
    level: Level,
    lookup: &Lookup,
    bound: &BoundTexture,
    registers: Registers<'_>,
    vectors: Range<usize>,
    sites: &mut Sites,
) {
    if vectors.is_empty() {
        return;
    }
    let vectors = VectorSet((1 << vectors.end) - (1 << vectors.start));
    let usable = bound.as_ref().and_then(|(texture, sampler)| {
        let layout = texture.levels.first()?.first()?.layout();
        Some((texture, sampler, layout))
    });
    let Some((texture, sampler, layout)) = usable else {
        return read_missing(lookup, registers, vectors);
    };
    let mut request = Request {
        simd: level,
        lookup,
        texture,
        sampler,
        layout,
        registers,
        vectors,
        results: Results::default(),
    };
    request.results.assign(lookup, texture, layout);
    match lookup.source {
        LevelSource::Size => unfiltered::size(&request),
        LevelSource::Fetch => unfiltered::fetch(&request, sites),
        LevelSource::Implicit | LevelSource::Lod | LevelSource::Gradient => {
            passes::filter(&request, sites);
        }
    }
}

#[cold]
fn read_missing(lookup: &Lookup, registers: Registers<'_>, vectors: VectorSet) {
    let alpha = match lookup.source {
        LevelSource::Size => 0,
        _ => 1f32.to_bits(),
    };
    for (result, word) in lookup.results.iter().zip([0, 0, 0, alpha]) {
        let Some(result) = *result else { continue };
        for vector in vectors {
            registers.get(result).write(vector, Vector([word; LANES]));
        }
    }
}
