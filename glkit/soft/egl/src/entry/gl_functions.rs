//! The `gl*` functions, which forward to the driver's or to the ES 1.1 layer's. Enums and bit fields
//! are `u32`.
//!
//! A symbol must be written out to be exported, so the driver's signatures are listed again here.
//! glkit's debugging tools have a list of their own, which tells enums from numbers and is built
//! without the driver. `tests/library/signatures.rs` holds all three to agree.

use std::ffi::{CString, c_void};
use std::panic::catch_unwind;
use std::sync::LazyLock;

type Ptr = usize;

/// The function of this name in the driver and in the layer. Either may be null.
fn addresses(name: &str) -> [*const c_void; 2] {
    let in_layer = glkit_es1::proc_address(&CString::new(name).unwrap_or_default());
    [glkit_gles::proc_address(name), in_layer]
}

/// Calls the function of this name that the thread's context has. Needs `unsafe`.
macro_rules! forward {
    ($name:ident($($argument:ident: $type:ty),*) $(-> $result:ty)?) => {{
        type Targets = [Option<unsafe extern "system" fn($($type),*) $(-> $result)?>; 2];
        static TARGETS: LazyLock<Targets> = LazyLock::new(|| {
            // SAFETY: each address is null or that of a function with the specification's signature.
            unsafe { std::mem::transmute::<[*const c_void; 2], Targets>(addresses(stringify!($name))) }
        });
        let target = TARGETS[usize::from(crate::es1::is_current())];
        target.map(|target| target($($argument),*)).unwrap_or_default()
    }};
}

/// Exports functions that are given by name and types, and names their arguments. Each has a private
/// twin, since the address of an exported symbol could resolve to another library's.
macro_rules! functions {
    ($($name:ident($($type:ty),*) $(-> $result:ty)?;)*) => {
        $(functions!(@name $name [$($result)?] [] [$($type),*] [a b c d e f g h i j k]);)*

        #[allow(dead_code, reason = "the functions of ES 1.1 alone need no choice")]
        const PRIVATE: &[(&str, *const c_void)] = &[$((stringify!($name), $name::private as _)),*];
    };
    (@name $name:ident $result:tt [$($named:tt)*] [$type:ty $(, $types:ty)*] [$next:ident $($spare:ident)*]) => {
        functions!(@name $name $result [$($named)* $next: $type,] [$($types),*] [$($spare)*]);
    };
    (@name $name:ident [$($result:ty)?] [$($argument:ident: $type:ty,)*] [] $spare:tt) => {
        mod $name {
            use super::*;

            #[inline]
            pub unsafe extern "system" fn private($($argument: $type),*) $(-> $result)? {
                // SAFETY: the program's arguments are passed on unchanged.
                unsafe { forward!($name($($argument: $type),*) $(-> $result)?) }
            }

            #[unsafe(no_mangle)]
            unsafe extern "system" fn $name($($argument: $type),*) $(-> $result)? {
                // SAFETY: the same function.
                unsafe { private($($argument),*) }
            }
        }
    };
}

mod es1_only {
    use super::*;

    glkit_es1::with_own_functions!(functions);
}

/// The function with this name, or null. It serves every context, so only a name that one version
/// alone has can skip the forwarding.
pub fn find(name: &str) -> *const c_void {
    match addresses(name) {
        _ if name == "glViewport" => viewport as *const _,
        [found, other] | [other, found] if other.is_null() => found,
        [in_driver, _] => PRIVATE
            .iter()
            .find(|row| row.0 == name)
            .map_or(in_driver, |row| row.1),
    }
}

extern "system" fn viewport(x: i32, y: i32, width: i32, height: i32) {
    if x == 0 && y == 0 && width > 0 && height > 0 {
        let _ = catch_unwind(|| crate::current::follow_viewport([width as u32, height as u32]));
    }
    // SAFETY: it has no pointers.
    unsafe { forward!(glViewport(x: i32, y: i32, width: i32, height: i32)) }
}

#[unsafe(no_mangle)]
extern "system" fn glViewport(x: i32, y: i32, width: i32, height: i32) {
    viewport(x, y, width, height);
}

functions! {
    glActiveTexture(u32);
    glAttachShader(u32, u32);
    glBeginQuery(u32, u32);
    glBeginTransformFeedback(u32);
    glBindAttribLocation(u32, u32, Ptr);
    glBindBuffer(u32, u32);
    glBindBufferBase(u32, u32, u32);
    glBindBufferRange(u32, u32, u32, isize, isize);
    glBindFramebuffer(u32, u32);
    glBindRenderbuffer(u32, u32);
    glBindSampler(u32, u32);
    glBindTexture(u32, u32);
    glBindTransformFeedback(u32, u32);
    glBindVertexArray(u32);
    glBlendColor(f32, f32, f32, f32);
    glBlendEquation(u32);
    glBlendEquationSeparate(u32, u32);
    glBlendFunc(u32, u32);
    glBlendFuncSeparate(u32, u32, u32, u32);
    glBlitFramebuffer(i32, i32, i32, i32, i32, i32, i32, i32, u32, u32);
    glBufferData(u32, isize, Ptr, u32);
    glBufferSubData(u32, isize, isize, Ptr);
    glCheckFramebufferStatus(u32) -> u32;
    glClear(u32);
    glClearBufferfi(u32, i32, f32, i32);
    glClearBufferfv(u32, i32, Ptr);
    glClearBufferiv(u32, i32, Ptr);
    glClearBufferuiv(u32, i32, Ptr);
    glClearColor(f32, f32, f32, f32);
    glClearDepthf(f32);
    glClearStencil(i32);
    glClientWaitSync(Ptr, u32, u64) -> u32;
    glColorMask(u8, u8, u8, u8);
    glCompileShader(u32);
    glCompressedTexImage2D(u32, i32, u32, i32, i32, i32, i32, Ptr);
    glCompressedTexImage3D(u32, i32, u32, i32, i32, i32, i32, i32, Ptr);
    glCompressedTexSubImage2D(u32, i32, i32, i32, i32, i32, u32, i32, Ptr);
    glCompressedTexSubImage3D(u32, i32, i32, i32, i32, i32, i32, i32, u32, i32, Ptr);
    glCopyBufferSubData(u32, u32, isize, isize, isize);
    glCopyTexImage2D(u32, i32, u32, i32, i32, i32, i32, i32);
    glCopyTexSubImage2D(u32, i32, i32, i32, i32, i32, i32, i32);
    glCopyTexSubImage3D(u32, i32, i32, i32, i32, i32, i32, i32, i32);
    glCreateProgram() -> u32;
    glCreateShader(u32) -> u32;
    glCullFace(u32);
    glDeleteBuffers(i32, Ptr);
    glDeleteFramebuffers(i32, Ptr);
    glDeleteProgram(u32);
    glDeleteQueries(i32, Ptr);
    glDeleteRenderbuffers(i32, Ptr);
    glDeleteSamplers(i32, Ptr);
    glDeleteShader(u32);
    glDeleteSync(Ptr);
    glDeleteTextures(i32, Ptr);
    glDeleteTransformFeedbacks(i32, Ptr);
    glDeleteVertexArrays(i32, Ptr);
    glDepthFunc(u32);
    glDepthMask(u8);
    glDepthRangef(f32, f32);
    glDetachShader(u32, u32);
    glDisable(u32);
    glDisableVertexAttribArray(u32);
    glDrawArrays(u32, i32, i32);
    glDrawArraysInstanced(u32, i32, i32, i32);
    glDrawBuffers(i32, Ptr);
    glDrawElements(u32, i32, u32, Ptr);
    glDrawElementsInstanced(u32, i32, u32, Ptr, i32);
    glDrawRangeElements(u32, u32, u32, i32, u32, Ptr);
    glEnable(u32);
    glEnableVertexAttribArray(u32);
    glEndQuery(u32);
    glEndTransformFeedback();
    glFenceSync(u32, u32) -> Ptr;
    glFinish();
    glFlush();
    glFlushMappedBufferRange(u32, isize, isize);
    glFramebufferRenderbuffer(u32, u32, u32, u32);
    glFramebufferTexture2D(u32, u32, u32, u32, i32);
    glFramebufferTextureLayer(u32, u32, u32, i32, i32);
    glFrontFace(u32);
    glGenBuffers(i32, Ptr);
    glGenFramebuffers(i32, Ptr);
    glGenQueries(i32, Ptr);
    glGenRenderbuffers(i32, Ptr);
    glGenSamplers(i32, Ptr);
    glGenTextures(i32, Ptr);
    glGenTransformFeedbacks(i32, Ptr);
    glGenVertexArrays(i32, Ptr);
    glGenerateMipmap(u32);
    glGetActiveAttrib(u32, u32, i32, Ptr, Ptr, Ptr, Ptr);
    glGetActiveUniform(u32, u32, i32, Ptr, Ptr, Ptr, Ptr);
    glGetActiveUniformBlockName(u32, u32, i32, Ptr, Ptr);
    glGetActiveUniformBlockiv(u32, u32, u32, Ptr);
    glGetActiveUniformsiv(u32, i32, Ptr, u32, Ptr);
    glGetAttachedShaders(u32, i32, Ptr, Ptr);
    glGetAttribLocation(u32, Ptr) -> i32;
    glGetBooleanv(u32, Ptr);
    glGetBufferParameteri64v(u32, u32, Ptr);
    glGetBufferParameteriv(u32, u32, Ptr);
    glGetBufferPointerv(u32, u32, Ptr);
    glGetError() -> u32;
    glGetFloatv(u32, Ptr);
    glGetFragDataLocation(u32, Ptr) -> i32;
    glGetFramebufferAttachmentParameteriv(u32, u32, u32, Ptr);
    glGetInteger64i_v(u32, u32, Ptr);
    glGetInteger64v(u32, Ptr);
    glGetIntegeri_v(u32, u32, Ptr);
    glGetIntegerv(u32, Ptr);
    glGetInternalformativ(u32, u32, u32, i32, Ptr);
    glGetProgramBinary(u32, i32, Ptr, Ptr, Ptr);
    glGetProgramInfoLog(u32, i32, Ptr, Ptr);
    glGetProgramiv(u32, u32, Ptr);
    glGetQueryObjectuiv(u32, u32, Ptr);
    glGetQueryiv(u32, u32, Ptr);
    glGetRenderbufferParameteriv(u32, u32, Ptr);
    glGetSamplerParameterfv(u32, u32, Ptr);
    glGetSamplerParameteriv(u32, u32, Ptr);
    glGetShaderInfoLog(u32, i32, Ptr, Ptr);
    glGetShaderPrecisionFormat(u32, u32, Ptr, Ptr);
    glGetShaderSource(u32, i32, Ptr, Ptr);
    glGetShaderiv(u32, u32, Ptr);
    glGetString(u32) -> Ptr;
    glGetStringi(u32, u32) -> Ptr;
    glGetSynciv(Ptr, u32, i32, Ptr, Ptr);
    glGetTexParameterfv(u32, u32, Ptr);
    glGetTexParameteriv(u32, u32, Ptr);
    glGetTransformFeedbackVarying(u32, u32, i32, Ptr, Ptr, Ptr, Ptr);
    glGetUniformBlockIndex(u32, Ptr) -> u32;
    glGetUniformIndices(u32, i32, Ptr, Ptr);
    glGetUniformLocation(u32, Ptr) -> i32;
    glGetUniformfv(u32, i32, Ptr);
    glGetUniformiv(u32, i32, Ptr);
    glGetUniformuiv(u32, i32, Ptr);
    glGetVertexAttribIiv(u32, u32, Ptr);
    glGetVertexAttribIuiv(u32, u32, Ptr);
    glGetVertexAttribPointerv(u32, u32, Ptr);
    glGetVertexAttribfv(u32, u32, Ptr);
    glGetVertexAttribiv(u32, u32, Ptr);
    glHint(u32, u32);
    glInvalidateFramebuffer(u32, i32, Ptr);
    glInvalidateSubFramebuffer(u32, i32, Ptr, i32, i32, i32, i32);
    glIsBuffer(u32) -> u8;
    glIsEnabled(u32) -> u8;
    glIsFramebuffer(u32) -> u8;
    glIsProgram(u32) -> u8;
    glIsQuery(u32) -> u8;
    glIsRenderbuffer(u32) -> u8;
    glIsSampler(u32) -> u8;
    glIsShader(u32) -> u8;
    glIsSync(Ptr) -> u8;
    glIsTexture(u32) -> u8;
    glIsTransformFeedback(u32) -> u8;
    glIsVertexArray(u32) -> u8;
    glLineWidth(f32);
    glLinkProgram(u32);
    glMapBufferRange(u32, isize, isize, u32) -> Ptr;
    glPauseTransformFeedback();
    glPixelStorei(u32, i32);
    glPolygonOffset(f32, f32);
    glProgramBinary(u32, u32, Ptr, i32);
    glProgramParameteri(u32, u32, i32);
    glReadBuffer(u32);
    glReadPixels(i32, i32, i32, i32, u32, u32, Ptr);
    glReleaseShaderCompiler();
    glRenderbufferStorage(u32, u32, i32, i32);
    glRenderbufferStorageMultisample(u32, i32, u32, i32, i32);
    glResumeTransformFeedback();
    glSampleCoverage(f32, u8);
    glSamplerParameterf(u32, u32, f32);
    glSamplerParameterfv(u32, u32, Ptr);
    glSamplerParameteri(u32, u32, i32);
    glSamplerParameteriv(u32, u32, Ptr);
    glScissor(i32, i32, i32, i32);
    glShaderBinary(i32, Ptr, u32, Ptr, i32);
    glShaderSource(u32, i32, Ptr, Ptr);
    glStencilFunc(u32, i32, u32);
    glStencilFuncSeparate(u32, u32, i32, u32);
    glStencilMask(u32);
    glStencilMaskSeparate(u32, u32);
    glStencilOp(u32, u32, u32);
    glStencilOpSeparate(u32, u32, u32, u32);
    glTexImage2D(u32, i32, u32, i32, i32, i32, u32, u32, Ptr);
    glTexImage3D(u32, i32, u32, i32, i32, i32, i32, u32, u32, Ptr);
    glTexParameterf(u32, u32, f32);
    glTexParameterfv(u32, u32, Ptr);
    glTexParameteri(u32, u32, i32);
    glTexParameteriv(u32, u32, Ptr);
    glTexStorage2D(u32, i32, u32, i32, i32);
    glTexStorage3D(u32, i32, u32, i32, i32, i32);
    glTexSubImage2D(u32, i32, i32, i32, i32, i32, u32, u32, Ptr);
    glTexSubImage3D(u32, i32, i32, i32, i32, i32, i32, i32, u32, u32, Ptr);
    glTransformFeedbackVaryings(u32, i32, Ptr, u32);
    glUniform1f(i32, f32);
    glUniform1fv(i32, i32, Ptr);
    glUniform1i(i32, i32);
    glUniform1iv(i32, i32, Ptr);
    glUniform1ui(i32, u32);
    glUniform1uiv(i32, i32, Ptr);
    glUniform2f(i32, f32, f32);
    glUniform2fv(i32, i32, Ptr);
    glUniform2i(i32, i32, i32);
    glUniform2iv(i32, i32, Ptr);
    glUniform2ui(i32, u32, u32);
    glUniform2uiv(i32, i32, Ptr);
    glUniform3f(i32, f32, f32, f32);
    glUniform3fv(i32, i32, Ptr);
    glUniform3i(i32, i32, i32, i32);
    glUniform3iv(i32, i32, Ptr);
    glUniform3ui(i32, u32, u32, u32);
    glUniform3uiv(i32, i32, Ptr);
    glUniform4f(i32, f32, f32, f32, f32);
    glUniform4fv(i32, i32, Ptr);
    glUniform4i(i32, i32, i32, i32, i32);
    glUniform4iv(i32, i32, Ptr);
    glUniform4ui(i32, u32, u32, u32, u32);
    glUniform4uiv(i32, i32, Ptr);
    glUniformBlockBinding(u32, u32, u32);
    glUniformMatrix2fv(i32, i32, u8, Ptr);
    glUniformMatrix2x3fv(i32, i32, u8, Ptr);
    glUniformMatrix2x4fv(i32, i32, u8, Ptr);
    glUniformMatrix3fv(i32, i32, u8, Ptr);
    glUniformMatrix3x2fv(i32, i32, u8, Ptr);
    glUniformMatrix3x4fv(i32, i32, u8, Ptr);
    glUniformMatrix4fv(i32, i32, u8, Ptr);
    glUniformMatrix4x2fv(i32, i32, u8, Ptr);
    glUniformMatrix4x3fv(i32, i32, u8, Ptr);
    glUnmapBuffer(u32) -> u8;
    glUseProgram(u32);
    glValidateProgram(u32);
    glVertexAttrib1f(u32, f32);
    glVertexAttrib1fv(u32, Ptr);
    glVertexAttrib2f(u32, f32, f32);
    glVertexAttrib2fv(u32, Ptr);
    glVertexAttrib3f(u32, f32, f32, f32);
    glVertexAttrib3fv(u32, Ptr);
    glVertexAttrib4f(u32, f32, f32, f32, f32);
    glVertexAttrib4fv(u32, Ptr);
    glVertexAttribDivisor(u32, u32);
    glVertexAttribI4i(u32, i32, i32, i32, i32);
    glVertexAttribI4iv(u32, Ptr);
    glVertexAttribI4ui(u32, u32, u32, u32, u32);
    glVertexAttribI4uiv(u32, Ptr);
    glVertexAttribIPointer(u32, i32, u32, i32, Ptr);
    glVertexAttribPointer(u32, i32, u32, u8, i32, Ptr);
    glWaitSync(Ptr, u32, u64);

    // Extensions.
    glBindVertexArrayOES(u32);
    glDebugMessageCallback(Ptr, Ptr);
    glDebugMessageCallbackKHR(Ptr, Ptr);
    glDebugMessageControl(u32, u32, u32, i32, Ptr, u8);
    glDebugMessageControlKHR(u32, u32, u32, i32, Ptr, u8);
    glDebugMessageInsert(u32, u32, u32, u32, i32, Ptr);
    glDebugMessageInsertKHR(u32, u32, u32, u32, i32, Ptr);
    glDeleteVertexArraysOES(i32, Ptr);
    glDiscardFramebufferEXT(u32, i32, Ptr);
    glGenVertexArraysOES(i32, Ptr);
    glGetBufferPointervOES(u32, u32, Ptr);
    glGetDebugMessageLog(u32, i32, Ptr, Ptr, Ptr, Ptr, Ptr, Ptr) -> u32;
    glGetDebugMessageLogKHR(u32, i32, Ptr, Ptr, Ptr, Ptr, Ptr, Ptr) -> u32;
    glGetObjectLabel(u32, u32, i32, Ptr, Ptr);
    glGetObjectLabelKHR(u32, u32, i32, Ptr, Ptr);
    glGetObjectPtrLabel(Ptr, i32, Ptr, Ptr);
    glGetObjectPtrLabelKHR(Ptr, i32, Ptr, Ptr);
    glGetPointerv(u32, Ptr);
    glGetPointervKHR(u32, Ptr);
    glInsertEventMarkerEXT(i32, Ptr);
    glIsVertexArrayOES(u32) -> u8;
    glMapBufferOES(u32, u32) -> Ptr;
    glObjectLabel(u32, u32, i32, Ptr);
    glObjectLabelKHR(u32, u32, i32, Ptr);
    glObjectPtrLabel(Ptr, i32, Ptr);
    glObjectPtrLabelKHR(Ptr, i32, Ptr);
    glPopDebugGroup();
    glPopDebugGroupKHR();
    glPopGroupMarkerEXT();
    glPushDebugGroup(u32, u32, i32, Ptr);
    glPushDebugGroupKHR(u32, u32, i32, Ptr);
    glPushGroupMarkerEXT(i32, Ptr);
    glRenderbufferStorageMultisampleAPPLE(u32, i32, u32, i32, i32);
    glResolveMultisampleFramebufferAPPLE();
    glUnmapBufferOES(u32) -> u8;
}
