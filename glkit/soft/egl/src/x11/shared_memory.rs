//! Memory that the X server can map too. Only Linux has it here.

#![allow(unsafe_code)]

use std::fs::File;
use std::ptr::NonNull;

pub struct SharedMemory(NonNull<[u32]>);

// SAFETY: it owns its mapping, which belongs to no thread.
unsafe impl Send for SharedMemory {}

impl SharedMemory {
    /// Zeroed words, and the file behind them.
    #[cfg(target_os = "linux")]
    pub fn new(words: usize) -> Option<(Self, File)> {
        use std::os::fd::FromRawFd;

        // SAFETY: the name is a C string.
        let descriptor = unsafe { libc::memfd_create(c"glkit frames".as_ptr(), libc::MFD_CLOEXEC) };
        // SAFETY: the descriptor is new, so nothing else owns it.
        let file = (descriptor >= 0).then(|| unsafe { File::from_raw_fd(descriptor) })?;
        file.set_len(4 * words as u64).ok()?;
        let access = libc::PROT_READ | libc::PROT_WRITE;
        // SAFETY: a new mapping of the whole file, at an address that the kernel chooses.
        let start = unsafe {
            libc::mmap(
                std::ptr::null_mut(),
                4 * words,
                access,
                libc::MAP_SHARED,
                descriptor,
                0,
            )
        };
        let start = NonNull::new(start).filter(|_| start != libc::MAP_FAILED)?;
        Some((
            Self(NonNull::slice_from_raw_parts(start.cast(), words)),
            file,
        ))
    }

    #[cfg(not(target_os = "linux"))]
    pub fn new(_words: usize) -> Option<(Self, File)> {
        None
    }

    pub fn words(&mut self) -> &mut [u32] {
        // SAFETY: the mapping lives as long as `self`, and the server only reads it.
        unsafe { self.0.as_mut() }
    }
}

#[cfg(target_os = "linux")]
impl Drop for SharedMemory {
    fn drop(&mut self) {
        // SAFETY: this is the mapping that `new` made, and no borrow of it is left.
        unsafe { libc::munmap(self.0.as_ptr().cast(), 4 * self.0.len()) };
    }
}
