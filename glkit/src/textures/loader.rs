//! Makes textures from files, bytes and images.

use std::path::Path;

use super::prepare::{Options, prepare};
use super::source::check_limits;
use super::upload::Prepared;
use super::{TextureSource, TextureSupport};
use crate::image::{self, Meter, Picture};
use crate::{GlkContext, Image, Result, Texture, TextureTarget};

/// A load's progress once it has read and decoded its source, and once only the upload is left.
const DECODED: f32 = 0.7;
const PREPARED: f32 = 0.88;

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
        self.load_picture(context, picture)
    }

    /// Loads an image.
    #[doc(alias = "textureWithCGImage")]
    pub fn load_image(&self, context: &GlkContext, image: &Image) -> Result<Texture> {
        check_limits(context.limits(), image.size(), TextureTarget::Texture2D)?;
        self.load_picture(context, Picture::from_image(image))
    }

    /// Loads any source, such as a [cube map's faces](TextureSource::cube_faces).
    pub fn load(&self, context: &GlkContext, source: &TextureSource) -> Result<Texture> {
        source
            .read(context.limits(), Meter::UNWATCHED)
            .and_then(|picture| self.load_picture(context, picture))
            .map_err(|error| source.name_in(error))
    }

    pub(crate) fn load_picture(&self, context: &GlkContext, picture: Picture) -> Result<Texture> {
        let support = if picture.format.is_compressed() {
            TextureSupport::of(context)?
        } else {
            TextureSupport::without_compression(context)
        };
        prepare(&support, picture, self.options, Meter::UNWATCHED)?
            .upload(context, Meter::UNWATCHED)
    }

    /// All of a load that needs no context. `meter` is the whole load's.
    pub(crate) fn decode(
        &self,
        support: &TextureSupport,
        source: TextureSource,
        meter: Meter,
    ) -> Result<Decoded> {
        let prepared = source
            .read(&support.limits, meter.part(0.0, DECODED))
            .and_then(|picture| {
                prepare(
                    support,
                    picture,
                    self.options,
                    meter.part(DECODED, PREPARED),
                )
            })
            .map_err(|error| source.name_in(error))?;
        Ok(Decoded { prepared, source })
    }
}

/// A load with only its upload left. It can be sent to another thread.
pub(crate) struct Decoded {
    prepared: Prepared,
    /// For an error to name.
    source: TextureSource,
}

impl Decoded {
    /// `context` is of the sharegroup that it was decoded for, and `meter` is the whole load's.
    pub(crate) fn upload(self, context: &GlkContext, meter: Meter) -> Result<Texture> {
        self.prepared
            .upload(context, meter.part(PREPARED, 1.0))
            .map_err(|error| self.source.name_in(error))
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
        let meter = Meter::new(report);
        loader
            .decode(&TextureSupport::of(&context)?, source, meter)?
            .upload(&context, meter)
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
