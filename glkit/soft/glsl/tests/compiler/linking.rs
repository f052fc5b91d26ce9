//! Interfaces between the stages, and what the GL layer is told about them.

use glkit_glsl::ir::Interpolation::{Centroid, Flat, Smooth};
use glkit_glsl::ir::Output;
use glkit_glsl::{
    CaptureMode, DataType, LinkOptions, LinkedProgram, Scalar, Stage, UniformStorage, Version,
    compile, link, link_with,
};

use crate::support::*;

const MAIN: &str = "void main() {}";

#[test]
fn attributes_take_layouts_then_bindings_then_free_locations() {
    let vertex = format!(
        "{ES300}in vec4 a, b, unused; layout(location = 1) in vec4 c; in mat3x4 m; void main() {{ gl_Position = a + b + c + m[2]; }}"
    );
    let program = try_link(
        &vertex,
        &format!("{ES300}{MAIN}"),
        &[("b", 3), ("c", 9), ("unused", 1)],
    )
    .unwrap();
    let locations: Vec<_> = program
        .attributes
        .iter()
        .map(|attribute| (attribute.name.as_str(), attribute.location))
        .collect();
    assert_eq!(locations, [("a", 0), ("b", 3), ("c", 1), ("m", 4)]);
}

#[test]
fn only_es100_lets_attributes_alias() {
    let body = "vec4 a, b; void main() { gl_Position = a + b; }";
    let bindings = [("a", 2), ("b", 2)];
    assert!(try_link(&format!("attribute {body}"), MAIN, &bindings).is_ok());
    let log = try_link(
        &format!("{ES300}in {body}"),
        &format!("{ES300}{MAIN}"),
        &bindings,
    )
    .unwrap_err();
    assert_eq!(log, "error: attributes `a` and `b` share location 2");
}

#[test]
fn shaders_compiled_on_one_thread_link_on_another() {
    let [vertex, fragment] =
        [Stage::Vertex, Stage::Fragment].map(|stage| compile(MAIN, stage, Version::Es100).unwrap());
    let linked = std::thread::scope(|scope| {
        scope
            .spawn(|| link(&vertex, &fragment, &[]))
            .join()
            .unwrap()
    });
    assert!(linked.is_ok());
    assert_eq!(
        link(&fragment, &vertex, &[]).unwrap_err().to_string(),
        "error: a program needs one vertex shader and one fragment shader"
    );
}

#[test]
fn varyings_match_by_name_and_keep_their_interpolation() {
    let program = try_pair(
        "struct S { float x; int i; }; out float a[2]; flat out S s; centroid out float c; void main() { a[1] = 1.0; s = S(2.0, 3); c = 4.0; }",
        "struct S { float x; int i; }; centroid in float c; flat in S s; in float a[2]; out vec4 color; void main() { color = vec4(a[1], s.x, s.i, c); }",
    )
    .unwrap();
    assert_eq!(program.code.varyings, [Centroid, Flat, Flat, Smooth]);
    assert_eq!(
        shade(&program, world(&program, [0.0; 4])),
        Some([1.0, 2.0, 3.0, 4.0])
    );
}

#[test]
fn uniforms_are_flattened_and_only_active_ones_listed() {
    let program = fragment(
        "struct L { vec2 p[2]; sampler2D s; }; uniform L lights[2]; uniform float unused;
        void main() { color = texture(lights[1].s, lights[int(v.x)].p[1]) * gl_DepthRange.far; }",
    );
    let uniforms: Vec<_> = program
        .uniforms
        .iter()
        .map(|uniform| (uniform.name.as_str(), uniform.array_len, uniform.storage))
        .collect();
    let words = UniformStorage::Words;
    assert_eq!(
        uniforms,
        [
            ("lights[0].p", Some(2), words(0)),
            ("lights[1].p", Some(2), words(5)),
            ("lights[1].s", None, words(9))
        ]
    );
    assert_eq!(
        (program.samplers.len(), program.samplers[0].unit_word),
        (1, 9)
    );
    assert_eq!(
        (program.depth_range_word, program.uniform_words),
        (Some(10), 13)
    );
}

#[test]
fn blocks_are_laid_out_as_std140() {
    let program = fragment(
        "struct S { bool b; vec2 p; };
        uniform B { float f; vec3 a; float g; layout(row_major) mat2x3 m; S s[2]; float t[2]; } b[2];
        void main() { int i = int(v.x); color = vec4(b[1].m[i].z, b[1].s[i].p[i], b[1].t[i], b[1].s[0].b); }",
    );
    let layout = |index: usize| match program.uniforms[index].storage {
        UniformStorage::Block {
            offset,
            array_stride,
            matrix_stride,
            ..
        } => (
            program.uniforms[index].name.as_str(),
            offset,
            array_stride,
            matrix_stride,
        ),
        UniformStorage::Words(_) => panic!("not in a block"),
    };
    assert_eq!(
        [1, 2, 3, 7, 8].map(layout),
        [
            ("B.a", 16, 0, 0),
            ("B.g", 28, 0, 0),
            ("B.m", 32, 0, 16),
            ("B.s[1].p", 104, 0, 0),
            ("B.t", 112, 16, 0)
        ]
    );
    let block = &program.blocks[1];
    assert_eq!(
        (
            block.name.as_str(),
            block.size_bytes,
            block.members.len(),
            block.in_vertex,
            block.in_fragment
        ),
        ("B[1]", 144, 9, false, true)
    );

    let mut world = world(&program, [1.0; 4]);
    world.blocks = vec![
        Vec::new(),
        (0..36).map(|word| (word as f32).to_bits()).collect(),
    ];
    assert_eq!(shade(&program, world), Some([17.0, 27.0, 32.0, 1.0]));
}

#[test]
fn outputs_are_listed_with_their_locations() {
    let program = try_pair(
        MAIN,
        "layout(location = 2) out uvec2 ids[2]; layout(location = 0) out float f; void main() {}",
    )
    .unwrap();
    let ids = &program.outputs[0];
    assert_eq!(
        (ids.location, ids.array_len, ids.data_type),
        (2, Some(2), DataType::Vector(Scalar::Uint, 2))
    );
    assert_eq!(program.code.fragment.outputs.len(), 5);
}

#[test]
fn es100_compares_precisions_only_of_uniforms_that_both_stages_use() {
    let fragment = "uniform mediump vec4 u; void main() { gl_FragColor = u; }";
    assert!(try_link("uniform vec4 u; void main() {}", fragment, &[]).is_ok());
    let log = try_link(
        "uniform vec4 u; void main() { gl_Position = u; }",
        fragment,
        &[],
    )
    .unwrap_err();
    assert_eq!(
        log,
        "error: uniform `u` has a different precision in each shader"
    );
}

#[test]
fn mismatches_are_named() {
    #[rustfmt::skip]
    let cases = [
        ("", "in float x; float f() { return x; }", "the fragment shader reads `x`, which the vertex shader does not declare"),
        ("out vec2 x;", "in vec3 x;", "`x` is `vec2` in the vertex shader but a different `vec3` in the fragment shader"),
        ("flat out vec2 x;", "in vec2 x;", "`x` is `flat` in only one of the shaders"),
        ("struct S { int a; }; uniform S u;", "struct S { int b; }; uniform S u;", "uniform `u` is `S` in the vertex shader but a different `S` in the fragment shader"),
        ("uniform B { vec4 a; };", "layout(row_major) uniform B { vec4 a; };", "block `B` is declared differently in each shader"),
        ("uniform B { vec4 a; };", "uniform vec4 a;", "uniform `a` is in block `B` in only one of the shaders"),
        ("void f(); void g() { f(); }", "", "the vertex shader calls `f` but never defines it"),
    ];
    for (vertex, fragment, message) in cases {
        assert_eq!(
            try_pair(&format!("{vertex}{MAIN}"), &format!("{fragment}{MAIN}")).unwrap_err(),
            format!("error: {message}")
        );
    }
    let log = |vertex: &str, fragment: &str| {
        try_link(
            &format!("{vertex}{MAIN}"),
            &format!("{fragment}{MAIN}"),
            &[],
        )
        .unwrap_err()
    };
    assert_eq!(
        log(ES300, ""),
        "error: the vertex shader is GLSL ES 3.00 but the fragment shader is GLSL ES 1.00"
    );
    assert_eq!(
        log("invariant varying float x;", "varying lowp float x;"),
        "error: `x` is `invariant` in only one of the shaders"
    );
    assert_eq!(
        log("", "invariant gl_FragCoord;"),
        "error: `gl_FragCoord` can be `invariant` only if `gl_Position` is"
    );
}

fn capture(names: &[&str], capture_mode: CaptureMode) -> Result<LinkedProgram, String> {
    let vertex = "struct S { float x; vec2 y; }; in vec4 a; uniform float u;
        out S s; out mat4 m[3]; flat out int id;
        void main() { s = S(1.0, a.zw * u); id = gl_VertexID; }";
    let [vertex, fragment] =
        [(vertex, Stage::Vertex), (MAIN, Stage::Fragment)].map(|(source, stage)| {
            compile(&format!("{ES300}{source}"), stage, Version::Es300).unwrap()
        });
    let options = LinkOptions {
        captured: names.iter().map(|&name| name.to_owned()).collect(),
        capture_mode,
        ..LinkOptions::default()
    };
    link_with(&vertex, &fragment, &options).map_err(|log| log.to_string())
}

#[test]
fn what_is_captured_keeps_its_inputs_active() {
    let program = capture(&["m[1]", "s.y"], CaptureMode::Interleaved).unwrap();
    let names: Vec<_> = program
        .attributes
        .iter()
        .map(|attribute| &attribute.name)
        .collect();
    assert_eq!(names, ["a", "gl_VertexID"]);
    let mut world = world(&program, [0.0, 0.0, 2.0, 3.0]);
    set_uniform(&program, &mut world, "u", &[4f32.to_bits()]);
    let words = run(&program.captured.unwrap().code, &world).unwrap();
    let word = |index| f32::from_bits(words[&Output::Varying(index)]);
    assert_eq!((words.len(), word(16), word(17)), (18, 8.0, 12.0));
}

#[test]
fn what_cannot_be_captured_is_named() {
    for (names, message) in [
        (
            &["a"][..],
            "`a` is to be captured, but is not an output of the vertex shader",
        ),
        (
            &["m[3]"],
            "`m[3]` is to be captured, but is not an output of the vertex shader",
        ),
        (&["s"], "`s` is a structure; capture its members one by one"),
        (&["id", "id"], "`id` is captured twice"),
        (
            &["m"],
            "capturing `m` puts more than 32 components in one buffer",
        ),
    ] {
        assert_eq!(
            capture(names, CaptureMode::Separate).unwrap_err(),
            format!("error: {message}")
        );
    }
}

#[test]
fn varyings_count_by_component_however_badly_they_would_pack() {
    let pair = |count: u32| {
        let sum: String = (0..count).map(|index| format!(" + v[{index}]")).collect();
        try_pair(
            &format!("out vec3 v[{count}]; {MAIN}"),
            &format!("in vec3 v[{count}]; out vec3 color; void main() {{ color = 0.0{sum}; }}"),
        )
    };
    assert!(pair(21).is_ok());
    assert!(
        pair(22)
            .unwrap_err()
            .contains("reads 66 varying components")
    );
}
