use glkit_math::{Vec3, vec2, vec3, vec4};

use super::*;
use crate::Primitive;

/// Over `data()`: a square, with indices, normals, colours and texture coordinates, and spare views.
pub(super) const SAMPLE: &str = r#"{"asset":{"version":"2.0"},"scene":0,"scenes":[{"nodes":[0]}],
"nodes":[{"children":[1]},{"mesh":0}],
"meshes":[{"name":"square","primitives":[{"attributes":{"POSITION":0,"NORMAL":2,"COLOR_0":3,"TEXCOORD_0":4},
  "indices":1,"mode":4,"material":0}]}],
"materials":[{"pbrMetallicRoughness":{"baseColorFactor":[1,0.5,0,0.25],"baseColorTexture":{"index":0}}}],
"textures":[{"source":0}],"images":[{"bufferView":0}],
"accessors":[{"bufferView":0,"componentType":5126,"count":4,"type":"VEC3"},
  {"bufferView":1,"componentType":5121,"count":6,"type":"SCALAR"},
  {"bufferView":2,"componentType":5120,"normalized":true,"count":4,"type":"VEC3"},
  {"bufferView":2,"byteOffset":4,"componentType":5121,"normalized":true,"count":4,"type":"VEC4"},
  {"bufferView":2,"byteOffset":8,"componentType":5123,"normalized":true,"count":4,"type":"VEC2"}],
"bufferViews":[{"buffer":0,"byteLength":48},{"buffer":0,"byteOffset":48,"byteLength":8},
  {"buffer":0,"byteOffset":56,"byteLength":48,"byteStride":12}],
"buffers":[{"byteLength":104}]}"#;

const SQUARE: [Vec3; 4] = [Vec3::ZERO, Vec3::X, Vec3::Y, vec3(1.0, 1.0, 0.0)];

fn data() -> Vec<u8> {
    let mut data: Vec<u8> = SQUARE
        .iter()
        .flat_map(Vec3::to_array)
        .flat_map(f32::to_le_bytes)
        .collect();
    data.extend([0, 1, 2, 2, 1, 3, 0, 0]);
    data.extend([128, 0, 127, 0, 255, 128, 0, 64, 255, 255, 0, 0].repeat(4));
    data
}

pub(super) fn glb(json: &str) -> Vec<u8> {
    let padding = " ".repeat(json.len().wrapping_neg() % 4);
    let (json, data) = (json.to_owned() + &padding, data());
    let word = |number: usize| (number as u32).to_le_bytes();
    let header = [
        *b"glTF",
        word(2),
        word(28 + json.len() + data.len()),
        word(json.len()),
        *b"JSON",
    ];
    [
        header.as_flattened(),
        json.as_bytes(),
        &word(data.len()),
        b"BIN\0",
        &data,
    ]
    .concat()
}

#[track_caller]
fn edited(edits: &[(&str, &str)]) -> Vec<u8> {
    glb(&edits.iter().fold(SAMPLE.to_owned(), |json, (from, to)| {
        assert!(json.contains(from), "{from}");
        json.replacen(from, to, 1)
    }))
}

#[test]
fn interleaved_and_normalized_attributes_are_read_and_colors_are_encoded() {
    let model = parse(glb(SAMPLE)).unwrap();
    assert_eq!(
        positions(&model),
        [0, 1, 2, 2, 1, 3].map(|index| SQUARE[index])
    );
    let vertex = model.vertices[3];
    assert!(
        vertex
            .normal
            .abs_diff_eq(vec3(-1.0, 0.0, 1.0).normalize(), 1e-6)
    );
    assert_eq!(
        (vertex.color, vertex.tex_coord),
        ([255, 188, 0, 255], vec2(1.0, 0.0))
    );
    assert!(
        model.materials[0]
            .base_color
            .abs_diff_eq(vec4(1.0, 0.7354, 0.0, 1.0), 1e-4)
    );
    assert_eq!(&*model.parts[0].name, "square");

    let model = parse(edited(&[(
        r#"{"pbr"#,
        r#"{"alphaMode":"BLEND","doubleSided":true,"pbr"#,
    )]))
    .unwrap();
    let material = &model.materials[0];
    assert_eq!(
        (
            model.vertices[0].color[3],
            material.base_color.w,
            material.double_sided
        ),
        (64, 0.25, true)
    );
}

#[test]
fn a_data_uri_gives_what_a_binary_chunk_does() {
    let escaped: String = data().iter().map(|byte| format!("%{byte:02x}")).collect();
    let base64 = base64::Engine::encode(&base64::engine::general_purpose::STANDARD, data());
    for uri in [
        format!("data:,{escaped}"),
        format!("data:application/gltf-buffer;base64,{base64}"),
    ] {
        let json = SAMPLE.replace("104}", &format!(r#"104,"uri":"{uri}"}}"#));
        assert_eq!(
            drawn(&parse(json).unwrap()),
            drawn(&parse(glb(SAMPLE)).unwrap())
        );
    }
}

#[test]
fn transforms_compose_and_a_mirror_keeps_the_front_in_front() {
    let model = parse(edited(&[
        (
            r#"{"children"#,
            r#"{"translation":[10,0,0],"rotation":[0,0,0.70710678,0.70710678],"children"#,
        ),
        (r#"{"mesh""#, r#"{"name":"left","scale":[-2,1,1],"mesh""#),
    ]))
    .unwrap();
    assert!(
        model.vertices[3]
            .position
            .abs_diff_eq(vec3(9.0, -2.0, 0.0), 1e-6)
    );
    assert!(
        model.vertices[3]
            .normal
            .abs_diff_eq(vec3(0.0, 0.5, 1.0).normalize(), 1e-6)
    );
    assert!(
        areas(&model)
            .iter()
            .all(|area| area.abs_diff_eq(Vec3::Z, 1e-6))
    );
    assert_eq!(&*model.parts[0].name, "left");
}

#[test]
fn every_mode_is_unrolled() {
    for (mode, primitive, corners) in [
        (0, Primitive::Points, &[0, 1, 2, 3][..]),
        (1, Primitive::Lines, &[0, 1, 2, 3]),
        (2, Primitive::Lines, &[0, 1, 1, 2, 2, 3, 3, 0]),
        (3, Primitive::Lines, &[0, 1, 1, 2, 2, 3]),
        (5, Primitive::Triangles, &[0, 1, 2, 2, 1, 3]),
        (6, Primitive::Triangles, &[0, 1, 2, 0, 2, 3]),
    ] {
        let model = parse(edited(&[(
            r#""indices":1,"mode":4"#,
            &format!(r#""mode":{mode}"#),
        )]))
        .unwrap();
        let expected: Vec<_> = corners.iter().map(|&corner| SQUARE[corner]).collect();
        assert_eq!(
            (model.parts[0].primitive, positions(&model)),
            (primitive, expected)
        );
    }
}

#[test]
fn sparse_elements_replace_others_or_zeros_and_missing_normals_are_flat() {
    // Elements 1 and 3 become the square's last two corners.
    let sparse = r#""sparse":{"count":2,"indices":{"bufferView":1,"byteOffset":4,"componentType":5121},
        "values":{"bufferView":0,"byteOffset":24}},"componentType":5126"#;
    let at = |model: &Model| {
        model
            .vertices
            .iter()
            .map(|vertex| vertex.position)
            .collect::<Vec<_>>()
    };
    let over_data = parse(edited(&[(r#""componentType":5126"#, sparse)])).unwrap();
    assert_eq!(at(&over_data), [0, 2, 2, 3].map(|index| SQUARE[index]));
    let over_zeros = parse(edited(&[(
        r#""bufferView":0,"componentType":5126"#,
        sparse,
    )]))
    .unwrap();
    assert_eq!(at(&over_zeros), [0, 2, 0, 3].map(|index| SQUARE[index]));
    assert_refused(
        edited(&[(r#""componentType":5126"#, &sparse.replace(":4,", ":2,"))]),
        ErrorKind::Damaged,
        "mesh 0, primitive 0: accessor 0: its sparse indices must increase, and be less than its count of 4",
    );

    let model = parse(edited(&[(r#""NORMAL":2"#, r#""_CUSTOM":2"#)])).unwrap();
    assert_eq!(
        model
            .vertices
            .iter()
            .map(|vertex| vertex.normal)
            .collect::<Vec<_>>(),
        [Vec3::Z; 4]
    );
}

#[test]
fn a_texture_transform_and_its_coordinate_set_are_baked_in() {
    let transform = r#"{"index":0,"extensions":{"KHR_texture_transform":
        {"texCoord":1,"offset":[0,1],"rotation":1.5707963,"scale":[0.5,0.5]}}}"#;
    let model = parse(edited(&[
        ("TEXCOORD_0", "TEXCOORD_1"),
        (r#"{"index":0}"#, transform),
    ]))
    .unwrap();
    assert!(
        model.vertices[0]
            .tex_coord
            .abs_diff_eq(vec2(0.0, 0.5), 1e-6)
    );
}

#[test]
fn integers_may_have_a_point_or_an_exponent() {
    let respelt = edited(&[
        (r#""mesh":0"#, r#""mesh":0.0"#),
        ("5126", "5.126e3"),
        ("104", "104.0"),
    ]);
    assert_eq!(
        drawn(&parse(respelt).unwrap()),
        drawn(&parse(glb(SAMPLE)).unwrap())
    );
    let fraction = parse(edited(&[(r#""mesh":0"#, r#""mesh":0.5"#)]));
    assert_eq!(fraction.unwrap_err().kind(), ErrorKind::Damaged);
}

#[test]
fn scenes_are_optional_and_may_be_empty() {
    for scenes in ["", r#""scene":1,"scenes":[{},{"nodes":[0]}],"#] {
        let model = parse(edited(&[(
            r#""scene":0,"scenes":[{"nodes":[0]}],"#,
            scenes,
        )]))
        .unwrap();
        assert_eq!(model.indices.len(), 6);
    }
}

#[test]
fn mistakes_are_refused_with_their_place() {
    for (from, to, cause) in [
        (
            r#""POSITION":0"#,
            r#""POSITION":9"#,
            "there is no accessor 9; the file has 5",
        ),
        (
            r#""count":4"#,
            r#""count":3"#,
            "it has 3 positions, but 4 of NORMAL",
        ),
        (
            r#""count":6"#,
            r#""count":5"#,
            "its 5 indices do not make whole triangles",
        ),
        (
            "5121,\"count\":6",
            "5123,\"count\":3",
            "it has the index 769, but only 4 vertices",
        ),
        (
            r#""mode":4"#,
            r#""mode":7"#,
            "its `mode` is not one that glTF defines",
        ),
        (
            "VEC3",
            "VEC2",
            "accessor 0: its `type` is wrong for its use, which needs 3 components",
        ),
        (
            r#""byteStride":12"#,
            r#""byteStride":2"#,
            "accessor 2: its elements have 3 bytes, but its stride is 2",
        ),
        (
            r#""byteOffset":56"#,
            r#""byteOffset":60"#,
            "accessor 2: buffer view 2 ends at byte 108, but buffer 0 has 104",
        ),
        (
            r#""count":4"#,
            r#""count":4000000000"#,
            "accessor 0: its 4000000000 elements end at byte 48000000000, but its buffer view has 48",
        ),
    ] {
        assert_refused(
            edited(&[(from, to)]),
            ErrorKind::Damaged,
            &format!("mesh 0, primitive 0: {cause}"),
        );
    }
    for (from, to, cause) in [
        (
            r#"{"mesh":0}"#,
            r#"{"children":[0]}"#,
            "node 0 is in a cycle, or has two parents",
        ),
        (
            r#"{"mesh":0}"#,
            "{}",
            "its scene has no triangles, lines or points",
        ),
        (
            r#"{"mesh":0}"#,
            r#"{"mesh":0,"scale":[1e99,1,1]}"#,
            "the transform of node 1 is not finite",
        ),
        (
            r#"{"mesh":0}"#,
            r#"{"mesh":"0"}"#,
            "line 2: invalid type: string \"0\", expected index into child of root",
        ),
        (
            "104",
            "105",
            "buffer 0: the GLB's binary chunk is cut short: it has 104 of its 105 bytes",
        ),
    ] {
        assert_refused(edited(&[(from, to)]), ErrorKind::Damaged, cause);
    }
    let mut with_nan = glb(SAMPLE);
    let start = with_nan.len() - data().len();
    with_nan[start..start + 4].copy_from_slice(&f32::NAN.to_le_bytes());
    assert_refused(
        with_nan,
        ErrorKind::Damaged,
        "mesh 0, primitive 0: the position of vertex 0 is not finite",
    );
}

#[test]
fn what_is_lacking_is_named() {
    for (from, to, cause) in [
        (
            r#""scene":0"#,
            r#""extensionsRequired":["KHR_mesh_quantization","KHR_draco_mesh_compression"]"#,
            "it requires KHR_draco_mesh_compression, which glkit lacks; export it without that",
        ),
        (
            "104}",
            r#"104,"uri":"https://example.invalid/a.bin"}"#,
            "buffer 0: `https://example.invalid/a.bin` is a URL, and nothing is fetched",
        ),
    ] {
        assert_refused(edited(&[(from, to)]), ErrorKind::Unsupported, cause);
    }
    let old = r#"{"asset":{"version":"1.0"},"meshes":{}}"#;
    assert_refused(
        old,
        ErrorKind::Unsupported,
        "it is glTF version 1.0, and only 2 is read",
    );
}

#[test]
fn a_small_file_cannot_ask_for_a_huge_model() {
    let zeros = r#"{"count":16000000,"sparse":{"count":1,"indices":{"bufferView":1,"componentType":5121},
        "values":{"bufferView":0}},"componentType":5126"#;
    let bomb = edited(&[
        (r#"{"bufferView":0,"componentType":5126,"count":4"#, zeros),
        (r#","NORMAL":2,"COLOR_0":3,"TEXCOORD_0":4"#, ""),
        (r#""indices":1,"mode":4"#, r#""mode":0"#),
        (r#"{"children"#, r#"{"mesh":0,"children"#),
    ]);
    assert_refused(
        bomb,
        ErrorKind::TooLarge,
        "the model needs at least 32000000 vertices, and the limit is 16777216",
    );
}

#[test]
fn a_deep_chain_of_nodes_loads() {
    let chain: String = (1..=20_000)
        .map(|child| format!(r#"{{"translation":[0,0,1],"children":[{child}]}},"#))
        .collect();
    let model = parse(edited(&[(r#"{"children":[1]},"#, &chain)])).unwrap();
    assert_eq!(model.vertices[0].position.z, 20_000.0);
}

#[test]
fn every_truncation_is_damage() {
    for whole in [&glb(SAMPLE)[..], SAMPLE.as_bytes()] {
        for length in 4..whole.len() {
            let error = parse(&whole[..length]).unwrap_err();
            assert!(
                error.kind() == ErrorKind::Damaged && error.to_string().contains("cut short"),
                "{error}"
            );
        }
    }
}
