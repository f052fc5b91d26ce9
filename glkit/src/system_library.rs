//! Checks for the shared libraries whose absence would make a dependency panic.
#![allow(unsafe_code)]

use crate::{Error, ErrorKind, Result};

pub(crate) fn require(name: &'static str) -> Result {
    // SAFETY: these are the window system's own libraries, which are about to be loaded anyway.
    match unsafe { libloading::Library::new(name) } {
        // Unloading it only to load it again would waste start-up time.
        Ok(library) => {
            std::mem::forget(library);
            Ok(())
        }
        Err(cause) => Err(Error::new(
            ErrorKind::Platform,
            format_args!("the system library {name} is missing or broken ({cause})"),
        )),
    }
}
