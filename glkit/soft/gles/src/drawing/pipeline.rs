//! The switches and settings of the stages that run no shader, kept in the rasteriser's terms.

use glkit_raster::{
    Blend, BlendEquation, BlendFactor, BlendFunction, Compare, DepthTest, PipelineState, Rect,
    StencilOp, StencilTest,
};

use crate::Version::{self, Es2, Es3};
use crate::base::enums::{
    BLEND_EQUATIONS, BLEND_FACTORS, COMPARES, FACES, FRONT_IS_CCW, STENCIL_OPS,
};
use crate::base::error::{Result, bad_enum};
use crate::base::gl::{self, Enum};
use crate::base::limits;
use crate::base::value::saturate;
use crate::context::state::Gl;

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
    fn find(version: Version, value: Enum) -> Option<Self> {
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

impl Gl<'_> {
    fn capability(&self, value: Enum) -> Result<Capability> {
        Capability::find(self.state.version, value).ok_or_else(|| bad_enum("a capability", value))
    }

    pub fn set_enabled(&mut self, capability: Enum, on: bool) -> Result {
        match capability {
            gl::DEBUG_OUTPUT => self.state.debug.enabled = on,
            gl::DEBUG_OUTPUT_SYNCHRONOUS => self.state.debug.synchronous = on,
            _ => self.state.pipeline.enabled[self.capability(capability)? as usize] = on,
        }
        Ok(())
    }

    pub fn is_enabled(&self, capability: Enum) -> Result<bool> {
        Ok(match capability {
            gl::DEBUG_OUTPUT => self.state.debug.enabled,
            gl::DEBUG_OUTPUT_SYNCHRONOUS => self.state.debug.synchronous,
            _ => self.state.pipeline.is_on(self.capability(capability)?),
        })
    }

    #[inline]
    pub fn viewport(&mut self, rect: Rect) {
        let [width, height] = [rect.width, rect.height].map(|side| side.min(limits::IMAGE_SIZE));
        self.state.pipeline.viewport = Rect {
            width,
            height,
            ..rect
        };
    }

    pub fn cull_face(&mut self, face: Enum) -> Result {
        self.state.pipeline.culled = FACES.parse(self.state.version, face)?;
        Ok(())
    }

    pub fn front_face(&mut self, winding: Enum) -> Result {
        self.state.pipeline.front_is_ccw = FRONT_IS_CCW.parse(self.state.version, winding)?;
        Ok(())
    }

    pub fn line_width(&mut self, width: f32) -> Result {
        ensure!(
            width > 0.0,
            INVALID_VALUE,
            "a line's width must be more than 0"
        );
        self.state.pipeline.line_width = width;
        Ok(())
    }

    pub fn sample_coverage(&mut self, value: f32, invert: bool) {
        self.state.pipeline.coverage_value = saturate(value);
        self.state.pipeline.coverage_invert = invert;
    }

    pub fn depth_func(&mut self, func: Enum) -> Result {
        self.state.pipeline.depth.compare = COMPARES.parse(self.state.version, func)?;
        Ok(())
    }

    fn change_stencil(&mut self, face: Enum, change: impl Fn(&mut StencilFace)) -> Result {
        let chosen = FACES.parse(self.state.version, face)?;
        for (face, chosen) in self.state.pipeline.stencil.iter_mut().zip(chosen) {
            if chosen {
                change(face);
            }
        }
        Ok(())
    }

    pub fn stencil_func(
        &mut self,
        face: Enum,
        func: Enum,
        reference: i32,
        read_mask: u32,
    ) -> Result {
        let compare = COMPARES.parse(self.state.version, func)?;
        self.change_stencil(face, |face| {
            *face = StencilFace {
                compare,
                reference,
                read_mask,
                ..*face
            }
        })
    }

    pub fn stencil_op(&mut self, face: Enum, ops: [Enum; 3]) -> Result {
        let [fail, depth_fail, pass] = ops.map(|op| STENCIL_OPS.parse(self.state.version, op));
        let ops = [fail?, depth_fail?, pass?];
        self.change_stencil(face, |face| face.ops = ops)
    }

    pub fn stencil_mask(&mut self, face: Enum, mask: u32) -> Result {
        self.change_stencil(face, |face| face.write_mask = mask)
    }

    pub fn blend_equation(&mut self, color: Enum, alpha: Enum) -> Result {
        let version = self.state.version;
        let blend = &mut self.state.pipeline.blend;
        (blend.color.equation, blend.alpha.equation) = (
            BLEND_EQUATIONS.parse(version, color)?,
            BLEND_EQUATIONS.parse(version, alpha)?,
        );
        Ok(())
    }

    /// Each pair is a source and a destination factor.
    pub fn blend_func(&mut self, color: [Enum; 2], alpha: [Enum; 2]) -> Result {
        let version = self.state.version;
        let parse = |[source, destination]: [Enum; 2], old: BlendFunction| {
            if version == Es2 && destination == gl::SRC_ALPHA_SATURATE {
                return Err(bad_enum("a destination blend factor", destination));
            }
            Ok(BlendFunction {
                source: BLEND_FACTORS.parse(version, source)?,
                destination: BLEND_FACTORS.parse(version, destination)?,
                ..old
            })
        };
        let blend = &mut self.state.pipeline.blend;
        (blend.color, blend.alpha) = (parse(color, blend.color)?, parse(alpha, blend.alpha)?);
        Ok(())
    }

    pub fn hint(&mut self, target: Enum, mode: Enum) -> Result {
        if !matches!(mode, gl::FASTEST | gl::NICEST | gl::DONT_CARE) {
            return Err(bad_enum("a hint", mode));
        }
        match target {
            gl::GENERATE_MIPMAP_HINT => self.state.pipeline.mipmap_hint = mode,
            gl::FRAGMENT_SHADER_DERIVATIVE_HINT => self.state.pipeline.derivative_hint = mode,
            _ => return Err(bad_enum("a hint target", target)),
        }
        Ok(())
    }
}
