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

// The rest bound the compiler's own time, memory and stack, whatever the source.

/// The length of one shader's source.
pub const MAX_SOURCE_BYTES: usize = 4 << 20;
/// The length of an identifier (GLSL ES 3.00 section 3.8).
pub const MAX_IDENTIFIER_BYTES: usize = 1024;
/// How deeply statements and expressions may nest within a function. A run of binary operators,
/// `?:`s or `else if`s counts as one level, however long.
pub const MAX_NESTING: u32 = 128;
/// How deeply macro calls may nest in each other's arguments.
pub const MAX_MACRO_NESTING: u32 = 64;
/// The tokens that macro expansion may handle in one shader.
pub const MAX_MACRO_TOKENS: usize = 1 << 20;
/// The scalars in one array or structure.
pub const MAX_TYPE_SCALARS: u32 = 65536;
/// How deeply structures may contain each other.
pub const MAX_STRUCT_NESTING: u32 = 16;
/// The overloads of one function name.
pub const MAX_OVERLOADS: usize = 256;
/// The scalars that one shader's constant expressions may handle.
pub const MAX_CONSTANT_SCALARS: usize = 1 << 22;
/// The scalars in all the inputs, outputs and uniforms that one shader declares.
pub const MAX_INTERFACE_SCALARS: u32 = 1 << 18;
/// The names of a program's active uniforms, each written out in full, as in `lights[1].color`.
pub const MAX_UNIFORM_NAME_BYTES: usize = 16 << 20;
/// The scalar operations and copies in one stage, once every call is inlined.
pub const MAX_INLINED_SIZE: usize = 1 << 21;
/// How deeply statements, expressions and calls may nest, once every call is inlined.
pub const MAX_INLINED_NESTING: u32 = 256;
/// How deeply the blocks of the IR may nest. An executor may recurse this far.
pub const MAX_IR_NESTING: u32 = 64;
/// The words in all of one stage's [`Array`](crate::ir::Array)s.
pub const MAX_ARRAY_WORDS: u32 = 16384;
