//! The lights of the night side: cities, their suburbs, and towns along the roads between them.

use glam::Vec3;

use crate::climate::Climate;
use crate::map::{Map, TEXEL_ANGLE, Texel};
use crate::noise::{Noise, Random, bell, ramp};
use crate::terrain::Terrain;

const PROSPERITY: Noise = Noise(50);
const ROADS: Noise = Noise(51);
const SETTLEMENT_SEED: u32 = 52;

const CITIES: usize = 900;
const VILLAGES: usize = 26_000;

/// Brightness from 0 to 1.
pub fn lights(terrain: &Terrain, climate: &Map<Climate>) -> Map<f32> {
    let appeal = Map::from_fn(|texel| appeal(texel, terrain, climate[texel]));
    let mut random = Random::new(SETTLEMENT_SEED);
    let mut glow = Map::from_fn(|_| 0.0);

    let cities: Vec<_> = (0..CITIES).map(|_| settle(&appeal, &mut random)).collect();
    for (rank, &city) in cities.iter().enumerate() {
        // As on Earth, a few cities are huge and most are small.
        let size = (10.0 / (rank as f32 + 10.0)).powf(0.45);
        shine(&mut glow, city, 0.6 + 1.7 * size, 0.5 + 2.2 * size);
        for _ in 0..(150.0 * size * size) as usize {
            let reach = (3.0 + 14.0 * size) * TEXEL_ANGLE * random.unit();
            let suburb = (city + random.direction() * reach).normalize();
            shine(&mut glow, suburb, 0.65, 0.5 * random.unit().powi(2));
        }
        let mut larger = cities[..rank].to_vec();
        larger.sort_by(|a, b| a.distance(city).total_cmp(&b.distance(city)));
        for &other in larger
            .iter()
            .take(2)
            .filter(|other| other.distance(city) < 0.11)
        {
            light_road(&mut glow, city, other, &mut random);
        }
    }
    for _ in 0..VILLAGES {
        let village = settle(&appeal, &mut random);
        shine(&mut glow, village, 0.6, 0.03 + 0.4 * random.unit().powi(5));
    }

    let on_land = Map::from_fn(|texel| {
        if terrain.inland[texel] > 0.0 {
            glow[texel]
        } else {
            0.0
        }
    });
    let haze = on_land.blurred(7);
    // The square root spends the eight bits on faint lights; the shader squares them again.
    Map::from_fn(|texel| (1.0 - (-on_land[texel] - 0.45 * haze[texel]).exp()).sqrt())
}

/// The chance that people settle here: they like mild, watered lowland by a coast or a river.
fn appeal(texel: Texel, terrain: &Terrain, climate: Climate) -> f32 {
    let inland = terrain.inland[texel];
    if inland <= 0.0 {
        return 0.0;
    }
    let waterside = bell(inland, 0.035).max(ramp(4.5, 7.0, terrain.catchment[texel].ln_1p()));
    let region = ramp(-0.3, 0.3, PROSPERITY.fractal(texel.point() * 6.0, 3, 0.5));
    (0.16 + 0.84 * waterside)
        * (0.08 + 0.92 * region)
        * ramp(0.2, 0.5, climate.warmth)
        * ramp(0.05, 0.45, climate.moisture)
        * ramp(0.4, 0.1, terrain.height[texel])
}

fn settle(appeal: &Map<f32>, random: &mut Random) -> Vec3 {
    loop {
        let point = random.direction();
        if random.unit() < appeal[Texel::under(point)] {
            return point;
        }
    }
}

fn light_road(glow: &mut Map<f32>, from: Vec3, to: Vec3, random: &mut Random) {
    let steps = (from.distance(to) / TEXEL_ANGLE) as usize;
    for step in 1..steps {
        let straight = from.lerp(to, step as f32 / steps as f32);
        let winding = straight + 0.012 * ROADS.vector(straight * 30.0, 2, 0.5);
        shine(
            glow,
            winding.normalize(),
            0.6,
            0.06 + 0.35 * random.unit().powi(6),
        );
    }
}

/// Adds a round spot, `radius` texel heights wide on the ground.
fn shine(glow: &mut Map<f32>, centre: Vec3, radius: f32, brightness: f32) {
    let middle = Texel::under(centre);
    let rows = (2.5 * radius).ceil() as isize;
    let columns = (rows as f32 / middle.narrowing()).ceil() as isize;
    for south in -rows..=rows {
        for east in -columns..=columns {
            let texel = middle.offset(east, south);
            glow[texel] += brightness * bell(texel.point().distance(centre), radius * TEXEL_ANGLE);
        }
    }
}
