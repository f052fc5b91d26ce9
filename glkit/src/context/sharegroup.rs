//! Contexts that have their objects in common.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::driver::{Driver, GroupRoot};
use super::kind::Kind;
use super::{Api, Backend, Current, GlkContext, current};
use crate::{Error, HostWindow, Result};

type Deletion = Box<dyn FnOnce(&Current<'_>) + Send>;

/// Contexts that share buffers, textures and programs. Framebuffers and vertex arrays stay with the
/// context that made them.
///
/// It can be sent to another thread, to make a context there with
/// [`ContextBuilder::sharegroup`](crate::ContextBuilder::sharegroup). On one thread, glkit's objects
/// work in every context of their group; a [`Handover`](crate::Handover) takes one to another thread.
///
/// With raw GL the usual rules hold: the writer flushes, then the reader binds the object again, and
/// nobody changes an object while another context draws with it.
#[derive(Clone)]
#[doc(alias = "EAGLSharegroup")]
pub struct GlkSharegroup(Arc<Group>);

struct Group {
    kind: Kind,
    #[cfg(feature = "es1")]
    es1: glkit_es1::Sharegroup,
    /// Made when the group is first handed out, since most contexts never share.
    root: OnceLock<Box<dyn GroupRoot>>,
    /// Objects that were dropped between two threads, with no context to delete them in.
    orphans: Mutex<Vec<Deletion>>,
    /// Goes up when a member makes a raw call while any thread is drawing a frame.
    raw_calls: AtomicU64,
}

impl GlkSharegroup {
    pub(super) fn new(kind: Kind) -> Self {
        Self(Arc::new(Group {
            kind,
            #[cfg(feature = "es1")]
            es1: Default::default(),
            root: OnceLock::new(),
            orphans: Mutex::default(),
            raw_calls: AtomicU64::new(0),
        }))
    }

    /// The version of all of its contexts.
    pub fn api(&self) -> Api {
        self.0.kind.api
    }

    /// The back end of all of its contexts.
    pub fn backend(&self) -> Backend {
        self.0.kind.backend()
    }

    pub(super) fn kind(&self) -> Kind {
        self.0.kind
    }

    /// What the ES 1.1 layers of its contexts know of its objects. `None` for another version.
    #[cfg(feature = "es1")]
    pub(crate) fn es1(&self) -> Option<&glkit_es1::Sharegroup> {
        (self.api() == Api::Es1).then_some(&self.0.es1)
    }

    /// Whether it has been handed out, and so may have more than one member.
    pub(super) fn is_open(&self) -> bool {
        self.0.root.get().is_some()
    }

    pub(super) fn count_raw_call(&self) {
        if self.is_open() {
            self.0.raw_calls.fetch_add(1, Ordering::Relaxed);
        }
    }

    /// An app must order its threads' uses of an object itself, which orders this too.
    #[inline]
    pub(super) fn raw_calls(&self) -> u64 {
        self.0.raw_calls.load(Ordering::Relaxed)
    }

    pub(super) fn new_member(&self, window: Option<&HostWindow>) -> Result<Box<dyn Driver>> {
        self.0
            .root
            .get()
            .ok_or_else(|| Error::invalid("the sharegroup is not open"))?
            .new_member(window)
    }

    pub(crate) fn delete_later(&self, deletion: impl FnOnce(&Current<'_>) + Send + 'static) {
        self.0
            .orphans
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .push(Box::new(deletion));
    }
}

impl GlkContext {
    /// The group that this context's objects belong to.
    pub fn sharegroup(&self) -> Result<GlkSharegroup> {
        let group = self.group();
        if !group.is_open() {
            self.check_not_lost()?;
            let root = current::with_none_current(|| self.0.driver.group_root())
                .map_err(|error| error.during("cannot share the context"))?;
            group.0.root.get_or_init(|| root);
        }
        Ok(group.clone())
    }

    /// For comparing and for orphans. It may not be open to new members.
    pub(crate) fn group(&self) -> &GlkSharegroup {
        &self.0.group
    }

    /// GL would take an object of another group for whatever has the same number in this one.
    #[inline]
    pub(crate) fn check_shares(&self, group: &GlkSharegroup, what: &str) -> Result {
        if self.group() != group {
            return Err(of_another_group(what));
        }
        Ok(())
    }
}

#[cold]
fn of_another_group(what: &str) -> Error {
    Error::invalid(format_args!(
        "the {what} belongs to a context of another sharegroup"
    ))
}

impl Current<'_> {
    pub(crate) fn delete_orphans(&self) {
        self.run_deletions();
        let orphans = std::mem::take(
            &mut *self
                .context()
                .group()
                .0
                .orphans
                .lock()
                .unwrap_or_else(PoisonError::into_inner),
        );
        orphans.into_iter().for_each(|delete| delete(self));
    }
}

impl PartialEq for GlkSharegroup {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for GlkSharegroup {}

impl fmt::Debug for GlkSharegroup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GlkSharegroup")
            .field("api", &self.api())
            .field("backend", &self.backend())
            .finish_non_exhaustive()
    }
}
