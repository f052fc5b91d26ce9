//! The meaning of each operation, one word at a time.
//!
//! Constant folding and the per-draw prologue use this directly, and executors must match it bit for
//! bit (any NaN for any NaN), with no fused multiply-add. The exceptions are `Exp2`, `Log2`, `Sin` and
//! `Cos`, where an executor need only meet the precision of GLSL ES 3.00 section 4.5.1.

use super::{BinaryOp, Expr, Shader, UnaryOp};

/// The word for a boolean.
pub const fn boolean(value: bool) -> u32 {
    if value { u32::MAX } else { 0 }
}

/// Applies an operation to one word.
pub fn unary(op: UnaryOp, a: u32) -> u32 {
    let x = f32::from_bits(a);
    // Rounding a double hides the last-place differences between platforms' maths libraries.
    let wide = |function: fn(f64) -> f64| (function(f64::from(x)) as f32).to_bits();
    match op {
        UnaryOp::FNeg => a ^ 0x8000_0000,
        UnaryOp::FAbs => a & 0x7fff_ffff,
        UnaryOp::Floor => x.floor().to_bits(),
        UnaryOp::Ceil => x.ceil().to_bits(),
        UnaryOp::Trunc => x.trunc().to_bits(),
        UnaryOp::RoundEven => x.round_ties_even().to_bits(),
        UnaryOp::Fract => (x - x.floor()).to_bits(),
        UnaryOp::Sqrt => x.sqrt().to_bits(),
        UnaryOp::Exp2 => wide(f64::exp2),
        UnaryOp::Log2 => wide(f64::log2),
        UnaryOp::Sin => wide(f64::sin),
        UnaryOp::Cos => wide(f64::cos),
        UnaryOp::INeg => a.wrapping_neg(),
        UnaryOp::Not => !a,
        UnaryOp::FloatToInt => x as i32 as u32,
        UnaryOp::FloatToUint => x as u32,
        UnaryOp::IntToFloat => (a as i32 as f32).to_bits(),
        UnaryOp::UintToFloat => (a as f32).to_bits(),
        UnaryOp::FloatToHalf => u32::from(half::f16::from_f32(x).to_bits()),
        UnaryOp::HalfToFloat => half::f16::from_bits(a as u16).to_f32().to_bits(),
        UnaryOp::Bitcast => a,
    }
}

/// Applies an operation to two words.
pub fn binary(op: BinaryOp, a: u32, b: u32) -> u32 {
    let (x, y) = (f32::from_bits(a), f32::from_bits(b));
    let (i, j) = (a as i32, b as i32);
    match op {
        BinaryOp::FAdd => (x + y).to_bits(),
        BinaryOp::FSub => (x - y).to_bits(),
        BinaryOp::FMul => (x * y).to_bits(),
        BinaryOp::FDiv => (x / y).to_bits(),
        // The second operand wins over a NaN, so that `clamp` turns a NaN into its lower bound.
        BinaryOp::FMin => {
            if x < y {
                a
            } else {
                b
            }
        }
        BinaryOp::FMax => {
            if x > y {
                a
            } else {
                b
            }
        }
        BinaryOp::FEq => boolean(x == y),
        BinaryOp::FNe => boolean(x != y),
        BinaryOp::FLt => boolean(x < y),
        BinaryOp::FLe => boolean(x <= y),
        BinaryOp::IAdd => a.wrapping_add(b),
        BinaryOp::ISub => a.wrapping_sub(b),
        BinaryOp::IMul => a.wrapping_mul(b),
        BinaryOp::IDiv | BinaryOp::IRem | BinaryOp::UDiv | BinaryOp::URem if b == 0 => u32::MAX,
        BinaryOp::IDiv => i.wrapping_div(j) as u32,
        BinaryOp::IRem => i.wrapping_rem(j) as u32,
        BinaryOp::UDiv => a / b,
        BinaryOp::URem => a % b,
        BinaryOp::IMin => i.min(j) as u32,
        BinaryOp::IMax => i.max(j) as u32,
        BinaryOp::IEq => boolean(a == b),
        BinaryOp::INe => boolean(a != b),
        BinaryOp::ILt => boolean(i < j),
        BinaryOp::ILe => boolean(i <= j),
        BinaryOp::UMin => a.min(b),
        BinaryOp::UMax => a.max(b),
        BinaryOp::ULt => boolean(a < b),
        BinaryOp::ULe => boolean(a <= b),
        BinaryOp::And => a & b,
        BinaryOp::Or => a | b,
        BinaryOp::Xor => a ^ b,
        BinaryOp::Shl => a.wrapping_shl(b),
        BinaryOp::IShr => i.wrapping_shr(b) as u32,
        BinaryOp::UShr => a.wrapping_shr(b),
    }
}

/// Works out a shader's prologue into `values`, which is indexed by [`Value`](super::Value).
///
/// `block_word` reads a word of a uniform block, given the block and the word's index.
pub fn prologue(
    shader: &Shader,
    uniforms: &[u32],
    block_word: impl Fn(u32, u32) -> u32,
    values: &mut Vec<u32>,
) {
    values.resize(shader.types.len(), 0);
    let uniform = |word: u32| uniforms.get(word as usize).copied().unwrap_or(0);
    for &(result, expr) in &shader.prologue {
        let get = |value: super::Value| values[value.0 as usize];
        values[result.0 as usize] = match expr {
            Expr::Const(bits) => bits,
            Expr::Uniform(word) => uniform(word),
            Expr::UniformAt { base, len, index } => uniform(base + get(index).min(len - 1)),
            Expr::BlockWord { block, index } => block_word(block, get(index)),
            Expr::Table { table, index } => {
                let table = &shader.tables[table as usize];
                table[(get(index) as usize).min(table.len() - 1)]
            }
            Expr::Unary(op, a) => unary(op, get(a)),
            Expr::Binary(op, a, b) => binary(op, get(a), get(b)),
            Expr::Select(condition, a, b) => get(if get(condition) != 0 { a } else { b }),
            Expr::Load { .. } | Expr::Input(_) | Expr::Derivative(..) => {
                unreachable!("a prologue holds nothing that varies between invocations")
            }
        };
    }
}
