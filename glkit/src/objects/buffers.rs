//! Buffers of vertices and of indices.

use std::fmt;
use std::marker::PhantomData;
use std::ops::RangeBounds;
use std::rc::Rc;

use bytemuck::Pod;

use super::handover::sealed::{Pack, Unpack};
use super::handover::sole;
use super::{Instances, Primitive, Program, VertexArray};
use crate::gl::{AttributeFormat, AttributeLayout, IndexStorage, VertexStorage};
use crate::{Frame, GlkContext, Result};

/// How the components of a vertex attribute are stored. A shader reads any of them as floats.
///
/// It can also read whole numbers as they are: signed ones as `int`, and unsigned ones as `uint`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AttributeType {
    /// `f32`.
    F32,
    /// `u8`, read as 0 to 255.
    U8,
    /// `u8`, read as 0 to 1: the usual form of a colour.
    U8Normalized,
    /// `i8`, read as -128 to 127.
    I8,
    /// `i8`, read as -1 to 1.
    I8Normalized,
    /// `u16`, read as 0 to 65,535.
    U16,
    /// `u16`, read as 0 to 1.
    U16Normalized,
    /// `i16`, read as -32,768 to 32,767.
    I16,
    /// `i16`, read as -1 to 1.
    I16Normalized,
    /// `u32`. It needs ES 3.0.
    U32,
    /// `i32`. It needs ES 3.0.
    I32,
}

impl AttributeType {
    /// The GL type, and whether it is normalised.
    fn to_gl(self) -> (u32, bool) {
        match self {
            Self::F32 => (glow::FLOAT, false),
            Self::U32 => (glow::UNSIGNED_INT, false),
            Self::I32 => (glow::INT, false),
            Self::U8 | Self::U8Normalized => (glow::UNSIGNED_BYTE, self == Self::U8Normalized),
            Self::I8 | Self::I8Normalized => (glow::BYTE, self == Self::I8Normalized),
            Self::U16 | Self::U16Normalized => (glow::UNSIGNED_SHORT, self == Self::U16Normalized),
            Self::I16 | Self::I16Normalized => (glow::SHORT, self == Self::I16Normalized),
        }
    }
}

/// Vertices of type `V` in a GL buffer: prepare each attribute once, then draw.
///
/// A vertex is an array, a glam vector, or a `#[repr(C)]` struct that derives bytemuck's `Pod` and
/// `Zeroable`. With `#[bytemuck(crate = "glkit::bytemuck")]`, that needs no dependency of your own.
///
/// ```
/// use glkit::prelude::*;
///
/// # let context = &GlkContext::best_available()?;
/// let corners = [[0.0_f32, 1.0, 1.0], [-1.0, -1.0, 0.5], [1.0, -1.0, 0.0]];
/// let mut triangle = VertexAttribBuffer::new(context, &corners)?;
/// triangle.prepare("a_position", 2, 0)?;
/// triangle.prepare("a_brightness", 1, 8)?;
/// # glkit::Result::<()>::Ok(())
/// ```
pub struct VertexAttribBuffer<V> {
    pub(super) array: VertexArray,
    pub(super) storage: Rc<VertexStorage>,
    vertex: PhantomData<V>,
}

impl<V: Pod> VertexAttribBuffer<V> {
    /// A buffer of these vertices, each of 1 to 2,048 bytes.
    pub fn new(context: &GlkContext, vertices: &[V]) -> Result<Self> {
        let storage = Rc::new(VertexStorage::new(context, size_of::<V>())?);
        let mut buffer = Self {
            array: VertexArray::new(context)?,
            storage,
            vertex: PhantomData,
        };
        buffer.set_vertices(vertices)?;
        Ok(buffer)
    }

    /// Replaces all of the vertices, with any number.
    pub fn set_vertices(&mut self, vertices: &[V]) -> Result {
        self.storage.replace(bytemuck::cast_slice(vertices))
    }

    /// Overwrites the vertices from `first` on. They must be inside the buffer.
    pub fn update(&mut self, first: usize, vertices: &[V]) -> Result {
        self.storage
            .overwrite(first, bytemuck::cast_slice(vertices))
    }
}

impl<V> VertexAttribBuffer<V> {
    /// Says that the shader's attribute `name` is `components` floats, from `byte_offset` in each vertex.
    pub fn prepare(&mut self, name: &str, components: usize, byte_offset: usize) -> Result {
        self.prepare_as(name, AttributeType::F32, components, byte_offset)
    }

    /// Like [`prepare`](Self::prepare), for components of another type.
    pub fn prepare_as(
        &mut self,
        name: &str,
        component_type: AttributeType,
        components: usize,
        byte_offset: usize,
    ) -> Result {
        let (gl_type, normalized) = component_type.to_gl();
        self.prepare_format(
            name,
            AttributeFormat {
                gl_type,
                normalized,
                columns: 1,
                components,
                offset: byte_offset,
            },
        )
    }

    /// Like [`prepare`](Self::prepare), for a matrix of floats that is stored column by column, as glam's are.
    pub fn prepare_matrix(
        &mut self,
        name: &str,
        columns: usize,
        rows: usize,
        byte_offset: usize,
    ) -> Result {
        self.prepare_format(
            name,
            AttributeFormat {
                gl_type: glow::FLOAT,
                normalized: false,
                columns,
                components: rows,
                offset: byte_offset,
            },
        )
    }

    fn prepare_format(&mut self, name: &str, format: AttributeFormat) -> Result {
        self.array
            .geometry
            .set_layout(AttributeLayout::new(name, &self.storage, format)?)
    }

    /// Draws a range of the vertices; `..` is all. A range past the end is an error.
    pub fn draw(
        &self,
        frame: &mut Frame<'_>,
        program: &Program,
        primitive: Primitive,
        vertices: impl RangeBounds<usize>,
    ) -> Result {
        self.array.draw(frame, program, primitive, vertices)
    }

    /// Draws them once for each instance. See [`Instances`].
    pub fn draw_instanced<'i>(
        &self,
        frame: &mut Frame<'_>,
        program: &Program,
        primitive: Primitive,
        vertices: impl RangeBounds<usize>,
        instances: impl Into<Instances<'i>>,
    ) -> Result {
        self.array
            .draw_instanced(frame, program, primitive, vertices, instances)
    }

    /// Runs a range of them through a program into another buffer. See [`VertexArray::capture`].
    pub fn capture<Out>(
        &self,
        frame: &mut Frame<'_>,
        program: &Program,
        vertices: impl RangeBounds<usize>,
        into: &mut VertexAttribBuffer<Out>,
    ) -> Result {
        self.array.capture(frame, program, vertices, into)
    }

    /// The number of vertices.
    pub fn len(&self) -> usize {
        self.storage.0.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Its name, for raw GL. The buffer still owns it, and relies on its size not changing.
    pub fn raw(&self) -> glow::Buffer {
        self.storage().0.name()
    }

    pub(crate) fn storage(&self) -> &VertexStorage {
        &self.storage
    }
}

impl<V> Pack for VertexAttribBuffer<V> {
    fn pack(self) -> Result<Unpack<Self>> {
        let layouts: Vec<_> = self
            .array
            .geometry
            .layouts()
            .iter()
            .map(|layout| (layout.name().to_owned(), layout.format()))
            .collect();
        drop(self.array);
        let arrive = sole(self.storage, "buffer")?.0.depart()?;
        Ok(Box::new(move |context| {
            let mut buffer = Self {
                storage: Rc::new(VertexStorage(arrive(context)?)),
                array: VertexArray::new(context)?,
                vertex: PhantomData,
            };
            for (name, format) in layouts {
                buffer.prepare_format(&name, format)?;
            }
            Ok(buffer)
        }))
    }
}

impl<V> fmt::Debug for VertexAttribBuffer<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "VertexAttribBuffer({} vertices)", self.len())
    }
}

/// The type of an index: `u8`, `u16` or `u32`.
pub trait IndexType: Pod + Into<u32> + sealed::Sealed {}

mod sealed {
    pub trait Sealed {}
    impl Sealed for u8 {}
    impl Sealed for u16 {}
    impl Sealed for u32 {}
}

impl IndexType for u8 {}
impl IndexType for u16 {}
impl IndexType for u32 {}

/// Indices of type `I` in a GL buffer, to draw with through a [`VertexArray`].
pub struct IndexBuffer<I> {
    pub(super) indices: Rc<IndexStorage>,
    index: PhantomData<I>,
}

impl<I: IndexType> IndexBuffer<I> {
    /// A buffer of these indices.
    pub fn new(context: &GlkContext, indices: &[I]) -> Result<Self> {
        let mut buffer = Self {
            indices: Rc::new(IndexStorage::new(context, size_of::<I>())?),
            index: PhantomData,
        };
        buffer.set_indices(indices)?;
        Ok(buffer)
    }

    /// Replaces all of the indices, with any number.
    pub fn set_indices(&mut self, indices: &[I]) -> Result {
        self.indices.replace(indices)
    }
}

impl<I> IndexBuffer<I> {
    /// The number of indices.
    pub fn len(&self) -> usize {
        self.indices.storage.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Its name, for raw GL. The buffer still owns it, and relies on its contents not changing.
    pub fn raw(&self) -> glow::Buffer {
        self.storage().storage.name()
    }

    pub(crate) fn storage(&self) -> &IndexStorage {
        &self.indices
    }
}

impl<I> Pack for IndexBuffer<I> {
    fn pack(self) -> Result<Unpack<Self>> {
        let arrive = sole(self.indices, "buffer")?.depart()?;
        Ok(Box::new(move |context| {
            Ok(Self {
                indices: Rc::new(arrive(context)?),
                index: PhantomData,
            })
        }))
    }
}

impl<I> fmt::Debug for IndexBuffer<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "IndexBuffer({} indices)", self.len())
    }
}
