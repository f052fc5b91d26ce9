//! What the app's code may do when it runs in the middle of a call to glkit.
//!
//! Any GL call can run it, since the software driver logs. So nothing relies on a list of such places:
//!
//! - While a [`Pin`] exists, the thread's context can be changed only by code that changes it back.
//! - While a [`Seal`] exists, no context can be entered at all, so what was checked or bound stays so.
//! - Where glkit calls the app on purpose, it uses [`call_out`], which allows a switch and undoes it.

use std::cell::Cell;

use super::current::Restore;
use crate::Error;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    Open,
    Sealed,
    /// The debugging tools are looking at a call, which may be a sealed one. They put back what they change.
    Observing,
}

struct Thread {
    pins: Cell<u32>,
    phase: Cell<Phase>,
    /// A GL error of the app's, to log once glkit has finished.
    unchecked_error: Cell<Option<u32>>,
}

thread_local! {
    static THREAD: Thread = const {
        Thread {
            pins: Cell::new(0),
            phase: Cell::new(Phase::Open),
            unchecked_error: Cell::new(None),
        }
    };
}

#[inline]
pub(super) fn is_pinned() -> bool {
    THREAD.with(|thread| thread.pins.get() > 0)
}

#[inline]
pub(super) fn phase() -> Phase {
    THREAD.with(|thread| thread.phase.get())
}

pub(super) fn may_switch() -> bool {
    !is_pinned() && phase() == Phase::Open
}

#[cold]
pub(super) fn refusal(attempt: &str) -> Error {
    Error::invalid(format_args!(
        "cannot {attempt} from code that runs in the middle of a call to glkit, such as a logger"
    ))
}

pub(super) struct Pin(());

impl Pin {
    #[inline]
    pub(super) fn new() -> Self {
        THREAD.with(|thread| thread.pins.update(|pins| pins + 1));
        Self(())
    }
}

impl Drop for Pin {
    #[inline]
    fn drop(&mut self) {
        THREAD.with(|thread| thread.pins.update(|pins| pins - 1));
    }
}

/// Holds the phase to go back to.
pub(crate) struct Seal(Phase);

impl Seal {
    #[inline]
    pub(crate) fn new() -> Self {
        Self::in_phase(Phase::Sealed)
    }

    #[inline]
    pub(super) fn in_phase(phase: Phase) -> Self {
        Self(THREAD.with(|thread| thread.phase.replace(phase)))
    }
}

impl Drop for Seal {
    #[inline]
    fn drop(&mut self) {
        THREAD.with(|thread| thread.phase.set(self.0));
    }
}

/// Runs code that is free to switch contexts, then puts the thread's context back.
pub(crate) fn call_out<T>(action: impl FnOnce() -> T) -> T {
    struct Unpinned(u32);

    impl Drop for Unpinned {
        fn drop(&mut self) {
            THREAD.with(|thread| thread.pins.set(self.0));
        }
    }

    let _restore = Restore::new();
    let _unpinned =
        (phase() == Phase::Open).then(|| Unpinned(THREAD.with(|thread| thread.pins.take())));
    action()
}

pub(crate) fn warn_later_of_error(code: u32) {
    THREAD.with(|thread| thread.unchecked_error.set(Some(code)));
}

#[inline]
pub(super) fn has_warning() -> bool {
    THREAD.with(|thread| thread.unchecked_error.get().is_some())
}

/// Logs what was put off, unless glkit is still at work.
pub(super) fn warn_if_finished() {
    if !is_pinned()
        && let Some(code) = THREAD.with(|thread| thread.unchecked_error.take())
    {
        call_out(|| log::warn!("an earlier GL call left error {code:#06x} unchecked"));
    }
}
