//! Takes the backlog through the fragment shader and everything after it, a batch of quads at a time.

use super::Painter;
use super::backlog::Run;
use super::depth_stencil::depth_in_cell;
use super::grid::{Hit, Quad, SLOTS};
use super::interpolate::{Interpolator, Weights};
use super::stage::Stage;
use crate::batch::{BATCH_LANES, LaneSet, first_lanes};
use crate::lanes::{lanes_below, read_words, write_chosen};
use crate::shader::Bindings;
use crate::simd::{Floats, Ints, LANES, Simd, Vector, with_simd};
use crate::style::Style;
use crate::{MAX_COLOR_TARGETS, PassError, Topology};

pub(super) const BATCH_QUADS: usize = BATCH_LANES / 4;
/// The queue is shaded once it has this many quads.
const FULL_QUEUE: usize = 8 * BATCH_QUADS;

/// Each lane's place in its block.
const PLACE_IN_BLOCK: Vector = Vector::from_block([0, 1, 2, 3]);
/// What each pixel of a quad adds to four times its alpha, before that is rounded down to a count of samples.
const DITHER: [f32; 4] = [0.125, 0.625, 0.875, 0.375];

/// The quads of one draw that wait for a batch to fill.
pub(super) struct Queue {
    quads: [Quad; FULL_QUEUE + LANES],
    len: usize,
    /// Which sixteen slots the latest run has.
    part: usize,
    weights: Weights,
}

impl Default for Queue {
    fn default() -> Self {
        Self {
            quads: [Quad::default(); FULL_QUEUE + LANES],
            len: 0,
            part: 0,
            weights: Weights::default(),
        }
    }
}

impl Queue {
    pub fn clear(&mut self) {
        self.len = 0;
    }

    /// Adds the covered quads of the first `len` hits, until it is full. Returns how many it has taken.
    #[cfg_attr(optimized, inline(always))]
    fn add<S: Simd>(&mut self, simd: S, hits: &[Hit], len: usize, multisampled: bool) -> usize {
        let (hits, mut taken, mut queued): (&[u32], _, _) =
            (bytemuck::cast_slice(hits), 0, self.len);
        let (place, first_slot) = (
            Ints::load(simd, &PLACE_IN_BLOCK),
            Quad::new(self.part * LANES, 0, 0).0 as i32,
        );
        while taken < len && queued < FULL_QUEUE {
            let (quads, present) = if multisampled {
                taken += LANES;
                (
                    read_words(simd, &hits[taken - LANES..]),
                    lanes_below(simd, len + LANES - taken),
                )
            } else {
                let cells = Ints::spread_words(
                    simd,
                    hits[taken..]
                        .first_chunk()
                        .expect("there are hits to spare"),
                );
                let quads = cells & !0xffff
                    | place << Quad::INDEX_SHIFT
                    | cells.shift_right_each(place << 2) & 0xf;
                taken += 4;
                (quads, lanes_below(simd, 4 * (len + 4 - taken)))
            };
            let covered = present & !(quads & 0xffff).eq(quads.constant(0));
            queued += write_chosen(
                quads | first_slot,
                covered,
                bytemuck::cast_slice_mut(&mut self.quads[queued..]),
            );
        }
        self.len = queued;
        taken.min(len)
    }
}

/// The slots of those of the first `len` hits that cover anything, a bit for each.
#[cfg_attr(optimized, inline(always))]
fn visible_slots<S: Simd>(simd: S, hits: &[Hit], len: usize) -> u32 {
    let mut slots = Ints::splat(simd, 0);
    for start in (0..len).step_by(LANES) {
        let hits = read_words(simd, bytemuck::cast_slice(&hits[start..]));
        let covered = !(hits & 0xffff).eq(hits.constant(0)) & lanes_below(simd, len - start);
        slots = covered.select(
            slots | slots.constant(1).shift_left_each(hits >> Hit::SLOT_SHIFT),
            slots,
        );
    }
    slots.vector().0.into_iter().fold(0, |all, slot| all | slot)
}

/// The draw that is being shaded.
struct Current<'a> {
    style: &'a Style,
    stage: &'a Stage,
    bindings: Bindings<'a>,
}

impl<'a> Painter<'a, '_> {
    /// Shades what is visible of the backlog, and empties it.
    #[inline(never)]
    pub(super) fn shade_backlog(&mut self) -> Result<(), PassError> {
        let (frame, level) = (self.round.frame, self.round.frame.level);
        if with_simd!(level, |_simd| self.backlog.remove_hidden(self.grid.cells())) {
            for plane in (0..MAX_COLOR_TARGETS).filter(|&plane| frame.layouts[plane].is_some()) {
                self.planes.overwrite(frame, self.round.surfaces, plane);
            }
        }
        let mut latest = None;
        for index in 0..self.backlog.runs.len() {
            let run = self.backlog.runs[index];
            let lanes = with_simd!(level, |simd| visible_slots(
                simd,
                &self.backlog.hits[run.start..],
                run.end - run.start
            ));
            if lanes == 0 {
                continue;
            }
            if self.loaded != Some(run.effect)
                && let Some(current) = latest.take()
            {
                self.shade_queue(&current, self.queue.len)?;
            }
            let current = match &latest {
                Some(current) => current,
                None => latest.insert(self.begin_shading(run.effect)?),
            };
            self.shade_run(current, &run, lanes)?;
        }
        self.backlog.clear();
        latest.map_or(Ok(()), |current| self.shade_queue(&current, self.queue.len))
    }

    fn begin_shading(&mut self, effect: u32) -> Result<Current<'a>, PassError> {
        let (frame, (recorded, style, stage)) = (self.round.frame, self.look_up(effect));
        if self.loaded.replace(effect) != Some(effect) {
            self.machine.load(
                frame.level,
                &style.program.fragment.code,
                frame.recording.fragment_constants(recorded),
            )?;
        }
        for (plane, _) in stage
            .colors
            .iter()
            .enumerate()
            .filter(|(_, output)| output.is_some())
        {
            self.planes.prepare(frame, self.round.surfaces, plane, true);
        }
        self.sources.begin(
            &style.program,
            style.topology == Topology::Points,
            stage.late.any(),
        );
        Ok(Current {
            style,
            stage,
            bindings: frame.recording.bindings(recorded),
        })
    }

    /// Leaves less than a batch in the queue.
    fn shade_run(&mut self, current: &Current<'a>, run: &Run, lanes: u32) -> Result<(), PassError> {
        let (level, multisampled, style) = (
            self.round.frame.level,
            self.grid.multisampled,
            current.style,
        );
        let part = (self.queue.part + 1) % (SLOTS / LANES);
        if self.queue.len > 0 && self.queue.quads[0].slot() / LANES == part {
            self.shade_queue(current, self.queue.len)?;
        }
        self.queue.part = part;
        let group = &self.backlog.groups[run.group];
        with_simd!(level, |simd| {
            self.sources
                .load_varyings(part, group, lanes, &style.program, self.round.chunks);
            self.sources
                .load_planes(simd, part, group, lanes, group.fronts(style));
        });
        let mut next = run.start;
        while next < run.end {
            next += with_simd!(level, |simd| self.queue.add(
                simd,
                &self.backlog.hits[next..],
                run.end - next,
                multisampled
            ));
            self.shade_queue(current, self.queue.len / BATCH_QUADS * BATCH_QUADS)?;
        }
        Ok(())
    }

    /// Shades the first `count` quads of the queue, and removes them. Less than a batch is left.
    fn shade_queue(&mut self, current: &Current<'a>, count: usize) -> Result<(), PassError> {
        if count == 0 {
            return Ok(());
        }
        let padded = count.next_multiple_of(4);
        if padded > count {
            let padding = self.queue.quads[count - 1].limited(0);
            self.queue.quads[count..count + 3].fill(padding);
        }
        for start in (0..padded).step_by(BATCH_QUADS) {
            self.round.frame.check()?;
            self.shade_batch(current, start, (padded - start).min(BATCH_QUADS))?;
        }
        self.queue.len -= count;
        if self.queue.len > 0 {
            self.queue
                .quads
                .copy_within(count..(count + BATCH_QUADS).min(FULL_QUEUE + LANES), 0);
        }
        Ok(())
    }

    fn shade_batch(
        &mut self,
        current: &Current<'a>,
        start: usize,
        len: usize,
    ) -> Result<(), PassError> {
        let (level, stage, program) = (
            self.round.frame.level,
            current.stage,
            &*current.style.program,
        );
        let (code, quads) = (
            &program.fragment.code,
            &mut self.queue.quads[start..start + len],
        );
        let interpolator = Interpolator {
            program,
            sources: self.sources,
            batch: quads.as_chunks().0,
            registers: self.machine.registers(),
            tile_corner: self.planes.pixels.min,
            multisampled: self.grid.multisampled,
        };
        with_simd!(level, |simd| interpolator
            .fill(simd, &mut self.queue.weights));

        // Uncovered pixels have inputs from beyond the primitive, on which a loop might never end.
        let active = match code.has_loops && !code.takes_derivatives {
            true => quads
                .iter()
                .rfold(0, |lanes, quad| lanes << 4 | LaneSet::from(quad.pixels())),
            false => first_lanes(4 * len),
        };
        let survivors = self.machine.run(level, code, &current.bindings, active)?;
        if survivors == 0 {
            return Ok(());
        }
        if survivors != active {
            for (index, quads) in quads.as_chunks_mut::<4>().0.iter_mut().enumerate() {
                let pixels = (survivors >> (LANES * index)) as u32;
                for (place, quad) in quads.iter_mut().enumerate() {
                    *quad = quad.limited((pixels >> (4 * place) & 0xf) * 0x1111);
                }
            }
        }
        if stage.alpha_to_coverage {
            let alphas = self.machine.registers().get(program.fragment.colors[0][3]);
            for (index, quad) in quads.iter_mut().enumerate() {
                *quad = quad.limited(coverage_of_alphas(
                    alphas.read(index / 4).blocks()[index % 4],
                ));
            }
        }
        if stage.late.any() {
            with_simd!(level, |simd| self.test_late(simd, current, start, len));
        }
        let quads = &self.queue.quads[start..start + len];
        if stage.ordered && quads.iter().any(|quad| quad.coverage() != 0) {
            current.style.report_visible();
        }

        let registers = self.machine.registers();
        for (output, cells) in stage.colors.iter().zip(&mut self.planes.cells) {
            match (output, &stage.blend) {
                (Some(output), None) => self.writer.replace(output, registers, quads, cells),
                (Some(output), Some(blend)) => {
                    self.writer.blend(output, blend, registers, quads, cells)
                }
                (None, _) => {}
            }
        }
        Ok(())
    }

    /// In order, since quads may overlap, but together for those of one primitive in one cell.
    #[cfg_attr(optimized, inline(always))]
    fn test_late<S: Simd>(&mut self, simd: S, current: &Current<'_>, start: usize, len: usize) {
        let (grid, registers) = (self.grid, self.machine.registers());
        let written = current
            .style
            .program
            .fragment
            .depth
            .map(|depth| registers.get(depth));
        let [.., depth_cells, stencil_cells] = &mut self.planes.cells;
        let mut index = 0;
        let together =
            |a: &Quad, b: &Quad| grid.locate(*a).0 == grid.locate(*b).0 && written.is_none();
        for quads in self.queue.quads[start..start + len].chunk_by_mut(together) {
            let cell = grid.locate(quads[0]).0;
            let (plane, front) = self.sources.depth(cell.slot());
            let depth: Floats<S> = match written {
                Some(written) => {
                    Ints::splat_block(simd, &written.read(index / 4).blocks()[index % 4])
                        .as_floats()
                }
                None => depth_in_cell(simd, grid, plane, cell),
            };
            let lanes = quads.iter().fold(0, |lanes, &quad| {
                lanes | quad.coverage() << grid.locate(quad).1
            });
            let passed = current.stage.late.apply(
                [depth_cells, stencil_cells],
                grid.cell(cell),
                lanes,
                depth,
                front,
            );
            index += quads.len();
            for quad in quads {
                *quad = quad.limited(passed >> grid.locate(*quad).1);
            }
        }
    }
}

/// A share of each pixel's samples that, over a quad, is as near as can be to its alpha.
fn coverage_of_alphas(alphas: [u32; 4]) -> u32 {
    let pixels = (0..)
        .zip(alphas)
        .zip(DITHER)
        .map(|((pixel, alpha), dither)| {
            let samples = ((f32::from_bits(alpha) * 4.0 + dither) as u32).min(4);
            (0x1111 >> (4 * (4 - samples))) << pixel
        });
    pixels.sum()
}
