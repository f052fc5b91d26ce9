//! Keeps winit from panicking over a window that another program has destroyed.
//!
//! Only X11 allows that, at any moment, and the event that says so comes later. Until then winit panics
//! wherever it waits for a reply about the window: for its size, its limits, full screen or a grab. So the
//! server is asked first, over a connection of our own. What is still left to chance, which includes
//! winit's own handling of a queued resize, is a panic that is caught if the window has indeed gone.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;

use winit::dpi::PhysicalSize;
use winit::error::EventLoopError;
use winit::event_loop::EventLoop;
use winit::window::Window;

use super::{Runner, Wake};

/// A winit window, for the calls that need it to exist.
pub(super) struct Guard {
    window: Arc<Window>,
    #[cfg(not(any(windows, target_vendor = "apple")))]
    x11: Option<super::x11::Watcher>,
}

impl Guard {
    pub(super) fn new(window: &Arc<Window>) -> Self {
        Self {
            window: window.clone(),
            #[cfg(not(any(windows, target_vendor = "apple")))]
            x11: super::x11::Watcher::new(window),
        }
    }

    pub(super) fn is_destroyed(&self) -> bool {
        #[cfg(not(any(windows, target_vendor = "apple")))]
        if let Some(x11) = &self.x11 {
            return x11.size().is_none();
        }
        false
    }

    /// `None` if the window has been destroyed.
    pub(super) fn inner_size(&self) -> Option<PhysicalSize<u32>> {
        #[cfg(not(any(windows, target_vendor = "apple")))]
        if let Some(x11) = &self.x11 {
            return x11.size();
        }
        Some(self.window.inner_size())
    }

    pub(super) fn has_focus(&self) -> bool {
        self.window.has_focus()
    }

    /// `None` if the window has been destroyed. On X11 this costs a round trip, so it is for changes.
    pub(super) fn call<T>(&self, call: impl FnOnce(&Window) -> T) -> Option<T> {
        unless_destroyed(|| self.is_destroyed(), || call(&self.window))
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        // A panic may have poisoned the lock that winit's `Drop` takes. The window itself has been freed.
        if self.is_destroyed() {
            std::mem::forget(self.window.clone());
        }
    }
}

fn unless_destroyed<T>(is_destroyed: impl Fn() -> bool, call: impl FnOnce() -> T) -> Option<T> {
    if is_destroyed() {
        return None;
    }
    match catch_unwind(AssertUnwindSafe(call)) {
        Ok(value) => Some(value),
        Err(_) if is_destroyed() => None,
        Err(panic) => resume_unwind(panic),
    }
}

#[cfg(any(windows, target_vendor = "apple"))]
pub(super) fn run_loop(
    event_loop: EventLoop<Wake>,
    runner: &mut Runner<'_>,
) -> Result<(), EventLoopError> {
    event_loop.run_app(runner)
}

/// Runs the loop to its end, going on where it left off if winit trips over a destroyed window.
#[cfg(not(any(windows, target_vendor = "apple")))]
pub(super) fn run_loop(
    mut event_loop: EventLoop<Wake>,
    runner: &mut Runner<'_>,
) -> Result<(), EventLoopError> {
    use winit::platform::run_on_demand::EventLoopExtRunOnDemand;

    use crate::app::outcome::Outcome;

    super::x11::ignore_errors_of_destroyed_windows();
    loop {
        // The runner holds back a game's own panics, so this one is winit's.
        let panic = match catch_unwind(AssertUnwindSafe(|| event_loop.run_app_on_demand(runner))) {
            Ok(ended) => return ended,
            Err(panic) => panic,
        };
        // winit has left that window's lock poisoned, and panics again at each of its last events.
        let has_cause = runner.close_destroyed_windows() || !runner.departing.is_empty();
        if !has_cause {
            runner.finish();
            resume_unwind(panic);
        }
        let closed = Outcome::of(|| {
            runner.close_other_windows();
            Ok(())
        });
        runner.outcome.add(closed);
        if runner.is_over() {
            runner.finish();
            return Ok(());
        }
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    #[test]
    fn a_destroyed_window_is_not_called() {
        let calls = Cell::new(0);
        let call = || calls.replace(calls.get() + 1);
        assert_eq!(unless_destroyed(|| false, call), Some(0));
        assert_eq!(unless_destroyed(|| true, call), None);
        assert_eq!(calls.get(), 1);
    }

    #[test]
    fn a_panic_is_caught_only_if_the_window_went_meanwhile() {
        let is_destroyed = Cell::new(false);
        let fail = |destroys| {
            let call = || -> u32 {
                is_destroyed.set(destroys);
                panic!("BadWindow")
            };
            catch_unwind(AssertUnwindSafe(|| {
                unless_destroyed(|| is_destroyed.get(), call)
            }))
        };
        assert!(fail(false).is_err());
        assert!(matches!(fail(true), Ok(None)));
    }
}
