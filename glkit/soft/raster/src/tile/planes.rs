//! The pixels of the tile being drawn: a plane for each target, with a packed word for each sample.
//!
//! A plane does the least that it can. It is loaded only when a draw needs it and no clear came first,
//! a clear of the whole tile only notes the value, and it is stored only if it changed.

use super::grid::{Grid, QUADS_ACROSS, TILE_QUADS};
use super::surfaces::{RESOLVED, Surfaces};
use super::{DEPTH, PLANES, STENCIL};
use crate::format::Layout;
use crate::pass::Frame;
use crate::simd::{LANES, Vector, with_simd};
use crate::window::PixelBox;
use crate::{Clear, packing};

#[derive(Clone, Copy, Default, PartialEq)]
enum Content {
    /// Only the image has it.
    #[default]
    Unloaded,
    /// Every sample is this word, though no memory says so yet.
    Filled(u32),
    /// The cells are the same as the image.
    Loaded,
    Changed,
}

#[derive(Default)]
pub(super) struct Planes {
    pub cells: [Vec<Vector>; PLANES],
    contents: [Content; PLANES],
    resolved: Vec<Vector>,
    /// The tile's part of the area.
    pub pixels: PixelBox,
}

impl Planes {
    pub fn begin(&mut self, pixels: PixelBox) {
        (self.pixels, self.contents) = (pixels, [Content::Unloaded; PLANES]);
    }

    /// Makes a plane's cells valid.
    pub fn prepare(
        &mut self,
        frame: &Frame<'_>,
        surfaces: &Surfaces<'_>,
        plane: usize,
        will_write: bool,
    ) {
        let (cells, content) = (&mut self.cells[plane], &mut self.contents[plane]);
        cells.resize(Grid::get(frame.multisampled).cells(), Vector::default());
        match *content {
            Content::Unloaded => surfaces.tile(plane, self.pixels).load(frame.level, cells),
            Content::Filled(word) => {
                with_simd!(frame.level, |_simd| cells.fill(Vector([word; LANES])))
            }
            Content::Loaded | Content::Changed => {}
        }
        let unchanged = !will_write && matches!(*content, Content::Unloaded | Content::Loaded);
        *content = if unchanged {
            Content::Loaded
        } else {
            Content::Changed
        };
    }

    pub fn clear(&mut self, frame: &Frame<'_>, surfaces: &Surfaces<'_>, clear: &Clear) {
        let pixels = self.pixels.within(clear.scissor);
        for (plane, layout) in frame.layouts.iter().enumerate() {
            let Some((word, bits)) = layout.and_then(|layout| cleared_bits(clear, plane, layout))
            else {
                continue;
            };
            if bits == u32::MAX && pixels == self.pixels && !surfaces.overhangs(plane, pixels) {
                self.contents[plane] = Content::Filled(word);
            } else if bits != 0 {
                self.prepare(frame, surfaces, plane, true);
                let grid = Grid::get(frame.multisampled);
                clear_part(
                    grid,
                    &mut self.cells[plane],
                    pixels.relative_to(self.pixels.min),
                    word,
                    bits,
                );
            }
        }
    }

    /// Resolves and stores.
    pub fn finish(&mut self, frame: &Frame<'_>, surfaces: &Surfaces<'_>) {
        if let Some(plane) = surfaces.resolve {
            self.resolve(frame, surfaces, plane);
        }
        for plane in (0..PLANES).filter(|&plane| surfaces.stores(plane)) {
            match self.contents[plane] {
                Content::Filled(word) => surfaces.tile(plane, self.pixels).fill(word),
                Content::Changed => surfaces
                    .tile(plane, self.pixels)
                    .store(frame.level, &self.cells[plane]),
                Content::Unloaded | Content::Loaded => {}
            }
        }
    }

    fn resolve(&mut self, frame: &Frame<'_>, surfaces: &Surfaces<'_>, plane: usize) {
        if let Content::Filled(word) = self.contents[plane] {
            return surfaces.tile(RESOLVED, self.pixels).fill(word);
        }
        let Some(layout) = frame.layouts[plane] else {
            return;
        };
        self.prepare(frame, surfaces, plane, false);
        self.resolved.resize(TILE_QUADS / 4, Vector::default());
        let samples = bytemuck::cast_slice(&self.cells[plane]);
        packing::resolve(frame.level, layout, samples, &mut self.resolved);
        surfaces
            .tile(RESOLVED, self.pixels)
            .store(frame.level, &self.resolved);
    }
}

/// The word that a clear gives a plane, and which of its bits.
fn cleared_bits(clear: &Clear, plane: usize, layout: &Layout) -> Option<(u32, u32)> {
    match plane {
        DEPTH => clear
            .depth
            .map(|depth| (layout.pack([depth.to_bits(), 0, 0, 0]), u32::MAX)),
        STENCIL => clear.stencil.map(|(value, bits)| {
            (
                value.into(),
                if bits == 0 {
                    0
                } else {
                    u32::from(bits) | !0xff
                },
            )
        }),
        _ => clear.colors[plane]
            .map(|(texel, channels)| (layout.pack(texel), layout.write_mask(channels))),
    }
}

fn clear_part(grid: &Grid, cells: &mut [Vector], pixels: PixelBox, word: u32, bits: u32) {
    let samples = if grid.multisampled { 4 } else { 1 };
    let blocks: &mut [[u32; 4]] = bytemuck::cast_slice_mut(cells);
    let [xs, ys] = [0, 1].map(|axis| pixels.min[axis] as usize..pixels.max[axis] as usize);
    for y in ys {
        let row = &mut blocks[y / 2 * QUADS_ACROSS * samples..];
        for x in xs.clone() {
            for block in &mut row[x / 2 * samples..][..samples] {
                let stored = &mut block[y % 2 * 2 + x % 2];
                *stored = *stored & !bits | word & bits;
            }
        }
    }
}
