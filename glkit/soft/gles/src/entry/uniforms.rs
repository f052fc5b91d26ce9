//! Entry points for uniforms and uniform blocks.

use std::ffi::c_char;

use glkit_glsl::DataType::{self, Vector};
use glkit_glsl::Scalar::{Float, Int, Uint};

use super::programs::put_active;
use crate::base::error::Result;
use crate::base::gl::{self, Enum};
use crate::client::memory::{count, input, put, put_text, text};

fn matrix(columns: u8, rows: u8) -> DataType {
    DataType::Matrix { columns, rows }
}

entry_points! { gl;
    Es2 glUniform1f(location: i32, x: f32) { gl.set_uniform_vector(location, Float, &[x])? }
    Es2 glUniform2f(location: i32, x: f32, y: f32) {
        gl.set_uniform_vector(location, Float, &[x, y])?
    }
    Es2 glUniform3f(location: i32, x: f32, y: f32, z: f32) {
        gl.set_uniform_vector(location, Float, &[x, y, z])?
    }
    Es2 glUniform4f(location: i32, x: f32, y: f32, z: f32, w: f32) {
        gl.set_uniform_vector(location, Float, &[x, y, z, w])?
    }
    Es2 glUniform1fv(location: i32, n: i32, values: *const f32) {
        gl.set_uniform(location, n, Vector(Float, 1), false, |len| input(values.cast(), len))?
    }
    Es2 glUniform2fv(location: i32, n: i32, values: *const f32) {
        gl.set_uniform(location, n, Vector(Float, 2), false, |len| input(values.cast(), len))?
    }
    Es2 glUniform3fv(location: i32, n: i32, values: *const f32) {
        gl.set_uniform(location, n, Vector(Float, 3), false, |len| input(values.cast(), len))?
    }
    Es2 glUniform4fv(location: i32, n: i32, values: *const f32) {
        gl.set_uniform(location, n, Vector(Float, 4), false, |len| input(values.cast(), len))?
    }

    Es2 glUniform1i(location: i32, x: i32) { gl.set_uniform_vector(location, Int, &[x])? }
    Es2 glUniform2i(location: i32, x: i32, y: i32) {
        gl.set_uniform_vector(location, Int, &[x, y])?
    }
    Es2 glUniform3i(location: i32, x: i32, y: i32, z: i32) {
        gl.set_uniform_vector(location, Int, &[x, y, z])?
    }
    Es2 glUniform4i(location: i32, x: i32, y: i32, z: i32, w: i32) {
        gl.set_uniform_vector(location, Int, &[x, y, z, w])?
    }
    Es2 glUniform1iv(location: i32, n: i32, values: *const i32) {
        gl.set_uniform(location, n, Vector(Int, 1), false, |len| input(values.cast(), len))?
    }
    Es2 glUniform2iv(location: i32, n: i32, values: *const i32) {
        gl.set_uniform(location, n, Vector(Int, 2), false, |len| input(values.cast(), len))?
    }
    Es2 glUniform3iv(location: i32, n: i32, values: *const i32) {
        gl.set_uniform(location, n, Vector(Int, 3), false, |len| input(values.cast(), len))?
    }
    Es2 glUniform4iv(location: i32, n: i32, values: *const i32) {
        gl.set_uniform(location, n, Vector(Int, 4), false, |len| input(values.cast(), len))?
    }

    Es3 glUniform1ui(location: i32, x: u32) { gl.set_uniform_vector(location, Uint, &[x])? }
    Es3 glUniform2ui(location: i32, x: u32, y: u32) {
        gl.set_uniform_vector(location, Uint, &[x, y])?
    }
    Es3 glUniform3ui(location: i32, x: u32, y: u32, z: u32) {
        gl.set_uniform_vector(location, Uint, &[x, y, z])?
    }
    Es3 glUniform4ui(location: i32, x: u32, y: u32, z: u32, w: u32) {
        gl.set_uniform_vector(location, Uint, &[x, y, z, w])?
    }
    Es3 glUniform1uiv(location: i32, n: i32, values: *const u32) {
        gl.set_uniform(location, n, Vector(Uint, 1), false, |len| input(values.cast(), len))?
    }
    Es3 glUniform2uiv(location: i32, n: i32, values: *const u32) {
        gl.set_uniform(location, n, Vector(Uint, 2), false, |len| input(values.cast(), len))?
    }
    Es3 glUniform3uiv(location: i32, n: i32, values: *const u32) {
        gl.set_uniform(location, n, Vector(Uint, 3), false, |len| input(values.cast(), len))?
    }
    Es3 glUniform4uiv(location: i32, n: i32, values: *const u32) {
        gl.set_uniform(location, n, Vector(Uint, 4), false, |len| input(values.cast(), len))?
    }

    Es2 glUniformMatrix2fv(location: i32, n: i32, transpose: u8, values: *const f32) {
        gl.set_uniform(location, n, matrix(2, 2), transpose != 0, |len| input(values.cast(), len))?
    }
    Es3 glUniformMatrix2x3fv(location: i32, n: i32, transpose: u8, values: *const f32) {
        gl.set_uniform(location, n, matrix(2, 3), transpose != 0, |len| input(values.cast(), len))?
    }
    Es3 glUniformMatrix2x4fv(location: i32, n: i32, transpose: u8, values: *const f32) {
        gl.set_uniform(location, n, matrix(2, 4), transpose != 0, |len| input(values.cast(), len))?
    }
    Es3 glUniformMatrix3x2fv(location: i32, n: i32, transpose: u8, values: *const f32) {
        gl.set_uniform(location, n, matrix(3, 2), transpose != 0, |len| input(values.cast(), len))?
    }
    Es2 glUniformMatrix3fv(location: i32, n: i32, transpose: u8, values: *const f32) {
        gl.set_uniform(location, n, matrix(3, 3), transpose != 0, |len| input(values.cast(), len))?
    }
    Es3 glUniformMatrix3x4fv(location: i32, n: i32, transpose: u8, values: *const f32) {
        gl.set_uniform(location, n, matrix(3, 4), transpose != 0, |len| input(values.cast(), len))?
    }
    Es3 glUniformMatrix4x2fv(location: i32, n: i32, transpose: u8, values: *const f32) {
        gl.set_uniform(location, n, matrix(4, 2), transpose != 0, |len| input(values.cast(), len))?
    }
    Es3 glUniformMatrix4x3fv(location: i32, n: i32, transpose: u8, values: *const f32) {
        gl.set_uniform(location, n, matrix(4, 3), transpose != 0, |len| input(values.cast(), len))?
    }
    Es2 glUniformMatrix4fv(location: i32, n: i32, transpose: u8, values: *const f32) {
        gl.set_uniform(location, n, matrix(4, 4), transpose != 0, |len| input(values.cast(), len))?
    }

    Es2 glGetUniformfv(program: u32, location: i32, out: *mut f32) {
        put(out, &gl.get_uniform(program, location)?.floats())?
    }
    Es2 glGetUniformiv(program: u32, location: i32, out: *mut i32) {
        put(out, &gl.get_uniform(program, location)?.ints())?
    }
    Es3 glGetUniformuiv(program: u32, location: i32, out: *mut u32) {
        put(out, &gl.get_uniform(program, location)?.uints())?
    }
    Es2 glGetUniformLocation(program: u32, name: *const c_char) -> i32 {
        gl.get_uniform_location(program, &text(name)?)?
    } => -1;
    Es2 glGetActiveUniform(
        program: u32, index: u32, room: i32, written: *mut i32, size: *mut i32,
        data_type: *mut Enum, name: *mut c_char
    ) {
        put_active(gl.get_active_uniform(program, index)?, room, written, size, data_type, name)?
    }

    Es3 glGetUniformIndices(program: u32, n: i32, names: *const *const c_char, out: *mut u32) {
        let names = input(names, count(n)?)?.iter().map(|&name| text(name));
        put(out, &gl.get_uniform_indices(program, &names.collect::<Result<Vec<_>>>()?)?)?
    }
    Es3 glGetActiveUniformsiv(
        program: u32, n: i32, indices: *const u32, name: Enum, out: *mut i32
    ) {
        put(out, &gl.get_active_uniforms(program, input(indices, count(n)?)?, name)?)?
    }
    Es3 glGetUniformBlockIndex(program: u32, name: *const c_char) -> u32 {
        gl.get_uniform_block_index(program, &text(name)?)?
    } => gl::INVALID_INDEX;
    Es3 glGetActiveUniformBlockiv(program: u32, index: u32, name: Enum, out: *mut i32) {
        put(out, &gl.get_active_uniform_block(program, index, name)?.ints())?
    }
    Es3 glGetActiveUniformBlockName(
        program: u32, index: u32, room: i32, written: *mut i32, out: *mut c_char
    ) {
        put_text(&gl.uniform_block(program, index)?.0.name, room, written, out)?
    }
    Es3 glUniformBlockBinding(program: u32, index: u32, binding: u32) {
        gl.uniform_block_binding(program, index, binding)?
    }
}
