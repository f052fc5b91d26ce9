//! The fixed-function state that a draw or a clear is recorded with.
//!
//! Coordinates are GL's: in pixels, from the bottom left.

use crate::MAX_COLOR_TARGETS;

/// A rectangle of pixels. It may reach outside the target.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rect {
    /// The left edge.
    pub x: i32,
    /// The bottom edge.
    pub y: i32,
    /// The width.
    pub width: u32,
    /// The height.
    pub height: u32,
}

/// Everything between the vertex shader and the target that is not a shader.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PipelineState {
    /// Where clip space lands.
    pub viewport: Rect,
    /// The window depths of the near and far planes, each in 0..=1.
    pub depth_range: [f32; 2],
    /// Pixels outside it are left alone.
    pub scissor: Option<Rect>,
    /// Whether a counter-clockwise triangle faces the front.
    pub front_is_ccw: bool,
    /// Whether to drop front-facing triangles.
    pub cull_front: bool,
    /// Whether to drop back-facing triangles.
    pub cull_back: bool,
    /// In pixels. It is clamped to 1..=MAX_LINE_WIDTH, and rounded without multisampling.
    pub line_width: f32,
    /// The factor and the units added to a triangle's depth.
    pub polygon_offset: Option<[f32; 2]>,
    /// Whether the first colour's alpha limits a multisampled fragment's coverage.
    pub alpha_to_coverage: bool,
    /// The samples that may be written, a bit each. Ignored without multisampling.
    pub sample_mask: u8,
    /// The front and the back stencil test.
    pub stencil: Option<[StencilTest; 2]>,
    /// The depth test. Without one, depth is not written.
    pub depth: Option<DepthTest>,
    /// How colours combine with the target's. Integer targets ignore it.
    pub blend: Option<Blend>,
    /// The channels written, for each colour target.
    pub color_masks: [[bool; 4]; MAX_COLOR_TARGETS],
}

impl PipelineState {
    /// GL's initial state, with this viewport.
    pub fn new(viewport: Rect) -> Self {
        Self {
            viewport,
            depth_range: [0.0, 1.0],
            scissor: None,
            front_is_ccw: true,
            cull_front: false,
            cull_back: false,
            line_width: 1.0,
            polygon_offset: None,
            alpha_to_coverage: false,
            sample_mask: u8::MAX,
            stencil: None,
            depth: None,
            blend: None,
            color_masks: [[true; 4]; MAX_COLOR_TARGETS],
        }
    }
}

/// A comparison of an incoming value (on the left) with a stored one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "named as in the specification")]
pub enum Compare {
    Never,
    Less,
    Equal,
    LessOrEqual,
    Greater,
    NotEqual,
    GreaterOrEqual,
    Always,
}

/// The depth test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DepthTest {
    /// When a fragment passes.
    pub compare: Compare,
    /// Whether one that passes stores its depth.
    pub write: bool,
}

/// The stencil test of one face.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StencilTest {
    /// When a fragment passes.
    pub compare: Compare,
    /// The incoming value.
    pub reference: u8,
    /// The bits compared.
    pub read_mask: u8,
    /// The bits written.
    pub write_mask: u8,
    /// Applied when the stencil test fails.
    pub on_fail: StencilOp,
    /// Applied when it passes and the depth test fails.
    pub on_depth_fail: StencilOp,
    /// Applied when both pass.
    pub on_pass: StencilOp,
}

/// A change to a stencil value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "named as in the specification")]
pub enum StencilOp {
    Keep,
    Zero,
    Replace,
    Increment,
    Decrement,
    Invert,
    IncrementWrap,
    DecrementWrap,
}

/// How a fragment's colour combines with the target's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Blend {
    /// For red, green and blue.
    pub color: BlendFunction,
    /// For alpha.
    pub alpha: BlendFunction,
    /// What the constant factors read.
    pub constant: [f32; 4],
}

/// One half of a [`Blend`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlendFunction {
    /// How the two terms combine.
    pub equation: BlendEquation,
    /// Weighs the fragment.
    pub source: BlendFactor,
    /// Weighs the target.
    pub destination: BlendFactor,
}

/// How the two terms of a blend combine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "named as in the specification")]
pub enum BlendEquation {
    Add,
    Subtract,
    ReverseSubtract,
    Min,
    Max,
}

/// The weight of a term of a blend.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "named as in the specification")]
pub enum BlendFactor {
    Zero,
    One,
    SourceColor,
    OneMinusSourceColor,
    DestinationColor,
    OneMinusDestinationColor,
    SourceAlpha,
    OneMinusSourceAlpha,
    DestinationAlpha,
    OneMinusDestinationAlpha,
    ConstantColor,
    OneMinusConstantColor,
    ConstantAlpha,
    OneMinusConstantAlpha,
    SourceAlphaSaturate,
}

/// A clear of some of a pass's targets.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Clear {
    /// Pixels outside it are left alone.
    pub scissor: Option<Rect>,
    /// For each colour target, the texel and the channels to write.
    pub colors: [Option<(crate::Texel, [bool; 4])>; MAX_COLOR_TARGETS],
    /// The depth, in 0..=1.
    pub depth: Option<f32>,
    /// The stencil value and the bits to write.
    pub stencil: Option<(u8, u8)>,
}
