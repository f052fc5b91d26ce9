//! Cuts a polygon into triangles that keep its outline and its winding.

use glkit_math::glam::{DVec2, DVec3};

use crate::mesh::model::{Vertex, damaged};
use crate::{Error, ErrorKind, Result};

/// Ear clipping is at least quadratic on the worst outlines.
const MAX_CONCAVE_CORNERS: usize = 4096;

/// Adds the triangles of the polygon whose `corners` index `vertices`.
pub(super) fn triangulate(
    corners: &[u32],
    vertices: &[Vertex],
    triangles: &mut Vec<u32>,
) -> Result {
    let count = corners.len();
    let points = if count > 3 {
        flatten(corners, vertices)
    } else {
        Vec::new()
    };
    let turn = |[a, b, c]: [usize; 3]| (points[b] - points[a]).perp_dot(points[c] - points[a]);
    // A fan is exact whenever none of its triangles is turned over.
    if count == 3 || (2..count).all(|at| turn([0, at - 1, at]) >= 0.0) {
        triangles.extend((2..count).flat_map(|at| [corners[0], corners[at - 1], corners[at]]));
        return Ok(());
    }
    if count > MAX_CONCAVE_CORNERS {
        return Err(Error::new(
            ErrorKind::TooLarge,
            format_args!(
                "a concave face has {count} corners, and the limit is {MAX_CONCAVE_CORNERS}"
            ),
        ));
    }
    let coordinates: Vec<f64> = points.iter().flat_map(DVec2::to_array).collect();
    let ears = earcutr::earcut(&coordinates, &[], 2)
        .map_err(|_| damaged("a face cannot be cut into triangles"))?;
    for &[a, b, c] in ears.as_chunks().0 {
        let ear = if turn([a, b, c]) < 0.0 {
            [a, c, b]
        } else {
            [a, b, c]
        };
        triangles.extend(ear.map(|at| corners[at]));
    }
    Ok(())
}

/// The corners in the polygon's own plane, where they run counter-clockwise.
fn flatten(corners: &[u32], vertices: &[Vertex]) -> Vec<DVec2> {
    let position = |index: u32| vertices[index as usize].position.as_dvec3();
    let offset = |index: u32| position(index) - position(corners[0]);
    let area: DVec3 = corners
        .windows(2)
        .map(|edge| offset(edge[0]).cross(offset(edge[1])))
        .sum();
    // Dropping a coordinate is exact, so corners that are in line stay in line.
    let axis = area.abs().max_position();
    let project = |point: DVec3| {
        DVec2::new(
            point[(axis + 1) % 3],
            point[(axis + 2) % 3] * area[axis].signum(),
        )
    };
    corners
        .iter()
        .map(|&index| project(offset(index)))
        .collect()
}
