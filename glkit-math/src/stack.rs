//! The matrix stack of fixed-function OpenGL.

use glam::{Mat4, Vec3};

use crate::Mat4Ext;

/// A stack of transforms for walking a hierarchy. It always holds at least one matrix.
///
/// Transforms multiply the top on the right, as those of [`Mat4Ext`] do, and can be chained.
///
/// ```
/// use glkit_math::{MatrixStack, Vec3, vec3};
///
/// let mut stack = MatrixStack::new();
/// stack.translate(vec3(10.0, 0.0, 0.0));
/// let planet = stack.top();
///
/// stack.push().translate(vec3(0.0, 2.0, 0.0)).scale(Vec3::splat(0.25));
/// let moon = stack.top();
/// stack.pop();
///
/// assert_eq!(moon.transform_point3(Vec3::ZERO), vec3(10.0, 2.0, 0.0));
/// assert_eq!(stack.top(), planet);
/// ```
#[doc(alias("GLKMatrixStack", "GLKMatrixStackRef"))]
#[derive(Debug, Clone, Default, PartialEq)]
pub struct MatrixStack {
    top: Mat4,
    below: Vec<Mat4>,
}

impl MatrixStack {
    /// A stack that holds one identity matrix.
    #[doc(alias = "GLKMatrixStackCreate")]
    #[must_use]
    pub const fn new() -> Self {
        Self {
            top: Mat4::IDENTITY,
            below: Vec::new(),
        }
    }

    /// The current matrix.
    #[doc(alias = "GLKMatrixStackGetMatrix4")]
    #[must_use]
    pub fn top(&self) -> Mat4 {
        self.top
    }

    /// How many matrices the stack holds, which is at least 1.
    #[doc(alias("GLKMatrixStackSize", "len"))]
    #[must_use]
    pub fn depth(&self) -> usize {
        self.below.len() + 1
    }

    /// Pushes a copy of the top.
    #[doc(alias = "GLKMatrixStackPush")]
    pub fn push(&mut self) -> &mut Self {
        self.below.push(self.top);
        self
    }

    /// Removes the top and returns it. If it is the only matrix, it stays and the result is `None`.
    ///
    /// ```
    /// use glkit_math::{Mat4, MatrixStack};
    ///
    /// let mut stack = MatrixStack::new();
    /// assert_eq!(stack.push().load(Mat4::ZERO).pop(), Some(Mat4::ZERO));
    /// assert_eq!(stack.pop(), None);
    /// assert_eq!(stack.top(), Mat4::IDENTITY);
    /// ```
    #[doc(alias = "GLKMatrixStackPop")]
    pub fn pop(&mut self) -> Option<Mat4> {
        let restored = self.below.pop()?;
        Some(std::mem::replace(&mut self.top, restored))
    }

    /// Replaces the top.
    #[doc(alias = "GLKMatrixStackLoadMatrix4")]
    pub fn load(&mut self, matrix: Mat4) -> &mut Self {
        self.top = matrix;
        self
    }

    /// Replaces the top with `top * matrix`.
    #[doc(alias("GLKMatrixStackMultiplyMatrix4", "GLKMatrixStackMultiplyMatrixStack"))]
    pub fn multiply(&mut self, matrix: Mat4) -> &mut Self {
        self.load(self.top * matrix)
    }

    /// Multiplies the top by a translation.
    #[doc(alias(
        "GLKMatrixStackTranslate",
        "GLKMatrixStackTranslateWithVector3",
        "GLKMatrixStackTranslateWithVector4"
    ))]
    pub fn translate(&mut self, offset: Vec3) -> &mut Self {
        self.load(self.top.translated(offset))
    }

    /// Multiplies the top by a scale.
    #[doc(alias(
        "GLKMatrixStackScale",
        "GLKMatrixStackScaleWithVector3",
        "GLKMatrixStackScaleWithVector4"
    ))]
    pub fn scale(&mut self, factors: Vec3) -> &mut Self {
        self.load(self.top.scaled(factors))
    }

    /// Multiplies the top by a rotation about `axis`, of any length but zero.
    #[doc(alias(
        "GLKMatrixStackRotate",
        "GLKMatrixStackRotateWithVector3",
        "GLKMatrixStackRotateWithVector4"
    ))]
    pub fn rotate(&mut self, radians: f32, axis: Vec3) -> &mut Self {
        self.load(self.top.rotated(radians, axis))
    }

    /// Multiplies the top by a rotation about X.
    #[doc(alias("GLKMatrixStackRotateX"))]
    pub fn rotate_x(&mut self, radians: f32) -> &mut Self {
        self.load(self.top.rotated_x(radians))
    }

    /// Multiplies the top by a rotation about Y.
    #[doc(alias("GLKMatrixStackRotateY"))]
    pub fn rotate_y(&mut self, radians: f32) -> &mut Self {
        self.load(self.top.rotated_y(radians))
    }

    /// Multiplies the top by a rotation about Z.
    #[doc(alias("GLKMatrixStackRotateZ"))]
    pub fn rotate_z(&mut self, radians: f32) -> &mut Self {
        self.load(self.top.rotated_z(radians))
    }
}
