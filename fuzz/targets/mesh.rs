//! An OBJ, glTF or GLB file. What follows `SEPARATOR`, if anything, is the file `a.mtl` beside it, which
//! also serves as a buffer or a picture.
#![no_main]

mod capped_allocator;

use std::path::PathBuf;
use std::sync::LazyLock;

/// The largest model that the limits allow has 576 MiB of vertices.
#[global_allocator]
static ALLOCATOR: capped_allocator::Capped<{ 1 << 30 }> = capped_allocator::Capped;

const SEPARATOR: &[u8] = b"\n#a.mtl\n";

static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = std::env::temp_dir().join(format!("glkit-fuzz-{}", std::process::id()));
    std::fs::create_dir_all(&folder).expect("a temporary folder");
    folder
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let split = (bytes.windows(SEPARATOR.len())).position(|window| window == SEPARATOR);
    let path = split.map(|at| {
        std::fs::write(FOLDER.join("a.mtl"), &bytes[at..]).expect("a temporary file");
        FOLDER.join("model")
    });
    let model = &bytes[..split.unwrap_or(bytes.len())];
    let _ = glkit::fuzzing::exercise_mesh(model, path.as_deref());
});
