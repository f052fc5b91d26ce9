//! Laws that hold for any well-conditioned input.

use glkit_math::prelude::*;
use glkit_math::{MatrixStack, frustum, project, unproject};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Covers a few `f32` products of values up to about 100.
const TOLERANCE: f32 = 1e-3;

fn point() -> impl Strategy<Value = Vec3> {
    prop::array::uniform3(-5.0_f32..5.0).prop_map(Vec3::from_array)
}

fn axis() -> impl Strategy<Value = Vec3> {
    point().prop_filter("too short", |v| v.length() > 0.1)
}

fn quaternion() -> impl Strategy<Value = Quat> {
    (axis(), -5.0_f32..5.0).prop_map(|(v, w)| Quat::from_vec4(v.extend(w)))
}

fn transform() -> impl Strategy<Value = Mat4> {
    let factors = prop::array::uniform3(0.5_f32..2.0);
    (point(), -7.0_f32..7.0, axis(), factors).prop_map(|(offset, radians, axis, factors)| {
        Mat4::IDENTITY
            .translated(offset)
            .rotated(radians, axis)
            .scaled(factors.into())
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(220),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_last_transform_acts_first(m in transform(), offset in point(), p in point()) {
        let moved = m.translated(offset).transform_point3(p);
        prop_assert!(moved.abs_diff_eq(m.transform_point3(p + offset), TOLERANCE));
    }

    #[test]
    fn matrices_and_quaternions_rotate_alike(radians in -7.0_f32..7.0, axis in axis(), p in point()) {
        let turned = Quat::from_axis_angle(axis.normalize(), radians) * p;
        prop_assert!((Mat3::IDENTITY.rotated(radians, axis) * p).abs_diff_eq(turned, TOLERANCE));
        let m = Mat4::IDENTITY.rotated(radians, axis);
        prop_assert!(m.transform_point3(p).abs_diff_eq(turned, TOLERANCE));
    }

    #[test]
    fn normals_stay_perpendicular(m in transform(), tangent in axis(), other in axis()) {
        let normal = m.normal_matrix() * tangent.cross(other);
        prop_assert!(normal.dot(m.transform_vector3(tangent)).abs() < TOLERANCE);
    }

    #[test]
    fn rotation_is_conjugation_at_any_length(q in quaternion(), p in point()) {
        let conjugated = q * Quat::from_vec4(p.extend(0.0)) * q.reciprocal().unwrap();
        let expected = conjugated.xyz().extend(7.0);
        prop_assert!(p.extend(7.0).xyz_rotated(q).abs_diff_eq(expected, TOLERANCE));
    }

    #[test]
    fn look_at_puts_the_center_straight_ahead(eye in point(), ahead in axis(), up in axis()) {
        prop_assume!(ahead.cross(up).length() > 0.1);
        let view = look_at(eye, eye + ahead, up);
        let center = view.transform_point3(eye + ahead);
        prop_assert!(center.abs_diff_eq(Vec3::NEG_Z * ahead.length(), TOLERANCE));
        prop_assert!(view.transform_vector3(up).y > 0.0);
    }

    #[test]
    fn perspective_is_a_symmetric_frustum(fovy in 0.2_f32..2.8, aspect in 0.3_f32..3.0) {
        let top = 2.0 * (fovy / 2.0).tan();
        let expected = frustum(-top * aspect, top * aspect, -top, top, 2.0, 50.0);
        prop_assert!(perspective(fovy, aspect, 2.0, 50.0).abs_diff_eq(expected, TOLERANCE));
    }

    #[test]
    fn unproject_undoes_project(m in transform(), p in point(), x in -99..99, y in -99..99) {
        let model_view = Mat4::from_translation(Vec3::NEG_Z * 40.0) * m;
        let (projection, viewport) = (perspective(1.0, 1.5, 10.0, 80.0), [x, y, 900, 600]);
        let window = project(p, model_view, projection, viewport).unwrap();
        let back = unproject(window, model_view, projection, viewport).unwrap();
        prop_assert!(back.abs_diff_eq(p, TOLERANCE));
    }

    #[test]
    fn popping_restores_each_matrix_exactly(transforms in prop::collection::vec(transform(), 0..8)) {
        let mut stack = MatrixStack::new();
        let tops: Vec<_> = transforms.iter().map(|&m| stack.push().multiply(m).top()).collect();
        for top in tops.into_iter().rev() {
            prop_assert_eq!(stack.pop(), Some(top));
        }
        prop_assert_eq!(stack, MatrixStack::new());
    }
}
