//! The edge cases that the manual promises.

use glkit_math::prelude::*;
use glkit_math::{MatrixStack, project, unproject};

const VIEWPORT: [i32; 4] = [10, 20, 640, 480];

#[test]
fn types_have_glkit_sizes() {
    assert_eq!(
        [size_of::<Vec2>(), size_of::<Vec3>(), size_of::<Vec4>()],
        [8, 12, 16]
    );
    assert_eq!(
        [size_of::<Mat2>(), size_of::<Mat3>(), size_of::<Mat4>()],
        [16, 36, 64]
    );
    assert_eq!(size_of::<Quat>(), 16);
}

#[test]
fn singular_matrices_have_no_inverse_and_default_to_the_identity() {
    let flat = Mat4::from_scale(vec3(1.0, 0.0, 1.0));
    assert_eq!(flat.try_inverse(), None);
    assert_eq!(flat.try_inverse().unwrap_or_default(), Mat4::IDENTITY);
    assert_eq!(
        Mat3::from_mat4(flat).try_inverse().unwrap_or_default(),
        Mat3::IDENTITY
    );
    assert_eq!(flat.normal_matrix(), Mat3::IDENTITY);
    assert_eq!(Mat4::NAN.normal_matrix(), Mat3::IDENTITY);
}

#[test]
fn a_zero_length_gives_nan() {
    assert!(Vec3::ZERO.normalize().is_nan());
    assert!(Mat3::IDENTITY.rotated(1.0, Vec3::ZERO).is_nan());
    assert!(Mat4::IDENTITY.rotated(1.0, Vec3::ZERO).is_nan());
    assert!(look_at(Vec3::Z, Vec3::ZERO, Vec3::ZERO).is_nan());
}

#[test]
fn swapped_maximum_and_minimum_keep_the_left_operand_beside_nan() {
    let (a, b) = (vec3(1.0, f32::NAN, 0.0), vec3(f32::NAN, 2.0, 0.0));
    for result in [b.max(a), b.min(a)] {
        assert_eq!(result.x, 1.0);
        assert!(result.y.is_nan());
    }
}

#[test]
fn monotonic_lerp_rounds_as_glkit_does() {
    let (a, b, t) = (vec3(0.1, 0.7, 1e8), vec3(0.1, 0.3, 1.0), 0.37);
    assert_eq!(a.lerp_monotonic(b, t), a + (b - a) * t);
}

#[test]
fn the_identity_quaternion_turns_about_x() {
    assert_eq!(Quat::IDENTITY.to_axis_angle(), (Vec3::X, 0.0));
}

#[test]
fn quaternions_of_unusable_length_have_no_reciprocal() {
    for w in [0.0, 1e-30, 1e30, f32::INFINITY, f32::NAN] {
        assert_eq!(Quat::from_xyzw(0.0, 0.0, 0.0, w).reciprocal(), None, "{w}");
    }
}

#[test]
fn window_conversions_refuse_what_has_no_answer() {
    let (identity, projection) = (Mat4::IDENTITY, perspective(1.0, 1.0, 1.0, 10.0));
    assert_eq!(project(Vec3::X, identity, projection, VIEWPORT), None);
    assert_eq!(project(Vec3::NAN, identity, projection, VIEWPORT), None);
    assert_eq!(unproject(Vec3::ONE, Mat4::ZERO, projection, VIEWPORT), None);
    assert_eq!(unproject(Vec3::ONE, identity, Mat4::ZERO, VIEWPORT), None);
    assert_eq!(
        unproject(Vec3::ONE, identity, projection, [0, 0, 0, 480]),
        None
    );
}

#[test]
fn the_last_matrix_of_a_stack_stays() {
    let mut stack = MatrixStack::default();
    assert_eq!(stack, MatrixStack::new());
    stack.translate(Vec3::X);
    assert_eq!(stack.pop(), None);
    assert_eq!(
        (stack.depth(), stack.top()),
        (1, Mat4::from_translation(Vec3::X))
    );
}
