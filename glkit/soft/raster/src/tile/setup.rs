//! The planes from which a primitive's fragments get their depth and their varyings.
//!
//! Only the weights of the vertices get planes. Varyings are mixed straight from the shaded vertices,
//! so setting up costs the same however many there are. Planes are worked out in double precision and
//! measured from a pixel near the primitive in the tile, so that single precision does from there on.

use crate::format::{Encoding, Layout};
use crate::geometry::{Kind, WindowPosition};
use crate::simd::Block;
use crate::window::PIXEL;

/// A value that is linear across the window.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Plane {
    pub at_origin: f32,
    /// For each pixel to the right.
    pub per_x: f32,
    /// For each pixel up.
    pub per_y: f32,
}

/// What the fragments of one primitive in one tile are interpolated from.
///
/// Each plane and the word after it make a block, which is how they are loaded.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Gradients {
    /// The second vertex's weight divided by w, or a point's s.
    pub second: Plane,
    /// In pixels from the tile's corner.
    pub origin_x: f32,
    /// The third vertex's weight divided by w, or a point's t.
    pub third: Plane,
    pub origin_y: f32,
    pub inverse_w: Plane,
    /// A shader's boolean.
    pub front: u32,
    pub depth: Plane,
    padding: u32,
}

/// A primitive that has quads waiting to be shaded.
#[derive(Clone, Copy, Default)]
pub(super) struct Setup<'a> {
    pub gradients: Gradients,
    /// The varyings of its three corners, then of its provoking vertex.
    pub varyings: [&'a [Block]; 4],
}

impl Gradients {
    /// `corners` and `origin` are measured from the tile's corner.
    #[inline(always)]
    pub fn new(kind: Kind, corners: &[WindowPosition; 3], origin: [i32; 2]) -> Self {
        let [a, b, c] = corners;
        let from_first = |[x, y]: [i32; 2]| [f64::from(x - a.xy[0]), f64::from(y - a.xy[1])];
        let ([bx, by], [cx, cy]) = (from_first(b.xy), from_first(c.xy));
        let [x, y] = from_first([origin[0] * PIXEL, origin[1] * PIXEL]);
        let pixel = f64::from(PIXEL);
        let plane = |at_first: f64, per_x: f64, per_y: f64| {
            [
                at_first + per_x * x + per_y * y,
                per_x * pixel,
                per_y * pixel,
            ]
        };
        let (second, third) = match kind {
            Kind::Point(half) => {
                let scale = 0.5 / f64::from(half);
                (plane(0.5, scale, 0.0), plane(0.5, 0.0, -scale))
            }
            Kind::Line => {
                let scale = 1.0 / (bx * bx + by * by);
                (plane(0.0, bx * scale, by * scale), [0.0; 3])
            }
            _ => {
                let scale = 1.0 / (bx * cy - cx * by);
                (
                    plane(0.0, cy * scale, -cx * scale),
                    plane(0.0, -by * scale, bx * scale),
                )
            }
        };
        let through = |[at_a, at_b, at_c]: [f32; 3]| {
            let (to_b, to_c) = (
                f64::from(at_b) - f64::from(at_a),
                f64::from(at_c) - f64::from(at_a),
            );
            let part = |index: usize| second[index] * to_b + third[index] * to_c;
            Plane {
                at_origin: (f64::from(at_a) + part(0)) as f32,
                per_x: part(1) as f32,
                per_y: part(2) as f32,
            }
        };
        let scaled = |plane: [f64; 3], by: f32| {
            let part = |index: usize| (plane[index] * f64::from(by)) as f32;
            Plane {
                at_origin: part(0),
                per_x: part(1),
                per_y: part(2),
            }
        };
        Self {
            second: scaled(second, b.inverse_w),
            origin_x: origin[0] as f32,
            third: scaled(third, c.inverse_w),
            origin_y: origin[1] as f32,
            inverse_w: through([a.inverse_w, b.inverse_w, c.inverse_w]),
            front: if matches!(kind, Kind::Triangle { front: false }) {
                0
            } else {
                u32::MAX
            },
            depth: through([a.depth, b.depth, c.depth]),
            padding: 0,
        }
    }

    /// Applies a polygon offset (OpenGL ES 3.0 section 3.6.2).
    pub fn offset_depth(
        &mut self,
        [factor, units]: [f32; 2],
        layout: &Layout,
        corners: &[WindowPosition; 3],
    ) {
        let resolution = if layout.encoding == Encoding::UnitFloat {
            let deepest = corners
                .iter()
                .fold(0f32, |deepest, corner| deepest.max(corner.depth));
            f32::from_bits(deepest.to_bits() & f32::INFINITY.to_bits()) * f32::EPSILON
        } else {
            // Depths are floats until they are stored, so one step of 24 bits could be rounded away.
            layout.channels[0].step.max(f32::EPSILON)
        };
        let slope = self.depth.per_x.abs().max(self.depth.per_y.abs());
        self.depth.at_origin += slope * factor + resolution * units;
    }
}
