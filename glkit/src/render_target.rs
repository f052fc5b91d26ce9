//! Drawing to textures.

use std::fmt;

use glkit_math::Vec4;

use crate::drawable_format::DrawableFormat;
use crate::gl::{Bindings, Destination, Drawable, Keep, TextureObject};
use crate::{
    AlphaState, ColorFormat, DepthFormat, Error, FloatFormat, Frame, GlkContext, GlkTextureInfo,
    Image, Multisample, PixelSize, Result, StencilFormat, Texture, TextureOrigin, TextureTarget,
};

#[derive(Clone, Debug)]
enum Color {
    New(ColorFormat),
    Floats(FloatFormat),
    Existing(Texture),
}

/// Describes a [`RenderTarget`].
#[derive(Clone, Debug)]
#[must_use]
pub struct RenderTargetBuilder {
    size: PixelSize,
    colors: Vec<Color>,
    format: DrawableFormat,
    depth_is_texture: bool,
}

/// Somewhere to draw that is not a view: textures, with depth and stencil if wanted.
///
/// Everything in it is kept from one draw to the next, and is undefined before the first clear.
///
/// ```
/// use glkit::prelude::*;
///
/// # let context = &GlkContext::best_available()?;
/// let mut mirror = RenderTarget::builder(PixelSize::new(64, 64)).color(ColorFormat::Rgba8888).depth(DepthFormat::Depth16).build(context)?;
/// mirror.draw(|frame| {
///     frame.clear([0.0, 1.0, 0.0, 0.0]);
///     Ok(())
/// })?;
/// let texture: &Texture = &mirror.color_textures()[0];
/// assert_eq!(mirror.read_pixels(0)?.pixel(0, 0), Some([0, 255, 0, 0]));
/// # glkit::Result::<()>::Ok(())
/// ```
pub struct RenderTarget {
    drawable: Drawable,
    colors: Vec<Texture>,
    depth: Option<Texture>,
}

impl RenderTargetBuilder {
    /// Adds a new colour texture. The fragment shader's output `n` goes to the nth one added.
    pub fn color(mut self, format: ColorFormat) -> Self {
        self.colors.push(Color::New(format));
        self
    }

    /// Adds a new colour texture of floats, for light beyond white or for data.
    ///
    /// It needs ES 3.0 with `EXT_color_buffer_float`, or desktop GL, and no multisampling.
    pub fn float_color(mut self, format: FloatFormat) -> Self {
        self.colors.push(Color::Floats(format));
        self
    }

    /// Adds a texture that exists, of the target's size. Its mipmaps are rebuilt after each draw.
    pub fn color_texture(mut self, texture: &Texture) -> Self {
        self.colors.push(Color::Existing(texture.clone()));
        self
    }

    /// Gives it depth that is only for testing against.
    pub fn depth(mut self, depth: DepthFormat) -> Self {
        self.format.depth = depth;
        self.depth_is_texture = false;
        self
    }

    /// Gives it depth that a shader can sample afterwards, as red and unfiltered, or compare
    /// with through a `sampler2DShadow`.
    pub fn depth_texture(self, depth: DepthFormat) -> Self {
        Self {
            depth_is_texture: depth != DepthFormat::None,
            ..self.depth(depth)
        }
    }

    /// Gives it a stencil buffer.
    pub fn stencil(mut self, stencil: StencilFormat) -> Self {
        self.format.stencil = stencil;
        self
    }

    /// Smooths edges. This needs exactly one colour, and no depth texture.
    pub fn multisample(mut self, multisample: Multisample) -> Self {
        self.format.multisample = multisample;
        self
    }

    /// Makes the target, or says in words why it would be incomplete.
    pub fn build(&self, context: &GlkContext) -> Result<RenderTarget> {
        let built = self.check(context).and_then(|()| self.create(context));
        built.map_err(|error| {
            error.during(format_args!(
                "cannot make a render target of {} pixels",
                self.size
            ))
        })
    }

    fn check(&self, context: &GlkContext) -> Result {
        let (limits, count) = (context.limits(), self.colors.len());
        if self.size.is_empty() || self.size.longer_side() > limits.max_drawable_size {
            return Err(Error::invalid(format_args!(
                "each side must be 1 to {} on this driver",
                limits.max_drawable_size
            )));
        }
        if count == 0 && self.format.depth == DepthFormat::None {
            return Err(Error::invalid("it has neither colour nor depth to draw to"));
        }
        if count > limits.max_color_attachments as usize {
            return Err(Error::unsupported(format_args!(
                "it has {count} colours, but this {} context draws to at most {}",
                context.api(),
                limits.max_color_attachments
            )));
        }
        if self.format.multisample != Multisample::None && (count != 1 || self.depth_is_texture) {
            return Err(Error::unsupported(
                "multisampling needs exactly one colour, and no depth texture",
            ));
        }
        if self.format.multisample != Multisample::None
            && matches!(self.colors[..], [Color::Floats(_)])
        {
            return Err(Error::unsupported("a float colour cannot be multisampled"));
        }
        Ok(())
    }

    fn check_existing(
        &self,
        context: &GlkContext,
        texture: &Texture,
        earlier: &[Texture],
    ) -> Result {
        context.check_shares(texture.context().group(), "texture")?;
        let info = texture.info();
        let fault = if info.target != TextureTarget::Texture2D {
            "is a cube map".to_owned()
        } else if info.size != self.size {
            format!(
                "is {} pixels, and all must have the target's size",
                info.size
            )
        } else if ColorFormat::from_gl(info.format).is_none() && info.format != glow::RGB8 {
            "is in a format that cannot be drawn to, such as a grey, compressed, float or depth one"
                .to_owned()
        } else if self.format.multisample != Multisample::None
            && ColorFormat::from_gl(info.format).is_none()
        {
            "has no alpha, which multisampling needs".to_owned()
        } else if earlier.iter().any(|other| other.raw() == texture.raw()) {
            "is attached twice".to_owned()
        } else {
            return Ok(());
        };
        Err(Error::invalid(format_args!(
            "colour {} {fault}",
            earlier.len()
        )))
    }

    fn create(&self, context: &GlkContext) -> Result<RenderTarget> {
        let gl = context.enter()?;
        let wrap = |(object, format): (TextureObject, u32)| {
            let has_alpha = matches!(format, glow::RGBA8 | glow::SRGB8_ALPHA8 | glow::RGBA16F);
            let alpha_state = if has_alpha {
                AlphaState::NonPremultiplied
            } else {
                AlphaState::None
            };
            Texture::from_parts(
                object,
                GlkTextureInfo {
                    target: TextureTarget::Texture2D,
                    size: self.size,
                    levels: 1,
                    alpha_state,
                    origin: TextureOrigin::BottomLeft,
                    format,
                },
            )
        };
        let mut colors = Vec::new();
        for color in &self.colors {
            colors.push(match color {
                Color::New(format) => wrap(TextureObject::for_color(&gl, self.size, *format)?)?,
                Color::Floats(format) => wrap(TextureObject::for_floats(&gl, self.size, *format)?)?,
                Color::Existing(texture) => self
                    .check_existing(context, texture, &colors)
                    .map(|()| texture.clone())?,
            });
        }
        let has_stencil = self.format.stencil != StencilFormat::None;
        let depth = if self.depth_is_texture {
            TextureObject::for_depth(&gl, self.size, self.format.depth, has_stencil)?
        } else {
            None
        };
        let depth = depth.map(wrap).transpose()?;

        let names: Vec<glow::Texture> = colors.iter().map(Texture::raw).collect();
        let color = colors
            .first()
            .and_then(|texture| ColorFormat::from_gl(texture.info().format))
            .unwrap_or_default();
        let destination = Destination::Textures {
            colors: &names,
            depth: depth.as_ref().map(Texture::raw),
        };
        let drawable = Bindings::keep(&gl, || {
            Drawable::new(
                &gl,
                self.size,
                DrawableFormat {
                    color,
                    ..self.format
                },
                destination,
            )
        });
        Ok(RenderTarget {
            drawable: drawable?,
            colors,
            depth,
        })
    }
}

impl RenderTarget {
    /// Starts describing a target of this size, with nothing in it.
    pub fn builder(size: PixelSize) -> RenderTargetBuilder {
        RenderTargetBuilder {
            size,
            colors: Vec::new(),
            format: DrawableFormat::default(),
            depth_is_texture: false,
        }
    }

    /// Has `draw` draw into the target, then goes back to the context, framebuffer and viewport from before.
    pub fn draw<T>(&mut self, draw: impl FnOnce(&mut Frame<'_>) -> Result<T>) -> Result<T> {
        self.drawable
            .context()
            .while_current(|| self.draw_bound(draw))
    }

    fn draw_bound<T>(&self, draw: impl FnOnce(&mut Frame<'_>) -> Result<T>) -> Result<T> {
        let context = self.drawable.context();
        let bindings = context.enter().map(|gl| {
            let bindings = Bindings::save(&gl);
            self.drawable.bind(&gl);
            bindings
        })?;
        let result = context.while_drawing(|| draw(&mut Frame::new(&self.drawable, None)));
        let gl = context.enter()?;
        self.drawable.resolve_and_discard(&gl, Keep::Everything);
        bindings.restore(&gl);
        for texture in self
            .colors
            .iter()
            .filter(|texture| texture.info().levels > 1)
        {
            texture.object().generate_mipmaps()?;
        }
        result
    }

    /// The size.
    pub fn size(&self) -> PixelSize {
        self.drawable.size()
    }

    /// The colour textures, in the order that they were added. The bottom of what was drawn is at t = 0.
    pub fn color_textures(&self) -> &[Texture] {
        &self.colors
    }

    /// The depth texture, if it was given one.
    pub fn depth_texture(&self) -> Option<&Texture> {
        self.depth.as_ref()
    }

    /// The pixels of a colour texture, alpha included, top row first.
    pub fn read_pixels(&self, color: usize) -> Result<Image> {
        self.check_readable(color, false)?;
        self.drawable
            .read(&self.drawable.context().enter()?, color as u32, false)
    }

    /// The same for a [float colour](RenderTargetBuilder::float_color).
    pub fn read_float_pixels(&self, color: usize) -> Result<Vec<Vec4>> {
        self.check_readable(color, true)?;
        let channels = self
            .drawable
            .read_channels(&self.drawable.context().enter()?, color as u32)?;
        Ok(channels.chunks_exact(4).map(Vec4::from_slice).collect())
    }

    fn check_readable(&self, color: usize, as_floats: bool) -> Result {
        let Some(texture) = self.colors.get(color) else {
            return Err(Error::invalid(format_args!(
                "there is no colour {color}: the render target has {}",
                self.colors.len()
            )));
        };
        let fault = match (
            matches!(texture.info().format, glow::RGBA16F | glow::R11F_G11F_B10F),
            as_floats,
        ) {
            (true, false) => "holds floats; use `read_float_pixels`",
            (false, true) => "does not hold floats; use `read_pixels`",
            _ => return Ok(()),
        };
        Err(Error::invalid(format_args!("colour {color} {fault}")))
    }
}

impl fmt::Debug for RenderTarget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RenderTarget")
            .field("colors", &self.colors)
            .field("depth", &self.depth)
            .finish_non_exhaustive()
    }
}
