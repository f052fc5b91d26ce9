//! Runs the vertex shader, and stores each vertex's outputs for the tiles to read.

use super::assemble::Assembly;
use super::clip::Viewport;
use super::fetch::Fetcher;
use crate::batch::{BATCH_LANES, BATCH_VECTORS, Operand, Registers, first_lanes};
use crate::frame::Frame;
use crate::lanes::to_blocks;
use crate::recording::RecordedDraw;
use crate::shader::Machine;
use crate::simd::{Ints, LANES, Level, Simd, Vector, with_simd};
use crate::{PassError, Topology};

/// What culling and clipping need to know about each slot, by vector. The lists never shrink.
#[derive(Default)]
pub(super) struct ClipSpace {
    positions: Vec<[Vector; 4]>,
    /// For points only.
    point_sizes: Vec<Vector>,
}

impl ClipSpace {
    pub fn position(&self, slot: u32) -> [f32; 4] {
        let slot = slot as usize;
        self.positions[slot / LANES]
            .each_ref()
            .map(|axis| f32::from_bits(axis.0[slot % LANES]))
    }

    #[inline]
    pub fn point_size(&self, slot: u32) -> u32 {
        bytemuck::cast_slice(&self.point_sizes)[slot as usize]
    }
}

/// The vertices of one piece.
pub(super) struct Batches<'a> {
    pub level: Level,
    pub draw: &'a RecordedDraw<'a>,
    pub assembly: &'a Assembly,
}

impl Batches<'_> {
    /// Runs the shader on each batch, and hands on its index, its count of vectors and its results.
    pub fn run(
        &self,
        machine: &mut Machine,
        mut take: impl FnMut(usize, usize, Registers<'_>) -> Result<(), PassError>,
    ) -> Result<(), PassError> {
        let Self {
            level,
            draw,
            assembly,
        } = *self;
        let (stage, bindings) = (&draw.style.program.vertex, draw.bindings);
        machine.load(level, &stage.code, draw.constants)?;
        let batches = (assembly.vertex_ids.chunks(BATCH_LANES))
            .zip(assembly.instance_ids.chunks(BATCH_LANES));
        for (index, (ids, instances)) in batches.enumerate() {
            Fetcher {
                stage,
                attributes: draw.attributes,
                registers: machine.registers(),
            }
            .fill(level, ids, instances);
            machine.run(level, &stage.code, &bindings, first_lanes(ids.len()))?;
            take(index, ids.len().div_ceil(LANES), machine.registers())?;
        }
        Ok(())
    }

    /// Stores the vertices in `vectors`, and describes them in `clip_space`.
    pub fn shade(
        &self,
        frame: &Frame<'_>,
        machine: &mut Machine,
        viewport: &Viewport,
        clip_space: &mut ClipSpace,
        vectors: &mut [Vector],
    ) -> Result<(), PassError> {
        let len = self.assembly.vertex_ids.len().div_ceil(LANES);
        if clip_space.positions.len() < len {
            clip_space.positions.resize(len, Default::default());
            clip_space.point_sizes.resize(len, Vector::default());
        }
        let stride = 4 * self.draw.style.program.vertex_blocks();
        self.run(machine, |batch, len, registers| {
            let outputs = Outputs {
                draw: self.draw,
                viewport,
                registers,
                first: batch * BATCH_VECTORS,
            };
            let vectors = &mut vectors[outputs.first * stride..][..len * stride];
            with_simd!(self.level, |simd| outputs.store(simd, clip_space, vectors));
            frame.check()
        })
    }
}

/// The results of a batch.
struct Outputs<'a> {
    draw: &'a RecordedDraw<'a>,
    viewport: &'a Viewport,
    registers: Registers<'a>,
    /// Its first vector's index in the piece.
    first: usize,
}

impl Outputs<'_> {
    #[cfg_attr(optimized, inline(always))]
    fn store<S: Simd>(&self, simd: S, clip_space: &mut ClipSpace, vectors: &mut [Vector]) {
        let program = &*self.draw.style.program;
        let blocks = program.vertex_blocks();
        let mut rest = vectors;
        let mut vector = 0;
        while let Some(stored) = rest.split_off_mut(..4 * blocks) {
            let [x, y, z, w] = self.load(simd, program.vertex.position, vector);
            if self.draw.style.topology == Topology::Points {
                let size = program.vertex.point_size.unwrap_or(Operand::ZERO);
                clip_space.point_sizes[self.first + vector] = self.registers.get(size).read(vector);
            } else {
                clip_space.positions[self.first + vector] =
                    [x.vector(), y.vector(), z.vector(), w.vector()];
            }
            let position = [x.as_floats(), y.as_floats(), z.as_floats(), w.as_floats()];
            scatter(self.viewport.project_each(position), stored, blocks);
            for (index, block) in program.varyings.iter().enumerate() {
                scatter(
                    self.load(simd, block.outputs, vector),
                    &mut stored[1 + index..],
                    blocks,
                );
            }
            vector += 1;
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn load<S: Simd>(&self, simd: S, operands: [Operand; 4], vector: usize) -> [Ints<S>; 4] {
        let mut values = [Ints::splat(simd, 0); 4];
        for (value, operand) in values.iter_mut().zip(operands) {
            *value = Ints::load(simd, &self.registers.get(operand).read(vector));
        }
        values
    }
}

/// Writes each lane's four scalars as a block, with `stride` vectors between each four lanes.
#[cfg_attr(optimized, inline(always))]
fn scatter<S: Simd>(scalars: [Ints<S>; 4], vectors: &mut [Vector], stride: usize) {
    let [a, b, c, d] = to_blocks(scalars);
    (
        vectors[3 * stride],
        vectors[2 * stride],
        vectors[stride],
        vectors[0],
    ) = (d, c, b, a);
}
