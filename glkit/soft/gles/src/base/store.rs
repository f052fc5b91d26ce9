//! Names and lifetimes of GL objects.
//!
//! An object outlives its name for as long as something is bound or attached to it. Every binding
//! and attachment is therefore a counted [`Handle`], and so is the name itself. Handles only point:
//! the object stays in its [`Store`], so one lock guards all of a sharegroup and no object needs
//! its own.

use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasherDefault, Hasher};
use std::marker::PhantomData;
use std::mem::MaybeUninit;
use std::ops::{Index, IndexMut};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, Weak};

use crate::base::error::Result;
use crate::base::lock::lock;

/// Set when an object of any of the stores that share it has lost its last handle.
#[derive(Clone, Default)]
pub(crate) struct Litter(Arc<AtomicBool>);

impl Litter {
    /// Whether there is any. If so, the caller sweeps every store that shares it.
    #[inline]
    pub fn take(&self) -> bool {
        self.0.load(Ordering::Relaxed) && self.0.swap(false, Ordering::Acquire)
    }
}

/// The slots, and names, whose last handle has gone.
struct Released {
    litter: Litter,
    slots: Mutex<Vec<(usize, u32)>>,
}

/// Names are mostly small and consecutive, so one multiplication spreads them well enough.
#[derive(Default)]
struct NameHasher(u64);

impl Hasher for NameHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u32(byte.into()));
    }

    fn write_u32(&mut self, name: u32) {
        let product = (self.0 ^ u64::from(name)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        self.0 = product ^ (product >> 32);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

struct Token {
    slot: usize,
    name: u32,
    /// Whether the name still finds the object.
    is_named: AtomicBool,
    released: Arc<Released>,
}

impl Drop for Token {
    fn drop(&mut self) {
        lock(&self.released.slots).push((self.slot, self.name));
        self.released.litter.0.store(true, Ordering::Release);
    }
}

/// Keeps an object alive, and finds it in its store.
pub(crate) struct Handle<T>(Arc<Token>, PhantomData<fn() -> T>);

impl<T> Handle<T> {
    /// The name that the object was made with, which may since have been deleted.
    pub fn name(&self) -> u32 {
        self.0.name
    }

    /// Whether binding this name would give the same object, so that the binding can stay.
    pub fn is_called(&self, name: u32) -> bool {
        self.0.name == name && self.0.is_named.load(Ordering::Relaxed)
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
    names: HashMap<u32, Name<T>, BuildHasherDefault<NameHasher>>,
    next_name: u32,
    slots: Vec<Option<T>>,
    /// By slot, for the objects whose labels have been set or asked for.
    labels: BTreeMap<usize, Vec<u8>>,
    free: Vec<usize>,
    released: Arc<Released>,
}

impl<T> Default for Store<T> {
    fn default() -> Self {
        Self::new(&Litter::default())
    }
}

impl<T> Store<T> {
    pub fn new(litter: &Litter) -> Self {
        Self {
            names: HashMap::default(),
            next_name: 1,
            slots: Vec::new(),
            labels: BTreeMap::new(),
            free: Vec::new(),
            released: Arc::new(Released {
                litter: litter.clone(),
                slots: Mutex::default(),
            }),
        }
    }

    /// Reserves unused names.
    pub fn generate(&mut self, names: &mut [MaybeUninit<u32>]) -> Result {
        self.names.try_reserve(names.len())?;
        names.fill_with(|| MaybeUninit::new(self.reserve_name()));
        Ok(())
    }

    /// The same, and gives each an object at once.
    pub fn generate_objects(&mut self, names: &mut [MaybeUninit<u32>]) -> Result
    where
        T: Default,
    {
        self.names.try_reserve(names.len())?;
        self.slots.try_reserve(names.len())?;
        for place in names {
            let name = *place.write(self.reserve_name());
            self.insert(name, T::default());
        }
        Ok(())
    }

    /// Names count upwards, so that a stale one stays invalid.
    fn reserve_name(&mut self) -> u32 {
        loop {
            let name = self.next_name;
            self.next_name = name.wrapping_add(1);
            if name != 0 && !self.is_in_use(name) {
                self.names.insert(name, Name::Reserved);
                return name;
            }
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
                is_named: AtomicBool::new(true),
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
        handle.inspect(|handle| handle.0.is_named.store(false, Ordering::Relaxed))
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
    pub fn sweep(&mut self) {
        let released = std::mem::take(&mut *lock(&self.released.slots));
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
