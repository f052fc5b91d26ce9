//! Adds events up, and keeps presses and releases in pairs whatever is sent.
//!
//! The lists are short and keep their memory, so that input allocates nothing once it is under way.

use glkit_math::Vec2;

use super::{Button, Event, GamepadAxis, Modifiers, MouseButton, Touch};

/// Bounds the memory of a game that gets events and is never updated.
const MAX_EVENTS: usize = 65_536;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Press {
    pub(super) button: Button,
    /// 0 for the keyboard and the mouse.
    pub(super) gamepad: u8,
}

impl Press {
    fn new(button: impl Into<Button>, gamepad: u8) -> Self {
        Self {
            button: button.into(),
            gamepad,
        }
    }

    fn release(&self) -> Event {
        match self.button {
            Button::Key(key) => Event::KeyUp(key),
            Button::Mouse(button) => Event::MouseUp(button),
            Button::Gamepad(button) => Event::GamepadUp(self.gamepad, button),
        }
    }
}

/// An axis that is not at rest.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tilt {
    pub(super) gamepad: u8,
    pub(super) axis: GamepadAxis,
    pub(super) value: f32,
}

impl Tilt {
    fn release(&self) -> Event {
        Event::GamepadMoved(self.gamepad, self.axis, 0.0)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct State {
    pub(super) held: Vec<Press>,
    pub(super) tilts: Vec<Tilt>,
    pub(super) touches: Vec<Touch>,
    pub(super) gamepads: Vec<u8>,
    pub(super) modifiers: Modifiers,
    pub(super) mouse_position: Vec2,
    pub(super) mouse_is_inside: bool,
    pub(super) unfocused: bool,
    pub(super) updating: bool,
    // The rest is since the last update.
    pub(super) pressed: Vec<Press>,
    pub(super) released: Vec<Press>,
    pub(super) mouse_delta: Vec2,
    pub(super) drags: Vec<(MouseButton, Vec2)>,
    pub(super) mouse_motion: Vec2,
    pub(super) scroll: Vec2,
    pub(super) text: String,
    pub(super) events: Vec<Event>,
}

/// Says whether the item is new.
fn insert<T: PartialEq>(set: &mut Vec<T>, item: T) -> bool {
    let is_new = !set.contains(&item);
    if is_new {
        set.push(item);
    }
    is_new
}

/// Says whether anything matched.
fn remove<T>(set: &mut Vec<T>, matches: impl Fn(&T) -> bool) -> bool {
    set.iter()
        .position(matches)
        .map(|index| set.remove(index))
        .is_some()
}

impl State {
    pub(super) fn implied_by(&self, event: &Event) -> Option<Event> {
        match *event {
            Event::FocusLost => (self.modifiers != Modifiers::default())
                .then(|| Event::ModifiersChanged(Modifiers::default()))
                .or_else(|| self.held.first().map(Press::release))
                .or_else(|| self.tilts.first().map(Tilt::release))
                .or_else(|| self.touches.first().copied().map(Event::TouchCancelled)),
            Event::GamepadDisconnected(number) => {
                let is_its = |press: &&Press| {
                    matches!(press.button, Button::Gamepad(_)) && press.gamepad == number
                };
                let tilt = self.tilts.iter().find(|tilt| tilt.gamepad == number);
                self.held
                    .iter()
                    .find(is_its)
                    .map(Press::release)
                    .or(tilt.map(Tilt::release))
            }
            Event::GamepadDown(number, _) | Event::GamepadMoved(number, ..) => {
                (!self.gamepads.contains(&number)).then_some(Event::GamepadConnected(number))
            }
            _ => None,
        }
    }

    pub(super) fn accept(&mut self, event: &Event) -> Option<Event> {
        let event = match *event {
            // A window system's own word for a repeat is no guide: winit sets it on a fresh press if the
            // last release went to a window that had closed.
            Event::KeyDown(key) | Event::KeyRepeat(key) => match self.press(Press::new(key, 0)) {
                true => Event::KeyDown(key),
                false => Event::KeyRepeat(key),
            },
            _ => self.apply(event).then(|| event.clone())?,
        };
        if self.events.len() < MAX_EVENTS {
            if let Event::Text(character) = event {
                self.text.push(character);
            }
            self.events.push(event.clone());
        }
        Some(event)
    }

    pub(super) fn forget_changes(&mut self) {
        self.updating = false;
        self.pressed.clear();
        self.released.clear();
        self.drags.clear();
        self.text.clear();
        self.events.clear();
        [self.mouse_delta, self.mouse_motion, self.scroll] = [Vec2::ZERO; 3];
    }

    /// Says whether the event makes sense in this state.
    fn apply(&mut self, event: &Event) -> bool {
        match *event {
            Event::KeyUp(key) => return self.release(Press::new(key, 0)),
            Event::MouseDown(button) => return self.press(Press::new(button, 0)),
            Event::MouseUp(button) => return self.release(Press::new(button, 0)),
            Event::GamepadDown(number, button) => return self.press(Press::new(button, number)),
            Event::GamepadUp(number, button) => return self.release(Press::new(button, number)),
            Event::GamepadConnected(number) => return insert(&mut self.gamepads, number),
            Event::GamepadDisconnected(number) => {
                return remove(&mut self.gamepads, |&other| other == number);
            }
            Event::GamepadMoved(gamepad, axis, value) => {
                remove(&mut self.tilts, |tilt| {
                    (tilt.gamepad, tilt.axis) == (gamepad, axis)
                });
                if value.abs() > 0.0 {
                    let value = value.clamp(-1.0, 1.0);
                    self.tilts.push(Tilt {
                        gamepad,
                        axis,
                        value,
                    });
                }
            }
            Event::ModifiersChanged(modifiers) => {
                return std::mem::replace(&mut self.modifiers, modifiers) != modifiers;
            }
            Event::Text(character) => return !character.is_control(),
            Event::MouseMoved(position) => self.move_mouse(position),
            Event::MouseLeft => self.mouse_is_inside = false,
            Event::MouseMotion(motion) => self.mouse_motion += motion,
            Event::Scroll(notches) => self.scroll += notches,
            Event::TouchDown(touch) => {
                let is_new = self.touches.iter().all(|other| other.id != touch.id);
                self.touches.extend(is_new.then_some(touch));
                return is_new;
            }
            Event::TouchMoved(touch) => {
                let known = self.touches.iter_mut().find(|other| other.id == touch.id);
                return known.map(|known| *known = touch).is_some();
            }
            Event::TouchUp(touch) | Event::TouchCancelled(touch) => {
                return remove(&mut self.touches, |other| other.id == touch.id);
            }
            Event::FocusGained => self.unfocused = false,
            Event::FocusLost => self.unfocused = true,
            _ => {}
        }
        true
    }

    fn press(&mut self, press: Press) -> bool {
        let is_new = insert(&mut self.held, press);
        if is_new {
            insert(&mut self.pressed, press);
        }
        is_new
    }

    fn release(&mut self, press: Press) -> bool {
        let was_held = remove(&mut self.held, |&other| other == press);
        if was_held {
            insert(&mut self.released, press);
        }
        was_held
    }

    /// A cursor that comes back somewhere else has not been dragged there.
    fn move_mouse(&mut self, position: Vec2) {
        let (delta, mut dragging) = (position - self.mouse_position, false);
        for press in &self.held {
            if let Button::Mouse(button) = press.button {
                match self.drags.iter_mut().find(|drag| drag.0 == button) {
                    Some(drag) => drag.1 += delta,
                    None => self.drags.push((button, delta)),
                }
                dragging = true;
            }
        }
        if self.mouse_is_inside || dragging {
            self.mouse_delta += delta;
        }
        (self.mouse_position, self.mouse_is_inside) = (position, true);
    }
}
