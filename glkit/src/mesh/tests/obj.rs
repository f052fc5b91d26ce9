use glkit_math::{Vec2, Vec3, vec2, vec3};

use super::*;
use crate::Primitive;

const CORNERS: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";

pub(super) const SAMPLE: &str = "# A roof\nmtllib roof.mtl\no Dach für’s Haus\nv 0 0 0 1 0 0\nv 2 0 0\nv 2 1 0\n\
    v 1 0.5 0\nv 0 1 0\nvt 0 0\nvt 1 0.25\nvn 0 0 2\nusemtl tile\ns 1\nf 1 2 3 4 5\nf 1/1/1 2/2/1 -3/-1/-1\n\
    l 1 2 3\np 4\n";

#[test]
fn text_loads_alike_however_it_was_saved() {
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<_>>()
    };
    let marked = format!("\u{feff}{SAMPLE}");
    let variants = [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(SAMPLE, u16::to_le_bytes),
        utf16(SAMPLE, u16::to_be_bytes),
        marked
            .chars()
            .flat_map(|character| u32::from(character).to_le_bytes())
            .collect(),
        SAMPLE
            .chars()
            .map(|character| {
                if character == '’' {
                    0x92
                } else {
                    character as u8
                }
            })
            .collect(),
        SAMPLE.replace('\n', "\r\n").into(),
        SAMPLE.replace('\n', "\r").into(),
        SAMPLE.replace('\n', " # C:\\models\\\n\n\t").into(),
        SAMPLE.replace("f 1 2 ", "F\t1  2 \\\r\n").into(),
        SAMPLE.trim_end().into(),
        SAMPLE.replace("Haus", "Haus\0\0").into(),
        format!("{SAMPLE}\x1a").into(),
    ];
    let clean = parse(SAMPLE).unwrap();
    for (number, variant) in variants.iter().enumerate() {
        let model = parse(variant).unwrap();
        assert_eq!(drawn(&model), drawn(&clean), "{number}");
        assert_eq!(&*model.parts[0].name, "Dach für’s Haus", "{number}");
    }
}

#[test]
fn faces_lines_and_points_are_separate_submeshes() {
    let model = parse(SAMPLE).unwrap();
    let parts: Vec<_> = model
        .parts
        .iter()
        .map(|part| (part.primitive, part.elements.len()))
        .collect();
    assert_eq!(
        parts,
        [
            (Primitive::Triangles, 12),
            (Primitive::Lines, 4),
            (Primitive::Points, 1)
        ]
    );
    let [a, b, c] = [Vec3::ZERO, vec3(2.0, 0.0, 0.0), vec3(2.0, 1.0, 0.0)];
    assert_eq!(positions(&model)[12..], [a, b, b, c, vec3(1.0, 0.5, 0.0)]);
}

#[test]
fn attributes_stay_with_their_vertices_when_only_some_have_them() {
    let model = parse(SAMPLE).unwrap();
    let drawn = drawn(&model);
    assert!(
        drawn[..9]
            .iter()
            .all(|vertex| vertex.tex_coord == Vec2::ZERO)
    );
    assert!(drawn[..12].iter().all(|vertex| vertex.normal == Vec3::Z));
    assert_eq!(
        [drawn[9].tex_coord, drawn[10].tex_coord],
        [vec2(0.0, 1.0), vec2(1.0, 0.75)]
    );
    assert_eq!(
        [drawn[9].color, drawn[10].color],
        [[255, 0, 0, 255], [255; 4]]
    );
    assert!(model.has_vertex_colors);
}

#[test]
fn colors_may_run_to_255_and_faces_may_come_first() {
    let model = parse("p 1 2\nv 0 0 0 255 128 1\nv 1 0 0").unwrap();
    assert_eq!(
        [model.vertices[0].color, model.vertices[1].color],
        [[255, 128, 1, 255], [255; 4]]
    );
}

#[test]
fn a_concave_face_keeps_its_area_and_winding_from_any_corner_and_in_any_plane() {
    let outline = [
        (0, 0),
        (3, 0),
        (3, 2),
        (2, 2),
        (2, 1),
        (1, 1),
        (1, 2),
        (0, 2),
    ];
    for (axis, start, side) in
        (0..48).map(|case| (case % 3, case / 3 % 8, if case < 24 { 1 } else { -1 }))
    {
        let mut text = String::new();
        for (x, y) in outline.iter().cycle().skip(start).take(8) {
            let mut point = [7, *x, y * side];
            point.rotate_right(axis);
            text += &format!("v {} {} {}\n", point[0], point[1], point[2]);
        }
        let areas = areas(&parse(text + "f 1 2 3 4 5 6 7 8").unwrap());
        assert!(areas.iter().all(|area| area[axis] * side as f32 >= 0.0));
        assert_eq!(areas.iter().map(|area| area.length()).sum::<f32>(), 5.0);
    }
}

#[test]
fn missing_normals_follow_smoothing_groups_or_else_the_angle() {
    // Two slopes that meet in a ridge along Z.
    let normals_on_ridge = |drop: f32, first: &str, second: &str| {
        let text = format!(
            "v 0 0 0\nv 0 0 1\nv 1 -{drop} 0\nv -1 -{drop} 0\n{first}\nf 1 2 3\n{second}\nf 2 1 4"
        );
        let drawn = drawn(&parse(text).unwrap());
        [drawn[0].normal, drawn[4].normal]
    };
    for (drop, first, second, is_smooth) in [
        (1.0, "", "", false),
        (0.2, "", "", true),
        (0.2, "s off", "", false),
        (1.0, "s 1", "", true),
        (1.0, "s 1", "g other", true),
        (0.2, "s 1", "s 2", false),
    ] {
        let lean = if is_smooth { 0.0 } else { drop };
        for (normal, side) in normals_on_ridge(drop, first, second)
            .iter()
            .zip([1.0, -1.0])
        {
            let expected = vec3(lean * side, 1.0, 0.0).normalize();
            assert!(
                normal.abs_diff_eq(expected, 1e-6),
                "{first} {second}: {normal}"
            );
        }
    }
}

#[test]
fn a_sliver_has_normals_of_unit_length() {
    for exponent in 15..30 {
        let model = parse(format!("v 0 0 0\nv 1 0 0\nv 1 3e-{exponent} 0\nf 1 2 3")).unwrap();
        let is_right = |vertex: &Vertex| vertex.normal.abs_diff_eq(Vec3::Z, 1e-6);
        assert!(model.vertices.iter().all(is_right), "{exponent}");
    }
}

#[test]
fn mistakes_are_refused_with_their_line() {
    for (statement, cause) in [
        (
            "v 1,5 0 0",
            "`1,5` has a comma; write numbers with decimal points, and spaces between them",
        ),
        ("v nan 0 0", "`nan` is not a finite number"),
        ("vn 1e99 0 0", "`1e99` is not a finite number"),
        ("vt -1.#IND 0", "`-1.#IND` is not a number"),
        ("v 1 2", "`v` has 2 numbers, but needs 3 or 4 or 6 or 7"),
        ("v1.0 2 3", "`v1.0` is not an OBJ statement"),
        ("f 1 2", "a face has 2 vertices, but needs at least 3"),
        ("f 1 2 4", "there is no vertex 4; the file has 3"),
        ("f 1//1 2//1 3//1", "there is no normal 1; the file has 0"),
        (
            "f 0 1 2",
            "there is no vertex 0; indices count up from 1 or back from -1, and there are 3 so far",
        ),
        (
            "l 1 -4",
            "there is no vertex -4; indices count up from 1 or back from -1, and there are 3 so far",
        ),
        ("f 1 2 3.0", "`3.0` is not an index, or v/vt/vn"),
        (
            "f 1/1 2/1 3",
            "only some vertices of this face have a normal or texture coordinates",
        ),
    ] {
        let text = format!("{CORNERS}{statement}\nf 1 2 3").replace('\n', "\r\n");
        assert_refused(text, ErrorKind::Damaged, &format!("line 4: {cause}"));
    }
    assert_refused(
        CORNERS,
        ErrorKind::Damaged,
        "it has no faces, lines or points; it may be cut short",
    );
    assert_refused(
        format!("{CORNERS}cstype bezier\ncurv 0 1 1 2 3"),
        ErrorKind::Unsupported,
        "it has only free-form curves and surfaces; export it as polygons",
    );
}

#[test]
fn a_huge_concave_face_is_refused() {
    let teeth: String = (0..5000)
        .map(|x| format!("v {x} {} 0\n", 1 + x % 2))
        .collect();
    let corners: String = (1..=5000).map(|index| format!(" {index}")).collect();
    assert_refused(
        format!("{teeth}f{corners}"),
        ErrorKind::TooLarge,
        "line 5001: a concave face has 5000 corners, and the limit is 4096",
    );
}

#[test]
fn a_face_that_crosses_itself_is_a_warning() {
    let model = parse(format!("{CORNERS}v 1 1 0\nf 1 2 4 3\nf 1 2 3 4")).unwrap();
    assert_eq!(
        model.warnings.into_vec(),
        ["line 6: a face crosses itself, so it may be filled wrongly"]
    );
}

#[test]
fn a_shift_jis_name_does_not_swallow_the_next_line() {
    let model = parse(b"v 0 0 0\ng \x95\x5C\np 1").unwrap();
    assert_eq!(model.indices, [0]);
}

#[test]
fn a_guessed_encoding_is_a_warning_outside_comments() {
    let warnings = |text: &[u8]| parse(text).unwrap().warnings.into_vec();
    assert_eq!(warnings(b"# \xA9 me\nv 0 0 0\np 1"), [""; 0]);
    assert_eq!(
        warnings(b"v 0 0 0\ng f\xFCr\np 1"),
        [
            "`g für` is not UTF-8, and is read as Windows-1252; if names look wrong, save the file as UTF-8"
        ]
    );
}
