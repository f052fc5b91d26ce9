//! Textures, renderbuffers and samplers: their formats, their memory, and the pixels that fill them.

pub mod format;
pub mod pixels;
pub mod reference;
pub mod renderbuffer;
pub mod sampler;
pub mod storage;
pub mod texture;
