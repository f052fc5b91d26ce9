use std::mem::offset_of;

use glkit::bytemuck::{Pod, Zeroable};
use glkit::{
    EffectLight, ErrorKind, FogMode, GlkBaseEffect, GlkReflectionMapEffect, GlkSkyboxEffect,
    LightingType, TextureEnvMode, TextureOrder, TextureSource, attribute, glow,
};

use super::*;

mod content;
mod equations;
mod programs;

on_each_context!(
    unlit_colors_are_constant_or_from_vertices,
    a_directional_light_follows_the_equation,
    point_lights_fade_and_spots_have_edges,
    lights_stay_where_they_were_placed,
    back_faces_are_lit_only_when_two_sided,
    textures_combine_in_the_chosen_order,
    fog_has_three_equations,
    degenerate_geometry_gives_defined_colors,
    bad_properties_are_named,
    a_skybox_shows_each_face_from_inside,
    reflections_mirror_the_line_of_sight,
    meshes_sample_both_textures,
);

const YELLOW: [u8; 4] = [255, 255, 0, 255];
const CYAN: [u8; 4] = [0, 255, 255, 255];
const MAGENTA: [u8; 4] = [255, 0, 255, 255];
const AXES: [Vec3; 6] = [
    Vec3::X,
    Vec3::NEG_X,
    Vec3::Y,
    Vec3::NEG_Y,
    Vec3::Z,
    Vec3::NEG_Z,
];
/// In the order of [`AXES`].
const FACES: [[u8; 4]; 6] = [RED, CYAN, GREEN, MAGENTA, BLUE, YELLOW];
/// Counter-clockwise, and covering the view.
const CORNERS: [Vec2; 3] = [vec2(-1.0, -1.0), vec2(3.0, -1.0), vec2(-1.0, 3.0)];

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[bytemuck(crate = "glkit::bytemuck")]
#[repr(C)]
struct Vertex {
    color: Vec4,
    position: Vec3,
    normal: Vec3,
    tex_coords: [Vec3; 2],
}

fn buffer(context: &GlkContext, vertices: &[Vertex]) -> VertexAttribBuffer<Vertex> {
    let mut buffer = VertexAttribBuffer::new(context, vertices).unwrap();
    for (name, components, offset) in [
        (attribute::POSITION, 3, offset_of!(Vertex, position)),
        (attribute::NORMAL, 3, offset_of!(Vertex, normal)),
        (attribute::COLOR, 4, offset_of!(Vertex, color)),
        (attribute::TEX_COORD0, 3, offset_of!(Vertex, tex_coords)),
        (
            attribute::TEX_COORD1,
            3,
            offset_of!(Vertex, tex_coords) + 12,
        ),
    ] {
        buffer.prepare(name, components, offset).unwrap();
    }
    buffer
}

/// A wall at z = 0 that faces +Z.
fn wall() -> [Vertex; 3] {
    CORNERS.map(|corner| Vertex {
        color: vec4(0.2, 0.4, 0.6, 0.8),
        position: corner.extend(0.0),
        normal: Vec3::Z,
        tex_coords: [vec3(0.25, 0.5, 0.0), vec3(0.75, 0.5, 0.0)],
    })
}

/// The colour where x and y are 0.
fn middle(program: Result<&Program>, vertices: [Vertex; 3]) -> [u8; 4] {
    let program = program.unwrap();
    let buffer = buffer(program.context(), &vertices);
    only_pixel(program.context(), |frame| {
        buffer.draw(frame, program, Primitive::Triangles, ..)
    })
}

fn only_pixel(context: &GlkContext, draw: impl FnMut(&mut Frame) -> Result) -> [u8; 4] {
    read_back(&mut view(context, 1, 1), draw)[0]
}

/// The pixels from the bottom row up, with their alpha, which a snapshot leaves out.
fn read_back(view: &mut GlkView, mut draw: impl FnMut(&mut Frame) -> Result) -> Vec<[u8; 4]> {
    let mut pixels = Vec::new();
    render(view, |frame| {
        draw(frame)?;
        let (width, height) = (frame.size().width as i32, frame.size().height as i32);
        pixels.resize((width * height) as usize, [0; 4]);
        let into = glow::PixelPackData::Slice(Some(pixels.as_flattened_mut()));
        let gl = frame.gl();
        unsafe { gl.read_pixels(0, 0, width, height, glow::RGBA, glow::UNSIGNED_BYTE, into) };
        Ok(())
    })
    .unwrap();
    pixels
}

#[track_caller]
fn assert_shows(effect: &mut GlkBaseEffect, expected: [f32; 4]) {
    assert_near(middle(effect.prepare_to_draw(), wall()), bytes(expected));
}

fn bytes(color: [f32; 4]) -> [u8; 4] {
    color.map(|channel| (channel * 255.0).round() as u8)
}

fn grey(level: f32) -> [f32; 4] {
    [level, level, level, 1.0]
}

fn row(pixels: &[[u8; 4]]) -> Image {
    Image::from_rgba(pixels.len() as u32, 1, pixels.concat()).unwrap()
}

fn texture(context: &GlkContext, pixels: &[[u8; 4]]) -> Texture {
    let texture = GlkTextureLoader::new().load_image(context, &row(pixels));
    let texture = texture.unwrap();
    texture.set_filter(Filter::Nearest).unwrap();
    texture
}

fn cube_map(context: &GlkContext, faces: [[u8; 4]; 6]) -> Texture {
    let source = TextureSource::cube_strip(TextureSource::image(row(&faces)));
    let texture = GlkTextureLoader::new().load(context, &source).unwrap();
    texture.set_filter(Filter::Nearest).unwrap();
    texture
}

/// Lit per pixel by `light0`, so that the colour is just the strength of its diffuse light.
fn light_meter(context: &GlkContext) -> GlkBaseEffect {
    let mut effect = GlkBaseEffect::new(context).unwrap();
    effect.light0.enabled = true;
    effect.lighting_type = LightingType::PerPixel;
    effect.material.ambient_color = Vec4::ZERO;
    effect.material.diffuse_color = Vec4::ONE;
    effect
}

fn unlit_colors_are_constant_or_from_vertices(context: &GlkContext) {
    let mut effect = GlkBaseEffect::new(context).unwrap();
    assert_shows(&mut effect, [1.0; 4]);
    effect.constant_color = vec4(1.0, 0.5, 0.0, 0.25);
    assert_shows(&mut effect, [1.0, 0.5, 0.0, 0.25]);
    for (use_constant_color, color_material) in [(false, false), (true, true)] {
        effect.use_constant_color = use_constant_color;
        effect.color_material_enabled = color_material;
        assert_shows(&mut effect, [0.2, 0.4, 0.6, 0.8]);
    }
}

fn a_directional_light_follows_the_equation(context: &GlkContext) {
    for lighting_type in [LightingType::PerVertex, LightingType::PerPixel] {
        let mut effect = GlkBaseEffect::new(context).unwrap();
        effect.lighting_type = lighting_type;
        effect.light2.enabled = true;
        assert_shows(&mut effect, grey(0.2 * 0.2 + 0.8));

        // At 60 degrees, N·L is 1/2 and N·H is the root of 3/4.
        effect.light2.eye_position = vec4(3_f32.sqrt(), 0.0, 1.0, 0.0);
        effect.light2.ambient_color = vec4(0.5, 0.0, 0.0, 1.0);
        effect.material.emissive_color = vec4(0.0, 0.25, 0.0, 0.0);
        effect.material.specular_color = vec4(0.0, 0.0, 0.5, 1.0);
        effect.material.shininess = 4.0;
        effect.material.diffuse_color.w = 0.5;
        let highlight = 0.5 * 0.75 * 0.75;
        assert_shows(&mut effect, [0.54, 0.69, 0.44 + highlight, 0.5]);

        effect.color_material_enabled = true;
        let lit = [0.2 * 1.2, 0.4 * 0.7 + 0.25, 0.6 * 0.7 + highlight, 0.8];
        assert_shows(&mut effect, lit);
    }
}

fn point_lights_fade_and_spots_have_edges(context: &GlkContext) {
    let mut effect = light_meter(context);
    effect.light0.eye_position = vec4(0.0, 0.0, 4.0, 2.0);
    effect.light0.linear_attenuation = 0.5;
    effect.light0.quadratic_attenuation = 0.125;
    assert_shows(&mut effect, grey(0.4));

    // The middle is 45 degrees off the axis.
    effect.light0.eye_spot_direction = vec3(3.0, 0.0, -3.0);
    effect.light0.spot_exponent = 2.0;
    for (cutoff, level) in [(180.0, 0.4), (46.0, 0.2), (44.0, 0.0)] {
        effect.light0.spot_cutoff_degrees = cutoff;
        assert_shows(&mut effect, grey(level));
    }
    effect.light0.eye_position.w = 0.0;
    assert_shows(&mut effect, grey(1.0));
}

fn lights_stay_where_they_were_placed(context: &GlkContext) {
    let mut effect = light_meter(context);
    effect.transform.modelview_matrix =
        Mat4::from_translation(vec3(3.0, 0.0, 0.0)).rotated_y(-std::f32::consts::FRAC_PI_2);
    effect.light0.spot_cutoff_degrees = 5.0;
    effect
        .light0
        .set_position(vec4(4.0, 0.0, 0.0, 1.0), &effect.transform);
    effect
        .light0
        .set_spot_direction(vec3(-4.0, 0.0, 3.0), &effect.transform);
    // The light is now at (3, 0, 4), and aims at the origin.
    effect.transform.modelview_matrix = Mat4::IDENTITY;
    assert_shows(&mut effect, grey(0.8));
}

fn back_faces_are_lit_only_when_two_sided(context: &GlkContext) {
    for lighting_type in [LightingType::PerVertex, LightingType::PerPixel] {
        let mut effect = light_meter(context);
        effect.lighting_type = lighting_type;
        effect.light_model_two_sided = true;
        assert_shows(&mut effect, grey(1.0));
        effect.transform.modelview_matrix = Mat4::from_rotation_y(std::f32::consts::PI);
        assert_shows(&mut effect, grey(1.0));
        effect.light_model_two_sided = false;
        assert_shows(&mut effect, grey(0.0));
    }
}

fn textures_combine_in_the_chosen_order(context: &GlkContext) {
    let mut effect = GlkBaseEffect::new(context).unwrap();
    effect.constant_color = vec4(1.0, 0.5, 0.0, 0.5);
    let map = texture(context, &[[51, 102, 255, 204], [0, 255, 0, 255]]);
    effect.texture2d0.set_texture(&map);
    for (mode, expected) in [
        (TextureEnvMode::Modulate, [0.2, 0.2, 0.0, 0.4]),
        (TextureEnvMode::Decal, [0.36, 0.42, 0.8, 0.5]),
        (TextureEnvMode::Replace, [0.2, 0.4, 1.0, 0.8]),
    ] {
        effect.texture2d0.env_mode = mode;
        assert_shows(&mut effect, expected);
    }
    effect.texture2d1.set_texture(&map);
    assert_shows(&mut effect, [0.0, 0.4, 0.0, 0.8]);
    effect.texture_order = TextureOrder::OneThenZero;
    assert_shows(&mut effect, [0.2, 0.4, 1.0, 0.8]);
    effect.texture2d0.enabled = false;
    assert_shows(&mut effect, [0.0, 0.5, 0.0, 0.5]);
    assert!(effect.texture2d1.take_texture().is_some());
    assert_shows(&mut effect, [1.0, 0.5, 0.0, 0.5]);
}

fn fog_has_three_equations(context: &GlkContext) {
    let mut effect = GlkBaseEffect::new(context).unwrap();
    effect.transform.projection_matrix = perspective(0.2, 1.0, 1.0, 10.0);
    effect.transform.modelview_matrix = Mat4::from_translation(vec3(0.0, 0.0, -4.0));
    effect.constant_color = vec4(1.0, 0.0, 0.0, 0.5);
    effect.fog.enabled = true;
    effect.fog.color = vec4(0.0, 0.0, 1.0, 1.0);
    effect.fog.density = 0.125;
    for (mode, start, end, left) in [
        (FogMode::Exp, 0.0, 0.0, 0.6065),
        (FogMode::Exp2, 0.0, 0.0, 0.7788),
        (FogMode::Linear, 1.0, 5.0, 0.25),
        (FogMode::Linear, 5.0, 6.0, 1.0),
        (FogMode::Linear, 1.0, 2.0, 0.0),
    ] {
        (effect.fog.mode, effect.fog.start, effect.fog.end) = (mode, start, end);
        assert_shows(&mut effect, [left, 0.0, 1.0 - left, 0.5]);
    }
}

/// A NaN would take the emissive colour with it.
fn degenerate_geometry_gives_defined_colors(context: &GlkContext) {
    for lighting_type in [LightingType::PerVertex, LightingType::PerPixel] {
        let mut effect = light_meter(context);
        effect.lighting_type = lighting_type;
        effect.material.emissive_color = vec4(0.5, 0.5, 0.5, 1.0);
        effect.material.diffuse_color = Vec4::W;
        effect.material.specular_color = vec4(0.25, 0.0, 0.0, 1.0);
        let shade = |effect: &mut GlkBaseEffect, normal| {
            let vertices = wall().map(|vertex| Vertex { normal, ..vertex });
            middle(effect.prepare_to_draw(), vertices)
        };
        assert_near(shade(&mut effect, Vec3::ZERO), bytes(grey(0.5)));

        // The half vector is zero, and 0 to the power 0 is 1.
        effect.light0.eye_position = Vec4::NEG_Z;
        assert_near(shade(&mut effect, Vec3::NEG_Z), [191, 128, 128, 255]);
        effect.material.shininess = 0.01;
        assert_near(shade(&mut effect, Vec3::NEG_Z), bytes(grey(0.5)));

        effect.light0.spot_cutoff_degrees = 90.0;
        effect.light0.constant_attenuation = 0.0;
        effect.light0.quadratic_attenuation = 1.0;
        for on_the_wall in [Vec4::W, vec4(-1.0, -1.0, 0.0, 1.0)] {
            effect.light0.eye_position = on_the_wall;
            assert_near(shade(&mut effect, Vec3::Z), bytes(grey(0.5)));
        }

        effect.light0 = light_meter(context).light0;
        effect.transform.modelview_matrix = Mat4::from_scale(vec3(1.0, 1.0, 0.0));
        assert_near(shade(&mut effect, Vec3::Z), [191, 128, 128, 255]);
    }
}

fn bad_properties_are_named(context: &GlkContext) {
    type Change = fn(&mut GlkBaseEffect);
    #[rustfmt::skip]
    let cases: [(Change, &str); 11] = [
        (|e| e.light1.spot_cutoff_degrees = 120.0, "`light1.spot_cutoff_degrees` is 120, but must be 0 to 90, or 180 for a point light"),
        (|e| e.light1.spot_exponent = -1.0, "`light1.spot_exponent` is -1, but must be finite and at least 0"),
        (|e| e.light1.eye_spot_direction = Vec3::ZERO, "`light1.eye_spot_direction` is [0, 0, 0], but must be finite and not zero"),
        (|e| e.light1.eye_position = Vec4::ZERO, "`light1.eye_position` is [0, 0, 0, 0], but must be a finite point, or a direction that is not zero"),
        (|e| e.light1.constant_attenuation = 0.0, "`light1.constant_attenuation` is 0, but must be above 0 when the linear and quadratic attenuation are 0"),
        (|e| e.material.shininess = f32::NAN, "`material.shininess` is NaN, but must be finite and at least 0"),
        (|e| e.material.emissive_color.x = f32::INFINITY, "`material.emissive_color` is [inf, 0, 0, 1], but must be finite"),
        (|e| e.fog.density = -2.0, "`fog.density` is -2, but must be finite and at least 0"),
        (|e| (e.fog.mode, e.fog.start) = (FogMode::Linear, 1.0), "`fog.end` is 1, but must be finite and differ from `fog.start`"),
        (|e| e.texture2d1.enabled = true, "`texture2d1` is enabled but has no texture; give it one with `set_texture`"),
        (|e| e.transform.projection_matrix.x_axis.x = f32::NAN, "`transform.projection_matrix` is [[NaN, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]], but must be finite"),
    ];
    let mut good = GlkBaseEffect::new(context).unwrap();
    good.label = "hull".into();
    good.fog.enabled = true;
    good.light1.enabled = true;
    good.light1.eye_position.w = 1.0;
    good.light1.spot_cutoff_degrees = 30.0;
    good.light2.spot_cutoff_degrees = f32::NAN;
    good.prepare_to_draw().unwrap();
    for (change, expected) in cases {
        let mut effect = good.clone();
        change(&mut effect);
        let error = effect.prepare_to_draw().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidArgument);
        assert_eq!(error.to_string(), format!("hull: {expected}"));
    }
    let foreign = texture(&software(Api::Es3), &[RED]);
    good.texture2d0.set_texture(&foreign);
    let expected = "hull: the texture belongs to a context of another sharegroup";
    assert_eq!(message(good.prepare_to_draw()), expected);

    let flat = texture(context, &[RED]);
    let expected = "`texture_cube_map` is a 2D texture, but must be a cube map";
    assert!(message(GlkSkyboxEffect::new(context, &flat)).contains(expected));
    assert!(message(GlkReflectionMapEffect::new(context, &flat)).contains(expected));
    let mut mirror = GlkReflectionMapEffect::new(context, &cube_map(context, FACES)).unwrap();
    mirror.texture_cube_map.set_texture(&flat);
    assert!(message(mirror.prepare_to_draw()).contains(expected));
}

fn a_skybox_shows_each_face_from_inside(context: &GlkContext) {
    let mut sky = GlkSkyboxEffect::new(context, &cube_map(context, FACES)).unwrap();
    sky.center = vec3(50.0, -20.0, 10.0);
    sky.size = vec3(4.0, 8.0, 6.0);
    sky.transform.projection_matrix = perspective(0.8, 1.0, 0.1, 4.1);
    let picture = |sky: &mut GlkSkyboxEffect, axis: Vec3| {
        let up = axis.any_orthonormal_vector();
        sky.transform.modelview_matrix = look_at(sky.center, sky.center + axis, up);
        render(&mut view(context, 8, 8), |frame| {
            frame.set_cull(Cull::Back);
            sky.draw(frame)
        })
    };
    for (axis, face) in AXES.into_iter().zip(FACES) {
        assert_eq!(picture(&mut sky, axis).unwrap().pixels(), [face; 64]);
    }
    // The top is now beyond the far plane.
    sky.size.y = 8.4;
    assert_eq!(picture(&mut sky, Vec3::Y).unwrap().pixels(), [BLACK; 64]);
    sky.size.y = 0.0;
    assert_eq!(
        message(picture(&mut sky, Vec3::Y)),
        "GlkSkyboxEffect: `size` is [4, 0, 6], but must be finite and above 0"
    );
}

fn reflections_mirror_the_line_of_sight(context: &GlkContext) {
    for lighting_type in [LightingType::PerVertex, LightingType::PerPixel] {
        let mut mirror = GlkReflectionMapEffect::new(context, &cube_map(context, FACES)).unwrap();
        mirror.base.lighting_type = lighting_type;
        mirror.base.transform.projection_matrix = ortho(-1.0, 1.0, -1.0, 1.0, 1.0, 100.0);
        mirror.base.transform.modelview_matrix = Mat4::from_translation(Vec3::Z * -50.0);
        assert_eq!(middle(mirror.prepare_to_draw(), wall()), BLUE);
        let normal = vec3(0.0, 1.0, 1.0);
        let tilted = wall().map(|vertex| Vertex { normal, ..vertex });
        assert_eq!(middle(mirror.prepare_to_draw(), tilted), GREEN);
        mirror.matrix = Mat3::from_rotation_z(std::f32::consts::FRAC_PI_2);
        assert_eq!(middle(mirror.prepare_to_draw(), tilted), CYAN);
        mirror.base.constant_color = color(YELLOW).into();
        assert_eq!(middle(mirror.prepare_to_draw(), tilted), GREEN);
        mirror.texture_cube_map.enabled = false;
        assert_eq!(middle(mirror.prepare_to_draw(), tilted), YELLOW);
    }
}

fn meshes_sample_both_textures(context: &GlkContext) {
    let cube = GlkMesh::cuboid(context, Vec3::ONE).unwrap();
    let mut effect = GlkBaseEffect::new(context).unwrap();
    effect.transform.modelview_matrix = Mat4::from_translation(vec3(-0.25, 0.0, 0.0));
    effect
        .texture2d1
        .set_texture(&texture(context, &[BLACK, CYAN]));
    let front = |effect: &mut GlkBaseEffect| {
        only_pixel(context, |frame| {
            frame.set_cull(Cull::Back);
            effect.draw(frame, &cube)
        })
    };
    assert_eq!(front(&mut effect), CYAN);
    let mut faces = [WHITE; 6];
    faces[4] = YELLOW;
    effect.texture2d0.set_texture(&cube_map(context, faces));
    assert_eq!(front(&mut effect), GREEN);
}
