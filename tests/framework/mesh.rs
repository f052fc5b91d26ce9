//! Shapes and models: what they draw, and how they find their files.

use std::fs;
use std::path::Path;

use glkit::prelude::*;
use glkit::{Api, ErrorKind};
use glkit_examples::Scratch;

use crate::{BLACK, BLUE, GREEN, RED, WHITE, assert_near, dot, message, render, software, view};

on_each_context!(
    shapes_show_a_picture_upright,
    an_obj_draws_with_its_materials,
    a_gltf_draws_with_its_samplers,
    a_large_model_draws_its_last_triangle,
);

const QUARTERS: [[u8; 4]; 4] = [RED, GREEN, BLUE, WHITE];
const SQUARE: &str =
    "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n";

fn picture() -> Image {
    let texels = (0..64 * 64).flat_map(|at| QUARTERS[at / (32 * 64) * 2 + at % 64 / 32]);
    Image::from_rgba(64, 64, texels.collect()).unwrap()
}

fn write(folder: &Path, name: &str, contents: impl AsRef<[u8]>) {
    let path = folder.join(name);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, contents).unwrap();
}

/// Draws the fronts of a mesh from +Z, with its materials or else with `texture`.
fn draw(context: &GlkContext, mesh: &GlkMesh, turn: Mat4, texture: &Image) -> Image {
    let program = Program::new(
        context,
        "attribute vec4 a_position, a_color; attribute vec2 a_tex_coord0; uniform mat4 u_turn;
         varying vec4 v_color; varying vec2 v_at;
         void main() { gl_Position = u_turn * a_position; v_color = a_color; v_at = a_tex_coord0; }",
        "precision mediump float; uniform vec4 u_color; uniform sampler2D u_texture;
         varying vec4 v_color; varying vec2 v_at;
         void main() { gl_FragColor = u_color * v_color * texture2D(u_texture, v_at); }",
    )
    .unwrap();
    let fallback = GlkTextureLoader::new()
        .load_image(context, texture)
        .unwrap();
    render(&mut view(context, 32, 32), |frame| {
        frame.set_cull(Cull::Back);
        frame.set_depth_test(DepthTest::Less);
        program.set("u_turn", ortho(-1.0, 1.0, -1.0, 1.0, -2.0, 2.0) * turn)?;
        glkit_examples::draw_with_materials(frame, &program, mesh, &fallback)
    })
    .unwrap()
}

fn draw_model(context: &GlkContext, mesh: &GlkMesh) -> Image {
    draw(context, mesh, Mat4::IDENTITY, &dot(WHITE))
}

/// A pixel from each quarter, in reading order.
fn quarters(image: &Image) -> [[u8; 4]; 4] {
    [(12, 12), (19, 12), (12, 19), (19, 19)].map(|(x, y)| image.pixel(x, y).unwrap())
}

fn shapes_show_a_picture_upright(context: &GlkContext) {
    let from_above = Mat4::from_rotation_x(90_f32.to_radians());
    let from_below = from_above.transpose();
    let cuboid = GlkMesh::cuboid(context, vec3(1.0, 1.5, 2.0)).unwrap();
    let cylinder = GlkMesh::cylinder(context, 0.75, 1.0, 16).unwrap();
    let plane = GlkMesh::plane(context, vec2(1.0, 2.0)).unwrap();
    let sphere = GlkMesh::sphere(context, 0.75, 16).unwrap();
    let torus = GlkMesh::torus(context, 0.5, 0.375, 16).unwrap();
    for (mesh, corner, turns) in [
        (
            &cuboid,
            vec3(0.5, 0.75, 1.0),
            &[
                Mat4::IDENTITY,
                from_above,
                from_below,
                Mat4::from_rotation_y(1.57),
            ][..],
        ),
        (
            &cylinder,
            vec3(0.75, 0.5, 0.75),
            &[Mat4::IDENTITY, from_above, from_below],
        ),
        (&plane, vec3(0.5, 0.0, 1.0), &[from_above]),
        (&sphere, Vec3::splat(0.75), &[Mat4::IDENTITY]),
        (&torus, vec3(0.875, 0.375, 0.875), &[Mat4::IDENTITY]),
    ] {
        let (name, bounds) = (mesh.submeshes()[0].name(), mesh.bounds());
        assert!(
            bounds.max.abs_diff_eq(corner, 1e-6) && bounds.center().length() < 1e-6,
            "{name}"
        );
        assert!((bounds.radius() - corner.length()).abs() < 1e-6, "{name}");
        for &turn in turns {
            assert_eq!(
                quarters(&draw(context, mesh, turn, &picture())),
                QUARTERS,
                "{name}"
            );
        }
    }
    assert_eq!(
        quarters(&draw(context, &plane, from_below, &picture())),
        [BLACK; 4]
    );
}

fn an_obj_draws_with_its_materials(context: &GlkContext) {
    let folder = Scratch::create();
    picture().save_png(folder.join("a.png")).unwrap();
    write(
        &folder,
        "a.obj",
        format!("mtllib a.mtl\nusemtl Material #2\n{SQUARE}"),
    );
    let grey = [128, 128, 128, 255];
    for (definition, expected) in [
        ("map_Kd a.png", QUARTERS),
        ("Kd 0.502", [grey; 4]),
        (
            "Kd 1 0 1\nmap_Kd -s 1 1 1 -bm 0.5 -mm 0 1 a.png",
            [RED, BLACK, BLUE, [255, 0, 255, 255]],
        ),
        ("map_Kd -o 0.5 a.png", [GREEN, RED, WHITE, BLUE]),
        ("map_Kd -s 1 -1 a.png", [BLUE, WHITE, RED, GREEN]),
        (
            "map_Kd -clamp on -o 1 0 0 a.png",
            [GREEN, GREEN, WHITE, WHITE],
        ),
    ] {
        write(
            &folder,
            "a.mtl",
            format!("newmtl Material #1\nKd 0 0 0\nnewmtl Material #2\n{definition}"),
        );
        let mesh = GlkMesh::open(context, folder.join("a.obj")).unwrap();
        assert_eq!(mesh.warnings(), [""; 0]);
        for (actual, expected) in quarters(&draw_model(context, &mesh))
            .into_iter()
            .zip(expected)
        {
            assert_near(actual, expected);
        }
    }
}

/// A square whose texture coordinates are its x and y, from -1 to 1.
fn write_gltf(folder: &Path, sampler: &str) {
    let corners = [
        -1.0_f32, -1.0, 0.0, 1.0, -1.0, 0.0, -1.0, 1.0, 0.0, 1.0, 1.0, 0.0,
    ];
    write(
        folder,
        "my data.bin",
        corners.map(f32::to_le_bytes).as_flattened(),
    );
    let json = r#"{"asset":{"version":"2.0"},
        "meshes":[{"primitives":[{"attributes":{"POSITION":0,"TEXCOORD_0":1},"mode":5,"material":0}]}],
        "materials":[{"pbrMetallicRoughness":{"baseColorTexture":{"index":0}}}],
        "textures":[{"source":0,"sampler":0}],"images":[{"uri":"A.PNG"}],"samplers":[{SAMPLER}],
        "accessors":[{"bufferView":0,"componentType":5126,"count":4,"type":"VEC3"},
            {"bufferView":0,"componentType":5126,"count":4,"type":"VEC2"}],
        "bufferViews":[{"buffer":0,"byteLength":48,"byteStride":12}],
        "buffers":[{"byteLength":48,"uri":"my%20data.bin"}]}"#;
    write(folder, "model", json.replace("SAMPLER", sampler));
}

fn a_gltf_draws_with_its_samplers(context: &GlkContext) {
    let folder = Scratch::create();
    let texels = Image::from_rgba(2, 2, QUARTERS.as_flattened().into()).unwrap();
    texels.save_png(folder.join("a.png")).unwrap();
    for (sampler, expected) in [
        (r#""magFilter":9728"#, [GREEN, RED, WHITE, BLUE]),
        (r#""magFilter":9728,"wrapS":33648"#, [RED, RED, BLUE, BLUE]),
        (
            r#""magFilter":9728,"wrapT":33071"#,
            [GREEN, RED, GREEN, RED],
        ),
    ] {
        write_gltf(&folder, sampler);
        let mesh = GlkMesh::open(context, folder.join("model")).unwrap();
        assert_eq!(quarters(&draw_model(context, &mesh)), expected, "{sampler}");
        let material = mesh.submeshes()[0].material().unwrap();
        assert_eq!(material.texture.as_ref().unwrap().info().levels, 2);
    }
}

fn a_large_model_draws_its_last_triangle(context: &GlkContext) {
    let specks = "v 5 0 0\nv 6 0 0\nv 5 1 0\nf -3 -2 -1\n".repeat(22_000);
    let text = specks + "g last\nv -1 -1 0 0 1 0\nv 3 -1 0 0 1 0\nv -1 3 0 0 1 0\nf -3 -2 -1";
    let mesh = GlkMesh::from_bytes(context, text.as_bytes()).unwrap();
    assert_eq!(
        (mesh.vertex_count(), mesh.has_vertex_colors()),
        (66_003, true)
    );
    assert_eq!(quarters(&draw_model(context, &mesh)), [GREEN; 4]);
}

#[test]
fn files_are_found_however_their_paths_were_written() {
    let (context, folder) = (software(Api::Es3), Scratch::create());
    fs::create_dir_all(folder.join("My Maps")).unwrap();
    picture()
        .save_png(folder.join("My Maps/Grün 1.png"))
        .unwrap();
    write(&folder, "other.mtl", "newmtl other");
    for (library, texture) in [
        ("my lib.mtl", "My Maps/Grün 1.png"),
        ("\"MY LIB.MTL\"", ".\\my maps\\\\GRÜN 1.PNG"),
        ("other.mtl my lib.mtl", "-s 1 1 1 \"My Maps/Grün 1.png\""),
        (
            "D:\\work\\my lib.mtl",
            "C:\\Users\\Zoë\\My Maps\\Grün 1.png",
        ),
        ("my\u{a0}lib.mtl", "My Maps/Grün 1.png"),
        ("/gone/my lib.mtl", "../../gone/My Maps/Grün 1.png"),
    ] {
        let latin1 =
            format!("newmtl Tür\rTr 0.25\rmap_Kd {texture}\rnewmtl b\rmap_Kd My Maps/Grün 1.png");
        write(
            &folder,
            "my lib.mtl",
            latin1
                .chars()
                .map(|character| character as u8)
                .collect::<Vec<_>>(),
        );
        write(
            &folder,
            "a.obj",
            format!("mtllib {library}\nusemtl Tu\u{308}r\n{SQUARE}usemtl B\nf 1 2 3"),
        );
        let mesh = GlkMesh::open(&context, folder.join("a.obj")).unwrap();
        assert!(matches!(mesh.warnings(), [only] if only.contains("`newmtl Tür` is not UTF-8")));
        let [first, second] = [0, 1].map(|at| mesh.submeshes()[at].material().unwrap());
        assert_eq!((&*first.name, first.base_color.w), ("Tür", 0.75));
        assert_eq!(
            first.texture.as_ref().unwrap().raw(),
            second.texture.as_ref().unwrap().raw()
        );
    }
}

#[test]
fn missing_materials_and_textures_are_warnings() {
    let (context, folder) = (software(Api::Es3), Scratch::create());
    let text = format!("mtllib a.mtl\nusemtl a\n{SQUARE}");
    write(&folder, "a.obj", &text);
    let warnings = |name: &str| {
        GlkMesh::open(&context, folder.join(name))
            .unwrap()
            .warnings()
            .join("\n")
    };
    assert_eq!(
        warnings("a.obj"),
        "a material file is left out: `a.mtl` was not found"
    );
    write(&folder, "a.mtl", "newmtl b");
    assert_eq!(warnings("a.obj"), "no material file defines `a`");
    write(&folder, "a.mtl", "newmtl a\nmap_Kd a.png");
    assert_eq!(
        warnings("a.obj"),
        "a texture is left out: `a.png` was not found"
    );
    write_gltf(&folder, "");
    assert_eq!(
        warnings("model"),
        "a texture is left out: image 0: `A.PNG` was not found"
    );
    write(&folder, "a.png", "not a picture");
    let warning = warnings("a.obj");
    assert!(
        warning.starts_with("a texture is left out: ") && warning.contains("a.png"),
        "{warning}"
    );
    assert_eq!(
        GlkMesh::from_bytes(&context, text.as_bytes())
            .unwrap()
            .warnings(),
        ["a material file is left out: `a.mtl` is another file, which only `GlkMesh::open` reads"]
    );
}

#[test]
fn errors_name_the_file_and_the_cause() {
    let (context, folder) = (software(Api::Es3), Scratch::create());
    let check = |name: &str, kind, cause: &str| {
        let path = folder.join(name);
        let error = GlkMesh::open(&context, &path).unwrap_err();
        let start = format!("cannot load {}: {cause}", path.display());
        assert!(
            error.kind() == kind && error.to_string().starts_with(&start),
            "{error}"
        );
    };
    check("a.obj", ErrorKind::NotFound, "");
    check("", ErrorKind::Io, "it is not an ordinary file");
    write(&folder, "a.obj", "");
    check("a.obj", ErrorKind::Damaged, "the file is empty");
    fs::File::create(folder.join("a.obj"))
        .unwrap()
        .set_len((1 << 30) + 1)
        .unwrap();
    check(
        "a.obj",
        ErrorKind::TooLarge,
        "the file has 1073741825 bytes, and the limit is 1 GiB",
    );

    write(&folder, "a.obj", format!("mtllib a.mtl\n{SQUARE}"));
    write(&folder, "a.mtl", "newmtl a\nKd 0,5 0,5 0,5");
    check(
        "a.obj",
        ErrorKind::Damaged,
        &format!(
            "{}: line 2: `0,5` has a comma",
            folder.join("a.mtl").display()
        ),
    );

    write_gltf(&folder, "");
    let buffer = folder.join("my data.bin");
    fs::write(&buffer, [0; 40]).unwrap();
    check(
        "model",
        ErrorKind::Damaged,
        &format!(
            "buffer 0: {} is cut short: it has 40 of its 48",
            buffer.display()
        ),
    );
    fs::remove_file(buffer).unwrap();
    check(
        "model",
        ErrorKind::NotFound,
        "buffer 0: `my data.bin` was not found",
    );
}

#[test]
fn impossible_shapes_are_refused() {
    let context = &software(Api::Es3);
    for (result, expected) in [
        (
            GlkMesh::cuboid(context, vec3(1.0, 0.0, 1.0)),
            "each side of a cuboid must be above 0, not 0",
        ),
        (
            GlkMesh::plane(context, Vec2::INFINITY),
            "each side of a plane must be at most 5e17, not inf",
        ),
        (
            GlkMesh::cylinder(context, 1.0, f32::NAN, 8),
            "a cylinder's height must be above 0, not NaN",
        ),
        (
            GlkMesh::cylinder(context, 1.0, 1.0, 2),
            "a cylinder has 3 to 2048 segments, not 2",
        ),
        (
            GlkMesh::torus(context, 1.0, 2.0, 8),
            "a torus's tube radius must be less than its radius of 1, not 2",
        ),
    ] {
        assert_eq!(message(result), expected);
    }
}
