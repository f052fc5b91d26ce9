//! WGL, and EGL where an app brings one.
//!
//! WGL finds pixel formats, makes contexts and makes them current only through a window. Where there is
//! none, a hidden one stands in.

mod hidden_window;

use std::sync::Arc;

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
    let Some(window) = window else {
        let wgl = std::iter::once_with(|| {
            let (display, hidden) = open_wgl()?;
            Ok((display, Anchor::Hidden(Arc::new(hidden))))
        });
        let devices = std::iter::once_with(egl::device_displays).flatten();
        let devices = devices.map(|display| Ok((display?, Anchor::Device)));
        return Ok(Box::new(wgl.chain(devices)));
    };
    let openers: [fn() -> Result<Display>; 2] = [|| Ok(open_wgl()?.0), open_egl];
    let anchor = Anchor::Host(window.clone());
    Ok(Box::new(
        openers
            .into_iter()
            .map(move |open| Ok((open()?, anchor.clone()))),
    ))
}

/// glutin loads WGL's extensions through a copy of a window, and panics if its handle names no module,
/// as a host's need not.
fn open_wgl() -> Result<(Display, HiddenWindow)> {
    let hidden = HiddenWindow::open()?;
    let preference = DisplayApiPreference::Wgl(Some(hidden.handle()));
    // SAFETY: the window is open, and its handle names its module.
    let display = unsafe { Display::new(WindowsDisplayHandle::new().into(), preference) };
    Ok((display.map_err(failed)?, hidden))
}

fn open_egl() -> Result<Display> {
    // SAFETY: a Windows display handle refers to nothing.
    unsafe {
        Display::new(
            WindowsDisplayHandle::new().into(),
            DisplayApiPreference::Egl,
        )
    }
    .map_err(failed)
}

/// glutin keeps a window's device context with the pixel format, and makes every later context through it.
#[derive(Clone)]
pub enum Anchor {
    Host(HostWindow),
    Hidden(Arc<HiddenWindow>),
    /// EGL's, which needs no window.
    Device,
}

impl Anchor {
    /// The window that a pixel format must fit.
    pub fn window(&self) -> Result<Option<RawWindowHandle>> {
        Ok(match self {
            Self::Host(window) => Some(window.raw_handles()?.1),
            Self::Hidden(window) => Some(window.handle()),
            Self::Device => None,
        })
    }

    /// Whether a window is on the display.
    pub fn reaches(&self, window: &HostWindow) -> Result<bool> {
        let display = window.raw_handles()?.0;
        Ok(matches!(
            (self, display),
            (Self::Host(_), RawDisplayHandle::Windows(_))
        ))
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
            // The context has another format than ours if a toolkit had given the host's window one.
            Some((surface, _)) => context
                .make_current(surface)
                .or_else(|error| egl::make_current_surfaceless(context).map_err(|_| error)),
            None => self.surfaceless.make_current(context),
        }
    }
}

pub fn release(context: &PossiblyCurrentContext) -> glutin::error::Result<()> {
    context.make_not_current_in_place()
}

/// Releasing the context has done it.
pub fn leave_window(_: &PossiblyCurrentContext) {}
