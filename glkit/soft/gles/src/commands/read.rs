//! Reading a framebuffer back, for the application or for the screen.

use glkit_raster::{Image, Rect};

use crate::base::error::Result;
use crate::base::gl;
use crate::base::rect::{Clipped, clip};
use crate::client::memory::ClientMemory;
use crate::images::format::Format;
use crate::images::pixels::{Pixels, range_in_buffer};
use crate::images::reference::ImageRef;
use crate::images::storage::Plane;
use crate::state::Gl;

impl Gl<'_> {
    /// The read buffer, which may be multisampled, and its format.
    pub fn read_buffer_format(&self) -> Result<(&ImageRef, &'static Format)> {
        let drawable = |format: &&Format| format.is_color() && format.renderable.is_some();
        self.state
            .framebuffers
            .for_read()
            .read_image()
            .and_then(|(_, image)| Some((image, self.format_of(image).filter(drawable)?)))
            .ok_or_else(|| {
                error!(
                    INVALID_OPERATION,
                    "the read framebuffer has no colour image at its read buffer"
                )
            })
    }

    /// The read buffer and its format, for a command that reads pixels one by one.
    pub fn read_source(&self) -> Result<(ImageRef, &'static Format)> {
        let read = self.require_complete(&self.state.framebuffers.read)?;
        ensure!(
            read.samples == 0 || self.state.framebuffers.read.name() == 0,
            INVALID_OPERATION,
            "the read framebuffer is multisampled; resolve it into another first"
        );
        self.read_buffer_format()
            .map(|(image, format)| (image.clone(), format))
    }

    pub fn read_pixels(&mut self, rect: Rect, pixels: Pixels, memory: &mut ClientMemory) -> Result {
        pixels.check_enums(self.state.version)?;
        let (source, format) = self.read_source()?;
        let asked = (pixels.format, pixels.data_type);
        let allowed = [
            format.numbers.transfer(),
            format.own_transfer(self.state.version),
        ];
        let [(usual_format, usual_type), (own_format, own_type)] = allowed;
        ensure!(
            allowed.contains(&asked)
                || (asked, usual_type) == ((gl::BGRA_EXT, gl::UNSIGNED_BYTE), gl::UNSIGNED_BYTE),
            INVALID_OPERATION,
            "this buffer is read as {usual_format:#06x} and {usual_type:#06x}, or as \
             {own_format:#06x} and {own_type:#06x}"
        );
        let layout = self
            .state
            .pack
            .layout(pixels.encoding()?, [rect.width, rect.height, 1])?;
        let image = self.readable_image(&source)?;
        let bytes = match &self.state.buffers.pixel_pack {
            Some(buffer) => {
                let buffer = &mut self.shared.buffers[buffer];
                buffer.bytes_mut(
                    range_in_buffer(
                        pixels.address,
                        layout.len,
                        pixels.unit(),
                        buffer.bytes()?.len(),
                    )?,
                    false,
                )?
            }
            None => memory.write(pixels.address, layout.len)?,
        };
        let Some(Clipped {
            start,
            skipped,
            width,
            height,
        }) = clip(rect, &image)
        else {
            return Ok(());
        };
        let (format, mut texels) = (image.format(), Vec::new());
        for row in 0..height {
            let client = &mut bytes[layout.span([skipped[0], skipped[1] + row, 0], width)];
            if layout.encoding.is_stored_as(format) {
                image.read_row(start[0], start[1] + row, client);
                continue;
            }
            texels.resize(width as usize * format.texel_bytes(), 0);
            image.read_row(start[0], start[1] + row, &mut texels);
            layout.encoding.pack(format, &texels, client);
        }
        Ok(())
    }

    pub fn present(&mut self, framebuffer: u32, pixels: &mut [u32]) -> Result {
        self.flush();
        let store = &self.state.framebuffers.store;
        let framebuffer = store
            .find(framebuffer)
            .ok_or_else(|| error!(INVALID_VALUE, "there is no such framebuffer object"))?;
        let image = store[&framebuffer].attachments[0]
            .as_ref()
            .filter(|image| self.format_of(image).is_some_and(Format::is_color))
            .and_then(|image| self.shared.image(image, Plane::Main))
            .ok_or_else(|| {
                error!(
                    INVALID_OPERATION,
                    "it has no colour image at GL_COLOR_ATTACHMENT0"
                )
            })?;
        self.present_image(image, pixels)
    }

    pub fn present_image(&self, image: &Image, pixels: &mut [u32]) -> Result {
        let (width, height, given) = (image.width(), image.height(), pixels.len());
        ensure!(
            given == width as usize * height as usize,
            INVALID_VALUE,
            "it is {width}x{height}, but there is room for {given} pixels"
        );
        self.state.recorder.device.present(image, pixels);
        Ok(())
    }
}
