//! `GLKMatrix3` and `GLKMatrix4`. The matrices are neither symmetric nor affine, so that a
//! transposed result or a product in the wrong order shows.

use glkit_math::frustum;
use glkit_math::prelude::*;

use crate::check::{Checked, check};

pub const MATRIX3: [f32; 9] = [1.0, 0.0, 5.0, 2.0, 1.0, 6.0, 3.0, 4.0, 0.0];

pub fn matrix3_constructors(checked: &mut Checked) {
    let (x, y, z, radians) = (2.0, 3.0, 6.0, 0.75_f32.atan());
    let (array, q) = (MATRIX3, Quat::from_xyzw(1.0, 2.0, 2.0, 4.0));
    let [a, b, c] = std::array::from_fn(|i| Vec3::from_slice(&array[3 * i..]));

    check!(checked, GLKMatrix3Make: Mat3::from_cols_array(&array)
        => [1.0, 0.0, 5.0, 2.0, 1.0, 6.0, 3.0, 4.0, 0.0]);
    check!(checked, GLKMatrix3MakeAndTranspose: Mat3::from_rows_array(&array)
        => [1.0, 2.0, 3.0, 0.0, 1.0, 4.0, 5.0, 6.0, 0.0]);
    check!(checked, GLKMatrix3MakeWithArray: Mat3::from_cols_array(&array)
        => [1.0, 0.0, 5.0, 2.0, 1.0, 6.0, 3.0, 4.0, 0.0]);
    check!(checked, GLKMatrix3MakeWithArrayAndTranspose: Mat3::from_rows_array(&array)
        => [1.0, 2.0, 3.0, 0.0, 1.0, 4.0, 5.0, 6.0, 0.0]);
    check!(checked, GLKMatrix3MakeWithRows: Mat3::from_rows(a, b, c)
        => [1.0, 2.0, 3.0, 0.0, 1.0, 4.0, 5.0, 6.0, 0.0]);
    check!(checked, GLKMatrix3MakeWithColumns: Mat3::from_cols(a, b, c)
        => [1.0, 0.0, 5.0, 2.0, 1.0, 6.0, 3.0, 4.0, 0.0]);
    check!(checked, GLKMatrix3MakeWithQuaternion: Mat3::from_quat(q.normalize())
        => [0.36, 0.8, -0.48, -0.48, 0.6, 0.64, 0.8, 0.0, 0.6]);
    check!(checked, GLKMatrix3MakeScale: Mat3::from_diagonal(vec3(x, y, z))
        => [2.0, 0.0, 0.0, 0.0, 3.0, 0.0, 0.0, 0.0, 6.0]);
    check!(checked, GLKMatrix3MakeRotation: Mat3::IDENTITY.rotated(radians, vec3(x, y, z))
        => [0.81633, 0.53878, -0.20816, -0.4898, 0.83673, 0.2449, 0.30612, -0.09796, 0.94694]);
    check!(checked, GLKMatrix3MakeXRotation: Mat3::from_rotation_x(radians)
        => [1.0, 0.0, 0.0, 0.0, 0.8, 0.6, 0.0, -0.6, 0.8]);
    check!(checked, GLKMatrix3MakeYRotation: Mat3::from_rotation_y(radians)
        => [0.8, 0.0, -0.6, 0.0, 1.0, 0.0, 0.6, 0.0, 0.8]);
    check!(checked, GLKMatrix3MakeZRotation: Mat3::from_rotation_z(radians)
        => [0.8, 0.6, 0.0, -0.6, 0.8, 0.0, 0.0, 0.0, 1.0]);
}

pub fn matrix3_operations(checked: &mut Checked) {
    let (x, y, z, radians) = (2.0, 3.0, 6.0, 0.75_f32.atan());
    let (v3, v4) = (vec3(x, y, z), vec4(x, y, z, 5.0));
    let (m, i, vectors3) = (Mat3::from_cols_array(&MATRIX3), 1, [v3, Vec3::X]);
    let (a, b) = (
        m,
        Mat3::from_cols_array(&std::array::from_fn(|i| i as f32 + 1.0)),
    );

    check!(checked, GLKMatrix3GetMatrix2: Mat2::from_mat3(m) => [1.0, 0.0, 2.0, 1.0]);
    check!(checked, GLKMatrix3GetRow: m.row(i) => [0.0, 1.0, 4.0]);
    check!(checked, GLKMatrix3GetColumn: m.col(i) => [2.0, 1.0, 6.0]);
    check!(checked, GLKMatrix3SetRow: m.set_row(i, v3), changes m
        => [1.0, 2.0, 5.0, 2.0, 3.0, 6.0, 3.0, 6.0, 0.0]);
    check!(checked, GLKMatrix3SetColumn: *m.col_mut(i) = v3, changes m
        => [1.0, 0.0, 5.0, 2.0, 3.0, 6.0, 3.0, 4.0, 0.0]);
    check!(checked, GLKMatrix3Transpose: m.transpose()
        => [1.0, 2.0, 3.0, 0.0, 1.0, 4.0, 5.0, 6.0, 0.0]);
    check!(checked, GLKMatrix3Invert: m.try_inverse()
        => [-24.0, 20.0, -5.0, 18.0, -15.0, 4.0, 5.0, -4.0, 1.0]);
    check!(checked, GLKMatrix3InvertAndTranspose: m.transpose().try_inverse()
        => [-24.0, 18.0, 5.0, 20.0, -15.0, -4.0, -5.0, 4.0, 1.0]);
    check!(checked, GLKMatrix3Multiply: a * b
        => [14.0, 14.0, 17.0, 32.0, 29.0, 50.0, 50.0, 44.0, 83.0]);
    check!(checked, GLKMatrix3Add: a + b => [2.0, 2.0, 8.0, 6.0, 6.0, 12.0, 10.0, 12.0, 9.0]);
    check!(checked, GLKMatrix3Subtract: a - b
        => [0.0, -2.0, 2.0, -2.0, -4.0, 0.0, -4.0, -4.0, -9.0]);
    check!(checked, GLKMatrix3Scale: m.scaled(vec3(x, y, z))
        => [2.0, 0.0, 10.0, 6.0, 3.0, 18.0, 18.0, 24.0, 0.0]);
    check!(checked, GLKMatrix3ScaleWithVector3: m.scaled(v3)
        => [2.0, 0.0, 10.0, 6.0, 3.0, 18.0, 18.0, 24.0, 0.0]);
    check!(checked, GLKMatrix3ScaleWithVector4: m.scaled(v4.truncate())
        => [2.0, 0.0, 10.0, 6.0, 3.0, 18.0, 18.0, 24.0, 0.0]);
    check!(checked, GLKMatrix3Rotate: m.rotated(radians, vec3(x, y, z))
        => [1.26939, -0.29388, 7.31429, 1.91837, 1.81633, 2.57143, 2.95102, 3.6898, 0.94286]);
    check!(checked, GLKMatrix3RotateWithVector3: m.rotated(radians, v3)
        => [1.26939, -0.29388, 7.31429, 1.91837, 1.81633, 2.57143, 2.95102, 3.6898, 0.94286]);
    check!(checked, GLKMatrix3RotateWithVector4: m.rotated(radians, v4.truncate())
        => [1.26939, -0.29388, 7.31429, 1.91837, 1.81633, 2.57143, 2.95102, 3.6898, 0.94286]);
    check!(checked, GLKMatrix3RotateX: m.rotated_x(radians)
        => [1.0, 0.0, 5.0, 3.4, 3.2, 4.8, 1.2, 2.6, -3.6]);
    check!(checked, GLKMatrix3RotateY: m.rotated_y(radians)
        => [-1.0, -2.4, 4.0, 2.0, 1.0, 6.0, 3.0, 3.2, 3.0]);
    check!(checked, GLKMatrix3RotateZ: m.rotated_z(radians)
        => [2.0, 0.6, 7.6, 1.0, 0.8, 1.8, 3.0, 4.0, 0.0]);
    check!(checked, GLKMatrix3MultiplyVector3: m * v3 => [26.0, 27.0, 28.0]);
    check!(checked, GLKMatrix3MultiplyVector3Array: vectors3.map(|v| m * v)
        => [26.0, 27.0, 28.0, 1.0, 0.0, 5.0]);
}

pub const MATRIX4: [f32; 16] = [
    1.0, 2.0, 0.0, 1.0, 0.0, 1.0, 3.0, 0.0, 2.0, 0.0, 1.0, 1.0, 1.0, 4.0, 2.0, 2.0,
];

pub fn matrix4_constructors(checked: &mut Checked) {
    let (x, y, z, radians) = (2.0, 3.0, 6.0, 0.75_f32.atan());
    let (array, q) = (MATRIX4, Quat::from_xyzw(1.0, 2.0, 2.0, 4.0));
    let [a, b, c, d] = std::array::from_fn(|i| Vec4::from_slice(&array[4 * i..]));
    let (fovy_radians, aspect, near, far) = (90_f32.to_radians(), 2.0, 1.0, 3.0);
    let (left, right, bottom, top) = (-1.0, 3.0, 1.0, 2.0);
    let (eye, center, up) = (
        vec3(4.0, 2.0, 4.0),
        vec3(1.0, 2.0, 0.0),
        vec3(3.0, 7.0, 4.0),
    );

    check!(checked, GLKMatrix4Make: Mat4::from_cols_array(&array)
        => [1.0, 2.0, 0.0, 1.0, 0.0, 1.0, 3.0, 0.0, 2.0, 0.0, 1.0, 1.0, 1.0, 4.0, 2.0, 2.0]);
    check!(checked, GLKMatrix4MakeAndTranspose: Mat4::from_rows_array(&array)
        => [1.0, 0.0, 2.0, 1.0, 2.0, 1.0, 0.0, 4.0, 0.0, 3.0, 1.0, 2.0, 1.0, 0.0, 1.0, 2.0]);
    check!(checked, GLKMatrix4MakeWithArray: Mat4::from_cols_array(&array)
        => [1.0, 2.0, 0.0, 1.0, 0.0, 1.0, 3.0, 0.0, 2.0, 0.0, 1.0, 1.0, 1.0, 4.0, 2.0, 2.0]);
    check!(checked, GLKMatrix4MakeWithArrayAndTranspose: Mat4::from_rows_array(&array)
        => [1.0, 0.0, 2.0, 1.0, 2.0, 1.0, 0.0, 4.0, 0.0, 3.0, 1.0, 2.0, 1.0, 0.0, 1.0, 2.0]);
    check!(checked, GLKMatrix4MakeWithRows: Mat4::from_rows(a, b, c, d)
        => [1.0, 0.0, 2.0, 1.0, 2.0, 1.0, 0.0, 4.0, 0.0, 3.0, 1.0, 2.0, 1.0, 0.0, 1.0, 2.0]);
    check!(checked, GLKMatrix4MakeWithColumns: Mat4::from_cols(a, b, c, d)
        => [1.0, 2.0, 0.0, 1.0, 0.0, 1.0, 3.0, 0.0, 2.0, 0.0, 1.0, 1.0, 1.0, 4.0, 2.0, 2.0]);
    check!(checked, GLKMatrix4MakeWithQuaternion: Mat4::from_quat(q.normalize())
        => [0.36, 0.8, -0.48, 0.0, -0.48, 0.6, 0.64, 0.0, 0.8, 0.0, 0.6, 0.0, 0.0, 0.0, 0.0, 1.0]);
    check!(checked, GLKMatrix4MakeTranslation: Mat4::from_translation(vec3(x, y, z))
        => [1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 2.0, 3.0, 6.0, 1.0]);
    check!(checked, GLKMatrix4MakeScale: Mat4::from_scale(vec3(x, y, z))
        => [2.0, 0.0, 0.0, 0.0, 0.0, 3.0, 0.0, 0.0, 0.0, 0.0, 6.0, 0.0, 0.0, 0.0, 0.0, 1.0]);
    check!(checked, GLKMatrix4MakeRotation: Mat4::IDENTITY.rotated(radians, vec3(x, y, z))
        => [0.81633, 0.53878, -0.20816, 0.0, -0.4898, 0.83673, 0.2449, 0.0, 0.30612, -0.09796,
            0.94694, 0.0, 0.0, 0.0, 0.0, 1.0]);
    check!(checked, GLKMatrix4MakeXRotation: Mat4::from_rotation_x(radians)
        => [1.0, 0.0, 0.0, 0.0, 0.0, 0.8, 0.6, 0.0, 0.0, -0.6, 0.8, 0.0, 0.0, 0.0, 0.0, 1.0]);
    check!(checked, GLKMatrix4MakeYRotation: Mat4::from_rotation_y(radians)
        => [0.8, 0.0, -0.6, 0.0, 0.0, 1.0, 0.0, 0.0, 0.6, 0.0, 0.8, 0.0, 0.0, 0.0, 0.0, 1.0]);
    check!(checked, GLKMatrix4MakeZRotation: Mat4::from_rotation_z(radians)
        => [0.8, 0.6, 0.0, 0.0, -0.6, 0.8, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0]);
    check!(checked, GLKMatrix4MakePerspective: perspective(fovy_radians, aspect, near, far)
        => [0.5, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, -2.0, -1.0, 0.0, 0.0, -3.0, 0.0]);
    check!(checked, GLKMatrix4MakeFrustum: frustum(left, right, bottom, top, near, far)
        => [0.5, 0.0, 0.0, 0.0, 0.0, 2.0, 0.0, 0.0, 0.5, 3.0, -2.0, -1.0, 0.0, 0.0, -3.0, 0.0]);
    check!(checked, GLKMatrix4MakeOrtho: ortho(left, right, bottom, top, near, far)
        => [0.5, 0.0, 0.0, 0.0, 0.0, 2.0, 0.0, 0.0, 0.0, 0.0, -1.0, 0.0, -0.5, -3.0, -2.0, 1.0]);
    check!(checked, GLKMatrix4MakeLookAt: look_at(eye, center, up)
        => [0.8, 0.0, 0.6, 0.0, 0.0, 1.0, 0.0, 0.0, -0.6, 0.0, 0.8, 0.0, -0.8, -2.0, -5.6, 1.0]);
}

pub fn matrix4_operations(checked: &mut Checked) {
    let (x, y, z, radians) = (2.0, 3.0, 6.0, 0.75_f32.atan());
    let (v3, v4) = (vec3(x, y, z), vec4(x, y, z, 5.0));
    let (m, i, vectors3) = (Mat4::from_cols_array(&MATRIX4), 1, [v3, Vec3::X]);
    let (a, b) = (
        m,
        Mat4::from_cols_array(&std::array::from_fn(|i| i as f32 + 1.0)),
    );
    let vectors4 = [v4, Vec4::X];

    check!(checked, GLKMatrix4GetMatrix3: Mat3::from_mat4(m)
        => [1.0, 2.0, 0.0, 0.0, 1.0, 3.0, 2.0, 0.0, 1.0]);
    check!(checked, GLKMatrix4GetMatrix2: Mat2::from_mat3(Mat3::from_mat4(m))
        => [1.0, 2.0, 0.0, 1.0]);
    check!(checked, GLKMatrix4GetRow: m.row(i) => [2.0, 1.0, 0.0, 4.0]);
    check!(checked, GLKMatrix4GetColumn: m.col(i) => [0.0, 1.0, 3.0, 0.0]);
    check!(checked, GLKMatrix4SetRow: m.set_row(i, v4), changes m
        => [1.0, 2.0, 0.0, 1.0, 0.0, 3.0, 3.0, 0.0, 2.0, 6.0, 1.0, 1.0, 1.0, 5.0, 2.0, 2.0]);
    check!(checked, GLKMatrix4SetColumn: *m.col_mut(i) = v4, changes m
        => [1.0, 2.0, 0.0, 1.0, 2.0, 3.0, 6.0, 5.0, 2.0, 0.0, 1.0, 1.0, 1.0, 4.0, 2.0, 2.0]);
    check!(checked, GLKMatrix4Transpose: m.transpose()
        => [1.0, 0.0, 2.0, 1.0, 2.0, 1.0, 0.0, 4.0, 0.0, 3.0, 1.0, 2.0, 1.0, 0.0, 1.0, 2.0]);
    check!(checked, GLKMatrix4Invert: m.try_inverse()
        => [1.33333, 0.44444, 0.22222, -0.77778, 1.0, 0.33333, -0.33333, -0.33333, -0.33333,
            0.22222, 0.11111, 0.11111, -2.33333, -1.11111, 0.44444, 1.44444]);
    check!(checked, GLKMatrix4InvertAndTranspose: m.transpose().try_inverse()
        => [1.33333, 1.0, -0.33333, -2.33333, 0.44444, 0.33333, 0.22222, -1.11111, 0.22222,
            -0.33333, 0.11111, 0.44444, -0.77778, -0.33333, 0.11111, 1.44444]);
    check!(checked, GLKMatrix4Multiply: a * b
        => [11.0, 20.0, 17.0, 12.0, 27.0, 48.0, 41.0, 28.0, 43.0, 76.0, 65.0, 44.0, 59.0, 104.0,
            89.0, 60.0]);
    check!(checked, GLKMatrix4Add: a + b
        => [2.0, 4.0, 3.0, 5.0, 5.0, 7.0, 10.0, 8.0, 11.0, 10.0, 12.0, 13.0, 14.0, 18.0, 17.0,
            18.0]);
    check!(checked, GLKMatrix4Subtract: a - b
        => [0.0, 0.0, -3.0, -3.0, -5.0, -5.0, -4.0, -8.0, -7.0, -10.0, -10.0, -11.0, -12.0, -10.0,
            -13.0, -14.0]);
    check!(checked, GLKMatrix4Translate: m.translated(vec3(x, y, z))
        => [1.0, 2.0, 0.0, 1.0, 0.0, 1.0, 3.0, 0.0, 2.0, 0.0, 1.0, 1.0, 15.0, 11.0, 17.0, 10.0]);
    check!(checked, GLKMatrix4TranslateWithVector3: m.translated(v3)
        => [1.0, 2.0, 0.0, 1.0, 0.0, 1.0, 3.0, 0.0, 2.0, 0.0, 1.0, 1.0, 15.0, 11.0, 17.0, 10.0]);
    check!(checked, GLKMatrix4TranslateWithVector4: m.translated(v4.truncate())
        => [1.0, 2.0, 0.0, 1.0, 0.0, 1.0, 3.0, 0.0, 2.0, 0.0, 1.0, 1.0, 15.0, 11.0, 17.0, 10.0]);
    check!(checked, GLKMatrix4Scale: m.scaled(vec3(x, y, z))
        => [2.0, 4.0, 0.0, 2.0, 0.0, 3.0, 9.0, 0.0, 12.0, 0.0, 6.0, 6.0, 1.0, 4.0, 2.0, 2.0]);
    check!(checked, GLKMatrix4ScaleWithVector3: m.scaled(v3)
        => [2.0, 4.0, 0.0, 2.0, 0.0, 3.0, 9.0, 0.0, 12.0, 0.0, 6.0, 6.0, 1.0, 4.0, 2.0, 2.0]);
    check!(checked, GLKMatrix4ScaleWithVector4: m.scaled(v4.truncate())
        => [2.0, 4.0, 0.0, 2.0, 0.0, 3.0, 9.0, 0.0, 12.0, 0.0, 6.0, 6.0, 1.0, 4.0, 2.0, 2.0]);
    check!(checked, GLKMatrix4Rotate: m.rotated(radians, vec3(x, y, z))
        => [0.4, 2.17143, 1.40816, 0.60816, 0.0, -0.14286, 2.7551, -0.2449, 2.2, 0.51429, 0.65306,
            1.25306, 1.0, 4.0, 2.0, 2.0]);
    check!(checked, GLKMatrix4RotateWithVector3: m.rotated(radians, v3)
        => [0.4, 2.17143, 1.40816, 0.60816, 0.0, -0.14286, 2.7551, -0.2449, 2.2, 0.51429, 0.65306,
            1.25306, 1.0, 4.0, 2.0, 2.0]);
    check!(checked, GLKMatrix4RotateWithVector4: m.rotated(radians, v4.truncate())
        => [0.4, 2.17143, 1.40816, 0.60816, 0.0, -0.14286, 2.7551, -0.2449, 2.2, 0.51429, 0.65306,
            1.25306, 1.0, 4.0, 2.0, 2.0]);
    check!(checked, GLKMatrix4RotateX: m.rotated_x(radians)
        => [1.0, 2.0, 0.0, 1.0, 1.2, 0.8, 3.0, 0.6, 1.6, -0.6, -1.0, 0.8, 1.0, 4.0, 2.0, 2.0]);
    check!(checked, GLKMatrix4RotateY: m.rotated_y(radians)
        => [-0.4, 1.6, -0.6, 0.2, 0.0, 1.0, 3.0, 0.0, 2.2, 1.2, 0.8, 1.4, 1.0, 4.0, 2.0, 2.0]);
    check!(checked, GLKMatrix4RotateZ: m.rotated_z(radians)
        => [0.8, 2.2, 1.8, 0.8, -0.6, -0.4, 2.4, -0.6, 2.0, 0.0, 1.0, 1.0, 1.0, 4.0, 2.0, 2.0]);
    check!(checked, GLKMatrix4MultiplyVector3: (m * v3.extend(0.0)).truncate()
        => [14.0, 7.0, 15.0]);
    check!(checked, GLKMatrix4MultiplyVector3WithTranslation: (m * v3.extend(1.0)).truncate()
        => [15.0, 11.0, 17.0]);
    check!(checked, GLKMatrix4MultiplyAndProjectVector3: m.project_point3(v3) => [1.5, 1.1, 1.7]);
    check!(checked, GLKMatrix4MultiplyVector3Array: vectors3.map(|v| (m * v.extend(0.0)).truncate())
        => [14.0, 7.0, 15.0, 1.0, 2.0, 0.0]);
    check!(checked, GLKMatrix4MultiplyVector3ArrayWithTranslation: vectors3.map(|v| (m * v.extend(1.0)).truncate())
        => [15.0, 11.0, 17.0, 2.0, 6.0, 2.0]);
    check!(checked, GLKMatrix4MultiplyAndProjectVector3Array: vectors3.map(|v| m.project_point3(v))
        => [1.5, 1.1, 1.7, 0.66667, 2.0, 0.66667]);
    check!(checked, GLKMatrix4MultiplyVector4: m * v4 => [19.0, 27.0, 25.0, 18.0]);
    check!(checked, GLKMatrix4MultiplyVector4Array: vectors4.map(|v| m * v)
        => [19.0, 27.0, 25.0, 18.0, 1.0, 2.0, 0.0, 1.0]);
}
