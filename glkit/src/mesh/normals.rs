//! Makes the normals that a file leaves out.
//!
//! Corners are matched by position, not by index, so that a surface stays smooth across the seams
//! of its texture and between its submeshes. A vertex is split where its corners disagree.

use std::collections::HashMap;

use glkit_math::Vec3;

use super::model::{Geometry, VERTICES, Vertex};
use crate::{Primitive, Result};

/// The cosine of 40°. A sphere of 10 segments is smooth, and an octagonal prism is not.
const CREASE: f32 = 0.766;
/// Comparing faces in pairs is quadratic, so where more than this many meet they stay flat.
const MAX_FACES_COMPARED: usize = 128;
/// For points, lines and triangles of no area.
const FALLBACK: Vec3 = Vec3::Y;

/// Which of the triangles that meet at a corner share a normal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Smoothing {
    Flat,
    /// All that have this number.
    Group(u32),
    /// Those that meet at a shallow angle.
    ByAngle,
}

struct Corner {
    meeting: ([u32; 3], Smoothing),
    piece: u32,
    /// Its place in the piece's indices.
    element: u32,
}

/// Replaces every zero normal. `smoothing` is asked about a piece and a triangle in it.
pub(super) fn fill(
    pieces: &mut [Geometry],
    smoothing: impl Fn(usize, usize) -> Smoothing,
) -> Result {
    let mut corners = Vec::new();
    for (piece, geometry) in pieces.iter().enumerate() {
        if geometry.primitive != Primitive::Triangles {
            continue;
        }
        for (element, &index) in geometry.indices.iter().enumerate() {
            let vertex = geometry.vertices[index as usize];
            if vertex.normal == Vec3::ZERO {
                corners.push(Corner {
                    meeting: (bits(vertex.position), smoothing(piece, element / 3)),
                    piece: piece as u32,
                    element: element as u32,
                });
            }
        }
    }
    corners.sort_unstable_by_key(|corner| (corner.meeting, corner.piece, corner.element));

    let mut vertex_count = pieces.iter().map(|piece| piece.vertices.len()).sum();
    let mut faces = Vec::new();
    for meeting in corners.chunk_by(|a, b| a.meeting == b.meeting) {
        faces.clear();
        faces.extend(
            meeting
                .iter()
                .map(|corner| face(&pieces[corner.piece as usize], corner.element as usize)),
        );
        let all: Vec3 = faces.iter().map(|&(normal, angle)| normal * angle).sum();
        let mut copies = HashMap::new();
        for (corner, &(own, _)) in meeting.iter().zip(&faces) {
            let sum = match corner.meeting.1 {
                Smoothing::Group(_) => all,
                Smoothing::ByAngle if faces.len() <= MAX_FACES_COMPARED => (faces.iter())
                    .filter(|(normal, _)| normal.dot(own) > CREASE)
                    .map(|&(normal, angle)| normal * angle)
                    .sum(),
                _ => own,
            };
            // The angles of slivers can be too small to square.
            let normal = match sum.length_squared().is_normal() {
                true => sum.normalize(),
                false => own.normalize_or(FALLBACK),
            };
            let Geometry {
                vertices, indices, ..
            } = &mut pieces[corner.piece as usize];
            let index = &mut indices[corner.element as usize];
            let vertex = vertices[*index as usize];
            if vertex.normal == Vec3::ZERO {
                vertices[*index as usize].normal = normal;
            } else if vertex.normal != normal {
                *index = *copies
                    .entry((corner.piece, *index, bits(normal)))
                    .or_insert_with(|| {
                        vertex_count += 1;
                        vertices.push(Vertex { normal, ..vertex });
                        vertices.len() as u32 - 1
                    });
            }
        }
        VERTICES.check(vertex_count)?;
    }

    for vertex in pieces.iter_mut().flat_map(|piece| &mut piece.vertices) {
        if vertex.normal == Vec3::ZERO {
            vertex.normal = FALLBACK;
        }
    }
    Ok(())
}

/// A triangle's normal, and its angle at one corner. Weighting by that angle makes the result the
/// same however a polygon was cut up.
fn face(geometry: &Geometry, element: usize) -> (Vec3, f32) {
    let [here, next, last] = [0, 1, 2].map(|step| {
        let index = geometry.indices[element / 3 * 3 + (element + step) % 3];
        geometry.vertices[index as usize].position.as_dvec3()
    });
    let (forwards, backwards) = (next - here, last - here);
    let cross = forwards.cross(backwards);
    let angle = cross.length().atan2(forwards.dot(backwards));
    (cross.normalize_or_zero().as_vec3(), angle as f32)
}

/// Adding zero makes -0 equal to 0.
fn bits(vector: Vec3) -> [u32; 3] {
    (vector + 0.0).to_array().map(f32::to_bits)
}
