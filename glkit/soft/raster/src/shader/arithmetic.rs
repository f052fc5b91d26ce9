//! The instructions that compute each lane from the same lane of their sources.

use glkit_glsl::ir::{Axis, BinaryOp, UnaryOp, eval};

use crate::batch::{BATCH_VECTORS, Registers, Span};
use crate::code::{Instruction, Op};
use crate::math;
use crate::simd::{Floats, Ints, Simd, Vector};

/// Sets the result to an expression of the sources, which are loaded as the given type.
macro_rules! each {
    ($step:ident, $type:ident, |$($source:ident),+| $result:expr) => {{
        let [$($source,)+ ..] = $step.instruction.sources;
        $(let $source = $step.registers.get($source);)+
        let result = $step.registers.get($step.instruction.result);
        for vector in $step.span.vectors() {
            $(let $source = $type::load($step.simd, &$source.read(vector));)+
            result.write(vector, $result.vector());
        }
    }};
}

/// [`each`] for the commonest operations, unrolled for a whole batch so that little but the arithmetic
/// is left.
macro_rules! each_unrolled {
    ($step:ident, |$($source:ident),+| $result:expr) => {
        if $step.span.vectors() == (0..BATCH_VECTORS) {
            let [$($source,)+ ..] = $step.instruction.sources;
            $(let $source = $step.registers.get($source);)+
            let result = $step.registers.get($step.instruction.result);
            for vector in 0..BATCH_VECTORS {
                $(let $source = Floats::load($step.simd, &$source.read_by_step(vector));)+
                result.write(vector, $result.vector());
            }
        } else {
            each!($step, Floats, |$($source),+| $result)
        }
    };
}

/// One instruction, and the vectors to run it on.
#[derive(Clone, Copy)]
pub(super) struct Step<'a, S> {
    pub simd: S,
    pub registers: Registers<'a>,
    pub instruction: &'a Instruction,
    pub span: Span,
}

/// Returns false, having done nothing, if the instruction is of another kind.
#[cfg_attr(optimized, inline(always))]
pub(super) fn compute<S: Simd>(step: Step<'_, S>) -> bool {
    match step.instruction.op {
        Op::Add => each_unrolled!(step, |a, b| a + b),
        Op::Sub => each_unrolled!(step, |a, b| a - b),
        Op::Mul => each_unrolled!(step, |a, b| a * b),
        Op::MulAdd => each_unrolled!(step, |a, b, c| a * b + c),
        Op::MulSub => each_unrolled!(step, |a, b, c| a * b - c),
        Op::SubProduct => each_unrolled!(step, |a, b, c| c - a * b),
        Op::MulMul => each_unrolled!(step, |a, b, c| a * b * c),
        Op::SubMul => each_unrolled!(step, |a, b, c| (a - b) * c),
        Op::Dot2 => each_unrolled!(step, |a, b, c, d| a * b + c * d),
        Op::SubMulAdd => each_unrolled!(step, |a, b, c, d| (a - b) * c + d),
        Op::Clamp => each_unrolled!(step, |a, b, c| a.max(b).min(c)),
        Op::Unary(op) => unary(step, op),
        Op::Binary(op) => binary(step, op),
        Op::Select => each!(step, Ints, |condition, a, b| b.merge(a, condition)),
        Op::Derivative(Axis::X) => each!(step, Floats, |a| a.permute([1, 1, 3, 3])
            - a.permute([0, 0, 2, 2])),
        Op::Derivative(Axis::Y) => each!(step, Floats, |a| a.permute([2, 3, 2, 3])
            - a.permute([0, 1, 0, 1])),
        Op::Copy => each!(step, Ints, |a| a),
        _ => return false,
    }
    true
}

#[cfg_attr(optimized, inline(always))]
fn unary<S: Simd>(step: Step<'_, S>, op: UnaryOp) {
    match op {
        UnaryOp::FNeg => each!(step, Ints, |a| a ^ i32::MIN),
        UnaryOp::FAbs => each!(step, Ints, |a| a & i32::MAX),
        UnaryOp::Floor => each!(step, Floats, |a| a.floor()),
        UnaryOp::Ceil => each!(step, Floats, |a| a.ceil()),
        UnaryOp::Trunc => each!(step, Floats, |a| a.trunc()),
        UnaryOp::RoundEven => each!(step, Floats, |a| a.round()),
        UnaryOp::Fract => each!(step, Floats, |a| a - a.floor()),
        UnaryOp::Sqrt => each!(step, Floats, |a| a.sqrt()),
        UnaryOp::Exp2 => each!(step, Floats, |a| math::exp2(a)),
        UnaryOp::Log2 => each!(step, Floats, |a| math::log2(a)),
        UnaryOp::Sin => each!(step, Floats, |a| math::sin(a)),
        UnaryOp::Cos => each!(step, Floats, |a| math::cos(a)),
        UnaryOp::INeg => each!(step, Ints, |a| -a),
        UnaryOp::Not => each!(step, Ints, |a| !a),
        UnaryOp::FloatToInt => each!(step, Floats, |a| a.to_ints_saturating()),
        UnaryOp::FloatToUint => each!(step, Floats, |a| a.to_unsigned_saturating()),
        UnaryOp::IntToFloat => each!(step, Ints, |a| a.to_floats()),
        UnaryOp::UintToFloat => each!(step, Ints, |a| a.unsigned_to_floats()),
        UnaryOp::FloatToHalf | UnaryOp::HalfToFloat | UnaryOp::Bitcast => {
            lane_by_lane(step.registers, step.instruction, step.span, &|a, _| {
                eval::unary(op, a)
            });
        }
    }
}

#[cfg_attr(optimized, inline(always))]
fn binary<S: Simd>(step: Step<'_, S>, op: BinaryOp) {
    match op {
        BinaryOp::FDiv => each!(step, Floats, |a, b| a / b),
        BinaryOp::FMin => each_unrolled!(step, |a, b| a.min(b)),
        BinaryOp::FMax => each_unrolled!(step, |a, b| a.max(b)),
        BinaryOp::FEq => each!(step, Floats, |a, b| a.eq(b).to_ints()),
        BinaryOp::FNe => each!(step, Floats, |a, b| (!a.eq(b)).to_ints()),
        BinaryOp::FLt => each!(step, Floats, |a, b| a.lt(b).to_ints()),
        BinaryOp::FLe => each!(step, Floats, |a, b| a.le(b).to_ints()),
        BinaryOp::IAdd => each!(step, Ints, |a, b| a + b),
        BinaryOp::ISub => each!(step, Ints, |a, b| a - b),
        BinaryOp::IMul => each!(step, Ints, |a, b| a * b),
        BinaryOp::IMin => each!(step, Ints, |a, b| a.min(b)),
        BinaryOp::IMax => each!(step, Ints, |a, b| a.max(b)),
        BinaryOp::IEq => each!(step, Ints, |a, b| a.eq(b).to_ints()),
        BinaryOp::INe => each!(step, Ints, |a, b| (!a.eq(b)).to_ints()),
        BinaryOp::ILt => each!(step, Ints, |a, b| a.lt(b).to_ints()),
        BinaryOp::ILe => each!(step, Ints, |a, b| a.le(b).to_ints()),
        BinaryOp::UMin => each!(step, Ints, |a, b| a.min_unsigned(b)),
        BinaryOp::UMax => each!(step, Ints, |a, b| a.max_unsigned(b)),
        BinaryOp::ULt => each!(step, Ints, |a, b| a.lt_unsigned(b).to_ints()),
        BinaryOp::ULe => each!(step, Ints, |a, b| a.le_unsigned(b).to_ints()),
        BinaryOp::And => each!(step, Ints, |a, b| a & b),
        BinaryOp::Or => each!(step, Ints, |a, b| a | b),
        BinaryOp::Xor => each!(step, Ints, |a, b| a ^ b),
        BinaryOp::Shl => each!(step, Ints, |a, b| a.shift_left_each(b)),
        BinaryOp::IShr => each!(step, Ints, |a, b| a.shift_signed_each(b)),
        BinaryOp::UShr => each!(step, Ints, |a, b| a.shift_right_each(b)),
        BinaryOp::IDiv | BinaryOp::IRem | BinaryOp::UDiv | BinaryOp::URem => {
            lane_by_lane(step.registers, step.instruction, step.span, &|a, b| {
                eval::binary(op, a, b)
            });
        }
        BinaryOp::FAdd | BinaryOp::FSub | BinaryOp::FMul => {
            unreachable!("these have instructions of their own")
        }
    }
}

/// For what has no vector instruction.
#[inline(never)]
fn lane_by_lane(
    registers: Registers<'_>,
    instruction: &Instruction,
    span: Span,
    op: &dyn Fn(u32, u32) -> u32,
) {
    for vector in span.vectors() {
        let [a, b] = [0, 1].map(|slot| registers.get(instruction.sources[slot]).read(vector).0);
        let words = std::array::from_fn(|lane| op(a[lane], b[lane]));
        registers
            .get(instruction.result)
            .write(vector, Vector(words));
    }
}
