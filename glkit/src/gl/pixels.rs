//! Pixels on their way to a texture or back from a framebuffer.

use glow::HasContext;

use super::checked;
use crate::context::Current;
use crate::{Error, ErrorKind, PixelSize, Result};

/// The state that decides where one direction of transfer reads or writes.
pub(super) struct Transfer {
    alignment: u32,
    row_length_and_skips: [u32; 3],
    buffer: u32,
    buffer_binding: u32,
}

pub(super) const UNPACK: Transfer = Transfer {
    alignment: glow::UNPACK_ALIGNMENT,
    row_length_and_skips: [
        glow::UNPACK_ROW_LENGTH,
        glow::UNPACK_SKIP_ROWS,
        glow::UNPACK_SKIP_PIXELS,
    ],
    buffer: glow::PIXEL_UNPACK_BUFFER,
    buffer_binding: glow::PIXEL_UNPACK_BUFFER_BINDING,
};

const PACK: Transfer = Transfer {
    alignment: glow::PACK_ALIGNMENT,
    row_length_and_skips: [
        glow::PACK_ROW_LENGTH,
        glow::PACK_SKIP_ROWS,
        glow::PACK_SKIP_PIXELS,
    ],
    buffer: glow::PIXEL_PACK_BUFFER,
    buffer_binding: glow::PIXEL_PACK_BUFFER_BINDING,
};

impl Transfer {
    /// Runs `calls` with rows packed tightly in client memory, then puts the state back.
    pub(super) fn tightly(&self, gl: &Current<'_>, calls: impl FnOnce()) {
        let context = gl.context();
        let es3 = gl.features().es3;
        let has_rows = es3
            || context.has_extension(if self.buffer == UNPACK.buffer {
                "GL_EXT_unpack_subimage"
            } else {
                "GL_NV_pack_subimage"
            });
        let rows = self
            .row_length_and_skips
            .into_iter()
            .filter(|_| has_rows)
            .map(|name| (name, 0));
        // SAFETY: the context is current and has each of these parameters.
        unsafe {
            let changed: Vec<_> = rows
                .chain([(self.alignment, 1)])
                .map(|(name, tight)| (name, tight, gl.get_parameter_i32(name)))
                .filter(|(_, tight, before)| tight != before)
                .collect();
            let buffer = if es3 {
                gl.get_parameter_buffer(self.buffer_binding)
            } else {
                None
            };
            changed
                .iter()
                .for_each(|&(name, tight, _)| gl.pixel_store_i32(name, tight));
            if buffer.is_some() {
                gl.bind_buffer(self.buffer, None);
            }
            calls();
            if buffer.is_some() {
                gl.bind_buffer(self.buffer, buffer);
            }
            changed
                .iter()
                .for_each(|&(name, _, before)| gl.pixel_store_i32(name, before));
        }
    }
}

/// The type that a channel is read as.
pub(crate) trait Channel: bytemuck::Pod {
    /// A type of the same size.
    const GL_TYPE: u32;
}

impl Channel for u8 {
    const GL_TYPE: u32 = glow::UNSIGNED_BYTE;
}

impl Channel for f32 {
    const GL_TYPE: u32 = glow::FLOAT;
}

/// The bound framebuffer's pixels, bottom row first.
pub(super) fn read_rgba<C: Channel>(gl: &Current<'_>, size: PixelSize) -> Result<Vec<C>> {
    let mut rgba = bytemuck::allocation::try_zeroed_vec::<C>(size.area() * 4).map_err(|()| {
        Error::new(
            ErrorKind::OutOfMemory,
            format_args!("there is no memory to read {size} pixels"),
        )
    })?;
    let (width, height) = size.signed();
    let data = glow::PixelPackData::Slice(Some(bytemuck::cast_slice_mut(&mut rgba)));
    checked(gl, || {
        // SAFETY: the context is current, and tightly packed rows of this size fill `rgba` exactly.
        PACK.tightly(gl, || unsafe {
            gl.read_pixels(0, 0, width, height, glow::RGBA, C::GL_TYPE, data)
        })
    })?;
    // A resolve may already have run the frame's draws.
    gl.check_driver().map(|()| rgba)
}
