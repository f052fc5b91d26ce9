//! Query objects (OpenGL ES 3.0 sections 2.14 and 4.1.6).
//!
//! Recorded draws share an occlusion query's flag, so a result is pending exactly while the flag has
//! another owner. Asking about such a query executes the pass.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::base::error::{Result, bad_enum};
use crate::base::gl::{self, Enum};
use crate::base::store::{Handle, Store};
use crate::base::value::Value;

pub(crate) struct Query {
    target: Enum,
    any_samples: Arc<AtomicBool>,
    primitives: u64,
}

impl Query {
    pub fn is_pending(&self) -> bool {
        Arc::strong_count(&self.any_samples) > 1
    }

    pub fn result(&self) -> u32 {
        match self.target {
            gl::TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN => {
                self.primitives.try_into().unwrap_or(u32::MAX)
            }
            _ => self.any_samples.load(Ordering::Relaxed).into(),
        }
    }
}

/// The indices of the active queries. Both occlusion targets share the first.
const OCCLUSION: usize = 0;
const PRIMITIVES: usize = 1;

fn slot(target: Enum) -> Result<usize> {
    match target {
        gl::ANY_SAMPLES_PASSED | gl::ANY_SAMPLES_PASSED_CONSERVATIVE => Ok(OCCLUSION),
        gl::TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN => Ok(PRIMITIVES),
        _ => Err(bad_enum("a query target", target)),
    }
}

/// A context's queries.
#[derive(Default)]
pub(crate) struct Queries {
    pub store: Store<Query>,
    active: [Option<Handle<Query>>; 2],
}

impl Queries {
    /// What a draw sets if any of its samples pass.
    pub fn visibility(&self) -> Option<&Arc<AtomicBool>> {
        Some(&self.store[self.active[OCCLUSION].as_ref()?].any_samples)
    }

    pub fn count_primitives(&mut self, primitives: u64) {
        if let Some(query) = &self.active[PRIMITIVES] {
            self.store[query].primitives += primitives;
        }
    }

    /// An active query goes on, without its name, until it is ended.
    pub fn delete(&mut self, names: &[u32]) {
        for &name in names {
            self.store.delete(name);
        }
        self.store.sweep();
    }

    pub fn begin(&mut self, target: Enum, name: u32) -> Result {
        let slot = slot(target)?;
        ensure!(
            self.active[slot].is_none(),
            INVALID_OPERATION,
            "a query of this kind is already active; call glEndQuery first"
        );
        ensure!(
            self.store.is_in_use(name),
            INVALID_OPERATION,
            "the name did not come from glGenQueries, or was deleted"
        );
        let handle = self.store.find(name).unwrap_or_else(|| {
            let query = Query {
                target,
                any_samples: Arc::default(),
                primitives: 0,
            };
            self.store.insert(name, query)
        });
        let query = &mut self.store[&handle];
        ensure!(
            query.target == target,
            INVALID_OPERATION,
            "the query was first begun as {:#06x}, and cannot change its target",
            query.target
        );
        match Arc::get_mut(&mut query.any_samples) {
            Some(flag) => *flag.get_mut() = false,
            None => query.any_samples = Arc::default(),
        }
        query.primitives = 0;
        self.active[slot] = Some(handle);
        Ok(())
    }

    fn current(&self, target: Enum) -> Result<Option<&Handle<Query>>> {
        let active = self.active[slot(target)?].as_ref();
        Ok(active.filter(|&query| self.store[query].target == target))
    }

    pub fn end(&mut self, target: Enum) -> Result {
        ensure!(
            self.current(target)?.is_some(),
            INVALID_OPERATION,
            "no query with this target is active"
        );
        self.active[slot(target)?] = None;
        Ok(())
    }

    pub fn get(&self, target: Enum, name: Enum) -> Result<Value> {
        let current = self.current(target)?;
        if name != gl::CURRENT_QUERY {
            return Err(bad_enum("GL_CURRENT_QUERY", name));
        }
        Ok(Value::name(current.map_or(0, Handle::name)))
    }

    /// A query that has been begun and ended.
    pub fn ended(&self, name: u32) -> Result<Handle<Query>> {
        let handle = self.store.find(name).ok_or_else(|| {
            error!(
                INVALID_OPERATION,
                "{name} is not a query; a name becomes one when it is first begun"
            )
        })?;
        ensure!(
            !self.active.iter().flatten().any(|active| *active == handle),
            INVALID_OPERATION,
            "the query is still active; call glEndQuery first"
        );
        Ok(handle)
    }
}
