//! What a delegate draws into.

use std::cell::Cell;
use std::fmt;

use glkit_math::Vec4;

use crate::context::Current;
use crate::draw_state::{Blend, Cull, DepthTest, DrawState, Stencil};
use crate::gl::{self, Drawable, Shadowed};
use crate::scoped::while_holding;
use crate::{Error, GlkContext, GlkLayer, PixelSize, PointRect, PointSize, Result, StencilFormat};

thread_local! {
    /// It belongs to no one frame, since a shadow map or a sublayer must show the same moment as the view.
    static INTERPOLATION: Cell<f32> = const { Cell::new(1.0) };
}

/// Gives every frame that `draw` makes this interpolation.
pub(crate) fn with_interpolation<T>(interpolation: f32, draw: impl FnOnce() -> T) -> T {
    INTERPOLATION.with(|cell| while_holding(cell, interpolation, draw))
}

/// One frame of a view or a render target, while it is being drawn.
///
/// The context is current, the drawable is bound and the viewport covers it. Nothing is cleared:
/// what a view's last frame left is undefined, unless its layer retains it.
///
/// What is set here applies to the draws of glkit's objects, not to clears or raw GL, and starts each
/// frame at its default. While the scissor, the stencil and the colour writes are at theirs, whatever
/// raw GL has made of them holds.
///
/// ```
/// use glkit::prelude::*;
///
/// fn draw_glass(frame: &mut Frame, effect: &mut GlkBaseEffect, pane: &GlkMesh) -> Result {
///     frame.scoped(|frame| {
///         frame.set_blend(Blend::Alpha);
///         frame.set_depth_write(false);
///         effect.draw(frame, pane)
///     })
/// }
/// ```
pub struct Frame<'a> {
    drawable: &'a Drawable,
    /// `None` in a render target.
    layer: Option<&'a GlkLayer>,
    state: DrawState,
}

impl<'a> Frame<'a> {
    pub(crate) fn new(drawable: &'a Drawable, layer: Option<&'a GlkLayer>) -> Self {
        drawable.frames.update(|frames| frames + 1);
        drawable.context().begin_frame();
        Self {
            drawable,
            layer,
            state: DrawState::default(),
        }
    }

    /// The view's context.
    pub fn context(&self) -> &'a GlkContext {
        self.drawable.context()
    }

    /// Raw GL, where framebuffer 0 is this frame. See [`GlkContext::gl`].
    pub fn gl(&self) -> &'a glow::Context {
        self.context().gl()
    }

    /// The size of the drawable.
    pub fn size(&self) -> PixelSize {
        self.drawable.size()
    }

    /// The size in points, which in a render target are pixels.
    pub fn point_size(&self) -> PointSize {
        let (size, scale) = (self.size(), self.content_scale_factor());
        PointSize::new(size.width as f32 / scale, size.height as f32 / scale)
    }

    /// The width divided by the height.
    pub fn aspect_ratio(&self) -> f32 {
        self.size().aspect_ratio()
    }

    /// The pixels in a point.
    pub fn content_scale_factor(&self) -> f32 {
        self.layer.map_or(1.0, GlkLayer::content_scale_factor)
    }

    /// With a [fixed time step](crate::GlkViewController::set_updates_per_second), how far this frame is
    /// from the update before last (0) to the last (1): draw at `previous.lerp(current, it)`.
    ///
    /// It is 1 without a fixed step. A render target's frame has that of the frame it is drawn in.
    pub fn interpolation(&self) -> f32 {
        INTERPOLATION.get()
    }

    /// Puts another view's layer over this frame's, as [`GlkLayer::add_sublayer`] does.
    pub fn add_sublayer(&mut self, sublayer: &GlkLayer) -> Result {
        self.layer
            .ok_or_else(|| Error::invalid("a render target cannot have sublayers"))?
            .add_sublayer(sublayer)
    }

    /// Fills the frame with a colour, and resets its depth to the far plane and its stencil to 0.
    #[doc(alias = "glClear", alias = "glClearColor")]
    pub fn clear(&mut self, rgba: impl Into<Vec4>) {
        let color = rgba.into();
        // If the context is lost, the view says so when the frame ends.
        if let Ok(gl) = self.enter() {
            gl::clear(&gl, Some(color));
        }
    }

    /// Resets the depth alone, so that what follows is drawn in front.
    pub fn clear_depth(&mut self) {
        if let Ok(gl) = self.enter() {
            gl::clear(&gl, None);
        }
    }

    /// The default is [`DepthTest::Less`], which does nothing in a view without depth.
    #[doc(alias = "glDepthFunc")]
    pub fn set_depth_test(&mut self, depth_test: DepthTest) {
        self.state.depth_test = depth_test;
    }

    /// Whether fragments that pass the depth test store their depth. The default is `true`.
    #[doc(alias = "glDepthMask")]
    pub fn set_depth_write(&mut self, depth_write: bool) {
        self.state.depth_write = depth_write;
    }

    /// The default is [`Blend::Off`].
    #[doc(alias = "glBlendFunc")]
    pub fn set_blend(&mut self, blend: Blend) {
        self.state.blend = blend;
    }

    /// The default is [`Cull::None`].
    #[doc(alias = "glCullFace")]
    pub fn set_cull(&mut self, cull: Cull) {
        self.state.cull = cull;
    }

    /// Whether fragments store their colour. The default is `true`.
    #[doc(alias = "glColorMask")]
    pub fn set_color_write(&mut self, color_write: bool) {
        self.state.color_write = color_write;
    }

    /// Confines drawing to a rectangle in points, rounded to whole pixels. The default is `None`.
    #[doc(alias = "glScissor")]
    pub fn set_scissor(&mut self, scissor: impl Into<Option<PointRect>>) {
        let ((width, height), scale) = (self.size().signed(), self.content_scale_factor());
        let pixels = |points: f32, side| ((points * scale).round() as i32).clamp(0, side);
        self.state.scissor = scissor.into().map(|rect| {
            let (left, top) = (pixels(rect.x, width), pixels(rect.y, height));
            let right = pixels(rect.x + rect.width, width).max(left);
            let bottom = pixels(rect.y + rect.height, height).max(top);
            [left, height - bottom, right - left, bottom - top]
        });
    }

    /// The default is `None`. With a stencil, a draw fails if the frame has no stencil buffer.
    #[doc(alias = "glStencilFunc", alias = "glStencilOp")]
    pub fn set_stencil(&mut self, stencil: impl Into<Option<Stencil>>) {
        self.state.stencil = stencil.into();
    }

    /// Runs `draw`, then undoes what it set on the frame.
    pub fn scoped<T>(&mut self, draw: impl FnOnce(&mut Self) -> T) -> T {
        let state = self.state;
        let result = draw(self);
        self.state = state;
        result
    }

    /// Comes back to the frame after drawing elsewhere: makes the context current, binds the
    /// drawable and resets the viewport.
    pub fn bind_drawable(&mut self) -> Result {
        self.context().make_current()?;
        self.drawable.bind(&self.context().enter()?);
        Ok(())
    }

    #[cfg(feature = "canvas")]
    pub(crate) fn counter(&self) -> &'a std::rc::Rc<Cell<u64>> {
        &self.drawable.frames
    }

    /// The format of a view's colour.
    #[cfg(feature = "egui")]
    pub(crate) fn color_format(&self) -> crate::ColorFormat {
        self.drawable.format().color
    }

    /// Binds the drawable, and undoes all that was set on the frame.
    #[cfg(feature = "canvas")]
    pub(crate) fn reset(&mut self) -> Result {
        self.state = DrawState::default();
        self.bind_drawable()
    }

    pub(crate) fn written_textures(&self) -> &'a [glow::Texture] {
        self.drawable.written_textures()
    }

    /// Runs `draw` with the frame bound and its settings applied.
    #[inline]
    pub(crate) fn drawing(&self, draw: impl FnOnce(&mut Shadowed<'_>) -> Result) -> Result {
        self.check_stencil()?;
        let gl = self.context().enter_direct()?;
        self.come_back(&gl);
        gl.shadowed(|gl| {
            gl.apply(&self.state);
            draw(gl)
        })
    }

    /// Like [`drawing`](Self::drawing), for the ES 1.1 layer, whose GL calls are raw ones.
    #[cfg(feature = "es1")]
    pub(crate) fn drawing_raw(&self, draw: impl FnOnce() -> Result) -> Result {
        self.check_stencil()?;
        gl::with_draw_state(&self.enter()?, &self.state, draw)
    }

    #[inline]
    fn check_stencil(&self) -> Result {
        if self.state.stencil.is_some() && self.drawable.format().stencil == StencilFormat::None {
            return Err(Error::invalid(
                "the frame has a stencil test but no stencil buffer; give its view or target a `StencilFormat`",
            ));
        }
        Ok(())
    }

    fn enter(&self) -> Result<Current<'a>> {
        self.context().enter().inspect(|gl| self.come_back(gl))
    }

    /// Binds the drawable if another has been drawn to in the meantime. A framebuffer that raw GL
    /// bound is left bound.
    #[inline]
    fn come_back(&self, gl: &Current<'_>) {
        if gl.context().drawable() != Some(self.drawable.target()) {
            self.drawable.bind(gl);
        }
    }
}

impl Drop for Frame<'_> {
    fn drop(&mut self) {
        self.context().end_frame();
    }
}

impl fmt::Debug for Frame<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Frame")
            .field("size", &self.size())
            .finish_non_exhaustive()
    }
}
