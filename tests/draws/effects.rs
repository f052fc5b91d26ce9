//! An effect that skips what has not changed still sees each property that has.

use glkit::prelude::*;
use glkit::{FogMode, LightingType, TextureEnvMode, TextureOrder};
use glkit_examples::message;

use crate::props::{dot, view};

on_each_context!(each_property_counts_when_it_alone_changes);

type Change = fn(&mut GlkReflectionMapEffect);

/// Each is made on top of those before it, and changes the picture.
const CHANGES: [Change; 24] = [
    |it| it.base.constant_color.x = 0.5,
    |it| it.base.transform.modelview_matrix *= Mat4::from_scale(Vec3::splat(1.2)),
    |it| it.base.transform.projection_matrix *= Mat4::from_rotation_z(0.4),
    |it| it.base.light0.enabled = true,
    |it| it.base.light0.diffuse_color.y = 0.3,
    |it| it.base.light1.enabled = true,
    |it| it.base.light1.eye_position = vec4(1.0, 1.0, 1.0, 1.0),
    |it| it.base.light2.enabled = true,
    |it| it.base.light2.diffuse_color = Vec4::W,
    |it| it.base.light_model_ambient_color.z = 1.0,
    |it| it.base.material.diffuse_color = Vec4::splat(0.3),
    |it| it.base.material.specular_color = Vec4::splat(0.2),
    |it| it.base.material.shininess = 9.0,
    |it| it.base.lighting_type = LightingType::PerPixel,
    |it| it.base.light_model_two_sided = true,
    |it| it.base.color_material_enabled = true,
    |it| it.base.texture2d0.enabled = true,
    |it| it.base.texture2d1.enabled = true,
    |it| it.base.texture2d1.env_mode = TextureEnvMode::Decal,
    |it| it.base.texture_order = TextureOrder::OneThenZero,
    |it| it.texture_cube_map.enabled = true,
    |it| it.matrix = Mat3::from_rotation_x(2.0),
    |it| it.base.fog.enabled = true,
    |it| it.base.fog.mode = FogMode::Exp2,
];

fn each_property_counts_when_it_alone_changes(context: &GlkContext) {
    let faces = (0..6).flat_map(|face| [255 - 30 * face, 100 + 30 * face, 200, 255]);
    let faces = TextureSource::image(Image::from_rgba(1, 6, faces.collect()).unwrap());
    let sky = GlkTextureLoader::new().load(context, &TextureSource::cube_strip(faces));
    let mut effect = GlkReflectionMapEffect::new(context, &sky.unwrap()).unwrap();
    let base = &mut effect.base;
    base.texture2d0
        .set_texture(&dot(context, [255, 150, 200, 255]));
    base.texture2d1
        .set_texture(&dot(context, [150, 255, 200, 128]));
    // With no projection the ball's far side shows, so the lights are beside it.
    base.light0.eye_position = Vec4::X;
    base.light1.eye_position = Vec4::NEG_Y;
    base.light2.eye_position = Vec4::Y;
    base.texture2d0.enabled = false;
    base.texture2d1.enabled = false;
    effect.texture_cube_map.enabled = false;

    let ball = GlkMesh::sphere(context, 0.7, 8).unwrap();
    let mut view = view(context, 16.0);
    let mut picture = |effect: &mut GlkReflectionMapEffect| {
        view.snapshot(&mut |frame: &mut Frame| {
            frame.clear([0.0, 0.0, 0.0, 1.0]);
            effect.draw(frame, &ball)
        })
    };
    // Its setting is like none of the others, so the draw after it starts afresh.
    let mut stranger = effect.clone();
    stranger.base.light_model_ambient_color = Vec4::splat(9.0);
    let mut before = picture(&mut effect).unwrap();
    for (index, change) in CHANGES.into_iter().enumerate() {
        change(&mut effect);
        let after = picture(&mut effect).unwrap();
        assert!(after != before, "change {index} is not seen");
        picture(&mut stranger).unwrap();
        before = picture(&mut effect).unwrap();
        assert!(after == before, "change {index} is seen in part");
    }

    effect.base.material.shininess = -1.0;
    assert!(message(picture(&mut effect)).contains("`material.shininess` is -1"));
    effect.base.transform.modelview_matrix = Mat4::NAN;
    assert!(message(picture(&mut effect)).contains("`transform.modelview_matrix`"));
}
