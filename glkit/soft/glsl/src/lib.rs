//! Compiles GLSL ES 1.00 and 3.00 to a checked, linked, optimised [`ir`].
//!
//! It knows no GL state and no pixels. This crate is a part of glkit's software driver and has no
//! stable interface of its own.
//!
//! [`compile`] runs `preprocess`, then `parse`, which checks types as it goes and leaves a `tree`.
//! [`link()`] matches the two stages, and `lower`s each tree, with every call inlined, into a `graph`
//! that simplifies values as they are made and is then scheduled into blocks. Constant expressions
//! go through that same graph, so each operator and built-in function is defined once.

#![forbid(unsafe_code)]

mod builtins;
mod error;
mod graph;
mod headroom;
mod interface;
pub mod ir;
pub mod limits;
mod link;
mod lower;
mod operators;
mod parse;
mod preprocess;
mod stack;
mod symbols;
mod tree;
mod types;
mod validate;
mod variable;

use std::fmt;
use std::sync::Arc;

pub use headroom::has_room_for;
pub use interface::*;
pub use validate::validate;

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

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Vertex => "vertex",
            Self::Fragment => "fragment",
        })
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Es100 => "GLSL ES 1.00",
            Self::Es300 => "GLSL ES 3.00",
        })
    }
}

/// A shader that has passed every check that needs no other stage.
#[derive(Clone, Debug)]
pub struct CompiledShader {
    unit: Arc<tree::Unit>,
    log: String,
}

impl CompiledShader {
    /// The warnings, in the form of an info log; usually empty.
    pub fn log(&self) -> &str {
        &self.log
    }
}

/// Why a shader or a program was refused. It displays as an info log, with lines such as
/// `0:12(5): error: ...` (source string, line, column).
#[derive(Clone, Debug, thiserror::Error)]
#[error("{log}")]
pub struct Diagnostics {
    log: String,
    is_out_of_memory: bool,
}

impl Diagnostics {
    /// Whether the fault is a lack of memory, and not the shader's.
    pub fn is_out_of_memory(&self) -> bool {
        self.is_out_of_memory
    }
}

/// Checks one shader. `newest` is the latest version that the context accepts.
pub fn compile(source: &str, stage: Stage, newest: Version) -> Result<CompiledShader, Diagnostics> {
    Ok(stack::with_enough(|stack| {
        let source = preprocess::Source::new(source, newest)?;
        let preprocessed = preprocess::run(&source, stage)?;
        let unit = Arc::new(parse::run(&preprocessed, stage, stack)?);
        Ok(CompiledShader {
            unit,
            log: preprocessed.warnings,
        })
    })?)
}

/// Links two shaders. `attribute_bindings` are the names and locations from `glBindAttribLocation`.
pub fn link(
    vertex: &CompiledShader,
    fragment: &CompiledShader,
    attribute_bindings: &[(String, u32)],
) -> Result<LinkedProgram, Diagnostics> {
    let options = LinkOptions {
        attribute_bindings: attribute_bindings.to_vec(),
        ..LinkOptions::default()
    };
    link_with(vertex, fragment, &options)
}

/// The same, with every option.
pub fn link_with(
    vertex: &CompiledShader,
    fragment: &CompiledShader,
    options: &LinkOptions,
) -> Result<LinkedProgram, Diagnostics> {
    Ok(stack::with_enough(|stack| {
        link::run(&vertex.unit, &fragment.unit, options, stack)
    })?)
}
