//! The matrix stacks.

use glkit_math::{Mat4, Vec3};

use super::gl;
use super::{Es1, MAX_STACK_DEPTH, MatrixMode, unit_name};
use crate::{Error, Result};

/// GL's names for a stack.
struct Stack {
    mode: u32,
    unit: Option<u32>,
    top: u32,
    depth: u32,
}

impl Stack {
    #[rustfmt::skip]
    fn of(mode: MatrixMode) -> Result<Self> {
        let (unit, [mode, top, depth]) = match mode {
            MatrixMode::Modelview => (None, [
                gl::MODELVIEW, gl::MODELVIEW_MATRIX, gl::MODELVIEW_STACK_DEPTH,
            ]),
            MatrixMode::Projection => (None, [
                gl::PROJECTION, gl::PROJECTION_MATRIX, gl::PROJECTION_STACK_DEPTH,
            ]),
            MatrixMode::Texture(unit) => (Some(unit_name(unit)?), [
                gl::TEXTURE, gl::TEXTURE_MATRIX, gl::TEXTURE_STACK_DEPTH,
            ]),
        };
        Ok(Self { mode, unit, top, depth })
    }
}

/// The matrices. Each call changes the top of the chosen stack, multiplying it on the right.
impl Es1 {
    /// Chooses the stack. The default is [`MatrixMode::Modelview`].
    #[doc(alias = "glMatrixMode")]
    pub fn set_matrix_mode(&self, mode: MatrixMode) -> Result {
        let stack = Stack::of(mode)?;
        self.enter()?.choose_stack(stack.mode, stack.unit);
        Ok(())
    }

    /// The chosen stack.
    pub fn matrix_mode(&self) -> Result<MatrixMode> {
        let gl = self.enter()?;
        Ok(match gl.integer(gl::MATRIX_MODE) {
            gl::PROJECTION => MatrixMode::Projection,
            gl::TEXTURE => {
                MatrixMode::Texture((gl.integer(gl::ACTIVE_TEXTURE) - gl::TEXTURE0) as usize)
            }
            _ => MatrixMode::Modelview,
        })
    }

    /// The top of any stack.
    pub fn matrix(&self, mode: MatrixMode) -> Result<Mat4> {
        let stack = Stack::of(mode)?;
        let columns = self.enter()?.on_unit(stack.unit, |gl| gl.floats(stack.top));
        Ok(Mat4::from_cols_array(&columns))
    }

    /// How many matrices any stack holds, from 1 to [`MAX_STACK_DEPTH`].
    pub fn stack_depth(&self, mode: MatrixMode) -> Result<usize> {
        let stack = Stack::of(mode)?;
        let depth = self
            .enter()?
            .on_unit(stack.unit, |gl| gl.integer(stack.depth));
        Ok(depth as usize)
    }

    /// Copies the top. A full stack is an error.
    #[doc(alias = "glPushMatrix")]
    pub fn push_matrix(&self) -> Result {
        let mode = self.matrix_mode()?;
        if self.stack_depth(mode)? == MAX_STACK_DEPTH {
            return Err(Error::invalid(format_args!(
                "the {mode:?} stack is full, at {MAX_STACK_DEPTH} matrices; is a `pop_matrix` missing?"
            )));
        }
        self.enter().map(|gl| gl.push_matrix())
    }

    /// Drops the top. It is an error if that is the only one.
    #[doc(alias = "glPopMatrix")]
    pub fn pop_matrix(&self) -> Result {
        let mode = self.matrix_mode()?;
        if self.stack_depth(mode)? == 1 {
            return Err(Error::invalid(format_args!(
                "the {mode:?} stack has nothing to pop; is a `push_matrix` missing?"
            )));
        }
        self.enter().map(|gl| gl.pop_matrix())
    }

    /// Makes the top the identity.
    #[doc(alias = "glLoadIdentity")]
    pub fn load_identity(&self) -> Result {
        self.load_matrix(Mat4::IDENTITY)
    }

    /// Replaces the top.
    #[doc(alias = "glLoadMatrixf", alias = "glLoadMatrixx")]
    pub fn load_matrix(&self, matrix: Mat4) -> Result {
        self.enter().map(|gl| gl.load_matrix(matrix.as_ref()))
    }

    /// Multiplies by any matrix, such as a [`frustum`](crate::math::frustum) or an [`ortho`](crate::math::ortho).
    #[doc(alias = "glMultMatrixf", alias = "glMultMatrixx")]
    #[doc(
        alias = "glFrustumf",
        alias = "glFrustumx",
        alias = "glOrthof",
        alias = "glOrthox"
    )]
    pub fn multiply_matrix(&self, matrix: Mat4) -> Result {
        self.enter().map(|gl| gl.multiply_matrix(matrix.as_ref()))
    }

    /// Multiplies by a translation.
    #[doc(alias = "glTranslatef", alias = "glTranslatex")]
    pub fn translate(&self, offset: Vec3) -> Result {
        self.multiply_matrix(Mat4::from_translation(offset))
    }

    /// Multiplies by a rotation about an axis of any length but 0. As in GL, and unlike the rest of
    /// glkit, the angle is in degrees.
    #[doc(alias = "glRotatef", alias = "glRotatex")]
    pub fn rotate_degrees(&self, degrees: f32, axis: Vec3) -> Result {
        let unit = axis.try_normalize().ok_or_else(|| {
            Error::invalid(format_args!(
                "cannot rotate about {axis}, which has no direction"
            ))
        })?;
        self.multiply_matrix(Mat4::from_axis_angle(unit, degrees.to_radians()))
    }

    /// Multiplies by a scaling.
    #[doc(alias = "glScalef", alias = "glScalex")]
    pub fn scale(&self, factors: Vec3) -> Result {
        self.multiply_matrix(Mat4::from_scale(factors))
    }
}
