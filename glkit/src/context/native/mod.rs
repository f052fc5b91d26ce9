//! The native back end, through glutin.
//!
//! A context is made for a window that already exists, with a pixel format that fits it, so that one
//! window can pass between back ends. A window's own buffer only ever receives finished frames.
#![allow(unsafe_code)]

mod platform;
mod recipe;
mod swap_interval;

use std::cell::RefCell;
use std::ffi::{CStr, c_void};
use std::num::NonZeroU32;
use std::sync::Mutex;

use glutin::config::Config;
use glutin::context::{ContextAttributesBuilder, NotCurrentContext, PossiblyCurrentContext};
use glutin::display::GetGlDisplay;
use glutin::prelude::*;
use glutin::surface::{Surface, SurfaceAttributesBuilder, SwapInterval, WindowSurface};
use platform::Offscreen;
use raw_window_handle::RawWindowHandle;
use recipe::{Recipe, Root};
use swap_interval::{ContextInterval, SurfaceInterval};

use super::driver::{Driver, GroupRoot, Presentation};
use super::intercept::entry_point;
use super::{Api, NativeApi};
use crate::{Error, ErrorKind, HostWindow, PixelSize, Result};

/// The fields drop in this order, which the window system needs.
pub(super) struct NativeDriver {
    /// The context is made current with the first.
    surfaces: RefCell<Vec<Attached>>,
    offscreen: Offscreen,
    swap_interval: RefCell<ContextInterval>,
    context: PossiblyCurrentContext,
    recipe: Recipe,
}

struct Attached {
    surface: Surface<WindowSurface>,
    /// What the surface was last sized to. Empty before the first frame.
    size: PixelSize,
    /// There a surface takes a buffer of its present size as soon as it is made current, so it is made
    /// current only to present. A compositor may drop a client whose buffer has the wrong size.
    on_wayland: bool,
    swap_interval: SurfaceInterval,
    window: HostWindow,
}

fn failed(error: glutin::error::Error) -> Error {
    let lost = error.error_kind() == glutin::error::ErrorKind::ContextLost;
    Error::new(
        if lost {
            ErrorKind::ContextLost
        } else {
            ErrorKind::Platform
        },
        error,
    )
}

/// # Safety
/// The window outlives the surface.
unsafe fn window_surface(
    config: &Config,
    window: RawWindowHandle,
) -> Result<Surface<WindowSurface>> {
    let attributes = SurfaceAttributesBuilder::<WindowSurface>::new()
        .with_srgb(Some(false))
        .build(window, NonZeroU32::MIN, NonZeroU32::MIN);
    // SAFETY: the caller's promise.
    unsafe { config.display().create_window_surface(config, &attributes) }.map_err(failed)
}

/// The first of `attempts` that works. Failing that, every different reason, since any may be the one that matters.
fn first_success<T>(attempts: impl Iterator<Item = Result<T>>) -> Result<T> {
    let (mut kind, mut reasons) = (None, Vec::new());
    for attempt in attempts {
        let error = match attempt {
            Ok(value) => return Ok(value),
            Err(error) => error,
        };
        kind = Some(error.kind());
        if !reasons.contains(&error.to_string()) {
            reasons.push(error.to_string());
        }
    }
    Err(match kind {
        Some(kind) => Error::new(kind, reasons.join("; ")),
        None => Error::unsupported("there is no device"),
    })
}

impl NativeDriver {
    pub(super) fn new(
        api: Api,
        native_api: NativeApi,
        window: Option<&HostWindow>,
    ) -> Result<Self> {
        first_success(platform::displays(window)?.map(|opened| {
            let (display, anchor) = opened?;
            let (recipe, context) = Recipe::find(&display, anchor, api, native_api)?;
            Self::around(recipe, context, window)
        }))
    }

    fn around(
        recipe: Recipe,
        context: NotCurrentContext,
        window: Option<&HostWindow>,
    ) -> Result<Self> {
        let driver = Self {
            surfaces: RefCell::default(),
            offscreen: Offscreen::new(&recipe.config)?,
            swap_interval: RefCell::new(ContextInterval::new(platform::SWAP_INTERVAL_OWNER)),
            context: context.treat_as_possibly_current(),
            recipe,
        };
        if let Some(window) = window {
            driver.check_window(window)?;
            driver.bring_to_front(window)?;
        }
        Ok(driver)
    }

    /// Makes a window's surface the first, and says whether that is a change.
    fn bring_to_front(&self, window: &HostWindow) -> Result<bool> {
        let mut surfaces = self.surfaces.borrow_mut();
        if let Some(index) = surfaces
            .iter()
            .position(|attached| attached.window == *window)
        {
            surfaces.swap(0, index);
            return Ok(index != 0);
        }
        let (_, handle) = window.raw_handles()?;
        // SAFETY: the window is kept alive for longer than the surface.
        let surface = unsafe { window_surface(&self.recipe.config, handle) }?;
        let on_wayland = matches!(handle, RawWindowHandle::Wayland(_));
        let swap_interval = SurfaceInterval::new(surfaces.is_empty(), on_wayland);
        surfaces.insert(
            0,
            Attached {
                surface,
                size: PixelSize::default(),
                on_wayland,
                swap_interval,
                window: window.clone(),
            },
        );
        Ok(true)
    }
}

impl Attached {
    /// Makes it current, and fits it to the frame.
    fn prepare(
        &mut self,
        context: &PossiblyCurrentContext,
        swap_interval: &mut ContextInterval,
        frame: &Presentation<'_>,
        was_behind: bool,
    ) -> Result {
        if self.on_wayland {
            self.resize(context, frame.size);
        }
        if was_behind || (self.on_wayland && !self.surface.is_current(context)) {
            context.make_current(&self.surface).map_err(failed)?;
        }
        let change = swap_interval.change_for(&mut self.swap_interval, frame.vsync);
        let interval = change.map(|waits| match waits {
            true => SwapInterval::Wait(NonZeroU32::MIN),
            false => SwapInterval::DontWait,
        });
        if let Some(interval) = interval
            && let Err(error) = self.surface.set_swap_interval(context, interval)
        {
            log::debug!("the swap interval stays as the driver has it: {error}");
        }
        self.resize(context, frame.size);
        Ok(())
    }

    fn resize(&mut self, context: &PossiblyCurrentContext, size: PixelSize) {
        if std::mem::replace(&mut self.size, size) != size
            && let (Ok(width), Ok(height)) = (size.width.try_into(), size.height.try_into())
        {
            self.surface.resize(context, width, height);
        }
    }
}

impl Driver for NativeDriver {
    fn native_api(&self) -> Option<NativeApi> {
        Some(self.recipe.native_api)
    }

    fn make_current(&self) -> Result {
        match self.surfaces.borrow().first() {
            Some(attached) if attached.on_wayland => self
                .offscreen
                .make_current(&self.context)
                .or_else(|_| self.context.make_current(&attached.surface)),
            Some(attached) => self.context.make_current(&attached.surface),
            None => self.offscreen.make_current(&self.context),
        }
        .map_err(failed)
    }

    fn is_current(&self) -> bool {
        self.context.is_current()
    }

    fn release(&self) {
        if !self.is_current() {
            return;
        }
        // SAFETY: that is `glFlush`'s signature, and the context is current.
        unsafe {
            entry_point::<unsafe extern "system" fn()>(self.proc_address(c"glFlush"))
                .map(|flush| flush())
        };
        if let Err(error) = platform::release(&self.context) {
            log::warn!("the context could not be released: {error}");
        }
    }

    fn proc_address(&self, name: &CStr) -> *const c_void {
        self.context.display().get_proc_address(name)
    }

    fn group_root(&self) -> Result<Box<dyn GroupRoot>> {
        let context = self.recipe.create(
            ContextAttributesBuilder::new().with_sharing(&self.context),
            None,
        )?;
        Ok(Box::new(Root {
            context: Mutex::new(context),
            recipe: self.recipe.clone(),
        }))
    }

    fn check_window(&self, window: &HostWindow) -> Result {
        if !self.recipe.anchor.reaches(window)? {
            return Err(Error::invalid(
                "the context is not on this window's display; make it with `ContextBuilder::window`",
            ));
        }
        Ok(())
    }

    fn present(&self, window: &HostWindow, frame: &Presentation<'_>) -> Result {
        let was_behind = self.bring_to_front(window)?;
        self.surfaces.borrow_mut()[0].prepare(
            &self.context,
            &mut self.swap_interval.borrow_mut(),
            frame,
            was_behind,
        )?;
        (frame.copy_to_window)();
        self.surfaces.borrow()[0]
            .surface
            .swap_buffers(&self.context)
            .map_err(failed)
    }

    fn detach(&self, window: &HostWindow) {
        self.release();
        let mut surfaces = self.surfaces.borrow_mut();
        if surfaces
            .first()
            .is_some_and(|front| front.window == *window)
        {
            platform::leave_window(&self.context);
        }
        surfaces.retain(|attached| attached.window != *window);
    }
}

impl Drop for NativeDriver {
    fn drop(&mut self) {
        self.release();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_display_is_opened_after_one_that_works() {
        let first = [Err(Error::unsupported("no WGL")), Ok(2)];
        let rest = std::iter::repeat_with(|| panic!("a third was opened"));
        assert_eq!(first_success(first.into_iter().chain(rest)).unwrap(), 2);
    }

    #[test]
    fn a_failure_gives_each_displays_reason_once() {
        let failure = |reasons: &[&str]| {
            let attempts = reasons.iter().map(|reason| Err(Error::unsupported(reason)));
            first_success::<()>(attempts).unwrap_err().to_string()
        };
        assert_eq!(failure(&["too old", "no EGL", "no EGL"]), "too old; no EGL");
        assert_eq!(failure(&[]), "there is no device");
    }
}
