//! Entry points for KHR_debug and EXT_debug_marker.

use std::ffi::{c_char, c_void};
use std::ptr::with_exposed_provenance_mut;

use crate::base::error::{Result, unsigned};
use crate::base::gl::{self, Enum};
use crate::client::callback::{Callback, Function};
use crate::client::memory::{count, counted, input, put, put_optional, put_text};
use crate::commands::labels::set_label;
use crate::debug::{Debug, Header, Message};

/// Where `glGetDebugMessageLog` writes. Each pointer may be null.
struct LogOutputs {
    /// Sources, types, ids, severities and lengths.
    fields: [*mut u32; 5],
    text: *mut c_char,
    room: i32,
}

/// Moves up to `most` messages out of the log. The pointers are valid for that many, and for `room`
/// bytes of text.
unsafe fn fetch_log(debug: &mut Debug, most: u32, mut out: LogOutputs) -> Result<u32> {
    let mut room: usize = if out.text.is_null() {
        usize::MAX
    } else {
        unsigned("buffer's size", out.room)?
    };
    let mut fetched = 0;
    while let Some(Message { header, text }) = debug.log.front()
        && fetched < most
        && text.len() <= room
    {
        let values = header.words().into_iter().chain([text.len() as u32]);
        for (field, value) in out.fields.into_iter().zip(values) {
            if !field.is_null() {
                // SAFETY: fewer than `most` have been written.
                unsafe { put(field.wrapping_add(fetched as usize), &[value]) }?;
            }
        }
        if !out.text.is_null() {
            // SAFETY: the text fits in the room that is left.
            unsafe { put(out.text.cast(), text) }?;
            out.text = out.text.wrapping_add(text.len());
            room -= text.len();
        }
        debug.log.pop_front();
        fetched += 1;
    }
    Ok(fetched)
}

/// A label, of which null is none. The pointer is as [`counted`] needs it.
unsafe fn label_text<'a>(text: *const c_char, len: i32) -> Result<&'a [u8]> {
    if text.is_null() {
        Ok(&[])
    } else {
        // SAFETY: the caller's promise.
        unsafe { counted(text, len) }
    }
}

/// Writes a label, or with a null `out` only its length. The pointers are as [`put_text`] needs them.
unsafe fn put_label(label: &[u8], room: i32, written: *mut i32, out: *mut c_char) -> Result {
    // SAFETY: the caller's promise.
    unsafe {
        if out.is_null() && room >= 0 {
            put_optional(written, label.len() as i32)
        } else {
            put_text(label, room, written, out)
        }
    }
}

/// A marker becomes a debug message. A length of 0 means that its text is terminated.
unsafe fn mark(debug: &mut Debug, kind: Enum, len: i32, text: *const c_char) -> Result {
    // SAFETY: the caller's promise.
    let text = unsafe { label_text(text, if len == 0 { -1 } else { len }) }?;
    debug.post(
        Header::notification(gl::DEBUG_SOURCE_APPLICATION, kind, 0),
        text,
    );
    Ok(())
}

entry_points! { gl;
    Es2 glDebugMessageControl(
        source: Enum, kind: Enum, severity: Enum, n: i32, ids: *const u32, enabled: u8
    ) {
        gl.state.debug.control([source, kind, severity], input(ids, count(n)?)?, enabled != 0)?
    }
    Es2 glDebugMessageInsert(
        source: Enum, kind: Enum, id: u32, severity: Enum, len: i32, text: *const c_char
    ) {
        gl.state.debug.insert(Header { source, kind, id, severity }, counted(text, len)?)?
    }
    Es2 glDebugMessageCallback(function: Option<Function>, user: *const c_void) {
        gl.state.debug.callback = Callback::new(function, user)
    }
    Es2 glGetDebugMessageLog(
        most: u32, room: i32, sources: *mut Enum, kinds: *mut Enum, ids: *mut u32,
        severities: *mut Enum, lengths: *mut i32, text: *mut c_char
    ) -> u32 {
        let fields = [sources, kinds, ids, severities, lengths.cast()];
        fetch_log(&mut gl.state.debug, most, LogOutputs { fields, text, room })?
    }
    Es2 glGetPointerv(name: Enum, out: *mut *mut c_void) {
        put(out, &[with_exposed_provenance_mut(gl.state.debug.get_pointer(name)?)])?
    }
    Es2 glPushDebugGroup(source: Enum, id: u32, len: i32, text: *const c_char) {
        gl.state.debug.push_group(source, id, counted(text, len)?)?
    }
    Es2 glPopDebugGroup() { gl.state.debug.pop_group()? }

    Es2 glObjectLabel(kind: Enum, name: u32, len: i32, text: *const c_char) {
        set_label(gl.label(kind, name)?, label_text(text, len)?)?
    }
    Es2 glGetObjectLabel(kind: Enum, name: u32, room: i32, written: *mut i32, out: *mut c_char) {
        put_label(gl.label(kind, name)?, room, written, out)?
    }
    Es2 glObjectPtrLabel(fence: *const c_void, len: i32, text: *const c_char) {
        set_label(gl.fence_label(fence.addr())?, label_text(text, len)?)?
    }
    Es2 glGetObjectPtrLabel(fence: *const c_void, room: i32, written: *mut i32, out: *mut c_char) {
        put_label(gl.fence_label(fence.addr())?, room, written, out)?
    }

    Es2 glInsertEventMarkerEXT(len: i32, text: *const c_char) {
        mark(&mut gl.state.debug, gl::DEBUG_TYPE_MARKER, len, text)?
    }
    Es2 glPushGroupMarkerEXT(len: i32, text: *const c_char) {
        mark(&mut gl.state.debug, gl::DEBUG_TYPE_PUSH_GROUP, len, text)?
    }
    Es2 glPopGroupMarkerEXT() {
        mark(&mut gl.state.debug, gl::DEBUG_TYPE_POP_GROUP, 0, std::ptr::null())?
    }
}
