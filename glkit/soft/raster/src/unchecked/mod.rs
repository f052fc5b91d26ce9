//! All of the crate's `unsafe` code, behind interfaces that safe callers cannot misuse.

#![allow(unsafe_code)]

mod instructions;
mod pool;

pub(crate) use instructions::{gather, gather_blocks, gather_pairs, prefetch, scale_halves};
pub(crate) use pool::Pool;
