//! All of the crate's `unsafe` code, behind interfaces that safe callers cannot misuse.
//!
//! The JIT's code generator is here too, since what it emits is run on trust.

#![allow(unsafe_code)]

pub(crate) mod conversions;
mod instructions;
#[cfg(target_arch = "x86_64")]
pub(crate) mod jit;
mod pool;

pub(crate) use instructions::{
    Offsets, add_dot_halves, gather, gather_blocks, look_up_halves, pick_from_rows, prefetch,
    scale_halves,
};
pub(crate) use pool::{Pool, lock};
