//! Sequences of GL calls through the software driver's C entry points.
//!
//! An entry point catches a panic, but libFuzzer's panic hook runs before that and ends the process.

#![no_main]

#[path = "../../glkit/soft/gles/tests/driver/random/calls/mod.rs"]
mod calls;

libfuzzer_sys::fuzz_target!(|choices: &[u8]| {
    calls::run(choices, |_, _| {});
});
