//! A camera that circles a point.

use std::ops::RangeInclusive;

use glkit_math::{Quat, Vec3, vec3};

use super::{Camera, Lens, angles, rotation, turn, units_per_point};
use crate::{GlkView, GlkViewController, MouseButton};

/// A camera that circles its target. Dragging with the left button or the right stick turns it,
/// dragging with another button moves the target, and the wheel zooms.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct OrbitCamera {
    /// What it looks at.
    pub target: Vec3,
    /// How far it is from that.
    pub distance: f32,
    /// Its turn to the left from looking down -Z, in radians.
    pub yaw: f32,
    /// How far it looks up, in radians. It is negative above the target.
    pub pitch: f32,
    /// Its projection.
    pub lens: Lens,
    /// How near and far the wheel takes it. The default is 1/20 to 20 times the first distance.
    pub distance_range: RangeInclusive<f32>,
    /// The turn for a point of dragging. The default is 0.01.
    pub radians_per_point: f32,
}

/// What a notch of the wheel divides the distance by.
const ZOOM_PER_NOTCH: f32 = 1.1;

impl OrbitCamera {
    /// A camera at `position` that looks at `target`.
    pub fn new(position: Vec3, target: Vec3) -> Self {
        let ((yaw, pitch), distance) = (angles(target - position), position.distance(target));
        Self {
            target,
            distance,
            yaw,
            pitch,
            lens: Lens::default(),
            distance_range: distance / 20.0..=distance * 20.0,
            radians_per_point: 0.01,
        }
    }

    /// Follows the input. Call it in each update.
    pub fn update<State>(&mut self, controller: &GlkViewController<State>) {
        self.steer(controller.view(), controller.delta_seconds());
    }

    /// The same for a view with no controller, in each event, with 0 for `seconds`.
    pub fn steer(&mut self, view: &GlkView, seconds: f32) {
        let input = view.input();
        let by = input.drag(MouseButton::Left);
        turn(
            &mut self.yaw,
            &mut self.pitch,
            by * self.radians_per_point,
            &input,
            seconds,
        );

        let pan = (input.drag(MouseButton::Right) + input.drag(MouseButton::Middle))
            * (self.distance * units_per_point(self.lens, view.size()));
        self.target += self.rotation() * vec3(-pan.x, pan.y, 0.0);

        if input.scroll().y != 0.0 {
            let distance = self.distance / ZOOM_PER_NOTCH.powf(input.scroll().y);
            self.distance = distance
                .min(*self.distance_range.end())
                .max(*self.distance_range.start());
        }
    }
}

impl Camera for OrbitCamera {
    fn position(&self) -> Vec3 {
        self.target - self.forward() * self.distance
    }

    fn rotation(&self) -> Quat {
        rotation(self.yaw, self.pitch)
    }

    fn lens(&self) -> Lens {
        self.lens
    }
}
