//! Reads a file, and tells its format from its content.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use image::ImageFormat;

use super::{Meter, Picture, codecs, ktx};
use crate::{Error, ErrorKind, PixelSize, Result, TextureTarget};

const MAX_FILE_BYTES: u64 = 1 << 30;
const MAX_DECODED_BYTES: u64 = (1 << 31) - 1;
/// Bytes read or inflated between two looks at the meter.
pub(super) const CHUNK_BYTES: usize = 1 << 18;

/// Decides on a size that a header states, before anything is allocated for it. It refuses empty sizes.
pub(crate) type SizeCheck<'a> = &'a dyn Fn(PixelSize, TextureTarget) -> Result;

#[derive(Clone, Copy)]
enum Container {
    Image(ImageFormat, &'static str),
    Ktx1,
    Ktx2,
}

/// A `?` after the first two bytes stands for any byte.
const SIGNATURES: &[(&[u8], Container)] = &[
    (
        b"\x89PNG\r\n\x1a\n",
        Container::Image(ImageFormat::Png, "PNG"),
    ),
    (b"\xff\xd8\xff", Container::Image(ImageFormat::Jpeg, "JPEG")),
    // The last three bytes are the top of the header's length.
    (
        b"BM?????????????\0\0\0",
        Container::Image(ImageFormat::Bmp, "BMP"),
    ),
    (b"RIFF????WEBP", Container::Image(ImageFormat::WebP, "WebP")),
    (b"#?RADIANCE", Container::Image(ImageFormat::Hdr, "HDR")),
    (b"#?RGBE", Container::Image(ImageFormat::Hdr, "HDR")),
    (b"\xabKTX 11\xbb\r\n\x1a\n", Container::Ktx1),
    (b"\xabKTX 20\xbb\r\n\x1a\n", Container::Ktx2),
];

/// Errors do not name the file: see [`cannot_load`].
pub(crate) fn open(path: &Path, check: SizeCheck, meter: Meter) -> Result<Picture> {
    decode(
        &read(path, meter.part(0.0, 0.2))?,
        check,
        meter.part(0.2, 1.0),
    )
}

pub(crate) fn cannot_load(path: &Path, error: Error) -> Error {
    error.during(format_args!("cannot load {}", path.display()))
}

fn read(path: &Path, meter: Meter) -> Result<Vec<u8>> {
    let mut file = File::open(path)?;
    let stated = file.metadata()?.len();
    let mut bytes = Vec::new();
    // A pipe states no length, so what arrives is counted too.
    while stated.max(bytes.len() as u64) <= MAX_FILE_BYTES {
        meter.reach(bytes.len(), stated as usize)?;
        // A foreign file is refused before it fills the memory.
        if bytes.len() == CHUNK_BYTES {
            identify(&bytes)?;
            let rest = (stated as usize).saturating_sub(CHUNK_BYTES);
            bytes.try_reserve(rest).map_err(|_| no_memory(stated))?;
        }
        if (&mut file)
            .take(CHUNK_BYTES as u64)
            .read_to_end(&mut bytes)?
            == 0
        {
            return Ok(bytes);
        }
    }
    Err(Error::new(
        ErrorKind::TooLarge,
        "the file is larger than the limit of 1 GiB",
    ))
}

pub(crate) fn decode(bytes: &[u8], check: SizeCheck, meter: Meter) -> Result<Picture> {
    meter.check_cancelled()?;
    match identify(bytes)? {
        Container::Image(format, name) => codecs::decode(format, name, bytes, check, meter),
        Container::Ktx1 => ktx::v1::decode(bytes, check, meter),
        Container::Ktx2 => ktx::v2::decode(bytes, check, meter),
    }
}

fn identify(bytes: &[u8]) -> Result<Container> {
    if bytes.is_empty() {
        return Err(Error::new(ErrorKind::Damaged, "the image data is empty"));
    }
    for &(signature, container) in SIGNATURES {
        let mut pairs = signature.iter().zip(bytes).enumerate();
        if pairs.all(|(at, (&wanted, &found))| wanted == found || (wanted == b'?' && at >= 2)) {
            return if bytes.len() < signature.len() {
                Err(cut_short("image"))
            } else {
                Ok(container)
            };
        }
    }
    if is_plausible_tga(bytes) {
        return Ok(Container::Image(ImageFormat::Tga, "TGA"));
    }
    let found = match image::guess_format(bytes) {
        // It takes any text that starts with `BM` for a BMP.
        Ok(ImageFormat::Bmp) | Err(_) => "is in no known format".to_owned(),
        Ok(other) => format!("looks like {}", format!("{other:?}").to_uppercase()),
    };
    Err(Error::new(
        ErrorKind::UnknownFormat,
        format_args!("the data {found}; glkit reads PNG, JPEG, BMP, TGA, WebP, HDR and KTX"),
    ))
}

/// TGA has no signature, but few other files have a header whose fields agree with each other.
fn is_plausible_tga(bytes: &[u8]) -> bool {
    let Some(header) = bytes.first_chunk::<18>() else {
        return false;
    };
    let (has_map, map_depth, depth, descriptor) = (header[1], header[7], header[16], header[17]);
    let map_fits = has_map == 0 || (has_map == 1 && matches!(map_depth, 15 | 16 | 24 | 32));
    // Adding 8 to a type means that it is run-length encoded.
    let depth_fits = match header[2] {
        1 | 9 => has_map == 1 && matches!(depth, 8 | 16),
        2 | 10 => matches!(depth, 15 | 16 | 24 | 32),
        3 | 11 => matches!(depth, 8 | 16),
        _ => false,
    };
    map_fits && depth_fits && descriptor >> 6 == 0 && descriptor & 15 <= 8
}

/// Comes before each allocation for a whole picture, which would abort the process if it failed.
pub(super) fn check_decoded_bytes(size: PixelSize, bytes: u64) -> Result {
    if bytes > MAX_DECODED_BYTES {
        return Err(Error::new(
            ErrorKind::TooLarge,
            format_args!(
                "the image of {size} pixels decodes to {} MiB, but must be under 2 GiB",
                bytes >> 20
            ),
        ));
    }
    let mut trial = Vec::<u8>::new();
    let reserved = trial.try_reserve_exact(bytes as usize);
    std::hint::black_box(trial);
    reserved.map_err(|_| no_memory(bytes))
}

fn no_memory(bytes: u64) -> Error {
    Error::new(
        ErrorKind::OutOfMemory,
        format_args!("there is no memory for the image's {} MiB", bytes >> 20),
    )
}

pub(super) fn cut_short(name: &str) -> Error {
    Error::new(
        ErrorKind::Damaged,
        format_args!("the {name} data is cut short"),
    )
}

pub(super) fn damaged(name: &str, cause: impl fmt::Display) -> Error {
    Error::new(
        ErrorKind::Damaged,
        format_args!("the {name} data is damaged: {cause}"),
    )
}
