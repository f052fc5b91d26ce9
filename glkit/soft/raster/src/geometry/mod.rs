//! From recorded draws to primitives sorted by tile.
//!
//! `plan` cuts the recording into chunks of a few thousand vertices. One thread takes a chunk through
//! every step (`assemble`, `fetch`, `shade`, `clip`, `bins`) while its data is in cache, and shares
//! nothing with other chunks, at the price of shading again the vertices on their borders. Tiles visit
//! the chunks in order, which preserves the order of drawing.

mod assemble;
mod bins;
mod capture;
mod clip;
mod fetch;
mod plan;
mod shade;

use assemble::Assembly;
use bins::{Bins, TileBox};
pub use capture::Capture;
pub(crate) use capture::Captured;
use clip::{NEEDS_CLIPPING, OUTSIDE_VIEW, Viewport};
use plan::Piece;
pub(crate) use plan::Planner;
use shade::ClipSpace;

use crate::pass::Frame;
use crate::recording::{Command, RecordedDraw};
use crate::shader::Machine;
use crate::simd::Block;
use crate::window::{PIXEL, PixelBox};
use crate::{MAX_POINT_SIZE, PassError, Topology};

/// The first block of a shaded vertex.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct WindowPosition {
    /// In subpixels.
    pub xy: [i32; 2],
    pub depth: f32,
    pub inverse_w: f32,
}

#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Clear,
    /// With half its size, in subpixels.
    Point(u16),
    Line,
    /// Counter-clockwise, whichever way it faces.
    Triangle {
        front: bool,
    },
}

/// Something that may touch a pixel. Its vertices are inside the guard band.
#[derive(Clone, Copy)]
pub(crate) struct Primitive {
    pub kind: Kind,
    pub command: u32,
    /// Indices into [`Chunk::vertices`]. A point or a line repeats its first to make up the three.
    pub corners: [u32; 3],
    /// The vertex of flat varyings.
    pub provoking: u32,
}

/// A run of primitives, with their vertices.
#[derive(Default)]
pub(crate) struct Chunk {
    /// Its place in the round.
    pub sequence: usize,
    pub pieces: Vec<Piece>,
    pub vertices: Vec<Block>,
    primitives: Vec<Primitive>,
    bins: Bins,
}

impl Chunk {
    #[inline]
    pub fn position(&self, vertex: u32) -> WindowPosition {
        bytemuck::cast(self.vertices[vertex as usize])
    }

    /// In the order of drawing.
    pub fn primitives_in(&self, tile: [usize; 2]) -> impl Iterator<Item = &Primitive> {
        self.bins.of(tile).map(|index| &self.primitives[index])
    }

    pub fn used_bytes(&self) -> usize {
        size_of_val(self.vertices.as_slice())
            + size_of_val(self.primitives.as_slice())
            + self.bins.used_bytes()
    }

    /// Most of the memory that it keeps.
    pub fn reserved_bytes(&self) -> usize {
        self.vertices.capacity() * size_of::<Block>()
            + self.primitives.capacity() * size_of::<Primitive>()
            + self.bins.used_bytes()
    }
}

/// The memory that building a chunk needs and drawing it does not.
#[derive(Default)]
pub(crate) struct ChunkBuilder {
    assembly: Assembly,
    clip_space: ClipSpace,
    /// For each primitive.
    boxes: Vec<TileBox>,
}

impl ChunkBuilder {
    /// Fills a chunk from its pieces.
    pub fn build(
        &mut self,
        frame: &Frame<'_>,
        machine: &mut Machine,
        chunk: &mut Chunk,
    ) -> Result<(), PassError> {
        chunk.vertices.clear();
        chunk.primitives.clear();
        self.boxes.clear();
        for index in 0..chunk.pieces.len() {
            let piece = chunk.pieces[index].clone();
            match &frame.recording.commands[piece.command as usize] {
                Command::Draw(draw) => self.add_draw(frame, machine, draw, &piece, chunk)?,
                Command::Clear(clear) => {
                    self.boxes
                        .push(TileBox::of(frame.area.within(clear.scissor)));
                    let command = piece.command;
                    chunk.primitives.push(Primitive {
                        kind: Kind::Clear,
                        command,
                        corners: [0; 3],
                        provoking: 0,
                    });
                }
            }
        }
        chunk.bins.fill(frame.tiles, &self.boxes);
        Ok(())
    }

    fn add_draw(
        &mut self,
        frame: &Frame<'_>,
        machine: &mut Machine,
        draw: &RecordedDraw,
        piece: &Piece,
        chunk: &mut Chunk,
    ) -> Result<(), PassError> {
        self.assembly.assemble(draw, piece);
        let viewport = Viewport::new(&draw.state);
        let first_block = chunk.vertices.len() as u32;
        shade::shade(
            frame,
            machine,
            draw,
            &self.assembly,
            &viewport,
            &mut self.clip_space,
            &mut chunk.vertices,
        )?;
        let mut sink = Sink {
            chunk,
            boxes: &mut self.boxes,
            clip_space: &self.clip_space,
            draw,
            viewport,
            command: piece.command,
            bounds: draw.bounds(frame.area),
            multisampled: frame.multisampled,
            first_block,
            stride: draw.program.vertex_blocks() as u32,
        };
        let primitives = self.assembly.primitives.iter();
        match draw.topology {
            Topology::Points => primitives.for_each(|&[slot, ..]| sink.point(slot)),
            Topology::Lines | Topology::LineLoop | Topology::LineStrip => {
                primitives.for_each(|&[a, b, _]| sink.line([a, b]))
            }
            _ => primitives.for_each(|&slots| sink.triangle(slots)),
        }
        Ok(())
    }
}

/// Clips, culls and keeps the primitives of one piece. A slot numbers a vertex within the piece.
struct Sink<'a> {
    chunk: &'a mut Chunk,
    boxes: &'a mut Vec<TileBox>,
    clip_space: &'a ClipSpace,
    draw: &'a RecordedDraw,
    viewport: Viewport,
    command: u32,
    bounds: PixelBox,
    multisampled: bool,
    first_block: u32,
    stride: u32,
}

impl Sink<'_> {
    #[inline]
    fn vertex(&self, slot: u32) -> u32 {
        self.first_block + slot * self.stride
    }

    #[inline]
    fn outcode(&self, slot: u32) -> u32 {
        self.clip_space.outcodes[slot as usize]
    }

    fn point(&mut self, slot: u32) {
        if self.outcode(slot) != 0 {
            return;
        }
        let size = f32::from_bits(self.clip_space.point_sizes[slot as usize]);
        let size = if size > 1.0 {
            size.min(MAX_POINT_SIZE)
        } else {
            1.0
        };
        let half = (size * (PIXEL / 2) as f32 + 0.5) as i32;
        let vertex = self.vertex(slot);
        let [x, y] = self.chunk.position(vertex).xy;
        self.keep(
            Kind::Point(half as u16),
            [vertex; 3],
            vertex,
            [x - half, y - half],
            [x + half, y + half],
        );
    }

    fn line(&mut self, slots: [u32; 2]) {
        let [a, b] = slots.map(|slot| self.outcode(slot));
        let ends = match (a & b & OUTSIDE_VIEW, (a | b) & NEEDS_CLIPPING) {
            (0, 0) => Some(slots.map(|slot| self.vertex(slot))),
            (0, planes) => self.clip_line(slots, planes),
            _ => None,
        };
        let Some([start, end]) = ends else { return };
        let [from, to] = [start, end].map(|vertex| self.chunk.position(vertex).xy);
        if from != to {
            let min = [0, 1].map(|axis| from[axis].min(to[axis]) - PIXEL);
            let max = [0, 1].map(|axis| from[axis].max(to[axis]) + PIXEL);
            self.keep(
                Kind::Line,
                [start, end, start],
                self.vertex(slots[1]),
                min,
                max,
            );
        }
    }

    #[inline]
    fn triangle(&mut self, slots: [u32; 3]) {
        let [a, b, c] = [
            self.outcode(slots[0]),
            self.outcode(slots[1]),
            self.outcode(slots[2]),
        ];
        let corners = [
            self.vertex(slots[0]),
            self.vertex(slots[1]),
            self.vertex(slots[2]),
        ];
        match (a & b & c & OUTSIDE_VIEW, (a | b | c) & NEEDS_CLIPPING) {
            (0, 0) => self.cull_or_keep(corners, corners[2]),
            (0, planes) => self.clip_triangle(slots, planes),
            _ => {}
        }
    }

    #[inline(always)]
    fn cull_or_keep(&mut self, [a, b, c]: [u32; 3], provoking: u32) {
        let ([ax, ay], [bx, by], [cx, cy]) = (
            self.chunk.position(a).xy,
            self.chunk.position(b).xy,
            self.chunk.position(c).xy,
        );
        let area =
            i64::from(bx - ax) * i64::from(cy - ay) - i64::from(cx - ax) * i64::from(by - ay);
        let state = &self.draw.state;
        let front = (area > 0) == state.front_is_ccw;
        if area == 0
            || if front {
                state.cull_front
            } else {
                state.cull_back
            }
        {
            return;
        }
        let corners = if area > 0 { [a, b, c] } else { [a, c, b] };
        let min = [ax.min(bx).min(cx), ay.min(by).min(cy)];
        let max = [ax.max(bx).max(cx), ay.max(by).max(cy)];
        self.keep(Kind::Triangle { front }, corners, provoking, min, max);
    }

    /// Keeps a primitive unless its extent, in subpixels, misses every sample.
    #[inline(always)]
    fn keep(
        &mut self,
        kind: Kind,
        corners: [u32; 3],
        provoking: u32,
        min: [i32; 2],
        max: [i32; 2],
    ) {
        let pixels = PixelBox::around(min, max, self.multisampled).intersect(self.bounds);
        if !pixels.is_empty() {
            self.boxes.push(TileBox::of(pixels));
            self.chunk.primitives.push(Primitive {
                kind,
                command: self.command,
                corners,
                provoking,
            });
        }
    }
}
