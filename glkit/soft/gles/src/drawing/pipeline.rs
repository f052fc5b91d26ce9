//! The switches and settings of the stages that run no shader, kept in the rasteriser's terms.

use glkit_raster::{
    Blend, BlendEquation, BlendFactor, BlendFunction, Compare, DepthTest, PipelineState, Rect,
    StencilOp, StencilTest,
};

use crate::Version::{self, Es2, Es3};
use crate::base::gl::{self, Enum};
use crate::base::limits;

/// What `glEnable` switches.
#[derive(Clone, Copy)]
pub(crate) enum Capability {
    Blend,
    CullFace,
    DepthTest,
    Dither,
    PolygonOffset,
    AlphaToCoverage,
    SampleCoverage,
    ScissorTest,
    StencilTest,
    PrimitiveRestart,
    RasterizerDiscard,
}

#[rustfmt::skip]
const CAPABILITIES: [(Enum, Version, Capability); 11] = [
    (gl::BLEND, Es2, Capability::Blend),
    (gl::CULL_FACE, Es2, Capability::CullFace),
    (gl::DEPTH_TEST, Es2, Capability::DepthTest),
    (gl::DITHER, Es2, Capability::Dither),
    (gl::POLYGON_OFFSET_FILL, Es2, Capability::PolygonOffset),
    (gl::SAMPLE_ALPHA_TO_COVERAGE, Es2, Capability::AlphaToCoverage),
    (gl::SAMPLE_COVERAGE, Es2, Capability::SampleCoverage),
    (gl::SCISSOR_TEST, Es2, Capability::ScissorTest),
    (gl::STENCIL_TEST, Es2, Capability::StencilTest),
    (gl::PRIMITIVE_RESTART_FIXED_INDEX, Es3, Capability::PrimitiveRestart),
    (gl::RASTERIZER_DISCARD, Es3, Capability::RasterizerDiscard),
];

impl Capability {
    pub fn find(version: Version, value: Enum) -> Option<Self> {
        CAPABILITIES
            .iter()
            .find(|row| row.0 == value && row.1 <= version)
            .map(|row| row.2)
    }
}

/// One face's stencil state, at the full width that queries return.
#[derive(Clone, Copy)]
pub(crate) struct StencilFace {
    pub compare: Compare,
    pub reference: i32,
    pub read_mask: u32,
    pub write_mask: u32,
    /// For failing the stencil test, failing the depth test, and passing.
    pub ops: [StencilOp; 3],
}

impl StencilFace {
    fn test(self) -> StencilTest {
        let [on_fail, on_depth_fail, on_pass] = self.ops;
        StencilTest {
            compare: self.compare,
            reference: self.reference.clamp(0, 255) as u8,
            read_mask: self.read_mask as u8,
            write_mask: self.write_mask as u8,
            on_fail,
            on_depth_fail,
            on_pass,
        }
    }
}

pub(crate) struct Pipeline {
    enabled: [bool; CAPABILITIES.len()],
    pub viewport: Rect,
    pub depth_range: [f32; 2],
    pub scissor_box: Rect,
    pub front_is_ccw: bool,
    /// Front and back.
    pub culled: [bool; 2],
    pub line_width: f32,
    pub polygon_offset: [f32; 2],
    pub coverage_value: f32,
    pub coverage_invert: bool,
    /// Front and back.
    pub stencil: [StencilFace; 2],
    pub depth: DepthTest,
    pub blend: Blend,
    pub color_mask: [bool; 4],
    pub clear_color: [f32; 4],
    pub clear_depth: f32,
    pub clear_stencil: i32,
    pub mipmap_hint: Enum,
    pub derivative_hint: Enum,
}

impl Default for Pipeline {
    fn default() -> Self {
        let replace = BlendFunction {
            equation: BlendEquation::Add,
            source: BlendFactor::One,
            destination: BlendFactor::Zero,
        };
        let stencil = StencilFace {
            compare: Compare::Always,
            reference: 0,
            read_mask: u32::MAX,
            write_mask: u32::MAX,
            ops: [StencilOp::Keep; 3],
        };
        let mut enabled = [false; CAPABILITIES.len()];
        enabled[Capability::Dither as usize] = true;
        Self {
            enabled,
            viewport: Rect::default(),
            depth_range: [0.0, 1.0],
            scissor_box: Rect::default(),
            front_is_ccw: true,
            culled: [false, true],
            line_width: 1.0,
            polygon_offset: [0.0; 2],
            coverage_value: 1.0,
            coverage_invert: false,
            stencil: [stencil; 2],
            depth: DepthTest {
                compare: Compare::Less,
                write: true,
            },
            blend: Blend {
                color: replace,
                alpha: replace,
                constant: [0.0; 4],
            },
            color_mask: [true; 4],
            clear_color: [0.0; 4],
            clear_depth: 1.0,
            clear_stencil: 0,
            mipmap_hint: gl::DONT_CARE,
            derivative_hint: gl::DONT_CARE,
        }
    }
}

impl Pipeline {
    pub fn is_on(&self, capability: Capability) -> bool {
        self.enabled[capability as usize]
    }

    pub fn switch(&mut self, capability: Capability, on: bool) {
        self.enabled[capability as usize] = on;
    }

    /// The scissor box, if it is in force.
    pub fn scissor(&self) -> Option<Rect> {
        self.is_on(Capability::ScissorTest)
            .then_some(self.scissor_box)
    }

    /// The state of a draw into the colour attachments that `drawn` selects.
    pub fn for_draw(&self, drawn: [bool; limits::COLOR_ATTACHMENTS]) -> PipelineState {
        let culls = self.is_on(Capability::CullFace);
        PipelineState {
            viewport: self.viewport,
            depth_range: self.depth_range,
            scissor: self.scissor(),
            front_is_ccw: self.front_is_ccw,
            cull_front: culls && self.culled[0],
            cull_back: culls && self.culled[1],
            line_width: self.line_width,
            polygon_offset: self
                .is_on(Capability::PolygonOffset)
                .then_some(self.polygon_offset),
            alpha_to_coverage: self.is_on(Capability::AlphaToCoverage),
            sample_mask: self.sample_mask(),
            stencil: self
                .is_on(Capability::StencilTest)
                .then(|| self.stencil.map(StencilFace::test)),
            depth: self.is_on(Capability::DepthTest).then_some(self.depth),
            blend: self.is_on(Capability::Blend).then_some(self.blend),
            color_masks: std::array::from_fn(|index| {
                if drawn[index] {
                    self.color_mask
                } else {
                    [false; 4]
                }
            }),
        }
    }

    fn sample_mask(&self) -> u8 {
        if !self.is_on(Capability::SampleCoverage) {
            return u8::MAX;
        }
        let covered = (self.coverage_value * f32::from(limits::SAMPLES)).round() as u8;
        let mask = (1 << covered) - 1;
        if self.coverage_invert { !mask } else { mask }
    }
}
