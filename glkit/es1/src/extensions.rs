//! The extensions that the layer offers, and the enums that depend on the GL beneath.

use crate::beneath::Features;
use crate::error::{BAD_ENUM, Result};
use crate::gl;

const ALWAYS: &[&str] = &[
    "GL_OES_blend_equation_separate",
    "GL_OES_blend_func_separate",
    "GL_OES_blend_subtract",
    "GL_OES_byte_coordinates",
    "GL_OES_compressed_ETC1_RGB8_texture",
    "GL_OES_compressed_paletted_texture",
    "GL_OES_draw_texture",
    "GL_OES_fixed_point",
    "GL_OES_framebuffer_object",
    "GL_OES_matrix_get",
    "GL_OES_point_size_array",
    "GL_OES_point_sprite",
    "GL_OES_read_format",
    "GL_OES_single_precision",
    "GL_OES_stencil8",
    "GL_OES_stencil_wrap",
    "GL_OES_texture_mirrored_repeat",
];

const DEPTH24: &str = "GL_OES_depth24";
pub(crate) const INDEX_UINT: &str = "GL_OES_element_index_uint";
const DEPTH_STENCIL: &str = "GL_OES_packed_depth_stencil";
const RGB8: &str = "GL_OES_rgb8_rgba8";
pub(crate) const NPOT: &str = "GL_OES_texture_npot";

/// Offered if the GL beneath has them, as ES 3.0 and desktop GL always do.
const INHERITED: [&str; 5] = [DEPTH24, INDEX_UINT, DEPTH_STENCIL, RGB8, NPOT];

pub(crate) fn list(features: &Features) -> String {
    let inherited = INHERITED.iter().filter(|name| features.has(name));
    // Old programs look for a name with a space after it.
    ALWAYS
        .iter()
        .chain(inherited)
        .flat_map(|name| [name, " "])
        .collect()
}

/// The format to ask of the GL beneath for a renderbuffer.
pub(crate) fn renderbuffer_format(features: &Features, format: u32) -> Result<u32> {
    let offered = match format {
        gl::RGB565 if !features.es2_formats => return Ok(gl::RGB8),
        gl::RGBA4 | gl::RGB5_A1 | gl::RGB565 | gl::DEPTH_COMPONENT16 | gl::STENCIL_INDEX8 => true,
        gl::RGB8 | gl::RGBA8 => features.has(RGB8),
        gl::DEPTH_COMPONENT24 => features.has(DEPTH24),
        gl::DEPTH24_STENCIL8 => features.has(DEPTH_STENCIL),
        _ => false,
    };
    offered.then_some(format).ok_or(BAD_ENUM)
}
