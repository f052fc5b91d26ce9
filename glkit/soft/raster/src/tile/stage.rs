//! What a draw's state means for the targets at hand: which tests run when, and what is written.

use glkit_glsl::ir::Interpolation;

use super::depth_stencil::Tests;
use super::output::ColorOutput;
use crate::format::Layout;
use crate::frame::{DEPTH, Frame, STENCIL};
use crate::memory::Grow;
use crate::style::{Shape, Style};
use crate::window::PixelBox;
use crate::{Blend, Compare, DepthTest, MAX_COLOR_TARGETS, OutOfMemory};

/// One for each style of draw in a pass.
#[derive(Default)]
pub(crate) struct Stages(Vec<Stage>);

impl Stages {
    pub fn fill(&mut self, frame: &Frame<'_>) -> Result<(), OutOfMemory> {
        let styles = &frame.recording.styles;
        self.0.clear();
        self.0.make_room(styles.len())?;
        (self.0).extend(styles.iter().map(|style| Stage::new(frame, style)));
        Ok(())
    }

    #[inline]
    pub(super) fn get(&self, style: usize) -> &Stage {
        &self.0[style]
    }
}

pub(super) struct Stage {
    /// What it may touch.
    pub bounds: PixelBox,
    /// The lanes of a cell that the sample mask allows.
    pub samples: u32,
    pub polygon_offset: Option<([f32; 2], &'static Layout)>,
    /// Before shading.
    pub early: Tests,
    /// After shading.
    pub late: Tests,
    pub alpha_to_coverage: bool,
    pub blend: Option<Blend>,
    pub colors: [Option<ColorOutput>; MAX_COLOR_TARGETS],
    /// Whether running the fragment shader can change anything.
    pub shades: bool,
    /// Whether a sample that passes the early tests is sure to lose all its colours.
    pub opaque: bool,
    /// Whether its fragments must all be shaded, hidden or not, before another draw is rasterised.
    pub ordered: bool,
    /// Whether it can make a stored depth greater.
    pub deepens: bool,
}

impl Stage {
    fn new(frame: &Frame<'_>, style: &Style) -> Self {
        let (state, shader, multisampled) =
            (&style.state, &style.program.fragment, frame.multisampled);
        let has_integer_alpha = frame.layouts[0].is_some_and(|layout| layout.encoding.is_integer());
        let alpha_to_coverage = state.alpha_to_coverage && multisampled && !has_integer_alpha;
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
        let writes_color = colors.iter().any(Option::is_some);
        let replaces_all = (colors.iter().zip(&frame.layouts)).all(|(output, layout)| {
            layout.is_none() || output.is_some_and(|output| output.write_mask == u32::MAX)
        });
        // A centroid depends on which samples are left.
        let has_centroids = multisampled
            && (style.program.varyings.iter())
                .any(|block| block.interpolation == Interpolation::Centroid);
        let ordered = late.any()
            || drops_fragments && style.visibility.is_some()
            || has_centroids && writes_color;
        let samples = (0..4).filter(|sample| !multisampled || state.sample_mask >> sample & 1 != 0);
        let polygon_offset = state
            .polygon_offset
            .filter(|_| style.shape(multisampled) == Shape::Triangle);
        Self {
            bounds: style.bounds(frame.area),
            samples: samples.map(|sample| 0xf << (4 * sample)).sum(),
            polygon_offset: polygon_offset.zip(frame.layouts[DEPTH]),
            early,
            late,
            alpha_to_coverage,
            blend: state.blend,
            colors,
            shades: ordered || writes_color,
            opaque: replaces_all && state.blend.is_none() && !drops_fragments && !ordered,
            ordered,
            deepens: tests.depth.is_some_and(|(test, _)| {
                test.write
                    && !matches!(
                        test.compare,
                        Compare::Less | Compare::LessOrEqual | Compare::Equal
                    )
            }),
        }
    }

    /// The depth and stencil planes that it uses, and whether it writes each.
    #[inline]
    pub fn tested_planes(&self) -> impl Iterator<Item = (usize, bool)> {
        let tests = if self.late.any() {
            &self.late
        } else {
            &self.early
        };
        let depth = tests.depth.map(|(test, _)| (DEPTH, test.write));
        depth
            .into_iter()
            .chain(tests.stencil.map(|_| (STENCIL, tests.writes_stencil())))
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
