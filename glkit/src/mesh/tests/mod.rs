//! Parsing, with no GL and no files.

mod gltf;
mod mutation;
mod obj;

use glkit_math::Vec3;

use super::files::Folder;
use super::model::{Model, Vertex};
use crate::{ErrorKind, Result};

fn parse(bytes: impl AsRef<[u8]>) -> Result<Model> {
    super::parse(bytes.as_ref(), &mut Folder::default())
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, kind: ErrorKind, message: &str) {
    let error = parse(bytes).map(drop).expect_err(message);
    assert_eq!((error.kind(), &*error.to_string()), (kind, message));
}

/// The vertex at each index.
fn drawn(model: &Model) -> Vec<Vertex> {
    model
        .indices
        .iter()
        .map(|&index| model.vertices[index as usize])
        .collect()
}

fn positions(model: &Model) -> Vec<Vec3> {
    drawn(model).iter().map(|vertex| vertex.position).collect()
}

/// Each triangle's normal, as long as its area.
fn areas(model: &Model) -> Vec<Vec3> {
    let positions = positions(model);
    positions
        .as_chunks()
        .0
        .iter()
        .map(|&[a, b, c]| (b - a).cross(c - a) / 2.0)
        .collect()
}

#[test]
fn other_data_is_refused() {
    for empty in [&b""[..], b" \r\n", b"\xEF\xBB\xBF", b"\xFF\xFE"] {
        assert_refused(empty, ErrorKind::Damaged, "the file is empty");
    }
    let others = [
        &b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"[..],
        b"solid a\nvertex 0 0 0",
        b"ply\n",
        b"<html>",
        &[0; 999],
    ];
    for other in others {
        assert_refused(
            other,
            ErrorKind::UnknownFormat,
            "the data is not OBJ, glTF or GLB",
        );
    }
    assert_refused(
        "{}",
        ErrorKind::UnknownFormat,
        "the data is JSON but not glTF: it has no `asset`",
    );
}
