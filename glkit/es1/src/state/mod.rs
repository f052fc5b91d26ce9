//! The state of the fixed functions. Nothing here calls the GL beneath.

mod arrays;
mod environment;
mod lighting;
mod raster;
mod transform;

pub(crate) use arrays::{Array, Arrays};
pub(crate) use environment::Environment;
use glkit_generator::MAX_LIGHTS;
use glkit_math::{Vec3, Vec4};
pub(crate) use lighting::{Light, Lighting};
pub(crate) use raster::{Fog, Fragments, Points};
pub use transform::STACK_DEPTH;
pub(crate) use transform::Transform;

use crate::error::{BAD_ENUM, Result, index_from, one_of};
use crate::gl;

/// `GL_MAX_LIGHTS`.
pub const LIGHTS: usize = MAX_LIGHTS;
/// `GL_MAX_TEXTURE_UNITS`.
pub const UNITS: usize = 2;
/// `GL_MAX_CLIP_PLANES`.
pub const CLIP_PLANES: usize = 6;

const HINTS: [u32; 5] = [
    gl::PERSPECTIVE_CORRECTION_HINT,
    gl::POINT_SMOOTH_HINT,
    gl::LINE_SMOOTH_HINT,
    gl::FOG_HINT,
    gl::GENERATE_MIPMAP_HINT,
];

#[derive(Clone, Copy, Default)]
pub(crate) struct Unit {
    pub enabled: bool,
    pub texture: u32,
    pub environment: Environment,
}

#[derive(Clone)]
pub(crate) struct State {
    pub color: Vec4,
    pub normal: Vec3,
    pub tex_coords: [Vec4; UNITS],
    pub arrays: Arrays,
    pub transform: Transform,
    pub lighting: Lighting,
    pub shade_model: u32,
    pub points: Points,
    pub line_smooth: bool,
    pub active_unit: usize,
    pub units: [Unit; UNITS],
    pub fog: Fog,
    pub fragments: Fragments,
    pub hints: [u32; HINTS.len()],
}

pub(crate) fn unit_index(name: u32) -> Result<usize> {
    index_from(name, gl::TEXTURE0, UNITS)
}

impl State {
    pub fn new(max_point_size: f32) -> Self {
        Self {
            color: Vec4::ONE,
            normal: Vec3::Z,
            tex_coords: [Vec4::W; UNITS],
            arrays: Arrays::default(),
            transform: Transform::default(),
            lighting: Lighting::default(),
            shade_model: gl::SMOOTH,
            points: Points::new(max_point_size),
            line_smooth: false,
            active_unit: 0,
            units: Default::default(),
            fog: Fog::default(),
            fragments: Fragments::default(),
            hints: [gl::DONT_CARE; HINTS.len()],
        }
    }

    pub fn unit(&mut self) -> &mut Unit {
        &mut self.units[self.active_unit]
    }

    /// The flag of a capability that only ES 1.1 has.
    pub fn switch(&mut self, capability: u32) -> Option<&mut bool> {
        if let Ok(index) = index_from(capability, gl::LIGHT0, MAX_LIGHTS) {
            return Some(&mut self.lighting.lights[index].enabled);
        }
        if let Ok(index) = index_from(capability, gl::CLIP_PLANE0, CLIP_PLANES) {
            return Some(&mut self.transform.planes[index].enabled);
        }
        Some(match capability {
            gl::NORMALIZE => &mut self.transform.normalize,
            gl::RESCALE_NORMAL => &mut self.transform.rescale_normal,
            gl::LIGHTING => &mut self.lighting.enabled,
            gl::COLOR_MATERIAL => &mut self.lighting.color_material,
            gl::POINT_SMOOTH => &mut self.points.smooth,
            gl::POINT_SPRITE_OES => &mut self.points.sprite,
            gl::LINE_SMOOTH => &mut self.line_smooth,
            gl::TEXTURE_2D => &mut self.unit().enabled,
            gl::FOG => &mut self.fog.enabled,
            gl::MULTISAMPLE => &mut self.fragments.multisample,
            gl::SAMPLE_ALPHA_TO_ONE => &mut self.fragments.alpha_to_one,
            gl::ALPHA_TEST => &mut self.fragments.alpha_test,
            gl::COLOR_LOGIC_OP => &mut self.fragments.logic,
            _ => return None,
        })
    }

    pub fn set_color(&mut self, color: [f32; 4]) {
        self.color = color.into();
        self.track_color();
    }

    /// The material keeps the tracked colour after `GL_COLOR_MATERIAL` is off (section 2.12.3).
    pub fn track_color(&mut self) {
        if self.lighting.color_material {
            self.lighting.material.ambient = self.color;
            self.lighting.material.diffuse = self.color;
        }
    }

    /// Hints are kept for queries, and change nothing.
    pub fn hint(&mut self, target: u32) -> Option<&mut u32> {
        let index = HINTS.iter().position(|&hint| hint == target)?;
        Some(&mut self.hints[index])
    }

    pub fn set_hint(&mut self, target: u32, mode: u32) -> Result {
        let mode = one_of(mode, &[gl::FASTEST, gl::NICEST, gl::DONT_CARE])?;
        *self.hint(target).ok_or(BAD_ENUM)? = mode;
        Ok(())
    }
}
