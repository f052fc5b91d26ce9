//! Keeps the compiler's recursion off its caller's stack, which is 1 MiB on Windows' main thread.
//!
//! Unoptimised, a shader at the limits of nesting takes nearly all of that. So a stage that has used
//! its share stops, and starts again on a thread of its own. The result is the same on either stack.

use std::cell::Cell;

use crate::error::{Error, Result};

/// What the parser and lowering may take of the caller's stack. That is 50 levels or more unoptimised.
const CALLERS_BYTES: usize = 256 << 10;
/// Four times the most that any shader was seen to take, unoptimised on x86-64.
const OWN_BYTES: usize = 4 << 20;

/// The stack that a stage is running on.
pub struct Stack {
    start: usize,
    bytes: usize,
    ran_out: Cell<bool>,
}

impl Stack {
    fn from_here(bytes: usize) -> Self {
        Self {
            start: position(),
            bytes,
            ran_out: Cell::new(false),
        }
    }

    /// Called at each level of a recursion.
    pub fn check(&self) -> Result<()> {
        if position().abs_diff(self.start) <= self.bytes {
            return Ok(());
        }
        self.ran_out.set(true);
        Err(Error::out_of_memory(OWN_BYTES))
    }
}

fn position() -> usize {
    let local = 0_u8;
    std::hint::black_box(&raw const local).addr()
}

/// Runs a stage that has no side effect.
pub fn with_enough<T: Send>(stage: impl Fn(&Stack) -> Result<T> + Sync) -> Result<T> {
    let callers = Stack::from_here(CALLERS_BYTES);
    let result = stage(&callers);
    if !callers.ran_out.get() {
        return result;
    }
    std::thread::scope(|scope| {
        std::thread::Builder::new()
            .name("glkit compiler".to_owned())
            .stack_size(OWN_BYTES)
            // The limits on nesting bound this one.
            .spawn_scoped(scope, || stage(&Stack::from_here(usize::MAX)))
            .map_err(|_| Error::out_of_memory(OWN_BYTES))?
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
