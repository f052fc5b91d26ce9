//! Where the software back end puts a window's pixels.

use std::num::NonZeroU32;

use super::failed;
#[cfg(target_vendor = "apple")]
use super::sublayer::Sublayer;
#[cfg(all(feature = "native", windows))]
use super::wgl_surface::WglSurface;
use crate::error::Result;
use crate::host_window::HostWindow;
use crate::size::PixelSize;

pub(super) enum Surface {
    Softbuffer {
        surface: softbuffer::Surface<HostWindow, HostWindow>,
        /// Dropped second. On Wayland a surface that outlives it never tells the compositor to free its buffers.
        _display: softbuffer::Context<HostWindow>,
        #[cfg(target_vendor = "apple")]
        _sublayer: Option<Sublayer>,
    },
    #[cfg(all(feature = "native", windows))]
    Wgl(WglSurface),
}

impl Surface {
    pub(super) fn new(window: &HostWindow) -> Result<Self> {
        #[cfg(all(feature = "native", windows))]
        if let Some(surface) = WglSurface::if_needed(window) {
            return Ok(Self::Wgl(surface));
        }
        let display = softbuffer::Context::new(window.clone()).map_err(failed)?;
        Ok(Self::Softbuffer {
            surface: softbuffer::Surface::new(&display, window.clone()).map_err(failed)?,
            _display: display,
            #[cfg(target_vendor = "apple")]
            _sublayer: Sublayer::last_added_to(window),
        })
    }

    /// Shows what `fill` writes: 0RGB, top row first.
    pub(super) fn present(
        &mut self,
        size: PixelSize,
        fill: impl FnOnce(&mut [u32]) -> Result,
    ) -> Result {
        match self {
            Self::Softbuffer { surface, .. } => {
                let side = |pixels: u32| NonZeroU32::new(pixels).unwrap_or(NonZeroU32::MIN);
                surface
                    .resize(side(size.width), side(size.height))
                    .map_err(failed)?;
                let mut buffer = surface.buffer_mut().map_err(failed)?;
                fill(&mut buffer)?;
                buffer.present().map_err(failed)
            }
            #[cfg(all(feature = "native", windows))]
            Self::Wgl(surface) => surface.present(size, fill),
        }
    }
}
