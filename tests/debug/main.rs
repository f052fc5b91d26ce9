//! The debugging tools, on every driver and version.
#![allow(
    unsafe_code,
    clippy::undocumented_unsafe_blocks,
    reason = "the tests make raw GL calls on current contexts"
)]

#[macro_use]
extern crate glkit_examples;

mod advisor;
mod capture;
mod reload;
mod rig;
mod statistics;
