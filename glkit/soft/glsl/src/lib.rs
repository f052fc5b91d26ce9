//! Compiles GLSL ES 1.00 and 3.00 to a checked, linked, optimised [`ir`].
//!
//! It knows no GL state and no pixels. This crate is a part of glkit's software driver and has no
//! stable interface of its own.

#![forbid(unsafe_code)]

mod interface;
pub mod ir;
pub mod limits;

pub use interface::*;

/// A programmable stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stage {
    /// The vertex shader.
    Vertex,
    /// The fragment shader.
    Fragment,
}

/// A version of the language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Version {
    /// GLSL ES 1.00.
    Es100,
    /// GLSL ES 3.00.
    Es300,
}

/// A shader that has passed every check that needs no other stage.
#[derive(Clone, Debug)]
pub struct CompiledShader {}

impl CompiledShader {
    /// The warnings, in the form of an info log; usually empty.
    pub fn log(&self) -> &str {
        ""
    }
}

/// Why a shader or a program was refused. It displays as an info log, with lines such as
/// `0:12(5): error: ...` (source string, line, column).
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Diagnostics(String);

/// Checks one shader. `newest` is the latest version that the context accepts.
pub fn compile(
    _source: &str,
    _stage: Stage,
    _newest: Version,
) -> Result<CompiledShader, Diagnostics> {
    Err(Diagnostics("the compiler is not written yet".into()))
}

/// Links two shaders. `attribute_bindings` are the names and locations from `glBindAttribLocation`.
pub fn link(
    _vertex: &CompiledShader,
    _fragment: &CompiledShader,
    _attribute_bindings: &[(String, u32)],
) -> Result<LinkedProgram, Diagnostics> {
    Err(Diagnostics("the linker is not written yet".into()))
}
