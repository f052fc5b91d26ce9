//! Each kind of primitive as up to four edges, and a box around them (OpenGL ES 3.0 sections 3.4 to 3.6).
//!
//! Edges are exact, in subpixels. A sample on an edge belongs to the primitive on its right or, if the
//! edge is level, above it. That is the top-left rule with rows counted from the first in memory, as
//! llvmpipe applies it in a framebuffer object.

use crate::window::{PIXEL, PixelBox};

/// A sample at (x, y) is inside if `a * x + b * y + c` is not negative. The default admits everything.
#[derive(Clone, Copy, Default)]
pub(super) struct Edge {
    pub a: i32,
    pub b: i32,
    pub c: i64,
}

impl Edge {
    /// With the inside on its left.
    #[inline]
    fn between([x0, y0]: [i32; 2], [x1, y1]: [i32; 2]) -> Self {
        let (a, b) = (y0 - y1, x1 - x0);
        let owns_samples_on_it = (a > 0) | (a == 0) & (b > 0);
        let through_start = -(i64::from(a) * i64::from(x0) + i64::from(b) * i64::from(y0));
        Self {
            a,
            b,
            c: through_start - i64::from(!owns_samples_on_it),
        }
    }
}

pub(super) struct Outline {
    pub bounds: PixelBox,
    pub edges: [Edge; 4],
}

impl Outline {
    /// Here and below, places are in subpixels from any pixel's corner.
    #[inline(always)]
    pub fn triangle([a, b, c]: [[i32; 2]; 3], multisampled: bool) -> Self {
        let min = [a[0].min(b[0]).min(c[0]), a[1].min(b[1]).min(c[1])];
        let max = [a[0].max(b[0]).max(c[0]), a[1].max(b[1]).max(c[1])];
        let clockwise = i64::from(b[0] - a[0]) * i64::from(c[1] - a[1])
            < i64::from(c[0] - a[0]) * i64::from(b[1] - a[1]);
        let [b, c] = std::hint::select_unpredictable(clockwise, [c, b], [b, c]);
        Self {
            bounds: PixelBox::around(min, max, multisampled),
            edges: [
                Edge::between(a, b),
                Edge::between(b, c),
                Edge::between(c, a),
                Edge::default(),
            ],
        }
    }

    /// `corners` run counter-clockwise.
    fn quadrilateral(corners: [[i32; 2]; 4], multisampled: bool) -> Self {
        let extreme = |pick: fn(i32, i32) -> i32| {
            [0, 1].map(|axis| {
                corners.iter().fold(corners[0][axis], |so_far, corner| {
                    pick(so_far, corner[axis])
                })
            })
        };
        Self {
            bounds: PixelBox::around(extreme(i32::min), extreme(i32::max), multisampled),
            edges: [0, 1, 2, 3]
                .map(|index| Edge::between(corners[index], corners[(index + 1) % 4])),
        }
    }

    pub fn square([x, y]: [i32; 2], half: i32, multisampled: bool) -> Self {
        let ([left, right], [bottom, top]) = ([x - half, x + half], [y - half, y + half]);
        Self::quadrilateral(
            [[left, bottom], [right, bottom], [right, top], [left, top]],
            multisampled,
        )
    }

    /// A line widened by (dx, dy) on its left, and as much on its right.
    fn band(from: [i32; 2], to: [i32; 2], [dx, dy]: [i32; 2], multisampled: bool) -> Self {
        let beside = |[x, y]: [i32; 2], side: i32| [x + side * dx, y + side * dy];
        Self::quadrilateral(
            [
                beside(from, -1),
                beside(to, -1),
                beside(to, 1),
                beside(from, 1),
            ],
            multisampled,
        )
    }

    /// A multisampled line.
    pub fn rectangle(from: [i32; 2], to: [i32; 2], width: i32) -> Self {
        let [dx, dy] = [0, 1].map(|axis| f64::from(to[axis] - from[axis]));
        let scale = f64::from(width) / 2.0 / (dx * dx + dy * dy).sqrt();
        Self::band(
            from,
            to,
            [-dy, dx].map(|part| (part * scale).round() as i32),
            true,
        )
    }

    /// The pixels whose diamonds a line leaves: one for each step along its major axis, repeated along
    /// the other to make up its width, which is whole pixels.
    pub fn aliased_line(from: [i32; 2], to: [i32; 2], width: i32) -> Self {
        let change = [to[0] - from[0], to[1] - from[1]];
        let major = usize::from(change[1].abs() > change[0].abs());
        let step = change[major].signum();
        let to_left = if major == 0 {
            [0, step * width / 2]
        } else {
            [-step * width / 2, 0]
        };
        let mut line = Self::band(from, to, to_left, false);
        // The ends are those of its lowest thin line, and may lie half a pixel beyond the vertices.
        let [first, beyond] = [from, to].map(|mut end| {
            end[1 - major] -= (width - PIXEL) / 2;
            next_diamond(end, major, step)
        });
        let (min, max) = if step > 0 {
            (first, beyond)
        } else {
            (beyond + 1, first + 1)
        };
        let (a, b) = (i32::from(major == 0), i32::from(major == 1));
        line.edges[1] = Edge {
            a,
            b,
            c: (-min * PIXEL).into(),
        };
        line.edges[3] = Edge {
            a: -a,
            b: -b,
            c: (max * PIXEL - 1).into(),
        };
        (line.bounds.min[major], line.bounds.max[major]) = (min, max);
        line.bounds.min[1 - major] -= 1;
        line.bounds.max[1 - major] += 1;
        line
    }
}

/// Along the major axis, the first pixel whose diamond a line through `point` has yet to leave. The
/// specification settles ties by moving the point a little to the left and very little down.
fn next_diamond(point: [i32; 2], major: usize, step: i32) -> i32 {
    let pixel = point.map(|at| (at - 1).div_euclid(PIXEL));
    let offset = [0, 1].map(|axis| point[axis] - pixel[axis] * PIXEL - PIXEL / 2);
    let distance = offset[0].abs() + offset[1].abs();
    let inside = distance < PIXEL / 2 || distance == PIXEL / 2 && offset[0] > 0;
    let past_centre = (offset[major] > 0) == (step > 0);
    pixel[major] + if past_centre && !inside { step } else { 0 }
}
