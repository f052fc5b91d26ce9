//! Shader objects.

use glkit_glsl::{CompiledShader, Stage};

use crate::base::value::Value;

pub(crate) struct Shader {
    pub stage: Stage,
    /// Bytes, since a comment may be in any encoding and must be handed back as it came.
    pub source: Option<Vec<u8>>,
    /// The result of the last compilation, if it succeeded.
    pub compiled: Option<CompiledShader>,
    pub log: String,
}

/// The room that an info log needs, which is none if it is empty.
pub(crate) fn log_length(log: &str) -> Value {
    Value::size(if log.is_empty() { 0 } else { log.len() + 1 })
}
