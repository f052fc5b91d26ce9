//! Goes past each limit in `docs/limits.md`, in a child process that has little memory and CPU time.

/// A test for each `name: "words of the refusal" => attempt`. The attempt is given a context.
macro_rules! refusals {
    ($($name:ident $(with $mebibytes:literal MiB)?: $words:literal => $attempt:expr,)*) => {$(
        #[test]
        #[ignore = "needs Linux's prlimit"]
        fn $name() {
            let mebibytes = [$($mebibytes,)? super::MEMORY_MEBIBYTES][0];
            super::refused_under_caps(mebibytes, $words, $attempt);
        }
    )*};
}

mod driver;
mod es1;
mod files;
mod framework;
mod shaders;

use std::ffi::OsStr;
use std::process::Command;

use glkit::{Error, glow};
use glkit_examples::{Painter, Scratch, is_alone, run_alone_by};

use super::*;

/// Of address space, with the test program in it.
const MEMORY_MEBIBYTES: u64 = 384;
const CPU_SECONDS: u32 = 20;

fn capped(program: impl AsRef<OsStr>, mebibytes: u64) -> Command {
    let mut command = Command::new("prlimit");
    command
        .arg(format!("--as={}", mebibytes << 20))
        .arg(format!("--cpu={CPU_SECONDS}"))
        .arg("--core=0")
        .arg(program)
        // Each thread would reserve address space of its own.
        .envs([("GLKIT_THREADS", "2"), ("MALLOC_ARENA_MAX", "1")]);
    command
}

fn refused_under_caps<T>(mebibytes: u64, words: &str, attempt: impl Fn(&GlkContext) -> Result<T>) {
    if is_alone() {
        let context = software(Api::Es3);
        let refusal = message(attempt(&context));
        assert!(refusal.contains(words), "{refusal}");
        return assert_usable(&context);
    }
    let mut child = capped(std::env::current_exe().unwrap(), mebibytes);
    run_alone_by(&mut child).unwrap_or_else(|said| panic!("{said}"));
}

fn assert_usable(context: &GlkContext) {
    let fragment =
        "uniform sampler2D u_map; void main() { gl_FragColor = texture2D(u_map, vec2(0)); }";
    let painter = Painter::with_fragment_shader(context, fragment).unwrap();
    let green = Image::from_rgba(1, 1, GREEN.to_vec()).unwrap();
    let texture = GlkTextureLoader::new().load_image(context, &green).unwrap();
    painter.program.set("u_map", texture).unwrap();
    let drawn = render(&mut view(context, 1, 1), |frame| painter.draw(frame));
    assert_eq!(drawn.unwrap().pixels(), [GREEN]);
}

fn repeated(count: usize, text: impl Fn(usize) -> String) -> String {
    (0..count).map(text).collect()
}
