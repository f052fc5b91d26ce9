//! What a shader asks of a texture.

use glkit_glsl::ir::Shape;

use crate::batch::Operand;

/// The IR's `TextureRead` with its operands placed.
#[derive(Clone, Debug)]
pub(crate) struct Lookup {
    pub sampler: usize,
    pub shape: Shape,
    pub source: LevelSource,
    pub coordinates: [Operand; 3],
    /// The bias, the level of detail or the level.
    pub level: Operand,
    /// Along x, then along y.
    pub gradients: [[Operand; 3]; 2],
    pub reference: Option<Operand>,
    pub offset: [i8; 3],
    pub results: [Option<Operand>; 4],
}

/// The IR's `ReadMode` without its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LevelSource {
    Implicit,
    Lod,
    Gradient,
    Fetch,
    Size,
}
