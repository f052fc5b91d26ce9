//! Contexts (section 3.7).

use std::sync::atomic::{AtomicBool, AtomicI32, Ordering};

use glkit_gles::{Settings, Version};

use crate::config::Config;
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

impl Context {
    pub fn new(
        handle: usize,
        config: Option<Config>,
        share: Option<&Self>,
        attributes: &[Attribute],
    ) -> Result<Self> {
        let (major_version, debug) = parse(attributes)?;
        let es1 = match (major_version == 1, share.map(|share| &share.es1)) {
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
        Ok(Self {
            handle,
            gl,
            config,
            bound: AtomicBool::new(false),
            render_buffer: AtomicI32::new(egl::NONE),
            es1,
            major_version,
        })
    }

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
