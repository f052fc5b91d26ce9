//! Draws text from glyphs that are made for the size that they have on the screen.
//!
//! Upright text has one texel on each pixel. Under any other transform the glyphs are made larger
//! and filtered down.

use std::fmt::{Display, Write};

use glkit_math::{Vec2, Vec4, vec2};

use super::batch::Source;
use super::glyph::{Rendition, Tile};
use super::quad::textured_corners;
use super::{Affine2, Pen, TextStyle};
use crate::Error;

/// Texels to a pixel, for text that is not upright. Linear filtering reads them all up to two.
const OVERSAMPLING: f32 = 2.0;
/// Sizes to an octave for such text, so that it finds its glyphs again while it turns and zooms.
const SIZES_IN_OCTAVE: f32 = 4.0;
/// Beyond this many texels to a pixel along one axis, flattened text is stretched along the other.
const MAX_SQUEEZE: f32 = 4.0;

/// How one text's glyphs reach the frame.
struct Placement {
    to_pixels: Affine2,
    is_upright: bool,
    texels_per_em: f32,
    texels_per_point: f32,
}

impl Placement {
    /// `None` if nothing could be seen.
    fn new(to_pixels: Affine2, size: f32) -> Option<Self> {
        let (across, down) = (to_pixels.x_axis, to_pixels.y_axis);
        let longest = across.length().max(down.length());
        let shortest = to_pixels.matrix2.determinant().abs() / longest;
        if !(to_pixels.is_finite() && size.is_finite() && size * shortest > 0.0) {
            return None;
        }
        let exact = Rendition::nearest_size(size * across.x);
        let is_upright =
            across.y == 0.0 && down == across.perp() && (exact - size * across.x).abs() < 0.1;
        let texels_per_em = if is_upright {
            exact
        } else {
            let octaves = (size * longest.min(shortest * MAX_SQUEEZE) * OVERSAMPLING).log2();
            Rendition::nearest_size(
                ((octaves * SIZES_IN_OCTAVE - 0.01).floor() / SIZES_IN_OCTAVE).exp2(),
            )
        };
        Some(Self {
            to_pixels,
            is_upright,
            texels_per_em,
            texels_per_point: texels_per_em / size,
        })
    }

    /// For a glyph `x` along a baseline: from its texels to pixels, and its shift to the right.
    fn glyph(&self, baseline: Vec2, x: f32) -> (Affine2, f32) {
        if self.is_upright {
            // A line starts on a whole pixel, so that it keeps its glyphs as it moves.
            let start = self.to_pixels.transform_point2(baseline).round();
            let (whole, shift) = Rendition::split(x * self.to_pixels.x_axis.x);
            (Affine2::from_translation(start + vec2(whole, 0.0)), shift)
        } else {
            let scale = Affine2::from_scale(Vec2::splat(self.texels_per_point.recip()));
            (
                self.to_pixels * Affine2::from_translation(baseline + vec2(x, 0.0)) * scale,
                0.0,
            )
        }
    }
}

impl Pen<'_> {
    /// Draws a string, a number or `format_args!`. `\n` starts a new line.
    pub fn text<'f>(
        &mut self,
        text: impl Display,
        position: impl Into<Vec2>,
        style: impl Into<TextStyle<'f>>,
    ) {
        let mut string = std::mem::take(&mut self.canvas.string);
        string.clear();
        match write!(string, "{text}") {
            Ok(()) => self.draw_string(&string, position.into(), &style.into()),
            Err(_) => self.fail(Error::invalid("the text's `Display` implementation failed")),
        }
        self.canvas.string = string;
    }

    fn draw_string(&mut self, text: &str, position: Vec2, style: &TextStyle<'_>) {
        let Some(placement) = Placement::new(self.to_pixels, style.size) else {
            return;
        };
        for (line, baseline) in style.placed_lines(text) {
            let mut cursor = style.cursor();
            for (face, glyph, x) in line
                .chars()
                .filter_map(|character| cursor.advance(character))
            {
                let (to_pixels, shift) = placement.glyph(position + baseline, x);
                if let Some(bounds) = self.canvas.atlas.bounds_em(face, glyph)
                    && let Some(visible) = self.frame_in(to_pixels)
                {
                    Rendition::new(face, glyph, placement.texels_per_em, shift)
                        .tiles(bounds, visible)
                        .for_each(|tile| self.draw_tile(&tile, to_pixels, style.color));
                }
            }
        }
    }

    /// The box around the frame, in the space that `to_pixels` starts from.
    fn frame_in(&self, to_pixels: Affine2) -> Option<[Vec2; 2]> {
        let inverse = to_pixels.inverse();
        let middle = inverse.transform_point2(self.size_px / 2.0);
        let reach = inverse.matrix2.abs() * self.size_px / 2.0;
        (middle + reach)
            .is_finite()
            .then_some([middle - reach, middle + reach])
    }

    fn draw_tile(&mut self, tile: &Tile<'_>, to_pixels: Affine2, color: Vec4) {
        let place = self.canvas.atlas.place(tile).or_else(|| {
            self.flush();
            self.canvas.atlas.clear();
            self.canvas.atlas.place(tile)
        });
        let Some(place) = place else {
            return self.fail(Error::unsupported(
                "this context's textures are too small for a glyph of this size",
            ));
        };
        let (corner, size) = (tile.corner.as_vec2(), tile.size.as_vec2());
        let texels = [place, place + tile.size].map(Into::into);
        if let Some(corners) = textured_corners(&to_pixels, [corner, corner + size], texels) {
            self.push_textured(Source::Glyphs, corners, color);
        }
    }
}
