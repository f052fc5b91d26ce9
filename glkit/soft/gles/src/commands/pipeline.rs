//! Setting the state of the stages that run no shader.

use glkit_raster::{BlendFunction, Rect};

use crate::Version::Es2;
use crate::base::enums::{
    BLEND_EQUATIONS, BLEND_FACTORS, COMPARES, FACES, FRONT_IS_CCW, STENCIL_OPS,
};
use crate::base::error::{Result, bad_enum};
use crate::base::gl::{self, Enum};
use crate::base::limits;
use crate::base::value::saturate;
use crate::drawing::pipeline::{Capability, StencilFace};
use crate::state::Gl;

impl Gl<'_> {
    fn capability(&self, value: Enum) -> Result<Capability> {
        Capability::find(self.state.version, value).ok_or_else(|| bad_enum("a capability", value))
    }

    pub fn set_enabled(&mut self, capability: Enum, on: bool) -> Result {
        match capability {
            gl::DEBUG_OUTPUT => self.state.debug.enabled = on,
            gl::DEBUG_OUTPUT_SYNCHRONOUS => self.state.debug.synchronous = on,
            _ => {
                let capability = self.capability(capability)?;
                self.state.pipeline.switch(capability, on);
            }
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
