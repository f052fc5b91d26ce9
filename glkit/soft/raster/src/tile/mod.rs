//! Draws one tile from start to finish, in memory that stays in the thread's cache.
//!
//! Primitives go through `setup` sixteen at a time. Their `coverage` is a list of cells, and what of it
//! passes the early `depth_stencil` tests waits in the `backlog`. Only when that must be emptied is it
//! known what later primitives hide. The rest joins a queue as 2x2 quads, whose `fragments` are shaded
//! and written a batch at a time. A batch gathers the quads of many primitives, so small triangles fill
//! it as well as large ones, but never of two draws.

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

use crate::geometry::{Chunk, Shape};
use crate::pass::Frame;
use crate::recording::{Command, RecordedDraw};
use crate::shader::Machine;
use crate::simd::{LANES, with_simd};
use crate::window::{PixelBox, TILE_SIZE};
use crate::{MAX_COLOR_TARGETS, PassError};

// The planes after the colour targets'.
const DEPTH: usize = MAX_COLOR_TARGETS;
const STENCIL: usize = DEPTH + 1;
pub(crate) const PLANES: usize = STENCIL + 1;

/// What a thread keeps from one pass to the next.
#[derive(Default)]
pub(crate) struct TileMemory {
    planes: Planes,
    setup: Setup,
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
    /// The command whose fragment shader the machine has loaded.
    loaded: Option<u32>,
    planes: &'a mut Planes,
    setup: &'a mut Setup,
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
            setup,
            backlog,
            queue,
            sources,
        } = memory;
        // A pass that failed may have left work behind.
        setup.len = 0;
        backlog.clear();
        queue.clear();
        Self {
            round,
            grid: Grid::get(round.frame.multisampled),
            machine,
            loaded: None,
            planes,
            setup,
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
        let (mut command, mut shape) = (None, Shape::Triangle);
        for (index, chunk) in (0..).zip(chunks).filter(|(_, chunk)| chunk.reaches(tile)) {
            let vertices = chunk.vertices.blocks();
            for primitive in chunk.primitives_in(tile) {
                if command != Some(primitive.command) {
                    command = Some(primitive.command);
                    match &frame.recording.commands[primitive.command as usize] {
                        Command::Draw(draw) if draw.shape(frame.multisampled) == shape => {}
                        Command::Draw(draw) => {
                            self.rasterize_group(shape)?;
                            shape = draw.shape(frame.multisampled);
                        }
                        Command::Clear(clear) => {
                            self.rasterize_group(shape)?;
                            self.shade_backlog()?;
                            self.planes.clear(frame, surfaces, clear);
                            self.horizon = Horizon::default();
                            continue;
                        }
                    }
                }
                self.setup.add(shape, primitive, index, vertices);
                if self.setup.len == LANES {
                    self.rasterize_group(shape)?;
                }
            }
        }
        self.rasterize_group(shape)?;
        self.shade_backlog()?;
        self.planes.finish(frame, surfaces);
        Ok(())
    }

    /// A command that has primitives.
    #[inline]
    fn draw(&self, command: u32) -> (&'a RecordedDraw, &'a Stage) {
        match &self.round.frame.recording.commands[command as usize] {
            Command::Draw(draw) => (draw, self.round.stages.of(draw)),
            Command::Clear(_) => unreachable!("a clear is carried out at once"),
        }
    }

    /// Takes the primitives that wait in `setup` as far as the backlog.
    #[inline(never)]
    fn rasterize_group(&mut self, shape: Shape) -> Result<(), PassError> {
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
            .compute(simd, shape, corner, self.grid, group));
        let mut start = 0;
        while start < len {
            let primitives = &self.setup.members.primitives[..len];
            let command = primitives[start].command;
            let end = match primitives[len - 1].command == command {
                true => len,
                false => {
                    start
                        + primitives[start..]
                            .iter()
                            .take_while(|primitive| primitive.command == command)
                            .count()
                }
            };
            if self.backlog.must_be_shaded_before(command) {
                self.shade_backlog()?;
            }
            self.rasterize_run(shape, command, index, (1 << end) - (1 << start));
            start = end;
        }
        Ok(())
    }

    /// For the lanes of a group that belong to one draw.
    fn rasterize_run(&mut self, shape: Shape, command: u32, index: usize, mut lanes: u32) {
        let Round {
            frame, surfaces, ..
        } = self.round;
        let ((draw, stage), tile) = (self.draw(command), self.planes.pixels);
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
            shape,
            line_width: draw.line_width(frame.multisampled),
            corner: tile.min,
            bounds,
            samples: stage.samples,
        };
        let mut len = with_simd!(frame.level, |simd| search.cover(simd, lanes, hits));
        if len == 0 {
            return;
        }
        for (plane, writes) in stage.tested_planes() {
            self.planes.prepare(frame, surfaces, plane, writes);
        }
        if stage.early.any() {
            let [.., depths, stencils] = &mut self.planes.cells;
            let fronts = group.fronts(draw);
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
            draw.report_visible();
        }
        if len > 0 && stage.shades {
            self.backlog.push(Run::new(command, index, stage), len);
        }
    }
}
