//! What a game asks of its window. It is only a description, which an app makes true.

use std::rc::Rc;

use crate::{Image, PointRect, PointSize};

/// The greatest side of a window or a headless view, in points. A driver may allow less.
pub(crate) const MAX_SIDE: u32 = 16384;

/// How the cursor is kept in a window that has the focus.
///
/// Where a window system has only one of the two grabs, that serves for both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CursorGrab {
    /// It is free.
    #[default]
    None,
    /// It moves, but cannot leave.
    Confined,
    /// It stays where it is. [`Input::mouse_motion`](crate::Input::mouse_motion) has the movement.
    Locked,
}

/// States each cursor once: our name, then winit's.
macro_rules! cursors {
    ($($(#[$meta:meta])* $name:ident = $icon:ident),* $(,)?) => {
        /// The shape of the cursor.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Cursor {
            $($(#[$meta])* $name),*
        }

        #[cfg(feature = "window")]
        impl Cursor {
            pub(crate) fn to_winit(self) -> winit::window::CursorIcon {
                match self {
                    $(Self::$name => winit::window::CursorIcon::$icon),*
                }
            }
        }
    };
}

cursors! {
    /// The usual arrow.
    #[default]
    Arrow = Default,
    /// A pointing hand, for a link.
    Hand = Pointer,
    /// A bar, for text.
    Text = Text,
    /// A cross, for aiming.
    Crosshair = Crosshair,
    /// Arrows in four directions.
    Move = Move,
    /// An open hand.
    Grab = Grab,
    /// A closed hand.
    Grabbing = Grabbing,
    /// A sign that this cannot be done.
    NotAllowed = NotAllowed,
    /// A sign that the app is busy.
    Wait = Wait,
    /// A question mark.
    Help = Help,
    /// Arrows to the left and right.
    ResizeHorizontal = EwResize,
    /// Arrows up and down.
    ResizeVertical = NsResize,
    /// Arrows to the bottom left and top right.
    ResizeRising = NeswResize,
    /// Arrows to the top left and bottom right.
    ResizeFalling = NwseResize,
}

/// What a view asks of its window.
///
/// An [`App`](crate::App) applies the changes between frames, so setting a value again costs nothing.
/// The getters return what was asked for, which a window system may refuse. Without a window nothing
/// else happens, and a test can read the values back.
///
/// Sizes are in points, and each side is brought into the range 1 to 16,384.
///
/// ```
/// use glkit::prelude::*;
///
/// fn start_playing<State>(controller: &mut GlkViewController<State>) {
///     let window = controller.window_mut();
///     window.set_fullscreen(true);
///     window.set_cursor_grab(CursorGrab::Locked);
/// }
/// ```
#[derive(Clone, Debug)]
pub struct Window {
    title: String,
    pub(crate) icon: Option<Rc<Image>>,
    min_size: Option<PointSize>,
    max_size: Option<PointSize>,
    pub(crate) requested_size: Option<PointSize>,
    resizable: bool,
    fullscreen: bool,
    vsync: bool,
    cursor: Cursor,
    cursor_visible: bool,
    cursor_grab: CursorGrab,
    text_area: Option<PointRect>,
}

impl Default for Window {
    fn default() -> Self {
        Self {
            title: String::new(),
            icon: None,
            min_size: None,
            max_size: None,
            requested_size: None,
            resizable: true,
            fullscreen: false,
            vsync: true,
            cursor: Cursor::default(),
            cursor_visible: true,
            cursor_grab: CursorGrab::default(),
            text_area: None,
        }
    }
}

pub(crate) fn within_limits(size: PointSize) -> PointSize {
    let side = |points: f32| {
        if points > 1.0 {
            points.min(MAX_SIDE as f32)
        } else {
            1.0
        }
    };
    PointSize::new(side(size.width), side(size.height))
}

impl Window {
    /// The title.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// Changes the title. NUL characters are left out.
    pub fn set_title(&mut self, title: impl AsRef<str>) {
        self.title.clear();
        self.title.extend(title.as_ref().split('\0'));
    }

    /// The icon, if it has one of its own.
    pub fn icon(&self) -> Option<&Image> {
        self.icon.as_deref()
    }

    /// Changes the icon, on Windows and X11. macOS and Wayland take it from the installed app.
    /// One with a side over 1,024 pixels is ignored.
    pub fn set_icon(&mut self, icon: impl Into<Option<Image>>) {
        let icon = icon.into();
        if icon
            .as_ref()
            .is_some_and(|icon| icon.size().longer_side() > 1024)
        {
            log::warn!("a window's icon cannot have a side over 1,024 pixels");
        } else if icon.as_ref() != self.icon() {
            self.icon = icon.map(Rc::new);
        }
    }

    /// The least size that the user can give it.
    pub fn min_size(&self) -> Option<PointSize> {
        self.min_size
    }

    /// Sets or removes the least size.
    pub fn set_min_size(&mut self, size: impl Into<Option<PointSize>>) {
        self.min_size = size.into().map(within_limits);
    }

    /// The greatest size that the user can give it. It is never under the least.
    pub fn max_size(&self) -> Option<PointSize> {
        let min = self.min_size.unwrap_or_default();
        self.max_size
            .map(|max| PointSize::new(max.width.max(min.width), max.height.max(min.height)))
    }

    /// Sets or removes the greatest size.
    pub fn set_max_size(&mut self, size: impl Into<Option<PointSize>>) {
        self.max_size = size.into().map(within_limits);
    }

    /// A size that was asked for and has not been passed to a window.
    pub fn requested_size(&self) -> Option<PointSize> {
        self.requested_size
    }

    /// Asks for a new size. If it is granted, [`Event::Resized`](crate::Event::Resized) follows.
    pub fn request_size(&mut self, size: PointSize) {
        self.requested_size = Some(within_limits(size));
    }

    /// Whether the user can resize it.
    pub fn is_resizable(&self) -> bool {
        self.resizable
    }

    /// The default is `true`.
    pub fn set_resizable(&mut self, resizable: bool) {
        self.resizable = resizable;
    }

    /// Whether it fills its monitor.
    pub fn is_fullscreen(&self) -> bool {
        self.fullscreen
    }

    /// Fills the monitor, in the monitor's own mode, or goes back to a window.
    pub fn set_fullscreen(&mut self, fullscreen: bool) {
        self.fullscreen = fullscreen;
    }

    /// Goes to full screen or back.
    pub fn toggle_fullscreen(&mut self) {
        self.fullscreen ^= true;
    }

    /// Whether frames keep in step with the monitor.
    pub fn vsync(&self) -> bool {
        self.vsync
    }

    /// With `false`, a native driver presents without waiting, and a controller's preferred rate is
    /// taken exactly, even above the monitor's. The default is `true`.
    pub fn set_vsync(&mut self, vsync: bool) {
        self.vsync = vsync;
    }

    /// The cursor's shape.
    pub fn cursor(&self) -> Cursor {
        self.cursor
    }

    /// Changes the cursor's shape.
    pub fn set_cursor(&mut self, cursor: Cursor) {
        self.cursor = cursor;
    }

    /// Whether the cursor shows over the window.
    pub fn is_cursor_visible(&self) -> bool {
        self.cursor_visible
    }

    /// Shows or hides the cursor.
    pub fn set_cursor_visible(&mut self, visible: bool) {
        self.cursor_visible = visible;
    }

    /// How the cursor is kept in the window.
    pub fn cursor_grab(&self) -> CursorGrab {
        self.cursor_grab
    }

    /// Grabs or frees the cursor. It is always free while another window has the focus.
    pub fn set_cursor_grab(&mut self, grab: CursorGrab) {
        self.cursor_grab = grab;
    }

    /// Where text is being edited, if it is.
    pub fn text_area(&self) -> Option<PointRect> {
        self.text_area
    }

    /// Lets the user's input method compose text, with its pop-up beside this rectangle. With `None`,
    /// the default, it leaves the keys to the game; plain typing still gives text.
    pub fn set_text_area(&mut self, area: impl Into<Option<PointRect>>) {
        self.text_area = area.into();
    }
}
