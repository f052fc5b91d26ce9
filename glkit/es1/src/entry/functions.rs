//! Every entry point under its C name. Enums are `u32`, booleans `u8` and fixed-point numbers `i32`.
//!
//! Each acts on the calling thread's layer, and does nothing if there is none.
//!
//! # Safety
//! Pointers are valid for what the specification has the call read and write. A draw reads the
//! enabled arrays, and must stay inside their buffers.

#![allow(
    non_snake_case,
    missing_docs,
    clippy::missing_safety_doc,
    reason = "as specified"
)]

use std::ffi::c_void;
use std::ptr::with_exposed_provenance_mut;

use glkit_math::Mat4;
use glow::{HasContext, NativeFramebuffer, NativeRenderbuffer, NativeTexture};

use super::allowed::{
    attachment, attachment_parameter, equation, framebuffer, renderbuffer_parameter, source_factor,
    target_factor,
};
use super::memory::{array, bytes, each_name, generate, put, reader, room};
use crate::beneath::{created, handle};
use crate::context::Context;
use crate::error::{Result, count, one_of, require_operation, require_value};
use crate::extensions::renderbuffer_format;
use crate::gl;
use crate::objects::Namespace::{Framebuffers, Textures};
use crate::objects::{Layout, padded_length};
use crate::state::unit_index;
use crate::values::Given::{Array, One};
use crate::values::Number::{Fixed, Float, Integer};
use crate::values::{Answer, from_fixed, unit_range};

fn clear_color(context: &Context, color: [f32; 4]) {
    let [red, green, blue, alpha] = color.map(unit_range);
    // SAFETY: an entry point's context is current.
    unsafe { context.gl.raw.clear_color(red, green, blue, alpha) }
}

fn depth_range(context: &Context, range: [f32; 2]) {
    let [near, far] = range.map(|depth| unit_range(depth).into());
    // SAFETY: an entry point's context is current.
    unsafe { context.gl.raw.depth_range(near, far) }
}

fn clip_plane(context: &mut Context, name: u32) -> Result<Answer> {
    Ok(Answer::numbers(
        context.state.transform.plane(name)?.to_array(),
    ))
}

entry_points! { c $
    // ES 2.0 or one of its extensions has these names too.
    shared {
        glGetError() -> u32 { c.gl.take_error() }
        glGetString(name: u32) -> *const u8 { c.string(name)? }
        glGetBooleanv(name: u32, out: *mut u8) { put(out, &c.get(name)?.booleans())? }
        glGetIntegerv(name: u32, out: *mut i32) { put(out, &c.get(name)?.integers())? }
        glGetFloatv(name: u32, out: *mut f32) { put(out, &c.get(name)?.floats())? }
        glGetPointerv(name: u32, out: *mut *mut c_void) {
            put(out, &[with_exposed_provenance_mut(c.state.arrays.pointer(name)?)])?
        }
        glEnable(capability: u32) { c.set_enabled(capability, true)? }
        glDisable(capability: u32) { c.set_enabled(capability, false)? }
        glIsEnabled(capability: u32) -> u8 { c.is_enabled(capability)?.into() }
        glHint(target: u32, mode: u32) { c.state.set_hint(target, mode)? }
        glFlush() { c.gl.raw.flush() }
        glFinish() { c.gl.raw.finish() }

        glViewport(x: i32, y: i32, width: i32, height: i32) { c.gl.viewport(x, y, width, height) }
        glScissor(x: i32, y: i32, width: i32, height: i32) { c.gl.raw.scissor(x, y, width, height) }
        glDepthRangef(near: f32, far: f32) { depth_range(c, [near, far]) }
        glCullFace(face: u32) { c.gl.raw.cull_face(face) }
        glFrontFace(winding: u32) { c.gl.raw.front_face(winding) }
        glLineWidth(width: f32) { c.gl.request_line_width(width) }
        glPolygonOffset(factor: f32, units: f32) { c.gl.raw.polygon_offset(factor, units) }
        glSampleCoverage(value: f32, invert: u8) { c.gl.raw.sample_coverage(value, invert != 0) }
        glStencilFunc(function: u32, reference: i32, mask: u32) {
            c.gl.raw.stencil_func(function, reference, mask)
        }
        glStencilOp(fail: u32, depth_fail: u32, pass: u32) {
            c.gl.raw.stencil_op(fail, depth_fail, pass)
        }
        glStencilMask(mask: u32) { c.gl.raw.stencil_mask(mask) }
        glDepthFunc(function: u32) { c.gl.raw.depth_func(function) }
        glDepthMask(write: u8) { c.gl.raw.depth_mask(write != 0) }
        glBlendFunc(source: u32, target: u32) {
            c.gl.raw.blend_func(source_factor(source)?, target_factor(target)?)
        }
        glColorMask(red: u8, green: u8, blue: u8, alpha: u8) {
            c.gl.raw.color_mask(red != 0, green != 0, blue != 0, alpha != 0)
        }
        glClearColor(red: f32, green: f32, blue: f32, alpha: f32) {
            clear_color(c, [red, green, blue, alpha])
        }
        glClearDepthf(depth: f32) { c.gl.raw.clear_depth(unit_range(depth).into()) }
        glClearStencil(value: i32) { c.gl.raw.clear_stencil(value) }
        glClear(buffers: u32) { c.gl.raw.clear(buffers) }
        glPixelStorei(name: u32, value: i32) {
            c.gl.pixel_store_i32(one_of(name, &[gl::PACK_ALIGNMENT, gl::UNPACK_ALIGNMENT])?, value)
        }
        glReadPixels(
            x: i32, y: i32, width: i32, height: i32, format: u32, kind: u32, out: *mut c_void
        ) {
            Layout::new(format, kind)?;
            let readable = (format, kind) == (gl::RGBA, gl::UNSIGNED_BYTE);
            require_operation(readable, "pixels are read as GL_RGBA and GL_UNSIGNED_BYTE")?;
            let alignment = c.gl.integer(gl::PACK_ALIGNMENT).max(1) as usize;
            let length = padded_length(count(width)?.saturating_mul(4), count(height)?, alignment);
            let pixels = glow::PixelPackData::Slice(Some(room(out.cast(), length)?));
            c.gl.raw.read_pixels(x, y, width, height, format, kind, pixels)
        }

        glGenBuffers(n: i32, names: *mut u32) { generate(n, names, || c.generate_buffer())? }
        glDeleteBuffers(n: i32, names: *const u32) {
            each_name(n, names, |name| c.delete_buffer(name))?
        }
        glIsBuffer(name: u32) -> u8 { c.is_buffer(name).into() }
        glBindBuffer(target: u32, name: u32) { c.bind_buffer(target, name)? }
        glBufferData(target: u32, size: isize, data: *const c_void, usage: u32) {
            c.buffer_data(target, size, data.expose_provenance(), usage, &|range| bytes(range))?
        }
        glBufferSubData(target: u32, offset: isize, size: isize, data: *const c_void) {
            let address = data.expose_provenance();
            c.buffer_sub_data(target, offset, size, address, &|range| bytes(range))?
        }
        glGetBufferParameteriv(target: u32, name: u32, out: *mut i32) {
            put(out, &[c.buffer_parameter(target, name)?])?
        }
        glDrawArrays(mode: u32, first: i32, count: i32) {
            c.draw_arrays(mode, first, count, &|range| bytes(range))?
        }
        glDrawElements(mode: u32, count: i32, kind: u32, indices: *const c_void) {
            c.draw_elements(mode, count, kind, indices.expose_provenance(), &|range| bytes(range))?
        }

        glActiveTexture(unit: u32) { c.state.active_unit = unit_index(unit)? }
        glGenTextures(n: i32, names: *mut u32) { generate(n, names, || c.generate_texture())? }
        glDeleteTextures(n: i32, names: *const u32) {
            each_name(n, names, |name| c.delete_texture(name))?
        }
        glIsTexture(name: u32) -> u8 { c.is_texture(name).into() }
        glBindTexture(target: u32, name: u32) { c.bind_texture(target, name)? }
        glTexParameterf(target: u32, name: u32, value: f32) {
            c.set_texture_parameter(target, name, One(Float(value)))?
        }
        glTexParameterfv(target: u32, name: u32, values: *const f32) {
            c.set_texture_parameter(target, name, Array(&reader(values, Float)?))?
        }
        glTexParameteri(target: u32, name: u32, value: i32) {
            c.set_texture_parameter(target, name, One(Integer(value)))?
        }
        glTexParameteriv(target: u32, name: u32, values: *const i32) {
            c.set_texture_parameter(target, name, Array(&reader(values, Integer)?))?
        }
        glGetTexParameterfv(target: u32, name: u32, out: *mut f32) {
            put(out, &c.texture_parameter(target, name)?.floats())?
        }
        glGetTexParameteriv(target: u32, name: u32, out: *mut i32) {
            put(out, &c.texture_parameter(target, name)?.integers())?
        }
        glTexImage2D(
            target: u32, level: i32, internal: i32, width: i32, height: i32, border: i32,
            format: u32, kind: u32, pixels: *const c_void
        ) {
            let (formats, shape) = ([internal as u32, format, kind], [width, height, border]);
            let address = pixels.expose_provenance();
            c.tex_image(target, level, formats, shape, address, &|range| bytes(range))?
        }
        glTexSubImage2D(
            target: u32, level: i32, x: i32, y: i32, width: i32, height: i32, format: u32,
            kind: u32, pixels: *const c_void
        ) {
            let (part, address) = ([x, y, width, height], pixels.expose_provenance());
            c.tex_sub_image(target, level, part, [format, kind], address, &|range| bytes(range))?
        }
        glCopyTexImage2D(
            target: u32, level: i32, format: u32, x: i32, y: i32, width: i32, height: i32,
            border: i32
        ) {
            c.copy_tex_image(target, level, format, [x, y], [width, height, border])?
        }
        glCopyTexSubImage2D(
            target: u32, level: i32, left: i32, bottom: i32, x: i32, y: i32, width: i32, height: i32
        ) {
            c.copy_tex_sub_image(target, level, [left, bottom, width, height], [x, y])?
        }
        glCompressedTexImage2D(
            target: u32, level: i32, format: u32, width: i32, height: i32, border: i32, length: i32,
            data: *const c_void
        ) {
            let (shape, data) = ([width, height, border], (data.expose_provenance(), length));
            c.compressed_tex_image(target, level, format, shape, data, &|range| bytes(range))?
        }
        glCompressedTexSubImage2D(
            target: u32, _level: i32, _x: i32, _y: i32, _width: i32, _height: i32, format: u32,
            _length: i32, _data: *const c_void
        ) {
            c.compressed_tex_sub_image(target, format)?
        }
    }

    own {
        glGetFixedv(name: u32, out: *mut i32) { put(out, &c.get(name)?.fixed())? }
        glDepthRangex(near: i32, far: i32) { depth_range(c, [near, far].map(from_fixed)) }
        glLineWidthx(width: i32) { c.gl.request_line_width(from_fixed(width)) }
        glPolygonOffsetx(factor: i32, units: i32) {
            c.gl.raw.polygon_offset(from_fixed(factor), from_fixed(units))
        }
        glSampleCoveragex(value: i32, invert: u8) {
            c.gl.raw.sample_coverage(from_fixed(value), invert != 0)
        }
        glClearColorx(red: i32, green: i32, blue: i32, alpha: i32) {
            clear_color(c, [red, green, blue, alpha].map(from_fixed))
        }
        glClearDepthx(depth: i32) { c.gl.raw.clear_depth(unit_range(from_fixed(depth)).into()) }
        glTexParameterx(target: u32, name: u32, value: i32) {
            c.set_texture_parameter(target, name, One(Fixed(value)))?
        }
        glTexParameterxv(target: u32, name: u32, values: *const i32) {
            c.set_texture_parameter(target, name, Array(&reader(values, Fixed)?))?
        }
        glGetTexParameterxv(target: u32, name: u32, out: *mut i32) {
            put(out, &c.texture_parameter(target, name)?.fixed())?
        }

        glColor4f(red: f32, green: f32, blue: f32, alpha: f32) {
            c.state.set_color([red, green, blue, alpha])
        }
        glColor4x(red: i32, green: i32, blue: i32, alpha: i32) {
            c.state.set_color([red, green, blue, alpha].map(from_fixed))
        }
        glColor4ub(red: u8, green: u8, blue: u8, alpha: u8) {
            c.state.set_color([red, green, blue, alpha].map(|byte| f32::from(byte) / 255.0))
        }
        glNormal3f(x: f32, y: f32, z: f32) { c.state.normal = [x, y, z].into() }
        glNormal3x(x: i32, y: i32, z: i32) { c.state.normal = [x, y, z].map(from_fixed).into() }
        glMultiTexCoord4f(unit: u32, s: f32, t: f32, r: f32, q: f32) {
            c.state.tex_coords[unit_index(unit)?] = [s, t, r, q].into()
        }
        glMultiTexCoord4x(unit: u32, s: i32, t: i32, r: i32, q: i32) {
            c.state.tex_coords[unit_index(unit)?] = [s, t, r, q].map(from_fixed).into()
        }
        glClientActiveTexture(unit: u32) { c.state.arrays.client_unit = unit_index(unit)? }
        glEnableClientState(array: u32) { c.state.arrays.named(array)?.enabled = true }
        glDisableClientState(array: u32) { c.state.arrays.named(array)?.enabled = false }
        glVertexPointer(size: i32, kind: u32, stride: i32, pointer: *const c_void) {
            let pointer = pointer.expose_provenance();
            c.state.arrays.point(gl::VERTEX_ARRAY, size, kind, stride, pointer)?
        }
        glNormalPointer(kind: u32, stride: i32, pointer: *const c_void) {
            let pointer = pointer.expose_provenance();
            c.state.arrays.point(gl::NORMAL_ARRAY, 3, kind, stride, pointer)?
        }
        glColorPointer(size: i32, kind: u32, stride: i32, pointer: *const c_void) {
            let pointer = pointer.expose_provenance();
            c.state.arrays.point(gl::COLOR_ARRAY, size, kind, stride, pointer)?
        }
        glTexCoordPointer(size: i32, kind: u32, stride: i32, pointer: *const c_void) {
            let pointer = pointer.expose_provenance();
            c.state.arrays.point(gl::TEXTURE_COORD_ARRAY, size, kind, stride, pointer)?
        }
        glPointSizePointerOES(kind: u32, stride: i32, pointer: *const c_void) {
            let pointer = pointer.expose_provenance();
            c.state.arrays.point(gl::POINT_SIZE_ARRAY_OES, 1, kind, stride, pointer)?
        }

        glMatrixMode(mode: u32) { c.state.transform.set_mode(mode)? }
        glPushMatrix() { c.state.push_matrix()? }
        glPopMatrix() { c.state.pop_matrix()? }
        glLoadIdentity() { c.state.stack().load(Mat4::IDENTITY); }
        glLoadMatrixf(columns: *const f32) {
            c.state.stack().load(Mat4::from_cols_array(&array(columns)?));
        }
        glLoadMatrixx(columns: *const i32) {
            c.state.stack().load(Mat4::from_cols_array(&array(columns)?.map(from_fixed)));
        }
        glMultMatrixf(columns: *const f32) {
            c.state.stack().multiply(Mat4::from_cols_array(&array(columns)?));
        }
        glMultMatrixx(columns: *const i32) {
            c.state.stack().multiply(Mat4::from_cols_array(&array(columns)?.map(from_fixed)));
        }
        glTranslatef(x: f32, y: f32, z: f32) { c.state.stack().translate([x, y, z].into()); }
        glTranslatex(x: i32, y: i32, z: i32) {
            c.state.stack().translate([x, y, z].map(from_fixed).into());
        }
        glScalef(x: f32, y: f32, z: f32) { c.state.stack().scale([x, y, z].into()); }
        glScalex(x: i32, y: i32, z: i32) {
            c.state.stack().scale([x, y, z].map(from_fixed).into());
        }
        glRotatef(degrees: f32, x: f32, y: f32, z: f32) { c.state.rotate([degrees, x, y, z]) }
        glRotatex(degrees: i32, x: i32, y: i32, z: i32) {
            c.state.rotate([degrees, x, y, z].map(from_fixed))
        }
        glFrustumf(left: f32, right: f32, bottom: f32, top: f32, near: f32, far: f32) {
            c.state.frustum([left, right, bottom, top, near, far])?
        }
        glFrustumx(left: i32, right: i32, bottom: i32, top: i32, near: i32, far: i32) {
            c.state.frustum([left, right, bottom, top, near, far].map(from_fixed))?
        }
        glOrthof(left: f32, right: f32, bottom: f32, top: f32, near: f32, far: f32) {
            c.state.ortho([left, right, bottom, top, near, far])?
        }
        glOrthox(left: i32, right: i32, bottom: i32, top: i32, near: i32, far: i32) {
            c.state.ortho([left, right, bottom, top, near, far].map(from_fixed))?
        }
        glClipPlanef(plane: u32, equation: *const f32) {
            c.state.transform.set_plane(plane, array::<_, 4>(equation)?.into())?
        }
        glClipPlanex(plane: u32, equation: *const i32) {
            c.state.transform.set_plane(plane, array::<_, 4>(equation)?.map(from_fixed).into())?
        }
        glGetClipPlanef(plane: u32, out: *mut f32) { put(out, &clip_plane(c, plane)?.floats())? }
        glGetClipPlanex(plane: u32, out: *mut i32) { put(out, &clip_plane(c, plane)?.fixed())? }

        glShadeModel(model: u32) { c.state.shade_model = one_of(model, &[gl::SMOOTH, gl::FLAT])? }
        glLightf(light: u32, name: u32, value: f32) {
            c.state.set_light(light, name, One(Float(value)))?
        }
        glLightfv(light: u32, name: u32, values: *const f32) {
            c.state.set_light(light, name, Array(&reader(values, Float)?))?
        }
        glLightx(light: u32, name: u32, value: i32) {
            c.state.set_light(light, name, One(Fixed(value)))?
        }
        glLightxv(light: u32, name: u32, values: *const i32) {
            c.state.set_light(light, name, Array(&reader(values, Fixed)?))?
        }
        glGetLightfv(light: u32, name: u32, out: *mut f32) {
            put(out, &c.state.lighting.light(light, name)?.floats())?
        }
        glGetLightxv(light: u32, name: u32, out: *mut i32) {
            put(out, &c.state.lighting.light(light, name)?.fixed())?
        }
        glLightModelf(name: u32, value: f32) {
            c.state.lighting.set_model(name, One(Float(value)))?
        }
        glLightModelfv(name: u32, values: *const f32) {
            c.state.lighting.set_model(name, Array(&reader(values, Float)?))?
        }
        glLightModelx(name: u32, value: i32) {
            c.state.lighting.set_model(name, One(Fixed(value)))?
        }
        glLightModelxv(name: u32, values: *const i32) {
            c.state.lighting.set_model(name, Array(&reader(values, Fixed)?))?
        }
        glMaterialf(face: u32, name: u32, value: f32) {
            c.state.set_material(face, name, One(Float(value)))?
        }
        glMaterialfv(face: u32, name: u32, values: *const f32) {
            c.state.set_material(face, name, Array(&reader(values, Float)?))?
        }
        glMaterialx(face: u32, name: u32, value: i32) {
            c.state.set_material(face, name, One(Fixed(value)))?
        }
        glMaterialxv(face: u32, name: u32, values: *const i32) {
            c.state.set_material(face, name, Array(&reader(values, Fixed)?))?
        }
        glGetMaterialfv(face: u32, name: u32, out: *mut f32) {
            put(out, &c.state.lighting.material(face, name)?.floats())?
        }
        glGetMaterialxv(face: u32, name: u32, out: *mut i32) {
            put(out, &c.state.lighting.material(face, name)?.fixed())?
        }

        glPointSize(size: f32) { c.state.points.set_size(size)? }
        glPointSizex(size: i32) { c.state.points.set_size(from_fixed(size))? }
        glPointParameterf(name: u32, value: f32) { c.state.points.set(name, One(Float(value)))? }
        glPointParameterfv(name: u32, values: *const f32) {
            c.state.points.set(name, Array(&reader(values, Float)?))?
        }
        glPointParameterx(name: u32, value: i32) { c.state.points.set(name, One(Fixed(value)))? }
        glPointParameterxv(name: u32, values: *const i32) {
            c.state.points.set(name, Array(&reader(values, Fixed)?))?
        }
        glTexEnvf(target: u32, name: u32, value: f32) {
            c.state.unit().environment.set(target, name, One(Float(value)))?
        }
        glTexEnvfv(target: u32, name: u32, values: *const f32) {
            c.state.unit().environment.set(target, name, Array(&reader(values, Float)?))?
        }
        glTexEnvx(target: u32, name: u32, value: i32) {
            c.state.unit().environment.set(target, name, One(Fixed(value)))?
        }
        glTexEnvxv(target: u32, name: u32, values: *const i32) {
            c.state.unit().environment.set(target, name, Array(&reader(values, Fixed)?))?
        }
        glTexEnvi(target: u32, name: u32, value: i32) {
            c.state.unit().environment.set(target, name, One(Integer(value)))?
        }
        glTexEnviv(target: u32, name: u32, values: *const i32) {
            c.state.unit().environment.set(target, name, Array(&reader(values, Integer)?))?
        }
        glGetTexEnvfv(target: u32, name: u32, out: *mut f32) {
            put(out, &c.state.unit().environment.get(target, name)?.floats())?
        }
        glGetTexEnvxv(target: u32, name: u32, out: *mut i32) {
            put(out, &c.state.unit().environment.get(target, name)?.fixed())?
        }
        glGetTexEnviv(target: u32, name: u32, out: *mut i32) {
            put(out, &c.state.unit().environment.get(target, name)?.integers())?
        }
        glFogf(name: u32, value: f32) { c.state.fog.set(name, One(Float(value)))? }
        glFogfv(name: u32, values: *const f32) {
            c.state.fog.set(name, Array(&reader(values, Float)?))?
        }
        glFogx(name: u32, value: i32) { c.state.fog.set(name, One(Fixed(value)))? }
        glFogxv(name: u32, values: *const i32) {
            c.state.fog.set(name, Array(&reader(values, Fixed)?))?
        }
        glAlphaFunc(function: u32, reference: f32) {
            c.state.fragments.set_alpha_function(function, reference)?
        }
        glAlphaFuncx(function: u32, reference: i32) {
            c.state.fragments.set_alpha_function(function, from_fixed(reference))?
        }
        glLogicOp(operation: u32) { c.state.fragments.set_logic_op(operation)? }

        glBlendEquationOES(mode: u32) { c.gl.raw.blend_equation(equation(mode)?) }
        glBlendEquationSeparateOES(color: u32, alpha: u32) {
            c.gl.blend_equation_separate(equation(color)?, equation(alpha)?)
        }
        glBlendFuncSeparateOES(source: u32, target: u32, source_alpha: u32, target_alpha: u32) {
            c.gl.blend_func_separate(
                source_factor(source)?,
                target_factor(target)?,
                source_factor(source_alpha)?,
                target_factor(target_alpha)?,
            )
        }
        glDrawTexfOES(x: f32, y: f32, z: f32, width: f32, height: f32) {
            c.draw_texture([x, y, z, width, height])?
        }
        glDrawTexfvOES(values: *const f32) { c.draw_texture(array(values)?)? }
        glDrawTexxOES(x: i32, y: i32, z: i32, width: i32, height: i32) {
            c.draw_texture([x, y, z, width, height].map(from_fixed))?
        }
        glDrawTexxvOES(values: *const i32) { c.draw_texture(array(values)?.map(from_fixed))? }
        glDrawTexiOES(x: i32, y: i32, z: i32, width: i32, height: i32) {
            c.draw_texture([x, y, z, width, height].map(|value| value as f32))?
        }
        glDrawTexivOES(values: *const i32) {
            c.draw_texture(array(values)?.map(|value| value as f32))?
        }
        glDrawTexsOES(x: i16, y: i16, z: i16, width: i16, height: i16) {
            c.draw_texture([x, y, z, width, height].map(f32::from))?
        }
        glDrawTexsvOES(values: *const i16) { c.draw_texture(array(values)?.map(f32::from))? }

        glGenFramebuffersOES(n: i32, names: *mut u32) {
            generate(n, names, || Ok(created(c.gl.raw.create_framebuffer())?.0.get()))?
        }
        glDeleteFramebuffersOES(n: i32, names: *const u32) {
            each_name(n, names, |name| {
                if let Some(object) = handle(NativeFramebuffer, name) {
                    c.with_name(Framebuffers, name, || c.gl.delete_framebuffer(object));
                }
            })?
        }
        glIsFramebufferOES(name: u32) -> u8 {
            let object = handle(NativeFramebuffer, name);
            let exists = || object.is_some_and(|object| c.gl.raw.is_framebuffer(object));
            c.with_name(Framebuffers, name, exists).into()
        }
        glBindFramebufferOES(target: u32, name: u32) {
            let (target, object) = (framebuffer(target)?, handle(NativeFramebuffer, name));
            c.with_name(Framebuffers, name, || c.gl.bind_framebuffer(target, object))
        }
        glCheckFramebufferStatusOES(target: u32) -> u32 {
            c.gl.raw.check_framebuffer_status(framebuffer(target)?)
        }
        glFramebufferRenderbufferOES(target: u32, point: u32, kind: u32, name: u32) {
            let object = handle(NativeRenderbuffer, name);
            c.gl.raw.framebuffer_renderbuffer(framebuffer(target)?, attachment(point)?, kind, object)
        }
        glFramebufferTexture2DOES(target: u32, point: u32, kind: u32, name: u32, level: i32) {
            let (target, point) = (framebuffer(target)?, attachment(point)?);
            if name != 0 {
                one_of(kind, &[gl::TEXTURE_2D])?;
                require_value(level == 0, "only level 0 can be drawn to")?;
            }
            let object = handle(NativeTexture, name);
            c.with_name(Textures, name, || {
                c.gl.framebuffer_texture_2d(target, point, gl::TEXTURE_2D, object, 0)
            })
        }
        glGetFramebufferAttachmentParameterivOES(
            target: u32, point: u32, name: u32, out: *mut i32
        ) {
            let (target, point) = (framebuffer(target)?, attachment(point)?);
            let (name, mut value) = (attachment_parameter(name)?, 0);
            c.gl.checked(|| {
                value = c.gl.get_framebuffer_attachment_parameter_i32(target, point, name);
            })?;
            put(out, &[value])?
        }
        glGenRenderbuffersOES(n: i32, names: *mut u32) {
            generate(n, names, || Ok(created(c.gl.raw.create_renderbuffer())?.0.get()))?
        }
        glDeleteRenderbuffersOES(n: i32, names: *const u32) {
            each_name(n, names, |name| {
                if let Some(object) = handle(NativeRenderbuffer, name) {
                    c.gl.raw.delete_renderbuffer(object);
                }
            })?
        }
        glIsRenderbufferOES(name: u32) -> u8 {
            let object = handle(NativeRenderbuffer, name);
            object.is_some_and(|object| c.gl.raw.is_renderbuffer(object)).into()
        }
        glBindRenderbufferOES(target: u32, name: u32) {
            c.gl.raw.bind_renderbuffer(target, handle(NativeRenderbuffer, name))
        }
        glRenderbufferStorageOES(target: u32, format: u32, width: i32, height: i32) {
            let format = renderbuffer_format(&c.gl.features, format)?;
            c.gl.raw.renderbuffer_storage(target, format, width, height)
        }
        glGetRenderbufferParameterivOES(target: u32, name: u32, out: *mut i32) {
            let (name, mut value) = (renderbuffer_parameter(name)?, 0);
            c.gl.checked(|| value = c.gl.raw.get_renderbuffer_parameter_i32(target, name))?;
            put(out, &[value])?
        }
        glGenerateMipmapOES(target: u32) { c.generate_mipmap(target)? }
    }
}
