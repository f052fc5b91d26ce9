//! Copies between framebuffers, and multisample resolves.

use glkit_glsl::Scalar;
use glkit_raster::{Blit, Filter};

use crate::base::enums::FILTERS;
use crate::base::error::Result;
use crate::base::gl::{self, Enum};
use crate::base::rect::covers;
use crate::commands::clear::buffer_bits;
use crate::commands::completeness::Complete;
use crate::framebuffers::framebuffer::{DEPTH, POINTS, STENCIL, plane_of};
use crate::images::reference::ImageRef;
use crate::images::storage::{Plane, Storage, make_own};
use crate::state::Gl;

/// One image's part in a blit.
struct Transfer {
    /// The source's attachment point.
    point: usize,
    from: ImageRef,
    to: ImageRef,
}

impl Gl<'_> {
    /// The copy into one attachment point of the draw framebuffer, if both ends exist.
    fn transfer(&self, point: usize) -> Option<Transfer> {
        let (read, draw) = (
            self.state.framebuffers.for_read(),
            self.state.framebuffers.for_draw(),
        );
        let (source_point, from) = match point {
            DEPTH | STENCIL => (point, read.attachments[point].as_ref()?),
            color => read.read_image().filter(|_| draw.draw_buffers[color])?,
        };
        Some(Transfer {
            point: source_point,
            from: from.clone(),
            to: draw.attachments[point].clone()?,
        })
    }

    fn extent_of(&self, image: &ImageRef) -> [u32; 2] {
        self.shared.storage(image).map_or([0; 2], Storage::extent)
    }

    pub fn blit_framebuffer(
        &mut self,
        source: [i32; 4],
        destination: [i32; 4],
        mask: u32,
        filter: Enum,
    ) -> Result {
        let [color, depth, stencil] = buffer_bits(mask)?;
        let filter = FILTERS.parse(self.state.version, filter)?;
        ensure!(
            filter == Filter::Nearest || !(depth || stencil),
            INVALID_OPERATION,
            "depth and stencil need GL_NEAREST"
        );
        let read = self.require_complete(&self.state.framebuffers.read)?;
        let draw = self.require_complete(&self.state.framebuffers.draw)?;
        ensure!(
            draw.samples == 0,
            INVALID_OPERATION,
            "the draw framebuffer may not be multisampled"
        );
        ensure!(
            read.samples == 0 || source == destination,
            INVALID_OPERATION,
            "a resolve needs the same rectangle at both ends"
        );
        let transfers: [_; POINTS] = std::array::from_fn(|point| {
            let wanted = match point {
                DEPTH => depth,
                STENCIL => stencil,
                _ => color,
            };
            wanted.then(|| self.transfer(point))?
        });
        for Transfer { point, from, to } in transfers.iter().flatten() {
            ensure!(
                from != to,
                INVALID_OPERATION,
                "the source and the destination are the same image"
            );
            ensure!(
                (*point < DEPTH && read.samples == 0) || self.format_of(from) == self.format_of(to),
                INVALID_OPERATION,
                "a resolve, or a copy of depth or stencil, needs the same format at both ends"
            );
            let [source, target] =
                [from, to].map(|image| self.format_of(image).map(|format| format.numbers.scalar()));
            ensure!(
                source == target,
                INVALID_OPERATION,
                "integers can be copied only to and from integers of the same signedness"
            );
            ensure!(
                filter == Filter::Nearest || source == Some(Scalar::Float),
                INVALID_OPERATION,
                "integers need GL_NEAREST"
            );
        }
        let blit = Blit {
            source,
            destination,
            filter,
            scissor: self.state.pipeline.scissor(),
        };
        for transfer in transfers.iter().flatten() {
            if !self.defer_resolve(read, transfer, &blit) {
                let Transfer { point, from, to } = transfer;
                self.blit_now(plane_of(*point), from, to, &blit)?;
            }
        }
        Ok(())
    }

    /// Leaves a resolve of a whole image to the pass that is drawing it. False if it is anything
    /// else.
    fn defer_resolve(
        &mut self,
        read: Complete,
        Transfer { point, from, to }: &Transfer,
        blit: &Blit,
    ) -> bool {
        let extent = self.extent_of(from);
        let [x0, y0, x1, y1] = blit.source;
        let whole = x0 <= 0 && y0 <= 0 && x1 >= extent[0] as i32 && y1 >= extent[1] as i32;
        read.samples > 0
            && read.uniform_size
            && *point < DEPTH
            && whole
            && extent == self.extent_of(to)
            && blit.scissor.is_none_or(|scissor| covers(scissor, extent))
            && self.state.recorder.try_resolve(
                &self.state.framebuffers.for_read().attachments,
                *point,
                to,
            )
    }

    pub fn blit_now(
        &mut self,
        plane: Plane,
        from: &ImageRef,
        to: &ImageRef,
        blit: &Blit,
    ) -> Result {
        self.settle(&to.owner);
        let source = self.settled_image(from, plane);
        let recorder = &mut self.state.recorder;
        let destination = self
            .shared
            .image_mut(to, plane)
            .expect("a complete framebuffer has its images");
        recorder.device.blit(
            &source,
            make_own(destination, false, &mut recorder.statistics)?,
            blit,
        );
        recorder.statistics.blits += 1;
        Ok(())
    }

    pub fn resolve_multisample_framebuffer(&mut self) -> Result {
        let read = self.require_complete(&self.state.framebuffers.read)?;
        self.require_complete(&self.state.framebuffers.draw)?;
        ensure!(
            read.samples > 0,
            INVALID_OPERATION,
            "the read framebuffer is not multisampled"
        );
        let Transfer { from, to, .. } = self.transfer(0).ok_or_else(|| {
            error!(
                INVALID_OPERATION,
                "both framebuffers need a colour attachment"
            )
        })?;
        let [width, height] = self.extent_of(&from);
        ensure!(
            [width, height] == self.extent_of(&to),
            INVALID_OPERATION,
            "the draw framebuffer must also be {width}x{height}"
        );
        let whole = [0, 0, width as i32, height as i32];
        self.blit_framebuffer(whole, whole, gl::COLOR_BUFFER_BIT, gl::NEAREST)
    }
}
