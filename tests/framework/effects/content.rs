//! Effects with what the loaders make: textures of each base format, and models with materials.

use glkit_examples::Scratch;
use image::{ExtendedColorType, ImageEncoder};

use super::*;

on_each_context!(
    textures_change_only_the_channels_that_they_hold,
    submeshes_bring_their_own_surfaces,
    vertex_colors_multiply_the_material,
    a_double_sided_material_is_not_culled,
);

fn png(texel: &[u8], layout: ExtendedColorType) -> Vec<u8> {
    let mut file = Vec::new();
    let encoder = image::codecs::png::PngEncoder::new(&mut file);
    encoder.write_image(texel, 1, 1, layout).unwrap();
    file
}

fn textures_change_only_the_channels_that_they_hold(context: &GlkContext) {
    use ExtendedColorType::{L8, La8, Rgb8};
    use TextureEnvMode::{Decal, Modulate, Replace};

    #[rustfmt::skip]
    let cases = [
        (png(&[51, 102, 153], Rgb8), false, [[0.2, 0.4, 0.6, 0.5], [0.2, 0.2, 0.0, 0.5], [0.2, 0.4, 0.6, 0.5]]),
        (png(&[102], L8),            false, [[0.4, 0.4, 0.4, 0.5], [0.4, 0.2, 0.0, 0.5], [0.4, 0.4, 0.4, 0.5]]),
        (png(&[102, 204], La8),      false, [[0.4, 0.4, 0.4, 0.8], [0.4, 0.2, 0.0, 0.4], [0.52, 0.42, 0.32, 0.5]]),
        (png(&[102], L8),            true,  [[1.0, 0.5, 0.0, 0.4], [1.0, 0.5, 0.0, 0.2], [1.0, 0.5, 0.0, 0.5]]),
    ];
    let mut effect = GlkBaseEffect::new(context).unwrap();
    effect.constant_color = vec4(1.0, 0.5, 0.0, 0.5);
    for (file, as_alpha, results) in cases {
        let loader = GlkTextureLoader::new().grayscale_as_alpha(as_alpha);
        let texture = loader.load_bytes(context, &file).unwrap();
        effect.texture2d0.set_texture(&texture);
        for (mode, expected) in [Replace, Modulate, Decal].into_iter().zip(results) {
            effect.texture2d0.env_mode = mode;
            assert_shows(&mut effect, expected);
        }
    }
}

/// Three triangles side by side: one with no material, one painted, and one textured from behind.
const PANELS: &str = "mtllib panels.mtl
v -3 -1 0\nv -1 -1 0\nv -2 1 0
v -1 -1 0\nv 1 -1 0\nv 0 1 0
v 1 -1 0\nv 3 -1 0\nv 2 1 0
vt 0.5 0.5
f 1/1 2/1 3/1
usemtl paint
f 4/1 5/1 6/1
usemtl print
f 9/1 8/1 7/1
";
const MATERIALS: &str = "newmtl paint\nKd 0.2 0.4 0.6\nnewmtl print\nKd 1 1 1\nmap_Kd cyan.png\n";

fn open(context: &GlkContext, obj: &str) -> GlkMesh {
    let folder = Scratch::create();
    std::fs::write(folder.join("panels.obj"), obj).unwrap();
    std::fs::write(folder.join("panels.mtl"), MATERIALS).unwrap();
    row(&[CYAN]).save_png(folder.join("cyan.png")).unwrap();
    let mesh = GlkMesh::open(context, folder.join("panels.obj")).unwrap();
    assert!(mesh.warnings().is_empty(), "{:?}", mesh.warnings());
    mesh
}

fn submeshes_bring_their_own_surfaces(context: &GlkContext) {
    let mesh = open(context, PANELS);
    let mut effect = light_meter(context);
    effect.transform.projection_matrix = ortho(-3.0, 3.0, -1.0, 1.0, -1.0, 1.0);
    effect.light_model_ambient_color = grey(0.25).into();
    effect.light0.diffuse_color = grey(0.25).into();
    effect.constant_color = grey(0.8).into();
    effect.texture2d0.set_texture(&texture(context, &[YELLOW]));
    let lit = [[64, 64, 0, 255], [26, 51, 0, 255], [0, 128, 128, 255]];
    let unlit = [[204, 204, 0, 255], [51, 102, 0, 255], CYAN];
    for (enabled, expected) in [(true, lit), (false, unlit), (true, lit)] {
        effect.light0.enabled = enabled;
        let pixels = read_back(&mut view(context, 3, 1), |frame| effect.draw(frame, &mesh));
        for (actual, expected) in pixels.into_iter().zip(expected) {
            assert_near(actual, expected);
        }
    }
    assert_near(middle(effect.prepare_to_draw(), wall()), lit[0]);
}

fn vertex_colors_multiply_the_material(context: &GlkContext) {
    let corners = "v -1 -1 0 1 0 1\nv 1 -1 0 1 0 1\nv 0 1 0 1 0 1";
    let mut effect = light_meter(context);
    effect.light_model_ambient_color = Vec4::ZERO;
    effect.material.diffuse_color = grey(0.1).into();
    effect.constant_color = grey(0.1).into();
    for (material, expected) in [("", MAGENTA), ("usemtl paint", [51, 0, 153, 255])] {
        let obj = format!("mtllib panels.mtl\n{corners}\n{material}\nf 1 2 3\n");
        let mesh = open(context, &obj);
        for lit in [true, false] {
            effect.light0.enabled = lit;
            let pixel = only_pixel(context, |frame| effect.draw(frame, &mesh));
            assert_near(pixel, expected);
        }
    }
}

fn a_double_sided_material_is_not_culled(context: &GlkContext) {
    let turned_away = |material| {
        open(
            context,
            &format!("mtllib panels.mtl\nv -1 -1 0\nv 0 1 0\nv 1 -1 0\n{material}\nf 1 2 3\n"),
        )
    };
    let (painted, bare) = (turned_away("usemtl paint"), turned_away(""));
    let mut effect = GlkBaseEffect::new(context).unwrap();
    let pixel = only_pixel(context, |frame| {
        frame.set_cull(Cull::Back);
        effect.draw(frame, &painted)?;
        effect.draw(frame, &bare)
    });
    assert_near(pixel, [51, 102, 153, 255]);
}
