//! Takes any bytes as a pair of shaders, through the compiler and a small draw. The fuzz target `shader`
//! runs this too. It calls the compiler and the rasteriser themselves, so nothing catches a panic.
//!
//! An input's first four bytes choose what is drawn. If they begin with `/`, the rest is a vertex
//! shader, [`DIVIDER`] and a fragment shader. Otherwise the rest makes the choices of a `grammar`.

mod grammar;
mod setting;

use std::sync::{Arc, LazyLock};

use glkit_glsl::{Diagnostics, LinkedProgram, Stage, Version, validate};
use glkit_raster::{Device, PassError};

use crate::ways::each_way;
use setting::Setting;

const DIVIDER: &str = "//--\n";

static DEVICES: LazyLock<[Arc<Device>; 3]> = LazyLock::new(|| each_way(Some(1 << 15)));

/// How far an input got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Refused,
    LoopedTooLong,
    DrewNothing,
    Drew,
}

fn link([vertex, fragment]: &[String; 2]) -> Result<LinkedProgram, Diagnostics> {
    let vertex = glkit_glsl::compile(vertex, Stage::Vertex, Version::Es300);
    let fragment = glkit_glsl::compile(fragment, Stage::Fragment, Version::Es300);
    glkit_glsl::link(&vertex?, &fragment?, &[])
}

fn sources(header: [u8; 4], body: &[u8]) -> [String; 2] {
    if header[0] == b'/' {
        let text = String::from_utf8_lossy(body);
        let (vertex, fragment) = text.split_once(DIVIDER).unwrap_or((&text, &text));
        return [vertex.into(), fragment.into()];
    }
    let version = match header[0] % 4 {
        0 => Version::Es100,
        _ => Version::Es300,
    };
    let (vertex, fragment) = body.split_at(body.len() * usize::from(header[1] % 4) / 4);
    [
        grammar::shader(vertex, Stage::Vertex, version),
        grammar::shader(fragment, Stage::Fragment, version),
    ]
}

/// Panics if anything is amiss.
pub fn run(input: &[u8]) -> Outcome {
    let Some((&header, body)) = input.split_first_chunk() else {
        return Outcome::Refused;
    };
    let (sources, is_text) = (sources(header, body), header[0] == b'/');
    let shown = sources.join(&format!("\n{DIVIDER}"));
    let linked = match link(&sources) {
        Ok(linked) => linked,
        Err(log) => {
            let log = log.to_string();
            let is_fair = log.contains("error: ") && (is_text || log.contains("more than"));
            assert!(is_fair, "{log}\n{shown}");
            return Outcome::Refused;
        }
    };
    validate(&linked).unwrap_or_else(|fault| panic!("{fault}\n{shown}"));

    let setting = Setting::new(&linked, u32::from_le_bytes(header));
    let jit = &DEVICES[1 + usize::from(header[2] % 2)];
    let (expected, picture) = match (setting.draw(&DEVICES[0]), setting.draw(jit)) {
        (Ok(expected), Ok(picture)) => (expected, picture),
        (Err(error), _) | (_, Err(error)) => {
            assert_eq!(error, PassError::LoopLimit);
            return Outcome::LoopedTooLong;
        }
    };
    assert!(
        picture == expected,
        "the JIT's picture differs with {}\n{shown}",
        jit.description()
    );
    match picture.iter().any(|&byte| byte != 0) {
        true => Outcome::Drew,
        false => Outcome::DrewNothing,
    }
}
