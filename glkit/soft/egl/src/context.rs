//! Creating, querying and destroying contexts (section 3.7).

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicI32, Ordering};

use glkit_gles::{Settings, Version};

use crate::config::Config;
use crate::display::{Objects, new_handle};
use crate::error::{Result, bad_attribute, unknown_attribute};
use crate::{Attribute, egl};

pub struct Context {
    pub handle: usize,
    pub gl: glkit_gles::Context,
    /// With none, it suits every surface.
    pub config: Option<Config>,
    /// Whether it is current on some thread.
    pub bound: AtomicBool,
    /// `EGL_BACK_BUFFER` while it has a surface, else `EGL_NONE`.
    pub render_buffer: AtomicI32,
    version: Version,
}

/// The version, and whether it is a debug context.
fn parse(attributes: &[Attribute]) -> Result<(Version, bool)> {
    let (mut major, mut minor, mut debug) = (1, 0, false);
    for &attribute in attributes {
        match attribute {
            (egl::CONTEXT_MAJOR_VERSION, value) => major = value,
            (egl::CONTEXT_MINOR_VERSION, value) => minor = value,
            (egl::CONTEXT_OPENGL_DEBUG, value @ (0 | 1))
            | (egl::CONTEXT_FLAGS_KHR, value @ (0 | egl::CONTEXT_OPENGL_DEBUG_BIT_KHR)) => {
                debug |= value != 0
            }
            (egl::CONTEXT_OPENGL_ROBUST_ACCESS, 0)
            | (egl::CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY, egl::NO_RESET_NOTIFICATION) => {}
            (egl::CONTEXT_OPENGL_ROBUST_ACCESS, 1)
            | (egl::CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY, egl::LOSE_CONTEXT_ON_RESET) => {
                return Err(error!(BAD_MATCH, "GL_EXT_robustness is not offered"));
            }
            _ => return Err(bad_attribute(attribute)),
        }
    }
    match (major, minor) {
        (2, 0) => Ok((Version::Es2, debug)),
        (3, 0) => Ok((Version::Es3, debug)),
        _ => Err(error!(
            BAD_MATCH,
            "OpenGL ES {major}.{minor} is not offered; ask for 2.0 or 3.0"
        )),
    }
}

impl Objects {
    pub fn create_context(
        &mut self,
        config: usize,
        share: usize,
        attributes: &[Attribute],
    ) -> Result<usize> {
        let config = (config != 0).then(|| self.config(config)).transpose()?;
        let share = (share != 0).then(|| self.context(share)).transpose()?;
        let (version, debug) = parse(attributes)?;
        let gl = match share {
            Some(share) => share.gl.new_sharing_as(version)?,
            None => {
                let settings = Settings::from_env().map_err(|error| {
                    // The program cannot explain this to its user.
                    log::error!("{error}");
                    error!(BAD_ALLOC, "the environment's settings are invalid")
                })?;
                glkit_gles::Context::new(version, settings)?
            }
        };
        gl.set_debug(debug);
        log::info!("created a context of version {version:?}");
        let handle = new_handle();
        let context = Context {
            handle,
            gl,
            config,
            bound: AtomicBool::new(false),
            render_buffer: AtomicI32::new(egl::NONE),
            version,
        };
        self.contexts.insert(handle, Arc::new(context));
        Ok(handle)
    }

    pub fn destroy_context(&mut self, handle: usize) -> Result {
        self.context(handle)?;
        self.contexts.remove(&handle);
        Ok(())
    }
}

impl Context {
    pub fn attribute(&self, name: i32) -> Result<i32> {
        Ok(match name {
            egl::CONFIG_ID => self.config.map_or(0, |config| config.id as i32),
            egl::CONTEXT_CLIENT_TYPE => egl::OPENGL_ES_API,
            egl::CONTEXT_MAJOR_VERSION if self.version == Version::Es2 => 2,
            egl::CONTEXT_MAJOR_VERSION => 3,
            egl::RENDER_BUFFER => self.render_buffer.load(Ordering::Relaxed),
            _ => return Err(unknown_attribute(name)),
        })
    }
}
