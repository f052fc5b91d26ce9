//! Entry points for queries and transform feedback.

use std::ffi::c_char;

use super::programs::put_active;
use crate::base::error::Result;
use crate::base::gl::Enum;
use crate::client::memory::{count, input, output, put, text};

entry_points! { gl;
    Es3 glGenQueries(n: i32, names: *mut u32) {
        gl.state.queries.store.generate(output(names, count(n)?)?)?
    }
    Es3 glDeleteQueries(n: i32, names: *const u32) {
        gl.state.queries.delete(input(names, count(n)?)?)
    }
    Es3 glIsQuery(name: u32) -> u8 { gl.state.queries.store.contains(name).into() }
    Es3 glBeginQuery(target: Enum, name: u32) { gl.state.queries.begin(target, name)? }
    Es3 glEndQuery(target: Enum) { gl.state.queries.end(target)? }
    Es3 glGetQueryiv(target: Enum, name: Enum, out: *mut i32) {
        put(out, &gl.state.queries.get(target, name)?.ints())?
    }
    Es3 glGetQueryObjectuiv(query: u32, name: Enum, out: *mut u32) {
        put(out, &[gl.get_query_object(query, name)?])?
    }

    Es3 glGenTransformFeedbacks(n: i32, names: *mut u32) {
        gl.state.feedbacks.store.generate(output(names, count(n)?)?)?
    }
    Es3 glDeleteTransformFeedbacks(n: i32, names: *const u32) {
        gl.state.feedbacks.delete(input(names, count(n)?)?)?
    }
    Es3 glIsTransformFeedback(name: u32) -> u8 { gl.state.feedbacks.store.contains(name).into() }
    Es3 glBindTransformFeedback(target: Enum, name: u32) { gl.state.feedbacks.bind(target, name)? }
    Es3 glBeginTransformFeedback(mode: Enum) { gl.begin_transform_feedback(mode)? }
    Es3 glPauseTransformFeedback() { gl.state.feedbacks.bound_mut().pause()? }
    Es3 glResumeTransformFeedback() { gl.resume_transform_feedback()? }
    Es3 glEndTransformFeedback() { gl.state.feedbacks.bound_mut().end()? }
    Es3 glTransformFeedbackVaryings(program: u32, n: i32, names: *const *const c_char, mode: Enum) {
        gl.shared.program(program)?;
        let names = input(names, count(n)?)?.iter().map(|&name| Ok(text(name)?.into_owned()));
        gl.transform_feedback_varyings(program, names.collect::<Result<_>>()?, mode)?
    }
    Es3 glGetTransformFeedbackVarying(
        program: u32, index: u32, room: i32, written: *mut i32, size: *mut i32,
        data_type: *mut Enum, name: *mut c_char
    ) {
        let varying = gl.get_transform_feedback_varying(program, index)?;
        put_active(varying, room, written, size, data_type, name)?
    }
}
