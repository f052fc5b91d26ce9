//! Warmth and rain, which decide both what grows and where people live.

use crate::map::{Map, Texel};
use crate::noise::{Noise, bell, ramp};
use crate::terrain::Terrain;

const WARMTH: Noise = Noise(20);
const RAIN: Noise = Noise(21);

#[derive(Clone, Copy)]
pub struct Climate {
    /// 1 in the tropical lowlands, and below 0 where snow never melts.
    pub warmth: f32,
    /// 0 in sand desert and 1 in rain forest.
    pub moisture: f32,
}

pub fn climate(terrain: &Terrain) -> Map<Climate> {
    let interior = Map::from_fn(|texel| f32::from(terrain.inland[texel] > 0.0)).blurred(60);
    let upland = terrain.height.blurred(4);
    Map::from_fn(|texel: Texel| {
        let (point, height) = (texel.point(), terrain.height[texel]);
        let latitude = (texel.latitude() + 12.0 * WARMTH.fractal(point * 3.0, 8, 0.58)).abs();
        let polar = (latitude / 69.0).powi(2);
        let warmth = 1.0 - polar - 1.3 * upland[texel] * (1.0 - 0.6 * polar).max(0.0);

        // Air rises and rains at the equator, and sinks dry over the subtropics.
        let belts = 0.7 + 0.25 * bell(latitude, 10.0) - 0.43 * bell(latitude - 25.0, 9.0);
        let valleys = 0.035 * terrain.catchment[texel].ln_1p() + 1.2 * (upland[texel] - height);
        let moisture = belts - 0.22 * ramp(0.55, 1.0, interior[texel]) - 0.15 * upland[texel]
            + 0.5 * RAIN.fractal(point * 3.5, 8, 0.62)
            + valleys;
        Climate { warmth, moisture }
    })
}
