//! Compiles shaders to AVX-512 or AVX2 machine code that gives the batch executor's results.
//!
//! Each run of statements that holds no texture lookup becomes a *kernel*: a function that loops over
//! the batch, a *group* of lanes at a time, with its values in vector registers. Lookups work best on
//! a whole batch, so they stay with the executor, as do the branches and loops around them. `regroup`
//! first moves them together.
//!
//! `flow`, `operations` and `indexing` translate the IR into a `listing` of x86 instructions on unlimited variables.
//! `interleave` repeats each instruction for every vector of a group, since one vector's chain of
//! dependent operations would leave the CPU idle. `registers` allocates in a single pass, and `assembler`
//! encodes as it goes. `executable` maps the result and calls it.
//!
//! Machine code can be made only in this module, and [`compile`] makes it from a shader's IR alone: it
//! places the registers itself, and trusts no caller's. The code stays in bounds because:
//!
//! - Every fixed address comes from that placing, in a file whose length is checked at each call.
//! - Every computed index is clamped to its array, or compared with its memory's length at the call,
//!   just before it is used. So no type, uniform or input needs to be right.
//! - The IR has passed `Shader::check` here. So each value is defined once and before it is used, each
//!   jump has a place to land, and each array and table that is named exists.

#![deny(unsafe_code)]

mod assembler;
#[allow(unsafe_code)]
mod code_pages;
#[allow(unsafe_code)]
mod executable;
mod flow;
mod indexing;
mod interleave;
mod listing;
mod operations;
mod registers;
mod regroup;

use crate::code::survey::{Summary, Survey};
use crate::code::{Code, Routine};
use crate::simd::{Level, Vector};
use assembler::Assembler;
#[cfg(test)]
pub(crate) use executable::IS_REFUSED;
use executable::{Entry, Executable, MachineCode};
pub(crate) use listing::Isa;
use listing::Pool;

/// A shader with more statements, or whose kernels have more instructions before they are interleaved,
/// stays with the executor. That bounds the time spent compiling.
const MAX_STATEMENTS: usize = 1 << 14;
const MAX_INSTRUCTIONS: usize = 1 << 15;
const BYTES_PER_STATEMENT: usize = 4096;

/// A routine that has the same constants, inputs and outputs as its shader's first.
#[derive(Debug)]
pub(crate) struct Compiled {
    pub routine: Routine,
    pub kernels: Executable,
}

/// A generous estimate. It counts a copy of the shader.
fn memory_needed(statements: usize, code: &Code) -> usize {
    let table_words: usize = code.shader.tables.iter().map(Vec::len).sum();
    statements * BYTES_PER_STATEMENT + table_words * size_of::<u32>()
}

/// `None` if the CPU is too old, the shader is malformed or too large, or memory was refused.
#[cold]
pub(crate) fn compile(level: Level, code: &Code) -> Option<Compiled> {
    let isa = Isa::of(level)?;
    code.shader.check().ok()?;
    let statements = Summary::of(&code.shader.body.statements).statements;
    if statements > MAX_STATEMENTS || !glkit_glsl::has_room_for(memory_needed(statements, code)) {
        return None;
    }
    let mut shader = code.shader.clone();
    regroup::regroup(&mut shader.body);
    let (shader, survey) = (&shader, Survey::new(&shader));
    let (outline, runs) = Code::around_kernels(shader, &survey);
    assert!(outline.inputs == code.inputs && outline.outputs == code.outputs);
    let routine = outline.routine;
    // Code addresses the file with signed 32-bit offsets, and needs room after it for spills.
    if runs.is_empty() || routine.file_len > (1 << 30) / size_of::<Vector>() {
        return None;
    }

    let (mut assembler, mut pool) = (Assembler::new(isa), Pool::new(isa));
    let mut translator = flow::Translator::new(shader, &survey, &routine);
    let (mut entries, mut file_len) = (Vec::new(), routine.file_len);
    let mut allowance = MAX_INSTRUCTIONS;
    for (run, kernel) in runs.into_iter().zip(&routine.kernels) {
        let listing = translator.kernel(run, kernel, &mut pool);
        allowance = allowance.checked_sub(listing.instructions.len())?;
        let listing = interleave::interleave(listing);
        let offset = assembler.begin_kernel(listing.group_lanes());
        file_len = file_len.max(registers::assemble(&listing, &mut assembler));
        assembler.end_kernel();
        entries.push(Entry {
            offset,
            group_lanes: listing.group_lanes(),
            discards: listing.discards,
            memories: listing.memories,
        });
    }
    let kernels = Executable::new(MachineCode {
        bytes: assembler.finish()?,
        entries,
        pool: pool.into_vectors(),
        file_len,
    });
    Some(Compiled {
        kernels: kernels.ok()?,
        routine,
    })
}
