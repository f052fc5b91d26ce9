//! Wavefront OBJ: `outline` checks the text, tobj turns it into indexed vertices, and this makes
//! those into submeshes.

mod mtl;
mod outline;
mod polygon;
mod statements;

use std::rc::Rc;

use glkit_math::{Vec2, Vec3, vec2};

use self::mtl::{Library, Placement};
use self::outline::{Group, Outline};
use self::polygon::Cutter;
use super::files::Folder;
use super::model::{Geometry, Model, Vertex, damaged};
use super::normals::{self, Smoothing};
use crate::{Primitive, Result};

/// OBJ has no signature, so this many statements are searched for one of its own.
const STATEMENTS_SNIFFED: usize = 32;

pub(super) fn is_obj(text: &str) -> bool {
    statements::statements(text, true)
        .take(STATEMENTS_SNIFFED)
        .any(|statement| {
            matches!(
                &*statement.keyword(),
                "v" | "vt" | "vn" | "f" | "o" | "g" | "mtllib" | "usemtl"
            )
        })
}

pub(super) fn parse(text: &str, folder: &mut Folder) -> Result<Model> {
    let mut model = Model::default();
    let mut outline = Outline::read(text, &mut model.warnings)?;
    model.has_vertex_colors = outline.has_colors;
    let mut library = Library::default();
    for names in &outline.libraries {
        library.load(names, folder, &mut model.warnings)?;
    }

    let options = tobj::LoadOptions {
        single_index: true,
        ..Default::default()
    };
    let (objects, _) = tobj::load_obj_buf(&mut outline.take_text().as_bytes(), &options, |_| {
        Ok(Default::default())
    })
    .map_err(damaged)?;
    let (mut pieces, mut smoothing, mut materials) = (Vec::new(), Vec::new(), Vec::new());
    let mut cutter = Cutter::default();
    for (group, tobj::Model { mesh, .. }) in outline.groups.iter().zip(objects) {
        let material = (group.key.material)
            .and_then(|name| library.resolve(&outline.names[name], folder, &mut model));
        let (material, placement) = material.unzip();
        let vertices = vertices(&mesh, placement.unwrap_or_default(), outline.full_color());
        let (indices, of_triangles) = match group.key.primitive {
            Primitive::Triangles => triangles(group, &mesh, &vertices, &mut cutter)?,
            _ => (mesh.indices, Vec::new()),
        };
        pieces.push(Geometry {
            primitive: group.key.primitive,
            vertices,
            indices,
        });
        smoothing.push(of_triangles);
        materials.push(material);
    }
    if let Some(line) = cutter.first_crossed {
        model.warnings.add(format_args!(
            "line {line}: a face crosses itself, so it may be filled wrongly"
        ));
    }
    normals::fill(&mut pieces, |piece, triangle| smoothing[piece][triangle])?;
    for ((group, material), piece) in outline.groups.iter().zip(materials).zip(pieces) {
        model.push(Rc::clone(&outline.names[group.key.name]), material, piece)?;
    }
    if model.parts.is_empty() {
        return Err(damaged("none of its faces has any area"));
    }
    Ok(model)
}

fn vertices(mesh: &tobj::Mesh, placement: Placement, full_color: f32) -> Vec<Vertex> {
    let vertex = |index: usize| {
        let triple = |list: &[f32]| Vec3::from_slice(&list[index * 3..]);
        let uv =
            Vec2::from_slice(&mesh.texcoords[index * 2..]) * placement.scale + placement.offset;
        let normal = triple(&mesh.normals)
            .as_dvec3()
            .normalize_or_zero()
            .as_vec3();
        // OBJ has v = 0 at a picture's bottom row.
        let mut vertex = Vertex::new(triple(&mesh.positions), normal, vec2(uv.x, 1.0 - uv.y));
        vertex.set_color((triple(&mesh.vertex_color) / full_color).extend(1.0));
        vertex
    };
    (0..mesh.positions.len() / 3).map(vertex).collect()
}

/// The indices of a group's triangles, and the smoothing of each.
fn triangles(
    group: &Group,
    mesh: &tobj::Mesh,
    vertices: &[Vertex],
    cutter: &mut Cutter,
) -> Result<(Vec<u32>, Vec<Smoothing>)> {
    let (mut indices, mut of_triangles) = (Vec::new(), Vec::new());
    let mut rest = &mesh.indices[..];
    for (face, &(line, smoothing)) in group.faces.iter().enumerate() {
        // tobj gives no counts when every face is a triangle.
        let corners;
        (corners, rest) = rest.split_at(
            mesh.face_arities
                .get(face)
                .map_or(3, |&count| count as usize),
        );
        cutter.cut(line, corners, vertices, &mut indices)?;
        of_triangles.resize(indices.len() / 3, smoothing);
    }
    Ok((indices, of_triangles))
}
