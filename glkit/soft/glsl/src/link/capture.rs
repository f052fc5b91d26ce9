//! Finds the vertex outputs that transform feedback captures (OpenGL ES 3.0 section 2.12.8).

use std::collections::HashSet;

use crate::error::{Result, fail_link};
use crate::ir::Output;

use crate::tree::{Unit, VariableId};
use crate::types::Type;
use crate::{
    CaptureMode, CapturedVarying, LinkOptions, MAX_CAPTURED_COMPONENTS, MAX_SEPARATE_CAPTURES,
};

/// The part of an output that a name such as `s.v[2]` picks: its variable, first scalar and type.
fn find<'u>(vertex: &'u Unit, name: &str) -> Option<(VariableId, u32, &'u Type)> {
    let split = |path: &str| path.find(['.', '[']).unwrap_or(path.len());
    let (root, mut rest) = name.split_at(split(name));
    let (id, variable) = vertex
        .variables()
        .find(|(_, variable)| variable.storage.is_output() && variable.name == root)?;
    let (mut first, mut ty) = (0, &variable.ty);
    while !rest.is_empty() {
        if let Some(path) = rest.strip_prefix('.') {
            let (member, after) = path.split_at(split(path));
            let field = ty
                .as_struct()?
                .fields
                .iter()
                .find(|field| field.name == member)?;
            (first, ty, rest) = (first + field.offset, &field.ty, after);
        } else {
            let (digits, after) = rest.strip_prefix('[')?.split_once(']')?;
            let index: u32 = digits.parse().ok()?;
            if index >= ty.array_len()? || digits != index.to_string() {
                return None;
            }
            (first, ty, rest) = (first + index * ty.element().size(), ty.element(), after);
        }
    }
    Some((id, first, ty))
}

/// Describes the captured varyings, and adds their scalars to `outputs`, in order.
pub fn connect(
    vertex: &Unit,
    options: &LinkOptions,
    outputs: &mut Vec<(Output, VariableId, u32)>,
) -> Result<Vec<CapturedVarying>> {
    let is_separate = options.capture_mode == CaptureMode::Separate;
    if is_separate && options.captured.len() > MAX_SEPARATE_CAPTURES as usize {
        fail_link!("at most {MAX_SEPARATE_CAPTURES} varyings can be captured separately");
    }
    let most = MAX_CAPTURED_COMPONENTS
        / if is_separate {
            MAX_SEPARATE_CAPTURES
        } else {
            1
        };
    let mut taken = HashSet::new();
    let mut varyings = Vec::new();
    for name in &options.captured {
        let Some((id, first, ty)) = find(vertex, name) else {
            fail_link!("`{name}` is to be captured, but is not an output of the vertex shader");
        };
        let Some(data_type) = ty.element().data_type() else {
            fail_link!("`{name}` is a structure; capture its members one by one");
        };
        let earlier = if is_separate { 0 } else { outputs.len() as u32 };
        if earlier + ty.size() > most {
            fail_link!("capturing `{name}` puts more than {most} components in one buffer");
        }
        for scalar in first..first + ty.size() {
            if !taken.insert((id, scalar)) {
                fail_link!("`{name}` is captured twice");
            }
            outputs.push((Output::Varying(outputs.len() as u32), id, scalar));
        }
        varyings.push(CapturedVarying {
            name: name.clone(),
            data_type,
            array_len: ty.array_len(),
            words: ty.size(),
        });
    }
    Ok(varyings)
}
