//! The shader IR: scalar, typed SSA with structured control flow.
//!
//! Vectors, matrices, structures and calls are gone by this point. Every value is one 32-bit word;
//! a boolean is 0 or all ones. A value is visible after its definition, in its own block and the
//! blocks nested there, and leaves a block only through that block's [`End`]. An executor can
//! therefore compute every lane of a batch without masks, and mask only the ends and array stores.
//!
//! No operation traps, and none reads out of bounds: [`eval`] defines each result. The types here can
//! describe shaders that break these rules; [`Shader::check`] finds those.

mod check;
pub mod eval;
pub mod interpreter;
mod walk;

pub use check::Malformed;

/// A linked vertex and fragment shader.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Program {
    /// Runs once per vertex.
    pub vertex: Shader,
    /// Runs once per fragment.
    pub fragment: Shader,
    /// The scalars that pass from one to the other. Each is written by the first and read by the second.
    pub varyings: Vec<Interpolation>,
}

/// How a varying is carried across a primitive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Interpolation {
    /// Perspective-correct, at the pixel's centre.
    Smooth,
    /// Perspective-correct, at a point that the primitive covers.
    Centroid,
    /// The bits of the primitive's last vertex.
    Flat,
}

/// One stage of a program.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Shader {
    /// The type of each [`Value`].
    pub types: Vec<Type>,
    /// The length of each [`Array`]. Every invocation has its own copy, which starts as zeros.
    pub arrays: Vec<u32>,
    /// Constant data that [`Expr::Table`] indexes.
    pub tables: Vec<Vec<u32>>,
    /// Everything that is the same for all invocations of a draw, to be worked out once by
    /// [`eval::prologue`]. These values are visible in the whole body. Every [`Expr::Const`] and
    /// [`Expr::Uniform`] is here, and none in the body.
    pub prologue: Vec<(Value, Expr)>,
    /// What each invocation runs. It yields one value for each of `outputs`.
    pub body: Block,
    /// Where the body's results go, each place at most once. Places not listed are zero, except that
    /// the point size is 1 and the depth is interpolated.
    pub outputs: Vec<Output>,
}

/// An SSA value: an index into [`Shader::types`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(pub u32);

/// A mutable array that is indexed at run time: an index into [`Shader::arrays`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Array(pub u32);

/// Names a scope or a loop, uniquely within its shader.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label(pub u32);

/// How a word is to be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// IEEE 754 single precision.
    Float,
    /// A signed or unsigned integer: the operation decides.
    Int,
    /// 0 or all ones.
    Bool,
}

/// Statements run in order, then an end.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Block {
    /// The statements.
    pub statements: Vec<Statement>,
    /// Where control goes afterwards.
    pub end: End,
}

/// How control leaves a block.
#[derive(Clone, Debug, PartialEq)]
pub enum End {
    /// To the owner: the results of an `If` or `Scope`, the next parameters of a `Loop`, or the
    /// shader's outputs. Values are copied all at once, so a loop may swap its parameters.
    Yield(Vec<Value>),
    /// Out of an enclosing `Scope` or `Loop`, at any depth, with its results.
    Break(Label, Vec<Value>),
    /// The fragment is dropped and its invocation ends.
    Discard,
    /// Every path has already left the block.
    Unreachable,
}

impl Default for End {
    fn default() -> Self {
        Self::Yield(Vec::new())
    }
}

/// One step of a block.
#[derive(Clone, Debug, PartialEq)]
pub enum Statement {
    /// Defines a value.
    Let(Value, Expr),
    /// Writes one element of an array.
    Store {
        /// The array.
        array: Array,
        /// The element, read as unsigned and clamped to the last one.
        index: Value,
        /// What to write.
        value: Value,
    },
    /// Reads a texture.
    Texture(Box<TextureRead>),
    /// Runs one of two blocks.
    If {
        /// Chooses `then`.
        condition: Value,
        /// Runs if the condition holds.
        then: Block,
        /// Runs if it does not.
        otherwise: Block,
        /// Defined by the block that yields.
        results: Vec<Value>,
    },
    /// Runs a block that may be left early: the form of `return`, `continue` and `switch`.
    Scope {
        /// The target of breaks.
        label: Label,
        /// The block.
        body: Block,
        /// Defined by its yield or by a break.
        results: Vec<Value>,
    },
    /// Repeats a block until it breaks.
    Loop {
        /// The target of breaks.
        label: Label,
        /// Visible in the body: `initial` at first, then what the last pass yielded.
        parameters: Vec<Value>,
        /// The first pass's parameters.
        initial: Vec<Value>,
        /// The block.
        body: Block,
        /// Defined by a break.
        results: Vec<Value>,
    },
}

/// A computation with no side effect. Indices are read as unsigned and clamped to the last element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    /// These bits.
    Const(u32),
    /// A word of the draw's uniform storage.
    Uniform(u32),
    /// Word `base + index` of the uniform storage.
    UniformAt {
        /// The first word of the range.
        base: u32,
        /// The words in the range; at least 1.
        len: u32,
        /// The word within it.
        index: Value,
    },
    /// A word of a uniform block's buffer, or 0 outside the buffer.
    BlockWord {
        /// The block's index in the program.
        block: u32,
        /// Counted in words.
        index: Value,
    },
    /// An element of one of [`Shader::tables`].
    Table {
        /// Which table.
        table: u32,
        /// The element.
        index: Value,
    },
    /// An element of a mutable array. Never in the prologue.
    Load {
        /// The array.
        array: Array,
        /// The element.
        index: Value,
    },
    /// What the pipeline gives this invocation. Never in the prologue.
    Input(Input),
    /// A difference within the 2x2 quad's own row or column. Fragment bodies only.
    Derivative(Axis, Value),
    /// An operation on one value.
    Unary(UnaryOp, Value),
    /// An operation on two values.
    Binary(BinaryOp, Value, Value),
    /// The second value if the first holds, otherwise the third.
    Select(Value, Value, Value),
}

/// A direction in the window.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Axis {
    /// Right minus left.
    X,
    /// Upper minus lower: y grows upwards.
    Y,
}

/// A scalar that an invocation starts with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Input {
    /// One component of a vertex attribute.
    Attribute {
        /// The attribute's location.
        location: u8,
        /// 0 to 3.
        component: u8,
    },
    /// `gl_VertexID`.
    VertexId,
    /// `gl_InstanceID`.
    InstanceId,
    /// An index into [`Program::varyings`].
    Varying(u32),
    /// A component of `gl_FragCoord`.
    FragCoord(u8),
    /// A component of `gl_PointCoord`.
    PointCoord(u8),
    /// `gl_FrontFacing`.
    FrontFacing,
}

/// A scalar that an invocation produces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Output {
    /// A component of `gl_Position`.
    Position(u8),
    /// `gl_PointSize`.
    PointSize,
    /// An index into [`Program::varyings`].
    Varying(u32),
    /// One component of a fragment's colour.
    Color {
        /// The draw buffer.
        location: u8,
        /// 0 to 3.
        component: u8,
    },
    /// `gl_FragDepth`.
    Depth,
}

/// Operations on one word. [`eval::unary`] defines them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "the names and `eval` say it all")]
pub enum UnaryOp {
    FNeg,
    FAbs,
    Floor,
    Ceil,
    Trunc,
    RoundEven,
    Fract,
    Sqrt,
    Exp2,
    Log2,
    Sin,
    Cos,
    INeg,
    Not,
    FloatToInt,
    FloatToUint,
    IntToFloat,
    UintToFloat,
    FloatToHalf,
    HalfToFloat,
    /// The same bits under another type.
    Bitcast,
}

/// Operations on two words. [`eval::binary`] defines them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "the names and `eval` say it all")]
pub enum BinaryOp {
    FAdd,
    FSub,
    FMul,
    FDiv,
    FMin,
    FMax,
    FEq,
    FNe,
    FLt,
    FLe,
    IAdd,
    ISub,
    IMul,
    IDiv,
    IRem,
    IMin,
    IMax,
    IEq,
    INe,
    ILt,
    ILe,
    UDiv,
    URem,
    UMin,
    UMax,
    ULt,
    ULe,
    And,
    Or,
    Xor,
    Shl,
    IShr,
    UShr,
}

/// A texture lookup or query. Projection has already been divided out.
#[derive(Clone, Debug, PartialEq)]
pub struct TextureRead {
    /// The sampler's index in the program.
    pub sampler: u32,
    /// The kind of texture that the sampler takes.
    pub shape: Shape,
    /// How the level is chosen.
    pub mode: ReadMode,
    /// s and t, then r or the layer if the shape has one. Integers for `Fetch`; none for `Size`.
    pub coordinates: Vec<Value>,
    /// The depth that a shadow lookup compares with. Its result is the first one.
    pub reference: Option<Value>,
    /// Added to the texel's coordinates.
    pub offset: [i8; 3],
    /// Red, green, blue and alpha, or width, height and depth. `None` where the shader ignores one.
    pub results: [Option<Value>; 4],
}

/// A kind of texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    /// One image.
    Flat,
    /// Six faces.
    Cube,
    /// Layers that are not filtered between.
    Array,
    /// Layers that are.
    Volume,
}

/// How a texture read chooses its level.
#[derive(Clone, Debug, PartialEq)]
pub enum ReadMode {
    /// From the quad's derivatives, plus a bias. Fragment bodies only.
    Implicit(Option<Value>),
    /// This level of detail.
    Lod(Value),
    /// From these derivatives of the coordinates along x and along y (the layer has none).
    Gradient(Vec<Value>, Vec<Value>),
    /// One unfiltered texel of this level, or zeros outside the texture.
    Fetch(Value),
    /// The size of this level, as integers.
    Size(Value),
}
