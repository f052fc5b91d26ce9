//! Random effects against OpenGL ES 1.1's equations, worked out here on the CPU.

use super::*;

on_each_context!(random_effects_match_the_equations);

const SEEDS: u64 = 96;
const SIDE: u32 = 6;
/// One step for rounding to bytes, and one for drivers that return texels at half precision.
const TOLERANCE: u8 = 2;
/// How near a spot's edge or a cube's edge a sample may be, and still have one right answer.
const MARGIN: f32 = 2e-3;

/// SplitMix64.
struct Random(u64);

impl Random {
    fn between(&mut self, low: f32, high: f32) -> f32 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        low + (high - low) * (mixed >> 40) as f32 / (1 << 24) as f32
    }

    fn chance(&mut self, odds: f32) -> bool {
        self.between(0.0, 1.0) < odds
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.between(0.0, choices.len() as f32) as usize % choices.len()]
    }

    fn vector(&mut self, reach: f32) -> Vec3 {
        [(); 3].map(|()| self.between(-reach, reach)).into()
    }

    fn color(&mut self, most: f32) -> Vec4 {
        [(); 4].map(|()| self.between(0.0, most)).into()
    }

    fn rotation(&mut self) -> Mat3 {
        Mat3::from_quat(Quat::from_scaled_axis(self.vector(2.0)))
    }

    fn light(&mut self) -> EffectLight {
        let mut light = EffectLight::default();
        light.enabled = self.chance(0.5);
        let w = self.pick(&[0.0, 1.0, 0.5]);
        light.eye_position = (self.vector(2.0) - Vec3::Z * w * 2.0).extend(w);
        light.ambient_color = self.color(0.3);
        light.diffuse_color = self.color(1.2);
        light.specular_color = self.color(1.0);
        light.eye_spot_direction = self.vector(1.0) - Vec3::Z;
        light.spot_exponent = self.pick(&[0.0, 0.5, 3.0]);
        light.spot_cutoff_degrees = self.pick(&[180.0, 180.0, 90.0, 50.0, 30.0]);
        light.constant_attenuation = self.between(0.5, 1.0);
        light.linear_attenuation = self.between(0.0, 0.2);
        light.quadratic_attenuation = self.between(0.0, 0.1);
        light
    }
}

/// An effect, the texels of its three textures, and a triangle in eye space.
struct Case {
    mirror: GlkReflectionMapEffect,
    texels: [[[u8; 4]; 6]; 3],
    triangle: [Vertex; 3],
    front_facing: bool,
}

impl Case {
    fn new(context: &GlkContext, random: &mut Random) -> Self {
        let texels = [(); 3].map(|()| [(); 6].map(|()| bytes(random.color(1.0).into())));
        let surroundings = cube_map(context, texels[2]);
        let mut mirror = GlkReflectionMapEffect::new(context, &surroundings).unwrap();
        mirror.matrix = random.rotation();

        let effect = &mut mirror.base;
        let shape = random.rotation() * Mat3::from_diagonal(random.vector(0.6) + 1.0);
        effect.transform.modelview_matrix = Mat4::from_mat3(shape).translated(random.vector(3.0));
        effect.transform.projection_matrix = ortho(-1.0, 1.0, -1.0, 1.0, 1.0, 9.0);
        [effect.light0, effect.light1, effect.light2] = [(); 3].map(|()| random.light());
        effect.lighting_type = random.pick(&[LightingType::PerVertex, LightingType::PerPixel]);
        effect.light_model_ambient_color = random.color(0.4);
        effect.light_model_two_sided = random.chance(0.5);
        effect.material.ambient_color = random.color(1.0);
        effect.material.diffuse_color = random.color(1.1);
        effect.material.specular_color = random.color(1.0) * random.pick(&[0.0, 1.0, 1.0]);
        effect.material.emissive_color = random.color(0.2);
        effect.material.shininess = random.pick(&[0.0, 1.0, 6.0, 40.0]);
        effect.color_material_enabled = random.chance(0.3);
        effect.use_constant_color = random.chance(0.6);
        effect.constant_color = random.color(1.2);
        effect.texture_order = random.pick(&[TextureOrder::ZeroThenOne, TextureOrder::OneThenZero]);
        effect.fog.enabled = random.chance(0.4);
        effect.fog.mode = random.pick(&[FogMode::Exp, FogMode::Exp2, FogMode::Linear]);
        effect.fog.color = random.color(1.0);
        effect.fog.density = random.between(0.0, 0.3);
        (effect.fog.start, effect.fog.end) = (random.between(0.0, 4.0), random.between(5.0, 9.0));

        let mut places = [Vec3::ZERO; 2];
        for (unit, stage) in [&mut effect.texture2d0, &mut effect.texture2d1]
            .into_iter()
            .enumerate()
        {
            if random.chance(0.3) {
                stage.set_texture(&cube_map(context, texels[unit]));
                places[unit] = random.pick(&AXES);
            } else {
                stage.set_texture(&texture(context, &texels[unit]));
                places[unit] = vec3(random.pick(&[0.1, 0.4, 0.9]), 0.5, 0.0);
            }
        }
        for stage in [
            &mut effect.texture2d0,
            &mut effect.texture2d1,
            &mut mirror.texture_cube_map,
        ] {
            use TextureEnvMode::{Decal, Modulate, Replace};
            stage.enabled = random.chance(0.35);
            stage.env_mode = random.pick(&[Replace, Modulate, Modulate, Decal, Decal]);
        }

        let front_facing = random.chance(0.6);
        let outwards = if front_facing { Vec3::Z } else { Vec3::NEG_Z };
        let triangle = CORNERS.map(|corner| Vertex {
            color: random.color(1.0),
            position: corner.extend(random.between(-5.0, -3.0)),
            normal: (outwards + random.vector(0.8)).normalize(),
            tex_coords: places,
        });
        Self {
            mirror,
            texels,
            triangle,
            front_facing,
        }
    }

    fn draw(&mut self, view: &mut GlkView) -> Vec<[u8; 4]> {
        let modelview = self.mirror.base.transform.modelview_matrix;
        let mut vertices = self.triangle.map(|vertex| Vertex {
            position: modelview.inverse().transform_point3(vertex.position),
            normal: Mat3::from_mat4(modelview).transpose() * vertex.normal * 3.0,
            ..vertex
        });
        if !self.front_facing {
            vertices.reverse();
        }
        let buffer = buffer(view.context(), &vertices);
        read_back(view, |frame| {
            buffer.draw(
                frame,
                self.mirror.prepare_to_draw()?,
                Primitive::Triangles,
                ..,
            )
        })
    }

    /// The colour before texturing. Like those below, it is `None` where rounding decides.
    fn shade(&self, at: &Vertex) -> Option<Vec4> {
        let effect = &self.mirror.base;
        let material = &effect.material;
        let lights = [effect.light0, effect.light1, effect.light2];
        if lights.iter().all(|light| !light.enabled) {
            let constant = effect.use_constant_color && !effect.color_material_enabled;
            return Some(
                if constant {
                    effect.constant_color
                } else {
                    at.color
                }
                .min(Vec4::ONE),
            );
        }
        let reversed = effect.light_model_two_sided && !self.front_facing;
        let normal = if reversed { -at.normal } else { at.normal };
        let (ambient, diffuse) = if effect.color_material_enabled {
            (at.color, at.color)
        } else {
            (material.ambient_color, material.diffuse_color)
        };
        let mut sum = material.emissive_color + ambient * effect.light_model_ambient_color;
        for light in lights.iter().filter(|light| light.enabled) {
            let (to_light, strength) = reach(light, at.position)?;
            let facing = clear_of(normal.dot(to_light), 0.0)?;
            sum += strength * ambient * light.ambient_color;
            if facing > 0.0 {
                let half = (to_light + Vec3::Z).normalize();
                let highlight = normal.dot(half).max(0.0).powf(material.shininess);
                sum += strength * facing * diffuse * light.diffuse_color;
                sum += strength * highlight * material.specular_color * light.specular_color;
            }
        }
        Some(sum.with_w(diffuse.w).min(Vec4::ONE))
    }

    fn reflect(&self, at: &Vertex) -> Vec3 {
        let sight = at.position.normalize();
        self.mirror.matrix * (sight - 2.0 * at.normal.dot(sight) * at.normal)
    }

    fn texel(&self, unit: usize, texture: &Texture, place: Vec3) -> Option<Vec4> {
        let index = if texture.info().target == glkit::TextureTarget::CubeMap {
            let mut faces = [0, 1, 2, 3, 4, 5];
            faces.sort_by(|&a, &b| AXES[b].dot(place).total_cmp(&AXES[a].dot(place)));
            clear_of(AXES[faces[0]].dot(place), AXES[faces[1]].dot(place))?;
            faces[0]
        } else {
            (place.x * 6.0) as usize
        };
        Some(color(self.texels[unit][index]).into())
    }

    fn expected(&self, point: Vec2) -> Option<Vec4> {
        let effect = &self.mirror.base;
        let [a, b, c] = &self.triangle;
        let [u, v] = ((point + 1.0) / 4.0).to_array();
        let w = 1.0 - u - v;
        let here = Vertex {
            color: w * a.color + u * b.color + v * c.color,
            position: w * a.position + u * b.position + v * c.position,
            normal: (w * a.normal + u * b.normal + v * c.normal).normalize(),
            ..*a
        };
        let (mut color, reflected) = if effect.lighting_type == LightingType::PerPixel {
            (self.shade(&here)?, self.reflect(&here))
        } else {
            (
                w * self.shade(a)? + u * self.shade(b)? + v * self.shade(c)?,
                w * self.reflect(a) + u * self.reflect(b) + v * self.reflect(c),
            )
        };

        let mut stages = [
            (0, &effect.texture2d0, here.tex_coords[0]),
            (1, &effect.texture2d1, here.tex_coords[1]),
            (2, &self.mirror.texture_cube_map, reflected),
        ];
        if effect.texture_order == TextureOrder::OneThenZero {
            stages.swap(0, 1);
        }
        for (unit, stage, place) in stages.into_iter().filter(|(_, stage, _)| stage.enabled) {
            let texel = self.texel(unit, stage.texture().unwrap(), place)?;
            color = match stage.env_mode {
                TextureEnvMode::Replace => texel,
                TextureEnvMode::Modulate => color * texel,
                _ => color.lerp(texel, texel.w).with_w(color.w),
            };
        }

        let (fog, depth) = (&effect.fog, -here.position.z);
        let left = match fog.mode {
            _ if !fog.enabled => 1.0,
            FogMode::Exp => (-fog.density * depth).exp(),
            FogMode::Exp2 => (-(fog.density * depth).powi(2)).exp(),
            _ => ((fog.end - depth) / (fog.end - fog.start)).clamp(0.0, 1.0),
        };
        Some(fog.color.lerp(color, left).with_w(color.w))
    }
}

fn clear_of(value: f32, edge: f32) -> Option<f32> {
    ((value - edge).abs() > MARGIN).then_some(value)
}

/// The direction of a light, and the share of it that arrives.
fn reach(light: &EffectLight, point: Vec3) -> Option<(Vec3, f32)> {
    let place = light.eye_position;
    if place.w == 0.0 {
        return Some((place.truncate().normalize(), 1.0));
    }
    let (to_light, distance) = (place.truncate() / place.w - point).normalize_and_length();
    let divisor = light.constant_attenuation
        + light.linear_attenuation * distance
        + light.quadratic_attenuation * distance * distance;
    let edge = light.spot_cutoff_degrees.to_radians().cos();
    let cosine = -to_light.dot(light.eye_spot_direction.normalize());
    let spot = if light.spot_cutoff_degrees == 180.0 {
        1.0
    } else if clear_of(cosine, edge)? > edge {
        cosine.powf(light.spot_exponent)
    } else {
        0.0
    };
    Some((to_light, spot / divisor))
}

fn random_effects_match_the_equations(context: &GlkContext) {
    let mut view = view(context, SIDE, SIDE);
    let mut compared = 0;
    for seed in 0..SEEDS {
        let mut case = Case::new(context, &mut Random(seed));
        let pixels = case.draw(&mut view);
        for (x, y) in (0..SIDE).flat_map(|x| (0..SIDE).map(move |y| (x, y))) {
            let point = (vec2(x as f32, y as f32) + 0.5) * 2.0 / SIDE as f32 - 1.0;
            let Some(expected) = case.expected(point) else {
                continue;
            };
            let (actual, expected) = (pixels[(y * SIDE + x) as usize], bytes(expected.into()));
            assert!(
                (0..4).all(|channel| actual[channel].abs_diff(expected[channel]) <= TOLERANCE),
                "seed {seed} at ({x}, {y}): {actual:?} is not {expected:?}\n{:?}",
                case.mirror
            );
            compared += 1;
        }
    }
    assert!(compared > SEEDS * u64::from(SIDE * SIDE) * 95 / 100);
}
