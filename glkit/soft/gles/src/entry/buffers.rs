//! Entry points for buffers and fences.

use std::ffi::c_void;
use std::ptr::{with_exposed_provenance_mut, without_provenance};

use crate::base::error::unsigned;
use crate::base::gl::{self, Enum};
use crate::client::memory::{count, input, output, put, put_some};

entry_points! { gl;
    Es2 glGenBuffers(n: i32, names: *mut u32) {
        gl.shared.buffers.generate(output(names, count(n)?)?)?
    }
    Es2 glDeleteBuffers(n: i32, names: *const u32) { gl.delete_buffers(input(names, count(n)?)?) }
    Es2 glIsBuffer(name: u32) -> u8 { gl.shared.buffers.contains(name).into() }
    Es2 glBindBuffer(target: Enum, name: u32) { gl.bind_buffer(target, name)? }
    Es3 glBindBufferBase(target: Enum, index: u32, name: u32) {
        gl.bind_buffer_range(target, index, name, None)?
    }
    Es3 glBindBufferRange(target: Enum, index: u32, name: u32, offset: isize, size: isize) {
        gl.bind_buffer_range(target, index, name, Some((offset, size)))?
    }
    Es2 glBufferData(target: Enum, size: isize, data: *const c_void, usage: Enum) {
        let len = unsigned("size", size)?;
        let data = if data.is_null() { None } else { Some(input(data.cast(), len)?) };
        gl.buffer_data(target, len, data, usage)?
    }
    Es2 glBufferSubData(target: Enum, offset: isize, size: isize, data: *const c_void) {
        gl.buffer_sub_data(target, offset, size, |len| input(data.cast(), len))?
    }
    Es3 glCopyBufferSubData(
        from: Enum, to: Enum, from_offset: isize, to_offset: isize, size: isize
    ) {
        gl.copy_buffer_sub_data((from, from_offset), (to, to_offset), size)?
    }
    Es3 glMapBufferRange(target: Enum, offset: isize, length: isize, access: u32) -> *mut c_void {
        with_exposed_provenance_mut(gl.map_buffer_range(target, offset, length, access)?)
    }
    Es3 glFlushMappedBufferRange(target: Enum, offset: isize, length: isize) {
        gl.flush_mapped_buffer_range(target, offset, length)?
    }
    Es3 glUnmapBuffer(target: Enum) -> u8 { gl.unmap_buffer(target)?.into() }
    Es2 glGetBufferParameteriv(target: Enum, name: Enum, out: *mut i32) {
        put(out, &gl.get_buffer_parameter(target, name)?.ints())?
    }
    Es3 glGetBufferParameteri64v(target: Enum, name: Enum, out: *mut i64) {
        put(out, &gl.get_buffer_parameter(target, name)?.int64s())?
    }
    Es3 glGetBufferPointerv(target: Enum, name: Enum, out: *mut *mut c_void) {
        put(out, &[with_exposed_provenance_mut(gl.get_buffer_pointer(target, name)?)])?
    }

    Es2 glMapBufferOES(target: Enum, access: Enum) -> *mut c_void {
        with_exposed_provenance_mut(gl.map_buffer(target, access)?)
    }
    Es2 glUnmapBufferOES(target: Enum) -> u8 { gl.unmap_buffer(target)?.into() }
    Es2 glGetBufferPointervOES(target: Enum, name: Enum, out: *mut *mut c_void) {
        put(out, &[with_exposed_provenance_mut(gl.get_buffer_pointer(target, name)?)])?
    }

    Es3 glFenceSync(condition: Enum, flags: u32) -> *const c_void {
        without_provenance(gl.fence_sync(condition, flags)?)
    }
    Es3 glDeleteSync(fence: *const c_void) { gl.delete_sync(fence.addr())? }
    Es3 glIsSync(fence: *const c_void) -> u8 { gl.shared.fences.contains_key(&fence.addr()).into() }
    Es3 glClientWaitSync(fence: *const c_void, flags: u32, timeout: u64) -> Enum {
        gl.client_wait_sync(fence.addr(), flags)?;
        gl::ALREADY_SIGNALED
    } => gl::WAIT_FAILED;
    Es3 glWaitSync(fence: *const c_void, flags: u32, timeout: u64) {
        gl.wait_sync(fence.addr(), flags, timeout)?
    }
    Es3 glGetSynciv(fence: *const c_void, name: Enum, room: i32, written: *mut i32, out: *mut i32) {
        put_some(&gl.get_sync(fence.addr(), name)?.ints(), room, written, out)?
    }
}
