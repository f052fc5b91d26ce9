//! The GL functions that the tools watch: all of OpenGL ES 3.0, and the extensions that they need to see.
//!
//! The software driver has these signatures too, but may not be in the build, and the tools must tell
//! enums from numbers. glkit-egl's `tests/library/signatures.rs` holds this list to the driver's.

use std::ffi::CString;

/// Gives the macro `$define` each signature, with the functions that have it.
macro_rules! signatures {
    ($define:ident) => { $define! {
        () -> () =>
            EndTransformFeedback Finish Flush PauseTransformFeedback PopDebugGroup PopDebugGroupKHR
            ReleaseShaderCompiler ResumeTransformFeedback;
        () -> Enum => GetError;
        () -> u32 => CreateProgram;
        (a: Enum) -> () =>
            ActiveTexture BeginTransformFeedback BlendEquation Clear CullFace DepthFunc Disable Enable
            EndQuery FrontFace GenerateMipmap ReadBuffer;
        (a: Enum) -> Enum => CheckFramebufferStatus;
        (a: Enum) -> Pointer => GetString;
        (a: Enum) -> u32 => CreateShader;
        (a: Enum) -> u8 => IsEnabled UnmapBuffer UnmapBufferOES;
        (a: Pointer) -> () => DeleteSync;
        (a: Pointer) -> u8 => IsSync;
        (a: f32) -> () => ClearDepthf LineWidth;
        (a: i32) -> () => ClearStencil;
        (a: u32) -> () =>
            BindVertexArray BindVertexArrayOES CompileShader DeleteProgram DeleteShader
            DisableVertexAttribArray EnableVertexAttribArray LinkProgram StencilMask UseProgram
            ValidateProgram;
        (a: u32) -> u8 =>
            IsBuffer IsFramebuffer IsProgram IsQuery IsRenderbuffer IsSampler IsShader IsTexture
            IsTransformFeedback IsVertexArray;
        (a: u8) -> () => DepthMask;
        (a: Enum, b: Enum) -> () => BlendEquationSeparate BlendFunc Hint;
        (a: Enum, b: Enum) -> Pointer => FenceSync MapBufferOES;
        (a: Enum, b: Pointer) -> () => GetBooleanv GetFloatv GetInteger64v GetIntegerv;
        (a: Enum, b: i32) -> () => PixelStorei;
        (a: Enum, b: u32) -> () =>
            BeginQuery BindBuffer BindFramebuffer BindRenderbuffer BindTexture BindTransformFeedback
            StencilMaskSeparate;
        (a: Enum, b: u32) -> Pointer => GetStringi;
        (a: f32, b: f32) -> () => DepthRangef PolygonOffset;
        (a: f32, b: u8) -> () => SampleCoverage;
        (a: i32, b: Pointer) -> () =>
            DeleteBuffers DeleteFramebuffers DeleteQueries DeleteRenderbuffers DeleteSamplers DeleteTextures
            DeleteTransformFeedbacks DeleteVertexArrays DeleteVertexArraysOES DrawBuffers GenBuffers
            GenFramebuffers GenQueries GenRenderbuffers GenSamplers GenTextures GenTransformFeedbacks
            GenVertexArrays GenVertexArraysOES;
        (a: i32, b: f32) -> () => Uniform1f;
        (a: i32, b: i32) -> () => Uniform1i;
        (a: i32, b: u32) -> () => Uniform1ui;
        (a: u32, b: Pointer) -> () =>
            VertexAttrib1fv VertexAttrib2fv VertexAttrib3fv VertexAttrib4fv VertexAttribI4iv
            VertexAttribI4uiv;
        (a: u32, b: Pointer) -> i32 => GetAttribLocation GetFragDataLocation GetUniformLocation;
        (a: u32, b: Pointer) -> u32 => GetUniformBlockIndex;
        (a: u32, b: f32) -> () => VertexAttrib1f;
        (a: u32, b: u32) -> () => AttachShader BindSampler DetachShader VertexAttribDivisor;
        (a: Enum, b: Enum, c: Enum) -> () => StencilOp;
        (a: Enum, b: Enum, c: Pointer) -> () =>
            GetBufferParameteri64v GetBufferParameteriv GetBufferPointerv GetQueryiv
            GetRenderbufferParameteriv GetTexParameterfv GetTexParameteriv TexParameterfv TexParameteriv;
        (a: Enum, b: Enum, c: f32) -> () => TexParameterf;
        (a: Enum, b: Enum, c: i32) -> () => TexParameteri;
        (a: Enum, b: i32, c: Pointer) -> () =>
            ClearBufferfv ClearBufferiv ClearBufferuiv DiscardFramebufferEXT InvalidateFramebuffer;
        (a: Enum, b: i32, c: i32) -> () => DrawArrays;
        (a: Enum, b: i32, c: u32) -> () => StencilFunc;
        (a: Enum, b: isize, c: isize) -> () => FlushMappedBufferRange;
        (a: Enum, b: u32, c: Pointer) -> () => GetInteger64i_v GetIntegeri_v;
        (a: Enum, b: u32, c: u32) -> () => BindBufferBase;
        (a: Pointer, b: Enum, c: u64) -> () => WaitSync;
        (a: Pointer, b: Enum, c: u64) -> Enum => ClientWaitSync;
        (a: i32, b: f32, c: f32) -> () => Uniform2f;
        (a: i32, b: i32, c: Pointer) -> () =>
            Uniform1fv Uniform1iv Uniform1uiv Uniform2fv Uniform2iv Uniform2uiv Uniform3fv Uniform3iv
            Uniform3uiv Uniform4fv Uniform4iv Uniform4uiv;
        (a: i32, b: i32, c: i32) -> () => Uniform2i;
        (a: i32, b: u32, c: u32) -> () => Uniform2ui;
        (a: u32, b: Enum, c: Pointer) -> () =>
            GetProgramiv GetQueryObjectuiv GetSamplerParameterfv GetSamplerParameteriv GetShaderiv
            GetVertexAttribIiv GetVertexAttribIuiv GetVertexAttribPointerv GetVertexAttribfv
            GetVertexAttribiv SamplerParameterfv SamplerParameteriv;
        (a: u32, b: Enum, c: f32) -> () => SamplerParameterf;
        (a: u32, b: Enum, c: i32) -> () => ProgramParameteri SamplerParameteri;
        (a: u32, b: f32, c: f32) -> () => VertexAttrib2f;
        (a: u32, b: i32, c: Pointer) -> () => GetUniformfv GetUniformiv GetUniformuiv;
        (a: u32, b: u32, c: Pointer) -> () => BindAttribLocation;
        (a: u32, b: u32, c: u32) -> () => UniformBlockBinding;
        (a: Enum, b: Enum, c: Enum, d: Enum) -> () => BlendFuncSeparate StencilOpSeparate;
        (a: Enum, b: Enum, c: Enum, d: Pointer) -> () => GetFramebufferAttachmentParameteriv;
        (a: Enum, b: Enum, c: Enum, d: u32) -> () => FramebufferRenderbuffer;
        (a: Enum, b: Enum, c: Pointer, d: Pointer) -> () => GetShaderPrecisionFormat;
        (a: Enum, b: Enum, c: i32, d: i32) -> () => RenderbufferStorage;
        (a: Enum, b: Enum, c: i32, d: u32) -> () => StencilFuncSeparate;
        (a: Enum, b: i32, c: Enum, d: Pointer) -> () => DrawElements;
        (a: Enum, b: i32, c: f32, d: i32) -> () => ClearBufferfi;
        (a: Enum, b: i32, c: i32, d: i32) -> () => DrawArraysInstanced;
        (a: Enum, b: isize, c: Pointer, d: Enum) -> () => BufferData;
        (a: Enum, b: isize, c: isize, d: Enum) -> Pointer => MapBufferRange;
        (a: Enum, b: isize, c: isize, d: Pointer) -> () => BufferSubData;
        (a: Enum, b: u32, c: i32, d: Pointer) -> () => PushDebugGroup PushDebugGroupKHR;
        (a: f32, b: f32, c: f32, d: f32) -> () => BlendColor ClearColor;
        (a: i32, b: f32, c: f32, d: f32) -> () => Uniform3f;
        (a: i32, b: i32, c: i32, d: i32) -> () => Scissor Uniform3i Viewport;
        (a: i32, b: i32, c: u8, d: Pointer) -> () =>
            UniformMatrix2fv UniformMatrix2x3fv UniformMatrix2x4fv UniformMatrix3fv UniformMatrix3x2fv
            UniformMatrix3x4fv UniformMatrix4fv UniformMatrix4x2fv UniformMatrix4x3fv;
        (a: i32, b: u32, c: u32, d: u32) -> () => Uniform3ui;
        (a: u32, b: Enum, c: Pointer, d: i32) -> () => ProgramBinary;
        (a: u32, b: f32, c: f32, d: f32) -> () => VertexAttrib3f;
        (a: u32, b: i32, c: Pointer, d: Enum) -> () => TransformFeedbackVaryings;
        (a: u32, b: i32, c: Pointer, d: Pointer) -> () =>
            GetAttachedShaders GetProgramInfoLog GetShaderInfoLog GetShaderSource GetUniformIndices
            ShaderSource;
        (a: u32, b: u32, c: Enum, d: Pointer) -> () => GetActiveUniformBlockiv;
        (a: u8, b: u8, c: u8, d: u8) -> () => ColorMask;
        (a: Enum, b: Enum, c: Enum, d: i32, e: Pointer) -> () => GetInternalformativ;
        (a: Enum, b: Enum, c: Enum, d: u32, e: i32) -> () => FramebufferTexture2D;
        (a: Enum, b: Enum, c: isize, d: isize, e: isize) -> () => CopyBufferSubData;
        (a: Enum, b: Enum, c: u32, d: i32, e: i32) -> () => FramebufferTextureLayer;
        (a: Enum, b: i32, c: Enum, d: Pointer, e: i32) -> () => DrawElementsInstanced;
        (a: Enum, b: i32, c: Enum, d: i32, e: i32) -> () => RenderbufferStorageMultisample TexStorage2D;
        (a: Enum, b: u32, c: u32, d: isize, e: isize) -> () => BindBufferRange;
        (a: Pointer, b: Enum, c: i32, d: Pointer, e: Pointer) -> () => GetSynciv;
        (a: i32, b: Pointer, c: Enum, d: Pointer, e: i32) -> () => ShaderBinary;
        (a: i32, b: f32, c: f32, d: f32, e: f32) -> () => Uniform4f;
        (a: i32, b: i32, c: i32, d: i32, e: i32) -> () => Uniform4i;
        (a: i32, b: u32, c: u32, d: u32, e: u32) -> () => Uniform4ui;
        (a: u32, b: f32, c: f32, d: f32, e: f32) -> () => VertexAttrib4f;
        (a: u32, b: i32, c: Enum, d: i32, e: Pointer) -> () => VertexAttribIPointer;
        (a: u32, b: i32, c: Pointer, d: Enum, e: Pointer) -> () => GetActiveUniformsiv;
        (a: u32, b: i32, c: Pointer, d: Pointer, e: Pointer) -> () => GetProgramBinary;
        (a: u32, b: i32, c: i32, d: i32, e: i32) -> () => VertexAttribI4i;
        (a: u32, b: u32, c: i32, d: Pointer, e: Pointer) -> () => GetActiveUniformBlockName;
        (a: u32, b: u32, c: u32, d: u32, e: u32) -> () => VertexAttribI4ui;
        (a: Enum, b: i32, c: Enum, d: i32, e: i32, f: i32) -> () => TexStorage3D;
        (a: Enum, b: u32, c: u32, d: i32, e: Enum, f: Pointer) -> () => DrawRangeElements;
        (a: u32, b: i32, c: Enum, d: u8, e: i32, f: Pointer) -> () => VertexAttribPointer;
        (a: Enum, b: i32, c: Pointer, d: i32, e: i32, f: i32, g: i32) -> () => InvalidateSubFramebuffer;
        (a: i32, b: i32, c: i32, d: i32, e: Enum, f: Enum, g: Pointer) -> () => ReadPixels;
        (a: u32, b: u32, c: i32, d: Pointer, e: Pointer, f: Pointer, g: Pointer) -> () =>
            GetActiveAttrib GetActiveUniform GetTransformFeedbackVarying;
        (a: Enum, b: i32, c: Enum, d: i32, e: i32, f: i32, g: i32, h: Pointer) -> () => CompressedTexImage2D;
        (a: Enum, b: i32, c: Enum, d: i32, e: i32, f: i32, g: i32, h: i32) -> () => CopyTexImage2D;
        (a: Enum, b: i32, c: i32, d: i32, e: i32, f: i32, g: i32, h: i32) -> () => CopyTexSubImage2D;
        (a: Enum, b: i32, c: Enum, d: i32, e: i32, f: i32, g: i32, h: i32, i: Pointer) -> () =>
            CompressedTexImage3D;
        (a: Enum, b: i32, c: Enum, d: i32, e: i32, f: i32, g: Enum, h: Enum, i: Pointer) -> () => TexImage2D;
        (a: Enum, b: i32, c: i32, d: i32, e: i32, f: i32, g: Enum, h: Enum, i: Pointer) -> () => TexSubImage2D;
        (a: Enum, b: i32, c: i32, d: i32, e: i32, f: i32, g: Enum, h: i32, i: Pointer) -> () =>
            CompressedTexSubImage2D;
        (a: Enum, b: i32, c: i32, d: i32, e: i32, f: i32, g: i32, h: i32, i: i32) -> () => CopyTexSubImage3D;
        (a: Enum, b: i32, c: Enum, d: i32, e: i32, f: i32, g: i32, h: Enum, i: Enum, j: Pointer) -> () =>
            TexImage3D;
        (a: i32, b: i32, c: i32, d: i32, e: i32, f: i32, g: i32, h: i32, i: Enum, j: Enum) -> () =>
            BlitFramebuffer;
        (a: Enum, b: i32, c: i32, d: i32, e: i32, f: i32, g: i32, h: i32, i: Enum, j: Enum, k: Pointer) -> () =>
            TexSubImage3D;
        (a: Enum, b: i32, c: i32, d: i32, e: i32, f: i32, g: i32, h: i32, i: Enum, j: i32, k: Pointer) -> () =>
            CompressedTexSubImage3D;
    }};
}

pub(super) use signatures;

macro_rules! functions {
    ($($parameters:tt -> $result:ty => $($name:ident)+;)*) => {
        /// A GL function, without its `gl`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[allow(non_camel_case_types, reason = "named as in the specification")]
        pub(super) enum Function {
            $($($name,)+)*
        }

        impl Function {
            pub(super) const ALL: &[Self] = &[$($(Self::$name,)+)*];
        }
    };
}

signatures!(functions);

impl Function {
    pub(super) fn name(self) -> CString {
        CString::new(format!("gl{self:?}")).expect("an identifier has no zero byte")
    }
}
