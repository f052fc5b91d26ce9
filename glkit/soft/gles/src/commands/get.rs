//! `glGet*v` and `glGetString*`: the limits and the state that they report, as tables.

use std::ffi::CStr;

use glkit_glsl::ir::Shape;
use glkit_glsl::{MAX_CAPTURED_COMPONENTS, MAX_SEPARATE_CAPTURES, limits as glsl};
use glkit_raster::Rect;

use crate::Version::{self, Es2, Es3};
use crate::base::enums::{
    BLEND_EQUATIONS, BLEND_FACTORS, COMPARES, FACES, FRONT_IS_CCW, STENCIL_OPS,
};
use crate::base::error::{Result, bad_enum, index_below};
use crate::base::gl::{self, Enum};
use crate::base::limits::{self, COLOR_ATTACHMENTS, extensions};
use crate::base::store::name_of;
use crate::base::value::Value;
use crate::framebuffers::framebuffer::{DEPTH, STENCIL};
use crate::images::format::Format;
use crate::state::{Gl, State};

macro_rules! constants {
    ($($since:ident $name:ident = [$($value:expr),*];)*) => {
        &[$((gl::$name, $since, &[$($value as f64),*])),*]
    };
}

const STAGE_UNIFORM_COMPONENTS: u32 = 4 * glsl::MAX_UNIFORM_VECTORS
    + glsl::MAX_STAGE_UNIFORM_BLOCKS * glsl::MAX_UNIFORM_BLOCK_BYTES / 4;

/// What never changes.
const CONSTANTS: &[(Enum, Version, &[f64])] = constants! {
    Es2 SUBPIXEL_BITS = [glkit_raster::SUBPIXEL_BITS];
    Es2 MAX_TEXTURE_SIZE = [limits::IMAGE_SIZE];
    Es2 MAX_CUBE_MAP_TEXTURE_SIZE = [limits::IMAGE_SIZE];
    Es2 MAX_RENDERBUFFER_SIZE = [limits::IMAGE_SIZE];
    Es2 MAX_VIEWPORT_DIMS = [limits::IMAGE_SIZE, limits::IMAGE_SIZE];
    Es2 ALIASED_POINT_SIZE_RANGE = [1, glkit_raster::MAX_POINT_SIZE];
    Es2 ALIASED_LINE_WIDTH_RANGE = [1, glkit_raster::MAX_LINE_WIDTH];
    Es2 MAX_SAMPLES = [limits::SAMPLES];
    Es2 MAX_VERTEX_ATTRIBS = [limits::ATTRIBUTES];
    Es2 MAX_VERTEX_UNIFORM_VECTORS = [glsl::MAX_UNIFORM_VECTORS];
    Es2 MAX_FRAGMENT_UNIFORM_VECTORS = [glsl::MAX_UNIFORM_VECTORS];
    Es2 MAX_VARYING_VECTORS = [glsl::MAX_VARYING_VECTORS];
    Es2 MAX_TEXTURE_IMAGE_UNITS = [glsl::MAX_STAGE_TEXTURE_UNITS];
    Es2 MAX_VERTEX_TEXTURE_IMAGE_UNITS = [glsl::MAX_STAGE_TEXTURE_UNITS];
    Es2 MAX_COMBINED_TEXTURE_IMAGE_UNITS = [limits::TEXTURE_UNITS];
    // Not in OpenGL ES, but programs shared with desktop GL ask, and Mesa answers.
    Es2 MAX_CLIP_DISTANCES_EXT = [0];
    Es2 SHADER_COMPILER = [1];
    Es2 NUM_SHADER_BINARY_FORMATS = [0];
    Es2 SHADER_BINARY_FORMATS = [];
    Es3 NUM_PROGRAM_BINARY_FORMATS = [0];
    Es3 PROGRAM_BINARY_FORMATS = [];
    Es3 MAJOR_VERSION = [3];
    Es3 MINOR_VERSION = [0];
    Es2 MAX_TEXTURE_MAX_ANISOTROPY_EXT = [limits::ANISOTROPY];
    Es2 MAX_DEBUG_MESSAGE_LENGTH = [limits::DEBUG_MESSAGE_BYTES];
    Es2 MAX_DEBUG_LOGGED_MESSAGES = [limits::DEBUG_LOG_MESSAGES];
    Es2 MAX_DEBUG_GROUP_STACK_DEPTH = [limits::DEBUG_GROUPS];
    Es2 MAX_LABEL_LENGTH = [limits::LABEL_BYTES];
    Es3 MAX_TRANSFORM_FEEDBACK_INTERLEAVED_COMPONENTS = [MAX_CAPTURED_COMPONENTS];
    Es3 MAX_TRANSFORM_FEEDBACK_SEPARATE_COMPONENTS = [MAX_CAPTURED_COMPONENTS / MAX_SEPARATE_CAPTURES];
    Es3 MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS = [MAX_SEPARATE_CAPTURES];
    Es3 MAX_3D_TEXTURE_SIZE = [limits::VOLUME_SIZE];
    Es3 MAX_ARRAY_TEXTURE_LAYERS = [limits::ARRAY_LAYERS];
    Es3 MAX_TEXTURE_LOD_BIAS = [limits::IMAGE_SIZE.ilog2()];
    Es3 MAX_DRAW_BUFFERS = [COLOR_ATTACHMENTS];
    Es3 MAX_COLOR_ATTACHMENTS = [COLOR_ATTACHMENTS];
    Es3 MAX_ELEMENT_INDEX = [u32::MAX];
    Es3 MAX_ELEMENTS_INDICES = [i32::MAX];
    Es3 MAX_ELEMENTS_VERTICES = [i32::MAX];
    Es3 MAX_SERVER_WAIT_TIMEOUT = [0];
    Es3 MIN_PROGRAM_TEXEL_OFFSET = [glsl::MIN_TEXEL_OFFSET];
    Es3 MAX_PROGRAM_TEXEL_OFFSET = [glsl::MAX_TEXEL_OFFSET];
    Es3 MAX_VERTEX_UNIFORM_COMPONENTS = [4 * glsl::MAX_UNIFORM_VECTORS];
    Es3 MAX_FRAGMENT_UNIFORM_COMPONENTS = [4 * glsl::MAX_UNIFORM_VECTORS];
    Es3 MAX_VARYING_COMPONENTS = [4 * glsl::MAX_VARYING_VECTORS];
    Es3 MAX_VERTEX_OUTPUT_COMPONENTS = [4 * glsl::MAX_VARYING_VECTORS];
    Es3 MAX_FRAGMENT_INPUT_COMPONENTS = [4 * glsl::MAX_VARYING_VECTORS];
    Es3 MAX_VERTEX_UNIFORM_BLOCKS = [glsl::MAX_STAGE_UNIFORM_BLOCKS];
    Es3 MAX_FRAGMENT_UNIFORM_BLOCKS = [glsl::MAX_STAGE_UNIFORM_BLOCKS];
    Es3 MAX_COMBINED_UNIFORM_BLOCKS = [2 * glsl::MAX_STAGE_UNIFORM_BLOCKS];
    Es3 MAX_UNIFORM_BUFFER_BINDINGS = [limits::UNIFORM_BUFFER_BINDINGS];
    Es3 MAX_UNIFORM_BLOCK_SIZE = [glsl::MAX_UNIFORM_BLOCK_BYTES];
    Es3 UNIFORM_BUFFER_OFFSET_ALIGNMENT = [limits::UNIFORM_BUFFER_ALIGNMENT];
    Es3 MAX_COMBINED_VERTEX_UNIFORM_COMPONENTS = [STAGE_UNIFORM_COMPONENTS];
    Es3 MAX_COMBINED_FRAGMENT_UNIFORM_COMPONENTS = [STAGE_UNIFORM_COMPONENTS];
};

macro_rules! variables {
    ($state:ident; $($since:ident $name:ident = $value:expr;)*) => {
        &[$((gl::$name, $since, |$state| $value)),*]
    };
}

type Read = fn(&State) -> Value;

/// What commands set, or the version decides.
const VARIABLES: &[(Enum, Version, Read)] = variables! { s;
    Es2 NUM_COMPRESSED_TEXTURE_FORMATS = Value::size(Format::compressed(s.version).count());
    Es2 COMPRESSED_TEXTURE_FORMATS = Value::list(Format::compressed(s.version));
    Es2 DRAW_FRAMEBUFFER_BINDING = Value::name(s.framebuffers.draw.name());
    Es2 READ_FRAMEBUFFER_BINDING = Value::name(s.framebuffers.read.name());
    Es2 RENDERBUFFER_BINDING = Value::name(name_of(&s.renderbuffer));
    Es2 CURRENT_PROGRAM = Value::name(name_of(&s.program));
    Es2 VERTEX_ARRAY_BINDING = Value::name(s.vertex_arrays.binding.name());
    Es2 ARRAY_BUFFER_BINDING = Value::name(name_of(&s.buffers.array));
    Es2 ELEMENT_ARRAY_BUFFER_BINDING = Value::name(name_of(&s.vertex_arrays.bound().elements));
    Es3 COPY_READ_BUFFER_BINDING = Value::name(name_of(&s.buffers.copy_read));
    Es3 COPY_WRITE_BUFFER_BINDING = Value::name(name_of(&s.buffers.copy_write));
    Es3 PIXEL_PACK_BUFFER_BINDING = Value::name(name_of(&s.buffers.pixel_pack));
    Es3 PIXEL_UNPACK_BUFFER_BINDING = Value::name(name_of(&s.buffers.pixel_unpack));
    Es3 UNIFORM_BUFFER_BINDING = Value::name(name_of(&s.buffers.uniform));
    Es3 TRANSFORM_FEEDBACK_BUFFER_BINDING = Value::name(name_of(&s.buffers.feedback));
    Es3 TRANSFORM_FEEDBACK_BINDING = Value::name(s.feedbacks.binding.name());
    Es3 TRANSFORM_FEEDBACK_ACTIVE = Value::one(s.feedbacks.bound().is_active());
    Es3 TRANSFORM_FEEDBACK_PAUSED = Value::one(s.feedbacks.bound().is_paused());
    Es3 NUM_EXTENSIONS = Value::size(extensions(s.version).count());
    Es2 CONTEXT_FLAGS = Value::one(u32::from(s.debug.is_debug_context) * gl::CONTEXT_FLAG_DEBUG_BIT);
    Es2 DEBUG_GROUP_STACK_DEPTH = Value::size(s.debug.group_depth());
    Es2 DEBUG_LOGGED_MESSAGES = Value::size(s.debug.log.len());
    Es2 DEBUG_NEXT_LOGGED_MESSAGE_LENGTH =
        Value::size(s.debug.log.front().map_or(0, |message| message.text.len()));
    Es2 ACTIVE_TEXTURE = Value::one(gl::TEXTURE0 + s.units.active as u32);
    Es2 TEXTURE_BINDING_2D = Value::name(s.units.bound(Shape::Flat).name());
    Es2 TEXTURE_BINDING_CUBE_MAP = Value::name(s.units.bound(Shape::Cube).name());
    Es3 TEXTURE_BINDING_2D_ARRAY = Value::name(s.units.bound(Shape::Array).name());
    Es3 TEXTURE_BINDING_3D = Value::name(s.units.bound(Shape::Volume).name());
    Es3 SAMPLER_BINDING = Value::name(name_of(&s.units.samplers[s.units.active]));
    Es3 READ_BUFFER = Value::one(
        s.framebuffers.buffer_name(&s.framebuffers.read, s.framebuffers.for_read().read_buffer)
    );
    Es2 VIEWPORT = rect(s.pipeline.viewport);
    Es2 DEPTH_RANGE = Value::normalized(s.pipeline.depth_range);
    Es2 SCISSOR_BOX = rect(s.pipeline.scissor_box);
    Es2 LINE_WIDTH = Value::one(s.pipeline.line_width);
    Es2 CULL_FACE_MODE = Value::one(FACES.to_enum(s.pipeline.culled));
    Es2 FRONT_FACE = Value::one(FRONT_IS_CCW.to_enum(s.pipeline.front_is_ccw));
    Es2 POLYGON_OFFSET_FACTOR = Value::one(s.pipeline.polygon_offset[0]);
    Es2 POLYGON_OFFSET_UNITS = Value::one(s.pipeline.polygon_offset[1]);
    Es2 SAMPLE_COVERAGE_VALUE = Value::one(s.pipeline.coverage_value);
    Es2 SAMPLE_COVERAGE_INVERT = Value::one(s.pipeline.coverage_invert);
    Es2 STENCIL_FUNC = Value::one(COMPARES.to_enum(s.pipeline.stencil[0].compare));
    Es2 STENCIL_REF = Value::one(s.pipeline.stencil[0].reference);
    Es2 STENCIL_VALUE_MASK = Value::bits([s.pipeline.stencil[0].read_mask]);
    Es2 STENCIL_WRITEMASK = Value::bits([s.pipeline.stencil[0].write_mask]);
    Es2 STENCIL_FAIL = Value::one(STENCIL_OPS.to_enum(s.pipeline.stencil[0].ops[0]));
    Es2 STENCIL_PASS_DEPTH_FAIL = Value::one(STENCIL_OPS.to_enum(s.pipeline.stencil[0].ops[1]));
    Es2 STENCIL_PASS_DEPTH_PASS = Value::one(STENCIL_OPS.to_enum(s.pipeline.stencil[0].ops[2]));
    Es2 STENCIL_BACK_FUNC = Value::one(COMPARES.to_enum(s.pipeline.stencil[1].compare));
    Es2 STENCIL_BACK_REF = Value::one(s.pipeline.stencil[1].reference);
    Es2 STENCIL_BACK_VALUE_MASK = Value::bits([s.pipeline.stencil[1].read_mask]);
    Es2 STENCIL_BACK_WRITEMASK = Value::bits([s.pipeline.stencil[1].write_mask]);
    Es2 STENCIL_BACK_FAIL = Value::one(STENCIL_OPS.to_enum(s.pipeline.stencil[1].ops[0]));
    Es2 STENCIL_BACK_PASS_DEPTH_FAIL = Value::one(STENCIL_OPS.to_enum(s.pipeline.stencil[1].ops[1]));
    Es2 STENCIL_BACK_PASS_DEPTH_PASS = Value::one(STENCIL_OPS.to_enum(s.pipeline.stencil[1].ops[2]));
    Es2 DEPTH_FUNC = Value::one(COMPARES.to_enum(s.pipeline.depth.compare));
    Es2 DEPTH_WRITEMASK = Value::one(s.pipeline.depth.write);
    Es2 BLEND_EQUATION_RGB = Value::one(BLEND_EQUATIONS.to_enum(s.pipeline.blend.color.equation));
    Es2 BLEND_SRC_RGB = Value::one(BLEND_FACTORS.to_enum(s.pipeline.blend.color.source));
    Es2 BLEND_DST_RGB = Value::one(BLEND_FACTORS.to_enum(s.pipeline.blend.color.destination));
    Es2 BLEND_EQUATION_ALPHA = Value::one(BLEND_EQUATIONS.to_enum(s.pipeline.blend.alpha.equation));
    Es2 BLEND_SRC_ALPHA = Value::one(BLEND_FACTORS.to_enum(s.pipeline.blend.alpha.source));
    Es2 BLEND_DST_ALPHA = Value::one(BLEND_FACTORS.to_enum(s.pipeline.blend.alpha.destination));
    Es2 BLEND_COLOR = Value::normalized(s.pipeline.blend.constant);
    Es2 COLOR_WRITEMASK = Value::list(s.pipeline.color_mask);
    Es2 COLOR_CLEAR_VALUE = Value::normalized(s.pipeline.clear_color);
    Es2 DEPTH_CLEAR_VALUE = Value::normalized([s.pipeline.clear_depth]);
    Es2 STENCIL_CLEAR_VALUE = Value::one(s.pipeline.clear_stencil);
    Es2 GENERATE_MIPMAP_HINT = Value::one(s.pipeline.mipmap_hint);
    Es2 FRAGMENT_SHADER_DERIVATIVE_HINT = Value::one(s.pipeline.derivative_hint);
    Es2 PACK_ALIGNMENT = Value::one(s.pack.alignment);
    Es3 PACK_ROW_LENGTH = Value::one(s.pack.row_length);
    Es3 PACK_SKIP_PIXELS = Value::one(s.pack.skip_pixels);
    Es3 PACK_SKIP_ROWS = Value::one(s.pack.skip_rows);
    Es2 UNPACK_ALIGNMENT = Value::one(s.unpack.alignment);
    Es2 UNPACK_ROW_LENGTH = Value::one(s.unpack.row_length);
    Es2 UNPACK_SKIP_PIXELS = Value::one(s.unpack.skip_pixels);
    Es2 UNPACK_SKIP_ROWS = Value::one(s.unpack.skip_rows);
    Es3 UNPACK_IMAGE_HEIGHT = Value::one(s.unpack.image_height);
    Es3 UNPACK_SKIP_IMAGES = Value::one(s.unpack.skip_images);
};

fn rect(rect: Rect) -> Value {
    Value::list([rect.x, rect.y, rect.width as i32, rect.height as i32])
}

impl Gl<'_> {
    pub fn get(&self, name: Enum) -> Result<Value> {
        let version = self.state.version;
        if let Some(row) = VARIABLES
            .iter()
            .find(|row| row.0 == name && row.1 <= version)
        {
            Ok(row.2(self.state))
        } else if let Some(row) = CONSTANTS
            .iter()
            .find(|row| row.0 == name && row.1 <= version)
        {
            Ok(Value::list(row.2.iter().copied()))
        } else if let Ok(enabled) = self.is_enabled(name) {
            Ok(Value::one(enabled))
        } else {
            self.get_framebuffer_state(name)
        }
    }

    /// What depends on the bound framebuffers' images.
    fn get_framebuffer_state(&self, name: Enum) -> Result<Value> {
        let framebuffers = &self.state.framebuffers;
        let draw = framebuffers.for_draw();
        let bits = |point: usize, channel: usize| {
            let format = draw.attachments[point]
                .as_ref()
                .and_then(|image| self.format_of(image));
            Value::one(format.map_or(0, |format| format.bits[channel]))
        };
        let samples = || {
            self.completeness(&framebuffers.draw)
                .map_or(0, |complete| complete.samples)
        };
        let read_format = || {
            ensure!(
                self.completeness(&framebuffers.read).is_ok(),
                INVALID_OPERATION,
                "the read framebuffer is not complete"
            );
            Ok(self
                .read_buffer_format()?
                .1
                .own_transfer(self.state.version))
        };
        let draw_buffer = name.wrapping_sub(gl::DRAW_BUFFER0) as usize;
        Ok(match name {
            gl::RED_BITS..=gl::ALPHA_BITS => {
                let first_drawn = draw.draw_buffers.iter().position(|&drawn| drawn);
                bits(first_drawn.unwrap_or(0), (name - gl::RED_BITS) as usize)
            }
            gl::DEPTH_BITS => bits(DEPTH, 4),
            gl::STENCIL_BITS => bits(STENCIL, 5),
            gl::SAMPLES => Value::one(samples()),
            gl::SAMPLE_BUFFERS => Value::one(samples() > 0),
            gl::IMPLEMENTATION_COLOR_READ_FORMAT => Value::one(read_format()?.0),
            gl::IMPLEMENTATION_COLOR_READ_TYPE => Value::one(read_format()?.1),
            _ if self.es3() && draw_buffer < COLOR_ATTACHMENTS => {
                let drawn = draw.draw_buffers[draw_buffer].then_some(draw_buffer);
                Value::one(framebuffers.buffer_name(&framebuffers.draw, drawn))
            }
            _ => return Err(bad_enum("the name of any state", name)),
        })
    }

    pub fn get_string(&self, name: Enum) -> Result<&CStr> {
        let strings = &self.state.strings;
        Ok(match name {
            gl::VENDOR => c"glkit",
            gl::RENDERER => &strings.renderer,
            gl::VERSION => &strings.version,
            gl::SHADING_LANGUAGE_VERSION if self.es3() => c"OpenGL ES GLSL ES 3.00",
            gl::SHADING_LANGUAGE_VERSION => c"OpenGL ES GLSL ES 1.00",
            gl::EXTENSIONS => &strings.extensions,
            _ => return Err(bad_enum("the name of a string", name)),
        })
    }

    pub fn get_indexed_string(&self, name: Enum, index: u32) -> Result<&'static CStr> {
        if name != gl::EXTENSIONS {
            return Err(bad_enum("GL_EXTENSIONS", name));
        }
        let offered: Vec<_> = extensions(self.state.version).collect();
        Ok(offered[index_below("index", index, offered.len())?])
    }
}
