//! The formats of a view's buffers.

/// How a view stores colour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[doc(alias = "GLKViewDrawableColorFormat")]
pub enum ColorFormat {
    /// Eight bits a channel, shown as the shader wrote them.
    #[default]
    Rgba8888,
    /// Sixteen bits a pixel, with no alpha.
    Rgb565,
    /// Eight bits a channel. Shaders, clears and blending work in linear light, which is stored and
    /// shown as sRGB.
    Srgba8888,
}

impl ColorFormat {
    pub(crate) fn to_gl(self) -> u32 {
        match self {
            Self::Rgba8888 => glow::RGBA8,
            Self::Rgb565 => glow::RGB565,
            Self::Srgba8888 => glow::SRGB8_ALPHA8,
        }
    }

    pub(crate) fn from_gl(sized: u32) -> Option<Self> {
        [Self::Rgba8888, Self::Rgb565, Self::Srgba8888]
            .into_iter()
            .find(|format| format.to_gl() == sized)
    }
}

/// How a render target stores colours that may be beyond 0 to 1. Both can be filtered and blended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FloatFormat {
    /// Four half floats.
    Rgba16,
    /// Red, green and blue in 32 bits, never negative and good to about two digits.
    Rg11B10,
}

/// The least depth that a view has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[doc(alias = "GLKViewDrawableDepthFormat")]
pub enum DepthFormat {
    /// No depth buffer.
    #[default]
    None,
    /// 16 bits; 24 beside a stencil buffer.
    Depth16,
    /// 24 bits.
    Depth24,
}

/// A view's stencil buffer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[doc(alias = "GLKViewDrawableStencilFormat")]
pub enum StencilFormat {
    /// No stencil buffer.
    #[default]
    None,
    /// 8 bits.
    Stencil8,
}

/// A view's smoothing of edges.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[doc(alias = "GLKViewDrawableMultisample")]
pub enum Multisample {
    /// One sample a pixel.
    #[default]
    None,
    /// Four samples a pixel.
    X4,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct DrawableFormat {
    pub(crate) color: ColorFormat,
    pub(crate) depth: DepthFormat,
    pub(crate) stencil: StencilFormat,
    pub(crate) multisample: Multisample,
}
