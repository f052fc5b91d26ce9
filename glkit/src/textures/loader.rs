//! Makes textures from files, bytes and images.

use std::path::Path;

use super::source::Source;
use super::{Progress, TextureSource};
use crate::gl::TextureObject;
use crate::objects::require_power_of_two;
use crate::{
    AlphaState, GlkContext, GlkTextureInfo, Image, Result, Texture, TextureOrigin, TextureTarget,
    image,
};

/// Loads PNG and JPEG textures. The content decides the format, and EXIF orientation applies.
///
/// ```no_run
/// # let context = &glkit::GlkContext::best_available()?;
/// let rock = glkit::GlkTextureLoader::new().generate_mipmaps(true).load_file(context, "rock.png")?;
/// # glkit::Result::<()>::Ok(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
#[doc(alias = "GLKTextureLoader")]
pub struct GlkTextureLoader {
    generate_mipmaps: bool,
    origin_bottom_left: bool,
}

impl GlkTextureLoader {
    /// A loader with every option off.
    pub fn new() -> Self {
        Self::default()
    }

    /// Builds mipmaps, so that the texture does not shimmer when it is drawn small.
    #[doc(alias = "GLKTextureLoaderGenerateMipmaps")]
    pub fn generate_mipmaps(self, generate_mipmaps: bool) -> Self {
        Self {
            generate_mipmaps,
            ..self
        }
    }

    /// Puts the picture's bottom row at t = 0. Otherwise its top row is there.
    #[doc(alias = "GLKTextureLoaderOriginBottomLeft")]
    pub fn origin_bottom_left(self, origin_bottom_left: bool) -> Self {
        Self {
            origin_bottom_left,
            ..self
        }
    }

    /// Loads a file. One that is too large for the context is refused before it is decoded.
    #[doc(alias = "textureWithContentsOfFile")]
    pub fn load_file(&self, context: &GlkContext, path: impl AsRef<Path>) -> Result<Texture> {
        self.load_image(
            context,
            &image::open(path.as_ref(), context.limits().max_texture_size)?,
        )
    }

    /// Loads the contents of a file, as from `include_bytes!`.
    #[doc(alias = "textureWithContentsOfData")]
    pub fn load_bytes(&self, context: &GlkContext, bytes: &[u8]) -> Result<Texture> {
        self.load_image(
            context,
            &image::decode(bytes, context.limits().max_texture_size)?,
        )
    }

    /// Loads an image.
    #[doc(alias = "textureWithCGImage")]
    pub fn load_image(&self, context: &GlkContext, image: &Image) -> Result<Texture> {
        self.load_faces(context, vec![image.clone()])
    }

    fn load_faces(&self, context: &GlkContext, mut faces: Vec<Image>) -> Result<Texture> {
        let size = faces[0].size();
        let cube = faces.len() == 6;
        if cube && (size.width != size.height || faces.iter().any(|face| face.size() != size)) {
            return Err(bad_layout());
        }
        if self.origin_bottom_left {
            faces = faces.iter().map(Image::upside_down).collect();
        }
        image::check_size(size, context.limits().max_texture_size)?;
        if self.generate_mipmaps {
            require_power_of_two(context, size, "mipmaps")?;
        }
        let info = GlkTextureInfo {
            target: if cube {
                TextureTarget::CubeMap
            } else {
                TextureTarget::Texture2D
            },
            size,
            levels: if self.generate_mipmaps {
                size.longer_side().ilog2() + 1
            } else {
                1
            },
            alpha_state: AlphaState::NonPremultiplied,
            origin: if self.origin_bottom_left {
                TextureOrigin::BottomLeft
            } else {
                TextureOrigin::TopLeft
            },
            format: glow::RGBA8,
        };
        Texture::from_parts(
            TextureObject::from_images(&context.enter()?, &faces, self.generate_mipmaps)?,
            info,
        )
    }

    /// Loads any source.
    pub fn load(&self, context: &GlkContext, source: &TextureSource) -> Result<Texture> {
        self.load_reporting(context, source, &Progress::default())
    }

    pub(crate) fn load_reporting(
        &self,
        context: &GlkContext,
        source: &TextureSource,
        progress: &Progress,
    ) -> Result<Texture> {
        progress.reach(0.0)?;
        match &source.0 {
            Source::File(path) => self.load_file(context, path),
            Source::Bytes(bytes) => self.load_bytes(context, bytes),
            Source::Image(image) => self.load_image(context, image),
            Source::CubeFaces(faces) => {
                self.load_faces(context, faces.iter().map(read).collect::<Result<_>>()?)
            }
            Source::CubeStrip(strip) => self.load_faces(context, split(&read(strip)?)?),
        }
    }
}

fn bad_layout() -> crate::Error {
    crate::Error::new(
        crate::ErrorKind::CubeMapLayout,
        "a cube map needs six equal squares",
    )
}

fn read(source: &TextureSource) -> Result<Image> {
    match &source.0 {
        Source::File(path) => Image::open(path),
        Source::Bytes(bytes) => Image::decode(bytes),
        Source::Image(image) => Ok(image.clone()),
        Source::CubeFaces(_) | Source::CubeStrip(_) => Err(bad_layout()),
    }
}

fn split(strip: &Image) -> Result<Vec<Image>> {
    let size = strip.size();
    let side = size.width.min(size.height);
    if size.longer_side() != 6 * side {
        return Err(bad_layout());
    }
    let rows: Vec<_> = strip.pixels().chunks(side as usize).collect();
    let (face_step, row_step) = if size.width == side {
        (side as usize, 1)
    } else {
        (1, 6)
    };
    (0..6)
        .map(|face| {
            let rows = rows[face * face_step..]
                .iter()
                .step_by(row_step)
                .take(side as usize);
            Image::from_rgba(
                side,
                side,
                rows.flat_map(|row| row.as_flattened()).copied().collect(),
            )
        })
        .collect()
}
