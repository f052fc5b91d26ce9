//! Calls on buffers and fences.

use std::ptr::{null, without_provenance};

use glow::*;

use super::caller::Kind::{Buffer, Fence};
use super::{Caller, Step};

#[rustfmt::skip]
pub const TARGETS: &[u32] = &[
    ARRAY_BUFFER, ELEMENT_ARRAY_BUFFER, UNIFORM_BUFFER, TRANSFORM_FEEDBACK_BUFFER, COPY_READ_BUFFER,
    COPY_WRITE_BUFFER, PIXEL_PACK_BUFFER, PIXEL_UNPACK_BUFFER, ARRAY_BUFFER, ARRAY_BUFFER,
];
const INDEXED: &[u32] = &[UNIFORM_BUFFER, TRANSFORM_FEEDBACK_BUFFER];
#[rustfmt::skip]
const PARAMETERS: &[u32] = &[
    BUFFER_SIZE, BUFFER_USAGE, BUFFER_ACCESS, BUFFER_MAPPED, BUFFER_ACCESS_FLAGS, BUFFER_MAP_OFFSET,
    BUFFER_MAP_LENGTH,
];
#[rustfmt::skip]
const RANGES: &[u32] = &[
    UNIFORM_BUFFER_BINDING, UNIFORM_BUFFER_START, UNIFORM_BUFFER_SIZE,
    TRANSFORM_FEEDBACK_BUFFER_BINDING, TRANSFORM_FEEDBACK_BUFFER_START, TRANSFORM_FEEDBACK_BUFFER_SIZE,
];
const ACCESS: &[u32] = &[
    MAP_WRITE_BIT | MAP_FLUSH_EXPLICIT_BIT,
    MAP_READ_BIT,
    MAP_READ_BIT | MAP_WRITE_BIT,
    MAP_WRITE_BIT | MAP_INVALIDATE_RANGE_BIT | MAP_FLUSH_EXPLICIT_BIT,
    MAP_WRITE_BIT | MAP_INVALIDATE_BUFFER_BIT | MAP_UNSYNCHRONIZED_BIT,
];

/// Touches all of a mapping, as its access allows.
fn touch(c: &Caller<'_>, mapping: *mut u8, len: isize, access: u32) {
    if !mapping.is_null() && access & MAP_WRITE_BIT != 0 {
        unsafe { mapping.write_bytes(c.byte(), len as usize) };
    } else if !mapping.is_null() {
        std::hint::black_box(unsafe { std::slice::from_raw_parts(mapping, len as usize) }.to_vec());
    }
}

pub fn fence(c: &Caller<'_>) -> *const u8 {
    without_provenance(c.name(Fence) as usize)
}

pub const STEPS: &[Step] = steps! { c;
    [n = c.few(), out = c.out(n)] glGenBuffers(n, out) => |()| c.keep_first(Buffer, n, out);
    [n = c.few()] glDeleteBuffers(n, c.names(Buffer, n));
    glIsBuffer(c.name(Buffer)) -> u8;
    glBindBuffer(c.of(TARGETS), c.name_or_none(Buffer));
    glBindBuffer(c.of(TARGETS), c.name(Buffer));
    glBindBufferBase(c.of(INDEXED), c.index(), c.name(Buffer));
    glBindBufferRange(c.of(INDEXED), c.index(), c.name(Buffer), c.offset(), c.length());
    [size = c.length(), data = if c.flag() { null() } else { c.data(size as u128) }]
    glBufferData(c.of(TARGETS), size, data, c.of(&[STATIC_DRAW, STREAM_DRAW, DYNAMIC_COPY]));
    [size = c.length()] glBufferSubData(c.of(TARGETS), c.offset(), size, c.data(size as u128));
    glCopyBufferSubData(c.of(TARGETS), c.of(TARGETS), c.offset(), c.offset(), c.length());
    [len = c.length(), access = c.of(ACCESS)]
    glMapBufferRange(c.of(TARGETS), c.offset(), len, access) -> *mut u8
        => |mapping| touch(c, mapping, len, access);
    glFlushMappedBufferRange(c.of(TARGETS), c.offset(), c.length());
    glMapBufferOES(c.of(TARGETS), c.of(&[WRITE_ONLY])) -> *mut u8;
    glUnmapBuffer(c.of(TARGETS)) -> u8;
    glUnmapBufferOES(c.of(TARGETS)) -> u8;
    glGetBufferParameteriv(c.of(TARGETS), c.of(PARAMETERS), c.out::<i32>(1));
    glGetBufferParameteri64v(c.of(TARGETS), c.of(PARAMETERS), c.out::<i64>(1));
    glGetBufferPointerv(c.of(TARGETS), c.of(&[BUFFER_MAP_POINTER]), c.out::<usize>(1));
    glGetBufferPointervOES(c.of(TARGETS), c.of(&[BUFFER_MAP_POINTER]), c.out::<usize>(1));
    glGetIntegeri_v(c.of(RANGES), c.index(), c.out::<i32>(1));
    glGetInteger64i_v(c.of(RANGES), c.index(), c.out::<i64>(1));

    glFenceSync(c.of(&[SYNC_GPU_COMMANDS_COMPLETE]), c.of(&[0])) -> *const u8
        => |fence| c.keep(Fence, fence.addr() as u32);
    glDeleteSync(fence(c));
    glIsSync(fence(c)) -> u8;
    glClientWaitSync(fence(c), c.of(&[0, SYNC_FLUSH_COMMANDS_BIT]), c.pick(&[0, u64::MAX])) -> u32;
    glWaitSync(fence(c), c.of(&[0]), c.mostly(&[u64::MAX], &[0]));
    [name = c.of(&[OBJECT_TYPE, SYNC_STATUS, SYNC_CONDITION, SYNC_FLAGS]), room = c.room()]
    glGetSynciv(fence(c), name, room, c.out_or_null::<i32>(1), c.out::<i32>(room));
};
