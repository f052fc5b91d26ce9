//! The images of a pass, divided so that threads can read and write different tiles.
//!
//! Each row of tiles is a band with a lock, held only while a tile is copied. A tile is written in
//! patches, and a patch that the image's notes show to be right already is left alone.

mod transfer;

use std::sync::{Mutex, MutexGuard};

use transfer::{ALL_PATCHES, Window, plain_patches};

use super::grid::QUADS_ACROSS;
use crate::format::{Layout, Words};
use crate::frame::PLANES;
use crate::image::Fill;
use crate::simd::{Level, Vector};
use crate::unchecked::lock;
use crate::window::{MAX_TILES, PixelBox, TILE_SIZE};
use crate::{Image, Target};

/// The surface after those of the planes.
pub(super) const RESOLVED: usize = PLANES;

type Band<'a> = [&'a mut [u8]; PLANES + 1];

#[derive(Clone, Copy)]
struct Surface<'a> {
    layout: &'static Layout,
    size: PixelBox,
    pitch: usize,
    multisampled: bool,
    store: bool,
    fills: &'a [Fill],
}

pub(crate) struct Surfaces<'a> {
    surfaces: [Option<Surface<'a>>; PLANES + 1],
    bands: [Mutex<Band<'a>>; MAX_TILES],
    /// The plane that goes to [`RESOLVED`].
    pub(super) resolve: Option<usize>,
}

/// The columns and rows of an image's tiles.
fn tiles_of(size: PixelBox) -> [usize; 2] {
    size.max.map(|size| (size as usize).div_ceil(TILE_SIZE))
}

impl<'a> Surfaces<'a> {
    /// Every plane is stored unless this is the `last` round.
    pub fn new(
        planes: &'a mut [Option<Target<'_>>; PLANES],
        resolve: Option<(usize, &'a mut Image)>,
        last: bool,
    ) -> Self {
        let mut this = Self {
            surfaces: [None; PLANES + 1],
            bands: std::array::from_fn(|_| Mutex::default()),
            resolve: resolve.as_ref().map(|&(plane, _)| plane),
        };
        for (index, plane) in planes.iter_mut().enumerate() {
            if let Some(target) = plane {
                this.add(index, target.image, target.store || !last);
            }
        }
        if let Some((_, image)) = resolve {
            this.add(RESOLVED, image, true);
        }
        this
    }

    fn add(&mut self, index: usize, image: &'a mut Image, store: bool) {
        let (pitch, multisampled) = (image.pitch(), image.samples() > 1);
        let layout = image.format().layout();
        let size = PixelBox::sized(image.width(), image.height());
        let (bytes, fills) = image.bytes_and_fills();
        self.surfaces[index] = Some(Surface {
            layout,
            size,
            pitch,
            multisampled,
            store,
            fills: fills.tiles(tiles_of(size).into_iter().product()),
        });
        let rows = if multisampled {
            QUADS_ACROSS
        } else {
            TILE_SIZE
        };
        let bands = bytes.chunks_mut((rows * pitch).max(1));
        for (band, bytes) in self.bands.iter().zip(bands) {
            lock(band)[index] = bytes;
        }
    }

    pub(super) fn stores(&self, index: usize) -> bool {
        self.surfaces[index].is_some_and(|surface| surface.store)
    }

    /// Whether storing a tile writes more than its pixels, because a smaller target ends it mid-quad.
    pub(super) fn overhangs(&self, index: usize, pixels: PixelBox) -> bool {
        self.surfaces[index].is_some_and(|surface| {
            let mut ends = pixels.max.into_iter().zip(surface.size.max);
            surface.multisampled && ends.any(|(end, size)| end % 2 == 1 && end < size)
        })
    }

    /// One tile of a surface that exists. `pixels` starts at the tile's corner.
    pub(super) fn tile(&self, index: usize, pixels: PixelBox) -> SurfaceTile<'_, 'a> {
        let surface = self.surfaces[index].as_ref();
        let surface = surface.expect("a plane is used only if it has a target");
        let [column, row] = pixels.min.map(|start| start as usize / TILE_SIZE);
        SurfaceTile {
            band: &self.bands[row],
            index,
            surface,
            fill: &surface.fills[row * tiles_of(surface.size)[0] + column],
            pixels,
        }
    }
}

pub(super) struct SurfaceTile<'s, 'a> {
    band: &'s Mutex<Band<'a>>,
    index: usize,
    surface: &'s Surface<'a>,
    fill: &'a Fill,
    pixels: PixelBox,
}

impl<'a> SurfaceTile<'_, 'a> {
    /// The packed texel that every sample is known to hold.
    pub fn filled(&self) -> Option<Words> {
        let (patches, words) = self.fill.get();
        (patches == ALL_PATCHES).then_some(words)
    }

    pub fn load(&self, level: Level, cells: &mut [Vector]) {
        self.window(&mut lock(self.band)).load(level, cells);
    }

    /// `background` is a packed texel that some patches may still be filled with.
    pub fn store(&self, level: Level, cells: &[Vector], background: Option<Words>) {
        let Surface {
            layout,
            multisampled,
            ..
        } = *self.surface;
        let plain = background.map_or(0, |words| {
            plain_patches(level, multisampled, cells, &words[..layout.parts()])
        });
        let stale = self.note(plain, background.unwrap_or_default());
        if stale != 0 {
            self.window(&mut lock(self.band)).store(level, cells, stale);
        }
    }

    /// Sets every sample to one packed texel.
    pub fn fill(&self, level: Level, words: Words) {
        let stale = self.note(ALL_PATCHES, words);
        if stale != 0 {
            self.window(&mut lock(self.band)).fill(level, words, stale);
        }
    }

    /// Notes which patches are about to be filled with `words`, and returns those that need writing.
    fn note(&self, plain: u32, words: Words) -> u32 {
        let (noted, noted_words) = self.fill.get();
        let right = if noted_words == words {
            noted & plain
        } else {
            0
        };
        // A smaller target may keep the pass from the rest of this image's tile.
        let whole = (0..2).all(|axis| {
            let end = self.pixels.min[axis] + TILE_SIZE as i32;
            self.pixels.max[axis] == end.min(self.surface.size.max[axis])
        });
        self.fill.set(if whole { plain } else { right }, words);
        !right
    }

    fn window<'b>(&self, band: &'b mut MutexGuard<'_, Band<'a>>) -> Window<'b> {
        let size = self.pixels.relative_to(self.pixels.min).max;
        Window {
            band: band[self.index],
            layout: self.surface.layout,
            pitch: self.surface.pitch,
            multisampled: self.surface.multisampled,
            left: self.pixels.min[0] as usize,
            size: size.map(|size| size as usize),
        }
    }
}
