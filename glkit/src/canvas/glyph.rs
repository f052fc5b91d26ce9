//! Turns outlines into coverage, a tile at a time.
//!
//! Most glyphs are one tile. A large one is cut up, and only the tiles in view are made, so text of
//! any size is sharp and no outline, however wild, asks for more than a tile's memory.

use ab_glyph::{
    Font as _, GlyphId, Outline, OutlineCurve, OutlinedGlyph, PxScaleFactor, Rect, point,
};
use glkit_math::glam::{IVec2, UVec2, uvec2};
use glkit_math::{Vec2, vec2};

use super::font::Face;

/// Texels around a tile that hold what lies beside it, for filtering.
pub(super) const BORDER: u32 = 1;
/// With the border, eight fit across the atlas.
const TILE_SIDE: i32 = 254;
/// Sizes are counted in these parts of a texel, and horizontal places in the second.
const SIZE_STEPS: f32 = 8.0;
const SHIFT_STEPS: f32 = 4.0;
/// The texels to an em beyond which `f32` could not place an edge well.
const MAX_SIZE: f32 = 32768.0;
/// How far a curve may be from the lines that stand for it, in texels.
const FLATNESS: f32 = 0.03;
const MAX_CURVE_LINES: f32 = 256.0;

/// The top left and bottom right of a glyph's ink, from its origin, with y downwards.
pub(super) fn bounds_em(face: &Face, glyph: GlyphId) -> Option<[Vec2; 2]> {
    let bounds = face.font.outline(glyph)?.bounds;
    Some([bounds.min, bounds.max].map(|corner| vec2(corner.x, -corner.y) * face.em_per_unit))
}

/// A glyph at one size and one fraction of a texel to the right.
#[derive(Clone, Copy)]
pub(super) struct Rendition<'a> {
    face: &'a Face,
    glyph: GlyphId,
    size_steps: u32,
    shift_steps: u8,
}

impl<'a> Rendition<'a> {
    /// The texels to an em that are used in place of `wanted`.
    pub(super) fn nearest_size(wanted: f32) -> f32 {
        (wanted.min(MAX_SIZE) * SIZE_STEPS).round().max(1.0) / SIZE_STEPS
    }

    /// The whole texels and the shift that come nearest to `x`.
    pub(super) fn split(x: f32) -> (f32, f32) {
        let x = (x * SHIFT_STEPS).round() / SHIFT_STEPS;
        (x.floor(), x - x.floor())
    }

    pub(super) fn new(face: &'a Face, glyph: GlyphId, size: f32, shift: f32) -> Self {
        Self {
            face,
            glyph,
            size_steps: (size * SIZE_STEPS) as u32,
            shift_steps: (shift * SHIFT_STEPS) as u8,
        }
    }

    fn to_texels(self, em: Vec2) -> Vec2 {
        em * (self.size_steps as f32 / SIZE_STEPS)
            + vec2(f32::from(self.shift_steps) / SHIFT_STEPS, 0.0)
    }

    /// Its tiles that touch `visible`, which is in texels from its origin.
    pub(super) fn tiles(
        self,
        bounds_em: [Vec2; 2],
        visible: [Vec2; 2],
    ) -> impl Iterator<Item = Tile<'a>> {
        // A clear texel on each side lets a filtered edge fade out.
        let min = self.to_texels(bounds_em[0]).floor().as_ivec2() - 1;
        let max = self.to_texels(bounds_em[1]).ceil().as_ivec2() + 1;
        let inside = |texel: Vec2| texel.as_ivec2().clamp(min, max) - min;
        let (from, to) = (inside(visible[0].floor()), inside(visible[1].ceil()));
        let first = from / TILE_SIDE;
        let end = if from.cmplt(to).all() {
            (to - 1) / TILE_SIDE + 1
        } else {
            first
        };
        (first.y..end.y).flat_map(move |row| {
            (first.x..end.x).map(move |column| {
                let corner = min + IVec2::new(column, row) * TILE_SIDE;
                Tile {
                    rendition: self,
                    corner,
                    size: (max - corner).min(IVec2::splat(TILE_SIDE)).as_uvec2(),
                }
            })
        })
    }
}

/// The face, the glyph, the size, the shift and the corner.
pub(super) type TileKey = (u64, GlyphId, u32, u8, IVec2);

pub(super) struct Tile<'a> {
    rendition: Rendition<'a>,
    /// Its top left, in texels from the glyph's origin.
    pub(super) corner: IVec2,
    pub(super) size: UVec2,
}

impl Tile<'_> {
    pub(super) fn key(&self) -> TileKey {
        let Rendition {
            face,
            glyph,
            size_steps,
            shift_steps,
        } = self.rendition;
        (face.id, glyph, size_steps, shift_steps, self.corner)
    }

    pub(super) fn size_with_border(&self) -> UVec2 {
        self.size + 2 * BORDER
    }

    /// Gives the coverage of each texel, border included.
    pub(super) fn rasterize(&self, mut put: impl FnMut(UVec2, u8)) {
        let Rendition { face, glyph, .. } = self.rendition;
        let size = self.size_with_border();
        // The rasteriser does not clip sideways, so what is beyond is pressed into a spare column.
        let spare = uvec2(1, 0);
        let extent = (size + 2 * spare).as_vec2();
        let origin = self.corner.as_vec2() - (spare + BORDER).as_vec2();
        let place = |unit: &ab_glyph::Point| {
            self.rendition
                .to_texels(vec2(unit.x, -unit.y) * face.em_per_unit)
                - origin
        };
        let mut curves = Vec::new();
        let mut line = |from, to| add_pressed_line(&mut curves, from, to, 0.5..extent.x - 0.5);
        for curve in face
            .font
            .outline(glyph)
            .iter()
            .flat_map(|outline| &outline.curves)
        {
            match curve {
                OutlineCurve::Line(from, to) => line(place(from), place(to)),
                OutlineCurve::Quad(from, control, to) => {
                    let [from, control, to] = [from, control, to].map(place);
                    flatten(
                        [
                            from,
                            from.lerp(control, 2.0 / 3.0),
                            to.lerp(control, 2.0 / 3.0),
                            to,
                        ],
                        &mut line,
                    );
                }
                OutlineCurve::Cubic(from, first, second, to) => {
                    flatten([from, first, second, to].map(place), &mut line)
                }
            }
        }
        let bounds = Rect {
            min: point(0.0, 0.0),
            max: point(extent.x, extent.y),
        };
        // The outline is in texels already, with y downwards.
        let unchanged = PxScaleFactor {
            horizontal: 1.0,
            vertical: -1.0,
        };
        OutlinedGlyph::new(glyph.with_scale(1.0), Outline { bounds, curves }, unchanged).draw(
            |x, y, coverage| {
                if (1..=size.x).contains(&x) {
                    put(uvec2(x, y) - spare, (coverage * 255.0).round() as u8);
                }
            },
        );
    }
}

fn flatten([a, b, c, d]: [Vec2; 4], line: &mut impl FnMut(Vec2, Vec2)) {
    // Wang's bound on the lines that a cubic needs.
    let bend = (a - 2.0 * b + c).length().max((b - 2.0 * c + d).length());
    let lines = (0.75 * bend / FLATNESS)
        .sqrt()
        .ceil()
        .clamp(1.0, MAX_CURVE_LINES);
    let mut from = a;
    for step in 1..lines as u32 {
        let t = step as f32 / lines;
        let middle = b.lerp(c, t);
        let to = a
            .lerp(b, t)
            .lerp(middle, t)
            .lerp(middle.lerp(c.lerp(d, t), t), t);
        line(from, to);
        from = to;
    }
    line(from, d);
}

/// Adds a line, with its parts outside `across` moved sideways to the edge.
fn add_pressed_line(
    curves: &mut Vec<OutlineCurve>,
    from: Vec2,
    to: Vec2,
    across: std::ops::Range<f32>,
) {
    let press = |x: f32| x.clamp(across.start, across.end);
    let (first_x, last_x) = (press(from.x), press(to.x));
    let (first_y, last_y) = if first_x == last_x {
        (from.y, to.y)
    } else {
        let slope = (to.y - from.y) / (to.x - from.x);
        (
            from.y + (first_x - from.x) * slope,
            to.y + (last_x - to.x) * slope,
        )
    };
    let points = [
        point(first_x, from.y),
        point(first_x, first_y),
        point(last_x, last_y),
        point(last_x, to.y),
    ];
    let parts = points.windows(2).filter(|ends| ends[0].y != ends[1].y);
    curves.extend(parts.map(|ends| OutlineCurve::Line(ends[0], ends[1])));
}
