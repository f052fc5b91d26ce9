//! Zeroed memory that starts on a cache line, and costs nothing until it is touched.
//!
//! A tile or a filter touches a few bytes in each of many rows, and so in each of many pages. Large
//! images therefore ask for huge pages where the system has them, which are quicker to map, too.

use super::LINE_WORDS;
use crate::OutOfMemory;

pub(super) enum Storage {
    /// Asking the allocator for alignment would make it touch every page, so the words begin at `start`.
    Heap { words: Vec<u32>, start: usize },
    #[cfg(all(target_os = "linux", target_arch = "x86_64"))]
    Mapped {
        pages: memmap2::MmapMut,
        bytes: std::ops::Range<usize>,
    },
}

impl Storage {
    pub fn zeroed(len: usize) -> Result<Self, OutOfMemory> {
        #[cfg(all(target_os = "linux", target_arch = "x86_64"))]
        if let Some(mapped) = Self::in_huge_pages(4 * len) {
            return Ok(mapped);
        }
        let mut words: Vec<u32> =
            bytemuck::try_zeroed_vec(len + LINE_WORDS).map_err(|()| OutOfMemory)?;
        let start = (words.as_ptr().addr() / 4).wrapping_neg() % LINE_WORDS;
        words.truncate(start + len);
        Ok(Self::Heap { words, start })
    }

    #[cfg(all(target_os = "linux", target_arch = "x86_64"))]
    fn in_huge_pages(len: usize) -> Option<Self> {
        const HUGE_PAGE: usize = 2 << 20;
        // The last huge page is worth its waste only if it is mostly used.
        let advised = (len + HUGE_PAGE / 4) / HUGE_PAGE * HUGE_PAGE;
        if advised == 0 {
            return None;
        }
        let pages = memmap2::MmapMut::map_anon(len.max(advised) + HUGE_PAGE).ok()?;
        let start = pages.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
        // A kernel that refuses gives ordinary pages.
        let _ = pages.advise_range(memmap2::Advice::HugePage, start, advised);
        let bytes = start..start + len;
        Some(Self::Mapped { pages, bytes })
    }

    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::Heap { words, start } => bytemuck::cast_slice(&words[*start..]),
            #[cfg(all(target_os = "linux", target_arch = "x86_64"))]
            Self::Mapped { pages, bytes } => &pages[bytes.clone()],
        }
    }

    #[inline]
    pub fn bytes_mut(&mut self) -> &mut [u8] {
        match self {
            Self::Heap { words, start } => bytemuck::cast_slice_mut(&mut words[*start..]),
            #[cfg(all(target_os = "linux", target_arch = "x86_64"))]
            Self::Mapped { pages, bytes } => &mut pages[bytes.clone()],
        }
    }
}

impl Clone for Storage {
    /// Running out of memory ends the process, as it does when a `Vec` is cloned.
    fn clone(&self) -> Self {
        let bytes = self.bytes();
        let Ok(mut copy) = Self::zeroed(bytes.len() / 4) else {
            std::alloc::handle_alloc_error(std::alloc::Layout::for_value(bytes));
        };
        copy.bytes_mut().copy_from_slice(bytes);
        copy
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_size_is_aligned_zeroed_and_copied() {
        for len in [1, 1000, 400_000, 1 << 19, (1 << 19) + 1, 1_000_000] {
            let mut storage = Storage::zeroed(len).unwrap();
            assert_eq!(storage.bytes(), vec![0; 4 * len]);
            storage.bytes_mut()[4 * len - 1] = 7;
            let copy = storage.clone();
            assert_eq!(copy.bytes(), storage.bytes());
            for storage in [storage, copy] {
                assert_eq!(storage.bytes().as_ptr().addr() % (4 * LINE_WORDS), 0);
            }
        }
    }
}
