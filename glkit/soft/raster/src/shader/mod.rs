//! The batch executor: runs a shader on up to 128 invocations at once.
//!
//! A [`Machine`] runs each instruction of a shader's `code` over the whole batch, which spreads the cost
//! of decoding it.
//!
//! Arithmetic is never masked. Only what leaves a block is: its results and its array stores.
//!
//! On x86-64, `tiers` has the JIT replace the instructions between the lookups of a much-used shader
//! with machine code that gives the same bits.

mod arithmetic;
mod budget;
mod machine;
#[cfg(test)]
mod tests;
mod tiers;

pub(crate) use budget::LOOP_BUDGET;
pub(crate) use machine::{Bindings, Machine};
pub use tiers::Jit;
pub(crate) use tiers::TieredCode;
