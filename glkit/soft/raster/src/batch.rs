//! A batch of shader invocations, and the registers that hold its values.

use std::cell::Cell;
use std::ops::Range;

use crate::simd::{LANES, Vector};

/// The vectors of a register.
pub(crate) const BATCH_VECTORS: usize = 8;
/// The invocations of a full batch.
pub(crate) const BATCH_LANES: usize = BATCH_VECTORS * LANES;

/// A bit for each invocation of a batch.
pub(crate) type LaneSet = u128;

/// The first `count` invocations, of at least one.
pub(crate) fn first_lanes(count: usize) -> LaneSet {
    LaneSet::MAX >> (BATCH_LANES - count)
}

/// The sixteen bits of one vector.
#[inline]
pub(crate) fn lanes_of(set: LaneSet, vector: usize) -> u32 {
    (set >> (vector * LANES)) as u32 & 0xffff
}

/// The vectors from the first to the last that has an active lane.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    start: usize,
    end: usize,
}

impl Span {
    #[inline]
    pub fn of(active: LaneSet) -> Self {
        Self {
            start: active.trailing_zeros() as usize / LANES,
            end: (BATCH_LANES - active.leading_zeros() as usize).div_ceil(LANES),
        }
    }

    #[inline]
    pub fn vectors(self) -> Range<usize> {
        self.start..self.end
    }
}

/// Where a value lives in the register file.
///
/// Vector `i` of a value is at `start + (i & step_mask)`, so a uniform one needs no case of its own.
/// Until registers are allocated, a register's `start` is merely its name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Operand(u32);

impl Operand {
    /// The uniform that every program begins with.
    pub const ZERO: Self = Self(0);
    const STEP_MASK: u32 = BATCH_VECTORS as u32 - 1;

    pub fn uniform(start: usize) -> Self {
        Self((start * BATCH_VECTORS) as u32)
    }

    pub fn register(start: usize) -> Self {
        Self(Self::uniform(start).0 | Self::STEP_MASK)
    }

    #[inline]
    pub fn start(self) -> usize {
        self.0 as usize / BATCH_VECTORS
    }

    #[inline]
    pub fn step_mask(self) -> usize {
        (self.0 & Self::STEP_MASK) as usize
    }

    pub fn is_register(self) -> bool {
        self.step_mask() != 0
    }
}

/// A view of the register file through which an instruction both reads and writes.
#[derive(Clone, Copy)]
pub(crate) struct Registers<'a>(pub &'a [Cell<Vector>]);

/// The vectors of one operand, with their bounds already checked.
#[derive(Clone, Copy)]
pub(crate) struct Register<'a> {
    vectors: &'a [Cell<Vector>; BATCH_VECTORS],
    step_mask: usize,
}

impl<'a> Registers<'a> {
    #[cfg_attr(optimized, inline(always))]
    pub fn get(self, operand: Operand) -> Register<'a> {
        let vectors = &self.0[operand.start()..operand.start() + BATCH_VECTORS];
        Register {
            vectors: vectors
                .try_into()
                .expect("the range has a register's length"),
            step_mask: operand.step_mask(),
        }
    }
}

impl Register<'_> {
    #[cfg_attr(optimized, inline(always))]
    pub fn read(self, vector: usize) -> Vector {
        self.vectors[vector & self.step_mask].get()
    }

    /// The same, in the form that costs least when `vector` is a constant.
    #[cfg_attr(optimized, inline(always))]
    pub fn read_by_step(self, vector: usize) -> Vector {
        self.vectors[vector * (self.step_mask & 1)].get()
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn write(self, vector: usize, value: Vector) {
        self.vectors[vector % BATCH_VECTORS].set(value);
    }
}
