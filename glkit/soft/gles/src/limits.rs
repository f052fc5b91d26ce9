//! The limits and extensions that validation enforces and that queries report.

use std::ffi::CStr;

use glkit_glsl::limits as glsl;

pub(crate) const ATTRIBUTES: usize = glsl::MAX_VERTEX_ATTRIBS as usize;
pub(crate) const TEXTURE_UNITS: usize = glsl::MAX_COMBINED_TEXTURE_UNITS as usize;
pub(crate) const COLOR_ATTACHMENTS: usize = glkit_raster::MAX_COLOR_TARGETS;
pub(crate) const IMAGE_SIZE: u32 = glkit_raster::MAX_IMAGE_SIZE;
pub(crate) const VOLUME_SIZE: u32 = 2048;
pub(crate) const ARRAY_LAYERS: u32 = 2048;
/// The only number of samples besides one.
pub(crate) const SAMPLES: u8 = 4;
pub(crate) const UNIFORM_BUFFER_BINDINGS: usize = 2 * glsl::MAX_STAGE_UNIFORM_BLOCKS as usize;
pub(crate) const UNIFORM_BUFFER_ALIGNMENT: usize = 16;

/// Offered in contexts of both versions.
pub(crate) const EXTENSIONS: &[&CStr] = &[
    c"GL_APPLE_framebuffer_multisample",
    c"GL_EXT_discard_framebuffer",
    c"GL_EXT_sRGB",
    c"GL_OES_depth24",
    c"GL_OES_depth_texture",
    c"GL_OES_element_index_uint",
    c"GL_OES_packed_depth_stencil",
    c"GL_OES_rgb8_rgba8",
    c"GL_OES_standard_derivatives",
    c"GL_OES_surfaceless_context",
    c"GL_OES_texture_npot",
    c"GL_OES_vertex_array_object",
];
