//! Buffers that are drawn together.

use std::fmt;
use std::ops::{Bound, Range, RangeBounds};

use super::{IndexBuffer, Instances, Program, VertexAttribBuffer};
use crate::gl::{DrawCall, Geometry};
use crate::{Error, Frame, GlkContext, Result};

/// What a run of vertices forms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Primitive {
    /// A square at each, of the size that the shader puts in `gl_PointSize`.
    Points,
    /// A line from each two.
    Lines,
    /// A line through all.
    LineStrip,
    /// A line through all and back to the first.
    LineLoop,
    /// A triangle from each three.
    Triangles,
    /// A triangle from each and the two before it.
    TriangleStrip,
    /// A triangle from each, the one before it and the first.
    TriangleFan,
}

impl Primitive {
    pub(crate) fn to_gl(self) -> u32 {
        match self {
            Self::Points => glow::POINTS,
            Self::Lines => glow::LINES,
            Self::LineStrip => glow::LINE_STRIP,
            Self::LineLoop => glow::LINE_LOOP,
            Self::Triangles => glow::TRIANGLES,
            Self::TriangleStrip => glow::TRIANGLE_STRIP,
            Self::TriangleFan => glow::TRIANGLE_FAN,
        }
    }
}

/// With an open end at `len`.
pub(crate) fn resolve_range(range: impl RangeBounds<usize>, len: usize) -> Range<usize> {
    let start = match range.start_bound() {
        Bound::Included(&start) => start,
        Bound::Excluded(&start) => start.saturating_add(1),
        Bound::Unbounded => 0,
    };
    let end = match range.end_bound() {
        Bound::Included(&end) => end.saturating_add(1),
        Bound::Excluded(&end) => end,
        Bound::Unbounded => len,
    };
    start..end
}

/// Vertex buffers, and perhaps an index buffer, that are drawn together.
///
/// It keeps its buffers alive, and sees later changes to their contents.
///
/// ```
/// use glkit::prelude::*;
///
/// # let context = &GlkContext::best_available()?;
/// let mut corners = VertexAttribBuffer::new(context, &[Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE])?;
/// corners.prepare("a_position", 2, 0)?;
/// let indices = IndexBuffer::new(context, &[0_u16, 1, 2, 2, 1, 3])?;
/// let square = VertexArray::new(context)?.with_buffer(&corners)?.with_indices(&indices)?;
///
/// let mut effect = GlkBaseEffect::new(context)?;
/// let image = GlkView::new(context, PointSize::new(2.0, 2.0))?.snapshot(&mut |frame: &mut Frame| {
///     frame.clear([0.0, 0.0, 0.0, 1.0]);
///     square.draw(frame, effect.prepare_to_draw()?, Primitive::Triangles, ..)
/// })?;
/// assert_eq!(image.pixel(1, 0), Some([255; 4]));
/// # glkit::Result::<()>::Ok(())
/// ```
pub struct VertexArray {
    pub(super) geometry: Geometry,
}

impl VertexArray {
    /// An array with no buffers.
    pub fn new(context: &GlkContext) -> Result<Self> {
        Ok(Self {
            geometry: Geometry::new(context)?,
        })
    }

    /// Adds the attributes that have been prepared on a buffer, in place of any of the same names.
    pub fn with_buffer<V>(mut self, buffer: &VertexAttribBuffer<V>) -> Result<Self> {
        let layouts = buffer.array.geometry.layouts();
        if layouts.is_empty() {
            return Err(Error::invalid(
                "the buffer has no attributes; call `prepare` on it first",
            ));
        }
        layouts
            .iter()
            .try_for_each(|layout| self.geometry.set_layout(layout.clone()))?;
        Ok(self)
    }

    /// Draws the vertices that these indices list.
    pub fn with_indices<I>(mut self, indices: &IndexBuffer<I>) -> Result<Self> {
        self.geometry.set_indices(indices.indices.clone())?;
        Ok(self)
    }

    /// Draws a range of the indices, or of the vertices if there are no indices; `..` is all.
    ///
    /// It is an error if the program reads an attribute that is not here, or if the range or any
    /// index is past the end of a buffer. It changes GL's program, texture, array buffer and vertex
    /// array bindings.
    pub fn draw(
        &self,
        frame: &mut Frame<'_>,
        program: &Program,
        primitive: Primitive,
        range: impl RangeBounds<usize>,
    ) -> Result {
        self.draw_call(frame, program, primitive, self.resolve(range), None)
    }

    /// Draws a range once for each instance, in one call. See [`Instances`].
    pub fn draw_instanced<'i>(
        &self,
        frame: &mut Frame<'_>,
        program: &Program,
        primitive: Primitive,
        range: impl RangeBounds<usize>,
        instances: impl Into<Instances<'i>>,
    ) -> Result {
        self.draw_call(
            frame,
            program,
            primitive,
            self.resolve(range),
            Some(instances.into()),
        )
    }

    /// Runs a range of the vertices through a [capturing](Program::capturing) program, and writes its
    /// outputs over the first vertices of `into`. Nothing is drawn: this is transform feedback with
    /// the rasteriser discarded.
    ///
    /// It is an error if this array has indices or holds `into`, if `into` is too short, or if its
    /// vertices are not the size of the outputs.
    pub fn capture<Out>(
        &self,
        frame: &mut Frame<'_>,
        program: &Program,
        range: impl RangeBounds<usize>,
        into: &mut VertexAttribBuffer<Out>,
    ) -> Result {
        let range = self.resolve(range);
        frame.drawing(|gl| {
            let program = program.prepare_to_draw(gl, frame.written_textures())?;
            self.geometry.capture(gl, program, range, &into.storage)
        })
    }

    /// A range's bounds may be the app's code, so this comes before the context is entered.
    fn resolve(&self, range: impl RangeBounds<usize>) -> Range<usize> {
        resolve_range(range, self.geometry().len())
    }

    pub(crate) fn geometry(&self) -> &Geometry {
        &self.geometry
    }

    fn draw_call(
        &self,
        frame: &Frame<'_>,
        program: &Program,
        primitive: Primitive,
        range: Range<usize>,
        instances: Option<Instances<'_>>,
    ) -> Result {
        let instances = instances.map(|instances| (instances.count, instances.layouts));
        frame.drawing(|gl| {
            let program = program.prepare_to_draw(gl, frame.written_textures())?;
            self.geometry.draw(
                gl,
                program,
                &DrawCall {
                    mode: primitive.to_gl(),
                    range,
                    instances,
                },
            )
        })
    }

    /// The context that it belongs to.
    pub fn context(&self) -> &GlkContext {
        self.geometry.context()
    }
}

impl fmt::Debug for VertexArray {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("VertexArray")
            .field("len", &self.geometry.len())
            .finish_non_exhaustive()
    }
}
