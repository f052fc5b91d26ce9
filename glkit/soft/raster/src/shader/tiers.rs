//! When a shader passes from the executor to machine code.

use std::ops::Deref;
#[cfg(target_arch = "x86_64")]
use std::sync::{OnceLock, atomic::AtomicU32, atomic::Ordering};

use glkit_glsl::ir;

use crate::code::Code;
#[cfg(target_arch = "x86_64")]
use crate::{
    simd::Level,
    unchecked::jit::{Compiled, Isa, compile},
};

/// When shaders are compiled to machine code, which needs x86-64 with AVX2. Pictures do not depend on it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Jit {
    /// No executable memory is asked for.
    Never,
    /// Once a shader has run for about as long as compiling it takes.
    #[default]
    WhenHot,
    /// Before a shader first runs.
    Always,
}

/// A shader's code, and what has been compiled of it.
#[derive(Debug)]
pub(crate) struct TieredCode {
    code: Code,
    #[cfg(target_arch = "x86_64")]
    tiers: [Tier; 2],
}

/// For one instruction set.
#[cfg(target_arch = "x86_64")]
#[derive(Debug, Default)]
struct Tier {
    batches: AtomicU32,
    /// `None` if the JIT declined.
    compiled: OnceLock<Option<Compiled>>,
}

impl TieredCode {
    pub fn new(shader: &ir::Shader) -> Self {
        Self {
            code: Code::new(shader),
            #[cfg(target_arch = "x86_64")]
            tiers: Default::default(),
        }
    }

    /// Counts a batch, and gives the code to run it with once there is some.
    #[cfg(target_arch = "x86_64")]
    #[inline]
    pub(super) fn compiled(&self, level: Level, jit: Jit) -> Option<&Compiled> {
        /// The batches that the executor runs in about the time that it takes to compile the same shader.
        const HOT_BATCHES: u32 = 48;

        let isa = Isa::of(level).filter(|_| jit != Jit::Never)?;
        let tier = &self.tiers[isa as usize];
        if let Some(compiled) = tier.compiled.get() {
            return compiled.as_ref();
        }
        // One thread compiles, while the others carry on with the executor.
        let is_due =
            jit == Jit::Always || tier.batches.fetch_add(1, Ordering::Relaxed) == HOT_BATCHES;
        is_due
            .then(|| tier.compiled.get_or_init(|| compile(level, &self.code)))?
            .as_ref()
    }
}

impl Deref for TieredCode {
    type Target = Code;

    #[inline(always)]
    fn deref(&self) -> &Code {
        &self.code
    }
}
