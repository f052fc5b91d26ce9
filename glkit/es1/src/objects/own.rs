//! The objects that layers make for themselves, whose names the application may claim.
//!
//! ES lets an application use a name that it never generated, in any context of the group and on any
//! thread. It cannot know which names the layers have, so they give way: the object is deleted, and
//! its layer makes another. That waits for the draws under way, and no other call waits for a draw.

use std::num::NonZeroU32;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, RwLock, RwLockReadGuard, Weak};

use glow::{NativeBuffer, NativeFramebuffer, NativeTexture};

use crate::beneath::{Beneath, created};
use crate::error::Result;

/// The kinds of object that both a layer and the application can name. Some drivers share the names
/// of framebuffers between contexts.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Namespace {
    Buffers,
    Textures,
    Framebuffers,
}

struct Object {
    namespace: Namespace,
    name: NonZeroU32,
}

impl Object {
    fn delete(&self, gl: &Beneath) {
        match self.namespace {
            Namespace::Buffers => gl.delete_buffer(NativeBuffer(self.name)),
            Namespace::Textures => gl.delete_texture(NativeTexture(self.name)),
            Namespace::Framebuffers => gl.delete_framebuffer(NativeFramebuffer(self.name)),
        }
    }
}

/// A layer's place for an object. It is empty at first, and again once the object has given way.
#[derive(Default)]
pub(crate) struct Own(Weak<Object>);

impl Own {
    pub fn name(&self) -> Option<NonZeroU32> {
        Some(self.0.upgrade()?.name)
    }
}

/// Those of all the layers of a group. The locks are taken in this order.
#[derive(Default)]
pub(crate) struct OwnObjects {
    draws: RwLock<()>,
    /// Locked while a name is being taken beneath, by a layer or by the application.
    objects: Mutex<Vec<Arc<Object>>>,
}

impl OwnObjects {
    fn lock(&self) -> MutexGuard<'_, Vec<Arc<Object>>> {
        self.objects.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// No object gives way while this is held. [`Self::for_application`] may not be called meanwhile.
    pub fn keep_for_draw(&self) -> RwLockReadGuard<'_, ()> {
        self.draws.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// The name of the object in `own`, which is made if there is none.
    pub fn provide(&self, gl: &Beneath, namespace: Namespace, own: &mut Own) -> Result<NonZeroU32> {
        if let Some(name) = own.name() {
            return Ok(name);
        }
        let mut objects = self.lock();
        let name = match namespace {
            Namespace::Buffers => created(gl.create_buffer())?.0,
            Namespace::Textures => created(gl.create_texture())?.0,
            Namespace::Framebuffers => created(gl.create_framebuffer())?.0,
        };
        let object = Arc::new(Object { namespace, name });
        own.0 = Arc::downgrade(&object);
        objects.push(object);
        Ok(name)
    }

    pub fn delete(&self, gl: &Beneath, own: &Own) {
        if own.name().is_some() {
            delete_where(gl, &mut self.lock(), |object| {
                Arc::as_ptr(object) == own.0.as_ptr()
            });
        }
    }

    /// Makes a call beneath with a name that the application gave, once no layer has that name.
    pub fn for_application<T>(
        &self,
        gl: &Beneath,
        namespace: Namespace,
        name: u32,
        call: impl FnOnce() -> T,
    ) -> T {
        let has_name =
            |object: &Arc<Object>| object.namespace == namespace && object.name.get() == name;
        let mut objects = self.lock();
        if objects.iter().any(has_name) {
            drop(objects);
            let _no_draws = self.draws.write().unwrap_or_else(PoisonError::into_inner);
            objects = self.lock();
            delete_where(gl, &mut objects, has_name);
        }
        call()
    }
}

fn delete_where(gl: &Beneath, objects: &mut Vec<Arc<Object>>, test: impl Fn(&Arc<Object>) -> bool) {
    for object in objects.extract_if(.., |object| test(object)) {
        object.delete(gl);
    }
}
