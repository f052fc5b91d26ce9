//! Reads and writes the application's memory. Null is an error, and no alignment is assumed.

use std::ops::Range;

use crate::error::{Result, count, require_operation, require_value};
use crate::values::Number;

fn not_null<T>(pointer: *const T) -> Result {
    require_value(!pointer.is_null(), "a pointer is null")
}

/// # Safety
/// `pointer` is null or points to `N` values.
pub(super) unsafe fn array<T: Copy, const N: usize>(pointer: *const T) -> Result<[T; N]> {
    not_null(pointer)?;
    // SAFETY: the caller's promise.
    Ok(unsafe { pointer.cast::<[T; N]>().read_unaligned() })
}

/// What a `Given::Array` reads with.
///
/// # Safety
/// `pointer` is null or valid at each index that the result is called with.
pub(super) unsafe fn reader<T: Copy>(
    pointer: *const T,
    wrap: fn(T) -> Number,
) -> Result<impl Fn(usize) -> Number> {
    not_null(pointer)?;
    // SAFETY: the caller's promise.
    Ok(move |index| wrap(unsafe { pointer.add(index).read_unaligned() }))
}

/// What a `Memory` reads with.
///
/// # Safety
/// The addresses are exposed, and their memory is readable and unchanged for `'a`.
pub(super) unsafe fn bytes<'a>(range: Range<usize>) -> Result<&'a [u8]> {
    if range.is_empty() && range.end != usize::MAX {
        return Ok(&[]);
    }
    require_operation(
        range.start != 0,
        "a pointer is null, and no buffer is bound",
    )?;
    let possible = range.end != usize::MAX && isize::try_from(range.len()).is_ok();
    require_operation(possible, "the data would reach past the end of memory")?;
    // SAFETY: the caller's promise.
    Ok(unsafe {
        std::slice::from_raw_parts(std::ptr::with_exposed_provenance(range.start), range.len())
    })
}

/// # Safety
/// `pointer` is null or has room for the values.
pub(super) unsafe fn put<T: Copy>(pointer: *mut T, values: &[T]) -> Result {
    not_null(pointer)?;
    for (index, &value) in values.iter().enumerate() {
        // SAFETY: the caller's promise.
        unsafe { pointer.add(index).write_unaligned(value) };
    }
    Ok(())
}

/// # Safety
/// `names` is null or has room for `length` names.
pub(super) unsafe fn generate(
    length: i32,
    names: *mut u32,
    mut make: impl FnMut() -> Result<u32>,
) -> Result {
    for index in 0..count(length)? {
        not_null(names)?;
        // SAFETY: the caller's promise.
        unsafe { names.add(index).write_unaligned(make()?) };
    }
    Ok(())
}

/// # Safety
/// `names` is null or points to `length` names.
pub(super) unsafe fn each_name(length: i32, names: *const u32, mut act: impl FnMut(u32)) -> Result {
    for index in 0..count(length)? {
        not_null(names)?;
        // SAFETY: the caller's promise.
        act(unsafe { names.add(index).read_unaligned() });
    }
    Ok(())
}

/// # Safety
/// `pointer` is null or has room for `length` bytes, which nothing else uses for `'a`.
pub(super) unsafe fn room<'a>(pointer: *mut u8, length: usize) -> Result<&'a mut [u8]> {
    if length == 0 {
        return Ok(&mut []);
    }
    not_null(pointer)?;
    require_value(
        isize::try_from(length).is_ok(),
        "the data would not fit in memory",
    )?;
    // SAFETY: the caller's promise.
    Ok(unsafe { std::slice::from_raw_parts_mut(pointer, length) })
}
