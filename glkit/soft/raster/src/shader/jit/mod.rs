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
//! encodes as it goes.

mod assembler;
mod flow;
mod indexing;
mod interleave;
mod listing;
mod operations;
mod registers;
mod regroup;

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering};

use super::code::{Code, Memory, Routine};
use super::survey::{Summary, Survey};
use crate::Jit;
use crate::simd::{Level, Vector};
use crate::unchecked::executable::Executable;
use assembler::Assembler;
use listing::{Isa, Pool};

/// The batches that the executor runs in about the time that it takes to compile the same shader.
const HOT_BATCHES: u32 = 48;
/// A shader with more statements, or whose kernels have more instructions before they are interleaved,
/// stays with the executor. That bounds the time spent compiling.
const MAX_STATEMENTS: usize = 1 << 14;
const MAX_INSTRUCTIONS: usize = 1 << 15;

/// What has been compiled of one shader.
#[derive(Debug, Default)]
pub(super) struct Tiers([Tier; 2]);

/// For one instruction set.
#[derive(Debug, Default)]
struct Tier {
    batches: AtomicU32,
    /// `None` if the shader is too large or executable memory was refused.
    compiled: OnceLock<Option<Compiled>>,
}

/// A routine that has the same constants, inputs and outputs as its shader's first.
#[derive(Debug)]
pub(super) struct Compiled {
    pub routine: Routine,
    pub kernels: Executable,
}

/// The kernels of a shader. Only this module can make one, so [`Executable`] may trust what it says.
#[derive(Debug)]
pub(crate) struct MachineCode {
    bytes: Vec<u8>,
    entries: Vec<Entry>,
    pool: Vec<Vector>,
    file_len: usize,
}

/// One kernel.
#[derive(Debug)]
pub(crate) struct Entry {
    pub offset: usize,
    /// A power of two, from 8 to the lanes of a batch.
    pub group_lanes: usize,
    pub discards: bool,
    /// Each memory that it reads, and where in the register file it expects two vectors: the number of
    /// words in every lane, and then the address.
    pub memories: Vec<(Memory, usize)>,
}

impl MachineCode {
    /// The instructions, the kernels, the constants that they read, and the vectors of their file.
    pub fn into_parts(self) -> (Vec<u8>, Vec<Entry>, Vec<Vector>, usize) {
        (self.bytes, self.entries, self.pool, self.file_len)
    }
}

impl Tiers {
    /// Counts a batch, and gives the code to run it with once there is some.
    #[inline]
    pub fn compiled(&self, level: Level, code: &Code, jit: Jit) -> Option<&Compiled> {
        let isa = Isa::of(level).filter(|_| jit != Jit::Never)?;
        let tier = &self.0[isa as usize];
        if let Some(compiled) = tier.compiled.get() {
            return compiled.as_ref();
        }
        // One thread compiles, while the others carry on with the executor.
        let is_due =
            jit == Jit::Always || tier.batches.fetch_add(1, Ordering::Relaxed) == HOT_BATCHES;
        is_due
            .then(|| tier.compiled.get_or_init(|| compile(isa, code)))?
            .as_ref()
    }
}

#[cold]
fn compile(isa: Isa, code: &Code) -> Option<Compiled> {
    if Summary::of(&code.shader.body.statements).statements > MAX_STATEMENTS {
        return None;
    }
    let mut shader = code.shader.clone();
    regroup::regroup(&mut shader.body);
    let (shader, survey) = (&shader, Survey::new(&shader));
    let (mut outline, names, runs) = super::lower::lower_around_kernels(shader, &survey);
    super::allocate::allocate(&mut outline, names, &shader.arrays);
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
