//! What a linked program takes and gives, as the GL layer needs to know it.

use crate::ir;

/// A linked program: its code and its interface.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LinkedProgram {
    /// The optimised code of both stages.
    pub code: ir::Program,
    /// The active vertex attributes. A matrix takes one location for each column. `gl_VertexID` and
    /// `gl_InstanceID` come last, and their locations mean nothing.
    pub attributes: Vec<Variable>,
    /// The fragment outputs. `gl_FragColor` and `gl_FragData` are listed under those names.
    pub outputs: Vec<Variable>,
    /// The active uniforms. Structures are flattened, as in `lights[1].color`.
    pub uniforms: Vec<Uniform>,
    /// The active uniform blocks, one for each element of a block array.
    pub blocks: Vec<UniformBlock>,
    /// The length of the uniform storage, which starts as zeros.
    pub uniform_words: u32,
    /// Where `gl_DepthRange`'s near, far and diff go in that storage, if a stage reads them.
    pub depth_range_word: Option<u32>,
    /// The samplers that [`ir::TextureRead::sampler`] counts.
    pub samplers: Vec<SamplerSlot>,
    /// What transform feedback captures, if anything.
    pub captured: Option<Captured>,
}

/// The components that transform feedback can capture from a vertex. Separate buffers have equal
/// shares of them.
pub const MAX_CAPTURED_COMPONENTS: u32 = 128;
/// The varyings that it can send to buffers of their own.
pub const MAX_SEPARATE_CAPTURES: u32 = 4;

/// What the application has asked of a link.
#[derive(Clone, Debug, Default)]
pub struct LinkOptions {
    /// The names and locations from `glBindAttribLocation`.
    pub attribute_bindings: Vec<(String, u32)>,
    /// The names from `glTransformFeedbackVaryings`.
    pub captured: Vec<String>,
    /// Where those go.
    pub capture_mode: CaptureMode,
}

/// How captured varyings are laid out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CaptureMode {
    /// All in one buffer.
    #[default]
    Interleaved,
    /// Each in its own.
    Separate,
}

/// A program's part in transform feedback.
#[derive(Clone, Debug)]
pub struct Captured {
    /// The vertex shader again, with the program's attributes, uniforms, blocks and samplers. Its
    /// outputs are the words of `varyings`, in order, as [`ir::Output::Varying`]s.
    pub code: ir::Shader,
    /// At least one.
    pub varyings: Vec<CapturedVarying>,
    /// Where they go.
    pub mode: CaptureMode,
}

/// A vertex output, or a part of one, that is captured.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CapturedVarying {
    /// As the application gave it.
    pub name: String,
    /// The type, or an element's.
    pub data_type: DataType,
    /// `Some` for a whole array.
    pub array_len: Option<u32>,
    /// Its components.
    pub words: u32,
}

/// An attribute or a fragment output.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    /// Without a subscript.
    pub name: String,
    /// The type, or an element's.
    pub data_type: DataType,
    /// `Some` for an array.
    pub array_len: Option<u32>,
    /// The first location.
    pub location: u32,
}

/// An active uniform of a basic type, or an array of one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Uniform {
    /// Without a final `[0]`.
    pub name: String,
    /// The type, or an element's.
    pub data_type: DataType,
    /// `Some` for an array.
    pub array_len: Option<u32>,
    /// Where its value is kept.
    pub storage: UniformStorage,
}

/// Where a uniform's value is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UniformStorage {
    /// From this word of the uniform storage, with no padding and matrices column by column.
    /// A boolean is 0 or all ones; a sampler is one word, its texture unit.
    Words(u32),
    /// In a uniform block's buffer.
    Block {
        /// An index into [`LinkedProgram::blocks`].
        block: u32,
        /// In bytes.
        offset: u32,
        /// In bytes; 0 unless an array.
        array_stride: u32,
        /// In bytes; 0 unless a matrix.
        matrix_stride: u32,
        /// Whether a matrix is kept row by row.
        row_major: bool,
    },
}

/// An active uniform block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UniformBlock {
    /// With its subscript, if it is an element of an array.
    pub name: String,
    /// The least size of its buffer.
    pub size_bytes: u32,
    /// Its members, as indices into [`LinkedProgram::uniforms`].
    pub members: Vec<u32>,
    /// Whether the vertex shader declares it.
    pub in_vertex: bool,
    /// Whether the fragment shader declares it.
    pub in_fragment: bool,
}

/// One sampler, or one element of an array of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SamplerSlot {
    /// The word of the uniform storage that holds its texture unit.
    pub unit_word: u32,
    /// What it samples.
    pub sampler_type: SamplerType,
}

/// A basic type of the language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DataType {
    /// A scalar (1 component) or a vector (2 to 4).
    Vector(Scalar, u8),
    /// A matrix of floats.
    Matrix {
        /// 2 to 4.
        columns: u8,
        /// 2 to 4.
        rows: u8,
    },
    /// A sampler.
    Sampler(SamplerType),
}

/// The type of a component.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    /// `float`.
    Float,
    /// `int`.
    Int,
    /// `uint`.
    Uint,
    /// `bool`.
    Bool,
}

/// A sampler type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SamplerType {
    /// The kind of texture.
    pub shape: ir::Shape,
    /// The components that a lookup returns.
    pub scalar: Scalar,
    /// Whether it compares depths.
    pub shadow: bool,
}
