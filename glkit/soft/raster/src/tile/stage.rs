//! What a draw's state means for the targets at hand: which tests run when, and what is written.

use std::sync::atomic::Ordering;

use super::depth_stencil::Tests;
use super::output::ColorOutput;
use super::{DEPTH, STENCIL};
use crate::pass::Frame;
use crate::recording::RecordedDraw;
use crate::shader::Bindings;
use crate::window::PixelBox;
use crate::{Blend, Compare, DepthTest, MAX_COLOR_TARGETS};

pub(super) struct Stage<'a> {
    pub draw: &'a RecordedDraw,
    pub bindings: Bindings<'a>,
    /// What it may touch, measured from the tile's corner.
    pub bounds: PixelBox,
    /// The lanes of a cell that the sample mask allows.
    pub lanes: u32,
    /// Before shading.
    pub early: Tests,
    /// After shading.
    pub late: Tests,
    pub alpha_to_coverage: bool,
    pub blend: Option<Blend>,
    pub colors: [Option<ColorOutput>; MAX_COLOR_TARGETS],
    /// Whether running the fragment shader can change anything.
    pub shades: bool,
}

impl<'a> Stage<'a> {
    pub fn new(frame: &Frame<'a>, draw: &'a RecordedDraw, tile: PixelBox) -> Self {
        let (state, shader, multisampled) =
            (&draw.state, &draw.program.fragment, frame.multisampled);
        let alpha_to_coverage = state.alpha_to_coverage && multisampled;
        let tests = Tests {
            depth: state.depth.zip(frame.layouts[DEPTH]),
            stencil: state.stencil.filter(|_| frame.layouts[STENCIL].is_some()),
        };
        let drops_fragments = shader.code.discards || alpha_to_coverage;
        let (early, late) = if shader.depth.is_some() && tests.depth.is_some() {
            (Tests::default(), tests)
        } else if drops_fragments && (tests.writes_depth() || tests.writes_stencil()) {
            (sure_failures(tests), tests)
        } else {
            (tests, Tests::default())
        };
        let colors: [_; MAX_COLOR_TARGETS] = std::array::from_fn(|target| {
            let layout = frame.layouts[target]?;
            let write_mask = layout.write_mask(state.color_masks[target]);
            (write_mask != 0).then_some(ColorOutput {
                layout,
                channels: shader.colors[target],
                write_mask,
            })
        });
        let samples = (0..4).filter(|sample| !multisampled || state.sample_mask >> sample & 1 != 0);
        Self {
            draw,
            bindings: frame.recording.bindings(draw),
            bounds: draw.bounds(tile).relative_to(tile.min),
            lanes: samples.map(|sample| 0xf << (4 * sample)).sum(),
            early,
            late,
            alpha_to_coverage,
            blend: state.blend,
            colors,
            shades: late.any()
                || colors.iter().any(Option::is_some)
                || drops_fragments && draw.visibility.is_some(),
        }
    }

    /// Tells whoever asked whether any sample has `passed` every test.
    #[inline]
    pub fn report_visibility(&self, passed: impl FnOnce() -> bool) {
        if let Some(flag) = &self.draw.visibility
            && !flag.load(Ordering::Relaxed)
            && passed()
        {
            flag.store(true, Ordering::Relaxed);
        }
    }
}

/// A test that changes nothing, and fails only fragments that would later fail `tests` to no effect.
///
/// Fragments that are waiting to be shaded may yet write depth, but each comparison except "not equal"
/// lets them move it only in the direction that fails more.
fn sure_failures(tests: Tests) -> Tests {
    let depth = tests
        .depth
        .filter(|(test, _)| test.compare != Compare::NotEqual && !tests.writes_stencil());
    Tests {
        depth: depth.map(|(test, layout)| {
            (
                DepthTest {
                    write: false,
                    ..test
                },
                layout,
            )
        }),
        stencil: None,
    }
}
