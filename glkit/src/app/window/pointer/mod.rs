//! The mouse's own motion and its wheel, each counted once and always relative.
//!
//! winit passes on an absolute pointer's positions as if they were motion, on Windows and X11. On X11 it also
//! repeats motion during a grab, and some wheels' notches. Wayland and macOS need nothing.

#[cfg(any(test, not(target_vendor = "apple")))]
mod absolute;
#[cfg(not(any(windows, target_vendor = "apple")))]
mod reports;
#[cfg(windows)]
mod windows;
#[cfg(not(any(windows, target_vendor = "apple")))]
mod x11;

use glkit_math::Vec2;
use winit::event::WindowEvent;
use winit::event_loop::EventLoop;

#[cfg(windows)]
pub(super) use windows::watch_messages;

use super::Wake;

/// Corrects winit's account of the mouse. What is not overridden takes it as it is.
pub(super) trait Pointer {
    /// The true motion for what winit has reported, or zero if there is none yet.
    fn moved(&mut self, reported: Vec2) -> Vec2 {
        reported
    }

    /// The next motion that was held back. They are to be taken until there is none.
    fn next_held_back(&mut self) -> Option<Vec2> {
        None
    }

    /// Sees each event of a window first, and says whether it counts.
    fn admits(&mut self, _event: &WindowEvent) -> bool {
        true
    }
}

#[cfg(not(windows))]
struct Uncorrected;

#[cfg(not(windows))]
impl Pointer for Uncorrected {}

#[cfg(not(any(windows, target_vendor = "apple")))]
pub(super) fn for_loop(event_loop: &EventLoop<Wake>) -> Box<dyn Pointer> {
    use winit::platform::x11::EventLoopExtX11;

    match event_loop.is_x11().then(x11::RawEvents::connect).flatten() {
        Some(pointer) => Box::new(pointer),
        None => Box::new(Uncorrected),
    }
}

#[cfg(windows)]
pub(super) fn for_loop(_: &EventLoop<Wake>) -> Box<dyn Pointer> {
    Box::new(windows::RawInput::default())
}

#[cfg(target_vendor = "apple")]
pub(super) fn for_loop(_: &EventLoop<Wake>) -> Box<dyn Pointer> {
    Box::new(Uncorrected)
}
