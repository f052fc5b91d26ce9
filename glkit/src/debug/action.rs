//! What a GL call does, in the terms that the tools need. This is where its pointers are read.
#![allow(unsafe_code)]

use std::ffi::CStr;

use super::call::{Argument, Call};
use super::functions::Function;
use crate::context::joined_source;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Kind {
    Buffer,
    Framebuffer,
    Program,
    Query,
    Renderbuffer,
    Sampler,
    Shader,
    Texture,
    TransformFeedback,
    VertexArray,
}

impl Kind {
    /// Its name in a sentence, and the call that deletes one.
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Buffer => ("buffer", "glDeleteBuffers"),
            Self::Framebuffer => ("framebuffer", "glDeleteFramebuffers"),
            Self::Program => ("program", "glDeleteProgram"),
            Self::Query => ("query", "glDeleteQueries"),
            Self::Renderbuffer => ("renderbuffer", "glDeleteRenderbuffers"),
            Self::Sampler => ("sampler", "glDeleteSamplers"),
            Self::Shader => ("shader", "glDeleteShader"),
            Self::Texture => ("texture", "glDeleteTextures"),
            Self::TransformFeedback => ("transform feedback", "glDeleteTransformFeedbacks"),
            Self::VertexArray => ("vertex array", "glDeleteVertexArrays"),
        }
    }
}

/// One level of one face of a texture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Level {
    pub size: [u32; 3],
    pub format: u32,
}

pub(super) enum TextureChange {
    Define(u32, Level),
    /// Immutable storage, with this many levels.
    Store(u32, Level),
    Update,
    GenerateMipmaps,
}

pub(super) enum Action {
    Draw {
        triangles: u64,
        indexed: bool,
    },
    Clear {
        color: bool,
    },
    Invalidate {
        target: u32,
    },
    Blit,
    ReadPixels,
    Create(Kind, Vec<u32>),
    Delete(Kind, Vec<u32>),
    /// With `in_place`, it must wait for draws that still read the old contents.
    WriteBuffer {
        target: u32,
        bytes: u64,
        in_place: bool,
    },
    WriteTexture {
        target: u32,
        bytes: u64,
        change: TextureChange,
    },
    SetSource(u32, String),
    Attach {
        program: u32,
        shader: u32,
    },
    Link(u32),
    PushGroup(String),
    PopGroup,
    Other,
}

impl Action {
    /// # Safety
    /// The call has been made, with valid pointers, and returned `result`.
    pub unsafe fn of(call: &Call<'_>, result: Argument) -> Self {
        use Function as F;

        let (word, pointer) = (
            |index| call.word(index),
            |index: usize| call.arguments[index].pointer(),
        );
        let signed = |index: usize| match call.arguments[index] {
            Argument::Number(number) => number as i32,
            _ => 0,
        };
        let names = || match pointer(1).is_null() {
            true => Vec::new(),
            false => {
                // SAFETY: these functions take a count and that many names.
                unsafe { std::slice::from_raw_parts(pointer(1).cast(), word(0) as usize) }.to_vec()
            }
        };
        if let Some((kind, creates)) = lifetime_of(call.function) {
            let names = match (kind, creates) {
                (Kind::Program | Kind::Shader, true) => vec![result.natural() as u32],
                (Kind::Program | Kind::Shader, false) => vec![word(0)],
                _ => names(),
            };
            return if creates {
                Self::Create(kind, names)
            } else {
                Self::Delete(kind, names)
            };
        }
        match call.function {
            F::DrawArrays => draw(word(0), word(2), 1, false),
            F::DrawArraysInstanced => draw(word(0), word(2), word(3), false),
            F::DrawElements => draw(word(0), word(1), 1, true),
            F::DrawElementsInstanced => draw(word(0), word(1), word(4), true),
            F::DrawRangeElements => draw(word(0), word(3), 1, true),
            F::Clear => Self::Clear {
                color: word(0) & glow::COLOR_BUFFER_BIT != 0,
            },
            F::ClearBufferfi | F::ClearBufferfv | F::ClearBufferiv | F::ClearBufferuiv => {
                Self::Clear {
                    color: word(0) == glow::COLOR,
                }
            }
            F::InvalidateFramebuffer | F::DiscardFramebufferEXT => {
                Self::Invalidate { target: word(0) }
            }
            F::BlitFramebuffer => Self::Blit,
            F::ReadPixels => Self::ReadPixels,
            F::ShaderSource => {
                // SAFETY: they are `glShaderSource`'s arguments.
                let source =
                    unsafe { joined_source(signed(1), pointer(2).cast(), pointer(3).cast()) };
                Self::SetSource(word(0), source.unwrap_or_default())
            }
            F::AttachShader => Self::Attach {
                program: word(0),
                shader: word(1),
            },
            F::LinkProgram => Self::Link(word(0)),
            F::PushDebugGroup | F::PushDebugGroupKHR if !pointer(3).is_null() => {
                // SAFETY: the message has that length or, if that is negative, ends with a zero.
                let message = unsafe {
                    match usize::try_from(signed(2)) {
                        Ok(length) => std::slice::from_raw_parts(pointer(3).cast(), length),
                        Err(_) => CStr::from_ptr(pointer(3).cast()).to_bytes(),
                    }
                };
                Self::PushGroup(String::from_utf8_lossy(message).into_owned())
            }
            F::PopDebugGroup | F::PopDebugGroupKHR => Self::PopGroup,
            _ => buffer_write(call)
                .or_else(|| texture_write(call))
                .unwrap_or(Self::Other),
        }
    }
}

/// The kind of object that a function creates (`true`) or deletes.
fn lifetime_of(function: Function) -> Option<(Kind, bool)> {
    use Function as F;

    const PAIRS: [(Kind, F, F); 11] = [
        (Kind::Buffer, F::GenBuffers, F::DeleteBuffers),
        (Kind::Framebuffer, F::GenFramebuffers, F::DeleteFramebuffers),
        (Kind::Program, F::CreateProgram, F::DeleteProgram),
        (Kind::Query, F::GenQueries, F::DeleteQueries),
        (
            Kind::Renderbuffer,
            F::GenRenderbuffers,
            F::DeleteRenderbuffers,
        ),
        (Kind::Sampler, F::GenSamplers, F::DeleteSamplers),
        (Kind::Shader, F::CreateShader, F::DeleteShader),
        (Kind::Texture, F::GenTextures, F::DeleteTextures),
        (
            Kind::TransformFeedback,
            F::GenTransformFeedbacks,
            F::DeleteTransformFeedbacks,
        ),
        (Kind::VertexArray, F::GenVertexArrays, F::DeleteVertexArrays),
        (
            Kind::VertexArray,
            F::GenVertexArraysOES,
            F::DeleteVertexArraysOES,
        ),
    ];
    let &(kind, create, _) = PAIRS
        .iter()
        .find(|pair| function == pair.1 || function == pair.2)?;
    Some((kind, function == create))
}

fn draw(mode: u32, vertices: u32, instances: u32, indexed: bool) -> Action {
    let each = match mode {
        glow::TRIANGLES => vertices / 3,
        glow::TRIANGLE_STRIP | glow::TRIANGLE_FAN => vertices.saturating_sub(2),
        _ => 0,
    };
    Action::Draw {
        triangles: u64::from(each) * u64::from(instances),
        indexed,
    }
}

fn buffer_write(call: &Call<'_>) -> Option<Action> {
    let size = |index: usize| call.arguments[index].natural();
    let (target, bytes, in_place) = match call.function {
        Function::BufferData if call.arguments[2].pointer().is_null() => (0, 0, false),
        Function::BufferData => (0, size(1), false),
        Function::BufferSubData => (0, size(2), true),
        Function::CopyBufferSubData => (1, 0, true),
        Function::MapBufferOES => (0, 0, true),
        Function::MapBufferRange if call.word(3) & glow::MAP_WRITE_BIT != 0 => {
            let no_wait = glow::MAP_INVALIDATE_BUFFER_BIT | glow::MAP_UNSYNCHRONIZED_BIT;
            (0, size(2), call.word(3) & no_wait == 0)
        }
        _ => return None,
    };
    Some(Action::WriteBuffer {
        target: call.word(target),
        bytes,
        in_place,
    })
}

fn texture_write(call: &Call<'_>) -> Option<Action> {
    use Function as F;
    use TextureChange::{Define, GenerateMipmaps, Store, Update};

    let word = |index| call.word(index);
    // The sides start at argument `first`.
    let size = |first: usize, volume: bool| {
        [
            word(first),
            word(first + 1),
            if volume { word(first + 2) } else { 1 },
        ]
    };
    let level = |first, volume| Level {
        size: size(first, volume),
        format: word(2),
    };
    // The last three arguments are the format, the type and the pixels.
    let plain = |size: [u32; 3]| {
        let last = call.arguments.len() - 1;
        let texels = size
            .into_iter()
            .fold(1, |product: u64, side| product.saturating_mul(side.into()));
        let given = !call.arguments[last].pointer().is_null();
        if given {
            texels.saturating_mul(texel_bytes(word(last - 2), word(last - 1)))
        } else {
            0
        }
    };
    let compressed = || call.arguments[call.arguments.len() - 2].natural();
    let (bytes, change) = match call.function {
        F::TexImage2D => (plain(size(3, false)), Define(word(1), level(3, false))),
        F::TexImage3D => (plain(size(3, true)), Define(word(1), level(3, true))),
        F::CompressedTexImage2D => (compressed(), Define(word(1), level(3, false))),
        F::CompressedTexImage3D => (compressed(), Define(word(1), level(3, true))),
        F::CopyTexImage2D => (0, Define(word(1), level(5, false))),
        F::TexStorage2D => (0, Store(word(1), level(3, false))),
        F::TexStorage3D => (0, Store(word(1), level(3, true))),
        F::TexSubImage2D => (plain(size(4, false)), Update),
        F::TexSubImage3D => (plain(size(5, true)), Update),
        F::CompressedTexSubImage2D | F::CompressedTexSubImage3D => (compressed(), Update),
        F::CopyTexSubImage2D | F::CopyTexSubImage3D => (0, Update),
        F::GenerateMipmap => (0, GenerateMipmaps),
        _ => return None,
    };
    Some(Action::WriteTexture {
        target: word(0),
        bytes,
        change,
    })
}

fn texel_bytes(format: u32, component_type: u32) -> u64 {
    const HALF_FLOAT_OES: u32 = 0x8D61;
    let components = match format {
        glow::RG | glow::RG_INTEGER | glow::LUMINANCE_ALPHA => 2,
        glow::RGB | glow::RGB_INTEGER | glow::SRGB => 3,
        glow::RGBA | glow::RGBA_INTEGER | glow::SRGB_ALPHA | glow::BGRA => 4,
        _ => 1,
    };
    match component_type {
        glow::BYTE | glow::UNSIGNED_BYTE => components,
        glow::SHORT | glow::UNSIGNED_SHORT | glow::HALF_FLOAT | HALF_FLOAT_OES => 2 * components,
        glow::INT | glow::UNSIGNED_INT | glow::FLOAT => 4 * components,
        glow::UNSIGNED_SHORT_5_6_5
        | glow::UNSIGNED_SHORT_4_4_4_4
        | glow::UNSIGNED_SHORT_5_5_5_1 => 2,
        glow::FLOAT_32_UNSIGNED_INT_24_8_REV => 8,
        _ => 4,
    }
}
