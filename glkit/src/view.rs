//! The view: owns a drawable, has a delegate draw it, and presents it to a window or keeps it in memory.

use std::fmt;

use crate::context::{Current, SharedWindow};
use crate::drawable_format::{
    ColorFormat, DepthFormat, DrawableFormat, Multisample, StencilFormat,
};
use crate::gl::{self, Drawable};
use crate::{
    Backend, Error, Event, Frame, GlkContext, Image, PixelSize, PointSize, RefreshRate, Result,
};

/// Draws a view. A closure that takes `&mut Frame` is one.
///
/// A game whose state and drawing are separate types implements [`Renderer`](crate::Renderer) instead.
#[doc(alias = "GLKViewDelegate")]
pub trait GlkViewDelegate {
    /// Draws one frame.
    #[doc(alias = "drawInRect")]
    fn draw(&mut self, frame: &mut Frame<'_>) -> Result;

    /// Receives the events of a view that has no controller.
    fn view_event(&mut self, _view: &mut GlkView, _event: &Event) -> Result {
        Ok(())
    }

    /// Makes its GL objects again in `context`, after a lost context or for another back end.
    /// If it fails it should keep the ones it has. By default it does fail.
    fn rebuild(&mut self, _context: &GlkContext) -> Result {
        Err(Error::unsupported(
            "the delegate cannot move to a new context; implement `GlkViewDelegate::rebuild`",
        ))
    }
}

impl<F: FnMut(&mut Frame<'_>) -> Result> GlkViewDelegate for F {
    fn draw(&mut self, frame: &mut Frame<'_>) -> Result {
        self(frame)
    }
}

#[derive(Clone, Copy, Debug)]
struct Settings {
    size: PointSize,
    pixel_size: PixelSize,
    scale: f32,
    format: DrawableFormat,
    refresh_rate: RefreshRate,
    enable_set_needs_display: bool,
    closing: bool,
}

/// A surface that a delegate draws on.
///
/// It owns the framebuffer and renderbuffers, and builds them again at the next draw after a change of
/// size, scale or format. [`GlkView::new`] makes one in memory, and an [`App`](crate::App) one in a
/// window. On its own it draws only on demand.
///
/// ```
/// use glkit::prelude::*;
///
/// let context = GlkContext::best_available()?;
/// let mut view = GlkView::new(&context, PointSize::new(64.0, 64.0))?;
/// let image = view.snapshot(&mut |frame: &mut Frame| {
///     frame.clear([1.0, 0.0, 0.0, 1.0]);
///     Ok(())
/// })?;
/// assert_eq!(image.pixel(0, 0), Some([255, 0, 0, 255]));
/// # glkit::Result::<()>::Ok(())
/// ```
#[doc(alias = "GLKView")]
pub struct GlkView {
    drawable: Option<Drawable>,
    context: GlkContext,
    window: Option<SharedWindow>,
    settings: Settings,
    needs_display: bool,
}

impl GlkView {
    /// A view in memory, with one pixel to a point, RGBA8888 colour and nothing else.
    #[doc(alias = "initWithFrame")]
    pub fn new(context: &GlkContext, size: PointSize) -> Result<Self> {
        let settings = Settings {
            size,
            pixel_size: checked_size(context, size.to_pixels(1.0))?,
            scale: 1.0,
            format: DrawableFormat::default(),
            refresh_rate: RefreshRate::default(),
            enable_set_needs_display: true,
            closing: false,
        };
        Ok(Self {
            drawable: None,
            context: context.clone(),
            window: None,
            settings,
            needs_display: true,
        })
    }

    /// The context that it draws with.
    pub fn context(&self) -> &GlkContext {
        &self.context
    }

    /// Its size in points.
    pub fn size(&self) -> PointSize {
        self.settings.size
    }

    /// Resizes a view in memory. One in a window has the window's size, and refuses.
    pub fn set_size(&mut self, size: PointSize) -> Result {
        self.set_geometry(size, self.settings.scale)
    }

    /// The pixels in a point.
    #[doc(alias = "contentScaleFactor")]
    pub fn content_scale_factor(&self) -> f32 {
        self.settings.scale
    }

    /// Rescales a view in memory. One in a window has the window's scale, and refuses.
    pub fn set_content_scale_factor(&mut self, scale: f32) -> Result {
        self.set_geometry(self.settings.size, scale)
    }

    /// The size of the next frame in pixels. Neither side is ever 0.
    #[doc(alias = "drawableWidth", alias = "drawableHeight")]
    pub fn drawable_size(&self) -> PixelSize {
        self.settings.pixel_size
    }

    /// The width divided by the height.
    pub fn aspect_ratio(&self) -> f32 {
        self.settings.pixel_size.aspect_ratio()
    }

    /// The rate of the monitor that shows it.
    pub fn refresh_rate(&self) -> RefreshRate {
        self.settings.refresh_rate
    }

    /// The colour format.
    #[doc(alias = "drawableColorFormat")]
    pub fn color_format(&self) -> ColorFormat {
        self.settings.format.color
    }

    /// Changes the colour format. As with the other formats, one that the context lacks fails the next draw.
    pub fn set_color_format(&mut self, color: ColorFormat) {
        self.set_format(DrawableFormat {
            color,
            ..self.settings.format
        });
    }

    /// The depth format.
    #[doc(alias = "drawableDepthFormat")]
    pub fn depth_format(&self) -> DepthFormat {
        self.settings.format.depth
    }

    /// Changes the depth format.
    pub fn set_depth_format(&mut self, depth: DepthFormat) {
        self.set_format(DrawableFormat {
            depth,
            ..self.settings.format
        });
    }

    /// The stencil format.
    #[doc(alias = "drawableStencilFormat")]
    pub fn stencil_format(&self) -> StencilFormat {
        self.settings.format.stencil
    }

    /// Changes the stencil format.
    pub fn set_stencil_format(&mut self, stencil: StencilFormat) {
        self.set_format(DrawableFormat {
            stencil,
            ..self.settings.format
        });
    }

    /// The multisampling.
    #[doc(alias = "drawableMultisample")]
    pub fn multisample(&self) -> Multisample {
        self.settings.format.multisample
    }

    /// Changes the multisampling.
    pub fn set_multisample(&mut self, multisample: Multisample) {
        self.set_format(DrawableFormat {
            multisample,
            ..self.settings.format
        });
    }

    /// Whether [`set_needs_display`](Self::set_needs_display) leads to a draw. The default is `true`.
    #[doc(alias = "enableSetNeedsDisplay")]
    pub fn enable_set_needs_display(&self) -> bool {
        self.settings.enable_set_needs_display
    }

    /// With `false`, only [`display`](Self::display) and the window system make the view draw.
    pub fn set_enable_set_needs_display(&mut self, enable: bool) {
        self.settings.enable_set_needs_display = enable;
    }

    /// Asks the app for one draw, however often it is called before that.
    #[doc(alias = "setNeedsDisplay")]
    pub fn set_needs_display(&mut self) {
        self.needs_display |= self.settings.enable_set_needs_display;
    }

    /// Whether a draw is owed: one was asked for, or the view is new or has changed.
    pub fn needs_display(&self) -> bool {
        self.needs_display
    }

    /// Draws one frame now and presents it. The view's context is left current.
    pub fn display(&mut self, delegate: &mut (impl GlkViewDelegate + ?Sized)) -> Result {
        self.needs_display = false;
        let in_window = self.window.is_some();
        let drawable = self.draw(delegate)?;
        let context = drawable.context();
        let gl = context.enter()?;
        match context.presenter().filter(|_| in_window) {
            Some(presenter) => {
                context.note_loss(presenter.present(&gl, drawable))?;
                drawable.bind(&gl);
            }
            None => gl::flush(&gl),
        }
        gl.check_reset()
    }

    /// Draws one frame without presenting it, and returns what a window would show: upright and opaque.
    pub fn snapshot(&mut self, delegate: &mut (impl GlkViewDelegate + ?Sized)) -> Result<Image> {
        self.draw(delegate)?;
        self.last_frame()
    }

    /// Makes the context current, binds the drawable (building it if need be) and resets the viewport.
    #[doc(alias = "bindDrawable")]
    pub fn bind_drawable(&mut self) -> Result {
        self.bound_drawable().map(drop)
    }

    /// Frees the framebuffer and renderbuffers. The next draw builds them again.
    #[doc(alias = "deleteDrawable")]
    pub fn delete_drawable(&mut self) {
        self.drawable = None;
    }

    /// Asks the app to close the view, which ends it.
    pub fn close(&mut self) {
        self.settings.closing = true;
    }

    /// Whether [`close`](Self::close) was called.
    pub fn is_closing(&self) -> bool {
        self.settings.closing
    }

    fn draw(&mut self, delegate: &mut (impl GlkViewDelegate + ?Sized)) -> Result<&Drawable> {
        let scale = self.settings.scale;
        let drawable = self.bound_drawable()?;
        delegate.draw(&mut Frame::new(drawable, scale))?;
        drawable.context().make_current()?;
        drawable.resolve_and_discard(&drawable.context().enter()?);
        Ok(drawable)
    }

    fn bound_drawable(&mut self) -> Result<&Drawable> {
        self.context.make_current()?;
        let gl = self.context.enter()?;
        let Settings {
            pixel_size, format, ..
        } = self.settings;
        // The old buffers go first, so that both are never in memory together.
        let kept = self
            .drawable
            .take()
            .filter(|drawable| (drawable.size(), drawable.format()) == (pixel_size, format));
        let drawable = kept.map_or_else(|| self.build_drawable(&gl), Ok)?;
        drawable.bind(&gl);
        Ok(self.drawable.insert(drawable))
    }

    fn build_drawable(&self, gl: &Current<'_>) -> Result<Drawable> {
        let Settings {
            pixel_size, format, ..
        } = self.settings;
        let presenter = self.context.presenter().filter(|_| self.window.is_some());
        let as_texture = presenter.is_some_and(|presenter| {
            presenter.needs_texture(gl, format.color == ColorFormat::Srgba8888)
        });
        Drawable::new(
            gl,
            checked_size(&self.context, pixel_size)?,
            format,
            as_texture,
        )
        .map_err(|error| {
            error.during(format_args!(
                "cannot make a drawable of {pixel_size} pixels"
            ))
        })
    }

    fn set_geometry(&mut self, size: PointSize, scale: f32) -> Result {
        if self.window.is_some() {
            return Err(Error::invalid(
                "a view in a window has the window's size and scale",
            ));
        }
        if !(scale.is_finite() && scale > 0.0) {
            return Err(Error::invalid(format_args!(
                "the scale factor must be above 0, not {scale}"
            )));
        }
        let pixel_size = checked_size(&self.context, size.to_pixels(scale))?;
        self.settings = Settings {
            size,
            pixel_size,
            scale,
            ..self.settings
        };
        self.needs_display = true;
        Ok(())
    }

    pub(crate) fn set_format(&mut self, format: DrawableFormat) {
        self.needs_display |= format != self.settings.format;
        self.settings.format = format;
    }

    pub(crate) fn set_refresh_rate(&mut self, rate: RefreshRate) {
        self.settings.refresh_rate = rate;
    }

    /// Whether the drawable holds a finished frame.
    pub(crate) fn has_frame(&self) -> bool {
        !self.context.is_lost() && self.drawable.as_ref().is_some_and(Drawable::has_frame)
    }

    pub(crate) fn last_frame(&self) -> Result<Image> {
        let drawable = self
            .drawable
            .as_ref()
            .ok_or_else(|| Error::invalid("the view has not drawn"))?;
        drawable.read(&self.context.enter()?)
    }

    /// Moves to a new context, on another back end or in place of a lost one.
    ///
    /// `set_up` runs with the new context current. If it or anything before it fails, the view stays.
    pub(crate) fn move_to(
        &mut self,
        backend: Option<Backend>,
        set_up: impl FnOnce(&GlkContext) -> Result,
    ) -> Result {
        if !self.context.is_lost() {
            return self.replace_context(backend, set_up);
        }
        // A window has room for only one native surface.
        self.context.detach_window();
        self.replace_context(backend, set_up)
            .map_err(|error| error.during("the context was lost and cannot be restored"))
    }

    fn replace_context(
        &mut self,
        backend: Option<Backend>,
        set_up: impl FnOnce(&GlkContext) -> Result,
    ) -> Result {
        let context = self.context.replacement(backend, self.window.as_ref())?;
        let mut moved = Self {
            drawable: None,
            context,
            window: self.window.clone(),
            settings: self.settings,
            needs_display: true,
        };
        let result = moved.bind_drawable().and_then(|()| set_up(&moved.context));
        if result.is_ok() {
            std::mem::swap(self, &mut moved);
        }
        moved.delete_drawable();
        moved.context.detach_window();
        result.and(self.context.make_current())
    }
}

#[cfg(feature = "window")]
impl GlkView {
    /// `context` was made for `window`.
    pub(crate) fn in_window(
        context: &GlkContext,
        window: SharedWindow,
        size: PointSize,
    ) -> Result<Self> {
        Ok(Self {
            window: Some(window),
            ..Self::new(context, size)?
        })
    }

    /// Takes on its window's size, which is not empty, and says whether that was a change.
    pub(crate) fn follow_window(&mut self, pixel_size: PixelSize, scale: f32) -> bool {
        let changed = (pixel_size, scale) != (self.settings.pixel_size, self.settings.scale);
        let size = PointSize::new(
            pixel_size.width as f32 / scale,
            pixel_size.height as f32 / scale,
        );
        self.settings = Settings {
            size,
            pixel_size,
            scale,
            ..self.settings
        };
        self.needs_display |= changed;
        changed
    }
}

fn checked_size(context: &GlkContext, size: PixelSize) -> Result<PixelSize> {
    let limit = context.limits().max_drawable_size;
    if size.is_empty() || size.longer_side() > limit {
        return Err(Error::invalid(format_args!(
            "a view cannot be {size} pixels: each side must be 1 to {limit} on this driver"
        )));
    }
    Ok(size)
}

impl fmt::Debug for GlkView {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GlkView")
            .field("context", &self.context)
            .field("settings", &self.settings)
            .finish_non_exhaustive()
    }
}
