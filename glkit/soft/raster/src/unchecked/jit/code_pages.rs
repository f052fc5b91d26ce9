//! Memory that is written once and can then only be read and executed.

pub(super) use system::{Pages, executable_copy};

#[cfg(not(windows))]
mod system {
    pub use memmap2::Mmap as Pages;

    pub fn executable_copy(bytes: &[u8]) -> std::io::Result<Pages> {
        let mut pages = memmap2::MmapMut::map_anon(bytes.len())?;
        pages.copy_from_slice(bytes);
        pages.make_exec()
    }
}

/// On Windows, `memmap2` first maps its pages both writable and executable.
#[cfg(windows)]
mod system {
    use std::ffi::c_void;
    use std::io;

    const MEM_COMMIT_AND_RESERVE: u32 = 0x3000;
    const MEM_RELEASE: u32 = 0x8000;
    const PAGE_READWRITE: u32 = 0x04;
    const PAGE_EXECUTE_READ: u32 = 0x20;

    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn VirtualAlloc(at: *const c_void, len: usize, kind: u32, access: u32) -> *mut c_void;
        fn VirtualProtect(at: *const c_void, len: usize, access: u32, before: *mut u32) -> i32;
        fn VirtualFree(at: *mut c_void, len: usize, kind: u32) -> i32;
    }

    #[derive(Debug)]
    pub struct Pages {
        start: *mut c_void,
        len: usize,
    }

    // SAFETY: The pages are owned, and belong to no thread.
    unsafe impl Send for Pages {}
    // SAFETY: They never change once they can be shared.
    unsafe impl Sync for Pages {}

    pub fn executable_copy(bytes: &[u8]) -> io::Result<Pages> {
        let (anywhere, len) = (std::ptr::null(), bytes.len());
        // SAFETY: This asks for new pages, and touches none that exist.
        let start = unsafe { VirtualAlloc(anywhere, len, MEM_COMMIT_AND_RESERVE, PAGE_READWRITE) };
        if start.is_null() {
            return Err(io::Error::last_os_error());
        }
        let pages = Pages { start, len };
        // SAFETY: The pages are ours alone, writable, and `len` bytes long.
        let succeeded = unsafe {
            start
                .cast::<u8>()
                .copy_from_nonoverlapping(bytes.as_ptr(), len);
            VirtualProtect(start, len, PAGE_EXECUTE_READ, &mut 0)
        };
        match succeeded {
            0 => Err(io::Error::last_os_error()),
            _ => Ok(pages),
        }
    }

    impl std::ops::Deref for Pages {
        type Target = [u8];

        fn deref(&self) -> &[u8] {
            // SAFETY: The pages are readable and filled, and last as long as `self`.
            unsafe { std::slice::from_raw_parts(self.start.cast(), self.len) }
        }
    }

    impl Drop for Pages {
        fn drop(&mut self) {
            // SAFETY: `VirtualAlloc` gave this address, and nothing borrows the pages any more.
            unsafe { VirtualFree(self.start, 0, MEM_RELEASE) };
        }
    }
}
