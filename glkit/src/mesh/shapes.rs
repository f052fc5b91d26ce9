//! Ready-made shapes. Where two vertices meet they agree to the bit, or cracks would show.

use std::f32::consts::{PI, TAU};

use glkit_math::{Vec2, Vec3, vec2, vec3};

use super::model::{Geometry, MAX_COORDINATE, Model, Vertex};
use crate::{Error, Primitive, Result};

const MAX_SEGMENTS: u32 = 2048;

pub(super) fn sphere(radius: f32, segments: u32) -> Result<Model> {
    check_length("a sphere's radius", radius)?;
    check_segments("a sphere", 4, segments)?;
    let rings = segments / 2;
    let vertex = |ring: u32, segment: u32| {
        let at_pole = ring == 0 || ring == rings;
        let [s, t] = [segment as f32 / segments as f32, ring as f32 / rings as f32];
        let width = if at_pole { 0.0 } else { (PI * t).sin() };
        let normal = (outwards(segment, segments) * width).with_y((PI * t).cos());
        // A pole's vertex serves one triangle, and takes the middle of its span.
        let s = if at_pole {
            s + 0.5 / segments as f32
        } else {
            s
        };
        Vertex::new(normal * radius, normal, vec2(s, t))
    };
    let mut shape = Geometry::new(Primitive::Triangles);
    for ring in 0..=rings {
        shape
            .vertices
            .extend((0..=segments).map(|segment| vertex(ring, segment)));
    }
    for ring in 0..rings {
        for segment in 0..segments {
            let upper = ring * (segments + 1) + segment;
            let lower = upper + segments + 1;
            let is_last = ring + 1 == rings;
            if !is_last {
                shape.indices.extend([upper, lower, lower + 1]);
            }
            if ring > 0 {
                shape
                    .indices
                    .extend([upper, if is_last { lower } else { lower + 1 }, upper + 1]);
            }
        }
    }
    finish("sphere", shape)
}

pub(super) fn cuboid(size: Vec3) -> Result<Model> {
    for side in size.to_array() {
        check_length("each side of a cuboid", side)?;
    }
    let mut shape = Geometry::new(Primitive::Triangles);
    for (normal, up) in [
        (Vec3::X, Vec3::Y),
        (Vec3::NEG_X, Vec3::Y),
        (Vec3::Y, Vec3::NEG_Z),
        (Vec3::NEG_Y, Vec3::Z),
        (Vec3::Z, Vec3::Y),
        (Vec3::NEG_Z, Vec3::Y),
    ] {
        add_face(&mut shape, size, normal, up);
    }
    finish("cuboid", shape)
}

pub(super) fn plane(size: Vec2) -> Result<Model> {
    for side in size.to_array() {
        check_length("each side of a plane", side)?;
    }
    let mut shape = Geometry::new(Primitive::Triangles);
    add_face(&mut shape, vec3(size.x, 0.0, size.y), Vec3::Y, Vec3::NEG_Z);
    finish("plane", shape)
}

pub(super) fn cylinder(radius: f32, height: f32, segments: u32) -> Result<Model> {
    check_length("a cylinder's radius", radius)?;
    check_length("a cylinder's height", height)?;
    check_segments("a cylinder", 3, segments)?;
    let mut shape = Geometry::new(Primitive::Triangles);
    add_grid(&mut shape, segments, 1, |segment, row| {
        let normal = outwards(segment, segments);
        (
            (normal * radius).with_y((0.5 - row as f32) * height),
            normal,
        )
    });
    for side in [1.0, -1.0] {
        let vertex = |towards: Vec3| {
            let position = (towards * radius).with_y(side * 0.5 * height);
            Vertex::new(
                position,
                Vec3::Y * side,
                vec2(towards.x, towards.z * side) / 2.0 + 0.5,
            )
        };
        let middle = shape.vertices.len() as u32;
        shape.vertices.push(vertex(Vec3::ZERO));
        for segment in 0..segments {
            shape.vertices.push(vertex(outwards(segment, segments)));
            let [this, next] = [segment, (segment + 1) % segments].map(|rim| middle + 1 + rim);
            shape.indices.extend(if side > 0.0 {
                [middle, this, next]
            } else {
                [middle, next, this]
            });
        }
    }
    finish("cylinder", shape)
}

pub(super) fn torus(radius: f32, tube_radius: f32, segments: u32) -> Result<Model> {
    check_length("a torus's radius", radius)?;
    check_length("a torus's tube radius", tube_radius)?;
    check_segments("a torus", 3, segments)?;
    if tube_radius >= radius {
        return Err(Error::invalid(format_args!(
            "a torus's tube radius must be less than its radius of {radius}, not {tube_radius}"
        )));
    }
    let rows = (segments / 2).max(3);
    let mut shape = Geometry::new(Primitive::Triangles);
    add_grid(&mut shape, segments, rows, |segment, row| {
        let outwards = outwards(segment, segments);
        let (up, inwards) = (TAU * (row % rows) as f32 / rows as f32).sin_cos();
        let normal = (outwards * -inwards).with_y(up);
        (outwards * radius + normal * tube_radius, normal)
    });
    finish("torus", shape)
}

/// A direction round the Y axis, which starts at -Z so that a picture's middle faces +Z.
fn outwards(segment: u32, segments: u32) -> Vec3 {
    let (sin, cos) = (TAU * (segment % segments) as f32 / segments as f32).sin_cos();
    vec3(-sin, 0.0, -cos)
}

/// One face of a box, with a picture's top towards `up`.
fn add_face(shape: &mut Geometry, size: Vec3, normal: Vec3, up: Vec3) {
    let right = up.cross(normal);
    add_grid(shape, 1, 1, |column, row| {
        let corner = normal * 0.5 + right * (column as f32 - 0.5) + up * (0.5 - row as f32);
        (corner * size, normal)
    });
}

/// A sheet that one picture covers. `place` gives the position and normal at a column and row,
/// counted from the top left as seen from outside.
fn add_grid(
    shape: &mut Geometry,
    columns: u32,
    rows: u32,
    place: impl Fn(u32, u32) -> (Vec3, Vec3),
) {
    for row in 0..=rows {
        for column in 0..=columns {
            if row < rows && column < columns {
                let upper = shape.vertices.len() as u32;
                let lower = upper + columns + 1;
                shape
                    .indices
                    .extend([upper, lower, lower + 1, upper, lower + 1, upper + 1]);
            }
            let (position, normal) = place(column, row);
            let tex_coord = vec2(column as f32 / columns as f32, row as f32 / rows as f32);
            shape
                .vertices
                .push(Vertex::new(position, normal, tex_coord));
        }
    }
}

fn finish(name: &str, shape: Geometry) -> Result<Model> {
    let mut model = Model::default();
    model.push(name.into(), None, shape)?;
    Ok(model)
}

fn check_length(what: &str, length: f32) -> Result {
    // A torus reaches to the sum of two lengths.
    let most = MAX_COORDINATE / 2.0;
    if length > most {
        Err(Error::invalid(format_args!(
            "{what} must be at most {most:e}, not {length:e}"
        )))
    } else if length > 0.0 {
        Ok(())
    } else {
        Err(Error::invalid(format_args!(
            "{what} must be above 0, not {length}"
        )))
    }
}

fn check_segments(shape: &str, least: u32, segments: u32) -> Result {
    if !(least..=MAX_SEGMENTS).contains(&segments) {
        return Err(Error::invalid(format_args!(
            "{shape} has {least} to {MAX_SEGMENTS} segments, not {segments}"
        )));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    fn triangles(model: &Model) -> impl Iterator<Item = [Vertex; 3]> {
        let corners = |triangle: &[u32]| [0, 1, 2].map(|at| model.vertices[triangle[at] as usize]);
        model.indices.chunks(3).map(corners)
    }

    fn solids(segments: u32) -> [Model; 4] {
        [
            sphere(2.0, segments),
            cuboid(vec3(1.0, 2.0, 3.0)),
            cylinder(2.0, 3.0, segments),
            torus(2.0, 0.5, segments),
        ]
        .map(Result::unwrap)
    }

    #[test]
    fn solids_are_closed_and_face_outwards_with_pictures_unmirrored() {
        for model in [4, 5, 16, 33].into_iter().flat_map(solids) {
            let mut edges = HashSet::new();
            for triangle in triangles(&model) {
                let [a, b, c] = triangle.map(|vertex| vertex.position);
                for vertex in triangle {
                    assert!(vertex.normal.is_normalized());
                    assert!((b - a).cross(c - a).dot(vertex.normal) > 0.0);
                }
                // With t running down, an unmirrored triangle turns the other way in the picture.
                let [p, q, r] = triangle.map(|vertex| vertex.tex_coord);
                assert!((q - p).perp_dot(r - p) < 0.0);
                let [a, b, c] = [a, b, c].map(|point| (point + 0.0).to_array().map(f32::to_bits));
                assert!(
                    [(a, b), (b, c), (c, a)]
                        .into_iter()
                        .all(|edge| edges.insert(edge))
                );
            }
            assert!(edges.iter().all(|&(from, to)| edges.contains(&(to, from))));
        }
    }

    #[test]
    fn solids_have_their_volumes() {
        let volumes = [32.0 / 3.0 * PI, 6.0, 12.0 * PI, PI * PI];
        for (model, expected) in solids(128).iter().zip(volumes) {
            let volume: f32 = triangles(model)
                .map(|[a, b, c]| a.position.dot(b.position.cross(c.position)) / 6.0)
                .sum();
            assert!(
                (volume / expected - 1.0).abs() < 0.005,
                "{volume} is not {expected}"
            );
        }
    }

    #[test]
    fn the_middle_of_the_map_faces_the_viewer_with_east_to_the_right() {
        for model in [sphere(1.0, 8).unwrap(), torus(0.75, 0.25, 8).unwrap()] {
            let at = |s, t| {
                let mut vertices = model.vertices.iter();
                vertices
                    .find(|vertex| vertex.tex_coord == vec2(s, t))
                    .unwrap()
                    .normal
            };
            assert!(at(0.5, 0.5).abs_diff_eq(Vec3::Z, 1e-6));
            assert!(at(0.75, 0.5).abs_diff_eq(Vec3::X, 1e-6));
            assert!(at(0.5, 0.25).y > 0.7);
        }
    }
}
