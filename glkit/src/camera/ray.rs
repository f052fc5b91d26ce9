//! Rays, for finding what is under the mouse.

use glkit_math::{Mat4, Vec2, Vec3, unproject, vec3};

use crate::PointSize;

/// A half-line. Each `hit_` method gives the distance along it to the first point of a shape, for
/// [`at`](Self::at), or `None` for a miss. From inside a solid the distance is 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ray {
    /// Where it starts.
    pub origin: Vec3,
    /// Where it goes, with a length of 1.
    pub direction: Vec3,
}

fn ahead(distance: f32) -> Option<f32> {
    (distance.is_finite() && distance >= 0.0).then_some(distance)
}

impl Ray {
    /// A ray along `direction`, of any length.
    pub fn new(origin: Vec3, direction: Vec3) -> Self {
        Self {
            origin,
            direction: direction.normalize_or(Vec3::NEG_Z),
        }
    }

    /// The ray from the near plane through a point of a view of this size, for any view and projection
    /// matrices. `None` if one of them is singular.
    pub fn through(point: Vec2, size: PointSize, view: Mat4, projection: Mat4) -> Option<Self> {
        let (x, y) = (point.x / size.width, 1.0 - point.y / size.height);
        // In eye space a distant camera costs no digits. The far plane may be at infinity.
        let at_depth = |z| unproject(vec3(x, y, z), Mat4::IDENTITY, projection, [0, 0, 1, 1]);
        let (near, beyond, to_world) = (at_depth(0.0)?, at_depth(0.5)?, view.try_inverse()?);
        Some(Self::new(
            to_world.transform_point3(near),
            to_world.transform_vector3(beyond - near),
        ))
    }

    /// The point at this distance.
    pub fn at(self, distance: f32) -> Vec3 {
        self.origin + self.direction * distance
    }

    /// Either side of the plane through `point`.
    pub fn hit_plane(self, point: Vec3, normal: Vec3) -> Option<f32> {
        ahead((point - self.origin).dot(normal) / self.direction.dot(normal))
    }

    /// A ball.
    pub fn hit_sphere(self, center: Vec3, radius: f32) -> Option<f32> {
        let nearest = (center - self.origin).dot(self.direction);
        let half_chord = (radius * radius - self.at(nearest).distance_squared(center)).sqrt();
        ahead(nearest + half_chord).map(|_| (nearest - half_chord).max(0.0))
    }

    /// A box along the axes, between two corners.
    pub fn hit_box(self, min: Vec3, max: Vec3) -> Option<f32> {
        let (mut enters, mut leaves) = (0.0_f32, f32::INFINITY);
        for axis in 0..3 {
            let (origin, direction) = (self.origin[axis], self.direction[axis]);
            if direction != 0.0 {
                let [a, b] = [min[axis], max[axis]].map(|side| (side - origin) / direction);
                (enters, leaves) = (enters.max(a.min(b)), leaves.min(a.max(b)));
            } else if !(min[axis]..=max[axis]).contains(&origin) {
                return None;
            }
        }
        ahead(enters).filter(|_| enters <= leaves)
    }

    /// Either side of a triangle.
    pub fn hit_triangle(self, [a, b, c]: [Vec3; 3]) -> Option<f32> {
        let normal = (b - a).cross(c - a);
        self.hit_plane(a, normal).filter(|&distance| {
            let point = self.at(distance);
            [(a, b), (b, c), (c, a)]
                .iter()
                .all(|&(from, to)| (to - from).cross(point - from).dot(normal) >= 0.0)
        })
    }
}
