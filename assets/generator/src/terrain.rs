//! The shape of the ground: continents, mountain belts, and the valleys that rivers cut in them.
//!
//! Noise alone makes hills without drainage, which the eye reads as crumpled paper. So noise only
//! decides the coasts and where land rises; heights come from balancing that uplift with erosion.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::Vec3;

use crate::map::{Map, Texel, place};
use crate::noise::{Noise, Random, bell, ramp};

const DRIFT: Noise = Noise(1);
const COAST: Noise = Noise(2);
const RUGGEDNESS: Noise = Noise(3);
const FAULTS: Noise = Noise(4);
const RANGES: Noise = Noise(5);
const ISLANDS: Noise = Noise(6);
const HILLS: Noise = Noise(7);
const MEANDER_SEED: u32 = 8;

/// Latitude, longitude and radius in degrees of the masses that noise bends into continents. They
/// put a coast and open sea in the sunlight of the first frame, and land in its night.
#[rustfmt::skip]
const LAND_MASSES: [[f32; 3]; 16] = [
    [38.0, -34.0, 17.0], [54.0, -76.0, 15.0], [20.0, -8.0, 15.5], [48.0, 12.0, 11.0],
    [27.0, 44.0, 17.0], [-4.0, 30.0, 15.0], [-22.0, 6.0, 12.0], [48.0, 72.0, 20.0],
    [-30.0, -58.0, 11.0], [-8.0, 66.0, 9.0], [30.0, 150.0, 20.0], [2.0, 172.0, 15.0],
    [-28.0, -160.0, 20.0], [-32.0, 112.0, 15.0], [28.0, -122.0, 11.0], [-88.0, 0.0, 20.0],
];

pub struct Terrain {
    /// Positive on land and negative at sea, growing with distance from the shore.
    pub inland: Map<f32>,
    /// 0 at sea level and about 1 on the high peaks.
    pub height: Map<f32>,
    /// The area that drains through each texel, in equatorial texels.
    pub catchment: Map<f32>,
}

impl Terrain {
    pub fn new() -> Self {
        let inland = Map::from_fn(|texel| inland(texel.point()));
        let uplift = Map::from_fn(|texel| uplift(texel.point(), inland[texel]));
        let height = Map::from_fn(|texel| {
            let hills = 0.12 * HILLS.fractal(texel.point() * 14.0, 5, 0.6);
            (0.2 + inland[texel] + uplift[texel] + hills).max(0.0)
        });
        let catchment = Map::from_fn(|_| 0.0);
        let mut terrain = Self {
            inland,
            height,
            catchment,
        };
        let mut random = Random::new(MEANDER_SEED);
        for _ in 0..3 {
            terrain.erode(&uplift, &mut random);
        }
        terrain
    }

    /// Routes rain over the present heights, then sets every slope to the one at which its stream
    /// wears the ground down as fast as it rises: steep for a trickle, flat for a great river.
    fn erode(&mut self, uplift: &Map<f32>, random: &mut Random) {
        let streams = self.streams(random);
        self.catchment = Map::from_fn(Texel::narrowing);
        for &(from, to) in streams.iter().rev() {
            self.catchment[to] += self.catchment[from];
        }
        self.height = Map::from_fn(|_| 0.0);
        for &(from, to) in &streams {
            let run = from.point().distance(to.point());
            let slope = 66.0 * uplift[from] / (self.catchment[from] + 1.0).powf(0.45);
            self.height[from] = self.height[to] + slope * run;
        }
    }

    /// Each land texel with the neighbour that it drains to, downstream ones first. Flooding
    /// inwards from the sea, lowest ground first, gives even a closed basin a way out.
    fn streams(&self, random: &mut Random) -> Vec<(Texel, Texel)> {
        let mut reached = Map::from_fn(|texel| self.inland[texel] <= 0.0);
        let mut front: BinaryHeap<_> = Texel::all()
            .filter(|&texel| reached[texel] && neighbours(texel).any(|next| !reached[next]))
            .map(|texel| Reverse((0, texel)))
            .collect();
        let mut streams = Vec::new();
        while let Some(Reverse((_, low))) = front.pop() {
            for next in neighbours(low) {
                // Skipping some diagonals keeps valleys from following the grid.
                let diagonal = next.column_and_row().0 != low.column_and_row().0
                    && next.column_and_row().1 != low.column_and_row().1;
                if reached[next] || (diagonal && random.unit() < 0.5) {
                    continue;
                }
                reached[next] = true;
                streams.push((next, low));
                // The bits of a positive float sort as its value does.
                let level = self.height[next] * (1.0 + 0.1 * random.unit());
                front.push(Reverse((level.to_bits(), next)));
            }
        }
        streams
    }
}

fn neighbours(texel: Texel) -> impl Iterator<Item = Texel> {
    let steps = [
        (1, 0),
        (-1, 0),
        (0, 1),
        (0, -1),
        (1, 1),
        (-1, 1),
        (1, -1),
        (-1, -1),
    ];
    steps
        .into_iter()
        .map(move |(east, south)| texel.offset(east, south))
}

fn inland(point: Vec3) -> f32 {
    let drifted = (point + 0.3 * DRIFT.vector(point * 2.2, 4, 0.45)).normalize();
    let mass: f32 = LAND_MASSES
        .iter()
        .map(|&[latitude, longitude, radius]| {
            bell(
                drifted.distance(place(latitude, longitude)),
                radius.to_radians(),
            )
        })
        .sum();
    // Some shores are long beaches and others are broken into fjords, most of all in the cold.
    let roughness = 0.57 + 0.16 * RUGGEDNESS.at(point * 3.0) + 0.1 * point.y * point.y;
    let continents = 0.75 * (mass.min(0.9) - 0.45)
        + 0.56 * COAST.fractal(point.lerp(drifted, 0.35) * 4.6, 8, roughness);

    let arc =
        bell(FAULTS.fractal(point * 2.2, 3, 0.4), 0.05) * ramp(-0.1, 0.25, ISLANDS.at(point * 2.5));
    let islands = -0.4 + arc * (0.36 + 0.45 * ISLANDS.fractal(point * 20.0, 5, 0.55));
    // A soft maximum, so that the sea floor has no crease where the two meet.
    ((continents * 16.0).exp() + (islands * 16.0).exp()).ln() / 16.0
}

/// How fast the ground rises: slowly on the plains, and fast in belts along faults.
fn uplift(point: Vec3, inland: f32) -> f32 {
    let fault = FAULTS.fractal(point * 2.6 + 5.0, 4, 0.45);
    let belt = bell(fault, 0.11) * ramp(-0.3, 0.2, RANGES.at(point * 3.0));
    let uplands = ramp(0.0, 0.5, RANGES.fractal(point * 7.0, 4, 0.55));
    0.025 + (0.9 * belt + 0.2 * uplands) * ramp(-0.05, 0.08, inland)
}
