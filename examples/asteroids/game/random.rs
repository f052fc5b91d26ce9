//! Random numbers that follow from a seed.

use std::f32::consts::TAU;
use std::ops::Range;

use glkit::prelude::*;

/// A linear congruential generator, of whose state only the well-mixed top bits are used.
#[derive(Clone, Default)]
pub struct Random(pub u64);

impl Random {
    pub fn between(&mut self, range: Range<f32>) -> f32 {
        self.0 = self
            .0
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        let fraction = (self.0 >> 40) as f32 / (1 << 24) as f32;
        range.start + fraction * (range.end - range.start)
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.between(0.0..count as f32) as usize % count
    }

    /// A vector in any direction.
    pub fn vector(&mut self, length: Range<f32>) -> Vec2 {
        Vec2::from_angle(self.between(0.0..TAU)) * self.between(length)
    }

    pub fn axis(&mut self) -> Vec3 {
        self.vector(1.0..1.0)
            .extend(self.between(-1.0..1.0))
            .normalize()
    }
}
