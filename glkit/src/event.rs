//! What a delegate is told about besides updating and drawing.

use glkit_math::Vec2;

use crate::PixelSize;

/// Something that happened to a view.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// A key was pressed.
    KeyDown(Key),
    /// A held key repeated.
    KeyRepeat(Key),
    /// A key was released. Losing the focus releases every key.
    KeyUp(Key),
    /// The mouse moved to this place, in points from the view's top left.
    MouseMoved(Vec2),
    /// A mouse button was pressed.
    MouseDown(MouseButton),
    /// A mouse button was released. Losing the focus releases every button.
    MouseUp(MouseButton),
    /// The wheel turned by this many notches. Positive y is away from the user.
    Scroll(Vec2),
    /// The window gained the keyboard focus.
    FocusGained,
    /// The window lost the keyboard focus.
    FocusLost,
    /// The window's size or scale changed. Neither side is ever 0.
    Resized(PixelSize),
    /// The context was lost, and the renderer has been set up again on a new one.
    ContextRestored,
}

/// A button of the mouse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum MouseButton {
    /// The main button.
    Left,
    /// The second button.
    Right,
    /// The wheel.
    Middle,
    /// The side button that goes back.
    Back,
    /// The side button that goes forward.
    Forward,
}

/// States each key once: our name, then winit's where that differs.
macro_rules! keys {
    ($($key:ident $(= $code:ident)?),* $(,)?) => {
        /// A key, by its place on the keyboard and named for what a US keyboard has there, so that
        /// `W`, `A`, `S` and `D` keep their shape in every layout.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Key {
            $(#[doc = concat!("The `", stringify!($key), "` key.")] $key),*
        }

        #[cfg(feature = "window")]
        impl Key {
            pub(crate) fn from_winit(code: winit::keyboard::KeyCode) -> Option<Self> {
                match code {
                    $(keys!(@code $key $($code)?) => Some(Self::$key),)*
                    _ => None,
                }
            }
        }
    };
    (@code $code:ident) => { winit::keyboard::KeyCode::$code };
    (@code $key:ident $code:ident) => { winit::keyboard::KeyCode::$code };
}

keys! {
    A = KeyA, B = KeyB, C = KeyC, D = KeyD, E = KeyE, F = KeyF, G = KeyG, H = KeyH, I = KeyI,
    J = KeyJ, K = KeyK, L = KeyL, M = KeyM, N = KeyN, O = KeyO, P = KeyP, Q = KeyQ, R = KeyR,
    S = KeyS, T = KeyT, U = KeyU, V = KeyV, W = KeyW, X = KeyX, Y = KeyY, Z = KeyZ,
    Digit0, Digit1, Digit2, Digit3, Digit4, Digit5, Digit6, Digit7, Digit8, Digit9,
    F1, F2, F3, F4, F5, F6, F7, F8, F9, F10, F11, F12,
    Left = ArrowLeft, Right = ArrowRight, Up = ArrowUp, Down = ArrowDown,
    Space, Enter, Escape, Tab, Backspace, Insert, Delete, Home, End, PageUp, PageDown,
    ShiftLeft, ShiftRight, ControlLeft, ControlRight, AltLeft, AltRight, SuperLeft, SuperRight,
    CapsLock, NumLock, ScrollLock, PrintScreen, Pause, ContextMenu,
    Backquote, Minus, Equal, BracketLeft, BracketRight, Backslash, IntlBackslash,
    Semicolon, Quote, Comma, Period, Slash,
    Numpad0, Numpad1, Numpad2, Numpad3, Numpad4, Numpad5, Numpad6, Numpad7, Numpad8, Numpad9,
    NumpadAdd, NumpadSubtract, NumpadMultiply, NumpadDivide, NumpadDecimal, NumpadEnter,
}
