//! Texture lookups (OpenGL ES 3.0 sections 3.8.10 to 3.8.16).
//!
//! A filtered lookup makes two passes over a batch. `locate` turns coordinates into a face or layer, a
//! place in it and a pair of levels; `filter`, or `flat_bytes` for the commonest textures, reads and
//! mixes the texels. Each image is an allocation of its own, so lanes are served one image at a time,
//! and nearly always need the same one or two. No lane's result depends on which lanes share its batch.
//!
//! A texel of several words is filtered once for each, and each pass delivers that word's channels.

mod cube;
mod decode;
mod filter;
mod flat_bytes;
mod footprint;
mod locate;
mod mixers;
mod unfiltered;

use std::ops::Range;

use crate::format::Layout;
use crate::packing::Color;
use crate::shader::{BATCH_VECTORS, BoundTexture, LevelSource, Lookup, Registers};
use crate::simd::{LANES, Level, Simd, Vector};
use crate::{Sampler, Swizzle, Texture};

/// Where the lanes of one vector sample.
#[derive(Clone, Copy, Default)]
struct Site {
    s: Vector,
    t: Vector,
    /// The face or the layer as an integer, or a volume's third coordinate. Unset for a flat texture.
    r: Vector,
    level: Vector,
    /// The weight of the level after `level`, in [`footprint::WEIGHT_BITS`] bits.
    weight: Vector,
    /// The lanes that filter linearly within a level.
    linear: u32,
}

/// What one pass of a lookup hands to the next.
#[derive(Default)]
pub(crate) struct Sites {
    sites: [Site; BATCH_VECTORS],
    taps: [flat_bytes::Taps; BATCH_VECTORS],
}

/// A lookup in a texture that is there.
struct Request<'a> {
    lookup: &'a Lookup,
    texture: &'a Texture,
    sampler: &'a Sampler,
    layout: &'static Layout,
    /// The word of each texel that is being filtered.
    part: usize,
    registers: Registers<'a>,
    vectors: Range<usize>,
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
    let usable = bound.as_ref().and_then(|(texture, sampler)| {
        Some((
            texture,
            sampler,
            texture.levels.first()?.first()?.format().layout(),
        ))
    });
    let Some((texture, sampler, layout)) = usable else {
        let alpha = if lookup.source == LevelSource::Size {
            0
        } else {
            1f32.to_bits()
        };
        for (result, word) in lookup.results.iter().zip([0, 0, 0, alpha]) {
            if let Some(result) = result {
                vectors
                    .clone()
                    .for_each(|vector| registers.get(*result).write(vector, Vector([word; LANES])));
            }
        }
        return;
    };
    let mut request = Request {
        lookup,
        texture,
        sampler,
        layout,
        part: 0,
        registers,
        vectors,
    };
    match lookup.source {
        LevelSource::Size => unfiltered::size(&request),
        LevelSource::Fetch => unfiltered::fetch(level, &request),
        LevelSource::Implicit | LevelSource::Lod | LevelSource::Gradient => {
            locate::locate(level, &request, sites);
            if flat_bytes::applies(&request) {
                flat_bytes::filter(level, &request, sites);
            } else {
                for part in 0..layout.parts() {
                    request.part = part;
                    filter::filter(level, &request, sites);
                }
            }
        }
    }
}

impl Request<'_> {
    /// Whether texels can be mixed in fixed point.
    fn is_bytes(&self) -> bool {
        self.layout.linear_bytes && self.lookup.reference.is_none()
    }

    /// Swizzles the channels of one part into the lookup's results. Constants go with the first.
    #[cfg_attr(optimized, inline(always))]
    fn deliver<S: Simd>(&self, vector: usize, part: usize, color: &Color<S>) {
        let channels = &self.layout.channels;
        for (result, swizzle) in self.lookup.results.iter().zip(self.texture.swizzle) {
            let Some(result) = *result else { continue };
            let (home, value) = match swizzle {
                Swizzle::Red => (channels[0].part, color[0].vector()),
                Swizzle::Green => (channels[1].part, color[1].vector()),
                Swizzle::Blue => (channels[2].part, color[2].vector()),
                Swizzle::Alpha => (channels[3].part, color[3].vector()),
                Swizzle::Zero => (0, Vector::default()),
                Swizzle::One => (0, Vector([self.layout.one(); LANES])),
            };
            if home == part {
                self.registers.get(result).write(vector, value);
            }
        }
    }
}
