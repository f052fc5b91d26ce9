//! The colour of the ground and the sea, in sRGB from 0 to 255.
//!
//! `planet.frag` finds water by its colour, so only water may be much bluer than it is red.

use glam::{Vec3, vec3};

use crate::climate::Climate;
use crate::map::Texel;
use crate::noise::{Noise, bell, ramp};
use crate::terrain::Terrain;

const SHELF: Noise = Noise(30);
const SEA_FLOOR: Noise = Noise(31);
const FLOES: Noise = Noise(32);
const SOIL: Noise = Noise(33);
const MOTTLING: Noise = Noise(34);

const ABYSS: Vec3 = vec3(7.0, 28.0, 68.0);
const OPEN_SEA: Vec3 = vec3(11.0, 52.0, 102.0);
const SHELF_SEA: Vec3 = vec3(16.0, 84.0, 126.0);
const LAGOON: Vec3 = vec3(48.0, 152.0, 160.0);
const RIVER: Vec3 = vec3(26.0, 64.0, 72.0);
const PALE_SAND: Vec3 = vec3(214.0, 186.0, 136.0);
const RED_SAND: Vec3 = vec3(180.0, 128.0, 82.0);
const STEPPE: Vec3 = vec3(150.0, 134.0, 80.0);
const GRASS: Vec3 = vec3(86.0, 108.0, 52.0);
const FOREST: Vec3 = vec3(46.0, 80.0, 38.0);
const RAIN_FOREST: Vec3 = vec3(26.0, 64.0, 28.0);
const TAIGA: Vec3 = vec3(38.0, 62.0, 40.0);
const TUNDRA: Vec3 = vec3(116.0, 108.0, 84.0);
const ROCK: Vec3 = vec3(108.0, 92.0, 76.0);
const SNOW: Vec3 = vec3(236.0, 240.0, 244.0);

pub fn colour(texel: Texel, terrain: &Terrain, climate: Climate) -> Vec3 {
    let inland = terrain.inland[texel];
    // A shore one texel wide, however gently the ground shelves.
    let shore = terrain
        .inland
        .east_slope(texel)
        .hypot(terrain.inland.north_slope(texel))
        * 0.7
        + 1e-6;
    sea(texel.point(), -inland, climate)
        .lerp(land(texel, terrain, climate), ramp(-shore, shore, inland))
}

fn sea(point: Vec3, offshore: f32, Climate { warmth, .. }: Climate) -> Vec3 {
    let shelf = 0.035 + 0.13 * ramp(-0.25, 0.45, SHELF.fractal(point * 5.0, 4, 0.5));
    let depth = offshore + 0.16 * SEA_FLOOR.fractal(point * 7.0, 6, 0.6);
    let water = OPEN_SEA
        .lerp(ABYSS, ramp(0.0, 0.45, depth))
        .lerp(SHELF_SEA, 0.8 * ramp(1.3 * shelf, 0.5 * shelf, offshore))
        .lerp(
            LAGOON,
            0.8 * bell(offshore, 0.3 * shelf) * ramp(0.3, 0.9, warmth),
        );

    let floes = FLOES.fractal(point * 22.0, 5, 0.7);
    let frozen = ramp(
        -0.1,
        -0.17,
        warmth + 0.14 * floes - 0.08 * bell(offshore, 0.1),
    );
    water.lerp(
        SNOW * (0.95 + 0.06 * floes * ramp(-0.5, -0.2, warmth)),
        frozen,
    )
}

fn land(texel: Texel, terrain: &Terrain, Climate { warmth, moisture }: Climate) -> Vec3 {
    let (point, height) = (texel.point(), terrain.height[texel]);
    let bent = point + 0.06 * SOIL.vector(point * 9.0, 3, 0.5);
    let soil = SOIL.fractal(bent * vec3(7.0, 13.0, 7.0), 6, 0.62);
    let mottling = MOTTLING.fractal(point * 45.0, 4, 0.75);

    let desert = PALE_SAND.lerp(RED_SAND, ramp(-0.4, 0.7, soil + height));
    let moisture = moisture + 0.12 * mottling;
    let ground = desert
        .lerp(STEPPE, ramp(0.14, 0.38, moisture))
        .lerp(GRASS, ramp(0.34, 0.54, moisture))
        .lerp(FOREST, ramp(0.52, 0.7, moisture))
        .lerp(RAIN_FOREST, ramp(0.7, 1.0, moisture))
        .lerp(TAIGA, ramp(0.6, 0.35, warmth) * ramp(0.35, 0.6, moisture))
        .lerp(TUNDRA, ramp(0.3, 0.1, warmth + 0.15 * mottling))
        .lerp(ROCK, 0.85 * ramp(0.18, 0.55, height));

    let drainage = terrain.catchment[texel].ln_1p();
    let river = ramp(6.5, 10.0, drainage) * ramp(-0.1, 0.2, warmth);
    // Snow lingers on ridges after it has left the valleys.
    let snow = ramp(
        0.3,
        -0.12,
        warmth + 0.13 * (drainage - 0.6).min(2.0) + 0.26 * mottling,
    );
    (ground * (1.0 + 0.13 * mottling))
        .lerp(RIVER, 0.55 * river)
        .lerp(SNOW, snow)
}
