//! The exported C functions. They convert arguments, and keep panics and errors from C.

#![allow(unsafe_code)]
#![allow(non_snake_case, reason = "named as in the specifications")]

mod egl_functions;
mod gl_functions;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Once;

use crate::error::Result;
use crate::{Attribute, current, egl};

/// Runs an EGL call and records its error. One that fails returns zero.
fn call<R: Default>(name: &str, body: impl FnOnce() -> Result<R>) -> R {
    static LOGGER: Once = Once::new();
    let outcome = catch_unwind(AssertUnwindSafe(|| {
        LOGGER.call_once(crate::logger::install);
        body()
            .inspect_err(|error| log::warn!("{name}: error {:#06x}: {}", error.code, error.reason))
    }));
    let (code, result) = match outcome {
        Ok(Ok(result)) => (egl::SUCCESS, result),
        Ok(Err(error)) => (error.code, R::default()),
        Err(_) => (egl::BAD_ALLOC, R::default()),
    };
    current::ERROR.set(code);
    result
}

/// Reads a list of `EGLint` or `EGLAttrib`.
///
/// # Safety
/// `list` is null, or points to pairs followed by `EGL_NONE`.
unsafe fn attributes<T: Copy + TryInto<i32>>(mut list: *const T) -> Result<Vec<Attribute>> {
    let mut pairs = Vec::new();
    if list.is_null() {
        return Ok(pairs);
    }
    let mut next = || {
        // SAFETY: reading stops at the name EGL_NONE.
        let item = unsafe { list.read() };
        list = list.wrapping_add(1);
        item.try_into()
            .map_err(|_| error!(BAD_ATTRIBUTE, "an attribute does not fit in 32 bits"))
    };
    loop {
        match next()? {
            egl::NONE => return Ok(pairs),
            name => pairs.push((name, next()?)),
        }
    }
}

/// # Safety
/// `place` is null or writable.
unsafe fn put<T>(place: *mut T, value: T) -> Result<u32> {
    ensure!(
        !place.is_null(),
        BAD_PARAMETER,
        "the pointer for the result is null"
    );
    // SAFETY: the caller's promise.
    unsafe { place.write(value) };
    Ok(egl::TRUE)
}

/// Writes as many handles as fit and their number, or only counts them if `list` is null.
///
/// # Safety
/// `count` is null or writable, and `list` is null or has room for `room` handles.
unsafe fn put_handles(
    handles: impl Iterator<Item = usize>,
    list: *mut usize,
    room: i32,
    count: *mut i32,
) -> Result<u32> {
    ensure!(
        !count.is_null(),
        BAD_PARAMETER,
        "the pointer for the count is null"
    );
    let room = if list.is_null() {
        usize::MAX
    } else {
        room.max(0) as usize
    };
    let mut written = 0;
    for handle in handles.take(room) {
        if !list.is_null() {
            // SAFETY: fewer than `room` have been written.
            unsafe { list.add(written).write(handle) };
        }
        written += 1;
    }
    // SAFETY: the caller's promise.
    unsafe { put(count, written as i32) }
}
