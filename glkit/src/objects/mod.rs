//! Safe GL objects. Each keeps its context alive and frees itself when dropped.

mod buffers;
mod handover;
mod instances;
mod program;
mod texture;
mod uniform;
mod uniform_buffer;
mod uniform_table;
mod vertex_array;

pub use buffers::{AttributeType, IndexBuffer, IndexType, VertexAttribBuffer};
pub use handover::{Handover, Shareable};
pub use instances::Instances;
pub use program::{Program, attribute};
pub(crate) use texture::require_power_of_two;
pub use texture::{Filter, Texture, Wrap};
pub use uniform::Uniform;
pub use uniform_buffer::UniformBuffer;
pub(crate) use uniform_table::SlotIndex;
#[cfg(feature = "es1")]
pub(crate) use vertex_array::resolve_range;
pub use vertex_array::{Primitive, VertexArray};
