//! Transcendental functions, from minimax polynomials in unfused arithmetic.
//!
//! They meet GLSL ES 3.00 section 4.5.1, and give the same bits on every CPU.

use std::f32::consts::{FRAC_1_PI, FRAC_1_SQRT_2, FRAC_PI_2};

use crate::simd::{Floats, Simd};

/// Adding it to a small float leaves the nearest integer in the low bits.
pub(crate) const ROUNDER: f32 = (3 << 22) as f32;

/// The coefficients run from the highest power down.
#[cfg_attr(optimized, inline(always))]
fn polynomial<S: Simd, const N: usize>(x: Floats<S>, coefficients: [f32; N]) -> Floats<S> {
    let mut sum = x.constant(coefficients[0]);
    for &coefficient in &coefficients[1..] {
        sum = sum * x + coefficient;
    }
    sum
}

/// Exact for whole numbers. Results too small to be normal are zero.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn exp2<S: Simd>(x: Floats<S>) -> Floats<S> {
    // In this order the operands keep a NaN.
    let x = x.constant(128.0).min(x.constant(-127.0).max(x));
    let whole = x.floor();
    let power = ((whole + (ROUNDER + 127.0)).bits() << 23).as_floats();
    let terms = [
        0.001_867_099_7,
        0.009_017_094,
        0.055_799_868,
        0.240_164_46,
        0.693_151_3,
        1.0,
    ];
    polynomial(x - whole, terms) * power
}

/// Exact for powers of two. Subnormal numbers count as zero.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn log2<S: Simd>(x: Floats<S>) -> Floats<S> {
    let exponent = (x.bits() - FRAC_1_SQRT_2.to_bits() as i32).shift_signed(23);
    let mantissa = (x.bits() - (exponent << 23)).as_floats();
    let ratio = (mantissa - 1.0) / (mantissa + 1.0);
    let terms = [0.598_974_4, 0.961_470_8, 2.885_391_2];
    let finite = exponent.to_floats() + polynomial(ratio * ratio, terms) * ratio;
    let tiny = x
        .lt(x.constant(0.0))
        .pick(x.constant(f32::NAN), x.constant(f32::NEG_INFINITY));
    let large = x.lt(x.constant(f32::INFINITY)).pick(finite, x);
    x.lt(x.constant(f32::MIN_POSITIVE)).pick(tiny, large)
}

#[cfg_attr(optimized, inline(always))]
pub(crate) fn sin<S: Simd>(x: Floats<S>) -> Floats<S> {
    let rounded = x * FRAC_1_PI + ROUNDER;
    sine_about(x, rounded - ROUNDER, rounded)
}

#[cfg_attr(optimized, inline(always))]
pub(crate) fn cos<S: Simd>(x: Floats<S>) -> Floats<S> {
    let rounded = (x * FRAC_1_PI + 0.5) + ROUNDER;
    sine_about(x, (rounded - ROUNDER) - 0.5, rounded)
}

/// The sine of `x - half_turns * pi`, negated where the low bit of `parity` is set.
#[cfg_attr(optimized, inline(always))]
fn sine_about<S: Simd>(x: Floats<S>, half_turns: Floats<S>, parity: Floats<S>) -> Floats<S> {
    // Pi in three parts, the first two so short that their products are exact.
    let angle = x - half_turns * 3.140_625 - half_turns * 9.675_026e-4 - half_turns * 1.509_958e-7;
    // Rounding can leave the angle a little past a quarter turn, and a huge one anywhere.
    let angle = angle.clamp(-1.1 * FRAC_PI_2, 1.1 * FRAC_PI_2);
    let square = angle * angle;
    let terms = [2.600_055_6e-6, -1.980_661_6e-4, 8.333_017e-3, -0.166_666_57];
    let sine = (angle + angle * square * polynomial(square, terms)).clamp(-1.0, 1.0);
    (sine.bits() ^ (parity.bits() << 31)).as_floats()
}
