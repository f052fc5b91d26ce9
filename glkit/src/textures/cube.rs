//! Makes one picture of six faces from six pictures, or from a strip.

use std::fmt;

use crate::image::{Channels, Encoding, Format, Meter, Picture, check_face_size};
use crate::{Error, ErrorKind, PixelSize, Result, TextureOrigin, TextureTarget};

pub(super) const FACE_NAMES: [&str; 6] = ["+X", "-X", "+Y", "-Y", "+Z", "-Z"];

pub(super) fn bad_layout(cause: impl fmt::Display) -> Error {
    Error::new(ErrorKind::CubeMapLayout, cause)
}

/// `first` is the size of the +X face, once that is known.
pub(super) fn check_face(
    size: PixelSize,
    target: TextureTarget,
    first: Option<PixelSize>,
    max_side: u32,
) -> Result {
    if target == TextureTarget::CubeMap {
        return Err(bad_layout("it is a whole cube map, not one face"));
    }
    check_face_size(size, max_side)?;
    match first {
        Some(first) if first != size => Err(bad_layout(format_args!(
            "it is {size} pixels, but the +X face is {first}"
        ))),
        _ if size.width != size.height => Err(bad_layout(format_args!(
            "it is {size} pixels, but a face must be square"
        ))),
        _ => Ok(()),
    }
}

pub(super) fn check_strip(size: PixelSize, target: TextureTarget, max_side: u32) -> Result {
    let side = size.width.min(size.height);
    if target == TextureTarget::Texture2D && u64::from(size.longer_side()) != 6 * u64::from(side) {
        return Err(bad_layout(format_args!(
            "the strip is {size} pixels, but one side must be six times the other"
        )));
    }
    check_face_size(PixelSize::new(side, side), max_side)
}

/// Six squares of one size. They keep the levels that all of them have.
pub(super) fn join(mut faces: Vec<Picture>, meter: Meter) -> Result<Picture> {
    let differ = |fact: fn(&Picture) -> bool| faces.iter().any(fact) && !faces.iter().all(fact);
    if differ(|face| face.format.srgb) {
        return Err(bad_layout(
            "some faces of the cube map are sRGB and some are not",
        ));
    }
    let mixed_origins = differ(|face| face.origin == TextureOrigin::TopLeft);
    let premultiplied = faces.iter().any(|face| face.premultiplied);
    let wants_mipmaps = faces.iter().any(|face| face.wants_mipmaps);
    let levels = faces.iter().map(Picture::levels).min().unwrap_or(1);
    for face in &mut faces {
        face.keep_levels(levels);
        if mixed_origins {
            face.orient(TextureOrigin::TopLeft, meter.part(0.0, 0.0))?;
        }
        if premultiplied {
            face.premultiply(meter.part(0.0, 0.0))?;
        }
    }
    // PNG optimisers save a face that happens to be grey or opaque with fewer channels.
    if faces.iter().any(|face| face.format != faces[0].format) {
        let any = |fact: fn(Format) -> bool| faces.iter().any(|face| fact(face.format));
        let common = Format {
            channels: if any(|format| format.channels.has_alpha()) {
                Channels::Rgba
            } else {
                Channels::Rgb
            },
            encoding: if any(Format::is_deep) {
                Encoding::Half
            } else {
                Encoding::Byte
            },
            srgb: faces[0].format.srgb,
        };
        for (index, face) in faces.iter_mut().enumerate() {
            face.convert(common, meter.share(index, 6))?;
        }
    }
    let levels = faces
        .iter_mut()
        .flat_map(|face| face.faces.drain(..))
        .collect();
    Ok(Picture {
        faces: levels,
        premultiplied,
        wants_mipmaps,
        ..faces.swap_remove(0)
    })
}

/// A picture that has passed [`check_strip`]. Its smaller levels, whose faces run together, are dropped.
pub(super) fn split(mut strip: Picture, meter: Meter) -> Result<Picture> {
    if strip.target() == TextureTarget::CubeMap {
        return Ok(strip);
    }
    strip.keep_levels(1);
    strip.decompress(meter)?;
    strip.orient(TextureOrigin::TopLeft, meter)?;
    let side = strip.size.width.min(strip.size.height);
    let rows: Vec<&[u8]> = strip.faces[0][0]
        .chunks_exact(strip.format.row_bytes(side))
        .collect();
    let (face_step, row_step) = if strip.size.width == side {
        (side as usize, 1)
    } else {
        (1, 6)
    };
    let face = |index: usize| {
        meter.check_cancelled()?;
        let rows = rows[index * face_step..]
            .iter()
            .step_by(row_step)
            .take(side as usize);
        Ok(vec![rows.copied().collect::<Vec<_>>().concat()])
    };
    Ok(Picture {
        faces: (0..6).map(face).collect::<Result<_>>()?,
        size: PixelSize::new(side, side),
        ..strip
    })
}
