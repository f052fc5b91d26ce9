//! Points, fog and the operations on fragments (sections 3.3, 3.8 and 4.1).

use glkit_math::{Vec3, Vec4};

use crate::error::{BAD_ENUM, Result, index_from, one_of, require_value};
use crate::gl;
use crate::values::{Given, unit_range};

fn amount(given: Given<'_>) -> Result<f32> {
    require_value(given.float() >= 0.0, "the value must be at least 0")?;
    Ok(given.float())
}

#[derive(Clone, Copy)]
pub(crate) struct Points {
    pub smooth: bool,
    pub sprite: bool,
    pub size: f32,
    pub min_size: f32,
    pub max_size: f32,
    pub fade_threshold: f32,
    /// Constant, linear and quadratic.
    pub attenuation: Vec3,
}

impl Points {
    pub fn new(max_size: f32) -> Self {
        Self {
            smooth: false,
            sprite: false,
            size: 1.0,
            min_size: 0.0,
            max_size,
            fade_threshold: 1.0,
            attenuation: Vec3::X,
        }
    }

    pub fn set_size(&mut self, size: f32) -> Result {
        require_value(size > 0.0, "a point's size must be above 0")?;
        self.size = size;
        Ok(())
    }

    pub fn set(&mut self, name: u32, given: Given<'_>) -> Result {
        match name {
            gl::POINT_SIZE_MIN => self.min_size = amount(given)?,
            gl::POINT_SIZE_MAX => self.max_size = amount(given)?,
            gl::POINT_FADE_THRESHOLD_SIZE => self.fade_threshold = amount(given)?,
            gl::POINT_DISTANCE_ATTENUATION => self.attenuation = given.vec3()?,
            _ => return Err(BAD_ENUM),
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Fog {
    pub enabled: bool,
    pub mode: u32,
    pub density: f32,
    pub start: f32,
    pub end: f32,
    pub color: Vec4,
}

impl Default for Fog {
    fn default() -> Self {
        Self {
            enabled: false,
            mode: gl::EXP,
            density: 1.0,
            start: 0.0,
            end: 1.0,
            color: Vec4::ZERO,
        }
    }
}

impl Fog {
    pub fn set(&mut self, name: u32, given: Given<'_>) -> Result {
        match name {
            gl::FOG_MODE => self.mode = one_of(given.name(), &[gl::EXP, gl::EXP2, gl::LINEAR])?,
            gl::FOG_DENSITY => self.density = amount(given)?,
            gl::FOG_START => self.start = given.float(),
            gl::FOG_END => self.end = given.float(),
            gl::FOG_COLOR => self.color = given.clamped_color()?,
            _ => return Err(BAD_ENUM),
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Fragments {
    pub multisample: bool,
    pub alpha_to_one: bool,
    pub alpha_test: bool,
    pub alpha_function: u32,
    pub alpha_reference: f32,
    pub logic: bool,
    pub logic_op: u32,
}

impl Default for Fragments {
    fn default() -> Self {
        Self {
            multisample: true,
            alpha_to_one: false,
            alpha_test: false,
            alpha_function: gl::ALWAYS,
            alpha_reference: 0.0,
            logic: false,
            logic_op: gl::COPY,
        }
    }
}

impl Fragments {
    pub fn set_alpha_function(&mut self, function: u32, reference: f32) -> Result {
        index_from(function, gl::NEVER, 8)?;
        self.alpha_function = function;
        self.alpha_reference = unit_range(reference);
        Ok(())
    }

    pub fn set_logic_op(&mut self, operation: u32) -> Result {
        index_from(operation, gl::CLEAR, 16)?;
        self.logic_op = operation;
        Ok(())
    }
}
