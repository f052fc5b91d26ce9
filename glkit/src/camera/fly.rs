//! A camera that flies freely.

use glkit_math::{Quat, Vec2, Vec3, vec3};

use super::{Camera, Lens, angles, rotation, turn};
use crate::{CursorGrab, GamepadButton, GlkViewController, Key, MouseButton};

/// A camera that flies where it looks.
///
/// [`Input::direction`](crate::Input::direction) moves it, E and Q or the bumpers raise and lower it,
/// and Shift makes it four times as fast. The right stick turns it, and so does the mouse while its right
/// button is held or the cursor is [locked](CursorGrab::Locked).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FlyCamera {
    /// Where the eye is.
    pub position: Vec3,
    /// Its turn to the left from looking down -Z, in radians.
    pub yaw: f32,
    /// How far it looks up, in radians.
    pub pitch: f32,
    /// Its projection.
    pub lens: Lens,
    /// In units a second. The default is 5.
    pub speed: f32,
    /// The turn for a unit of the mouse's motion, in radians. The default is 0.003.
    pub sensitivity: f32,
}

impl FlyCamera {
    /// A camera at `position` that looks at `target`.
    pub fn new(position: Vec3, target: Vec3) -> Self {
        let (yaw, pitch) = angles(target - position);
        Self {
            position,
            yaw,
            pitch,
            lens: Lens::default(),
            speed: 5.0,
            sensitivity: 0.003,
        }
    }

    /// Follows the input. Call it in each update.
    pub fn update<State>(&mut self, controller: &GlkViewController<State>) {
        let (input, seconds) = (controller.input(), controller.delta_seconds());
        let looks = input.held(MouseButton::Right)
            || controller.window().cursor_grab() == CursorGrab::Locked;
        let by = if looks {
            input.mouse_motion() * self.sensitivity
        } else {
            Vec2::ZERO
        };
        turn(&mut self.yaw, &mut self.pitch, by, &input, seconds);

        let along = input.direction();
        let rise = input.axis(
            (Key::Q, GamepadButton::LeftBumper),
            (Key::E, GamepadButton::RightBumper),
        );
        let way = self.rotation() * vec3(along.x, 0.0, -along.y) + Vec3::Y * rise;
        let boost = if input.modifiers().shift { 4.0 } else { 1.0 };
        self.position += way.clamp_length_max(1.0) * (self.speed * boost * seconds);
    }
}

impl Camera for FlyCamera {
    fn position(&self) -> Vec3 {
        self.position
    }

    fn rotation(&self) -> Quat {
        rotation(self.yaw, self.pitch)
    }

    fn lens(&self) -> Lens {
        self.lens
    }
}
