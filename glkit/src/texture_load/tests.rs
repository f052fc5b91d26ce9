//! Loads whose worker has no context. `tests/framework` has those whose worker has one.

use std::sync::mpsc::channel;

use super::Loaded;
use crate::context::{Api, Backend, GlkContext, NativeApi};
use crate::error::{Error, ErrorKind, Result};
use crate::prelude::*;
use crate::texture_load::TextureLoad;

const FILE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../assets/rocket/hull.png");

macro_rules! on_each_back_end {
    ($($test:ident),* $(,)?) => {$(
        mod $test {
            use super::*;

            #[test]
            fn software() {
                for api in [Api::Es3, Api::Es2] {
                    $test(&with_refused_worker(api, None));
                }
            }

            #[test]
            #[cfg(feature = "native")]
            #[ignore = "needs Mesa"]
            fn native() {
                for native_api in [NativeApi::Es, NativeApi::Desktop] {
                    $test(&with_refused_worker(Api::Es3, Some(native_api)));
                }
            }
        }
    )*};
}

on_each_back_end!(
    the_texture_is_the_one_that_a_plain_load_gives,
    a_decoded_load_is_complete_and_wakes_the_loop,
    the_upload_and_the_callback_come_between_frames,
    a_load_fails_in_either_half,
);

/// A context whose worker asks for one that cannot be made.
fn with_refused_worker(api: Api, native_api: Option<NativeApi>) -> GlkContext {
    let builder = GlkContext::builder().api(api);
    let builder = match native_api {
        Some(native_api) => builder.backend(Backend::Native).native_api(native_api),
        None => builder.backend(Backend::Software),
    };
    let context = builder.build().unwrap();
    let member = GlkContext::builder().sharegroup(&context.sharegroup().unwrap());
    let other_api = if api == Api::Es3 { Api::Es2 } else { Api::Es3 };
    context.start_worker_with(Ok(member.api(other_api)));
    context
}

fn start(context: &GlkContext, path: &str) -> TextureLoad {
    GlkTextureLoader::new()
        .load_async(context, TextureSource::file(path))
        .unwrap()
}

/// The texture drawn over a square of this side, which chooses the level.
fn drawn(texture: &Texture, side: f32) -> Result<Image> {
    let context = texture.context();
    let program = Program::new(
        context,
        "attribute vec2 corner; varying vec2 place;
        void main() { place = corner; gl_Position = vec4(corner * 2.0 - 1.0, 0.0, 1.0); }",
        "uniform sampler2D map; varying mediump vec2 place;
        void main() { gl_FragColor = texture2D(map, place); }",
    )?;
    program.set("map", texture)?;
    let mut corners = VertexAttribBuffer::new(context, &[[0.0_f32, 0.0], [2.0, 0.0], [0.0, 2.0]])?;
    corners.prepare("corner", 2, 0)?;
    GlkView::new(context, PointSize::new(side, side))?
        .snapshot(&mut |frame: &mut Frame| corners.draw(frame, &program, Primitive::Triangles, ..))
}

fn the_texture_is_the_one_that_a_plain_load_gives(context: &GlkContext) {
    let texels = (0..16 * 16).flat_map(|index: u32| [index, index * 7, index * 13, index * 3]);
    let image = Image::from_rgba(16, 16, texels.map(|value| value as u8).collect()).unwrap();
    let mipmapped = GlkTextureLoader::new().generate_mipmaps(true);
    let turned = mipmapped
        .clone()
        .origin_bottom_left(true)
        .apply_premultiplication(true);
    let pictures = [mipmapped, turned].map(|loader| {
        let plain = loader.load_image(context, &image).unwrap();
        let load = loader.load_async(context, TextureSource::image(image.clone()));
        let texture = load.unwrap().wait().unwrap();
        assert_eq!((texture.info(), texture.context()), (plain.info(), context));
        [16.0, 4.0].map(|side| {
            let picture = drawn(&texture, side).unwrap();
            assert_eq!(picture, drawn(&plain, side).unwrap());
            picture
        })
    });
    assert_ne!(pictures[0], pictures[1]);
}

fn a_decoded_load_is_complete_and_wakes_the_loop(context: &GlkContext) {
    let (woken, wake_ups) = channel();
    context.set_wake_up(move || woken.send(()).unwrap());
    let mut load = start(context, FILE);
    wake_ups.recv().unwrap();
    assert_eq!(load.progress(), 1.0);
    assert!(load.take().unwrap().is_ok() && load.take().is_none());
}

fn the_upload_and_the_callback_come_between_frames(context: &GlkContext) {
    let (called, calls) = channel();
    let _load = start(context, FILE).on_done(move |texture| called.send(texture).unwrap());
    // As a headless app does before each frame.
    context.wait_for_background();
    assert!(calls.try_recv().is_err());
    let mut view = GlkView::new(context, PointSize::new(1.0, 1.0)).unwrap();
    view.display(&mut |_: &mut Frame| calls.try_recv().unwrap().map(drop))
        .unwrap();
}

fn a_load_fails_in_either_half(context: &GlkContext) {
    let missing = start(context, "gone.png").wait().unwrap_err();
    assert!(missing.kind() == ErrorKind::NotFound && missing.to_string().contains("gone.png"));

    let (cancelled, lost) = (start(context, FILE), start(context, FILE));
    context.wait_for_background();
    cancelled.cancel();
    assert_eq!(cancelled.wait().unwrap_err().kind(), ErrorKind::Cancelled);
    context.simulate_loss();
    let lost = lost.wait().unwrap_err();
    assert!(lost.kind() == ErrorKind::ContextLost && lost.to_string().contains("hull.png"));
}

#[test]
fn the_worker_uploads_exactly_when_it_has_a_context() {
    let is_uploaded = |context: &GlkContext| {
        let load = start(context, FILE);
        let message = load.0.result.take().unwrap().recv();
        matches!(message.unwrap().unwrap(), Loaded::Uploaded(_))
    };
    let software = || GlkContext::builder().backend(Backend::Software).build();
    assert!(is_uploaded(&software().unwrap()));
    assert!(!is_uploaded(&with_refused_worker(Api::Es3, None)));

    let unshareable = software().unwrap();
    unshareable.start_worker_with(Err(Error::unsupported("no sharing")));
    assert!(!is_uploaded(&unshareable));
}
