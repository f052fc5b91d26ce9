//! The native back end, through glutin.
//!
//! A context is made for a window that already exists, with a pixel format that fits it, so that one
//! window can pass between back ends. The window's own buffer only ever receives finished frames.
#![allow(unsafe_code)]

mod platform;

use std::cell::{Cell, RefCell};
use std::ffi::{CStr, c_void};
use std::num::NonZeroU32;

use glutin::config::{self, Config, ConfigSurfaceTypes, ConfigTemplateBuilder};
use glutin::context::{
    ContextApi, ContextAttributesBuilder, GlProfile, PossiblyCurrentContext, Robustness, Version,
};
use glutin::display::{Display, GetGlDisplay};
use glutin::prelude::*;
use glutin::surface::{Surface, SurfaceAttributesBuilder, SwapInterval, WindowSurface};
use raw_window_handle::RawWindowHandle;

use super::driver::{Driver, Presenter};
use super::intercept::entry_point;
use super::{Api, Current, NativeApi, SharedWindow};
use crate::gl::{Drawable, WindowCopy};
use crate::{Error, ErrorKind, PixelSize, Result};

/// The fields drop in this order, which the window system needs.
pub(super) struct NativeDriver {
    native_api: NativeApi,
    copy: WindowCopy,
    /// What the surface was last sized to. Empty before the first frame.
    surface_size: Cell<PixelSize>,
    surface: RefCell<Option<Surface<WindowSurface>>>,
    context: PossiblyCurrentContext,
    window: Option<SharedWindow>,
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

fn window_handle(window: &SharedWindow) -> Result<RawWindowHandle> {
    let handle = window
        .window_handle()
        .map_err(|cause| Error::new(ErrorKind::Platform, cause))?;
    Ok(handle.as_raw())
}

impl NativeDriver {
    pub(super) fn new(
        api: Api,
        native_api: NativeApi,
        window: Option<&SharedWindow>,
    ) -> Result<Self> {
        let mut failure = Error::unsupported("there is no device");
        for display in platform::displays(window)? {
            match display.and_then(|display| Self::on_display(&display, api, native_api, window)) {
                Ok(driver) => return Ok(driver),
                Err(error) => failure = error,
            }
        }
        Err(failure)
    }

    fn on_display(
        display: &Display,
        api: Api,
        native_api: NativeApi,
        window: Option<&SharedWindow>,
    ) -> Result<Self> {
        let handle = window.map(window_handle).transpose()?;
        let (config_api, context_api) = match (native_api, api) {
            (NativeApi::Es, Api::Es2) => (
                config::Api::GLES2,
                ContextApi::Gles(Some(Version::new(2, 0))),
            ),
            (NativeApi::Es, Api::Es3) => (
                config::Api::GLES3,
                ContextApi::Gles(Some(Version::new(3, 0))),
            ),
            (NativeApi::Desktop, _) => (
                config::Api::OPENGL,
                ContextApi::OpenGl(Some(Version::new(3, 3))),
            ),
        };
        let config = choose_config(display, config_api, handle)?;
        let create = |robustness: Robustness| {
            let mut attributes = ContextAttributesBuilder::new()
                .with_context_api(context_api)
                .with_robustness(robustness);
            if native_api == NativeApi::Desktop {
                attributes = attributes.with_profile(GlProfile::Core);
            }
            // SAFETY: the driver keeps the window alive for longer than the context.
            unsafe { display.create_context(&config, &attributes.build(handle)) }
        };
        // Only a robust context is told of a GPU reset.
        let context = create(Robustness::RobustLoseContextOnReset)
            .or_else(|_| create(Robustness::NotRobust))
            .map_err(failed)?;
        let surface = handle.map(|handle| {
            let attributes =
                SurfaceAttributesBuilder::<WindowSurface>::new().with_srgb(Some(false));
            // SAFETY: the driver keeps the window alive for longer than the surface.
            unsafe {
                display.create_window_surface(
                    &config,
                    &attributes.build(handle, NonZeroU32::MIN, NonZeroU32::MIN),
                )
            }
        });
        Ok(Self {
            native_api,
            copy: WindowCopy::default(),
            surface_size: Cell::default(),
            surface: RefCell::new(surface.transpose().map_err(failed)?),
            context: context.treat_as_possibly_current(),
            window: window.cloned(),
        })
    }

    fn fit_surface(
        &self,
        surface: &Surface<WindowSurface>,
        window: &SharedWindow,
        size: PixelSize,
    ) -> Result {
        let before = self.surface_size.replace(size);
        if before.is_empty() {
            // On Wayland a swap that waits for the display never returns while the window is hidden.
            let interval = match window_handle(window)? {
                RawWindowHandle::Wayland(_) => SwapInterval::DontWait,
                _ => SwapInterval::Wait(NonZeroU32::MIN),
            };
            if let Err(error) = surface.set_swap_interval(&self.context, interval) {
                log::debug!("the swap interval stays as the driver has it: {error}");
            }
        }
        if before != size
            && let (Ok(width), Ok(height)) = (size.width.try_into(), size.height.try_into())
        {
            surface.resize(&self.context, width, height);
        }
        Ok(())
    }
}

/// The plainest 8-bit format: depth, stencil, samples and sRGB are all the view's business.
fn choose_config(
    display: &Display,
    api: config::Api,
    window: Option<RawWindowHandle>,
) -> Result<Config> {
    let template = ConfigTemplateBuilder::new()
        .with_api(api)
        .with_alpha_size(0)
        .with_depth_size(0)
        .with_stencil_size(0);
    let template = match window {
        Some(window) => template.compatible_with_native_window(window),
        None => template.with_surface_type(ConfigSurfaceTypes::empty()),
    };
    let eight_bits = Some(config::ColorBufferType::Rgb {
        r_size: 8,
        g_size: 8,
        b_size: 8,
    });
    // SAFETY: the window, if any, is alive.
    unsafe { display.find_configs(template.build()) }
        .map_err(failed)?
        .filter(|config| config.num_samples() == 0)
        .min_by_key(|config| {
            (
                !window.is_none_or(|window| platform::has_visual_of(config, window)),
                !config.hardware_accelerated(),
                config.color_buffer_type() != eight_bits,
                config.srgb_capable(),
                config.alpha_size(),
                config.depth_size(),
                config.stencil_size(),
            )
        })
        .ok_or_else(|| Error::unsupported("the driver has no pixel format for it"))
}

impl Driver for NativeDriver {
    fn native_api(&self) -> Option<NativeApi> {
        Some(self.native_api)
    }

    fn make_current(&self) -> Result {
        match &*self.surface.borrow() {
            Some(surface) => self.context.make_current(surface),
            None => platform::make_current_surfaceless(&self.context),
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

    fn presenter(&self) -> Option<&dyn Presenter> {
        self.window.is_some().then_some(self)
    }
}

impl Presenter for NativeDriver {
    fn needs_texture(&self, gl: &Current<'_>, is_srgb: bool) -> bool {
        WindowCopy::needs_texture(gl, is_srgb)
    }

    fn present(&self, gl: &Current<'_>, drawable: &Drawable) -> Result {
        let (Some(surface), Some(window)) = (&*self.surface.borrow(), &self.window) else {
            return Err(Error::invalid("the context no longer has a window"));
        };
        self.fit_surface(surface, window, drawable.size())?;
        self.copy.copy(gl, drawable)?;
        window.will_present();
        surface.swap_buffers(&self.context).map_err(failed)
    }

    fn detach(&self) {
        self.release();
        self.surface.take();
    }
}

impl Drop for NativeDriver {
    fn drop(&mut self) {
        self.release();
    }
}
