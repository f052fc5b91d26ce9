//! Turns winit's input into events.

use glkit_math::vec2;
use winit::dpi::PhysicalPosition;
use winit::event::{Ime, KeyEvent, MouseScrollDelta, TouchPhase, WindowEvent};
use winit::keyboard::PhysicalKey;

use crate::{Event, Key, Modifiers, MouseButton, Result, Touch};

/// The scrolling of a touchpad that counts as one notch of a wheel.
const POINTS_PER_NOTCH: f32 = 40.0;

/// Sends the events that one of winit's amounts to. `scale` is the window's.
pub(super) fn translate(
    event: &WindowEvent,
    scale: f32,
    modifiers: &mut Modifiers,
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
            return key(event, *modifiers).try_for_each(send);
        }
        WindowEvent::Ime(Ime::Commit(text)) => {
            return text.chars().map(Event::Text).try_for_each(send);
        }
        WindowEvent::Ime(Ime::Preedit(text, _)) => Event::Composing(text.clone()),
        WindowEvent::ModifiersChanged(changed) => {
            let state = changed.state();
            *modifiers = Modifiers {
                shift: state.shift_key(),
                control: state.control_key(),
                alt: state.alt_key(),
                logo: state.super_key(),
            };
            Event::ModifiersChanged(*modifiers)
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

/// The key, then what it types.
fn key(event: &KeyEvent, modifiers: Modifiers) -> impl Iterator<Item = Event> {
    let is_down = event.state.is_pressed();
    let key = match event.physical_key {
        PhysicalKey::Code(code) => Key::from_winit(code),
        PhysicalKey::Unidentified(_) => None,
    };
    // Control with Alt is AltGr on Windows, which types.
    let is_shortcut = modifiers.logo || (modifiers.control && !modifiers.alt);
    let text = if is_shortcut {
        event.logical_key.to_text()
    } else {
        event.text.as_deref()
    };
    let characters = text.filter(|_| is_down).unwrap_or_default().chars();
    let typed = characters
        .filter(|character| !character.is_control())
        .map(move |character| {
            if is_shortcut {
                Event::Shortcut(character.to_lowercase().next().unwrap_or(character))
            } else {
                Event::Text(character)
            }
        });
    key.map(if is_down {
        Event::KeyDown
    } else {
        Event::KeyUp
    })
    .into_iter()
    .chain(typed)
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
            translate(&event, 2.0, &mut Modifiers::default(), send).unwrap();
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
