//! GL with no window, as EGL has it on every system.

use std::cell::OnceCell;
use std::num::NonZeroU32;

use glutin::api::egl;
use glutin::config::GetGlConfig;
use glutin::context::PossiblyCurrentContext;
use glutin::display::{Display, GetGlDisplay};
use glutin::prelude::*;
use glutin::surface::{PbufferSurface, Surface, SurfaceAttributesBuilder};

use crate::context::native::failed;
use crate::error::Result;

/// A display for each device, or why there are none.
pub(super) fn device_displays() -> Box<dyn Iterator<Item = Result<Display>>> {
    match egl::device::Device::query_devices() {
        Ok(devices) => Box::new(devices.map(|device| {
            // SAFETY: no native display is passed, so there is nothing to keep alive.
            unsafe { egl::display::Display::with_device(&device, None) }
                .map(Display::Egl)
                .map_err(failed)
        })),
        Err(error) => Box::new(std::iter::once(Err(failed(error).during("no EGL device")))),
    }
}

pub(super) fn make_current_surfaceless(
    context: &PossiblyCurrentContext,
) -> glutin::error::Result<()> {
    match context {
        PossiblyCurrentContext::Egl(context) => context.make_current_surfaceless(),
        #[cfg(not(windows))]
        PossiblyCurrentContext::Glx(context) => context.make_current_surfaceless(),
        #[cfg(windows)]
        PossiblyCurrentContext::Wgl(context) => context.make_current_surfaceless(),
    }
}

/// Makes a context current with no surface, or with a pbuffer where it must have one.
#[derive(Default)]
pub(super) struct Surfaceless {
    pbuffer: OnceCell<Surface<PbufferSurface>>,
}

impl Surfaceless {
    pub(super) fn make_current(
        &self,
        context: &PossiblyCurrentContext,
    ) -> glutin::error::Result<()> {
        if let Some(pbuffer) = self.pbuffer.get() {
            return context.make_current(pbuffer);
        }
        make_current_surfaceless(context).or_else(|error| {
            let attributes = SurfaceAttributesBuilder::<PbufferSurface>::new()
                .build(NonZeroU32::MIN, NonZeroU32::MIN);
            // SAFETY: the format is the display's own, and the size is not zero.
            let pbuffer = unsafe {
                context
                    .display()
                    .create_pbuffer_surface(&context.config(), &attributes)
            }
            .map_err(|_| error)?;
            context.make_current(self.pbuffer.get_or_init(|| pbuffer))
        })
    }
}
