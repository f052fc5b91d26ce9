//! The formats that KTX names by GL's enums or by Vulkan's, and how each becomes one of ours.

use glkit_etc2::Format as Etc;

use super::refused;
use crate::image::format::{Channels, Encoding, Format, Packing};
use crate::image::texel;
use crate::{PixelSize, Result};

/// A format as a file stores it.
#[derive(Clone, Copy)]
pub(super) struct Stored {
    /// What it becomes.
    pub(super) format: Format,
    /// Values are twice as wide in the file: 16-bit integers for our bytes, or floats for our halves.
    /// OpenGL ES has none of the first, and cannot filter the second.
    wide: bool,
    blue_first: bool,
}

const SLUMINANCE_ALPHA: u32 = 0x8c44;
const SLUMINANCE8: u32 = 0x8c47;
const SR8: u32 = 0x8fbd;
const SRG8: u32 = 0x8fbe;
const HALF_FLOAT_OES: u32 = 0x8d61;

/// With their Vulkan numbers.
const PACKINGS: [(u32, Packing); 6] = [
    (2, Packing::Rgba4),
    (4, Packing::Rgb565),
    (6, Packing::Rgb5A1),
    (64, Packing::Rgb10A2),
    (122, Packing::Rg11B10),
    (123, Packing::Rgb9E5),
];

/// In Vulkan's order, from 147.
const VULKAN_ETC: [Etc; 10] = [
    Etc::Rgb8,
    Etc::Srgb8,
    Etc::Rgb8Alpha1,
    Etc::Srgb8Alpha1,
    Etc::Rgba8,
    Etc::Srgb8Alpha8,
    Etc::R11,
    Etc::SignedR11,
    Etc::Rg11,
    Etc::SignedRg11,
];

/// Channels, whether blue is first, GL's format, and Vulkan's numbers for UNORM bytes, sRGB bytes, UNORM
/// shorts, halves and floats.
#[rustfmt::skip]
const LAYOUTS: &[(Channels, bool, u32, &[u32])] = &[
    (Channels::Red,            false, glow::RED,             &[9, 15, 70, 76, 100]),
    (Channels::RedGreen,       false, glow::RG,              &[16, 22, 77, 83, 103]),
    (Channels::Rgb,            false, glow::RGB,             &[23, 29, 84, 90, 106]),
    (Channels::Rgba,           false, glow::RGBA,            &[37, 43, 91, 97, 109]),
    (Channels::Rgb,            true,  glow::BGR,             &[30, 36]),
    (Channels::Rgba,           true,  glow::BGRA,            &[44, 50]),
    (Channels::Rgb,            false, glow::SRGB,            &[]),
    (Channels::Rgba,           false, glow::SRGB_ALPHA,      &[]),
    (Channels::Alpha,          false, glow::ALPHA,           &[1_000_470_001]),
    (Channels::Luminance,      false, glow::LUMINANCE,       &[]),
    (Channels::LuminanceAlpha, false, glow::LUMINANCE_ALPHA, &[]),
];

/// The type of each of Vulkan's columns above, and whether it is sRGB.
const VULKAN_COLUMNS: [(u32, bool); 5] = [
    (glow::UNSIGNED_BYTE, false),
    (glow::UNSIGNED_BYTE, true),
    (glow::UNSIGNED_SHORT, false),
    (glow::HALF_FLOAT, false),
    (glow::FLOAT, false),
];

impl From<Format> for Stored {
    fn from(format: Format) -> Self {
        Self {
            format,
            wide: false,
            blue_first: false,
        }
    }
}

impl Stored {
    pub(super) fn from_gl(data_type: u32, format: u32, internal_format: u32) -> Result<Self> {
        let srgb = matches!(
            internal_format,
            glow::SRGB..=glow::SRGB8_ALPHA8 | SLUMINANCE_ALPHA..=SLUMINANCE8 | SR8 | SRG8
        );
        let found = match data_type {
            0 => Etc::from_gl(internal_format).map(|etc| Format::etc(etc).into()),
            _ => (LAYOUTS.iter().find(|layout| layout.2 == format)).and_then(
                |&(channels, blue_first, ..)| Self::new(channels, blue_first, data_type, srgb),
            ),
        };
        found.ok_or_else(|| {
            let family = match internal_format {
                0x83f0..=0x83f3 | 0x8c4c..=0x8c4f | 0x8dbb..=0x8dbe | 0x8e8c..=0x8e8f => " (BCn)",
                0x8a54..=0x8a57 | 0x8c00..=0x8c03 => " (PVRTC)",
                0x93b0..=0x93e9 => " (ASTC)",
                _ => "",
            };
            unknown(format!(
                "GL format {internal_format:#06x}{family} with type {data_type:#06x}"
            ))
        })
    }

    pub(super) fn from_vulkan(id: u32) -> Result<Self> {
        let etc = id
            .checked_sub(147)
            .and_then(|index| VULKAN_ETC.get(index as usize));
        let packing = PACKINGS.iter().find(|packing| packing.0 == id);
        let plain = LAYOUTS.iter().find_map(|&(channels, blue_first, _, ids)| {
            let (data_type, srgb) = VULKAN_COLUMNS[ids.iter().position(|&other| other == id)?];
            Self::new(channels, blue_first, data_type, srgb)
        });
        let found = plain
            .or(etc.map(|&etc| Format::etc(etc).into()))
            .or(packing.map(|packing| Format::packed(packing.1).into()));
        found.ok_or_else(|| {
            let family = match id {
                131..=146 => " (BCn)",
                157..=184 => " (ASTC)",
                _ => "",
            };
            unknown(format!("Vulkan format {id}{family}"))
        })
    }

    fn new(channels: Channels, blue_first: bool, data_type: u32, srgb: bool) -> Option<Self> {
        let has_halves = !srgb && !channels.is_grey() && channels != Channels::Alpha;
        let (encoding, wide) = match data_type {
            glow::UNSIGNED_BYTE => (Encoding::Byte, false),
            glow::UNSIGNED_SHORT => (Encoding::Byte, true),
            glow::HALF_FLOAT | HALF_FLOAT_OES if has_halves => (Encoding::Half, false),
            glow::FLOAT if has_halves => (Encoding::Half, true),
            _ if blue_first || srgb => return None,
            _ => {
                let mut packings = PACKINGS.iter().map(|packing| packing.1);
                let packing = packings.find(|packing| {
                    (packing.gl_type(), packing.channels()) == (data_type, channels)
                })?;
                (Encoding::Packed(packing), false)
            }
        };
        let srgb = srgb && channels != Channels::Alpha;
        Some(Self {
            format: Format {
                channels,
                encoding,
                srgb,
            },
            wide,
            blue_first,
        })
    }

    /// The bytes of an image in the file, without padding.
    pub(super) fn image_bytes(self, size: PixelSize) -> u64 {
        let rows = if self.format.is_compressed() {
            size.height.div_ceil(4)
        } else {
            size.height
        };
        (self.format.row_bytes(size.width) as u64 * u64::from(rows)) << u32::from(self.wide)
    }

    /// Turns an image with no padding into `self.format`.
    pub(super) fn import(self, mut data: Vec<u8>, big_endian: bool) -> Vec<u8> {
        let value_bytes = match self.format.encoding {
            Encoding::Byte | Encoding::Etc(_) => 1,
            Encoding::Half => 2,
            Encoding::Packed(packing) => packing.bytes(),
        };
        let stored_bytes = value_bytes << u32::from(self.wide);
        if stored_bytes > 1 && big_endian != cfg!(target_endian = "big") {
            data.chunks_exact_mut(stored_bytes)
                .for_each(<[u8]>::reverse);
        }
        if self.wide && self.format.encoding == Encoding::Half {
            let floats = data.as_chunks().0.iter().copied().map(f32::from_ne_bytes);
            data = floats.flat_map(texel::to_half).collect();
        } else if self.wide {
            data = data
                .as_chunks()
                .0
                .iter()
                .copied()
                .map(texel::narrow)
                .collect();
        }
        if self.blue_first {
            for texel in data.chunks_exact_mut(self.format.row_bytes(1)) {
                (0..value_bytes).for_each(|byte| texel.swap(byte, 2 * value_bytes + byte));
            }
        }
        data
    }
}

fn unknown(format: String) -> crate::Error {
    refused(format_args!("in {format}; save it uncompressed or as ETC2"))
}
