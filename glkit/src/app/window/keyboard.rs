//! Keeps presses and releases in pairs, whatever the window system sends.

use std::collections::BTreeSet;

use crate::{Event, Key};

#[derive(Default)]
pub(super) struct Keyboard {
    held: BTreeSet<Key>,
}

impl Keyboard {
    /// A key that was already down when the focus came, as Tab is after Alt+Tab, gives no event.
    pub(super) fn change(&mut self, key: Key, pressed: bool, repeat: bool) -> Option<Event> {
        match (pressed, self.held.contains(&key)) {
            (true, true) => Some(Event::KeyRepeat(key)),
            (true, false) => (!repeat && self.held.insert(key)).then_some(Event::KeyDown(key)),
            (false, _) => self.held.remove(&key).then_some(Event::KeyUp(key)),
        }
    }

    pub(super) fn release_all(&mut self) -> impl Iterator<Item = Event> + use<> {
        std::mem::take(&mut self.held).into_iter().map(Event::KeyUp)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn presses_and_releases_pair_up() {
        let mut keyboard = Keyboard::default();
        assert_eq!(keyboard.change(Key::Tab, true, true), None);
        assert_eq!(keyboard.change(Key::Tab, false, false), None);
        assert_eq!(
            keyboard.change(Key::A, true, false),
            Some(Event::KeyDown(Key::A))
        );
        assert_eq!(
            keyboard.change(Key::A, true, true),
            Some(Event::KeyRepeat(Key::A))
        );
        assert_eq!(
            keyboard.release_all().collect::<Vec<_>>(),
            [Event::KeyUp(Key::A)]
        );
        assert_eq!(keyboard.change(Key::A, false, false), None);
    }
}
