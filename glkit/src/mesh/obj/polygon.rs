//! Cuts a polygon into triangles that keep its outline and its winding.

use glkit_math::glam::{DVec2, DVec3};

use crate::mesh::model::{Vertex, damaged};
use crate::{Error, ErrorKind, Result};

/// Ear clipping is at least quadratic on the worst outlines.
const MAX_CONCAVE_CORNERS: usize = 4096;
/// Outlines that cross themselves are the slowest, so a whole file may have only as much of them
/// as one of the largest.
const MAX_CROSSED_WORK: usize = MAX_CONCAVE_CORNERS * MAX_CONCAVE_CORNERS;
/// How far the triangles' area may be from the outline's before that is taken to cross itself.
const AREA_TOLERANCE: f64 = 1e-3;

/// Cuts the polygons of one file.
#[derive(Default)]
pub(super) struct Cutter {
    /// The line of the first face that crosses itself, and so has no right answer.
    pub first_crossed: Option<usize>,
    crossed_work: usize,
}

impl Cutter {
    /// Adds the triangles of the face on `line`, whose `corners` index `vertices`.
    pub(super) fn cut(
        &mut self,
        line: usize,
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
        let fan = (2..count).map(|at| [0, at - 1, at]);
        // A fan is exact whenever none of its triangles is turned over.
        if count == 3 || fan.clone().all(|triangle| turn(triangle) >= 0.0) {
            triangles.extend(fan.flatten().map(|at| corners[at]));
            return Ok(());
        }
        if count > MAX_CONCAVE_CORNERS {
            return Err(Error::new(
                ErrorKind::TooLarge,
                format_args!(
                    "line {line}: a concave face has {count} corners, and the limit is {MAX_CONCAVE_CORNERS}"
                ),
            ));
        }
        let coordinates: Vec<f64> = points.iter().flat_map(DVec2::to_array).collect();
        let ears = earcutr::earcut(&coordinates, &[], 2).map_err(|_| {
            damaged(format_args!(
                "line {line}: the face cannot be cut into triangles"
            ))
        })?;
        let mut covered = 0.0;
        for &[a, b, c] in ears.as_chunks().0 {
            let area = turn([a, b, c]);
            covered += area.abs();
            triangles.extend(if area < 0.0 { [a, c, b] } else { [a, b, c] }.map(|at| corners[at]));
        }
        if (covered - fan.map(turn).sum::<f64>()).abs() > covered * AREA_TOLERANCE {
            let first = *self.first_crossed.get_or_insert(line);
            self.crossed_work += count * count;
            if self.crossed_work > MAX_CROSSED_WORK {
                return Err(damaged(format_args!(
                    "line {first}: this face, and too many others, cross themselves"
                )));
            }
        }
        Ok(())
    }
}

/// The corners in the polygon's own plane, where they run counter-clockwise.
fn flatten(corners: &[u32], vertices: &[Vertex]) -> Vec<DVec2> {
    let position = |index: u32| vertices[index as usize].position.as_dvec3();
    let offset = |index: u32| position(index) - position(corners[0]);
    let areas = corners
        .windows(2)
        .map(|edge| offset(edge[0]).cross(offset(edge[1])));
    let area: DVec3 = areas.clone().sum();
    // The halves of a bow tie cancel, but it still has a plane.
    let facing = if area == DVec3::ZERO {
        areas.map(DVec3::abs).sum()
    } else {
        area
    };
    // Dropping a coordinate is exact, so corners that are in line stay in line.
    let axis = facing.abs().max_position();
    let project = |point: DVec3| {
        DVec2::new(
            point[(axis + 1) % 3],
            point[(axis + 2) % 3] * facing[axis].signum(),
        )
    };
    corners
        .iter()
        .map(|&index| project(offset(index)))
        .collect()
}
