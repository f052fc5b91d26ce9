//! Makes one huge allocation a crash. libFuzzer notices one only under a sanitiser, or once it is filled.

use std::alloc::{GlobalAlloc, Layout, System};

/// Fails any request for more than `BYTES`.
pub struct Capped<const BYTES: usize>;

// SAFETY: each request either fails or goes to the system's allocator as it is.
unsafe impl<const BYTES: usize> GlobalAlloc for Capped<BYTES> {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.size() > BYTES {
            return std::ptr::null_mut();
        }
        // SAFETY: the caller's promises about `layout` are those that `System` needs.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: `System` made the block, with this layout.
        unsafe { System.dealloc(pointer, layout) }
    }
}
