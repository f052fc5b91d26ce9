//! KTX 2: Vulkan's formats, an index of levels, and supercompression of each level.

use std::borrow::Cow;
use std::fmt;

use miniz_oxide::inflate::stream::{InflateState, inflate};
use miniz_oxide::{DataFormat, MZFlush, MZStatus};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::{Reader, SIGNATURE_BYTES, Shape, Stored, damaged, refused};
use crate::image::decode::CHUNK_BYTES;
use crate::image::format::{Channels, Encoding, Format};
use crate::image::{Meter, Picture, SizeCheck};
use crate::{Error, Result, TextureOrigin};

// Of the data format descriptor, counted from its length.
const COLOR_MODEL_BYTE: usize = 12;
const FLAGS_BYTE: usize = 15;
const UASTC_MODEL: u8 = 166;
const PREMULTIPLIED_FLAG: u8 = 1;

const BASIS_SCHEME: u32 = 1;

/// Gives a level's bytes. If there are too many it stops early, with some length but the one expected.
type Expand = fn(&[u8], usize, Meter) -> Result<Vec<u8>>;

pub(in crate::image) fn decode(bytes: &[u8], check: SizeCheck, meter: Meter) -> Result<Picture> {
    let section = |offset: u64, length: u64| {
        let mut file = Reader::little_endian(bytes);
        file.take(offset)?;
        file.take(length)
    };
    let mut reader = Reader::little_endian(&bytes[SIGNATURE_BYTES..]);
    let ([format, _type_size], dimensions, [scheme]) =
        (reader.words()?, reader.words()?, reader.words()?);
    let [descriptor_at, descriptor_bytes, metadata_at, metadata_bytes] =
        reader.words()?.map(u64::from);
    let [_global_data_at, _global_data_bytes] = long_words(&mut reader)?;
    let descriptor = section(descriptor_at, descriptor_bytes)?;
    let metadata = Reader::little_endian(section(metadata_at, metadata_bytes)?);

    if scheme == BASIS_SCHEME || descriptor.get(COLOR_MODEL_BYTE) == Some(&UASTC_MODEL) {
        return Err(refused(
            "in Basis Universal (ETC1S or UASTC); transcode it to ETC2 or RGBA8",
        ));
    }
    let expand: Option<Expand> = match scheme {
        0 => None,
        2 => Some(expand_zstd),
        3 => Some(expand_zlib),
        _ => {
            return Err(refused(format_args!(
                "with supercompression scheme {scheme}"
            )));
        }
    };
    let stored = Stored::from_vulkan(format)?;
    let shape = Shape::new(dimensions, stored, check)?;

    let mut faces = vec![Vec::new(); shape.faces];
    let mut rest = meter;
    for level in 0..shape.levels {
        rest.check_cancelled()?;
        let [offset, length, _expanded_length] = long_words(&mut reader)?;
        let size = shape.level_size(level);
        let face_bytes = stored.image_bytes(size) as usize;
        let expected = face_bytes * shape.faces;
        let mut data = Cow::from(section(offset, length)?);
        if let Some(expand) = expand {
            data = expand(&data, expected, rest.part(0.0, 0.75))?.into();
        }
        if data.len() != expected {
            return Err(damaged(format_args!(
                "level {level} does not hold the {expected} bytes that {size} takes"
            )));
        }
        for (levels, face) in faces.iter_mut().zip(data.chunks_exact(face_bytes)) {
            levels.push(stored.import(face.to_vec(), false));
        }
        rest = rest.part(0.75, 1.0);
    }
    let orientation = metadata.value_of("KTXorientation");
    let mut picture =
        shape.into_picture(stored, faces, orientation, TextureOrigin::TopLeft, rest)?;
    if let Some(letters) = metadata.value_of("KTXswizzle") {
        swizzle(&mut picture, letters, rest)?;
    }
    picture.premultiplied = descriptor
        .get(FLAGS_BYTE)
        .is_some_and(|flags| flags & PREMULTIPLIED_FLAG != 0);
    Ok(picture)
}

fn long_words<const N: usize>(reader: &mut Reader) -> Result<[u64; N]> {
    let words = reader.take(8 * N as u64)?.as_chunks().0;
    Ok(std::array::from_fn(|index| {
        u64::from_le_bytes(words[index])
    }))
}

fn expand_zstd(mut data: &[u8], expected: usize, meter: Meter) -> Result<Vec<u8>> {
    let mut out = Vec::new();
    // A level may be several frames.
    while !data.is_empty() && out.len() < expected {
        let mut frame = FrameDecoder::new();
        frame.init(&mut data).map_err(bad_stream)?;
        // The decoder holds back up to 128 MiB, so what it hands over does not say how far it is.
        let mut least_decoded = out.len();
        while !frame.is_finished() {
            if least_decoded > expected {
                return Ok(Vec::new());
            }
            meter.reach(least_decoded, expected)?;
            let chunk = BlockDecodingStrategy::UptoBytes(CHUNK_BYTES);
            frame.decode_blocks(&mut data, chunk).map_err(bad_stream)?;
            frame.collect_to_writer(&mut out).map_err(bad_stream)?;
            least_decoded += CHUNK_BYTES;
        }
        let stated = frame.get_checksum_from_data();
        if stated.is_some() && stated != frame.get_calculated_checksum() {
            return Err(bad_stream("its checksum is wrong"));
        }
    }
    Ok(out)
}

fn expand_zlib(mut data: &[u8], expected: usize, meter: Meter) -> Result<Vec<u8>> {
    let mut state = InflateState::new_boxed(DataFormat::Zlib);
    let (mut out, mut chunk) = (Vec::new(), vec![0; CHUNK_BYTES.min(expected + 1)]);
    while out.len() <= expected {
        meter.reach(out.len(), expected)?;
        let step = inflate(&mut state, data, &mut chunk, MZFlush::None);
        data = &data[step.bytes_consumed..];
        out.extend_from_slice(&chunk[..step.bytes_written]);
        if step
            .status
            .map_err(|_| bad_stream("it is not a whole zlib stream"))?
            == MZStatus::StreamEnd
        {
            break;
        }
    }
    Ok(out)
}

fn bad_stream(cause: impl fmt::Display) -> Error {
    damaged(format_args!("a level cannot be decompressed: {cause}"))
}

/// Vulkan has no luminance formats, so files spell them as swizzles of red and green.
fn swizzle(picture: &mut Picture, letters: &[u8], meter: Meter) -> Result {
    let format = picture.format;
    let channels = match (letters, format.channels, format.encoding) {
        (b"rgba", ..)
        | (b"rgb1", Channels::Rgb, _)
        | (b"rg01", Channels::RedGreen, _)
        | (b"r001", Channels::Red, _) => format.channels,
        (b"rrr1", Channels::Red, Encoding::Byte) => Channels::Luminance,
        (b"000r", Channels::Red, Encoding::Byte) if !format.srgb => Channels::Alpha,
        (b"rrrg", Channels::RedGreen, Encoding::Byte) => Channels::LuminanceAlpha,
        _ => return shuffle(picture, letters, meter),
    };
    picture.format.channels = channels;
    Ok(())
}

fn shuffle(picture: &mut Picture, letters: &[u8], meter: Meter) -> Result {
    let sources = letters
        .iter()
        .map(|letter| b"rgba01".iter().position(|known| known == letter));
    let sources: [usize; 4] = (sources.collect::<Option<Vec<_>>>())
        .and_then(|sources| sources.try_into().ok())
        .ok_or_else(|| damaged("its swizzle is not four of r, g, b, a, 0 and 1"))?;
    let channels = if letters.ends_with(b"1") {
        Channels::Rgb
    } else {
        Channels::Rgba
    };
    let to = Format {
        channels,
        ..picture.format.unpacked()
    };
    picture.rewrite(to, meter, |[r, g, b, a]| {
        sources.map(|source| [r, g, b, a, 0.0, 1.0][source])
    })
}
