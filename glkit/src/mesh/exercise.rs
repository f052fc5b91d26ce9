//! What every model must be, for fuzzing and its seeded tests.

use std::path::Path;

use glkit_math::Vec4;

use super::files::Folder;
use crate::{Primitive, Result};

/// Parses a model, as if it were the file at `path`, and checks that it is safe to draw.
pub fn exercise_mesh(bytes: &[u8], path: Option<&Path>) -> Result {
    let model = super::parse(bytes, &mut path.map(Folder::beside).unwrap_or_default())?;
    assert!(model.bounds().radius().is_finite());
    for vertex in &model.vertices {
        assert!(
            vertex.normal.is_normalized() && vertex.tex_coord.is_finite(),
            "{vertex:?}"
        );
    }
    let mut end = 0;
    for part in &model.parts {
        let corners = match part.primitive {
            Primitive::Triangles => 3,
            Primitive::Lines => 2,
            _ => 1,
        };
        assert!(part.elements.start == end && part.elements.len().is_multiple_of(corners));
        assert!(part.material < Some(model.materials.len()));
        end = part.elements.end;
    }
    assert!(end > 0 && end == model.indices.len());
    for material in &model.materials {
        let color = material.base_color;
        assert!(color.cmpge(Vec4::ZERO).all() && color.cmple(Vec4::ONE).all());
        assert!(material.texture.map(|(picture, _)| picture) < Some(model.pictures.len()));
    }
    Ok(())
}
