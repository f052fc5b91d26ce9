//! Runs the vertex shader, and stores each vertex's outputs together for the tiles to read.

use super::assemble::Assembly;
use super::clip::Viewport;
use super::fetch::fetch;
use crate::pass::Frame;
use crate::recording::RecordedDraw;
use crate::shader::{BATCH_LANES, Machine, Operand, Registers, first_lanes};
use crate::simd::{Block, Ints, LANES, Simd, Vector, with_simd};
use crate::{Attribute, PassError, Program, Topology};

/// What clipping needs to know about each slot. The lists are padded to whole vectors.
#[derive(Default)]
pub(super) struct ClipSpace {
    /// By vector, then by axis.
    positions: Vec<[Vector; 4]>,
    pub outcodes: Vec<u32>,
    /// For points only.
    pub point_sizes: Vec<u32>,
}

impl ClipSpace {
    pub fn position(&self, slot: u32) -> [f32; 4] {
        let slot = slot as usize;
        self.positions[slot / LANES].map(|axis| f32::from_bits(axis.0[slot % LANES]))
    }
}

/// Appends the assembled vertices to `vertices`, and describes them in `clip_space`.
pub(super) fn shade(
    frame: &Frame<'_>,
    machine: &mut Machine,
    draw: &RecordedDraw,
    assembly: &Assembly,
    viewport: &Viewport,
    clip_space: &mut ClipSpace,
    vertices: &mut Vec<Block>,
) -> Result<(), PassError> {
    let (program, level) = (&*draw.program, frame.level);
    let bindings = frame.recording.bindings(draw);
    let attributes = frame.recording.attributes(draw);
    machine.load(
        level,
        &program.vertex.code,
        frame.recording.vertex_constants(draw),
    )?;
    clip_space.positions.clear();
    clip_space.outcodes.clear();
    clip_space.point_sizes.clear();

    let batches = assembly
        .vertex_ids
        .chunks(BATCH_LANES)
        .zip(assembly.instance_ids.chunks(BATCH_LANES));
    for (ids, instances) in batches {
        frame.check()?;
        with_simd!(level, |simd| load_inputs(
            simd,
            program,
            attributes,
            ids,
            instances,
            machine.registers()
        ));
        machine.run(
            level,
            &program.vertex.code,
            &bindings,
            first_lanes(ids.len()),
        )?;

        let (start, stride) = (vertices.len(), program.vertex_blocks());
        vertices.resize(
            start + ids.len().next_multiple_of(LANES) * stride,
            Block::default(),
        );
        let outputs = Outputs {
            draw,
            viewport,
            registers: machine.registers(),
        };
        with_simd!(level, |simd| outputs.store(
            simd,
            clip_space,
            &mut vertices[start..]
        ));
        vertices.truncate(start + ids.len() * stride);
    }
    Ok(())
}

/// Spare lanes repeat the first, so that they read nothing new.
#[cfg_attr(optimized, inline(always))]
fn padded(words: &[u32]) -> Vector {
    match words.try_into() {
        Ok(whole) => Vector(whole),
        Err(_) => Vector(std::array::from_fn(|lane| {
            *words.get(lane).unwrap_or(&words[0])
        })),
    }
}

#[cfg_attr(optimized, inline(always))]
pub(super) fn load_inputs<S: Simd>(
    simd: S,
    program: &Program,
    attributes: &[Attribute],
    ids: &[u32],
    instances: &[u32],
    registers: Registers<'_>,
) {
    let stage = &program.vertex;
    for (vector, (ids, instances)) in ids.chunks(LANES).zip(instances.chunks(LANES)).enumerate() {
        let (ids, instances) = (padded(ids), padded(instances));
        for (attribute, (_, components)) in attributes.iter().zip(&stage.attributes) {
            fetch(
                simd,
                attribute,
                [&ids, &instances],
                registers,
                components,
                vector,
            );
        }
        if let Some(register) = stage.vertex_id {
            registers.get(register).write(vector, ids);
        }
        if let Some(register) = stage.instance_id {
            registers.get(register).write(vector, instances);
        }
    }
}

/// The results of a batch.
struct Outputs<'a> {
    draw: &'a RecordedDraw,
    viewport: &'a Viewport,
    registers: Registers<'a>,
}

impl Outputs<'_> {
    #[cfg_attr(optimized, inline(always))]
    fn store<S: Simd>(&self, simd: S, clip_space: &mut ClipSpace, vertices: &mut [Block]) {
        let program = &*self.draw.program;
        let stride = program.vertex_blocks();
        for (vector, vertices) in vertices.chunks_exact_mut(LANES * stride).enumerate() {
            let [x, y, z, w] = self.load(simd, program.vertex.position, vector);
            clip_space
                .positions
                .push([x.vector(), y.vector(), z.vector(), w.vector()]);
            let position = [x.as_floats(), y.as_floats(), z.as_floats(), w.as_floats()];
            clip_space
                .outcodes
                .extend_from_slice(&self.viewport.outcodes(position).vector().0);
            if self.draw.topology == Topology::Points {
                let written = program
                    .vertex
                    .point_size
                    .map(|size| self.registers.get(size).read(vector));
                clip_space
                    .point_sizes
                    .extend_from_slice(&written.unwrap_or_default().0);
            }
            scatter(self.viewport.project_each(position), vertices, stride);
            for (index, block) in program.varyings.iter().enumerate() {
                scatter(
                    self.load(simd, block.outputs, vector),
                    &mut vertices[1 + index..],
                    stride,
                );
            }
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

/// Writes each lane's four scalars as a block, `stride` blocks after the last lane's.
#[cfg_attr(optimized, inline(always))]
fn scatter<S: Simd>([a, b, c, d]: [Ints<S>; 4], blocks: &mut [Block], stride: usize) {
    let ([ac_low, ac_high], [bd_low, bd_high]) = (a.zip(c), b.zip(d));
    let ([first, second], [third, fourth]) = (ac_low.zip(bd_low), ac_high.zip(bd_high));
    let lanes: [Block; LANES] = bytemuck::cast([
        first.vector(),
        second.vector(),
        third.vector(),
        fourth.vector(),
    ]);
    for (lane, block) in lanes.into_iter().enumerate() {
        blocks[lane * stride] = block;
    }
}
