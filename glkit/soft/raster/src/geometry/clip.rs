//! Clipping and the viewport transformation (OpenGL ES 3.0 sections 2.13 and 2.18).
//!
//! Primitives are cut only by the near and far planes and by a guard band far outside the viewport,
//! which bounds window coordinates so that edge functions fit 32 bits within a tile. A cut is always
//! worked out from the inside end of an edge, so that triangles that share the edge share the cut.
//! The viewport's sides act as a scissor, on wide points and lines too: a point slides out of view
//! instead of vanishing with its centre, as OpenGL ES 3.2 allows and the Khronos tests demand.

use glkit_glsl::ir::Interpolation;

use super::cull::Sink;
use super::store::{VertexStore, WindowPosition};
use crate::PipelineState;
use crate::simd::{Floats, Ints, Simd};
use crate::window::PIXEL;

/// How far the guard band may reach from the viewport's centre, in pixels.
const GUARD_REACH: f32 = 8192.0;

// An outcode has a bit for each clipping plane, below and then above on each axis, and two for a vertex
// that has no place in the window. A primitive whose vertices share a bit is invisible.
const PLANES: usize = 6;
const NOT_FINITE: u32 = 1 << 6;
const AT_THE_EYE: u32 = 1 << 7;

pub(super) struct Viewport {
    /// From normalised device coordinates to subpixels and depth.
    scale: [f32; 3],
    centre: [f32; 3],
    /// Where each axis is clipped, in normalised device coordinates. Powers of two, so that the tests
    /// here agree exactly with those in double precision.
    limits: [f32; 3],
}

impl Viewport {
    pub fn new(state: &PipelineState) -> Self {
        let (rect, [near, far]) = (state.viewport, state.depth_range);
        let half = [rect.width, rect.height].map(|size| size as f32 / 2.0);
        let guard = [rect.width, rect.height]
            .map(|size| 2.0 * GUARD_REACH / size.next_power_of_two() as f32);
        let pixel = PIXEL as f32;
        Self {
            scale: [half[0] * pixel, half[1] * pixel, (far - near) / 2.0],
            centre: [
                (rect.x as f32 + half[0]) * pixel,
                (rect.y as f32 + half[1]) * pixel,
                (near + far) / 2.0,
            ],
            limits: [guard[0], guard[1], 1.0],
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn outcodes<S: Simd>(&self, position: [Floats<S>; 4]) -> Ints<S> {
        let w = position[3];
        let zero = w.bits().constant(0);
        let mut finite = w.abs().le(w.constant(f32::MAX));
        let mut code = w
            .lt(w.constant(f32::MIN_POSITIVE))
            .select(zero.constant(AT_THE_EYE as i32), zero);
        for (axis, &value) in position[..3].iter().enumerate() {
            finite = finite & value.abs().le(w.constant(f32::MAX));
            let bound = w * self.limits[axis];
            code = value.lt(-bound).select(code | 1 << (2 * axis), code);
            code = bound.lt(value).select(code | 2 << (2 * axis), code);
        }
        finite.select(code, code | NOT_FINITE as i32)
    }

    /// The fields of [`WindowPosition`].
    #[cfg_attr(optimized, inline(always))]
    pub fn project_each<S: Simd>(&self, position: [Floats<S>; 4]) -> [Ints<S>; 4] {
        let [x, y, z, w] = position;
        let inverse_w = w.constant(1.0) / w;
        let mut window_x = (x * inverse_w * self.scale[0] + self.centre[0])
            .round()
            .to_ints();
        let mut window_y = (y * inverse_w * self.scale[1] + self.centre[1])
            .round()
            .to_ints();
        // A true division, so that what lies on the far plane has exactly its depth.
        let depth = z / w * self.scale[2] + self.centre[2];

        // No limit overflows when it is multiplied by this.
        let moderate =
            w.constant(f32::MIN_POSITIVE).le(w) & w.le(w.constant(f32::MAX / (2.0 * GUARD_REACH)));
        let inside =
            x.abs().le(w * self.limits[0]) & y.abs().le(w * self.limits[1]) & z.abs().le(w);
        if !(moderate & inside).all() {
            let outcodes = self.outcodes(position);
            let whole = outcodes.eq(outcodes.constant(0));
            window_x = whole.select(window_x, outcodes.constant(WindowPosition::CLIPPED));
            window_y = whole.select(window_y, outcodes);
        }
        [window_x, window_y, depth.bits(), inverse_w.bits()]
    }

    fn project(&self, position: [f64; 4]) -> Option<WindowPosition> {
        let w = position[3];
        let [x, y, depth] = [0, 1, 2].map(|axis| {
            // Cancellation among huge coordinates can leave a cut outside the other planes.
            let limit = f64::from(self.limits[axis]);
            (position[axis] / w).clamp(-limit, limit) * f64::from(self.scale[axis])
                + f64::from(self.centre[axis])
        });
        let xy = [x, y].map(|value| value.round_ties_even() as i32);
        let position = WindowPosition {
            xy,
            depth: depth as f32,
            inverse_w: (1.0 / w) as f32,
        };
        (w >= f32::MIN_POSITIVE.into()).then_some(position)
    }

    /// How far a position is on the inside of a plane.
    fn distance(&self, plane: usize, position: [f64; 4]) -> f64 {
        let bound = position[3] * f64::from(self.limits[plane / 2]);
        if plane.is_multiple_of(2) {
            bound + position[plane / 2]
        } else {
            bound - position[plane / 2]
        }
    }

    /// Where the edge between two corners crosses a plane.
    fn cut(&self, plane: usize, inside: &Corner, outside: &Corner) -> Corner {
        let (near, far) = (
            self.distance(plane, inside.position),
            self.distance(plane, outside.position),
        );
        let along = near / (near - far);
        let mix = |from: f64, to: f64| from + (to - from) * along;
        let mut position: [f64; 4] =
            std::array::from_fn(|k| mix(inside.position[k], outside.position[k]));
        let bound = position[3] * f64::from(self.limits[plane / 2]);
        position[plane / 2] = if plane.is_multiple_of(2) {
            -bound
        } else {
            bound
        };
        let weights = std::array::from_fn(|k| mix(inside.weights[k], outside.weights[k]));
        Corner {
            position,
            weights,
            slot: None,
        }
    }
}

/// A corner of what is left of a primitive.
#[derive(Clone, Copy, Default)]
struct Corner {
    position: [f64; 4],
    /// Of the primitive's own vertices.
    weights: [f64; 3],
    /// Present if it is one of those.
    slot: Option<u32>,
}

/// Each plane adds at most one corner to a convex polygon.
const MAX_CORNERS: usize = 3 + PLANES;

impl Sink<'_> {
    fn corner(&self, slots: [u32; 3], index: usize) -> Corner {
        Corner {
            position: self.clip_space.position(slots[index]).map(f64::from),
            weights: std::array::from_fn(|k| f64::from(k == index)),
            slot: Some(slots[index]),
        }
    }

    /// Adds a vertex for a corner, with the flat varyings of the last of `slots`.
    fn place(&mut self, corner: &Corner, slots: [u32; 3]) -> Option<u32> {
        let store = &mut self.chunk.vertices;
        let original = corner.slot.map(|slot| self.placement.vertex(slot));
        let position = match original {
            Some(vertex) => {
                Some(store.position(vertex)).filter(|position| position.outcode() == 0)?
            }
            None => self.viewport.project(corner.position)?,
        };
        let (sources, vertex) = (
            slots.map(|slot| self.placement.vertex(slot)),
            self.placement.vertex(self.slots as u32),
        );
        if let Err(error) = store.grow(self.placement, self.slots + 1) {
            self.outcome = Err(error);
            return None;
        }
        self.slots += 1;
        let blocks = store.blocks_mut();
        blocks[vertex as usize] = bytemuck::cast(position);
        for (index, varyings) in self.draw.style.program.varyings.iter().enumerate() {
            let of = |vertex| blocks[VertexStore::varying(vertex, index)];
            blocks[VertexStore::varying(vertex, index)] = match original {
                _ if varyings.interpolation == Interpolation::Flat => of(sources[2]),
                Some(original) => of(original),
                None => std::array::from_fn(|lane| {
                    let [a, b, c] =
                        sources.map(|source| f64::from(f32::from_bits(of(source)[lane])));
                    ((a + (b - a) * corner.weights[1] + (c - a) * corner.weights[2]) as f32)
                        .to_bits()
                }),
            };
        }
        Some(vertex)
    }

    /// `outcodes` is the union of the ends'.
    pub(super) fn clip_line(&mut self, [a, b]: [u32; 2], outcodes: u32) -> Option<[u32; 2]> {
        if outcodes & NOT_FINITE != 0 {
            return None;
        }
        let slots = [a, b, b];
        let mut ends = [0, 1].map(|index| self.corner(slots, index));
        for plane in 0..PLANES {
            match ends.map(|end| self.viewport.distance(plane, end.position) >= 0.0) {
                [true, true] => {}
                [true, false] => ends[1] = self.viewport.cut(plane, &ends[0], &ends[1]),
                [false, true] => ends[0] = self.viewport.cut(plane, &ends[1], &ends[0]),
                [false, false] => return None,
            }
        }
        Some([self.place(&ends[0], slots)?, self.place(&ends[1], slots)?])
    }

    #[inline(never)]
    pub(super) fn clip_triangle(&mut self, slots: [u32; 3]) {
        let outcode = |slot| {
            self.chunk
                .vertices
                .position(self.placement.vertex(slot))
                .outcode()
        };
        let outcodes = outcode(slots[0]) | outcode(slots[1]) | outcode(slots[2]);
        if outcodes & NOT_FINITE != 0 {
            return;
        }
        let mut polygon = [Corner::default(); MAX_CORNERS];
        polygon[..3].copy_from_slice(&[0, 1, 2].map(|index| self.corner(slots, index)));
        let mut len = 3;
        for plane in (0..PLANES).filter(|plane| outcodes >> plane & 1 != 0) {
            let (whole, whole_len) = (polygon, std::mem::take(&mut len));
            for (index, from) in whole[..whole_len].iter().enumerate() {
                let to = &whole[(index + 1) % whole_len];
                let inside =
                    [from, to].map(|corner| self.viewport.distance(plane, corner.position) >= 0.0);
                let cut = match inside {
                    [true, false] => Some(self.viewport.cut(plane, from, to)),
                    [false, true] => Some(self.viewport.cut(plane, to, from)),
                    _ => None,
                };
                // Rounding can make a sliver concave. Any extra corners are dropped.
                for corner in inside[0]
                    .then_some(*from)
                    .into_iter()
                    .chain(cut)
                    .take(MAX_CORNERS - len)
                {
                    polygon[len] = corner;
                    len += 1;
                }
            }
        }
        // The room that the piece's other primitives were given must stay theirs.
        if let Err(error) = self.make_room(self.primitives + MAX_CORNERS) {
            self.outcome = Err(error);
            return;
        }
        let (mut hub, mut previous) = (None, None);
        for corner in &polygon[..len] {
            let Some(vertex) = self.place(corner, slots) else {
                continue;
            };
            if let Some(hub) = hub
                && let Some(previous) = previous.replace(vertex)
            {
                self.cull_or_keep([hub, previous, vertex]);
            }
            hub.get_or_insert(vertex);
        }
    }
}
