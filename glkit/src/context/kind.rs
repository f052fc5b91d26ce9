//! The versions and the back ends that a context can have.

use std::fmt;

/// A version of OpenGL ES. Later versions compare greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
#[doc(alias = "EAGLRenderingAPI")]
pub enum Api {
    /// OpenGL ES 1.1, the Common profile: a layer of glkit's own over ES 3.0 or 2.0, on any back end.
    /// It needs the `es1` feature, and its calls are in the module `es1`.
    Es1 = 1,
    /// OpenGL ES 2.0, with GLSL ES 1.00.
    Es2 = 2,
    /// OpenGL ES 3.0, with GLSL ES 1.00 and 3.00.
    Es3 = 3,
}

impl fmt::Display for Api {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "OpenGL ES {}.{}",
            *self as u8,
            u8::from(*self == Self::Es1)
        )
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

/// The order in which the native APIs are tried. On Windows desktop GL is what drivers are tested with,
/// and their ES profiles differ, on sRGB for one.
const fn native_apis(on_windows: bool) -> [NativeApi; 2] {
    if on_windows {
        [NativeApi::Desktop, NativeApi::Es]
    } else {
        [NativeApi::Es, NativeApi::Desktop]
    }
}

/// All that the contexts of a sharegroup have in common.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Kind {
    pub(super) api: Api,
    /// The same as `api`, unless that is ES 1.1.
    pub(super) driver_api: Api,
    /// `None` is the software driver.
    pub(super) native_api: Option<NativeApi>,
}

impl Kind {
    /// Every kind of this version, or of those that may be picked unasked. The best is first.
    pub(super) fn all(api: Option<Api>) -> Vec<Self> {
        Self::ranked(api, native_apis(cfg!(windows)))
    }

    fn ranked(api: Option<Api>, [first, second]: [NativeApi; 2]) -> Vec<Self> {
        let drivers = [Some(first), Some(second), None];
        let on = |driver_api| {
            drivers.map(|native_api| Self {
                api: api.unwrap_or(driver_api),
                driver_api,
                native_api,
            })
        };
        let mut kinds = [on(Api::Es3), on(Api::Es2)].concat();
        match api {
            // A GPU matters more than what lies beneath the layer.
            Some(Api::Es1) => kinds.sort_by_key(|kind| kind.native_api.is_none()),
            _ => kinds.retain(|kind| kind.api == kind.driver_api),
        }
        kinds
    }

    pub(super) fn backend(self) -> Backend {
        match self.native_api {
            Some(_) => Backend::Native,
            None => Backend::Software,
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.api != self.driver_api {
            write!(f, "{} over ", self.api)?;
        }
        let driver = match self.native_api {
            Some(NativeApi::Es) => "the native driver",
            Some(NativeApi::Desktop) => "desktop GL",
            None => "the software driver",
        };
        write!(f, "{} on {driver}", self.driver_api)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ES: Option<NativeApi> = Some(NativeApi::Es);
    const DESKTOP: Option<NativeApi> = Some(NativeApi::Desktop);

    fn order(api: Option<Api>, on_windows: bool) -> Vec<(u8, Option<NativeApi>)> {
        Kind::ranked(api, native_apis(on_windows))
            .iter()
            .map(|kind| (kind.driver_api as u8, kind.native_api))
            .collect()
    }

    #[test]
    fn desktop_gl_comes_first_on_windows_and_es_elsewhere() {
        for (on_windows, first, second) in [(true, DESKTOP, ES), (false, ES, DESKTOP)] {
            assert_eq!(
                order(None, on_windows),
                [
                    (3, first),
                    (3, second),
                    (3, None),
                    (2, first),
                    (2, second),
                    (2, None)
                ]
            );
            assert_eq!(
                order(Some(Api::Es1), on_windows),
                [
                    (3, first),
                    (3, second),
                    (2, first),
                    (2, second),
                    (3, None),
                    (2, None)
                ]
            );
        }
    }
}
