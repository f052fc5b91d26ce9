//! The pictures of the glyphs that have been drawn, packed on shelves in one texture.
//!
//! Nothing is ever evicted alone. When it is full, the pen draws what it has gathered and empties it,
//! so its size is bounded and no quad outlives its glyph.

use std::collections::HashMap;
use std::ops::Range;

use ab_glyph::GlyphId;
use glkit_math::Vec2;
use glkit_math::glam::{UVec2, uvec2};

use super::font::Face;
use super::glyph::{self, Tile, TileKey};
use super::last_use::LastUse;
use crate::image::{Channels, Format, Picture};
use crate::{Frame, GlkContext, GlkTextureLoader, PixelSize, Result, Texture};

const MAX_SIDE: u32 = 2048;
const MIN_ROWS: u32 = 32;
/// Shelves' heights are multiples of this, so that glyphs of like sizes share them.
const SHELF_STEP: u32 = 8;
const MAX_KNOWN_BOUNDS: usize = 1 << 16;

struct Shelf {
    top: u32,
    height: u32,
    used_width: u32,
}

pub(super) struct Atlas {
    context: GlkContext,
    side: u32,
    /// Whole rows, as many as a power of two.
    coverage: Vec<u8>,
    shelves: Vec<Shelf>,
    /// The top left of each tile, inside its border.
    places: HashMap<TileKey, UVec2>,
    bounds: HashMap<(u64, GlyphId), Option<[Vec2; 2]>>,
    stale_rows: Option<Range<u32>>,
    texture: Option<Texture>,
    /// A render target's frame can be inside a view's, so there may be several.
    uses: Vec<LastUse>,
    pub(super) uploads: u64,
}

impl Atlas {
    pub(super) const FORMAT: Format = Format::bytes(Channels::Alpha);

    pub(super) fn new(context: &GlkContext) -> Self {
        Self {
            context: context.clone(),
            side: context.limits().max_texture_size.min(MAX_SIDE),
            coverage: Vec::new(),
            shelves: Vec::new(),
            places: HashMap::new(),
            bounds: HashMap::new(),
            stale_rows: None,
            texture: None,
            uses: Vec::new(),
            uploads: 0,
        }
    }

    /// As [`glyph::bounds_em`], without reading the outline each time.
    pub(super) fn bounds_em(&mut self, face: &Face, glyph: GlyphId) -> Option<[Vec2; 2]> {
        if self.bounds.len() > MAX_KNOWN_BOUNDS {
            self.bounds.clear();
        }
        *self
            .bounds
            .entry((face.id, glyph))
            .or_insert_with(|| glyph::bounds_em(face, glyph))
    }

    /// Where the tile's top left is, or `None` if it is new and there is no room.
    pub(super) fn place(&mut self, tile: &Tile<'_>) -> Option<UVec2> {
        if let Some(&place) = self.places.get(&tile.key()) {
            return Some(place);
        }
        let size = tile.size_with_border();
        let corner = self.allocate(size)?;
        let bottom = corner.y + size.y;
        let rows = bottom.next_power_of_two().clamp(MIN_ROWS, self.side);
        let bytes = self.coverage.len().max((rows * self.side) as usize);
        self.coverage.resize(bytes, 0);
        tile.rasterize(|texel, coverage| {
            let texel = corner + texel;
            self.coverage[(texel.y * self.side + texel.x) as usize] = coverage;
        });
        let stale = self.stale_rows.take().unwrap_or(corner.y..bottom);
        self.stale_rows = Some(stale.start.min(corner.y)..stale.end.max(bottom));
        self.places.insert(tile.key(), corner + glyph::BORDER);
        Some(corner + glyph::BORDER)
    }

    fn allocate(&mut self, size: UVec2) -> Option<UVec2> {
        let height = size.y.next_multiple_of(SHELF_STEP);
        let fits = |shelf: &Shelf| shelf.height == height && shelf.used_width + size.x <= self.side;
        let index = self.shelves.iter().position(fits).or_else(|| {
            let top = self
                .shelves
                .last()
                .map_or(0, |shelf| shelf.top + shelf.height);
            (top + height <= self.side && size.x <= self.side).then(|| {
                self.shelves.push(Shelf {
                    top,
                    height,
                    used_width: 0,
                });
                self.shelves.len() - 1
            })
        })?;
        let shelf = &mut self.shelves[index];
        shelf.used_width += size.x;
        Some(uvec2(shelf.used_width - size.x, shelf.top))
    }

    /// Forgets every tile. No quad that samples one is waiting to be drawn.
    pub(super) fn clear(&mut self) {
        self.shelves.clear();
        self.places.clear();
        self.coverage.clear();
        self.stale_rows = None;
    }

    /// The texture with every tile in it, for this frame to draw with. There is a tile.
    pub(super) fn texture_for(&mut self, frame: &Frame<'_>) -> Result<&Texture> {
        let size = PixelSize::new(self.side, self.coverage.len() as u32 / self.side);
        self.uses.retain(|last_use| !last_use.is_past());
        let texture = match (self.texture.take(), self.stale_rows.take()) {
            (Some(texture), None) => texture,
            (Some(texture), Some(rows)) if self.uses.is_empty() && texture.info().size == size => {
                let bytes = (rows.start * self.side) as usize..(rows.end * self.side) as usize;
                texture.object().overwrite_alpha_rows(
                    self.side,
                    rows.start,
                    &self.coverage[bytes],
                )?;
                self.uploads += 1;
                texture
            }
            _ => {
                self.uses.clear();
                let picture = Picture::new(Self::FORMAT, size, self.coverage.clone());
                self.uploads += 1;
                GlkTextureLoader::new().load_picture(&self.context, picture)?
            }
        };
        self.uses.push(LastUse::in_frame(frame));
        Ok(self.texture.insert(texture))
    }
}
