//! What consecutive draws usually share, and a recording therefore keeps once.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::window::{PIXEL, PixelBox};
use crate::{MAX_IMAGE_SIZE, MAX_LINE_WIDTH, PipelineState, Program, Topology};

/// How a primitive is rasterised.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Shape {
    Point,
    /// A line one pixel wide, or a multisampled one.
    Line,
    /// A line whose fragments are repeated along its minor axis.
    WideLine,
    #[default]
    Triangle,
}

/// Everything about a draw but its vertices and its uniforms.
pub(crate) struct Style {
    pub program: Arc<Program>,
    /// As [`within_limits`] leaves it.
    pub state: PipelineState,
    pub topology: Topology,
    pub visibility: Option<Arc<AtomicBool>>,
    /// In the recording's lists.
    pub blocks: Range<usize>,
    pub textures: Range<usize>,
}

pub(crate) fn within_limits(mut state: PipelineState) -> PipelineState {
    state.viewport.width = state.viewport.width.min(MAX_IMAGE_SIZE);
    state.viewport.height = state.viewport.height.min(MAX_IMAGE_SIZE);
    state.line_width = if state.line_width > 1.0 {
        state.line_width.min(MAX_LINE_WIDTH)
    } else {
        1.0
    };
    state
}

impl Style {
    /// The pixels of `area` that it may touch.
    pub fn bounds(&self, area: PixelBox) -> PixelBox {
        area.within(Some(self.state.viewport))
            .within(self.state.scissor)
    }

    /// Tells whoever asked that a sample has passed every test.
    #[inline]
    pub fn report_visible(&self) {
        // Reading first keeps the threads from fighting over the flag.
        if let Some(flag) = &self.visibility
            && !flag.load(Ordering::Relaxed)
        {
            flag.store(true, Ordering::Relaxed);
        }
    }

    #[inline]
    pub fn shape(&self, multisampled: bool) -> Shape {
        match self.topology {
            Topology::Points => Shape::Point,
            Topology::Triangles | Topology::TriangleStrip | Topology::TriangleFan => {
                Shape::Triangle
            }
            _ if !multisampled && self.state.line_width >= 1.5 => Shape::WideLine,
            _ => Shape::Line,
        }
    }

    /// In subpixels. It is whole pixels without multisampling.
    #[inline]
    pub fn line_width(&self, multisampled: bool) -> i32 {
        match multisampled {
            true => (self.state.line_width * PIXEL as f32 + 0.5) as i32,
            false => (self.state.line_width + 0.5) as i32 * PIXEL,
        }
    }
}
