//! The pixels of the tile being drawn: a plane for each target, with a packed texel for each sample.
//!
//! A texel of several words has a run of cells for each. A plane does the least that it can. It is
//! loaded only when a draw needs it and no clear came first, a clear of the whole tile only notes the
//! value, and it is stored only if it changed.

use super::grid::{Grid, QUADS_ACROSS, TILE_QUADS};
use super::surfaces::{RESOLVED, Surfaces};
use crate::format::{Layout, Words};
use crate::frame::{DEPTH, Frame, PLANES, STENCIL};
use crate::packing::mean;
use crate::simd::{Ints, LANES, Mask, Simd, Vector, with_simd};
use crate::window::PixelBox;
use crate::{Clear, Texel};

/// What is known of a plane. By default, only the image has it.
#[derive(Clone, Copy, Default)]
struct Content {
    /// The texel that every sample held before any was drawn to.
    background: Option<Words>,
    /// Whether the image needs the background, as the cells' stand-in.
    cleared: bool,
    /// Whether the cells are valid.
    present: bool,
    /// Whether the cells have been drawn to.
    drawn: bool,
}

impl Content {
    fn uniform(&self) -> Option<Words> {
        self.background.filter(|_| !self.drawn)
    }
}

#[derive(Default)]
pub(super) struct Planes {
    pub cells: [Vec<Vector>; PLANES],
    contents: [Content; PLANES],
    resolved: Vec<Vector>,
    /// Each tile has the same clear, and for most that is all there is to do.
    last_packed: [Option<(&'static Layout, Texel, Words)>; PLANES],
    /// The tile's part of the area.
    pub pixels: PixelBox,
}

impl Planes {
    pub fn begin(&mut self, pixels: PixelBox) {
        (self.pixels, self.contents) = (pixels, Default::default());
    }

    /// Makes a plane's cells valid.
    #[inline]
    pub fn prepare(
        &mut self,
        frame: &Frame<'_>,
        surfaces: &Surfaces<'_>,
        plane: usize,
        will_write: bool,
    ) {
        if !self.contents[plane].present {
            self.bring_in(frame, surfaces, plane);
        }
        self.contents[plane].drawn |= will_write;
    }

    /// Readies a plane for a draw that replaces every bit of every sample in [`Self::pixels`].
    pub fn overwrite(&mut self, frame: &Frame<'_>, surfaces: &Surfaces<'_>, plane: usize) {
        if surfaces.overhangs(plane, self.pixels) {
            return self.prepare(frame, surfaces, plane, true);
        }
        self.make_room(frame, plane);
        self.contents[plane] = Content {
            present: true,
            drawn: true,
            ..Content::default()
        };
    }

    fn make_room(&mut self, frame: &Frame<'_>, plane: usize) {
        let parts = frame.layouts[plane].map_or(1, Layout::parts);
        let len = parts * Grid::get(frame.multisampled).cells();
        self.cells[plane].resize(len, Vector::default());
    }

    /// Takes the background from the image's notes, if nothing else is known yet.
    fn consult(&mut self, surfaces: &Surfaces<'_>, plane: usize) {
        let content = &mut self.contents[plane];
        if !content.present && content.background.is_none() {
            content.background = surfaces.tile(plane, self.pixels).filled();
        }
    }

    #[inline(never)]
    fn bring_in(&mut self, frame: &Frame<'_>, surfaces: &Surfaces<'_>, plane: usize) {
        self.make_room(frame, plane);
        self.consult(surfaces, plane);
        let (cells, content) = (&mut self.cells[plane], &mut self.contents[plane]);
        content.present = true;
        let Some(words) = content.background else {
            return surfaces.tile(plane, self.pixels).load(frame.level, cells);
        };
        let parts = cells.chunks_mut(Grid::get(frame.multisampled).cells());
        for (part, word) in parts.zip(words) {
            with_simd!(frame.level, |_simd| part.fill(Vector([word; LANES])));
        }
    }

    pub fn clear(&mut self, frame: &Frame<'_>, surfaces: &Surfaces<'_>, clear: &Clear) {
        let pixels = self.pixels.within(clear.scissor);
        if pixels.is_empty() {
            return;
        }
        for (plane, layout) in frame.layouts.into_iter().enumerate() {
            let Some(layout) = layout else { continue };
            let Some((texel, bits)) = cleared_bits(clear, plane, layout) else {
                continue;
            };
            let words = self.pack(plane, layout, texel);
            let whole = pixels == self.pixels && !surfaces.overhangs(plane, pixels);
            if whole && bits == [u32::MAX; 4] {
                self.contents[plane] = Content {
                    background: Some(words),
                    cleared: true,
                    ..Content::default()
                };
                continue;
            }
            self.prepare(frame, surfaces, plane, true);
            let grid = Grid::get(frame.multisampled);
            let pixels = pixels.relative_to(self.pixels.min);
            for (part, cells) in self.cells[plane].chunks_mut(grid.cells()).enumerate() {
                with_simd!(frame.level, |simd| {
                    clear_part(simd, grid, cells, pixels, words[part], bits[part])
                });
            }
        }
    }

    fn pack(&mut self, plane: usize, layout: &'static Layout, texel: Texel) -> Words {
        match self.last_packed[plane] {
            Some((last, of, words)) if std::ptr::eq(last, layout) && of == texel => words,
            _ => {
                self.last_packed[plane]
                    .insert((layout, texel, layout.pack_words(texel)))
                    .2
            }
        }
    }

    /// Resolves and stores.
    pub fn finish(&mut self, frame: &Frame<'_>, surfaces: &Surfaces<'_>) {
        if let Some(plane) = surfaces.resolve {
            self.resolve(frame, surfaces, plane);
        }
        for (plane, content) in self.contents.iter().enumerate() {
            if !((content.drawn || content.cleared) && surfaces.stores(plane)) {
                continue;
            }
            let tile = surfaces.tile(plane, self.pixels);
            match content.uniform() {
                Some(words) => tile.fill(frame.level, words),
                None => tile.store(frame.level, &self.cells[plane], content.background),
            }
        }
    }

    fn resolve(&mut self, frame: &Frame<'_>, surfaces: &Surfaces<'_>, plane: usize) {
        let Some(layout) = frame.layouts[plane] else {
            return;
        };
        let tile = surfaces.tile(RESOLVED, self.pixels);
        self.consult(surfaces, plane);
        if let Some(words) = self.contents[plane].uniform() {
            return tile.fill(frame.level, words);
        }
        self.prepare(frame, surfaces, plane, false);
        let len = layout.parts() * TILE_QUADS / 4;
        self.resolved.resize(len, Vector::default());
        let samples = self.cells[plane].chunks(TILE_QUADS);
        let parts = samples.zip(self.resolved.chunks_mut(TILE_QUADS / 4));
        for (part, (samples, resolved)) in parts.enumerate() {
            mean::resolve(frame.level, layout, part, samples, resolved);
        }
        tile.store(frame.level, &self.resolved, self.contents[plane].background);
    }
}

/// The texel that a clear gives a plane, and which bits of the packed one, if any.
fn cleared_bits(clear: &Clear, plane: usize, layout: &Layout) -> Option<(Texel, Words)> {
    match plane {
        DEPTH => Some(([clear.depth?.to_bits(), 0, 0, 0], [u32::MAX; 4])),
        STENCIL => {
            let (value, bits) = clear.stencil.filter(|&(_, bits)| bits != 0)?;
            let bits = u32::from(bits) | !0xff;
            Some((
                [value.into(), 0, 0, 0],
                [bits, u32::MAX, u32::MAX, u32::MAX],
            ))
        }
        _ => {
            let (texel, channels) = clear.colors[plane]?;
            let mask = layout.write_mask(channels);
            (mask != 0).then(|| (texel, layout.written_bits(mask)))
        }
    }
}

/// Sets some `bits` of every sample of some pixels.
#[cfg_attr(optimized, inline(always))]
fn clear_part<S: Simd>(
    simd: S,
    grid: &Grid,
    cells: &mut [Vector],
    pixels: PixelBox,
    word: u32,
    bits: u32,
) {
    let (word, bits) = (
        Ints::splat(simd, word as i32),
        Ints::splat(simd, bits as i32),
    );
    let across = cells.len() / QUADS_ACROSS;
    let rows = pixels.min[1] as usize / 2..(pixels.max[1] as usize).div_ceil(2);
    let cells = &mut cells[..rows.end * across];
    for (index, cell) in cells.iter_mut().enumerate().skip(rows.start * across) {
        let mut inside = Mask::splat(simd, true);
        for (axis, corner) in grid.corner(index).into_iter().enumerate() {
            let at = (Ints::load(simd, &grid.eighths[axis]) >> 3) + corner;
            inside = inside & at.constant(pixels.min[axis]).le(at);
            inside = inside & at.lt(at.constant(pixels.max[axis]));
        }
        let stored = Ints::load(simd, cell);
        *cell = inside.select(stored.merge(word, bits), stored).vector();
    }
}
