//! Pixels in the application's memory: where each row lies, and conversion to and from images.
//!
//! Transfers never apply the sRGB curve: they move encoded values.

use std::ops::Range;

use glkit_raster::{Format as Raster, Texel};

use crate::Version::{self, Es2, Es3};
use crate::base::error::{Result, bad_enum};
use crate::base::gl::{self, Enum};
use crate::base::value::saturate;

/// The state of `glPixelStorei` for one direction.
#[derive(Clone, Copy)]
pub(crate) struct PixelStore {
    pub alignment: u32,
    pub row_length: u32,
    pub image_height: u32,
    pub skip_pixels: u32,
    pub skip_rows: u32,
    pub skip_images: u32,
}

impl Default for PixelStore {
    fn default() -> Self {
        Self {
            alignment: 4,
            row_length: 0,
            image_height: 0,
            skip_pixels: 0,
            skip_rows: 0,
            skip_images: 0,
        }
    }
}

impl PixelStore {
    /// The same without what only three-dimensional transfers heed.
    pub fn flat(self) -> Self {
        Self {
            image_height: 0,
            skip_images: 0,
            ..self
        }
    }

    /// Where a box of pixels lies.
    pub fn layout(self, encoding: Encoding, size: [u32; 3]) -> Result<Layout> {
        // Three 32-bit factors and a pixel's size cannot overflow 128 bits.
        let [width, height, depth] = size.map(u128::from);
        let or = |setting: u32, default| {
            if setting == 0 {
                default
            } else {
                setting.into()
            }
        };
        let pixel = encoding.pixel_bytes() as u128;
        let row = (or(self.row_length, width) * pixel).next_multiple_of(self.alignment.into());
        let image = or(self.image_height, height) * row;
        let start = u128::from(self.skip_images) * image
            + u128::from(self.skip_rows) * row
            + u128::from(self.skip_pixels) * pixel;
        let len = if size.contains(&0) {
            0
        } else {
            start + (depth - 1) * image + (height - 1) * row + width * pixel
        };
        ensure!(
            len <= isize::MAX as u128,
            INVALID_OPERATION,
            "the pixels would span {len} bytes; check the size and the glPixelStorei settings"
        );
        // A stride that does not fit is never stepped over, or the length would not fit either.
        Ok(Layout {
            encoding,
            start: start as usize,
            row: row as usize,
            image: image as usize,
            len: len as usize,
        })
    }
}

/// The place of a box of pixels in client memory or a pixel buffer.
pub(crate) struct Layout {
    pub encoding: Encoding,
    start: usize,
    row: usize,
    image: usize,
    /// Up to the end of the last pixel.
    pub len: usize,
}

impl Layout {
    /// The bytes of `width` pixels from this place in the box.
    pub fn span(&self, [x, y, z]: [u32; 3], width: u32) -> Range<usize> {
        let pixel = self.encoding.pixel_bytes();
        let start =
            self.start + z as usize * self.image + y as usize * self.row + x as usize * pixel;
        start..start + width as usize * pixel
    }
}

/// How one pixel is written in client memory.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Encoding {
    /// As the rasteriser stores this format.
    Like(Raster),
    /// Likewise, without the format's unused fourth channel.
    Unpadded(Raster),
    Bgra,
    Depth32,
    DepthFloat,
    Depth24Stencil8,
    DepthFloatStencil8,
}

#[rustfmt::skip]
const CLIENT_FORMATS: &[(Version, &[Enum])] = &[
    (Es2, &[gl::RGBA, gl::RGB, gl::LUMINANCE_ALPHA, gl::LUMINANCE, gl::ALPHA, gl::BGRA_EXT]),
    (Es2, &[gl::SRGB, gl::SRGB_ALPHA_EXT, gl::DEPTH_COMPONENT, gl::DEPTH_STENCIL, gl::RG, gl::RED]),
    (Es3, &[gl::RGBA_INTEGER, gl::RGB_INTEGER, gl::RG_INTEGER, gl::RED_INTEGER]),
];

/// Each client type, with the size that its offset in a pixel buffer must be a multiple of.
const CLIENT_TYPES: &[(Enum, Version, usize)] = &[
    (gl::UNSIGNED_BYTE, Es2, 1),
    (gl::UNSIGNED_SHORT, Es2, 2),
    (gl::UNSIGNED_INT, Es2, 4),
    (gl::UNSIGNED_SHORT_5_6_5, Es2, 2),
    (gl::UNSIGNED_SHORT_4_4_4_4, Es2, 2),
    (gl::UNSIGNED_SHORT_5_5_5_1, Es2, 2),
    (gl::UNSIGNED_INT_24_8, Es2, 4),
    (gl::HALF_FLOAT_OES, Es2, 2),
    (gl::FLOAT, Es2, 4),
    (gl::BYTE, Es3, 1),
    (gl::SHORT, Es3, 2),
    (gl::INT, Es3, 4),
    (gl::HALF_FLOAT, Es3, 2),
    (gl::UNSIGNED_INT_2_10_10_10_REV, Es3, 4),
    (gl::UNSIGNED_INT_10F_11F_11F_REV, Es3, 4),
    (gl::UNSIGNED_INT_5_9_9_9_REV, Es3, 4),
    (gl::FLOAT_32_UNSIGNED_INT_24_8_REV, Es3, 4),
];

/// The formats that store one to four components of a client type, and whether they are integers.
#[rustfmt::skip]
const COMPONENTS: &[(Enum, bool, [Raster; 4])] = {
    use Raster::*;
    &[
        (gl::UNSIGNED_BYTE,  false, [R8, Rg8, Rgbx8, Rgba8]),
        (gl::BYTE,           false, [R8Snorm, Rg8Snorm, Rgbx8Snorm, Rgba8Snorm]),
        (gl::HALF_FLOAT,     false, [R16F, Rg16F, Rgbx16F, Rgba16F]),
        (gl::HALF_FLOAT_OES, false, [R16F, Rg16F, Rgbx16F, Rgba16F]),
        (gl::FLOAT,          false, [R32F, Rg32F, Rgbx32F, Rgba32F]),
        (gl::BYTE,           true,  [R8I, Rg8I, Rgbx8I, Rgba8I]),
        (gl::UNSIGNED_BYTE,  true,  [R8Ui, Rg8Ui, Rgbx8Ui, Rgba8Ui]),
        (gl::SHORT,          true,  [R16I, Rg16I, Rgbx16I, Rgba16I]),
        (gl::UNSIGNED_SHORT, true,  [R16Ui, Rg16Ui, Rgbx16Ui, Rgba16Ui]),
        (gl::INT,            true,  [R32I, Rg32I, Rgbx32I, Rgba32I]),
        (gl::UNSIGNED_INT,   true,  [R32Ui, Rg32Ui, Rgbx32Ui, Rgba32Ui]),
    ]
};

/// The last three arguments of a pixel transfer.
#[derive(Clone, Copy)]
pub(crate) struct Pixels {
    pub format: Enum,
    pub data_type: Enum,
    /// An address, or an offset if a pixel buffer is bound.
    pub address: usize,
}

impl Pixels {
    /// Checks that the format and the type each exist.
    pub fn check_enums(self, version: Version) -> Result {
        if !CLIENT_FORMATS
            .iter()
            .any(|row| row.0 <= version && row.1.contains(&self.format))
        {
            return Err(bad_enum("a pixel format", self.format));
        }
        if !CLIENT_TYPES
            .iter()
            .any(|row| row.0 == self.data_type && row.1 <= version)
        {
            return Err(bad_enum("a pixel type", self.data_type));
        }
        Ok(())
    }

    pub fn encoding(self) -> Result<Encoding> {
        Ok(match (self.format, self.data_type) {
            (gl::BGRA_EXT, gl::UNSIGNED_BYTE) => Encoding::Bgra,
            (gl::RGB, gl::UNSIGNED_SHORT_5_6_5) => Encoding::Like(Raster::Rgb565),
            (gl::RGBA, gl::UNSIGNED_SHORT_4_4_4_4) => Encoding::Like(Raster::Rgba4),
            (gl::RGBA, gl::UNSIGNED_SHORT_5_5_5_1) => Encoding::Like(Raster::Rgb5A1),
            (gl::RGBA, gl::UNSIGNED_INT_2_10_10_10_REV) => Encoding::Like(Raster::Rgb10A2),
            (gl::RGB, gl::UNSIGNED_INT_10F_11F_11F_REV) => Encoding::Like(Raster::Rg11B10F),
            (gl::RGB, gl::UNSIGNED_INT_5_9_9_9_REV) => Encoding::Like(Raster::Rgb9E5),
            (gl::DEPTH_COMPONENT, gl::UNSIGNED_SHORT) => Encoding::Like(Raster::Depth16),
            (gl::DEPTH_COMPONENT, gl::UNSIGNED_INT) => Encoding::Depth32,
            (gl::DEPTH_COMPONENT, gl::FLOAT) => Encoding::DepthFloat,
            (gl::DEPTH_STENCIL, gl::UNSIGNED_INT_24_8) => Encoding::Depth24Stencil8,
            (gl::DEPTH_STENCIL, gl::FLOAT_32_UNSIGNED_INT_24_8_REV) => Encoding::DepthFloatStencil8,
            (gl::RGBA_INTEGER, gl::UNSIGNED_INT_2_10_10_10_REV) => {
                Encoding::Like(Raster::Rgb10A2Ui)
            }
            _ => self.unpacked_encoding().ok_or_else(|| {
                error!(
                    INVALID_OPERATION,
                    "this pixel format and type do not go together"
                )
            })?,
        })
    }

    /// For a colour whose components each have the type.
    fn unpacked_encoding(self) -> Option<Encoding> {
        let (components, integer) = match self.format {
            gl::RED | gl::LUMINANCE | gl::ALPHA => (1, false),
            gl::RG | gl::LUMINANCE_ALPHA => (2, false),
            gl::RGB | gl::SRGB => (3, false),
            gl::RGBA | gl::SRGB_ALPHA_EXT => (4, false),
            gl::RED_INTEGER => (1, true),
            gl::RG_INTEGER => (2, true),
            gl::RGB_INTEGER => (3, true),
            gl::RGBA_INTEGER => (4, true),
            _ => return None,
        };
        let row = COMPONENTS
            .iter()
            .find(|row| (row.0, row.1) == (self.data_type, integer))?;
        let format = row.2[components - 1];
        Some(if components == 3 {
            Encoding::Unpadded(format)
        } else {
            Encoding::Like(format)
        })
    }

    /// What an offset in a pixel buffer must be a multiple of.
    pub fn unit(self) -> usize {
        CLIENT_TYPES
            .iter()
            .find(|row| row.0 == self.data_type)
            .map_or(1, |row| row.2)
    }
}

/// The bytes that a transfer takes in a pixel buffer of this size.
pub(crate) fn range_in_buffer(
    offset: usize,
    len: usize,
    unit: usize,
    buffer_len: usize,
) -> Result<Range<usize>> {
    ensure!(
        offset.is_multiple_of(unit),
        INVALID_OPERATION,
        "the offset in the pixel buffer must be a multiple of {unit}"
    );
    if len == 0 {
        return Ok(0..0);
    }
    ensure!(
        offset.checked_add(len).is_some_and(|end| end <= buffer_len),
        INVALID_OPERATION,
        "the pixels take {len} bytes from offset {offset}, but the pixel buffer holds {buffer_len}"
    );
    Ok(offset..offset + len)
}

/// The format with the same bits and no sRGB curve.
fn without_srgb(format: Raster) -> Raster {
    match format {
        Raster::Srgba8 => Raster::Rgba8,
        Raster::Srgbx8 => Raster::Rgbx8,
        other => other,
    }
}

fn word(bytes: &[u8]) -> u32 {
    bytemuck::pod_read_unaligned(&bytes[..4])
}

fn pad(pixels: &[[u8; 3]], texels: &mut [[u8; 4]]) {
    // Four pixels are three words, which shifts move faster than bytes can be copied.
    let ((fours, pixels), (texel_fours, texels)) =
        (pixels.as_chunks::<4>(), texels.as_chunks_mut::<4>());
    for (four, texels) in fours.iter().zip(texel_fours) {
        let [a, b, c] = bytemuck::cast::<_, [u32; 3]>(*four);
        let padded = |word: u32| (word | 0xff00_0000).to_le_bytes();
        *texels = [
            padded(a),
            padded(a >> 24 | b << 8),
            padded(b >> 16 | c << 16),
            padded(c >> 8),
        ];
    }
    for (&[red, green, blue], texel) in pixels.iter().zip(texels) {
        *texel = [red, green, blue, 255];
    }
}

fn swap_red_and_blue(from: &[u8], to: &mut [u8]) {
    for (from, to) in from.as_chunks().0.iter().zip(to.as_chunks_mut().0) {
        let word = u32::from_le_bytes(*from);
        *to = (word & 0xff00_ff00 | (word & 0x00ff_00ff).rotate_left(16)).to_le_bytes();
    }
}

impl Encoding {
    pub fn pixel_bytes(self) -> usize {
        match self {
            Self::Like(format) => format.texel_bytes(),
            Self::Unpadded(format) => format.texel_bytes() / 4 * 3,
            Self::Bgra | Self::Depth32 | Self::DepthFloat | Self::Depth24Stencil8 => 4,
            Self::DepthFloatStencil8 => 8,
        }
    }

    /// Whether its pixels are the very texels of a format.
    pub fn is_stored_as(self, format: Raster) -> bool {
        self == Self::Like(without_srgb(format))
    }

    /// Converts client pixels to as many texels of `format`, which is stored otherwise.
    pub fn unpack(self, client: &[u8], format: Raster, texels: &mut [u8]) {
        let format = without_srgb(format);
        if self == Self::Unpadded(format) && format.texel_bytes() == 4 {
            return pad(client.as_chunks().0, texels.as_chunks_mut().0);
        }
        if self == Self::Bgra {
            return swap_red_and_blue(client, texels);
        }
        let pairs = client
            .chunks_exact(self.pixel_bytes())
            .zip(texels.chunks_exact_mut(format.texel_bytes()));
        match (self, format) {
            (Self::Unpadded(own), _) if own == format => {
                pairs.for_each(|(from, to)| to[..from.len()].copy_from_slice(from))
            }
            (Self::Depth24Stencil8, Raster::Stencil8) => {
                pairs.for_each(|(from, to)| to[0] = word(from) as u8)
            }
            (Self::DepthFloatStencil8, Raster::Stencil8) => {
                pairs.for_each(|(from, to)| to[0] = word(&from[4..]) as u8)
            }
            // A float between the two would lose the last bit.
            (Self::Depth32 | Self::Depth24Stencil8, Raster::Depth24) => {
                pairs.for_each(|(from, to)| to.copy_from_slice(&(word(from) >> 8).to_ne_bytes()))
            }
            _ => pairs.for_each(|(from, to)| format.encode(self.decode(from), to)),
        }
    }

    fn decode(self, pixel: &[u8]) -> Texel {
        let depth = match self {
            Self::Like(format) => return format.decode(pixel),
            Self::Bgra => return Raster::Rgba8.decode(&[pixel[2], pixel[1], pixel[0], pixel[3]]),
            Self::Unpadded(format) => {
                let mut padded = [0; 16];
                padded[..pixel.len()].copy_from_slice(pixel);
                return format.decode(&padded);
            }
            Self::Depth32 | Self::Depth24Stencil8 => {
                (f64::from(word(pixel)) / f64::from(u32::MAX)) as f32
            }
            Self::DepthFloat | Self::DepthFloatStencil8 => saturate(f32::from_bits(word(pixel))),
        };
        [depth, 0.0, 0.0, 1.0].map(f32::to_bits)
    }

    /// Converts colour texels of `format` to as many client pixels, which are stored otherwise.
    pub fn pack(self, format: Raster, texels: &[u8], client: &mut [u8]) {
        let format = without_srgb(format);
        match (format, self) {
            // An image gives its padding as 255.
            (Raster::Rgbx8, Self::Like(Raster::Rgba8)) => return client.copy_from_slice(texels),
            (Raster::Rgbx8 | Raster::Rgba8, Self::Bgra) => {
                return swap_red_and_blue(texels, client);
            }
            _ => {}
        }
        let pairs = texels
            .chunks_exact(format.texel_bytes())
            .zip(client.chunks_exact_mut(self.pixel_bytes()));
        match (format, self) {
            (_, Self::Bgra) => pairs.for_each(|(from, to)| {
                Raster::Rgba8.encode(format.decode(from), to);
                to.swap(0, 2);
            }),
            (_, Self::Unpadded(own)) if own == format => {
                pairs.for_each(|(from, to)| to.copy_from_slice(&from[..to.len()]))
            }
            (_, Self::Like(wanted)) => {
                pairs.for_each(|(from, to)| wanted.encode(format.decode(from), to))
            }
            _ => unreachable!("glReadPixels takes only RGBA and the image's own type"),
        }
    }
}
