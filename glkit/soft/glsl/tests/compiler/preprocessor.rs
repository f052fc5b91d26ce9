//! Directives, macros and the forms that source text may take.

use glkit_glsl::{Stage, Version, compile};

use crate::support::*;

/// The first of `lines` is line 3.
#[track_caller]
fn check(lines: &str, expr: &str, expected: [f32; 4]) {
    assert_eq!(
        color(
            &format!("{lines}\nvoid main() {{ color = vec4({expr}); }}"),
            [0.0; 4]
        ),
        expected
    );
}

#[test]
fn macros_are_rescanned_but_never_recurse() {
    check(
        "#define ADD(a, b) (a + b)\n#define CALL(f) f(1, ADD(2, (3, 4)))\n#define NONE() 5",
        "CALL(ADD), NONE(), 0, 0",
        [7.0, 5.0, 0.0, 0.0],
    );
    check(
        "const int A = 1, F = 2;\n#define A (B + 1)\n#define B (A * 3)\n#define F(x) x",
        "A, F, F(F), F (4)",
        [4.0, 2.0, 2.0, 4.0],
    );
    check(
        "#define G(x) x + 1\n#define H G",
        "H(1), H\n(2), G(G(3)), __VERSION__",
        [2.0, 3.0, 5.0, 300.0],
    );
}

#[test]
fn conditionals_skip_what_they_do_not_take() {
    let lines = "#if defined NO && NO / 0\n#error $\n#elif (1 << 4) % 5 == GL_ES && !defined(NO)\n#define A 1\n#elif 1 / 0\n#else\n#if $\n#endif\n#endif";
    check(lines, "A", [1.0; 4]);
}

#[test]
fn lines_are_counted_through_comments_and_continuations() {
    check(
        "/*\n*/ const int a = __LI\\\nNE__, b = __LINE__;\n#line 20 7",
        "a, b, __LINE__, __FILE__",
        [4.0, 5.0, 20.0, 7.0],
    );
    check(
        "#define BOTH(a) a, __LINE__",
        "BOTH(__LINE__\n), 0, 0",
        [4.0, 5.0, 0.0, 0.0],
    );
}

#[test]
fn only_es300_continues_a_comment() {
    let text = "// \\\nvoid main() {}";
    assert!(try_link(text, text, &[]).is_ok());
    assert_eq!(
        try_pair(&format!(";{text}"), ";").unwrap_err(),
        "error: the vertex shader has no `main`"
    );
}

#[test]
fn es100_continues_lines_outside_comments() {
    let source = "/* // *\\\n/ */ #define SUM 4 / 2 \\\r\n + 1 // \\\nint a = SUM + b;";
    let log = compile(source, Stage::Vertex, Version::Es100).unwrap_err();
    assert_eq!(log.to_string(), "0:4(15): error: `b` is not declared");
}

#[test]
fn es300_may_still_require_derivatives() {
    let source = "#version 300 es\n#extension GL_OES_standard_derivatives : require\nvoid main() { fwidth(gl_FragCoord); }";
    let shader = compile(source, Stage::Fragment, Version::Es300).unwrap();
    assert_eq!(shader.log(), "");
}

#[test]
fn any_line_ending_and_a_byte_order_mark_are_accepted() {
    let source = "\u{feff}#version 300 es\r\n// naïve ☃\r/* é */ void main() {\r\n x; }";
    assert_eq!(
        compile(source, Stage::Vertex, Version::Es300)
            .unwrap_err()
            .to_string(),
        "0:4(2): error: `x` is not declared"
    );
}

#[test]
fn extensions_enable_or_warn() {
    let source = "#extension GL_OES_standard_derivatives : enable\n#extension GL_other : warn\nvoid main() { gl_FragColor = fwidth(gl_FragCoord); }";
    let shader = compile(source, Stage::Fragment, Version::Es100).unwrap();
    assert_eq!(
        shader.log(),
        "0:2(12): warning: extension `GL_other` is not supported in GLSL ES 1.00\n"
    );
    assert!(try_link("void main() {}", source, &[]).is_ok());
}

#[test]
fn an_es2_context_refuses_es300() {
    let log = compile(
        "#version 300 es\nvoid main() {}",
        Stage::Vertex,
        Version::Es100,
    )
    .unwrap_err();
    assert_eq!(
        log.to_string(),
        "0:1(1): error: version `300 es` is not supported; this context accepts `100`"
    );
}
