//! Makes textures from files, bytes and images.

use std::path::Path;

use super::prepare::{Options, make_texture};
use super::source::check_limits;
use super::{Progress, TextureSource};
use crate::image::{self, Meter, Picture};
use crate::{GlkContext, Image, Result, Texture, TextureTarget};

/// The share of a load's progress that reading and decoding take.
const DECODING: f32 = 0.7;

/// Loads textures and cube maps from PNG, JPEG, BMP, TGA, WebP, HDR and KTX files.
///
/// The content decides the format, and the orientation that a file states is applied. A picture that
/// is too large for the context is refused before it is decoded.
///
/// ```
/// # let context = &glkit::GlkContext::best_available()?;
/// # let path = std::env::temp_dir().join(format!("glkit-rock-{}.png", std::process::id()));
/// # glkit::Image::from_rgba(4, 4, vec![128; 64])?.save_png(&path)?;
/// let rock = glkit::GlkTextureLoader::new().generate_mipmaps(true).load_file(context, &path)?;
/// assert_eq!(rock.info().levels, 3);
/// # std::fs::remove_file(path)?;
/// # glkit::Result::<()>::Ok(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
#[doc(alias = "GLKTextureLoader")]
pub struct GlkTextureLoader {
    options: Options,
}

impl GlkTextureLoader {
    /// A loader with every option off.
    pub fn new() -> Self {
        Self::default()
    }

    /// Multiplies colour by alpha, unless the file says that this has been done.
    #[doc(alias = "GLKTextureLoaderApplyPremultiplication")]
    pub fn apply_premultiplication(mut self, apply_premultiplication: bool) -> Self {
        self.options.apply_premultiplication = apply_premultiplication;
        self
    }

    /// Builds the mipmaps that the file lacks, so that the texture does not shimmer when it is drawn
    /// small.
    #[doc(alias = "GLKTextureLoaderGenerateMipmaps")]
    pub fn generate_mipmaps(mut self, generate_mipmaps: bool) -> Self {
        self.options.generate_mipmaps = generate_mipmaps;
        self
    }

    /// Puts the picture's bottom row at t = 0. Otherwise its top row is there.
    #[doc(alias = "GLKTextureLoaderOriginBottomLeft")]
    pub fn origin_bottom_left(mut self, origin_bottom_left: bool) -> Self {
        self.options.origin_bottom_left = origin_bottom_left;
        self
    }

    /// Makes a grey picture with no alpha sample as (0, 0, 0, grey), not as (grey, grey, grey, 1).
    /// Other pictures are left alone.
    #[doc(alias = "GLKTextureLoaderGrayscaleAsAlpha")]
    pub fn grayscale_as_alpha(mut self, grayscale_as_alpha: bool) -> Self {
        self.options.grayscale_as_alpha = grayscale_as_alpha;
        self
    }

    /// Takes the colours to be sRGB, so that shaders sample linear light. HDR and other data of more
    /// than 8 bits is linear already, and gives
    /// [`IncompatibleOption`](crate::ErrorKind::IncompatibleOption).
    #[doc(alias = "GLKTextureLoaderSRGB")]
    pub fn srgb(mut self, srgb: bool) -> Self {
        self.options.srgb = srgb;
        self
    }

    /// Loads a file.
    #[doc(
        alias = "textureWithContentsOfFile",
        alias = "textureWithContentsOfURL"
    )]
    pub fn load_file(&self, context: &GlkContext, path: impl AsRef<Path>) -> Result<Texture> {
        self.load(context, &TextureSource::file(path.as_ref()))
    }

    /// Loads the contents of a file, as from `include_bytes!`.
    #[doc(alias = "textureWithContentsOfData")]
    pub fn load_bytes(&self, context: &GlkContext, bytes: &[u8]) -> Result<Texture> {
        let check = |size, target| check_limits(context.limits(), size, target);
        let picture = image::decode(bytes, &check, Meter::UNWATCHED)?;
        make_texture(context, picture, self.options, Meter::UNWATCHED)
    }

    /// Loads an image.
    #[doc(alias = "textureWithCGImage")]
    pub fn load_image(&self, context: &GlkContext, image: &Image) -> Result<Texture> {
        check_limits(context.limits(), image.size(), TextureTarget::Texture2D)?;
        make_texture(
            context,
            Picture::from_image(image),
            self.options,
            Meter::UNWATCHED,
        )
    }

    /// Loads any source, such as a [cube map's faces](TextureSource::cube_faces).
    pub fn load(&self, context: &GlkContext, source: &TextureSource) -> Result<Texture> {
        self.load_reporting(context, source, &Progress::default())
    }

    #[cfg(feature = "canvas")]
    pub(crate) fn load_picture(&self, context: &GlkContext, picture: Picture) -> Result<Texture> {
        make_texture(context, picture, self.options, Meter::UNWATCHED)
    }

    pub(crate) fn load_reporting(
        &self,
        context: &GlkContext,
        source: &TextureSource,
        progress: &Progress,
    ) -> Result<Texture> {
        self.load_metered(
            context,
            source,
            Meter::new(&|fraction| progress.reach(fraction)),
        )
    }

    fn load_metered(
        &self,
        context: &GlkContext,
        source: &TextureSource,
        meter: Meter,
    ) -> Result<Texture> {
        source
            .read(context.limits(), meter.part(0.0, DECODING))
            .and_then(|picture| {
                make_texture(context, picture, self.options, meter.part(DECODING, 1.0))
            })
            .map_err(|error| source.name_in(error))
    }
}

#[cfg(all(test, feature = "software"))]
mod tests {
    use std::cell::{Cell, RefCell};

    use ::image::{ImageFormat, RgbImage};

    use super::*;
    use crate::{Backend, Error, ErrorKind};

    fn load(format: ImageFormat, report: &dyn Fn(f32) -> Result) -> Result<Texture> {
        let mut bytes = std::io::Cursor::new(Vec::new());
        let picture = RgbImage::from_fn(40, 240, |x, y| [x as u8, y as u8, (x * y) as u8].into());
        picture.write_to(&mut bytes, format).unwrap();
        let source = TextureSource::cube_strip(TextureSource::bytes(bytes.into_inner()));
        let context = GlkContext::builder().backend(Backend::Software).build()?;
        let loader = GlkTextureLoader::new().srgb(true).generate_mipmaps(true);
        loader.load_metered(&context, &source, Meter::new(report))
    }

    #[test]
    fn a_load_reports_often_and_stops_at_any_report() {
        for format in [ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::Bmp] {
            let reports = RefCell::new(Vec::new());
            load(format, &|fraction| {
                reports.borrow_mut().push(fraction);
                Ok(())
            })
            .unwrap();
            let reports = reports.into_inner();
            assert!(
                reports.len() > 50 && reports[reports.len() - 1] > 0.999,
                "{reports:?}"
            );

            for allowed in (0..12).chain((12..reports.len()).step_by(29)) {
                let made = Cell::new(0);
                let stopped = load(format, &|_| match made.replace(made.get() + 1) < allowed {
                    true => Ok(()),
                    false => Err(Error::new(ErrorKind::Cancelled, "stop")),
                });
                assert_eq!(
                    stopped.unwrap_err().kind(),
                    ErrorKind::Cancelled,
                    "{format:?}, {allowed}"
                );
            }
        }
    }
}
