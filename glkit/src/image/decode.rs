//! Turns PNG and JPEG files into images, checking sizes before any pixel is decoded.

use std::fs::File;
use std::io::{Cursor, Read};
use std::path::Path;

use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};

use super::{Image, check_size};
use crate::{Error, ErrorKind, PixelSize, Result};

const MAX_FILE_BYTES: u64 = 1 << 30;

pub(crate) fn open(path: &Path, max_side: u32) -> Result<Image> {
    read(path)
        .and_then(|bytes| decode(&bytes, max_side))
        .map_err(|error| error.during(format_args!("cannot load {}", path.display())))
}

fn read(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?
        .take(MAX_FILE_BYTES + 1)
        .read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(Error::new(
            ErrorKind::Damaged,
            "the file is larger than the limit of 1 GiB",
        ));
    }
    Ok(bytes)
}

pub(crate) fn decode(bytes: &[u8], max_side: u32) -> Result<Image> {
    let refused = |cause: &str| Error::new(ErrorKind::Damaged, cause);
    let (format, name) = match image::guess_format(bytes) {
        Ok(ImageFormat::Png) => (ImageFormat::Png, "PNG"),
        Ok(ImageFormat::Jpeg) if jpeg_is_whole(bytes) => (ImageFormat::Jpeg, "JPEG"),
        Ok(ImageFormat::Jpeg) => return Err(refused("the JPEG data is cut short")),
        _ if bytes.is_empty() => return Err(refused("the image data is empty")),
        _ => return Err(refused("the data is neither PNG nor JPEG")),
    };
    let damaged =
        |error: image::ImageError| refused(&format!("the {name} data is damaged: {error}"));

    let mut decoder = ImageReader::with_format(Cursor::new(bytes), format)
        .into_decoder()
        .map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    check_size(PixelSize::new(width, height), max_side)?;
    let orientation = decoder.orientation().map_err(damaged)?;
    let mut picture = DynamicImage::from_decoder(decoder).map_err(damaged)?;
    picture.apply_orientation(orientation);
    Image::from_rgba(
        picture.width(),
        picture.height(),
        picture.into_rgba8().into_raw(),
    )
}

/// Whether the end-of-image marker is there. Without it the decoder fills the rest with grey.
fn jpeg_is_whole(bytes: &[u8]) -> bool {
    let mut at = 2;
    while let Some(&[first, marker]) = bytes.get(at..at + 2) {
        at += match (first, marker) {
            (0xff, 0xd9) => return true,
            // A segment with a length, which may hold a thumbnail with an end marker of its own.
            (0xff, 0xc0..=0xcf | 0xda..=0xfe) => match bytes.get(at + 2..at + 4) {
                Some(&[high, low]) => 2 + usize::from(u16::from_be_bytes([high, low])),
                _ => return false,
            },
            _ => 1,
        };
    }
    false
}
