//! `glGet`: the state of section 6.2, from the layer or from beneath.

use glkit_math::MatrixStack;

use super::Context;
use super::compressed::compressed_formats;
use crate::beneath::Beneath;
use crate::error::Result;
use crate::gl;
use crate::state::{CLIP_PLANES, LIGHTS, STACK_DEPTH, State, UNITS};
use crate::values::{Answer, Kind};

impl Context {
    pub fn get(&mut self, name: u32) -> Result<Answer> {
        let answer = (self.state.get(name))
            .or_else(|| self.state.arrays.get(name))
            .or_else(|| self.state.hint(name).map(|mode| Answer::name(*mode)))
            .or_else(|| limit(name))
            .or_else(|| self.gl.get(name));
        answer.map_or_else(|| self.is_enabled(name).map(Answer::number), Ok)
    }
}

fn limit(name: u32) -> Option<Answer> {
    let number = match name {
        gl::MAX_LIGHTS => LIGHTS,
        gl::MAX_CLIP_PLANES => CLIP_PLANES,
        gl::MAX_TEXTURE_UNITS => UNITS,
        gl::MAX_MODELVIEW_STACK_DEPTH
        | gl::MAX_PROJECTION_STACK_DEPTH
        | gl::MAX_TEXTURE_STACK_DEPTH => STACK_DEPTH,
        gl::NUM_COMPRESSED_TEXTURE_FORMATS => compressed_formats().count(),
        gl::COMPRESSED_TEXTURE_FORMATS => {
            return Some(Answer::new(Kind::Enum, compressed_formats()));
        }
        gl::IMPLEMENTATION_COLOR_READ_FORMAT_OES => return Some(Answer::name(gl::RGBA)),
        gl::IMPLEMENTATION_COLOR_READ_TYPE_OES => return Some(Answer::name(gl::UNSIGNED_BYTE)),
        _ => return None,
    };
    Some(Answer::number(number as u32))
}

impl State {
    fn get(&self, name: u32) -> Option<Answer> {
        let Self {
            transform,
            points,
            fog,
            fragments,
            ..
        } = self;
        let texture = &transform.texture[self.active_unit];
        let matrix = |stack: &MatrixStack| Answer::numbers(stack.top().to_cols_array());
        let bits = |stack: &MatrixStack| {
            Answer::numbers(
                stack
                    .top()
                    .to_cols_array()
                    .map(|each| each.to_bits() as i32),
            )
        };
        let depth = |stack: &MatrixStack| Answer::number(stack.depth() as u32);
        let unit = |index: usize| Answer::name(gl::TEXTURE0 + index as u32);
        Some(match name {
            gl::CURRENT_COLOR => Answer::color(self.color),
            gl::CURRENT_NORMAL => Answer::new(Kind::Normalized, self.normal.to_array()),
            gl::CURRENT_TEXTURE_COORDS => {
                Answer::numbers(self.tex_coords[self.active_unit].to_array())
            }
            gl::CLIENT_ACTIVE_TEXTURE => unit(self.arrays.client_unit),
            gl::ARRAY_BUFFER_BINDING => Answer::number(self.arrays.array_buffer),
            gl::ELEMENT_ARRAY_BUFFER_BINDING => Answer::number(self.arrays.element_buffer),
            gl::MATRIX_MODE => Answer::name(transform.mode),
            gl::MODELVIEW_MATRIX => matrix(&transform.modelview),
            gl::PROJECTION_MATRIX => matrix(&transform.projection),
            gl::TEXTURE_MATRIX => matrix(texture),
            gl::MODELVIEW_MATRIX_FLOAT_AS_INT_BITS_OES => bits(&transform.modelview),
            gl::PROJECTION_MATRIX_FLOAT_AS_INT_BITS_OES => bits(&transform.projection),
            gl::TEXTURE_MATRIX_FLOAT_AS_INT_BITS_OES => bits(texture),
            gl::MODELVIEW_STACK_DEPTH => depth(&transform.modelview),
            gl::PROJECTION_STACK_DEPTH => depth(&transform.projection),
            gl::TEXTURE_STACK_DEPTH => depth(texture),
            gl::LIGHT_MODEL_AMBIENT => Answer::color(self.lighting.ambient),
            gl::LIGHT_MODEL_TWO_SIDE => Answer::number(self.lighting.two_sided),
            gl::SHADE_MODEL => Answer::name(self.shade_model),
            gl::POINT_SIZE => Answer::number(points.size),
            gl::POINT_SIZE_MIN => Answer::number(points.min_size),
            gl::POINT_SIZE_MAX => Answer::number(points.max_size),
            gl::POINT_FADE_THRESHOLD_SIZE => Answer::number(points.fade_threshold),
            gl::POINT_DISTANCE_ATTENUATION => Answer::numbers(points.attenuation.to_array()),
            gl::ACTIVE_TEXTURE => unit(self.active_unit),
            gl::TEXTURE_BINDING_2D => Answer::number(self.units[self.active_unit].texture),
            gl::FOG_MODE => Answer::name(fog.mode),
            gl::FOG_DENSITY => Answer::number(fog.density),
            gl::FOG_START => Answer::number(fog.start),
            gl::FOG_END => Answer::number(fog.end),
            gl::FOG_COLOR => Answer::color(fog.color),
            gl::ALPHA_TEST_FUNC => Answer::name(fragments.alpha_function),
            gl::ALPHA_TEST_REF => Answer::new(Kind::Normalized, [fragments.alpha_reference]),
            gl::LOGIC_OP_MODE => Answer::name(fragments.logic_op),
            _ => return None,
        })
    }
}

impl Beneath {
    fn get(&self, name: u32) -> Option<Answer> {
        let integers = |length| Answer::numbers(self.integers(name).into_iter().take(length));
        let floats =
            |kind, name, length| Answer::new(kind, self.floats(name).into_iter().take(length));
        let named = |name| Answer::name(self.integer(name) as u32);
        Some(match name {
            gl::BLEND_SRC => named(gl::BLEND_SRC_RGB),
            gl::BLEND_DST => named(gl::BLEND_DST_RGB),
            gl::BLEND_SRC_RGB
            | gl::BLEND_DST_RGB
            | gl::BLEND_SRC_ALPHA
            | gl::BLEND_DST_ALPHA
            | gl::BLEND_EQUATION_RGB
            | gl::BLEND_EQUATION_ALPHA
            | gl::CULL_FACE_MODE
            | gl::FRONT_FACE
            | gl::DEPTH_FUNC
            | gl::STENCIL_FUNC
            | gl::STENCIL_FAIL
            | gl::STENCIL_PASS_DEPTH_FAIL
            | gl::STENCIL_PASS_DEPTH_PASS => named(name),
            gl::DEPTH_WRITEMASK
            | gl::STENCIL_WRITEMASK
            | gl::STENCIL_VALUE_MASK
            | gl::STENCIL_REF
            | gl::STENCIL_CLEAR_VALUE
            | gl::SAMPLE_COVERAGE_INVERT
            | gl::SAMPLE_BUFFERS
            | gl::SAMPLES
            | gl::PACK_ALIGNMENT
            | gl::UNPACK_ALIGNMENT
            | gl::SUBPIXEL_BITS
            | gl::MAX_TEXTURE_SIZE
            | gl::MAX_RENDERBUFFER_SIZE
            | gl::FRAMEBUFFER_BINDING
            | gl::RENDERBUFFER_BINDING => integers(1),
            gl::MAX_VIEWPORT_DIMS => integers(2),
            gl::VIEWPORT | gl::SCISSOR_BOX | gl::COLOR_WRITEMASK => integers(4),
            gl::RED_BITS..=gl::STENCIL_BITS => Answer::number(self.bits(name)),
            gl::LINE_WIDTH => Answer::numbers([self.requested_line_width()]),
            gl::POLYGON_OFFSET_FACTOR | gl::POLYGON_OFFSET_UNITS | gl::SAMPLE_COVERAGE_VALUE => {
                floats(Kind::Number, name, 1)
            }
            gl::DEPTH_CLEAR_VALUE => floats(Kind::Normalized, name, 1),
            gl::DEPTH_RANGE => floats(Kind::Normalized, name, 2),
            gl::COLOR_CLEAR_VALUE => floats(Kind::Normalized, name, 4),
            gl::ALIASED_POINT_SIZE_RANGE | gl::SMOOTH_POINT_SIZE_RANGE => {
                Answer::numbers([1.0, self.features.max_point_size])
            }
            gl::ALIASED_LINE_WIDTH_RANGE | gl::SMOOTH_LINE_WIDTH_RANGE
                if !self.features.wide_lines =>
            {
                Answer::numbers([1.0, 1.0])
            }
            gl::SMOOTH_LINE_WIDTH_RANGE if self.features.desktop => floats(Kind::Number, name, 2),
            gl::ALIASED_LINE_WIDTH_RANGE | gl::SMOOTH_LINE_WIDTH_RANGE => {
                floats(Kind::Number, gl::ALIASED_LINE_WIDTH_RANGE, 2)
            }
            _ => return None,
        })
    }
}
