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

use std::collections::BTreeSet;

use glkit::glow::{self, HasContext, PixelPackData, PixelUnpackData};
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

/// Both snap vertices to 1/256 of a pixel and share a fill rule, so only the rounding of colours
/// differs.
const ROUNDING: Tolerance = Tolerance {
    levels: 1,
    pixels: 0,
};
/// An edge that comes from arithmetic (a clip, a meeting of depths, a branch) may fall on the other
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

/// A strip over the whole view, with `v.xy` running from 0 to `scale`.
fn cover(gl: &Gl, scale: f32) {
    let corners = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]];
    draw(
        gl,
        glow::TRIANGLE_STRIP,
        &corners.map(|[x, y]| {
            [
                2.0 * x - 1.0,
                2.0 * y - 1.0,
                0.0,
                1.0,
                x * scale,
                y * scale,
                0.0,
                1.0,
            ]
        }),
    );
}

/// A floor that recedes to eight times its nearest distance, with `v.xy` running from 0 to 1.
fn floor(gl: &Gl) {
    let corners = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]];
    draw(
        gl,
        glow::TRIANGLE_STRIP,
        &corners.map(|[x, y]| {
            [
                1.9 * x - 0.95,
                8.0 * y - 0.9,
                0.0,
                1.0 + 7.0 * y,
                x,
                y,
                0.5,
                1.0,
            ]
        }),
    );
}

/// Binds a new square texture whose level 0 is noise.
fn noise(gl: &Gl, side: i32, min_filter: u32) -> Option<glow::Texture> {
    let texels: Vec<_> = scatter(9, (side * side) as usize, 0.0)
        .iter()
        .flat_map(|vertex| &vertex[4..])
        .map(|value| (value * 255.0) as u8)
        .collect();
    unsafe {
        let texture = gl.create_texture().ok();
        gl.bind_texture(glow::TEXTURE_2D, texture);
        let data = PixelUnpackData::Slice(Some(&texels));
        gl.tex_image_2d(
            glow::TEXTURE_2D,
            0,
            glow::RGBA8 as i32,
            side,
            side,
            0,
            glow::RGBA,
            glow::UNSIGNED_BYTE,
            data,
        );
        gl.tex_parameter_i32(
            glow::TEXTURE_2D,
            glow::TEXTURE_MIN_FILTER,
            min_filter as i32,
        );
        texture
    }
}

#[test]
#[ignore = "needs Mesa"]
fn strips_and_fans() {
    compare(ROUNDING, |gl| {
        draw(gl, glow::TRIANGLE_FAN, &scatter(1, 8, 0.98));
        draw(gl, glow::TRIANGLE_STRIP, &scatter(2, 8, 0.7));
    });
}

#[test]
#[ignore = "needs Mesa"]
fn clipping() {
    compare(COMPUTED_EDGES, |gl| {
        let mut vertices = scatter(3, 24, 2.5);
        // Some are behind the eye.
        vertices
            .iter_mut()
            .step_by(5)
            .for_each(|vertex| vertex[3] = -0.5);
        draw(gl, glow::TRIANGLES, &vertices);
    });
}

#[test]
#[ignore = "needs Mesa"]
fn culling() {
    compare(ROUNDING, |gl| unsafe {
        shade(gl, "color = gl_FrontFacing ? v : 0.25 * v;");
        triangles(gl, 4, 6);
        gl.enable(glow::CULL_FACE);
        triangles(gl, 5, 6);
        gl.front_face(glow::CW);
        triangles(gl, 6, 6);
    });
}

#[test]
#[ignore = "needs Mesa"]
fn perspective_varyings() {
    compare(ROUNDING, |gl| {
        shade(
            gl,
            "color = vec4(0.5 + 0.5 * sin(9.0 * v.xy), gl_FragCoord.w, 20.0 * fwidth(v.x));",
        );
        floor(gl);
    });
}

#[test]
#[ignore = "needs Mesa"]
fn depth() {
    compare(COMPUTED_EDGES, |gl| unsafe {
        gl.enable(glow::DEPTH_TEST);
        shade(gl, "color = vec4(v.xyz, gl_FragCoord.z);");
        triangles(gl, 7, 12);
        gl.depth_range_f32(0.9, 0.3);
        gl.depth_func(glow::GEQUAL);
        gl.depth_mask(false);
        triangles(gl, 8, 4);
    });
}

#[test]
#[ignore = "needs Mesa"]
fn polygon_offset() {
    compare(COMPUTED_EDGES, |gl| unsafe {
        gl.enable(glow::DEPTH_TEST);
        triangles(gl, 7, 6);
        gl.enable(glow::POLYGON_OFFSET_FILL);
        gl.polygon_offset(-1.0, -2.0);
        shade(gl, "color = 1.0 - v;");
        triangles(gl, 7, 3);
    });
}

#[test]
#[ignore = "needs Mesa"]
fn stencil() {
    compare(ROUNDING, |gl| unsafe {
        gl.enable(glow::STENCIL_TEST);
        gl.stencil_op_separate(glow::FRONT, glow::KEEP, glow::KEEP, glow::INCR_WRAP);
        gl.stencil_op_separate(glow::BACK, glow::KEEP, glow::KEEP, glow::DECR_WRAP);
        triangles(gl, 10, 20);
        gl.stencil_func(glow::LESS, 1, 0x03);
        cover(gl, 1.0);
    });
}

#[test]
#[ignore = "needs Mesa"]
fn blending() {
    // Mesa rounds the source and each product to 8 bits, and that adds up over the layers.
    compare(
        Tolerance {
            levels: 3,
            pixels: 0,
        },
        |gl| unsafe {
            gl.enable(glow::BLEND);
            gl.blend_color(0.3, 0.5, 0.7, 0.25);
            for (seed, (equation, source, destination)) in (11..).zip([
                (glow::FUNC_ADD, glow::SRC_ALPHA, glow::ONE_MINUS_SRC_ALPHA),
                (
                    glow::FUNC_ADD,
                    glow::SRC_ALPHA_SATURATE,
                    glow::ONE_MINUS_SRC_COLOR,
                ),
                (glow::FUNC_REVERSE_SUBTRACT, glow::CONSTANT_COLOR, glow::ONE),
                (glow::FUNC_SUBTRACT, glow::ONE, glow::CONSTANT_ALPHA),
                (glow::MAX, glow::ZERO, glow::ZERO),
            ]) {
                gl.blend_equation(equation);
                gl.blend_func(source, destination);
                triangles(gl, seed, 3);
            }
        },
    );
}

#[test]
#[ignore = "needs Mesa"]
fn scissor_viewport_and_masks() {
    compare(ROUNDING, |gl| unsafe {
        gl.enable(glow::SCISSOR_TEST);
        gl.scissor(13, 31, 101, 67);
        gl.clear_color(0.0, 1.0, 0.0, 0.0);
        gl.clear(glow::COLOR_BUFFER_BIT);
        gl.scissor(-10, 50, 90, 500);
        gl.viewport(5, 20, 120, 111);
        gl.color_mask(true, false, true, true);
        cover(gl, 1.0);
    });
}

#[test]
#[ignore = "needs Mesa"]
fn bilinear_filtering_and_wrapping() {
    // Mesa's weights have 8 bits, and it rounds after each axis.
    compare(
        Tolerance {
            levels: 2,
            pixels: 0,
        },
        |gl| unsafe {
            noise(gl, 7, glow::LINEAR);
            gl.tex_parameter_i32(
                glow::TEXTURE_2D,
                glow::TEXTURE_WRAP_T,
                glow::MIRRORED_REPEAT as i32,
            );
            shade(gl, "color = texture(image, v.xy - 1.2);");
            cover(gl, 3.0);
        },
    );
}

#[test]
#[ignore = "needs Mesa"]
fn generated_mipmaps() {
    // Mesa's levels drift upwards by about half a unit each, over six levels; filtering adds one
    // more.
    compare(
        Tolerance {
            levels: 4,
            pixels: 0,
        },
        |gl| unsafe {
            noise(gl, 64, glow::LINEAR_MIPMAP_NEAREST);
            gl.generate_mipmap(glow::TEXTURE_2D);
            shade(gl, "color = textureLod(image, v.xy, floor(v.y * 7.0));");
            cover(gl, 1.0);
        },
    );
}

#[test]
#[ignore = "needs Mesa"]
fn trilinear_filtering() {
    // The level of detail may be approximated. Levels are 32 apart in red, so this allows a
    // sixteenth of one.
    compare(
        Tolerance {
            levels: 2,
            pixels: 0,
        },
        |gl| unsafe {
            noise(gl, 128, glow::LINEAR_MIPMAP_LINEAR);
            for level in 0..8 {
                let side = 128 >> level;
                let texels = [32 * level as u8, 0, 0, 255].repeat((side * side) as usize);
                let data = PixelUnpackData::Slice(Some(&texels));
                gl.tex_image_2d(
                    glow::TEXTURE_2D,
                    level,
                    glow::RGBA8 as i32,
                    side,
                    side,
                    0,
                    glow::RGBA,
                    glow::UNSIGNED_BYTE,
                    data,
                );
            }
            shade(gl, "color = texture(image, 2.0 * v.xy);");
            floor(gl);
        },
    );
}

/// Draws the bound texture, whose values lie within `reach` of zero, unfiltered and then filtered.
fn show_both_ways(gl: &Gl, reach: f32) {
    shade(
        gl,
        &format!(
            "color = 0.5 + texture(image, v.xy - 0.1) / {:?};",
            2.0 * reach
        ),
    );
    for (x, filter) in [(0, glow::NEAREST), (SIDE / 2, glow::LINEAR)] {
        unsafe {
            gl.viewport(x, 0, SIDE / 2, SIDE);
            for name in [glow::TEXTURE_MIN_FILTER, glow::TEXTURE_MAG_FILTER] {
                gl.tex_parameter_i32(glow::TEXTURE_2D, name, filter as i32);
            }
        }
        cover(gl, 1.2);
    }
}

#[test]
#[ignore = "needs Mesa"]
fn float_and_signed_textures() {
    use glow::{BYTE, FLOAT, RED, RG, RGB, RGBA};
    let values = scatter(30, 49, 0.0)
        .into_iter()
        .flat_map(|vertex| [4, 5, 6, 7].map(|index| vertex[index]));
    // Multiples of a sixteenth are exact in every float format, however a driver rounds.
    let floats: Vec<f32> = values
        .map(|value| (value * 128.0).floor() / 16.0 - 4.0)
        .collect();
    #[rustfmt::skip]
    let cases = [
        (glow::R16F, RED, FLOAT), (glow::RG16F, RG, FLOAT), (glow::RGB16F, RGB, FLOAT),
        (glow::RGBA16F, RGBA, FLOAT), (glow::R11F_G11F_B10F, RGB, FLOAT), (glow::RGB9_E5, RGB, FLOAT),
        (glow::R8_SNORM, RED, BYTE), (glow::RG8_SNORM, RG, BYTE), (glow::RGB8_SNORM, RGB, BYTE),
        (glow::RGBA8_SNORM, RGBA, BYTE),
    ];
    let bytes: Vec<i8> = floats.iter().map(|float| (float * 32.0) as i8).collect();
    for (internal, format, data_type) in cases {
        println!("{internal:#x}");
        let (data, reach) = match data_type {
            FLOAT => (bytemuck::cast_slice(&floats), 4.0),
            _ => (bytemuck::cast_slice(&bytes), 1.0),
        };
        compare(ROUNDING, |gl| unsafe {
            let data = PixelUnpackData::Slice(Some(data));
            gl.tex_image_2d(
                glow::TEXTURE_2D,
                0,
                internal as i32,
                7,
                7,
                0,
                format,
                data_type,
                data,
            );
            show_both_ways(gl, reach);
        });
    }
}

#[test]
#[ignore = "needs Mesa"]
fn compressed_textures() {
    // Any bits are a block, and these many reach every mode.
    let bytes: Vec<_> = scatter(31, 64 * 16, 0.0)
        .iter()
        .map(|vertex| (vertex[4] * 256.0) as u8)
        .collect();
    for (format, block_bytes) in
        (glow::COMPRESSED_R11_EAC..).zip([8, 8, 16, 16, 8, 8, 8, 8, 16, 16])
    {
        println!("{format:#x}");
        compare(ROUNDING, |gl| unsafe {
            let data = &bytes[..64 * block_bytes];
            gl.compressed_tex_image_2d(
                glow::TEXTURE_2D,
                0,
                format as i32,
                29,
                31,
                0,
                data.len() as i32,
                data,
            );
            show_both_ways(gl, 1.0);
        });
    }
}

#[test]
#[ignore = "needs Mesa"]
fn render_to_texture() {
    // One unit from drawing the texture, and one from filtering it.
    compare(
        Tolerance {
            levels: 2,
            pixels: 0,
        },
        |gl| unsafe {
            let texture = noise(gl, SIDE, glow::LINEAR);
            gl.framebuffer_texture_2d(
                glow::FRAMEBUFFER,
                glow::COLOR_ATTACHMENT0,
                glow::TEXTURE_2D,
                texture,
                0,
            );
            triangles(gl, 20, 10);
            target(gl, 0);
            shade(gl, "color = texture(image, v.yx);");
            cover(gl, 0.6);
        },
    );
}

#[test]
#[ignore = "needs Mesa"]
fn multisampling() {
    // Both use the standard four sample positions, and the resolve rounds once more. Depths meet,
    // so some edges are computed.
    compare(
        Tolerance {
            levels: 2,
            ..COMPUTED_EDGES
        },
        |gl| unsafe {
            let resolved = target(gl, 0);
            target(gl, 4);
            gl.enable(glow::DEPTH_TEST);
            triangles(gl, 21, 12);
            gl.bind_framebuffer(glow::DRAW_FRAMEBUFFER, resolved);
            gl.blit_framebuffer(
                0,
                0,
                SIDE,
                SIDE,
                0,
                0,
                SIDE,
                SIDE,
                glow::COLOR_BUFFER_BIT,
                glow::NEAREST,
            );
            gl.bind_framebuffer(glow::FRAMEBUFFER, resolved);
        },
    );
}

#[test]
#[ignore = "needs Mesa"]
fn points() {
    compare(ROUNDING, |gl| {
        shade(gl, "color = vec4(gl_PointCoord, v.zw);");
        draw(gl, glow::POINTS, &scatter(22, 40, 0.85));
    });
}

#[test]
#[ignore = "needs Mesa"]
fn lines() {
    // The specification lets a line stray by a pixel from the diamond-exit rule. These 16 cover
    // over a thousand.
    compare(
        Tolerance {
            levels: 1,
            pixels: 8,
        },
        |gl| {
            draw(gl, glow::LINES, &scatter(23, 12, 0.98));
            draw(gl, glow::LINE_STRIP, &scatter(24, 6, 0.98));
            draw(gl, glow::LINE_LOOP, &scatter(25, 5, 0.98));
        },
    );
}

#[test]
#[ignore = "needs Mesa"]
fn control_flow() {
    compare(COMPUTED_EDGES, |gl| {
        shade(
            gl,
            "vec2 c = v.xy * 2.5 - vec2(1.9, 1.25), z = c;
             float weights[3] = float[](0.2, 0.5, 0.9);
             int steps = 0;
             for (color = vec4(0); steps < 12; steps++) {
                 z = vec2(z.x * z.x - z.y * z.y, 2.0 * z.x * z.y) + c;
                 if (dot(z, z) > 4.0) break;
                 if (z.x < 0.0) continue;
                 color.g += 0.08;
             }
             switch (steps % 4) {
                 case 1: discard;
                 case 2: color.b = 0.4;
                 case 3: color.a = weights[steps % 3]; return;
                 default: color.r = v.x;
             }",
        );
        cover(gl, 1.0);
    });
}
