//! Names and lifetimes of GL objects.
//!
//! An object outlives its name for as long as something is bound or attached to it. Every binding
//! and attachment is therefore a counted [`Handle`], and so is the name itself. Handles only point:
//! the object stays in its [`Store`], so one lock guards all of a sharegroup and no object needs
//! its own.

use std::collections::BTreeMap;
use std::marker::PhantomData;
use std::ops::{Index, IndexMut};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError, Weak};

/// The slots, and names, whose last handle has gone.
#[derive(Default)]
struct Released {
    /// Lets the sweep after each call skip the lock.
    any: AtomicBool,
    slots: Mutex<Vec<(usize, u32)>>,
}

struct Token {
    slot: usize,
    name: u32,
    released: Arc<Released>,
}

impl Drop for Token {
    fn drop(&mut self) {
        let mut slots = self
            .released
            .slots
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        slots.push((self.slot, self.name));
        self.released.any.store(true, Ordering::Release);
    }
}

/// Keeps an object alive, and finds it in its store.
pub(crate) struct Handle<T>(Arc<Token>, PhantomData<fn() -> T>);

impl<T> Handle<T> {
    /// The name that the object was made with, which may since have been deleted.
    pub fn name(&self) -> u32 {
        self.0.name
    }
}

impl<T> Clone for Handle<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

impl<T> PartialEq for Handle<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// The name of what is bound, or 0.
pub(crate) fn name_of<T>(binding: &Option<Handle<T>>) -> u32 {
    binding.as_ref().map_or(0, Handle::name)
}

/// Empties a binding if it holds this object.
pub(crate) fn unbind<T>(binding: &mut Option<Handle<T>>, object: &Handle<T>) {
    binding.take_if(|bound| bound == object);
}

enum Name<T> {
    /// Generated, but not yet bound.
    Reserved,
    Live(Handle<T>),
    /// A deleted shader or program, which keeps its name while it is in use.
    Flagged(Weak<Token>),
}

/// All the objects of one type.
pub(crate) struct Store<T> {
    names: BTreeMap<u32, Name<T>>,
    next_name: u32,
    slots: Vec<Option<T>>,
    /// By slot, for the objects whose labels have been set or asked for.
    labels: BTreeMap<usize, Vec<u8>>,
    free: Vec<usize>,
    released: Arc<Released>,
}

impl<T> Default for Store<T> {
    fn default() -> Self {
        Self {
            names: BTreeMap::new(),
            next_name: 1,
            slots: Vec::new(),
            labels: BTreeMap::new(),
            free: Vec::new(),
            released: Arc::default(),
        }
    }
}

impl<T> Store<T> {
    /// Reserves unused names. They count upwards, so that a stale name stays invalid.
    pub fn generate(&mut self, names: &mut [u32]) {
        for name in names {
            while self.next_name == 0 || self.is_in_use(self.next_name) {
                self.next_name = self.next_name.wrapping_add(1);
            }
            *name = self.next_name;
            self.names.insert(*name, Name::Reserved);
            self.next_name = self.next_name.wrapping_add(1);
        }
    }

    /// Adds an object. One called 0 is a default object, which lives only through its handles.
    pub fn insert(&mut self, name: u32, object: T) -> Handle<T> {
        let slot = self.free.pop().unwrap_or_else(|| {
            self.slots.push(None);
            self.slots.len() - 1
        });
        self.slots[slot] = Some(object);
        let handle = Handle(
            Arc::new(Token {
                slot,
                name,
                released: self.released.clone(),
            }),
            PhantomData,
        );
        if name != 0 {
            self.names.insert(name, Name::Live(handle.clone()));
        }
        handle
    }

    pub fn find(&self, name: u32) -> Option<Handle<T>> {
        match self.names.get(&name)? {
            Name::Reserved => None,
            Name::Live(handle) => Some(handle.clone()),
            Name::Flagged(token) => Some(Handle(token.upgrade()?, PhantomData)),
        }
    }

    /// What binding a name gives: nothing for 0, and a new object the first time.
    pub fn find_or_create(&mut self, name: u32, create: impl FnOnce() -> T) -> Option<Handle<T>> {
        (name != 0).then(|| {
            self.find(name)
                .unwrap_or_else(|| self.insert(name, create()))
        })
    }

    /// Whether the name has an object.
    pub fn contains(&self, name: u32) -> bool {
        self.find(name).is_some()
    }

    /// The label of the object with this name.
    pub fn label(&mut self, name: u32) -> Option<&mut Vec<u8>> {
        let slot = self.find(name)?.0.slot;
        Some(self.labels.entry(slot).or_default())
    }

    /// Whether the name was generated or has an object.
    pub fn is_in_use(&self, name: u32) -> bool {
        self.names.contains_key(&name)
    }

    /// Frees a name at once, and returns its object for unbinding.
    pub fn delete(&mut self, name: u32) -> Option<Handle<T>> {
        let handle = self.find(name);
        self.names.remove(&name);
        handle
    }

    /// Frees a name once nothing uses its object.
    pub fn flag_for_deletion(&mut self, handle: &Handle<T>) {
        self.names
            .insert(handle.name(), Name::Flagged(Arc::downgrade(&handle.0)));
    }

    pub fn is_flagged(&self, name: u32) -> bool {
        matches!(self.names.get(&name), Some(Name::Flagged(_)))
    }

    /// Drops the objects that have no handles left.
    #[inline]
    pub fn sweep(&mut self) {
        if self.released.any.load(Ordering::Acquire) {
            self.drop_released();
        }
    }

    #[cold]
    fn drop_released(&mut self) {
        let released = {
            let mut slots = self
                .released
                .slots
                .lock()
                .unwrap_or_else(PoisonError::into_inner);
            self.released.any.store(false, Ordering::Release);
            std::mem::take(&mut *slots)
        };
        for (slot, name) in released {
            self.slots[slot] = None;
            self.labels.remove(&slot);
            self.free.push(slot);
            if self.is_flagged(name) {
                self.names.remove(&name);
            }
        }
    }
}

impl<T> Index<&Handle<T>> for Store<T> {
    type Output = T;

    fn index(&self, handle: &Handle<T>) -> &T {
        self.slots[handle.0.slot]
            .as_ref()
            .expect("a handle keeps its object")
    }
}

impl<T> IndexMut<&Handle<T>> for Store<T> {
    fn index_mut(&mut self, handle: &Handle<T>) -> &mut T {
        self.slots[handle.0.slot]
            .as_mut()
            .expect("a handle keeps its object")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_object_is_dropped_with_its_last_handle() {
        let object = Arc::new(());
        let mut store = Store::default();
        let binding = store.insert(7, object.clone());
        store.delete(7);
        store.sweep();
        assert!(!store.contains(7));
        assert_eq!(Arc::strong_count(&object), 2);
        drop(binding);
        store.sweep();
        assert_eq!(Arc::strong_count(&object), 1);
    }
}
