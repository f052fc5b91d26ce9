//! What safe draws cost, and that raw GL and the app's own code can come between and inside them.
#![allow(
    unsafe_code,
    clippy::undocumented_unsafe_blocks,
    reason = "the tests make raw GL calls on current contexts"
)]

#[macro_use]
extern crate glkit_examples;

mod counts;
mod effects;
mod mixing;
mod props;
mod raw_gl;
mod reentry;

use glkit_examples::allocations;

#[global_allocator]
static ALLOCATOR: allocations::Counting = allocations::Counting;
