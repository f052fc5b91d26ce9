//! Ready-made shapes.

use std::f32::consts::{PI, TAU};
use std::mem::offset_of;

use bytemuck::{Pod, Zeroable};
use glkit_math::{Vec2, Vec3, vec2, vec3};

use crate::{Error, Frame, GlkContext, Result};
use crate::{IndexBuffer, Primitive, Program, VertexArray, VertexAttribBuffer, attribute};

const SPHERE_SEGMENTS: std::ops::RangeInclusive<u32> = 4..=2048;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Vertex {
    position: Vec3,
    normal: Vec3,
    tex_coord: Vec2,
}

/// Triangles with `a_position`, `a_normal` and `a_tex_coord0`, counter-clockwise from outside.
#[derive(Debug)]
#[doc(alias = "GLKMesh")]
pub struct GlkMesh {
    array: VertexArray,
}

impl GlkMesh {
    /// A sphere about the origin, with 4 to 2,048 `segments` round its equator and half as many
    /// from pole to pole.
    ///
    /// An equirectangular map wraps it as a globe: the top row at +Y, and the middle facing +Z.
    pub fn sphere(context: &GlkContext, radius: f32, segments: u32) -> Result<Self> {
        if !(radius.is_finite() && radius > 0.0) {
            return Err(Error::invalid(format_args!(
                "a sphere's radius must be above 0, not {radius}"
            )));
        }
        if !SPHERE_SEGMENTS.contains(&segments) {
            let (least, most) = SPHERE_SEGMENTS.into_inner();
            return Err(Error::invalid(format_args!(
                "a sphere has {least} to {most} segments, not {segments}"
            )));
        }
        let (vertices, indices) = sphere(radius, segments);
        Self::new(context, &vertices, &indices)
    }

    /// Draws all of it.
    pub fn draw(&self, frame: &mut Frame<'_>, program: &Program) -> Result {
        self.array.draw(frame, program, Primitive::Triangles, ..)
    }

    fn new(context: &GlkContext, vertices: &[Vertex], indices: &[u32]) -> Result<Self> {
        let mut buffer = VertexAttribBuffer::new(context, vertices)?;
        buffer.prepare(attribute::POSITION, 3, offset_of!(Vertex, position))?;
        buffer.prepare(attribute::NORMAL, 3, offset_of!(Vertex, normal))?;
        buffer.prepare(attribute::TEX_COORD0, 2, offset_of!(Vertex, tex_coord))?;
        // Not every ES 2.0 driver has 32-bit indices.
        let array = match indices
            .iter()
            .map(|&index| u16::try_from(index))
            .collect::<Result<Vec<_>, _>>()
        {
            Ok(short) => VertexArray::new(context)?
                .with_buffer(&buffer)?
                .with_indices(&IndexBuffer::new(context, &short)?),
            Err(_) => VertexArray::new(context)?
                .with_buffer(&buffer)?
                .with_indices(&IndexBuffer::new(context, indices)?),
        };
        array.map(|array| Self { array })
    }
}

fn sphere(radius: f32, segments: u32) -> (Vec<Vertex>, Vec<u32>) {
    let rings = segments / 2;
    let vertex = |ring: u32, segment: u32| {
        let at_pole = ring == 0 || ring == rings;
        let [s, t] = [segment as f32 / segments as f32, ring as f32 / rings as f32];
        // The seam's two columns, and each pole's row, must agree to the bit or cracks would show.
        let (sin_around, cos_around) =
            (TAU * (segment % segments) as f32 / segments as f32).sin_cos();
        let width = if at_pole { 0.0 } else { (PI * t).sin() };
        let normal = vec3(-sin_around * width, (PI * t).cos(), -cos_around * width);
        // A pole's vertex serves one triangle, and takes the middle of its span.
        let s = if at_pole {
            s + 0.5 / segments as f32
        } else {
            s
        };
        Vertex {
            position: normal * radius,
            normal,
            tex_coord: vec2(s, t),
        }
    };
    let vertices = (0..=rings)
        .flat_map(|ring| (0..=segments).map(move |segment| vertex(ring, segment)))
        .collect();

    let mut indices = Vec::new();
    for ring in 0..rings {
        for segment in 0..segments {
            let upper = ring * (segments + 1) + segment;
            let lower = upper + segments + 1;
            if ring + 1 < rings {
                indices.extend([upper, lower, lower + 1]);
            }
            if ring > 0 {
                indices.extend([
                    upper,
                    if ring + 1 < rings { lower + 1 } else { lower },
                    upper + 1,
                ]);
            }
        }
    }
    (vertices, indices)
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn spheres_are_closed_and_face_outwards() {
        for segments in [4, 5, 16, 33] {
            let (vertices, indices) = sphere(2.0, segments);
            let mut edges = HashSet::new();
            for triangle in indices.chunks(3) {
                let [a, b, c] =
                    [0, 1, 2].map(|corner| vertices[triangle[corner] as usize].position);
                assert!((b - a).cross(c - a).dot(a) > 0.0);
                assert!((a.length() - 2.0).abs() < 1e-5);
                let [a, b, c] = [a, b, c].map(|point| (point + 0.0).to_array().map(f32::to_bits));
                assert!(
                    [(a, b), (b, c), (c, a)]
                        .into_iter()
                        .all(|edge| edges.insert(edge))
                );
            }
            assert!(
                edges.iter().all(|&(from, to)| edges.contains(&(to, from))),
                "{segments}"
            );
        }
    }

    #[test]
    fn the_middle_of_the_map_faces_the_viewer_with_east_to_the_right() {
        let (vertices, _) = sphere(1.0, 8);
        let at = |s, t| {
            vertices
                .iter()
                .find(|vertex| vertex.tex_coord == vec2(s, t))
                .unwrap()
                .position
        };
        assert!(at(0.5, 0.5).abs_diff_eq(Vec3::Z, 1e-6));
        assert!(at(0.75, 0.5).abs_diff_eq(Vec3::X, 1e-6));
        assert!(at(0.5, 0.25).y > 0.7);
    }
}
