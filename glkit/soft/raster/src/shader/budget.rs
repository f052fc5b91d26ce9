//! What a shader's loops may do before they are taken to be endless.
//!
//! Work is counted for each batch, in simple instructions. Slower ones count for more, so that the budget
//! runs out soon whatever a loop does.

use glkit_glsl::ir::{BinaryOp, UnaryOp};

use super::code::Op;
use crate::sampling::BoundTexture;

/// A few tenths of a second of arithmetic or a few seconds of lookups, and enough for 65,535 passes
/// (llvmpipe's limit) through a body of 500. An unoptimised build would take minutes over that many.
pub(crate) const LOOP_BUDGET: u32 = if cfg!(optimized) { 1 << 25 } else { 1 << 21 };
/// Of what the executor does a lane at a time, and of one probe of a lookup.
pub(super) const SLOW_COST: u32 = 32;

/// What an instruction adds to each pass of the loops around it, whether or not it is skipped.
pub(super) fn standing_cost(op: Op) -> u32 {
    use BinaryOp::{IDiv, IRem, UDiv, URem};
    match op {
        Op::Binary(IDiv | IRem | UDiv | URem)
        | Op::Unary(UnaryOp::FloatToHalf | UnaryOp::HalfToFloat) => SLOW_COST / 2,
        _ => 1,
    }
}

#[inline]
pub(super) fn lookup_cost(texture: &BoundTexture) -> isize {
    let probes = (texture.as_ref()).map_or(1, |(_, sampler)| sampler.max_anisotropy as u8);
    SLOW_COST as isize * isize::from(probes.clamp(1, 16))
}

/// Of one pass through some machine code. Copies are no statements, and there may be thousands.
#[cfg(target_arch = "x86_64")]
pub(super) fn compiled_cost(statements: usize, instructions: usize) -> u32 {
    /// About as many as a sine takes.
    const INSTRUCTIONS_PER_STATEMENT: usize = 32;
    statements.max(instructions / INSTRUCTIONS_PER_STATEMENT) as u32
}
