//! The software back end: glkit's own driver, shown as plain pixels.

#[cfg(all(feature = "window", target_vendor = "apple"))]
mod sublayer;
#[cfg(feature = "window")]
mod surface;
// Without the native back end a program does not link to GL, and need not find it to start.
#[cfg(all(feature = "window", feature = "native", windows))]
mod wgl_surface;

#[cfg(feature = "window")]
use std::cell::RefCell;
use std::ffi::{CStr, c_void};

use glkit_gles::{Context, Settings, Version};

use super::driver::{Driver, GroupRoot, Presentation};
use super::{Api, NativeApi};
use crate::{Error, ErrorKind, HostWindow, Result};

pub(super) struct SoftwareDriver {
    context: Context,
    /// Each is made at its first frame, by when any context before this one has let the window go.
    #[cfg(feature = "window")]
    surfaces: RefCell<Vec<(HostWindow, surface::Surface)>>,
}

fn failed(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Platform, cause)
}

impl SoftwareDriver {
    pub(super) fn new(api: Api) -> Result<Self> {
        let version = match api {
            Api::Es1 | Api::Es2 => Version::Es2,
            Api::Es3 => Version::Es3,
        };
        let settings =
            Settings::from_env().map_err(|cause| Error::new(ErrorKind::InvalidOption, cause))?;
        Context::new(version, settings)
            .map(Self::around)
            .map_err(failed)
    }

    fn around(context: Context) -> Self {
        Self {
            context,
            #[cfg(feature = "window")]
            surfaces: RefCell::default(),
        }
    }
}

impl GroupRoot for Context {
    fn new_member(&self, _: Option<&HostWindow>) -> Result<Box<dyn Driver>> {
        Ok(Box::new(SoftwareDriver::around(
            self.new_sharing().map_err(failed)?,
        )))
    }
}

impl Driver for SoftwareDriver {
    fn native_api(&self) -> Option<NativeApi> {
        None
    }

    fn make_current(&self) -> Result {
        self.context.make_current().map_err(failed)
    }

    fn is_current(&self) -> bool {
        self.context.is_current()
    }

    fn release(&self) {
        if self.is_current() {
            Context::release_current();
        }
    }

    fn proc_address(&self, name: &CStr) -> *const c_void {
        name.to_str()
            .map_or(std::ptr::null(), glkit_gles::proc_address)
    }

    fn take_drawing_failure(&self) -> Option<Error> {
        self.context
            .take_drawing_failure()
            .map(|(code, reason)| match code {
                glow::OUT_OF_MEMORY => Error::new(ErrorKind::OutOfMemory, reason),
                _ => Error::new(ErrorKind::Shader, reason),
            })
    }

    fn group_root(&self) -> Result<Box<dyn GroupRoot>> {
        Ok(Box::new(self.context.new_sharing().map_err(failed)?))
    }

    fn check_window(&self, window: &HostWindow) -> Result {
        if !cfg!(feature = "window") {
            return Err(Error::unsupported(
                "glkit was built without its `window` feature",
            ));
        }
        window.raw_handles().map(drop)
    }

    #[cfg(feature = "window")]
    fn present(&self, window: &HostWindow, frame: &Presentation<'_>) -> Result {
        let mut surfaces = self.surfaces.borrow_mut();
        let index = surfaces
            .iter()
            .position(|(attached, _)| attached == window)
            .unwrap_or(surfaces.len());
        if index == surfaces.len() {
            surfaces.push((window.clone(), surface::Surface::new(window)?));
        }
        surfaces[index].1.present(frame.size, |pixels| {
            self.context
                .present(frame.framebuffer.0.get(), pixels)
                .map_err(failed)
        })
    }

    #[cfg(not(feature = "window"))]
    fn present(&self, window: &HostWindow, frame: &Presentation<'_>) -> Result {
        self.check_window(window)
            .map_err(|error| error.during(format_args!("cannot present {} pixels", frame.size)))
    }

    fn detach(&self, _window: &HostWindow) {
        #[cfg(feature = "window")]
        self.surfaces
            .borrow_mut()
            .retain(|(attached, _)| attached != _window);
    }
}

impl Drop for SoftwareDriver {
    fn drop(&mut self) {
        self.release();
    }
}
