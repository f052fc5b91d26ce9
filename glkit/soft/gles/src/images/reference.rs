//! References to the images of textures and renderbuffers.

use crate::base::store::Handle;
use crate::images::renderbuffer::Renderbuffer;
use crate::images::texture::Texture;

#[derive(Clone, PartialEq)]
pub(crate) enum Owner {
    Texture(Handle<Texture>),
    Renderbuffer(Handle<Renderbuffer>),
}

/// One layer of a storage, as a framebuffer attaches it. The storage may be absent or be replaced.
#[derive(Clone, PartialEq)]
pub(crate) struct ImageRef {
    pub owner: Owner,
    pub face: usize,
    pub level: usize,
    pub layer: usize,
}

impl ImageRef {
    pub fn renderbuffer(renderbuffer: Handle<Renderbuffer>) -> Self {
        Self {
            owner: Owner::Renderbuffer(renderbuffer),
            face: 0,
            level: 0,
            layer: 0,
        }
    }
}
