use glkit::GamepadAxis;

use super::*;

const SIZE: PointSize = PointSize::new(40.0, 20.0);

#[track_caller]
fn assert_near(actual: Vec3, expected: Vec3) {
    assert!(
        actual.abs_diff_eq(expected, 1e-3),
        "{actual} is not {expected}"
    );
}

/// A camera, and how it is updated.
struct Rig<C>(C, fn(&mut C, &GlkViewController<Self>));

impl<C: 'static> GlkViewControllerDelegate for Rig<C> {
    fn update(&mut self, controller: &mut GlkViewController<Self>) -> Result {
        (self.1)(&mut self.0, controller);
        Ok(())
    }
}

impl<C> GlkViewDelegate for Rig<C> {
    fn draw(&mut self, _: &mut Frame) -> Result {
        Ok(())
    }
}

#[test]
fn matrices_rays_and_points_agree() {
    let (eye, target) = (vec3(3.0, 4.0, -5.0), vec3(1.0, 0.0, 2.0));
    for camera in [
        &OrbitCamera::new(eye, target) as &dyn Camera,
        &FlyCamera::new(eye, target),
    ] {
        assert!(
            camera
                .view_matrix()
                .abs_diff_eq(look_at(eye, target, Vec3::Y), 1e-5)
        );
        let point = vec2(7.0, 16.0);
        let ray = camera.ray(point, SIZE);
        let general = Ray::through(
            point,
            SIZE,
            camera.view_matrix(),
            camera.projection_matrix(2.0),
        )
        .unwrap();
        assert_near(general.direction, ray.direction);
        assert!(
            camera
                .point_in_view(general.at(9.0), SIZE)
                .unwrap()
                .abs_diff_eq(point, 1e-3)
        );
        assert_eq!(camera.point_in_view(ray.at(-1.0), SIZE), None);
    }
    let flat = Ray::through(
        vec2(10.0, 5.0),
        SIZE,
        Mat4::IDENTITY,
        ortho(0.0, 4.0, 0.0, 2.0, 1.0, 9.0),
    )
    .unwrap();
    assert_near(flat.at(1.0), vec3(1.0, 1.5, -2.0));
    assert_eq!(
        Ray::through(Vec2::ZERO, SIZE, Mat4::ZERO, Mat4::IDENTITY),
        None
    );
}

#[test]
fn rays_hit_shapes_ahead_of_them() {
    let ray = Ray::new(vec3(0.0, 0.0, 5.0), Vec3::NEG_Z * 3.0);
    assert_eq!(ray.hit_plane(Vec3::Z, Vec3::NEG_Z), Some(4.0));
    assert_eq!(
        [
            ray.hit_plane(Vec3::Z * 6.0, Vec3::Z),
            ray.hit_plane(Vec3::Y, Vec3::Y)
        ],
        [None; 2]
    );
    assert_eq!(
        [Vec3::ZERO, Vec3::Z * 5.5, Vec3::Z * 7.0, Vec3::X * 2.0]
            .map(|center| ray.hit_sphere(center, 1.0)),
        [Some(4.0), Some(0.0), None, None]
    );
    assert_eq!(
        [Vec3::ZERO, Vec3::Z * 4.5, Vec3::Z * 6.0, Vec3::X].map(|min| ray.hit_box(min, min + 1.0)),
        [Some(4.0), Some(0.0), None, None]
    );
    let triangle = [vec3(-1.0, -1.0, 0.0), vec3(1.0, -1.0, 0.0), Vec3::Y];
    assert_eq!(ray.hit_triangle(triangle), Some(5.0));
    assert_eq!(
        ray.hit_triangle(triangle.map(|corner| corner + Vec3::X)),
        None
    );
}

#[test]
fn the_orbit_camera_turns_pans_and_zooms() -> Result {
    let mut camera = OrbitCamera::new(Vec3::Z * 10.0, Vec3::ZERO);
    camera.radians_per_point = std::f32::consts::FRAC_PI_2 / 10.0;
    let mut game = app().test_combined(|_| Ok(Rig(camera, OrbitCamera::update)))?;
    game.move_mouse([0.0, 0.0])?.move_mouse([10.0, 10.0])?;
    game.press(MouseButton::Left)?
        .move_mouse([20.0, 10.0])?
        .release(MouseButton::Left)?
        .run_frames(1)?;
    assert_near(game.state().0.position(), Vec3::X * -10.0);

    // What was under the cursor stays under it.
    game.press(MouseButton::Right)?
        .move_mouse([30.0, 4.0])?
        .run_frames(1)?;
    let ray = game.state().0.mouse_ray(game.controller().view());
    assert_near(
        ray.at(ray.hit_plane(Vec3::ZERO, Vec3::X).unwrap()),
        Vec3::ZERO,
    );

    assert_eq!(
        game.send(Event::Scroll(Vec2::Y * 1e9))?
            .run_frames(1)?
            .state()
            .0
            .distance,
        0.5
    );
    Ok(())
}

#[test]
fn the_fly_camera_goes_where_it_looks() -> Result {
    let camera = FlyCamera::new(Vec3::ZERO, Vec3::X);
    let mut game = app().test_combined(|_| Ok(Rig(camera, FlyCamera::update)))?;
    game.send(Event::MouseMotion(Vec2::X * 99.0))?
        .run_frames(1)?
        .hold(Key::W, 12)?;
    game.press(Key::ShiftLeft)?
        .hold(Key::D, 6)?
        .hold(Key::E, 3)?;
    assert_near(game.state().0.position, vec3(1.0, 1.0, 2.0));

    game.controller_mut()
        .window_mut()
        .set_cursor_grab(CursorGrab::Locked);
    game.send(Event::MouseMotion(Vec2::Y * 9999.0))?
        .run_frames(1)?;
    assert_near(game.state().0.forward(), Vec3::NEG_Y);
    game.send(Event::GamepadMoved(0, GamepadAxis::RightY, 1.0))?
        .run_frames(90)?;
    assert_near(game.state().0.forward(), Vec3::Y);
    Ok(())
}
