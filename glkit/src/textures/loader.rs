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
        let flipped = self.origin_bottom_left.then(|| image.upside_down());
        let (image, size) = (flipped.as_ref().unwrap_or(image), image.size());
        image::check_size(size, context.limits().max_texture_size)?;
        if self.generate_mipmaps {
            require_power_of_two(context, size, "mipmaps")?;
        }
        let info = GlkTextureInfo {
            target: TextureTarget::Texture2D,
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
            TextureObject::from_image(&context.enter()?, image, self.generate_mipmaps)?,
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
        }
    }
}
