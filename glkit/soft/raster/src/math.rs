//! Transcendental functions, from minimax polynomials in unfused arithmetic.
//!
//! They meet GLSL ES 3.00 section 4.5.1, and give the same bits on every CPU.

use std::f32::consts::{FRAC_1_PI, FRAC_1_SQRT_2, FRAC_PI_2};
use std::ops::{Add, Div, Mul, Sub};

use crate::simd::{Floats, Simd};

/// Floats to compute with: vectors, or the JIT's names for them.
pub(crate) trait Real:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f32, Output = Self>
    + Sub<f32, Output = Self>
    + Mul<f32, Output = Self>
{
    fn constant(self, value: f32) -> Self;
    /// `other` wins a tie or a NaN, here and in `max`.
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn floor(self) -> Self;
    fn if_less(self, other: Self, yes: Self, no: Self) -> Self;
    /// The rest treat the bits as signed integers.
    fn sub_bits(self, other: Self) -> Self;
    fn xor_bits(self, other: Self) -> Self;
    fn shift_left(self, count: u32) -> Self;
    fn shift_right(self, count: u32) -> Self;
    fn integer_value(self) -> Self;
}

macro_rules! inlined {
    ($(fn $name:ident($($parameters:tt)*) = $body:expr;)*) => {$(
        #[cfg_attr(optimized, inline(always))]
        fn $name($($parameters)*) -> Self {
            $body
        }
    )*};
}

impl<S: Simd> Real for Floats<S> {
    inlined! {
        fn constant(self, value: f32) = Floats::constant(self, value);
        fn min(self, other: Self) = Floats::min(self, other);
        fn max(self, other: Self) = Floats::max(self, other);
        fn floor(self) = Floats::floor(self);
        fn if_less(self, other: Self, yes: Self, no: Self) = self.lt(other).pick(yes, no);
        fn sub_bits(self, other: Self) = (self.bits() - other.bits()).as_floats();
        fn xor_bits(self, other: Self) = (self.bits() ^ other.bits()).as_floats();
        fn shift_left(self, count: u32) = (self.bits() << count).as_floats();
        fn shift_right(self, count: u32) = self.bits().shift_signed(count).as_floats();
        fn integer_value(self) = self.bits().to_floats();
    }
}

/// Adding it to a small float leaves the nearest integer in the low bits.
pub(crate) const ROUNDER: f32 = (3 << 22) as f32;

/// The coefficients run from the highest power down.
#[cfg_attr(optimized, inline(always))]
fn polynomial<R: Real, const N: usize>(x: R, coefficients: [f32; N]) -> R {
    let mut sum = x.constant(coefficients[0]);
    for &coefficient in &coefficients[1..] {
        sum = sum * x + coefficient;
    }
    sum
}

/// Clamps, but keeps a NaN.
#[cfg_attr(optimized, inline(always))]
fn bound<R: Real>(x: R, low: f32, high: f32) -> R {
    x.constant(high).min(x.constant(low).max(x))
}

/// Exact for whole numbers. Results too small to be normal are zero.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn exp2<R: Real>(x: R) -> R {
    let x = bound(x, -127.0, 128.0);
    let whole = x.floor();
    let power = (whole + (ROUNDER + 127.0)).shift_left(23);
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
pub(crate) fn log2<R: Real>(x: R) -> R {
    let exponent = x.sub_bits(x.constant(FRAC_1_SQRT_2)).shift_right(23);
    let mantissa = x.sub_bits(exponent.shift_left(23));
    let ratio = (mantissa - 1.0) / (mantissa + 1.0);
    let terms = [0.598_974_4, 0.961_470_8, 2.885_391_2];
    let finite = exponent.integer_value() + polynomial(ratio * ratio, terms) * ratio;
    let [zero, nan, infinity, minus_infinity] = [
        x.constant(0.0),
        x.constant(f32::NAN),
        x.constant(f32::INFINITY),
        x.constant(f32::NEG_INFINITY),
    ];
    let tiny = x.if_less(zero, nan, minus_infinity);
    let large = x.if_less(infinity, finite, x);
    x.if_less(x.constant(f32::MIN_POSITIVE), tiny, large)
}

#[cfg_attr(optimized, inline(always))]
pub(crate) fn sin<R: Real>(x: R) -> R {
    let rounded = x * FRAC_1_PI + ROUNDER;
    sine_about(x, rounded - ROUNDER, rounded)
}

#[cfg_attr(optimized, inline(always))]
pub(crate) fn cos<R: Real>(x: R) -> R {
    let rounded = (x * FRAC_1_PI + 0.5) + ROUNDER;
    sine_about(x, (rounded - ROUNDER) - 0.5, rounded)
}

/// The sine of `x - half_turns * pi`, negated where the low bit of `parity` is set.
#[cfg_attr(optimized, inline(always))]
fn sine_about<R: Real>(x: R, half_turns: R, parity: R) -> R {
    // Pi in three parts, the first two so short that their products are exact.
    let angle = x - half_turns * 3.140_625 - half_turns * 9.675_026e-4 - half_turns * 1.509_958e-7;
    // Rounding can leave the angle a little past a quarter turn, and a huge one anywhere.
    let angle = bound(angle, -1.1 * FRAC_PI_2, 1.1 * FRAC_PI_2);
    let square = angle * angle;
    let terms = [2.600_055_6e-6, -1.980_661_6e-4, 8.333_017e-3, -0.166_666_57];
    let sine = bound(
        angle + angle * square * polynomial(square, terms),
        -1.0,
        1.0,
    );
    sine.xor_bits(parity.shift_left(31))
}
