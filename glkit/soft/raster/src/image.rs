//! Images and their layout in memory.
//!
//! With one sample, texels lie in tight rows, so that the two texels of a bilinear footprint's row are
//! one load. A multisampled image is never sampled, so it keeps the tile's own layout: rows of 2x2
//! quads, each a word for every pixel of its first sample, then of its second, and so on. A row of quads
//! is repeated for each word of a wide texel.

mod fills;
mod storage;

pub(crate) use fills::{Fill, Fills};

use crate::format::Layout;
use crate::{Format, MAX_IMAGE_SIZE, OutOfMemory};
use storage::Storage;

/// The words of a cache line, and of a multisampled quad.
const LINE_WORDS: usize = 16;

/// A two-dimensional image, with row 0 at the bottom. Its layout in memory is private.
#[derive(Clone)]
pub struct Image {
    format: Format,
    /// The format's, a load nearer for every lookup.
    layout: &'static Layout,
    width: u32,
    height: u32,
    samples: u8,
    storage: Storage,
    fills: Fills,
}

impl Image {
    /// An image of zero texels with 1 or 4 samples. Either side may be 0. Untouched memory costs nothing.
    pub fn new(format: Format, width: u32, height: u32, samples: u8) -> Result<Self, OutOfMemory> {
        if width.max(height) > MAX_IMAGE_SIZE {
            return Err(OutOfMemory);
        }
        let samples = if samples > 1 { 4 } else { 1 };
        let (pitch, rows) = shape(format, width, height, samples);
        let spare_rows = usize::from(samples == 1);
        Ok(Self {
            format,
            layout: format.layout(),
            width,
            height,
            samples,
            storage: Storage::zeroed((pitch * (rows + spare_rows)).div_ceil(4) + LINE_WORDS)?,
            fills: Fills::zeros(),
        })
    }

    /// The format.
    pub fn format(&self) -> Format {
        self.format
    }

    #[inline(always)]
    pub(crate) fn layout(&self) -> &'static Layout {
        self.layout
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
        let padding = self.layout.padding;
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
    #[inline]
    pub(crate) fn pitch(&self) -> usize {
        shape(self.format, self.width, self.height, self.samples).0
    }

    #[inline]
    pub(crate) fn byte_len(&self) -> usize {
        let (pitch, rows) = shape(self.format, self.width, self.height, self.samples);
        pitch * rows
    }

    /// The texels of one sample, then a row and a cache line, so that a filter may read past any texel.
    #[inline(always)]
    pub(crate) fn padded_bytes(&self) -> &[u8] {
        self.storage.bytes()
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.storage.bytes()[..self.byte_len()]
    }

    pub(crate) fn bytes_mut(&mut self) -> &mut [u8] {
        self.fills.forget();
        self.bytes_and_fills().0
    }

    /// The texels, for a writer that keeps the notes true.
    pub(crate) fn bytes_and_fills(&mut self) -> (&mut [u8], &mut Fills) {
        let len = self.byte_len();
        (&mut self.storage.bytes_mut()[..len], &mut self.fills)
    }

    /// A row of texels, or of quads if multisampled.
    pub(crate) fn row(&self, y: u32) -> &[u8] {
        &self.bytes()[y as usize * self.pitch()..][..self.pitch()]
    }
}

/// The bytes of a row, and the number of rows.
#[inline]
fn shape(format: Format, width: u32, height: u32, samples: u8) -> (usize, usize) {
    if samples == 1 {
        return (width as usize * format.texel_bytes(), height as usize);
    }
    let quad_bytes = LINE_WORDS * 4 * format.layout().parts();
    (
        width.div_ceil(2) as usize * quad_bytes,
        height.div_ceil(2) as usize,
    )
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
