//! The labels that KHR_debug gives to objects.

use crate::base::error::{Result, bad_enum};
use crate::base::gl::{self, Enum};
use crate::base::limits::LABEL_BYTES;
use crate::state::Gl;

pub(crate) fn set_label(label: &mut Vec<u8>, text: &[u8]) -> Result {
    ensure!(
        text.len() < LABEL_BYTES,
        INVALID_VALUE,
        "a label must be shorter than {LABEL_BYTES} bytes"
    );
    *label = text.to_vec();
    Ok(())
}

impl Gl<'_> {
    /// An object's label, which is empty unless one was given.
    pub fn label(&mut self, kind: Enum, name: u32) -> Result<&mut Vec<u8>> {
        let (state, shared) = (&mut *self.state, &mut *self.shared);
        let label = match kind {
            gl::BUFFER => shared.buffers.label(name),
            gl::TEXTURE => shared.textures.label(name),
            gl::RENDERBUFFER => shared.renderbuffers.label(name),
            gl::SHADER => shared.shaders.label(name),
            gl::PROGRAM => shared.programs.label(name),
            gl::SAMPLER => shared.samplers.label(name),
            gl::FRAMEBUFFER => state.framebuffers.store.label(name),
            gl::VERTEX_ARRAY => state.vertex_arrays.store.label(name),
            gl::QUERY => state.queries.store.label(name),
            gl::TRANSFORM_FEEDBACK => state.feedbacks.store.label(name),
            _ => return Err(bad_enum("a kind of object", kind)),
        };
        label.ok_or_else(|| {
            error!(
                INVALID_VALUE,
                "{name} is not an object of this kind; a name becomes one when it is first bound"
            )
        })
    }
}
