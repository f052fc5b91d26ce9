//! The objects of a sharegroup, the ways to find them, and the lock on them.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::ops::{Deref, DerefMut};
use std::sync::{Arc, Mutex, MutexGuard};

use glkit_raster::Image;

use crate::base::error::{Error, Result};
use crate::base::lock::lock;
use crate::base::store::{Handle, Litter, Store};
use crate::buffers::buffer::Buffer;
use crate::images::reference::{ImageRef, Owner};
use crate::images::renderbuffer::Renderbuffer;
use crate::images::sampler::Sampler;
use crate::images::storage::{Plane, Storage};
use crate::images::texture::Texture;
use crate::programs::program::{Executable, Program};
use crate::programs::shader::Shader;

/// The objects that contexts can share.
pub(crate) struct Shared {
    litter: Litter,
    pub buffers: Store<Buffer>,
    pub textures: Store<Texture>,
    pub renderbuffers: Store<Renderbuffer>,
    pub samplers: Store<Sampler>,
    pub shaders: Store<Shader>,
    pub programs: Store<Program>,
    /// Shaders and programs draw their names from one sequence.
    pub last_shader_or_program: u32,
    /// With their labels.
    pub fences: BTreeMap<usize, Vec<u8>>,
    pub last_fence: usize,
}

impl Default for Shared {
    fn default() -> Self {
        let litter = Litter::default();
        Self {
            buffers: Store::new(&litter),
            textures: Store::new(&litter),
            renderbuffers: Store::new(&litter),
            samplers: Store::new(&litter),
            shaders: Store::new(&litter),
            programs: Store::new(&litter),
            litter,
            last_shader_or_program: 0,
            fences: BTreeMap::new(),
            last_fence: 0,
        }
    }
}

impl Shared {
    /// Drops the objects that have been let go of, containers before their contents.
    #[cold]
    fn sweep(&mut self) {
        self.programs.sweep();
        self.shaders.sweep();
        self.buffers.sweep();
        self.textures.sweep();
        self.renderbuffers.sweep();
        self.samplers.sweep();
    }

    pub fn storage(&self, image: &ImageRef) -> Option<&Storage> {
        match &image.owner {
            Owner::Texture(texture) => self.textures[texture].storage(image.face, image.level),
            Owner::Renderbuffer(renderbuffer) => self.renderbuffers[renderbuffer].storage.as_ref(),
        }
    }

    pub fn image(&self, image: &ImageRef, plane: Plane) -> Option<&Arc<Image>> {
        self.storage(image)?.layers(plane).get(image.layer)
    }

    pub fn image_mut(&mut self, image: &ImageRef, plane: Plane) -> Option<&mut Arc<Image>> {
        let storage = match &image.owner {
            Owner::Texture(texture) => self.textures[texture].storage_mut(image.face, image.level),
            Owner::Renderbuffer(renderbuffer) => &mut self.renderbuffers[renderbuffer].storage,
        };
        storage.as_mut()?.layer_mut(plane, image.layer)
    }

    pub fn next_shader_or_program(&mut self) -> Result<u32> {
        self.last_shader_or_program =
            self.last_shader_or_program.checked_add(1).ok_or_else(|| {
                error!(
                    OUT_OF_MEMORY,
                    "all names for shaders and programs have been used"
                )
            })?;
        Ok(self.last_shader_or_program)
    }

    /// The error for a name that is not the kind of object wanted.
    pub fn not_a(&self, wanted: &str, name: u32) -> Error {
        if self.shaders.contains(name) || self.programs.contains(name) {
            error!(
                INVALID_OPERATION,
                "{name} is not a {wanted}; check that a shader and a program have not been swapped"
            )
        } else {
            error!(
                INVALID_VALUE,
                "{name} is not a {wanted}: it was never created, or has been deleted"
            )
        }
    }

    pub fn shader_handle(&self, name: u32) -> Result<Handle<Shader>> {
        self.shaders
            .find(name)
            .ok_or_else(|| self.not_a("shader", name))
    }

    pub fn shader(&mut self, name: u32) -> Result<&mut Shader> {
        let handle = self.shader_handle(name)?;
        Ok(&mut self.shaders[&handle])
    }

    pub fn program_handle(&self, name: u32) -> Result<Handle<Program>> {
        self.programs
            .find(name)
            .ok_or_else(|| self.not_a("program", name))
    }

    pub fn program(&mut self, name: u32) -> Result<&mut Program> {
        let handle = self.program_handle(name)?;
        Ok(&mut self.programs[&handle])
    }

    pub fn linked_program(&mut self, name: u32) -> Result<&mut Executable> {
        self.program(name)?.interface().ok_or_else(|| {
            error!(
                INVALID_OPERATION,
                "program {name} is not linked; call glLinkProgram, and read its info log"
            )
        })
    }
}

/// A command's lock on its sharegroup, which is taken only if the command looks there.
pub(crate) struct SharedGuard<'a> {
    mutex: &'a Mutex<Shared>,
    guard: OnceCell<MutexGuard<'a, Shared>>,
}

impl<'a> SharedGuard<'a> {
    #[inline]
    pub fn new(mutex: &'a Mutex<Shared>) -> Self {
        Self {
            mutex,
            guard: OnceCell::new(),
        }
    }

    /// Lets other contexts run during long work. Afterwards, handles still find their objects, but
    /// anything that was checked about those may have changed.
    pub fn unlocked<R>(&mut self, work: impl FnOnce() -> R) -> R {
        self.guard.take();
        work()
    }

    /// Sweeps before as well as after a command, since one that took no lock may have left litter.
    #[inline]
    fn acquire(&self) -> MutexGuard<'a, Shared> {
        let mut shared = lock(self.mutex);
        if shared.litter.take() {
            shared.sweep();
        }
        shared
    }

    #[inline]
    pub fn sweep(&mut self) {
        if let Some(shared) = self.guard.get_mut()
            && shared.litter.take()
        {
            shared.sweep();
        }
    }
}

impl Deref for SharedGuard<'_> {
    type Target = Shared;

    #[inline]
    fn deref(&self) -> &Shared {
        self.guard.get_or_init(|| self.acquire())
    }
}

impl DerefMut for SharedGuard<'_> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Shared {
        self.guard.get_or_init(|| self.acquire());
        self.guard.get_mut().expect("it has just been set")
    }
}
