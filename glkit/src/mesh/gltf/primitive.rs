//! Turns one glTF primitive into a list of triangles, lines or points in the model's space.

use std::ops::RangeInclusive;

use glkit_math::Vec4;
use glkit_math::glam::{DMat3, DMat4};
use gltf::json::mesh::{self, Mode, Semantic};
use gltf::json::validation::Checked;

use super::accessor::{Accessor, Accessors};
use super::document::known;
use super::materials::Look;
use crate::mesh::model::{Geometry, INDICES, VERTICES, Vertex, damaged};
use crate::mesh::normals::{self, Smoothing};
use crate::{Primitive, Result};

/// A primitive whose accessors are sound and agree with each other.
pub(super) struct Source<'a> {
    mode: Mode,
    look: Look,
    indices: Option<Accessor<'a>>,
    positions: Accessor<'a>,
    normals: Option<Accessor<'a>>,
    tex_coords: Option<Accessor<'a>>,
    colors: Option<Accessor<'a>>,
}

impl<'a> Source<'a> {
    /// One with no positions is to be skipped (section 3.7.2.1).
    pub(super) fn open(
        primitive: &mesh::Primitive,
        look: Look,
        accessors: &Accessors<'a>,
    ) -> Result<Option<Self>> {
        let open = |semantic: Semantic, widths: RangeInclusive<usize>| {
            let index = primitive.attributes.get(&Checked::Valid(semantic));
            index
                .map(|&index| accessors.open(index, widths))
                .transpose()
        };
        let Some(positions) = open(Semantic::Positions, 3..=3)? else {
            return Ok(None);
        };
        if !positions.has_data() {
            return Err(damaged("its positions have no buffer view"));
        }
        VERTICES.check(positions.count)?;
        let attribute = |semantic: Semantic, widths| match open(semantic.clone(), widths)? {
            Some(accessor) if accessor.count != positions.count => Err(damaged(format_args!(
                "it has {} positions, but {} of {}",
                positions.count,
                accessor.count,
                semantic.to_string()
            ))),
            accessor => Ok(accessor),
        };
        Ok(Some(Self {
            mode: known(&primitive.mode, "mode")?,
            look,
            indices: primitive
                .indices
                .map(|index| accessors.open(index, 1..=1))
                .transpose()?,
            normals: attribute(Semantic::Normals, 3..=3)?,
            tex_coords: attribute(Semantic::TexCoords(look.tex_coord_set), 2..=2)?,
            colors: attribute(Semantic::Colors(0), 3..=4)?.map(Accessor::normalized),
            positions,
        }))
    }

    pub(super) fn material(&self) -> Option<usize> {
        self.look.material
    }

    pub(super) fn has_colors(&self) -> bool {
        self.colors.is_some()
    }

    pub(super) fn has_tex_coords(&self) -> bool {
        self.tex_coords.is_some()
    }

    /// The vertices and the indices that it is sure to need, known without reading it.
    pub(super) fn least_counts(&self) -> (usize, usize) {
        let (vertices, listed) = match &self.indices {
            Some(indices) => (0, indices.count),
            None => (self.positions.count, self.positions.count),
        };
        let indices = match self.mode {
            Mode::Points | Mode::Lines | Mode::Triangles => listed,
            Mode::LineStrip | Mode::LineLoop => listed.saturating_sub(1).saturating_mul(2),
            Mode::TriangleStrip | Mode::TriangleFan => listed.saturating_sub(2).saturating_mul(3),
        };
        (vertices, indices)
    }

    pub(super) fn read(&self, transform: DMat4) -> Result<Geometry> {
        let count = self.positions.count;
        let listed = match &self.indices {
            Some(indices) => indices.indices()?,
            None => (0..count as u32).collect(),
        };
        let (primitive, mut indices) = unroll(self.mode, listed)?;
        INDICES.check(indices.len())?;
        let mut used = indices.clone();
        used.sort_unstable();
        used.dedup();
        if let Some(&greatest) = used.last().filter(|&&greatest| greatest as usize >= count) {
            return Err(damaged(format_args!(
                "it has the index {greatest}, but only {count} vertices"
            )));
        }
        if used.len() < count {
            for index in &mut indices {
                *index = used.partition_point(|used| used < index) as u32;
            }
        }

        let DMat3 {
            x_axis: x,
            y_axis: y,
            z_axis: z,
        } = DMat3::from_mat4(transform);
        let handedness = if x.dot(y.cross(z)) < 0.0 { -1.0 } else { 1.0 };
        if handedness < 0.0 && primitive == Primitive::Triangles {
            indices
                .chunks_mut(3)
                .for_each(|triangle| triangle.swap(1, 2));
        }
        // The inverse transpose but for its scale, so that it also serves a node that is squashed flat.
        let for_normals = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y)) * handedness;
        let vertices = used
            .iter()
            .map(|&index| self.vertex(index as usize, &transform, &for_normals));
        let mut geometry = [Geometry {
            primitive,
            vertices: vertices.collect::<Result<_>>()?,
            indices,
        }];
        // The specification asks for flat normals where there are none.
        normals::fill(&mut geometry, |_, _| Smoothing::Flat)?;
        let [geometry] = geometry;
        Ok(geometry)
    }

    fn vertex(&self, index: usize, transform: &DMat4, for_normals: &DMat3) -> Result<Vertex> {
        let read = |accessor: Option<&Accessor>, name: &str| match accessor
            .map(|accessor| accessor.vector(index))
        {
            Some(value) if !value.is_finite() => Err(damaged(format_args!(
                "the {name} of vertex {index} is not finite"
            ))),
            value => Ok(value),
        };
        let position = read(Some(&self.positions), "position")?.unwrap_or_default();
        let normal = read(self.normals.as_ref(), "normal")?.unwrap_or_default();
        let tex_coord = read(self.tex_coords.as_ref(), "texture coordinate")?.unwrap_or(Vec4::ZERO);
        let mut vertex = Vertex::new(
            (*transform * position.as_dvec4()).truncate().as_vec3(),
            (*for_normals * normal.truncate().as_dvec3())
                .normalize_or_zero()
                .as_vec3(),
            self.look
                .tex_coord_transform
                .transform_point2(tex_coord.truncate().truncate()),
        );
        if let Some(color) = read(self.colors.as_ref(), "colour")? {
            vertex.set_color(self.look.display_color(color));
        }
        Ok(vertex)
    }
}

/// Separate triangles can be mirrored and given flat normals, which strips and fans cannot.
fn unroll(mode: Mode, mut listed: Vec<u32>) -> Result<(Primitive, Vec<u32>)> {
    let count = listed.len();
    let left_over = |name| {
        Err(damaged(format_args!(
            "its {count} indices do not make whole {name}"
        )))
    };
    Ok(match mode {
        Mode::Lines if !count.is_multiple_of(2) => return left_over("lines"),
        Mode::Triangles if !count.is_multiple_of(3) => return left_over("triangles"),
        Mode::Points => (Primitive::Points, listed),
        Mode::Lines => (Primitive::Lines, listed),
        Mode::Triangles => (Primitive::Triangles, listed),
        Mode::LineStrip | Mode::LineLoop => {
            if mode == Mode::LineLoop && count > 1 {
                listed.push(listed[0]);
            }
            (
                Primitive::Lines,
                listed.windows(2).flatten().copied().collect(),
            )
        }
        Mode::TriangleStrip | Mode::TriangleFan => {
            let corners = |last: usize| match mode {
                Mode::TriangleFan => [0, last - 1, last],
                _ if last.is_multiple_of(2) => [last - 2, last - 1, last],
                _ => [last - 1, last - 2, last],
            };
            (
                Primitive::Triangles,
                (2..count).flat_map(corners).map(|at| listed[at]).collect(),
            )
        }
    })
}
