//! Turns winit's input into events, and keeps presses and releases in pairs whatever the system sends.

use std::collections::BTreeSet;

use glkit_math::vec2;
use winit::event::{KeyEvent, MouseScrollDelta, WindowEvent};
use winit::keyboard::PhysicalKey;

use crate::{Event, Key, MouseButton};

/// The scrolling of a touchpad that counts as one notch of a wheel.
const POINTS_PER_NOTCH: f32 = 40.0;

#[derive(Default)]
pub(super) struct Input {
    keys: BTreeSet<Key>,
    buttons: BTreeSet<MouseButton>,
}

impl Input {
    pub(super) fn translate(&mut self, event: &WindowEvent, scale: f32) -> Option<Event> {
        match *event {
            // A synthetic press is a key that was down when the focus came, as Tab is after Alt+Tab.
            WindowEvent::KeyboardInput {
                event:
                    KeyEvent {
                        physical_key: PhysicalKey::Code(code),
                        state,
                        ..
                    },
                is_synthetic: false,
                ..
            } => self.key(Key::from_winit(code)?, state.is_pressed()),
            WindowEvent::MouseInput { state, button, .. } => {
                let button = mouse_button(button)?;
                if state.is_pressed() {
                    self.buttons
                        .insert(button)
                        .then_some(Event::MouseDown(button))
                } else {
                    self.buttons
                        .remove(&button)
                        .then_some(Event::MouseUp(button))
                }
            }
            WindowEvent::CursorMoved { position, .. } => Some(Event::MouseMoved(
                vec2(position.x as f32, position.y as f32) / scale,
            )),
            WindowEvent::MouseWheel { delta, .. } => Some(Event::Scroll(match delta {
                MouseScrollDelta::LineDelta(x, y) => vec2(x, y),
                MouseScrollDelta::PixelDelta(pixels) => {
                    vec2(pixels.x as f32, pixels.y as f32) / (scale * POINTS_PER_NOTCH)
                }
            })),
            _ => None,
        }
    }

    pub(super) fn release_all(&mut self) -> impl Iterator<Item = Event> + use<> {
        let Self { keys, buttons } = std::mem::take(self);
        keys.into_iter()
            .map(Event::KeyUp)
            .chain(buttons.into_iter().map(Event::MouseUp))
    }

    /// winit's own `repeat` is no guide: it is set on a fresh press if the last release went to a
    /// window that had closed.
    fn key(&mut self, key: Key, pressed: bool) -> Option<Event> {
        match pressed {
            true if self.keys.insert(key) => Some(Event::KeyDown(key)),
            true => Some(Event::KeyRepeat(key)),
            false => self.keys.remove(&key).then_some(Event::KeyUp(key)),
        }
    }
}

fn mouse_button(button: winit::event::MouseButton) -> Option<MouseButton> {
    match button {
        winit::event::MouseButton::Left => Some(MouseButton::Left),
        winit::event::MouseButton::Right => Some(MouseButton::Right),
        winit::event::MouseButton::Middle => Some(MouseButton::Middle),
        winit::event::MouseButton::Back => Some(MouseButton::Back),
        winit::event::MouseButton::Forward => Some(MouseButton::Forward),
        winit::event::MouseButton::Other(_) => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn presses_and_releases_pair_up() {
        let mut input = Input::default();

        assert_eq!(input.key(Key::Tab, false), None);
        assert_eq!(input.key(Key::A, true), Some(Event::KeyDown(Key::A)));
        assert_eq!(input.key(Key::A, true), Some(Event::KeyRepeat(Key::A)));
        assert_eq!(
            input.release_all().collect::<Vec<_>>(),
            [Event::KeyUp(Key::A)]
        );
        assert_eq!(input.key(Key::A, false), None);
    }
}
