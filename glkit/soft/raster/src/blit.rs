//! Copies between images, and out to a window's pixels.

use std::ops::Range;

use crate::format::Encoding;
use crate::simd::{Level, Vector, with_simd};
use crate::{Device, Filter, Image, Rect, Texel, packing};

/// The rows that a thread takes at a time.
const BAND_ROWS: usize = 32;
/// Copying fewer pixels than this takes less time than waking a thread.
const PIXELS_PER_THREAD: usize = 1 << 16;

/// A copy between images that may scale, flip, convert and resolve (OpenGL ES 3.0 section 4.3.3).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Blit {
    /// x0, y0, x1, y1: any values, in either order.
    pub source: [i32; 4],
    /// Likewise.
    pub destination: [i32; 4],
    /// Used when scaling.
    pub filter: Filter,
    /// Destination pixels outside it are left alone.
    pub scissor: Option<Rect>,
}

impl Blit {
    /// Copies every pixel of an image of this one's size to the same place.
    pub fn whole(image: &Image) -> Self {
        let corners = [0, 0, image.width() as i32, image.height() as i32];
        Self {
            source: corners,
            destination: corners,
            filter: Filter::Nearest,
            scissor: None,
        }
    }
}

impl Device {
    /// Copies between images of the same class (colour, depth or stencil); the second has one sample.
    pub fn blit(&self, from: &Image, to: &mut Image, blit: &Blit) {
        let Some(copy) = Transfer::new(from, to, blit) else {
            return;
        };
        let (rows, pitch) = (copy.y.written.clone(), to.pitch());
        let threads = rows.len() * copy.x.written.len() / PIXELS_PER_THREAD;
        let bytes = &mut to.bytes_mut()[rows.start as usize * pitch..rows.end as usize * pitch];
        let bands = bytes
            .chunks_mut(BAND_ROWS * pitch)
            .zip(rows.step_by(BAND_ROWS));
        self.pool.for_each(threads, bands, |(band, first)| {
            for (row, y) in band.chunks_mut(pitch).zip(first..) {
                copy.write_row(self.level, y, row);
            }
        });
    }

    /// Converts a colour image with one sample to `0x00RRGGBB` words, top row first, sRGB left encoded.
    /// `pixels` has one word for each of the image's.
    pub fn present(&self, image: &Image, pixels: &mut [u32]) {
        let (width, height) = (image.width() as usize, image.height());
        if width == 0 {
            return;
        }
        let threads = pixels.len() / PIXELS_PER_THREAD;
        let bands = pixels
            .chunks_mut(BAND_ROWS * width)
            .zip((0..height).step_by(BAND_ROWS));
        self.pool.for_each(threads, bands, |(band, first)| {
            for (row, from_top) in band.chunks_mut(width).zip(first..height) {
                self.present_row(image, height - 1 - from_top, row);
            }
        });
    }

    fn present_row(&self, image: &Image, y: u32, pixels: &mut [u32]) {
        let layout = image.format().layout();
        if image.samples() == 1 && layout.bytes == 4 && layout.channels[0].bits == 8 {
            let words: &[u32] = bytemuck::cast_slice(image.row(y));
            return with_simd!(self.level, |_simd| {
                for (pixel, word) in pixels.iter_mut().zip(words) {
                    *pixel = word.swap_bytes() >> 8;
                }
            });
        }
        let shown = crate::Format::Rgba8.layout();
        for (x, pixel) in (0..).zip(pixels) {
            *pixel = shown.pack(layout.unpack(image.word(x, y))).swap_bytes() >> 8;
        }
    }
}

/// Resolves the start of a row of a multisampled image.
fn resolve_row(level: Level, from: &Image, y: u32, pixels: &mut [u32]) {
    const RUN_QUADS: usize = 64;
    let mut resolved = [Vector::default(); RUN_QUADS / 4];
    let runs = bytemuck::cast_slice(from.row(y / 2)).chunks(RUN_QUADS);
    for (pixels, quads) in pixels.chunks_mut(2 * RUN_QUADS).zip(runs) {
        packing::resolve(level, from.format().layout(), quads, &mut resolved);
        let quads: &[[[u32; 2]; 2]] = bytemuck::cast_slice(&resolved);
        let mut own_row = quads.iter().map(|quad| quad[y as usize % 2]);
        let (pairs, odd_one) = pixels.as_chunks_mut();
        pairs
            .iter_mut()
            .zip(&mut own_row)
            .for_each(|(pair, resolved)| *pair = resolved);
        odd_one
            .iter_mut()
            .zip(own_row)
            .for_each(|(pixel, resolved)| *pixel = resolved[0]);
    }
}

/// Fills `to` with all of `from`, filtered.
pub(crate) fn stretch(from: &Image, to: &mut Image) {
    let blit = Blit {
        source: Blit::whole(from).source,
        filter: Filter::Linear,
        ..Blit::whole(to)
    };
    if let Some(copy) = Transfer::new(from, to, &blit) {
        let pitch = to.pitch();
        for (row, y) in to.bytes_mut().chunks_mut(pitch).zip(0..) {
            copy.write_row(Level::baseline(), y, row);
        }
    }
}

/// How destination pixels map to the source along one axis.
struct Mapping {
    source_start: f64,
    destination_start: f64,
    scale: f64,
    source_size: u32,
    /// The pixels that are inside the destination and come from inside the source.
    written: Range<u32>,
}

impl Mapping {
    fn new(
        source: [i32; 2],
        destination: [i32; 2],
        source_size: u32,
        allowed: Range<i64>,
    ) -> Option<Self> {
        let extent = |[start, end]: [i32; 2]| f64::from(end) - f64::from(start);
        if extent(source) == 0.0 || extent(destination) == 0.0 {
            return None;
        }
        let mut mapping = Self {
            source_start: source[0].into(),
            destination_start: destination[0].into(),
            scale: extent(source) / extent(destination),
            source_size,
            written: 0..0,
        };
        let start = allowed.start.max(destination[0].min(destination[1]).into());
        let end = allowed.end.min(destination[0].max(destination[1]).into());
        let inside =
            |&pixel: &i64| (0.0..source_size.into()).contains(&mapping.position(pixel as u32));
        mapping.written = (start..end).find(inside)? as u32..(start..end).rfind(inside)? as u32 + 1;
        Some(mapping)
    }

    /// Where a destination pixel's centre lies in the source.
    fn position(&self, pixel: u32) -> f64 {
        self.source_start + (f64::from(pixel) + 0.5 - self.destination_start) * self.scale
    }

    /// The two source pixels around a destination pixel, and the weight of the second.
    fn neighbours(&self, pixel: u32) -> (u32, u32, f32) {
        let position = (self.position(pixel) - 0.5).max(0.0);
        let first = position as u32;
        (
            first,
            (first + 1).min(self.source_size - 1),
            (position - f64::from(first)) as f32,
        )
    }
}

/// A blit that writes at least one pixel.
struct Transfer<'a> {
    from: &'a Image,
    format: crate::Format,
    x: Mapping,
    y: Mapping,
    filtered: bool,
}

impl<'a> Transfer<'a> {
    fn new(from: &'a Image, to: &Image, blit: &Blit) -> Option<Self> {
        let whole = Rect {
            x: 0,
            y: 0,
            width: to.width(),
            height: to.height(),
        };
        let scissor = blit.scissor.unwrap_or(whole);
        let axis = |axis: usize, source_size, start: i32, len: u32, size: u32| {
            let allowed =
                i64::from(start).max(0)..(i64::from(start) + i64::from(len)).min(size.into());
            let ends = |corners: [i32; 4]| [corners[axis], corners[axis + 2]];
            Mapping::new(
                ends(blit.source),
                ends(blit.destination),
                source_size,
                allowed,
            )
        };
        let x = axis(0, from.width(), scissor.x, scissor.width, to.width())?;
        let y = axis(1, from.height(), scissor.y, scissor.height, to.height())?;
        let filtered = blit.filter == Filter::Linear
            && (x.scale.abs() != 1.0 || y.scale.abs() != 1.0)
            && from.format().layout().encoding != Encoding::Uint;
        (to.samples() == 1).then_some(Self {
            from,
            format: to.format(),
            x,
            y,
            filtered,
        })
    }

    fn write_row(&self, level: Level, y: u32, row: &mut [u8]) {
        let (source, target) = (self.from.format().layout(), self.format.layout());
        let columns = self.x.written.clone();
        let row =
            &mut row[columns.start as usize * target.bytes..columns.end as usize * target.bytes];
        let source_y = self.y.position(y) as u32;
        let verbatim = !self.filtered && source == target;
        if verbatim && self.x.scale == 1.0 && self.from.samples() == 1 {
            let start = self.x.position(columns.start) as usize * source.bytes;
            return row.copy_from_slice(&self.from.row(source_y)[start..][..row.len()]);
        }
        if verbatim
            && self.x.scale == 1.0
            && source.bytes == 4
            && self.x.position(columns.start) < 1.0
        {
            return resolve_row(level, self.from, source_y, bytemuck::cast_slice_mut(row));
        }
        for (texel, x) in row.chunks_exact_mut(target.bytes).zip(columns) {
            let nearest = || self.from.word(self.x.position(x) as u32, source_y);
            let word = match (verbatim, self.filtered) {
                (true, _) => nearest(),
                (_, true) => target.pack(self.bilinear(x, y)),
                _ => target.pack(source.unpack(nearest())),
            };
            target.write_word(word, texel);
        }
    }

    fn bilinear(&self, x: u32, y: u32) -> Texel {
        let mix = |a: [f32; 4], b: [f32; 4], weight: f32| -> [f32; 4] {
            std::array::from_fn(|channel| a[channel] + (b[channel] - a[channel]) * weight)
        };
        let layout = self.from.format().layout();
        let texel = |x, y| layout.unpack(self.from.word(x, y)).map(f32::from_bits);
        let (left, right, across) = self.x.neighbours(x);
        let (lower, upper, up) = self.y.neighbours(y);
        let row = |y| mix(texel(left, y), texel(right, y), across);
        mix(row(lower), row(upper), up).map(f32::to_bits)
    }
}
