//! The limits and extensions that validation enforces and that queries report.

use std::ffi::CStr;

use glkit_glsl::limits as glsl;

use crate::Version::{self, Es2, Es3};

pub(crate) const ATTRIBUTES: usize = glsl::MAX_VERTEX_ATTRIBS as usize;
pub(crate) const TEXTURE_UNITS: usize = glsl::MAX_COMBINED_TEXTURE_UNITS as usize;
pub(crate) const COLOR_ATTACHMENTS: usize = glkit_raster::MAX_COLOR_TARGETS;
pub(crate) const IMAGE_SIZE: u32 = glkit_raster::MAX_IMAGE_SIZE;
pub(crate) const VOLUME_SIZE: u32 = 2048;
pub(crate) const ARRAY_LAYERS: u32 = 2048;
/// The only number of samples besides one.
pub(crate) const SAMPLES: u8 = 4;
pub(crate) const FEEDBACK_BINDINGS: usize = glkit_glsl::MAX_SEPARATE_CAPTURES as usize;
pub(crate) const UNIFORM_BUFFER_BINDINGS: usize = 2 * glsl::MAX_STAGE_UNIFORM_BLOCKS as usize;
pub(crate) const UNIFORM_BUFFER_ALIGNMENT: usize = 16;

/// The vertices of one draw, counting every instance. This many take some seconds, where the most
/// that the arguments can ask for would take centuries.
pub(crate) const DRAW_VERTICES: u64 = 1 << 28;
/// One buffer, one renderbuffer, or one level of a texture. A system that promises more memory than
/// it has would grant far more, and end the process once that was written to.
pub(crate) const OBJECT_BYTES: u64 = i32::MAX as u64;

pub(crate) const ANISOTROPY: f32 = 16.0;
/// These two count the terminator.
pub(crate) const DEBUG_MESSAGE_BYTES: usize = 4096;
pub(crate) const LABEL_BYTES: usize = 256;
pub(crate) const DEBUG_LOG_MESSAGES: usize = 128;
pub(crate) const DEBUG_GROUPS: usize = 64;

/// Each with the version from which it is offered.
const EXTENSIONS: &[(Version, &CStr)] = &[
    (Es2, c"GL_APPLE_framebuffer_multisample"),
    (Es2, c"GL_EXT_blend_minmax"),
    (Es3, c"GL_EXT_color_buffer_float"),
    (Es2, c"GL_EXT_color_buffer_half_float"),
    (Es2, c"GL_EXT_debug_marker"),
    (Es2, c"GL_EXT_discard_framebuffer"),
    (Es3, c"GL_EXT_float_blend"),
    (Es2, c"GL_EXT_read_format_bgra"),
    (Es2, c"GL_EXT_sRGB"),
    (Es2, c"GL_EXT_texture_filter_anisotropic"),
    (Es2, c"GL_EXT_texture_format_BGRA8888"),
    (Es2, c"GL_EXT_texture_rg"),
    (Es2, c"GL_EXT_unpack_subimage"),
    (Es2, c"GL_KHR_debug"),
    (Es2, c"GL_OES_EGL_sync"),
    (Es2, c"GL_OES_compressed_ETC1_RGB8_texture"),
    (Es2, c"GL_OES_depth24"),
    (Es2, c"GL_OES_depth_texture"),
    (Es2, c"GL_OES_depth_texture_cube_map"),
    (Es2, c"GL_OES_element_index_uint"),
    (Es2, c"GL_OES_fbo_render_mipmap"),
    (Es2, c"GL_OES_mapbuffer"),
    (Es2, c"GL_OES_packed_depth_stencil"),
    (Es2, c"GL_OES_rgb8_rgba8"),
    (Es2, c"GL_OES_standard_derivatives"),
    (Es2, c"GL_OES_surfaceless_context"),
    (Es2, c"GL_OES_texture_float"),
    (Es2, c"GL_OES_texture_float_linear"),
    (Es2, c"GL_OES_texture_half_float"),
    (Es2, c"GL_OES_texture_half_float_linear"),
    (Es2, c"GL_OES_texture_npot"),
    (Es2, c"GL_OES_vertex_array_object"),
];

pub(crate) fn extensions(version: Version) -> impl Iterator<Item = &'static CStr> {
    let offered = EXTENSIONS.iter().filter(move |row| row.0 <= version);
    offered.map(|row| row.1)
}
