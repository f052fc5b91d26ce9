//! All of the crate's `unsafe` code, behind interfaces that safe callers cannot misuse.

#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod code_pages;
pub(crate) mod conversions;
#[cfg(target_arch = "x86_64")]
pub(crate) mod executable;
mod instructions;
mod pool;

pub(crate) use instructions::{
    Offsets, add_dot_halves, gather, gather_blocks, look_up_halves, pick_from_rows, prefetch,
    scale_halves,
};
pub(crate) use pool::{Pool, lock};
