//! Whole apps in processes of their own: in real windows, and through failures and long runs.
#![cfg(unix)]

/// Runs each function with the flags of each driver, given what it needs.
macro_rules! on_each_driver {
    ($needs:literal: $($test:ident),* $(,)?) => {$(
        mod $test {
            #[test]
            #[ignore = $needs]
            fn software() {
                super::$test(&["--backend", "software"]);
            }

            #[test]
            #[ignore = $needs]
            fn native_es() {
                super::$test(&["--backend", "native", "--native-api", "es"]);
            }

            #[test]
            #[ignore = $needs]
            fn desktop_gl() {
                super::$test(&["--backend", "native", "--native-api", "desktop"]);
            }
        }
    )*};
}

mod pacing;
mod soak;
mod start;
mod teardown;
mod wayland;
mod x11;

use std::process::{Command, Output};
use std::time::Duration;

use glkit::{Image, PixelSize};
use glkit_examples::{Desktop, Scratch, example};

/// Longer than the period of the monitor check, which must not wake an idle app either.
const IDLE: Duration = Duration::from_millis(2500);

/// One half lies between two codes, and a driver may take either.
const GREY: &[[u8; 3]] = &[[127; 3], [128; 3]];
const GREY_565: &[[u8; 3]] = &[[132, 130, 132], [123, 125, 123]];
const GREY_SRGB: &[[u8; 3]] = &[[187; 3], [188; 3]];

/// Whether this is the probe's red quarter on one of these greys.
fn shows_probe(image: &Image, [width, height]: [u32; 2], greys: &[[u8; 3]]) -> bool {
    image.size() == PixelSize::new(width, height)
        && (0..)
            .zip(image.pixels())
            .all(|(index, &[red, green, blue, _])| {
                if index % width < width / 2 && index / width < height / 2 {
                    [red, green, blue] == [255, 0, 0]
                } else {
                    greys.contains(&[red, green, blue])
                }
            })
}

/// What the probe noted of its teardown, in a run that must end well.
#[track_caller]
fn notes(probe: &mut Command) -> String {
    let output = probe.output().unwrap();
    assert!(output.status.success(), "{probe:?}: {output:?}");
    notes_in(&output.stderr)
}

fn notes_in(errors: &[u8]) -> String {
    let errors = String::from_utf8_lossy(errors);
    let notes: Vec<_> = errors
        .lines()
        .filter_map(|line| line.strip_prefix("> "))
        .collect();
    notes.join(", ")
}

/// An error, and not a panic.
#[track_caller]
fn assert_refused(output: &Output, cause: &str) {
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(1) && said.contains(cause),
        "{output:?}"
    );
}
