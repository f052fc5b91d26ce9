//! OpenGL ES 1.1 contexts, and their typed interface. The layer's own tests hold its pictures to Mesa's.

mod contexts;
mod drawing;
mod state;
mod textures;

use glkit::es1::*;
use glkit::{ContextBuilder, ErrorKind};

use super::*;

const SQUARE: [Vec2; 4] = [
    vec2(-1.0, -1.0),
    vec2(1.0, -1.0),
    vec2(-1.0, 1.0),
    vec2(1.0, 1.0),
];

fn es1() -> ContextBuilder {
    GlkContext::builder().api(Api::Es1)
}

/// Covers the frame. Unit 0's texture spans it, with its first row at the top.
fn fill(gl: &Es1, frame: &mut Frame) -> Result {
    let places = [[0_i8, 1], [1, 1], [0, 0], [1, 0]];
    gl.draw_arrays(
        frame,
        Primitive::TriangleStrip,
        &Arrays::new(&SQUARE).tex_coords0(&places),
        ..,
    )
}

/// A row of pixels, with their alpha.
#[track_caller]
fn row(gl: &Es1, width: u32, draw: impl FnMut(&mut Frame) -> Result) -> Vec<[u8; 4]> {
    let mut view = view(gl.context(), width, 1);
    view.layer().set_opaque(false);
    render(&mut view, draw).unwrap().pixels().to_vec()
}

/// What the state makes of a square.
#[track_caller]
fn shade(gl: &Es1) -> [u8; 4] {
    row(gl, 1, |frame| fill(gl, frame))[0]
}

fn paint(gl: &Es1, rgba: [u8; 4]) {
    gl.set(current::COLOR, color(rgba).into()).unwrap();
}

fn texel(gl: &Es1, format: TexelFormat, bytes: &[u8]) -> Texture {
    gl.create_texture(format, PixelSize::new(1, 1), Mipmaps::None, bytes)
        .unwrap()
}

/// A function from the context's loader.
unsafe fn function<F: Copy>(context: &GlkContext, name: &str) -> F {
    let address = context.get_proc_address(name);
    assert!(!address.is_null(), "{name}");
    unsafe { std::mem::transmute_copy(&address) }
}

#[track_caller]
fn assert_no_error(context: &GlkContext) {
    context.make_current().unwrap();
    assert_eq!(
        unsafe { function::<extern "system" fn() -> u32>(context, "glGetError")() },
        0
    );
}
