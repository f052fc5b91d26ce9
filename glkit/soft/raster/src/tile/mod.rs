//! Draws one tile from start to finish, in memory that stays in the thread's cache.
//!
//! Primitives go through `setup` sixteen at a time. Their `coverage` is a list of cells, and what of it
//! passes the early `depth_stencil` tests waits in the `backlog`. Only when that must be emptied is it
//! known what later primitives hide. The rest joins a queue as 2x2 quads, whose `fragments` are shaded
//! and written a batch at a time. A batch gathers the quads of many primitives, so small triangles fill
//! it as well as large ones, but never of draws with different effects.

mod backlog;
mod blend;
mod coverage;
mod depth_stencil;
mod fragments;
mod grid;
mod horizon;
mod interpolate;
mod outline;
mod output;
mod planes;
mod setup;
mod stage;
mod surfaces;
mod walk;

use backlog::{Backlog, Run};
use coverage::{Search, retain_covered};
use fragments::Queue;
use grid::Grid;
use horizon::Horizon;
use interpolate::Sources;
use output::ColorWriter;
use planes::Planes;
use setup::Setup;
use stage::Stage;
pub(crate) use stage::Stages;
pub(crate) use surfaces::Surfaces;
use walk::Walker;

use crate::PassError;
use crate::frame::Frame;
use crate::geometry::{Chunk, Primitive, VertexStore};
use crate::recording::{Effect, Shading};
use crate::shader::Machine;
use crate::simd::{LANES, with_simd};
use crate::style::Style;
use crate::window::{PixelBox, TILE_SIZE};

/// The primitives at which a tile stops listing more, and rasterises them.
const MAX_LISTED: usize = 1024;

/// Primitives of a tile, and the index of each one's chunk.
#[derive(Default)]
struct Listed {
    primitives: Vec<Primitive>,
    chunks: Vec<u32>,
}

impl Listed {
    fn clear(&mut self) {
        self.primitives.clear();
        self.chunks.clear();
    }
}

/// What a thread keeps from one pass to the next.
#[derive(Default)]
pub(crate) struct TileMemory {
    planes: Planes,
    listed: Listed,
    setup: Setup,
    walker: Walker,
    backlog: Backlog,
    queue: Queue,
    sources: Sources,
}

/// What every tile of a round is drawn from.
#[derive(Clone, Copy)]
pub(crate) struct Round<'a, 'images> {
    pub frame: &'a Frame<'a>,
    pub surfaces: &'a Surfaces<'images>,
    pub stages: &'a Stages,
    pub chunks: &'a [Chunk],
}

/// One thread's state while it draws tiles.
pub(crate) struct Painter<'a, 'images> {
    round: Round<'a, 'images>,
    grid: &'static Grid,
    machine: &'a mut Machine,
    /// The effect whose fragment shader the machine has loaded.
    loaded: Option<u32>,
    planes: &'a mut Planes,
    listed: &'a mut Listed,
    setup: &'a mut Setup,
    walker: &'a mut Walker,
    backlog: &'a mut Backlog,
    queue: &'a mut Queue,
    sources: &'a mut Sources,
    horizon: Horizon,
    writer: ColorWriter,
}

impl<'a, 'images> Painter<'a, 'images> {
    pub fn new(
        round: Round<'a, 'images>,
        machine: &'a mut Machine,
        memory: &'a mut TileMemory,
    ) -> Self {
        let TileMemory {
            planes,
            listed,
            setup,
            walker,
            backlog,
            queue,
            sources,
        } = memory;
        // A pass that failed may have left work behind.
        listed.clear();
        setup.len = 0;
        backlog.clear();
        queue.clear();
        Self {
            round,
            grid: Grid::get(round.frame.multisampled),
            machine,
            loaded: None,
            planes,
            listed,
            setup,
            walker,
            backlog,
            queue,
            sources,
            horizon: Horizon::default(),
            writer: ColorWriter::new(round.frame.level, round.frame.multisampled),
        }
    }

    pub fn paint(&mut self, tile: [usize; 2]) -> Result<(), PassError> {
        let Round {
            frame,
            surfaces,
            chunks,
            ..
        } = self.round;
        let min = tile.map(|index| (index * TILE_SIZE) as i32);
        self.planes.begin(frame.area.intersect(PixelBox {
            min,
            max: min.map(|start| start + TILE_SIZE as i32),
        }));
        self.horizon = Horizon::default();
        for (index, chunk) in (0..).zip(chunks).filter(|(_, chunk)| chunk.reaches(tile)) {
            chunk.list_primitives(tile, &mut self.listed.primitives)?;
            self.listed
                .chunks
                .resize(self.listed.primitives.len(), index);
            if self.listed.primitives.len() >= MAX_LISTED {
                self.rasterize_listed()?;
            }
        }
        self.rasterize_listed()?;
        self.rasterize_group()?;
        self.shade_backlog()?;
        self.planes.finish(frame, surfaces);
        Ok(())
    }

    /// An effect that is not a clear.
    #[inline]
    fn look_up(&self, effect: u32) -> (&'a Shading, &'a Style, &'a Stage) {
        let recording = self.round.frame.recording;
        match &recording.effects[effect as usize] {
            Effect::Shade(shading) => (
                shading,
                &recording.styles[shading.style],
                self.round.stages.get(shading.style),
            ),
            Effect::Clear(_) => unreachable!("a clear is carried out at once"),
        }
    }

    /// Empties the list, into groups. Another thread may have made the vertices, so they are sent for early.
    #[inline(never)]
    fn rasterize_listed(&mut self) -> Result<(), PassError> {
        let Round {
            frame,
            surfaces,
            chunks,
            ..
        } = self.round;
        let (mut effect, mut varyings) = (None, 0);
        for index in 0..self.listed.primitives.len() {
            if let Some(later) = self.listed.primitives.get(index + LANES) {
                let vertices = &chunks[self.listed.chunks[index + LANES] as usize].vertices;
                vertices.prefetch(later.corners[0] as usize);
                vertices.prefetch(later.corners[2] as usize);
            }
            let (primitive, chunk) = (self.listed.primitives[index], self.listed.chunks[index]);
            if effect.replace(primitive.effect) != Some(primitive.effect) {
                let shading = match &frame.recording.effects[primitive.effect as usize] {
                    Effect::Shade(shading) => shading,
                    &Effect::Clear(clear) => {
                        self.rasterize_group()?;
                        self.shade_backlog()?;
                        self.planes
                            .clear(frame, surfaces, &frame.recording.clears[clear]);
                        self.horizon = Horizon::default();
                        continue;
                    }
                };
                frame.recording.prefetch_constants(shading);
                let style = &frame.recording.styles[shading.style];
                if style.shape(frame.multisampled) != self.setup.shape {
                    self.rasterize_group()?;
                    self.setup.shape = style.shape(frame.multisampled);
                }
                varyings = style.program.varyings.len();
            }
            let vertices = &chunks[chunk as usize].vertices;
            self.setup.add(&primitive, chunk, vertices.blocks());
            (0..varyings).for_each(|block| {
                vertices.prefetch(VertexStore::varying(primitive.corners[2], block))
            });
            if self.setup.len == LANES {
                self.rasterize_group()?;
            }
        }
        self.listed.clear();
        Ok(())
    }

    /// Takes the primitives that wait in `setup` as far as the backlog.
    #[inline(never)]
    fn rasterize_group(&mut self) -> Result<(), PassError> {
        let len = std::mem::take(&mut self.setup.len);
        if len == 0 {
            return Ok(());
        }
        if !self.backlog.has_room_for_a_group() {
            self.shade_backlog()?;
        }
        let index = self.backlog.next_group();
        let (group, corner) = (&mut self.backlog.groups[index], self.planes.pixels.min);
        with_simd!(self.round.frame.level, |simd| self
            .setup
            .compute(simd, corner, self.grid, group));
        let mut start = 0;
        while start < len {
            let primitives = &self.setup.members.primitives[..len];
            let effect = primitives[start].effect;
            let end = match primitives[len - 1].effect == effect {
                true => len,
                false => {
                    start
                        + primitives[start..]
                            .iter()
                            .take_while(|primitive| primitive.effect == effect)
                            .count()
                }
            };
            if self.backlog.must_be_shaded_before(effect) {
                self.shade_backlog()?;
            }
            self.rasterize_run(effect, index, (1 << end) - (1 << start));
            start = end;
        }
        Ok(())
    }

    /// For the lanes of a group that have one effect.
    fn rasterize_run(&mut self, effect: u32, index: usize, mut lanes: u32) {
        let Round {
            frame, surfaces, ..
        } = self.round;
        let ((_, style, stage), tile) = (self.look_up(effect), self.planes.pixels);
        let (group, hits) = self.backlog.room(index);
        let bounds = stage.bounds.intersect(tile).relative_to(tile.min);
        if let Some((offset, layout)) = stage.polygon_offset {
            with_simd!(frame.level, |simd| self
                .setup
                .offset_depth(simd, lanes, offset, layout, group));
        }
        if stage.deepens {
            self.horizon = Horizon::default();
        } else if self.horizon.is_known() {
            lanes &= !with_simd!(frame.level, |simd| self
                .horizon
                .hidden(simd, stage, self.setup, group, bounds));
        }
        let search = Search {
            grid: self.grid,
            setup: self.setup,
            line_width: style.line_width(frame.multisampled),
            corner: tile.min,
            bounds,
            samples: stage.samples,
        };
        let mut len = with_simd!(frame.level, |simd| search.cover(
            simd,
            lanes,
            self.walker,
            hits
        ));
        if len == 0 {
            return;
        }
        for (plane, writes) in stage.tested_planes() {
            self.planes.prepare(frame, surfaces, plane, writes);
        }
        if stage.early.any() {
            let [.., depths, stencils] = &mut self.planes.cells;
            let fronts = group.fronts(style);
            len = with_simd!(frame.level, |simd| {
                stage.early.apply_to_all(
                    simd,
                    self.grid,
                    [depths, stencils],
                    &group.depth,
                    fronts,
                    &mut hits[..len],
                );
                let passed = retain_covered(simd, hits, len);
                self.horizon.update(simd, stage, depths, [len, passed]);
                passed
            });
        }
        if len > 0 && !stage.ordered {
            style.report_visible();
        }
        if len > 0 && stage.shades {
            self.backlog.push(Run::new(effect, index, stage), len);
        }
    }
}
