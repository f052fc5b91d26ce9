//! The framework's public interface, on every driver and version.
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
mod mesh;
mod program;
mod render_target;
mod renderer;
mod sharegroup;
mod texture;
mod threads;
mod view;

use glkit::glow::HasContext;
use glkit::prelude::*;
use glkit::{Api, NativeApi};
use glkit_examples::{allocations, context_on};

#[global_allocator]
static ALLOCATOR: allocations::Counting = allocations::Counting;

const RED: [u8; 4] = [255, 0, 0, 255];
const GREEN: [u8; 4] = [0, 255, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];
const BLACK: [u8; 4] = [0, 0, 0, 255];
const WHOLE: [f32; 4] = [-1.0, -1.0, 1.0, 1.0];

fn software(api: Api) -> GlkContext {
    context_on(GlkContext::builder(), api, None)
}

fn native(api: Api, native_api: NativeApi) -> GlkContext {
    context_on(GlkContext::builder(), api, Some(native_api))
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

#[track_caller]
fn message<T>(result: Result<T>) -> String {
    result.err().expect("an error").to_string()
}

/// GL lets a driver round a colour either way.
#[track_caller]
fn assert_near(actual: [u8; 4], expected: [u8; 4]) {
    assert!(
        actual.iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= 1),
        "{actual:?} is not {expected:?}"
    );
}
