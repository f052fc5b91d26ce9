//! Shaders and programs.

pub mod capture;
pub mod program;
pub mod shader;
