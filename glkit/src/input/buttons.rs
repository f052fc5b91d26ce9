//! Everything that can be pressed.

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

/// A button of a gamepad, by its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum GamepadButton {
    /// The bottom one of the four on the right: A on an Xbox pad.
    South,
    /// The right one of the four.
    East,
    /// The left one of the four.
    West,
    /// The top one of the four.
    North,
    /// Up on the direction pad.
    Up,
    /// Down on the direction pad.
    Down,
    /// Left on the direction pad.
    Left,
    /// Right on the direction pad.
    Right,
    /// The left shoulder button.
    LeftBumper,
    /// The right shoulder button.
    RightBumper,
    /// The left trigger, pulled most of the way.
    LeftTrigger,
    /// The right trigger, pulled most of the way.
    RightTrigger,
    /// The left stick, pushed in.
    LeftStick,
    /// The right stick, pushed in.
    RightStick,
    /// Select, Back or Share.
    Select,
    /// Start, Menu or Options.
    Start,
    /// The button with the maker's logo.
    Mode,
}

/// A part of a gamepad that moves by degrees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum GamepadAxis {
    /// The left stick, from -1 (left) to 1.
    LeftX,
    /// The left stick, from -1 (down) to 1.
    LeftY,
    /// The right stick, from -1 (left) to 1.
    RightX,
    /// The right stick, from -1 (down) to 1.
    RightY,
    /// The left trigger, from 0 to 1.
    LeftTrigger,
    /// The right trigger, from 0 to 1.
    RightTrigger,
}

/// A key or a button of any kind: what to store when the player chooses the controls.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Button {
    /// On the keyboard.
    Key(Key),
    /// On the mouse.
    Mouse(MouseButton),
    /// On a gamepad.
    Gamepad(GamepadButton),
}

/// What to ask an [`Input`](super::Input) about: a key or a button, or any of an array, a slice or a
/// tuple of them.
///
/// ```
/// use glkit::prelude::*;
///
/// const FIRE: (Key, MouseButton, GamepadButton) = (Key::Space, MouseButton::Left, GamepadButton::South);
///
/// fn fires(input: &Input) -> bool {
///     input.pressed(FIRE) || input.held([Key::ControlLeft, Key::ControlRight])
/// }
/// ```
pub trait Buttons {
    /// Whether `button` is one of these.
    fn includes(&self, button: Button) -> bool;
}

impl Buttons for Button {
    fn includes(&self, button: Button) -> bool {
        *self == button
    }
}

macro_rules! kinds {
    ($($variant:ident($kind:ty)),*) => {$(
        impl From<$kind> for Button {
            fn from(button: $kind) -> Self {
                Self::$variant(button)
            }
        }

        impl Buttons for $kind {
            fn includes(&self, button: Button) -> bool {
                Button::$variant(*self) == button
            }
        }
    )*};
}

kinds!(Key(Key), Mouse(MouseButton), Gamepad(GamepadButton));

impl<T: Buttons> Buttons for [T] {
    fn includes(&self, button: Button) -> bool {
        self.iter().any(|buttons| buttons.includes(button))
    }
}

impl<T: Buttons, const N: usize> Buttons for [T; N] {
    fn includes(&self, button: Button) -> bool {
        self[..].includes(button)
    }
}

impl<T: Buttons + ?Sized> Buttons for &T {
    fn includes(&self, button: Button) -> bool {
        (**self).includes(button)
    }
}

macro_rules! tuples {
    ($(($($part:ident $index:tt),*)),*) => {$(
        impl<$($part: Buttons),*> Buttons for ($($part,)*) {
            fn includes(&self, button: Button) -> bool {
                $(self.$index.includes(button))||*
            }
        }
    )*};
}

tuples!((A 0, B 1), (A 0, B 1, C 2), (A 0, B 1, C 2, D 3));

/// The modifiers that are in force, whichever keys the user has mapped them to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Modifiers {
    /// Shift.
    pub shift: bool,
    /// Control.
    pub control: bool,
    /// Alt, or Option.
    pub alt: bool,
    /// The Windows key, or Command.
    pub logo: bool,
}

impl Modifiers {
    /// The modifier of this platform's shortcuts: Command on macOS, and Control elsewhere.
    pub fn command(self) -> bool {
        if cfg!(target_vendor = "apple") {
            self.logo
        } else {
            self.control
        }
    }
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

        impl Key {
            /// Its name, such as `"Space"`. Names never change, so a file of settings can hold them.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$key => stringify!($key)),*
                }
            }

            /// The key of exactly this [name](Self::name).
            pub fn from_name(name: &str) -> Option<Self> {
                match name {
                    $(stringify!($key) => Some(Self::$key),)*
                    _ => None,
                }
            }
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
