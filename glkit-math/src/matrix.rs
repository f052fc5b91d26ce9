//! Transforms that multiply on the right, as in GLKit and fixed-function OpenGL.

use glam::{Mat3, Mat4, Vec3};

use crate::sealed::Sealed;

/// GLKit's transforms of a [`Mat4`].
///
/// Each multiplies on the right, so it works in the space that the ones before it set up, and the
/// last one written is the first to act on a vertex.
///
/// ```
/// use glkit_math::prelude::*;
///
/// let model = Mat4::IDENTITY.scaled(Vec3::splat(2.0)).translated(Vec3::X);
/// assert_eq!(model.transform_point3(Vec3::ZERO), vec3(2.0, 0.0, 0.0));
/// ```
pub trait Mat4Ext: Sealed {
    /// `self` times a translation by `offset`.
    #[doc(alias(
        "GLKMatrix4Translate",
        "GLKMatrix4TranslateWithVector3",
        "GLKMatrix4TranslateWithVector4"
    ))]
    #[must_use]
    fn translated(self, offset: Vec3) -> Self;

    /// `self` times a scale by `factors` along X, Y and Z.
    #[doc(alias(
        "GLKMatrix4Scale",
        "GLKMatrix4ScaleWithVector3",
        "GLKMatrix4ScaleWithVector4"
    ))]
    #[must_use]
    fn scaled(self, factors: Vec3) -> Self;

    /// `self` times a right-handed rotation about `axis`, which may have any length but zero.
    #[doc(alias(
        "GLKMatrix4Rotate",
        "GLKMatrix4RotateWithVector3",
        "GLKMatrix4RotateWithVector4",
        "GLKMatrix4MakeRotation"
    ))]
    #[must_use]
    fn rotated(self, radians: f32, axis: Vec3) -> Self;

    /// `self` times a rotation about X, which turns Y towards Z.
    #[doc(alias("GLKMatrix4RotateX"))]
    #[must_use]
    fn rotated_x(self, radians: f32) -> Self;

    /// `self` times a rotation about Y, which turns Z towards X.
    #[doc(alias("GLKMatrix4RotateY"))]
    #[must_use]
    fn rotated_y(self, radians: f32) -> Self;

    /// `self` times a rotation about Z, which turns X towards Y.
    #[doc(alias("GLKMatrix4RotateZ"))]
    #[must_use]
    fn rotated_z(self, radians: f32) -> Self;

    /// The matrix that keeps normals perpendicular to surfaces that `self` transforms: the inverse
    /// transpose of its upper left 3×3, or the identity if that is singular.
    ///
    /// ```
    /// use glkit_math::prelude::*;
    ///
    /// let stretched = Mat4::from_scale(vec3(2.0, 1.0, 1.0));
    /// assert_eq!(stretched.normal_matrix() * Vec3::ONE, vec3(0.5, 1.0, 1.0));
    /// assert_eq!(Mat4::ZERO.normal_matrix(), Mat3::IDENTITY);
    /// ```
    #[doc(alias("GLKMatrixStackGetMatrix3InverseTranspose", "normalMatrix"))]
    #[must_use]
    fn normal_matrix(self) -> Mat3;
}

impl Mat4Ext for Mat4 {
    #[inline]
    fn translated(self, offset: Vec3) -> Self {
        self * Mat4::from_translation(offset)
    }

    #[inline]
    fn scaled(self, factors: Vec3) -> Self {
        self * Mat4::from_scale(factors)
    }

    #[inline]
    fn rotated(self, radians: f32, axis: Vec3) -> Self {
        self * Mat4::from_axis_angle(axis.normalize(), radians)
    }

    #[inline]
    fn rotated_x(self, radians: f32) -> Self {
        self * Mat4::from_rotation_x(radians)
    }

    #[inline]
    fn rotated_y(self, radians: f32) -> Self {
        self * Mat4::from_rotation_y(radians)
    }

    #[inline]
    fn rotated_z(self, radians: f32) -> Self {
        self * Mat4::from_rotation_z(radians)
    }

    #[inline]
    fn normal_matrix(self) -> Mat3 {
        Mat3::from_mat4(self)
            .try_inverse()
            .map_or(Mat3::IDENTITY, |inverse| inverse.transpose())
    }
}

/// GLKit's transforms of a [`Mat3`], taken as a linear map in three dimensions.
///
/// Each multiplies on the right, like those of [`Mat4Ext`].
///
/// ```
/// use glkit_math::prelude::*;
///
/// let basis = Mat3::IDENTITY.rotated_z(90_f32.to_radians()).scaled(vec3(2.0, 1.0, 1.0));
/// assert!((basis * Vec3::X).abs_diff_eq(vec3(0.0, 2.0, 0.0), 1e-6));
/// ```
pub trait Mat3Ext: Sealed {
    /// `self` times a scale by `factors` along X, Y and Z.
    #[doc(alias(
        "GLKMatrix3Scale",
        "GLKMatrix3ScaleWithVector3",
        "GLKMatrix3ScaleWithVector4"
    ))]
    #[must_use]
    fn scaled(self, factors: Vec3) -> Self;

    /// `self` times a right-handed rotation about `axis`, which may have any length but zero.
    #[doc(alias(
        "GLKMatrix3Rotate",
        "GLKMatrix3RotateWithVector3",
        "GLKMatrix3RotateWithVector4",
        "GLKMatrix3MakeRotation"
    ))]
    #[must_use]
    fn rotated(self, radians: f32, axis: Vec3) -> Self;

    /// `self` times a rotation about X, which turns Y towards Z.
    #[doc(alias("GLKMatrix3RotateX"))]
    #[must_use]
    fn rotated_x(self, radians: f32) -> Self;

    /// `self` times a rotation about Y, which turns Z towards X.
    #[doc(alias("GLKMatrix3RotateY"))]
    #[must_use]
    fn rotated_y(self, radians: f32) -> Self;

    /// `self` times a rotation about Z, which turns X towards Y.
    #[doc(alias("GLKMatrix3RotateZ"))]
    #[must_use]
    fn rotated_z(self, radians: f32) -> Self;
}

impl Mat3Ext for Mat3 {
    #[inline]
    fn scaled(self, factors: Vec3) -> Self {
        self * Mat3::from_diagonal(factors)
    }

    #[inline]
    fn rotated(self, radians: f32, axis: Vec3) -> Self {
        self * Mat3::from_axis_angle(axis.normalize(), radians)
    }

    #[inline]
    fn rotated_x(self, radians: f32) -> Self {
        self * Mat3::from_rotation_x(radians)
    }

    #[inline]
    fn rotated_y(self, radians: f32) -> Self {
        self * Mat3::from_rotation_y(radians)
    }

    #[inline]
    fn rotated_z(self, radians: f32) -> Self {
        self * Mat3::from_rotation_z(radians)
    }
}
