//! Reads any format as floats, and writes floats as bytes or halves.

use glkit_etc2::Texels;
use half::f16;

use super::format::{Encoding, Format, Packing};
use crate::PixelSize;

/// What a shader would sample, except that sRGB stays encoded.
pub(super) type Texel = [f32; 4];

/// `data` is an image of this format and size.
pub(super) fn read(format: Format, size: PixelSize, data: &[u8]) -> Vec<Texel> {
    let stored = format.channels.stored();
    let gather = |value: &dyn Fn(usize) -> f32| {
        let mut texel = [0.0, 0.0, 0.0, 1.0];
        for (index, &channel) in stored.iter().enumerate() {
            texel[channel] = value(index);
        }
        if format.channels.is_grey() {
            (texel[1], texel[2]) = (texel[0], texel[0]);
        }
        texel
    };
    let texels = data.chunks_exact(format.row_bytes(1));
    match format.encoding {
        Encoding::Byte => texels
            .map(|bytes| gather(&|index| from_byte(bytes[index])))
            .collect(),
        Encoding::Half => texels
            .map(|bytes| gather(&|index| f16::from_ne_bytes(bytes.as_chunks().0[index]).to_f32()))
            .collect(),
        Encoding::Packed(packing) => texels.map(|bytes| unpack(packing, bytes)).collect(),
        Encoding::Etc(etc) => {
            let decoded = etc.decode(size.width as usize, size.height as usize, data);
            match decoded.expect("a picture's levels have the length of their size") {
                Texels::Rgba8(texels) => texels.iter().map(|texel| texel.map(from_byte)).collect(),
                Texels::Red(texels) => texels.iter().map(|&red| [red, 0.0, 0.0, 1.0]).collect(),
                Texels::RedGreen(texels) => texels
                    .iter()
                    .map(|&[red, green]| [red, green, 0.0, 1.0])
                    .collect(),
            }
        }
    }
}

/// `format` is an [unpacked](Format::unpacked) one. Values beyond its range are clamped.
pub(super) fn write(format: Format, texel: Texel, out: &mut Vec<u8>) {
    for &channel in format.channels.stored() {
        if format.encoding == Encoding::Half {
            out.extend(to_half(texel[channel]));
        } else {
            out.push((texel[channel] * 255.0 + 0.5) as u8);
        }
    }
}

/// Never an infinity, which filtering would turn into not-a-number.
pub(super) fn to_half(value: f32) -> [u8; 2] {
    let max = f16::MAX.to_f32_const();
    f16::from_f32(value.clamp(-max, max)).to_ne_bytes()
}

/// The nearest 8-bit value to a 16-bit one.
pub(super) fn narrow(bytes: [u8; 2]) -> u8 {
    ((u32::from(u16::from_ne_bytes(bytes)) + 128) / 257) as u8
}

/// From a format's own encoding to amounts of light, which can be added and multiplied.
pub(super) fn to_light(format: Format, texel: Texel) -> Texel {
    if !format.srgb {
        return texel;
    }
    map_color(texel, |value| match value {
        ..=0.04045 => value / 12.92,
        _ => ((value + 0.055) / 1.055).powf(2.4),
    })
}

pub(super) fn from_light(format: Format, texel: Texel) -> Texel {
    if !format.srgb {
        return texel;
    }
    map_color(texel, |value| match value {
        ..=0.003_130_8 => value * 12.92,
        _ => 1.055 * value.powf(1.0 / 2.4) - 0.055,
    })
}

pub(super) fn map_color([red, green, blue, alpha]: Texel, map: impl Fn(f32) -> f32) -> Texel {
    [map(red), map(green), map(blue), alpha]
}

fn from_byte(byte: u8) -> f32 {
    f32::from(byte) / 255.0
}

fn unpack(packing: Packing, bytes: &[u8]) -> Texel {
    let word = match *bytes {
        [a, b, c, d] => u32::from_ne_bytes([a, b, c, d]),
        _ => u32::from(u16::from_ne_bytes([bytes[0], bytes[1]])),
    };
    let field = |low: u32, bits: u32| word >> low & ((1 << bits) - 1);
    let unit = |low, bits| field(low, bits) as f32 / ((1 << bits) - 1) as f32;
    // These are halves with no sign and a shorter mantissa.
    let float = |low, bits| f16::from_bits((field(low, bits) << (15 - bits)) as u16).to_f32();
    let shared = |low| field(low, 9) as f32 * 2f32.powi(field(27, 5) as i32 - 24);
    match packing {
        Packing::Rgb565 => [unit(11, 5), unit(5, 6), unit(0, 5), 1.0],
        Packing::Rgba4 => [unit(12, 4), unit(8, 4), unit(4, 4), unit(0, 4)],
        Packing::Rgb5A1 => [unit(11, 5), unit(6, 5), unit(1, 5), unit(0, 1)],
        Packing::Rgb10A2 => [unit(0, 10), unit(10, 10), unit(20, 10), unit(30, 2)],
        Packing::Rg11B10 => [float(0, 11), float(11, 11), float(22, 10), 1.0],
        Packing::Rgb9E5 => [shared(0), shared(9), shared(18), 1.0],
    }
}
