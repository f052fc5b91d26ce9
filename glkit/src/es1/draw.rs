//! Draw calls.

use std::ops::{Range, RangeBounds};

use super::{Array, Arrays, Capability, Es1, Indices};
use crate::objects::resolve_range;
use crate::{Error, Frame, GlkMesh, GlkSubmesh, Primitive, Result, attribute};

/// The draws. They obey the frame's settings, and read nothing outside their arrays: a range or an
/// index that is past the end is an error.
impl Es1 {
    /// Draws a range of the vertices; `..` is all.
    #[doc(alias = "glDrawArrays")]
    pub fn draw_arrays(
        &self,
        frame: &mut Frame<'_>,
        primitive: Primitive,
        arrays: &Arrays<'_>,
        range: impl RangeBounds<usize>,
    ) -> Result {
        self.draw(
            frame,
            primitive,
            arrays,
            None,
            resolve_range(range, arrays.len()),
        )
    }

    /// Draws the vertices that a range of the indices lists; `..` is all.
    ///
    /// Of an [`IndexBuffer`](crate::IndexBuffer), those outside the range must have vertices too.
    #[doc(alias = "glDrawElements")]
    pub fn draw_elements<'i>(
        &self,
        frame: &mut Frame<'_>,
        primitive: Primitive,
        arrays: &Arrays<'_>,
        indices: impl Into<Indices<'i>>,
        range: impl RangeBounds<usize>,
    ) -> Result {
        let indices = indices.into();
        self.draw(
            frame,
            primitive,
            arrays,
            Some(indices),
            resolve_range(range, indices.len),
        )
    }

    /// Draws every submesh with the state as it stands. To use their materials, draw them one by one.
    pub fn draw_mesh(&self, frame: &mut Frame<'_>, mesh: &GlkMesh) -> Result {
        mesh.submeshes()
            .iter()
            .try_for_each(|submesh| self.draw_submesh(frame, submesh))
    }

    /// Draws it with its normals, its texture coordinates on both units, and its colours if its file had any.
    pub fn draw_submesh(&self, frame: &mut Frame<'_>, submesh: &GlkSubmesh) -> Result {
        let (array, elements, has_colors) = submesh.parts();
        let geometry = array.geometry();
        let named = |name: &str| {
            let layout = geometry
                .layouts()
                .iter()
                .find(|layout| layout.name() == name);
            layout
                .map(Array::of_layout)
                .ok_or_else(|| Error::invalid(format_args!("the mesh has no `{name}`")))
        };
        let tex_coords = named(attribute::TEX_COORD0)?;
        let mut arrays = Arrays::new(named(attribute::POSITION)?)
            .normals(named(attribute::NORMAL)?)
            .tex_coords0(tex_coords)
            .tex_coords1(tex_coords);
        if has_colors {
            arrays = arrays.colors(named(attribute::COLOR)?);
        }
        let indices = geometry.indices().map(Indices::of_storage);
        self.draw(frame, submesh.primitive(), &arrays, indices, elements)
    }

    fn draw(
        &self,
        frame: &Frame<'_>,
        primitive: Primitive,
        arrays: &Arrays<'_>,
        indices: Option<Indices<'_>>,
        range: Range<usize>,
    ) -> Result {
        if frame.context() != self.context() {
            return Err(Error::invalid("the frame belongs to another context"));
        }
        for (unit, texture) in self.0.textures.borrow().iter().enumerate() {
            let is_written = texture
                .as_ref()
                .is_some_and(|texture| frame.written_textures().contains(&texture.raw()));
            if is_written && self.is_enabled(Capability::Texture2D(unit))? {
                return Err(Error::invalid(format_args!(
                    "texture unit {unit} reads a texture that is being drawn to"
                )));
            }
        }
        let gl = self.enter()?;
        frame.drawing_raw(|| gl.draw(primitive.to_gl(), arrays, indices, range))
    }
}
