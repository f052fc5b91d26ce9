//! Makes a winit window what a view's [`Window`] describes.

use std::rc::Rc;

use winit::dpi::{LogicalPosition, LogicalSize};
use winit::window::{CursorGrabMode, Fullscreen, Icon, WindowAttributes};

use super::guard::Guard;
use crate::{CursorGrab, Image, PointSize, Window};

fn logical(size: PointSize) -> LogicalSize<f32> {
    LogicalSize::new(size.width, size.height)
}

fn icon(image: &Image) -> Option<Icon> {
    let size = image.size();
    Icon::from_rgba(
        image.pixels().as_flattened().to_vec(),
        size.width,
        size.height,
    )
    .ok()
}

fn fullscreen(wanted: &Window) -> Option<Fullscreen> {
    wanted
        .is_fullscreen()
        .then_some(Fullscreen::Borderless(None))
}

/// What the window has been told.
pub(super) struct Applied {
    told: Window,
    grab: CursorGrab,
}

impl Applied {
    /// With the attributes to open the window with.
    pub(super) fn new(wanted: &Window, size: PointSize) -> (Self, WindowAttributes) {
        let mut attributes = WindowAttributes::default()
            .with_title(wanted.title())
            .with_inner_size(logical(size))
            .with_window_icon(wanted.icon().and_then(icon))
            .with_resizable(wanted.is_resizable())
            .with_fullscreen(fullscreen(wanted));
        attributes.min_inner_size = wanted.min_size().map(|size| logical(size).into());
        attributes.max_inner_size = wanted.max_size().map(|size| logical(size).into());
        (
            Self {
                told: wanted.clone(),
                grab: CursorGrab::None,
            },
            attributes,
        )
    }

    /// Passes on what has changed, and says whether the window has a new size already.
    pub(super) fn update(&mut self, window: &Guard, wanted: &mut Window) -> bool {
        let told = &mut self.told;
        if told.title() != wanted.title() {
            told.set_title(wanted.title());
            window.call(|window| window.set_title(wanted.title()));
        }
        if told.icon.as_ref().map(Rc::as_ptr) != wanted.icon.as_ref().map(Rc::as_ptr) {
            told.icon.clone_from(&wanted.icon);
            window.call(|window| window.set_window_icon(wanted.icon().and_then(icon)));
        }
        if (told.min_size(), told.max_size()) != (wanted.min_size(), wanted.max_size()) {
            told.set_min_size(wanted.min_size());
            told.set_max_size(wanted.max_size());
            window.call(|window| {
                window.set_min_inner_size(wanted.min_size().map(logical));
                window.set_max_inner_size(wanted.max_size().map(logical));
            });
        }
        if told.is_resizable() != wanted.is_resizable() {
            told.set_resizable(wanted.is_resizable());
            window.call(|window| window.set_resizable(wanted.is_resizable()));
        }
        if told.is_fullscreen() != wanted.is_fullscreen() {
            told.set_fullscreen(wanted.is_fullscreen());
            window.call(|window| window.set_fullscreen(fullscreen(wanted)));
        }
        if told.text_area() != wanted.text_area() {
            if told.text_area().is_some() != wanted.text_area().is_some() {
                window.call(|window| window.set_ime_allowed(wanted.text_area().is_some()));
            }
            told.set_text_area(wanted.text_area());
            if let Some(area) = wanted.text_area() {
                let corner = LogicalPosition::new(area.x, area.y);
                window.call(|window| window.set_ime_cursor_area(corner, logical(area.size())));
            }
        }
        self.update_cursor(window, wanted);
        let size = wanted.requested_size.take();
        size.and_then(|size| window.call(|window| window.request_inner_size(logical(size)))?)
            .is_some()
    }

    fn update_cursor(&mut self, window: &Guard, wanted: &Window) {
        if self.told.cursor() != wanted.cursor() {
            self.told.set_cursor(wanted.cursor());
            window.call(|window| window.set_cursor(wanted.cursor().to_winit()));
        }
        if self.told.is_cursor_visible() != wanted.is_cursor_visible() {
            self.told.set_cursor_visible(wanted.is_cursor_visible());
            window.call(|window| window.set_cursor_visible(wanted.is_cursor_visible()));
        }
        let is_free = wanted.cursor_grab() == CursorGrab::None || !window.has_focus();
        let grab = if is_free {
            CursorGrab::None
        } else {
            wanted.cursor_grab()
        };
        if self.grab != grab {
            let [first, second] = match grab {
                CursorGrab::None => [CursorGrabMode::None; 2],
                CursorGrab::Confined => [CursorGrabMode::Confined, CursorGrabMode::Locked],
                CursorGrab::Locked => [CursorGrabMode::Locked, CursorGrabMode::Confined],
            };
            // A grab fails while the window manager has one, as in a drag, and is tried again next time.
            let grabbed = window.call(|window| {
                window
                    .set_cursor_grab(first)
                    .or_else(|_| window.set_cursor_grab(second))
            });
            if matches!(grabbed, Some(Ok(()))) {
                self.grab = grab;
            }
        }
    }
}
