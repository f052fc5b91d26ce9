//! Whole diagnostics, pinned.

use glkit_glsl::{Stage, Version, compile};

/// Each case is a source, which starts on line 1 after `header`, and its log.
fn check(stage: Stage, header: &str, cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        let log = compile(&format!("{header}{source}"), stage, Version::Es300)
            .map(drop)
            .map_err(|log| log.to_string());
        assert_eq!(log, Err(expected.to_string()), "{source}");
    }
}

const ES300: &str = "#version 300 es\n#line 1\n";

#[test]
#[rustfmt::skip]
fn es100_vertex_shaders() {
    check(Stage::Vertex, "", &[
        ("#if 1",
         "0:1(2): error: this conditional has no `#endif`"),
        ("#if X\n#endif",
         "0:1(5): error: `X` is not a defined macro"),
        ("#define A 1\n#define A 2",
         "0:2(9): error: macro `A` is already defined differently"),
        ("#define GL_A",
         "0:1(9): error: the macro name `GL_A` is reserved"),
        ("#define F(a) a\nF(1, 2)",
         "0:2(1): error: macro `F` takes 1 argument(s) but is given 2"),
        ("#error stop (here)",
         "0:1(2): error: #error stop (here)"),
        ("#line 40 2\nint a = b;",
         "2:40(9): error: `b` is not declared"),
        ("int a;\n#version 100",
         "0:2(2): error: `#version` must come before everything else"),
        ("int a;\n#extension all : warn",
         "0:2(2): error: `#extension` must come before any code"),
        ("#extension GL_x : require",
         "0:1(12): error: extension `GL_x` is not supported in GLSL ES 1.00"),
        ("/* open",
         "0:1(1): error: this comment is never closed"),
        ("float a = 1.0x;",
         "0:1(11): error: `1.0x` is not a valid number"),
        ("float é;",
         "0:1(7): error: the character `é` is not allowed outside comments"),
        ("float a = 1.0f;",
         "0:1(11): error: the suffix `f` needs `#version 300 es`"),
        ("int a = 5 % 2;",
         "0:1(11): error: the operator `%` needs `#version 300 es`"),
        ("int switch;",
         "0:1(5): error: `switch` is a reserved word in GLSL ES 1.00"),
        ("in vec4 a;",
         "0:1(1): error: `in` outside a parameter list needs `#version 300 es`"),
        ("attribute ivec2 a;",
         "0:1(17): error: `a` is a vertex shader input, so it cannot be `ivec2`"),
        ("float a[2] = float[2](1.0, 2.0);",
         "0:1(14): error: an array constructor needs `#version 300 es`"),
        ("void main() { float a[2], b[2]; a = b; }",
         "0:1(35): error: assigning an array needs `#version 300 es`"),
        ("void f(); void f();",
         "0:1(16): error: `f` already has a prototype with these parameters"),
        ("float sin(float x) { return x; }",
         "0:1(7): error: the built-in function `sin` cannot be redeclared"),
        ("uniform float u; float a = u;",
         "0:1(24): error: the initialiser of `a` must be a constant expression"),
        ("void main() { discard; }",
         "0:1(15): error: only a fragment shader can `discard`"),
        ("void main() { for (int i = 0; ; ) { int i; } }",
         "0:1(41): error: `i` is already declared in this scope"),
    ]);
}

#[test]
#[rustfmt::skip]
fn es100_fragment_shaders() {
    check(Stage::Fragment, "", &[
        ("float a;",
         "0:1(7): error: `float` needs a precision here; add one, or declare `precision mediump float;` first"),
        ("void main() { dFdx(1.0); }",
         "0:1(15): error: there is no function `dFdx` in this GLSL ES 1.00 fragment shader"),
        ("void main() { gl_FragColor = gl_FragData[0]; }",
         "0:1(47): error: a shader cannot use both `gl_FragColor` and `gl_FragData`"),
        ("varying lowp float a; void main() { a = 1.0; }",
         "0:1(39): error: `a` is read-only"),
    ]);
}

#[test]
#[rustfmt::skip]
fn es300_vertex_shaders() {
    check(Stage::Vertex, ES300, &[
        ("float a = 1;",
         "0:1(7): error: `a` is `float` but its initialiser is `int`"),
        ("int a = 4294967296;",
         "0:1(9): error: `4294967296` does not fit in 32 bits"),
        ("int a[(1, 2)];",
         "0:1(7): error: an array's size must be a constant integer expression"),
        ("int a[2][2];",
         "0:1(9): error: there are no arrays of arrays"),
        ("int gl_a;",
         "0:1(5): error: `gl_a` cannot be declared: names that start with `gl_` are reserved"),
        ("void main() { int a }",
         "0:1(21): error: expected `;` but found `}`"),
        ("void main() { vec3(1) + vec2(1); }",
         "0:1(23): error: `+` cannot be applied to `vec3` and `vec2`"),
        ("void main() { vec3(1, 2); }",
         "0:1(15): error: `vec3` cannot be constructed from (int, int)"),
        ("void main() { vec2(1).z; }",
         "0:1(23): error: `z` is not a swizzle of `vec2`"),
        ("void main() { gl_Position.xx = vec2(1); }",
         "0:1(30): error: a swizzle that repeats a component cannot be assigned to"),
        ("void main() { gl_Position[4]; }",
         "0:1(26): error: index 4 is outside `vec4`"),
        ("void main() { max(1, 2.0); }",
         "0:1(15): error: no overload of `max` takes (int, float)"),
        ("void main() { if (1) ; }",
         "0:1(19): error: a condition must be `bool`, not `int`"),
        ("void main() { true ? 1 : 2.0; }",
         "0:1(20): error: the two results of `?:` must have one type, not `int` and `float`"),
        ("void main() { break; }",
         "0:1(15): error: `break` must be inside a loop or a `switch`"),
        ("void main() { switch (1) { case 1: case 1: ; } }",
         "0:1(36): error: this `switch` already has this label"),
        ("void main() { switch (1) { case 1u: ; } }",
         "0:1(28): error: this label must be a constant `int`"),
        ("int f() { return 1.0; }",
         "0:1(11): error: this function returns `int`, not `float`"),
        ("void f(int a) { int a; }",
         "0:1(21): error: `a` is already declared in this scope"),
        ("void f(const int a) { a++; }",
         "0:1(24): error: `a` is read-only"),
        ("void f(out int a) { f(1); }",
         "0:1(21): error: a constant cannot be assigned to"),
        ("void g(); void f() { g(); } void g() { f(); }",
         "0:1(22): error: this call makes `g` recursive, which is not allowed"),
        ("float sin(int a);",
         "0:1(7): error: the built-in function `sin` cannot be redeclared"),
        ("out int a;",
         "0:1(9): error: `a` holds integers, so it must be `flat`"),
        ("out flat int a;",
         "0:1(5): error: the qualifier `flat` is repeated, out of order or not allowed here"),
        ("layout(location = 14) in mat3 a;",
         "0:1(31): error: `a` does not fit in locations 0 to 15"),
        ("sampler2D s;",
         "0:1(11): error: `s` holds a sampler, so it must be a uniform or a parameter"),
        ("uniform sampler3D s;",
         "0:1(19): error: `sampler3D` needs a precision here; add one, or declare `precision mediump sampler3D;` first"),
        ("uniform sampler2D s[2]; void f(int i) { s[i]; }",
         "0:1(42): error: an array of samplers must be indexed with a constant expression"),
        ("uniform sampler2D s; void f() { texture(s, vec2(0), 1.0); }",
         "0:1(33): error: no overload of `texture` takes (sampler2D, vec2, float)"),
        ("uniform sampler2D s; void f() { textureOffset(s, vec2(0), ivec2(8)); }",
         "0:1(33): error: the offset of `textureOffset` must be constant, from -8 to 7"),
        ("uniform B { sampler2D s; };",
         "0:1(9): error: block `B` cannot hold a sampler"),
    ]);
}

#[test]
#[rustfmt::skip]
fn es300_fragment_shaders() {
    check(Stage::Fragment, ES300, &[
        ("invariant in lowp float a;",
         "0:1(25): error: `a` cannot be `invariant`"),
        ("out lowp vec4 a, b;",
         "0:1(20): error: `a` needs a `layout(location = ...)`, since there are several outputs"),
    ]);
}
