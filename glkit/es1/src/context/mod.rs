//! Everything that one layer holds, and the commands that need more of it than `state`.

mod buffers;
mod compressed;
mod drawing;
mod images;
mod query;
mod rectangle;
mod textures;

use std::ffi::CString;

use crate::beneath::Beneath;
use crate::draw::Renderer;
use crate::error::{BAD_ENUM, Result, one_of};
use crate::objects::{Namespace, Sharegroup, Texture};
use crate::state::State;
use crate::{extensions, gl};

/// The capabilities that the GL beneath keeps.
const SHARED_CAPABILITIES: &[u32] = &[
    gl::BLEND,
    gl::CULL_FACE,
    gl::DEPTH_TEST,
    gl::DITHER,
    gl::POLYGON_OFFSET_FILL,
    gl::SAMPLE_ALPHA_TO_COVERAGE,
    gl::SAMPLE_COVERAGE,
    gl::SCISSOR_TEST,
    gl::STENCIL_TEST,
];

pub(crate) struct Context {
    pub gl: Beneath,
    pub state: State,
    pub group: Sharegroup,
    /// Texture 0, which is not shared.
    pub default_texture: Texture,
    pub renderer: Renderer,
    pub last_reason: Option<&'static str>,
    strings: [(u32, CString); 4],
}

impl Context {
    pub fn new(gl: Beneath, group: Sharegroup) -> Self {
        let version = concat!("OpenGL ES-CM 1.1 glkit ", env!("CARGO_PKG_VERSION"));
        let strings = [
            (gl::VENDOR, gl.get_parameter_string(gl::VENDOR)),
            (gl::RENDERER, gl.get_parameter_string(gl::RENDERER)),
            (gl::VERSION, version.to_owned()),
            (gl::EXTENSIONS, extensions::list(&gl.features)),
        ];
        Self {
            state: State::new(gl.features.max_point_size),
            strings: strings.map(|(name, text)| (name, CString::new(text).unwrap_or_default())),
            gl,
            group,
            default_texture: Texture::default(),
            renderer: Renderer::default(),
            last_reason: None,
        }
    }

    /// Makes a call beneath with a name that the application gave, which it need not have generated.
    pub fn with_name<T>(&self, namespace: Namespace, name: u32, call: impl FnOnce() -> T) -> T {
        (self.group.own).for_application(&self.gl, namespace, name, call)
    }

    /// It lasts as long as the layer.
    pub fn string(&self, name: u32) -> Result<*const u8> {
        let (_, text) = self
            .strings
            .iter()
            .find(|row| row.0 == name)
            .ok_or(BAD_ENUM)?;
        Ok(text.as_ptr().cast())
    }

    pub fn set_enabled(&mut self, capability: u32, on: bool) -> Result {
        match self.state.switch(capability) {
            Some(switch) => *switch = on,
            None => self
                .gl
                .set_enabled(one_of(capability, SHARED_CAPABILITIES)?, on),
        }
        self.state.track_color();
        Ok(())
    }

    pub fn is_enabled(&mut self, capability: u32) -> Result<bool> {
        if let Ok(array) = self.state.arrays.named(capability) {
            return Ok(array.enabled);
        }
        Ok(match self.state.switch(capability) {
            Some(switch) => *switch,
            None => self.gl.is_enabled(one_of(capability, SHARED_CAPABILITIES)?),
        })
    }
}
