//! Reads an effect's properties, for one draw, as a shader key and the values of its uniforms.
//!
//! A submesh's material and a reflection are laid over the properties here, so the effect itself
//! never changes. Nothing is allocated.
//!
//! A run of draws mostly changes only the transform, the textures and the [`Finish`]. While the
//! [`Setting`] stays, nothing that follows from it is checked or worked out again.

use std::rc::Rc;

use glkit_generator::{
    Channels, Coordinates, FogEquation, LightKind, LightParameter, Lighting, MAX_STAGES, Parameter,
    ShaderKey, Stage, TextureFunction, Value,
};
use glkit_math::{Mat3, Vec3, Vec4, vec2, vec3};

use super::checks::{self, Fields};
use super::programs::{Group, Variant};
use super::properties::ALL_ROUND_DEGREES;
use super::{
    EffectFog, EffectLight, EffectMaterial, EffectTexture, FogMode, GlkBaseEffect, LightingType,
    TextureEnvMode, TextureOrder,
};
use crate::{AlphaState, Error, MeshMaterial, Result, Texture, TextureTarget};

/// `GL_ALPHA8_EXT`, which glow lacks.
const ALPHA8: u32 = 0x803C;

/// What a reflection map effect adds to its base.
#[derive(Clone, Copy)]
pub(super) struct Reflection<'a> {
    pub(super) cube_map: &'a EffectTexture,
    pub(super) matrix: Mat3,
}

/// What a submesh brings.
#[derive(Clone, Copy)]
pub(super) struct Surface<'a> {
    pub(super) material: Option<&'a MeshMaterial>,
    pub(super) vertex_colors: bool,
}

pub(super) struct Pass<'a> {
    pub(super) effect: &'a GlkBaseEffect,
    pub(super) reflection: Option<Reflection<'a>>,
    pub(super) surface: Option<Surface<'a>>,
}

/// The colours of a surface.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Finish {
    material: EffectMaterial,
    base_color: Option<Vec4>,
    constant_color: Vec4,
}

/// All that a key is made from, and the uniforms that are of neither the transform nor the [`Finish`].
pub(super) struct Setting {
    switches: Switches,
    stages: [Option<Stage>; MAX_STAGES],
    lights: [EffectLight; 3],
    scene_ambient: Vec4,
    reflection_matrix: Option<Mat3>,
    fog: EffectFog,
}

#[derive(Clone, Copy, PartialEq)]
struct Switches {
    per_pixel: bool,
    two_sided: bool,
    specular: bool,
    vertex_colors: bool,
}

type TexturedStage<'a> = (Stage, &'a Texture);
type Stages<'a> = [Option<TexturedStage<'a>>; MAX_STAGES];

impl<'a> Pass<'a> {
    /// The program for this draw, with its uniforms and textures set.
    pub(super) fn prepare(&self) -> Result<Rc<Variant>> {
        let mut stages = [None; MAX_STAGES];
        if let Err(error) = self.find_stages(&mut stages) {
            return self.check().and(Err(error));
        }
        let textures = stages.each_ref().map(|stage| Some(stage.as_ref()?.1));
        let programs = &self.effect.programs;
        let Some(variant) = programs.last_if(|setting| self.is_in(setting, &stages)) else {
            self.check()?;
            let setting = self.setting(&stages);
            let variant = programs.get(&setting.key())?;
            variant.update(textures, |parameter| self.value(parameter))?;
            variant.finish.set(Some(self.finish()));
            *variant.setting.borrow_mut() = Some(setting);
            return Ok(variant);
        };
        checks::transform(&self.effect.transform)?;
        let finish = Some(self.finish());
        if variant.finish.get() != finish {
            self.check_finish()?;
            variant.finish.set(None);
            variant.send(Group::Finish, &textures, |parameter| self.value(parameter))?;
            variant.finish.set(finish);
        }
        variant.send(Group::Placing, &textures, |parameter| {
            self.matrix(parameter)
        })?;
        Ok(variant)
    }

    fn finish(&self) -> Finish {
        Finish {
            material: self.effect.material,
            base_color: self.base_color(),
            constant_color: self.effect.constant_color,
        }
    }

    fn switches(&self) -> Switches {
        let effect = self.effect;
        Switches {
            per_pixel: effect.lighting_type == LightingType::PerPixel,
            two_sided: effect.light_model_two_sided
                || self.mesh_material().is_some_and(|own| own.double_sided),
            specular: effect.material.specular_color.truncate() != Vec3::ZERO,
            vertex_colors: self.reads_vertex_colors(),
        }
    }

    fn setting(&self, stages: &Stages<'_>) -> Setting {
        let effect = self.effect;
        Setting {
            switches: self.switches(),
            stages: stages.map(|stage| stage.map(|(stage, _)| stage)),
            lights: [effect.light0, effect.light1, effect.light2],
            scene_ambient: effect.light_model_ambient_color,
            reflection_matrix: self.reflection.map(|reflection| reflection.matrix),
            fog: effect.fog,
        }
    }

    /// Whether it would [make](Self::setting) that setting, but for what is turned off. It copies nothing.
    fn is_in(&self, setting: &Setting, own_stages: &Stages<'_>) -> bool {
        let Setting {
            switches,
            stages,
            lights: [light0, light1, light2],
            scene_ambient,
            reflection_matrix,
            fog,
        } = setting;
        let effect = self.effect;
        let same_light = |a: &EffectLight, b: &EffectLight| !(a.enabled || b.enabled) || a == b;
        let same_stage = |(stage, own): (&Option<Stage>, &Option<TexturedStage<'_>>)| {
            stage.as_ref() == own.as_ref().map(|own| &own.0)
        };
        *switches == self.switches()
            && stages.iter().zip(own_stages).all(same_stage)
            && same_light(light0, &effect.light0)
            && same_light(light1, &effect.light1)
            && same_light(light2, &effect.light2)
            && *scene_ambient == effect.light_model_ambient_color
            && reflection_matrix.as_ref() == self.reflection.as_ref().map(|own| &own.matrix)
            && (!(fog.enabled || effect.fog.enabled) || *fog == effect.fog)
    }

    /// Those that are enabled, so that the same kinds in other slots share a program.
    fn lights(&self) -> impl Iterator<Item = (Fields, &'a EffectLight)> {
        [
            (Fields("light0."), &self.effect.light0),
            (Fields("light1."), &self.effect.light1),
            (Fields("light2."), &self.effect.light2),
        ]
        .into_iter()
        .filter(|(_, light)| light.enabled)
    }

    fn is_lit(&self) -> bool {
        self.effect.light0.enabled || self.effect.light1.enabled || self.effect.light2.enabled
    }

    fn mesh_material(&self) -> Option<&'a MeshMaterial> {
        self.surface?.material
    }

    fn reads_vertex_colors(&self) -> bool {
        self.surface.is_some_and(|surface| surface.vertex_colors)
            || self.effect.color_material_enabled
            || !(self.effect.use_constant_color || self.is_lit())
    }

    /// What takes the place of the constant, ambient and diffuse colours. Vertex colours multiply it.
    fn base_color(&self) -> Option<Vec4> {
        let own = self.mesh_material().map(|material| material.base_color);
        own.or(self.reads_vertex_colors().then_some(Vec4::ONE))
    }

    fn check(&self) -> Result {
        let (effect, fields) = (self.effect, Fields(""));
        checks::transform(&effect.transform)?;
        if self.is_lit() {
            fields.colors(&[(
                "light_model_ambient_color",
                effect.light_model_ambient_color,
            )])?;
        }
        self.check_finish()?;
        self.lights()
            .try_for_each(|(fields, light)| checks::light(fields, light))?;
        if effect.fog.enabled {
            checks::fog(&effect.fog)?;
        }
        if let Some(Reflection { cube_map, matrix }) = self.reflection
            && let Some(texture) = enabled_texture("texture_cube_map", cube_map)?
        {
            checks::cube_map(texture)?;
            fields.require(matrix.is_finite(), "matrix", matrix, "be finite")?;
        }
        Ok(())
    }

    fn check_finish(&self) -> Result {
        if self.is_lit() {
            checks::material(&self.effect.material)
        } else {
            Fields("").colors(&[("constant_color", self.effect.constant_color)])
        }
    }

    /// Fills in those that apply. They are too large to return cheaply.
    fn find_stages(&self, stages: &mut Stages<'a>) -> Result {
        let (zero, one) = (&self.effect.texture2d0, &self.effect.texture2d1);
        let own = self
            .mesh_material()
            .and_then(|material| material.texture.as_ref());
        let first = match own {
            Some(texture) => Some(texture),
            None => enabled_texture("texture2d0", zero)?,
        };
        let second = enabled_texture("texture2d1", one)?;
        let swapped = usize::from(self.effect.texture_order == TextureOrder::OneThenZero);
        if let Some(texture) = first {
            stages[swapped] = Some(self.stage(texture, Coordinates::TexCoord0, zero.env_mode));
        }
        if let Some(texture) = second {
            stages[1 - swapped] = Some(self.stage(texture, Coordinates::TexCoord1, one.env_mode));
        }
        if let Some(Reflection { cube_map, .. }) = self.reflection
            && let Some(texture) = enabled_texture("texture_cube_map", cube_map)?
        {
            let stage = stage(texture, Coordinates::Reflection, cube_map.env_mode);
            stages[2] = Some((stage, texture));
        }
        Ok(())
    }

    fn stage(
        &self,
        texture: &'a Texture,
        attribute: Coordinates,
        mode: TextureEnvMode,
    ) -> TexturedStage<'a> {
        // A mesh has one set of coordinates, with only two components.
        let coordinates = match (self.surface, texture.info().target) {
            (None, _) => attribute,
            (Some(_), TextureTarget::Texture2D) => Coordinates::TexCoord0,
            (Some(_), TextureTarget::CubeMap) => Coordinates::Position,
        };
        (stage(texture, coordinates, mode), texture)
    }

    #[inline(always)]
    fn matrix(&self, parameter: Parameter) -> Option<Value> {
        let transform = &self.effect.transform;
        Some(match parameter {
            Parameter::ModelviewProjection => {
                Value::Mat4(transform.projection_matrix * transform.modelview_matrix)
            }
            Parameter::Modelview => Value::Mat4(transform.modelview_matrix),
            Parameter::NormalMatrix => Value::Mat3(transform.normal_matrix()),
            _ => return None,
        })
    }

    fn value(&self, parameter: Parameter) -> Option<Value> {
        let GlkBaseEffect { material, fog, .. } = self.effect;
        let base_or = |color| Value::Vec4(self.base_color().unwrap_or(color));
        Some(match parameter {
            Parameter::ReflectionMatrix => Value::Mat3(self.reflection?.matrix),
            Parameter::Color => base_or(self.effect.constant_color),
            Parameter::SceneAmbient => Value::Vec4(self.effect.light_model_ambient_color),
            Parameter::MaterialAmbient => base_or(material.ambient_color),
            Parameter::MaterialDiffuse => base_or(material.diffuse_color),
            Parameter::MaterialSpecular => Value::Vec4(material.specular_color),
            Parameter::MaterialEmissive => Value::Vec4(material.emissive_color),
            Parameter::Shininess => Value::Float(material.shininess),
            Parameter::Light(index, part) => self.lights().nth(index)?.1.value(part),
            Parameter::FogColor => Value::Vec4(fog.color),
            Parameter::FogDensity => Value::Float(fog.density),
            Parameter::FogRange => Value::Vec2(vec2(fog.start, fog.end)),
            _ => return self.matrix(parameter),
        })
    }
}

impl Setting {
    fn key(&self) -> ShaderKey {
        let (switches, fog) = (self.switches, &self.fog);
        let enabled = || self.lights.iter().filter(|light| light.enabled);
        let mut kinds = enabled().map(EffectLight::kind);
        let lighting = enabled().next().map(|_| Lighting {
            lights: std::array::from_fn(|_| kinds.next()),
            two_sided: switches.two_sided,
            specular: switches.specular,
            normalize: true,
        });
        ShaderKey {
            vertex_color: switches.vertex_colors,
            per_pixel: switches.per_pixel,
            lighting,
            stages: self.stages,
            fog: fog.enabled.then_some(match fog.mode {
                FogMode::Exp => FogEquation::Exp,
                FogMode::Exp2 => FogEquation::Exp2,
                FogMode::Linear => FogEquation::Linear,
            }),
            ..ShaderKey::default()
        }
    }
}

impl EffectLight {
    pub(super) fn kind(&self) -> LightKind {
        if self.eye_position.w == 0.0 {
            LightKind::Directional
        } else if self.spot_cutoff_degrees == ALL_ROUND_DEGREES {
            LightKind::Point
        } else {
            LightKind::Spot
        }
    }

    /// A point, or the unit vector towards a directional light. Not finite if there is neither.
    pub(super) fn place(&self) -> Vec3 {
        let place = self.eye_position.truncate();
        match self.kind() {
            LightKind::Directional | LightKind::DirectionalSpot => place.normalize_or(Vec3::NAN),
            LightKind::Point | LightKind::Spot => place / self.eye_position.w,
        }
    }

    fn value(&self, part: LightParameter) -> Value {
        match part {
            LightParameter::Position => Value::Vec3(self.place()),
            LightParameter::Ambient => Value::Vec4(self.ambient_color),
            LightParameter::Diffuse => Value::Vec4(self.diffuse_color),
            LightParameter::Specular => Value::Vec4(self.specular_color),
            LightParameter::Attenuation => Value::Vec3(vec3(
                self.constant_attenuation,
                self.linear_attenuation,
                self.quadratic_attenuation,
            )),
            LightParameter::SpotDirection => Value::Vec3(self.eye_spot_direction.normalize()),
            LightParameter::SpotShape => Value::Vec2(vec2(
                self.spot_cutoff_degrees.to_radians().cos(),
                self.spot_exponent,
            )),
        }
    }
}

fn enabled_texture<'a>(name: &str, property: &'a EffectTexture) -> Result<Option<&'a Texture>> {
    match property.texture() {
        None if property.enabled => Err(Error::invalid(format_args!(
            "`{name}` is enabled but has no texture; give it one with `set_texture`"
        ))),
        texture => Ok(texture.filter(|_| property.enabled)),
    }
}

pub(super) fn stage(texture: &Texture, coordinates: Coordinates, mode: TextureEnvMode) -> Stage {
    let info = texture.info();
    Stage {
        cube_map: info.target == TextureTarget::CubeMap,
        coordinates,
        channels: match (info.format, info.alpha_state) {
            (ALPHA8, _) => Channels::Alpha,
            (_, AlphaState::None) => Channels::Color,
            _ => Channels::ColorAndAlpha,
        },
        function: match mode {
            TextureEnvMode::Replace => TextureFunction::Replace,
            TextureEnvMode::Modulate => TextureFunction::Modulate,
            TextureEnvMode::Decal => TextureFunction::Decal,
        },
    }
}
