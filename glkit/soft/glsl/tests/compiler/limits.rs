//! Each limit gives its error, and anything within the limits fits a small stack.

use glkit_glsl::limits::*;

use crate::support::*;

/// Windows gives its main thread 1 MiB, and most of that must be left to the caller.
fn on_small_stack(source: String) -> Result<(), String> {
    let thread = std::thread::Builder::new().stack_size(384 << 10);
    thread
        .spawn(move || try_fragment(&source).map(drop))
        .unwrap()
        .join()
        .unwrap()
}

#[track_caller]
fn refused(source: String, message: &str) {
    let log = on_small_stack(source).unwrap_err();
    assert_eq!(log.split_once("error: ").unwrap().1, message);
}

fn main_with(body: String) -> String {
    format!("float f(float x) {{ return x; }} void main() {{ int n[2]; {body} }}")
}

fn repeated(count: u32, text: impl Fn(u32) -> String) -> String {
    (0..count).map(text).collect()
}

/// What comes before, the part that opens, the middle, the part that closes, and what comes after.
const NESTINGS: [[&str; 5]; 15] = [
    ["color.x = ", "(", "v.x", ")", ";"],
    ["color.x = ", "- ", "v.x", "", ";"],
    ["color.x = ", "f(", "v.x", ")", ";"],
    ["color.x = ", "sin(", "v.x", ")", ";"],
    ["color.x = ", "float(", "v.x", ")", ";"],
    ["color.x = ", "v.y + (", "v.x", ")", ";"],
    ["color.x = ", "true ? ", "v.x", " : 0.0", ";"],
    ["color = v", "", "", ".yzwx", ";"],
    ["n[0] = ", "n[", "int(v.x)", "]", ";"],
    ["", "color = ", "v", "", ";"],
    ["", "{", "color = v;", "}", ""],
    ["", "if (v.x > 0.0) ", "color = v;", "", ""],
    ["", "switch (1) { default: ", "color = v;", "}", ""],
    ["", "for (int i = 0; i < 1; i++) ", "color = v;", "", ""],
    ["", "do ", "color = v;", " while (false);", ""],
];

#[test]
fn nesting() {
    for [before, open, middle, close, after] in NESTINGS {
        let nest = |depth: u32| {
            main_with(
                [
                    before,
                    &open.repeat(depth as usize),
                    middle,
                    &close.repeat(depth as usize),
                    after,
                ]
                .concat(),
            )
        };
        assert_eq!(on_small_stack(nest(MAX_NESTING / 2 - 4)), Ok(()), "{open}");
        refused(
            nest(20 * MAX_NESTING),
            "the code nests more than 128 deep here",
        );
    }
    let sizes = "int[".repeat(1000);
    refused(
        main_with(format!("n[0] = {sizes}")),
        "the code nests more than 128 deep here",
    );
    refused(
        format!("#if {}", "(".repeat(10_000)),
        "this expression nests more than 128 deep",
    );
}

/// The hungriest of nestings, at each depth up to the limits.
#[test]
fn calls_in_arguments_give_the_same_value_at_any_depth() {
    let nest = |depth: u32, inner| {
        let [open, close] = ["g(", ")"].map(|part| part.repeat(depth as usize));
        format!("{open}{inner}{close}")
    };
    for depth in (0..MAX_NESTING - 4).step_by(3) {
        let source = format!(
            "float g(float x) {{ return x + 1.0; }} float h(float x) {{ return {}; }} void main() {{ color.x = {}; }}",
            nest(depth, "x"),
            nest(depth, "h(v.x)"),
        );
        assert_eq!(on_small_stack(source.clone()), Ok(()), "{depth}");
        assert_eq!(color(&source, [0.5; 4])[0], 0.5 + 2.0 * depth as f32);
    }
}

#[test]
fn long_chains_are_not_nesting() {
    let sum = repeated(5000, |_| " + v.x".into());
    assert_eq!(
        color(&main_with(format!("color.x = 0.0{sum};")), [1.0; 4])[0],
        5000.0
    );
    let arms = repeated(1000, |index| {
        format!("if (v.x < {index}.5) color.x = v.y * {index}.0; else ")
    });
    assert_eq!(
        color(&main_with(format!("{arms};")), [700.0, 2.0, 0.0, 0.0])[0],
        1400.0
    );
    let arms = repeated(1000, |index| format!("v.x < {index}.5 ? {index}.0 : "));
    assert_eq!(
        color(&main_with(format!("color.x = {arms}0.0;")), [700.0; 4])[0],
        700.0
    );
    let cases = repeated(1000, |index| format!("case {index}: color.x += 1.0;"));
    assert_eq!(
        color(
            &main_with(format!("switch (int(v.x)) {{ {cases} }}")),
            [700.0; 4]
        )[0],
        300.0
    );
}

#[test]
fn an_early_return_does_not_pay_for_all_the_code_before_it() {
    let steps = repeated(2000, |index| {
        format!("color += v; if (color.x > {index}.0 + v.y) return;")
    });
    assert_eq!(color(&main_with(steps), [2.0, 100.0, 0.0, 0.0])[0], 200.0);
}

#[test]
fn text() {
    refused(
        " ".repeat(MAX_SOURCE_BYTES),
        "the source is longer than 4194304 bytes",
    );
    assert_eq!(
        on_small_stack(main_with(format!(
            "int {};",
            "a".repeat(MAX_IDENTIFIER_BYTES)
        ))),
        Ok(())
    );
    refused(
        "a".repeat(MAX_IDENTIFIER_BYTES + 1),
        "this name or number is longer than 1024 characters",
    );
}

#[test]
fn macros() {
    refused(
        format!("#define F(x) x\n{}{}", "F(".repeat(100), ")".repeat(100)),
        "macro calls nest more than 64 deep",
    );
    let doubling = repeated(40, |index| {
        format!("#define F{}(x) F{index}(x x x x)\n", index + 1)
    });
    refused(
        format!("{doubling}F40(1)"),
        "macros expand to more than 1048576 tokens",
    );
}

#[test]
fn types() {
    refused(
        "vec4 a[16385];".into(),
        "`vec4[16385]` has more than 65536 scalars",
    );
    refused(
        "mat4 a[0xffffffffu];".into(),
        "`mat4[4294967295]` has more than 65536 scalars",
    );
    refused(
        "struct S { float a[65536], b; };".into(),
        "with `b`, the members have more than 65536 scalars",
    );
    let structures = repeated(20, |index| {
        format!("struct S{} {{ S{index} s; }};", index + 1)
    });
    refused(
        format!("struct S0 {{ int i; }};{structures}"),
        "with `s`, structures nest more than 16 deep",
    );
    refused(
        repeated(300, |index| format!("void f(int a[{}]);", index + 1)),
        "`f` has more than 256 overloads",
    );
    refused(
        repeated(5, |index| format!("uniform float u{index}[65536];")),
        "the inputs, outputs and uniforms have more than 262144 scalars",
    );
}

#[test]
fn constants() {
    let (matrices, structures) = (["mat4(0)"; 64].join(","), ["a"; 32].join(","));
    let header = format!(
        "struct S {{ mat4 m[64]; }}; const S a = S(mat4[]({matrices})); struct T {{ S s[32]; }}; const T t = T(S[]({structures}));"
    );
    refused(
        format!("{header} void main() {{ {} }}", "t.s;".repeat(200)),
        "constant expressions handle more than 4194304 scalars",
    );
}

/// Calls a function with this body 2^40 times. The body may call `g`.
#[track_caller]
fn too_large_to_inline(body: &str) {
    let doubling = repeated(40, |index| {
        format!("void f{}() {{ f{index}(); f{index}(); }}", index + 1)
    });
    refused(
        format!("void g() {{}} void f0() {{ {body} }} {doubling} void main() {{ f40(); }}"),
        "a shader has more than 2097152 operations once its calls are inlined",
    );
}

#[test]
fn inlining() {
    too_large_to_inline("mat4 a[64];");
    for body in [
        "return @(x);",
        "if (x > 0.0) x = @(x); return x;",
        "while (x > 0.0) if (x > 1.0) return @(x); return x;",
        "for (int i = 0; i < 1; i++) x = @(x); return x;",
        "return x > 0.0 || @(x) > 0.0 ? 1.0 : x;",
    ] {
        let chain = |len| {
            let functions = repeated(len, |index| {
                format!(
                    "float f{}(float x) {{ {} }}",
                    index + 1,
                    body.replace('@', &format!("f{index}"))
                )
            });
            format!(
                "float f0(float x) {{ return x; }} {functions} void main() {{ color.x = f{len}(v.x); }}"
            )
        };
        assert_eq!(on_small_stack(chain(16)), Ok(()));
        refused(
            chain(500),
            "the fragment shader nests more than 256 deep once its calls are inlined",
        );
    }
}

/// Each of these would take minutes if what is skipped were looked at whenever its function is inlined.
#[test]
fn code_that_is_never_reached_takes_no_time() {
    let calls = "g();".repeat(20_000);
    too_large_to_inline(&format!("mat4 a[2]; return; {calls}"));
    too_large_to_inline(&format!("mat4 a[2]; while (false) {{ {calls} }}"));
}

#[test]
fn names_are_not_multiplied_without_end() {
    let long = "n".repeat(MAX_IDENTIFIER_BYTES);
    let structures = repeated(14, |index| {
        format!("struct S{} {{ S{index} {long}; }};", index + 1)
    });
    refused(
        format!(
            "struct S0 {{ int i; }}; {structures} uniform B {{ S14 s[4096]; }}; void main() {{}}"
        ),
        "the full names of the uniforms take more than 16777216 bytes",
    );
    refused(
        main_with(format!("f({}1);", "1, ".repeat(999))),
        &format!(
            "no overload of `f` takes ({}and 968 more)",
            "int, ".repeat(32)
        ),
    );
}

#[test]
fn intermediate_code() {
    let loops = "while (color.x++ < v.x) ".repeat(MAX_IR_NESTING as usize + 1);
    refused(
        main_with(format!("{loops};")),
        "the fragment shader's control flow nests more than 64 deep once its calls are inlined",
    );
    refused(
        main_with("float a[16385]; a[int(v.x)] = 1.0; color.x = a[7];".into()),
        "the arrays that the fragment shader indexes at run time have more than 16384 scalars",
    );
}

#[test]
fn resources() {
    let uniforms = |len| format!("uniform vec4 u[{len}]; void main() {{ color = u[int(v.x)]; }}");
    assert_eq!(on_small_stack(uniforms(MAX_UNIFORM_VECTORS)), Ok(()));
    refused(
        uniforms(MAX_UNIFORM_VECTORS + 1),
        "the fragment shader's uniforms need more than 1024 vectors",
    );
    let reads = repeated(17, |index| format!("color += texture(s[{index}], v.xy);"));
    refused(
        format!("uniform sampler2D s[17]; {}", main_with(reads)),
        "the fragment shader uses more than 16 samplers",
    );
    refused(
        "uniform B { int i; } b[13]; void main() {}".into(),
        "the fragment shader has more than 12 uniform blocks",
    );
    refused(
        "uniform B { int i[4097]; }; void main() {}".into(),
        "block `B` takes 65552 bytes, but the most is 65536",
    );

    let varyings = |len| {
        try_pair(
            &format!("out vec4 v[{len}]; void main() {{}}"),
            &format!("in vec4 v[{len}]; out vec4 c; void main() {{ c = v[int(v[0].x)]; }}"),
        )
    };
    assert!(varyings(MAX_VARYING_VECTORS).is_ok());
    assert_eq!(
        varyings(17).unwrap_err(),
        "error: the fragment shader reads 68 varying components, but there is room for 64"
    );
    let attributes = try_pair(
        "in mat4 a, b, c, d; in vec4 e; void main() { gl_Position = a * b * c * d * e; }",
        "void main() {}",
    );
    assert_eq!(
        attributes.unwrap_err(),
        "error: attribute `e` does not fit in the 16 locations"
    );
}
