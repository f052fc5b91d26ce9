//! Draws the court with GLKit's three effects.

use std::f32::consts::TAU;

use glkit::prelude::*;
use glkit::{FogMode, LightingType, attribute};

use crate::paint::{self, HAZE, SUN, TILES_SIDE};
use crate::state::{Court, on_circle};

const FAR: f32 = 200.0;
const FLOOR_REACH: f32 = 60.0;
const ORB_COLOR: Vec4 = vec4(0.1, 0.85, 1.0, 1.0);
const SPOT_COLOR: Vec4 = vec4(1.0, 0.72, 0.36, 1.0);
const SPOT_PLACE: Vec3 = vec3(0.0, 11.0, 0.0);
const SPOT_DEGREES: f32 = 12.0;

pub struct CourtRenderer {
    stone: GlkBaseEffect,
    metal: GlkReflectionMapEffect,
    /// Unlit, for the lights themselves.
    shine: GlkBaseEffect,
    sky: GlkSkyboxEffect,
    ball: GlkMesh,
    ring: GlkMesh,
    drum: GlkMesh,
    block: GlkMesh,
    card: GlkMesh,
    floor: VertexAttribBuffer<[f32; 8]>,
    beam: VertexAttribBuffer<[f32; 7]>,
}

impl CourtRenderer {
    pub fn new(context: &GlkContext) -> Result<Self> {
        let loader = GlkTextureLoader::new();
        let sharp_sky = loader.load(context, &paint::surroundings(384)?)?;
        let glow = loader.load_image(context, &paint::glow()?)?;
        // Curved mirrors and distant floors would sparkle without mipmaps.
        let loader = loader.generate_mipmaps(true);
        let mirrored_sky = loader.load(context, &paint::surroundings(128)?)?;
        let tiles = loader.load_image(context, &paint::tiles()?)?;
        tiles.set_wrap(Wrap::Repeat, Wrap::Repeat)?;

        let mut stone = GlkBaseEffect::new(context)?;
        stone.texture2d0.set_texture(&tiles);
        stone.material.ambient_color = vec4(0.85, 0.8, 0.8, 1.0);
        stone.material.diffuse_color = stone.material.ambient_color;
        stone.material.specular_color = Vec4::splat(0.25);
        stone.material.shininess = 24.0;

        let mut metal = GlkReflectionMapEffect::new(context, &mirrored_sky)?;
        metal.base.material.diffuse_color = vec4(0.35, 0.35, 0.35, 1.0);
        metal.base.material.specular_color = Vec4::ONE;
        metal.base.material.shininess = 90.0;

        let mut shine = GlkBaseEffect::new(context)?;
        shine.texture2d0.set_texture(&glow);

        let mut sky = GlkSkyboxEffect::new(context, &sharp_sky)?;
        sky.size = Vec3::splat(FAR);

        Ok(Self {
            stone,
            metal,
            shine,
            sky,
            ball: GlkMesh::sphere(context, 1.0, 48)?,
            ring: GlkMesh::torus(context, 1.0, 0.06, 64)?,
            drum: GlkMesh::cylinder(context, 1.0, 1.0, 40)?,
            block: GlkMesh::cuboid(context, Vec3::ONE)?,
            card: GlkMesh::plane(context, Vec2::ONE)?,
            floor: floor(context)?,
            beam: beam(context)?,
        })
    }

    fn draw_stone(&mut self, frame: &mut Frame, view: Mat4) -> Result {
        let stone = &mut self.stone;
        stone.texture2d0.enabled = false;
        let mut put = |mesh: &GlkMesh, at: Mat4, height: f32, width: f32, thickness: f32| {
            let size = vec3(width, thickness, width);
            stone.transform.modelview_matrix = at.translated(Vec3::Y * height).scaled(size);
            stone.draw(frame, mesh)
        };
        put(&self.drum, view, 0.25, 1.1, 0.2)?;
        put(&self.drum, view, 0.075, 1.6, 0.15)?;
        for (radius, offset) in [(10.0, 0.5), (18.0, 0.0)] {
            for index in 0..12 {
                let angle = TAU * (index as f32 + offset) / 12.0;
                let at = view
                    .translated(on_circle(angle, radius, 0.0))
                    .rotated_y(angle);
                put(&self.block, at, 0.15, 1.1, 0.3)?;
                put(&self.drum, at, 2.3, 0.36, 4.0)?;
                put(&self.block, at, 4.4, 1.0, 0.2)?;
            }
        }

        // Vertices of your own are drawn with the effect's program.
        stone.texture2d0.enabled = true;
        stone.transform.modelview_matrix = view;
        self.floor
            .draw(frame, stone.prepare_to_draw()?, Primitive::Triangles, ..)
    }

    fn draw_metal(&mut self, frame: &mut Frame, court: &Court, view: Mat4) -> Result {
        let metal = &mut self.metal;
        metal.matrix = Mat3::from_mat4(view).transpose();
        metal.texture_cube_map.enabled = court.reflection;
        // The reflection multiplies the lit colour, so a mirror must be bright by itself.
        let glow = if court.reflection { 0.9 } else { 0.15 };
        let middle = view.translated(Vec3::Y * 2.05);

        metal.base.material.emissive_color = Vec4::splat(glow);
        metal.base.transform.modelview_matrix = middle.scaled(Vec3::splat(1.1));
        metal.draw(frame, &self.ball)?;

        metal.base.material.emissive_color = vec4(1.2, 0.8, 0.3, 1.0) * glow;
        for (radius, turns, tilt) in [(1.35, 9.0, 0.5), (1.6, -6.0, -0.6)] {
            let spun = middle.rotated_y(court.angle(turns) + 0.9).rotated_x(tilt);
            metal.base.transform.modelview_matrix = spun.scaled(Vec3::splat(radius));
            metal.draw(frame, &self.ring)?;
        }
        Ok(())
    }

    fn draw_shine(&mut self, frame: &mut Frame, court: &Court, view: Mat4) -> Result {
        let shine = &mut self.shine;
        frame.set_blend(Blend::Additive);
        frame.set_depth_write(false);
        if court.spot {
            let aim = look_at(SPOT_PLACE, court.spot_target(), Vec3::Y).inverse();
            shine.transform.modelview_matrix = view * aim;
            shine.texture2d0.enabled = false;
            shine.use_constant_color = false;
            self.beam
                .draw(frame, shine.prepare_to_draw()?, Primitive::TriangleFan, ..)?;
        }
        if court.point_light {
            let facing_us =
                Mat4::from_translation(view.transform_point3(court.orb())).rotated_x(TAU / 4.0);
            shine.texture2d0.enabled = true;
            shine.use_constant_color = true;
            for (color, size) in [(ORB_COLOR, 1.7), (Vec4::ONE, 0.7), (Vec4::ONE, 0.5)] {
                shine.constant_color = color;
                shine.transform.modelview_matrix = facing_us.scaled(Vec3::splat(size));
                shine.draw(frame, &self.card)?;
            }
        }
        Ok(())
    }
}

impl Renderer<Court> for CourtRenderer {
    fn draw(&mut self, frame: &mut Frame, court: &Court) -> Result {
        let projection = perspective(0.8, frame.aspect_ratio(), 0.5, FAR);
        let view = look_at(court.camera(), vec3(0.0, 1.75, 0.0), Vec3::Y);
        for effect in [&mut self.stone, &mut self.metal.base] {
            effect.transform.projection_matrix = projection;
            effect.transform.modelview_matrix = view;
            set_lights_and_fog(effect, court);
        }
        self.shine.transform.projection_matrix = projection;

        frame.clear(HAZE.extend(1.0));
        frame.set_cull(Cull::Back);
        self.draw_metal(frame, court, view)?;
        self.draw_stone(frame, view)?;
        if court.skybox {
            self.sky.transform.projection_matrix = projection;
            self.sky.transform.modelview_matrix = view;
            self.sky.center = court.camera();
            self.sky.draw(frame)?;
        }
        self.draw_shine(frame, court, view)
    }
}

/// The modelview is the camera's alone, so the lights are placed in the world.
fn set_lights_and_fog(effect: &mut GlkBaseEffect, court: &Court) {
    effect.lighting_type = if court.per_pixel {
        LightingType::PerPixel
    } else {
        LightingType::PerVertex
    };
    effect.light_model_ambient_color = vec4(0.17, 0.15, 0.27, 1.0);
    // With every light off, there is no lighting at all, and this is the colour.
    effect.constant_color = effect.light_model_ambient_color;

    let sunset = &mut effect.light0;
    sunset.enabled = court.sunset;
    sunset.set_position(SUN.extend(0.0), &effect.transform);
    sunset.diffuse_color = vec4(1.0, 0.55, 0.3, 1.0);
    sunset.specular_color = sunset.diffuse_color;

    let orb = &mut effect.light1;
    orb.enabled = court.point_light;
    orb.set_position(court.orb().extend(1.0), &effect.transform);
    orb.diffuse_color = ORB_COLOR * 1.6;
    orb.specular_color = orb.diffuse_color;
    orb.quadratic_attenuation = 0.15;

    let spot = &mut effect.light2;
    spot.enabled = court.spot;
    spot.set_position(SPOT_PLACE.extend(1.0), &effect.transform);
    spot.set_spot_direction(court.spot_target() - SPOT_PLACE, &effect.transform);
    spot.diffuse_color = SPOT_COLOR * 2.0;
    spot.specular_color = SPOT_COLOR;
    spot.spot_cutoff_degrees = SPOT_DEGREES;
    spot.spot_exponent = 190.0;

    effect.fog.enabled = court.fog;
    effect.fog.mode = FogMode::Exp2;
    effect.fog.color = HAZE.extend(1.0);
    effect.fog.density = 0.042;
}

/// A grid on which the tiles repeat. It is finest in the middle, for lighting per vertex.
fn floor(context: &GlkContext) -> Result<VertexAttribBuffer<[f32; 8]>> {
    const LINES: i32 = 16;
    let place = |line: i32| FLOOR_REACH * (line * line.abs()) as f32 / (LINES * LINES) as f32;
    let mut corners = Vec::new();
    for (column, row) in (-LINES..LINES).flat_map(|x| (-LINES..LINES).map(move |z| (x, z))) {
        for (across, along) in [(0, 0), (0, 1), (1, 0), (1, 0), (0, 1), (1, 1)] {
            let (x, z) = (place(column + across), place(row + along));
            corners.push([x, 0.0, z, 0.0, 1.0, 0.0, x / TILES_SIDE, z / TILES_SIDE]);
        }
    }
    let mut floor = VertexAttribBuffer::new(context, &corners)?;
    floor.prepare(attribute::POSITION, 3, 0)?;
    floor.prepare(attribute::NORMAL, 3, 12)?;
    floor.prepare(attribute::TEX_COORD0, 2, 24)?;
    Ok(floor)
}

/// A cone of lit haze down -Z, which fades from its tip.
fn beam(context: &GlkContext) -> Result<VertexAttribBuffer<[f32; 7]>> {
    let [red, green, blue, _] = SPOT_COLOR.to_array();
    let length = SPOT_PLACE.y * 1.1;
    let radius = length * (SPOT_DEGREES / 2.0).to_radians().tan();
    let mut vertices = vec![[0.0, 0.0, 0.0, red, green, blue, 0.2]];
    vertices.extend((0..=48).map(|step| {
        let (x, y) = (TAU * step as f32 / 48.0).sin_cos();
        [-x * radius, y * radius, -length, red, green, blue, 0.0]
    }));
    let mut beam = VertexAttribBuffer::new(context, &vertices)?;
    beam.prepare(attribute::POSITION, 3, 0)?;
    beam.prepare(attribute::COLOR, 4, 12)?;
    Ok(beam)
}
