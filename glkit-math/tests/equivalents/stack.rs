//! `GLKMatrixStack`.

use std::any::{Any, TypeId};

use glkit_math::MatrixStack;
use glkit_math::prelude::*;

use crate::check::{Checked, check};
use crate::matrices::MATRIX4;

pub fn matrix_stack(checked: &mut Checked) {
    let (x, y, z, radians) = (2.0, 3.0, 6.0, 0.75_f32.atan());
    let (v3, v4) = (vec3(x, y, z), vec4(x, y, z, 5.0));
    let m = Mat4::from_cols_array(&std::array::from_fn(|i| i as f32 + 1.0));
    let (mut stack, mut other) = (MatrixStack::new(), MatrixStack::new());
    stack.push().load(Mat4::from_cols_array(&MATRIX4));
    other.push().load(m);

    check!(checked, GLKMatrixStackCreate: MatrixStack::new()
        => [1.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0]);
    check!(checked, GLKMatrixStackGetTypeID: TypeId::of::<MatrixStack>() => == stack.type_id());
    check!(checked, GLKMatrixStackPush: stack.push(), changes stack
        => [3.0, 1.0, 2.0, 0.0, 1.0, 0.0, 1.0, 3.0, 0.0, 2.0, 0.0, 1.0, 1.0, 1.0, 4.0, 2.0, 2.0]);
    check!(checked, GLKMatrixStackPop: stack.pop(), changes stack
        => [1.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0]);
    check!(checked, GLKMatrixStackSize: stack.depth() => == 2);
    check!(checked, GLKMatrixStackLoadMatrix4: stack.load(m), changes stack
        => [2.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0, 11.0, 12.0, 13.0, 14.0, 15.0,
            16.0]);
    check!(checked, GLKMatrixStackGetMatrix4: stack.top()
        => [1.0, 2.0, 0.0, 1.0, 0.0, 1.0, 3.0, 0.0, 2.0, 0.0, 1.0, 1.0, 1.0, 4.0, 2.0, 2.0]);
    check!(checked, GLKMatrixStackGetMatrix3: Mat3::from_mat4(stack.top())
        => [1.0, 2.0, 0.0, 0.0, 1.0, 3.0, 2.0, 0.0, 1.0]);
    check!(checked, GLKMatrixStackGetMatrix2: Mat2::from_mat3(Mat3::from_mat4(stack.top()))
        => [1.0, 2.0, 0.0, 1.0]);
    check!(checked, GLKMatrixStackGetMatrix4Inverse: stack.top().try_inverse()
        => [1.33333, 0.44444, 0.22222, -0.77778, 1.0, 0.33333, -0.33333, -0.33333, -0.33333,
            0.22222, 0.11111, 0.11111, -2.33333, -1.11111, 0.44444, 1.44444]);
    check!(checked, GLKMatrixStackGetMatrix4InverseTranspose: stack.top().transpose().try_inverse()
        => [1.33333, 1.0, -0.33333, -2.33333, 0.44444, 0.33333, 0.22222, -1.11111, 0.22222,
            -0.33333, 0.11111, 0.44444, -0.77778, -0.33333, 0.11111, 1.44444]);
    check!(checked, GLKMatrixStackGetMatrix3Inverse: Mat3::from_mat4(stack.top()).try_inverse()
        => [0.07692, -0.15385, 0.46154, 0.46154, 0.07692, -0.23077, -0.15385, 0.30769, 0.07692]);
    check!(checked, GLKMatrixStackGetMatrix3InverseTranspose: stack.top().normal_matrix()
        => [0.07692, 0.46154, -0.15385, -0.15385, 0.07692, 0.30769, 0.46154, -0.23077, 0.07692]);
    check!(checked, GLKMatrixStackMultiplyMatrix4: stack.multiply(m), changes stack
        => [2.0, 11.0, 20.0, 17.0, 12.0, 27.0, 48.0, 41.0, 28.0, 43.0, 76.0, 65.0, 44.0, 59.0,
            104.0, 89.0, 60.0]);
    check!(checked, GLKMatrixStackMultiplyMatrixStack: stack.multiply(other.top()), changes stack
        => [2.0, 11.0, 20.0, 17.0, 12.0, 27.0, 48.0, 41.0, 28.0, 43.0, 76.0, 65.0, 44.0, 59.0,
            104.0, 89.0, 60.0]);
    check!(checked, GLKMatrixStackTranslate: stack.translate(vec3(x, y, z)), changes stack
        => [2.0, 1.0, 2.0, 0.0, 1.0, 0.0, 1.0, 3.0, 0.0, 2.0, 0.0, 1.0, 1.0, 15.0, 11.0, 17.0,
            10.0]);
    check!(checked, GLKMatrixStackTranslateWithVector3: stack.translate(v3), changes stack
        => [2.0, 1.0, 2.0, 0.0, 1.0, 0.0, 1.0, 3.0, 0.0, 2.0, 0.0, 1.0, 1.0, 15.0, 11.0, 17.0,
            10.0]);
    check!(checked, GLKMatrixStackTranslateWithVector4: stack.translate(v4.truncate()), changes stack
        => [2.0, 1.0, 2.0, 0.0, 1.0, 0.0, 1.0, 3.0, 0.0, 2.0, 0.0, 1.0, 1.0, 15.0, 11.0, 17.0,
            10.0]);
    check!(checked, GLKMatrixStackScale: stack.scale(vec3(x, y, z)), changes stack
        => [2.0, 2.0, 4.0, 0.0, 2.0, 0.0, 3.0, 9.0, 0.0, 12.0, 0.0, 6.0, 6.0, 1.0, 4.0, 2.0, 2.0]);
    check!(checked, GLKMatrixStackScaleWithVector3: stack.scale(v3), changes stack
        => [2.0, 2.0, 4.0, 0.0, 2.0, 0.0, 3.0, 9.0, 0.0, 12.0, 0.0, 6.0, 6.0, 1.0, 4.0, 2.0, 2.0]);
    check!(checked, GLKMatrixStackScaleWithVector4: stack.scale(v4.truncate()), changes stack
        => [2.0, 2.0, 4.0, 0.0, 2.0, 0.0, 3.0, 9.0, 0.0, 12.0, 0.0, 6.0, 6.0, 1.0, 4.0, 2.0, 2.0]);
    check!(checked, GLKMatrixStackRotate: stack.rotate(radians, vec3(x, y, z)), changes stack
        => [2.0, 0.4, 2.17143, 1.40816, 0.60816, 0.0, -0.14286, 2.7551, -0.2449, 2.2, 0.51429,
            0.65306, 1.25306, 1.0, 4.0, 2.0, 2.0]);
    check!(checked, GLKMatrixStackRotateWithVector3: stack.rotate(radians, v3), changes stack
        => [2.0, 0.4, 2.17143, 1.40816, 0.60816, 0.0, -0.14286, 2.7551, -0.2449, 2.2, 0.51429,
            0.65306, 1.25306, 1.0, 4.0, 2.0, 2.0]);
    check!(checked, GLKMatrixStackRotateWithVector4: stack.rotate(radians, v4.truncate()), changes stack
        => [2.0, 0.4, 2.17143, 1.40816, 0.60816, 0.0, -0.14286, 2.7551, -0.2449, 2.2, 0.51429,
            0.65306, 1.25306, 1.0, 4.0, 2.0, 2.0]);
    check!(checked, GLKMatrixStackRotateX: stack.rotate_x(radians), changes stack
        => [2.0, 1.0, 2.0, 0.0, 1.0, 1.2, 0.8, 3.0, 0.6, 1.6, -0.6, -1.0, 0.8, 1.0, 4.0, 2.0, 2.0]);
    check!(checked, GLKMatrixStackRotateY: stack.rotate_y(radians), changes stack
        => [2.0, -0.4, 1.6, -0.6, 0.2, 0.0, 1.0, 3.0, 0.0, 2.2, 1.2, 0.8, 1.4, 1.0, 4.0, 2.0, 2.0]);
    check!(checked, GLKMatrixStackRotateZ: stack.rotate_z(radians), changes stack
        => [2.0, 0.8, 2.2, 1.8, 0.8, -0.6, -0.4, 2.4, -0.6, 2.0, 0.0, 1.0, 1.0, 1.0, 4.0, 2.0,
            2.0]);
}
