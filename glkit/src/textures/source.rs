//! Where a texture comes from.

use std::borrow::Cow;
use std::path::PathBuf;

use crate::Image;

/// What a [`GlkTextureLoader`](crate::GlkTextureLoader) loads. It can be sent to another thread.
#[derive(Clone, Debug)]
pub struct TextureSource(pub(super) Source);

#[derive(Clone, Debug)]
pub(super) enum Source {
    File(PathBuf),
    Bytes(Cow<'static, [u8]>),
    Image(Image),
    CubeFaces(Box<[TextureSource; 6]>),
    CubeStrip(Box<TextureSource>),
}

impl TextureSource {
    /// A file.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self(Source::File(path.into()))
    }

    /// The contents of a file, as from `include_bytes!`.
    pub fn bytes(bytes: impl Into<Cow<'static, [u8]>>) -> Self {
        Self(Source::Bytes(bytes.into()))
    }

    /// An image.
    pub fn image(image: Image) -> Self {
        Self(Source::Image(image))
    }

    /// A cube map of six equal squares: +X (right), -X, +Y (top), -Y, +Z (front) and -Z.
    #[doc(alias = "cubeMapWithContentsOfFiles")]
    pub fn cube_faces(faces: [TextureSource; 6]) -> Self {
        Self(Source::CubeFaces(Box::new(faces)))
    }

    /// A cube map from one picture that has the six faces in a row or in a column, in the order of
    /// [`cube_faces`](Self::cube_faces).
    #[doc(
        alias = "cubeMapWithContentsOfFile",
        alias = "cubeMapWithContentsOfURL"
    )]
    pub fn cube_strip(strip: TextureSource) -> Self {
        Self(Source::CubeStrip(Box::new(strip)))
    }
}
