//! Models that other people made give the results that `../shared/files/README.md` states.

use std::path::{Path, PathBuf};

use glkit::prelude::*;

const SIDE: u32 = 128;

fn folder(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../shared/files")
        .join(name)
}

fn context() -> GlkContext {
    GlkContext::builder()
        .backend(Backend::Software)
        .build()
        .unwrap()
}

fn open(context: &GlkContext, name: &str) -> GlkMesh {
    GlkMesh::open(context, folder(name)).unwrap()
}

/// Its front faces, lit from the eye, in a view that just holds its bounding sphere.
fn draw(context: &GlkContext, mesh: &GlkMesh, from: Vec3) -> Image {
    let program = Program::new(
        context,
        "attribute vec4 a_position, a_color; attribute vec3 a_normal; attribute vec2 a_tex_coord0;
         uniform mat4 u_camera; uniform vec3 u_eye; uniform vec4 u_color; varying vec4 v_color; varying vec2 v_at;
         void main() {
             gl_Position = u_camera * a_position; gl_PointSize = 3.0; v_at = a_tex_coord0;
             v_color = u_color * a_color * vec4(vec3(0.4 + 0.6 * dot(a_normal, u_eye)), 1.0);
         }",
        "precision mediump float; uniform sampler2D u_texture; varying vec4 v_color; varying vec2 v_at;
         void main() { gl_FragColor = v_color * texture2D(u_texture, v_at); }",
    )
    .unwrap();
    let white = Image::from_rgba(1, 1, vec![255; 4]).unwrap();
    let white = GlkTextureLoader::new().load_image(context, &white).unwrap();
    let (center, radius, from) = (
        mesh.bounds().center(),
        mesh.bounds().radius(),
        from.normalize(),
    );
    let camera = ortho(-radius, radius, -radius, radius, 0.0, 4.0 * radius)
        * look_at(center + from * 2.0 * radius, center, Vec3::Y);
    let mut view = GlkView::new(context, PointSize::new(SIDE as f32, SIDE as f32)).unwrap();
    view.snapshot(&mut |frame: &mut Frame| {
        frame.clear([0.0, 0.0, 0.0, 1.0]);
        frame.set_cull(Cull::Back);
        frame.set_depth_test(DepthTest::Less);
        program.set("u_camera", camera)?;
        program.set("u_eye", from)?;
        glkit_examples::draw_with_materials(frame, &program, mesh, &white)
    })
    .unwrap()
}

fn covered(image: &Image) -> f32 {
    let drawn = image.pixels().iter().filter(|pixel| pixel[..3] != [0; 3]);
    drawn.count() as f32 / (SIDE * SIDE) as f32
}

fn elements(mesh: &GlkMesh) -> Vec<(Primitive, usize)> {
    mesh.submeshes()
        .iter()
        .map(|submesh| (submesh.primitive(), submesh.element_count()))
        .collect()
}

#[test]
#[ignore = "needs ../shared"]
fn every_model_loads_and_draws() {
    let context = context();
    let entries = ["obj", "gltf"]
        .into_iter()
        .flat_map(|name| folder(name).read_dir().unwrap());
    let mut count = 0;
    for path in entries.map(|entry| entry.unwrap().path()) {
        if ["obj", "gltf", "glb"]
            .iter()
            .any(|&extension| path.extension() == Some(extension.as_ref()))
        {
            let mesh = GlkMesh::open(&context, &path).unwrap();
            let sides =
                [1.0, -1.0].map(|side| covered(&draw(&context, &mesh, vec3(3.0, 2.0, 1.0) * side)));
            assert!(sides[0] + sides[1] > 0.02, "{}", path.display());
            count += 1;
        }
    }
    assert!(count >= 11, "only {count} models were found");
}

#[test]
#[ignore = "needs ../shared"]
fn the_boxes_are_cubes_however_they_were_saved() {
    let context = context();
    let cube = GlkMesh::cuboid(&context, Vec3::ONE).unwrap();
    for name in [
        "obj/box.obj",
        "obj/box_UTF16BE.obj",
        "obj/box_without_lineending.obj",
    ] {
        let mesh = open(&context, name);
        assert_eq!(
            (elements(&mesh), mesh.bounds()),
            (elements(&cube), cube.bounds()),
            "{name}"
        );
        for from in [vec3(3.0, 2.0, 1.0), vec3(-3.0, -2.0, -1.0)] {
            assert!(
                draw(&context, &mesh, from).pixels() == draw(&context, &cube, from).pixels(),
                "{name}"
            );
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_concave_polygon_keeps_its_notch() {
    let context = context();
    let mesh = open(&context, "obj/concave_polygon.obj");
    assert_eq!(mesh.warnings(), [""; 0]);
    assert_eq!(
        mesh.submeshes()[0].material().unwrap().base_color,
        vec4(0.141176, 0.184314, 0.411765, 1.0)
    );
    // It is a ring between radii of 0.7425 and 0.6875, which a fan would fill.
    let ring = std::f32::consts::PI * (0.7425_f32.powi(2) - 0.6875_f32.powi(2));
    let expected = ring / (2.0 * mesh.bounds().radius()).powi(2);
    let actual: f32 = [Vec3::X, Vec3::NEG_X]
        .iter()
        .map(|&from| covered(&draw(&context, &mesh, from)))
        .sum();
    // The ring is a polygon, and only a few pixels wide.
    assert!(
        (actual / expected - 1.0).abs() < 0.05,
        "{actual} is not {expected}"
    );
}

#[test]
#[ignore = "needs ../shared"]
fn points_lines_colors_and_materials_are_kept() {
    let context = context();
    assert_eq!(
        elements(&open(&context, "obj/testmixed.obj")),
        [
            (Primitive::Lines, 36),
            (Primitive::Points, 24),
            (Primitive::Triangles, 36)
        ]
    );
    assert!(open(&context, "obj/cube_with_vertexcolors.obj").has_vertex_colors());
    let mesh = open(&context, "obj/cube_usemtl.obj");
    let names: Vec<_> = mesh
        .submeshes()
        .iter()
        .map(|part| part.material().map(|material| &*material.name))
        .collect();
    assert_eq!(names, [None, Some("mtl"), Some("mtl2")]);
    assert_eq!(mesh.warnings(), ["no material file defines `mtl3`"]);
}

#[test]
#[ignore = "needs ../shared"]
fn a_missing_mtl_is_a_warning() {
    let (context, scratch) = (context(), glkit_examples::Scratch::create());
    std::fs::copy(folder("obj/cube_usemtl.obj"), scratch.join("alone.obj")).unwrap();
    let mesh = GlkMesh::open(&context, scratch.join("alone.obj")).unwrap();
    assert_eq!(
        mesh.warnings(),
        ["a material file is left out: `cube_usemtl.mtl` was not found"]
    );
}

#[test]
#[ignore = "needs ../shared"]
fn the_three_gltf_forms_give_the_same_textured_cube() {
    let context = context();
    let images = [
        "BoxTextured.gltf",
        "BoxTextured-embedded.gltf",
        "BoxTextured.glb",
    ]
    .map(|name| {
        let mesh = open(&context, &format!("gltf/{name}"));
        assert_eq!(mesh.warnings(), [""; 0]);
        assert_eq!(
            (elements(&mesh), mesh.bounds().max),
            (vec![(Primitive::Triangles, 36)], Vec3::splat(0.5))
        );
        let from = vec3(3.0, 2.0, 1.0);
        let as_saved = draw(&context, &mesh, from);
        let material = mesh.submeshes()[0].material().unwrap();
        material
            .texture
            .as_ref()
            .unwrap()
            .set_wrap(Wrap::Repeat, Wrap::Repeat)
            .unwrap();
        let repeating = draw(&context, &mesh, from);
        // This one's sampler has MIRRORED_REPEAT where the others have REPEAT, which flips three faces.
        assert_eq!(
            as_saved.pixels() != repeating.pixels(),
            name == "BoxTextured.gltf"
        );
        repeating
    });
    assert!(
        images
            .iter()
            .all(|image| image.pixels() == images[0].pixels())
    );
    // The logo has a blue sky and green hills.
    for channel in [1, 2] {
        let tinted = |pixel: &&[u8; 4]| {
            (0..3).all(|other| other == channel || pixel[channel] > pixel[other].saturating_add(10))
        };
        assert!(images[0].pixels().iter().filter(tinted).count() > 200);
    }
}
