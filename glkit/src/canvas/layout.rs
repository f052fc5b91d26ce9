//! Breaks text into lines and places its glyphs, without allocating.
//!
//! Characters go left to right, one glyph each, with the font's `kern` table. There is no shaping.

use ab_glyph::{Font as _, GlyphId};
use glkit_math::{Vec2, Vec4, vec2};

use super::font::{Face, Font};
use crate::PointSize;

const SPACES_IN_TAB: f32 = 4.0;
/// Lets text be wrapped at the width that was measured for it, in spite of rounding.
const WRAP_SLACK: f32 = 1.0 + 1e-5;

/// Which part of each line is at the text's position.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Align {
    /// Its left end.
    #[default]
    Left,
    /// Its middle.
    Center,
    /// Its right end.
    Right,
}

/// Which height of the whole text is at its position.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum VerticalAlign {
    /// The top of the first line.
    #[default]
    Top,
    /// Halfway down.
    Middle,
    /// The line that the first row of letters stands on.
    Baseline,
    /// The bottom of the last line.
    Bottom,
}

/// How text looks. A bare `f32` converts to the default style of that size.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct TextStyle<'a> {
    /// `None` for the default, which a constant cannot name.
    font: Option<&'a Font>,
    pub(super) size: f32,
    pub(super) color: Vec4,
    align: Align,
    vertical_align: VerticalAlign,
    wrap_width: f32,
    line_spacing: f32,
}

impl From<f32> for TextStyle<'_> {
    fn from(size: f32) -> Self {
        Self::new(size)
    }
}

impl<'a> TextStyle<'a> {
    /// White [`Font::sans`] with an em of `size` points, placed by its top left, and not wrapped.
    pub const fn new(size: f32) -> Self {
        Self {
            font: None,
            size,
            color: Vec4::ONE,
            align: Align::Left,
            vertical_align: VerticalAlign::Top,
            wrap_width: f32::INFINITY,
            line_spacing: 1.0,
        }
    }

    /// Chooses the font.
    pub const fn font(self, font: &'a Font) -> Self {
        Self {
            font: Some(font),
            ..self
        }
    }

    /// Chooses the colour.
    pub fn color(self, color: impl Into<Vec4>) -> Self {
        Self {
            color: color.into(),
            ..self
        }
    }

    /// Chooses which part of each line is at the position.
    pub const fn align(self, align: Align) -> Self {
        Self { align, ..self }
    }

    /// Chooses which height of the text is at the position.
    pub const fn vertical_align(self, vertical_align: VerticalAlign) -> Self {
        Self {
            vertical_align,
            ..self
        }
    }

    /// Puts the middle of the text at the position, both ways.
    pub const fn centered(self) -> Self {
        self.align(Align::Center)
            .vertical_align(VerticalAlign::Middle)
    }

    /// Breaks lines that are wider than this: after a space or a hyphen, or else inside the word.
    pub const fn wrap(self, width: f32) -> Self {
        Self {
            wrap_width: width,
            ..self
        }
    }

    /// Multiplies the distance from one line to the next.
    pub const fn line_spacing(self, factor: f32) -> Self {
        Self {
            line_spacing: factor,
            ..self
        }
    }

    /// The distance from one line to the next, in points.
    pub fn line_height(&self) -> f32 {
        let [ascent, descent, gap] = self.vertical_metrics();
        (ascent + descent + gap) * self.line_spacing
    }

    /// The width of the text's widest line, and the height of them all. Empty text is one line high.
    pub fn measure(&self, text: &str) -> PointSize {
        let (count, width) = self.lines(text).fold((0, 0.0), |(count, widest), line| {
            (count + 1, line.width.max(widest))
        });
        let [ascent, descent, _] = self.vertical_metrics();
        PointSize::new(
            width,
            ascent + descent + (count - 1) as f32 * self.line_height(),
        )
    }

    /// Each line, with the start of its baseline from the text's position.
    pub(super) fn placed_lines<'t>(&self, text: &'t str) -> impl Iterator<Item = (&'t str, Vec2)> {
        let [ascent, ..] = self.vertical_metrics();
        let first_baseline = match self.vertical_align {
            VerticalAlign::Top => ascent,
            VerticalAlign::Middle => ascent - self.measure(text).height / 2.0,
            VerticalAlign::Baseline => 0.0,
            VerticalAlign::Bottom => ascent - self.measure(text).height,
        };
        let share = match self.align {
            Align::Left => 0.0,
            Align::Center => 0.5,
            Align::Right => 1.0,
        };
        let step = self.line_height();
        self.lines(text).enumerate().map(move |(row, line)| {
            (
                line.text,
                vec2(-line.width * share, first_baseline + row as f32 * step),
            )
        })
    }

    pub(super) fn cursor(&self) -> Cursor<'a> {
        Cursor {
            font: self.chosen_font(),
            size: self.size,
            x: 0.0,
            previous: None,
        }
    }

    fn chosen_font(&self) -> &'a Font {
        self.font.unwrap_or_else(|| Font::sans())
    }

    /// The height above the baseline, the depth below it and the gap between lines, in points.
    fn vertical_metrics(&self) -> [f32; 3] {
        let Face {
            font, em_per_unit, ..
        } = self.chosen_font().first_face();
        [
            font.ascent_unscaled(),
            -font.descent_unscaled(),
            font.line_gap_unscaled(),
        ]
        .map(|units| units * em_per_unit * self.size)
    }

    fn lines<'t>(&self, text: &'t str) -> impl Iterator<Item = Line<'t>> {
        text.split('\n').flat_map(|paragraph| {
            std::iter::successors(Some(self.first_line(paragraph)), |line| {
                (!line.rest.is_empty()).then(|| self.first_line(line.rest))
            })
        })
    }

    /// As much of a paragraph as fits, and at least one character.
    fn first_line<'t>(&self, paragraph: &'t str) -> Line<'t> {
        let line = |end: usize, width| Line {
            text: &paragraph[..end],
            width,
            rest: paragraph[end..].trim_start_matches(is_breaking_space),
        };
        let mut cursor = self.cursor();
        let (mut last_break, mut inked_width, mut previous) = (None, 0.0, ' ');
        for (index, character) in paragraph.char_indices() {
            let before = cursor.x;
            cursor.advance(character);
            let advances = cursor.x > before;
            if inked_width > 0.0
                && (advances || is_breaking_space(character))
                && may_break(previous, character)
            {
                last_break = Some((index, inked_width));
            }
            if advances && cursor.x > self.wrap_width * WRAP_SLACK && inked_width > 0.0 {
                let (end, width) = last_break.unwrap_or((index, inked_width));
                return line(end, width);
            }
            if !is_breaking_space(character) {
                inked_width = cursor.x;
            }
            previous = character;
        }
        line(paragraph.len(), cursor.x)
    }
}

struct Line<'t> {
    text: &'t str,
    width: f32,
    /// What is left of its paragraph.
    rest: &'t str,
}

fn is_breaking_space(character: char) -> bool {
    let is_no_break = matches!(character, '\u{a0}' | '\u{2007}' | '\u{202f}');
    (character.is_whitespace() && !is_no_break) || character == '\u{200b}'
}

fn may_break(before: char, after: char) -> bool {
    // Kana and ideographs have no spaces between their words.
    let stands_alone = matches!(after, '\u{3040}'..='\u{9fff}' | '\u{f900}'..='\u{faff}' | '\u{20000}'..='\u{3ffff}');
    is_breaking_space(after)
        || matches!(before, '-' | '\u{2010}' | '\u{2013}' | '\u{2014}')
        || stands_alone
}

/// Controls, soft hyphens, joiners, direction marks, variation selectors and byte-order marks.
fn is_invisible(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{206f}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}')
}

/// Walks along a line.
pub(super) struct Cursor<'a> {
    font: &'a Font,
    size: f32,
    x: f32,
    previous: Option<(u64, GlyphId)>,
}

impl<'a> Cursor<'a> {
    /// Moves past a character. Gives its glyph, if it has one, and the x of the glyph's origin.
    pub(super) fn advance(&mut self, character: char) -> Option<(&'a Face, GlyphId, f32)> {
        let is_tab = character == '\t';
        if is_invisible(character) && !is_tab {
            return None;
        }
        let (face, glyph) = self.font.glyph(if is_tab { ' ' } else { character });
        let scale = face.em_per_unit * self.size;
        let width = face.font.h_advance_unscaled(glyph) * scale;
        if is_tab {
            let tab = width * SPACES_IN_TAB;
            if tab > 0.0 {
                self.x = ((self.x + width / 2.0) / tab).ceil() * tab;
            }
            self.previous = None;
            return None;
        }
        if let Some((id, previous)) = self.previous.replace((face.id, glyph))
            && id == face.id
        {
            self.x += face.font.kern_unscaled(previous, glyph) * scale;
        }
        let origin = self.x;
        self.x += width;
        Some((face, glyph, origin))
    }
}
