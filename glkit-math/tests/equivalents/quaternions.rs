//! `GLKQuaternion`, with quaternions of length 5 wherever GLKit allows any length.

use glkit_math::prelude::*;

use crate::check::{Checked, check};

pub fn quaternion(checked: &mut Checked) {
    let array @ [x, y, z, w] = [1.0, 2.0, 2.0, 4.0];
    let (q, b) = (
        Quat::from_array(array),
        Quat::from_xyzw(2.0, -1.0, 4.0, 2.0),
    );
    let (a, v3, v4) = (q, vec3(2.0, 3.0, 6.0), vec4(2.0, 3.0, 6.0, 5.0));
    let (vectors3, vectors4) = ([v3, Vec3::X], [v4, Vec4::X]);
    let (radians, axis) = (2.0 * 0.75_f32.atan(), vec3(x, y, z) / 3.0);
    let (m3, m4) = (Mat3::from_quat(q / 5.0), Mat4::from_quat(q / 5.0));
    // The end is negated, so that the direct arc to it is the longer one.
    let (start, end, t) = (Quat::IDENTITY, -q / 5.0, 0.25);

    check!(checked, GLKQuaternionMake: Quat::from_xyzw(x, y, z, w) => [1.0, 2.0, 2.0, 4.0]);
    check!(checked, GLKQuaternionMakeWithVector3: Quat::from_vec4(v3.extend(w))
        => [2.0, 3.0, 6.0, 4.0]);
    check!(checked, GLKQuaternionMakeWithArray: Quat::from_array(array) => [1.0, 2.0, 2.0, 4.0]);
    check!(checked, GLKQuaternionMakeWithAngleAndAxis: Quat::from_axis_angle(axis, radians)
        => [0.2, 0.4, 0.4, 0.8]);
    check!(checked, GLKQuaternionMakeWithAngleAndVector3Axis: Quat::from_axis_angle(axis, radians)
        => [0.2, 0.4, 0.4, 0.8]);
    check!(checked, GLKQuaternionMakeWithMatrix3: Quat::from_mat3(&m3) => [0.2, 0.4, 0.4, 0.8]);
    check!(checked, GLKQuaternionMakeWithMatrix4: Quat::from_mat4(&m4) => [0.2, 0.4, 0.4, 0.8]);
    check!(checked, GLKQuaternionAngle: q.to_axis_angle().1 => [1.287]);
    check!(checked, GLKQuaternionAxis: q.to_axis_angle().0 => [0.33333, 0.66667, 0.66667]);
    check!(checked, GLKQuaternionAdd: a + b => [3.0, 1.0, 6.0, 6.0]);
    check!(checked, GLKQuaternionSubtract: a - b => [-1.0, 3.0, -2.0, 2.0]);
    check!(checked, GLKQuaternionMultiply: a * b => [20.0, 0.0, 15.0, 0.0]);
    check!(checked, GLKQuaternionSlerp: start.slerp(end, t)
        => [0.05339, 0.10679, 0.10679, 0.98709]);
    check!(checked, GLKQuaternionLength: q.length() => [5.0]);
    check!(checked, GLKQuaternionConjugate: q.conjugate() => [-1.0, -2.0, -2.0, 4.0]);
    check!(checked, GLKQuaternionInvert: q.reciprocal() => [-0.04, -0.08, -0.08, 0.16]);
    check!(checked, GLKQuaternionNormalize: q.normalize() => [0.2, 0.4, 0.4, 0.8]);
    check!(checked, GLKQuaternionRotateVector3: q.normalize() * v3 => [4.08, 3.4, 4.56]);
    check!(checked, GLKQuaternionRotateVector3Array: vectors3.map(|v| q.normalize() * v)
        => [4.08, 3.4, 4.56, 0.36, 0.8, -0.48]);
    check!(checked, GLKQuaternionRotateVector4: v4.xyz_rotated(q) => [4.08, 3.4, 4.56, 5.0]);
    check!(checked, GLKQuaternionRotateVector4Array: vectors4.map(|v| v.xyz_rotated(q))
        => [4.08, 3.4, 4.56, 5.0, 0.36, 0.8, -0.48, 0.0]);
}
