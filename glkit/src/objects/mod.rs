//! Safe GL objects. Each keeps its context alive and frees itself when dropped.

mod buffers;
mod handover;
mod program;
mod texture;
mod texture_info;
mod uniform;
mod vertex_array;

pub use buffers::{AttributeType, Index, IndexBuffer, VertexAttribBuffer};
pub use handover::{Handover, Shareable};
pub use program::{Program, attribute};
pub(crate) use texture::require_power_of_two;
pub use texture::{Filter, Texture, Wrap};
pub use texture_info::{AlphaState, GlkTextureInfo, TextureOrigin, TextureTarget};
pub use uniform::Uniform;
pub use vertex_array::{Primitive, VertexArray};
