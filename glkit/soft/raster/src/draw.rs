//! The description of one draw call.
//!
//! A draw shares its buffers and images through `Arc`s. Whoever changes one that a recorded draw still
//! holds must copy it first, so the draw sees what was there when it was recorded.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::{Buffer, PipelineState, Program, Sampler, Texture};

/// One draw call. A pass copies what it needs, so the slices can be reused.
#[derive(Clone, Copy)]
pub struct Draw<'a> {
    /// The shaders.
    pub program: &'a Arc<Program>,
    /// The program's uniform storage.
    pub uniforms: &'a [u32],
    /// The bytes of each of the program's uniform blocks.
    pub blocks: &'a [(Buffer, Range<usize>)],
    /// For each of the program's samplers. `None` reads as (0, 0, 0, 1) with a size of 0.
    pub textures: &'a [Option<(Arc<Texture>, Sampler)>],
    /// By location. Locations past the end read as zeros.
    pub attributes: &'a [Attribute],
    /// What the vertices form.
    pub topology: Topology,
    /// Which vertices.
    pub vertices: &'a Vertices,
    /// How many times they are drawn.
    pub instances: u32,
    /// The fixed-function state.
    pub state: &'a PipelineState,
    /// Set, as the pass executes, if any sample passes the depth and stencil tests.
    pub visibility: Option<&'a Arc<AtomicBool>>,
}

/// What a run of vertices forms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "named as in the specification")]
pub enum Topology {
    Points,
    Lines,
    LineLoop,
    LineStrip,
    Triangles,
    TriangleStrip,
    TriangleFan,
}

/// The vertices of a draw.
#[derive(Clone, Debug)]
pub enum Vertices {
    /// Consecutive ones.
    Range {
        /// The first one.
        first: u32,
        /// How many.
        count: u32,
    },
    /// Those that a buffer lists. The list stops at the end of the buffer.
    Indexed {
        /// The indices.
        buffer: Buffer,
        /// The byte where they start.
        offset: usize,
        /// How many.
        count: u32,
        /// 1, 2 or 4.
        index_bytes: u8,
        /// Whether the greatest index starts a new strip, fan or loop.
        restart: bool,
    },
}

/// Where a vertex attribute comes from.
#[derive(Clone, Debug)]
pub enum Attribute {
    /// The same words for every vertex.
    Constant([u32; 4]),
    /// A buffer.
    Array(AttributeArray),
}

/// A vertex attribute in a buffer. An element that is not wholly inside the buffer reads as zero bytes.
#[derive(Clone, Debug)]
pub struct AttributeArray {
    /// The data.
    pub buffer: Buffer,
    /// The first element's byte. Addresses wrap, so it may lie before the start of the buffer.
    pub offset: usize,
    /// The bytes from one element to the next.
    pub stride: usize,
    /// 1 to 4. The rest come from (0, 0, 0, 1).
    pub components: u8,
    /// How each is stored.
    pub component_type: ComponentType,
    /// What the shader gets for an integer.
    pub conversion: Conversion,
    /// 0 to advance with each vertex, otherwise once in this many instances.
    pub divisor: u32,
}

/// How a component of a vertex attribute is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "named after Rust's types")]
pub enum ComponentType {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    F16,
    F32,
    /// 16.16 fixed point.
    Fixed,
    /// Four signed components of 10, 10, 10 and 2 bits, from the low end of one word.
    PackedI10,
    /// The same, unsigned.
    PackedU10,
}

/// What a shader gets for an integer component.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conversion {
    /// A float of the same value.
    Float,
    /// A float in 0..=1 or -1..=1.
    Normalized,
    /// The integer.
    Integer,
}
