//! Buffers, the vertex arrays that read them, and the transform feedback that writes them.

pub mod buffer;
pub mod feedback;
pub mod staging;
pub mod vertex_array;
