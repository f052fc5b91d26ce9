//! What can go wrong while drawing.

use glkit_glsl::ir::Malformed;

/// Memory could not be had.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("out of memory")]
pub struct OutOfMemory;

/// Why a pass did not draw everything.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum PassError {
    /// Memory could not be had.
    #[error("out of memory")]
    OutOfMemory,
    /// A shader looped past the limit.
    #[error("a shader's loops ran past the limit")]
    LoopLimit,
    /// A shader's IR breaks the IR's rules. The compiler makes none that does.
    #[error("a shader is malformed: {0}")]
    Malformed(Malformed),
}

impl From<OutOfMemory> for PassError {
    fn from(_: OutOfMemory) -> Self {
        Self::OutOfMemory
    }
}
