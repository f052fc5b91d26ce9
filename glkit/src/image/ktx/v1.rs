//! KTX 1: GL's enums, either byte order, and rows padded to four bytes.

use super::{Reader, SIGNATURE_BYTES, Shape, Stored, damaged};
use crate::image::{Meter, Picture, SizeCheck};
use crate::{PixelSize, Result, TextureOrigin};

pub(in crate::image) fn decode(bytes: &[u8], check: SizeCheck, meter: Meter) -> Result<Picture> {
    let mut reader = Reader::little_endian(&bytes[SIGNATURE_BYTES..]);
    reader.big_endian = match reader.words()? {
        [0x0403_0201] => false,
        [0x0102_0304] => true,
        [other] => {
            return Err(damaged(format_args!(
                "{other:#010x} is not a byte order mark"
            )));
        }
    };
    let [data_type, _type_size, format, internal_format, _base_format] = reader.words()?;
    let (dimensions, [metadata_bytes]) = (reader.words()?, reader.words()?);
    let stored = Stored::from_gl(data_type, format, internal_format)?;
    let shape = Shape::new(dimensions, stored, check)?;
    let metadata = Reader {
        rest: reader.take(metadata_bytes.into())?,
        ..reader
    };

    let mut faces = vec![Vec::new(); shape.faces];
    for level in 0..shape.levels {
        let size = shape.level_size(level);
        let [stated] = reader.words()?;
        let length = face_bytes(stored, size, shape.faces, stated.into()).ok_or_else(|| {
            damaged(format_args!(
                "level {level} is {size}, which cannot take {stated} bytes"
            ))
        })?;
        for levels in &mut faces {
            meter.reach(bytes.len() - reader.rest.len(), bytes.len())?;
            let data = reader.take(length)?;
            reader.skip_padding(data.len());
            levels.push(stored.import(without_padding(stored, size, data), reader.big_endian));
        }
    }
    // With no metadata, plain data is as GL takes it: bottom row first, but top row first in a cube map.
    // Compressors keep the picture's own order, as Khronos's ETC samples show.
    let origin = if shape.faces == 6 || stored.format.is_compressed() {
        TextureOrigin::TopLeft
    } else {
        TextureOrigin::BottomLeft
    };
    shape.into_picture(
        stored,
        faces,
        metadata.value_of("KTXorientation"),
        origin,
        meter.part(1.0, 1.0),
    )
}

/// Some writers leave rows unpadded, and some count all six faces. The stated length tells.
fn face_bytes(stored: Stored, size: PixelSize, faces: usize, stated: u64) -> Option<u64> {
    let tight = stored.image_bytes(size);
    let padded = if stored.format.is_compressed() {
        tight
    } else {
        (tight / u64::from(size.height)).next_multiple_of(4) * u64::from(size.height)
    };
    [padded, tight]
        .into_iter()
        .find(|&length| stated == length || stated == length * faces as u64)
}

fn without_padding(stored: Stored, size: PixelSize, data: &[u8]) -> Vec<u8> {
    let (tight, height) = (stored.image_bytes(size) as usize, size.height as usize);
    if data.len() == tight {
        return data.to_vec();
    }
    let rows = data.chunks_exact(data.len() / height);
    rows.map(|row| &row[..tight / height])
        .collect::<Vec<_>>()
        .concat()
}
