//! Decodes PNG, JPEG, BMP, TGA, WebP and HDR with the `image` crate.

use std::cell::Cell;
use std::io::{self, BufRead, Cursor, Read, Seek, SeekFrom};
use std::panic::{AssertUnwindSafe, catch_unwind};

use image::codecs::hdr::HdrDecoder;
use image::metadata::Orientation;
use image::{
    ColorType, DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, ImageResult,
};

use super::decode::{SizeCheck, check_decoded_bytes, cut_short, damaged};
use super::format::{Channels, Format};
use super::{Meter, Picture, jpeg, texel, webp};
use crate::{Error, ErrorKind, PixelSize, Result, TextureTarget};

/// Compressed bytes handed to a decoder between two looks at the meter.
const WINDOW_BYTES: usize = 1 << 14;

pub(super) fn decode(
    format: ImageFormat,
    name: &str,
    bytes: &[u8],
    check: SizeCheck,
    meter: Meter,
) -> Result<Picture> {
    // These two decoders make up the part of a picture that is missing.
    let bytes = match format {
        ImageFormat::Jpeg if !jpeg::is_whole(bytes) => return Err(cut_short(name)),
        ImageFormat::WebP => webp::checked(bytes)?,
        _ => bytes,
    };
    let ran_out = Cell::new(false);
    // The JPEG decoder takes in all of its input before it starts.
    let share = if format == ImageFormat::Jpeg {
        0.1
    } else {
        0.9
    };
    let input = Input {
        cursor: Cursor::new(bytes),
        meter: meter.part(0.0, share),
        next_report: 0,
        ran_out: &ran_out,
    };
    let explain = |error: ImageError| match (meter.check_cancelled(), error) {
        (Err(cancelled), _) => cancelled,
        _ if ran_out.get() && format != ImageFormat::Jpeg => cut_short(name),
        (_, ImageError::Limits(cause)) => Error::new(
            ErrorKind::TooLarge,
            format_args!("the {name} data is too large: {cause}"),
        ),
        (_, ImageError::Unsupported(cause)) => Error::new(
            ErrorKind::UnknownFormat,
            format_args!("glkit does not read this kind of {name}: {cause}"),
        ),
        (_, error) => damaged(name, error),
    };

    let mut decoder = decoder(format, input).map_err(explain)?;
    let (width, height) = decoder.dimensions();
    let size = PixelSize::new(width, height);
    check(size, TextureTarget::Texture2D)?;
    check_decoded_bytes(size, decoder.total_bytes())?;
    if format == ImageFormat::Jpeg {
        jpeg::check_scans(bytes, meter.part(share, 0.5))?;
    }
    // Damaged metadata is no reason to refuse the picture.
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    // The decoders have panicked on damage of the kinds checked above, and there may be others.
    let mut decoded = catch_unwind(AssertUnwindSafe(|| DynamicImage::from_decoder(decoder)))
        .map_err(|_| damaged(name, "its decoder failed"))?
        .map_err(explain)?;
    meter.reach(9, 10)?;
    decoded.apply_orientation(orientation);
    meter.check_cancelled()?;
    Ok(to_picture(decoded))
}

fn decoder<'a>(format: ImageFormat, input: Input<'a>) -> ImageResult<Box<dyn ImageDecoder + 'a>> {
    Ok(match format {
        // The strict one refuses files that start with `#?RGBE`.
        ImageFormat::Hdr => Box::new(HdrDecoder::new_nonstrict(input)?),
        _ => Box::new(ImageReader::with_format(input, format).into_decoder()?),
    })
}

fn to_picture(decoded: DynamicImage) -> Picture {
    use Channels::{Luminance, LuminanceAlpha, Rgb, Rgba};
    let size = PixelSize::new(decoded.width(), decoded.height());
    let color = decoded.color();
    let channels = match (color.has_color(), color.has_alpha()) {
        (false, false) => Luminance,
        (false, true) => LuminanceAlpha,
        (true, false) => Rgb,
        (true, true) => Rgba,
    };
    match color {
        ColorType::Rgb32F | ColorType::Rgba32F => {
            let floats = decoded.as_bytes().as_chunks().0.iter();
            let halves = floats.flat_map(|&bytes| texel::to_half(f32::from_ne_bytes(bytes)));
            Picture::new(Format::halves(channels), size, halves.collect())
        }
        ColorType::L16 | ColorType::La16 | ColorType::Rgb16 | ColorType::Rgba16 => {
            let shorts = decoded.as_bytes().as_chunks().0.iter().copied();
            Picture::new(
                Format::bytes(channels),
                size,
                shorts.map(texel::narrow).collect(),
            )
        }
        _ => Picture::new(Format::bytes(channels), size, decoded.into_bytes()),
    }
}

/// A decoder's only contact with us as it works, so its reads stand for progress.
struct Input<'a> {
    cursor: Cursor<&'a [u8]>,
    meter: Meter<'a>,
    next_report: usize,
    ran_out: &'a Cell<bool>,
}

impl BufRead for Input<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let (at, total) = (self.cursor.position() as usize, self.cursor.get_ref().len());
        if at >= self.next_report {
            self.meter.reach(at, total).map_err(io::Error::other)?;
            self.next_report = at.saturating_add(WINDOW_BYTES);
        }
        let rest = self.cursor.fill_buf()?;
        self.ran_out.set(rest.is_empty());
        Ok(&rest[..rest.len().min(WINDOW_BYTES)])
    }

    fn consume(&mut self, amount: usize) {
        self.cursor.consume(amount);
    }
}

impl Read for Input<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(out)?;
        self.consume(count);
        Ok(count)
    }
}

impl Seek for Input<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.next_report = 0;
        self.cursor.seek(to)
    }
}
