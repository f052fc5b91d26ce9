//! Loads glow for a new context, and reads once what its driver can do.
#![allow(unsafe_code)]

use std::collections::BTreeSet;
use std::ffi::{CStr, c_char, c_void};

use glow::HasContext;

use super::driver::Driver;
use super::intercept::{self, entry_point};
use super::kind::Kind;
use super::{Api, Current, NativeApi, trampolines};
use crate::{Error, ErrorKind, Result};

/// The sizes and counts that a context's driver allows.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The greatest width or height of a texture.
    pub max_texture_size: u32,
    /// The greatest side of a cube map's face.
    pub max_cube_map_size: u32,
    /// The greatest width or height of a view's drawable, in pixels.
    pub max_drawable_size: u32,
    /// The vertex attributes that a program can read.
    pub max_vertex_attributes: u32,
    /// The textures that a fragment shader can sample.
    pub max_texture_units: u32,
    /// The samples of a multisampled pixel; 0 without multisampling.
    pub max_samples: u32,
    /// The colour textures of one render target.
    pub max_color_attachments: u32,
    /// The bytes of a uniform block; 0 before ES 3.0.
    pub max_uniform_block_size: u32,
}

type StorageMultisample = unsafe extern "system" fn(u32, i32, u32, i32, i32);
type Discard = unsafe extern "system" fn(u32, i32, *const u32);

/// What the framework itself can count on, by version or by extension.
pub(crate) struct Features {
    /// The driver has all that ES 3.0 does, even if the context was asked for as ES 2.0.
    pub(crate) es3: bool,
    pub(crate) desktop: bool,
    pub(crate) vertex_arrays: bool,
    pub(crate) u32_indices: bool,
    /// Mipmaps and repeating for textures whose sides are not powers of two.
    pub(crate) any_size_textures: bool,
    pub(crate) rgba8: bool,
    /// The name `GL_RGB565`.
    pub(crate) rgb565: bool,
    pub(crate) srgb: bool,
    pub(crate) depth24: bool,
    pub(crate) packed_depth_stencil: bool,
    pub(crate) storage_multisample: Option<StorageMultisample>,
    /// ES 2.0's way to resolve, which has no blit.
    pub(crate) apple_resolve: Option<unsafe extern "system" fn()>,
    pub(crate) discard: Option<Discard>,
    reset_status: Option<unsafe extern "system" fn() -> u32>,
}

/// A context's GL functions, twice.
pub(super) struct Functions {
    /// Behind [`trampolines`].
    pub(super) raw: glow::Context,
    /// For glkit's safe draws.
    pub(super) direct: glow::Context,
}

impl Functions {
    /// # Safety
    /// A context is current, and `loader` gives its functions.
    pub(super) unsafe fn load(loader: impl Fn(&CStr) -> *const c_void) -> Self {
        // SAFETY: the caller's promise, and a trampoline stands for its function.
        unsafe {
            Self {
                raw: glow::Context::from_loader_function_cstr(|name| trampolines::to(loader(name))),
                direct: glow::Context::from_loader_function_cstr(loader),
            }
        }
    }
}

pub(super) struct Capabilities {
    pub(super) renderer_name: String,
    pub(super) extensions: BTreeSet<String>,
    pub(super) limits: Limits,
    pub(super) features: Features,
}

impl Capabilities {
    /// `driver` is current. Fails if it gave an older version than `kind` needs.
    pub(super) fn load(driver: &dyn Driver, kind: Kind) -> Result<(Functions, Self)> {
        let desktop = driver.native_api() == Some(NativeApi::Desktop);
        let needed = if desktop {
            (3, 3)
        } else {
            (kind.driver_api as u32, 0)
        };
        // glow panics on a version that it cannot read, so it is read here first.
        let text = version_text(driver);
        let version = parse_version(&text)
            .filter(|&version| version >= needed)
            .ok_or_else(|| {
                Error::unsupported(format_args!(
                    "version {}.{} is needed, but the driver offers `{text}`",
                    needed.0, needed.1
                ))
            })?;

        // SAFETY: the context is current, and the loader gives its functions.
        let functions = unsafe { Functions::load(|name| intercept::load(driver, name)) };
        let gl = &functions.direct;
        let extensions: BTreeSet<String> = gl
            .supported_extensions()
            .iter()
            .filter(|name| !name.is_empty())
            .cloned()
            .collect();
        let features = Features::read(driver, desktop, version, &extensions);
        // SAFETY: the context is current, and each of these queries gives one integer.
        let integer = |name: u32| unsafe { gl.get_parameter_i32(name) }.max(0) as u32;
        let limits = Limits {
            max_texture_size: integer(glow::MAX_TEXTURE_SIZE),
            max_cube_map_size: integer(glow::MAX_CUBE_MAP_TEXTURE_SIZE),
            max_drawable_size: integer(glow::MAX_RENDERBUFFER_SIZE)
                .min(integer(glow::MAX_TEXTURE_SIZE)),
            max_vertex_attributes: integer(glow::MAX_VERTEX_ATTRIBS),
            max_texture_units: integer(glow::MAX_TEXTURE_IMAGE_UNITS),
            max_color_attachments: if kind.api >= Api::Es3 {
                integer(glow::MAX_DRAW_BUFFERS).min(integer(glow::MAX_COLOR_ATTACHMENTS))
            } else {
                1
            },
            max_uniform_block_size: if kind.api >= Api::Es3 {
                integer(glow::MAX_UNIFORM_BLOCK_SIZE)
            } else {
                0
            },
            max_samples: features
                .storage_multisample
                .map_or(0, |_| integer(glow::MAX_SAMPLES)),
        };
        // SAFETY: the context is current.
        let renderer_name = unsafe { gl.get_parameter_string(glow::RENDERER) };
        Ok((
            functions,
            Self {
                renderer_name,
                extensions,
                limits,
                features,
            },
        ))
    }
}

impl Features {
    /// Whether the framebuffers to read and to draw are bound apart.
    pub(crate) fn has_read_framebuffer(&self) -> bool {
        self.es3 || self.apple_resolve.is_some()
    }

    fn read(
        driver: &dyn Driver,
        desktop: bool,
        version: (u32, u32),
        extensions: &BTreeSet<String>,
    ) -> Self {
        let es3 = version >= (3, 0);
        let has = |extension: &str| extensions.contains(extension);
        // A loader may return an address for a function that the context lacks.
        let first = |choices: &[(bool, &CStr)]| -> *const c_void {
            choices
                .iter()
                .find(|choice| choice.0)
                .map_or(std::ptr::null(), |choice| driver.proc_address(choice.1))
        };
        let apple = !es3 && has("GL_APPLE_framebuffer_multisample");
        let invalidate = if desktop { version >= (4, 3) } else { es3 };
        let storage_multisample = first(&[
            (es3, c"glRenderbufferStorageMultisample"),
            (apple, c"glRenderbufferStorageMultisampleAPPLE"),
        ]);
        let apple_resolve = first(&[(apple, c"glResolveMultisampleFramebufferAPPLE")]);
        let discard = first(&[
            (invalidate, c"glInvalidateFramebuffer"),
            (
                has("GL_EXT_discard_framebuffer"),
                c"glDiscardFramebufferEXT",
            ),
        ]);
        let reset_status = first(&[
            (has("GL_ARB_robustness"), c"glGetGraphicsResetStatusARB"),
            (has("GL_EXT_robustness"), c"glGetGraphicsResetStatusEXT"),
        ]);
        // SAFETY: each field has the signature of the functions that were looked up for it.
        let (storage_multisample, apple_resolve, discard, reset_status) = unsafe {
            (
                entry_point(storage_multisample),
                entry_point(apple_resolve),
                entry_point(discard),
                entry_point(reset_status),
            )
        };
        Self {
            es3,
            desktop,
            vertex_arrays: es3 || has("GL_OES_vertex_array_object"),
            u32_indices: es3 || has("GL_OES_element_index_uint"),
            any_size_textures: es3 || has("GL_OES_texture_npot"),
            rgb565: !desktop || version >= (4, 1) || has("GL_ARB_ES2_compatibility"),
            rgba8: es3 || has("GL_OES_rgb8_rgba8"),
            srgb: es3 || has("GL_EXT_sRGB"),
            depth24: es3 || has("GL_OES_depth24"),
            packed_depth_stencil: es3 || has("GL_OES_packed_depth_stencil"),
            storage_multisample,
            apple_resolve,
            discard,
            reset_status,
        }
    }
}

impl Current<'_> {
    /// Fails if the driver gave up on a draw, or if the GPU was reset, which marks the context as lost.
    pub(crate) fn check_driver(&self) -> Result {
        if let Some(failure) = self.context().0.driver.take_drawing_failure() {
            // It raised a GL error too, for which no later call is to be blamed.
            // SAFETY: the context is current.
            unsafe { self.get_error() };
            return Err(failure);
        }
        // SAFETY: the context is current and has this function.
        let status = self
            .features()
            .reset_status
            .map_or(glow::NO_ERROR, |status| unsafe { status() });
        if status == glow::NO_ERROR {
            return Ok(());
        }
        self.context().note_loss(Err(Error::new(
            ErrorKind::ContextLost,
            "the context was lost in a GPU reset",
        )))
    }
}

fn version_text(driver: &dyn Driver) -> String {
    type GetString = unsafe extern "system" fn(u32) -> *const c_char;
    // SAFETY: that is `glGetString`'s signature, the context is current, and the result is null or a C string.
    unsafe {
        entry_point::<GetString>(driver.proc_address(c"glGetString"))
            .map(|get_string| get_string(glow::VERSION))
            .filter(|text| !text.is_null())
            .and_then(|text| CStr::from_ptr(text).to_str().ok())
            .unwrap_or_default()
            .to_owned()
    }
}

fn parse_version(text: &str) -> Option<(u32, u32)> {
    let mut numbers = text.trim_start_matches("OpenGL ES ").split([' ', '.']);
    Some((numbers.next()?.parse().ok()?, numbers.next()?.parse().ok()?))
}
