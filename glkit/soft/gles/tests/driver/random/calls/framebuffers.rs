//! Calls on framebuffers and renderbuffers, and those that clear, copy and read them.

use std::ptr::{null_mut, without_provenance_mut};

use glow::*;

use super::caller::Kind::{Array, Cube, Flat, Framebuffer, Renderbuffer, Volume};
use super::textures::{flat_size, format, internal_format, span};
use super::{Caller, Step};

pub const TARGETS: &[u32] = &[FRAMEBUFFER, FRAMEBUFFER, READ_FRAMEBUFFER, DRAW_FRAMEBUFFER];
#[rustfmt::skip]
const POINTS: &[u32] = &[
    COLOR_ATTACHMENT0, COLOR_ATTACHMENT0, COLOR_ATTACHMENT1, COLOR_ATTACHMENT3, DEPTH_ATTACHMENT,
    STENCIL_ATTACHMENT, DEPTH_STENCIL_ATTACHMENT,
];
#[rustfmt::skip]
const MASKS: &[u32] = &[
    COLOR_BUFFER_BIT, COLOR_BUFFER_BIT, DEPTH_BUFFER_BIT, STENCIL_BUFFER_BIT,
    COLOR_BUFFER_BIT | DEPTH_BUFFER_BIT | STENCIL_BUFFER_BIT,
];
#[rustfmt::skip]
const OF_ATTACHMENTS: &[u32] = &[
    FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, FRAMEBUFFER_ATTACHMENT_OBJECT_NAME,
    FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL, FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER,
    FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE, FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING,
    FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE, FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE,
];
#[rustfmt::skip]
const OF_RENDERBUFFERS: &[u32] = &[
    RENDERBUFFER_WIDTH, RENDERBUFFER_HEIGHT, RENDERBUFFER_INTERNAL_FORMAT, RENDERBUFFER_SAMPLES,
    RENDERBUFFER_RED_SIZE, RENDERBUFFER_STENCIL_SIZE,
];

/// An attachment point, or a buffer of framebuffer 0.
fn point(c: &Caller<'_>) -> u32 {
    c.mostly(
        POINTS,
        &[BACK, COLOR, DEPTH, STENCIL, NONE, COLOR_ATTACHMENT4],
    )
}

fn points(c: &Caller<'_>, n: i32) -> *const u32 {
    c.memory.list(n, || point(c))
}

fn draw_buffers(c: &Caller<'_>, n: i32) -> *const u32 {
    let choose = |index| c.of(&[COLOR_ATTACHMENT0 + index as u32, NONE, BACK]);
    c.memory.input(&(0..n).map(choose).collect::<Vec<_>>())
}

fn corners(c: &Caller<'_>) -> [i32; 4] {
    let moved = |corner: i32| if c.flag() { c.int() } else { corner };
    c.pick(&[[0, 0, 4, 4], [4, 4, 0, 0], [0, 0, 70, 70]])
        .map(moved)
}

/// A format and a type to read in, and the room for the pixels.
fn destination(c: &Caller<'_>, size: [i32; 3]) -> (u32, u32, *mut u8) {
    let ([_, format, kind], pixel) = format(c);
    if c.get_es3(PIXEL_PACK_BUFFER_BINDING) != 0 {
        return (format, kind, without_provenance_mut(c.offset() as usize));
    }
    let [length, pixels, rows] =
        [PACK_ROW_LENGTH, PACK_SKIP_PIXELS, PACK_SKIP_ROWS].map(|name| c.get_es3(name));
    match span(
        size,
        pixel,
        [c.get(PACK_ALIGNMENT), length, 0, pixels, rows, 0],
    ) {
        len @ ..0x2_0000 => (format, kind, c.out(len as i32)),
        _ => (format, kind, null_mut()),
    }
}

/// A buffer to clear, and the number of values that it takes.
fn cleared(c: &Caller<'_>) -> (u32, i32) {
    c.pick(&[
        (COLOR, 4),
        (COLOR, 4),
        (DEPTH, 1),
        (STENCIL, 1),
        (DEPTH_STENCIL, 0),
    ])
}

pub const STEPS: &[Step] = steps! { c;
    [n = c.few(), out = c.out(n)]
    glGenFramebuffers(n, out) => |()| c.keep_first(Framebuffer, n, out);
    [n = c.few()] glDeleteFramebuffers(n, c.names(Framebuffer, n));
    glIsFramebuffer(c.name(Framebuffer)) -> u8;
    glBindFramebuffer(c.of(TARGETS), c.name_or_none(Framebuffer));
    glCheckFramebufferStatus(c.of(TARGETS)) -> u32;
    glFramebufferRenderbuffer(c.of(TARGETS), point(c), c.of(&[RENDERBUFFER]), c.name_or_none(Renderbuffer));
    [(image, kind) = c.pick(&[(TEXTURE_2D, Flat), (TEXTURE_CUBE_MAP_NEGATIVE_Z, Cube)])]
    glFramebufferTexture2D(c.of(TARGETS), point(c), c.of(&[image]), c.name(kind), c.int());
    glFramebufferTextureLayer(c.of(TARGETS), point(c), c.name(c.pick(&[Array, Volume])), c.int(), c.int());
    glGetFramebufferAttachmentParameteriv(c.of(TARGETS), point(c), c.of(OF_ATTACHMENTS), c.out::<i32>(1));
    [n = c.mostly(&[1, 2, 4], &[0, 5, -1])] glDrawBuffers(n, draw_buffers(c, n));
    glReadBuffer(point(c));

    [n = c.few(), out = c.out(n)]
    glGenRenderbuffers(n, out) => |()| c.keep_first(Renderbuffer, n, out);
    [n = c.few()] glDeleteRenderbuffers(n, c.names(Renderbuffer, n));
    glIsRenderbuffer(c.name(Renderbuffer)) -> u8;
    glBindRenderbuffer(c.of(&[RENDERBUFFER]), c.name(Renderbuffer));
    [[w, h, _] = flat_size(c)] glRenderbufferStorage(c.of(&[RENDERBUFFER]), internal_format(c), w, h);
    [[w, h, _] = flat_size(c)]
    glRenderbufferStorageMultisample(c.of(&[RENDERBUFFER]), c.int(), internal_format(c), w, h);
    [[w, h, _] = flat_size(c)]
    glRenderbufferStorageMultisampleAPPLE(c.of(&[RENDERBUFFER]), c.int(), internal_format(c), w, h);
    glGetRenderbufferParameteriv(c.of(&[RENDERBUFFER]), c.of(OF_RENDERBUFFERS), c.out::<i32>(1));
    [name = c.of(&[SAMPLES, NUM_SAMPLE_COUNTS]), room = c.room()]
    glGetInternalformativ(c.of(&[RENDERBUFFER]), internal_format(c), name, room, c.out::<i32>(room));

    glClear(c.of(MASKS));
    glClear(c.of(MASKS));
    [(buffer, n) = cleared(c)] glClearBufferfv(buffer, c.int(), c.floats(n));
    [(buffer, n) = cleared(c)] glClearBufferiv(buffer, c.int(), c.ints(n));
    [(buffer, n) = cleared(c)] glClearBufferuiv(buffer, c.int(), c.ints(n));
    glClearBufferfi(c.of(&[DEPTH_STENCIL]), c.int(), c.float(), c.int());
    [n = c.few()] glInvalidateFramebuffer(c.of(TARGETS), n, points(c, n));
    [n = c.few(), [w, h, _] = flat_size(c)]
    glInvalidateSubFramebuffer(c.of(TARGETS), n, points(c, n), c.int(), c.int(), w, h);
    [n = c.few()] glDiscardFramebufferEXT(c.of(TARGETS), n, points(c, n));
    [[a, b, u, v] = corners(c), [x, y, z, w] = corners(c)]
    glBlitFramebuffer(a, b, u, v, x, y, z, w, c.of(MASKS), c.of(&[NEAREST, LINEAR]));
    [[x, y, z, w] = corners(c)] glBlitFramebuffer(x, y, z, w, x, y, z, w, c.of(MASKS), NEAREST);
    glResolveMultisampleFramebufferAPPLE();
    [size @ [w, h, _] = flat_size(c), (format, kind, out) = destination(c, size)]
    glReadPixels(c.int(), c.int(), w, h, format, kind, out);
};
