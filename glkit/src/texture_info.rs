//! What is known about a texture.

use crate::PixelSize;

/// The facts about a [`Texture`](crate::Texture), which never change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[doc(alias = "GLKTextureInfo")]
pub struct GlkTextureInfo {
    /// 2D or a cube map.
    pub target: TextureTarget,
    /// The size of the largest level, or of one face of it.
    pub size: PixelSize,
    /// The mipmap levels, the largest among them: 1 without mipmaps.
    #[doc(alias = "containsMipmaps", alias = "mimapLevelCount")]
    pub levels: u32,
    /// What its alpha means.
    #[doc(alias = "alphaState")]
    pub alpha_state: AlphaState,
    /// Which corner of the picture is at (0, 0).
    #[doc(alias = "textureOrigin")]
    pub origin: TextureOrigin,
    /// Its sized GL format, such as `glow::RGBA8` or `glow::COMPRESSED_RGB8_ETC2`. A driver that lacks
    /// the format holds the same picture in another.
    pub format: u32,
}

/// The kind of a texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[doc(alias = "GLKTextureTarget")]
pub enum TextureTarget {
    /// One picture, for a `sampler2D`.
    Texture2D,
    /// Six faces, for a `samplerCube`.
    CubeMap,
}

impl TextureTarget {
    pub(crate) fn to_gl(self) -> u32 {
        match self {
            Self::Texture2D => glow::TEXTURE_2D,
            Self::CubeMap => glow::TEXTURE_CUBE_MAP,
        }
    }
}

/// What a texture's alpha means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[doc(alias = "GLKTextureInfoAlphaState")]
pub enum AlphaState {
    /// It has none, and reads as 1.
    None,
    /// The colour is independent of it.
    NonPremultiplied,
    /// The colour has been multiplied by it.
    Premultiplied,
}

/// The corner of a picture that is at texture coordinates (0, 0).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[doc(alias = "GLKTextureInfoOrigin")]
pub enum TextureOrigin {
    /// As in image files and glTF.
    TopLeft,
    /// As in a framebuffer.
    BottomLeft,
}
