//! Textures and renderbuffers: their formats, their memory, and the pixels that fill them.

pub mod compressed;
pub mod format;
mod mipmap;
pub mod pixels;
pub mod renderbuffer;
pub mod sampler;
pub mod storage;
pub mod tex_image;
pub mod texture;
