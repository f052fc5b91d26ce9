//! What is covered, and with which values.

use super::*;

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
    compare(COMPUTED_EDGES, |gl| {
        draw(gl, glow::LINES, &scatter(23, 12, 0.98));
        draw(gl, glow::LINE_STRIP, &scatter(24, 6, 0.98));
        draw(gl, glow::LINE_LOOP, &scatter(25, 5, 0.98));
    });
}
