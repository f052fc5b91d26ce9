//! The scalar built-in functions (sections 8.1 to 8.3), expanded into the IR's primitives.
//!
//! Each takes one component of each of its arguments, in the specification's order.

use std::f32::consts::{FRAC_PI_2, LN_2, LOG2_E, PI};

use crate::Scalar;
use crate::graph::Graph;
use crate::ir::BinaryOp::*;
use crate::ir::UnaryOp::*;
use crate::ir::{Value, eval};
use crate::operators::Operand;

/// The largest constant exponent for which `pow` multiplies: that takes at most 16 products, where a
/// logarithm and an exponential take 39 operations.
const MAX_MULTIPLIED_POWER: f32 = 512.0;
/// Above this exponent, ordinary bases have subnormal powers, on which many CPUs are very slow.
const MAX_UNGUARDED_POWER: f32 = 32.0;

/// Evaluates a polynomial whose coefficients start with the constant term.
fn polynomial(graph: &mut Graph, x: Value, coefficients: &[f32]) -> Value {
    let zero = graph.float(0.0);
    coefficients.iter().rev().fold(zero, |sum, &coefficient| {
        let scaled = graph.mul(sum, x);
        graph.with(FAdd, scaled, coefficient)
    })
}

fn subtract_from(graph: &mut Graph, constant: f32, x: Value) -> Value {
    let constant = graph.float(constant);
    graph.sub(constant, x)
}

/// `magnitude`, negated where `sign` is negative.
fn with_sign_of(graph: &mut Graph, magnitude: Value, sign: Value) -> Value {
    let is_negative = graph.with(FLt, sign, 0.0);
    let negated = graph.unary(FNeg, magnitude);
    graph.select(is_negative, negated, magnitude)
}

pub fn radians(graph: &mut Graph, args: &[Value]) -> Value {
    graph.with(FMul, args[0], 1f32.to_radians())
}

pub fn degrees(graph: &mut Graph, args: &[Value]) -> Value {
    graph.with(FMul, args[0], 1f32.to_degrees())
}

pub fn tan(graph: &mut Graph, args: &[Value]) -> Value {
    let (sine, cosine) = (graph.unary(Sin, args[0]), graph.unary(Cos, args[0]));
    graph.div(sine, cosine)
}

/// The cosine of an angle whose sine is `x`, in a form that stays accurate near 1.
fn complement(graph: &mut Graph, x: Value) -> Value {
    let (below, above) = (subtract_from(graph, 1.0, x), graph.with(FAdd, x, 1.0));
    let square = graph.mul(below, above);
    // A dot product of unit vectors often lands just outside the domain.
    let square = graph.with(FMax, square, 0.0);
    graph.unary(Sqrt, square)
}

pub fn asin(graph: &mut Graph, args: &[Value]) -> Value {
    let cosine = complement(graph, args[0]);
    atan2(graph, &[args[0], cosine])
}

pub fn acos(graph: &mut Graph, args: &[Value]) -> Value {
    let sine = complement(graph, args[0]);
    atan2(graph, &[sine, args[0]])
}

pub fn atan(graph: &mut Graph, args: &[Value]) -> Value {
    let one = graph.float(1.0);
    atan2(graph, &[args[0], one])
}

pub fn atan2(graph: &mut Graph, args: &[Value]) -> Value {
    /// atan(t) / t in powers of t², on [0, 1]: Abramowitz and Stegun, formula 4.4.49.
    const SERIES: [f32; 9] = [
        1.0,
        -0.333_331_45,
        0.199_935_51,
        -0.142_089,
        0.106_562_64,
        -0.075_289_64,
        0.042_909_615,
        -0.016_165_737,
        0.002_866_225_7,
    ];
    let (y, x) = (args[0], args[1]);
    let (rise, run) = (graph.unary(FAbs, y), graph.unary(FAbs, x));
    let (lesser, greater) = (graph.binary(FMin, rise, run), graph.binary(FMax, rise, run));
    let greater = graph.with(FMax, greater, f32::MIN_POSITIVE);
    let ratio = graph.div(lesser, greater);
    let square = graph.mul(ratio, ratio);
    let series = polynomial(graph, square, &SERIES);
    let octant = graph.mul(series, ratio);
    let (is_steep, steep) = (
        graph.less(run, rise),
        subtract_from(graph, FRAC_PI_2, octant),
    );
    let quadrant = graph.select(is_steep, steep, octant);
    let (is_leftward, leftward) = (graph.with(FLt, x, 0.0), subtract_from(graph, PI, quadrant));
    let half_turn = graph.select(is_leftward, leftward, quadrant);
    with_sign_of(graph, half_turn, y)
}

/// Halves of e^x and e^-x.
fn half_exponentials(graph: &mut Graph, x: Value) -> (Value, Value) {
    let rising = exp(graph, &[x]);
    let half = graph.float(0.5);
    (graph.mul(rising, half), graph.div(half, rising))
}

/// Near zero, an odd function's series (in powers of x², over x) replaces a form that cancels.
fn odd_near_zero(graph: &mut Graph, x: Value, series: &[f32], elsewhere: Value) -> Value {
    let square = graph.mul(x, x);
    let factor = polynomial(graph, square, series);
    let (is_small, near) = (graph.with(FLt, square, 0.01), graph.mul(factor, x));
    graph.select(is_small, near, elsewhere)
}

pub fn sinh(graph: &mut Graph, args: &[Value]) -> Value {
    let (rising, falling) = half_exponentials(graph, args[0]);
    let difference = graph.sub(rising, falling);
    odd_near_zero(graph, args[0], &[1.0, 1.0 / 6.0, 1.0 / 120.0], difference)
}

pub fn cosh(graph: &mut Graph, args: &[Value]) -> Value {
    let (rising, falling) = half_exponentials(graph, args[0]);
    graph.add(rising, falling)
}

pub fn tanh(graph: &mut Graph, args: &[Value]) -> Value {
    // The result has reached 1 by here, and the exponential has not yet overflowed.
    let bounded = graph.with(FMin, args[0], 20.0);
    let exponent = graph.with(FMul, bounded, 2.0 * LOG2_E);
    let power = graph.unary(Exp2, exponent);
    let (below, above) = (graph.with(FSub, power, 1.0), graph.with(FAdd, power, 1.0));
    let ratio = graph.div(below, above);
    odd_near_zero(graph, args[0], &[1.0, -1.0 / 3.0, 2.0 / 15.0], ratio)
}

/// log(x + sqrt(x² + addend)).
fn log_with_root(graph: &mut Graph, x: Value, addend: f32) -> Value {
    let square = graph.mul(x, x);
    let radicand = graph.with(FAdd, square, addend);
    let root = graph.unary(Sqrt, radicand);
    let sum = graph.add(x, root);
    log(graph, &[sum])
}

pub fn asinh(graph: &mut Graph, args: &[Value]) -> Value {
    let magnitude = graph.unary(FAbs, args[0]);
    let magnitude = log_with_root(graph, magnitude, 1.0);
    let signed = with_sign_of(graph, magnitude, args[0]);
    odd_near_zero(graph, args[0], &[1.0, -1.0 / 6.0, 3.0 / 40.0], signed)
}

pub fn acosh(graph: &mut Graph, args: &[Value]) -> Value {
    log_with_root(graph, args[0], -1.0)
}

pub fn atanh(graph: &mut Graph, args: &[Value]) -> Value {
    let (above, below) = (
        graph.with(FAdd, args[0], 1.0),
        subtract_from(graph, 1.0, args[0]),
    );
    let ratio = graph.div(above, below);
    let logarithm = graph.unary(Log2, ratio);
    let halved = graph.with(FMul, logarithm, 0.5 * LN_2);
    odd_near_zero(graph, args[0], &[1.0, 1.0 / 3.0, 1.0 / 5.0], halved)
}

/// Zero in place of a base whose power is subnormal, or undefined because the base is negative.
fn without_underflow(graph: &mut Graph, base: Value, power: f32) -> Value {
    let least = eval::unary(Exp2, (-126.0 / power).to_bits());
    let (is_tiny, zero) = (
        graph.with(FLt, base, f32::from_bits(least)),
        graph.float(0.0),
    );
    graph.select(is_tiny, zero, base)
}

/// In two steps, so that `normalize` shares its root with `length`.
pub fn inverse_sqrt(graph: &mut Graph, args: &[Value]) -> Value {
    let (one, root) = (graph.float(1.0), graph.unary(Sqrt, args[0]));
    graph.div(one, root)
}

pub fn pow(graph: &mut Graph, args: &[Value]) -> Value {
    let (base, exponent) = (args[0], args[1]);
    match graph.as_float(exponent) {
        Some(0.5) => graph.unary(Sqrt, base),
        Some(power @ 0.0..=MAX_MULTIPLIED_POWER) if power.fract() == 0.0 => {
            let base = match power > MAX_UNGUARDED_POWER {
                true => without_underflow(graph, base, power),
                false => base,
            };
            let (power, one) = (power as u32, graph.float(1.0));
            (0..u32::BITS - power.leading_zeros())
                .rev()
                .fold(one, |product, bit| {
                    let square = graph.mul(product, product);
                    if power >> bit & 1 == 1 {
                        graph.mul(square, base)
                    } else {
                        square
                    }
                })
        }
        // Folded in one step, since the result may go on to size an array.
        Some(power) if graph.as_float(base).is_some() => {
            let base = graph.as_float(base).map_or(0.0, f64::from);
            graph.float(base.powf(power.into()) as f32)
        }
        _ => {
            let logarithm = graph.unary(Log2, base);
            let scaled = graph.mul(logarithm, exponent);
            graph.unary(Exp2, scaled)
        }
    }
}

pub fn exp(graph: &mut Graph, args: &[Value]) -> Value {
    let scaled = graph.with(FMul, args[0], LOG2_E);
    graph.unary(Exp2, scaled)
}

pub fn log(graph: &mut Graph, args: &[Value]) -> Value {
    let binary = graph.unary(Log2, args[0]);
    graph.with(FMul, binary, LN_2)
}

pub fn integer_abs(graph: &mut Graph, args: &[Value]) -> Value {
    let negated = graph.unary(INeg, args[0]);
    graph.binary(IMax, args[0], negated)
}

pub fn sign(graph: &mut Graph, args: &[Value]) -> Value {
    let [minus_one, zero, one] = [-1.0, 0.0, 1.0].map(|value| graph.float(value));
    let (is_negative, is_positive) = (graph.less(args[0], zero), graph.less(zero, args[0]));
    let unless_negative = graph.select(is_positive, one, zero);
    graph.select(is_negative, minus_one, unless_negative)
}

pub fn integer_sign(graph: &mut Graph, args: &[Value]) -> Value {
    let bounded = graph.with_int(IMin, args[0], 1);
    graph.with_int(IMax, bounded, -1i32 as u32)
}

pub fn modulo(graph: &mut Graph, args: &[Value]) -> Value {
    // A true division: with a reciprocal, mod(x, x) could come out as x.
    let quotient = graph.div(args[0], args[1]);
    let whole = graph.unary(Floor, quotient);
    let multiple = graph.mul(whole, args[1]);
    graph.sub(args[0], multiple)
}

pub fn modf(graph: &mut Graph, args: &[Operand<'_>]) -> Vec<Value> {
    let wholes: Vec<_> = args[0]
        .values
        .iter()
        .map(|&x| graph.unary(Trunc, x))
        .collect();
    let fractions: Vec<_> = args[0]
        .values
        .iter()
        .zip(&wholes)
        .map(|(&x, &whole)| graph.sub(x, whole))
        .collect();
    [fractions, wholes].concat()
}

pub fn min(graph: &mut Graph, scalar: Scalar, args: &[Value]) -> Value {
    let op = match scalar {
        Scalar::Float => FMin,
        Scalar::Uint => UMin,
        _ => IMin,
    };
    graph.binary(op, args[0], args[1])
}

pub fn max(graph: &mut Graph, scalar: Scalar, args: &[Value]) -> Value {
    let op = match scalar {
        Scalar::Float => FMax,
        Scalar::Uint => UMax,
        _ => IMax,
    };
    graph.binary(op, args[0], args[1])
}

pub fn clamp(graph: &mut Graph, scalar: Scalar, args: &[Value]) -> Value {
    let raised = max(graph, scalar, args);
    min(graph, scalar, &[raised, args[2]])
}

/// The specification's own form, which is exact at both ends.
pub fn mix(graph: &mut Graph, args: &[Value]) -> Value {
    let remainder = subtract_from(graph, 1.0, args[2]);
    graph.dot(&args[..2], &[remainder, args[2]])
}

pub fn choose(graph: &mut Graph, args: &[Value]) -> Value {
    graph.select(args[2], args[1], args[0])
}

pub fn step(graph: &mut Graph, args: &[Value]) -> Value {
    let (is_below, zero, one) = (
        graph.less(args[1], args[0]),
        graph.float(0.0),
        graph.float(1.0),
    );
    graph.select(is_below, zero, one)
}

pub fn smoothstep(graph: &mut Graph, args: &[Value]) -> Value {
    let (distance, width) = (graph.sub(args[2], args[0]), graph.sub(args[1], args[0]));
    let (zero, one) = (graph.float(0.0), graph.float(1.0));
    let fraction = if graph.is_uniform(width) {
        let scale = graph.div(one, width);
        graph.mul(distance, scale)
    } else {
        graph.div(distance, width)
    };
    let t = clamp(graph, Scalar::Float, &[fraction, zero, one]);
    let (square, slope) = (graph.mul(t, t), polynomial(graph, t, &[3.0, -2.0]));
    graph.mul(square, slope)
}

pub fn is_nan(graph: &mut Graph, args: &[Value]) -> Value {
    graph.binary(FNe, args[0], args[0])
}

pub fn is_infinite(graph: &mut Graph, args: &[Value]) -> Value {
    let magnitude = graph.unary(FAbs, args[0]);
    graph.with(FEq, magnitude, f32::INFINITY)
}
