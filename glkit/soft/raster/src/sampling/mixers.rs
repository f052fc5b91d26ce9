//! The forms in which texels are mixed.
//!
//! Linear byte formats use 15-bit fixed point, two channels to a lane, which is half the work of floats
//! and needs next to no unpacking. Everything else uses floats.

use super::Request;
use super::decode::decode;
use super::footprint::WEIGHT_BITS;
use crate::format::Encoding;
use crate::packing::Color;
use crate::simd::{self, Floats, Ints, Mask, Simd};
use crate::unchecked::scale_halves;

/// Sixteen texels in a form that can be mixed.
pub(super) trait Mixer<S: Simd>: Copy {
    fn zero(simd: S) -> Self;
    fn unpack(request: &Request<'_>, vector: usize, words: Ints<S>) -> Self;
    /// `weight` has [`WEIGHT_BITS`] bits.
    fn mix(self, other: Self, weight: Ints<S>) -> Self;
    fn replace(&mut self, lanes: Mask<S>, other: Self);
    fn color(self, request: &Request<'_>) -> Color<S>;
}

/// Red and blue, then green and alpha, each a byte times 128.
#[derive(Clone, Copy)]
pub(super) struct FixedPoint<S: Simd>(pub [Ints<S>; 2]);

impl<S: Simd> FixedPoint<S> {
    #[cfg_attr(optimized, inline(always))]
    pub fn from_words(words: Ints<S>) -> Self {
        Self([(words << 7) & 0x7f80_7f80, (words >> 1) & 0x7f80_7f80])
    }

    /// The low or the high channel of a pair, as a fraction.
    #[cfg_attr(optimized, inline(always))]
    pub fn channel(pair: Ints<S>, half: usize) -> Floats<S> {
        ((pair >> (16 * half as u32)) & 0xffff).to_floats() * (1.0 / (255.0 * 128.0))
    }
}

impl<S: Simd> Mixer<S> for FixedPoint<S> {
    #[cfg_attr(optimized, inline(always))]
    fn zero(simd: S) -> Self {
        Self([Ints::splat(simd, 0); 2])
    }

    #[cfg_attr(optimized, inline(always))]
    fn unpack(_: &Request<'_>, _: usize, words: Ints<S>) -> Self {
        Self::from_words(words)
    }

    #[cfg_attr(optimized, inline(always))]
    fn mix(mut self, other: Self, weight: Ints<S>) -> Self {
        let weight = weight | weight << 16;
        for (own, other) in self.0.iter_mut().zip(other.0) {
            *own = own.add_halves(scale_halves(other.sub_halves(*own), weight));
        }
        self
    }

    #[cfg_attr(optimized, inline(always))]
    fn replace(&mut self, lanes: Mask<S>, other: Self) {
        for (own, other) in self.0.iter_mut().zip(other.0) {
            *own = lanes.select(other, *own);
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn color(self, request: &Request<'_>) -> Color<S> {
        let mut color = [self.0[0].as_floats(); 4];
        for (index, channel) in color.iter_mut().enumerate() {
            *channel = match request.layout.channels[index].bits {
                0 => channel.constant(if index == 3 { 1.0 } else { 0.0 }),
                _ => Self::channel(self.0[index % 2], index / 2),
            };
        }
        color
    }
}

#[derive(Clone, Copy)]
pub(super) struct FloatingPoint<S: Simd>(Color<S>);

impl<S: Simd> Mixer<S> for FloatingPoint<S> {
    #[cfg_attr(optimized, inline(always))]
    fn zero(simd: S) -> Self {
        Self([Floats::splat(simd, 0.0); 4])
    }

    #[cfg_attr(optimized, inline(always))]
    fn unpack(request: &Request<'_>, vector: usize, words: Ints<S>) -> Self {
        let mut color = decode(request.layout, request.part, words);
        if let (Some(reference), Some(test)) = (request.lookup.reference, request.sampler.compare) {
            let mut reference =
                Floats::load(words.simd(), &request.registers.get(reference).read(vector));
            if request.layout.encoding == Encoding::Unorm {
                reference = reference.clamp(0.0, 1.0);
            }
            // Stored depths are not negative, so bits order as the floats do once -0 is made 0.
            let passed = simd::compare(test, (reference + 0.0).bits(), color[0].bits());
            color[0] = passed.pick(reference.constant(1.0), reference.constant(0.0));
        }
        Self(color)
    }

    #[cfg_attr(optimized, inline(always))]
    fn mix(mut self, other: Self, weight: Ints<S>) -> Self {
        // Zero times an infinite neighbour is not zero.
        let unmixed = weight.eq(weight.constant(0));
        let weight = weight.to_floats() * (1.0 / (1 << WEIGHT_BITS) as f32);
        for (own, other) in self.0.iter_mut().zip(other.0) {
            *own = unmixed.pick(*own, own.mix(other, weight));
        }
        self
    }

    #[cfg_attr(optimized, inline(always))]
    fn replace(&mut self, lanes: Mask<S>, other: Self) {
        for (own, other) in self.0.iter_mut().zip(other.0) {
            *own = lanes.pick(other, *own);
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn color(self, _: &Request<'_>) -> Color<S> {
        self.0
    }
}
