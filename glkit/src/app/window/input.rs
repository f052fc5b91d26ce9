//! Turns winit's input into events.

use glkit_math::vec2;
use winit::dpi::PhysicalPosition;
use winit::event::{Ime, KeyEvent, MouseScrollDelta, TouchPhase, WindowEvent};
use winit::keyboard::PhysicalKey;
use winit::platform::modifier_supplement::KeyEventExtModifierSupplement;

use super::shortcut::Layout;
use crate::{Event, Key, Modifiers, MouseButton, Result, Touch};

/// The scrolling of a touchpad that counts as one notch of a wheel.
const POINTS_PER_NOTCH: f32 = 40.0;

/// Sends the events that one of winit's amounts to. `scale` is the window's.
pub(super) fn translate(
    event: &WindowEvent,
    scale: f32,
    keyboard: &mut Keyboard,
    mut send: impl FnMut(Event) -> Result,
) -> Result {
    let points = |pixels: &PhysicalPosition<f64>| vec2(pixels.x as f32, pixels.y as f32) / scale;
    let event = match event {
        // A synthetic press is a key that was down when the focus came, as Tab is after Alt+Tab.
        WindowEvent::KeyboardInput {
            event,
            is_synthetic: false,
            ..
        } => {
            return keyboard.key(event, send);
        }
        WindowEvent::Ime(Ime::Commit(text)) => {
            return text.chars().map(Event::Text).try_for_each(send);
        }
        WindowEvent::Ime(Ime::Preedit(text, _)) => Event::Composing(text.clone()),
        WindowEvent::ModifiersChanged(changed) => {
            let state = changed.state();
            keyboard.modifiers = Modifiers {
                shift: state.shift_key(),
                control: state.control_key(),
                alt: state.alt_key(),
                logo: state.super_key(),
            };
            Event::ModifiersChanged(keyboard.modifiers)
        }
        WindowEvent::MouseInput { state, button, .. } => match mouse_button(*button) {
            Some(button) if state.is_pressed() => Event::MouseDown(button),
            Some(button) => Event::MouseUp(button),
            None => return Ok(()),
        },
        WindowEvent::CursorMoved { position, .. } => Event::MouseMoved(points(position)),
        WindowEvent::CursorLeft { .. } => Event::MouseLeft,
        WindowEvent::MouseWheel { delta, .. } => Event::Scroll(match delta {
            MouseScrollDelta::LineDelta(x, y) => vec2(*x, *y),
            MouseScrollDelta::PixelDelta(pixels) => points(pixels) / POINTS_PER_NOTCH,
        }),
        WindowEvent::Touch(touch) => {
            let kind = match touch.phase {
                TouchPhase::Started => Event::TouchDown,
                TouchPhase::Moved => Event::TouchMoved,
                TouchPhase::Ended => Event::TouchUp,
                TouchPhase::Cancelled => Event::TouchCancelled,
            };
            kind(Touch::new(touch.id, points(&touch.location)))
        }
        WindowEvent::DroppedFile(path) => Event::FileDropped(path.clone()),
        WindowEvent::Focused(true) => Event::FocusGained,
        WindowEvent::Focused(false) => Event::FocusLost,
        WindowEvent::CloseRequested => Event::CloseRequested,
        _ => return Ok(()),
    };
    send(event)
}

/// What a window's key presses depend on.
#[derive(Default)]
pub(super) struct Keyboard {
    modifiers: Modifiers,
    layout: Layout,
}

impl Keyboard {
    /// Sends the key, then what it types.
    fn key(&mut self, event: &KeyEvent, mut send: impl FnMut(Event) -> Result) -> Result {
        let code = match event.physical_key {
            PhysicalKey::Code(code) => Some(code),
            PhysicalKey::Unidentified(_) => None,
        };
        let key = code.and_then(Key::from_winit);
        if !event.state.is_pressed() {
            return key.map(Event::KeyUp).map_or(Ok(()), send);
        }
        key.map(Event::KeyDown).map_or(Ok(()), &mut send)?;
        let plain = characters(event.key_without_modifiers().to_text()).next();
        if let Some(plain) = plain {
            self.layout.note(plain);
        }
        let modifiers = self.modifiers;
        // Control with Alt is AltGr on Windows, which types.
        if !(modifiers.logo || (modifiers.control && !modifiers.alt)) {
            return characters(event.text.as_deref())
                .map(Event::Text)
                .try_for_each(send);
        }
        let substitute = code
            .zip(plain)
            .and_then(|(code, plain)| self.layout.substitute(code, plain, modifiers.shift));
        match substitute {
            Some(character) => send(Event::Shortcut(character)),
            None => characters(event.logical_key.to_text())
                .map(|character| character.to_lowercase().next().unwrap_or(character))
                .map(Event::Shortcut)
                .try_for_each(send),
        }
    }
}

fn characters(text: Option<&str>) -> impl Iterator<Item = char> {
    let characters = text.unwrap_or_default().chars();
    characters.filter(|character| !character.is_control())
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
    use winit::event::DeviceId;

    use super::*;

    /// Xvfb can send none of these.
    #[test]
    fn touches_files_and_composed_text_are_translated() {
        let touch = |phase| {
            WindowEvent::Touch(winit::event::Touch {
                device_id: DeviceId::dummy(),
                phase,
                location: PhysicalPosition::new(30.0, 50.0),
                force: None,
                id: 7,
            })
        };
        let mut sent = Vec::new();
        for event in [
            touch(TouchPhase::Started),
            touch(TouchPhase::Ended),
            WindowEvent::DroppedFile("a.png".into()),
            WindowEvent::Ime(Ime::Preedit("ni".into(), None)),
            WindowEvent::Ime(Ime::Commit("日本".into())),
        ] {
            let send = |event| {
                sent.push(event);
                Ok(())
            };
            translate(&event, 2.0, &mut Keyboard::default(), send).unwrap();
        }
        let finger = Touch::new(7, vec2(15.0, 25.0));
        assert_eq!(
            sent,
            [
                Event::TouchDown(finger),
                Event::TouchUp(finger),
                Event::FileDropped("a.png".into()),
                Event::Composing("ni".into()),
                Event::Text('日'),
                Event::Text('本'),
            ]
        );
    }
}
