//! Entry points for shaders and programs.

use std::ffi::{c_char, c_void};

use crate::base::error::Result;
use crate::base::gl::Enum;
use crate::client::memory::{count, input, joined, put, put_optional, put_some, put_text, text};
use crate::programs::program::Active;

/// The pointers are as [`put_text`] and [`put_optional`] need them.
pub(super) unsafe fn put_active(
    active: Active,
    room: i32,
    written: *mut i32,
    size: *mut i32,
    data_type: *mut u32,
    name: *mut c_char,
) -> Result {
    // SAFETY: the caller's promise.
    unsafe {
        put_text(&active.name, room, written, name)?;
        put_optional(size, active.size)?;
        put_optional(data_type, active.data_type)
    }
}

entry_points! { gl;
    Es2 glCreateShader(kind: Enum) -> u32 { gl.create_shader(kind)? }
    Es2 glDeleteShader(shader: u32) { gl.delete_shader(shader)? }
    Es2 glIsShader(name: u32) -> u8 { gl.shared.shaders.contains(name).into() }
    Es2 glShaderSource(shader: u32, n: i32, strings: *const *const c_char, lengths: *const i32) {
        let shader = gl.shared.shader(shader)?;
        shader.source = Some(joined(input(strings, count(n)?)?, lengths)?)
    }
    Es2 glCompileShader(shader: u32) { gl.compile_shader(shader)? }
    // The compiler keeps nothing between calls.
    Es2 glReleaseShaderCompiler() { let _ = gl; }
    Es2 glShaderBinary(
        n: i32, shaders: *const u32, format: Enum, binary: *const c_void, length: i32
    ) {
        count(n.min(length))?;
        gl.shader_binary(format)?
    }
    Es2 glGetShaderiv(shader: u32, name: Enum, out: *mut i32) {
        put(out, &gl.get_shader(shader, name)?.ints())?
    }
    Es2 glGetShaderInfoLog(shader: u32, room: i32, written: *mut i32, out: *mut c_char) {
        put_text(&gl.shared.shader(shader)?.log, room, written, out)?
    }
    Es2 glGetShaderSource(shader: u32, room: i32, written: *mut i32, out: *mut c_char) {
        let source = gl.shared.shader(shader)?.source.as_deref();
        put_text(source.unwrap_or_default(), room, written, out)?
    }
    Es2 glGetShaderPrecisionFormat(
        kind: Enum, qualifier: Enum, range: *mut i32, precision: *mut i32
    ) {
        let (exponents, bits) = gl.get_shader_precision(kind, qualifier)?;
        put(range, &exponents)?;
        put(precision, &[bits])?
    }

    Es2 glCreateProgram() -> u32 { gl.create_program()? }
    Es2 glDeleteProgram(program: u32) { gl.delete_program(program)? }
    Es2 glIsProgram(name: u32) -> u8 { gl.shared.programs.contains(name).into() }
    Es2 glAttachShader(program: u32, shader: u32) { gl.attach_shader(program, shader)? }
    Es2 glDetachShader(program: u32, shader: u32) { gl.detach_shader(program, shader)? }
    Es2 glBindAttribLocation(program: u32, index: u32, name: *const c_char) {
        gl.bind_attrib_location(program, index, &text(name)?)?
    }
    Es2 glLinkProgram(program: u32) { gl.link_program(program)? }
    Es3 glProgramParameteri(program: u32, name: Enum, value: i32) {
        gl.program_parameter(program, name, value)?
    }
    Es3 glProgramBinary(program: u32, format: Enum, binary: *const c_void, length: i32) {
        gl.program_binary(program, format)?
    }
    Es3 glGetProgramBinary(
        program: u32, room: i32, written: *mut i32, format: *mut Enum, binary: *mut c_void
    ) {
        gl.get_program_binary(program)?
    }
    Es2 glUseProgram(program: u32) { gl.use_program(program)? }
    Es2 glValidateProgram(program: u32) { gl.validate_program(program)? }
    Es2 glGetProgramiv(program: u32, name: Enum, out: *mut i32) {
        put(out, &gl.get_program(program, name)?.ints())?
    }
    Es2 glGetProgramInfoLog(program: u32, room: i32, written: *mut i32, out: *mut c_char) {
        put_text(&gl.shared.program(program)?.log, room, written, out)?
    }
    Es2 glGetAttachedShaders(program: u32, room: i32, written: *mut i32, out: *mut u32) {
        put_some(&gl.shared.program(program)?.attached_names(), room, written, out)?
    }
    Es2 glGetActiveAttrib(
        program: u32, index: u32, room: i32, written: *mut i32, size: *mut i32,
        data_type: *mut Enum, name: *mut c_char
    ) {
        put_active(gl.get_active_attrib(program, index)?, room, written, size, data_type, name)?
    }
    Es2 glGetAttribLocation(program: u32, name: *const c_char) -> i32 {
        gl.get_attrib_location(program, &text(name)?)?
    } => -1;
    Es3 glGetFragDataLocation(program: u32, name: *const c_char) -> i32 {
        gl.get_frag_data_location(program, &text(name)?)?
    } => -1;
}
