//! Reads the texels of a pass, in the cheapest way that each vector allows.
//!
//! - **Windowed.** Where texture and screen are aligned, each of a vector's two rows of pixels reads
//!   within 64 bytes. With AVX-512 those are loaded whole and permuted, and with AVX2 half as many.
//! - **Gathered.** Otherwise each lane loads its texel together with the one to its right, and the same
//!   a row higher.
//! - **Scattered.** A vector that straddles an edge or several layers is read ahead of the others, a
//!   texel at a time, into its site.

use std::sync::Arc;

use super::footprint::{self, Axis};
use super::passes::Pass;
use super::{FRACTION_BITS, Request, Site, Sites, VectorSet, cube};
use crate::Image;
use crate::format::Layout;
use crate::lanes::each_lane;
use crate::simd::{Ints, LANES, Simd, Vector, native_lanes, with_simd};
use crate::unchecked::{add_dot_halves, gather, pick_from_rows, prefetch};

const WINDOW_BYTES: usize = size_of::<Vector>();

/// A level no larger than this is likely to be in the cache already.
const CACHED_BYTES: usize = 256 << 10;
/// How many rows of pixels ahead texels are fetched: two batches, where a primitive fills its tile.
pub(super) const ROWS_AHEAD: u32 = 4;

/// The indices of four bytes in a row, less the first one's.
const WORD: i32 = 0x0302_0100;
const EACH_BYTE: i32 = 0x0101_0101;

/// Where each lane's pair of words starts when they all lie side by side, in each of its bytes.
const PAIR_STARTS: Vector = {
    let (mut starts, mut lane) = (Vector([0; LANES]), 0);
    while lane < LANES {
        starts.0[lane] = 8 * lane as u32 * EACH_BYTE as u32;
        lane += 1;
    }
    starts
};

/// The lookup that last prefetched. Of a convolution's many lookups in one image, one is enough.
#[derive(Default)]
pub(super) struct Scout {
    image: usize,
    lookup: usize,
    /// How many others will be turned away before this one is taken to have gone.
    patience: u32,
}

impl Scout {
    #[inline(always)]
    fn admits(&mut self, image: usize, lookup: usize) -> bool {
        if self.image == image && self.lookup != lookup && self.patience > 0 {
            self.patience -= 1;
            return false;
        }
        (self.image, self.lookup, self.patience) = (image, lookup, 64);
        true
    }
}

/// The texels of a level.
#[derive(Clone, Copy)]
pub(super) struct Reader<'a> {
    images: &'a [Arc<Image>],
    /// The first image's.
    bytes: &'a [u8],
    texel_bytes: u32,
    pitch: u32,
    height: u32,
    /// Whether any lane needs more than its first texel.
    pub squares: bool,
    pub scattered: VectorSet,
}

impl<'a> Reader<'a> {
    #[inline(always)]
    pub fn new(images: &'a [Arc<Image>], layout: &Layout) -> Self {
        Self {
            images,
            bytes: images[0].padded_bytes(),
            texel_bytes: layout.bytes as u32,
            pitch: images[0].width() * layout.bytes as u32,
            height: images[0].height(),
            squares: false,
            scattered: VectorSet::default(),
        }
    }

    /// Sets a site's `offsets` from columns and rows.
    #[cfg_attr(optimized, inline(always))]
    pub fn aim<S: Simd>(&self, site: &mut Site, x: Ints<S>, y: Ints<S>) {
        let offsets = add_dot_halves(
            y * self.pitch as i32,
            x,
            x.constant(self.texel_bytes as i32),
        );
        site.offsets
            .set(offsets, (self.pitch * self.height) as usize);
    }

    /// Whether this lookup should prefetch.
    #[inline(always)]
    pub fn scouts(&self, request: &Request<'_>, sites: &mut Sites) -> bool {
        let lookup = std::ptr::from_ref(request.lookup).addr();
        (self.bytes.len() > CACHED_BYTES && self.images.len() == 1)
            && sites.scout.admits(self.bytes.as_ptr().addr(), lookup)
    }

    /// The bytes between texels this many columns and rows apart.
    #[inline(always)]
    pub fn distance(&self, columns: i32, rows: i32) -> i32 {
        rows.wrapping_mul(self.pitch as i32)
            .wrapping_add(columns * self.texel_bytes as i32)
    }

    /// Starts to fetch what lies `step` bytes beyond the texels that were read. A tile is drawn row by
    /// row, and each row is in another page of the texture, where the CPU does not look by itself.
    #[inline(always)]
    pub fn prefetch(&self, vectors: VectorSet, step: i32, sites: &Sites) {
        let lower = step as usize;
        let upper = lower.wrapping_add(self.pitch as usize);
        for vector in vectors.span() {
            let offsets = &sites[vector].offsets;
            prefetch(self.bytes, lower.wrapping_add(offsets.get(0)));
            prefetch(self.bytes, lower.wrapping_add(offsets.get(15)));
            if self.squares {
                prefetch(self.bytes, upper.wrapping_add(offsets.get(6)));
                prefetch(self.bytes, upper.wrapping_add(offsets.get(9)));
            }
        }
    }

    #[inline(always)]
    fn layer_bytes(&self, layer: u32) -> &'a [u8] {
        let image = self.images.get(layer as usize);
        let bytes = image.map(|image| image.padded_bytes());
        // Layers are all of one size, unless the texture is not complete.
        bytes
            .filter(|bytes| bytes.len() == self.bytes.len())
            .unwrap_or(self.bytes)
    }

    #[inline(always)]
    fn bytes_of(&self, site: &Site) -> &'a [u8] {
        match self.images.len() {
            1 => self.bytes,
            _ => self.layer_bytes(site.layer.0[0]),
        }
    }

    /// The bytes that each of a vector's two rows of pixels may read, in the window and those above it.
    #[inline(always)]
    fn windows<const ROWS: usize>(&self, site: &Site) -> [&'a [u8]; 2] {
        let bytes = self.bytes_of(site);
        let len = (ROWS - 1) * self.pitch as usize + WINDOW_BYTES;
        let (lower, upper) = (site.offsets.get(0), site.offsets.get(2));
        [&bytes[lower..lower + len], &bytes[upper..upper + len]]
    }

    /// Loads the windows of each row, and gives the indices of each lane's first byte in them.
    #[cfg_attr(optimized, inline(always))]
    fn load_windows<S: Simd, const ROWS: usize>(
        &self,
        site: &Site,
        within: Ints<S>,
    ) -> ([[Ints<S>; 2]; ROWS], Ints<S>) {
        let (simd, windows) = (within.simd(), self.windows::<ROWS>(site));
        let mut rows = [[within; 2]; ROWS];
        for (index, row) in rows.iter_mut().enumerate() {
            let start = index * self.pitch as usize;
            for (loaded, window) in row.iter_mut().zip(windows) {
                *loaded = Ints::from_bytes(simd, &window[start..start + WINDOW_BYTES]);
            }
        }
        let second = (WINDOW_BYTES as i32 * EACH_BYTE) as u32;
        let halves = Ints::splat_block(simd, &[0, 0, second, second]);
        (rows, within.spread_low_byte() + halves)
    }

    /// `N` words of a vector that is not scattered, from `skip` bytes into its first texel and the same
    /// in the rows above. `N` is 1, 2 or 4.
    #[cfg_attr(optimized, inline(always))]
    pub fn words<S: Simd, const N: usize, const ROWS: usize>(
        &self,
        simd: S,
        site: &Site,
        skip: usize,
    ) -> [[Ints<S>; N]; ROWS] {
        if const { native_lanes::<S>() == LANES }
            && let Some(within) = within_windows(simd, site, WINDOW_BYTES - skip - 4 * N)
        {
            let (windows, indices) = self.load_windows::<S, ROWS>(site, within);
            let mut rows = [[indices; N]; ROWS];
            for (row, windows) in rows.iter_mut().zip(windows) {
                for (index, word) in row.iter_mut().enumerate() {
                    let pattern = WORD + (skip + 4 * index) as i32 * EACH_BYTE;
                    *word = Ints::pick_bytes(windows, indices + pattern);
                }
            }
            return rows;
        }
        if const { native_lanes::<S>() == LANES / 2 && N <= 2 }
            && self.texel_bytes >= 4
            && let Some(within) = within_windows(simd, site, WINDOW_BYTES / 2 - 4)
            && let Some(rows) = self.pick_from_short_windows(site, within >> 2, skip)
        {
            return rows;
        }
        site.offsets
            .gather(simd, &self.bytes_of(site)[skip..], self.pitch)
    }

    /// Each further word of a lane comes from a window that starts a word later.
    #[cfg_attr(optimized, inline(always))]
    fn pick_from_short_windows<S: Simd, const N: usize, const ROWS: usize>(
        &self,
        site: &Site,
        indices: Ints<S>,
        skip: usize,
    ) -> Option<[[Ints<S>; N]; ROWS]> {
        let [lower, upper] = self.windows::<ROWS>(site);
        let mut rows = [[indices; N]; ROWS];
        for (row, words) in rows.iter_mut().enumerate() {
            for (index, word) in words.iter_mut().enumerate() {
                let start = row * self.pitch as usize + skip + 4 * index;
                let short = start..start + WINDOW_BYTES / 2;
                let windows = [
                    bytemuck::pod_read_unaligned(&lower[short.clone()]),
                    bytemuck::pod_read_unaligned(&upper[short]),
                ];
                *word = pick_from_rows(windows, indices)?;
            }
        }
        Some(rows)
    }

    /// For each row of the squares of four-byte texels: the low halves of the left and the right texel,
    /// and their high halves.
    #[cfg_attr(optimized, inline(always))]
    pub fn halves<S: Simd>(&self, simd: S, site: &Site) -> [[Ints<S>; 2]; 2] {
        if const { native_lanes::<S>() < LANES } {
            let [lower, upper] = self.words::<S, 2, 2>(simd, site, 0);
            return [lower[0].zip_halves(lower[1]), upper[0].zip_halves(upper[1])];
        }
        match within_windows(simd, site, WINDOW_BYTES - 8) {
            Some(within) => {
                let (rows, indices) = self.load_windows(site, within);
                pick_halves(rows, indices)
            }
            None => {
                let pairs = site.offsets.pairs(simd, self.bytes_of(site), self.pitch);
                pick_halves(pairs, Ints::load(simd, &PAIR_STARTS))
            }
        }
    }
}

#[cfg_attr(optimized, inline(always))]
fn pick_halves<S: Simd>(mut rows: [[Ints<S>; 2]; 2], indices: Ints<S>) -> [[Ints<S>; 2]; 2] {
    for row in &mut rows {
        *row = [
            Ints::pick_bytes(*row, indices + 0x0504_0100),
            Ints::pick_bytes(*row, indices + 0x0706_0302),
        ];
    }
    rows
}

/// How far each lane's offset is beyond the first in its row of pixels, if none is further than `room`.
#[cfg_attr(optimized, inline(always))]
fn within_windows<S: Simd>(simd: S, site: &Site, room: usize) -> Option<Ints<S>> {
    let offsets = site.offsets.vector();
    // The ends of one row settle most cases, and sooner than a vector would.
    if offsets.0[LANES - 3].wrapping_sub(offsets.0[0]) as usize > room {
        return None;
    }
    let starts = Ints::splat_block(simd, &offsets.blocks()[0]).permute([0, 0, 2, 2]);
    let within = Ints::load(simd, offsets) - starts;
    match within.le_unsigned(within.constant(room as i32)).all() {
        true => Some(within),
        false => None,
    }
}

/// Adds the vectors whose lanes differ in layer to the scattered ones, and sets the `texels` of them all.
#[inline(never)]
pub(super) fn read_scattered(
    request: &Request<'_>,
    pass: &Pass<'_>,
    reader: &mut Reader<'_>,
    sites: &mut Sites,
) {
    with_simd!(request.simd, |simd| read_scattered_batch(
        simd, request, pass, reader, sites
    ));
}

#[cfg_attr(optimized, inline(always))]
fn read_scattered_batch<S: Simd>(
    simd: S,
    request: &Request<'_>,
    pass: &Pass<'_>,
    reader: &mut Reader<'_>,
    sites: &mut Sites,
) {
    let mut mixed = VectorSet::default();
    if pass.images.len() > 1 {
        for vector in pass.vectors {
            let layers = Ints::load(simd, &sites[vector].layer);
            let first = layers.constant(sites[vector].layer.0[0] as i32);
            mixed.add_if(vector, !layers.eq(first).all());
        }
    }
    reader.scattered.0 |= mixed.0;
    if reader.scattered.is_empty() {
        return;
    }
    let axes = footprint::axes(request, pass);
    let (parts, corners) = (request.layout.parts(), if reader.squares { 4 } else { 1 });
    for vector in reader.scattered {
        let site = &mut sites[vector];
        let [x, y] = [
            Ints::load(simd, &site.place[0]),
            Ints::load(simd, &site.place[1]),
        ];
        let (columns, rows) = (axes[0].neighbours(x), axes[1].neighbours(y));
        let mut offsets = [Vector::default(); 4];
        for (corner, offsets) in offsets.iter_mut().enumerate() {
            let column = columns[corner % 2] * request.layout.bytes as i32;
            *offsets = (rows[corner / 2] * reader.pitch as i32 + column).vector();
        }
        if mixed.has(vector) {
            read_each_lane(reader, site, &offsets[..corners], parts);
        } else {
            let bytes = reader.bytes_of(site);
            for (part, texels) in site.texels[..parts].iter_mut().enumerate() {
                for (texels, offsets) in texels.iter_mut().zip(&offsets[..corners]) {
                    *texels = gather(&bytes[4 * part..], Ints::load(simd, offsets)).vector();
                }
            }
        }
        if request.is_seamless() {
            let lanes = (axes[0].straddles(x) | axes[1].straddles(y)).bits();
            cross_seams(pass.images, &axes, site, lanes);
        }
    }
}

#[inline(never)]
fn read_each_lane(reader: &Reader<'_>, site: &mut Site, offsets: &[Vector], parts: usize) {
    for lane in 0..LANES {
        let bytes = reader.layer_bytes(site.layer.0[lane]);
        for (part, texels) in site.texels[..parts].iter_mut().enumerate() {
            for (texels, offsets) in texels.iter_mut().zip(offsets) {
                let start = offsets.0[lane] as usize + 4 * part;
                let word = bytes.get(start..start + 4);
                texels.0[lane] = word.map_or(0, bytemuck::pod_read_unaligned);
            }
        }
    }
}

/// Reads again the texels of some lanes that lie beyond the edges of their faces.
#[inline(never)]
fn cross_seams(faces: &[Arc<Image>], [across, up]: &[Axis; 2], site: &mut Site, lanes: u32) {
    let parts = faces[0].layout().parts();
    for lane in each_lane(lanes) {
        let [left, lower] = [0, 1].map(|axis| site.place[axis].0[lane] as i32 >> FRACTION_BITS);
        for corner in 0..4 {
            let (x, y) = (left + corner as i32 % 2, lower + corner as i32 / 2);
            if across.holds(x) && up.holds(y) {
                continue;
            }
            for (part, texels) in site.texels[..parts].iter_mut().enumerate() {
                texels[corner].0[lane] =
                    cube::texel(faces, part, site.layer.0[lane] as usize, x, y);
            }
        }
    }
}
