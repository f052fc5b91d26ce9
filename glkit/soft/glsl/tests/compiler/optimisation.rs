//! What is left in the body, which is what each invocation pays for.

use glkit_glsl::ir::{BinaryOp, Expr, Shader, Statement, UnaryOp};

use crate::support::*;

fn code(source: &str) -> Shader {
    fragment(source).code.fragment
}

/// Every statement but the reading of inputs.
fn work(shader: &Shader) -> usize {
    count(shader, |statement| {
        !matches!(statement, Statement::Let(_, Expr::Input(_)))
    })
}

fn constructs(shader: &Shader) -> usize {
    count(shader, |statement| {
        matches!(
            statement,
            Statement::If { .. } | Statement::Scope { .. } | Statement::Loop { .. }
        )
    })
}

#[test]
fn identities_and_repeats_cost_nothing() {
    assert_eq!(
        work(&code(
            "void main() { color = mat4(1) * -(-v) * 1.0 + 0.0; }"
        )),
        0
    );
    assert_eq!(
        work(&code(
            "void main() { color = vec4(v.x * v.y + v.y * v.x); }"
        )),
        2
    );
    assert_eq!(
        work(&code(
            "uniform sampler2D s; void main() { color.xy = vec2(texture(s, v.xy).x, texture(s, v.xy).y); }"
        )),
        1
    );
}

#[test]
fn uniform_work_moves_to_the_prologue() {
    let source = "uniform mat4 a, b; uniform bool c; void main() { mat4 m = a * b; if (c) m = inverse(m); color = m * v; }";
    assert_eq!(work(&code(source)), 16 + 12);
}

#[test]
fn divisions_and_powers_become_products() {
    let divisions = |source| {
        count(&code(source), |statement| {
            matches!(
                statement,
                Statement::Let(_, Expr::Binary(BinaryOp::FDiv, ..))
            )
        })
    };
    assert_eq!(
        divisions("uniform vec4 u; void main() { color = v / u + v / 4.0; }"),
        0
    );
    assert_eq!(divisions("void main() { color = v / v.w; }"), 1);
    assert_eq!(work(&code("void main() { color.x = pow(v.x, 32.0); }")), 5);
}

#[test]
fn normalize_and_length_share_a_root() {
    let source = "void main() { color = vec4(normalize(v.xyz), length(v.xyz)); }";
    assert_eq!(work(&code(source)), 5 + 2 + 3);
}

#[test]
fn choosing_the_lesser_or_the_greater_is_one_operation() {
    let source =
        "void main() { color.x = v.x < v.y ? v.x : v.y; color.y = v.x > v.z ? v.x : v.z; }";
    assert_eq!(work(&code(source)), 2);
    assert_eq!(color(source, [1.0, 2.0, 3.0, 4.0])[..2], [1.0, 3.0]);
}

#[test]
fn a_high_power_is_multiplied_out_and_never_subnormal() {
    let source = "void main() { color = pow(v, vec4(100)); }";
    assert_eq!(work(&code(source)), 4 * (2 + 8));
    assert_eq!(
        color(source, [0.4, 0.5, 1.0, 2.0]),
        [0.0, 0.5f32.powi(100), 1.0, 2f32.powi(100)]
    );
}

#[test]
fn cheap_branches_become_selects() {
    let source =
        "float f(float x) { if (x < 0.0) return 0.0; else if (x > 1.0) return 1.0; return x * x; }
        void main() { color.x = f(v.x); if (v.y > 0.0 && v.z > 0.0) color.y = v.w; }";
    assert_eq!(constructs(&code(source)), 0);
}

#[test]
fn costly_work_stays_in_the_branch_that_needs_it() {
    let shader =
        code("uniform bool c; void main() { vec4 wave = sin(v); if (c) color = wave * wave; }");
    assert!(
        matches!(&shader.body.statements[..], [Statement::If { then, .. }] if then.statements.len() == 12)
    );
}

#[test]
fn short_loops_unroll_and_their_indices_become_static() {
    let shader = code(
        "uniform vec4 lights[8]; void main() { float a[12]; for (int i = 0; i < 8; i++) { a[i] = dot(v, lights[i]); color.x += a[i]; } }",
    );
    assert_eq!(
        (work(&shader), constructs(&shader), shader.arrays.len()),
        (8 * 7 + 7, 0, 0)
    );
}

#[test]
fn a_loop_carries_and_computes_only_what_it_must() {
    let shader = code(
        "void main() { vec4 sum = v; for (int i = 0; i < 100; i++) sum.xy += sin(v.z); color.xw = sum.xw; }",
    );
    let Some(Statement::Loop {
        parameters,
        results,
        ..
    }) = shader
        .body
        .statements
        .iter()
        .find(|statement| matches!(statement, Statement::Loop { .. }))
    else {
        panic!("the loop is too long to unroll");
    };
    assert_eq!((parameters.len(), results.len()), (2, 1));
    assert!(
        shader
            .body
            .statements
            .iter()
            .any(|statement| matches!(statement, Statement::Let(_, Expr::Unary(UnaryOp::Sin, _))))
    );
}

#[test]
fn code_with_no_effect_is_removed() {
    let source = "uniform sampler2D s; void main() { float a[20]; for (int i = 0; i < int(v.x); i++) { if (v.y > 0.0) break; a[i] = texture(s, v.xy).x; } }";
    let program = fragment(source);
    assert_eq!(
        (
            program.code.fragment.body.statements.len(),
            program.uniforms.len(),
            program.attributes.len()
        ),
        (0, 0, 0)
    );
}

#[test]
fn only_mutable_arrays_with_unknown_indices_are_in_memory() {
    let constant = code(
        "void main() { float a[] = float[](1., 2., 3., 4., 5., 6., 7., 8., 9.); color.x = a[int(v.x)]; }",
    );
    assert_eq!((constant.tables.len(), constant.arrays.len()), (1, 0));
    let copied = code(
        "uniform vec4 u[20]; vec4 at(vec4 a[20], int i) { return a[i]; } void main() { color = at(u, int(v.x)); }",
    );
    assert_eq!((work(&copied), copied.arrays.len()), (6, 0));
    assert_eq!(
        code("void main() { vec2 a[20]; a[int(v.x)] = v.zw; color.xy = a[3]; }").arrays,
        [40]
    );
}

#[test]
fn unread_varyings_are_never_computed() {
    let vertex = "in vec4 a; out vec4 p, q; void main() { p = sin(a); q = cos(a); }";
    let program = try_pair(
        vertex,
        "in vec4 p, q; out vec4 color; void main() { color = q.yyyy; }",
    )
    .unwrap();
    assert_eq!(
        (program.code.varyings.len(), work(&program.code.vertex)),
        (1, 1)
    );
}

#[test]
fn unrelated_code_does_not_change_an_invariant_output() {
    let position = |extra: &str| {
        let vertex = format!(
            "invariant gl_Position; in vec4 a; uniform bool c; out vec4 v;
            void main() {{ float d = 41.0; if (c) {{ d = 3.0; {extra} }} gl_Position = a / d; }}"
        );
        let program = try_pair(
            &vertex,
            "in vec4 v; out vec4 color; void main() { color = v; }",
        )
        .unwrap();
        let outputs = run(
            &program.code.vertex,
            &world(&program, [41.0, 5.0, 7.0, 11.0]),
        )
        .unwrap();
        [0, 1, 2, 3].map(|component| outputs[&glkit_glsl::ir::Output::Position(component)])
    };
    assert_eq!(position(""), position("v = sin(a) * cos(a);"));
}
