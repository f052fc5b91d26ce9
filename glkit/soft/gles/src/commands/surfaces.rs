//! Giving a context its surfaces, and reading and presenting them.

use std::sync::Arc;

use glkit_raster::{Blit, Image, Rect};

use crate::base::error::Result;
use crate::framebuffers::framebuffer::plane_of;
use crate::framebuffers::surface::Surface;
use crate::images::reference::ImageRef;
use crate::images::storage::Plane;
use crate::state::Gl;

impl Gl<'_> {
    pub fn set_surfaces(&mut self, surfaces: Option<(&Surface, &Surface)>) -> Result {
        self.flush();
        let state = &mut *self.state;
        state.surfaces.give_back(&mut self.shared);
        state.framebuffers.attach_surfaces(None);
        let Some((draw, read)) = surfaces else {
            return Ok(());
        };
        let attachments = state.surfaces.borrow(draw, read, &mut self.shared)?;
        state.framebuffers.attach_surfaces(Some(attachments));
        if !std::mem::replace(&mut state.surfaces.had_any, true) {
            let [width, height] = draw.size();
            let whole = Rect {
                x: 0,
                y: 0,
                width,
                height,
            };
            (state.pipeline.viewport, state.pipeline.scissor_box) = (whole, whole);
        }
        Ok(())
    }

    /// What to read in place of a colour attachment: for a multisampled surface, its resolution.
    fn resolved(&mut self, image: &ImageRef) -> Result<ImageRef> {
        let Some((attachments, resolved)) = self.state.surfaces.resolution(image) else {
            return Ok(image.clone());
        };
        if !self.state.recorder.try_resolve(&attachments, 0, &resolved) {
            let blit = Blit::whole(&self.settled_image(image, Plane::Main));
            self.blit_now(Plane::Main, image, &resolved, &blit)?;
        }
        Ok(resolved)
    }

    /// A colour attachment with all drawing to it done, and resolved if it is a surface's.
    pub fn readable_image(&mut self, image: &ImageRef) -> Result<Arc<Image>> {
        let resolved = self.resolved(image)?;
        Ok(self.settled_image(&resolved, Plane::Main))
    }

    pub fn present_surface(&mut self, pixels: &mut [u32], preserve: bool) -> Result {
        let attachments = (self.state.surfaces.for_draw())
            .ok_or_else(|| error!(INVALID_OPERATION, "the context has no surface"))?;
        let shown = self.resolved(attachments[0].as_ref().expect("a surface has colour"))?;
        for (point, image) in attachments.iter().enumerate() {
            if let Some(image) = image.as_ref().filter(|&image| !preserve && *image != shown) {
                self.state.recorder.invalidate(image, plane_of(point));
            }
        }
        self.flush();
        let image = self.settled_image(&shown, Plane::Main);
        self.present_image(&image, pixels)
    }
}
