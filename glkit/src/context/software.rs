//! The software back end: glkit's own driver, shown through softbuffer.

use std::ffi::{CStr, c_void};

use glkit_gles::{Context, Settings, Version};

use super::driver::{Driver, Presenter};
use super::{Api, NativeApi, SharedWindow};
use crate::{Error, ErrorKind, Result};

pub(super) struct SoftwareDriver {
    context: Context,
    presenter: Option<Box<dyn Presenter>>,
}

fn failed(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Platform, cause)
}

impl SoftwareDriver {
    pub(super) fn new(api: Api, window: Option<&SharedWindow>) -> Result<Self> {
        let version = match api {
            Api::Es2 => Version::Es2,
            Api::Es3 => Version::Es3,
        };
        let settings =
            Settings::from_env().map_err(|cause| Error::new(ErrorKind::InvalidOption, cause))?;
        let context = Context::new(version, settings).map_err(failed)?;
        let presenter = match window {
            #[cfg(feature = "window")]
            Some(window) => Some(Box::new(presenter::SoftPresenter::new(&context, window)) as _),
            _ => None,
        };
        Ok(Self { context, presenter })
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

    fn presenter(&self) -> Option<&dyn Presenter> {
        self.presenter.as_deref()
    }
}

impl Drop for SoftwareDriver {
    fn drop(&mut self) {
        self.release();
    }
}

#[cfg(feature = "window")]
mod presenter {
    use std::cell::RefCell;
    use std::num::NonZeroU32;

    use super::{Context, Presenter, Result, SharedWindow, failed};
    use crate::context::Current;
    use crate::gl::Drawable;

    pub(super) struct SoftPresenter {
        context: Context,
        /// Made at the first frame, by when any context before this one has let the window go.
        surface: RefCell<Option<softbuffer::Surface<SharedWindow, SharedWindow>>>,
        window: SharedWindow,
    }

    impl SoftPresenter {
        pub(super) fn new(context: &Context, window: &SharedWindow) -> Self {
            Self {
                context: context.clone(),
                surface: RefCell::new(None),
                window: window.clone(),
            }
        }
    }

    impl Presenter for SoftPresenter {
        fn needs_texture(&self, _: &Current<'_>, _: bool) -> bool {
            false
        }

        fn present(&self, _: &Current<'_>, drawable: &Drawable) -> Result {
            let mut slot = self.surface.borrow_mut();
            let surface = match &mut *slot {
                Some(surface) => surface,
                None => {
                    let display = softbuffer::Context::new(self.window.clone()).map_err(failed)?;
                    slot.insert(
                        softbuffer::Surface::new(&display, self.window.clone()).map_err(failed)?,
                    )
                }
            };
            let side = |pixels: u32| NonZeroU32::new(pixels).unwrap_or(NonZeroU32::MIN);
            surface
                .resize(side(drawable.size().width), side(drawable.size().height))
                .map_err(failed)?;
            let mut buffer = surface.buffer_mut().map_err(failed)?;
            self.context
                .present(drawable.resolved().0.get(), &mut buffer)
                .map_err(failed)?;
            self.window.will_present();
            buffer.present().map_err(failed)
        }

        fn detach(&self) {
            self.surface.take();
        }
    }
}
