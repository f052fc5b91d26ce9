//! What a file holds, in the file's own format, and the changes that can be made to it.

use super::decode::check_decoded_bytes;
use super::format::{Channels, Format};
use super::texel::{self, Texel};
use super::{Image, Meter};
use crate::{PixelSize, Result, TextureOrigin, TextureTarget};

/// Rows converted between two looks at the meter. A whole number of compressed blocks.
const BAND_ROWS: u32 = 16;

pub(crate) struct Picture {
    pub(crate) format: Format,
    /// Of the first level.
    pub(crate) size: PixelSize,
    /// One face or six, each with as many levels as the others, and at least one. A level has the
    /// [`Format::image_bytes`] of its [`level_size`].
    pub(crate) faces: Vec<Vec<Vec<u8>>>,
    pub(crate) origin: TextureOrigin,
    pub(crate) premultiplied: bool,
    /// The file asks its loader to build mipmaps.
    pub(crate) wants_mipmaps: bool,
}

pub(crate) fn level_size(size: PixelSize, level: usize) -> PixelSize {
    PixelSize::new((size.width >> level).max(1), (size.height >> level).max(1))
}

/// The levels down to 1x1.
pub(crate) fn full_chain(size: PixelSize) -> usize {
    size.longer_side().ilog2() as usize + 1
}

impl Picture {
    /// One level of one face, top row first.
    pub(crate) fn new(format: Format, size: PixelSize, data: Vec<u8>) -> Self {
        Self {
            format,
            size,
            faces: vec![vec![data]],
            origin: TextureOrigin::TopLeft,
            premultiplied: false,
            wants_mipmaps: false,
        }
    }

    pub(crate) fn from_image(image: &Image) -> Self {
        Self::new(Format::RGBA8, image.size, image.rgba.clone())
    }

    /// The first level of the first face, upright, with alpha not multiplied in.
    pub(crate) fn into_image(mut self) -> Result<Image> {
        self.faces.truncate(1);
        self.keep_levels(1);
        if self.premultiplied {
            self.scale_color(
                |alpha| if alpha > 0.0 { alpha.recip() } else { 1.0 },
                Meter::UNWATCHED,
            )?;
        }
        self.convert(Format::RGBA8, Meter::UNWATCHED)?;
        self.orient(TextureOrigin::TopLeft, Meter::UNWATCHED)?;
        let rgba = std::mem::take(&mut self.faces[0][0]);
        Image::from_rgba(self.size.width, self.size.height, rgba)
    }

    pub(crate) fn target(&self) -> TextureTarget {
        match self.faces.len() {
            6 => TextureTarget::CubeMap,
            _ => TextureTarget::Texture2D,
        }
    }

    pub(crate) fn levels(&self) -> usize {
        self.faces[0].len()
    }

    pub(crate) fn keep_levels(&mut self, count: usize) {
        self.faces
            .iter_mut()
            .for_each(|levels| levels.truncate(count));
    }

    pub(crate) fn bytes(&self) -> usize {
        self.faces.iter().flatten().map(Vec::len).sum()
    }

    /// To bytes or halves. Values stay as they are, whatever `to` says about sRGB.
    pub(crate) fn convert(&mut self, to: Format, meter: Meter) -> Result {
        if (self.format.channels, self.format.encoding) == (to.channels, to.encoding) {
            self.format = to;
            return Ok(());
        }
        if self.format == Format::bytes(Channels::Rgb) && to == Format::RGBA8 {
            // Every photograph that becomes an `Image` comes this way.
            return self.rewrite_bands(to, meter, |_, band, out| {
                for &[red, green, blue] in band.as_chunks().0 {
                    out.extend_from_slice(&[red, green, blue, u8::MAX]);
                }
            });
        }
        self.rewrite(to, meter, |texel| texel)
    }

    pub(crate) fn unpack(&mut self, meter: Meter) -> Result {
        self.convert(self.format.unpacked(), meter)
    }

    pub(crate) fn decompress(&mut self, meter: Meter) -> Result {
        if self.format.is_compressed() {
            self.unpack(meter)?;
        }
        Ok(())
    }

    /// Does nothing if there is no alpha, or if it is multiplied in already.
    pub(crate) fn premultiply(&mut self, meter: Meter) -> Result {
        if self.format.channels.has_alpha() && !self.premultiplied {
            self.scale_color(|alpha| alpha, meter)?;
            self.premultiplied = true;
        }
        Ok(())
    }

    /// Scales the light, since a shader sees sRGB after it has been decoded.
    fn scale_color(&mut self, factor: impl Fn(f32) -> f32, meter: Meter) -> Result {
        let format = self.format;
        self.rewrite(format.unpacked(), meter, |texel| match factor(texel[3]) {
            1.0 => texel,
            factor => {
                let light = texel::to_light(format, texel);
                texel::from_light(format, texel::map_color(light, |value| value * factor))
            }
        })
    }

    /// Decompresses the picture if its rows have to change places.
    pub(crate) fn orient(&mut self, origin: TextureOrigin, meter: Meter) -> Result {
        if self.origin == origin {
            return Ok(());
        }
        self.decompress(meter)?;
        for levels in &mut self.faces {
            for (level, data) in levels.iter_mut().enumerate() {
                meter.check_cancelled()?;
                reverse_chunks(
                    data,
                    self.format.row_bytes(level_size(self.size, level).width),
                );
            }
        }
        self.origin = origin;
        Ok(())
    }

    /// Swaps left and right.
    pub(super) fn mirror(&mut self, meter: Meter) -> Result {
        self.decompress(meter)?;
        let format = self.format;
        self.rewrite_bands(format, meter, |size, band, out| {
            for row in band.chunks_exact(format.row_bytes(size.width)) {
                out.extend(row.rchunks_exact(format.row_bytes(1)).flatten());
            }
        })
    }

    /// Passes every texel through `adjust`, on its way to bytes or halves.
    pub(super) fn rewrite(
        &mut self,
        to: Format,
        meter: Meter,
        adjust: impl Fn(Texel) -> Texel,
    ) -> Result {
        let from = self.format;
        self.rewrite_bands(to, meter, |size, band, out| {
            for texel in texel::read(from, size, band) {
                texel::write(to, adjust(texel), out);
            }
        })
    }

    fn rewrite_bands(
        &mut self,
        to: Format,
        meter: Meter,
        append: impl Fn(PixelSize, &[u8], &mut Vec<u8>),
    ) -> Result {
        let face_bytes: u64 = (0..self.levels())
            .map(|level| to.image_bytes(level_size(self.size, level)) as u64)
            .sum();
        check_decoded_bytes(self.size, face_bytes * self.faces.len() as u64)?;
        let (mut done, total) = (0, self.bytes());
        for levels in &mut self.faces {
            for (level, data) in levels.iter_mut().enumerate() {
                let size = level_size(self.size, level);
                let mut out = Vec::with_capacity(to.image_bytes(size));
                let bands = data.chunks(
                    self.format
                        .image_bytes(PixelSize::new(size.width, BAND_ROWS)),
                );
                for (top, band) in (0..size.height).step_by(BAND_ROWS as usize).zip(bands) {
                    append(
                        PixelSize::new(size.width, BAND_ROWS.min(size.height - top)),
                        band,
                        &mut out,
                    );
                    done += band.len();
                    meter.reach(done, total)?;
                }
                *data = out;
            }
        }
        self.format = to;
        Ok(())
    }
}

fn reverse_chunks(data: &mut [u8], chunk_bytes: usize) {
    let mut chunks = data.chunks_exact_mut(chunk_bytes);
    while let (Some(first), Some(last)) = (chunks.next(), chunks.next_back()) {
        first.swap_with_slice(last);
    }
}
