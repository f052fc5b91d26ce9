//! All of the crate's `unsafe` code, behind interfaces that safe callers cannot misuse.

#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod code_pages;
pub(crate) mod conversions;
#[cfg(target_arch = "x86_64")]
pub(crate) mod executable;
mod instructions;
mod pages;
mod pool;

pub(crate) use instructions::{
    Offsets, add_dot_halves, gather, gather_blocks, gather_pairs, pick_from_rows, prefetch,
    scale_halves,
};
pub(crate) use pages::{HUGE_PAGE_BYTES, prefer_huge_pages};
pub(crate) use pool::Pool;
