//! Helpers shared by the end-to-end tests and the benchmarks.

pub mod allocations;
mod contexts;
mod desktop;
mod painter;
mod process;
mod watched;
#[cfg(unix)]
mod weston;

pub use contexts::{context_on, has_known_driver};
pub use desktop::{Desktop, Running};
use glkit::Image;
pub use painter::{Painter, draw_with_materials};
pub use process::{Scratch, example, is_alone, run_alone, run_alone_by};
pub use watched::{Watched, wait_until};
#[cfg(unix)]
pub use weston::Weston;

/// The share of pixels in which some channel differs by more than `tolerance`.
///
/// # Panics
/// If the sizes differ.
pub fn fraction_differing(a: &Image, b: &Image, tolerance: u8) -> f64 {
    assert_eq!(a.size(), b.size());
    let differs =
        |(a, b): &(&[u8; 4], &[u8; 4])| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > tolerance);
    a.pixels().iter().zip(b.pixels()).filter(differs).count() as f64 / a.pixels().len() as f64
}

/// The words of an error.
///
/// # Panics
/// If there is none.
#[track_caller]
pub fn message<T>(result: glkit::Result<T>) -> String {
    result.err().expect("an error").to_string()
}

/// The manual's programs are compiled and run with the tests.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../../docs/canvas.md")]
    struct Canvas;

    #[doc = include_str!("../../docs/debugging.md")]
    struct Debugging;

    #[doc = include_str!("../../docs/effects.md")]
    struct Effects;

    #[doc = include_str!("../../docs/es1.md")]
    struct Es1;

    #[doc = include_str!("../../docs/guide.md")]
    struct Guide;

    #[doc = include_str!("../../docs/input.md")]
    struct Input;

    #[doc = include_str!("../../docs/layers.md")]
    struct Layers;

    #[doc = include_str!("../../docs/meshes.md")]
    struct Meshes;

    #[doc = include_str!("../../docs/techniques.md")]
    struct Techniques;

    #[doc = include_str!("../../docs/testing.md")]
    struct Testing;

    #[doc = include_str!("../../docs/textures.md")]
    struct Textures;

    #[doc = include_str!("../../docs/timing.md")]
    struct Timing;

    #[doc = include_str!("../../docs/tutorial.md")]
    struct Tutorial;
}
