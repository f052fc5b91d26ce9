//! A picture that shaders sample.

use std::fmt;
use std::rc::Rc;

use crate::gl::TextureObject;
use crate::{Error, GlkContext, Image, PixelSize, Result};

/// How a texture's texels combine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Filter {
    /// The nearest texel, of the nearest mipmap level: for pixel art.
    Nearest,
    /// A blend of the nearest texels, and of two levels if there are mipmaps.
    #[default]
    Linear,
}

/// What lies beyond a texture's edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Wrap {
    /// The edge's texels.
    #[default]
    ClampToEdge,
    /// The texture again.
    Repeat,
    /// The texture again, mirrored each time.
    MirroredRepeat,
}

/// A 2D texture, from a [`GlkTextureLoader`](crate::GlkTextureLoader). Clones are the same texture.
///
/// It starts with [`Filter::Linear`] and [`Wrap::ClampToEdge`].
#[derive(Clone)]
pub struct Texture {
    object: Rc<TextureObject>,
    size: PixelSize,
    has_mipmaps: bool,
}

impl Texture {
    pub(super) fn new(context: &GlkContext, image: &Image, mipmaps: bool) -> Result<Self> {
        let size = image.size();
        crate::image::check_size(size, context.limits().max_texture_size)?;
        if mipmaps {
            require_power_of_two(context, size, "mipmaps")?;
        }
        let object = TextureObject::from_image(&context.enter()?, image, mipmaps)?;
        Ok(Self {
            object: Rc::new(object),
            size,
            has_mipmaps: mipmaps,
        })
    }

    /// The size of its largest level.
    pub fn size(&self) -> PixelSize {
        self.size
    }

    /// Whether it has mipmaps.
    #[doc(alias = "containsMipmaps")]
    pub fn has_mipmaps(&self) -> bool {
        self.has_mipmaps
    }

    /// Chooses how it is magnified and minified.
    pub fn set_filter(&self, filter: Filter) -> Result {
        let (plain, mipmapped) = match filter {
            Filter::Nearest => (glow::NEAREST, glow::NEAREST_MIPMAP_NEAREST),
            Filter::Linear => (glow::LINEAR, glow::LINEAR_MIPMAP_LINEAR),
        };
        let minified = if self.has_mipmaps { mipmapped } else { plain };
        self.object.set_parameters(&[
            (glow::TEXTURE_MAG_FILTER, plain),
            (glow::TEXTURE_MIN_FILTER, minified),
        ])
    }

    /// Chooses what lies beyond its edges: across (`s`) and down (`t`).
    pub fn set_wrap(&self, s: Wrap, t: Wrap) -> Result {
        if [s, t] != [Wrap::ClampToEdge; 2] {
            require_power_of_two(self.context(), self.size, "repeating")?;
        }
        let [s, t] = [s, t].map(|wrap| match wrap {
            Wrap::ClampToEdge => glow::CLAMP_TO_EDGE,
            Wrap::Repeat => glow::REPEAT,
            Wrap::MirroredRepeat => glow::MIRRORED_REPEAT,
        });
        self.object
            .set_parameters(&[(glow::TEXTURE_WRAP_S, s), (glow::TEXTURE_WRAP_T, t)])
    }

    /// The context that it belongs to.
    pub fn context(&self) -> &GlkContext {
        self.object.context()
    }

    /// Its name, for raw GL. The texture still owns it.
    pub fn raw(&self) -> glow::Texture {
        self.object.name()
    }

    pub(super) fn object(&self) -> &TextureObject {
        &self.object
    }
}

/// A bare ES 2.0 driver would sample black instead.
fn require_power_of_two(context: &GlkContext, size: PixelSize, wanted: &str) -> Result {
    if context.features().any_size_textures
        || (size.width.is_power_of_two() && size.height.is_power_of_two())
    {
        return Ok(());
    }
    Err(Error::unsupported(format_args!(
        "this context allows {wanted} only for sides that are powers of two, and the texture is {size}"
    )))
}

impl fmt::Debug for Texture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Texture({})", self.size)
    }
}
