//! Shaders, programs and their uniforms.

pub mod capture;
pub mod program;
pub mod shader;
mod uniform;
mod uniform_block;
