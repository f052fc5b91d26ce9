//! Copies between images, and out to a window's pixels.
//!
//! Threads take bands of rows. Anything but a plain copy goes a span of pixels at a time, through
//! stages that are each compiled once: fetch, unpack, filter, pack and write.

mod fetch;
mod halve;

use std::ops::Range;

use fetch::{Columns, SPAN, SPAN_VECTORS, Span};

use crate::format::{Encoding, Layout};
use crate::packing::{self, Texels, rows};
use crate::simd::{Floats, LANES, Level, Vector, with_simd};
use crate::{Device, Filter, Format, Image, Rect};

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
            copy.write_band(self.level, first, band, pitch);
        });
    }

    /// Converts a colour image to `0x00RRGGBB` words, top row first, sRGB left encoded and samples
    /// resolved. `pixels` has one word for each of the image's.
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
            let mut span = Span::default();
            for (row, from_top) in band.chunks_mut(width).zip(first..height) {
                present_row(self.level, image, height - 1 - from_top, row, &mut span);
            }
        });
    }
}

fn present_row(level: Level, image: &Image, y: u32, pixels: &mut [u32], span: &mut Span) {
    let layout = image.format().layout();
    let shown_as_stored =
        layout.bytes == 4 && (layout.linear_bytes || layout.encoding == Encoding::Srgb);
    if shown_as_stored && image.samples() == 1 {
        return reorder(level, bytemuck::cast_slice(image.row(y)), pixels);
    }
    for (pixels, start) in pixels.chunks_mut(SPAN).zip((0..).step_by(SPAN)) {
        let span = &mut span[..pixels.len().div_ceil(LANES)];
        Columns::From(start).fetch(level, image, y, span);
        if !shown_as_stored {
            packing::unpack_all(level, layout, span);
            packing::pack_all(level, Format::Rgba8.layout(), span);
        }
        let mut words = [0; SPAN];
        rows::write_all(level, 4, span, bytemuck::cast_slice_mut(&mut words));
        reorder(level, &words, pixels);
    }
}

/// From bytes of red, green, blue and alpha to a window's words.
#[inline(never)]
fn reorder(level: Level, words: &[u32], pixels: &mut [u32]) {
    with_simd!(level, |_simd| {
        for (pixel, word) in pixels.iter_mut().zip(words) {
            *pixel = word.swap_bytes() >> 8;
        }
    });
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
    target: &'static Layout,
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
            && !from.format().layout().encoding.is_integer();
        (to.samples() == 1).then_some(Self {
            from,
            target: to.format().layout(),
            x,
            y,
            filtered,
        })
    }

    /// Writes the rows of `band`, of which the first is `first`.
    fn write_band(&self, level: Level, first: u32, band: &mut [u8], pitch: usize) {
        let (source, target) = (self.from.format().layout(), self.target);
        let converts = self.filtered || source != target;
        let bytes_of = |columns: &Range<u32>| {
            columns.start as usize * target.bytes..columns.end as usize * target.bytes
        };
        let written = &self.x.written;
        if !converts && self.x.scale == 1.0 && self.from.samples() == 1 {
            let start = self.x.position(written.start) as usize * source.bytes;
            for (row, y) in band.chunks_mut(pitch).zip(first..) {
                let row = &mut row[bytes_of(written)];
                let from = self.from.row(self.y.position(y) as u32);
                row.copy_from_slice(&from[start..][..row.len()]);
            }
            return;
        }
        let mut span = Span::default();
        for start in written.clone().step_by(SPAN) {
            let columns = start..written.end.min(start + SPAN as u32);
            let span = &mut span[..columns.len().div_ceil(LANES)];
            let mut reader = Reader::new(self, columns.clone());
            for (row, y) in band.chunks_mut(pitch).zip(first..) {
                reader.read(level, self, y, span);
                if converts {
                    packing::pack_all(level, target, span);
                }
                rows::write_all(level, target.bytes, span, &mut row[bytes_of(&columns)]);
            }
        }
    }
}

/// Reads the source for one span of the destination's columns.
#[expect(clippy::large_enum_variant, reason = "there is one, on the stack")]
enum Reader {
    Nearest(Columns),
    Linear(Bilinear),
}

impl Reader {
    fn new(copy: &Transfer<'_>, columns: Range<u32>) -> Self {
        let x = &copy.x;
        if copy.filtered {
            Self::Linear(Bilinear::new(x, columns))
        } else if x.scale == 1.0 {
            Self::Nearest(Columns::From(x.position(columns.start) as u32))
        } else {
            Self::Nearest(Columns::Each(each(columns, |at| x.position(at) as u32)))
        }
    }

    /// Gives colours, or packed texels if they need no converting.
    fn read(&mut self, level: Level, copy: &Transfer<'_>, y: u32, span: &mut [Texels]) {
        match self {
            Self::Linear(bilinear) => bilinear.read(level, copy.from, copy.y.neighbours(y), span),
            Self::Nearest(columns) => {
                columns.fetch(level, copy.from, copy.y.position(y) as u32, span);
                let source = copy.from.format().layout();
                if source != copy.target {
                    packing::unpack_all(level, source, span);
                }
            }
        }
    }
}

/// A word for each column of a span.
fn each(columns: Range<u32>, word: impl Fn(u32) -> u32) -> [Vector; SPAN_VECTORS] {
    let mut words = [0; SPAN];
    for (place, column) in words.iter_mut().zip(columns) {
        *place = word(column);
    }
    bytemuck::cast(words)
}

/// Filters along rows and then between them. Neighbouring rows of the destination mostly need the same
/// rows of the source, so an even and an odd one are kept.
struct Bilinear {
    left: Columns,
    right: Columns,
    weights: [Vector; SPAN_VECTORS],
    rows: [(Option<u32>, Span); 2],
    spare: Span,
}

impl Bilinear {
    fn new(x: &Mapping, columns: Range<u32>) -> Self {
        Self {
            left: Columns::Each(each(columns.clone(), |at| x.neighbours(at).0)),
            right: Columns::Each(each(columns.clone(), |at| x.neighbours(at).1)),
            weights: each(columns, |at| x.neighbours(at).2.to_bits()),
            rows: Default::default(),
            spare: Span::default(),
        }
    }

    fn read(
        &mut self,
        level: Level,
        from: &Image,
        (lower, upper, weight): (u32, u32, f32),
        span: &mut [Texels],
    ) {
        let len = span.len();
        for y in [lower, upper] {
            let (kept, row) = &mut self.rows[y as usize % 2];
            if kept.replace(y) != Some(y) {
                let (row, spare) = (&mut row[..len], &mut self.spare[..len]);
                for (columns, span) in [(&self.left, &mut *row), (&self.right, &mut *spare)] {
                    columns.fetch(level, from, y, span);
                    packing::unpack_all(level, from.format().layout(), span);
                }
                mix(level, row, spare, &self.weights);
            }
        }
        span.copy_from_slice(&self.rows[lower as usize % 2].1[..len]);
        let weights = [Vector::from_block([weight.to_bits(); 4]); SPAN_VECTORS];
        mix(level, span, &self.rows[upper as usize % 2].1, &weights);
    }
}

/// Moves each colour towards another by its weight.
#[inline(never)]
fn mix(level: Level, colors: &mut [Texels], others: &[Texels], weights: &[Vector]) {
    with_simd!(level, |simd| {
        for ((color, other), weight) in colors.iter_mut().zip(others).zip(weights) {
            let weight = Floats::load(simd, weight);
            for (channel, other) in color.iter_mut().zip(other) {
                let (own, other) = (Floats::load(simd, channel), Floats::load(simd, other));
                *channel = own.mix(other, weight).vector();
            }
        }
    });
}
