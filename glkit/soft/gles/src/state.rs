//! All the state of a context, split into what it owns and what a sharegroup owns.

use std::collections::BTreeMap;
use std::ops::{Deref, DerefMut};
use std::sync::{Arc, Mutex, MutexGuard};

use glkit_raster::Device;

use crate::Version;
use crate::buffer::{Buffer, BufferBindings};
use crate::context::lock;
use crate::debug::Debug;
use crate::draw::DrawInputs;
use crate::error::{Error, Result};
use crate::feedback::Feedbacks;
use crate::fixed_function::FixedFunction;
use crate::framebuffer::Framebuffers;
use crate::get::Strings;
use crate::gl::{self, Enum};
use crate::pixels::PixelStore;
use crate::program::Program;
use crate::query::Queries;
use crate::recorder::Recorder;
use crate::renderbuffer::Renderbuffer;
use crate::sampler::Sampler;
use crate::shader::Shader;
use crate::store::{Handle, Store};
use crate::surface::Surfaces;
use crate::texture::{Texture, TextureUnits};
use crate::vertex_array::VertexArrays;

/// The objects that contexts can share.
#[derive(Default)]
pub(crate) struct Shared {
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

/// A command's lock on its sharegroup.
pub(crate) struct SharedGuard<'a> {
    mutex: &'a Mutex<Shared>,
    guard: Option<MutexGuard<'a, Shared>>,
}

impl<'a> SharedGuard<'a> {
    pub fn new(mutex: &'a Mutex<Shared>) -> Self {
        Self {
            mutex,
            guard: Some(lock(mutex)),
        }
    }

    /// Lets other contexts run during long work. Afterwards, handles still find their objects, but
    /// anything that was checked about those may have changed.
    pub fn unlocked<R>(&mut self, work: impl FnOnce() -> R) -> R {
        self.guard = None;
        let result = work();
        self.guard = Some(lock(self.mutex));
        result
    }
}

impl Deref for SharedGuard<'_> {
    type Target = Shared;

    fn deref(&self) -> &Shared {
        self.guard.as_ref().expect("only `unlocked` lets go")
    }
}

impl DerefMut for SharedGuard<'_> {
    fn deref_mut(&mut self) -> &mut Shared {
        self.guard.as_mut().expect("only `unlocked` lets go")
    }
}

/// What belongs to one context.
pub(crate) struct State {
    pub version: Version,
    pub strings: Strings,
    /// The first error since `glGetError`.
    pub error: Enum,
    pub fixed: FixedFunction,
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
            fixed: FixedFunction::default(),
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

/// A context and its sharegroup, both locked. Every command is a method of this.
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

    /// Drops the objects that the last command let go of, containers before their contents.
    pub fn sweep(&mut self) {
        self.state.framebuffers.store.sweep();
        self.state.vertex_arrays.store.sweep();
        self.state.queries.store.sweep();
        self.state.feedbacks.store.sweep();
        let shared = &mut *self.shared;
        shared.programs.sweep();
        shared.shaders.sweep();
        shared.buffers.sweep();
        shared.textures.sweep();
        shared.renderbuffers.sweep();
        shared.samplers.sweep();
    }
}
