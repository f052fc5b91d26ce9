//! Safe GL objects. Each keeps its context alive and frees itself when dropped.

mod buffers;
mod mesh;
mod program;
mod texture;
mod texture_loader;
mod uniform;
mod vertex_array;

pub use buffers::{AttributeType, Index, IndexBuffer, VertexAttribBuffer};
pub use mesh::GlkMesh;
pub use program::{Program, attribute};
pub use texture::{Filter, Texture, Wrap};
pub use texture_loader::GlkTextureLoader;
pub use uniform::Uniform;
pub use vertex_array::{Primitive, VertexArray};
