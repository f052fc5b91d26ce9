//! All of the crate's `unsafe` code, behind interfaces that safe callers cannot misuse.

#![allow(unsafe_code)]

pub(crate) mod conversions;
#[cfg(target_arch = "x86_64")]
pub(crate) mod executable;
mod instructions;
mod pool;

pub(crate) use instructions::{
    Offsets, gather, gather_blocks, gather_pairs, pick_from_rows, prefetch, scale_halves,
};
pub(crate) use pool::Pool;
