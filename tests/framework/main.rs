//! The framework's public interface, on every driver and version.
#![allow(
    unsafe_code,
    clippy::undocumented_unsafe_blocks,
    reason = "the tests make raw GL calls on current contexts"
)]

/// Runs each function with a context of each kind.
macro_rules! on_each_context {
    ($($test:ident),* $(,)?) => {$(
        mod $test {
            use glkit::{Api, NativeApi};

            #[test]
            fn software_es3() {
                super::$test(&crate::software(Api::Es3));
            }

            #[test]
            fn software_es2() {
                super::$test(&crate::software(Api::Es2));
            }

            #[test]
            #[ignore = "needs Mesa"]
            fn native_es3() {
                super::$test(&crate::native(Api::Es3, NativeApi::Es));
            }

            #[test]
            #[ignore = "needs Mesa"]
            fn native_es2() {
                super::$test(&crate::native(Api::Es2, NativeApi::Es));
            }

            #[test]
            #[ignore = "needs Mesa"]
            fn desktop_gl() {
                super::$test(&crate::native(Api::Es3, NativeApi::Desktop));
            }
        }
    )*};
}

mod allocations;
mod app;
mod canvas;
mod context;
mod controller;
mod display_link;
mod effects;
mod es3;
mod geometry;
mod layer;
mod masks;
mod mesh;
mod program;
mod render_target;
mod renderer;
mod sharegroup;
mod texture;
mod view;

use glkit::glow::HasContext;
use glkit::prelude::*;
use glkit::{Api, NativeApi};

const RED: [u8; 4] = [255, 0, 0, 255];
const GREEN: [u8; 4] = [0, 255, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];
const BLACK: [u8; 4] = [0, 0, 0, 255];
const WHOLE: [f32; 4] = [-1.0, -1.0, 1.0, 1.0];

fn software(api: Api) -> GlkContext {
    GlkContext::builder()
        .api(api)
        .backend(Backend::Software)
        .build()
        .unwrap()
}

fn native(api: Api, native_api: NativeApi) -> GlkContext {
    GlkContext::builder()
        .api(api)
        .backend(Backend::Native)
        .native_api(native_api)
        .build()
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
