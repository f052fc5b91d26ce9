//! Reads the texels of a pass, in the cheapest way that each vector allows.
//!
//! - **Windowed.** Where texture and screen are aligned, each of a vector's two rows of pixels reads
//!   within 64 bytes. With AVX-512 those are loaded whole and permuted.
//! - **Gathered.** Otherwise each lane loads its texel together with the one to its right, and the same
//!   a row higher.
//! - **Scattered.** A vector that straddles an edge or several layers is read ahead of the others, a
//!   texel at a time, into its site.

use std::sync::Arc;

use glkit_glsl::ir::Shape;

use super::footprint::{self, Axis};
use super::passes::Pass;
use super::{FRACTION_BITS, Request, Site, Sites, VectorSet, cube};
use crate::Image;
use crate::simd::{Ints, LANES, Simd, Vector, permutes_bytes, with_simd};
use crate::unchecked::gather;

const WINDOW_BYTES: usize = size_of::<Vector>();

/// A vector with something for each lane.
macro_rules! by_lane {
    (|$lane:ident| $value:expr) => {
        &const {
            let (mut vector, mut $lane) = (Vector([0; LANES]), 0);
            while $lane < LANES as u32 {
                vector.0[$lane as usize] = $value;
                $lane += 1;
            }
            vector
        }
    };
}

/// The indices of four bytes in a row, less the first one's.
const WORD: i32 = 0x0302_0100;
const EACH_BYTE: i32 = 0x0101_0101;

/// Turns columns and rows into offsets.
pub(super) struct Aimer {
    pitch: i32,
    texel_bytes: i32,
    greatest: usize,
    /// How far into a window a lane may start.
    window_room: i32,
    pub windowed: VectorSet,
}

impl Aimer {
    #[inline(always)]
    pub fn new(request: &Request<'_>, pass: &Pass<'_>, linear: bool) -> Self {
        let (image, texel_bytes) = (&pass.images[0], request.layout.bytes as i32);
        let pitch = image.width() as i32 * texel_bytes;
        Self {
            pitch,
            texel_bytes,
            greatest: pitch as usize * image.height() as usize,
            window_room: WINDOW_BYTES as i32 - (texel_bytes << u32::from(linear)).max(4),
            windowed: VectorSet::default(),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn aim<S: Simd>(&mut self, vector: usize, site: &mut Site, x: Ints<S>, y: Ints<S>) {
        let offsets = y * self.pitch + x.dot_halves(x.constant(self.texel_bytes));
        let offsets = site.offsets.set(offsets, self.greatest);
        if const { permutes_bytes::<S>() } {
            let first = offsets.pick_words(by_lane!(|lane| lane & 2));
            let last = offsets.pick_words(by_lane!(|lane| lane & 2 | 13));
            let within = offsets - first.min(last);
            let fits = within.le_unsigned(within.constant(self.window_room));
            self.windowed.add_if(vector, fits.all());
        }
    }
}

/// How the vectors of a pass are read.
#[derive(Clone, Copy)]
pub(super) struct Reader<'a> {
    images: &'a [Arc<Image>],
    /// The first image's.
    bytes: &'a [u8],
    pitch: usize,
    /// Whether any lane needs more than its first texel.
    pub squares: bool,
    pub windowed: VectorSet,
    pub scattered: VectorSet,
}

impl<'a> Reader<'a> {
    #[inline(always)]
    pub fn new(images: &'a [Arc<Image>]) -> Self {
        Self {
            images,
            bytes: images[0].padded_bytes(),
            pitch: images[0].width() as usize * images[0].format().texel_bytes(),
            squares: false,
            windowed: VectorSet::default(),
            scattered: VectorSet::default(),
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

    /// The windows of a vector for each of `ROWS` rows, and the indices of each lane's first word in them.
    #[cfg_attr(optimized, inline(always))]
    fn windows<S: Simd, const ROWS: usize>(
        &self,
        simd: S,
        site: &Site,
    ) -> ([[Ints<S>; 2]; ROWS], Ints<S>) {
        let (bytes, offsets) = (self.bytes_of(site), site.offsets.vector());
        let starts = [
            offsets.0[0].min(offsets.0[13]),
            offsets.0[2].min(offsets.0[15]),
        ];
        let offsets = Ints::load(simd, offsets);
        let mut windows = [[offsets; 2]; ROWS];
        for (row, windows) in windows.iter_mut().enumerate() {
            for (window, start) in windows.iter_mut().zip(starts) {
                let start = start as usize + row * self.pitch;
                *window = Ints::from_bytes(simd, &bytes[start..start + WINDOW_BYTES]);
            }
        }
        let upper_pixels = Ints::load(simd, by_lane!(|lane| lane << 30)).is_negative();
        let starts = upper_pixels.select(
            offsets.constant(starts[1] as i32 - WINDOW_BYTES as i32),
            offsets.constant(starts[0] as i32),
        );
        (windows, (offsets - starts).spread_low_byte())
    }

    /// `N` words of a vector that is not scattered, from `skip` bytes into its first texel and the same
    /// in the rows above. `N` is 1, 2 or 4.
    #[cfg_attr(optimized, inline(always))]
    pub fn words<S: Simd, const N: usize, const ROWS: usize>(
        &self,
        simd: S,
        vector: usize,
        site: &Site,
        skip: usize,
    ) -> [[Ints<S>; N]; ROWS] {
        if const { permutes_bytes::<S>() } && self.windowed.has(vector) {
            let (windows, indices) = self.windows::<S, ROWS>(simd, site);
            let mut rows = [[indices; N]; ROWS];
            for (row, windows) in rows.iter_mut().zip(windows) {
                for (index, word) in row.iter_mut().enumerate() {
                    let pattern = WORD + (skip + 4 * index) as i32 * EACH_BYTE;
                    *word = Ints::pick_bytes(windows, indices + pattern);
                }
            }
            return rows;
        }
        let bytes = &self.bytes_of(site)[skip..];
        site.offsets.gather(simd, bytes, self.pitch)
    }

    /// For each row of the squares of four-byte texels: the low halves of the left and the right texel,
    /// and their high halves.
    #[cfg_attr(optimized, inline(always))]
    pub fn halves<S: Simd>(&self, simd: S, vector: usize, site: &Site) -> [[Ints<S>; 2]; 2] {
        if const { permutes_bytes::<S>() } {
            let (mut rows, indices) = if self.windowed.has(vector) {
                self.windows(simd, site)
            } else {
                let pairs = site.offsets.pairs(simd, self.bytes_of(site), self.pitch);
                let indices = by_lane!(|lane| 8 * lane * EACH_BYTE as u32);
                (pairs, Ints::load(simd, indices))
            };
            for row in &mut rows {
                *row = [
                    Ints::pick_bytes(*row, indices + 0x0504_0100),
                    Ints::pick_bytes(*row, indices + 0x0706_0302),
                ];
            }
            return rows;
        }
        let [lower, upper] = self.words::<S, 2, 2>(simd, vector, site, 0);
        [lower[0].zip_halves(lower[1]), upper[0].zip_halves(upper[1])]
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
        if request.lookup.shape == Shape::Cube && request.sampler.seamless {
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
fn cross_seams(faces: &[Arc<Image>], [across, up]: &[Axis; 2], site: &mut Site, mut lanes: u32) {
    let parts = faces[0].format().layout().parts();
    while lanes != 0 {
        let lane = lanes.trailing_zeros() as usize % LANES;
        lanes &= lanes - 1;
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
