//! The `GLKMath` and `NSStringFromGLK` functions.

use std::f32::consts::FRAC_PI_4;

use glkit_math::prelude::*;
use glkit_math::{frustum, project, unproject};

use crate::check::{Checked, check};

pub fn conversions(checked: &mut Checked) {
    let (degrees, radians) = (45_f32, FRAC_PI_4);
    let model_view = Mat4::from_translation(vec3(0.0, 0.0, -5.0));
    let (projection, viewport) = (frustum(-1.0, 1.0, -1.0, 1.0, 1.0, 3.0), [10, 20, 640, 480]);
    let (object, window) = (vec3(1.0, -1.0, 3.0), vec3(490.0, 140.0, 0.75));

    check!(checked, GLKMathDegreesToRadians: degrees.to_radians() => [FRAC_PI_4]);
    check!(checked, GLKMathRadiansToDegrees: radians.to_degrees() => [45.0]);
    check!(checked, GLKMathProject: project(object, model_view, projection, viewport)
        => [490.0, 140.0, 0.75]);
    check!(checked, GLKMathUnproject: unproject(window, model_view, projection, viewport)
        => [1.0, -1.0, 3.0]);
}

pub fn strings(checked: &mut Checked) {
    let (v2, v3, v4) = (
        vec2(1.0, 2.5),
        vec3(1.0, 2.5, 3.0),
        vec4(1.0, 2.5, 3.0, 4.0),
    );
    let m2 = Mat2::from_cols(v2, Vec2::Y);
    let m3 = Mat3::from_cols(v3, Vec3::Y, Vec3::Z);
    let m4 = Mat4::from_cols(v4, Vec4::Y, Vec4::Z, Vec4::W);
    let q = Quat::from_vec4(v4);

    check!(checked, NSStringFromGLKMatrix2: m2.to_string() => == "[[1, 2.5], [0, 1]]");
    check!(checked, NSStringFromGLKMatrix3: m3.to_string()
        => == "[[1, 2.5, 3], [0, 1, 0], [0, 0, 1]]");
    check!(checked, NSStringFromGLKMatrix4: m4.to_string()
        => == "[[1, 2.5, 3, 4], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]");
    check!(checked, NSStringFromGLKVector2: v2.to_string() => == "[1, 2.5]");
    check!(checked, NSStringFromGLKVector3: v3.to_string() => == "[1, 2.5, 3]");
    check!(checked, NSStringFromGLKVector4: v4.to_string() => == "[1, 2.5, 3, 4]");
    check!(checked, NSStringFromGLKQuaternion: q.to_string() => == "[1, 2.5, 3, 4]");
}
