//! Rendering contexts, on a native driver or on the software one.

mod builder;
mod capabilities;
mod current;
mod driver;
mod intercept;
#[cfg(feature = "native")]
mod native;
#[cfg(feature = "software")]
mod software;

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::ffi::{CString, c_void};
use std::fmt;
use std::rc::{Rc, Weak};

pub use builder::{Api, Backend, ContextBuilder, NativeApi};
pub(crate) use capabilities::Features;
pub use capabilities::Limits;
pub(crate) use current::Current;
#[cfg(feature = "window")]
pub(crate) use driver::Window;
pub(crate) use driver::{Presenter, SharedWindow};

use crate::{Error, ErrorKind, Result};

/// An OpenGL ES rendering context.
///
/// This is a handle: clones are the same context, which lives as long as any handle, any object made
/// in it, or the thread where it is current. It stays on the thread that made it.
///
/// glkit's own objects make their context current as they need it. Only raw GL calls depend on
/// [`make_current`](Self::make_current).
///
/// ```
/// use glkit::{Api, Backend, GlkContext};
///
/// let context = GlkContext::builder().api(Api::Es2).backend(Backend::Software).build()?;
/// assert!(context.limits().max_texture_size >= 2048);
/// # glkit::Result::<()>::Ok(())
/// ```
#[derive(Clone)]
#[doc(alias = "EAGLContext")]
pub struct GlkContext(Rc<Inner>);

struct Inner {
    gl: glow::Context,
    hooks: intercept::Hooks,
    capabilities: capabilities::Capabilities,
    api: Api,
    /// What was asked for, to make a replacement from.
    request: ContextBuilder,
    failed_attempts: Vec<String>,
    lost: Cell<bool>,
    /// Weak, since these hold objects that keep the context alive.
    shared: RefCell<Vec<Weak<dyn Any>>>,
    driver: Box<dyn driver::Driver>,
}

impl GlkContext {
    /// A context of exactly this version, with no window, on the first back end that has it.
    #[doc(alias = "initWithAPI")]
    pub fn new(api: Api) -> Result<Self> {
        Self::builder().api(api).build()
    }

    /// An ES 3.0 context if one can be had, otherwise ES 2.0.
    pub fn best_available() -> Result<Self> {
        Self::builder().build()
    }

    /// Starts describing a context.
    pub fn builder() -> ContextBuilder {
        ContextBuilder::default()
    }

    /// The version of OpenGL ES that it was made for. A native driver may offer more.
    pub fn api(&self) -> Api {
        self.0.api
    }

    /// [`Backend::Native`] or [`Backend::Software`].
    pub fn backend(&self) -> Backend {
        if self.native_api().is_some() {
            Backend::Native
        } else {
            Backend::Software
        }
    }

    /// What a native context runs on. `None` on the software driver.
    pub fn native_api(&self) -> Option<NativeApi> {
        self.0.driver.native_api()
    }

    /// Why each back end or version that was tried before this one could not be had.
    pub fn failed_attempts(&self) -> &[String] {
        &self.0.failed_attempts
    }

    /// The driver's name for itself and its device: `GL_RENDERER`.
    pub fn renderer_name(&self) -> &str {
        &self.0.capabilities.renderer_name
    }

    /// The sizes and counts that the driver allows.
    pub fn limits(&self) -> &Limits {
        &self.0.capabilities.limits
    }

    /// The driver's extensions, in alphabetical order.
    pub fn extensions(&self) -> impl Iterator<Item = &str> {
        self.0.capabilities.extensions.iter().map(String::as_str)
    }

    /// Whether the driver has an extension, named in full as in `GL_OES_texture_npot`.
    pub fn has_extension(&self, name: &str) -> bool {
        self.0.capabilities.extensions.contains(name)
    }

    /// Raw GL. The context must be current for each call, as it is while a delegate sets up, updates,
    /// draws or is dropped. Framebuffer 0 is the drawable of the view that last drew or was bound.
    pub fn gl(&self) -> &glow::Context {
        &self.0.gl
    }

    /// The loader behind [`gl`](Self::gl), for libraries with their own bindings or another version
    /// of glow. Ask while the context is current. An unknown name may give null.
    pub fn get_proc_address(&self, name: &str) -> *const c_void {
        CString::new(name).map_or(std::ptr::null(), |name| {
            intercept::load(&*self.0.driver, &name)
        })
    }

    /// The context's one value of type `T`, from `make` unless somebody still holds it.
    ///
    /// This is how renderers, in one window or in several, use the same meshes and textures.
    pub fn shared<T: 'static>(&self, make: impl FnOnce(&Self) -> Result<T>) -> Result<Rc<T>> {
        let held = self
            .0
            .shared
            .borrow()
            .iter()
            .find_map(|value| value.upgrade()?.downcast().ok());
        held.map_or_else(
            || {
                let value = Rc::new(make(self)?);
                let mut shared = self.0.shared.borrow_mut();
                shared.retain(|value| value.strong_count() > 0);
                shared.push(Rc::downgrade(&value) as Weak<dyn Any>);
                Ok(value)
            },
            Ok,
        )
    }

    /// Whether the context was lost, to a GPU reset for instance. Its objects then only return errors.
    pub fn is_lost(&self) -> bool {
        self.0.lost.get()
    }

    /// Marks the context as lost, to test that an app recovers.
    pub fn simulate_loss(&self) {
        self.0.lost.set(true);
    }

    pub(crate) fn features(&self) -> &Features {
        &self.0.capabilities.features
    }

    pub(crate) fn presenter(&self) -> Option<&dyn Presenter> {
        self.0.driver.presenter()
    }

    /// A new context like this one and for the same window. `None` keeps the back end asked for.
    pub(crate) fn replacement(
        &self,
        backend: Option<Backend>,
        window: Option<&SharedWindow>,
    ) -> Result<Self> {
        let request = self.0.request.clone().api(self.api());
        match backend {
            Some(backend) => request.backend(backend).build_for(window),
            None => request.build_for(window),
        }
    }

    /// Lets go of the window, so that another context can have it.
    pub(crate) fn detach_window(&self) {
        if self.is_current() {
            Self::clear_current();
        }
        if let Some(presenter) = self.presenter() {
            presenter.detach();
        }
    }

    /// Passes a driver's result on, remembering a loss.
    pub(crate) fn note_loss<T>(&self, result: Result<T>) -> Result<T> {
        result.inspect_err(|error| {
            if error.kind() == ErrorKind::ContextLost {
                self.0.lost.set(true);
            }
        })
    }

    /// GL would take an object of another context for whatever has the same number in this one.
    pub(crate) fn check_owns(&self, owner: &Self, what: &str) -> Result {
        if self != owner {
            return Err(Error::invalid(format_args!(
                "the {what} belongs to another context"
            )));
        }
        Ok(())
    }
}

impl PartialEq for GlkContext {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for GlkContext {}

impl fmt::Debug for GlkContext {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GlkContext")
            .field("api", &self.api())
            .field("backend", &self.backend())
            .field("renderer_name", &self.renderer_name())
            .finish_non_exhaustive()
    }
}
