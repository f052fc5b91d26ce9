//! All the state of a context, and the view of it and its sharegroup that a command has.

use std::ffi::{CStr, CString};
use std::sync::Arc;

use glkit_raster::Device;

use crate::Version::{self, Es2};
use crate::base::error::{Error, Result};
use crate::base::gl::{self, Enum};
use crate::base::limits::extensions;
use crate::base::store::Handle;
use crate::buffers::buffer::BufferBindings;
use crate::buffers::feedback::Feedbacks;
use crate::buffers::vertex_array::VertexArrays;
use crate::debug::Debug;
use crate::drawing::inputs::DrawInputs;
use crate::drawing::pipeline::Pipeline;
use crate::drawing::query::Queries;
use crate::drawing::recorder::Recorder;
use crate::framebuffers::framebuffer::Framebuffers;
use crate::framebuffers::surface::Surfaces;
use crate::images::pixels::PixelStore;
use crate::images::renderbuffer::Renderbuffer;
use crate::images::texture::TextureUnits;
use crate::programs::program::Program;
use crate::shared::{Shared, SharedGuard};

/// The strings of a context, which the application may point to for as long as it lives.
pub(crate) struct Strings {
    pub renderer: CString,
    pub version: CString,
    pub extensions: CString,
}

impl Strings {
    fn new(version: Version, device: &Device) -> Self {
        let number = if version == Es2 { "2.0" } else { "3.0" };
        let extensions: Vec<_> = extensions(version).map(CStr::to_string_lossy).collect();
        let c_string = |text: String| CString::new(text).expect("our own text has no zero byte");
        Self {
            renderer: c_string(format!("glkit software ({})", device.description())),
            version: c_string(format!(
                "OpenGL ES {number} glkit {}",
                env!("CARGO_PKG_VERSION")
            )),
            extensions: c_string(extensions.join(" ")),
        }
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
