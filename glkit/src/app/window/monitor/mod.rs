//! The monitor that a window is on: its rate, and its vblanks. Each system has a file.
//!
//! A report is asked for with each frame and collected before the next. Its arrival does not wake
//! the loop, so an app that draws nothing hears nothing.

#[cfg(target_os = "macos")]
mod macos;
mod rates;
#[cfg(not(any(windows, target_vendor = "apple")))]
mod wayland;
#[cfg(windows)]
mod windows;
#[cfg(not(any(windows, target_vendor = "apple")))]
mod x11;

use std::sync::Arc;
use std::time::Duration;

use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use winit::window::Window;

use crate::clock::{Clock, SystemClock};
use crate::display_link::{RefreshRate, Vblank};

pub(super) trait Monitor {
    /// Looks again at which monitor has the window, and gives the rate that the system states for it.
    fn refresh_rate(&mut self, window: &Window) -> RefreshRate {
        rate_from_winit(window)
    }

    /// Whether a copy to the window goes straight to the screen, with no compositor to time it.
    fn shows_copies_at_once(&self) -> bool {
        false
    }

    /// Asks for a report. The frame with this timestamp is about to be drawn.
    fn request_vblank(&mut self, _timestamp: Duration) {}

    /// The next of the reports that have come, on this clock.
    fn take_vblank(&mut self, _clock: &SystemClock) -> Option<Vblank> {
        None
    }

    /// No frames are coming for now.
    fn rest(&mut self) {}
}

/// Where the system reports nothing.
struct Silent;

impl Monitor for Silent {}

pub(super) fn watch(window: &Arc<Window>) -> Box<dyn Monitor> {
    fn boxed(monitor: impl Monitor + 'static) -> Box<dyn Monitor> {
        Box::new(monitor)
    }
    let monitor = match window.window_handle().map(|handle| handle.as_raw()) {
        #[cfg(not(any(windows, target_vendor = "apple")))]
        Ok(RawWindowHandle::Xlib(handle)) => x11::Present::new(handle.window as u32).map(boxed),
        #[cfg(not(any(windows, target_vendor = "apple")))]
        Ok(RawWindowHandle::Wayland(_)) => wayland::Presentation::new(window).map(boxed),
        #[cfg(windows)]
        Ok(RawWindowHandle::Win32(_)) => Ok(boxed(windows::Dwm::default())),
        #[cfg(target_os = "macos")]
        Ok(RawWindowHandle::AppKit(_)) => macos::DisplayLink::new().map(boxed),
        _ => Err::<_, Failure>("the window system is not known".into()),
    };
    monitor.unwrap_or_else(|cause| {
        log::info!("a timer paces the frames, since there are no vblanks to follow: {cause}");
        boxed(Silent)
    })
}

type Failure = Box<dyn std::error::Error>;

fn rate_from_winit(window: &Window) -> RefreshRate {
    let millihertz = window
        .current_monitor()
        .and_then(|monitor| monitor.refresh_rate_millihertz());
    RefreshRate::from_millihertz(millihertz.unwrap_or(0))
}

/// A `time` of a system's clock that now reads `system_now`, on ours. `None` if it is before ours began.
fn on_clock(clock: &SystemClock, time: Duration, system_now: Duration) -> Option<Duration> {
    clock.now().saturating_add(time).checked_sub(system_now)
}

#[cfg(not(any(windows, target_vendor = "apple")))]
fn read_clock(id: rustix::time::ClockId) -> Duration {
    Duration::try_from(rustix::time::clock_gettime(id)).unwrap_or_default()
}
