//! Clearing and invalidating attachments.

use glkit_raster::{Clear, Rect, Texel};

use crate::Version;
use crate::base::error::{Result, bad_enum, index_below, unsigned};
use crate::base::gl::{self, Enum};
use crate::base::limits::COLOR_ATTACHMENTS;
use crate::base::rect::covers;
use crate::base::value::saturate;
use crate::commands::framebuffers::points;
use crate::drawing::pipeline::Capability;
use crate::framebuffers::framebuffer::{DEPTH, POINTS, STENCIL, plane_of};
use crate::state::Gl;

/// The values to clear to, before masks apply.
#[derive(Default)]
struct Values {
    colors: [Option<Texel>; COLOR_ATTACHMENTS],
    depth: Option<f32>,
    stencil: Option<i32>,
}

/// Whether a mask names colour, depth and stencil.
pub(crate) fn buffer_bits(mask: u32) -> Result<[bool; 3]> {
    let bits = [
        gl::COLOR_BUFFER_BIT,
        gl::DEPTH_BUFFER_BIT,
        gl::STENCIL_BUFFER_BIT,
    ];
    ensure!(
        mask & !bits.iter().sum::<u32>() == 0,
        INVALID_VALUE,
        "the mask may hold only the colour, depth and stencil buffer bits"
    );
    Ok(bits.map(|bit| mask & bit != 0))
}

impl Gl<'_> {
    fn record_clear(&mut self, values: Values) -> Result {
        self.require_complete(&self.state.framebuffers.draw)?;
        let (pipeline, framebuffer) = (&self.state.pipeline, self.state.framebuffers.for_draw());
        let attached = |point: usize| framebuffer.attachments[point].is_some();
        let stencil_mask = pipeline.stencil[0].write_mask as u8;
        let clear = Clear {
            scissor: pipeline.scissor(),
            colors: std::array::from_fn(|index| {
                let written = attached(index)
                    && framebuffer.draw_buffers[index]
                    && pipeline.color_mask.contains(&true);
                values.colors[index]
                    .filter(|_| written)
                    .map(|color| (color, pipeline.color_mask))
            }),
            depth: values
                .depth
                .filter(|_| attached(DEPTH) && pipeline.depth.write)
                .map(saturate),
            stencil: values
                .stencil
                .filter(|_| attached(STENCIL) && stencil_mask != 0)
                .map(|value| (value as u8, stencil_mask)),
        };
        let does_nothing = clear
            == Clear {
                scissor: clear.scissor,
                ..Clear::default()
            };
        if !does_nothing && !pipeline.is_on(Capability::RasterizerDiscard) {
            self.begin_recording();
            self.state.recorder.clear(&clear);
            self.end_recording();
        }
        Ok(())
    }

    pub fn clear(&mut self, mask: u32) -> Result {
        let [color, depth, stencil] = buffer_bits(mask)?;
        let pipeline = &self.state.pipeline;
        self.record_clear(Values {
            colors: [color.then_some(pipeline.clear_color.map(f32::to_bits)); COLOR_ATTACHMENTS],
            depth: depth.then_some(pipeline.clear_depth),
            stencil: stencil.then_some(pipeline.clear_stencil),
        })
    }

    /// `other` is the buffer besides colour that this form of the command takes, if any. `words`
    /// lends as many of the application's values as the buffer needs.
    pub fn clear_buffer<'d>(
        &mut self,
        buffer: Enum,
        index: i32,
        other: Option<Enum>,
        words: impl FnOnce(usize) -> Result<&'d [u32]>,
    ) -> Result {
        let mut values = Values::default();
        if buffer == gl::COLOR {
            let index = index_below(
                "draw buffer",
                unsigned("draw buffer", index)?,
                COLOR_ATTACHMENTS,
            )?;
            values.colors[index] = words(4)?.first_chunk().copied();
        } else if Some(buffer) == other {
            ensure!(
                index == 0,
                INVALID_VALUE,
                "the draw buffer must be 0 for depth and stencil"
            );
            match (buffer, words(1)?[0]) {
                (gl::DEPTH, word) => values.depth = Some(f32::from_bits(word)),
                (_, word) => values.stencil = Some(word as i32),
            }
        } else {
            return Err(bad_enum(
                "a buffer that this form of the call clears",
                buffer,
            ));
        }
        self.record_clear(values)
    }

    pub fn clear_depth_stencil(
        &mut self,
        buffer: Enum,
        index: i32,
        depth: f32,
        stencil: i32,
    ) -> Result {
        if buffer != gl::DEPTH_STENCIL {
            return Err(bad_enum("GL_DEPTH_STENCIL", buffer));
        }
        ensure!(
            index == 0,
            INVALID_VALUE,
            "the draw buffer must be 0 for depth and stencil"
        );
        self.record_clear(Values {
            depth: Some(depth),
            stencil: Some(stencil),
            ..Values::default()
        })
    }

    /// `version` decides which attachment points exist: EXT_discard_framebuffer knows only those of
    /// OpenGL ES 2.0. An invalidation is a hint, so one of less than a whole attachment is ignored.
    pub fn invalidate(
        &mut self,
        version: Version,
        target: Enum,
        attachments: &[Enum],
        area: Option<Rect>,
    ) -> Result {
        let framebuffer = self.state.framebuffers.binding(target)?;
        let mut named = [false; POINTS];
        for &attachment in attachments {
            if framebuffer.name() != 0 {
                named[points(version, attachment)?].fill(true);
                continue;
            }
            named[match attachment {
                gl::COLOR => 0,
                gl::DEPTH => DEPTH,
                gl::STENCIL => STENCIL,
                _ => return Err(bad_enum("a buffer of framebuffer 0", attachment)),
            }] = true;
        }
        for (point, image) in self.state.framebuffers.store[framebuffer]
            .attachments
            .iter()
            .enumerate()
        {
            if let Some(image) = image.as_ref().filter(|_| named[point])
                && let Some(storage) = self.shared.storage(image)
                && area.is_none_or(|area| covers(area, storage.extent()))
            {
                self.state.recorder.invalidate(image, plane_of(point));
            }
        }
        Ok(())
    }
}
