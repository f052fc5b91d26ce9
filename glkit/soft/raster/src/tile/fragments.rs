//! Takes queued quads through the fragment shader and everything after it, a batch at a time.

use super::Painter;
use super::depth_stencil::CellDepths;
use super::grid::Quad;
use super::interpolate::Interpolator;
use super::stage::Stage;
use crate::PassError;
use crate::shader::{BATCH_LANES, LaneSet, first_lanes};
use crate::simd::{Floats, Ints, Simd, with_simd};

pub(super) const BATCH_QUADS: usize = BATCH_LANES / 4;

impl<'a> Painter<'a, '_> {
    /// Shades the first `count` quads of the queue, and removes them.
    pub(super) fn shade_queue(&mut self, stage: &Stage<'a>, count: usize) -> Result<(), PassError> {
        if count == 0 {
            return Ok(());
        }
        let draw = stage.draw;
        if !self
            .loaded
            .replace(draw)
            .is_some_and(|loaded| std::ptr::eq(loaded, draw))
        {
            let constants = self.frame.recording.fragment_constants(draw);
            self.machine
                .load(self.frame.level, &draw.program.fragment.code, constants)?;
        }
        for start in (0..count).step_by(BATCH_QUADS) {
            self.frame.check()?;
            let mut quads = *self.queue[start..]
                .first_chunk::<BATCH_QUADS>()
                .expect("the queue has room to spare");
            let len = (count - start).min(BATCH_QUADS);
            let (padding, padded_len) = (quads[len - 1].limited(0), len.next_multiple_of(4));
            quads[len..padded_len].fill(padding);
            self.shade_batch(stage, &mut quads[..padded_len])?;
        }
        self.queue.copy_within(count..self.queued, 0);
        self.queued -= count;
        Ok(())
    }

    fn shade_batch(&mut self, stage: &Stage<'a>, quads: &mut [Quad]) -> Result<(), PassError> {
        let (level, program) = (self.frame.level, &*stage.draw.program);
        let code = &program.fragment.code;
        let interpolator = Interpolator {
            program,
            setups: &self.setups,
            batch: quads.as_chunks().0,
            registers: self.machine.registers(),
            tile_corner: self.planes.pixels.min,
            multisampled: self.grid.multisampled,
        };
        interpolator.fill(level, &mut self.weights);

        // Uncovered pixels have inputs from beyond the primitive, on which a loop might never end.
        let active = match code.has_loops && !code.takes_derivatives {
            true => quads
                .iter()
                .rfold(0, |lanes, quad| lanes << 4 | LaneSet::from(quad.pixels())),
            false => first_lanes(4 * quads.len()),
        };
        let survivors = self.machine.run(level, code, &stage.bindings, active)?;
        if survivors == 0 {
            return Ok(());
        }
        if survivors != active {
            for (index, quad) in quads.iter_mut().enumerate() {
                *quad = quad.limited(((survivors >> (4 * index)) as u32 & 0xf) * 0x1111);
            }
        }
        if stage.alpha_to_coverage {
            self.cover_by_alpha(stage, quads);
        }
        if stage.late.any() {
            with_simd!(level, |simd| self.test_late(simd, stage, quads));
        }
        stage.report_visibility(|| quads.iter().any(|quad| quad.coverage() != 0));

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

    /// Keeps a share of each pixel's samples as near as can be to its alpha.
    fn cover_by_alpha(&mut self, stage: &Stage<'_>, quads: &mut [Quad]) {
        let alphas = self
            .machine
            .registers()
            .get(stage.draw.program.fragment.colors[0][3]);
        for (index, quad) in quads.iter_mut().enumerate() {
            let pixels = alphas.read(index / 4).blocks()[index % 4]
                .into_iter()
                .enumerate();
            let coverage = pixels.map(|(pixel, alpha)| {
                let samples = ((f32::from_bits(alpha) * 4.0 + 0.5) as u32).min(4);
                (0x1111 >> (4 * (4 - samples))) << pixel
            });
            *quad = quad.limited(coverage.sum());
        }
    }

    /// One quad at a time, since they may overlap.
    #[cfg_attr(optimized, inline(always))]
    fn test_late<S: Simd>(&mut self, simd: S, stage: &Stage<'_>, quads: &mut [Quad]) {
        let registers = self.machine.registers();
        let [.., depth_cells, stencil_cells] = &mut self.planes.cells;
        for (index, quad) in quads.iter_mut().enumerate() {
            let gradients = &self.setups[quad.slot()].gradients;
            let (cell, first_lane) = self.grid.locate(*quad);
            let depth: Floats<S> = match stage.draw.program.fragment.depth {
                Some(written) => Ints::splat_block(
                    simd,
                    &registers.get(written).read(index / 4).blocks()[index % 4],
                )
                .as_floats(),
                None => CellDepths::new(simd, self.grid, gradients).at(cell),
            };
            let lanes = quad.coverage() << first_lane;
            let passed = stage.late.apply(
                [depth_cells, stencil_cells],
                cell,
                lanes,
                depth,
                gradients.front != 0,
            );
            *quad = quad.limited(passed >> first_lane);
        }
    }
}
