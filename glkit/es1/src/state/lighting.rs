//! Lights, the material and the light model (section 2.12.2).

use glkit_generator::{LightKind, MAX_LIGHTS};
use glkit_math::{Mat3, Vec3, Vec4, vec4};

use super::State;
use crate::error::{BAD_ENUM, Result, index_from, one_of, require_value};
use crate::gl;
use crate::values::{Answer, Given};

const BLACK: Vec4 = Vec4::W;
const DIM: Vec4 = vec4(0.2, 0.2, 0.2, 1.0);
const ALL_ROUND_DEGREES: f32 = 180.0;

/// Its position and direction are in eye space.
#[derive(Clone, Copy)]
pub(crate) struct Light {
    pub enabled: bool,
    pub ambient: Vec4,
    pub diffuse: Vec4,
    pub specular: Vec4,
    pub position: Vec4,
    pub spot_direction: Vec3,
    pub spot_exponent: f32,
    pub spot_cutoff_degrees: f32,
    /// Constant, linear and quadratic.
    pub attenuation: Vec3,
}

#[derive(Clone, Copy)]
pub(crate) struct Material {
    pub ambient: Vec4,
    pub diffuse: Vec4,
    pub specular: Vec4,
    pub emission: Vec4,
    pub shininess: f32,
}

#[derive(Clone, Copy)]
pub(crate) struct Lighting {
    pub enabled: bool,
    pub color_material: bool,
    pub two_sided: bool,
    pub ambient: Vec4,
    pub material: Material,
    pub lights: [Light; MAX_LIGHTS],
}

impl Default for Lighting {
    fn default() -> Self {
        let light = |color| Light {
            enabled: false,
            ambient: BLACK,
            diffuse: color,
            specular: color,
            position: Vec4::Z,
            spot_direction: Vec3::NEG_Z,
            spot_exponent: 0.0,
            spot_cutoff_degrees: ALL_ROUND_DEGREES,
            attenuation: Vec3::X,
        };
        Self {
            enabled: false,
            color_material: false,
            two_sided: false,
            ambient: DIM,
            material: Material {
                ambient: DIM,
                diffuse: vec4(0.8, 0.8, 0.8, 1.0),
                specular: BLACK,
                emission: BLACK,
                shininess: 0.0,
            },
            lights: std::array::from_fn(|index| light(if index == 0 { Vec4::ONE } else { BLACK })),
        }
    }
}

impl Light {
    pub fn kind(&self) -> LightKind {
        match (
            self.position.w == 0.0,
            self.spot_cutoff_degrees == ALL_ROUND_DEGREES,
        ) {
            (true, true) => LightKind::Directional,
            (true, false) => LightKind::DirectionalSpot,
            (false, true) => LightKind::Point,
            (false, false) => LightKind::Spot,
        }
    }
}

fn exponent(given: Given<'_>) -> Result<f32> {
    let value = given.float();
    require_value(
        (0.0..=128.0).contains(&value),
        "an exponent must be from 0 to 128",
    )?;
    Ok(value)
}

impl Lighting {
    pub fn enabled_lights(&self) -> impl Iterator<Item = &Light> {
        self.lights.iter().filter(|light| light.enabled)
    }

    pub fn set_model(&mut self, name: u32, given: Given<'_>) -> Result {
        match name {
            gl::LIGHT_MODEL_AMBIENT => self.ambient = given.vec4()?,
            gl::LIGHT_MODEL_TWO_SIDE => self.two_sided = given.flag(),
            _ => return Err(BAD_ENUM),
        }
        Ok(())
    }

    pub fn light(&self, light: u32, name: u32) -> Result<Answer> {
        let light = &self.lights[index_from(light, gl::LIGHT0, MAX_LIGHTS)?];
        Ok(match name {
            gl::AMBIENT => Answer::color(light.ambient),
            gl::DIFFUSE => Answer::color(light.diffuse),
            gl::SPECULAR => Answer::color(light.specular),
            gl::POSITION => Answer::numbers(light.position.to_array()),
            gl::SPOT_DIRECTION => Answer::numbers(light.spot_direction.to_array()),
            gl::SPOT_EXPONENT => Answer::number(light.spot_exponent),
            gl::SPOT_CUTOFF => Answer::number(light.spot_cutoff_degrees),
            _ => Answer::number(light.attenuation[index_from(name, gl::CONSTANT_ATTENUATION, 3)?]),
        })
    }

    pub fn material(&self, face: u32, name: u32) -> Result<Answer> {
        one_of(face, &[gl::FRONT, gl::BACK])?;
        Ok(match name {
            gl::AMBIENT => Answer::color(self.material.ambient),
            gl::DIFFUSE => Answer::color(self.material.diffuse),
            gl::SPECULAR => Answer::color(self.material.specular),
            gl::EMISSION => Answer::color(self.material.emission),
            gl::SHININESS => Answer::number(self.material.shininess),
            _ => return Err(BAD_ENUM),
        })
    }
}

impl State {
    pub fn set_light(&mut self, light: u32, name: u32, given: Given<'_>) -> Result {
        let light = &mut self.lighting.lights[index_from(light, gl::LIGHT0, MAX_LIGHTS)?];
        let modelview = self.transform.modelview.top();
        match name {
            gl::AMBIENT => light.ambient = given.vec4()?,
            gl::DIFFUSE => light.diffuse = given.vec4()?,
            gl::SPECULAR => light.specular = given.vec4()?,
            gl::POSITION => light.position = modelview * given.vec4()?,
            gl::SPOT_DIRECTION => {
                light.spot_direction = Mat3::from_mat4(modelview) * given.vec3()?
            }
            gl::SPOT_EXPONENT => light.spot_exponent = exponent(given)?,
            gl::SPOT_CUTOFF => {
                let degrees = given.float();
                let ok = (0.0..=90.0).contains(&degrees) || degrees == ALL_ROUND_DEGREES;
                require_value(ok, "a cutoff must be from 0 to 90, or 180")?;
                light.spot_cutoff_degrees = degrees;
            }
            _ => {
                let index = index_from(name, gl::CONSTANT_ATTENUATION, 3)?;
                require_value(given.float() >= 0.0, "attenuation must be at least 0")?;
                light.attenuation[index] = given.float();
            }
        }
        Ok(())
    }

    pub fn set_material(&mut self, face: u32, name: u32, given: Given<'_>) -> Result {
        one_of(face, &[gl::FRONT_AND_BACK])?;
        let material = &mut self.lighting.material;
        match name {
            gl::AMBIENT => material.ambient = given.vec4()?,
            gl::DIFFUSE => material.diffuse = given.vec4()?,
            gl::AMBIENT_AND_DIFFUSE => [material.ambient, material.diffuse] = [given.vec4()?; 2],
            gl::SPECULAR => material.specular = given.vec4()?,
            gl::EMISSION => material.emission = given.vec4()?,
            gl::SHININESS => material.shininess = exponent(given)?,
            _ => return Err(BAD_ENUM),
        }
        self.track_color();
        Ok(())
    }
}
