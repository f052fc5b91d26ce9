//! Clears, and the fixed-function state of a draw.

use glkit_math::Vec4;
use glow::HasContext;

use super::shadow::changes;
use super::{Shadowed, clipping_capabilities, with_disabled};
use crate::context::Current;
use crate::draw_state::{
    Blend, BlendFactor, Cull, DepthTest, DrawState, Stencil, StencilOp, StencilTest,
};

/// What draws have made of the fixed-function state. The default knows nothing.
///
/// The scissor, the stencil and the colour mask are touched only if a draw uses them, and are off again
/// for whatever follows it, so that raw GL can have them otherwise.
#[derive(Default)]
pub(super) struct FixedFunction {
    applied: Option<DrawState>,
    tests_depth: Option<bool>,
    depth_function: Option<u32>,
    writes_depth: Option<bool>,
    culls: Option<bool>,
    culled_face: Option<u32>,
    blends: Option<bool>,
    blend_factors: Option<[u32; 3]>,
    scissor_box: Option<[i32; 4]>,
    stencil_function: Option<(u32, u8)>,
    stencil_operations: Option<[u32; 3]>,
}

impl Shadowed<'_> {
    #[inline]
    pub(crate) fn apply(&mut self, state: &DrawState) {
        if self.shadow.fixed_function.applied.as_ref() != Some(state) {
            self.shadow.fixed_function.apply(self.gl, state);
        }
    }
}

/// Runs `draw`, sealed, in this state. It is for draws that make their GL calls as raw GL does.
#[cfg(feature = "es1")]
pub(crate) fn with_draw_state<T>(
    gl: &Current<'_>,
    state: &DrawState,
    draw: impl FnOnce() -> T,
) -> T {
    let (mut fixed_function, _seal) = (FixedFunction::default(), crate::context::Seal::new());
    fixed_function.apply(gl, state);
    let result = draw();
    fixed_function.switch_off(gl);
    result
}

impl FixedFunction {
    #[inline(never)]
    fn apply(&mut self, gl: &Current<'_>, state: &DrawState) {
        self.apply_lasting_state(gl, state);
        if let Some(rect @ [x, y, width, height]) = state.scissor
            && changes(&mut self.scissor_box, rect)
        {
            // SAFETY: the context is current.
            unsafe { gl.scissor(x, y, width, height) }
        }
        if let Some(stencil) = state.stencil {
            self.apply_stencil(gl, stencil);
        }
        self.switch(gl, state);
        self.applied = Some(*state);
    }

    pub(super) fn switch_off(self, gl: &Current<'_>) {
        self.switch(gl, &DrawState::default());
    }

    /// Turns the scissor, the stencil and the colour mask on or off, where the last draw differed.
    fn switch(&self, gl: &Current<'_>, state: &DrawState) {
        let last = self.applied.unwrap_or_default();
        if state.scissor.is_some() != last.scissor.is_some() {
            set_capability(gl, glow::SCISSOR_TEST, state.scissor.is_some());
        }
        if state.stencil.is_some() != last.stencil.is_some() {
            set_capability(gl, glow::STENCIL_TEST, state.stencil.is_some());
        }
        let write = state.color_write;
        if write != last.color_write {
            // SAFETY: the context is current.
            unsafe { gl.color_mask(write, write, write, write) }
        }
    }

    fn apply_stencil(&mut self, gl: &Current<'_>, stencil: Stencil) {
        let function = stencil_function(stencil.test);
        let operations @ [fail, depth_fail, pass] =
            [stencil.on_fail, stencil.on_depth_fail, stencil.on_pass].map(stencil_operation);
        // SAFETY: the context is current, and none of these calls touches memory.
        unsafe {
            if self.stencil_function.is_none() {
                gl.stencil_mask(u32::MAX);
            }
            if changes(&mut self.stencil_function, (function, stencil.reference)) {
                gl.stencil_func(function, stencil.reference.into(), u32::MAX);
            }
            if changes(&mut self.stencil_operations, operations) {
                gl.stencil_op(fail, depth_fail, pass);
            }
        }
    }

    fn apply_lasting_state(&mut self, gl: &Current<'_>, state: &DrawState) {
        let (depth, cull, blend) = (
            depth_function(state.depth_test),
            culled_face(state.cull),
            blend_factors(state.blend),
        );
        for (known, capability, on) in [
            (&mut self.tests_depth, glow::DEPTH_TEST, depth.is_some()),
            (&mut self.culls, glow::CULL_FACE, cull.is_some()),
            (&mut self.blends, glow::BLEND, blend.is_some()),
        ] {
            if changes(known, on) {
                set_capability(gl, capability, on);
            }
        }
        // SAFETY: the context is current, and none of these calls touches memory.
        unsafe {
            if let Some(function) = depth {
                if changes(&mut self.depth_function, function) {
                    gl.depth_func(function);
                }
                if changes(&mut self.writes_depth, state.depth_write) {
                    gl.depth_mask(state.depth_write);
                }
            }
            if let Some(face) = cull
                && changes(&mut self.culled_face, face)
            {
                gl.cull_face(face);
            }
            if let Some(factors @ [source, destination, source_alpha]) = blend {
                if self.blend_factors.is_none() {
                    gl.blend_equation(glow::FUNC_ADD);
                }
                if changes(&mut self.blend_factors, factors) {
                    gl.blend_func_separate(source, destination, source_alpha, destination);
                }
            }
        }
    }
}

fn set_capability(gl: &Current<'_>, capability: u32, on: bool) {
    // SAFETY: the context is current, and switching a capability touches no memory.
    unsafe {
        if on {
            gl.enable(capability)
        } else {
            gl.disable(capability)
        }
    }
}

fn stencil_function(test: StencilTest) -> u32 {
    match test {
        StencilTest::Always => glow::ALWAYS,
        StencilTest::Equal => glow::EQUAL,
        StencilTest::NotEqual => glow::NOTEQUAL,
        StencilTest::Less => glow::LESS,
        StencilTest::LessOrEqual => glow::LEQUAL,
        StencilTest::Greater => glow::GREATER,
        StencilTest::GreaterOrEqual => glow::GEQUAL,
    }
}

fn stencil_operation(operation: StencilOp) -> u32 {
    match operation {
        StencilOp::Keep => glow::KEEP,
        StencilOp::Zero => glow::ZERO,
        StencilOp::Replace => glow::REPLACE,
        StencilOp::Increment => glow::INCR_WRAP,
        StencilOp::Decrement => glow::DECR_WRAP,
        StencilOp::Invert => glow::INVERT,
    }
}

fn blend_factor(factor: BlendFactor) -> u32 {
    match factor {
        BlendFactor::Zero => glow::ZERO,
        BlendFactor::One => glow::ONE,
        BlendFactor::SourceColor => glow::SRC_COLOR,
        BlendFactor::OneMinusSourceColor => glow::ONE_MINUS_SRC_COLOR,
        BlendFactor::SourceAlpha => glow::SRC_ALPHA,
        BlendFactor::OneMinusSourceAlpha => glow::ONE_MINUS_SRC_ALPHA,
        BlendFactor::DestinationColor => glow::DST_COLOR,
        BlendFactor::OneMinusDestinationColor => glow::ONE_MINUS_DST_COLOR,
        BlendFactor::DestinationAlpha => glow::DST_ALPHA,
        BlendFactor::OneMinusDestinationAlpha => glow::ONE_MINUS_DST_ALPHA,
    }
}

fn depth_function(test: DepthTest) -> Option<u32> {
    match test {
        DepthTest::Off => None,
        DepthTest::Less => Some(glow::LESS),
        DepthTest::LessOrEqual => Some(glow::LEQUAL),
        DepthTest::Equal => Some(glow::EQUAL),
        DepthTest::GreaterOrEqual => Some(glow::GEQUAL),
        DepthTest::Greater => Some(glow::GREATER),
        DepthTest::Always => Some(glow::ALWAYS),
    }
}

fn culled_face(cull: Cull) -> Option<u32> {
    match cull {
        Cull::None => None,
        Cull::Back => Some(glow::BACK),
        Cull::Front => Some(glow::FRONT),
    }
}

/// Those of the source, the destination and the source's alpha.
fn blend_factors(blend: Blend) -> Option<[u32; 3]> {
    let over = |source, destination| Some([source, destination, glow::ONE]);
    match blend {
        Blend::Off => None,
        Blend::Alpha => over(glow::SRC_ALPHA, glow::ONE_MINUS_SRC_ALPHA),
        Blend::Premultiplied => over(glow::ONE, glow::ONE_MINUS_SRC_ALPHA),
        Blend::Additive => over(glow::SRC_ALPHA, glow::ONE),
        Blend::Multiply => over(glow::DST_COLOR, glow::ONE_MINUS_SRC_ALPHA),
        Blend::Factors(source, destination) => {
            Some([source, destination, source].map(blend_factor))
        }
    }
}

/// Clears all of the depth, and with a colour all of the colour and stencil too.
pub(crate) fn clear(gl: &Current<'_>, color: Option<Vec4>) {
    // SAFETY: the context is current, and none of these calls touches memory.
    with_disabled(gl, clipping_capabilities(gl), || unsafe {
        let mut buffers = glow::DEPTH_BUFFER_BIT;
        gl.depth_mask(true);
        gl.clear_depth(1.0);
        if let Some(color) = color {
            buffers |= glow::COLOR_BUFFER_BIT | glow::STENCIL_BUFFER_BIT;
            gl.color_mask(true, true, true, true);
            gl.clear_color(color.x, color.y, color.z, color.w);
            gl.stencil_mask(u32::MAX);
            gl.clear_stencil(0);
        }
        gl.clear(buffers);
    });
}

pub(crate) fn flush(gl: &Current<'_>) {
    // SAFETY: the context is current.
    unsafe { gl.flush() }
}
