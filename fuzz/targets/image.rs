//! A file of any image format, through to pixels, mipmaps and cube faces.
//!
//! The PNG and zlib decoders skip their checksums in a fuzzing build.
#![no_main]

mod capped_allocator;

#[global_allocator]
static ALLOCATOR: capped_allocator::Capped<{ 16 << 20 }> = capped_allocator::Capped;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = glkit::fuzzing::exercise_image(bytes);
});
