//! The vertices and indices of one draw. Each knows its length, and borrows what it reads.

use std::fmt;

use bytemuck::{Pod, Zeroable};
use glkit_math::{Vec2, Vec3, Vec4};

use super::gl;
use crate::gl::{AttributeLayout, IndexStorage, VertexStorage};
use crate::{Error, IndexBuffer, IndexType, Result, VertexAttribBuffer};

/// A number in 65,536ths. Arrays take it as it is; for anything else, convert it to `f32`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Pod, Zeroable)]
#[repr(transparent)]
#[doc(alias = "GLfixed", alias = "GL_FIXED")]
pub struct Fixed(pub i32);

impl From<Fixed> for f32 {
    fn from(fixed: Fixed) -> Self {
        fixed.0 as f32 / 65536.0
    }
}

impl From<f32> for Fixed {
    /// The nearest there is.
    fn from(number: f32) -> Self {
        Self((number * 65536.0).round() as i32)
    }
}

/// What an [`Array`] has for each vertex: a glam vector; an `f32`, a [`Fixed`], an `i16`, an `i8` or a
/// `u8`; or an array of one of those. It is implemented only by glkit.
pub trait Element: Pod + sealed::Layout {}

impl<E: Pod + sealed::Layout> Element for E {}

mod sealed {
    pub trait Layout {
        const GL_TYPE: u32;
        const COMPONENTS: usize;
    }
}

macro_rules! elements {
    ($($type:ty = $components:literal of $name:ident),*) => {$(
        impl sealed::Layout for $type {
            const GL_TYPE: u32 = gl::$name;
            const COMPONENTS: usize = $components;
        }
    )*};
}

elements! {
    f32 = 1 of FLOAT, Vec2 = 2 of FLOAT, Vec3 = 3 of FLOAT, Vec4 = 4 of FLOAT,
    Fixed = 1 of FIXED, i16 = 1 of SHORT, i8 = 1 of BYTE, u8 = 1 of UNSIGNED_BYTE
}

impl<E: sealed::Layout, const N: usize> sealed::Layout for [E; N] {
    const GL_TYPE: u32 = E::GL_TYPE;
    const COMPONENTS: usize = N * E::COMPONENTS;
}

/// Where an array or a list of indices is.
#[derive(Clone, Copy)]
pub(super) enum Memory<'a> {
    Client(&'a [u8]),
    Buffer(glow::Buffer, &'a crate::GlkSharegroup),
}

/// One attribute of every vertex, in memory or in a buffer.
///
/// A reference to a slice, an array, a `Vec` or a [`VertexAttribBuffer`] of [`Element`]s converts to
/// one. For a flat list of numbers, use `numbers.as_chunks::<3>().0`.
///
/// ```
/// use glkit::es1::{Array, Arrays};
///
/// #[derive(Clone, Copy, glkit::bytemuck::Pod, glkit::bytemuck::Zeroable)]
/// #[bytemuck(crate = "glkit::bytemuck")]
/// #[repr(C)]
/// struct Vertex {
///     position: [f32; 2],
///     color: [u8; 4],
/// }
///
/// let vertices = [Vertex { position: [0.0, 0.0], color: [255, 0, 0, 255] }];
/// let arrays = Arrays::new(Array::field(&vertices, |vertex| &vertex.position))
///     .colors(Array::field(&vertices, |vertex| &vertex.color));
/// ```
#[derive(Clone, Copy)]
pub struct Array<'a> {
    pub(super) memory: Memory<'a>,
    pub(super) gl_type: u32,
    pub(super) components: usize,
    pub(super) stride: usize,
    /// `None` if what was picked is not inside the vertex.
    pub(super) offset: Option<usize>,
    pub(super) len: usize,
}

impl<'a> Array<'a> {
    /// The field that `pick` chooses, of each of these vertices.
    pub fn field<V: Pod, E: Element>(vertices: &'a [V], pick: impl FnOnce(&V) -> &E) -> Self {
        Self::of(
            Memory::Client(bytemuck::try_cast_slice(vertices).unwrap_or(&[])),
            vertices.len(),
            pick,
        )
    }

    /// The same of a buffer, whose attributes need not be prepared.
    #[doc(alias = "glBindBuffer")]
    pub fn buffer_field<V: Pod, E: Element>(
        buffer: &'a VertexAttribBuffer<V>,
        pick: impl FnOnce(&V) -> &E,
    ) -> Self {
        Self::of(Memory::of_vertices(buffer.storage()), buffer.len(), pick)
    }

    fn of<V: Pod, E: Element>(memory: Memory<'a>, len: usize, pick: impl FnOnce(&V) -> &E) -> Self {
        let (vertex, stride) = (V::zeroed(), size_of::<V>());
        let offset = std::ptr::from_ref(pick(&vertex))
            .addr()
            .checked_sub((&raw const vertex).addr())
            .filter(|offset| offset.saturating_add(size_of::<E>()) <= stride);
        Self {
            memory,
            gl_type: E::GL_TYPE,
            components: E::COMPONENTS,
            stride,
            offset,
            len,
        }
    }

    pub(super) fn of_layout(layout: &'a AttributeLayout) -> Self {
        let (storage, format) = (layout.buffer(), layout.format());
        Self {
            memory: Memory::of_vertices(storage),
            gl_type: format.gl_type,
            components: format.components,
            stride: storage.0.element_bytes(),
            offset: Some(format.offset),
            len: storage.0.len(),
        }
    }

    /// Fails unless ES 1.1 takes it in this role, and it has this many vertices.
    pub(super) fn check(&self, role: &Role, vertices: u64) -> Result {
        let (words, len) = (role.words, self.len);
        if vertices > len as u64 {
            return Err(Error::invalid(format_args!(
                "the draw needs {vertices} {words}, but there are {len}"
            )));
        }
        let unit = match self.gl_type {
            gl::BYTE | gl::UNSIGNED_BYTE => 1,
            gl::SHORT => 2,
            _ => 4,
        };
        let start = match self.memory {
            Memory::Client(bytes) => bytes.as_ptr().addr(),
            Memory::Buffer(..) => 0,
        };
        let fault = match self.offset {
            _ if !role.components.contains(&self.components)
                || !role.types.contains(&self.gl_type) =>
            {
                format!("must each be {}", role.shape)
            }
            None => "are not a field of their vertices".to_owned(),
            _ if self.stride > VertexStorage::MAX_STRIDE => format!(
                "are {} bytes apart, and the most is {}",
                self.stride,
                VertexStorage::MAX_STRIDE
            ),
            Some(offset)
                if !(start + offset).is_multiple_of(unit) || !self.stride.is_multiple_of(unit) =>
            {
                format!("are not aligned to {unit} bytes")
            }
            _ => return Ok(()),
        };
        Err(Error::invalid(format_args!("the {words} {fault}")))
    }
}

impl<'a> Memory<'a> {
    fn of_vertices(storage: &'a VertexStorage) -> Self {
        Self::Buffer(storage.0.name(), storage.0.context().group())
    }
}

impl<'a, E: Element> From<&'a [E]> for Array<'a> {
    fn from(elements: &'a [E]) -> Self {
        Self::field(elements, |element| element)
    }
}

impl<'a, E: Element, const N: usize> From<&'a [E; N]> for Array<'a> {
    fn from(elements: &'a [E; N]) -> Self {
        elements.as_slice().into()
    }
}

impl<'a, E: Element> From<&'a Vec<E>> for Array<'a> {
    fn from(elements: &'a Vec<E>) -> Self {
        elements.as_slice().into()
    }
}

impl<'a, E: Element> From<&'a VertexAttribBuffer<E>> for Array<'a> {
    fn from(buffer: &'a VertexAttribBuffer<E>) -> Self {
        Self::buffer_field(buffer, |element| element)
    }
}

impl fmt::Debug for Array<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Array({} vertices)", self.len)
    }
}

/// What an array is for, and what table 2.4 of the specification allows there.
pub(super) struct Role {
    pub(super) capability: u32,
    pub(super) unit: Option<u32>,
    pub(super) words: &'static str,
    components: &'static [usize],
    types: &'static [u32],
    shape: &'static str,
}

const SIGNED: &[u32] = &[gl::FLOAT, gl::FIXED, gl::SHORT, gl::BYTE];

const POSITIONS: Role = Role {
    capability: gl::VERTEX_ARRAY,
    unit: None,
    words: "positions",
    components: &[2, 3, 4],
    types: SIGNED,
    shape: "2 to 4 of f32, Fixed, i16 or i8",
};

/// In the order of [`Arrays::each`].
const ROLES: [Role; 6] = [
    POSITIONS,
    Role {
        capability: gl::NORMAL_ARRAY,
        words: "normals",
        components: &[3],
        shape: "3 of f32, Fixed, i16 or i8",
        ..POSITIONS
    },
    Role {
        capability: gl::COLOR_ARRAY,
        unit: None,
        words: "colours",
        components: &[4],
        types: &[gl::FLOAT, gl::FIXED, gl::UNSIGNED_BYTE],
        shape: "4 of f32, Fixed or u8",
    },
    Role {
        capability: gl::TEXTURE_COORD_ARRAY,
        unit: Some(gl::TEXTURE0),
        words: "texture coordinates of unit 0",
        ..POSITIONS
    },
    Role {
        capability: gl::TEXTURE_COORD_ARRAY,
        unit: Some(gl::TEXTURE0 + 1),
        words: "texture coordinates of unit 1",
        ..POSITIONS
    },
    Role {
        capability: gl::POINT_SIZE_ARRAY_OES,
        unit: None,
        words: "point sizes",
        components: &[1],
        types: &[gl::FLOAT, gl::FIXED],
        shape: "an f32 or a Fixed",
    },
];

/// The vertices of a draw. What has no array is the [current](super::current) value.
#[derive(Clone, Copy, Debug)]
#[must_use]
#[doc(
    alias = "glEnableClientState",
    alias = "glDisableClientState",
    alias = "glClientActiveTexture"
)]
pub struct Arrays<'a> {
    positions: Array<'a>,
    normals: Option<Array<'a>>,
    colors: Option<Array<'a>>,
    tex_coords: [Option<Array<'a>>; 2],
    point_sizes: Option<Array<'a>>,
}

impl<'a> Arrays<'a> {
    /// Positions alone, each of 2 to 4 signed numbers.
    #[doc(alias = "glVertexPointer")]
    pub fn new(positions: impl Into<Array<'a>>) -> Self {
        Self {
            positions: positions.into(),
            normals: None,
            colors: None,
            tex_coords: [None; 2],
            point_sizes: None,
        }
    }

    /// Adds normals, each of 3 signed numbers. Integers are read as −1 to 1.
    #[doc(alias = "glNormalPointer")]
    pub fn normals(mut self, normals: impl Into<Array<'a>>) -> Self {
        self.normals = Some(normals.into());
        self
    }

    /// Adds colours, each 4 of `f32`, [`Fixed`] or `u8`.
    #[doc(alias = "glColorPointer")]
    pub fn colors(mut self, colors: impl Into<Array<'a>>) -> Self {
        self.colors = Some(colors.into());
        self
    }

    /// Adds unit 0's texture coordinates, each of 2 to 4 signed numbers.
    #[doc(alias = "glTexCoordPointer")]
    pub fn tex_coords0(mut self, tex_coords: impl Into<Array<'a>>) -> Self {
        self.tex_coords[0] = Some(tex_coords.into());
        self
    }

    /// Adds unit 1's.
    pub fn tex_coords1(mut self, tex_coords: impl Into<Array<'a>>) -> Self {
        self.tex_coords[1] = Some(tex_coords.into());
        self
    }

    /// Adds the sizes of points, each an `f32` or a [`Fixed`].
    #[doc(alias = "glPointSizePointerOES")]
    pub fn point_sizes(mut self, sizes: impl Into<Array<'a>>) -> Self {
        self.point_sizes = Some(sizes.into());
        self
    }

    pub(super) fn len(&self) -> usize {
        self.positions.len
    }

    /// Every role, with its array if it has one.
    pub(super) fn each(&self) -> impl Iterator<Item = (&'static Role, Option<Array<'a>>)> {
        let [first, second] = self.tex_coords;
        let arrays = [
            Some(self.positions),
            self.normals,
            self.colors,
            first,
            second,
            self.point_sizes,
        ];
        ROLES.iter().zip(arrays)
    }
}

/// The indices of a draw. A reference to a slice, an array, a `Vec` or an [`IndexBuffer`] of `u8`,
/// `u16` or `u32` converts to them.
#[derive(Clone, Copy)]
pub struct Indices<'a> {
    pub(super) memory: Memory<'a>,
    pub(super) index_bytes: usize,
    pub(super) len: usize,
    /// Of a whole buffer. Those in memory are read as they are drawn.
    greatest: u32,
}

impl<'a> Indices<'a> {
    pub(super) fn of_storage(indices: &'a IndexStorage) -> Self {
        let storage = &indices.storage;
        Self {
            memory: Memory::Buffer(storage.name(), storage.context().group()),
            index_bytes: storage.element_bytes(),
            len: storage.len(),
            greatest: indices.greatest(),
        }
    }

    /// No index in `range`, which is inside the list, is greater than this.
    pub(super) fn greatest_in(&self, range: &std::ops::Range<usize>) -> u32 {
        fn greatest<I: IndexType>(bytes: &[u8], range: &std::ops::Range<usize>) -> u32 {
            let indices: &[I] = &bytemuck::cast_slice(bytes)[range.clone()];
            indices.iter().map(|&index| index.into()).max().unwrap_or(0)
        }

        match (self.memory, self.index_bytes) {
            (Memory::Buffer(..), _) => self.greatest,
            (Memory::Client(bytes), 1) => greatest::<u8>(bytes, range),
            (Memory::Client(bytes), 2) => greatest::<u16>(bytes, range),
            (Memory::Client(bytes), _) => greatest::<u32>(bytes, range),
        }
    }
}

impl<'a, I: IndexType> From<&'a [I]> for Indices<'a> {
    fn from(indices: &'a [I]) -> Self {
        Self {
            memory: Memory::Client(bytemuck::cast_slice(indices)),
            index_bytes: size_of::<I>(),
            len: indices.len(),
            greatest: 0,
        }
    }
}

impl<'a, I: IndexType, const N: usize> From<&'a [I; N]> for Indices<'a> {
    fn from(indices: &'a [I; N]) -> Self {
        indices.as_slice().into()
    }
}

impl<'a, I: IndexType> From<&'a Vec<I>> for Indices<'a> {
    fn from(indices: &'a Vec<I>) -> Self {
        indices.as_slice().into()
    }
}

impl<'a, I: IndexType> From<&'a IndexBuffer<I>> for Indices<'a> {
    fn from(buffer: &'a IndexBuffer<I>) -> Self {
        Self::of_storage(buffer.storage())
    }
}

impl fmt::Debug for Indices<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Indices({})", self.len)
    }
}
