//! Reads gamepads through gilrs, on a thread that sleeps until one moves, so that a paused app can too.

use gilrs::{Axis, Button, EventType, GilrsBuilder};

use crate::{Event, GamepadAxis, GamepadButton};

/// Calls `send` from another thread until it returns `false`. With no gamepad service it never does.
pub(super) fn watch(send: impl Fn(Event) -> bool + Send + 'static) {
    let thread = std::thread::Builder::new().name("glkit-gamepads".to_owned());
    if let Err(error) = thread.spawn(move || read(send)) {
        log::warn!("there will be no gamepads: {error}");
    }
}

fn read(send: impl Fn(Event) -> bool) {
    let mut gilrs = match GilrsBuilder::new().with_force_feedback(false).build() {
        Ok(gilrs) => gilrs,
        Err(error) => return log::warn!("there will be no gamepads: {error}"),
    };
    let mut numbers = Numbers::default();
    for (id, _) in gilrs.gamepads() {
        numbers
            .translate(id.into(), EventType::Connected)
            .map(&send);
    }
    loop {
        let event = gilrs.next_event_blocking(None);
        let event = event.and_then(|event| numbers.translate(event.id.into(), event.event));
        if event.is_some_and(|event| !send(event)) {
            return;
        }
    }
}

/// gilrs's name for the gamepad of each number.
#[derive(Default)]
struct Numbers(Vec<Option<usize>>);

impl Numbers {
    fn translate(&mut self, id: usize, event: EventType) -> Option<Event> {
        let slot = |wanted| self.0.iter().position(|&slot| slot == wanted);
        let index = slot(Some(id)).or(slot(None)).unwrap_or(self.0.len());
        let number = u8::try_from(index).ok()?;
        self.0.resize(self.0.len().max(index + 1), None);
        self.0[index] = (event != EventType::Disconnected).then_some(id);
        Some(match event {
            EventType::Connected => Event::GamepadConnected(number),
            EventType::Disconnected => Event::GamepadDisconnected(number),
            EventType::ButtonPressed(which, _) => Event::GamepadDown(number, button(which)?),
            EventType::ButtonReleased(which, _) => Event::GamepadUp(number, button(which)?),
            EventType::ButtonChanged(which, value, _) => {
                Event::GamepadMoved(number, trigger(which)?, value)
            }
            EventType::AxisChanged(which, value, _) => {
                Event::GamepadMoved(number, stick(which)?, value)
            }
            _ => return None,
        })
    }
}

fn button(button: Button) -> Option<GamepadButton> {
    Some(match button {
        Button::South => GamepadButton::South,
        Button::East => GamepadButton::East,
        Button::West => GamepadButton::West,
        Button::North => GamepadButton::North,
        Button::DPadUp => GamepadButton::Up,
        Button::DPadDown => GamepadButton::Down,
        Button::DPadLeft => GamepadButton::Left,
        Button::DPadRight => GamepadButton::Right,
        Button::LeftTrigger => GamepadButton::LeftBumper,
        Button::RightTrigger => GamepadButton::RightBumper,
        Button::LeftTrigger2 => GamepadButton::LeftTrigger,
        Button::RightTrigger2 => GamepadButton::RightTrigger,
        Button::LeftThumb => GamepadButton::LeftStick,
        Button::RightThumb => GamepadButton::RightStick,
        Button::Select => GamepadButton::Select,
        Button::Start => GamepadButton::Start,
        Button::Mode => GamepadButton::Mode,
        Button::C | Button::Z | Button::Unknown => return None,
    })
}

fn trigger(button: Button) -> Option<GamepadAxis> {
    match button {
        Button::LeftTrigger2 => Some(GamepadAxis::LeftTrigger),
        Button::RightTrigger2 => Some(GamepadAxis::RightTrigger),
        _ => None,
    }
}

fn stick(axis: Axis) -> Option<GamepadAxis> {
    match axis {
        Axis::LeftStickX => Some(GamepadAxis::LeftX),
        Axis::LeftStickY => Some(GamepadAxis::LeftY),
        Axis::RightStickX => Some(GamepadAxis::RightX),
        Axis::RightStickY => Some(GamepadAxis::RightY),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gamepad_takes_the_lowest_free_number_and_keeps_it() {
        let code = Button::South.to_nec().unwrap();
        let mut numbers = Numbers::default();
        for (id, event, expected) in [
            (5, EventType::Connected, Event::GamepadConnected(0)),
            (9, EventType::Connected, Event::GamepadConnected(1)),
            (5, EventType::Disconnected, Event::GamepadDisconnected(0)),
            (
                9,
                EventType::ButtonPressed(Button::LeftTrigger, code),
                Event::GamepadDown(1, GamepadButton::LeftBumper),
            ),
            (
                9,
                EventType::ButtonChanged(Button::RightTrigger2, 0.5, code),
                Event::GamepadMoved(1, GamepadAxis::RightTrigger, 0.5),
            ),
            (3, EventType::Connected, Event::GamepadConnected(0)),
        ] {
            assert_eq!(numbers.translate(id, event), Some(expected));
        }
    }
}
