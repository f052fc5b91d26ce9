//! Reads a span of a row's packed texels, with their samples resolved.

use crate::Image;
use crate::packing::mean::mean;
use crate::packing::{Texels, rows};
use crate::simd::{Ints, LANES, Level, Simd, Vector, with_simd};
use crate::unchecked::gather;

pub(super) const SPAN_VECTORS: usize = 16;
/// The pixels that go through a stage together. Several spans of colours fit in an L1 cache.
pub(super) const SPAN: usize = SPAN_VECTORS * LANES;
pub(super) type Span = [Texels; SPAN_VECTORS];

/// The column that each pixel of a span comes from.
#[expect(clippy::large_enum_variant, reason = "there are few, on the stack")]
pub(super) enum Columns {
    /// This one, and those after it.
    From(u32),
    Each([Vector; SPAN_VECTORS]),
}

impl Columns {
    /// What it gives for columns beyond the image means nothing.
    #[inline(never)]
    pub fn fetch(&self, level: Level, image: &Image, y: u32, span: &mut [Texels]) {
        let layout = image.format().layout();
        match (self, image.samples()) {
            (&Self::From(start), 1) => {
                let row = &image.row(y)[start as usize * layout.bytes..];
                rows::read_all(level, layout.bytes, row, span);
            }
            (_, 1) => with_simd!(level, |simd| self.gather_pixels(simd, image, y, span)),
            _ => with_simd!(level, |simd| self.resolve(simd, image, y, span)),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn at<S: Simd>(&self, simd: S, vector: usize) -> Ints<S> {
        match self {
            Self::From(start) => {
                let first = start + (vector * LANES) as u32;
                Ints::from_words(simd, &std::array::from_fn(|lane| first + lane as u32))
            }
            Self::Each(columns) => Ints::load(simd, &columns[vector]),
        }
    }

    /// A texel of less than a word brings its neighbours' bits, which nothing looks at.
    #[cfg_attr(optimized, inline(always))]
    fn gather_pixels<S: Simd>(&self, simd: S, image: &Image, y: u32, span: &mut [Texels]) {
        let layout = image.format().layout();
        let row = &image.padded_bytes()[y as usize * image.pitch()..];
        for (vector, texels) in span.iter_mut().enumerate() {
            let offsets = self.at(simd, vector) << layout.bytes.ilog2();
            for (part, words) in texels[..layout.parts()].iter_mut().enumerate() {
                *words = gather(&row[4 * part..], offsets).vector();
            }
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn resolve<S: Simd>(&self, simd: S, image: &Image, y: u32, span: &mut [Texels]) {
        let layout = image.format().layout();
        let cells: &[Vector] = bytemuck::cast_slice(image.row(y / 2));
        for (part, cells) in cells.chunks(cells.len() / layout.parts()).enumerate() {
            for (vector, texels) in span.iter_mut().enumerate() {
                let run = match *self {
                    Self::From(start) if start % 2 == 0 => {
                        cells[start as usize / 2 + vector * LANES / 2..].first_chunk()
                    }
                    _ => None,
                };
                let samples = match run {
                    Some(run) => samples_of_run(simd, run, y % 2 == 1),
                    None => gather_samples(cells, self.at(simd, vector), y),
                };
                texels[part] = mean(layout, part, samples).vector();
            }
        }
    }
}

/// Each sample of the lower or the upper row of eight quads.
#[cfg_attr(optimized, inline(always))]
fn samples_of_run<S: Simd>(simd: S, quads: &[Vector; LANES / 2], upper: bool) -> [Ints<S>; 4] {
    let mut pairs = [Ints::splat(simd, 0); 4];
    for (pair, [left, right]) in pairs.iter_mut().zip(quads.as_chunks().0) {
        let rows = Ints::load(simd, left).unzip_pairs(Ints::load(simd, right));
        *pair = if upper { rows[1] } else { rows[0] };
    }
    let [even_low, odd_low] = pairs[0].unzip_pairs(pairs[1]);
    let [even_high, odd_high] = pairs[2].unzip_pairs(pairs[3]);
    let ([first, third], [second, fourth]) = (
        even_low.unzip_pairs(even_high),
        odd_low.unzip_pairs(odd_high),
    );
    [first, second, third, fourth]
}

#[cfg_attr(optimized, inline(always))]
fn gather_samples<S: Simd>(cells: &[Vector], x: Ints<S>, y: u32) -> [Ints<S>; 4] {
    let lanes = (x >> 1 << LANES.ilog2()) + (x & 1) + (y % 2 * 2) as i32;
    let mut samples = [x; 4];
    for (sample, words) in (0..).zip(&mut samples) {
        *words = gather(bytemuck::cast_slice(cells), (lanes + 4 * sample) << 2);
    }
    samples
}
