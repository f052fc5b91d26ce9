//! Turns one channel of packed texels into what a shader sees, or into the outcome of a comparison.

use super::Request;
use crate::Compare;
use crate::format::{Channel, Encoding, SRGB_TO_LINEAR};
use crate::packing::pack_depth;
use crate::simd::{Floats, Ints, Simd};
use crate::small_floats::{SHARED_BIAS, SHARED_EXPONENT_SHIFT, from_halves, shift_to_half};
use crate::unchecked::gather;

/// A float's reciprocal is too coarse to give back a fraction of more bits.
const RECIPROCAL_BITS: u32 = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Conversion {
    /// The whole word is the value.
    None,
    Unsigned,
    Signed,
    Fraction,
    LongFraction,
    SignedFraction,
    Srgb,
    SmallFloat,
    SharedExponent,
}

#[derive(Clone, Copy)]
pub(super) struct Decoder {
    conversion: Conversion,
    channel: Channel,
    /// For a shadow lookup: a depth passes if it exceeds the reference by from the first to the sum of
    /// the two, in wrapping arithmetic.
    passing: Option<[i32; 2]>,
}

impl Decoder {
    #[inline(always)]
    pub fn new(request: &Request<'_>, index: usize) -> Self {
        let channel = request.layout.channels[index];
        let test = request.lookup.reference.and(request.sampler.compare);
        let passing = test.filter(|_| index == 0).map(|test| match test {
            Compare::Never => [i32::MIN, 0],
            Compare::Less => [1, i32::MAX - 1],
            Compare::Equal => [0, 0],
            Compare::LessOrEqual => [0, i32::MAX],
            Compare::Greater => [i32::MIN, i32::MAX],
            Compare::NotEqual => [1, -2],
            Compare::GreaterOrEqual => [i32::MIN, i32::MIN],
            Compare::Always => [0, -1],
        });
        let conversion = match request.layout.encoding {
            _ if channel.bits == 32 => Conversion::None,
            Encoding::Srgb if index < 3 => Conversion::Srgb,
            Encoding::Srgb | Encoding::Unorm if channel.bits <= RECIPROCAL_BITS => {
                Conversion::Fraction
            }
            // The reference is packed instead, which saves a division for each texel.
            Encoding::Srgb | Encoding::Unorm if passing.is_some() => Conversion::Unsigned,
            Encoding::Srgb | Encoding::Unorm => Conversion::LongFraction,
            Encoding::Uint => Conversion::Unsigned,
            Encoding::Sint => Conversion::Signed,
            Encoding::Snorm => Conversion::SignedFraction,
            Encoding::Float | Encoding::UnitFloat => Conversion::SmallFloat,
            Encoding::SharedExponent => Conversion::SharedExponent,
        };
        Self {
            conversion,
            channel,
            passing,
        }
    }

    /// Replaces words by the bits of their values.
    #[cfg_attr(optimized, inline(always))]
    pub fn decode<S: Simd, const N: usize>(&self, texels: &mut [Ints<S>; N]) {
        let Channel {
            shift, bits, step, ..
        } = self.channel;
        let max = self.channel.max() as i32;
        macro_rules! each {
            (|$words:ident| $value:expr) => {
                for texel in texels {
                    let $words = *texel;
                    *texel = $value;
                }
            };
        }
        let (to_top, from_top) = (32 - bits - shift, 32 - bits);
        match self.conversion {
            Conversion::None => {}
            Conversion::Unsigned => each!(|words| words >> shift & max),
            Conversion::Signed => each!(|words| (words << to_top).shift_signed(from_top)),
            Conversion::Fraction => {
                each!(|words| ((words >> shift & max).to_floats() * step).bits())
            }
            Conversion::LongFraction => {
                each!(|words| ((words >> shift & max).to_floats() / max as f32).bits());
            }
            Conversion::SignedFraction => each!(|words| {
                let value = (words << to_top).shift_signed(from_top).to_floats() / (max / 2) as f32;
                value.max(value.constant(-1.0)).bits()
            }),
            Conversion::Srgb => each!(|words| {
                let table = bytemuck::cast_slice(&SRGB_TO_LINEAR);
                gather(table, (words >> shift & 0xff) << 2)
            }),
            Conversion::SmallFloat if bits == 16 => {
                each!(|words| from_halves(words >> shift).bits())
            }
            Conversion::SmallFloat => {
                each!(|words| from_halves((words >> shift & max) << shift_to_half(bits)).bits());
            }
            Conversion::SharedExponent => each!(|words| {
                let step = ((words >> SHARED_EXPONENT_SHIFT) + (127 - SHARED_BIAS)) << 23;
                ((words >> shift & max).to_floats() * step.as_floats()).bits()
            }),
        }
    }

    /// For a shadow lookup, replaces decoded depths by 1 or 0 (OpenGL ES 3.0 section 3.8.15).
    #[cfg_attr(optimized, inline(always))]
    pub fn compare<S: Simd, const N: usize>(
        &self,
        request: &Request<'_>,
        vector: usize,
        depths: &mut [Ints<S>; N],
    ) {
        let (Some([least, span]), Some(reference)) = (self.passing, request.lookup.reference)
        else {
            return;
        };
        let reference = request.registers.get(reference).read(vector);
        let reference = Floats::load(depths[0].simd(), &reference);
        let reference = match self.conversion {
            Conversion::Unsigned => pack_depth(request.layout, reference),
            Conversion::Fraction => reference.clamp(0.0, 1.0).bits(),
            // Stored depths are not negative, so bits order as the floats do once -0 is made 0.
            // A NaN of either sign counts as negative.
            _ => {
                let number = reference.max(reference.constant(-1.0)) + 0.0;
                number.bits().max(depths[0].constant(-1))
            }
        };
        let (start, one) = (reference + least, reference.constant(1f32.to_bits() as i32));
        for depth in depths {
            let passed = (*depth - start).le_unsigned(one.constant(span));
            *depth = passed.select(one, one.constant(0));
        }
    }
}
