//! The space that a mesh takes up.

use glkit_math::Vec3;

/// A box whose edges lie along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[doc(alias = "MDLAxisAlignedBoundingBox")]
pub struct MeshBounds {
    /// The corner with the least coordinates.
    pub min: Vec3,
    /// The corner with the greatest.
    pub max: Vec3,
}

impl MeshBounds {
    /// The middle of the box.
    pub fn center(&self) -> Vec3 {
        (self.min + self.max) / 2.0
    }

    /// The distance from the middle to a corner: the radius of a sphere that holds the box.
    pub fn radius(&self) -> f32 {
        self.min.distance(self.max) / 2.0
    }
}
