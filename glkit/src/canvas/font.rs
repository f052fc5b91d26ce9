//! Typefaces, and the choice among them for each character.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, LazyLock};

use ab_glyph::{Font as _, FontArc, FontVec, GlyphId};

use crate::image::cannot_load;
use crate::{Error, ErrorKind, Result};

const MAX_BYTES: u64 = 256 << 20;
/// The glyph that a font draws for a character that it lacks.
const MISSING: GlyphId = GlyphId(0);

#[derive(Clone)]
pub(super) struct Face {
    /// Never used again, so an atlas cannot mistake a new face for one that is gone.
    pub(super) id: u64,
    pub(super) font: FontArc,
    pub(super) em_per_unit: f32,
}

/// A TrueType or OpenType font, and those to fall back on. Clones are cheap, and it needs no context.
///
/// ```
/// use glkit::canvas::{Font, TextStyle};
///
/// let font = Font::monospace().with_fallback(Font::sans());
/// let width = |text| TextStyle::new(16.0).font(&font).measure(text).width;
/// assert_eq!(width("iii"), width("WWW"));
/// ```
#[derive(Clone)]
pub struct Font {
    /// At least one.
    faces: Arc<[Face]>,
}

macro_rules! built_in {
    ($bytes:expr) => {{
        static FONT: LazyLock<Font> = LazyLock::new(|| {
            Font::of(FontArc::try_from_slice($bytes).expect("DejaVu's files are sound"))
        });
        &FONT
    }};
}

impl Font {
    /// DejaVu Sans, the default: Latin, Greek, Cyrillic and many symbols, but no Chinese, Japanese or Korean.
    pub fn sans() -> &'static Self {
        built_in!(dejavu::sans::regular())
    }

    /// DejaVu Sans Bold.
    pub fn bold() -> &'static Self {
        built_in!(dejavu::sans::bold())
    }

    /// DejaVu Sans Mono, whose characters all have one width.
    pub fn monospace() -> &'static Self {
        built_in!(dejavu::sans_mono::regular())
    }

    /// Reads a `.ttf` or `.otf` file of up to 256 MiB, or the first font of a `.ttc` collection.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let read = || {
            let mut bytes = Vec::new();
            let file = File::open(path)?;
            check_length(file.metadata()?.len())?;
            // A pipe states no length.
            file.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
            Self::from_bytes(bytes)
        };
        read().map_err(|error| cannot_load(path, error))
    }

    /// Takes the contents of a file, as from `include_bytes!`.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Result<Self> {
        let bytes = bytes.into();
        check_container(&bytes)?;
        let font = FontVec::try_from_vec(bytes)
            .map_err(|_| damaged("its header tables cannot be read"))?;
        if font.ascent_unscaled() <= font.descent_unscaled() {
            return Err(damaged("its lines have no height"));
        }
        if !(0..font.glyph_count()).any(|glyph| font.outline(GlyphId(glyph as u16)).is_some()) {
            return Err(Error::unsupported(
                "the font has no outlines; bitmap and colour fonts cannot be drawn",
            ));
        }
        Ok(Self::of(font.into()))
    }

    /// This font, with `fallback` for the characters that it lacks. Lines keep this one's height.
    #[must_use]
    pub fn with_fallback(&self, fallback: &Self) -> Self {
        Self {
            faces: self.faces.iter().chain(&*fallback.faces).cloned().collect(),
        }
    }

    /// Whether it or a fallback has the character. One that is missing is drawn as the font's own mark, often a box.
    pub fn has_char(&self, character: char) -> bool {
        self.glyph(character).1 != MISSING
    }

    fn of(font: FontArc) -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        let face = Face {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            em_per_unit: font.units_per_em().map_or(1.0, f32::recip),
            font,
        };
        Self {
            faces: Arc::new([face]),
        }
    }

    pub(super) fn first_face(&self) -> &Face {
        &self.faces[0]
    }

    pub(super) fn glyph(&self, character: char) -> (&Face, GlyphId) {
        self.faces
            .iter()
            .map(|face| (face, face.font.glyph_id(character)))
            .find(|&(_, glyph)| glyph != MISSING)
            .unwrap_or((self.first_face(), MISSING))
    }
}

impl fmt::Debug for Font {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Font({} fallbacks)", self.faces.len() - 1)
    }
}

fn damaged(cause: impl fmt::Display) -> Error {
    Error::new(
        ErrorKind::Damaged,
        format_args!("the font is damaged: {cause}"),
    )
}

fn check_length(bytes: u64) -> Result {
    if bytes > MAX_BYTES {
        return Err(Error::new(
            ErrorKind::TooLarge,
            "the font is larger than the limit of 256 MiB",
        ));
    }
    Ok(())
}

/// The parser takes a table that runs past the end for one that is absent, and would draw blanks.
fn check_container(bytes: &[u8]) -> Result {
    check_length(bytes.len() as u64)?;
    let cut_short = || damaged(format_args!("it is cut short, at {} bytes", bytes.len()));
    let word = |at: usize| {
        let word = bytes
            .get(at..)
            .and_then(<[u8]>::first_chunk)
            .ok_or_else(cut_short);
        word.map(|&word| u32::from_be_bytes(word) as usize)
    };
    let directory = match bytes.first_chunk().ok_or_else(cut_short)? {
        [0, 1, 0, 0] | b"OTTO" | b"true" => 0,
        b"ttcf" => word(12)?.min(bytes.len()),
        b"wOFF" | b"wOF2" => {
            return Err(Error::unsupported(
                "the font is a compressed web font (WOFF); use its .ttf or .otf",
            ));
        }
        _ => {
            return Err(Error::new(
                ErrorKind::UnknownFormat,
                "this is not a TrueType or OpenType font",
            ));
        }
    };
    let tables = word(directory + 4)? >> 16;
    for record in (directory + 12..).step_by(16).take(tables) {
        if word(record + 8)?.saturating_add(word(record + 12)?) > bytes.len() {
            return Err(cut_short());
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::super::glyph::{Rendition, bounds_em};
    use super::*;
    use glkit_math::Vec2;

    #[test]
    fn a_font_that_is_cut_short_is_refused() {
        let bytes = dejavu::sans_mono::regular();
        assert!(Font::from_bytes(bytes).unwrap().has_char('ж'));
        for length in [3, 11, 100, bytes.len() / 2, bytes.len() - 8] {
            let error = Font::from_bytes(&bytes[..length]).unwrap_err();
            assert_eq!(
                error.to_string(),
                format!("the font is damaged: it is cut short, at {length} bytes")
            );
        }
    }

    #[test]
    fn a_scrambled_font_is_refused_or_drawn() {
        let (mut seed, mut texels) = (1_u32, 0);
        for _ in 0..40 {
            let mut bytes = dejavu::sans_mono::regular().to_vec();
            for _ in 0..2000 {
                seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
                let at = (seed >> 8) as usize % bytes.len();
                bytes[at] = seed as u8;
            }
            let Ok(font) = Font::from_bytes(bytes) else {
                continue;
            };
            for (face, glyph) in ('!'..='ÿ').map(|character| font.glyph(character)) {
                let Some(bounds) = bounds_em(face, glyph) else {
                    continue;
                };
                for tile in Rendition::new(face, glyph, 8.0, 0.0)
                    .tiles(bounds, [Vec2::splat(-9.0), Vec2::splat(9.0)])
                {
                    tile.rasterize(|texel, _| {
                        assert!(texel.cmplt(tile.size_with_border()).all());
                        texels += 1;
                    });
                }
            }
        }
        assert!(texels > 0);
    }
}
