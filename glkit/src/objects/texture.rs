//! A picture that shaders sample.

use std::fmt;
use std::rc::Rc;

use super::handover::sealed::{Pack, Unpack};
use super::handover::sole;
use crate::gl::TextureObject;
use crate::{Error, GlkContext, GlkTextureInfo, PixelSize, Result};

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

/// A 2D texture or a cube map, from a [`GlkTextureLoader`](crate::GlkTextureLoader). Clones are the same texture.
///
/// It starts with [`Filter::Linear`] and [`Wrap::ClampToEdge`].
///
/// ```
/// use glkit::prelude::*;
///
/// # let context = &GlkContext::best_available()?;
/// let checks = Image::from_rgba(2, 1, vec![0, 0, 0, 255, 255, 255, 255, 255])?;
/// let texture = GlkTextureLoader::new().load_image(context, &checks)?;
/// texture.set_filter(Filter::Nearest)?;
/// texture.set_wrap(Wrap::Repeat, Wrap::Repeat)?;
/// assert_eq!(texture.info().size, PixelSize::new(2, 1));
/// # glkit::Result::<()>::Ok(())
/// ```
#[derive(Clone)]
pub struct Texture {
    object: Rc<TextureObject>,
    info: GlkTextureInfo,
}

impl Texture {
    /// `object` is complete, and is what `info` says.
    pub(crate) fn from_parts(object: TextureObject, info: GlkTextureInfo) -> Result<Self> {
        #[cfg(feature = "es1")]
        if let Some(group) = object.context().group().es1() {
            let size = [info.size.width, info.size.height];
            group.describe_texture(object.name().0.get(), base_format(&info), size);
        }
        let texture = Self {
            object: Rc::new(object),
            info,
        };
        texture.set_filter(if texture.is_depth() {
            Filter::Nearest
        } else {
            Filter::Linear
        })?;
        Ok(texture)
    }

    /// Its size, format and so on.
    pub fn info(&self) -> &GlkTextureInfo {
        &self.info
    }

    /// Chooses how it is magnified and minified.
    pub fn set_filter(&self, filter: Filter) -> Result {
        if filter != Filter::Nearest && self.is_depth() {
            return Err(Error::unsupported("a depth texture cannot be filtered"));
        }
        let (plain, mipmapped) = match filter {
            Filter::Nearest => (glow::NEAREST, glow::NEAREST_MIPMAP_NEAREST),
            Filter::Linear => (glow::LINEAR, glow::LINEAR_MIPMAP_LINEAR),
        };
        let minified = if self.info.levels > 1 {
            mipmapped
        } else {
            plain
        };
        self.object.set_parameters(&[
            (glow::TEXTURE_MAG_FILTER, plain),
            (glow::TEXTURE_MIN_FILTER, minified),
        ])
    }

    /// Chooses what lies beyond its edges: across (`s`) and down (`t`).
    pub fn set_wrap(&self, s: Wrap, t: Wrap) -> Result {
        if [s, t] != [Wrap::ClampToEdge; 2] {
            require_power_of_two(
                self.context().features().any_size_textures,
                self.info.size,
                "repeating",
            )?;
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

    pub(crate) fn is_depth(&self) -> bool {
        matches!(
            self.info.format,
            glow::DEPTH_COMPONENT16 | glow::DEPTH_COMPONENT24 | glow::DEPTH24_STENCIL8
        )
    }

    pub(crate) fn object(&self) -> &TextureObject {
        &self.object
    }
}

impl Pack for Texture {
    fn pack(self) -> Result<Unpack<Self>> {
        let (arrive, info) = (sole(self.object, "texture")?.depart()?, self.info);
        Ok(Box::new(move |context| {
            Ok(Self {
                object: Rc::new(arrive(context)?),
                info,
            })
        }))
    }
}

/// What decides how ES 1.1 applies a texture.
#[cfg(feature = "es1")]
fn base_format(info: &GlkTextureInfo) -> u32 {
    use crate::image::{Channels, Format};

    let is = |channels| info.format == Format::bytes(channels).id();
    match info.alpha_state {
        _ if is(Channels::Alpha) => glow::ALPHA,
        _ if is(Channels::Luminance) => glow::LUMINANCE,
        _ if is(Channels::LuminanceAlpha) => glow::LUMINANCE_ALPHA,
        crate::AlphaState::None => glow::RGB,
        _ => glow::RGBA,
    }
}

/// Unless the driver takes `any_size`. A bare ES 2.0 driver would sample black instead.
pub(crate) fn require_power_of_two(any_size: bool, size: PixelSize, wanted: &str) -> Result {
    if any_size || (size.width.is_power_of_two() && size.height.is_power_of_two()) {
        return Ok(());
    }
    Err(Error::unsupported(format_args!(
        "this context allows {wanted} only for sides that are powers of two, and the texture is {size}"
    )))
}

impl fmt::Debug for Texture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Texture({})", self.info.size)
    }
}
