//! Copies from the read buffer into textures (OpenGL ES 3.0 section 3.8.5).

use glkit_raster::{Blit, Device, Image, Rect};

use crate::base::error::{Result, bad_enum};
use crate::base::gl::{self, Enum};
use crate::base::rect::clip;
use crate::commands::tex_image::Place;
use crate::images::format::{Format, InternalFormat, Numbers};
use crate::images::storage::Storage;
use crate::images::texture::Target;
use crate::state::Gl;

/// Checks that a colour buffer has what a copy into this format needs.
fn check_copy(from: &Format, to: &Format) -> Result {
    ensure!(
        to.is_color(),
        INVALID_OPERATION,
        "only colour can be copied to a texture; use glBlitFramebuffer"
    );
    ensure!(
        to.codec().is_none() && to.numbers != Numbers::Signed && to.id != gl::RGB9_E5,
        INVALID_OPERATION,
        "a signed, shared-exponent or compressed texture cannot be copied to"
    );
    ensure!(
        to.numbers == from.numbers,
        INVALID_OPERATION,
        "the texture must hold the same kind of number as the read buffer ({:#06x})",
        from.id
    );
    ensure!(
        (0..4).all(|channel| to.bits[channel] == 0 || from.bits[channel] > 0),
        INVALID_OPERATION,
        "the texture's format has a channel that the read buffer's ({:#06x}) lacks",
        from.id
    );
    ensure!(
        from.is_srgb() == to.is_srgb(),
        INVALID_OPERATION,
        "the read buffer and the texture must both be sRGB, or neither"
    );
    Ok(())
}

/// Copies what a rectangle holds of `from`. Texels that lie outside it are left alone.
fn copy_rect(
    device: &Device,
    from: &Image,
    rect: Rect,
    format: InternalFormat,
    to: &mut Image,
    [x, y]: [u32; 2],
) {
    let Some(part) = clip(rect, from) else { return };
    let [x, y] = [x + part.skipped[0], y + part.skipped[1]];
    let channels = format.stored_channels();
    if channels == [0, 1, 2, 3] {
        let corners =
            |[x, y]: [u32; 2]| [x, y, x + part.width, y + part.height].map(u32::cast_signed);
        let blit = Blit {
            source: corners(part.start),
            destination: corners([x, y]),
            ..Blit::whole(from)
        };
        return device.blit(from, to, &blit);
    }
    let (source, destination) = (from.format(), to.format());
    let mut read = vec![0; part.width as usize * source.texel_bytes()];
    let mut converted = vec![0; part.width as usize * destination.texel_bytes()];
    for row in 0..part.height {
        from.read_row(part.start[0], part.start[1] + row, &mut read);
        let texels = read
            .chunks_exact(source.texel_bytes())
            .map(|bytes| source.decode(bytes));
        for (texel, bytes) in texels.zip(converted.chunks_exact_mut(destination.texel_bytes())) {
            destination.encode(channels.map(|channel| texel[channel]), bytes);
        }
        to.write_row(x, y + row, &converted);
    }
}

impl Gl<'_> {
    /// The format that `glCopyTexImage2D` gives a texture.
    fn copy_format(&self, given: Enum, from: &'static Format) -> Result<InternalFormat> {
        let sized = InternalFormat::sized(self.state.version, given);
        if let Some(format) = sized.filter(|format| format.sized.codec().is_none()) {
            let fits =
                |channel: usize| [0, from.bits[channel]].contains(&format.sized.bits[channel]);
            ensure!(
                (0..4).all(fits),
                INVALID_OPERATION,
                "the format's channel sizes differ from the read buffer's ({:#06x})",
                from.id
            );
            return Ok(format);
        }
        let mut choices = InternalFormat::choices(given).map(|choice| choice.1);
        let bytes = choices
            .next()
            .ok_or_else(|| bad_enum("a texture format", given))?;
        ensure!(
            from.id != gl::RGB10_A2,
            INVALID_OPERATION,
            "a copy from GL_RGB10_A2 needs a sized format"
        );
        // OpenGL ES 2.0 shows no effective format, so its mipmaps must match whatever they were
        // copied from.
        Ok(choices
            .find(|choice| self.es3() && choice.sized == from && from.numbers == Numbers::Unsigned)
            .unwrap_or(bytes))
    }

    pub fn copy_tex_image(
        &mut self,
        target: Enum,
        level: i32,
        internal_format: Enum,
        rect: Rect,
        border: i32,
    ) -> Result {
        let place = self.place(Target::D2(target), level)?;
        let size = place.checked_size([rect.width as i32, rect.height as i32, 1], border)?;
        let (source, from) = self.read_source()?;
        let format = self.copy_format(internal_format, from)?;
        check_copy(from, format.sized)?;
        self.check_mutable(&place.texture)?;
        let source = self.readable_image(&source)?;
        if !self.has_image(&place, format, size) {
            self.define(&place, Storage::new(format, size, 0)?);
        }
        self.copy_into(&place, [0; 3], &source, rect)
    }

    pub fn copy_tex_sub_image(
        &mut self,
        target: Target,
        level: i32,
        offset: [i32; 3],
        rect: Rect,
    ) -> Result {
        let place = self.place(target, level)?;
        let (source, from) = self.read_source()?;
        let (storage, offset) = self.sub_image(&place, offset, [rect.width, rect.height, 1])?;
        check_copy(from, storage.format.sized)?;
        let source = self.readable_image(&source)?;
        self.copy_into(&place, offset, &source, rect)
    }

    fn copy_into(
        &mut self,
        place: &Place,
        [x, y, z]: [u32; 3],
        source: &Image,
        rect: Rect,
    ) -> Result {
        let device = self.state.recorder.device.clone();
        let size = [rect.width, rect.height, 1];
        let (storage, statistics) = self.edit(place, size);
        let format = storage.format;
        for (_, image) in storage.images_to_write(z, size, statistics)? {
            copy_rect(&device, source, rect, format, image, [x, y]);
        }
        Ok(())
    }
}
