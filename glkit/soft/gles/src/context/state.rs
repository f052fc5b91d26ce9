//! All the state of a context, split into what it owns and what a sharegroup owns.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::ops::{Deref, DerefMut};
use std::sync::{Arc, Mutex, MutexGuard};

use glkit_raster::Device;

use crate::Version;
use crate::base::error::{Error, Result};
use crate::base::gl::{self, Enum};
use crate::base::lock::lock;
use crate::base::store::{Handle, Litter, Store};
use crate::buffers::buffer::{Buffer, BufferBindings};
use crate::buffers::feedback::Feedbacks;
use crate::buffers::vertex_array::VertexArrays;
use crate::context::debug::Debug;
use crate::context::get::Strings;
use crate::drawing::draw::DrawInputs;
use crate::drawing::pipeline::Pipeline;
use crate::drawing::query::Queries;
use crate::drawing::recorder::Recorder;
use crate::framebuffers::framebuffer::Framebuffers;
use crate::framebuffers::surface::Surfaces;
use crate::images::pixels::PixelStore;
use crate::images::renderbuffer::Renderbuffer;
use crate::images::sampler::Sampler;
use crate::images::texture::{Texture, TextureUnits};
use crate::programs::program::Program;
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

/// What belongs to one context.
pub(crate) struct State {
    pub version: Version,
    pub strings: Strings,
    /// The first error since `glGetError`.
    pub error: Enum,
    /// The first pass to fail since the context's owner last asked.
    pub drawing_failure: Option<Error>,
    pub pipeline: Pipeline,
    pub pack: PixelStore,
    pub unpack: PixelStore,
    pub buffers: BufferBindings,
    pub vertex_arrays: VertexArrays,
    pub units: TextureUnits,
    pub renderbuffer: Option<Handle<Renderbuffer>>,
    pub framebuffers: Framebuffers,
    pub surfaces: Surfaces,
    pub queries: Queries,
    pub feedbacks: Feedbacks,
    pub debug: Debug,
    /// What the current command has done that the specification leaves undefined.
    pub warning: Option<String>,
    pub program: Option<Handle<Program>>,
    pub recorder: Recorder,
    pub draw_inputs: DrawInputs,
}

impl State {
    pub fn new(version: Version, device: Arc<Device>, shared: &mut Shared) -> Result<Self> {
        Ok(Self {
            version,
            strings: Strings::new(version, &device),
            error: gl::NO_ERROR,
            drawing_failure: None,
            pipeline: Pipeline::default(),
            pack: PixelStore::default(),
            unpack: PixelStore::default(),
            buffers: BufferBindings::default(),
            vertex_arrays: VertexArrays::default(),
            units: TextureUnits::new(&mut shared.textures),
            renderbuffer: None,
            framebuffers: Framebuffers::default(),
            surfaces: Surfaces::default(),
            queries: Queries::default(),
            feedbacks: Feedbacks::default(),
            debug: Debug::default(),
            warning: None,
            program: None,
            recorder: Recorder::new(device)?,
            draw_inputs: DrawInputs::default(),
        })
    }

    /// Keeps an error's code for `glGetError`, unless an earlier one is waiting.
    pub fn raise(&mut self, error: &Error) {
        if self.error == gl::NO_ERROR {
            self.error = error.code;
        }
    }
}

/// A context and its sharegroup. Every command is a method of this.
pub(crate) struct Gl<'a> {
    pub state: &'a mut State,
    pub shared: SharedGuard<'a>,
}

impl Gl<'_> {
    pub fn es3(&self) -> bool {
        self.state.version >= Version::Es3
    }

    pub fn take_error(&mut self) -> Enum {
        std::mem::replace(&mut self.state.error, gl::NO_ERROR)
    }
}
