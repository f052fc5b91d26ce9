//! The application's pointers, turned into slices.
//!
//! Every function here has one contract: a pointer is null, or is valid for the stated number of
//! elements until the entry point returns, and nothing else writes (or, for an output, reads) that
//! memory meanwhile. Null, misaligned and impossibly long arguments become GL errors.

use std::borrow::Cow;
use std::ffi::{CStr, c_char};
use std::mem::MaybeUninit;

use crate::base::error::{Result, unsigned};

fn check<T>(pointer: *const T, len: usize) -> Result {
    ensure!(
        !pointer.is_null(),
        INVALID_VALUE,
        "a pointer is null where data is needed"
    );
    ensure!(
        pointer.is_aligned(),
        INVALID_VALUE,
        "{pointer:p} is not aligned for its type"
    );
    let bytes = len
        .checked_mul(size_of::<T>())
        .filter(|&bytes| isize::try_from(bytes).is_ok());
    ensure!(
        bytes
            .and_then(|bytes| pointer.addr().checked_add(bytes))
            .is_some(),
        INVALID_VALUE,
        "{len} elements from {pointer:p} cannot be in memory"
    );
    Ok(())
}

/// A number of elements.
pub(crate) fn count(count: i32) -> Result<usize> {
    unsigned("count", count)
}

pub(crate) unsafe fn input<'a, T>(pointer: *const T, len: usize) -> Result<&'a [T]> {
    if len == 0 {
        return Ok(&[]);
    }
    check(pointer, len)?;
    // SAFETY: `check` has seen to null, alignment and length; the module's contract gives the rest.
    Ok(unsafe { std::slice::from_raw_parts(pointer, len) })
}

pub(crate) unsafe fn input_array<T: Copy, const N: usize>(pointer: *const T) -> Result<[T; N]> {
    // SAFETY: the module's contract, for `N` elements.
    Ok(unsafe { input(pointer.cast::<[T; N]>(), 1) }?[0])
}

pub(crate) unsafe fn output<'a, T>(
    pointer: *mut T,
    len: usize,
) -> Result<&'a mut [MaybeUninit<T>]> {
    if len == 0 {
        return Ok(&mut []);
    }
    check(pointer, len)?;
    // SAFETY: `check` has seen to null, alignment and length; the module's contract gives the rest.
    Ok(unsafe { std::slice::from_raw_parts_mut(pointer.cast(), len) })
}

pub(crate) unsafe fn put<T: Copy>(pointer: *mut T, values: &[T]) -> Result {
    // SAFETY: the module's contract, for as many elements as there are values.
    for (place, &value) in unsafe { output(pointer, values.len()) }?
        .iter_mut()
        .zip(values)
    {
        place.write(value);
    }
    Ok(())
}

/// Writes a result that the application may decline with a null pointer.
pub(crate) unsafe fn put_optional<T: Copy>(pointer: *mut T, value: T) -> Result {
    if pointer.is_null() {
        return Ok(());
    }
    // SAFETY: the module's contract, for one element.
    unsafe { put(pointer, &[value]) }
}

/// Writes as many values as there is room for, and how many that was.
pub(crate) unsafe fn put_some<T: Copy>(
    values: &[T],
    room: i32,
    written: *mut i32,
    pointer: *mut T,
) -> Result {
    let len = values.len().min(unsigned("buffer's size", room)?);
    // SAFETY: the module's contract, for `room` elements and for one.
    unsafe {
        put(pointer, &values[..len])?;
        put_optional(written, len as i32)
    }
}

/// Writes as much text as there is room for with a terminator, and its length without.
pub(crate) unsafe fn put_text(
    text: impl AsRef<[u8]>,
    room: i32,
    written: *mut i32,
    pointer: *mut c_char,
) -> Result {
    let room: usize = unsigned("buffer's size", room)?;
    let text = text.as_ref();
    let len = text.len().min(room.saturating_sub(1));
    // SAFETY: the module's contract, for `room` bytes and for one integer.
    unsafe {
        if room > 0 {
            put(pointer.cast(), &text[..len])?;
            put(pointer.wrapping_add(len), &[0])?;
        }
        put_optional(written, len as i32)
    }
}

unsafe fn terminated<'a>(pointer: *const c_char) -> Result<&'a CStr> {
    check(pointer, 1)?;
    // SAFETY: not null, and by the module's contract valid up to its terminator.
    Ok(unsafe { CStr::from_ptr(pointer) })
}

/// A terminated name. One that is not UTF-8 matches nothing in a shader either way.
pub(crate) unsafe fn text<'a>(pointer: *const c_char) -> Result<Cow<'a, str>> {
    // SAFETY: the module's contract, up to the terminator.
    Ok(unsafe { terminated(pointer) }?.to_string_lossy())
}

/// A string with a length, or with a terminator if the length is negative.
pub(crate) unsafe fn counted<'a>(pointer: *const c_char, len: i32) -> Result<&'a [u8]> {
    // SAFETY: the module's contract, for that length or up to the terminator.
    unsafe {
        match usize::try_from(len) {
            Ok(len) => input(pointer.cast(), len),
            Err(_) => Ok(terminated(pointer)?.to_bytes()),
        }
    }
}

/// Joins strings. Each is terminated if `lengths` is null or its length is negative.
pub(crate) unsafe fn joined(strings: &[*const c_char], lengths: *const i32) -> Result<Vec<u8>> {
    let lengths = if lengths.is_null() {
        &[]
    } else {
        // SAFETY: the module's contract, for one length for each string.
        unsafe { input(lengths, strings.len()) }?
    };
    let mut source = Vec::new();
    for (index, &string) in strings.iter().enumerate() {
        // SAFETY: the module's contract, for the length that came with the string.
        let part = unsafe { counted(string, lengths.get(index).copied().unwrap_or(-1)) }?;
        source.try_reserve(part.len())?;
        source.extend_from_slice(part);
    }
    Ok(source)
}

/// The application's promise, for the length of one call, that its pixels and arrays are where it
/// said.
///
/// Their extent depends on GL state, so only the command can work it out. A command asks for
/// nothing but an address that the application gave, and the bytes that the specification has the
/// call touch there.
pub(crate) struct ClientMemory(());

impl ClientMemory {
    /// The caller is an entry point, and lends the result only to its own command.
    pub(crate) unsafe fn new() -> Self {
        Self(())
    }

    /// `len` bytes that begin `skip` bytes after an address.
    pub fn read(&self, address: usize, skip: usize, len: usize) -> Result<&[u8]> {
        Self::check_address(address, len)?;
        let start = std::ptr::with_exposed_provenance(address.saturating_add(skip));
        // SAFETY: this value stands for the application's promise; the slice cannot outlive it.
        unsafe { input(start, len) }
    }

    /// The bytes may never have been written, so a command reads none that it has not written itself.
    pub fn write(&mut self, address: usize, len: usize) -> Result<&mut [u8]> {
        Self::check_address(address, len)?;
        let start = std::ptr::with_exposed_provenance_mut::<u8>(address);
        // SAFETY: as for `read`, and the borrow keeps this the only slice. Both types have one layout.
        Ok(unsafe { &mut *(std::ptr::from_mut(output(start, len)?) as *mut [u8]) })
    }

    /// No system maps the first page, so an address in it is an offset whose buffer was forgotten.
    fn check_address(address: usize, len: usize) -> Result {
        ensure!(
            len == 0 || !(1..4096).contains(&address),
            INVALID_OPERATION,
            "{address} looks like an offset, but no buffer was bound for it"
        );
        Ok(())
    }
}
