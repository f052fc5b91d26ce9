//! Cameras that the mouse, the keys or a gamepad steer, and the ray under the mouse.
//!
//! A camera is plain data, so it belongs in a game's state. Y is up.
//!
//! ```
//! use glkit::prelude::*;
//!
//! struct Game {
//!     camera: OrbitCamera,
//!     marker: Vec3,
//! }
//!
//! impl GlkViewControllerDelegate for Game {
//!     fn update(&mut self, controller: &mut GlkViewController<Self>) -> Result {
//!         self.camera.update(controller);
//!         let ray = self.camera.mouse_ray(controller.view());
//!         if let Some(distance) = ray.hit_plane(Vec3::ZERO, Vec3::Y) {
//!             self.marker = ray.at(distance);
//!         }
//!         Ok(())
//!     }
//! }
//!
//! fn aim(effect: &mut GlkBaseEffect, frame: &Frame, game: &Game) {
//!     effect.transform.projection_matrix = game.camera.projection_matrix(frame.aspect_ratio());
//!     effect.transform.modelview_matrix = game.camera.view_matrix();
//! }
//! ```

mod fly;
mod orbit;
mod ray;

use std::f32::consts::FRAC_PI_2;

pub use fly::FlyCamera;
use glkit_math::{Mat4, Quat, Vec2, Vec3, perspective, vec2};
pub use orbit::OrbitCamera;
pub use ray::Ray;

use crate::{GlkView, Input, PointSize};

/// How fast a stick at its limit turns a camera, in radians a second.
const STICK_TURN: f32 = 2.5;

/// A perspective projection. To make one, change the fields of the default.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lens {
    /// The whole vertical angle, in radians. The default is 60 degrees.
    pub field_of_view: f32,
    /// The distance to the near plane. The default is 0.1.
    pub near: f32,
    /// The distance to the far plane. The default is 1,000.
    pub far: f32,
}

impl Default for Lens {
    fn default() -> Self {
        Self {
            field_of_view: 60_f32.to_radians(),
            near: 0.1,
            far: 1000.0,
        }
    }
}

/// A point of view. A camera of your own gives the first three methods, and gets the rest.
pub trait Camera {
    /// Where the eye is.
    fn position(&self) -> Vec3;

    /// How it is turned, from looking down -Z.
    fn rotation(&self) -> Quat;

    /// Its projection.
    fn lens(&self) -> Lens;

    /// The way that it looks.
    fn forward(&self) -> Vec3 {
        self.rotation() * Vec3::NEG_Z
    }

    /// From the world to the eye.
    fn view_matrix(&self) -> Mat4 {
        Mat4::from_quat(self.rotation().inverse()) * Mat4::from_translation(-self.position())
    }

    /// From the eye to clip space, for a frame of this width over height.
    fn projection_matrix(&self, aspect_ratio: f32) -> Mat4 {
        let lens = self.lens();
        perspective(lens.field_of_view, aspect_ratio, lens.near, lens.far)
    }

    /// The ray from the eye through a point of a view of this size.
    fn ray(&self, point: Vec2, size: PointSize) -> Ray {
        let offset = vec2(point.x - size.width / 2.0, size.height / 2.0 - point.y);
        let direction = (offset * units_per_point(self.lens(), size)).extend(-1.0);
        Ray::new(self.position(), self.rotation() * direction)
    }

    /// The ray from the eye through the cursor.
    fn mouse_ray(&self, view: &GlkView) -> Ray {
        self.ray(view.input().mouse_position(), view.size())
    }

    /// Where a point of the world shows in a view of this size, in points. `None` behind the eye.
    fn point_in_view(&self, world: Vec3, size: PointSize) -> Option<Vec2> {
        let eye = self.view_matrix().transform_point3(world);
        let offset = eye.truncate() / (-eye.z * units_per_point(self.lens(), size));
        (eye.z < 0.0).then(|| vec2(size.width / 2.0 + offset.x, size.height / 2.0 - offset.y))
    }
}

/// The length that a point of the view covers, at a distance of 1 from the eye.
fn units_per_point(lens: Lens, size: PointSize) -> f32 {
    2.0 * (lens.field_of_view / 2.0).tan() / size.height
}

fn rotation(yaw: f32, pitch: f32) -> Quat {
    Quat::from_rotation_y(yaw) * Quat::from_rotation_x(pitch)
}

/// The yaw and pitch that look along `direction`.
fn angles(direction: Vec3) -> (f32, f32) {
    let direction = direction.normalize_or(Vec3::NEG_Z);
    (
        (-direction.x).atan2(-direction.z),
        direction.y.clamp(-1.0, 1.0).asin(),
    )
}

/// Turns to the right and down by `by`, and by the right sticks, but never over the top.
fn turn(yaw: &mut f32, pitch: &mut f32, by: Vec2, input: &Input, seconds: f32) {
    let sticks: Vec2 = input.gamepads().map(|gamepad| gamepad.right_stick()).sum();
    let by = by + vec2(sticks.x, -sticks.y) * STICK_TURN * seconds;
    *yaw -= by.x;
    *pitch = (*pitch - by.y).clamp(-FRAC_PI_2, FRAC_PI_2);
}
