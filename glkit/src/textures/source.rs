//! Where a texture comes from.

use std::borrow::Cow;
use std::fmt;
use std::path::PathBuf;

use super::cube;
use crate::image::{self, Meter, Picture, SizeCheck};
use crate::{Error, Image, Limits, PixelSize, Result, TextureTarget};

/// What a [`GlkTextureLoader`](crate::GlkTextureLoader) loads. It can be sent to another thread.
///
/// ```
/// use glkit::prelude::*;
///
/// # let context = &GlkContext::best_available()?;
/// let strip = TextureSource::image(Image::from_rgba(6, 1, vec![255; 24])?);
/// let sky = GlkTextureLoader::new().load(context, &TextureSource::cube_strip(strip))?;
/// assert_eq!(sky.info().target, glkit::TextureTarget::CubeMap);
/// # Result::<()>::Ok(())
/// ```
#[derive(Clone, Debug)]
pub struct TextureSource(Source);

#[derive(Clone)]
enum Source {
    File(PathBuf),
    Bytes(Cow<'static, [u8]>),
    Image(Image),
    CubeFaces(Box<[TextureSource; 6]>),
    CubeStrip(Box<TextureSource>),
}

/// Leaves out a file's bytes, which may be millions.
impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(path) => path.fmt(f),
            Self::Bytes(bytes) => write!(f, "{} bytes", bytes.len()),
            Self::Image(image) => image.fmt(f),
            Self::CubeFaces(faces) => faces.fmt(f),
            Self::CubeStrip(strip) => write!(f, "a strip of {strip:?}"),
        }
    }
}

impl TextureSource {
    /// A file.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self(Source::File(path.into()))
    }

    /// The contents of a file, as from `include_bytes!`.
    pub fn bytes(bytes: impl Into<Cow<'static, [u8]>>) -> Self {
        Self(Source::Bytes(bytes.into()))
    }

    /// An image.
    pub fn image(image: Image) -> Self {
        Self(Source::Image(image))
    }

    /// A cube map of six equal squares: +X (right), -X, +Y (top), -Y, +Z (front) and -Z.
    #[doc(alias = "cubeMapWithContentsOfFiles")]
    pub fn cube_faces(faces: [TextureSource; 6]) -> Self {
        Self(Source::CubeFaces(Box::new(faces)))
    }

    /// A cube map from one picture that has the six faces in a row or in a column, in the order of
    /// [`cube_faces`](Self::cube_faces). A KTX file that is a cube map already loads as it is.
    #[doc(
        alias = "cubeMapWithContentsOfFile",
        alias = "cubeMapWithContentsOfURL"
    )]
    pub fn cube_strip(strip: TextureSource) -> Self {
        Self(Source::CubeStrip(Box::new(strip)))
    }

    /// Errors name a face and its file. For the source's own file, see [`Self::name_in`].
    pub(super) fn read(&self, limits: &Limits, meter: Meter) -> Result<Picture> {
        let max_side = limits.max_cube_map_size;
        match &self.0 {
            Source::CubeFaces(sources) => {
                let mut faces: Vec<Picture> = Vec::new();
                for (source, name) in sources.iter().zip(cube::FACE_NAMES) {
                    let first = faces.first().map(|face| face.size);
                    let check = |size, target| cube::check_face(size, target, first, max_side);
                    let face =
                        source.read_single(&check, meter.part(0.0, 0.9).share(faces.len(), 6));
                    faces.push(face.map_err(|error| {
                        source
                            .name_in(error)
                            .during(format_args!("the {name} face"))
                    })?);
                }
                cube::join(faces, meter.part(0.9, 1.0))
            }
            Source::CubeStrip(source) => {
                let check = |size, target| cube::check_strip(size, target, max_side);
                cube::split(
                    source.read_single(&check, meter.part(0.0, 0.9))?,
                    meter.part(0.9, 1.0),
                )
            }
            _ => self.read_single(&|size, target| check_limits(limits, size, target), meter),
        }
    }

    fn read_single(&self, check: SizeCheck, meter: Meter) -> Result<Picture> {
        meter.check_cancelled()?;
        match &self.0 {
            Source::File(path) => image::open(path, check, meter),
            Source::Bytes(bytes) => image::decode(bytes, check, meter),
            Source::Image(image) => {
                check(image.size(), TextureTarget::Texture2D)?;
                Ok(Picture::from_image(image))
            }
            Source::CubeFaces(_) | Source::CubeStrip(_) => {
                Err(cube::bad_layout("a cube map cannot be made of cube maps"))
            }
        }
    }

    /// Puts the name of the file in an error, if the source is one file.
    pub(super) fn name_in(&self, error: Error) -> Error {
        match &self.0 {
            Source::File(path) => image::cannot_load(path, error),
            Source::CubeStrip(source) => source.name_in(error),
            _ => error,
        }
    }
}

pub(super) fn check_limits(limits: &Limits, size: PixelSize, target: TextureTarget) -> Result {
    match target {
        TextureTarget::Texture2D => image::check_size(size, limits.max_texture_size),
        TextureTarget::CubeMap => image::check_face_size(size, limits.max_cube_map_size),
    }
}
