//! One current context per thread, and the proof of it that GL calls inside glkit need.

use std::cell::RefCell;
use std::mem::ManuallyDrop;
use std::ops::Deref;

use super::GlkContext;
use super::reentry::{self, Phase, Pin, Seal, call_out};
use crate::{Error, ErrorKind, Result};

thread_local! {
    static CURRENT: RefCell<Option<GlkContext>> = const { RefCell::new(None) };
}

impl GlkContext {
    /// This thread's context.
    #[doc(alias = "currentContext")]
    pub fn current() -> Option<Self> {
        CURRENT
            .try_with(|current| current.borrow().clone())
            .ok()
            .flatten()
    }

    /// Makes this the thread's context, which keeps it alive, and flushes the one before.
    /// If that fails, nothing changes.
    ///
    /// Inside a frame, call it before code that calls GL without this context's
    /// [loader](Self::get_proc_address), or that switches contexts without glkit.
    ///
    /// It is an error to switch from a logger that the driver has called in the middle of glkit's work.
    #[doc(alias = "setCurrentContext")]
    pub fn make_current(&self) -> Result {
        self.check_not_lost()?;
        if !reentry::may_switch() && !self.is_the_threads() {
            return Err(reentry::refusal("switch contexts"));
        }
        self.switch_to()
    }

    fn switch_to(&self) -> Result {
        if self.is_current() {
            self.hand_over();
            return Ok(());
        }
        // The context before may end here, and with it a window of the app's.
        let _pin = Pin::new();
        let previous = Self::current();
        let _seal = Seal::new();
        if let Some(previous) = &previous {
            previous.release();
        }
        let made = self.note_loss(self.0.driver.make_current()).and_then(|()| {
            CURRENT
                .try_with(|current| current.replace(Some(self.clone())))
                .map_err(|_| Error::new(ErrorKind::Platform, "the thread is ending"))
        });
        if made.is_ok() {
            self.hand_over();
        } else {
            self.0.driver.release();
            if let Some(previous) = &previous {
                let _ = previous.0.driver.make_current();
            }
        }
        #[cfg(feature = "es1")]
        super::es1::follow_current();
        made.map(drop)
    }

    fn release(&self) {
        self.hand_over_if_current();
        self.0.driver.release();
    }

    /// Flushes the thread's context and leaves the thread with none.
    ///
    /// It does nothing in a logger that the driver has called in the middle of glkit's work.
    pub fn clear_current() {
        if reentry::may_switch() {
            switch_to_none();
        }
    }

    /// Whether this is the thread's context.
    pub fn is_current(&self) -> bool {
        self.is_the_threads() && self.0.driver.is_current()
    }

    /// Whether glkit made it current last.
    fn is_the_threads(&self) -> bool {
        CURRENT
            .try_with(|current| current.borrow().as_ref() == Some(self))
            .unwrap_or(false)
    }

    /// For code that may make raw calls, such as a renderer that is being dropped. They must never
    /// reach another context.
    pub(crate) fn make_current_or_none(&self) {
        if self.make_current().is_err() {
            Self::clear_current();
        }
    }

    /// Runs code that may switch contexts with this one current, then puts the thread's context back.
    pub(crate) fn while_current<T>(&self, action: impl FnOnce() -> Result<T>) -> Result<T> {
        call_out(|| {
            self.make_current()?;
            action()
        })
    }

    /// Makes the context current until the result is dropped. Its GL calls are like raw ones: they
    /// find GL as a safe draw promises to leave it, and may change anything.
    pub(crate) fn enter(&self) -> Result<Current<'_>> {
        let mut current = self.enter_direct()?;
        if reentry::phase() != Phase::Observing {
            current.gl = self.gl();
        }
        Ok(current)
    }

    /// Like [`enter`](Self::enter), but its GL calls pass no trampoline. So what they change of
    /// the state in the shadow, they must change [through it](Current::shadowed).
    #[inline]
    pub(crate) fn enter_direct(&self) -> Result<Current<'_>> {
        let is_ready = self.is_confirmed() && !self.is_lost() && reentry::phase() == Phase::Open;
        let restore = if is_ready { None } else { self.get_ready()? };
        Ok(Current::direct(self, restore))
    }

    #[inline(never)]
    fn get_ready(&self) -> Result<Option<Restore>> {
        self.check_not_lost()?;
        match reentry::phase() {
            Phase::Observing if self.is_the_threads() => Ok(None),
            Phase::Observing | Phase::Sealed => Err(reentry::refusal("use a context")),
            Phase::Open if self.is_current() => {
                self.confirm();
                Ok(None)
            }
            Phase::Open => {
                let restore = Restore::new();
                self.switch_to()?;
                Ok(Some(restore))
            }
        }
    }

    /// Lets the debugging tools look at GL as the call that they are watching finds it.
    pub(crate) fn observe<T>(&self, look: impl FnOnce(&Current<'_>) -> T) -> Option<T> {
        let _observing = Seal::in_phase(Phase::Observing);
        self.enter().ok().map(|gl| look(&gl))
    }

    /// Whether glkit itself is making GL calls. One that is made otherwise is the app's own.
    pub(crate) fn is_entered(&self) -> bool {
        reentry::is_pinned()
    }
}

fn switch_to_none() {
    let _pin = Pin::new();
    if let Some(previous) = GlkContext::current() {
        let _seal = Seal::new();
        previous.release();
        let _ = CURRENT.try_with(RefCell::take);
        #[cfg(feature = "es1")]
        super::es1::follow_current();
    }
}

/// Runs `action` with no glkit context current, then puts the thread's context back.
pub(super) fn with_none_current<T>(action: impl FnOnce() -> T) -> T {
    let _restore = Restore::new();
    switch_to_none();
    // It may make a driver current by itself, and call a window of the app's.
    let _pin = Pin::new();
    action()
}

/// Puts the thread's context back when it is dropped.
pub(super) struct Restore(Option<GlkContext>);

impl Restore {
    pub(super) fn new() -> Self {
        Self(GlkContext::current())
    }
}

impl Drop for Restore {
    fn drop(&mut self) {
        // Calls that are under way still need their context, even if it has been marked as lost.
        let wanted = (self.0.as_ref()).filter(|context| !context.is_lost() || reentry::is_pinned());
        if wanted.is_none_or(|context| context.switch_to().is_err()) {
            switch_to_none();
        }
    }
}

/// Proof that a context is current, which it [stays](reentry) whatever code runs meanwhile.
pub(crate) struct Current<'a> {
    context: &'a GlkContext,
    gl: &'a glow::Context,
    /// Dropped before the next.
    _pin: Pin,
    _leave: Leave,
}

/// It takes the value out itself, which keeps the code that drops one out of every draw.
struct Leave(ManuallyDrop<Option<Restore>>);

impl Drop for Leave {
    #[inline]
    fn drop(&mut self) {
        #[cold]
        fn leave(restore: Option<Restore>) {
            drop(restore);
            reentry::warn_if_finished();
        }

        if self.0.is_some() || reentry::has_warning() {
            leave(self.0.take());
        }
    }
}

impl<'a> Current<'a> {
    /// `context` is current.
    #[inline]
    pub(super) fn direct(context: &'a GlkContext, restore: Option<Restore>) -> Self {
        Self {
            context,
            gl: &context.0.gl.direct,
            _pin: Pin::new(),
            _leave: Leave(ManuallyDrop::new(restore)),
        }
    }

    #[inline]
    pub(crate) fn context(&self) -> &'a GlkContext {
        self.context
    }

    #[inline]
    pub(crate) fn features(&self) -> &'a super::Features {
        self.context.features()
    }
}

impl Deref for Current<'_> {
    type Target = glow::Context;

    #[inline]
    fn deref(&self) -> &glow::Context {
        self.gl
    }
}
