//! Seeded randomness: a number stream, and gradient noise in three dimensions.
//!
//! Sampling solid noise on the sphere, not flat noise on the map, is what leaves no seam at the
//! date line and no pinch at the poles.

use std::f32::consts::TAU;

use glam::{IVec3, Mat3, Vec3, vec3};

/// Scrambles the bits of `x`.
fn hash(mut x: u32) -> u32 {
    x = (x ^ (x >> 16)).wrapping_mul(0x85eb_ca6b);
    x = (x ^ (x >> 13)).wrapping_mul(0xc2b2_ae35);
    x ^ (x >> 16)
}

/// A repeatable stream of random numbers.
pub struct Random(u32);

impl Random {
    pub fn new(seed: u32) -> Self {
        Self(hash(seed))
    }

    /// Uniform in 0..1.
    pub fn unit(&mut self) -> f32 {
        self.0 = self.0.wrapping_add(0x9e37_79b9);
        (hash(self.0) >> 8) as f32 / (1 << 24) as f32
    }

    /// Uniform on the unit sphere.
    pub fn direction(&mut self) -> Vec3 {
        let y = 2.0 * self.unit() - 1.0;
        let (sin, cos) = (TAU * self.unit()).sin_cos();
        let radius = (1.0 - y * y).sqrt();
        vec3(radius * cos, y, radius * sin)
    }
}

/// One smooth random field, named by its seed. Values centre on 0 and seldom pass ±0.6.
#[derive(Clone, Copy)]
pub struct Noise(pub u32);

/// Doubles the frequency and turns the lattice, so that no two octaves line up.
const NEXT_OCTAVE: Mat3 =
    Mat3::from_cols_array(&[0.0, 1.6, 1.2, -1.6, 0.72, -0.96, -1.2, -0.96, 1.28]);

impl Noise {
    /// One octave, with features about a unit across.
    pub fn at(self, point: Vec3) -> f32 {
        let seed = hash(self.0);
        // Gradient noise is zero on its lattice, so each field shifts the lattice differently.
        let point = point + gradient(seed);
        let cell = point.floor();
        let (within, cell) = (point - cell, cell.as_ivec3());
        let corner = |x, y, z| {
            let offset = IVec3::new(x, y, z);
            let key = (cell + offset).as_uvec3().to_array().into_iter().zip([
                0x2c1b_3c6d,
                0x297a_2d39,
                0x68e3_1da5,
            ]);
            let key = key.fold(seed, |sum, (c, factor)| {
                sum.wrapping_add(c.wrapping_mul(factor))
            });
            gradient(hash(key)).dot(within - offset.as_vec3())
        };
        let fade = within * within * within * (within * (within * 6.0 - 15.0) + 10.0);
        let edge = |y, z| mix(corner(0, y, z), corner(1, y, z), fade.x);
        let face = |z| mix(edge(0, z), edge(1, z), fade.y);
        mix(face(0), face(1), fade.z)
    }

    /// A sum of octaves, each `roughness` times as strong as the one before.
    pub fn fractal(self, mut point: Vec3, octaves: u32, roughness: f32) -> f32 {
        let (mut sum, mut amplitude) = (0.0, 1.0);
        for octave in 0..octaves {
            sum += amplitude * self.variant(octave).at(point);
            amplitude *= roughness;
            point = NEXT_OCTAVE * point;
        }
        sum
    }

    /// Three independent fractals, for bending the domain of another field.
    pub fn vector(self, point: Vec3, octaves: u32, roughness: f32) -> Vec3 {
        Vec3::from_array(
            [100, 101, 102].map(|axis| self.variant(axis).fractal(point, octaves, roughness)),
        )
    }

    fn variant(self, index: u32) -> Self {
        Self(self.0.wrapping_mul(131).wrapping_add(index))
    }
}

/// A point of the cube ±1, from three groups of ten bits.
fn gradient(bits: u32) -> Vec3 {
    Vec3::from_array([0, 10, 20].map(|shift| ((bits >> shift) & 1023) as f32 / 511.5 - 1.0))
}

pub fn mix(from: f32, to: f32, amount: f32) -> f32 {
    from + (to - from) * amount
}

/// Rises smoothly from 0 at `from` to 1 at `to`. Either may be the greater.
pub fn ramp(from: f32, to: f32, x: f32) -> f32 {
    let t = ((x - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// 1 at `x` = 0, falling to 0.37 at ±`width`.
pub fn bell(x: f32, width: f32) -> f32 {
    (-(x / width).powi(2)).exp()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn noise_is_continuous_centred_and_different_for_each_seed() {
        let mut random = Random::new(0);
        let points: Vec<_> = (0..2000).map(|_| random.direction() * 9.0).collect();
        let mean =
            |value: &dyn Fn(Vec3) -> f32| points.iter().map(|&p| value(p)).sum::<f32>() / 2000.0;
        assert!(mean(&|p| Noise(1).at(p)).abs() < 0.03);
        assert!(mean(&|p| (Noise(1).at(p) - Noise(2).at(p)).abs()) > 0.1);
        for &point in &points {
            assert!((Noise(1).at(point) - Noise(1).at(point + 0.01)).abs() < 0.06);
        }
    }
}
