//! Chooses a version and a back end, keeping the reason for each one that fails.

use std::cell::Cell;
use std::fmt;
use std::rc::Rc;
use std::sync::Arc;

use super::capabilities::Capabilities;
use super::driver::Driver;
use super::{GlkContext, GlkSharegroup, Inner, Observation, current, intercept};
use crate::{Error, ErrorKind, HostWindow, Result};

/// A version of OpenGL ES. Later versions compare greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
#[doc(alias = "EAGLRenderingAPI")]
pub enum Api {
    /// OpenGL ES 2.0, with GLSL ES 1.00.
    Es2 = 2,
    /// OpenGL ES 3.0, with GLSL ES 1.00 and 3.00.
    Es3 = 3,
}

impl fmt::Display for Api {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "OpenGL ES {}.0", *self as u8)
    }
}

/// What carries out GL calls.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// Native if it can be had, otherwise software.
    #[default]
    Auto,
    /// The system's driver.
    Native,
    /// glkit's own driver, which needs nothing from the system.
    Software,
}

/// What the native back end runs on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NativeApi {
    /// The system's OpenGL ES.
    Es,
    /// Desktop OpenGL 3.3 core or later, with ES shaders adapted to it.
    Desktop,
}

/// Describes a [`GlkContext`]. What is asked for and cannot be had is an error, never a fallback.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ContextBuilder {
    api: Option<Api>,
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

    /// Asks for a back end. The default is [`Backend::Auto`].
    pub fn backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// Limits the native back end to one of its APIs. The default is ES, then desktop GL.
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
            backend: backend.or(shared_backend).unwrap_or(self.backend),
            native_api: self.native_api,
            window: window.cloned(),
            sharegroup: None,
            observation: self.observation.clone(),
        }
    }

    /// Makes the context. It is not made current.
    pub fn build(&self) -> Result<GlkContext> {
        let mut candidates: Vec<_> = self.candidates().collect();
        if let Some(group) = &self.sharegroup {
            candidates.retain(|&candidate| candidate == (group.api(), group.native_api()));
            if candidates.is_empty() {
                return Err(Error::invalid(format_args!(
                    "a sharegroup cannot mix versions or back ends, and this one has {} on {}",
                    group.api(),
                    driver_name(group.native_api())
                )));
            }
        }
        let mut failures = Vec::new();
        for (api, native_api) in candidates {
            match current::with_none_current(|| self.attempt(api, native_api)) {
                Ok(inner) => {
                    log::info!("{api} on {}", inner.capabilities.renderer_name);
                    return GlkContext(Rc::new(Inner {
                        failed_attempts: failures,
                        ..inner
                    }))
                    .observed();
                }
                Err(error) if error.kind() == ErrorKind::InvalidOption => return Err(error),
                Err(error) => {
                    let failure = format!("{api} on {}: {error}", driver_name(native_api));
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

    /// Best first. A native API of `None` is the software driver.
    fn candidates(&self) -> impl Iterator<Item = (Api, Option<NativeApi>)> {
        let drivers = [Some(NativeApi::Es), Some(NativeApi::Desktop), None]
            .into_iter()
            .filter(|driver| match driver {
                Some(native) => {
                    self.backend != Backend::Software
                        && self.native_api.is_none_or(|only| only == *native)
                }
                None => self.backend != Backend::Native,
            });
        [Api::Es3, Api::Es2]
            .into_iter()
            .filter(|&api| self.api.is_none_or(|only| only == api))
            .flat_map(move |api| drivers.clone().map(move |driver| (api, driver)))
    }

    fn attempt(&self, api: Api, native_api: Option<NativeApi>) -> Result<Inner> {
        let driver = match &self.sharegroup {
            Some(group) => group.new_member(self.window.as_ref())?,
            None => open_driver(api, native_api, self.window.as_ref())?,
        };
        driver.make_current()?;
        let (gl, capabilities) = Capabilities::load(&*driver, api)?;
        let hooks = intercept::Hooks::new(&*driver, &gl)?;
        driver.release();
        Ok(Inner {
            gl,
            hooks,
            observer: Default::default(),
            notices: Default::default(),
            entries: Cell::new(0),
            capabilities,
            group: self
                .sharegroup
                .clone()
                .unwrap_or_else(|| GlkSharegroup::new(api, native_api)),
            background: Default::default(),
            successor: Default::default(),
            request: self.clone(),
            failed_attempts: Vec::new(),
            lost: Cell::new(false),
            shared: Default::default(),
            driver,
        })
    }
}

fn driver_name(native_api: Option<NativeApi>) -> &'static str {
    match native_api {
        Some(NativeApi::Es) => "the native driver",
        Some(NativeApi::Desktop) => "desktop GL",
        None => "the software driver",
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
