//! The bytes of a glTF file's buffers, views and URIs.

use std::borrow::Cow;
use std::path::PathBuf;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use gltf::json::buffer::{Buffer, View};
use gltf::json::{Index, Root};
use percent_encoding::percent_decode_str;

use super::document::item;
use crate::Result;
use crate::mesh::files::Folder;
use crate::mesh::model::damaged;
use crate::mesh::text;

pub(super) enum Resource {
    Data(Vec<u8>),
    File(PathBuf),
}

pub(super) fn resolve(uri: &str, folder: &mut Folder) -> Result<Resource> {
    let Some((_, data)) = uri
        .split_once(':')
        .filter(|(scheme, _)| scheme.eq_ignore_ascii_case("data"))
    else {
        let decoded: Cow<[u8]> = percent_decode_str(uri).into();
        // Some exporters write a file's name as it is, with any percent signs.
        let path = folder
            .find(&text::decode(&decoded))
            .or_else(|error| folder.find(uri).map_err(|_| error));
        return path.map(Resource::File);
    };
    let (header, data) = data
        .split_once(',')
        .ok_or_else(|| damaged("its data URI has no comma"))?;
    let mut bytes: Vec<u8> = percent_decode_str(data).collect();
    if header.to_ascii_lowercase().ends_with(";base64") {
        bytes.retain(|byte| !byte.is_ascii_whitespace());
        let unpadded = bytes
            .iter()
            .rposition(|&byte| byte != b'=')
            .map_or(0, |last| last + 1);
        bytes = (STANDARD_NO_PAD.decode(&bytes[..unpadded]))
            .map_err(|error| damaged(format_args!("its data URI is not valid base64: {error}")))?;
    }
    Ok(Resource::Data(bytes))
}

/// Every buffer, each at least as long as the file says.
pub(super) struct Buffers<'a> {
    root: &'a Root,
    data: Vec<Cow<'a, [u8]>>,
}

impl<'a> Buffers<'a> {
    pub(super) fn load(
        root: &'a Root,
        mut chunk: Option<&'a [u8]>,
        folder: &mut Folder,
    ) -> Result<Self> {
        let data = root.buffers.iter().enumerate().map(|(index, buffer)| {
            load(buffer, &mut chunk, folder)
                .map_err(|error| error.during(format_args!("buffer {index}")))
        });
        Ok(Self {
            root,
            data: data.collect::<Result<_>>()?,
        })
    }

    /// A view's bytes, and its stride if it has one.
    pub(super) fn view(&self, index: Index<View>) -> Result<(&[u8], Option<usize>)> {
        let view = item(&self.root.buffer_views, index, "buffer view")?;
        let available = item(&self.root.buffers, view.buffer, "buffer")?
            .byte_length
            .0;
        let start = view.byte_offset.unwrap_or_default().0;
        let end = start.saturating_add(view.byte_length.0);
        if end > available {
            return Err(damaged(format_args!(
                "buffer view {index} ends at byte {end}, but buffer {} has {available}",
                view.buffer
            )));
        }
        let bytes = &self.data[view.buffer.value()][start as usize..end as usize];
        Ok((bytes, view.byte_stride.map(|stride| stride.0)))
    }
}

fn load<'a>(
    buffer: &Buffer,
    chunk: &mut Option<&'a [u8]>,
    folder: &mut Folder,
) -> Result<Cow<'a, [u8]>> {
    let (bytes, source): (Cow<[u8]>, _) = match buffer
        .uri
        .as_deref()
        .map(|uri| resolve(uri, folder))
        .transpose()?
    {
        Some(Resource::Data(bytes)) => (bytes.into(), "its data URI".into()),
        Some(Resource::File(path)) => (folder.read(&path)?.into(), path.display().to_string()),
        None => {
            let chunk = chunk
                .take()
                .ok_or_else(|| damaged("it has neither a `uri` nor a GLB binary chunk"))?;
            (chunk.into(), "the GLB's binary chunk".into())
        }
    };
    let length = buffer.byte_length.0;
    if (bytes.len() as u64) < length {
        return Err(damaged(format_args!(
            "{source} is cut short: it has {} of its {length} bytes",
            bytes.len()
        )));
    }
    Ok(bytes)
}
