//! glTF 2.0 and GLB, as static meshes with their nodes' transforms baked in.
//!
//! The gltf crate parses the JSON. Its validator and its readers panic on some bad indices and
//! counts, and refuse files over parts that are never read here, so each index is checked as it is
//! followed instead. Section numbers are those of the glTF 2.0 specification.

mod accessor;
mod buffers;
mod document;
mod materials;
mod primitive;
mod scene;

use std::rc::Rc;

use gltf::json::Root;

use self::accessor::Accessors;
use self::buffers::Buffers;
use self::document::item;
pub(super) use self::document::split_glb;
use self::materials::{Look, Materials};
use self::primitive::Source;
use super::files::Folder;
use super::model::{INDICES, Model, SUBMESHES, VERTICES, Warnings, damaged};
use crate::{Error, Result};

pub(super) const GLB_MAGIC: &[u8] = b"glTF";

/// Optional extensions without which the shape or the base colour is not what was meant.
const MISSED_EXTENSIONS: [&str; 2] = [
    "EXT_mesh_gpu_instancing",
    "KHR_materials_pbrSpecularGlossiness",
];

pub(super) fn parse(text: &str, chunk: Option<&[u8]>, folder: &mut Folder) -> Result<Model> {
    let root = document::parse(text)?;
    let instances = scene::instances(&root)?;
    let buffers = Buffers::load(&root, chunk, folder)?;
    let accessors = Accessors::new(&root, &buffers);
    let mut materials = Materials::new(&root, &buffers, folder);
    let mut model = Model::default();
    warn_of_omissions(&root, &mut model.warnings);

    // A few nodes can ask for a large mesh many times, so all are counted before any is read.
    let mut submeshes = 0;
    for instance in &instances {
        submeshes += item(&root.meshes, instance.mesh, "mesh")?.primitives.len();
        SUBMESHES.check(submeshes)?;
    }
    let (mut vertices, mut indices) = (0_usize, 0_usize);
    let mut sources = Vec::new();
    let mesh_names: Vec<Rc<str>> = root
        .meshes
        .iter()
        .map(|mesh| mesh.name.as_deref().unwrap_or("").into())
        .collect();
    for instance in &instances {
        let mesh = &root.meshes[instance.mesh.value()];
        let node_name = instance.node.and_then(|node| node.name.as_deref());
        let name =
            node_name.map_or_else(|| Rc::clone(&mesh_names[instance.mesh.value()]), Rc::from);
        for (number, primitive) in mesh.primitives.iter().enumerate() {
            let place = move |error: Error| {
                error.during(format_args!("mesh {}, primitive {number}", instance.mesh))
            };
            let look = primitive.material.map_or(Ok(Look::default()), |index| {
                materials.look(index, &mut model)
            })?;
            let Some(source) = Source::open(primitive, look, &accessors).map_err(place)? else {
                model
                    .warnings
                    .add(place(damaged("it has no positions, and is left out")));
                continue;
            };
            if !source.has_tex_coords()
                && look
                    .material
                    .is_some_and(|index| model.materials[index].texture.is_some())
            {
                model
                    .warnings
                    .add(place(damaged("it has a texture but no coordinates for it")));
            }
            let counts = source.least_counts();
            (vertices, indices) = (
                vertices.saturating_add(counts.0),
                indices.saturating_add(counts.1),
            );
            VERTICES.check(vertices).and(INDICES.check(indices))?;
            sources.push((source, Rc::clone(&name), &instance.transform, place));
        }
    }

    for (source, name, transform, place) in sources {
        model.has_vertex_colors |= source.has_colors();
        source
            .read(*transform)
            .and_then(|geometry| model.push(name, source.material(), geometry))
            .map_err(place)?;
    }
    if model.parts.is_empty() {
        return Err(damaged("its scene has no triangles, lines or points"));
    }
    Ok(model)
}

fn warn_of_omissions(root: &Root, warnings: &mut Warnings) {
    let mut primitives = root.meshes.iter().flat_map(|mesh| &mesh.primitives);
    if !root.skins.is_empty() || primitives.any(|primitive| primitive.targets.is_some()) {
        warnings.add("skins and morph targets are ignored, so meshes have their rest shapes");
    }
    for name in &root.extensions_used {
        if MISSED_EXTENSIONS.contains(&name.as_str()) {
            warnings.add(format_args!("the extension {name} is ignored"));
        }
    }
}
