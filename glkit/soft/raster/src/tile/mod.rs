//! Draws one tile from start to finish, in memory that stays in the thread's cache.
//!
//! A primitive's `outline` gives its `coverage`; what survives the early `depth_stencil` tests joins a
//! queue as 2x2 quads. Whenever the queue holds a batch, it is shaded and written. A batch gathers the
//! quads of many primitives, so small triangles fill it as well as large ones, but never of two draws.

mod blend;
mod coverage;
mod depth_stencil;
mod fragments;
mod grid;
mod interpolate;
mod outline;
mod output;
mod planes;
mod setup;
mod stage;
mod surfaces;

use coverage::{Hit, Search};
use depth_stencil::CellDepths;
use fragments::BATCH_QUADS;
use grid::{Grid, Quad, SLOTS, TILE_QUADS};
use interpolate::Weights;
use outline::Outline;
use output::ColorWriter;
use planes::Planes;
use setup::{Gradients, Setup};
use stage::Stage;
pub(crate) use surfaces::Surfaces;

use crate::geometry::{Chunk, Kind, Primitive};
use crate::pass::Frame;
use crate::recording::{Command, RecordedDraw};
use crate::shader::Machine;
use crate::simd::{Simd, with_simd};
use crate::window::{PIXEL, PixelBox, TILE_SIZE};
use crate::{MAX_COLOR_TARGETS, PassError};

// The planes after the colour targets'.
const DEPTH: usize = MAX_COLOR_TARGETS;
const STENCIL: usize = DEPTH + 1;
pub(crate) const PLANES: usize = STENCIL + 1;

/// Room for a primitive that fills the tile, behind most of a batch. A power of two.
const QUEUE_LEN: usize = 2 * TILE_QUADS;
// Less than a batch waits, and each waiting primitive has a quad in it.
const _: () = assert!(SLOTS > BATCH_QUADS);

/// What a thread keeps from one pass to the next.
#[derive(Default)]
pub(crate) struct TileMemory {
    planes: Planes,
}

/// One thread's state while it draws tiles.
pub(crate) struct Painter<'a, 'images> {
    frame: &'a Frame<'a>,
    surfaces: &'a Surfaces<'images>,
    grid: &'static Grid,
    machine: &'a mut Machine,
    /// The draw whose fragment shader the machine has loaded.
    loaded: Option<&'a RecordedDraw>,
    planes: &'a mut Planes,
    hits: [Hit; TILE_QUADS],
    queue: [Quad; QUEUE_LEN],
    queued: usize,
    /// A ring, by slot.
    setups: [Setup<'a>; SLOTS],
    next_slot: usize,
    weights: Weights,
    writer: ColorWriter,
}

impl<'a, 'images> Painter<'a, 'images> {
    pub fn new(
        frame: &'a Frame<'a>,
        surfaces: &'a Surfaces<'images>,
        machine: &'a mut Machine,
        memory: &'a mut TileMemory,
    ) -> Self {
        Self {
            frame,
            surfaces,
            grid: Grid::get(frame.multisampled),
            machine,
            loaded: None,
            planes: &mut memory.planes,
            hits: [Hit::default(); TILE_QUADS],
            queue: [Quad::default(); QUEUE_LEN],
            queued: 0,
            setups: [Setup::default(); SLOTS],
            next_slot: 0,
            weights: Weights::default(),
            writer: ColorWriter::new(frame.level, frame.multisampled),
        }
    }

    pub fn paint(&mut self, tile: [usize; 2], chunks: &'a [Chunk]) -> Result<(), PassError> {
        let (frame, min) = (self.frame, tile.map(|index| (index * TILE_SIZE) as i32));
        self.planes.begin(frame.area.intersect(PixelBox {
            min,
            max: min.map(|start| start + TILE_SIZE as i32),
        }));
        let (mut command, mut stage) = (None, None);
        for chunk in chunks {
            for primitive in chunk.primitives_in(tile) {
                if command.replace(primitive.command) != Some(primitive.command) {
                    if let Some(stage) = &stage {
                        self.shade_queue(stage, self.queued)?;
                    }
                    stage = self.begin(&frame.recording.commands[primitive.command as usize]);
                }
                let Some(stage) = &stage else { continue };
                with_simd!(frame.level, |simd| self
                    .rasterize(simd, stage, chunk, primitive));
                if self.queued >= BATCH_QUADS {
                    self.shade_queue(stage, self.queued / BATCH_QUADS * BATCH_QUADS)?;
                }
            }
        }
        if let Some(stage) = &stage {
            self.shade_queue(stage, self.queued)?;
        }
        self.planes.finish(frame, self.surfaces);
        Ok(())
    }

    /// Carries out a clear, or gets ready for a draw's primitives.
    fn begin(&mut self, command: &'a Command) -> Option<Stage<'a>> {
        let stage = match command {
            Command::Draw(draw) => Stage::new(self.frame, draw, self.planes.pixels),
            Command::Clear(clear) => {
                self.planes.clear(self.frame, self.surfaces, clear);
                return None;
            }
        };
        let tests = if stage.late.any() {
            &stage.late
        } else {
            &stage.early
        };
        let colors = stage.colors.iter().map(|output| output.map(|_| true));
        let others = [
            tests.depth.map(|_| tests.writes_depth()),
            tests.stencil.map(|_| tests.writes_stencil()),
        ];
        for (plane, writes) in colors.chain(others).enumerate() {
            if let Some(writes) = writes {
                self.planes
                    .prepare(self.frame, self.surfaces, plane, writes);
            }
        }
        Some(stage)
    }

    /// Queues the quads of a primitive that pass the early tests.
    #[cfg_attr(optimized, inline(always))]
    fn rasterize<S: Simd>(
        &mut self,
        simd: S,
        stage: &Stage<'a>,
        chunk: &'a Chunk,
        primitive: &Primitive,
    ) {
        let ([a, b, c], [left, bottom]) = (primitive.corners, self.planes.pixels.min);
        let mut corners = [chunk.position(a), chunk.position(b), chunk.position(c)];
        for corner in &mut corners {
            corner.xy = [corner.xy[0] - left * PIXEL, corner.xy[1] - bottom * PIXEL];
        }
        let Outline { bounds, edges } = Outline::new(
            primitive.kind,
            [corners[0].xy, corners[1].xy, corners[2].xy],
            self.grid.multisampled,
        );
        let search = Search {
            grid: self.grid,
            pixels: bounds.intersect(stage.bounds),
            lanes: stage.lanes,
        };
        if search.pixels.is_empty() {
            return;
        }
        let is_triangle = matches!(primitive.kind, Kind::Triangle { .. });
        let hits = match is_triangle {
            true => search.cover(simd, &[edges[0], edges[1], edges[2]], &mut self.hits),
            false => search.cover(simd, &edges, &mut self.hits),
        };
        if hits.is_empty() {
            return;
        }

        // The origin ignores the scissor, which must not change any value.
        let mut gradients = Gradients::new(
            primitive.kind,
            &corners,
            [bounds.min[0].max(0), bounds.min[1].max(0)],
        );
        if let (true, Some(offset), Some(layout)) = (
            is_triangle,
            stage.draw.state.polygon_offset,
            self.frame.layouts[DEPTH],
        ) {
            gradients.offset_depth(offset, layout, &corners);
        }
        let [.., depths, stencils] = &mut self.planes.cells;
        stage.early.apply_to_all(
            [depths, stencils],
            hits,
            &CellDepths::new(simd, self.grid, &gradients),
        );
        if !stage.shades {
            return stage.report_visibility(|| hits.iter().any(|hit| hit.lanes() != 0));
        }
        let queued = enqueue(
            self.grid,
            hits,
            self.next_slot,
            &mut self.queue,
            self.queued,
        );
        if queued > self.queued {
            let varyings =
                [a, b, c, primitive.provoking].map(|vertex| &chunk.vertices[vertex as usize + 1..]);
            self.setups[self.next_slot] = Setup {
                gradients,
                varyings,
            };
            (self.next_slot, self.queued) = ((self.next_slot + 1) % SLOTS, queued);
        }
    }
}

/// Adds the quads that have any coverage to a queue of `len`, and returns its new length.
#[inline(always)]
fn enqueue(
    grid: &Grid,
    hits: &[Hit],
    slot: usize,
    queue: &mut [Quad; QUEUE_LEN],
    mut len: usize,
) -> usize {
    if grid.multisampled {
        for hit in hits {
            queue[len % QUEUE_LEN] = Quad::new(slot, hit.cell(), hit.lanes());
            len += usize::from(hit.lanes() != 0);
        }
        return len;
    }
    // A large primitive's cells are nearly all whole or hidden, but a small one's cannot be predicted.
    let large = hits.len() > BATCH_QUADS;
    for hit in hits {
        let quad = |index: usize, lanes: u32| {
            Quad::new(slot, 4 * hit.cell() + index, lanes >> (4 * index) & 0xf)
        };
        if large && hit.lanes() == 0xffff {
            queue[len..len + 4].copy_from_slice(&[0, 1, 2, 3].map(|index| quad(index, 0xffff)));
            len += 4;
        } else if !large || hit.lanes() != 0 {
            for index in 0..4 {
                let quad = quad(index, hit.lanes());
                queue[len % QUEUE_LEN] = quad;
                len += usize::from(quad.coverage() != 0);
            }
        }
    }
    len
}
