//! The fixed-function choices that a [`Frame`](crate::Frame) draws with.

/// When a fragment is drawn, given its depth and the one already there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DepthTest {
    /// Depth is neither tested nor written.
    Off,
    /// When it is nearer.
    #[default]
    Less,
    /// When it is no farther.
    LessOrEqual,
    /// When it is at the same depth.
    Equal,
    /// When it is no nearer.
    GreaterOrEqual,
    /// When it is farther.
    Greater,
    /// Always, and its depth is still written.
    Always,
}

/// How a fragment's colour combines with the one already there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Blend {
    /// It replaces it.
    #[default]
    Off,
    /// It covers it as much as its alpha says.
    Alpha,
    /// The same, for a colour that is already multiplied by its alpha.
    Premultiplied,
    /// It is multiplied by its alpha and added, as light is.
    Additive,
    /// It darkens it, as coloured glass does. The colour is already multiplied by its alpha.
    Multiply,
    /// It is multiplied by the first factor, the one already there by the second, and they are added.
    #[doc(alias = "glBlendFunc")]
    Factors(BlendFactor, BlendFactor),
}

/// What [`Blend::Factors`] multiplies all four channels of a colour by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BlendFactor {
    /// 0.
    Zero,
    /// 1.
    One,
    /// The fragment's colour.
    SourceColor,
    /// 1 − the fragment's colour.
    OneMinusSourceColor,
    /// The fragment's alpha.
    SourceAlpha,
    /// 1 − the fragment's alpha.
    OneMinusSourceAlpha,
    /// The colour already there.
    DestinationColor,
    /// 1 − the colour already there.
    OneMinusDestinationColor,
    /// The alpha already there.
    DestinationAlpha,
    /// 1 − the alpha already there.
    OneMinusDestinationAlpha,
}

/// Which triangles are left out. A triangle's front is the side where it runs counter-clockwise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cull {
    /// None.
    #[default]
    None,
    /// Those that face away.
    Back,
    /// Those that face the viewer.
    Front,
}

/// When a fragment passes, given the stencil's reference and the value already there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum StencilTest {
    /// Whatever they are.
    Always,
    /// When they are equal.
    Equal,
    /// When they differ.
    NotEqual,
    /// When the reference is the less.
    Less,
    /// When the reference is no greater.
    LessOrEqual,
    /// When the reference is the greater.
    Greater,
    /// When the reference is no less.
    GreaterOrEqual,
}

/// What a fragment does to the stencil value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum StencilOp {
    /// Nothing.
    Keep,
    /// Makes it 0.
    Zero,
    /// Makes it the reference.
    Replace,
    /// Adds 1, going from 255 to 0.
    Increment,
    /// Takes 1 away, going from 0 to 255.
    Decrement,
    /// Flips its bits.
    Invert,
}

/// A stencil test and what follows from it, for both sides of a triangle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct Stencil {
    pub(crate) test: StencilTest,
    pub(crate) reference: u8,
    pub(crate) on_fail: StencilOp,
    pub(crate) on_depth_fail: StencilOp,
    pub(crate) on_pass: StencilOp,
}

impl Stencil {
    /// Draws where the test passes, and changes no value.
    pub const fn new(test: StencilTest, reference: u8) -> Self {
        Self {
            test,
            reference,
            on_fail: StencilOp::Keep,
            on_depth_fail: StencilOp::Keep,
            on_pass: StencilOp::Keep,
        }
    }

    /// Marks what is drawn with this value.
    pub const fn mark(value: u8) -> Self {
        Self::new(StencilTest::Always, value).on_pass(StencilOp::Replace)
    }

    /// Chooses what a fragment does if it fails the stencil test.
    pub const fn on_fail(self, on_fail: StencilOp) -> Self {
        Self { on_fail, ..self }
    }

    /// Chooses what it does if it passes that, but fails the depth test.
    pub const fn on_depth_fail(self, on_depth_fail: StencilOp) -> Self {
        Self {
            on_depth_fail,
            ..self
        }
    }

    /// Chooses what it does if it passes both.
    pub const fn on_pass(self, on_pass: StencilOp) -> Self {
        Self { on_pass, ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct DrawState {
    pub(crate) depth_test: DepthTest,
    pub(crate) depth_write: bool,
    pub(crate) blend: Blend,
    pub(crate) cull: Cull,
    pub(crate) color_write: bool,
    /// As `glScissor` takes it.
    pub(crate) scissor: Option<[i32; 4]>,
    pub(crate) stencil: Option<Stencil>,
}

impl Default for DrawState {
    fn default() -> Self {
        Self {
            depth_test: DepthTest::default(),
            depth_write: true,
            blend: Blend::default(),
            cull: Cull::default(),
            color_write: true,
            scissor: None,
            stencil: None,
        }
    }
}
