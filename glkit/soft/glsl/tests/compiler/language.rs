//! What programs compute, against worked values.

use crate::support::*;

const V: [f32; 4] = [1.0, 2.0, 3.0, 4.0];

#[track_caller]
fn check(body: &str, expected: [f32; 4]) {
    assert_eq!(color(&format!("void main() {{ {body} }}"), V), expected);
}

#[test]
fn operators_follow_precedence_and_signedness() {
    check(
        "int i = int(v.z); color = vec4(1 + i * 2 << 1, -7 / i, 7 % i, ~i & 7 | 8 ^ 1);",
        [14.0, -2.0, 1.0, 13.0],
    );
    check(
        "int i = -int(v.w); color = vec4(i >> 1, uint(i) >> 30, i < 0, uint(i) < 1u);",
        [-2.0, 3.0, 1.0, 0.0],
    );
    check(
        "float x = v.x; color.x = x++; color.y = ++x; color.z = (x *= 2.0, x--); color.w = x;",
        [1.0, 3.0, 6.0, 5.0],
    );
    check(
        "v.x > 1.0 ? color.x = 1.0 : v.y > 1.0 ? color.y = 2.0 : color.z = 3.0;",
        [0.0, 2.0, 0.0, 0.0],
    );
}

#[test]
fn logical_operators_short_circuit() {
    check(
        "bool t = v.x > 0.0; t || color.x++ > 0.0; !t && color.y++ > 0.0; t && color.z++ > 0.0; t ^^ color.w++ > 0.0;",
        [0.0, 0.0, 1.0, 1.0],
    );
}

#[test]
fn constructors_convert_fill_and_resize() {
    check(
        "color = vec4(ivec2(-1.9 * v.xy), bool(v.x), uint(true));",
        [-1.0, -3.0, 1.0, 1.0],
    );
    check(
        "mat3 m = mat3(mat2(v)); color = vec4(m[1], m[2].z);",
        [3.0, 4.0, 0.0, 1.0],
    );
    check("color = vec4(mat2(v.z));", [3.0, 0.0, 0.0, 3.0]);
}

#[test]
fn swizzles_compose_and_take_subscripts() {
    check(
        "color.wzyx.xy = v.xy; color.yx[1] = 7.0; color.zyx[int(v.x)] += 5.0;",
        [7.0, 5.0, 2.0, 1.0],
    );
    check("color = v; color.xyzw = color.wxyz;", [4.0, 1.0, 2.0, 3.0]);
}

#[test]
fn variables_start_as_zero_on_every_pass() {
    check(
        "for (int i = 0; i < int(v.z); i++) { float x; float a[20]; x += 1.0; a[i] += 1.0; color.xy += vec2(x, a[0]); }",
        [3.0, 1.0, 0.0, 0.0],
    );
}

#[test]
fn arguments_are_copied_in_and_out() {
    let source = "float g = 1.0;
        float f(float a, inout float b, out float c) { a += b; b = 10.0; c = g; g = 20.0; return a; }
        int twice(int x) { return 2 * x; }
        float twice(float x) { return x + x; }
        void main() { color.x = f(v.y, g, color.y); color.z = g; color.w = twice(twice(float(twice(1)))); }";
    assert_eq!(color(source, V), [3.0, 1.0, 10.0, 8.0]);
}

#[test]
fn structures_and_arrays_are_values() {
    let source = "struct S { float a[2]; ivec2 b; };
        S[2] pair(S s) { return S[](s, S(float[](5.0, 6.0), ivec2(7, 8))); }
        void main() {
            S s[] = pair(S(float[2](v.x, v.y), ivec2(v.zw)));
            int i = int(v.x);
            s[i].a[i - 1] = 9.0;
            color = vec4(s[1].a[0], s[i].b[i], s == pair(s[0]), s.length());
        }";
    assert_eq!(color(source, V), [9.0, 8.0, 0.0, 2.0]);
}

#[test]
fn a_switch_falls_through_and_shares_its_variables() {
    let source = "void main() { switch (int(v.x)) {
        case 0: float x = 5.0; color.x = 1.0;
        default: x += 1.0; color.y = x; if (v.y > 0.0) break;
        case 1: case 2: color.z = 1.0; break;
        case 3: color.w = 1.0; } }";
    assert_eq!(color(source, [0.0; 4]), [1.0, 6.0, 1.0, 0.0]);
    assert_eq!(color(source, [9.0; 4]), [0.0, 1.0, 0.0, 0.0]);
    assert_eq!(color(source, [2.0; 4]), [0.0, 0.0, 1.0, 0.0]);
    assert_eq!(color(source, [3.0; 4]), [0.0, 0.0, 0.0, 1.0]);
}

#[test]
fn a_condition_may_declare_a_variable() {
    check(
        "while (bool more = color.x < v.z) { color.x++; color.y += float(more); }",
        [3.0, 3.0, 0.0, 0.0],
    );
}

#[test]
fn a_discard_in_a_callee_ends_the_invocation() {
    let program = fragment(
        "float f() { if (v.x > 0.0) discard; return 2.0; } void main() { color = vec4(f()); }",
    );
    assert_eq!(shade(&program, world(&program, V)), None);
    assert_eq!(shade(&program, world(&program, [0.0; 4])), Some([2.0; 4]));
    let program = fragment(
        "float f() { discard; return 2.0; } void main() { color.x = f() > v.x ? f() : f(); }",
    );
    assert_eq!(shade(&program, world(&program, V)), None);
}

#[test]
fn a_wild_index_stays_inside_its_variable() {
    check(
        "float a[16]; float b = 3.0; int i = -int(v.w) * 1000; a[i] = 3.0; vec2 c = vec2(3); c[i] = 3.0; color = vec4(a[i], b, c);",
        [3.0; 4],
    );
    check(
        "float a[2]; for (int i = 0; i < 4; i++) a[i] = 1.0; color.xy = vec2(a[0], a[1]);",
        [1.0, 1.0, 0.0, 0.0],
    );
}

#[test]
fn inner_names_hide_outer_ones_after_their_initialiser() {
    check(
        "float x = 1.0; { float x = x + 1.0; color.x = x; } struct x2 { int x2; }; { x2 x2 = x2(3); color.y = float(x2.x2); }",
        [2.0, 3.0, 0.0, 0.0],
    );
}

#[test]
fn es100_has_its_own_words_and_scopes() {
    let fragment = "precision mediump float;
        float sin(int texture) { int texture = 3; return float(texture); }
        void fill(out float a[2]) { a[1] = 4.0; }
        void main() { float uint = sin(0), layout = sin(0.0); float[(1, 2)] a; fill(a); gl_FragData[0] = vec4(uint, layout, a[1], gl_MaxDrawBuffers); }";
    let program = try_link("void main() {}", fragment, &[]).unwrap();
    assert_eq!(
        shade(&program, world(&program, V)),
        Some([3.0, 0.0, 4.0, 1.0])
    );
}
