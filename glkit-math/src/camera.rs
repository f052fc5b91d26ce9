//! Projection and view matrices in OpenGL's convention, the one of glam's six that GLKit uses.

use glam::camera::rh::{proj::opengl, view};
use glam::{Mat4, Vec3};

/// A symmetric perspective projection, like `gluPerspective`.
///
/// `fovy_radians` is the whole vertical field of view and `aspect` is width over height. `near` and
/// `far` are positive distances from the eye, which map to depths −1 and 1.
///
/// ```
/// use glkit_math::{perspective, vec3};
///
/// let projection = perspective(90_f32.to_radians(), 2.0, 1.0, 3.0);
/// let corner = projection.project_point3(vec3(2.0, 1.0, -1.0));
/// assert!(corner.abs_diff_eq(vec3(1.0, 1.0, -1.0), 1e-6));
/// ```
#[doc(alias = "GLKMatrix4MakePerspective")]
#[inline]
#[must_use]
pub fn perspective(fovy_radians: f32, aspect: f32, near: f32, far: f32) -> Mat4 {
    opengl::perspective(fovy_radians, aspect, near, far)
}

/// A perspective projection through a rectangle on the near plane, like `glFrustum`.
///
/// ```
/// use glkit_math::{frustum, vec3};
///
/// let projection = frustum(0.0, 2.0, 0.0, 1.0, 1.0, 3.0);
/// assert_eq!(projection.project_point3(vec3(6.0, 3.0, -3.0)), vec3(1.0, 1.0, 1.0));
/// ```
#[doc(alias = "GLKMatrix4MakeFrustum")]
#[inline]
#[must_use]
pub fn frustum(left: f32, right: f32, bottom: f32, top: f32, near: f32, far: f32) -> Mat4 {
    opengl::frustum(left, right, bottom, top, near, far)
}

/// A parallel projection, like `glOrtho`. `near` and `far` are distances along −Z.
///
/// ```
/// use glkit_math::{Vec3, ortho, vec3};
///
/// // Pixel coordinates, with the origin at the top left.
/// let projection = ortho(0.0, 640.0, 480.0, 0.0, -1.0, 1.0);
/// assert!(projection.project_point3(Vec3::ZERO).abs_diff_eq(vec3(-1.0, 1.0, 0.0), 1e-6));
/// ```
#[doc(alias = "GLKMatrix4MakeOrtho")]
#[inline]
#[must_use]
pub fn ortho(left: f32, right: f32, bottom: f32, top: f32, near: f32, far: f32) -> Mat4 {
    opengl::orthographic(left, right, bottom, top, near, far)
}

/// The view matrix of a camera at `eye` that faces `center`, like `gluLookAt`.
///
/// `up` may have any length but zero, and must not be parallel to the line of sight.
///
/// ```
/// use glkit_math::{Vec3, look_at, vec3};
///
/// let view = look_at(vec3(4.0, 0.0, 0.0), Vec3::ZERO, vec3(0.0, 2.0, 0.0));
/// assert_eq!(view.transform_point3(Vec3::ZERO), vec3(0.0, 0.0, -4.0));
/// ```
#[doc(alias = "GLKMatrix4MakeLookAt")]
#[inline]
#[must_use]
pub fn look_at(eye: Vec3, center: Vec3, up: Vec3) -> Mat4 {
    view::look_at_mat4(eye, center, up.normalize())
}
