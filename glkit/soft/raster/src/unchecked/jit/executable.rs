//! Maps the JIT's code and calls it. No page is ever both writable and executable.

use std::cell::Cell;
use std::io;

use super::code_pages::{Pages, executable_copy};
use crate::batch::{BATCH_LANES, LaneSet};
use crate::code::Memory;
use crate::simd::{LANES, Vector};

/// What a kernel is given. Lanes are counted in eights, which is both an index into a set's bytes and
/// a 32nd of an offset into a register.
#[repr(C)]
pub(super) struct Arguments {
    pub active: LaneSet,
    /// Starts empty, and is filled by a kernel that discards.
    pub survivors: LaneSet,
    pub file: *mut Vector,
    pub pool: *const Vector,
    /// The file, moved on by the offset of the first active lane within a register.
    pub first_lane: *const u32,
    pub start: usize,
    pub end: usize,
    /// The work that each group's loops may do.
    pub budget: isize,
    /// The least that any group left of it; negative if it ran out.
    pub left: isize,
}

/// Rust has this convention on Windows too, where the caller then saves what Windows would have kept.
/// Kernels call nothing and leave the stack alone, so they need no unwinding tables.
type Kernel = unsafe extern "sysv64" fn(*mut Arguments);

/// The kernels of a shader. Only the JIT can make one, so [`Executable`] may trust what it says.
pub(super) struct MachineCode {
    pub bytes: Vec<u8>,
    pub entries: Vec<Entry>,
    /// The constants that they read.
    pub pool: Vec<Vector>,
    pub file_len: usize,
}

/// One kernel.
#[derive(Debug)]
pub(super) struct Entry {
    pub offset: usize,
    /// A power of two, from 8 to the lanes of a batch.
    pub group_lanes: usize,
    pub discards: bool,
    /// Each memory that it reads, and where in the register file it expects two vectors: the number of
    /// words in every lane, and then the address.
    pub memories: Vec<(Memory, usize)>,
}

/// The kernels of a shader, ready to call.
#[derive(Debug)]
pub(crate) struct Executable {
    pages: Pages,
    entries: Vec<Entry>,
    pool: Vec<Vector>,
    file_len: usize,
}

#[cfg(test)]
thread_local! {
    /// Stands for a system that forbids executable memory.
    pub(crate) static IS_REFUSED: Cell<bool> = const { Cell::new(false) };
}

impl Executable {
    pub(super) fn new(code: MachineCode) -> io::Result<Self> {
        #[cfg(test)]
        if IS_REFUSED.get() {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        Ok(Self {
            pages: executable_copy(&code.bytes)?,
            entries: code.entries,
            pool: code.pool,
            file_len: code.file_len,
        })
    }

    /// The vectors that the register file must have.
    pub fn file_len(&self) -> usize {
        self.file_len
    }

    /// Returns the lanes that were not discarded and the work that loops did, unless that was over budget.
    #[inline]
    pub fn run<'a>(
        &self,
        kernel: usize,
        file: &[Cell<Vector>],
        memory: impl Fn(Memory) -> &'a [u8],
        active: LaneSet,
        budget: usize,
    ) -> Option<(LaneSet, usize)> {
        assert!(
            file.len() >= self.file_len,
            "the register file is too short"
        );
        if active == 0 {
            return Some((0, 0));
        }
        let entry = &self.entries[kernel];
        for &(source, place) in &entry.memories {
            let bytes = memory(source);
            let words = bytes.len().min(i32::MAX as usize) / 4;
            file[place].set(Vector([words as u32; LANES]));
            let address = bytes.as_ptr().expose_provenance() as u64;
            file[place + 1].set(bytemuck::cast([address; LANES / 2]));
        }
        let first = active.trailing_zeros() as usize;
        let file = file.as_ptr().cast::<Vector>().cast_mut();
        let mut arguments = Arguments {
            active,
            survivors: 0,
            file,
            pool: self.pool.as_ptr(),
            first_lane: file.cast::<u32>().wrapping_add(first),
            start: (first & !(entry.group_lanes - 1)) / 8,
            end: (BATCH_LANES - active.leading_zeros() as usize).div_ceil(8),
            budget: budget as isize,
            left: budget as isize,
        };
        let address = self.pages[entry.offset..].as_ptr();
        // SAFETY: Only the JIT makes a `MachineCode`, and only for an instruction set that a `Level`
        // proves the CPU to have. It put a function of this type at this offset. That function touches
        // its arguments, the pool, the first `file_len` vectors of the file, which are cells, and the
        // words of the memories just described, which are borrowed for this call. It runs whole groups,
        // which never pass the end of a register, and it clamps or masks every index that it computes.
        unsafe { std::mem::transmute::<*const u8, Kernel>(address)(&raw mut arguments) };
        let survivors = if entry.discards {
            arguments.survivors
        } else {
            active
        };
        Some((survivors, budget - usize::try_from(arguments.left).ok()?))
    }
}
