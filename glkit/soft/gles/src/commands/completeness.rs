//! Whether a framebuffer is complete.
//!
//! It is worked out afresh for each use. That is a few comparisons, and it depends on objects that
//! another context may change, so a cache would cost as much to keep true.

use crate::base::error::Result;
use crate::base::gl::{self, Enum};
use crate::base::store::Handle;
use crate::framebuffers::framebuffer::{DEPTH, Framebuffer, suits};
use crate::images::reference::{ImageRef, Owner};
use crate::images::storage::Storage;
use crate::state::Gl;

/// What the attachments of a complete framebuffer have in common.
#[derive(Clone, Copy)]
pub(crate) struct Complete {
    /// 0 unless multisampled.
    pub samples: u8,
    /// Whether all are the same size.
    pub uniform_size: bool,
}

/// A framebuffer status, and its reason.
type Incomplete = (Enum, &'static str);

impl Gl<'_> {
    fn attachment_storage(&self, point: usize, image: &ImageRef) -> Result<&Storage, &'static str> {
        let storage = self
            .shared
            .storage(image)
            .filter(|storage| !storage.is_empty() && image.layer < storage.size[2] as usize)
            .ok_or("an attachment has no image, or one of no pixels")?;
        let format = storage.format.sized;
        // In OpenGL ES 2.0, EXT_texture_rg allows drawing to one or two floats, but nothing to four.
        let is_renderable = format.renderable.is_some() && (self.es3() || format.id != gl::RGBA32F);
        if !suits(format, point) || !is_renderable {
            return Err("an attachment's format cannot be drawn to at its attachment point");
        }
        match &image.owner {
            Owner::Texture(texture)
                if self.es3() && !self.shared.textures[texture].can_attach(image.level) =>
            {
                Err("an attached texture lacks faces or levels that drawing to that level needs")
            }
            _ => Ok(storage),
        }
    }

    pub fn completeness(&self, handle: &Handle<Framebuffer>) -> Result<Complete, Incomplete> {
        let attachments = &self.state.framebuffers.store[handle].attachments;
        if handle.name() == 0 {
            let color = attachments[0].as_ref();
            let color = color.and_then(|image| self.shared.storage(image)).ok_or((
                gl::FRAMEBUFFER_UNDEFINED,
                "this context has no default framebuffer; bind a framebuffer object",
            ))?;
            return Ok(Complete {
                samples: color.samples,
                uniform_size: true,
            });
        }
        let mut first: Option<&Storage> = None;
        let (mut uniform_size, mut uniform_samples) = (true, true);
        for (point, image) in attachments.iter().enumerate() {
            let Some(image) = image else { continue };
            let storage = self
                .attachment_storage(point, image)
                .map_err(|reason| (gl::FRAMEBUFFER_INCOMPLETE_ATTACHMENT, reason))?;
            let first = *first.get_or_insert(storage);
            uniform_size &= first.extent() == storage.extent();
            uniform_samples &= first.samples == storage.samples;
        }
        let first = first.ok_or((
            gl::FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT,
            "nothing is attached",
        ))?;
        if !uniform_size && !self.es3() {
            return Err((
                gl::FRAMEBUFFER_INCOMPLETE_DIMENSIONS,
                "its attachments differ in size",
            ));
        }
        if !uniform_samples {
            return Err((
                gl::FRAMEBUFFER_INCOMPLETE_MULTISAMPLE,
                "its attachments differ in their number of samples",
            ));
        }
        if self.es3()
            && matches!(&attachments[DEPTH..], [Some(depth), Some(stencil)] if depth != stencil)
        {
            return Err((
                gl::FRAMEBUFFER_UNSUPPORTED,
                "depth and stencil must be one image, such as GL_DEPTH24_STENCIL8",
            ));
        }
        Ok(Complete {
            samples: first.samples,
            uniform_size,
        })
    }

    pub fn require_complete(&self, handle: &Handle<Framebuffer>) -> Result<Complete> {
        self.completeness(handle).map_err(|(_, reason)| {
            error!(
                INVALID_FRAMEBUFFER_OPERATION,
                "framebuffer {} is not complete: {reason}",
                handle.name()
            )
        })
    }

    pub fn check_framebuffer_status(&self, target: Enum) -> Result<Enum> {
        let completeness = self.completeness(self.state.framebuffers.binding(target)?);
        Ok(completeness.map_or_else(|(status, _)| status, |_| gl::FRAMEBUFFER_COMPLETE))
    }
}
