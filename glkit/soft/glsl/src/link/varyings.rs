//! Matches vertex outputs with fragment inputs, and numbers the scalars that really pass between them.

use std::collections::HashMap;

use super::Inputs;
use super::matching::{Precisions, same_type};
use crate::Version;
use crate::error::{Result, fail_link};
use crate::ir::{self, Input, Interpolation, Output};
use crate::limits::MAX_VARYING_VECTORS;
use crate::lower::Environment;
use crate::tree::{Unit, VariableId};
use crate::variable::{Special, Storage};

fn outputs_by_name(vertex: &Unit) -> HashMap<&str, VariableId> {
    vertex
        .stored_as(Storage::Output)
        .map(|(id, output)| (output.name.as_str(), id))
        .collect()
}

pub fn check(vertex: &Unit, fragment: &Unit) -> Result<()> {
    let outputs = outputs_by_name(vertex);
    for (_, input) in fragment.stored_as(Storage::Input) {
        let name = input.name.as_str();
        let output = match outputs.get(name) {
            Some(&id) => vertex.variable(id),
            None if input.is_used => fail_link!(
                "the fragment shader reads `{name}`, which the vertex shader does not declare"
            ),
            None => continue,
        };
        if !same_type(&output.ty, &input.ty, Precisions::MayDiffer) {
            fail_link!(
                "`{name}` is `{}` in the vertex shader but a different `{}` in the fragment shader",
                output.ty,
                input.ty
            );
        }
        if (output.interpolation == Interpolation::Flat)
            != (input.interpolation == Interpolation::Flat)
        {
            fail_link!("`{name}` is `flat` in only one of the shaders");
        }
        if vertex.version == Version::Es100
            && !vertex.all_invariant
            && output.is_invariant != input.is_invariant
        {
            fail_link!("`{name}` is `invariant` in only one of the shaders");
        }
    }
    for (source, derived) in [
        (Special::Position, Special::FragCoord),
        (Special::PointSize, Special::PointCoord),
    ] {
        if let (Some((_, source)), Some((_, derived))) =
            (vertex.special(source), fragment.special(derived))
            && derived.is_invariant
            && !(source.is_invariant || vertex.all_invariant)
        {
            fail_link!(
                "`{}` can be `invariant` only if `{}` is",
                derived.name,
                source.name
            );
        }
    }
    Ok(())
}

/// Gives the fragment code its final varyings, and asks the vertex shader for them.
pub fn connect(
    [vertex, fragment]: [&Unit; 2],
    inputs: &Inputs,
    fragment_code: &mut ir::Shader,
    vertex_environment: &mut Environment,
) -> Result<Vec<Interpolation>> {
    let read = inputs.read_by(fragment_code);
    if read.len() > 4 * MAX_VARYING_VECTORS as usize {
        fail_link!(
            "the fragment shader reads {} varying components, but there is room for {}",
            read.len(),
            4 * MAX_VARYING_VECTORS
        );
    }
    inputs.renumber(fragment_code, |id, scalar| {
        Input::Varying(read.partition_point(|other| *other < (id, scalar)) as u32)
    });
    let outputs = outputs_by_name(vertex);
    for (index, &(id, scalar)) in (0..).zip(&read) {
        vertex_environment.outputs.push((
            Output::Varying(index),
            outputs[fragment.variable(id).name.as_str()],
            scalar,
        ));
    }
    Ok(read
        .iter()
        .map(|&(id, _)| fragment.variable(id).interpolation)
        .collect())
}
