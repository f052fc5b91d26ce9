//! The images of a pass, divided so that threads can read and write different tiles.
//!
//! Each row of tiles is a band with a lock, held only while a tile is copied.

use std::sync::{Mutex, MutexGuard};

use super::PLANES;
use super::grid::QUADS_ACROSS;
use crate::format::Layout;
use crate::pass::lock;
use crate::simd::{Ints, LANES, Level, Simd, Vector, with_simd};
use crate::window::{MAX_TILES, PixelBox, TILE_SIZE};
use crate::{Image, Target};

/// The surface after those of the planes.
pub(super) const RESOLVED: usize = PLANES;
/// The vectors of a row of a tile's pixels.
const ROW_VECTORS: usize = TILE_SIZE / LANES;

type Band<'a> = [&'a mut [u8]; PLANES + 1];

#[derive(Clone, Copy)]
struct Surface {
    layout: &'static Layout,
    size: PixelBox,
    pitch: usize,
    multisampled: bool,
    store: bool,
}

pub(crate) struct Surfaces<'a> {
    surfaces: [Option<Surface>; PLANES + 1],
    bands: [Mutex<Band<'a>>; MAX_TILES],
    /// The plane that goes to [`RESOLVED`].
    pub(super) resolve: Option<usize>,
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
        let targets = planes.iter_mut().map(|plane| {
            plane
                .as_mut()
                .map(|target| (&mut *target.image, target.store || !last))
        });
        for (index, target) in targets
            .chain([resolve.map(|(_, image)| (image, true))])
            .enumerate()
        {
            let Some((image, store)) = target else {
                continue;
            };
            let (pitch, multisampled) = (image.pitch(), image.samples() > 1);
            this.surfaces[index] = Some(Surface {
                layout: image.format().layout(),
                size: PixelBox::sized(image.width(), image.height()),
                pitch,
                multisampled,
                store,
            });
            let rows = if multisampled {
                QUADS_ACROSS
            } else {
                TILE_SIZE
            };
            for (band, bytes) in this
                .bands
                .iter()
                .zip(image.bytes_mut().chunks_mut((rows * pitch).max(1)))
            {
                lock(band)[index] = bytes;
            }
        }
        this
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
        SurfaceTile {
            band: lock(&self.bands[pixels.min[1] as usize / TILE_SIZE]),
            index,
            surface: self.surfaces[index].expect("a plane is used only if it has a target"),
            left: pixels.min[0] as usize,
            size: pixels.relative_to(pixels.min).max.map(|size| size as usize),
        }
    }
}

pub(super) struct SurfaceTile<'s, 'a> {
    band: MutexGuard<'s, Band<'a>>,
    index: usize,
    surface: Surface,
    left: usize,
    size: [usize; 2],
}

impl SurfaceTile<'_, '_> {
    /// The tile's part of each row of pixels, or of quads if multisampled.
    fn rows(&mut self) -> impl Iterator<Item = &mut [u8]> {
        let (
            [width, height],
            Surface {
                layout,
                pitch,
                multisampled,
                ..
            },
        ) = (self.size, self.surface);
        let (start, len, rows) = match multisampled {
            true => (
                self.left / 2 * size_of::<Vector>(),
                width.div_ceil(2) * size_of::<Vector>(),
                height.div_ceil(2),
            ),
            false => (self.left * layout.bytes, width * layout.bytes, height),
        };
        self.band[self.index]
            .chunks_mut(pitch)
            .take(rows)
            .map(move |row| &mut row[start..start + len])
    }

    pub fn load(mut self, level: Level, cells: &mut [Vector]) {
        if !self.surface.multisampled {
            return with_simd!(level, |simd| self.load_pixels(simd, cells));
        }
        for (row, cells) in self.rows().zip(cells.chunks_mut(QUADS_ACROSS)) {
            bytemuck::cast_slice_mut(cells)[..row.len()].copy_from_slice(row);
        }
    }

    pub fn store(mut self, level: Level, cells: &[Vector]) {
        if !self.surface.multisampled {
            return with_simd!(level, |simd| self.store_pixels(simd, cells));
        }
        for (row, cells) in self.rows().zip(cells.chunks(QUADS_ACROSS)) {
            row.copy_from_slice(&bytemuck::cast_slice(cells)[..row.len()]);
        }
    }

    /// Sets every sample to one packed texel.
    pub fn fill(mut self, word: u32) {
        let bytes = if self.surface.multisampled {
            4
        } else {
            self.surface.layout.bytes
        };
        for row in self.rows() {
            match bytes {
                1 => row.fill(word as u8),
                2 => bytemuck::cast_slice_mut(row).fill(word as u16),
                _ => bytemuck::cast_slice_mut(row).fill(word),
            }
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn load_pixels<S: Simd>(&mut self, simd: S, cells: &mut [Vector]) {
        let bytes = self.surface.layout.bytes;
        let mut rows = self.rows();
        let mut pair = [[Vector::default(); ROW_VECTORS]; 2];
        for cells in cells.as_chunks_mut::<{ 2 * ROW_VECTORS }>().0 {
            for (words, row) in pair.iter_mut().zip(&mut rows) {
                widen(row, bytes, bytemuck::cast_mut(words));
            }
            for (index, cells) in cells.as_chunks_mut().0.iter_mut().enumerate() {
                let [left, right] =
                    Ints::load(simd, &pair[0][index]).zip_pairs(Ints::load(simd, &pair[1][index]));
                *cells = [left.vector(), right.vector()];
            }
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn store_pixels<S: Simd>(&mut self, simd: S, cells: &[Vector]) {
        let bytes = self.surface.layout.bytes;
        let mut rows = self.rows();
        let mut pair = [[Vector::default(); ROW_VECTORS]; 2];
        for cells in cells.as_chunks::<{ 2 * ROW_VECTORS }>().0 {
            for (index, [left, right]) in cells.as_chunks().0.iter().enumerate() {
                let [lower, upper] = Ints::load(simd, left).unzip_pairs(Ints::load(simd, right));
                (pair[0][index], pair[1][index]) = (lower.vector(), upper.vector());
            }
            for (words, row) in pair.iter().zip(&mut rows) {
                narrow(bytemuck::cast_ref(words), bytes, row);
            }
        }
    }
}

/// Gives each texel of a row a word.
#[cfg_attr(optimized, inline(always))]
fn widen(row: &[u8], texel_bytes: usize, words: &mut [u32; TILE_SIZE]) {
    match texel_bytes {
        1 => words
            .iter_mut()
            .zip(row)
            .for_each(|(word, &texel)| *word = texel.into()),
        2 => (words.iter_mut().zip(row.as_chunks().0))
            .for_each(|(word, &texel)| *word = u16::from_le_bytes(texel).into()),
        // A copy of known length needs no call.
        _ if row.len() == size_of_val(words) => *words = bytemuck::pod_read_unaligned(row),
        _ => bytemuck::bytes_of_mut(words)[..row.len()].copy_from_slice(row),
    }
}

/// The reverse of [`widen`].
#[cfg_attr(optimized, inline(always))]
fn narrow(words: &[u32; TILE_SIZE], texel_bytes: usize, row: &mut [u8]) {
    match texel_bytes {
        1 => row
            .iter_mut()
            .zip(words)
            .for_each(|(texel, &word)| *texel = word as u8),
        2 => (row.as_chunks_mut().0.iter_mut().zip(words))
            .for_each(|(texel, &word)| *texel = (word as u16).to_le_bytes()),
        _ => match row.first_chunk_mut::<{ 4 * TILE_SIZE }>() {
            Some(whole) => *whole = bytemuck::cast(*words),
            None => row.copy_from_slice(&bytemuck::bytes_of(words)[..row.len()]),
        },
    }
}
