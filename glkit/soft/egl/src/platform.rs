//! The platforms, and the one device.

use std::ffi::CStr;
use std::sync::{Arc, OnceLock};

use crate::error::{Result, bad_attribute};
use crate::x11::{Connection, XlibDisplay};
use crate::{Attribute, egl};

pub const CLIENT_EXTENSIONS: &CStr = c"EGL_EXT_client_extensions EGL_EXT_device_base \
    EGL_EXT_device_enumeration EGL_EXT_device_query EGL_EXT_platform_base EGL_EXT_platform_device \
    EGL_EXT_platform_x11 EGL_KHR_client_get_all_proc_addresses EGL_KHR_platform_x11 \
    EGL_MESA_platform_surfaceless";

/// The handle of the only device.
pub const DEVICE: usize = 0xDE71CE;

pub fn check_device(device: usize) -> Result {
    ensure!(
        device == DEVICE,
        BAD_DEVICE_EXT,
        "{device:#x} is not from eglQueryDevicesEXT"
    );
    Ok(())
}

pub fn device_string(device: usize, name: i32) -> Result<&'static CStr> {
    check_device(device)?;
    match name {
        egl::EXTENSIONS => Ok(c"EGL_EXT_device_query_name EGL_MESA_device_software"),
        egl::VENDOR => Ok(c"glkit"),
        egl::RENDERER_EXT => Ok(c"glkit software"),
        _ => Err(error!(BAD_PARAMETER, "a device has no string {name:#06x}")),
    }
}

/// What a display stands for. Equal values give the same `EGLDisplay`.
#[derive(Clone, Copy, PartialEq)]
pub enum Native {
    /// `EGL_DEFAULT_DISPLAY`: headless, with X11 windows too if `DISPLAY` is set.
    Default,
    Surfaceless,
    Device,
    /// Without a display of the program's, the server that `DISPLAY` names.
    X11 {
        display: Option<XlibDisplay>,
        screen: Option<i32>,
    },
}

impl Native {
    /// Checks the arguments of `eglGetPlatformDisplay`. `xlib` gives `native` as an Xlib display.
    pub fn new(
        platform: i32,
        native: usize,
        xlib: impl FnOnce() -> Option<XlibDisplay>,
        attributes: &[Attribute],
    ) -> Result<Self> {
        let mut chosen = match platform {
            egl::PLATFORM_X11_KHR => Self::X11 {
                display: xlib(),
                screen: None,
            },
            egl::PLATFORM_SURFACELESS_MESA => {
                ensure!(
                    native == 0,
                    BAD_PARAMETER,
                    "the surfaceless platform takes EGL_DEFAULT_DISPLAY"
                );
                Self::Surfaceless
            }
            egl::PLATFORM_DEVICE_EXT => {
                ensure!(
                    native == DEVICE,
                    BAD_PARAMETER,
                    "{native:#x} is not from eglQueryDevicesEXT"
                );
                Self::Device
            }
            _ => {
                return Err(error!(
                    BAD_PARAMETER,
                    "platform {platform:#06x} is not X11, surfaceless or device"
                ));
            }
        };
        for &attribute in attributes {
            match (&mut chosen, attribute) {
                (Self::X11 { screen, .. }, (egl::PLATFORM_X11_SCREEN_KHR, number @ 0..)) => {
                    *screen = Some(number)
                }
                _ => return Err(bad_attribute(attribute)),
            }
        }
        Ok(chosen)
    }
}

/// An initialised display's way to its window system.
pub struct Platform {
    pub windows: bool,
    connection: OnceLock<Arc<Connection>>,
}

impl Platform {
    pub fn open(native: Native) -> Result<Self> {
        let connection = OnceLock::new();
        let windows = match native {
            Native::Default => std::env::var_os("DISPLAY").is_some_and(|name| !name.is_empty()),
            Native::Surfaceless | Native::Device => false,
            Native::X11 { display, screen } => {
                let opened = Connection::open(display, screen)
                    .map_err(|reason| error!(NOT_INITIALIZED, "{reason}"))?;
                connection.get_or_init(|| Arc::new(opened));
                true
            }
        };
        Ok(Self {
            windows,
            connection,
        })
    }

    /// The default display connects only now, so that headless programs never need the server.
    pub fn connection(&self) -> Result<&Arc<Connection>> {
        ensure!(
            self.windows,
            BAD_NATIVE_WINDOW,
            "this display has no windows"
        );
        if let Some(connection) = self.connection.get() {
            return Ok(connection);
        }
        let opened =
            Connection::open(None, None).map_err(|reason| error!(BAD_NATIVE_WINDOW, "{reason}"))?;
        Ok(self.connection.get_or_init(|| Arc::new(opened)))
    }
}
