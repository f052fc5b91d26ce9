//! Rendering contexts, on a native driver or on the software one.

mod background;
mod builder;
mod capabilities;
mod current;
mod driver;
#[cfg(feature = "es1")]
mod es1;
mod intercept;
mod kind;
#[cfg(feature = "native")]
mod native;
mod observer;
mod reentry;
mod sharegroup;
#[cfg(feature = "software")]
mod software;
mod tracking;
mod trampolines;

use std::any::Any;
use std::cell::{Cell, OnceCell, RefCell};
use std::ffi::{CStr, CString, c_void};
use std::fmt;
use std::rc::{Rc, Weak};

pub(crate) use background::Listener;
pub use builder::ContextBuilder;
pub(crate) use capabilities::Features;
pub use capabilities::Limits;
pub(crate) use current::Current;
pub(crate) use driver::Presentation;
pub(crate) use intercept::joined_source;
pub use kind::{Api, Backend, NativeApi};
pub(crate) use observer::{Observation, Observer};
pub(crate) use reentry::{Seal, call_out, warn_later_of_error};
pub use sharegroup::GlkSharegroup;

use crate::{Error, ErrorKind, HostWindow, PixelSize, Result};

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
    /// First, so that its thread ends before the driver goes.
    background: background::Background,
    gl: capabilities::Functions,
    hooks: intercept::Hooks,
    #[cfg(feature = "es1")]
    layer: OnceCell<glkit_es1::Layer>,
    observer: OnceCell<Box<dyn Observer>>,
    /// Errors for its views to show, for as long as somebody holds them.
    notices: RefCell<Vec<Weak<str>>>,
    tracking: tracking::Tracking,
    capabilities: capabilities::Capabilities,
    group: GlkSharegroup,
    /// What was asked for, to make a replacement from.
    request: ContextBuilder,
    failed_attempts: Vec<String>,
    lost: Cell<bool>,
    /// What replaced it after a loss, for its other views to move to as well.
    successor: RefCell<Weak<Inner>>,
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

    /// An ES 3.0 context if one can be had, otherwise ES 2.0. It is never ES 1.1.
    pub fn best_available() -> Result<Self> {
        Self::builder().build()
    }

    /// Starts describing a context.
    pub fn builder() -> ContextBuilder {
        ContextBuilder::default()
    }

    /// The version of OpenGL ES that it was made for. A native driver may offer more.
    pub fn api(&self) -> Api {
        self.0.group.api()
    }

    /// The version that its driver was asked for: [`api`](Self::api), or what lies beneath ES 1.1.
    pub fn driver_api(&self) -> Api {
        self.0.group.kind().driver_api
    }

    /// [`Backend::Native`] or [`Backend::Software`].
    pub fn backend(&self) -> Backend {
        self.0.group.backend()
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

    /// The extensions of [`gl`](Self::gl), in alphabetical order.
    pub fn extensions(&self) -> impl Iterator<Item = &str> {
        self.0.capabilities.extensions.iter().map(String::as_str)
    }

    /// Whether the driver has an extension, named in full as in `GL_OES_texture_npot`.
    pub fn has_extension(&self, name: &str) -> bool {
        self.0.capabilities.extensions.contains(name)
    }

    /// Raw GL. The context must be current for each call, as it is while a delegate sets up, updates,
    /// draws or is dropped. Framebuffer 0 is the drawable of the view that last drew or was bound.
    ///
    /// In an [ES 1.1](Api::Es1) context this is OpenGL ES 2.0, on the same objects and framebuffer.
    pub fn gl(&self) -> &glow::Context {
        &self.0.gl.raw
    }

    /// The loader behind [`gl`](Self::gl), for libraries with their own bindings or another version
    /// of glow. Ask while the context is current. An unknown name may give null.
    ///
    /// Its functions tell glkit of each call, so they can be mixed freely with safe draws. For those of
    /// another loader, see [`make_current`](Self::make_current).
    ///
    /// In an [ES 1.1](Api::Es1) context it gives the functions of ES 1.1 instead, and no others.
    pub fn get_proc_address(&self, name: &str) -> *const c_void {
        CString::new(name).map_or(std::ptr::null(), |name| match self.api() {
            #[cfg(feature = "es1")]
            Api::Es1 => glkit_es1::proc_address(&name),
            _ => self.address(&name),
        })
    }

    fn address(&self, name: &CStr) -> *const c_void {
        let address = trampolines::to(self.direct_address(name));
        if !trampolines::cover_all() {
            self.hand_over_if_current();
        }
        address
    }

    fn direct_address(&self, name: &CStr) -> *const c_void {
        let address = self.unwatched_address(name);
        self.observer()
            .filter(|_| !address.is_null())
            .and_then(|observer| observer.stand_in(name))
            .unwrap_or(address)
    }

    pub(crate) fn unwatched_address(&self, name: &CStr) -> *const c_void {
        intercept::load(&*self.0.driver, name)
    }

    pub(crate) fn observer(&self) -> Option<&dyn Observer> {
        self.0.observer.get().map(Box::as_ref)
    }

    pub(crate) fn notices(&self) -> &RefCell<Vec<Weak<str>>> {
        &self.0.notices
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
    #[inline]
    pub fn is_lost(&self) -> bool {
        self.0.lost.get()
    }

    /// Marks the context as lost, to test that an app recovers.
    pub fn simulate_loss(&self) {
        self.0.lost.set(true);
    }

    #[inline]
    pub(crate) fn features(&self) -> &Features {
        &self.0.capabilities.features
    }

    pub(crate) fn check_not_lost(&self) -> Result {
        if self.is_lost() {
            return Err(Error::new(ErrorKind::ContextLost, "the context was lost"));
        }
        Ok(())
    }

    pub(crate) fn check_drawable_size(&self, size: PixelSize) -> Result<PixelSize> {
        let limit = self.limits().max_drawable_size;
        if size.is_empty() || size.longer_side() > limit {
            return Err(Error::invalid(format_args!(
                "a view cannot be {size} pixels: each side must be 1 to {limit} on this driver"
            )));
        }
        Ok(size)
    }

    pub(crate) fn check_window(&self, window: &HostWindow) -> Result {
        self.0.driver.check_window(window)
    }

    /// A context like this one, for a view in `window` to move to. `None` keeps the back end asked for.
    pub(crate) fn replacement(
        &self,
        backend: Option<Backend>,
        window: Option<&HostWindow>,
    ) -> Result<Self> {
        let successor = self.0.successor.borrow().upgrade().map(Self);
        let fits = |context: &Self| {
            !context.is_lost() && window.is_none_or(|window| context.check_window(window).is_ok())
        };
        if let Some(successor) = successor.filter(fits).filter(|_| backend.is_none()) {
            return Ok(successor);
        }
        let context = self.0.request.again(self.api(), backend, window).build()?;
        context
            .0
            .background
            .wake_up
            .replace(self.0.background.wake_up.borrow().clone());
        if let (Some(old), Some(new)) = (self.observer(), context.observer()) {
            new.continue_from(old);
        }
        if backend.is_none() {
            self.0.successor.replace(Rc::downgrade(&context.0));
        }
        Ok(context)
    }

    /// Lets go of a window, so that another context can have it.
    pub(crate) fn detach_window(&self, window: &HostWindow) {
        let was_current = self.is_current();
        self.hand_over_if_current();
        // The window is the app's code, and may end here.
        let seal = Seal::new();
        self.0.driver.detach(window);
        drop(seal);
        if was_current {
            self.make_current_or_none();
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
}

impl Current<'_> {
    pub(crate) fn present(&self, window: &HostWindow, frame: &Presentation<'_>) -> Result {
        // The driver calls the window, which is the app's code.
        let _seal = Seal::new();
        self.context()
            .note_loss(self.context().0.driver.present(window, frame))
    }
}

impl PartialEq for GlkContext {
    #[inline]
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
