//! Makes small files of every format.

use std::io::Cursor;

use glkit::glow;
use image::{DynamicImage, ImageFormat};

/// The same bytes for the same seed, on every run.
pub fn noise(seed: u64) -> impl Iterator<Item = u8> {
    let mut state = seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) | 1;
    std::iter::repeat_with(move || {
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        (state >> 32) as u8
    })
}

pub fn encode(picture: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    picture.into().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

/// A stream of one block that is stored, not compressed.
fn zlib(data: &[u8]) -> Vec<u8> {
    let (low, high) = data.iter().fold((1, 0), |(low, high), &byte| {
        let low = (low + u32::from(byte)) % 65521;
        (low, (high + low) % 65521)
    });
    let length = data.len() as u16;
    let (lengths, sum) = ([length, !length].map(u16::to_le_bytes), high << 16 | low);
    [
        b"\x78\x01\x01",
        lengths.as_flattened(),
        data,
        &sum.to_be_bytes(),
    ]
    .concat()
}

/// For the kinds of PNG that the `image` crate does not write. `chunks` go before the pixel.
pub fn png_of_one_pixel(
    color_type: u8,
    depth: u8,
    pixel: &[u8],
    chunks: &[(&str, &[u8])],
) -> Vec<u8> {
    let header = [0, 0, 0, 1, 0, 0, 0, 1, depth, color_type, 0, 0, 0];
    let row = zlib(&[&[0], pixel].concat());
    let mut file = b"\x89PNG\r\n\x1a\n".to_vec();
    for (name, data) in [
        &[("IHDR", &header[..])],
        chunks,
        &[("IDAT", &row), ("IEND", &[])],
    ]
    .concat()
    {
        let chunk = [name.as_bytes(), data].concat();
        let crc = chunk.iter().fold(!0, |crc, &byte| {
            (0..8).fold(crc ^ u32::from(byte), |crc, _| {
                (crc >> 1) ^ (0xedb8_8320 * (crc & 1))
            })
        });
        file.extend(
            [
                &(data.len() as u32).to_be_bytes(),
                &chunk[..],
                &(!crc).to_be_bytes(),
            ]
            .concat(),
        );
    }
    file
}

/// The fields of a KTX file of either version.
#[derive(Clone, Default)]
pub struct Ktx {
    pub size: [u32; 2],
    pub depth: u32,
    pub layers: u32,
    pub cube: bool,
    pub wants_mipmaps: bool,
    pub metadata: Vec<(&'static str, &'static str)>,
    /// Each with all of its faces, exactly as the file is to hold them.
    pub levels: Vec<Vec<u8>>,
    /// Version 1 only.
    pub big_endian: bool,
    /// Version 2 only, as are the rest.
    pub scheme: u32,
    pub color_model: u8,
    pub premultiplied: bool,
}

pub const RGBA8: [u32; 3] = [glow::UNSIGNED_BYTE, glow::RGBA, glow::RGBA8];
pub const VULKAN_RGBA8: u32 = 37;
pub const ZSTD: u32 = 2;
pub const ZLIB: u32 = 3;

impl Ktx {
    /// One level, top row first.
    pub fn new(width: u32, height: u32, data: &[u8]) -> Self {
        Self {
            size: [width, height],
            metadata: vec![("KTXorientation", "S=r,T=d")],
            levels: vec![data.to_vec()],
            ..Self::default()
        }
    }

    pub fn v1(&self, [data_type, format, internal_format]: [u32; 3]) -> Vec<u8> {
        let metadata = self.key_values(str::to_owned);
        let mut file = b"\xabKTX 11\xbb\r\n\x1a\n".to_vec();
        file.extend(self.words(&[0x0403_0201, data_type, 1, format, internal_format, format]));
        file.extend(self.words(&self.dimensions()));
        file.extend(self.words(&[metadata.len() as u32]));
        file.extend(metadata);
        for level in &self.levels {
            file.extend(self.words(&[level.len() as u32 / self.dimensions()[4]]));
            file.extend(level);
        }
        file
    }

    pub fn v2(&self, format: u32) -> Vec<u8> {
        let metadata = self.key_values(|value| value.replace(['S', 'T', '=', ','], ""));
        let mut descriptor = self.words(&[28, 0, 24 << 16 | 2]);
        descriptor.extend([self.color_model, 1, 1, self.premultiplied.into()]);
        descriptor.resize(28, 0);
        let descriptor_at = 80 + 24 * self.levels.len() as u32;
        let mut file = b"\xabKTX 20\xbb\r\n\x1a\n".to_vec();
        file.extend(self.words(&[format, 1]));
        file.extend(self.words(&self.dimensions()));
        file.extend(self.words(&[self.scheme, descriptor_at, 28, descriptor_at + 28]));
        file.extend(self.words(&[metadata.len() as u32, 0, 0, 0, 0]));
        // The smallest level comes first.
        let packed: Vec<_> = self
            .levels
            .iter()
            .rev()
            .map(|level| self.pack(level))
            .collect();
        let data = packed.concat();
        let mut at = descriptor_at + 28 + (metadata.len() + data.len()) as u32;
        for (level, packed) in self.levels.iter().zip(packed.iter().rev()) {
            at -= packed.len() as u32;
            file.extend(self.words(&[at, 0, packed.len() as u32, 0, level.len() as u32, 0]));
        }
        [file, descriptor, metadata, data].concat()
    }

    /// A KTX 2 file of one RGBA texel, whose level is this Zstandard stream.
    pub fn around_zstd(stream: &[u8]) -> Vec<u8> {
        const SCHEME_BYTE: usize = 44;
        let mut file = Self::new(1, 1, stream).v2(VULKAN_RGBA8);
        file[SCHEME_BYTE] = ZSTD as u8;
        file
    }

    /// A stream of one block that is stored, not compressed.
    fn pack(&self, data: &[u8]) -> Vec<u8> {
        match self.scheme {
            ZSTD => {
                let block = ((data.len() as u32) << 3 | 1).to_le_bytes();
                [b"\x28\xb5\x2f\xfd\0\x30", &block[..3], data].concat()
            }
            ZLIB => zlib(data),
            _ => data.to_vec(),
        }
    }

    fn dimensions(&self) -> [u32; 6] {
        let levels = if self.wants_mipmaps {
            0
        } else {
            self.levels.len() as u32
        };
        [
            self.size[0],
            self.size[1],
            self.depth,
            self.layers,
            if self.cube { 6 } else { 1 },
            levels,
        ]
    }

    fn key_values(&self, spell: impl Fn(&str) -> String) -> Vec<u8> {
        let mut bytes = Vec::new();
        for (key, value) in &self.metadata {
            let entry = format!("{key}\0{}\0", spell(value));
            bytes.extend(self.words(&[entry.len() as u32]));
            bytes.extend(entry.bytes());
            bytes.resize(bytes.len().next_multiple_of(4), 0);
        }
        bytes
    }

    fn words(&self, words: &[u32]) -> Vec<u8> {
        let bytes = if self.big_endian {
            u32::to_be_bytes
        } else {
            u32::to_le_bytes
        };
        words.iter().copied().flat_map(bytes).collect()
    }
}
