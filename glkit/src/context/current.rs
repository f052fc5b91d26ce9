//! One current context per thread, and the proof of it that GL calls inside glkit need.

use std::cell::RefCell;
use std::ops::Deref;

use super::GlkContext;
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
    #[doc(alias = "setCurrentContext")]
    pub fn make_current(&self) -> Result {
        self.check_not_lost()?;
        if self.is_current() {
            return Ok(());
        }
        let previous = Self::current();
        if let Some(previous) = &previous {
            previous.0.driver.release();
        }
        let made = self.note_loss(self.0.driver.make_current()).and_then(|()| {
            CURRENT
                .try_with(|current| current.replace(Some(self.clone())))
                .map_err(|_| Error::new(ErrorKind::Platform, "the thread is ending"))
        });
        if made.is_err() {
            self.0.driver.release();
            if let Some(previous) = previous {
                let _ = previous.0.driver.make_current();
            }
        }
        #[cfg(feature = "es1")]
        super::es1::follow_current();
        made.map(drop)
    }

    /// Flushes the thread's context and leaves the thread with none.
    pub fn clear_current() {
        if let Ok(Some(previous)) = CURRENT.try_with(RefCell::take) {
            previous.0.driver.release();
            #[cfg(feature = "es1")]
            super::es1::follow_current();
        }
    }

    /// Whether this is the thread's context.
    pub fn is_current(&self) -> bool {
        Self::current().as_ref() == Some(self) && self.0.driver.is_current()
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
        let _restore = Restore(Self::current());
        self.make_current()?;
        action()
    }

    /// Makes the context current until the result is dropped.
    pub(crate) fn enter(&self) -> Result<Current<'_>> {
        let restore = if self.is_current() && !self.is_lost() {
            None
        } else {
            let restore = Restore(Self::current());
            self.make_current()?;
            Some(restore)
        };
        self.0.entries.update(|entries| entries + 1);
        Ok(Current {
            context: self,
            _restore: restore,
        })
    }

    /// Whether glkit itself is making GL calls.
    pub(crate) fn is_entered(&self) -> bool {
        self.0.entries.get() > 0
    }
}

/// Runs `action` with no glkit context current, then puts the thread's context back.
pub(super) fn with_none_current<T>(action: impl FnOnce() -> T) -> T {
    let _restore = Restore(GlkContext::current());
    GlkContext::clear_current();
    action()
}

struct Restore(Option<GlkContext>);

impl Drop for Restore {
    fn drop(&mut self) {
        match &self.0 {
            Some(context) => context.make_current_or_none(),
            None => GlkContext::clear_current(),
        }
    }
}

/// Proof that a context is current. Never hold one across a call to a delegate, which may switch.
pub(crate) struct Current<'a> {
    context: &'a GlkContext,
    _restore: Option<Restore>,
}

impl Current<'_> {
    pub(crate) fn context(&self) -> &GlkContext {
        self.context
    }

    pub(crate) fn features(&self) -> &super::Features {
        self.context.features()
    }
}

impl Drop for Current<'_> {
    fn drop(&mut self) {
        self.context.0.entries.update(|entries| entries - 1);
    }
}

impl Deref for Current<'_> {
    type Target = glow::Context;

    fn deref(&self) -> &glow::Context {
        self.context.gl()
    }
}
