//! Loads textures: from a source, through decoded levels, to GL.

mod cube;
#[cfg(any(test, fuzzing))]
pub(crate) mod exercise;
mod loader;
mod prepare;
mod progress;
mod source;

pub use loader::GlkTextureLoader;
pub(crate) use progress::Progress;
pub use source::TextureSource;
