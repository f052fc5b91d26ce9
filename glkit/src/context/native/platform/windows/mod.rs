//! WGL, and EGL where an app brings one.
//!
//! WGL finds pixel formats and makes contexts only through a window, and a window's format can never be
//! changed. So no window of the host's is ever given one: hidden windows stand in for it, and frames go to a child.

mod child_window;
mod hidden_window;
mod window_class;

use std::sync::Arc;

pub use child_window::SurfaceWindow;
use glutin::config::Config;
use glutin::context::PossiblyCurrentContext;
use glutin::display::{Display, DisplayApiPreference};
use glutin::prelude::*;
use glutin::surface::{Surface, WindowSurface};
use hidden_window::HiddenWindow;
use raw_window_handle::{RawDisplayHandle, RawWindowHandle, WindowsDisplayHandle};

use super::{Displays, egl};
use crate::context::native::swap_interval::Owner;
use crate::context::native::{failed, window_surface};
use crate::error::Result;
use crate::host_window::HostWindow;

/// `WGL_EXT_swap_control` speaks of the window, but sets it through the context. This suits either.
pub const SWAP_INTERVAL_OWNER: Owner = Owner::Context;

pub fn displays(window: Option<&HostWindow>) -> Result<Displays> {
    let for_windows = window.is_some();
    let open = move |preference: fn(RawWindowHandle) -> DisplayApiPreference| {
        let hidden = HiddenWindow::open()?;
        let display = RawDisplayHandle::Windows(WindowsDisplayHandle::new());
        // SAFETY: the window is open, and its handle names its module.
        let display =
            unsafe { Display::new(display, preference(hidden.handle())) }.map_err(failed)?;
        let anchor = Anchor {
            hidden: Some(Arc::new(hidden)),
            for_windows,
        };
        Ok((display, anchor))
    };
    let wgl = std::iter::once_with(move || open(|window| DisplayApiPreference::Wgl(Some(window))));
    if for_windows {
        let egl = std::iter::once_with(move || open(|_| DisplayApiPreference::Egl));
        return Ok(Box::new(wgl.chain(egl)));
    }
    let devices = std::iter::once_with(egl::device_displays).flatten();
    Ok(Box::new(wgl.chain(
        devices.map(|display| Ok((display?, Anchor::default()))),
    )))
}

#[derive(Clone, Default)]
pub struct Anchor {
    /// glutin keeps its device context with the pixel format, and makes every later context through that.
    hidden: Option<Arc<HiddenWindow>>,
    for_windows: bool,
}

impl Anchor {
    /// The window that a pixel format must fit.
    pub fn window(&self) -> Result<Option<RawWindowHandle>> {
        Ok(self.hidden.as_deref().map(HiddenWindow::handle))
    }

    /// Whether a window is on the display.
    pub fn reaches(&self, window: &HostWindow) -> Result<bool> {
        Ok(self.for_windows && matches!(window.raw_handles()?.0, RawDisplayHandle::Windows(_)))
    }
}

pub fn has_visual_of(_: &Config, _: RawWindowHandle) -> bool {
    true
}

pub struct Offscreen {
    /// For WGL, which wants a device context for each thread that draws. The surface drops first.
    hidden: Option<(Surface<WindowSurface>, HiddenWindow)>,
    surfaceless: egl::Surfaceless,
}

impl Offscreen {
    pub fn new(config: &Config) -> Result<Self> {
        let open = || -> Result<_> {
            let window = HiddenWindow::open()?;
            // SAFETY: the window is kept for longer than the surface.
            Ok((unsafe { window_surface(config, window.handle()) }?, window))
        };
        Ok(Self {
            hidden: matches!(config, Config::Wgl(_)).then(open).transpose()?,
            surfaceless: egl::Surfaceless::default(),
        })
    }

    pub fn make_current(&self, context: &PossiblyCurrentContext) -> glutin::error::Result<()> {
        match &self.hidden {
            Some((surface, _)) => context.make_current(surface),
            None => self.surfaceless.make_current(context),
        }
    }
}

pub fn release(context: &PossiblyCurrentContext) -> glutin::error::Result<()> {
    context.make_not_current_in_place()
}

/// Releasing the context has done it.
pub fn leave_window(_: &PossiblyCurrentContext) {}
