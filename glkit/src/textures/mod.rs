//! Loads textures: from a source, through decoded levels, to GL.

mod cube;
#[cfg(any(test, fuzzing))]
pub(crate) mod exercise;
mod loader;
mod prepare;
mod progress;
mod source;
mod support;
mod upload;

pub(crate) use loader::Decoded;
pub use loader::GlkTextureLoader;
pub(crate) use progress::Progress;
pub use source::TextureSource;
pub(crate) use support::TextureSupport;
