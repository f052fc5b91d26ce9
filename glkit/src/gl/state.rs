//! Clears, and the fixed-function state of a draw.

use glkit_math::Vec4;
use glow::HasContext;

use super::{clipping_capabilities, with_disabled};
use crate::context::Current;
use crate::draw_state::{
    Blend, BlendFactor, Cull, DepthTest, DrawState, Stencil, StencilOp, StencilTest,
};

/// Runs `draw` in this state. The scissor, the stencil and the colour mask are touched only if the
/// state uses them, and are then turned off again, so that raw GL can have them otherwise.
pub(crate) fn with_draw_state<T>(
    gl: &Current<'_>,
    state: &DrawState,
    draw: impl FnOnce() -> T,
) -> T {
    apply_lasting_state(gl, state);
    let switch = |on: bool| {
        if state.scissor.is_some() {
            set_capability(gl, glow::SCISSOR_TEST, on);
        }
        if state.stencil.is_some() {
            set_capability(gl, glow::STENCIL_TEST, on);
        }
        if !state.color_write {
            // SAFETY: the context is current.
            unsafe { gl.color_mask(!on, !on, !on, !on) }
        }
    };
    if let Some([x, y, width, height]) = state.scissor {
        // SAFETY: the context is current.
        unsafe { gl.scissor(x, y, width, height) }
    }
    if let Some(stencil) = state.stencil {
        apply_stencil(gl, stencil);
    }
    switch(true);
    let result = draw();
    switch(false);
    result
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

fn apply_stencil(gl: &Current<'_>, stencil: Stencil) {
    let function = match stencil.test {
        StencilTest::Always => glow::ALWAYS,
        StencilTest::Equal => glow::EQUAL,
        StencilTest::NotEqual => glow::NOTEQUAL,
        StencilTest::Less => glow::LESS,
        StencilTest::LessOrEqual => glow::LEQUAL,
        StencilTest::Greater => glow::GREATER,
        StencilTest::GreaterOrEqual => glow::GEQUAL,
    };
    let [fail, depth_fail, pass] =
        [stencil.on_fail, stencil.on_depth_fail, stencil.on_pass].map(|op| match op {
            StencilOp::Keep => glow::KEEP,
            StencilOp::Zero => glow::ZERO,
            StencilOp::Replace => glow::REPLACE,
            StencilOp::Increment => glow::INCR_WRAP,
            StencilOp::Decrement => glow::DECR_WRAP,
            StencilOp::Invert => glow::INVERT,
        });
    // SAFETY: the context is current, and none of these calls touches memory.
    unsafe {
        gl.stencil_func(function, stencil.reference.into(), u32::MAX);
        gl.stencil_op(fail, depth_fail, pass);
        gl.stencil_mask(u32::MAX);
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

fn apply_lasting_state(gl: &Current<'_>, state: &DrawState) {
    let depth = match state.depth_test {
        DepthTest::Off => None,
        DepthTest::Less => Some(glow::LESS),
        DepthTest::LessOrEqual => Some(glow::LEQUAL),
        DepthTest::Equal => Some(glow::EQUAL),
        DepthTest::GreaterOrEqual => Some(glow::GEQUAL),
        DepthTest::Greater => Some(glow::GREATER),
        DepthTest::Always => Some(glow::ALWAYS),
    };
    let cull = match state.cull {
        Cull::None => None,
        Cull::Back => Some(glow::BACK),
        Cull::Front => Some(glow::FRONT),
    };
    let over = |source, destination| Some([source, destination, glow::ONE]);
    let blend = match state.blend {
        Blend::Off => None,
        Blend::Alpha => over(glow::SRC_ALPHA, glow::ONE_MINUS_SRC_ALPHA),
        Blend::Premultiplied => over(glow::ONE, glow::ONE_MINUS_SRC_ALPHA),
        Blend::Additive => over(glow::SRC_ALPHA, glow::ONE),
        Blend::Multiply => over(glow::DST_COLOR, glow::ONE_MINUS_SRC_ALPHA),
        Blend::Factors(source, destination) => {
            Some([source, destination, source].map(blend_factor))
        }
    };
    // SAFETY: the context is current, and none of these calls touches memory.
    unsafe {
        set_capability(gl, glow::DEPTH_TEST, depth.is_some());
        set_capability(gl, glow::CULL_FACE, cull.is_some());
        set_capability(gl, glow::BLEND, blend.is_some());
        if let Some(function) = depth {
            gl.depth_func(function);
            gl.depth_mask(state.depth_write);
        }
        if let Some(face) = cull {
            gl.cull_face(face);
        }
        if let Some([source, destination, source_alpha]) = blend {
            gl.blend_equation(glow::FUNC_ADD);
            gl.blend_func_separate(source, destination, source_alpha, destination);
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
