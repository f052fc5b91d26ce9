//! Input, as events and as the state that they add up to.

mod buttons;
mod event;
mod state;

use std::rc::Rc;

pub use buttons::{Button, Buttons, GamepadAxis, GamepadButton, Key, Modifiers, MouseButton};
pub use event::{Event, Touch};
use glkit_math::{Vec2, vec2};
use state::{Press, State};

/// The keyboard, the mouse, the touch screen and the gamepads, for an update to ask about.
///
/// What has happened since the last update is seen by exactly one update, however many a frame has.
/// This is a cheap snapshot that borrows nothing, so the controller stays free to use.
///
/// ```
/// use glkit::prelude::*;
///
/// struct Ship {
///     position: Vec2,
///     shots: u32,
/// }
///
/// impl GlkViewControllerDelegate for Ship {
///     fn update(&mut self, controller: &mut GlkViewController<Self>) -> Result {
///         let input = controller.input();
///         if input.pressed(Key::Escape) {
///             controller.close();
///         }
///         self.position += input.direction() * controller.delta_seconds();
///         self.shots += u32::from(input.pressed((Key::Space, GamepadButton::South)));
///         Ok(())
///     }
/// }
/// ```
#[derive(Clone, Debug, Default)]
pub struct Input(Rc<State>);

fn any(presses: &[Press], buttons: &impl Buttons, gamepad: Option<u8>) -> bool {
    presses.iter().any(|press| {
        buttons.includes(press.button) && gamepad.is_none_or(|number| number == press.gamepad)
    })
}

impl Input {
    /// Whether any of these is down. In an update, a tap since the last one counts, however short.
    pub fn held(&self, buttons: impl Buttons) -> bool {
        self.held_on(&buttons, None)
    }

    /// Whether any of these went down since the last update. Repeats do not count.
    #[doc(alias = "just_pressed")]
    pub fn pressed(&self, buttons: impl Buttons) -> bool {
        any(&self.0.pressed, &buttons, None)
    }

    /// Whether any of these came up since the last update.
    #[doc(alias = "just_released")]
    pub fn released(&self, buttons: impl Buttons) -> bool {
        any(&self.0.released, &buttons, None)
    }

    /// Everything that went down since the last update, in order: for "press any key".
    pub fn presses(&self) -> impl Iterator<Item = Button> {
        self.0.pressed.iter().map(|press| press.button)
    }

    /// -1 while `negative` is held, 1 while `positive` is, and 0 for both or neither.
    pub fn axis(&self, negative: impl Buttons, positive: impl Buttons) -> f32 {
        f32::from(self.held(positive)) - f32::from(self.held(negative))
    }

    /// Where the arrows, W, A, S and D, and every direction pad and left stick point together.
    /// Y is up, and the length is at most 1.
    pub fn direction(&self) -> Vec2 {
        use GamepadButton as Pad;
        let buttons = vec2(
            self.axis(
                (Key::Left, Key::A, Pad::Left),
                (Key::Right, Key::D, Pad::Right),
            ),
            self.axis((Key::Down, Key::S, Pad::Down), (Key::Up, Key::W, Pad::Up)),
        );
        let sticks: Vec2 = self.gamepads().map(|gamepad| gamepad.left_stick()).sum();
        (buttons + sticks).clamp_length_max(1.0)
    }

    /// The modifiers in force.
    pub fn modifiers(&self) -> Modifiers {
        self.0.modifiers
    }

    /// What was typed since the last update.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// Where the cursor was last seen, in points from the view's top left.
    pub fn mouse_position(&self) -> Vec2 {
        self.0.mouse_position
    }

    /// Whether the cursor has entered the view and not left it.
    pub fn mouse_is_inside(&self) -> bool {
        self.0.mouse_is_inside
    }

    /// How far the cursor moved since the last update, in points.
    pub fn mouse_delta(&self) -> Vec2 {
        self.0.mouse_delta
    }

    /// The part of that in which this button was down.
    pub fn drag(&self, button: MouseButton) -> Vec2 {
        let drag = self.0.drags.iter().find(|drag| drag.0 == button);
        drag.map_or(Vec2::ZERO, |drag| drag.1)
    }

    /// How far the mouse itself moved since the last update, in its own units: for looking around with
    /// the cursor [grabbed](crate::Window::set_cursor_grab).
    pub fn mouse_motion(&self) -> Vec2 {
        self.0.mouse_motion
    }

    /// The notches that the wheel turned since the last update. Positive y is away from the user.
    pub fn scroll(&self) -> Vec2 {
        self.0.scroll
    }

    /// The fingers on the screen, oldest first.
    pub fn touches(&self) -> &[Touch] {
        &self.0.touches
    }

    /// The fingers that landed since the last update, even if they have been lifted again.
    pub fn new_touches(&self) -> impl Iterator<Item = Touch> {
        self.events().iter().filter_map(|event| match event {
            Event::TouchDown(touch) => Some(*touch),
            _ => None,
        })
    }

    /// The files that were dropped on the window since the last update.
    pub fn dropped_files(&self) -> impl Iterator<Item = &std::path::Path> {
        self.events().iter().filter_map(|event| match event {
            Event::FileDropped(path) => Some(path.as_path()),
            _ => None,
        })
    }

    /// The gamepad of this number, from 0. One that is not connected is at rest.
    pub fn gamepad(&self, number: u8) -> Gamepad<'_> {
        Gamepad {
            input: self,
            number,
        }
    }

    /// The gamepads that are connected, oldest first.
    pub fn gamepads(&self) -> impl Iterator<Item = Gamepad<'_>> {
        self.0.gamepads.iter().map(|&number| self.gamepad(number))
    }

    /// Whether the window has the keyboard focus.
    pub fn has_focus(&self) -> bool {
        !self.0.unfocused
    }

    /// The events since the last update, in order: the first 65,536 of them.
    pub fn events(&self) -> &[Event] {
        &self.0.events
    }

    fn held_on(&self, buttons: &impl Buttons, gamepad: Option<u8>) -> bool {
        any(&self.0.held, buttons, gamepad)
            || (self.0.updating && any(&self.0.pressed, buttons, gamepad))
    }

    /// An event that has to come before this one, as releases do before the focus is lost.
    pub(crate) fn implied_by(&self, event: &Event) -> Option<Event> {
        self.0.implied_by(event)
    }

    /// Takes an event in, and returns it as a delegate should see it, if at all.
    pub(crate) fn accept(&mut self, event: &Event) -> Option<Event> {
        Rc::make_mut(&mut self.0).accept(event)
    }

    pub(crate) fn begin_update(&mut self) {
        Rc::make_mut(&mut self.0).updating = true;
    }

    /// Forgets what has happened, and keeps what is held.
    pub(crate) fn forget_changes(&mut self) {
        Rc::make_mut(&mut self.0).forget_changes();
    }
}

/// One player's gamepad, from [`Input::gamepad`]. [`Input`]'s own methods ask all of them at once.
#[derive(Clone, Copy, Debug)]
pub struct Gamepad<'a> {
    input: &'a Input,
    number: u8,
}

impl Gamepad<'_> {
    /// The number that its events have.
    pub fn number(self) -> u8 {
        self.number
    }

    /// Whether it is there.
    pub fn is_connected(self) -> bool {
        self.input.0.gamepads.contains(&self.number)
    }

    /// As [`Input::held`].
    pub fn held(self, button: GamepadButton) -> bool {
        self.input.held_on(&button, Some(self.number))
    }

    /// As [`Input::pressed`].
    pub fn pressed(self, button: GamepadButton) -> bool {
        any(&self.input.0.pressed, &button, Some(self.number))
    }

    /// As [`Input::released`].
    pub fn released(self, button: GamepadButton) -> bool {
        any(&self.input.0.released, &button, Some(self.number))
    }

    /// Where a stick or a trigger is.
    pub fn axis(self, axis: GamepadAxis) -> f32 {
        let tilts = &self.input.0.tilts;
        let tilt = tilts
            .iter()
            .find(|tilt| (tilt.gamepad, tilt.axis) == (self.number, axis));
        tilt.map_or(0.0, |tilt| tilt.value)
    }

    /// The left stick. Y is up.
    pub fn left_stick(self) -> Vec2 {
        vec2(self.axis(GamepadAxis::LeftX), self.axis(GamepadAxis::LeftY))
    }

    /// The right stick. Y is up.
    pub fn right_stick(self) -> Vec2 {
        vec2(
            self.axis(GamepadAxis::RightX),
            self.axis(GamepadAxis::RightY),
        )
    }
}
