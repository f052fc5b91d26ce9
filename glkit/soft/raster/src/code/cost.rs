//! The work that a pass through a loop is charged, in simple instructions.
//!
//! Slower ones count for more, so that a budget runs out soon whatever a loop does.

use glkit_glsl::ir::{BinaryOp, UnaryOp};

use super::Op;

/// Of what the executor does a lane at a time, and of one probe of a lookup.
pub(crate) const SLOW_COST: u32 = 32;

/// What an instruction adds to each pass of the loops around it, whether or not it is skipped.
pub(super) fn standing_cost(op: Op) -> u32 {
    use BinaryOp::{IDiv, IRem, UDiv, URem};
    match op {
        Op::Binary(IDiv | IRem | UDiv | URem)
        | Op::Unary(UnaryOp::FloatToHalf | UnaryOp::HalfToFloat) => SLOW_COST / 2,
        _ => 1,
    }
}

/// Of one pass through some machine code. Copies are no statements, and there may be thousands.
#[cfg(target_arch = "x86_64")]
pub(crate) fn compiled_cost(statements: usize, instructions: usize) -> u32 {
    /// About as many as a sine takes.
    const INSTRUCTIONS_PER_STATEMENT: usize = 32;
    statements.max(instructions / INSTRUCTIONS_PER_STATEMENT) as u32
}
