//! Makes the next level of a mipmap.

use super::fetch::{SPAN_VECTORS, Span};
use super::{BAND_ROWS, PIXELS_PER_THREAD};
use crate::format::{Encoding, Layout};
use crate::packing::mean::mean;
use crate::packing::{Texels, rows};
use crate::simd::{Ints, LANES, Level, with_simd};
use crate::{Blit, Device, Filter, Image, OutOfMemory};

impl Device {
    /// An image with one sample at half its size, averaged in linear light.
    pub fn halved(&self, image: &Image) -> Result<Image, OutOfMemory> {
        let (width, height, layout) = (image.width(), image.height(), image.format().layout());
        let half = |size: u32| (size / 2).max(size.min(1));
        let mut next = Image::new(image.format(), half(width), half(height), 1)?;
        if width == 0 || height == 0 {
            return Ok(next);
        }
        if width % 2 == 1 || height % 2 == 1 || layout.encoding == Encoding::SharedExponent {
            let blit = Blit {
                source: Blit::whole(image).source,
                filter: Filter::Linear,
                ..Blit::whole(&next)
            };
            self.blit(image, &mut next, &blit);
            return Ok(next);
        }
        let pitch = next.pitch();
        let threads = width as usize * height as usize / PIXELS_PER_THREAD;
        let bands = next.bytes_mut().chunks_mut(BAND_ROWS * pitch);
        let bands = bands.zip((0..).step_by(BAND_ROWS));
        self.pool.for_each(threads, bands, |(band, first)| {
            let mut spans = [Span::default(); 2];
            for (row, y) in band.chunks_mut(pitch).zip(first..) {
                let pair = [image.row(2 * y), image.row(2 * y + 1)];
                halve_rows(self.level, layout, pair, row, &mut spans);
            }
        });
        Ok(next)
    }
}

fn halve_rows(
    level: Level,
    layout: &Layout,
    pair: [&[u8]; 2],
    row: &mut [u8],
    spans: &mut [Span; 2],
) {
    let run = SPAN_VECTORS / 2 * LANES * layout.bytes;
    for (index, row) in row.chunks_mut(run).enumerate() {
        for (from, span) in pair.iter().zip(&mut *spans) {
            rows::read_all(level, layout.bytes, &from[2 * run * index..], span);
        }
        let [lower, upper] = spans;
        average_squares(
            level,
            layout,
            lower,
            upper,
            row.len().div_ceil(LANES * layout.bytes),
        );
        rows::write_all(level, layout.bytes, lower, row);
    }
}

/// Leaves the means of the squares of four texels in the first `len` vectors of `lower`.
#[inline(never)]
fn average_squares(level: Level, layout: &Layout, lower: &mut Span, upper: &[Texels], len: usize) {
    with_simd!(level, |simd| {
        for part in 0..layout.parts() {
            for index in 0..len {
                let (left, right) = (2 * index, 2 * index + 1);
                let [a, b] = Ints::load(simd, &lower[left][part])
                    .unzip(Ints::load(simd, &lower[right][part]));
                let [c, d] = Ints::load(simd, &upper[left][part])
                    .unzip(Ints::load(simd, &upper[right][part]));
                lower[index][part] = mean(layout, part, [a, b, c, d]).vector();
            }
        }
    });
}
