//! The matrix stacks and the clip planes (sections 2.10 and 2.11).

use glkit_math::{Mat3, Mat4, Mat4Ext, MatrixStack, Vec3, Vec4, frustum, ortho};

use super::{CLIP_PLANES, State, UNITS};
use crate::error::{Result, index_from, one_of, require, require_value};
use crate::gl;

/// How many matrices each stack holds.
pub const STACK_DEPTH: usize = 32;

#[derive(Clone, Copy, Default)]
pub(crate) struct Plane {
    pub enabled: bool,
    /// In eye space.
    pub equation: Vec4,
}

#[derive(Clone)]
pub(crate) struct Transform {
    pub mode: u32,
    pub modelview: MatrixStack,
    pub projection: MatrixStack,
    pub texture: [MatrixStack; UNITS],
    pub planes: [Plane; CLIP_PLANES],
    pub normalize: bool,
    pub rescale_normal: bool,
}

impl Default for Transform {
    fn default() -> Self {
        Self {
            mode: gl::MODELVIEW,
            modelview: MatrixStack::new(),
            projection: MatrixStack::new(),
            texture: Default::default(),
            planes: Default::default(),
            normalize: false,
            rescale_normal: false,
        }
    }
}

impl Transform {
    pub fn set_mode(&mut self, mode: u32) -> Result {
        self.mode = one_of(mode, &[gl::MODELVIEW, gl::PROJECTION, gl::TEXTURE])?;
        Ok(())
    }

    /// What takes normals to eye space, rescaling included (section 2.10.3).
    pub fn normal_matrix(&self) -> Mat3 {
        let matrix = self.modelview.top().normal_matrix();
        if self.rescale_normal {
            matrix * matrix.z_axis.length_recip()
        } else {
            matrix
        }
    }

    pub fn plane(&mut self, name: u32) -> Result<&mut Vec4> {
        Ok(&mut self.planes[index_from(name, gl::CLIP_PLANE0, CLIP_PLANES)?].equation)
    }

    pub fn set_plane(&mut self, name: u32, equation: Vec4) -> Result {
        let inverse = self.modelview.top().try_inverse().unwrap_or(Mat4::IDENTITY);
        *self.plane(name)? = inverse.transpose() * equation;
        Ok(())
    }

    pub fn enabled_planes(&self) -> impl Iterator<Item = Vec4> {
        self.planes
            .iter()
            .filter(|plane| plane.enabled)
            .map(|plane| plane.equation)
    }
}

impl State {
    /// The stack that the matrix commands act on.
    pub fn stack(&mut self) -> &mut MatrixStack {
        match self.transform.mode {
            gl::MODELVIEW => &mut self.transform.modelview,
            gl::PROJECTION => &mut self.transform.projection,
            _ => &mut self.transform.texture[self.active_unit],
        }
    }

    pub fn push_matrix(&mut self) -> Result {
        let stack = self.stack();
        require(
            stack.depth() < STACK_DEPTH,
            gl::STACK_OVERFLOW,
            "the matrix stack is full",
        )?;
        stack.push();
        Ok(())
    }

    pub fn pop_matrix(&mut self) -> Result {
        let popped = self.stack().pop().is_some();
        require(
            popped,
            gl::STACK_UNDERFLOW,
            "the matrix stack holds only one matrix",
        )
    }

    /// With no axis there is no rotation.
    pub fn rotate(&mut self, [degrees, x, y, z]: [f32; 4]) {
        if let Some(axis) = Vec3::new(x, y, z).try_normalize() {
            self.stack().rotate(degrees.to_radians(), axis);
        }
    }

    pub fn frustum(&mut self, sides: [f32; 6]) -> Result {
        let [left, right, bottom, top, near, far] = with_volume(sides)?;
        require_value(
            near > 0.0 && far > 0.0,
            "the near and far distances must be above 0",
        )?;
        self.stack()
            .multiply(frustum(left, right, bottom, top, near, far));
        Ok(())
    }

    pub fn ortho(&mut self, sides: [f32; 6]) -> Result {
        let [left, right, bottom, top, near, far] = with_volume(sides)?;
        self.stack()
            .multiply(ortho(left, right, bottom, top, near, far));
        Ok(())
    }
}

fn with_volume(sides: [f32; 6]) -> Result<[f32; 6]> {
    let differ = sides.chunks(2).all(|pair| pair[0] != pair[1]);
    require_value(differ, "opposite sides of the view volume must differ")?;
    Ok(sides)
}
