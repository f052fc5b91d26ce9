//! `GLKVector2`, `GLKVector3` and `GLKVector4`.

use glkit_math::prelude::*;

use crate::check::{Checked, check};

pub fn vector2(checked: &mut Checked) {
    let array @ [x, y] = [3.0, 4.0];
    let (a, b, s, t) = (vec2(3.0, 4.0), vec2(-1.0, 8.0), 2.0, 1.5);
    // Against a first operand: smaller everywhere, equal, and smaller in all but y.
    let vectors = [a - 1.0, a, a - 1.0 + Vec2::Y * 2.0];
    // Against the scalar: greater everywhere, equal, and equal in all but y.
    let around_s = [Vec2::splat(3.0), Vec2::splat(2.0), 2.0 - Vec2::Y];

    check!(checked, GLKVector2Make: vec2(x, y) => [3.0, 4.0]);
    check!(checked, GLKVector2MakeWithArray: Vec2::from_array(array) => [3.0, 4.0]);
    check!(checked, GLKVector2Negate: -a => [-3.0, -4.0]);
    check!(checked, GLKVector2Add: a + b => [2.0, 12.0]);
    check!(checked, GLKVector2Subtract: a - b => [4.0, -4.0]);
    check!(checked, GLKVector2Multiply: a * b => [-3.0, 32.0]);
    check!(checked, GLKVector2Divide: a / b => [-3.0, 0.5]);
    check!(checked, GLKVector2AddScalar: a + s => [5.0, 6.0]);
    check!(checked, GLKVector2SubtractScalar: a - s => [1.0, 2.0]);
    check!(checked, GLKVector2MultiplyScalar: a * s => [6.0, 8.0]);
    check!(checked, GLKVector2DivideScalar: a / s => [1.5, 2.0]);
    check!(checked, GLKVector2Maximum: a.max(b) => [3.0, 8.0]);
    check!(checked, GLKVector2Minimum: a.min(b) => [-1.0, 4.0]);
    check!(checked, GLKVector2AllEqualToVector2: a == b, for b in vectors
        => == [false, true, false]);
    check!(checked, GLKVector2AllEqualToScalar: a == Vec2::splat(s), for a in around_s
        => == [false, true, false]);
    check!(checked, GLKVector2AllGreaterThanVector2: a.cmpgt(b).all(), for b in vectors
        => == [true, false, false]);
    check!(checked, GLKVector2AllGreaterThanScalar: a.cmpgt(Vec2::splat(s)).all(), for a in around_s
        => == [true, false, false]);
    check!(checked, GLKVector2AllGreaterThanOrEqualToVector2: a.cmpge(b).all(), for b in vectors
        => == [true, true, false]);
    check!(checked, GLKVector2AllGreaterThanOrEqualToScalar: a.cmpge(Vec2::splat(s)).all(), for a in around_s
        => == [true, true, false]);
    check!(checked, GLKVector2Normalize: a.normalize() => [0.6, 0.8]);
    check!(checked, GLKVector2DotProduct: a.dot(b) => [29.0]);
    check!(checked, GLKVector2Length: a.length() => [5.0]);
    check!(checked, GLKVector2Distance: a.distance(b) => [5.65685]);
    check!(checked, GLKVector2Lerp: a.lerp_monotonic(b, t) => [-3.0, 10.0]);
    check!(checked, GLKVector2Project: a.project_onto(b) => [-0.44615, 3.56923]);
}

pub fn vector3(checked: &mut Checked) {
    let array @ [x, y, z] = [2.0, 3.0, 6.0];
    let (a, b, s, t) = (vec3(2.0, 3.0, 6.0), vec3(-1.0, 4.0, 8.0), 2.0, 1.5);
    // Against a first operand: smaller everywhere, equal, and smaller in all but y.
    let vectors = [a - 1.0, a, a - 1.0 + Vec3::Y * 2.0];
    // Against the scalar: greater everywhere, equal, and equal in all but y.
    let around_s = [Vec3::splat(3.0), Vec3::splat(2.0), 2.0 - Vec3::Y];

    check!(checked, GLKVector3Make: vec3(x, y, z) => [2.0, 3.0, 6.0]);
    check!(checked, GLKVector3MakeWithArray: Vec3::from_array(array) => [2.0, 3.0, 6.0]);
    check!(checked, GLKVector3Negate: -a => [-2.0, -3.0, -6.0]);
    check!(checked, GLKVector3Add: a + b => [1.0, 7.0, 14.0]);
    check!(checked, GLKVector3Subtract: a - b => [3.0, -1.0, -2.0]);
    check!(checked, GLKVector3Multiply: a * b => [-2.0, 12.0, 48.0]);
    check!(checked, GLKVector3Divide: a / b => [-2.0, 0.75, 0.75]);
    check!(checked, GLKVector3AddScalar: a + s => [4.0, 5.0, 8.0]);
    check!(checked, GLKVector3SubtractScalar: a - s => [0.0, 1.0, 4.0]);
    check!(checked, GLKVector3MultiplyScalar: a * s => [4.0, 6.0, 12.0]);
    check!(checked, GLKVector3DivideScalar: a / s => [1.0, 1.5, 3.0]);
    check!(checked, GLKVector3Maximum: b.max(a) => [2.0, 4.0, 8.0]);
    check!(checked, GLKVector3Minimum: b.min(a) => [-1.0, 3.0, 6.0]);
    check!(checked, GLKVector3AllEqualToVector3: a == b, for b in vectors
        => == [false, true, false]);
    check!(checked, GLKVector3AllEqualToScalar: a == Vec3::splat(s), for a in around_s
        => == [false, true, false]);
    check!(checked, GLKVector3AllGreaterThanVector3: a.cmpgt(b).all(), for b in vectors
        => == [true, false, false]);
    check!(checked, GLKVector3AllGreaterThanScalar: a.cmpgt(Vec3::splat(s)).all(), for a in around_s
        => == [true, false, false]);
    check!(checked, GLKVector3AllGreaterThanOrEqualToVector3: a.cmpge(b).all(), for b in vectors
        => == [true, true, false]);
    check!(checked, GLKVector3AllGreaterThanOrEqualToScalar: a.cmpge(Vec3::splat(s)).all(), for a in around_s
        => == [true, true, false]);
    check!(checked, GLKVector3Normalize: a.normalize() => [0.28571, 0.42857, 0.85714]);
    check!(checked, GLKVector3DotProduct: a.dot(b) => [58.0]);
    check!(checked, GLKVector3Length: a.length() => [7.0]);
    check!(checked, GLKVector3Distance: a.distance(b) => [3.74166]);
    check!(checked, GLKVector3Lerp: a.lerp_monotonic(b, t) => [-2.5, 4.5, 9.0]);
    check!(checked, GLKVector3CrossProduct: a.cross(b) => [0.0, -22.0, 11.0]);
    check!(checked, GLKVector3Project: a.project_onto(b) => [-0.71605, 2.8642, 5.7284]);
}

pub fn vector4(checked: &mut Checked) {
    let array @ [x, y, z, w] = [1.0, 2.0, 4.0, 10.0];
    let (a, b, s, t) = (
        vec4(1.0, 2.0, 4.0, 10.0),
        vec4(-2.0, 4.0, 5.0, 2.0),
        2.0,
        1.5,
    );
    // Against a first operand: smaller everywhere, equal, and smaller in all but y.
    let vectors = [a - 1.0, a, a - 1.0 + Vec4::Y * 2.0];
    // Against the scalar: greater everywhere, equal, and equal in all but y.
    let around_s = [Vec4::splat(3.0), Vec4::splat(2.0), 2.0 - Vec4::Y];
    let v3 = vec3(x, y, z);

    check!(checked, GLKVector4Make: vec4(x, y, z, w) => [1.0, 2.0, 4.0, 10.0]);
    check!(checked, GLKVector4MakeWithArray: Vec4::from_array(array) => [1.0, 2.0, 4.0, 10.0]);
    check!(checked, GLKVector4MakeWithVector3: v3.extend(w) => [1.0, 2.0, 4.0, 10.0]);
    check!(checked, GLKVector4Negate: -a => [-1.0, -2.0, -4.0, -10.0]);
    check!(checked, GLKVector4Add: a + b => [-1.0, 6.0, 9.0, 12.0]);
    check!(checked, GLKVector4Subtract: a - b => [3.0, -2.0, -1.0, 8.0]);
    check!(checked, GLKVector4Multiply: a * b => [-2.0, 8.0, 20.0, 20.0]);
    check!(checked, GLKVector4Divide: a / b => [-0.5, 0.5, 0.8, 5.0]);
    check!(checked, GLKVector4AddScalar: a + s => [3.0, 4.0, 6.0, 12.0]);
    check!(checked, GLKVector4SubtractScalar: a - s => [-1.0, 0.0, 2.0, 8.0]);
    check!(checked, GLKVector4MultiplyScalar: a * s => [2.0, 4.0, 8.0, 20.0]);
    check!(checked, GLKVector4DivideScalar: a / s => [0.5, 1.0, 2.0, 5.0]);
    check!(checked, GLKVector4Maximum: a.max(b) => [1.0, 4.0, 5.0, 10.0]);
    check!(checked, GLKVector4Minimum: a.min(b) => [-2.0, 2.0, 4.0, 2.0]);
    check!(checked, GLKVector4AllEqualToVector4: a == b, for b in vectors
        => == [false, true, false]);
    check!(checked, GLKVector4AllEqualToScalar: a == Vec4::splat(s), for a in around_s
        => == [false, true, false]);
    check!(checked, GLKVector4AllGreaterThanVector4: a.cmpgt(b).all(), for b in vectors
        => == [true, false, false]);
    check!(checked, GLKVector4AllGreaterThanScalar: a.cmpgt(Vec4::splat(s)).all(), for a in around_s
        => == [true, false, false]);
    check!(checked, GLKVector4AllGreaterThanOrEqualToVector4: a.cmpge(b).all(), for b in vectors
        => == [true, true, false]);
    check!(checked, GLKVector4AllGreaterThanOrEqualToScalar: a.cmpge(Vec4::splat(s)).all(), for a in around_s
        => == [true, true, false]);
    check!(checked, GLKVector4Normalize: a.normalize() => [0.09091, 0.18182, 0.36364, 0.90909]);
    check!(checked, GLKVector4DotProduct: a.dot(b) => [46.0]);
    check!(checked, GLKVector4Length: a.length() => [11.0]);
    check!(checked, GLKVector4Distance: a.distance(b) => [8.83176]);
    check!(checked, GLKVector4Lerp: a.lerp_monotonic(b, t) => [-3.5, 5.0, 5.5, -2.0]);
    check!(checked, GLKVector4CrossProduct: a.xyz_crossed(b) => [-6.0, -13.0, 8.0, 0.0]);
    check!(checked, GLKVector4Project: a.project_onto(b) => [-1.87755, 3.7551, 4.69388, 1.87755]);
}
