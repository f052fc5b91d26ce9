//! A recording of input: read, written, and read again.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = glkit::fuzzing::exercise_recording(bytes);
});
