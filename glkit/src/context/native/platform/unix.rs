//! EGL and GLX, on X11, Wayland or a bare device.

use glutin::config::Config;
use glutin::context::PossiblyCurrentContext;
use glutin::display::{Display, DisplayApiPreference};
use glutin::platform::x11::X11GlConfigExt;
use raw_window_handle::{RawDisplayHandle, RawWindowHandle};

use super::{Displays, egl};
use crate::context::native::failed;
use crate::context::native::swap_interval::Owner;
use crate::error::Result;
use crate::host_window::HostWindow;

pub const SWAP_INTERVAL_OWNER: Owner = Owner::Surface;

pub fn displays(window: Option<&HostWindow>) -> Result<Displays> {
    let Some(window) = window else {
        return Ok(Box::new(
            egl::device_displays().map(|display| Ok((display?, Anchor(None)))),
        ));
    };
    let (display, _) = window.raw_handles()?;
    let anchor = Anchor(Some(window.clone()));
    Ok(Box::new(preferences(display)?.into_iter().map(
        move |preference| {
            // SAFETY: the display is the window's, which the anchor holds.
            let display = unsafe { Display::new(display, preference) }.map_err(failed)?;
            Ok((display, anchor.clone()))
        },
    )))
}

fn preferences(display: RawDisplayHandle) -> Result<Vec<DisplayApiPreference>> {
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

/// The window that the display came from, which keeps the connection open.
#[derive(Clone)]
pub struct Anchor(Option<HostWindow>);

impl Anchor {
    /// The window that a pixel format must fit.
    pub fn window(&self) -> Result<Option<RawWindowHandle>> {
        let handles = self.0.as_ref().map(HostWindow::raw_handles).transpose()?;
        Ok(handles.map(|handles| handles.1))
    }

    /// Whether a window is on the display.
    pub fn reaches(&self, window: &HostWindow) -> Result<bool> {
        let own = self.0.as_ref().map(HostWindow::raw_handles).transpose()?;
        Ok(own.map(|handles| handles.0) == Some(window.raw_handles()?.0))
    }
}

/// Whether the format is the one that an X11 window was made with. On Wayland any will do.
pub fn has_visual_of(config: &Config, window: RawWindowHandle) -> bool {
    let RawWindowHandle::Xlib(window) = window else {
        return true;
    };
    config
        .x11_visual()
        .is_some_and(|visual| match window.visual_id {
            // winit does not name the screen's default visual, which is opaque.
            0 => !visual.supports_transparency(),
            id => visual.visual_id() == id,
        })
}

pub struct Offscreen(egl::Surfaceless);

impl Offscreen {
    pub fn new(_: &Config) -> Result<Self> {
        Ok(Self(egl::Surfaceless::default()))
    }

    pub fn make_current(&self, context: &PossiblyCurrentContext) -> glutin::error::Result<()> {
        self.0.make_current(context)
    }
}

pub fn release(context: &PossiblyCurrentContext) -> glutin::error::Result<()> {
    glutin::prelude::PossiblyCurrentGlContext::make_not_current_in_place(context)
}

/// Releasing the context has done it.
pub fn leave_window(_: &PossiblyCurrentContext) {}
