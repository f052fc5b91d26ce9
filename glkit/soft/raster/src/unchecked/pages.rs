//! Advice to the kernel about large allocations.

/// The size of a huge page on x86-64, and on most other systems that have them.
pub(crate) const HUGE_PAGE_BYTES: usize = 2 << 20;

/// Asks for the whole huge pages within some memory to be mapped as such, where the system can do so.
pub(crate) fn prefer_huge_pages(words: &mut [u32]) {
    let skipped = words.as_ptr().addr().wrapping_neg() % HUGE_PAGE_BYTES;
    let len = size_of_val(words).saturating_sub(skipped) / HUGE_PAGE_BYTES * HUGE_PAGE_BYTES;
    if len == 0 {
        return;
    }
    #[cfg(target_os = "linux")]
    {
        use std::ffi::{c_int, c_void};
        const MADV_HUGEPAGE: c_int = 14;
        unsafe extern "C" {
            fn madvise(start: *mut c_void, len: usize, advice: c_int) -> c_int;
        }
        // SAFETY: The range is inside `words`, and the advice changes no contents. A refusal is harmless.
        unsafe {
            madvise(
                words.as_mut_ptr().byte_add(skipped).cast(),
                len,
                MADV_HUGEPAGE,
            )
        };
    }
}
