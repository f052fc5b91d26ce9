//! How texels are stored.
//!
//! [`Format::layout`] is the one table. The scalar conversions here and the vector ones in `packing`
//! both derive from it, so a new format is a new row, and a new kind of number a new [`Encoding`].

const _: () = assert!(
    cfg!(target_endian = "little"),
    "the table reads byte-ordered formats as little-endian words"
);

/// Red, green, blue and alpha: the bits of linear floats, or integers for an integer format. Absent
/// channels read as (0, 0, 0, 1). Depth (a float) and stencil (an integer) use the first.
pub type Texel = [u32; 4];

/// How texels are stored. Multi-byte words are in the machine's byte order, and packed formats have
/// the bit layout of the GL type of the same name. Depth and stencil are always separate images.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "named as in the specification")]
pub enum Format {
    R8,
    Rg8,
    Rgba8,
    Srgba8,
    /// Four bytes, of which the last is always 255.
    Rgbx8,
    /// Four bytes, of which the last is always 255.
    Srgbx8,
    Rgb565,
    Rgba4,
    Rgb5A1,
    Rgb10A2,
    Depth16,
    /// The low 24 bits of a word.
    Depth24,
    Depth32F,
    Stencil8,
}

/// What the bits of a channel mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    /// A fraction of the channel's greatest value.
    Unorm,
    /// The same, with red, green and blue on the sRGB curve.
    Srgb,
    /// A single-precision float in 0..=1.
    UnitFloat,
    /// An unsigned integer.
    Uint,
}

/// Where a channel lies in its texel. An absent one has no bits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Channel {
    pub shift: u32,
    pub bits: u32,
    /// The reciprocal of the greatest value.
    pub step: f32,
}

impl Channel {
    const fn new(shift: u32, bits: u32) -> Self {
        Self {
            shift,
            bits,
            step: 1.0 / ((1u64 << bits) - 1) as f32,
        }
    }

    /// The greatest value it holds.
    pub const fn max(self) -> u32 {
        ((1u64 << self.bits) - 1) as u32
    }
}

/// One row of the table.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Layout {
    pub bytes: usize,
    pub encoding: Encoding,
    pub channels: [Channel; 4],
    /// Bits that belong to no channel and are written as ones.
    pub padding: u32,
    /// Whether each channel is a linear fraction in a byte of its own, in order.
    pub linear_bytes: bool,
}

impl Format {
    #[rustfmt::skip]
    #[inline]
    pub(crate) const fn layout(self) -> &'static Layout {
        use Encoding::{Srgb, Uint, UnitFloat, Unorm};
        macro_rules! row {
            ($bytes:expr, $encoding:expr, $padding:expr, $(($shift:expr, $bits:expr)),*) => {
                &const { Layout::new($bytes, $encoding, $padding, [$(Channel::new($shift, $bits)),*]) }
            };
        }
        match self {
            Self::R8       => row!(1, Unorm,     0,          (0, 8),  (0, 0),   (0, 0),   (0, 0)),
            Self::Rg8      => row!(2, Unorm,     0,          (0, 8),  (8, 8),   (0, 0),   (0, 0)),
            Self::Rgba8    => row!(4, Unorm,     0,          (0, 8),  (8, 8),   (16, 8),  (24, 8)),
            Self::Srgba8   => row!(4, Srgb,      0,          (0, 8),  (8, 8),   (16, 8),  (24, 8)),
            Self::Rgbx8    => row!(4, Unorm,     0xff << 24, (0, 8),  (8, 8),   (16, 8),  (0, 0)),
            Self::Srgbx8   => row!(4, Srgb,      0xff << 24, (0, 8),  (8, 8),   (16, 8),  (0, 0)),
            Self::Rgb565   => row!(2, Unorm,     0,          (11, 5), (5, 6),   (0, 5),   (0, 0)),
            Self::Rgba4    => row!(2, Unorm,     0,          (12, 4), (8, 4),   (4, 4),   (0, 4)),
            Self::Rgb5A1   => row!(2, Unorm,     0,          (11, 5), (6, 5),   (1, 5),   (0, 1)),
            Self::Rgb10A2  => row!(4, Unorm,     0,          (0, 10), (10, 10), (20, 10), (30, 2)),
            Self::Depth16  => row!(2, Unorm,     0,          (0, 16), (0, 0),   (0, 0),   (0, 0)),
            Self::Depth24  => row!(4, Unorm,     0,          (0, 24), (0, 0),   (0, 0),   (0, 0)),
            Self::Depth32F => row!(4, UnitFloat, 0,          (0, 32), (0, 0),   (0, 0),   (0, 0)),
            Self::Stencil8 => row!(1, Uint,      0,          (0, 8),  (0, 0),   (0, 0),   (0, 0)),
        }
    }

    /// The size of a texel.
    pub fn texel_bytes(self) -> usize {
        self.layout().bytes
    }

    /// Reads a texel from the start of `bytes`.
    pub fn decode(self, bytes: &[u8]) -> Texel {
        self.layout().unpack(self.layout().read_word(bytes))
    }

    /// Writes a texel, clamped and rounded to nearest, at the start of `bytes`.
    pub fn encode(self, texel: Texel, bytes: &mut [u8]) {
        self.layout().write_word(self.layout().pack(texel), bytes);
    }
}

impl Layout {
    const fn new(bytes: usize, encoding: Encoding, padding: u32, channels: [Channel; 4]) -> Self {
        let (mut linear_bytes, mut index) = (matches!(encoding, Encoding::Unorm), 0);
        while index < 4 {
            let Channel { shift, bits, .. } = channels[index];
            linear_bytes &= bits == 0 || bits == 8 && shift == 8 * index as u32;
            index += 1;
        }
        Self {
            bytes,
            encoding,
            channels,
            padding,
            linear_bytes,
        }
    }

    /// The texel at the start of `bytes`, still packed.
    #[inline]
    pub fn read_word(&self, bytes: &[u8]) -> u32 {
        match self.bytes {
            1 => u32::from(bytes[0]),
            2 => u32::from(u16::from_le_bytes([bytes[0], bytes[1]])),
            _ => bytemuck::pod_read_unaligned(&bytes[..4]),
        }
    }

    /// The reverse of [`Self::read_word`].
    #[inline]
    pub fn write_word(&self, word: u32, bytes: &mut [u8]) {
        match self.bytes {
            1 => bytes[0] = word as u8,
            2 => bytes[..2].copy_from_slice(&(word as u16).to_le_bytes()),
            _ => bytes[..4].copy_from_slice(&word.to_le_bytes()),
        }
    }

    /// What an absent alpha reads as.
    pub fn one(&self) -> u32 {
        match self.encoding {
            Encoding::Uint => 1,
            _ => 1f32.to_bits(),
        }
    }

    /// The bits of a packed texel that a write to these channels changes.
    pub fn write_mask(&self, channels: [bool; 4]) -> u32 {
        let kept = self.channels.iter().zip(channels).filter(|(_, on)| !on);
        let mask = !kept.fold(0, |mask, (channel, _)| {
            mask | channel.max() << channel.shift
        });
        let mut present = self.channels.iter().zip(channels);
        if present.any(|(channel, on)| on && channel.bits > 0) {
            mask
        } else {
            0
        }
    }

    pub fn unpack(&self, word: u32) -> Texel {
        let mut texel = [0, 0, 0, self.one()];
        for (index, channel) in self.channels.iter().enumerate().filter(|(_, c)| c.bits > 0) {
            let value = word >> channel.shift & channel.max();
            texel[index] = match self.encoding {
                Encoding::Srgb if index < 3 => SRGB_TO_LINEAR[value as usize],
                Encoding::Srgb | Encoding::Unorm => (value as f32 / channel.max() as f32).to_bits(),
                Encoding::UnitFloat | Encoding::Uint => value,
            };
        }
        texel
    }

    pub fn pack(&self, texel: Texel) -> u32 {
        let mut word = self.padding;
        for (index, channel) in self.channels.iter().enumerate().filter(|(_, c)| c.bits > 0) {
            let float = f32::from_bits(texel[index]);
            let unit = if float > 0.0 { float.min(1.0) } else { 0.0 };
            let value = match self.encoding {
                Encoding::Srgb if index < 3 => {
                    SRGB_STEPS.partition_point(|&step| step <= unit) as u32
                }
                Encoding::Srgb | Encoding::Unorm => {
                    (unit * channel.max() as f32).round_ties_even() as u32
                }
                Encoding::UnitFloat => unit.to_bits(),
                Encoding::Uint => texel[index].min(channel.max()),
            };
            word |= value << channel.shift;
        }
        word
    }

    /// The mean of four packed texels. Integers cannot be mixed, so the first stands for them all.
    pub fn average(&self, words: [u32; 4]) -> u32 {
        match self.encoding {
            Encoding::Uint => words[0],
            Encoding::Unorm => self.channels.iter().fold(self.padding, |mean, channel| {
                let sum: u32 = words
                    .iter()
                    .map(|word| word >> channel.shift & channel.max())
                    .sum();
                mean | ((sum + 2) / 4) << channel.shift
            }),
            Encoding::Srgb | Encoding::UnitFloat => {
                let texels = words.map(|word| self.unpack(word).map(f32::from_bits));
                self.pack(std::array::from_fn(|channel| {
                    (texels.iter().map(|texel| texel[channel]).sum::<f32>() / 4.0).to_bits()
                }))
            }
        }
    }
}

/// The sRGB curve (OpenGL ES 3.0 section 3.8.16), in plain arithmetic so that tables are constants.
const fn srgb_to_linear(encoded: f64) -> f32 {
    if encoded <= 0.04045 {
        return (encoded / 12.92) as f32;
    }
    let base = (encoded + 0.055) / 1.055;
    let square = base * base;
    // The power 2.4 is the square times the square's fifth root, which Newton's method finds.
    let (mut root, mut step) = (1.0, 0);
    while step < 16 {
        root = (4.0 * root + square / (root * root * root * root)) / 5.0;
        step += 1;
    }
    (square * root) as f32
}

/// The bits of the linear value of each sRGB byte.
pub(crate) static SRGB_TO_LINEAR: [u32; 256] = {
    let (mut table, mut byte) = ([0; 256], 0);
    while byte < 256 {
        table[byte] = srgb_to_linear(byte as f64 / 255.0).to_bits();
        byte += 1;
    }
    table
};

/// The linear value at which each sRGB byte gives way to the next.
static SRGB_STEPS: [f32; 255] = {
    let (mut table, mut byte) = ([0.0; 255], 0);
    while byte < 255 {
        table[byte] = srgb_to_linear((byte as f64 + 0.5) / 255.0);
        byte += 1;
    }
    table
};
