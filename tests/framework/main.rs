//! The framework's public interface, on every driver and version.
//!
//! The ignored tests pass on any conforming driver, except for these, which `--skip` can leave out:
//! `mesa_only` needs Mesa's override variables, `later_versions` needs ES 3.1 and GL 4.3, and `limits::`
//! needs Linux and cargo. For a driver that has only desktop GL, skip `native_es` too.
#![allow(
    unsafe_code,
    clippy::undocumented_unsafe_blocks,
    reason = "the tests make raw GL calls on current contexts"
)]

#[macro_use]
extern crate glkit_examples;

mod app;
mod canvas;
mod context;
mod controller;
mod deferred_failure;
mod display_link;
mod effects;
mod es1;
mod es3;
mod geometry;
mod layer;
mod limits;
mod masks;
mod mesa_only;
mod mesh;
mod program;
mod render_target;
mod renderer;
mod sharegroup;
mod stack;
mod texture;
mod threads;
mod unmanaged;
mod view;
mod wgl;

use glkit::glow::HasContext;
use glkit::prelude::*;
use glkit::{Api, NativeApi};
use glkit_examples::{allocations, context_on, has_known_driver, message};

#[global_allocator]
static ALLOCATOR: allocations::Counting = allocations::Counting;

const RED: [u8; 4] = [255, 0, 0, 255];
const GREEN: [u8; 4] = [0, 255, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];
const BLACK: [u8; 4] = [0, 0, 0, 255];
const WHITE: [u8; 4] = [255; 4];
const WHOLE: [f32; 4] = [-1.0, -1.0, 1.0, 1.0];
/// How each format shows a grey of 0.4: 102 of 255, 12 of 31 and 25 of 63, and 0.665 in sRGB.
const GREYS: [(ColorFormat, [u8; 4]); 3] = [
    (ColorFormat::Rgba8888, [102, 102, 102, 255]),
    (ColorFormat::Rgb565, [99, 101, 99, 255]),
    (ColorFormat::Srgba8888, [170, 170, 170, 255]),
];

fn software(api: Api) -> GlkContext {
    context_on(GlkContext::builder(), api, None)
}

/// Another context on the same driver, which shares nothing with this one.
fn context_like(like: &GlkContext) -> GlkContext {
    let builder = GlkContext::builder().api(like.api());
    context_on(builder, like.driver_api(), like.native_api())
}

/// A picture of one pixel.
fn dot(pixel: [u8; 4]) -> Image {
    Image::from_rgba(1, 1, pixel.to_vec()).unwrap()
}

/// A texture of one texel.
fn dot_texture(context: &GlkContext, texel: [u8; 4]) -> Texture {
    GlkTextureLoader::new()
        .load_image(context, &dot(texel))
        .unwrap()
}

fn color(rgba: [u8; 4]) -> [f32; 4] {
    rgba.map(|channel| f32::from(channel) / 255.0)
}

fn view(context: &GlkContext, width: u32, height: u32) -> GlkView {
    GlkView::new(context, PointSize::new(width as f32, height as f32)).unwrap()
}

/// Draws over black, and checks that no GL error is left.
fn render(view: &mut GlkView, mut draw: impl FnMut(&mut Frame) -> Result) -> Result<Image> {
    let image = view.snapshot(&mut |frame: &mut Frame| {
        frame.clear(color(BLACK));
        draw(frame)?;
        assert_eq!(unsafe { frame.gl().get_error() }, 0);
        Ok(())
    })?;
    assert_eq!(unsafe { view.context().gl().get_error() }, 0);
    Ok(image)
}

/// GL lets a driver round a colour either way.
#[track_caller]
fn assert_near(actual: [u8; 4], expected: [u8; 4]) {
    assert!(
        actual.iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= 1),
        "{actual:?} is not {expected:?}"
    );
}
