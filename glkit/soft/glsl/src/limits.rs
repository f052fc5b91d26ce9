//! The resources that a shader may use. The GL layer reports these same figures.

/// `gl_MaxVertexAttribs`.
pub const MAX_VERTEX_ATTRIBS: u32 = 16;
/// `gl_MaxVertexUniformVectors` and `gl_MaxFragmentUniformVectors`.
pub const MAX_UNIFORM_VECTORS: u32 = 1024;
/// `gl_MaxVaryingVectors`, `gl_MaxVertexOutputVectors` and `gl_MaxFragmentInputVectors`.
pub const MAX_VARYING_VECTORS: u32 = 16;
/// `gl_MaxTextureImageUnits` and `gl_MaxVertexTextureImageUnits`.
pub const MAX_STAGE_TEXTURE_UNITS: u32 = 16;
/// `gl_MaxCombinedTextureImageUnits`.
pub const MAX_COMBINED_TEXTURE_UNITS: u32 = 32;
/// `gl_MaxDrawBuffers` in GLSL ES 3.00. GLSL ES 1.00 has one.
pub const MAX_DRAW_BUFFERS: u32 = 4;
/// `gl_MinProgramTexelOffset`.
pub const MIN_TEXEL_OFFSET: i32 = -8;
/// `gl_MaxProgramTexelOffset`.
pub const MAX_TEXEL_OFFSET: i32 = 7;
/// The uniform blocks that one stage may use.
pub const MAX_STAGE_UNIFORM_BLOCKS: u32 = 12;
/// The size of one uniform block.
pub const MAX_UNIFORM_BLOCK_BYTES: u32 = 65536;
