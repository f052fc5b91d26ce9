//! Conversion between object coordinates and window coordinates (OpenGL ES 3.0, section 2.13).

use glam::{Mat4, Vec3, vec3};

/// Where a point lands in the window, like `gluProject`.
///
/// `viewport` is `[x, y, width, height]`, as given to `glViewport`. The result is in pixels from
/// the bottom left, with depth 0 at the near plane and 1 at the far one. Points outside the view,
/// even behind the eye, are not clipped; their depth or position is out of range.
///
/// Returns `None` if the result is not finite, as for a point in the plane of the eye.
///
/// ```
/// use glkit_math::{Mat4, Vec3, frustum, project, vec3};
///
/// let projection = frustum(-1.0, 1.0, -1.0, 1.0, 1.0, 3.0);
/// let in_window = |point| project(point, Mat4::IDENTITY, projection, [0, 0, 640, 480]);
/// assert_eq!(in_window(vec3(0.0, 1.0, -1.0)), Some(vec3(320.0, 480.0, 0.0)));
/// assert_eq!(in_window(Vec3::X), None);
/// ```
#[doc(alias = "GLKMathProject")]
#[must_use]
pub fn project(
    object: Vec3,
    model_view: Mat4,
    projection: Mat4,
    viewport: [i32; 4],
) -> Option<Vec3> {
    let (origin, size) = window_box(viewport);
    let device = (projection * model_view).project_point3(object);
    finite(origin + size * (device + 1.0) * 0.5)
}

/// The point that [`project`] takes to `window`, like `gluUnProject`.
///
/// Window y grows upwards, so pass `height - y` for a mouse position.
///
/// Returns `None` if a matrix is singular, the viewport is empty or the point is at infinity.
///
/// ```
/// use glkit_math::{Mat4, Vec3, perspective, unproject, vec3};
///
/// // The ray under the centre of the window, for picking.
/// let projection = perspective(1.0, 4.0 / 3.0, 1.0, 10.0);
/// let at_depth = |z| unproject(vec3(320.0, 240.0, z), Mat4::IDENTITY, projection, [0, 0, 640, 480]);
/// let (near, far) = at_depth(0.0).zip(at_depth(1.0)).unwrap();
/// assert!((far - near).normalize().abs_diff_eq(Vec3::NEG_Z, 1e-6));
/// ```
#[doc(alias = "GLKMathUnproject")]
#[must_use]
pub fn unproject(
    window: Vec3,
    model_view: Mat4,
    projection: Mat4,
    viewport: [i32; 4],
) -> Option<Vec3> {
    let (origin, size) = window_box(viewport);
    let device = (window - origin) / size * 2.0 - 1.0;
    // Inverting the factors apart keeps the digits that a distant camera costs their product.
    let eye = projection.try_inverse()?.project_point3(device);
    finite(model_view.try_inverse()?.project_point3(eye))
}

/// The origin and size of the box that the viewport and the default depth range span.
fn window_box(viewport: [i32; 4]) -> (Vec3, Vec3) {
    let [x, y, width, height] = viewport.map(|pixels| pixels as f32);
    (vec3(x, y, 0.0), vec3(width, height, 1.0))
}

fn finite(point: Vec3) -> Option<Vec3> {
    point.is_finite().then_some(point)
}
