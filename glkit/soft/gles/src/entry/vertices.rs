//! Entry points for vertex attributes and drawing.

use std::ffi::c_void;
use std::ptr::with_exposed_provenance_mut;

use glkit_glsl::Scalar;
use glkit_raster::Conversion;

use crate::base::gl::Enum;
use crate::client::memory::{ClientMemory, count, input, input_array, output, put};

entry_points! { gl;
    // These four serve OES_vertex_array_object under both names. Loaders such as glow call the core
    // name whenever it resolves, whatever the context's version.
    Es2 glGenVertexArrays(n: i32, names: *mut u32) {
        gl.state.vertex_arrays.store.generate(output(names, count(n)?)?)?
    }
    Es2 glDeleteVertexArrays(n: i32, names: *const u32) {
        gl.state.vertex_arrays.delete(input(names, count(n)?)?)
    }
    Es2 glIsVertexArray(name: u32) -> u8 { gl.state.vertex_arrays.store.contains(name).into() }
    Es2 glBindVertexArray(name: u32) { gl.state.vertex_arrays.bind(name)? }

    Es2 glEnableVertexAttribArray(index: u32) { gl.pointer_mut(index)?.enabled = true }
    Es2 glDisableVertexAttribArray(index: u32) { gl.pointer_mut(index)?.enabled = false }
    Es3 glVertexAttribDivisor(index: u32, divisor: u32) { gl.pointer_mut(index)?.divisor = divisor }
    Es2 glVertexAttribPointer(
        index: u32, size: i32, data_type: Enum, normalized: u8, stride: i32,
        pointer: *const c_void
    ) {
        let conversion = if normalized == 0 { Conversion::Float } else { Conversion::Normalized };
        let offset = pointer.expose_provenance();
        gl.vertex_attrib_pointer(index, size, data_type, conversion, stride, offset)?
    }
    Es3 glVertexAttribIPointer(
        index: u32, size: i32, data_type: Enum, stride: i32, pointer: *const c_void
    ) {
        let offset = pointer.expose_provenance();
        gl.vertex_attrib_pointer(index, size, data_type, Conversion::Integer, stride, offset)?
    }
    Es2 glVertexAttrib1f(index: u32, x: f32) { gl.vertex_attrib_floats(index, &[x])? }
    Es2 glVertexAttrib1fv(index: u32, value: *const f32) {
        gl.vertex_attrib_floats(index, input(value, 1)?)?
    }
    Es2 glVertexAttrib2f(index: u32, x: f32, y: f32) { gl.vertex_attrib_floats(index, &[x, y])? }
    Es2 glVertexAttrib2fv(index: u32, value: *const f32) {
        gl.vertex_attrib_floats(index, input(value, 2)?)?
    }
    Es2 glVertexAttrib3f(index: u32, x: f32, y: f32, z: f32) {
        gl.vertex_attrib_floats(index, &[x, y, z])?
    }
    Es2 glVertexAttrib3fv(index: u32, value: *const f32) {
        gl.vertex_attrib_floats(index, input(value, 3)?)?
    }
    Es2 glVertexAttrib4f(index: u32, x: f32, y: f32, z: f32, w: f32) {
        gl.vertex_attrib_floats(index, &[x, y, z, w])?
    }
    Es2 glVertexAttrib4fv(index: u32, value: *const f32) {
        gl.vertex_attrib_floats(index, input(value, 4)?)?
    }
    Es3 glVertexAttribI4i(index: u32, x: i32, y: i32, z: i32, w: i32) {
        gl.vertex_attrib(index, Scalar::Int, [x, y, z, w])?
    }
    Es3 glVertexAttribI4iv(index: u32, value: *const i32) {
        gl.vertex_attrib(index, Scalar::Int, input_array(value)?)?
    }
    Es3 glVertexAttribI4ui(index: u32, x: u32, y: u32, z: u32, w: u32) {
        gl.vertex_attrib(index, Scalar::Uint, [x, y, z, w])?
    }
    Es3 glVertexAttribI4uiv(index: u32, value: *const u32) {
        gl.vertex_attrib(index, Scalar::Uint, input_array(value)?)?
    }
    Es2 glGetVertexAttribfv(index: u32, name: Enum, out: *mut f32) {
        put(out, &gl.get_vertex_attrib(index, name)?.floats())?
    }
    Es2 glGetVertexAttribiv(index: u32, name: Enum, out: *mut i32) {
        put(out, &gl.get_vertex_attrib(index, name)?.ints())?
    }
    Es3 glGetVertexAttribIiv(index: u32, name: Enum, out: *mut i32) {
        put(out, &gl.get_vertex_attrib(index, name)?.ints())?
    }
    Es3 glGetVertexAttribIuiv(index: u32, name: Enum, out: *mut u32) {
        put(out, &gl.get_vertex_attrib(index, name)?.uints())?
    }
    Es2 glGetVertexAttribPointerv(index: u32, name: Enum, out: *mut *mut c_void) {
        put(out, &[with_exposed_provenance_mut(gl.get_vertex_attrib_pointer(index, name)?)])?
    }

    Es2 glDrawArrays(mode: Enum, first: i32, n: i32) {
        gl.draw_arrays(mode, first, n, 1, &ClientMemory::new())?
    }
    Es3 glDrawArraysInstanced(mode: Enum, first: i32, n: i32, instances: i32) {
        gl.draw_arrays(mode, first, n, instances, &ClientMemory::new())?
    }
    Es2 glDrawElements(mode: Enum, n: i32, index_type: Enum, indices: *const c_void) {
        let indices = indices.expose_provenance();
        gl.draw_elements(mode, n, index_type, indices, 1, &ClientMemory::new())?
    }
    Es3 glDrawElementsInstanced(
        mode: Enum, n: i32, index_type: Enum, indices: *const c_void, instances: i32
    ) {
        let indices = indices.expose_provenance();
        gl.draw_elements(mode, n, index_type, indices, instances, &ClientMemory::new())?
    }
    Es3 glDrawRangeElements(
        mode: Enum, start: u32, end: u32, n: i32, index_type: Enum, indices: *const c_void
    ) {
        ensure!(start <= end, INVALID_VALUE, "the range ends before it starts");
        let indices = indices.expose_provenance();
        gl.draw_elements(mode, n, index_type, indices, 1, &ClientMemory::new())?
    }
}
