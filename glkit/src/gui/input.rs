//! Our events as egui's, and its cursors as ours.

use egui::{CursorIcon, PointerButton, Pos2};

use crate::{Cursor, Event, GlkView, Key, Modifiers, MouseButton};

/// Every driver has textures this large, so egui's pictures suit any context that comes later.
const MAX_TEXTURE_SIDE: usize = 2048;

#[derive(Default)]
pub(super) struct Translator {
    pub clipboard: String,
    modifiers: egui::Modifiers,
    pointer: Pos2,
    /// The touch that stands in for the mouse.
    finger: Option<u64>,
    /// The keys that are down and that the user's layout has made others.
    moved_keys: Vec<(Key, egui::Key)>,
    events: Vec<egui::Event>,
}

impl Translator {
    pub fn translate(&mut self, view: &GlkView, zoom: f32) -> egui::RawInput {
        let (input, size) = (view.input(), view.size());
        self.add_all(input.events(), zoom);
        let mut raw = egui::RawInput {
            screen_rect: Some(egui::Rect::from_min_size(
                Pos2::ZERO,
                egui::vec2(size.width, size.height) / zoom,
            )),
            max_texture_side: Some(MAX_TEXTURE_SIDE),
            focused: input.has_focus(),
            events: std::mem::take(&mut self.events),
            ..egui::RawInput::default()
        };
        let viewport = raw.viewports.entry(raw.viewport_id).or_default();
        viewport.native_pixels_per_point = Some(view.content_scale_factor());
        raw
    }

    fn add_all(&mut self, events: &[Event], zoom: f32) {
        for (index, event) in events.iter().enumerate() {
            if let (&Event::KeyDown(key), Some(&Event::Text(typed))) =
                (event, events.get(index + 1))
            {
                self.moved_keys
                    .extend(in_layout(key, typed).map(|moved| (key, moved)));
            }
            self.add(event, zoom);
            if let Event::KeyUp(key) = *event {
                self.moved_keys.retain(|moved| moved.0 != key);
            }
        }
    }

    fn add(&mut self, event: &Event, zoom: f32) {
        let at = |place: glkit_math::Vec2| egui::pos2(place.x, place.y) / zoom;
        match *event {
            Event::KeyDown(key) | Event::KeyRepeat(key) => self.key(key, true),
            Event::KeyUp(key) => self.key(key, false),
            Event::ModifiersChanged(modifiers) => {
                self.modifiers = translate_modifiers(modifiers);
                self.events
                    .push(egui::Event::ModifiersChanged(self.modifiers));
            }
            Event::Text(letter) => self.events.push(egui::Event::Text(letter.into())),
            Event::Shortcut(letter) => self.shortcut(letter),
            Event::Composing(ref text) => {
                self.events.push(egui::Event::Ime(egui::ImeEvent::Preedit {
                    text: text.clone(),
                    active_range_chars: None,
                }))
            }
            Event::MouseMoved(place) => self.move_to(at(place)),
            Event::MouseLeft => self.events.push(egui::Event::PointerGone),
            Event::MouseDown(button) => self.button(button, true),
            Event::MouseUp(button) => self.button(button, false),
            Event::Scroll(notches) => self.events.push(egui::Event::MouseWheel {
                unit: egui::MouseWheelUnit::Line,
                delta: egui::vec2(notches.x, notches.y),
                phase: egui::TouchPhase::Move,
                source: egui::MouseWheelSource::Unknown,
                modifiers: self.modifiers,
            }),
            Event::TouchDown(touch) if self.finger.is_none() => {
                self.finger = Some(touch.id);
                self.move_to(at(touch.position));
                self.button(MouseButton::Left, true);
            }
            Event::TouchMoved(touch) if self.finger == Some(touch.id) => {
                self.move_to(at(touch.position))
            }
            Event::TouchUp(touch) | Event::TouchCancelled(touch)
                if self.finger == Some(touch.id) =>
            {
                self.finger = None;
                self.button(MouseButton::Left, false);
                self.events.push(egui::Event::PointerGone);
            }
            Event::FocusGained | Event::FocusLost => self
                .events
                .push(egui::Event::WindowFocused(*event == Event::FocusGained)),
            _ => {}
        }
    }

    fn move_to(&mut self, place: Pos2) {
        self.pointer = place;
        self.events.push(egui::Event::PointerMoved(place));
    }

    fn button(&mut self, button: MouseButton, pressed: bool) {
        let button = match button {
            MouseButton::Left => PointerButton::Primary,
            MouseButton::Right => PointerButton::Secondary,
            MouseButton::Middle => PointerButton::Middle,
            MouseButton::Back => PointerButton::Extra1,
            MouseButton::Forward => PointerButton::Extra2,
        };
        self.events.push(egui::Event::PointerButton {
            pos: self.pointer,
            button,
            pressed,
            modifiers: self.modifiers,
        });
    }

    fn key(&mut self, key: Key, pressed: bool) {
        // egui reads our names for keys. With Command, a character's key comes again as a shortcut, in the user's layout.
        let place = egui::Key::from_name(key.name());
        let moved = self.moved_keys.iter().find(|moved| moved.0 == key);
        let is_shortcut = |&key: &egui::Key| pressed && self.modifiers.command && types(key);
        if let Some(key) = moved
            .map(|moved| moved.1)
            .or(place)
            .filter(|key| !is_shortcut(key))
        {
            self.push_key(key, place, pressed);
        }
    }

    fn shortcut(&mut self, letter: char) {
        match letter {
            'c' if self.modifiers.command => self.events.push(egui::Event::Copy),
            'x' if self.modifiers.command => self.events.push(egui::Event::Cut),
            'v' if self.modifiers.command => {
                self.events.push(egui::Event::Paste(self.clipboard.clone()))
            }
            _ => {
                if let Some(key) =
                    egui::Key::from_name(&letter.to_string()).filter(|_| self.modifiers.command)
                {
                    self.push_key(key, None, true);
                    self.push_key(key, None, false);
                }
            }
        }
    }

    fn push_key(&mut self, key: egui::Key, physical_key: Option<egui::Key>, pressed: bool) {
        // egui tells repeats by itself.
        self.events.push(egui::Event::Key {
            key,
            physical_key,
            pressed,
            repeat: false,
            modifiers: self.modifiers,
        });
    }
}

fn types(key: egui::Key) -> bool {
    key.symbol_or_name().len() == 1
}

/// What egui is to call a key that has typed `typed`, if a Latin layout has moved a letter there or away.
fn in_layout(key: Key, typed: char) -> Option<egui::Key> {
    let is_letter = |name: &str| name.len() == 1 && name.as_bytes()[0].is_ascii_alphabetic();
    let mut bytes = [0; 4];
    let typed = &*typed.encode_utf8(&mut bytes);
    let is_moved = egui::Key::from_name(key.name()).is_some_and(types)
        && (is_letter(key.name()) || is_letter(typed));
    egui::Key::from_name(typed).filter(|_| is_moved)
}

fn translate_modifiers(modifiers: Modifiers) -> egui::Modifiers {
    egui::Modifiers {
        alt: modifiers.alt,
        ctrl: modifiers.control,
        shift: modifiers.shift,
        mac_cmd: cfg!(target_vendor = "apple") && modifiers.logo,
        command: modifiers.command(),
    }
}

pub(super) fn cursor(icon: CursorIcon) -> Cursor {
    use CursorIcon as Icon;

    match icon {
        Icon::PointingHand => Cursor::Hand,
        Icon::Text | Icon::VerticalText => Cursor::Text,
        Icon::Crosshair | Icon::Cell => Cursor::Crosshair,
        Icon::Move | Icon::AllScroll => Cursor::Move,
        Icon::Grab => Cursor::Grab,
        Icon::Grabbing => Cursor::Grabbing,
        Icon::NotAllowed | Icon::NoDrop => Cursor::NotAllowed,
        Icon::Wait | Icon::Progress => Cursor::Wait,
        Icon::Help => Cursor::Help,
        Icon::ResizeHorizontal | Icon::ResizeColumn | Icon::ResizeEast | Icon::ResizeWest => {
            Cursor::ResizeHorizontal
        }
        Icon::ResizeVertical | Icon::ResizeRow | Icon::ResizeNorth | Icon::ResizeSouth => {
            Cursor::ResizeVertical
        }
        Icon::ResizeNeSw | Icon::ResizeNorthEast | Icon::ResizeSouthWest => Cursor::ResizeRising,
        Icon::ResizeNwSe | Icon::ResizeNorthWest | Icon::ResizeSouthEast => Cursor::ResizeFalling,
        _ => Cursor::Arrow,
    }
}
