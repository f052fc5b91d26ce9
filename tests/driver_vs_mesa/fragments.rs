//! Fragment shaders, and what becomes of their output.

use super::*;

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
fn blending() {
    // Mesa rounds the source and each product to 8 bits, and that adds up over the layers.
    compare(within(3), |gl| unsafe {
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
    });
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
