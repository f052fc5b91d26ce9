//! Materials as a file describes them, and with their textures in GL.

use std::cell::Cell;
use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::rc::Rc;

use glkit_math::Vec4;

use super::model::{Model, TEXELS, Warnings};
use crate::image::{self, Meter};
use crate::{Error, ErrorKind, GlkContext, GlkTextureLoader, Result, Texture, TextureTarget, Wrap};

/// How a [`GlkSubmesh`](crate::GlkSubmesh) should look: the product of the base colour, the
/// texture and `a_color`.
///
/// Colours are as they are displayed (sRGB-encoded), whatever the file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[doc(alias = "MDLMaterial")]
pub struct MeshMaterial {
    /// Its name in the file, which may be empty.
    pub name: String,
    /// Red, green, blue and opacity, each from 0 to 1.
    pub base_color: Vec4,
    /// The picture for `a_tex_coord0`, with mipmaps and the file's wrap and filter modes.
    pub texture: Option<Texture>,
    /// Whether the backs of its triangles should be drawn too. OBJ cannot say, so there it is true.
    pub double_sided: bool,
}

#[derive(Debug)]
pub(super) struct Material {
    pub name: String,
    pub base_color: Vec4,
    /// An index into the model's pictures, and how to sample that one.
    pub texture: Option<(usize, Sampling)>,
    pub double_sided: bool,
}

/// An image that is yet to be decoded.
#[derive(Debug)]
pub(super) enum Picture {
    File(PathBuf),
    Embedded { label: String, bytes: Vec<u8> },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Sampling {
    pub wrap: [Wrap; 2],
    pub mag_filter: u32,
    pub min_filter: u32,
}

impl Default for Sampling {
    fn default() -> Self {
        Self {
            wrap: [Wrap::Repeat; 2],
            mag_filter: glow::LINEAR,
            min_filter: glow::LINEAR_MIPMAP_LINEAR,
        }
    }
}

/// Takes the model's materials, and loads their textures. One that fails becomes a warning.
pub(super) fn upload(context: &GlkContext, model: &mut Model) -> Result<Vec<Rc<MeshMaterial>>> {
    // ES 2.0 has no sampler objects, so a picture that is sampled in two ways is two textures.
    let mut seen = HashSet::new();
    let all_wanted: Vec<_> = (model.materials.iter())
        .filter_map(|material| material.texture)
        .filter(|&wanted| seen.insert(wanted))
        .collect();
    // A small file can ask for a large picture many times, so all are counted before any is decoded.
    let mut texels = 0;
    for &(picture, _) in &all_wanted {
        texels += model.pictures[picture].texels(context);
        TEXELS.check(texels)?;
    }
    let mut textures = HashMap::new();
    for wanted @ (picture, sampling) in all_wanted {
        let texture = match model.pictures[picture].load(context, sampling, &mut model.warnings) {
            Ok(texture) => Some(texture),
            Err(error)
                if matches!(
                    error.kind(),
                    ErrorKind::ContextLost | ErrorKind::OutOfMemory
                ) =>
            {
                return Err(error);
            }
            Err(error) => {
                model
                    .warnings
                    .add(format_args!("a texture is left out: {error}"));
                None
            }
        };
        textures.insert(wanted, texture);
    }
    let materials = model.materials.drain(..).map(|material| MeshMaterial {
        name: material.name,
        base_color: material.base_color,
        texture: material
            .texture
            .and_then(|wanted| textures[&wanted].clone()),
        double_sided: material.double_sided,
    });
    Ok(materials.map(Rc::new).collect())
}

impl Picture {
    fn label(&self) -> String {
        match self {
            Self::File(path) => path.display().to_string(),
            Self::Embedded { label, .. } => label.clone(),
        }
    }

    /// As its header states them, or none if that shows that it will be left out.
    fn texels(&self, context: &GlkContext) -> usize {
        let texels = Cell::new(0);
        let note_and_stop = |size, _| {
            image::check_size(size, context.limits().max_texture_size)?;
            texels.set(size.area());
            Err(Error::new(ErrorKind::Cancelled, "only the size is wanted"))
        };
        let _stopped = match self {
            Self::File(path) => image::open(path, &note_and_stop, Meter::UNWATCHED),
            Self::Embedded { bytes, .. } => image::decode(bytes, &note_and_stop, Meter::UNWATCHED),
        };
        texels.get()
    }

    fn decode(&self, context: &GlkContext, mipmaps: bool) -> Result<Texture> {
        let loader = GlkTextureLoader::new().generate_mipmaps(mipmaps);
        match self {
            Self::File(path) => loader.load_file(context, path),
            Self::Embedded { label, bytes } => loader
                .load_bytes(context, bytes)
                .map_err(|error| error.during(format_args!("cannot load {label}"))),
        }
    }

    fn load(
        &self,
        context: &GlkContext,
        sampling: Sampling,
        warnings: &mut Warnings,
    ) -> Result<Texture> {
        // Compressed pictures, and odd sizes on a bare ES 2.0 driver, are still of use without mipmaps.
        let texture = match self.decode(context, true) {
            Err(error)
                if matches!(
                    error.kind(),
                    ErrorKind::Unsupported | ErrorKind::IncompatibleOption
                ) =>
            {
                let texture = self.decode(context, false)?;
                if texture.info().levels == 1 {
                    warnings.add(format_args!("a texture has no mipmaps: {error}"));
                }
                texture
            }
            loaded => loaded?,
        };
        if texture.info().target != TextureTarget::Texture2D {
            return Err(Error::unsupported(format_args!(
                "{} is a cube map",
                self.label()
            )));
        }
        match texture.set_wrap(sampling.wrap[0], sampling.wrap[1]) {
            Err(error) if error.kind() == ErrorKind::Unsupported => {
                warnings.add(format_args!("{} is clamped: {error}", self.label()));
            }
            other => other?,
        }
        let min_filter = match sampling.min_filter {
            filter if texture.info().levels > 1 => filter,
            glow::NEAREST | glow::NEAREST_MIPMAP_NEAREST | glow::NEAREST_MIPMAP_LINEAR => {
                glow::NEAREST
            }
            _ => glow::LINEAR,
        };
        texture.object().set_parameters(&[
            (glow::TEXTURE_MAG_FILTER, sampling.mag_filter),
            (glow::TEXTURE_MIN_FILTER, min_filter),
        ])?;
        Ok(texture)
    }
}
