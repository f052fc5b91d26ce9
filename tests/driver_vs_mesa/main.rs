//! The same raw GL scenes on the software driver and on Mesa's llvmpipe.
//!
//! The specification leaves room in rounding, filtering and line drawing, so each scene states how
//! far the two may differ, and why. None of the allowances would hide a wrong edge rule, winding or
//! level.

#![allow(unsafe_code, reason = "every GL call is unsafe")]
#![allow(
    clippy::undocumented_unsafe_blocks,
    reason = "each has a current context and passes real memory"
)]

mod fragments;
mod primitives;
mod textures;

use std::collections::BTreeSet;

use glkit::glow::{self, HasContext, PixelPackData};
use glkit::{Api, Backend, GlkContext, bytemuck};

/// More than one tile, and not a multiple of a tile's side.
const SIDE: i32 = 150;

type Gl = glow::Context;
type Pixel = [u8; 4];
/// A position in clip space, and four numbers that the fragment shader gets as `v`.
type Vertex = [f32; 8];

/// How far two pictures may differ.
#[derive(Clone, Copy)]
struct Tolerance {
    /// In a channel, before a pixel counts as different.
    levels: u8,
    /// The pixels that may be different.
    pixels: usize,
}

/// Every channel of every pixel is within so many levels.
const fn within(levels: u8) -> Tolerance {
    Tolerance { levels, pixels: 0 }
}

/// Both snap vertices to 1/256 of a pixel and share a fill rule, so only the rounding of colours
/// differs.
const ROUNDING: Tolerance = within(1);
/// An edge that comes from arithmetic (a clip, a meeting of depths, a branch, a line) may fall on the other
/// side of a few pixel centres.
const COMPUTED_EDGES: Tolerance = Tolerance {
    levels: 1,
    pixels: 8,
};

fn render(backend: Backend, scene: impl Fn(&Gl)) -> Vec<Pixel> {
    let context = GlkContext::builder()
        .api(Api::Es3)
        .backend(backend)
        .build()
        .unwrap();
    context.make_current().unwrap();
    let gl = context.gl();
    let mut pixels = vec![[0; 4]; (SIDE * SIDE) as usize];
    unsafe {
        target(gl, 0);
        gl.bind_vertex_array(gl.create_vertex_array().ok());
        gl.bind_buffer(glow::ARRAY_BUFFER, gl.create_buffer().ok());
        for index in 0..2 {
            gl.vertex_attrib_pointer_f32(index, 4, glow::FLOAT, false, 32, 16 * index as i32);
            gl.enable_vertex_attrib_array(index);
        }
        gl.viewport(0, 0, SIDE, SIDE);
        gl.disable(glow::DITHER);
        shade(gl, "color = v;");
        scene(gl);
        let data = PixelPackData::Slice(Some(pixels.as_flattened_mut()));
        gl.read_pixels(0, 0, SIDE, SIDE, glow::RGBA, glow::UNSIGNED_BYTE, data);
        assert_eq!(gl.get_error(), glow::NO_ERROR, "{backend:?}");
    }
    pixels
}

#[track_caller]
fn compare(tolerance: Tolerance, scene: impl Fn(&Gl)) {
    let [ours, theirs] =
        [Backend::Software, Backend::Native].map(|backend| render(backend, &scene));
    assert!(
        theirs.iter().collect::<BTreeSet<_>>().len() > 20,
        "the scene shows too little"
    );
    let distance =
        |(a, b): (&Pixel, &Pixel)| (0..4).map(|channel| a[channel].abs_diff(b[channel])).max();
    let distances: Vec<_> = ours.iter().zip(&theirs).filter_map(distance).collect();
    let different = distances
        .iter()
        .filter(|&&distance| distance > tolerance.levels)
        .count();
    assert!(
        different <= tolerance.pixels,
        "{different} pixels differ, by up to {:?}",
        distances.iter().max()
    );
}

/// Binds a new, cleared framebuffer with colour, depth and stencil.
fn target(gl: &Gl, samples: i32) -> Option<glow::Framebuffer> {
    unsafe {
        let framebuffer = gl.create_framebuffer().ok();
        gl.bind_framebuffer(glow::FRAMEBUFFER, framebuffer);
        for (format, point) in [
            (glow::RGBA8, glow::COLOR_ATTACHMENT0),
            (glow::DEPTH24_STENCIL8, glow::DEPTH_STENCIL_ATTACHMENT),
        ] {
            let renderbuffer = gl.create_renderbuffer().ok();
            gl.bind_renderbuffer(glow::RENDERBUFFER, renderbuffer);
            gl.renderbuffer_storage_multisample(glow::RENDERBUFFER, samples, format, SIDE, SIDE);
            gl.framebuffer_renderbuffer(glow::FRAMEBUFFER, point, glow::RENDERBUFFER, renderbuffer);
        }
        gl.clear_color(0.2, 0.0, 0.4, 1.0);
        gl.clear(glow::COLOR_BUFFER_BIT | glow::DEPTH_BUFFER_BIT | glow::STENCIL_BUFFER_BIT);
        framebuffer
    }
}

/// Uses a program whose fragment shader has this body.
fn shade(gl: &Gl, body: &str) {
    let vertex =
        "layout(location = 0) in vec4 position; layout(location = 1) in vec4 value; out vec4 v;
        void main() { gl_Position = position; gl_PointSize = 1.0 + 20.0 * value.x; v = value; }";
    let fragment =
        format!("in vec4 v; out vec4 color; uniform sampler2D image; void main() {{ {body} }}");
    unsafe {
        let program = gl.create_program().unwrap();
        for (kind, source) in [
            (glow::VERTEX_SHADER, vertex),
            (glow::FRAGMENT_SHADER, &fragment),
        ] {
            let shader = gl.create_shader(kind).unwrap();
            gl.shader_source(
                shader,
                &format!("#version 300 es\nprecision highp float;\n{source}"),
            );
            gl.compile_shader(shader);
            assert!(
                gl.get_shader_compile_status(shader),
                "{}",
                gl.get_shader_info_log(shader)
            );
            gl.attach_shader(program, shader);
        }
        gl.link_program(program);
        gl.use_program(Some(program));
    }
}

fn draw(gl: &Gl, mode: u32, vertices: &[Vertex]) {
    unsafe {
        gl.buffer_data_u8_slice(
            glow::ARRAY_BUFFER,
            bytemuck::cast_slice(vertices),
            glow::STREAM_DRAW,
        );
        gl.draw_arrays(mode, 0, vertices.len() as i32);
    }
}

/// Vertices whose coordinates are within `reach` of the origin, with values in 0..1.
fn scatter(mut seed: u32, count: usize, reach: f32) -> Vec<Vertex> {
    let mut next = move || {
        seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (seed >> 8) as f32 / (1 << 24) as f32
    };
    let mut component = move |index| match index {
        0..3 => (2.0 * next() - 1.0) * reach,
        3 => 1.0,
        _ => next(),
    };
    (0..count)
        .map(|_| std::array::from_fn(&mut component))
        .collect()
}

fn triangles(gl: &Gl, seed: u32, count: usize) {
    draw(gl, glow::TRIANGLES, &scatter(seed, 3 * count, 0.98));
}

/// A strip with a vertex for each corner of the unit square.
fn quad(gl: &Gl, vertex: impl Fn(f32, f32) -> [[f32; 4]; 2]) {
    let corners = [(0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (1.0, 1.0)];
    let vertices = corners.map(|(x, y)| bytemuck::cast(vertex(x, y)));
    draw(gl, glow::TRIANGLE_STRIP, &vertices);
}

/// Covers the whole view, with `v.xy` running from 0 to `scale`.
fn cover(gl: &Gl, scale: f32) {
    quad(gl, |x, y| {
        let position = [2.0 * x - 1.0, 2.0 * y - 1.0, 0.0, 1.0];
        [position, [x * scale, y * scale, 0.0, 1.0]]
    });
}

/// A floor that recedes to eight times its nearest distance, with `v.xy` running from 0 to 1.
fn floor(gl: &Gl) {
    quad(gl, |x, y| {
        let position = [1.9 * x - 0.95, 8.0 * y - 0.9, 0.0, 1.0 + 7.0 * y];
        [position, [x, y, 0.5, 1.0]]
    });
}
