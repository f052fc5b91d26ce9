//! Loads textures: from a source, through decoded levels, to GL.

mod loader;
mod progress;
mod source;

pub use loader::GlkTextureLoader;
pub(crate) use progress::Progress;
pub use source::TextureSource;
