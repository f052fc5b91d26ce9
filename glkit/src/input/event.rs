//! What a delegate is told about besides updating and drawing.

use std::path::PathBuf;

use glkit_math::Vec2;

use super::{GamepadAxis, GamepadButton, Key, Modifiers, MouseButton};
use crate::PixelSize;

/// Something that happened to a view.
///
/// Presses and releases always come in pairs: losing the focus releases everything.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// A key was pressed.
    KeyDown(Key),
    /// A held key repeated.
    KeyRepeat(Key),
    /// A key was released.
    KeyUp(Key),
    /// Shift, Control, Alt or the logo key came into force or left it.
    ModifiersChanged(Modifiers),
    /// A character was typed, in the user's layout. It is never a control character.
    Text(char),
    /// A character's key was pressed with Control or Command. This is the character in the user's
    /// layout, in lower case, so that Undo is `'z'` wherever that key is. On a layout that is not Latin, it
    /// is what the key types on a US keyboard.
    Shortcut(char),
    /// An input method is composing this text, which is empty when it has finished. The result comes as
    /// [`Text`](Self::Text). See [`Window::set_text_area`](crate::Window::set_text_area).
    Composing(String),
    /// The mouse moved to this place, in points from the view's top left.
    MouseMoved(Vec2),
    /// The mouse itself moved by this much, even if the cursor could not. The units are the device's,
    /// or pixels for one that reports positions, and y is down.
    MouseMotion(Vec2),
    /// The cursor left the view.
    MouseLeft,
    /// A mouse button was pressed.
    MouseDown(MouseButton),
    /// A mouse button was released.
    MouseUp(MouseButton),
    /// The wheel turned by this many notches. Positive y is away from the user.
    Scroll(Vec2),
    /// A finger touched the screen.
    TouchDown(Touch),
    /// A finger moved.
    TouchMoved(Touch),
    /// A finger was lifted.
    TouchUp(Touch),
    /// A touch ended without being lifted, as when the system takes it for a gesture.
    TouchCancelled(Touch),
    /// A gamepad was found, and has this number: the lowest that was free.
    GamepadConnected(u8),
    /// The gamepad of this number is gone.
    GamepadDisconnected(u8),
    /// A button of the gamepad of this number was pressed.
    GamepadDown(u8, GamepadButton),
    /// A button of the gamepad of this number was released.
    GamepadUp(u8, GamepadButton),
    /// A stick or a trigger of the gamepad of this number moved to this value.
    GamepadMoved(u8, GamepadAxis, f32),
    /// A file was dropped on the window. Several files are several events.
    FileDropped(PathBuf),
    /// The window gained the keyboard focus.
    FocusGained,
    /// The window lost the keyboard focus.
    FocusLost,
    /// The window's size or scale changed, and the drawable has this size. Neither side is ever 0.
    Resized(PixelSize),
    /// The window's scale changed, and this is the view's new
    /// [content scale factor](crate::GlkView::content_scale_factor). [`Resized`](Self::Resized) follows.
    ScaleChanged(f32),
    /// The user asked to close the window, or on macOS to quit. It closes, unless the delegate now calls
    /// [`cancel_close`](crate::GlkView::cancel_close).
    CloseRequested,
    /// The context was lost, and the renderer has been set up again on a new one.
    ContextRestored,
}

/// A finger on the screen.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Touch {
    /// The same from when the finger lands until it is lifted.
    pub id: u64,
    /// In points from the view's top left.
    pub position: Vec2,
}

impl Touch {
    /// A touch, for a test or an event loop of your own to send.
    pub const fn new(id: u64, position: Vec2) -> Self {
        Self { id, position }
    }
}
