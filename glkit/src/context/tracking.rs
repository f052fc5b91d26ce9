//! How long glkit may trust what it knows of a context: that it is current, and its [`Shadow`].
//!
//! It trusts both only inside a frame, and only until other code calls GL. Such a call passes a
//! [trampoline](super::trampolines), which first settles the shadow: it leaves GL as a safe draw
//! promises to, and forgets the rest. Outside a frame every call asks the driver and settles at its
//! end, so a host may do what it likes between frames.

use std::cell::{Cell, RefCell};
use std::panic::catch_unwind;

use super::reentry::{self, Seal};
use super::trampolines::{self, Armed};
use super::{Current, GlkContext};
use crate::Result;
use crate::gl::{Shadow, Shadowed};

type Deletion = Box<dyn FnOnce(&Current<'_>)>;

#[derive(Default)]
pub(super) struct Tracking {
    /// The frames that are being drawn, one inside another.
    frames: Cell<u32>,
    /// The driver has said that the context is current, and no other code has called GL since.
    confirmed: Cell<bool>,
    /// Held while that is so.
    armed: Cell<Option<Armed>>,
    /// The sharegroup's count of raw calls, when the shadow was last good for it.
    raw_calls_seen: Cell<u64>,
    shadow: RefCell<Shadow>,
    /// Objects that were dropped while the context could not be entered.
    deletions: RefCell<Vec<Deletion>>,
}

/// Runs before a call through a trampoline.
pub(super) extern "C" fn before_call() {
    // A panic must not cross into the caller, and the panic hook has reported it.
    let _ = catch_unwind(|| match GlkContext::current() {
        Some(context) if reentry::is_pinned() => context.settle(),
        Some(context) => {
            context.group().count_raw_call();
            context.hand_over();
        }
        None => {}
    });
}

impl GlkContext {
    pub(crate) fn begin_frame(&self) {
        self.0.tracking.frames.update(|frames| frames + 1);
    }

    pub(crate) fn end_frame(&self) {
        self.0.tracking.frames.update(|frames| frames - 1);
        self.hand_over_if_current();
    }

    #[inline]
    pub(super) fn is_confirmed(&self) -> bool {
        self.0.tracking.confirmed.get()
    }

    /// The driver has just said that the context is current.
    pub(super) fn confirm(&self) {
        let tracking = &self.0.tracking;
        self.settle();
        if tracking.frames.get() > 0 && trampolines::cover_all() {
            tracking.confirmed.set(true);
            tracking.armed.set(Some(Armed::new()));
        }
    }

    fn doubt(&self) {
        self.0.tracking.confirmed.set(false);
        self.0.tracking.armed.set(None);
    }

    /// Makes way for code that glkit knows nothing of. The context is current.
    pub(super) fn hand_over(&self) {
        self.settle();
        self.doubt();
    }

    /// If other code has switched away from the context, it is settled when it is next entered.
    pub(super) fn hand_over_if_current(&self) {
        let shadow = &self.0.tracking.shadow;
        if shadow.try_borrow().is_ok_and(|shadow| shadow.is_live()) && self.0.driver.is_current() {
            self.settle();
        }
        self.doubt();
    }

    /// The context is current.
    fn settle(&self) {
        match self.0.tracking.shadow.try_borrow_mut() {
            Ok(mut shadow) if shadow.is_live() => {
                let (gl, _seal) = (Current::direct(self, None), Seal::new());
                shadow.settle(&gl);
            }
            Ok(_) => {}
            // A logger is calling GL in the middle of a draw, which settles as it ends.
            Err(_) => self.doubt(),
        }
    }

    pub(crate) fn delete_later(&self, deletion: impl FnOnce(&Current<'_>) + 'static) {
        let mut deletions = self.0.tracking.deletions.borrow_mut();
        deletions.push(Box::new(deletion));
    }
}

impl Current<'_> {
    /// Runs `calls`, sealed, with what is known of GL's state. This is from
    /// [`enter_direct`](GlkContext::enter_direct).
    #[inline(always)]
    pub(crate) fn shadowed(&self, calls: impl FnOnce(&mut Shadowed<'_>) -> Result) -> Result {
        let (context, _seal) = (self.context(), Seal::new());
        let tracking = &context.0.tracking;
        let Ok(mut shadow) = tracking.shadow.try_borrow_mut() else {
            return Err(reentry::refusal("draw"));
        };
        // Another thread may have changed a shared object, which GL shows only once that is bound again.
        let raw_calls = context.group().raw_calls();
        if tracking.raw_calls_seen.replace(raw_calls) != raw_calls {
            shadow.settle(self);
        }
        let result = calls(&mut Shadowed::new(self, &mut shadow));
        if !context.is_confirmed() {
            shadow.settle(self);
        }
        result
    }

    pub(super) fn run_deletions(&self) {
        let deletions = self.context().0.tracking.deletions.take();
        deletions.into_iter().for_each(|delete| delete(self));
    }
}
