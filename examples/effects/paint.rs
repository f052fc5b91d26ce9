//! The scene's pictures, computed at the start.

use std::f32::consts::{PI, TAU};

use glkit::prelude::*;

/// The colour of the fog. The sky fades to it, so that the floor has no edge.
pub const HAZE: Vec3 = vec3(0.42, 0.27, 0.40);
/// Towards the sun.
pub const SUN: Vec3 = vec3(0.32, 0.13, -0.938);
/// The side of the square that [`tiles`] covers on the floor.
pub const TILES_SIDE: f32 = 2.4;

fn ramp(from: f32, to: f32, value: f32) -> f32 {
    let t = ((value - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// A square picture of a function of x and y, each from -1 to 1.
fn picture(side: u32, color_at: impl Fn(f32, f32) -> Vec4) -> Result<Image> {
    let place = |index| (2 * index + 1) as f32 / side as f32 - 1.0;
    let mut rgba = Vec::new();
    for y in 0..side {
        for x in 0..side {
            let color = color_at(place(x), place(y)) * 255.0 + 0.5;
            rgba.extend([color.x as u8, color.y as u8, color.z as u8, color.w as u8]);
        }
    }
    Image::from_rgba(side, side, rgba)
}

/// Four tiles, two dark and two pale, with faint veins.
pub fn tiles() -> Result<Image> {
    picture(128, |x, y| {
        let vein = (PI * (2.0 * x + y) + 1.7 * (PI * (2.0 * y - x)).sin()).sin();
        let stone = if x * y > 0.0 { 0.9 } else { 0.55 } - 0.04 * ramp(0.6, 1.0, vein);
        let from_joint = 0.5 - (x.abs() - 0.5).abs().max((y.abs() - 0.5).abs());
        Vec3::splat(stone * (0.55 + 0.45 * ramp(0.0, 0.03, from_joint))).extend(1.0)
    })
}

/// White that fades from the middle.
pub fn glow() -> Result<Image> {
    picture(64, |x, y| {
        Vec3::ONE.extend((1.0 - x.hypot(y)).max(0.0).powi(3))
    })
}

/// The sky and hills all round, and below them a likeness of the floor for mirrors to show.
pub fn surroundings(side: u32) -> Result<TextureSource> {
    let face = |direction: fn(f32, f32) -> Vec3| {
        let color_at = |x, y| view_towards(direction(x, y).normalize()).extend(1.0);
        picture(side, color_at).map(TextureSource::image)
    };
    Ok(TextureSource::cube_faces([
        face(|x, y| vec3(1.0, -y, -x))?,
        face(|x, y| vec3(-1.0, -y, x))?,
        face(|x, y| vec3(x, 1.0, y))?,
        face(|x, y| vec3(x, -1.0, -y))?,
        face(|x, y| vec3(x, -y, 1.0))?,
        face(|x, y| vec3(-x, -y, -1.0))?,
    ]))
}

fn view_towards(direction: Vec3) -> Vec3 {
    let up = direction.y;
    if up < 0.0 {
        let distance = 2.0 / -up;
        let wave = |along: f32| (along * distance * TAU / TILES_SIDE).sin();
        let pale = ramp(-0.1, 0.1, wave(direction.x) * wave(direction.z));
        let stone = vec3(0.3, 0.3, 0.42) * (0.6 + 0.5 * pale);
        return HAZE.lerp(stone, (-distance * distance * 0.006).exp());
    }

    let from_sun = direction.distance(SUN);
    let warmth = (-1.1 * from_sun).exp();
    let low = vec3(0.72, 0.36, 0.45).lerp(vec3(1.25, 0.72, 0.3), warmth);
    let middle = vec3(0.22, 0.2, 0.46).lerp(vec3(0.55, 0.28, 0.48), warmth);
    let mut color = low.lerp(middle, ramp(0.02, 0.36, up));
    color = color.lerp(vec3(0.1, 0.13, 0.36), ramp(0.2, 0.8, up));
    color += vec3(1.0, 0.65, 0.3) * (0.6 * (-11.0 * from_sun).exp() + ramp(0.042, 0.02, from_sun));
    if up > 0.6 {
        return color;
    }

    let around = direction.x.atan2(direction.z);
    let streaks = (46.0 * up + 2.2 * (3.0 * around + 9.0 * up).sin() + 0.5 * (11.0 * around).sin())
        .sin()
        * (4.0 * around + 13.0 * up).cos();
    let cloud = ramp(0.2, 1.0, streaks) * ramp(0.1, 0.2, up) * ramp(0.6, 0.3, up);
    color = color.lerp(low * 1.05, 0.5 * cloud);
    if up > 0.15 {
        return color;
    }

    for (height, phase, shade) in [
        (0.075, 0.6, vec3(0.5, 0.28, 0.42)),
        (0.04, 2.0, vec3(0.3, 0.19, 0.35)),
    ] {
        let peaks = |count: f32| 0.6 - (count * (around + phase)).sin().abs();
        let ridge = height * (1.0 + 0.6 * peaks(4.0) + 0.3 * peaks(11.0) + 0.12 * peaks(23.0));
        color = color.lerp(shade, ramp(ridge + 0.006, ridge - 0.006, up));
    }
    HAZE.lerp(color, ramp(0.0, 0.05, up))
}
