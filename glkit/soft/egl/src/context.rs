//! Creating, querying and destroying contexts (section 3.7).

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicI32, Ordering};

use glkit_gles::{Settings, Version};

use crate::config::Config;
use crate::display::{Objects, new_handle};
use crate::error::{Result, bad_attribute, unknown_attribute};
use crate::es1::Es1;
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
    /// The layer over `gl`, if it is an ES 1.1 context.
    pub es1: Option<Es1>,
    major_version: i32,
}

impl Drop for Context {
    fn drop(&mut self) {
        if let Some(es1) = &self.es1 {
            es1.release(&self.gl);
        }
    }
}

/// The major version, and whether it is a debug context.
fn parse(attributes: &[Attribute]) -> Result<(i32, bool)> {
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
        (1, 0 | 1) | (2 | 3, 0) => Ok((major, debug)),
        _ => Err(error!(
            BAD_MATCH,
            "OpenGL ES {major}.{minor} is not offered; ask for 1.1, 2.0 or 3.0"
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
        let (major_version, debug) = parse(attributes)?;
        let es1 = match (major_version == 1, share.as_ref().map(|share| &share.es1)) {
            (true, None) => Some(Es1::default()),
            (true, Some(Some(shared))) => Some(shared.new_sharing()),
            (false, None | Some(None)) => None,
            _ => {
                return Err(error!(
                    BAD_MATCH,
                    "ES 1.1 contexts share only with each other"
                ));
            }
        };
        let version = if major_version == 2 {
            Version::Es2
        } else {
            Version::Es3
        };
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
        log::info!("created a context of OpenGL ES {major_version}");
        let handle = new_handle();
        let context = Context {
            handle,
            gl,
            config,
            bound: AtomicBool::new(false),
            render_buffer: AtomicI32::new(egl::NONE),
            es1,
            major_version,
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
            egl::CONTEXT_MAJOR_VERSION => self.major_version,
            egl::RENDER_BUFFER => self.render_buffer.load(Ordering::Relaxed),
            _ => return Err(unknown_attribute(name)),
        })
    }
}
