//! The view: owns a drawable, has a delegate draw it, and presents it to a window or keeps it in memory.

use std::fmt;
use std::rc::Rc;

use crate::debug::{FrameStatistics, ViewTools};
use crate::drawable_format::{
    ColorFormat, DepthFormat, DrawableFormat, Multisample, StencilFormat,
};
use crate::gl::{Destination, Drawable, Keep};
use crate::{
    Backend, Error, Event, Frame, GlkContext, GlkLayer, Image, Input, PixelSize, PointRect,
    PointSize, RefreshRate, Result, Window,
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
    format: DrawableFormat,
    stated_rate: RefreshRate,
    measured_rate: Option<RefreshRate>,
    enable_set_needs_display: bool,
    closing: bool,
}

/// A surface that a delegate draws on.
///
/// It owns the framebuffer and renderbuffers, and builds them again at the next draw after a change of
/// size, scale or format. [`GlkView::new`] makes one in memory, and an [`App`](crate::App) one in a
/// window. [`GlkView::in_layer`] puts one in a window of your own. On its own it draws only on demand.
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
    drawable: Option<Rc<Drawable>>,
    layer: GlkLayer,
    settings: Settings,
    needs_display: bool,
    pub(crate) input: Input,
    window: Window,
    pub(crate) tools: ViewTools,
}

impl GlkView {
    /// A view in memory, with one pixel to a point, RGBA8888 colour and nothing else.
    #[doc(alias = "initWithFrame")]
    pub fn new(context: &GlkContext, size: PointSize) -> Result<Self> {
        GlkLayer::new(context, size).map(Self::in_layer)
    }

    /// A view that presents to this layer.
    pub fn in_layer(layer: GlkLayer) -> Self {
        let settings = Settings {
            format: DrawableFormat::default(),
            stated_rate: RefreshRate::default(),
            measured_rate: None,
            enable_set_needs_display: true,
            closing: false,
        };
        Self {
            drawable: None,
            tools: ViewTools::new(layer.context()),
            layer,
            settings,
            needs_display: true,
            input: Input::default(),
            window: Window::default(),
        }
    }

    /// The layer that it presents to, which has its place, its opacity and its sublayers.
    pub fn layer(&self) -> &GlkLayer {
        &self.layer
    }

    /// The context that it draws with.
    pub fn context(&self) -> &GlkContext {
        self.layer.context()
    }

    /// Its size in points.
    pub fn size(&self) -> PointSize {
        self.layer.frame().size()
    }

    /// Resizes a view in memory. One in a window has the window's size, and refuses.
    pub fn set_size(&mut self, size: PointSize) -> Result {
        self.layer.set_frame(PointRect {
            width: size.width,
            height: size.height,
            ..self.layer.frame()
        })
    }

    /// The drawable's pixels in a point, with the render scale counted in.
    #[doc(alias = "contentScaleFactor")]
    pub fn content_scale_factor(&self) -> f32 {
        self.layer.content_scale_factor()
    }

    /// Rescales a view in memory. One in a window has the window's scale, and refuses.
    pub fn set_content_scale_factor(&mut self, scale: f32) -> Result {
        self.layer.set_content_scale_factor(scale)
    }

    /// The pixels that are drawn along a side, for each that is shown. The default is 1.
    pub fn render_scale(&self) -> f32 {
        self.layer.render_scale()
    }

    /// With 0.5, a slow machine draws a quarter of the pixels: see [`GlkLayer::set_render_scale`].
    pub fn set_render_scale(&mut self, scale: f32) {
        self.layer.set_render_scale(scale);
    }

    /// What the player is doing. Without a controller, what has just happened is the present event alone.
    pub fn input(&self) -> Input {
        self.input.clone()
    }

    /// What it asks of its window.
    pub fn window(&self) -> &Window {
        &self.window
    }

    /// The same, to change.
    pub fn window_mut(&mut self) -> &mut Window {
        &mut self.window
    }

    /// Passes an event to the [input](Self::input) and the delegate of a view that has no controller.
    pub fn send_event(
        &mut self,
        delegate: &mut (impl GlkViewDelegate + ?Sized),
        event: &Event,
    ) -> Result {
        while let Some(first) = self.input.implied_by(event) {
            self.send_event(delegate, &first)?;
        }
        let result = self
            .accept(event)
            .map_or(Ok(()), |event| delegate.view_event(self, &event));
        self.input.forget_changes();
        result
    }

    /// The size of the next frame in pixels. Neither side is ever 0.
    #[doc(alias = "drawableWidth", alias = "drawableHeight")]
    pub fn drawable_size(&self) -> PixelSize {
        self.layer.drawable_size()
    }

    /// The width divided by the height.
    pub fn aspect_ratio(&self) -> f32 {
        self.drawable_size().aspect_ratio()
    }

    /// The rate of the monitor that shows it: as its controller measures it, or else as the system states it.
    pub fn refresh_rate(&self) -> RefreshRate {
        self.settings.measured_rate.unwrap_or(self.stated_rate())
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

    /// Whether a draw is owed: one was asked for, or the view, its layer or a sublayer has changed.
    pub fn needs_display(&self) -> bool {
        self.needs_display || self.layer.needs_display()
    }

    /// Draws one frame now and presents it. The view's context is left current.
    pub fn display(&mut self, delegate: &mut (impl GlkViewDelegate + ?Sized)) -> Result {
        self.display_by(delegate, GlkLayer::present)
    }

    /// Draws one frame, and has `present` take it.
    pub(crate) fn display_by(
        &mut self,
        delegate: &mut (impl GlkViewDelegate + ?Sized),
        present: impl FnOnce(&GlkLayer, &Rc<Drawable>) -> Result,
    ) -> Result {
        self.needs_display = false;
        let drawable = self.draw(delegate)?;
        self.layer.set_vsync(self.window.vsync());
        self.tools
            .present(self.layer.context(), || present(&self.layer, &drawable))
    }

    /// Hands a frame that was [held](GlkLayer::hold) to the window.
    pub(crate) fn present_held(&mut self) -> Result {
        self.tools
            .present_last(self.layer.context(), || self.layer.present_again())
    }

    /// Draws one frame without presenting it, and returns it upright, with the sublayers over it.
    pub fn snapshot(&mut self, delegate: &mut (impl GlkViewDelegate + ?Sized)) -> Result<Image> {
        let drawable = self.draw(delegate)?;
        self.layer.snapshot_of(&drawable)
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
        self.layer.free_scratch();
    }

    /// What its last frames cost. `None` unless the context has [tools](crate::debug::Tools).
    pub fn statistics(&self) -> Option<&FrameStatistics> {
        self.tools.statistics()
    }

    /// Asks the app to close the view, which ends it.
    pub fn close(&mut self) {
        self.settings.closing = true;
    }

    /// Takes that back, or refuses an [`Event::CloseRequested`].
    pub fn cancel_close(&mut self) {
        self.settings.closing = false;
    }

    /// Whether it is about to close.
    pub fn is_closing(&self) -> bool {
        self.settings.closing
    }

    fn draw(&mut self, delegate: &mut (impl GlkViewDelegate + ?Sized)) -> Result<Rc<Drawable>> {
        self.context().make_current()?;
        self.context().run_callbacks();
        let drawable = self.bound_drawable()?;
        let (context, is_retained) = (self.layer.context(), self.layer.retained_backing());
        let mut frame = Frame::new(&drawable, Some(&self.layer));
        context.while_drawing(|| {
            self.tools
                .draw(&mut frame, is_retained, |frame| delegate.draw(frame))
        })?;
        drop(frame);
        context.make_current()?;
        drawable.resolve_and_discard(
            &context.enter()?,
            if is_retained {
                Keep::Samples
            } else {
                Keep::Nothing
            },
        );
        Ok(drawable)
    }

    fn bound_drawable(&mut self) -> Result<Rc<Drawable>> {
        let context = self.layer.context();
        context.make_current()?;
        let gl = context.enter()?;
        let (size, format) = (
            context.check_drawable_size(self.drawable_size())?,
            self.settings.format,
        );
        // The old buffers go first, so that both are never in memory together.
        let drawable = match self
            .drawable
            .take()
            .filter(|drawable| (drawable.size(), drawable.format()) == (size, format))
        {
            Some(drawable) => drawable,
            None => Drawable::new(&gl, size, format, Destination::OwnRenderbuffer)
                .map(Rc::new)
                .map_err(|error| {
                    error.during(format_args!("cannot make a drawable of {size} pixels"))
                })?,
        };
        drawable.bind(&gl);
        Ok(self.drawable.insert(drawable).clone())
    }

    /// Leaves GL as its delegates know it, whichever view drew last. It builds nothing.
    pub(crate) fn bind_for_teardown(&self) {
        self.context().make_current_or_none();
        if let (Some(drawable), Ok(gl)) = (&self.drawable, self.context().enter()) {
            drawable.bind(&gl);
        }
    }

    /// Takes an event in, and returns it as a delegate should see it, if at all.
    pub(crate) fn accept(&mut self, event: &Event) -> Option<Event> {
        self.settings.closing |= *event == Event::CloseRequested;
        self.input.accept(event)
    }

    pub(crate) fn set_format(&mut self, format: DrawableFormat) {
        self.needs_display |= format != self.settings.format;
        self.settings.format = format;
    }

    pub(crate) fn stated_rate(&self) -> RefreshRate {
        self.settings.stated_rate
    }

    pub(crate) fn set_refresh_rate(&mut self, rate: RefreshRate) {
        self.settings.stated_rate = rate;
    }

    pub(crate) fn set_measured_rate(&mut self, rate: Option<RefreshRate>) {
        self.settings.measured_rate = rate;
    }

    /// Moves to a new context, on another back end or in place of a lost one.
    ///
    /// `set_up` runs with the new context current. If it or anything before it fails, the view stays.
    pub(crate) fn move_to(
        &mut self,
        backend: Option<Backend>,
        set_up: impl FnOnce(&GlkContext) -> Result,
    ) -> Result {
        if !self.context().is_lost() {
            return self.replace_context(backend, set_up);
        }
        // A window has room for only one native surface.
        if let Some(window) = self.layer.window() {
            self.context().detach_window(window);
        }
        self.replace_context(backend, set_up)
            .map_err(|error| error.during("the context was lost and cannot be restored"))
    }

    fn replace_context(
        &mut self,
        backend: Option<Backend>,
        set_up: impl FnOnce(&GlkContext) -> Result,
    ) -> Result {
        let context = self.context().replacement(backend, self.layer.window())?;
        let mut moved = Self {
            settings: self.settings,
            input: self.input.clone(),
            window: self.window.clone(),
            ..Self::in_layer(self.layer.copy_for(&context)?)
        };
        let result = moved.bind_drawable().and_then(|()| set_up(&context));
        if result.is_ok() {
            std::mem::swap(self, &mut moved);
        }
        // Somebody may still hold the layer that is left behind.
        if let Some(window) = moved.layer.window() {
            moved.context().detach_window(window);
        }
        drop(moved);
        result.and(self.context().make_current())
    }
}

impl fmt::Debug for GlkView {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GlkView")
            .field("layer", &self.layer)
            .field("settings", &self.settings)
            .finish_non_exhaustive()
    }
}
