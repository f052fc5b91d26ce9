//! Pbuffer and window surfaces (section 3.5).

use std::sync::Mutex;
use std::sync::atomic::AtomicBool;

use glkit_gles::{SurfaceColor, SurfaceFormat};

use crate::config::{Config, MAX_SIZE};
use crate::error::{Result, bad_attribute, unknown_attribute};
use crate::x11::Window;
use crate::{Attribute, egl, lock};

/// How many viewport sizes a window remembers as not being its own.
const REMEMBERED_VIEWPORTS: usize = 32;

pub struct Surface {
    pub handle: usize,
    pub config: Config,
    /// Whether it is current on some thread.
    pub bound: AtomicBool,
    /// The X window's id. A pbuffer has none.
    pub window_id: Option<u32>,
    format: SurfaceFormat,
    options: Options,
    state: Mutex<State>,
}

struct State {
    buffers: glkit_gles::Surface,
    /// As reported. The buffers have at least one pixel each way.
    size: [u32; 2],
    preserve: bool,
    mipmap_level: i32,
    window: Option<Window>,
    other_viewports: Vec<[u32; 2]>,
}

/// What an attribute list asks of a new surface.
#[derive(Clone, Copy, Default)]
struct Options {
    size: [i32; 2],
    largest: bool,
    mipmap_texture: bool,
    single_buffer: bool,
    srgb: bool,
}

impl Options {
    fn parse(attributes: &[Attribute], pbuffer: bool) -> Result<Self> {
        let mut options = Self::default();
        for &attribute in attributes {
            match attribute {
                (
                    egl::GL_COLORSPACE,
                    value @ (egl::GL_COLORSPACE_LINEAR | egl::GL_COLORSPACE_SRGB),
                ) => {
                    options.srgb = value == egl::GL_COLORSPACE_SRGB;
                }
                (egl::VG_COLORSPACE, egl::VG_COLORSPACE_SRGB)
                | (egl::VG_ALPHA_FORMAT, egl::VG_ALPHA_FORMAT_NONPRE) => {}
                (egl::VG_COLORSPACE, egl::VG_COLORSPACE_LINEAR)
                | (egl::VG_ALPHA_FORMAT, egl::VG_ALPHA_FORMAT_PRE) => {
                    return Err(error!(BAD_MATCH, "no config supports OpenVG"));
                }
                (egl::RENDER_BUFFER, value @ (egl::BACK_BUFFER | egl::SINGLE_BUFFER))
                    if !pbuffer =>
                {
                    options.single_buffer = value == egl::SINGLE_BUFFER;
                }
                _ if !pbuffer => return Err(bad_attribute(attribute)),
                (egl::WIDTH | egl::HEIGHT, value @ ..0) => {
                    return Err(error!(BAD_PARAMETER, "the size {value} is negative"));
                }
                (egl::WIDTH, value) => options.size[0] = value,
                (egl::HEIGHT, value) => options.size[1] = value,
                (egl::LARGEST_PBUFFER, value) => options.largest = value != 0,
                (egl::MIPMAP_TEXTURE, value) => options.mipmap_texture = value != 0,
                (egl::TEXTURE_FORMAT | egl::TEXTURE_TARGET, egl::NO_TEXTURE) => {}
                _ => return Err(bad_attribute(attribute)),
            }
        }
        Ok(options)
    }
}

fn allocate(format: SurfaceFormat, size: [u32; 2]) -> Result<glkit_gles::Surface> {
    let [width, height] = size.map(|side| side.max(1));
    Ok(glkit_gles::Surface::new(format, width, height)?)
}

/// A window that is too large is drawn in part.
fn drawable_size(window_size: [u32; 2]) -> [u32; 2] {
    window_size.map(|side| side.min(MAX_SIZE as u32))
}

impl Surface {
    pub fn pbuffer(handle: usize, config: Config, attributes: &[Attribute]) -> Result<Self> {
        let options = Options::parse(attributes, true)?;
        let [width, height] = options.size;
        ensure!(
            options.largest || width.max(height) <= MAX_SIZE,
            BAD_ALLOC,
            "{width}x{height} is more than {MAX_SIZE} pixels each way"
        );
        let mut size = options.size.map(|side| side.min(MAX_SIZE) as u32);
        loop {
            let longer = usize::from(size[1] > size[0]);
            match Self::new(handle, config, options, size, None) {
                Err(error)
                    if error.code == egl::BAD_ALLOC && options.largest && size[longer] > 1 =>
                {
                    size[longer] /= 2
                }
                outcome => return outcome,
            }
        }
    }

    pub fn of_window(
        handle: usize,
        config: Config,
        attributes: &[Attribute],
        window: Window,
    ) -> Result<Self> {
        let options = Options::parse(attributes, false)?;
        let size = drawable_size(window.size()?);
        Self::new(handle, config, options, size, Some(window))
    }

    fn new(
        handle: usize,
        config: Config,
        options: Options,
        size: [u32; 2],
        window: Option<Window>,
    ) -> Result<Self> {
        let mut format = config.format;
        if options.srgb {
            ensure!(
                format.color == SurfaceColor::Rgba8,
                BAD_MATCH,
                "sRGB needs a config with 8 bits of alpha"
            );
            format.color = SurfaceColor::Srgb8Alpha8;
        }
        Ok(Self {
            handle,
            config,
            bound: AtomicBool::new(false),
            window_id: window.as_ref().map(|window| window.id),
            format,
            options,
            state: Mutex::new(State {
                buffers: allocate(format, size)?,
                size,
                preserve: window.is_none(),
                mipmap_level: 0,
                window,
                other_viewports: Vec::new(),
            }),
        })
    }

    pub fn buffers(&self) -> glkit_gles::Surface {
        lock(&self.state).buffers.clone()
    }

    /// Frees what it has on the X server, and never uses the connection again.
    pub fn leave_window(&self) {
        lock(&self.state).window = None;
    }

    /// `None` for an attribute that leaves the caller's variable as it is.
    pub fn attribute(&self, name: i32) -> Result<Option<i32>> {
        let state = lock(&self.state);
        let of_pbuffer = |value| Ok(self.window_id.is_none().then_some(value));
        Ok(Some(match name {
            egl::CONFIG_ID => self.config.id as i32,
            egl::WIDTH => state.size[0] as i32,
            egl::HEIGHT => state.size[1] as i32,
            egl::GL_COLORSPACE if self.options.srgb => egl::GL_COLORSPACE_SRGB,
            egl::GL_COLORSPACE => egl::GL_COLORSPACE_LINEAR,
            egl::VG_COLORSPACE => egl::VG_COLORSPACE_SRGB,
            egl::VG_ALPHA_FORMAT => egl::VG_ALPHA_FORMAT_NONPRE,
            egl::HORIZONTAL_RESOLUTION | egl::VERTICAL_RESOLUTION | egl::PIXEL_ASPECT_RATIO => {
                egl::UNKNOWN
            }
            egl::MULTISAMPLE_RESOLVE => egl::MULTISAMPLE_RESOLVE_DEFAULT,
            egl::RENDER_BUFFER if self.options.single_buffer => egl::SINGLE_BUFFER,
            egl::RENDER_BUFFER => egl::BACK_BUFFER,
            egl::SWAP_BEHAVIOR if state.preserve => egl::BUFFER_PRESERVED,
            egl::SWAP_BEHAVIOR => egl::BUFFER_DESTROYED,
            egl::LARGEST_PBUFFER => return of_pbuffer(self.options.largest.into()),
            egl::MIPMAP_TEXTURE => return of_pbuffer(self.options.mipmap_texture.into()),
            egl::MIPMAP_LEVEL => return of_pbuffer(state.mipmap_level),
            egl::TEXTURE_FORMAT | egl::TEXTURE_TARGET => return of_pbuffer(egl::NO_TEXTURE),
            _ => return Err(unknown_attribute(name)),
        }))
    }

    pub fn set_attribute(&self, name: i32, value: i32) -> Result {
        let mut state = lock(&self.state);
        match (name, value) {
            (egl::MIPMAP_LEVEL, _) => state.mipmap_level = value,
            (egl::SWAP_BEHAVIOR, egl::BUFFER_PRESERVED | egl::BUFFER_DESTROYED) => {
                state.preserve = value == egl::BUFFER_PRESERVED;
            }
            (egl::MULTISAMPLE_RESOLVE, egl::MULTISAMPLE_RESOLVE_DEFAULT) => {}
            (egl::MULTISAMPLE_RESOLVE, egl::MULTISAMPLE_RESOLVE_BOX) => {
                return Err(error!(
                    BAD_MATCH,
                    "the config lacks EGL_MULTISAMPLE_RESOLVE_BOX_BIT"
                ));
            }
            (egl::SWAP_BEHAVIOR | egl::MULTISAMPLE_RESOLVE, _) => {
                return Err(error!(
                    BAD_PARAMETER,
                    "{value:#x} is not a value of attribute {name:#06x}"
                ));
            }
            _ => return Err(unknown_attribute(name)),
        }
        Ok(())
    }

    /// Why it cannot be bound as a texture.
    pub fn refuse_texture(&self, buffer: i32) -> Result {
        ensure!(
            buffer == egl::BACK_BUFFER,
            BAD_PARAMETER,
            "the buffer must be EGL_BACK_BUFFER"
        );
        ensure!(
            self.window_id.is_none(),
            BAD_SURFACE,
            "the surface is not a pbuffer"
        );
        Err(error!(
            BAD_MATCH,
            "the pbuffer's texture format is EGL_NO_TEXTURE"
        ))
    }

    /// Whether the buffers were replaced.
    fn resize(&self, state: &mut State, window_size: [u32; 2]) -> Result<bool> {
        let size = drawable_size(window_size);
        if size == state.size {
            return Ok(false);
        }
        state.buffers = allocate(self.format, size)?;
        state.size = size;
        state.other_viewports.clear();
        Ok(true)
    }

    /// Takes its window's size. Returns whether the buffers were replaced.
    pub fn follow_window(&self) -> Result<bool> {
        let mut state = lock(&self.state);
        match state.window.as_ref().map(Window::size) {
            Some(size) => self.resize(&mut state, size?),
            None => Ok(false),
        }
    }

    /// Takes its window's size if the program has just set a viewport of that size. Otherwise one
    /// that draws only when asked would answer a resize with a frame of the old size.
    pub fn follow_viewport(&self, viewport: [u32; 2]) -> Result<bool> {
        if self.window_id.is_none() {
            return Ok(false);
        }
        let mut state = lock(&self.state);
        if viewport == state.size || state.other_viewports.contains(&viewport) {
            return Ok(false);
        }
        if state.window.as_ref().map(Window::size).transpose()? == Some(viewport) {
            return self.resize(&mut state, viewport);
        }
        if state.other_viewports.len() == REMEMBERED_VIEWPORTS {
            state.other_viewports.remove(0);
        }
        state.other_viewports.push(viewport);
        Ok(false)
    }

    /// Shows what `gl` has drawn. Returns whether the buffers were replaced.
    pub fn swap(&self, gl: &glkit_gles::Context) -> Result<bool> {
        let mut state = lock(&self.state);
        let (size, preserve) = (state.buffers.size(), state.preserve);
        let Some(window) = &mut state.window else {
            gl.finish();
            return Ok(false);
        };
        let window_size =
            window.present(size, |pixels| Ok(gl.present_surface(pixels, preserve)?))?;
        self.resize(&mut state, window_size)
    }
}
