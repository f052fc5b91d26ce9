//! The batch executor: runs a shader on up to 128 invocations at once.
//!
//! `lower` flattens the IR into instructions, `fuse` joins common pairs of them, and `allocate` packs
//! their values into few enough registers to stay in the L1 cache. A [`Machine`] then runs each
//! instruction over the whole batch, which spreads the cost of decoding it. Values that are the same
//! for a whole draw take one vector instead of a register.
//!
//! Arithmetic is never masked. Only what leaves a block is: its results and its array stores.
//!
//! On x86-64, `jit` replaces the instructions between the lookups of a much-used shader with machine
//! code that gives the same bits.

mod allocate;
mod arithmetic;
mod budget;
mod code;
mod fuse;
#[cfg(target_arch = "x86_64")]
mod jit;
mod lower;
mod machine;
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
mod survey;
#[cfg(test)]
mod tests;

pub(crate) use budget::LOOP_BUDGET;
pub(crate) use code::Code;
pub(crate) use machine::{Bindings, Machine};
#[cfg(target_arch = "x86_64")]
pub(crate) use {code::Memory, jit::Entry, jit::MachineCode};
