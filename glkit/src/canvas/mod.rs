//! Sprites, shapes and text, drawn over a frame.
//!
//! A renderer owns a [`Canvas`], which lends it a [`Pen`] for each frame. Coordinates are the view's
//! points from its top left, and later things cover earlier ones.
//!
//! ```
//! use glkit::canvas::{Canvas, TextStyle};
//! use glkit::prelude::*;
//!
//! fn draw_score(canvas: &mut Canvas, frame: &mut Frame, score: u32) -> Result {
//!     canvas.draw(frame, |pen| {
//!         pen.fill_rounded_rect(PointRect::new(8.0, 8.0, 160.0, 40.0), 8.0, [0.0, 0.0, 0.0, 0.6]);
//!         pen.text(format_args!("Score {score}"), [88.0, 28.0], TextStyle::new(24.0).centered());
//!     })
//! }
//! ```

mod atlas;
mod batch;
mod buffers;
mod font;
mod glyph;
mod last_use;
mod layout;
mod quad;
mod shapes;
mod sprite;
mod tessellate;
mod text;

use std::fmt;

#[doc(no_inline)]
pub use glkit_math::glam::Affine2;
use glkit_math::{Vec2, Vec4};

use self::atlas::Atlas;
use self::batch::{Batcher, Source};
pub use self::font::Font;
pub use self::layout::{Align, TextStyle, VerticalAlign};
use self::quad::{Corner, Quad};
pub use self::sprite::Sprite;
use crate::{Blend, Error, Frame, GlkContext, PointSize, Result};

/// The programs, the buffers and the glyphs that 2D drawing needs. Make one and keep it.
pub struct Canvas {
    batcher: Batcher,
    atlas: Atlas,
    /// Kept for their memory: the shape and the text that are being drawn.
    path: Vec<Vec2>,
    string: String,
}

impl Canvas {
    /// A canvas for the views and render targets of this context.
    pub fn new(context: &GlkContext) -> Result<Self> {
        Ok(Self {
            batcher: Batcher::new(context)?,
            atlas: Atlas::new(context),
            path: Vec::new(),
            string: String::new(),
        })
    }

    /// Draws what `paint` does with its pen, over what the frame holds. A frame may have many calls.
    ///
    /// Depth is neither tested nor written, and the frame's settings are left as they were. The
    /// first error stops the pen, and is returned here.
    pub fn draw<T>(
        &mut self,
        frame: &mut Frame<'_>,
        paint: impl FnOnce(&mut Pen<'_>) -> T,
    ) -> Result<T> {
        self.batcher.begin();
        let (size, scale) = (frame.size(), frame.content_scale_factor());
        let mut pen = Pen {
            size: frame.point_size(),
            size_px: Vec2::new(size.width as f32, size.height as f32),
            scale,
            transform: Affine2::IDENTITY,
            to_pixels: Affine2::from_scale(Vec2::splat(scale)),
            blend: Blend::Alpha,
            error: None,
            canvas: self,
            flush: &mut |canvas| canvas.batcher.flush(frame, &mut canvas.atlas),
        };
        let result = paint(&mut pen);
        pen.flush();
        pen.error.map_or(Ok(result), Err)
    }

    /// How many GL draw calls the last [`draw`](Self::draw) made.
    pub fn draw_calls(&self) -> usize {
        self.batcher.draw_calls
    }

    /// How many times it has sent new glyphs to the driver. This stands still once all have been seen.
    pub fn glyph_uploads(&self) -> u64 {
        self.atlas.uploads
    }
}

impl fmt::Debug for Canvas {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Canvas").finish_non_exhaustive()
    }
}

/// Draws sprites, shapes and text during [`Canvas::draw`].
///
/// A colour is red, green, blue and alpha, as for [`Frame::clear`], and is not multiplied by its alpha.
/// An angle is in radians, clockwise. Anything with no size, or with a place that is not finite, draws nothing.
pub struct Pen<'a> {
    canvas: &'a mut Canvas,
    /// Draws what has been gathered. It holds the frame, so that the pen has only one lifetime.
    flush: &'a mut dyn FnMut(&mut Canvas) -> Result,
    size: PointSize,
    size_px: Vec2,
    scale: f32,
    transform: Affine2,
    /// From the pen's coordinates to the frame's pixels.
    to_pixels: Affine2,
    blend: Blend,
    error: Option<Error>,
}

impl Pen<'_> {
    /// The frame's size in points, whatever the transform.
    pub fn size(&self) -> PointSize {
        self.size
    }

    /// How what follows combines with the frame. The default is [`Blend::Alpha`].
    ///
    /// [`Blend::Premultiplied`] is the same, but takes every sprite's texture to be multiplied by its
    /// alpha, as that of a render target that a canvas drew to is. With [`Blend::Off`], shapes have hard
    /// edges, and a sprite or a glyph replaces its whole rectangle.
    pub fn set_blend(&mut self, blend: Blend) {
        self.blend = blend;
    }

    /// Moves, turns and scales what follows, in place of any earlier transform.
    #[inline]
    pub fn set_transform(&mut self, transform: Affine2) {
        self.transform = transform;
        self.to_pixels = Affine2::from_scale(Vec2::splat(self.scale)) * transform;
    }

    /// Runs `paint` with this transform inside the present one, then undoes what it set on the pen.
    pub fn transformed<T>(&mut self, transform: Affine2, paint: impl FnOnce(&mut Self) -> T) -> T {
        let before = (self.transform, self.to_pixels, self.blend);
        self.set_transform(self.transform * transform);
        let result = paint(self);
        (self.transform, self.to_pixels, self.blend) = before;
        result
    }

    fn push_plain(&mut self, quad: Quad) {
        self.make_room();
        self.canvas.batcher.push_plain(self.blend, quad);
    }

    #[inline]
    fn push_textured(&mut self, source: Source<'_>, corners: [Corner; 4], color: Vec4) {
        self.make_room();
        self.canvas
            .batcher
            .push_textured(source, self.blend, corners, color);
    }

    #[inline]
    fn make_room(&mut self) {
        if self.canvas.batcher.is_full() {
            self.flush();
        }
    }

    /// After an error, what has been gathered is thrown away.
    fn flush(&mut self) {
        if self.error.is_none() {
            self.error = (self.flush)(self.canvas).err();
        }
        self.canvas.batcher.clear();
    }

    fn fail(&mut self, error: Error) {
        self.error.get_or_insert(error);
    }
}

impl fmt::Debug for Pen<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pen")
            .field("transform", &self.transform)
            .field("blend", &self.blend)
            .finish_non_exhaustive()
    }
}
