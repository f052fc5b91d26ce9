//! Walks a glTF scene, to find where each mesh stands.

use glkit_math::glam::{DMat4, DQuat};
use glkit_math::{Mat4, Quat, Vec3};
use gltf::json::{Index, Mesh, Node, Root};

use super::document::item;
use crate::Result;
use crate::mesh::model::damaged;

pub(super) struct Instance<'a> {
    pub node: Option<&'a Node>,
    pub mesh: Index<Mesh>,
    pub transform: DMat4,
}

/// The meshes of the default scene, or else of the first. A file with no scenes gives all its
/// nodes, and one with no nodes gives all its meshes.
pub(super) fn instances(root: &Root) -> Result<Vec<Instance<'_>>> {
    if root.nodes.is_empty() && root.scenes.is_empty() {
        let alone = |mesh| Instance {
            node: None,
            mesh: Index::new(mesh),
            transform: DMat4::IDENTITY,
        };
        return Ok((0..root.meshes.len() as u32).map(alone).collect());
    }
    let mut instances = Vec::new();
    let mut is_visited = vec![false; root.nodes.len()];
    // A stack of our own, since a chain of nodes can be as deep as the file is long.
    let mut pending: Vec<_> = top_nodes(root)?
        .into_iter()
        .rev()
        .map(|node| (node, DMat4::IDENTITY))
        .collect();
    while let Some((index, parent)) = pending.pop() {
        let node = item(&root.nodes, index, "node")?;
        if std::mem::replace(&mut is_visited[index.value()], true) {
            return Err(damaged(format_args!(
                "node {index} is in a cycle, or has two parents"
            )));
        }
        let transform = parent * local_transform(node);
        if let Some(mesh) = node.mesh {
            if !transform.is_finite() {
                return Err(damaged(format_args!(
                    "the transform of node {index} is not finite"
                )));
            }
            // A skinned mesh is placed by its joints alone (section 3.7.3.2).
            let transform = if node.skin.is_some() {
                DMat4::IDENTITY
            } else {
                transform
            };
            instances.push(Instance {
                node: Some(node),
                mesh,
                transform,
            });
        }
        pending.extend(
            node.children
                .iter()
                .flatten()
                .rev()
                .map(|&child| (child, transform)),
        );
    }
    Ok(instances)
}

fn top_nodes(root: &Root) -> Result<Vec<Index<Node>>> {
    if !root.scenes.is_empty() {
        return Ok(
            item(&root.scenes, root.scene.unwrap_or(Index::new(0)), "scene")?
                .nodes
                .clone(),
        );
    }
    let mut is_top = vec![true; root.nodes.len()];
    for &child in root
        .nodes
        .iter()
        .flat_map(|node| node.children.iter().flatten())
    {
        item(&root.nodes, child, "node")?;
        is_top[child.value()] = false;
    }
    let top: Vec<_> = (0..)
        .zip(is_top)
        .filter(|&(_, is_top)| is_top)
        .map(|(node, _)| Index::new(node))
        .collect();
    if top.is_empty() {
        return Err(damaged("its nodes form a cycle"));
    }
    Ok(top)
}

fn local_transform(node: &Node) -> DMat4 {
    if let Some(matrix) = &node.matrix {
        return Mat4::from_cols_array(matrix).as_dmat4();
    }
    let rotation = Quat::from_array(node.rotation.unwrap_or_default().0).as_dquat();
    let length = rotation.length();
    DMat4::from_scale_rotation_translation(
        node.scale.map_or(Vec3::ONE, Vec3::from).as_dvec3(),
        if length == 0.0 {
            DQuat::IDENTITY
        } else {
            rotation / length
        },
        node.translation.map_or(Vec3::ZERO, Vec3::from).as_dvec3(),
    )
}
