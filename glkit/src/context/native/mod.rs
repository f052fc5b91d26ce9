//! The native back end, through glutin.
//!
//! A context is made for a window that already exists, with a pixel format that fits it, so that one
//! window can pass between back ends. A window's own buffer only ever receives finished frames.
#![allow(unsafe_code)]

mod platform;
mod recipe;

use std::cell::{OnceCell, RefCell};
use std::ffi::{CStr, c_void};
use std::num::NonZeroU32;
use std::sync::Mutex;

use glutin::context::{ContextAttributesBuilder, NotCurrentContext, PossiblyCurrentContext};
use glutin::display::GetGlDisplay;
use glutin::prelude::*;
use glutin::surface::{
    PbufferSurface, Surface, SurfaceAttributesBuilder, SwapInterval, WindowSurface,
};
use raw_window_handle::RawWindowHandle;
use recipe::{Recipe, Root};

use super::driver::{Driver, GroupRoot, Presentation};
use super::intercept::entry_point;
use super::{Api, NativeApi};
use crate::{Error, ErrorKind, HostWindow, PixelSize, Result};

/// The fields drop in this order, which the window system needs.
pub(super) struct NativeDriver {
    /// The context is made current with the first.
    surfaces: RefCell<Vec<Attached>>,
    /// For a context with no window, where it cannot be current without a surface.
    pbuffer: OnceCell<Surface<PbufferSurface>>,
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
    waits_for_display: bool,
    /// `None` before the first frame.
    vsync: Option<bool>,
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

impl NativeDriver {
    pub(super) fn new(
        api: Api,
        native_api: NativeApi,
        window: Option<&HostWindow>,
    ) -> Result<Self> {
        let mut failure = Error::unsupported("there is no device");
        for display in platform::displays(window)? {
            let found = display.and_then(|display| Recipe::find(&display, api, native_api, window));
            match found.and_then(|(recipe, context)| Self::around(recipe, context, window)) {
                Ok(driver) => return Ok(driver),
                Err(error) => failure = error,
            }
        }
        Err(failure)
    }

    fn around(
        recipe: Recipe,
        context: NotCurrentContext,
        window: Option<&HostWindow>,
    ) -> Result<Self> {
        let driver = Self {
            surfaces: RefCell::default(),
            pbuffer: OnceCell::new(),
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
        let attributes = SurfaceAttributesBuilder::<WindowSurface>::new()
            .with_srgb(Some(false))
            .build(handle, NonZeroU32::MIN, NonZeroU32::MIN);
        // SAFETY: the window is kept alive for longer than the surface.
        let surface = unsafe {
            self.context
                .display()
                .create_window_surface(&self.recipe.config, &attributes)
        }
        .map_err(failed)?;
        // Two windows that both waited would halve each other's rate. On Wayland a swap that waits
        // never returns while the window is hidden.
        let on_wayland = matches!(handle, RawWindowHandle::Wayland(_));
        let waits_for_display = surfaces.is_empty() && !on_wayland;
        surfaces.insert(
            0,
            Attached {
                surface,
                size: PixelSize::default(),
                on_wayland,
                waits_for_display,
                vsync: None,
                window: window.clone(),
            },
        );
        Ok(true)
    }

    fn make_current_without_window(&self) -> glutin::error::Result<()> {
        if let Some(pbuffer) = self.pbuffer.get() {
            return self.context.make_current(pbuffer);
        }
        platform::make_current_surfaceless(&self.context).or_else(|error| {
            let attributes = SurfaceAttributesBuilder::<PbufferSurface>::new()
                .build(NonZeroU32::MIN, NonZeroU32::MIN);
            // SAFETY: the format is the display's own, and the size is not zero.
            let pbuffer = unsafe {
                self.context
                    .display()
                    .create_pbuffer_surface(&self.recipe.config, &attributes)
            }
            .map_err(|_| error)?;
            self.context
                .make_current(self.pbuffer.get_or_init(|| pbuffer))
        })
    }
}

impl Attached {
    /// Makes it current, and fits it to the frame.
    fn prepare(
        &mut self,
        context: &PossiblyCurrentContext,
        frame: &Presentation<'_>,
        was_behind: bool,
    ) -> Result {
        if self.on_wayland {
            self.resize(context, frame.size);
        }
        if was_behind || (self.on_wayland && !self.surface.is_current(context)) {
            context.make_current(&self.surface).map_err(failed)?;
        }
        let interval = if self.waits_for_display && frame.vsync {
            SwapInterval::Wait(NonZeroU32::MIN)
        } else {
            SwapInterval::DontWait
        };
        if self.vsync.replace(frame.vsync) != Some(frame.vsync)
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
            Some(attached) if attached.on_wayland => {
                platform::make_current_surfaceless(&self.context)
                    .or_else(|_| self.context.make_current(&attached.surface))
            }
            Some(attached) => self.context.make_current(&attached.surface),
            None => self.make_current_without_window(),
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
        if let Err(error) = self.context.make_not_current_in_place() {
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
        let own = self
            .recipe
            .window
            .as_ref()
            .map(HostWindow::raw_handles)
            .transpose()?;
        if own.map(|handles| handles.0) != Some(window.raw_handles()?.0) {
            return Err(Error::invalid(
                "the context is not on this window's display; make it with `ContextBuilder::window`",
            ));
        }
        Ok(())
    }

    fn present(&self, window: &HostWindow, frame: &Presentation<'_>) -> Result {
        let was_behind = self.bring_to_front(window)?;
        self.surfaces.borrow_mut()[0].prepare(&self.context, frame, was_behind)?;
        (frame.copy_to_window)();
        self.surfaces.borrow()[0]
            .surface
            .swap_buffers(&self.context)
            .map_err(failed)
    }

    fn detach(&self, window: &HostWindow) {
        self.release();
        self.surfaces
            .borrow_mut()
            .retain(|attached| attached.window != *window);
    }
}

impl Drop for NativeDriver {
    fn drop(&mut self) {
        self.release();
    }
}
