//! Textures and buffers. They live beneath under the same names, and the layer remembers only what
//! it cannot ask.

mod own;
mod pixels;
mod texture;

use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub(crate) use own::{Namespace, Own, OwnObjects};
pub(crate) use pixels::{Layout, channels, padded_length, pick};
pub(crate) use texture::{Level, Texture};

use crate::beneath::Beneath;
use crate::error::{Refusal, Result};
use crate::gl;

/// What the layers of contexts that share objects remember about them.
#[derive(Clone, Default)]
pub struct Sharegroup {
    objects: Arc<Mutex<Objects>>,
    pub(crate) own: Arc<OwnObjects>,
}

#[derive(Default)]
pub(crate) struct Objects {
    pub textures: HashMap<u32, Texture>,
    /// The contents of buffers, kept only over ES 2.0, which cannot read them back.
    pub buffers: HashMap<u32, Vec<u8>>,
}

impl Sharegroup {
    /// Tells the layers about a complete 2D texture that was filled beneath them. One that they are
    /// not told about counts as `GL_RGBA`, and as one texel for `GL_OES_draw_texture`.
    ///
    /// `base_format` is `GL_ALPHA`, `GL_LUMINANCE`, `GL_LUMINANCE_ALPHA`, `GL_RGB` or `GL_RGBA`.
    pub fn describe_texture(&self, name: u32, base_format: u32, size: [u32; 2]) {
        self.lock()
            .textures
            .entry(name)
            .or_default()
            .describe(base_format, size);
    }

    /// Drops what is known of a texture that was deleted beneath the layers.
    pub fn forget_texture(&self, name: u32) {
        self.lock().textures.remove(&name);
    }

    /// Keeps the layers' copy of a buffer that is filled beneath them. Only over ES 2.0 do they need
    /// one: for flat shading, logic operations, and indices into the application's memory.
    pub fn edit_buffer_copy(&self, name: u32, edit: impl FnOnce(&mut Vec<u8>)) {
        edit(self.lock().buffers.entry(name).or_default());
    }

    /// Drops the copy of a buffer.
    pub fn forget_buffer(&self, name: u32) {
        self.lock().buffers.remove(&name);
    }

    /// A part of a buffer, which is not empty. It may change the array buffer binding.
    pub(crate) fn read_buffer(
        &self,
        gl: &Beneath,
        name: u32,
        range: Range<usize>,
    ) -> Result<Vec<u8>> {
        if gl.features.es3 {
            gl.bind_array_buffer(name);
            return gl.read_buffer(range);
        }
        let objects = self.lock();
        let bytes = objects
            .buffers
            .get(&name)
            .and_then(|bytes| bytes.get(range));
        bytes.map(<[u8]>::to_vec).ok_or(Refusal {
            code: gl::INVALID_OPERATION,
            reason: "the draw must read a buffer back, but it is too short or was filled beneath the layer",
        })
    }

    pub(crate) fn lock(&self) -> MutexGuard<'_, Objects> {
        self.objects.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
