//! Textures and buffers. They live beneath under the same names, and the layer remembers only what
//! it cannot ask.

mod buffers;
mod compressed;
mod images;
mod pixels;
mod textures;

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub(crate) use compressed::compressed_formats;
pub(crate) use pixels::{Layout, padded_length};
pub(crate) use textures::{Level, Texture};

/// What the layers of contexts that share objects remember about them.
#[derive(Clone, Default)]
pub struct Sharegroup(Arc<Mutex<Objects>>);

#[derive(Default)]
struct Objects {
    textures: HashMap<u32, Texture>,
    /// The contents of buffers, kept only over ES 2.0, which cannot read them back.
    buffers: HashMap<u32, Vec<u8>>,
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

    fn lock(&self) -> MutexGuard<'_, Objects> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
