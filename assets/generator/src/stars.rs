//! The backdrop: a flat star field with a galaxy along its middle row. It tiles in both directions.

use std::f32::consts::TAU;

use glam::{Vec3, vec2, vec3};

use crate::map::{HEIGHT, Map, Texel, WIDTH};
use crate::noise::{Noise, Random, bell, ramp};

const STAR_CLOUDS: Noise = Noise(60);
const DUST: Noise = Noise(61);
const STAR_SEED: u32 = 62;

const EMPTY_SPACE: Vec3 = vec3(2.0, 3.0, 8.0);
const GALAXY_EDGE: Vec3 = vec3(15.0, 22.0, 44.0);
const GALAXY_CORE: Vec3 = vec3(30.0, 22.0, 10.0);
const HOT_STAR: Vec3 = vec3(175.0, 205.0, 255.0);
const COOL_STAR: Vec3 = vec3(255.0, 215.0, 170.0);

/// sRGB from 0 to 255.
pub fn sky() -> Map<Vec3> {
    let galaxy = Map::from_fn(galaxy);
    let mut sky = Map::from_fn(|texel| {
        EMPTY_SPACE + GALAXY_EDGE * galaxy[texel] + GALAXY_CORE * galaxy[texel].powi(3)
    });
    let mut random = Random::new(STAR_SEED);
    for _ in 0..60_000 {
        let centre = vec2(random.unit() * WIDTH as f32, random.unit() * HEIGHT as f32);
        let (x, y) = (centre.x as isize, centre.y as isize);
        if random.unit() > 0.09 + 0.9 * galaxy[Texel::at(x, y)].powi(2) {
            continue;
        }
        // Most stars are barely there and a handful blaze.
        let brightness = (0.075 * (random.unit() + 1e-6).powf(-0.55)).min(2.5);
        let colour = HOT_STAR.lerp(COOL_STAR, random.unit().powf(1.5)) * brightness;
        for row in y - 7..=y + 7 {
            for column in x - 7..=x + 7 {
                let distance = centre.distance(vec2(column as f32, row as f32) + 0.5);
                let glare = 0.05 * brightness.min(1.5) * bell(distance, 2.8);
                sky[Texel::at(column, row.rem_euclid(HEIGHT as isize))] +=
                    colour * (bell(distance, 0.8) + glare);
            }
        }
    }
    sky
}

/// Brightness from 0 to about 1, fading to nothing at the top and bottom rows.
fn galaxy(texel: Texel) -> f32 {
    let (x, y) = texel.column_and_row();
    let (sin, cos) = (TAU * x as f32 / WIDTH as f32).sin_cos();
    let across = TAU * (y as f32 - HEIGHT as f32 / 2.0) / WIDTH as f32;
    // Sampling on a cylinder joins the left edge to the right.
    let point = vec3(cos, across, sin);

    let clouds = STAR_CLOUDS.fractal(point * 2.5, 7, 0.62);
    let band = 0.3 * bell(across, 0.75) + 0.6 * bell(across + 0.2 * clouds, 0.32);
    let dust = DUST.fractal(point * vec3(3.0, 5.0, 3.0), 7, 0.64);
    let lanes = ramp(-0.2, 0.35, dust) * bell(across + 0.3 * dust, 0.24);
    band * (1.0 + 0.7 * clouds) * (1.0 - 0.8 * lanes)
}
