//! Memory that is written once and can then only be read and executed.
//!
//! `memmap2` would not do: on Windows it first maps its pages both writable and executable, and on
//! macOS it cannot ask for `MAP_JIT`.

use std::ffi::c_void;
use std::io;

#[derive(Debug)]
pub(super) struct Pages {
    start: *mut c_void,
    len: usize,
}

// SAFETY: The pages are owned, and belong to no thread.
unsafe impl Send for Pages {}
// SAFETY: They never change once they can be shared.
unsafe impl Sync for Pages {}

pub(super) fn executable_copy(bytes: &[u8]) -> io::Result<Pages> {
    let len = bytes.len();
    let start = system::map_writable(len).ok_or_else(io::Error::last_os_error)?;
    let pages = Pages { start, len };
    // SAFETY: The pages are ours alone, writable, and `len` bytes long.
    let succeeded = unsafe {
        start
            .cast::<u8>()
            .copy_from_nonoverlapping(bytes.as_ptr(), len);
        system::make_executable(start, len)
    };
    match succeeded {
        true => Ok(pages),
        false => Err(io::Error::last_os_error()),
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
        // SAFETY: `map_writable` gave these pages, and nothing borrows them any more.
        unsafe { system::unmap(self.start, self.len) };
    }
}

#[cfg(unix)]
mod system {
    use std::ffi::c_void;

    use libc::{MAP_ANON, MAP_FAILED, MAP_PRIVATE, PROT_EXEC, PROT_READ, PROT_WRITE};

    /// Apple's hardened runtime lets other pages be made executable, and then kills the process that
    /// runs them. With this flag, `mmap` itself fails unless the app is entitled to a JIT.
    #[cfg(target_vendor = "apple")]
    const FOR_CODE: i32 = libc::MAP_JIT;
    #[cfg(not(target_vendor = "apple"))]
    const FOR_CODE: i32 = 0;

    pub fn map_writable(len: usize) -> Option<*mut c_void> {
        let (anywhere, flags) = (std::ptr::null_mut(), MAP_PRIVATE | MAP_ANON | FOR_CODE);
        // SAFETY: This asks for new pages, and touches none that exist.
        let start = unsafe { libc::mmap(anywhere, len, PROT_READ | PROT_WRITE, flags, -1, 0) };
        (start != MAP_FAILED).then_some(start)
    }

    /// # Safety
    /// The pages are from `map_writable`, and nothing will write to them again.
    pub unsafe fn make_executable(start: *mut c_void, len: usize) -> bool {
        // SAFETY: The caller's promise.
        unsafe { libc::mprotect(start, len, PROT_READ | PROT_EXEC) == 0 }
    }

    /// # Safety
    /// The pages are from `map_writable`, and nothing will use them again.
    pub unsafe fn unmap(start: *mut c_void, len: usize) {
        // SAFETY: The caller's promise.
        unsafe { libc::munmap(start, len) };
    }
}

#[cfg(windows)]
mod system {
    use std::ffi::c_void;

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

    pub fn map_writable(len: usize) -> Option<*mut c_void> {
        let anywhere = std::ptr::null();
        // SAFETY: This asks for new pages, and touches none that exist.
        let start = unsafe { VirtualAlloc(anywhere, len, MEM_COMMIT_AND_RESERVE, PAGE_READWRITE) };
        (!start.is_null()).then_some(start)
    }

    /// # Safety
    /// The pages are from `map_writable`, and nothing will write to them again.
    pub unsafe fn make_executable(start: *mut c_void, len: usize) -> bool {
        // SAFETY: The caller's promise.
        unsafe { VirtualProtect(start, len, PAGE_EXECUTE_READ, &mut 0) != 0 }
    }

    /// # Safety
    /// The pages are from `map_writable`, and nothing will use them again.
    pub unsafe fn unmap(start: *mut c_void, _len: usize) {
        // SAFETY: The caller's promise.
        unsafe { VirtualFree(start, 0, MEM_RELEASE) };
    }
}
