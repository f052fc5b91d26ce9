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
}
