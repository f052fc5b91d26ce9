//! From recorded draws to primitives sorted by tile.
//!
//! `plan` cuts the recording into chunks of a few thousand vertices. One thread takes a chunk through
//! every step (`assemble`, `fetch`, `shade`, `cull`, `clip`, `bins`) while its data is in cache, and
//! shares nothing with other chunks, at the price of shading again the vertices on their borders. Tiles
//! visit the chunks in order, which preserves the order of drawing.

mod assemble;
mod bins;
mod capture;
mod clip;
mod cull;
mod fetch;
mod plan;
mod shade;
mod store;

use assemble::Assembly;
use bins::{Bins, Sorter, TileBox};
pub use capture::Capture;
pub(crate) use capture::Captured;
use clip::Viewport;
use cull::Sink;
use plan::Piece;
pub(crate) use plan::Planner;
use shade::{Batches, ClipSpace};
pub(crate) use store::VertexStore;

use crate::frame::Frame;
use crate::memory::Grow;
use crate::recording::{Command, RecordedDraw};
use crate::shader::Machine;
use crate::simd::with_simd;
use crate::style::Shape;
use crate::{OutOfMemory, PassError};

/// A clear, or something that may touch a pixel. Its vertices are inside the guard band.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Primitive {
    /// Vertices of its chunk. Flat varyings come from the last. A line repeats its second, and a point
    /// has half its size, in subpixels, between two copies of its vertex.
    pub corners: [u32; 3],
    /// One of the recording's.
    pub effect: u32,
}

/// A run of primitives, with their vertices.
#[derive(Default)]
pub(crate) struct Chunk {
    /// Its place in the round.
    pub sequence: usize,
    pub pieces: Vec<Piece>,
    pub vertices: VertexStore,
    primitives: Vec<Primitive>,
    bins: Bins,
}

impl Chunk {
    /// Appends the primitives of a tile within its reach, in the order of drawing.
    #[inline]
    pub fn list_primitives(
        &self,
        tile: [usize; 2],
        list: &mut Vec<Primitive>,
    ) -> Result<(), OutOfMemory> {
        list.make_room(self.primitives.len())?;
        for run in self.bins.of(tile) {
            // Most runs are short, and copying a known length needs no call and no loop.
            match self.primitives[run.start..].first_chunk::<4>() {
                Some(four) if run.len() <= four.len() => {
                    let len = list.len() + run.len();
                    list.extend_from_slice(four);
                    list.truncate(len);
                }
                _ => list.extend_from_slice(&self.primitives[run]),
            }
        }
        Ok(())
    }

    /// Whether a tile is near enough to have any of its primitives.
    #[inline]
    pub fn reaches(&self, tile: [usize; 2]) -> bool {
        self.bins.reach.contains(tile)
    }

    pub fn used_bytes(&self) -> usize {
        self.vertices.used_bytes()
            + size_of_val(self.primitives.as_slice())
            + self.bins.used_bytes()
    }

    /// Most of the memory that it keeps.
    pub fn reserved_bytes(&self) -> usize {
        self.vertices.reserved_bytes()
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
    sorter: Sorter,
}

impl ChunkBuilder {
    /// Fills a chunk from its pieces. After an error it must not be drawn.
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
            match &frame.recording.command(piece.command) {
                Command::Draw(draw) => self.add_draw(frame, machine, draw, &piece, chunk)?,
                &Command::Clear { effect, clear } => {
                    self.boxes.make_room(1)?;
                    chunk.primitives.make_room(1)?;
                    self.boxes
                        .push(TileBox::of(frame.area.within(clear.scissor)));
                    chunk.primitives.push(Primitive {
                        corners: [0; 3],
                        effect,
                    });
                }
            }
        }
        Ok((self.sorter).sort(frame.level, &mut self.boxes, &mut chunk.bins)?)
    }

    fn add_draw(
        &mut self,
        frame: &Frame<'_>,
        machine: &mut Machine,
        draw: &RecordedDraw<'_>,
        piece: &Piece,
        chunk: &mut Chunk,
    ) -> Result<(), PassError> {
        frame.check()?;
        self.assembly.assemble(frame.level, draw, piece);
        let viewport = Viewport::new(&draw.style.state);
        let placement = chunk.vertices.place(draw.style.program.vertex_blocks());
        let slots = self.assembly.vertex_ids.len();
        let batches = Batches {
            level: frame.level,
            draw,
            assembly: &self.assembly,
        };
        batches.shade(
            frame,
            machine,
            &viewport,
            &mut self.clip_space,
            chunk.vertices.grow(placement, slots)?,
        )?;
        let (kept_before, primitives) = (chunk.primitives.len(), &self.assembly.primitives[..]);
        let mut sink = Sink {
            chunk,
            boxes: &mut self.boxes,
            clip_space: &self.clip_space,
            draw,
            viewport,
            bounds: draw.style.bounds(frame.area),
            multisampled: frame.multisampled,
            placement,
            slots,
            primitives: primitives.len(),
            outcome: Ok(()),
        };
        sink.make_room(primitives.len())?;
        match draw.style.shape(frame.multisampled) {
            Shape::Point => with_simd!(frame.level, |simd| sink.points(simd, primitives)),
            Shape::Line | Shape::WideLine => {
                primitives.iter().for_each(|&[a, b, _]| sink.line([a, b]))
            }
            Shape::Triangle => with_simd!(frame.level, |simd| sink.triangles(simd, primitives)),
        }
        sink.outcome?;
        if chunk.primitives.len() == kept_before {
            chunk.vertices.take_back(placement);
        }
        Ok(())
    }
}
