//! Applies a loader's options to a picture, fits it to what the context can do, and uploads it.
//!
//! A picture stays in its file's format until a step needs it in another.

use glkit_etc2::Format as Etc;

use crate::context::Current;
use crate::gl::TextureObject;
use crate::image::{Channels, Encoding, Format, Meter, Picture, full_chain};
use crate::objects::require_power_of_two;
use crate::{
    AlphaState, Error, ErrorKind, GlkContext, GlkTextureInfo, Result, Texture, TextureOrigin,
};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Options {
    pub(super) apply_premultiplication: bool,
    pub(super) generate_mipmaps: bool,
    pub(super) origin_bottom_left: bool,
    pub(super) grayscale_as_alpha: bool,
    pub(super) srgb: bool,
}

pub(super) fn make_texture(
    context: &GlkContext,
    mut picture: Picture,
    options: Options,
    meter: Meter,
) -> Result<Texture> {
    let stage = |index| meter.part(0.0, 0.6).share(index, 6);
    if options.grayscale_as_alpha && picture.format.channels == Channels::Luminance {
        picture.format = Format::bytes(Channels::Alpha);
    }
    if options.srgb || picture.format.srgb {
        make_srgb(context, &mut picture, stage(0))?;
    }
    if options.apply_premultiplication {
        picture.premultiply(stage(1))?;
    }
    if picture.format.is_deep() && !context.features().es3 {
        make_shallow(&mut picture, stage(2))?;
    }
    let driver_builds_mipmaps = settle_levels(context, &mut picture, options, stage(3))?;

    // No later step changes a texel's value.
    let format = picture.format;
    let origin = if options.origin_bottom_left {
        TextureOrigin::BottomLeft
    } else {
        TextureOrigin::TopLeft
    };
    picture.orient(origin, stage(4))?;
    let gl = context.enter()?;
    substitute_format(&gl, &mut picture, stage(5))?;
    let object = TextureObject::from_picture(&gl, &picture, meter.part(0.6, 0.9))?;
    let mut levels = picture.levels();
    if driver_builds_mipmaps {
        meter.reach(9, 10)?;
        object.generate_mipmaps()?;
        levels = full_chain(picture.size);
    }
    meter.reach(1, 1)?;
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
    Texture::from_parts(object, info)
}

fn make_srgb(context: &GlkContext, picture: &mut Picture, meter: Meter) -> Result {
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
    if !context.features().srgb {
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
    context: &GlkContext,
    picture: &mut Picture,
    options: Options,
    meter: Meter,
) -> Result<bool> {
    let has_some = picture.levels() > 1;
    let asked = options.generate_mipmaps || picture.wants_mipmaps;
    if !asked && !has_some {
        return Ok(false);
    }
    if let Err(error) = require_power_of_two(context, picture.size, "mipmaps") {
        if options.generate_mipmaps {
            return Err(error);
        }
        log::warn!("a file's mipmaps are left out: {error}");
        picture.keep_levels(1);
        return Ok(false);
    }
    // Without ES 3.0's `TEXTURE_MAX_LEVEL`, a chain that stops early samples as black.
    if picture.levels() == full_chain(picture.size) || (!asked && context.features().es3) {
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
fn substitute_format(gl: &Current<'_>, picture: &mut Picture, meter: Meter) -> Result {
    match picture.format.encoding {
        Encoding::Etc(etc) if gl.lists_compressed_format(etc.to_gl()) => {}
        Encoding::Etc(Etc::Etc1) if gl.lists_compressed_format(Etc::Rgb8.to_gl()) => {
            picture.format = Format::etc(Etc::Rgb8);
        }
        Encoding::Etc(_) => picture.unpack(meter)?,
        _ if !gl.features().es3
            && matches!(picture.format.channels, Channels::Red | Channels::RedGreen) =>
        {
            picture.convert(Format::bytes(Channels::Rgb), meter)?;
        }
        _ => {}
    }
    Ok(())
}
