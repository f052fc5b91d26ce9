//! The JSON of a glTF file, and the GLB container round it.

use gltf::json::validation::Checked;
use gltf::json::{Index, Root, Value, deserialize};

use crate::mesh::model::{JSON_OBJECTS, JSON_VALUES, damaged};
use crate::mesh::text::excerpt;
use crate::{Error, ErrorKind, Result};

const EXTENSIONS: [&str; 3] = [
    "KHR_materials_unlit",
    "KHR_mesh_quantization",
    "KHR_texture_transform",
];
const GLB_HEADER_BYTES: usize = 12;

/// The JSON chunk of a GLB file, and its binary chunk (section 4.4).
pub(in crate::mesh) fn split_glb(bytes: &[u8]) -> Result<(&[u8], Option<&[u8]>)> {
    let word = |bytes: &[u8], at: usize| {
        Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize)
    };
    let (Some(version), Some(length)) = (word(bytes, 4), word(bytes, 8)) else {
        return Err(damaged("the GLB header is cut short"));
    };
    if version != 2 {
        return Err(Error::unsupported(format_args!(
            "it is GLB version {version}, and only 2 is read"
        )));
    }
    if length > bytes.len() {
        return Err(damaged(format_args!(
            "the GLB data is cut short: it has {} of its {length} bytes",
            bytes.len()
        )));
    }
    let mut rest = bytes.get(GLB_HEADER_BYTES..length).unwrap_or_default();
    let mut chunk = |kind: &[u8], name: &str| {
        if rest.get(4..8) != Some(kind) {
            return Ok(None);
        }
        let (data, after) = word(rest, 0)
            .and_then(|length| rest[8..].split_at_checked(length))
            .ok_or_else(|| damaged(format_args!("the GLB's {name} chunk runs past its end")))?;
        rest = after;
        Ok::<_, Error>(Some(data))
    };
    let json = chunk(b"JSON", "JSON")?
        .ok_or_else(|| damaged("the GLB does not start with a JSON chunk"))?;
    Ok((json, chunk(b"BIN\0", "binary")?))
}

pub(super) fn parse(text: &str) -> Result<Root> {
    check_counts(text)?;
    let error = match Root::from_str(text) {
        Ok(root) => {
            check_support(
                &root.asset.version,
                root.extensions_required.iter().map(String::as_str),
            )?;
            return Ok(root);
        }
        Err(error) => error,
    };
    // The crate's complaint may hide a plainer cause, or be about something that does not matter.
    let mut json: Value = deserialize::from_str(text).map_err(|error| match error.is_eof() {
        true => damaged(format_args!(
            "the glTF data is cut short at line {}",
            error.line()
        )),
        false => damaged(format_args!("the glTF data is not valid JSON: {error}")),
    })?;
    if json.get("asset").is_none() {
        return Err(Error::new(
            ErrorKind::UnknownFormat,
            "the data is JSON but not glTF: it has no `asset`",
        ));
    }
    let required = json["extensionsRequired"].as_array().into_iter().flatten();
    check_support(
        json["asset"]["version"].as_str().unwrap_or("2"),
        required.filter_map(Value::as_str),
    )?;
    relax(&mut json);
    deserialize::from_value(json).map_err(|_| {
        let cause = error.to_string();
        let cause = excerpt(
            cause
                .rsplit_once(" at line ")
                .map_or(&cause, |(cause, _)| cause),
        );
        damaged(format_args!("line {}: {cause}", error.line()))
    })
}

/// Punctuation in strings counts too, but names are short and base64 has none.
fn check_counts(text: &str) -> Result {
    let (mut objects, mut values) = (0, 0);
    for &byte in text.as_bytes() {
        objects += (byte == b'{') as usize;
        values += (byte == b',' || byte == b'[') as usize;
    }
    JSON_OBJECTS.check(objects).and(JSON_VALUES.check(values))
}

/// Removes what is never read, and respells what glTF allows but the crate does not.
fn relax(json: &mut Value) {
    if let Some(root) = json.as_object_mut() {
        root.remove("animations");
        root.remove("cameras");
    }
    make_integers(json);
    let scenes = json.get_mut("scenes").and_then(Value::as_array_mut);
    for scene in scenes
        .into_iter()
        .flatten()
        .filter_map(Value::as_object_mut)
    {
        scene.entry("nodes").or_insert(Value::Array(Vec::new()));
    }
}

/// An integer may be written as `1.0` or `1e2` (section 2.7). The parser has bounded the depth.
fn make_integers(json: &mut Value) {
    match json {
        Value::Array(items) => items.iter_mut().for_each(make_integers),
        Value::Object(members) => members.values_mut().for_each(make_integers),
        _ if json.is_f64() => {
            let whole = json
                .as_f64()
                .filter(|&number| number == number as u32 as f64);
            if let Some(number) = whole {
                *json = (number as u32).into();
            }
        }
        _ => {}
    }
}

fn check_support<'a>(version: &str, required: impl Iterator<Item = &'a str>) -> Result {
    if version.split('.').next() != Some("2") {
        return Err(Error::unsupported(format_args!(
            "it is glTF version {}, and only 2 is read",
            excerpt(version)
        )));
    }
    let lacking: Vec<_> = required.filter(|name| !EXTENSIONS.contains(name)).collect();
    if !lacking.is_empty() {
        return Err(Error::unsupported(format_args!(
            "it requires {}, which glkit lacks; export it without that",
            excerpt(&lacking.join(" and "))
        )));
    }
    Ok(())
}

/// Follows an index, which nothing has checked.
pub(super) fn item<'a, T>(items: &'a [T], index: Index<T>, name: &str) -> Result<&'a T> {
    (items.get(index.value())).ok_or_else(|| {
        damaged(format_args!(
            "there is no {name} {index}; the file has {}",
            items.len()
        ))
    })
}

/// The value of a field that has a fixed set of them.
pub(super) fn known<T: Copy>(value: &Checked<T>, field: &str) -> Result<T> {
    match value {
        Checked::Valid(value) => Ok(*value),
        Checked::Invalid => Err(damaged(format_args!(
            "its `{field}` is not one that glTF defines"
        ))),
    }
}
