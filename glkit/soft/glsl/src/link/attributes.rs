//! Gives each active attribute a location: its `layout`, else its binding, else the first that is free.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::{Inputs, reflect};
use crate::error::{Result, fail_link};
use crate::ir::{self, Input};
use crate::limits::MAX_VERTEX_ATTRIBS;
use crate::tree::Unit;
use crate::variable::Special;
use crate::{Variable, Version};

pub fn connect(
    vertex: &Unit,
    inputs: &Inputs,
    shaders: &mut [&mut ir::Shader],
    bindings: &[(String, u32)],
) -> Result<Vec<Variable>> {
    let read = shaders.iter().flat_map(|code| inputs.read_by(code));
    let mut active: Vec<_> = read.map(|(id, _)| id).collect();
    active.sort_unstable();
    active.dedup();
    let requested = |id| {
        let attribute = vertex.variable(id);
        attribute.location.or_else(|| {
            bindings
                .iter()
                .rfind(|(name, _)| *name == attribute.name)
                .map(|(_, location)| *location)
        })
    };
    // Matrices need adjacent locations, so the widest choose first.
    active.sort_by_cached_key(|&id| {
        (
            requested(id).is_none(),
            Reverse(vertex.variable(id).ty.locations()),
        )
    });

    let mut owners: [Option<&str>; MAX_VERTEX_ATTRIBS as usize] = Default::default();
    let mut locations = BTreeMap::new();
    for id in active {
        let (name, len) = (
            vertex.variable(id).name.as_str(),
            vertex.variable(id).ty.locations() as usize,
        );
        let free = || {
            owners
                .windows(len)
                .position(|run| run.iter().all(Option::is_none))
        };
        let first = requested(id)
            .map(|location| location as usize)
            .or_else(free);
        let Some(first) = first.filter(|first| first.saturating_add(len) <= owners.len()) else {
            fail_link!("attribute `{name}` does not fit in the {MAX_VERTEX_ATTRIBS} locations");
        };
        for (location, owner) in owners.iter_mut().enumerate().skip(first).take(len) {
            // GLSL ES 1.00 allows aliases, as long as no one path reads both.
            if let (Some(other), Version::Es300) = (owner.replace(name), vertex.version) {
                fail_link!("attributes `{other}` and `{name}` share location {location}");
            }
        }
        locations.insert(id, first as u32);
    }
    let number = |id, scalar| {
        let ty = &vertex.variable(id).ty;
        let rows = ty.size() / ty.locations();
        Input::Attribute {
            location: (locations[&id] + scalar / rows) as u8,
            component: (scalar % rows) as u8,
        }
    };
    for code in shaders {
        inputs.renumber(code, number);
    }
    let built_in = [Special::VertexId, Special::InstanceId]
        .into_iter()
        .filter_map(|special| vertex.special(special))
        .filter(|(_, variable)| variable.is_used);
    Ok((locations.into_iter())
        .chain(built_in.map(|(id, _)| (id, 0)))
        .filter_map(|(id, location)| reflect(vertex.variable(id), location))
        .collect())
}
