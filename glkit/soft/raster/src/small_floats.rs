//! Floats of fewer than 32 bits (OpenGL ES 3.0 sections 2.1.2 to 2.1.4, and 3.8.3.2).
//!
//! All have five bits of exponent. A half has a sign and ten bits of mantissa; the floats of 11 and 10
//! bits are halves without the sign and the last bits.

use half::f16;

use crate::simd::{Floats, Ints, Simd};
use crate::unchecked::conversions::{narrow_to_halves, widen_halves};

/// Where a shared exponent lies, above three mantissas of nine bits.
pub(crate) const SHARED_EXPONENT_SHIFT: u32 = 27;
/// A shared exponent's bias, plus the bits of a mantissa.
pub(crate) const SHARED_BIAS: i32 = 15 + 9;

/// The difference between the biases of a float and a half, at the place of a float's exponent.
const REBIAS: i32 = (127 - 15) << 23;
const INFINITY: i32 = 0x7f80_0000;
const QUIET_NAN: i32 = 0x7fc0_0000;
const HALF_INFINITY: i32 = 0x7c00;

/// How far a float of this many bits is shifted to make a half.
pub(crate) const fn shift_to_half(bits: u32) -> u32 {
    15u32.saturating_sub(bits)
}

fn power_of_two(exponent: i32) -> f32 {
    f32::from_bits(((exponent + 127) as u32) << 23)
}

/// For a float that is not negative.
fn exponent_of(float: f32) -> i32 {
    (float.to_bits() >> 23) as i32 - 127
}

/// The value of a float of 10, 11, 16 or 32 bits.
pub(crate) fn decode(value: u32, bits: u32) -> f32 {
    match bits {
        32 => f32::from_bits(value),
        _ => f16::from_bits((value << shift_to_half(bits)) as u16).to_f32(),
    }
}

/// The nearest float of 10, 11, 16 or 32 bits.
pub(crate) fn encode(float: f32, bits: u32) -> u32 {
    match bits {
        32 => float.to_bits(),
        16 => f16::from_f32(float).to_bits().into(),
        _ => encode_unsigned(float, bits - 5),
    }
}

fn encode_unsigned(float: f32, mantissa_bits: u32) -> u32 {
    let infinity = 31 << mantissa_bits;
    if float.is_nan() {
        return infinity | 1;
    }
    if float == f32::INFINITY {
        return infinity;
    }
    if float <= 0.0 {
        return 0;
    }
    let exponent = exponent_of(float).max(-14);
    // The leading one is left in, so it adds to the exponent, as does a carry from rounding.
    let steps = (float * power_of_two(mantissa_bits as i32 - exponent)).round_ties_even() as u32;
    ((((exponent + 14) as u32) << mantissa_bits) + steps).min(infinity - 1)
}

/// What a mantissa of 1 stands for in a word with a shared exponent.
pub(crate) fn shared_step(word: u32) -> f32 {
    power_of_two((word >> SHARED_EXPONENT_SHIFT) as i32 - SHARED_BIAS)
}

/// Red, green and blue as three mantissas and the exponent that suits the greatest.
pub(crate) fn encode_shared(color: [f32; 3]) -> u32 {
    const GREATEST: f32 = 511.0 * 128.0;
    let color = color.map(|float| {
        if float > 0.0 {
            float.min(GREATEST)
        } else {
            0.0
        }
    });
    let greatest = color.into_iter().fold(0.0, f32::max);
    let mantissa =
        |float: f32, exponent| (float * power_of_two(SHARED_BIAS - exponent)).round() as u32;
    let mut exponent = exponent_of(greatest).max(-16) + 16;
    exponent += i32::from(mantissa(greatest, exponent) == 512);
    let [red, green, blue] = color.map(|float| mantissa(float, exponent));
    red | green << 9 | blue << 18 | (exponent as u32) << SHARED_EXPONENT_SHIFT
}

/// The halves in the low bits of sixteen lanes.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn from_halves<S: Simd>(halves: Ints<S>) -> Floats<S> {
    if let Some(floats) = widen_halves(halves) {
        return floats.as_floats();
    }
    // No step makes a subnormal float, which some CPUs are slow over.
    let magnitude = halves & 0x7fff;
    let moved = magnitude << 13;
    let special = magnitude
        .eq(halves.constant(HALF_INFINITY))
        .select(halves.constant(INFINITY), moved | QUIET_NAN);
    let normal = magnitude
        .lt(halves.constant(HALF_INFINITY))
        .select(moved + REBIAS, special);
    let subnormal = magnitude.to_floats() * (1.0 / (1 << 24) as f32);
    let unsigned = magnitude
        .lt(halves.constant(0x400))
        .select(subnormal.bits(), normal);
    (unsigned | (halves & 0x8000) << 16).as_floats()
}

/// The nearest halves.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn to_halves<S: Simd>(floats: Floats<S>) -> Ints<S> {
    if let Some(halves) = narrow_to_halves(floats) {
        return halves;
    }
    let magnitude = floats.bits() & i32::MAX;
    let number = round_magnitude(magnitude, 10).min(magnitude.constant(HALF_INFINITY));
    let nan = (magnitude | QUIET_NAN) >> 13 & 0x7fff;
    let unsigned = magnitude
        .constant(INFINITY)
        .lt(magnitude)
        .select(nan, number);
    unsigned | floats.bits() >> 16 & 0x8000
}

/// The nearest floats of 10 or 11 bits.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn to_unsigned_floats<S: Simd>(floats: Floats<S>, bits: u32) -> Ints<S> {
    let (words, mantissa_bits) = (floats.bits(), bits - 5);
    let infinity = words.constant(31 << mantissa_bits);
    let finite = round_magnitude(words.max(words.constant(0)), mantissa_bits).min(infinity - 1);
    let number = words.eq(words.constant(INFINITY)).select(infinity, finite);
    floats.eq(floats).select(number, infinity | 1)
}

/// Rounds the bits of positive floats to a shorter mantissa. The exponent may overflow its five bits.
#[cfg_attr(optimized, inline(always))]
fn round_magnitude<S: Simd>(magnitude: Ints<S>, mantissa_bits: u32) -> Ints<S> {
    let dropped = 23 - mantissa_bits;
    let odd = magnitude >> dropped & 1;
    let normal = (magnitude + odd + ((1 << (dropped - 1)) - 1 - REBIAS)) >> dropped;
    // The last place of this sum is worth the least subnormal number.
    let rounder = power_of_two(dropped as i32 - 14);
    let subnormal = (magnitude.as_floats() + rounder).bits() - rounder.to_bits() as i32;
    magnitude
        .lt(magnitude.constant(REBIAS + (1 << 23)))
        .select(subnormal, normal)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{LANES, Level, with_simd};

    /// With the CPU's conversions, if it has them, and without.
    fn levels() -> [Level; 2] {
        [Level::new(), Level::baseline()]
    }

    #[test]
    fn every_half_becomes_the_same_float_in_a_vector() {
        for first in (0..1 << 16).step_by(LANES) {
            let halves = std::array::from_fn(|lane| first + lane as u32);
            for level in levels() {
                let floats = with_simd!(level, |simd| {
                    from_halves(Ints::from_words(simd, &halves) | 0x5a5a_0000).vector()
                });
                assert_eq!(floats.0, halves.map(|half| decode(half, 16).to_bits()));
            }
        }
    }

    #[test]
    fn vectors_round_as_single_floats_do() {
        // Every tie of every size, with the floats on either side of it.
        for high in 0..1u32 << 17 {
            let words: [u32; LANES] = std::array::from_fn(|lane| {
                let (tie, nudge) = (lane as u32 / 3 % 4, lane as u32 % 3);
                (high << 15 | [0, 1, 2, 7][tie as usize] << 12)
                    .wrapping_add(nudge)
                    .wrapping_sub(1)
            });
            let wanted =
                [16, 11, 10].map(|bits| words.map(|word| encode(f32::from_bits(word), bits)));
            for level in levels() {
                let rounded = with_simd!(level, |simd| {
                    let floats = Ints::from_words(simd, &words).as_floats();
                    [
                        to_halves(floats).vector().0,
                        to_unsigned_floats(floats, 11).vector().0,
                        to_unsigned_floats(floats, 10).vector().0,
                    ]
                });
                assert_eq!(rounded, wanted, "{words:x?}");
            }
        }
    }

    #[test]
    fn unsigned_floats_round_and_saturate() {
        for bits in [10, 11] {
            for value in 0..=31 << (bits - 5) {
                assert_eq!(encode(decode(value, bits), bits), value);
            }
        }
        let nearest = |float| decode(encode(float, 11), 11);
        assert_eq!(
            [-1.0, 1.007, 1.009, 1.999, 1e30].map(nearest),
            [0.0, 1.0, 1.015625, 2.0, 65024.0]
        );
        assert!(nearest(f32::NAN).is_nan());
    }

    #[test]
    fn a_shared_exponent_suits_the_greatest_channel() {
        assert_eq!(encode_shared([1.0, 0.5, -1.0]), 256 | 128 << 9 | 16 << 27);
        assert_eq!(encode_shared([0.9999, 0.0, f32::NAN]), 256 | 16 << 27);
        assert_eq!(encode_shared([f32::INFINITY; 3]), u32::MAX);
        assert_eq!(encode_shared([0.0; 3]), 0);
    }
}
