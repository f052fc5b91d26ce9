//! What moves and what is switched on. It knows nothing of GL.

use std::f32::consts::TAU;

use glkit::prelude::*;

/// Everything makes a whole number of turns in this time.
const LOOP_SECONDS: f32 = 96.0;

pub struct Court {
    seconds: f32,
    pub sunset: bool,
    pub point_light: bool,
    pub spot: bool,
    pub fog: bool,
    pub skybox: bool,
    pub reflection: bool,
    pub per_pixel: bool,
}

impl Default for Court {
    fn default() -> Self {
        Self {
            seconds: 0.0,
            sunset: true,
            point_light: true,
            spot: true,
            fog: true,
            skybox: true,
            reflection: true,
            per_pixel: true,
        }
    }
}

impl Court {
    /// The angle of something that makes this many turns in a loop.
    pub fn angle(&self, turns: f32) -> f32 {
        TAU * turns * self.seconds / LOOP_SECONDS
    }

    pub fn camera(&self) -> Vec3 {
        on_circle(self.angle(1.0), 8.2, 2.3)
    }

    pub fn orb(&self) -> Vec3 {
        let height = 0.9 + 0.3 * self.angle(31.0).sin();
        on_circle(self.angle(14.0) - 1.15, 3.1, height)
    }

    /// Where the spot meets the floor.
    pub fn spot_target(&self) -> Vec3 {
        on_circle(1.2 - self.angle(7.0), 3.3, 0.0)
    }
}

pub fn on_circle(angle: f32, radius: f32, height: f32) -> Vec3 {
    vec3(radius * angle.sin(), height, radius * angle.cos())
}

impl GlkViewControllerDelegate for Court {
    fn update(&mut self, controller: &mut GlkViewController<Self>) -> Result {
        self.seconds = (self.seconds + controller.delta_seconds()) % LOOP_SECONDS;
        Ok(())
    }

    fn event(&mut self, controller: &mut GlkViewController<Self>, event: &Event) -> Result {
        let Event::KeyDown(key) = event else {
            return Ok(());
        };
        match key {
            Key::Digit1 => self.sunset ^= true,
            Key::Digit2 => self.point_light ^= true,
            Key::Digit3 => self.spot ^= true,
            Key::F => self.fog ^= true,
            Key::S => self.skybox ^= true,
            Key::R => self.reflection ^= true,
            Key::P => self.per_pixel ^= true,
            Key::Space => controller.set_paused(self, !controller.is_paused()),
            Key::Escape => controller.close(),
            _ => {}
        }
        // A paused view does not draw by itself.
        controller.view_mut().set_needs_display();
        Ok(())
    }
}
