//! Calls to the ES 1.1 layer on the software driver, with good and bad arguments.

#![no_main]

#[macro_use]
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../glkit/es1/tests/layer/rig.rs"]
mod rig;

#[path = "../../glkit/es1/tests/layer/calls.rs"]
mod calls;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    calls::run(input);
});
