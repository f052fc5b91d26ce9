//! Keeps the primitives that face the right way and whose bounds hold a sample, sixteen at a time.

use super::bins::TileBox;
use super::clip::Viewport;
use super::shade::ClipSpace;
use super::store::{Placement, WindowPosition};
use super::{Chunk, Primitive};
use crate::lanes::{each_lane, exact_dot, lanes_below, to_lanes};
use crate::memory::Grow;
use crate::recording::RecordedDraw;
use crate::simd::{Floats, Ints, LANES, Mask, Simd, Vector};
use crate::window::{PIXEL, PixelBox, PixelBoxes};
use crate::{MAX_POINT_SIZE, OutOfMemory};

/// Clips, culls and keeps the primitives of one piece.
pub(super) struct Sink<'a> {
    pub chunk: &'a mut Chunk,
    pub boxes: &'a mut Vec<TileBox>,
    pub clip_space: &'a ClipSpace,
    pub draw: &'a RecordedDraw<'a>,
    pub viewport: Viewport,
    pub bounds: PixelBox,
    pub multisampled: bool,
    pub placement: Placement,
    /// The piece's vertices, with those that clipping has added.
    pub slots: usize,
    /// The piece's, before clipping.
    pub primitives: usize,
    /// An error if clipping has dropped anything for lack of memory.
    pub outcome: Result<(), OutOfMemory>,
}

impl Sink<'_> {
    /// Must precede the keeping of this many primitives.
    pub fn make_room(&mut self, primitives: usize) -> Result<(), OutOfMemory> {
        self.boxes.make_room(primitives)?;
        self.chunk.primitives.make_room(primitives)
    }

    /// The vertices of up to sixteen primitives. Spare ones are the piece's first.
    #[cfg_attr(optimized, inline(always))]
    fn vertices(&self, group: &[[u32; 3]]) -> [[u32; 3]; LANES] {
        let mut vertices = [[0; 3]; LANES];
        match group.first_chunk() {
            Some(whole) => vertices = *whole,
            None => vertices[..group.len()].copy_from_slice(group),
        }
        for vertex in vertices.as_flattened_mut() {
            *vertex = self.placement.vertex(*vertex);
        }
        vertices
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn points<S: Simd>(&mut self, simd: S, primitives: &[[u32; 3]]) {
        for group in primitives.chunks(LANES) {
            let (vertices, blocks) = (self.vertices(group), self.chunk.vertices.blocks());
            let [x, y, ..] = to_lanes!(simd, |lane| blocks[vertices[lane][0] as usize]);
            let mut sizes = Vector::default();
            for (size, &[slot, ..]) in sizes.0.iter_mut().zip(group) {
                *size = self.clip_space.point_size(slot);
            }
            let size = Floats::load(simd, &sizes).clamp(1.0, MAX_POINT_SIZE);
            let half = (size * (PIXEL / 2) as f32 + 0.5).to_ints();
            let (touches, boxes) = self.tile_boxes([x - half, y - half], [x + half, y + half]);
            let kept = touches & lanes_below(simd, group.len()) & !is_clipped(x);
            let halves = half.vector().0;
            for lane in each_lane(kept.bits()) {
                self.push(
                    [vertices[lane][0], halves[lane], vertices[lane][0]],
                    boxes[lane],
                );
            }
        }
    }

    pub fn line(&mut self, slots: [u32; 2]) {
        let ends = slots.map(|slot| self.placement.vertex(slot));
        let [a, b] = ends.map(|vertex| self.chunk.vertices.position(vertex).outcode());
        let ends = match (a & b, a | b) {
            (0, 0) => Some(ends),
            (0, planes) => self.clip_line(slots, planes),
            _ => None,
        };
        let Some([start, end]) = ends else { return };
        let [from, to] = [start, end].map(|vertex| self.chunk.vertices.position(vertex).xy);
        if from != to {
            let margin = self.draw.style.line_width(self.multisampled) / 2 + PIXEL / 2;
            let min = [0, 1].map(|axis| from[axis].min(to[axis]) - margin);
            let max = [0, 1].map(|axis| from[axis].max(to[axis]) + margin);
            self.keep([start, end, end], min, max);
        }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn triangles<S: Simd>(&mut self, simd: S, primitives: &[[u32; 3]]) {
        let [keeps_clockwise, keeps_counter_clockwise] = self.kept_windings();
        for group in primitives.chunks(LANES) {
            let (vertices, blocks) = (self.vertices(group), self.chunk.vertices.blocks());
            let [ax, ay, ..] = to_lanes!(simd, |lane| blocks[vertices[lane][0] as usize]);
            let [bx, by, ..] = to_lanes!(simd, |lane| blocks[vertices[lane][1] as usize]);
            let [cx, cy, ..] = to_lanes!(simd, |lane| blocks[vertices[lane][2] as usize]);
            let (_, area) = exact_dot([bx - ax, ax - cx], [cy - ay, by - ay]);
            let zero = area.constant(0.0);
            let faces = area.lt(zero) & keeps_clockwise | zero.lt(area) & keeps_counter_clockwise;
            let min = [ax.min(bx).min(cx), ay.min(by).min(cy)];
            let max = [ax.max(bx).max(cx), ay.max(by).max(cy)];
            let (touches, boxes) = self.tile_boxes(min, max);

            let present = lanes_below(simd, group.len()).bits();
            let (mut kept, clipped) = (
                (faces & touches).bits() & present,
                is_clipped(min[0]).bits() & present,
            );
            if clipped != 0 {
                let all_outside = is_clipped(max[0]) & !(ay & by & cy).eq(ay.constant(0));
                kept = (kept | clipped) & !all_outside.bits();
            }
            for lane in each_lane(kept) {
                if clipped >> lane & 1 == 0 {
                    self.push(vertices[lane], boxes[lane]);
                } else {
                    self.clip_triangle(group[lane]);
                }
            }
        }
    }

    /// Whether clockwise triangles are kept, and whether counter-clockwise ones are.
    #[inline]
    fn kept_windings(&self) -> [bool; 2] {
        let state = &self.draw.style.state;
        let (back, front) = (!state.cull_back, !state.cull_front);
        if state.front_is_ccw {
            [back, front]
        } else {
            [front, back]
        }
    }

    /// For a triangle that clipping has made.
    pub fn cull_or_keep(&mut self, corners: [u32; 3]) {
        let [[ax, ay], [bx, by], [cx, cy]] =
            corners.map(|vertex| self.chunk.vertices.position(vertex).xy);
        let area =
            i64::from(bx - ax) * i64::from(cy - ay) - i64::from(cx - ax) * i64::from(by - ay);
        if area != 0 && self.kept_windings()[usize::from(area > 0)] {
            let min = [ax.min(bx).min(cx), ay.min(by).min(cy)];
            let max = [ax.max(bx).max(cx), ay.max(by).max(cy)];
            self.keep(corners, min, max);
        }
    }

    /// Keeps a primitive unless its extent, in subpixels, misses every sample.
    fn keep(&mut self, corners: [u32; 3], min: [i32; 2], max: [i32; 2]) {
        let pixels = PixelBox::around(min, max, self.multisampled).intersect(self.bounds);
        if !pixels.is_empty() {
            self.push(corners, TileBox::of(pixels));
        }
    }

    /// Whether each extent, in subpixels, holds a sample, and if so its tiles.
    #[cfg_attr(optimized, inline(always))]
    fn tile_boxes<S: Simd>(
        &self,
        min: [Ints<S>; 2],
        max: [Ints<S>; 2],
    ) -> (Mask<S>, [TileBox; LANES]) {
        let pixels = PixelBoxes::around(min, max, self.multisampled).intersect(self.bounds);
        (pixels.has_pixels(), TileBox::of_each(pixels))
    }

    #[inline(always)]
    fn push(&mut self, corners: [u32; 3], tiles: TileBox) {
        self.boxes.push(tiles);
        self.chunk.primitives.push(Primitive {
            corners,
            effect: self.draw.effect,
        });
    }
}

#[cfg_attr(optimized, inline(always))]
fn is_clipped<S: Simd>(x: Ints<S>) -> Mask<S> {
    x.eq(x.constant(WindowPosition::CLIPPED))
}
