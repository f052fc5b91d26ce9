//! How commands begin, end and wait for deferred drawing.

use std::sync::Arc;

use glkit_raster::Image;

use crate::images::reference::{ImageRef, Owner};
use crate::images::storage::Plane;
use crate::state::Gl;

impl Gl<'_> {
    /// Readies the pass for a clear or a draw into the draw framebuffer, which is complete.
    pub fn begin_recording(&mut self) {
        let framebuffer = self.state.framebuffers.for_draw();
        self.state.recorder.begin(framebuffer, &mut self.shared);
    }

    pub fn end_recording(&mut self) {
        self.state.recorder.end(&mut self.shared);
    }

    pub fn flush(&mut self) {
        self.state.recorder.flush(&mut self.shared);
    }

    /// Finishes any drawing to an object, before its images are read or changed.
    pub fn settle(&mut self, owner: &Owner) {
        if self.state.recorder.writes(|written| written == owner) {
            self.flush();
        }
    }

    /// An attachment of a complete framebuffer, with all drawing to it done.
    pub fn settled_image(&mut self, image: &ImageRef, plane: Plane) -> Arc<Image> {
        self.settle(&image.owner);
        self.shared
            .image(image, plane)
            .expect("a complete framebuffer has its images")
            .clone()
    }
}
