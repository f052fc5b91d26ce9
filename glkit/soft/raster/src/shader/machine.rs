//! The register file, and the loop that runs code on it.

use std::cell::Cell;
use std::ops::Range;

use glkit_glsl::ir::eval;

use super::arithmetic::{self, Step};
use super::budget::lookup_cost;
use super::tiers::{Jit, TieredCode};
use crate::batch::{BATCH_VECTORS, LaneSet, Registers, Span, lanes_of};
use crate::code::cost::SLOW_COST;
use crate::code::{Code, Instruction, Memory, Op, Routine};
use crate::memory::Grow;
use crate::sampling::{self, BoundTexture, Sites};
use crate::simd::{Ints, LANES, Level, Mask, Simd, Vector, with_simd};
use crate::unchecked::gather;
#[cfg(target_arch = "x86_64")]
use crate::unchecked::jit::Compiled;
use crate::{Buffer, PassError};

/// What a draw's shaders read, besides their inputs.
#[derive(Clone, Copy, Default)]
pub(crate) struct Bindings<'a> {
    pub uniforms: &'a [u32],
    pub blocks: &'a [(Buffer, Range<usize>)],
    pub textures: &'a [BoundTexture],
}

impl Bindings<'_> {
    fn block(&self, block: u32) -> &[u8] {
        let bound = self.blocks.get(block as usize);
        let bytes =
            bound.and_then(|(buffer, range)| buffer.get(range.start..range.end.min(buffer.len())));
        bytes.unwrap_or_default()
    }

    /// The bytes of a memory, from its word 0.
    fn memory<'a>(&'a self, code: &'a Code, memory: Memory) -> &'a [u8] {
        match memory {
            Memory::Uniforms { base, .. } => {
                bytemuck::cast_slice(self.uniforms.get(base as usize..).unwrap_or_default())
            }
            Memory::Block(block) => self.block(block),
            Memory::Table(table) => bytemuck::cast_slice(&code.shader.tables[table as usize]),
        }
    }

    fn block_word(&self, block: u32, index: u32) -> u32 {
        let word = self.block(block).as_chunks().0.get(index as usize);
        word.map_or(0, |&word| u32::from_ne_bytes(word))
    }

    /// Runs the prologue of `code`, using `scratch`, and appends what [`Machine::load`] needs.
    pub fn append_constants(&self, code: &Code, scratch: &mut Vec<u32>, words: &mut Vec<u32>) {
        let block_word = |block, index| self.block_word(block, index);
        eval::prologue(&code.shader, self.uniforms, block_word, scratch);
        words.extend(code.constants.iter().map(|value| scratch[value.0 as usize]));
    }
}

/// The working memory of one thread's shaders.
pub(crate) struct Machine {
    file: Vec<Vector>,
    parked: Vec<LaneSet>,
    sites: Sites,
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
    jit: Jit,
    loop_budget: isize,
}

/// One way to run a shader.
#[derive(Clone, Copy)]
struct Version<'a> {
    code: &'a Code,
    routine: &'a Routine,
    #[cfg(target_arch = "x86_64")]
    compiled: Option<&'a Compiled>,
}

#[cfg(target_arch = "x86_64")]
impl Version<'_> {
    /// Returns the lanes that were not discarded, and takes what its loops did from the budget.
    #[inline]
    fn run_kernel(
        self,
        kernel: u32,
        registers: Registers<'_>,
        bindings: &Bindings<'_>,
        active: LaneSet,
        left: &mut isize,
    ) -> Result<LaneSet, PassError> {
        let kernels = &self.compiled.expect("kernels come with their code").kernels;
        let memory = |memory| bindings.memory(self.code, memory);
        let budget = (*left).max(0) as usize;
        let outcome = kernels.run(kernel as usize, registers.0, memory, active, budget);
        let (survivors, spent) = outcome.ok_or(PassError::LoopLimit)?;
        *left -= spent as isize;
        Ok(survivors)
    }
}

impl Machine {
    pub fn new(jit: Jit, loop_budget: u32) -> Self {
        Self {
            file: Vec::new(),
            parked: Vec::new(),
            sites: Sites::default(),
            jit,
            loop_budget: loop_budget.min(i32::MAX as u32) as isize,
        }
    }

    /// Prepares to run `code` with the words from [`Bindings::append_constants`].
    pub fn load(&mut self, level: Level, code: &Code, constants: &[u32]) -> Result<(), PassError> {
        if let Some(fault) = code.fault {
            return Err(PassError::Malformed(fault));
        }
        self.file.lengthen(code.routine.file_len)?;
        // A routine with kernels needs no more sets than the one without.
        self.parked
            .resize(self.parked.len().max(code.routine.lane_sets), 0);
        with_simd!(level, |_simd| {
            for (vector, &word) in self.file[1..].iter_mut().zip(constants) {
                *vector = Vector([word; LANES]);
            }
        });
        Ok(())
    }

    pub fn registers(&mut self) -> Registers<'_> {
        Registers(Cell::from_mut(self.file.as_mut_slice()).as_slice_of_cells())
    }

    /// Runs the loaded code in the `active` lanes, and returns those that were not discarded.
    pub fn run(
        &mut self,
        level: Level,
        code: &TieredCode,
        bindings: &Bindings<'_>,
        active: LaneSet,
    ) -> Result<LaneSet, PassError> {
        let version = Version {
            code,
            routine: &code.routine,
            #[cfg(target_arch = "x86_64")]
            compiled: None,
        };
        #[cfg(target_arch = "x86_64")]
        let version = match code.compiled(level, self.jit) {
            Some(compiled) => {
                self.file.lengthen(compiled.kernels.file_len())?;
                Version {
                    code,
                    routine: &compiled.routine,
                    compiled: Some(compiled),
                }
            }
            None => version,
        };
        if let Some(&start) = version.routine.array_starts.first() {
            self.file[start..version.routine.file_len].fill(Vector::default());
        }
        with_simd!(level, |simd| self
            .interpret(simd, version, bindings, active))
    }

    #[cfg_attr(optimized, inline(always))]
    fn interpret<S: Simd>(
        &mut self,
        simd: S,
        version: Version<'_>,
        bindings: &Bindings<'_>,
        mut active: LaneSet,
    ) -> Result<LaneSet, PassError> {
        let registers = Registers(Cell::from_mut(self.file.as_mut_slice()).as_slice_of_cells());
        let Version { code, routine, .. } = version;
        let instructions = routine.instructions.as_slice();
        let (mut span, mut next, mut left) = (Span::of(active), 0, self.loop_budget);
        while let Some(instruction) = instructions.get(next) {
            next += 1;
            let step = Step {
                simd,
                registers,
                instruction,
                span,
            };
            if arithmetic::compute(step) {
                continue;
            }
            match instruction.op {
                Op::Merge => merge(step, active),
                Op::Read(memory) => read(step, code, bindings, routine.memories[memory as usize]),
                Op::Load(array) | Op::Store(array) => {
                    let array = array as usize;
                    let array = (routine.array_starts[array], code.shader.arrays[array]);
                    access_array(registers, instruction, array, span, active);
                    left -= SLOW_COST as isize;
                }
                Op::Texture(lookup) => {
                    let lookup = &routine.lookups[lookup as usize];
                    let texture = bindings.textures.get(lookup.sampler).unwrap_or(&None);
                    sampling::read(
                        simd.level(),
                        lookup,
                        texture,
                        registers,
                        span.vectors(),
                        &mut self.sites,
                    );
                    left -= lookup_cost(texture);
                }
                #[cfg(target_arch = "x86_64")]
                Op::Kernel { kernel, skip } => {
                    active = version.run_kernel(kernel, registers, bindings, active, &mut left)?;
                    span = Span::of(active);
                    if active == 0 {
                        next = skip as usize;
                    }
                }
                Op::Open(set) => self.parked[usize::from(set)] = 0,
                Op::Park(set) => self.parked[usize::from(set)] |= active,
                Op::Split { set, skip } | Op::Resume { set, skip } => {
                    let parked = &mut self.parked[usize::from(set)];
                    if let Op::Split { .. } = instruction.op {
                        let taken = true_lanes(step);
                        (*parked, active) = (active & !taken, active & taken);
                    } else {
                        active = *parked;
                    }
                    span = Span::of(active);
                    if active == 0 {
                        next = skip as usize;
                    }
                }
                Op::Repeat { head, cost } => {
                    left -= cost as isize;
                    if left < 0 {
                        return Err(PassError::LoopLimit);
                    }
                    next = head as usize;
                }
                _ => unreachable!("arithmetic has been done, and reservations removed"),
            }
        }
        Ok(active)
    }
}

#[cfg_attr(optimized, inline(always))]
fn true_lanes<S: Simd>(step: Step<'_, S>) -> LaneSet {
    let condition = step.registers.get(step.instruction.sources[0]);
    let mut lanes = [0u16; BATCH_VECTORS];
    for (vector, lanes) in lanes.iter_mut().enumerate() {
        *lanes = Ints::load(step.simd, &condition.read(vector))
            .is_negative()
            .bits() as u16;
    }
    bytemuck::cast(lanes)
}

#[cfg_attr(optimized, inline(always))]
fn merge<S: Simd>(step: Step<'_, S>, active: LaneSet) {
    let source = step.registers.get(step.instruction.sources[0]);
    let result = step.registers.get(step.instruction.result);
    let active: [u16; BATCH_VECTORS] = bytemuck::cast(active);
    for vector in step.span.vectors() {
        let new = Ints::load(step.simd, &source.read(vector));
        let old = Ints::load(step.simd, &result.read(vector));
        let lanes = Mask::from_bits(step.simd, active[vector % BATCH_VECTORS].into());
        result.write(vector, lanes.select(new, old).vector());
    }
}

#[cfg_attr(optimized, inline(always))]
fn read<S: Simd>(step: Step<'_, S>, code: &Code, bindings: &Bindings<'_>, memory: Memory) {
    let (bytes, last_index) = (
        bindings.memory(code, memory),
        memory.last_index(&code.shader),
    );
    let zero = Ints::splat(step.simd, 0);
    let len = zero.constant((bytes.len().min(i32::MAX as usize) / 4) as i32);
    let indices = step.registers.get(step.instruction.sources[0]);
    let result = step.registers.get(step.instruction.result);
    for vector in step.span.vectors() {
        let index = Ints::load(step.simd, &indices.read(vector))
            .min_unsigned(zero.constant(last_index as i32));
        let first = index.vector().0[0];
        // A loop's counter is usually the same in every lane, and then one load does.
        let words = if bytes.len() < 4 || index.eq(zero.constant(first as i32)).all() {
            let word = bytes.as_chunks().0.get(first as usize);
            zero.constant(word.map_or(0, |&word| i32::from_ne_bytes(word)))
        } else {
            index
                .lt_unsigned(len)
                .select(gather(bytes, index << 2), zero)
        };
        result.write(vector, words.vector());
    }
}

#[inline(never)]
fn access_array(
    registers: Registers<'_>,
    instruction: &Instruction,
    (array_start, len): (usize, u32),
    span: Span,
    active: LaneSet,
) {
    let last = len.saturating_sub(1);
    let storing = matches!(instruction.op, Op::Store(_));
    for vector in span.vectors() {
        let indices = registers.get(instruction.sources[0]).read(vector).0;
        let mut values = registers.get(instruction.sources[1]).read(vector);
        let active = lanes_of(active, vector);
        for (lane, value) in values.0.iter_mut().enumerate() {
            let start = array_start + indices[lane].min(last) as usize * BATCH_VECTORS;
            let element = &registers.0[start + vector];
            let mut words = element.get();
            if !storing {
                *value = words.0[lane];
            } else if active >> lane & 1 != 0 {
                words.0[lane] = *value;
                element.set(words);
            }
        }
        if !storing {
            registers.get(instruction.result).write(vector, values);
        }
    }
}
