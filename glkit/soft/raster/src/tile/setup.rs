//! Works out, for sixteen primitives at once, their edges and the planes that their fragments get their
//! depth and their varyings from.
//!
//! Only the weights of the vertices get planes. Varyings are mixed straight from the shaded vertices,
//! so setting up costs the same however many there are. Everything is measured from the centre of the
//! tile's first pixel, where the weights come from exact integers; single precision does from there on.

use super::grid::Grid;
use crate::format::{Encoding, Layout};
use crate::geometry::Primitive;
use crate::lanes::{exact_dot, to_lanes};
use crate::simd::{Block, Floats, Ints, LANES, Mask, Simd, Vector};
use crate::style::{Shape, Style};
use crate::window::{PIXEL, PixelBoxes, TILE_SIZE};

/// The extent, in subpixels, below which an edge's slopes fit 16 bits and its value in the tile 32.
const NARROW: i32 = 1 << 14;
/// From subpixels to eighths of a pixel.
const TO_EIGHTHS: u32 = (PIXEL / 8).ilog2();

/// For each lane, a value that is linear across the tile: at the origin, then its change for each pixel
/// to the right and for each pixel up.
pub(super) type Plane = [Vector; 3];

/// The primitives of a group, and the index of each one's chunk.
#[derive(Clone, Copy, Default)]
pub(super) struct Members {
    pub primitives: [Primitive; LANES],
    pub chunks: [u32; LANES],
}

/// What the fragments of sixteen primitives of one shape are made from, a lane for each.
#[derive(Clone, Default)]
pub(super) struct Group {
    pub depth: Plane,
    /// The second vertex's weight times `divisor`, or a point's s.
    pub second: Plane,
    /// The third vertex's weight times `divisor`, or a point's t.
    pub third: Plane,
    /// Exactly 1 where w is the same at every vertex, and otherwise the inverse of w.
    pub divisor: Plane,
    /// The inverse of w over `divisor`.
    pub divisor_scale: Vector,
    pub members: Members,
    /// The lanes whose divisor is not 1.
    pub in_perspective: u32,
    /// Of triangles alone.
    counter_clockwise: Option<u32>,
}

impl Group {
    /// The lanes that face the front.
    #[inline]
    pub fn fronts(&self, style: &Style) -> u32 {
        self.counter_clockwise.map_or(u32::MAX, |lanes| {
            if style.state.front_is_ccw {
                lanes
            } else {
                !lanes
            }
        })
    }
}

/// The group that is being gathered or rasterised.
#[derive(Default)]
pub(super) struct Setup {
    pub shape: Shape,
    pub len: usize,
    pub members: Members,
    /// By corner: window positions.
    pub corners: [[Block; LANES]; 3],
    /// The pixels around each primitive: left, bottom, right and top. A line has the whole tile.
    bounds: [Vector; 4],
    /// The lanes that are small enough to have `edges`.
    pub narrow: u32,
    /// For each edge, its change for each eighth of a pixel along x and y, packed, and its value at the
    /// origin. A sample is inside if no edge is negative there.
    pub edges: [[Vector; 2]; 4],
}

/// The weights of the second and the third corner are the dot products of a point's place, from the
/// first corner, with these directions, divided by `extent`.
struct Weighing<S: Simd> {
    directions: [[Ints<S>; 2]; 2],
    extent: Floats<S>,
}

impl Setup {
    #[inline(always)]
    pub fn add(&mut self, primitive: &Primitive, chunk: u32, vertices: &[Block]) {
        let (lane, [a, b, c]) = (self.len % LANES, primitive.corners);
        (self.members.primitives[lane], self.members.chunks[lane]) = (*primitive, chunk);
        self.corners[0][lane] = vertices[a as usize];
        self.corners[1][lane] = vertices[if self.shape == Shape::Point { a } else { b } as usize];
        self.corners[2][lane] = vertices[c as usize];
        self.len += 1;
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn pixels<S: Simd>(&self, simd: S) -> PixelBoxes<S> {
        let [left, bottom, right, top] = &self.bounds;
        PixelBoxes {
            min: [Ints::load(simd, left), Ints::load(simd, bottom)],
            max: [Ints::load(simd, right), Ints::load(simd, top)],
        }
    }

    /// `corner` is the tile's first pixel.
    #[cfg_attr(optimized, inline(always))]
    pub fn compute<S: Simd>(&mut self, simd: S, corner: [i32; 2], grid: &Grid, group: &mut Group) {
        let (shape, zero) = (self.shape, Ints::splat(simd, 0));
        let (mut places, mut depths, mut inverse_ws) =
            ([[zero; 2]; 3], [zero.as_floats(); 3], [zero.as_floats(); 3]);
        for (index, blocks) in self.corners.iter().enumerate() {
            let [x, y, depth, inverse_w] = to_lanes!(simd, |lane| blocks[lane]);
            places[index] = [
                x - (corner[0] * PIXEL + PIXEL / 2),
                y - (corner[1] * PIXEL + PIXEL / 2),
            ];
            (depths[index], inverse_ws[index]) = (depth.as_floats(), inverse_w.as_floats());
        }
        (group.members, group.counter_clockwise) = (self.members, None);
        let weighing = match shape {
            Shape::Triangle => self.triangles(places, grid, group),
            Shape::Point => self.points(places[0], grid),
            Shape::Line | Shape::WideLine => {
                self.narrow = 0;
                self.bounds = [0, 0, TILE_SIZE, TILE_SIZE].map(|side| Vector([side as u32; LANES]));
                lines(places, shape == Shape::WideLine)
            }
        };
        let scale = weighing.extent.constant(1.0) / weighing.extent;
        let mut weights = [[scale; 3]; 2];
        for (weight, direction @ [x, y]) in weights.iter_mut().zip(weighing.directions) {
            let at_origin = -exact_dot(direction, places[0]).1 * scale;
            *weight = [
                if shape == Shape::Point {
                    at_origin + 0.5
                } else {
                    at_origin
                },
                x.to_floats() * (scale * PIXEL as f32),
                y.to_floats() * (scale * PIXEL as f32),
            ];
        }
        group.depth = through(weights, depths);

        let [a, b, c] = inverse_ws;
        let (flat, one) = (a.eq(b) & a.eq(c), a.constant(1.0));
        let divisors = [flat.pick(one, a), flat.pick(one, b), flat.pick(one, c)];
        (group.divisor, group.divisor_scale) =
            (through(weights, divisors), flat.pick(a, one).vector());
        group.in_perspective = !flat.bits();
        group.second = scaled(weights[0], divisors[1]);
        group.third = scaled(weights[1], divisors[2]);
    }

    #[cfg_attr(optimized, inline(always))]
    fn triangles<S: Simd>(
        &mut self,
        places: [[Ints<S>; 2]; 3],
        grid: &Grid,
        group: &mut Group,
    ) -> Weighing<S> {
        let [[ax, ay], [bx, by], [cx, cy]] = places;
        // Each points to the left of its edge.
        let normals = [[ay - by, bx - ax], [by - cy, cx - bx], [cy - ay, ax - cx]];
        let (_, area) = exact_dot(normals[0], [cx - ax, cy - ay]);
        let clockwise = area.lt(area.constant(0.0));
        group.counter_clockwise = Some(!clockwise.bits());
        for (index, ([a, b], [x, y])) in normals.into_iter().zip(places).enumerate() {
            let (a, b) = (clockwise.select(-a, a), clockwise.select(-b, b));
            // The fill rule of `outline`.
            let owns_samples_on_it = a.constant(0).lt((a << 16) + b);
            let at_origin = -(a * x + b * y);
            let at_origin = owns_samples_on_it.select(at_origin, at_origin - 1);
            self.edges[index] = [
                (a & 0xffff | b << 16).vector(),
                at_origin.shift_signed(TO_EIGHTHS).vector(),
            ];
        }
        self.bound(
            [ax.min(bx).min(cx), ay.min(by).min(cy)],
            [ax.max(bx).max(cx), ay.max(by).max(cy)],
            grid,
        );
        Weighing {
            directions: [normals[2], normals[0]],
            extent: area,
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn points<S: Simd>(&mut self, [x, y]: [Ints<S>; 2], grid: &Grid) -> Weighing<S> {
        let [_, half, ..] = to_lanes!(x.simd(), |lane| bytemuck::cast(
            self.members.primitives[lane]
        ));
        let (min, max) = ([x - half, y - half], [x + half, y + half]);
        let sides = [
            (1, -min[0]),
            (0xffff, max[0] - 1),
            (1 << 16, -min[1]),
            (-1 << 16, max[1] - 1),
        ];
        for (edge, (slopes, at_origin)) in self.edges.iter_mut().zip(sides) {
            *edge = [
                x.constant(slopes).vector(),
                at_origin.shift_signed(TO_EIGHTHS).vector(),
            ];
        }
        self.bound(min, max, grid);
        let zero = x.constant(0);
        Weighing {
            directions: [[zero + 1, zero], [zero, zero - 1]],
            extent: (half + half).to_floats(),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn bound<S: Simd>(
        &mut self,
        [left, bottom]: [Ints<S>; 2],
        [right, top]: [Ints<S>; 2],
        grid: &Grid,
    ) {
        self.narrow = (right - left)
            .max(top - bottom)
            .lt(left.constant(NARROW))
            .bits();
        let half = PIXEL / 2;
        let PixelBoxes { min, max } = PixelBoxes::around(
            [left + half, bottom + half],
            [right + half, top + half],
            grid.multisampled,
        );
        self.bounds = [
            min[0].vector(),
            min[1].vector(),
            max[0].vector(),
            max[1].vector(),
        ];
    }

    /// Applies a polygon offset (OpenGL ES 3.0 section 3.6.2) to some lanes.
    #[cfg_attr(optimized, inline(always))]
    pub fn offset_depth<S: Simd>(
        &self,
        simd: S,
        lanes: u32,
        [factor, units]: [f32; 2],
        layout: &Layout,
        group: &mut Group,
    ) {
        let mut greatest = Floats::load(simd, &group.depth[0]).abs();
        for blocks in &self.corners {
            greatest = to_lanes!(simd, |lane| blocks[lane])[2]
                .as_floats()
                .max(greatest);
        }
        // Depths are floats until they are stored, and rounding could take away one of their steps.
        let float_step =
            (greatest.bits() & f32::INFINITY.to_bits() as i32).as_floats() * f32::EPSILON;
        let stored_step = if layout.encoding == Encoding::UnitFloat {
            0.0
        } else {
            layout.channels[0].step
        };
        let resolution = float_step * 2.0 + stored_step;
        let [at_origin, per_x, per_y] = &mut group.depth;
        let slope = Floats::load(simd, per_x)
            .abs()
            .max(Floats::load(simd, per_y).abs());
        let chosen = Mask::from_bits(simd, lanes);
        let plain = Floats::load(simd, at_origin);
        *at_origin = chosen
            .pick(plain + (slope * factor + resolution * units), plain)
            .vector();
    }
}

#[cfg_attr(optimized, inline(always))]
fn lines<S: Simd>([[ax, ay], [bx, by], _]: [[Ints<S>; 2]; 3], wide: bool) -> Weighing<S> {
    let (change @ [dx, dy], zero) = ([bx - ax, by - ay], ax.constant(0));
    let y_major = dx.max(-dx).lt(dy.max(-dy));
    let direction = if wide {
        [y_major.select(zero, dx), y_major.select(dy, zero)]
    } else {
        change
    };
    Weighing {
        directions: [direction, [zero; 2]],
        extent: exact_dot(direction, change).1,
    }
}

/// The plane that has these values at the corners.
#[cfg_attr(optimized, inline(always))]
fn through<S: Simd>([second, third]: [[Floats<S>; 3]; 2], [a, b, c]: [Floats<S>; 3]) -> Plane {
    let (to_b, to_c) = (b - a, c - a);
    [
        (a + (second[0] * to_b + third[0] * to_c)).vector(),
        (second[1] * to_b + third[1] * to_c).vector(),
        (second[2] * to_b + third[2] * to_c).vector(),
    ]
}

#[cfg_attr(optimized, inline(always))]
fn scaled<S: Simd>([a, b, c]: [Floats<S>; 3], by: Floats<S>) -> Plane {
    [(a * by).vector(), (b * by).vector(), (c * by).vector()]
}
