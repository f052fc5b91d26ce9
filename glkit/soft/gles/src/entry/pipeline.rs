//! Entry points for the pipeline's settings, general queries and flushing.

use std::ffi::c_char;

use crate::base::gl::{self, Enum};
use crate::base::rect::rect;
use crate::base::value::saturate;
use crate::client::memory::put;

entry_points! { gl;
    Es2 glGetError() -> Enum { gl.take_error() }
    Es2 glFlush() { gl.flush() }
    Es2 glFinish() { gl.flush() }
    Es2 glGetString(name: Enum) -> *const c_char { gl.get_string(name)?.as_ptr() }
    Es3 glGetStringi(name: Enum, index: u32) -> *const c_char {
        gl.get_indexed_string(name, index)?.as_ptr()
    }
    Es2 glGetBooleanv(name: Enum, out: *mut u8) { put(out, &gl.get(name)?.booleans())? }
    Es2 glGetFloatv(name: Enum, out: *mut f32) { put(out, &gl.get(name)?.floats())? }
    Es2 glGetIntegerv(name: Enum, out: *mut i32) { put(out, &gl.get(name)?.ints())? }
    Es3 glGetInteger64v(name: Enum, out: *mut i64) { put(out, &gl.get(name)?.int64s())? }
    Es3 glGetIntegeri_v(name: Enum, index: u32, out: *mut i32) {
        put(out, &gl.get_indexed(name, index)?.ints())?
    }
    Es3 glGetInteger64i_v(name: Enum, index: u32, out: *mut i64) {
        put(out, &gl.get_indexed(name, index)?.int64s())?
    }

    Es2 glEnable(capability: Enum) { gl.set_enabled(capability, true)? }
    Es2 glDisable(capability: Enum) { gl.set_enabled(capability, false)? }
    Es2 glIsEnabled(capability: Enum) -> u8 { gl.is_enabled(capability)?.into() }
    Es2 glHint(target: Enum, mode: Enum) { gl.hint(target, mode)? }
    Es2 glPixelStorei(name: Enum, value: i32) { gl.pixel_store(name, value)? }
    Es2 glViewport(x: i32, y: i32, width: i32, height: i32) {
        gl.viewport(rect(x, y, width, height)?)
    }
    Es2 glDepthRangef(near: f32, far: f32) {
        gl.state.pipeline.depth_range = [near, far].map(saturate)
    }
    Es2 glScissor(x: i32, y: i32, width: i32, height: i32) {
        gl.state.pipeline.scissor_box = rect(x, y, width, height)?
    }
    Es2 glCullFace(face: Enum) { gl.cull_face(face)? }
    Es2 glFrontFace(winding: Enum) { gl.front_face(winding)? }
    Es2 glLineWidth(width: f32) { gl.line_width(width)? }
    Es2 glPolygonOffset(factor: f32, units: f32) { gl.state.pipeline.polygon_offset = [factor, units] }
    Es2 glSampleCoverage(value: f32, invert: u8) { gl.sample_coverage(value, invert != 0) }

    Es2 glStencilFunc(func: Enum, reference: i32, mask: u32) {
        gl.stencil_func(gl::FRONT_AND_BACK, func, reference, mask)?
    }
    Es2 glStencilFuncSeparate(face: Enum, func: Enum, reference: i32, mask: u32) {
        gl.stencil_func(face, func, reference, mask)?
    }
    Es2 glStencilOp(fail: Enum, depth_fail: Enum, pass: Enum) {
        gl.stencil_op(gl::FRONT_AND_BACK, [fail, depth_fail, pass])?
    }
    Es2 glStencilOpSeparate(face: Enum, fail: Enum, depth_fail: Enum, pass: Enum) {
        gl.stencil_op(face, [fail, depth_fail, pass])?
    }
    Es2 glStencilMask(mask: u32) { gl.stencil_mask(gl::FRONT_AND_BACK, mask)? }
    Es2 glStencilMaskSeparate(face: Enum, mask: u32) { gl.stencil_mask(face, mask)? }
    Es2 glDepthFunc(func: Enum) { gl.depth_func(func)? }
    Es2 glDepthMask(write: u8) { gl.state.pipeline.depth.write = write != 0 }

    Es2 glBlendEquation(mode: Enum) { gl.blend_equation(mode, mode)? }
    Es2 glBlendEquationSeparate(color: Enum, alpha: Enum) { gl.blend_equation(color, alpha)? }
    Es2 glBlendFunc(source: Enum, destination: Enum) {
        gl.blend_func([source, destination], [source, destination])?
    }
    Es2 glBlendFuncSeparate(
        source: Enum, destination: Enum, source_alpha: Enum, destination_alpha: Enum
    ) {
        gl.blend_func([source, destination], [source_alpha, destination_alpha])?
    }
    Es2 glBlendColor(red: f32, green: f32, blue: f32, alpha: f32) {
        gl.state.pipeline.blend.constant = [red, green, blue, alpha]
    }
    Es2 glColorMask(red: u8, green: u8, blue: u8, alpha: u8) {
        gl.state.pipeline.color_mask = [red, green, blue, alpha].map(|write| write != 0)
    }

    Es2 glClearColor(red: f32, green: f32, blue: f32, alpha: f32) {
        gl.state.pipeline.clear_color = [red, green, blue, alpha]
    }
    Es2 glClearDepthf(depth: f32) { gl.state.pipeline.clear_depth = saturate(depth) }
    Es2 glClearStencil(value: i32) { gl.state.pipeline.clear_stencil = value }
}
