//! Applies a loader's options to a picture, and fits it to what the context can do. It makes no GL call.
//!
//! A picture stays in its file's format until a step needs it in another.

use glkit_etc2::Format as Etc;

use super::support::TextureSupport;
use super::upload::Prepared;
use crate::image::{Channels, Encoding, Format, Meter, Picture, full_chain};
use crate::{AlphaState, Error, ErrorKind, GlkTextureInfo, Result, TextureOrigin};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Options {
    pub(super) apply_premultiplication: bool,
    pub(super) generate_mipmaps: bool,
    pub(super) origin_bottom_left: bool,
    pub(super) grayscale_as_alpha: bool,
    pub(super) srgb: bool,
}

pub(super) fn prepare(
    support: &TextureSupport,
    mut picture: Picture,
    options: Options,
    meter: Meter,
) -> Result<Prepared> {
    let stage = |index| meter.share(index, 6);
    if options.grayscale_as_alpha && picture.format.channels == Channels::Luminance {
        picture.format = Format::bytes(Channels::Alpha);
    }
    if options.srgb || picture.format.srgb {
        make_srgb(support, &mut picture, stage(0))?;
    }
    if options.apply_premultiplication {
        picture.premultiply(stage(1))?;
    }
    if picture.format.is_deep() && !support.es3 {
        make_shallow(&mut picture, stage(2))?;
    }
    let driver_builds_mipmaps = settle_levels(support, &mut picture, options, stage(3))?;

    // No later step changes a texel's value.
    let format = picture.format;
    let origin = if options.origin_bottom_left {
        TextureOrigin::BottomLeft
    } else {
        TextureOrigin::TopLeft
    };
    picture.orient(origin, stage(4))?;
    substitute_format(support, &mut picture, stage(5))?;
    let levels = if driver_builds_mipmaps {
        full_chain(picture.size)
    } else {
        picture.levels()
    };
    let alpha_state = match (format.channels.has_alpha(), picture.premultiplied) {
        (false, _) => AlphaState::None,
        (true, false) => AlphaState::NonPremultiplied,
        (true, true) => AlphaState::Premultiplied,
    };
    let info = GlkTextureInfo {
        target: picture.target(),
        size: picture.size,
        levels: levels as u32,
        alpha_state,
        origin,
        format: format.id(),
    };
    Ok(Prepared {
        picture,
        driver_builds_mipmaps,
        info,
    })
}

fn make_srgb(support: &TextureSupport, picture: &mut Picture, meter: Meter) -> Result {
    let format = picture.format;
    if format.channels == Channels::Alpha {
        return Ok(());
    }
    if format.is_deep() {
        return Err(Error::new(
            ErrorKind::IncompatibleOption,
            "the sRGB option needs colours of at most 8 bits, and this picture's are deeper and linear",
        ));
    }
    if !support.srgb {
        return Err(Error::unsupported("this context has no sRGB textures"));
    }
    let Encoding::Etc(etc) = format.encoding else {
        // GL has sRGB only with three or four channels.
        return picture.convert(
            Format {
                srgb: true,
                ..Format::bytes(format.channels.in_color())
            },
            meter,
        );
    };
    picture.format = Format::etc(match etc {
        Etc::Etc1 | Etc::Rgb8 => Etc::Srgb8,
        Etc::Rgb8Alpha1 => Etc::Srgb8Alpha1,
        Etc::Rgba8 => Etc::Srgb8Alpha8,
        already => already,
    });
    Ok(())
}

/// ES 2.0 has nothing deeper than bytes.
fn make_shallow(picture: &mut Picture, meter: Meter) -> Result {
    if matches!(picture.format.encoding, Encoding::Etc(etc) if etc.is_signed()) {
        return Err(Error::unsupported(
            "signed EAC needs OpenGL ES 3.0: this context has no negative texels",
        ));
    }
    picture.convert(Format::bytes(picture.format.channels), meter)
}

/// Leaves levels that the context can sample. Returns whether `glGenerateMipmap` is to add the rest.
fn settle_levels(
    support: &TextureSupport,
    picture: &mut Picture,
    options: Options,
    meter: Meter,
) -> Result<bool> {
    let has_some = picture.levels() > 1;
    let asked = options.generate_mipmaps || picture.wants_mipmaps;
    if !asked && !has_some {
        return Ok(false);
    }
    if let Err(error) = support.check_mipmaps(picture.size) {
        if options.generate_mipmaps {
            return Err(error);
        }
        log::warn!("a file's mipmaps are left out: {error}");
        picture.keep_levels(1);
        return Ok(false);
    }
    // Without ES 3.0's `TEXTURE_MAX_LEVEL`, a chain that stops early samples as black.
    if picture.levels() == full_chain(picture.size) || (!asked && support.es3) {
        return Ok(false);
    }
    if has_some || picture.format.srgb || picture.format.is_deep() {
        picture.complete_mipmaps(meter)?;
        return Ok(false);
    }
    picture.unpack(meter)?;
    Ok(true)
}

/// Moves the picture to a format that the context has, if it lacks this one.
fn substitute_format(support: &TextureSupport, picture: &mut Picture, meter: Meter) -> Result {
    match picture.format.encoding {
        Encoding::Etc(etc) if support.takes(etc) => {}
        Encoding::Etc(Etc::Etc1) if support.takes(Etc::Rgb8) => {
            picture.format = Format::etc(Etc::Rgb8);
        }
        Encoding::Etc(_) => picture.unpack(meter)?,
        _ if !support.es3
            && matches!(picture.format.channels, Channels::Red | Channels::RedGreen) =>
        {
            picture.convert(Format::bytes(Channels::Rgb), meter)?;
        }
        _ => {}
    }
    Ok(())
}
