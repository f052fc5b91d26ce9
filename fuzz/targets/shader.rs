//! GLSL ES through the compiler and a draw, on the batch executor and on the JIT.

#![no_main]

#[path = "../../glkit/soft/raster/tests/pipeline/any_text/mod.rs"]
mod any_text;
#[path = "../../glkit/soft/raster/tests/pipeline/random.rs"]
mod random;
#[path = "../../glkit/soft/raster/tests/pipeline/ways.rs"]
mod ways;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    any_text::run(input);
});
