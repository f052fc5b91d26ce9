//! The layouts that a picture's texels can have. GL can take each of them as it is.

use glkit_etc2::Format as Etc;

use crate::PixelSize;

/// Rows have no padding, and numbers are in the machine's byte order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Format {
    pub(crate) channels: Channels,
    pub(crate) encoding: Encoding,
    pub(crate) srgb: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Channels {
    Alpha,
    Luminance,
    LuminanceAlpha,
    Red,
    RedGreen,
    Rgb,
    Rgba,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Byte,
    Half,
    Packed(Packing),
    Etc(Etc),
}

/// Several channels in one integer, as in table 3.5 of OpenGL ES 3.0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Packing {
    Rgb565,
    Rgba4,
    Rgb5A1,
    Rgb10A2,
    Rg11B10,
    Rgb9E5,
}

// EXT_texture_storage's names for the formats that ES leaves unsized.
const ALPHA8: u32 = 0x803c;
const LUMINANCE8: u32 = 0x8040;
const LUMINANCE8_ALPHA8: u32 = 0x8045;

impl Channels {
    /// Which of red, green, blue and alpha each stored value is. Luminance counts as red.
    pub(crate) fn stored(self) -> &'static [usize] {
        match self {
            Self::Alpha => &[3],
            Self::Luminance | Self::Red => &[0],
            Self::LuminanceAlpha => &[0, 3],
            Self::RedGreen => &[0, 1],
            Self::Rgb => &[0, 1, 2],
            Self::Rgba => &[0, 1, 2, 3],
        }
    }

    pub(crate) fn has_alpha(self) -> bool {
        self.stored().contains(&3)
    }

    pub(crate) fn is_grey(self) -> bool {
        matches!(self, Self::Luminance | Self::LuminanceAlpha)
    }

    /// RGB or RGBA, whichever holds the same picture.
    pub(crate) fn in_color(self) -> Self {
        if self.has_alpha() {
            Self::Rgba
        } else {
            Self::Rgb
        }
    }
}

impl Packing {
    /// Its channels, its bytes, its sized format and its GL type.
    #[rustfmt::skip]
    const fn facts(self) -> (Channels, usize, u32, u32) {
        use Channels::{Rgb, Rgba};
        match self {
            Self::Rgb565  => (Rgb,  2, glow::RGB565,         glow::UNSIGNED_SHORT_5_6_5),
            Self::Rgba4   => (Rgba, 2, glow::RGBA4,          glow::UNSIGNED_SHORT_4_4_4_4),
            Self::Rgb5A1  => (Rgba, 2, glow::RGB5_A1,        glow::UNSIGNED_SHORT_5_5_5_1),
            Self::Rgb10A2 => (Rgba, 4, glow::RGB10_A2,       glow::UNSIGNED_INT_2_10_10_10_REV),
            Self::Rg11B10 => (Rgb,  4, glow::R11F_G11F_B10F, glow::UNSIGNED_INT_10F_11F_11F_REV),
            Self::Rgb9E5  => (Rgb,  4, glow::RGB9_E5,        glow::UNSIGNED_INT_5_9_9_9_REV),
        }
    }

    pub(crate) fn channels(self) -> Channels {
        self.facts().0
    }

    pub(crate) fn bytes(self) -> usize {
        self.facts().1
    }

    pub(crate) fn gl_type(self) -> u32 {
        self.facts().3
    }
}

impl Format {
    pub(crate) const RGBA8: Self = Self::bytes(Channels::Rgba);

    pub(crate) const fn bytes(channels: Channels) -> Self {
        Self {
            channels,
            encoding: Encoding::Byte,
            srgb: false,
        }
    }

    pub(crate) const fn halves(channels: Channels) -> Self {
        Self {
            channels,
            encoding: Encoding::Half,
            srgb: false,
        }
    }

    pub(crate) fn packed(packing: Packing) -> Self {
        Self {
            channels: packing.channels(),
            encoding: Encoding::Packed(packing),
            srgb: false,
        }
    }

    pub(crate) fn etc(etc: Etc) -> Self {
        use Channels::{Red, RedGreen, Rgb, Rgba};
        Self {
            channels: [Red, RedGreen, Rgb, Rgba][etc.channels() - 1],
            encoding: Encoding::Etc(etc),
            srgb: etc.is_srgb(),
        }
    }

    /// The sized GL format.
    pub(crate) fn id(self) -> u32 {
        match (self.encoding, self.channels) {
            (Encoding::Etc(etc), _) => etc.to_gl(),
            (Encoding::Packed(packing), _) => packing.facts().2,
            (Encoding::Half, Channels::Red) => glow::R16F,
            (Encoding::Half, Channels::RedGreen) => glow::RG16F,
            (Encoding::Half, Channels::Rgb) => glow::RGB16F,
            (Encoding::Half, _) => glow::RGBA16F,
            (Encoding::Byte, Channels::Alpha) => ALPHA8,
            (Encoding::Byte, Channels::Luminance) => LUMINANCE8,
            (Encoding::Byte, Channels::LuminanceAlpha) => LUMINANCE8_ALPHA8,
            (Encoding::Byte, Channels::Red) => glow::R8,
            (Encoding::Byte, Channels::RedGreen) => glow::RG8,
            (Encoding::Byte, Channels::Rgb) if self.srgb => glow::SRGB8,
            (Encoding::Byte, Channels::Rgb) => glow::RGB8,
            (Encoding::Byte, Channels::Rgba) if self.srgb => glow::SRGB8_ALPHA8,
            (Encoding::Byte, Channels::Rgba) => glow::RGBA8,
        }
    }

    pub(crate) fn is_compressed(self) -> bool {
        matches!(self.encoding, Encoding::Etc(_))
    }

    /// Whether a channel has more than 8 bits.
    pub(crate) fn is_deep(self) -> bool {
        match self.encoding {
            Encoding::Byte => false,
            Encoding::Half => true,
            Encoding::Packed(packing) => packing.bytes() == 4,
            Encoding::Etc(etc) => etc.channels() <= 2,
        }
    }

    /// The bytes or half floats that hold the same picture. A half tells all of EAC's levels apart.
    pub(crate) fn unpacked(self) -> Self {
        let encoding = if self.is_deep() {
            Encoding::Half
        } else {
            Encoding::Byte
        };
        Self { encoding, ..self }
    }

    /// The bytes of an image whose size has passed the limits.
    pub(crate) fn image_bytes(self, size: PixelSize) -> usize {
        let values = self.channels.stored().len();
        match self.encoding {
            Encoding::Byte => size.area() * values,
            Encoding::Half => size.area() * values * 2,
            Encoding::Packed(packing) => size.area() * packing.bytes(),
            Encoding::Etc(etc) => {
                PixelSize::new(size.width.div_ceil(4), size.height.div_ceil(4)).area()
                    * etc.block_bytes()
            }
        }
    }

    /// Of a format that is not compressed.
    pub(crate) fn row_bytes(self, width: u32) -> usize {
        self.image_bytes(PixelSize::new(width, 1))
    }
}
