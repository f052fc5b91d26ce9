//! Images and their layout in memory.
//!
//! With one sample, texels lie in tight rows, so that the two texels of a bilinear footprint's row are
//! one load. A multisampled image is never sampled, so it keeps the tile's own layout: rows of 2x2
//! quads, each a word for every pixel of its first sample, then of its second, and so on. A row of quads
//! is repeated for each word of a wide texel.

mod fills;

pub(crate) use fills::{Fill, Fills};

use crate::unchecked::{HUGE_PAGE_BYTES, prefer_huge_pages};
use crate::{Format, MAX_IMAGE_SIZE};

/// The words of a cache line, and of a multisampled quad.
const LINE_WORDS: usize = 16;

/// Memory could not be had.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("out of memory")]
pub struct OutOfMemory;

/// A two-dimensional image, with row 0 at the bottom. Its layout in memory is private.
#[derive(Clone)]
pub struct Image {
    format: Format,
    width: u32,
    height: u32,
    samples: u8,
    storage: Vec<u32>,
    /// Where the texels begin. Asking the allocator for alignment would make it touch every page.
    start: usize,
    fills: Fills,
}

impl Image {
    /// An image of zero texels with 1 or 4 samples. Either side may be 0. Untouched memory costs nothing.
    pub fn new(format: Format, width: u32, height: u32, samples: u8) -> Result<Self, OutOfMemory> {
        if width.max(height) > MAX_IMAGE_SIZE {
            return Err(OutOfMemory);
        }
        let samples = if samples > 1 { 4 } else { 1 };
        let mut image = Self {
            format,
            width,
            height,
            samples,
            storage: Vec::new(),
            start: 0,
            fills: Fills::zeros(),
        };
        let spare_row = if samples == 1 { image.pitch() } else { 0 };
        let words = (image.byte_len() + spare_row).div_ceil(4) + LINE_WORDS;
        let huge = samples == 1 && 4 * words >= HUGE_PAGE_BYTES;
        let alignment = if huge {
            HUGE_PAGE_BYTES / 4
        } else {
            LINE_WORDS
        };
        // A last huge page is worth its waste only if it is mostly used.
        let padded = words.max((words + alignment / 4) / alignment * alignment);
        image.storage = bytemuck::try_zeroed_vec(padded + alignment).map_err(|()| OutOfMemory)?;
        image.start = (image.storage.as_ptr().addr() / 4).wrapping_neg() % alignment;
        if huge {
            prefer_huge_pages(&mut image.storage[image.start..][..padded]);
        }
        image.storage.truncate(image.start + words);
        Ok(image)
    }

    /// The format.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The width.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The height.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// 1 or 4.
    pub fn samples(&self) -> u8 {
        self.samples
    }

    /// Copies out the texels from (x, y) rightwards that fill `bytes`. One sample only; must be inside.
    pub fn read_row(&self, x: u32, y: u32, bytes: &mut [u8]) {
        bytes.copy_from_slice(&self.bytes()[self.row_range(x, y, bytes.len())]);
        // Padding that was never written is still zero in memory.
        let padding = self.format.layout().padding;
        if padding != 0 {
            for texel in bytes.as_chunks_mut().0 {
                *texel = (u32::from_le_bytes(*texel) | padding).to_le_bytes();
            }
        }
    }

    /// The reverse of `read_row`.
    pub fn write_row(&mut self, x: u32, y: u32, bytes: &[u8]) {
        let range = self.row_range(x, y, bytes.len());
        self.bytes_mut()[range].copy_from_slice(bytes);
    }

    /// The next mipmap level.
    pub fn halved(&self) -> Result<Self, OutOfMemory> {
        let half = |size: u32| (size / 2).max(size.min(1));
        let mut next = Self::new(self.format, half(self.width), half(self.height), 1)?;
        if self.width == 0 || self.height == 0 {
            return Ok(next);
        }
        if [self.width, self.height]
            .iter()
            .any(|&size| size > 1 && size % 2 == 1)
        {
            crate::blit::stretch(self, &mut next);
            return Ok(next);
        }
        let layout = self.format.layout();
        let linear_words = layout.bytes == 4 && layout.linear_bytes && self.width > 1;
        let pitch = next.pitch();
        for (y, row) in (0..).zip(next.bytes_mut().chunks_exact_mut(pitch)) {
            let [lower, upper] = [2 * y, (2 * y + 1).min(self.height - 1)].map(|y| self.row(y));
            if linear_words {
                halve_byte_channels(lower, upper, row);
                continue;
            }
            for (x, texel) in row.chunks_exact_mut(layout.bytes).enumerate() {
                let left = 2 * x * layout.bytes;
                let right = (left + layout.bytes).min(lower.len() - layout.bytes);
                let corners = [
                    &lower[left..],
                    &lower[right..],
                    &upper[left..],
                    &upper[right..],
                ];
                layout.write_word(
                    layout.average(corners.map(|at| layout.read_word(at))),
                    texel,
                );
            }
        }
        Ok(next)
    }

    fn row_range(&self, x: u32, y: u32, len: usize) -> std::ops::Range<usize> {
        let offset = x as usize * self.format.texel_bytes();
        assert!(
            self.samples == 1 && y < self.height && offset + len <= self.pitch(),
            "{len} bytes from ({x}, {y}) are not within a row of {self:?}"
        );
        let start = y as usize * self.pitch() + offset;
        start..start + len
    }

    /// The bytes of a row of texels, or of quads if multisampled.
    pub(crate) fn pitch(&self) -> usize {
        match self.samples {
            1 => self.width as usize * self.format.texel_bytes(),
            _ => self.width.div_ceil(2) as usize * LINE_WORDS * 4 * self.format.layout().parts(),
        }
    }

    pub(crate) fn byte_len(&self) -> usize {
        let rows = if self.samples == 1 {
            self.height
        } else {
            self.height.div_ceil(2)
        };
        self.pitch() * rows as usize
    }

    /// The texels, and some words beyond them.
    pub(crate) fn words(&self) -> &[u32] {
        &self.storage[self.start..]
    }

    /// The texels of one sample, then a row and a cache line, so that a filter may read past any texel.
    #[inline(always)]
    pub(crate) fn padded_bytes(&self) -> &[u8] {
        bytemuck::cast_slice(&self.storage[self.start..])
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &bytemuck::cast_slice(self.words())[..self.byte_len()]
    }

    pub(crate) fn bytes_mut(&mut self) -> &mut [u8] {
        self.fills.forget();
        self.bytes_and_fills().0
    }

    /// The texels, for a writer that keeps the notes true.
    pub(crate) fn bytes_and_fills(&mut self) -> (&mut [u8], &mut Fills) {
        let len = self.byte_len();
        let bytes = bytemuck::cast_slice_mut(&mut self.storage[self.start..]);
        (&mut bytes[..len], &mut self.fills)
    }

    /// A row of texels, or of quads if multisampled.
    pub(crate) fn row(&self, y: u32) -> &[u8] {
        &self.bytes()[y as usize * self.pitch()..][..self.pitch()]
    }

    /// A packed texel. Samples are averaged.
    pub(crate) fn word(&self, x: u32, y: u32) -> u32 {
        let layout = self.format.layout();
        if self.samples == 1 {
            return layout.read_word(&self.row(y)[x as usize * layout.bytes..]);
        }
        let words: &[u32] = bytemuck::cast_slice(self.row(y / 2));
        let first = (x / 2) as usize * LINE_WORDS + (y % 2 * 2 + x % 2) as usize;
        layout.average([0, 4, 8, 12].map(|sample| words[first + sample]))
    }
}

/// [`Layout::average`](crate::format::Layout::average) for rows of four-byte texels, two channels at a time.
fn halve_byte_channels(lower: &[u8], upper: &[u8], row: &mut [u8]) {
    const EVEN_BYTES: u32 = 0x00ff_00ff;
    let [lower, upper] = [lower, upper].map(bytemuck::cast_slice::<u8, [u32; 2]>);
    let row: &mut [u32] = bytemuck::cast_slice_mut(row);
    for ((texel, &[a, b]), &[c, d]) in row.iter_mut().zip(lower).zip(upper) {
        let mean = |shift: u32| {
            let sum: u32 = [a, b, c, d]
                .iter()
                .map(|word| word >> shift & EVEN_BYTES)
                .sum();
            ((sum + 0x0002_0002) >> 2 & EVEN_BYTES) << shift
        };
        *texel = mean(0) | mean(8);
    }
}

impl std::fmt::Debug for Image {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self {
            format,
            width,
            height,
            samples,
            ..
        } = self;
        write!(f, "Image({format:?}, {width}x{height}, {samples} samples)")
    }
}
