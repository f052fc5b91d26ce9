//! The copies that one draw makes.

use std::fmt;

use super::VertexAttribBuffer;
use crate::gl::AttributeLayout;

/// What a `draw_instanced` repeats over. It needs ES 3.0.
///
/// A `&VertexAttribBuffer` converts to an instance for each of its elements. Its attributes advance
/// once an instance, and win over the vertices' attributes of the same names. A `usize` converts to
/// that many instances, which only `gl_InstanceID` tells apart.
#[derive(Clone, Copy)]
pub struct Instances<'a> {
    pub(super) count: usize,
    pub(super) layouts: &'a [AttributeLayout],
}

impl<'a> Instances<'a> {
    /// The first `count` elements of a buffer. A draw that would read past its end is an error.
    pub fn first<V>(count: usize, buffer: &'a VertexAttribBuffer<V>) -> Self {
        Self {
            count,
            layouts: buffer.array.geometry.layouts(),
        }
    }
}

impl<'a, V> From<&'a VertexAttribBuffer<V>> for Instances<'a> {
    fn from(buffer: &'a VertexAttribBuffer<V>) -> Self {
        Self::first(buffer.len(), buffer)
    }
}

impl From<usize> for Instances<'_> {
    fn from(count: usize) -> Self {
        Self {
            count,
            layouts: &[],
        }
    }
}

impl fmt::Debug for Instances<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Instances({})", self.count)
    }
}
