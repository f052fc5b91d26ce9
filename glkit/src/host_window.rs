//! A window of any toolkit, as far as glkit needs to know it.

use std::fmt;
use std::sync::Arc;

use raw_window_handle::{
    DisplayHandle, HandleError, HasDisplayHandle, HasWindowHandle, RawDisplayHandle,
    RawWindowHandle, WindowHandle,
};

use crate::context::call_out;
use crate::{Error, ErrorKind, Result};

trait Handles: HasWindowHandle + HasDisplayHandle + Send + Sync {}

impl<T: HasWindowHandle + HasDisplayHandle + Send + Sync> Handles for T {}

/// A window that somebody else opened, for a [`GlkLayer`](crate::GlkLayer) to present in.
///
/// Clones are the same window, which is kept alive for as long as glkit uses it.
///
/// ```
/// use glkit::{HostWindow, prelude::*};
///
/// fn view_in(window: &HostWindow, size: PixelSize, scale: f32) -> Result<GlkView> {
///     let context = GlkContext::builder().window(window).build()?;
///     Ok(GlkView::in_layer(GlkLayer::in_window(&context, window, size, scale)?))
/// }
/// ```
#[derive(Clone)]
pub struct HostWindow {
    handles: Arc<dyn Handles>,
    before_present: Option<Arc<dyn Fn() + Send + Sync>>,
}

impl HostWindow {
    /// A window that owns its handles, such as an `Arc<winit::window::Window>`.
    pub fn new(window: impl HasWindowHandle + HasDisplayHandle + Send + Sync + 'static) -> Self {
        Self {
            handles: Arc::new(window),
            before_present: None,
        }
    }

    /// A window that is known only by its handles.
    ///
    /// # Safety
    /// Both handles must stay valid until every layer, view, context and sharegroup made with this
    /// window is gone, and every object of those contexts. A thread keeps its context alive until
    /// [`GlkContext::clear_current`](crate::GlkContext::clear_current). An Xlib display must allow threads.
    #[allow(unsafe_code)]
    pub unsafe fn from_raw(display: RawDisplayHandle, window: RawWindowHandle) -> Self {
        Self::new(raw::RawHandles { display, window })
    }

    /// Calls `notify` just before each frame is handed to the window system. winit's
    /// `pre_present_notify` goes here. If it switches contexts, that is undone when it returns.
    #[must_use]
    pub fn before_present(self, notify: impl Fn() + Send + Sync + 'static) -> Self {
        Self {
            before_present: Some(Arc::new(notify)),
            ..self
        }
    }

    pub(crate) fn will_present(&self) {
        if let Some(notify) = &self.before_present {
            call_out(&**notify);
        }
    }

    pub(crate) fn raw_handles(&self) -> Result<(RawDisplayHandle, RawWindowHandle)> {
        let handles = self
            .display_handle()
            .and_then(|display| Ok((display.as_raw(), self.window_handle()?.as_raw())));
        handles.map_err(|cause| Error::new(ErrorKind::Platform, cause))
    }
}

impl HasWindowHandle for HostWindow {
    fn window_handle(&self) -> Result<WindowHandle<'_>, HandleError> {
        self.handles.window_handle()
    }
}

impl HasDisplayHandle for HostWindow {
    fn display_handle(&self) -> Result<DisplayHandle<'_>, HandleError> {
        self.handles.display_handle()
    }
}

impl PartialEq for HostWindow {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.handles, &other.handles)
            || self
                .raw_handles()
                .is_ok_and(|own| other.raw_handles().is_ok_and(|other| own == other))
    }
}

impl fmt::Debug for HostWindow {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("HostWindow")
            .field(&self.window_handle())
            .finish()
    }
}

#[allow(unsafe_code)]
mod raw {
    use super::{
        DisplayHandle, HandleError, HasDisplayHandle, HasWindowHandle, RawDisplayHandle,
        RawWindowHandle, WindowHandle,
    };

    pub(super) struct RawHandles {
        pub(super) display: RawDisplayHandle,
        pub(super) window: RawWindowHandle,
    }

    // SAFETY: the handles are only copied here. Whoever uses one does so in `unsafe` code of their own.
    unsafe impl Send for RawHandles {}
    // SAFETY: likewise.
    unsafe impl Sync for RawHandles {}

    impl HasWindowHandle for RawHandles {
        fn window_handle(&self) -> Result<WindowHandle<'_>, HandleError> {
            // SAFETY: the caller of `from_raw` promised that it stays valid.
            Ok(unsafe { WindowHandle::borrow_raw(self.window) })
        }
    }

    impl HasDisplayHandle for RawHandles {
        fn display_handle(&self) -> Result<DisplayHandle<'_>, HandleError> {
            // SAFETY: likewise.
            Ok(unsafe { DisplayHandle::borrow_raw(self.display) })
        }
    }
}
