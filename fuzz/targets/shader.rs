//! GLSL ES through the compiler and a draw, on the batch executor and on the JIT.
//!
//! ```sh
//! mkdir -p fuzz/corpus/shader
//! cargo fuzz run --features shaders shader fuzz/corpus/shader glkit/soft/raster/tests/seeds -- \
//!     -dict=fuzz/dictionaries/shader.dict -max_len=1200
//! ```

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
