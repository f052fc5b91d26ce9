//! Chooses a version and a back end, keeping the reason for each one that fails.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use super::capabilities::Capabilities;
use super::driver::Driver;
use super::kind::Kind;
use super::{
    Api, Backend, GlkContext, GlkSharegroup, Inner, NativeApi, Observation, current, intercept,
};
use crate::{Error, ErrorKind, HostWindow, Result};

/// Describes a [`GlkContext`]. What is asked for and cannot be had is an error, never a fallback.
///
/// ```
/// use glkit::prelude::*;
/// use glkit::Api;
///
/// let first = GlkContext::builder().api(Api::Es2).backend(Backend::Software).build()?;
/// let second = GlkContext::builder().sharegroup(&first.sharegroup()?).build()?;
/// assert_eq!((second.api(), second.backend()), (Api::Es2, Backend::Software));
/// # glkit::Result::<()>::Ok(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ContextBuilder {
    api: Option<Api>,
    driver_api: Option<Api>,
    backend: Backend,
    native_api: Option<NativeApi>,
    window: Option<HostWindow>,
    sharegroup: Option<GlkSharegroup>,
    pub(super) observation: Option<Arc<dyn Observation>>,
}

impl ContextBuilder {
    /// Asks for exactly this version. The default is 3.0, then 2.0.
    pub fn api(self, api: Api) -> Self {
        Self {
            api: Some(api),
            ..self
        }
    }

    /// Limits the driver to one version. Beneath ES 1.1 the default is 3.0, then 2.0, so this shows
    /// what a game does on an older machine.
    pub fn driver_api(self, driver_api: Api) -> Self {
        Self {
            driver_api: Some(driver_api),
            ..self
        }
    }

    /// Asks for a back end. The default is [`Backend::Auto`].
    pub fn backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// Limits the native back end to one of its APIs. The default is ES, then desktop GL; on Windows,
    /// desktop GL, then ES.
    pub fn native_api(self, native_api: NativeApi) -> Self {
        Self {
            native_api: Some(native_api),
            ..self
        }
    }

    /// Makes a context that can present in this window, and in others on the same display.
    pub fn window(self, window: &HostWindow) -> Self {
        Self {
            window: Some(window.clone()),
            ..self
        }
    }

    /// Joins a sharegroup, whose version and back end the context then has. Asking for others is an error.
    #[doc(alias = "initWithAPI:sharegroup:")]
    pub fn sharegroup(self, sharegroup: &GlkSharegroup) -> Self {
        Self {
            sharegroup: Some(sharegroup.clone()),
            ..self
        }
    }

    pub(crate) fn observed_by(self, observation: Option<Arc<dyn Observation>>) -> Self {
        Self {
            observation,
            ..self
        }
    }

    /// The same request, for a context that takes over from this one's.
    pub(super) fn again(
        &self,
        api: Api,
        backend: Option<Backend>,
        window: Option<&HostWindow>,
    ) -> Self {
        let shared_backend = self.sharegroup.as_ref().map(GlkSharegroup::backend);
        Self {
            api: Some(api),
            driver_api: self.driver_api,
            backend: backend.or(shared_backend).unwrap_or(self.backend),
            native_api: self.native_api,
            window: window.cloned(),
            sharegroup: None,
            observation: self.observation.clone(),
        }
    }

    /// Makes the context. It is not made current.
    pub fn build(&self) -> Result<GlkContext> {
        let mut failures = Vec::new();
        for kind in self.candidates()? {
            match self.attempt(kind, &failures) {
                Ok(context) => {
                    log::info!("{} on {}", kind.api, context.renderer_name());
                    return Ok(context);
                }
                Err(error) if error.kind() == ErrorKind::InvalidOption => return Err(error),
                Err(error) => {
                    let failure = format!("{kind}: {error}");
                    log::info!("{failure}");
                    failures.push(failure);
                }
            }
        }
        Err(Error::new(
            ErrorKind::ContextUnavailable,
            format_args!("no context could be made:\n  {}", failures.join("\n  ")),
        ))
    }

    /// Best first, and at least one.
    fn candidates(&self) -> Result<Vec<Kind>> {
        if self.api == Some(Api::Es1) && !cfg!(feature = "es1") {
            return Err(Error::new(
                ErrorKind::ContextUnavailable,
                "OpenGL ES 1.1 needs glkit's `es1` feature",
            ));
        }
        if let Some(observation) = &self.observation {
            observation.check()?;
        }
        let shared = self.sharegroup.as_ref().map(GlkSharegroup::kind);
        let mut kinds = Kind::all(self.api.or(shared.map(|kind| kind.api)));
        kinds.retain(|kind| {
            let fits_native = |native| self.native_api.is_none_or(|only| only == native);
            [Backend::Auto, kind.backend()].contains(&self.backend)
                && kind.native_api.is_none_or(fits_native)
                && self.driver_api.is_none_or(|only| only == kind.driver_api)
                && shared.is_none_or(|only| only == *kind)
        });
        match shared {
            _ if !kinds.is_empty() => Ok(kinds),
            Some(kind) => Err(Error::invalid(format_args!(
                "a sharegroup cannot mix versions or back ends, and this one has {kind}"
            ))),
            None => Err(Error::invalid(
                "the driver's version must be 2.0 or 3.0, and the context's own unless that is 1.1",
            )),
        }
    }

    fn attempt(&self, kind: Kind, failures: &[String]) -> Result<GlkContext> {
        let inner = current::with_none_current(|| self.open(kind, failures))?;
        let context = GlkContext(Rc::new(inner)).observed();
        #[cfg(feature = "es1")]
        let context = context.and_then(GlkContext::layered);
        context
    }

    fn open(&self, kind: Kind, failures: &[String]) -> Result<Inner> {
        let driver = match &self.sharegroup {
            Some(group) => group.new_member(self.window.as_ref())?,
            None => open_driver(kind.driver_api, kind.native_api, self.window.as_ref())?,
        };
        driver.make_current()?;
        let (gl, capabilities) = Capabilities::load(&*driver, kind)?;
        let hooks = intercept::Hooks::new(&*driver, &gl)?;
        driver.release();
        Ok(Inner {
            gl,
            hooks,
            #[cfg(feature = "es1")]
            layer: Default::default(),
            observer: Default::default(),
            notices: Default::default(),
            tracking: Default::default(),
            capabilities,
            group: self
                .sharegroup
                .clone()
                .unwrap_or_else(|| GlkSharegroup::new(kind)),
            background: Default::default(),
            successor: Default::default(),
            request: self.clone(),
            failed_attempts: failures.to_vec(),
            lost: Cell::new(false),
            shared: Default::default(),
            driver,
        })
    }
}

fn open_driver(
    api: Api,
    native_api: Option<NativeApi>,
    window: Option<&HostWindow>,
) -> Result<Box<dyn Driver>> {
    match (api, native_api, window) {
        #[cfg(feature = "native")]
        (api, Some(native_api), window) => Ok(Box::new(super::native::NativeDriver::new(
            api, native_api, window,
        )?)),
        #[cfg(feature = "software")]
        (api, None, _) => Ok(Box::new(super::software::SoftwareDriver::new(api)?)),
        #[cfg(not(all(feature = "native", feature = "software")))]
        _ => {
            let feature = if native_api.is_some() {
                "native"
            } else {
                "software"
            };
            Err(Error::unsupported(format_args!(
                "glkit was built without its `{feature}` feature"
            )))
        }
    }
}
