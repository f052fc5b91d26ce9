//! How texels are stored.
//!
//! [`Format::layout`] is the one table. The scalar conversions here and the vector ones in `packing`
//! both derive from it, so a new format is a new row, and a new kind of number a new [`Encoding`].
//!
//! A texel of more than four bytes is handled as several words, called its parts. No channel spans two.

use crate::small_floats;

const _: () = assert!(
    cfg!(target_endian = "little"),
    "the table reads byte-ordered formats as little-endian words"
);

/// Red, green, blue and alpha: the bits of linear floats, or integers for an integer format. Absent
/// channels read as (0, 0, 0, 1). Depth (a float) and stencil (an integer) use the first.
pub type Texel = [u32; 4];

/// The parts of a packed texel. Those that its format lacks are zero.
pub(crate) type Words = [u32; 4];

/// How texels are stored. Multi-byte words are in the machine's byte order, and packed formats have
/// the bit layout of the GL type of the same name. Depth and stencil are always separate images.
///
/// An `x` in a name is a channel's worth of unused bits.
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
    R8Snorm,
    Rg8Snorm,
    Rgbx8Snorm,
    Rgba8Snorm,
    R11,
    Rg11,
    R11Snorm,
    Rg11Snorm,
    R16F,
    Rg16F,
    Rgbx16F,
    Rgba16F,
    R32F,
    Rg32F,
    Rgbx32F,
    Rgba32F,
    Rg11B10F,
    Rgb9E5,
    R8I,
    R8Ui,
    Rg8I,
    Rg8Ui,
    Rgbx8I,
    Rgbx8Ui,
    Rgba8I,
    Rgba8Ui,
    R16I,
    R16Ui,
    Rg16I,
    Rg16Ui,
    Rgbx16I,
    Rgbx16Ui,
    Rgba16I,
    Rgba16Ui,
    R32I,
    R32Ui,
    Rg32I,
    Rg32Ui,
    Rgbx32I,
    Rgbx32Ui,
    Rgba32I,
    Rgba32Ui,
    Rgb10A2Ui,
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
    /// An integer in two's complement.
    Sint,
    /// A fraction from -1 to 1, in two's complement.
    Snorm,
    /// A float of the channel's size.
    Float,
    /// A mantissa, whose exponent is in the texel's top bits.
    SharedExponent,
}

impl Encoding {
    /// Whether its texels hold integers, which are never mixed.
    pub const fn is_integer(self) -> bool {
        matches!(self, Self::Uint | Self::Sint)
    }
}

/// Where a channel lies in its texel. An absent one has no bits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Channel {
    /// Which word of the texel.
    pub part: usize,
    /// Within that word.
    pub shift: u32,
    pub bits: u32,
    /// The reciprocal of the greatest value.
    pub step: f32,
}

impl Channel {
    const fn new(shift: u32, bits: u32) -> Self {
        Self {
            part: shift as usize / 32,
            shift: shift % 32,
            bits,
            step: 1.0 / ((1u64 << bits) - 1) as f32,
        }
    }

    /// The greatest value it holds.
    pub const fn max(self) -> u32 {
        ((1u64 << self.bits) - 1) as u32
    }

    /// Its bits read as two's complement.
    const fn signed(self, value: u32) -> i32 {
        (value << (32 - self.bits)) as i32 >> (32 - self.bits)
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
        use Encoding::{Float, SharedExponent, Sint, Snorm, Srgb, Uint, UnitFloat, Unorm};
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

            Self::R8Snorm    => row!(1,  Snorm,          0, (0, 8),   (0, 0),   (0, 0),   (0, 0)),
            Self::Rg8Snorm   => row!(2,  Snorm,          0, (0, 8),   (8, 8),   (0, 0),   (0, 0)),
            Self::Rgbx8Snorm => row!(4,  Snorm,          0, (0, 8),   (8, 8),   (16, 8),  (0, 0)),
            Self::Rgba8Snorm => row!(4,  Snorm,          0, (0, 8),   (8, 8),   (16, 8),  (24, 8)),
            Self::R11        => row!(2,  Unorm,          0, (0, 11),  (0, 0),   (0, 0),   (0, 0)),
            Self::Rg11       => row!(4,  Unorm,          0, (0, 11),  (11, 11), (0, 0),   (0, 0)),
            Self::R11Snorm   => row!(2,  Snorm,          0, (0, 11),  (0, 0),   (0, 0),   (0, 0)),
            Self::Rg11Snorm  => row!(4,  Snorm,          0, (0, 11),  (11, 11), (0, 0),   (0, 0)),
            Self::R16F       => row!(2,  Float,          0, (0, 16),  (0, 0),   (0, 0),   (0, 0)),
            Self::Rg16F      => row!(4,  Float,          0, (0, 16),  (16, 16), (0, 0),   (0, 0)),
            Self::Rgbx16F    => row!(8,  Float,          0, (0, 16),  (16, 16), (32, 16), (0, 0)),
            Self::Rgba16F    => row!(8,  Float,          0, (0, 16),  (16, 16), (32, 16), (48, 16)),
            Self::R32F       => row!(4,  Float,          0, (0, 32),  (0, 0),   (0, 0),   (0, 0)),
            Self::Rg32F      => row!(8,  Float,          0, (0, 32),  (32, 32), (0, 0),   (0, 0)),
            Self::Rgbx32F    => row!(16, Float,          0, (0, 32),  (32, 32), (64, 32), (0, 0)),
            Self::Rgba32F    => row!(16, Float,          0, (0, 32),  (32, 32), (64, 32), (96, 32)),
            Self::Rg11B10F   => row!(4,  Float,          0, (0, 11),  (11, 11), (22, 10), (0, 0)),
            Self::Rgb9E5     => row!(4,  SharedExponent, 0, (0, 9),   (9, 9),   (18, 9),  (0, 0)),

            Self::R8I       => row!(1,  Sint, 0, (0, 8),  (0, 0),   (0, 0),   (0, 0)),
            Self::R8Ui      => row!(1,  Uint, 0, (0, 8),  (0, 0),   (0, 0),   (0, 0)),
            Self::Rg8I      => row!(2,  Sint, 0, (0, 8),  (8, 8),   (0, 0),   (0, 0)),
            Self::Rg8Ui     => row!(2,  Uint, 0, (0, 8),  (8, 8),   (0, 0),   (0, 0)),
            Self::Rgbx8I    => row!(4,  Sint, 0, (0, 8),  (8, 8),   (16, 8),  (0, 0)),
            Self::Rgbx8Ui   => row!(4,  Uint, 0, (0, 8),  (8, 8),   (16, 8),  (0, 0)),
            Self::Rgba8I    => row!(4,  Sint, 0, (0, 8),  (8, 8),   (16, 8),  (24, 8)),
            Self::Rgba8Ui   => row!(4,  Uint, 0, (0, 8),  (8, 8),   (16, 8),  (24, 8)),
            Self::R16I      => row!(2,  Sint, 0, (0, 16), (0, 0),   (0, 0),   (0, 0)),
            Self::R16Ui     => row!(2,  Uint, 0, (0, 16), (0, 0),   (0, 0),   (0, 0)),
            Self::Rg16I     => row!(4,  Sint, 0, (0, 16), (16, 16), (0, 0),   (0, 0)),
            Self::Rg16Ui    => row!(4,  Uint, 0, (0, 16), (16, 16), (0, 0),   (0, 0)),
            Self::Rgbx16I   => row!(8,  Sint, 0, (0, 16), (16, 16), (32, 16), (0, 0)),
            Self::Rgbx16Ui  => row!(8,  Uint, 0, (0, 16), (16, 16), (32, 16), (0, 0)),
            Self::Rgba16I   => row!(8,  Sint, 0, (0, 16), (16, 16), (32, 16), (48, 16)),
            Self::Rgba16Ui  => row!(8,  Uint, 0, (0, 16), (16, 16), (32, 16), (48, 16)),
            Self::R32I      => row!(4,  Sint, 0, (0, 32), (0, 0),   (0, 0),   (0, 0)),
            Self::R32Ui     => row!(4,  Uint, 0, (0, 32), (0, 0),   (0, 0),   (0, 0)),
            Self::Rg32I     => row!(8,  Sint, 0, (0, 32), (32, 32), (0, 0),   (0, 0)),
            Self::Rg32Ui    => row!(8,  Uint, 0, (0, 32), (32, 32), (0, 0),   (0, 0)),
            Self::Rgbx32I   => row!(16, Sint, 0, (0, 32), (32, 32), (64, 32), (0, 0)),
            Self::Rgbx32Ui  => row!(16, Uint, 0, (0, 32), (32, 32), (64, 32), (0, 0)),
            Self::Rgba32I   => row!(16, Sint, 0, (0, 32), (32, 32), (64, 32), (96, 32)),
            Self::Rgba32Ui  => row!(16, Uint, 0, (0, 32), (32, 32), (64, 32), (96, 32)),
            Self::Rgb10A2Ui => row!(4,  Uint, 0, (0, 10), (10, 10), (20, 10), (30, 2)),
        }
    }

    /// The size of a texel.
    pub fn texel_bytes(self) -> usize {
        self.layout().bytes
    }

    /// Reads a texel from the start of `bytes`.
    pub fn decode(self, bytes: &[u8]) -> Texel {
        let layout = self.layout();
        let mut texel = layout.unpack(layout.read_word(bytes));
        for part in 1..layout.parts() {
            layout.unpack_part(part, layout.read_word(&bytes[4 * part..]), &mut texel);
        }
        texel
    }

    /// Writes a texel, clamped and rounded to nearest, at the start of `bytes`.
    pub fn encode(self, texel: Texel, bytes: &mut [u8]) {
        let layout = self.layout();
        for part in 0..layout.parts() {
            layout.write_word(layout.pack_part(part, texel), &mut bytes[4 * part..]);
        }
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

    /// The words of a texel.
    #[inline]
    pub fn parts(&self) -> usize {
        self.bytes.div_ceil(4)
    }

    /// The texel, or the part of one, at the start of `bytes`, still packed.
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
            Encoding::Uint | Encoding::Sint => 1,
            _ => 1f32.to_bits(),
        }
    }

    /// Which of these channels it has, a bit each: zero for none, and all ones for all that it has.
    pub fn write_mask(&self, channels: [bool; 4]) -> u32 {
        let (mut present, mut written) = (0, 0);
        for (index, (channel, on)) in self.channels.iter().zip(channels).enumerate() {
            present |= u32::from(channel.bits > 0) << index;
            written |= u32::from(channel.bits > 0 && on) << index;
        }
        if written == present {
            u32::MAX
        } else {
            written
        }
    }

    /// The bits of each part that a write changes, given its [`Self::write_mask`].
    #[inline]
    pub fn written_bits(&self, write_mask: u32) -> Words {
        let mut bits = [u32::MAX; 4];
        if write_mask != u32::MAX {
            for (index, channel) in self.channels.iter().enumerate() {
                if write_mask >> index & 1 == 0 {
                    bits[channel.part] &= !(channel.max() << channel.shift);
                }
            }
        }
        bits
    }

    /// The channels that lie in a part, with their indices.
    #[inline]
    pub fn channels_in(&self, part: usize) -> impl Iterator<Item = (usize, &Channel)> {
        let channels = self.channels.iter().enumerate();
        channels.filter(move |(_, channel)| channel.bits > 0 && channel.part == part)
    }

    /// For a texel of one part.
    pub fn unpack(&self, word: u32) -> Texel {
        let mut texel = [0, 0, 0, self.one()];
        self.unpack_part(0, word, &mut texel);
        texel
    }

    /// Sets the channels that lie in one part.
    #[inline]
    pub fn unpack_part(&self, part: usize, word: u32, texel: &mut Texel) {
        for (index, channel) in self.channels_in(part) {
            let value = word >> channel.shift & channel.max();
            texel[index] = match self.encoding {
                Encoding::Srgb if index < 3 => SRGB_TO_LINEAR[value as usize],
                Encoding::Srgb | Encoding::Unorm => (value as f32 / channel.max() as f32).to_bits(),
                Encoding::UnitFloat | Encoding::Uint => value,
                Encoding::Sint => channel.signed(value) as u32,
                Encoding::Snorm => (channel.signed(value) as f32 / (channel.max() / 2) as f32)
                    .max(-1.0)
                    .to_bits(),
                Encoding::Float => small_floats::decode(value, channel.bits).to_bits(),
                Encoding::SharedExponent => {
                    (value as f32 * small_floats::shared_step(word)).to_bits()
                }
            };
        }
    }

    pub fn pack_words(&self, texel: Texel) -> Words {
        let mut words = [0; 4];
        for (part, word) in words[..self.parts()].iter_mut().enumerate() {
            *word = self.pack_part(part, texel);
        }
        words
    }

    pub fn pack_part(&self, part: usize, texel: Texel) -> u32 {
        let mut word = self.padding;
        for (index, channel) in self.channels_in(part) {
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
                Encoding::Sint => {
                    let greatest = (channel.max() / 2) as i32;
                    (texel[index] as i32).clamp(!greatest, greatest) as u32 & channel.max()
                }
                Encoding::Snorm => {
                    let scaled = float.clamp(-1.0, 1.0) * (channel.max() / 2) as f32;
                    scaled.round_ties_even() as i32 as u32 & channel.max()
                }
                Encoding::Float => small_floats::encode(float, channel.bits),
                Encoding::SharedExponent => {
                    let [red, green, blue, _] = texel.map(f32::from_bits);
                    return small_floats::encode_shared([red, green, blue]);
                }
            };
            word |= value << channel.shift;
        }
        word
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
