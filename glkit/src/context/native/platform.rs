//! Where each operating system keeps its GL: EGL and GLX, WGL and EGL, or CGL.

use glutin::config::Config;
use glutin::context::PossiblyCurrentContext;
use glutin::display::{Display, DisplayApiPreference};
use raw_window_handle::{RawDisplayHandle, RawWindowHandle};

use super::failed;
use crate::{HostWindow, Result};

type Displays = Box<dyn Iterator<Item = Result<Display>>>;

/// The displays to try, in order. Each is opened only when its turn comes.
pub(super) fn displays(window: Option<&HostWindow>) -> Result<Displays> {
    let Some(window) = window else {
        return headless_displays();
    };
    let (display, handle) = window.raw_handles()?;
    let preferences = preferences(display, handle)?;
    let window = window.clone();
    Ok(Box::new(preferences.into_iter().map(move |preference| {
        let _keeps_the_display_open = &window;
        // SAFETY: the display is the window's, which is held here and then by the driver.
        unsafe { Display::new(display, preference) }.map_err(failed)
    })))
}

#[cfg(not(target_vendor = "apple"))]
fn headless_displays() -> Result<Displays> {
    use glutin::api::egl;

    let devices: Vec<_> = egl::device::Device::query_devices()
        .map_err(|error| failed(error).during("no EGL device"))?
        .collect();
    Ok(Box::new(devices.into_iter().map(|device| {
        // SAFETY: no native display is passed, so there is nothing to keep alive.
        unsafe { egl::display::Display::with_device(&device, None) }
            .map(Display::Egl)
            .map_err(failed)
    })))
}

#[cfg(target_vendor = "apple")]
fn headless_displays() -> Result<Displays> {
    let display = RawDisplayHandle::AppKit(raw_window_handle::AppKitDisplayHandle::new());
    // SAFETY: an AppKit display handle refers to nothing.
    let display = unsafe { Display::new(display, DisplayApiPreference::Cgl) };
    Ok(Box::new(std::iter::once(display.map_err(failed))))
}

#[cfg(target_vendor = "apple")]
fn preferences(_: RawDisplayHandle, _: RawWindowHandle) -> Result<Vec<DisplayApiPreference>> {
    Ok(vec![DisplayApiPreference::Cgl])
}

#[cfg(windows)]
fn preferences(_: RawDisplayHandle, window: RawWindowHandle) -> Result<Vec<DisplayApiPreference>> {
    Ok(vec![DisplayApiPreference::WglThenEgl(Some(window))])
}

#[cfg(not(any(windows, target_vendor = "apple")))]
fn preferences(display: RawDisplayHandle, _: RawWindowHandle) -> Result<Vec<DisplayApiPreference>> {
    match display {
        #[cfg(feature = "window")]
        RawDisplayHandle::Xlib(_) => Ok(vec![
            DisplayApiPreference::Egl,
            DisplayApiPreference::Glx(Box::new(winit::platform::x11::register_xlib_error_hook)),
        ]),
        #[cfg(feature = "window")]
        RawDisplayHandle::Wayland(_) => {
            crate::system_library::require("libwayland-egl.so.1")?;
            Ok(vec![DisplayApiPreference::Egl])
        }
        _ => Ok(vec![DisplayApiPreference::Egl]),
    }
}

/// Whether the format is the one that an X11 window was made with. Elsewhere any will do.
pub(super) fn has_visual_of(config: &Config, window: RawWindowHandle) -> bool {
    match (config, window) {
        #[cfg(not(any(windows, target_vendor = "apple")))]
        (config, RawWindowHandle::Xlib(window)) => {
            use glutin::platform::x11::X11GlConfigExt;
            config
                .x11_visual()
                .is_some_and(|visual| match window.visual_id {
                    // winit does not name the screen's default visual, which is opaque.
                    0 => !visual.supports_transparency(),
                    id => visual.visual_id() == id,
                })
        }
        _ => true,
    }
}

pub(super) fn make_current_surfaceless(
    context: &PossiblyCurrentContext,
) -> glutin::error::Result<()> {
    match context {
        #[cfg(not(target_vendor = "apple"))]
        PossiblyCurrentContext::Egl(context) => context.make_current_surfaceless(),
        #[cfg(not(any(windows, target_vendor = "apple")))]
        PossiblyCurrentContext::Glx(context) => context.make_current_surfaceless(),
        #[cfg(windows)]
        PossiblyCurrentContext::Wgl(context) => context.make_current_surfaceless(),
        #[cfg(target_vendor = "apple")]
        PossiblyCurrentContext::Cgl(context) => context.make_current_surfaceless(),
    }
}
