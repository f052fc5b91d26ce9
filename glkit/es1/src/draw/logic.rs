//! Logic operations (section 4.1.9) over ES, which has none.
//!
//! Six of the sixteen need only the shader's output or blending. For the rest the shader reads the
//! framebuffer: directly where the GL offers that, and otherwise from a copy. A copy does not show
//! what the same draw has written, so the draw is cut into batches with a fresh copy for each.

use glkit_generator::{Output, Parameter, Value};
use glkit_math::{Vec2, Vec4};
use glow::{NativeFramebuffer, NativeTexture};

use super::Scene;
use super::overrides::Overrides;
use super::topology::corners;
use super::vertices::Call;
use crate::beneath::{Beneath, handle};
use crate::error::Result;
use crate::gl;
use crate::objects::{Namespace, Own, OwnObjects};
use crate::state::UNITS;

pub(super) const DESTINATION_UNIT: usize = UNITS;

/// A draw of up to this many primitives is exact even where they overlap. It bounds the copying.
const MAX_BATCHES: i32 = 64;

/// The copy of the framebuffer. It lasts for one draw.
pub(super) struct Destination<'a> {
    gl: &'a Beneath,
    own: &'a OwnObjects,
    texture: Own,
    /// For resolving samples into the texture.
    framebuffer: Own,
    size: [i32; 2],
    /// Of red, green, blue and alpha.
    bits: [i32; 4],
}

impl<'a> Destination<'a> {
    pub fn new(gl: &'a Beneath, own: &'a OwnObjects) -> Self {
        Self {
            gl,
            own,
            texture: Own::default(),
            framebuffer: Own::default(),
            size: [0; 2],
            bits: [0; 4],
        }
    }

    /// Sets up the draw's logic operation, if it has one, and says what the shader must write.
    pub fn prepare(&mut self, scene: &Scene<'_>, overrides: &mut Overrides<'_>) -> Output {
        let (gl, fragments) = (scene.gl, &scene.state.fragments);
        if !fragments.logic || gl.features.desktop {
            return Output::Color;
        }
        overrides.set_enabled(gl::BLEND, false);
        match fragments.logic_op {
            gl::CLEAR => Output::Zero,
            gl::SET => Output::One,
            gl::COPY => Output::Color,
            gl::COPY_INVERTED => Output::Inverted,
            gl::NOOP => {
                overrides.blend(gl::ZERO, gl::ONE);
                Output::Color
            }
            gl::INVERT => {
                overrides.blend(gl::ONE_MINUS_DST_COLOR, gl::ZERO);
                Output::One
            }
            _ => self.prepare_reading(scene),
        }
    }

    fn prepare_reading(&mut self, scene: &Scene<'_>) -> Output {
        let gl = scene.gl;
        self.bits =
            [gl::RED_BITS, gl::GREEN_BITS, gl::BLUE_BITS, gl::ALPHA_BITS].map(|name| gl.bits(name));
        if gl.features.framebuffer_fetch {
            return Output::LogicWithFetch;
        }
        // Wide points and lines reach past the viewport.
        let reach = match corners(scene.mode) {
            1 => gl.features.max_point_size as i32,
            2 => {
                gl.floats(gl::LINE_WIDTH)[0].min(gl.floats(gl::ALIASED_LINE_WIDTH_RANGE)[1]) as i32
                    + 2
            }
            _ => 0,
        };
        let [x, y, width, height] = gl.integers(gl::VIEWPORT);
        let most = gl.features.max_texture_size as i32;
        self.size = [(x, width), (y, height)]
            .map(|(start, length)| start.saturating_add(length + reach).clamp(1, most));
        if self.copy().is_err() {
            log::warn!("the framebuffer cannot be copied, so a logic operation is left out");
            return Output::Color;
        }
        Output::LogicWithCopy
    }

    fn copy(&mut self) -> Result {
        let gl = self.gl;
        let texture = self
            .own
            .provide(gl, Namespace::Textures, &mut self.texture)?;
        gl.bind_to_unit(DESTINATION_UNIT, texture.get());
        for (name, value) in [
            (gl::TEXTURE_MIN_FILTER, gl::NEAREST),
            (gl::TEXTURE_MAG_FILTER, gl::NEAREST),
            (gl::TEXTURE_WRAP_S, gl::CLAMP_TO_EDGE),
            (gl::TEXTURE_WRAP_T, gl::CLAMP_TO_EDGE),
        ] {
            gl.tex_parameter_i32(gl::TEXTURE_2D, name, value as i32);
        }
        let ([width, height], bound) = (self.size, gl.integer(gl::FRAMEBUFFER_BINDING) as u32);
        if !gl.features.es3 || bound == 0 || gl.integer(gl::SAMPLE_BUFFERS) == 0 {
            let format = if self.bits[3] > 0 { gl::RGBA } else { gl::RGB };
            return gl.checked(|| {
                gl.copy_tex_image_2d(gl::TEXTURE_2D, 0, format, 0, 0, width, height, 0)
            });
        }
        let framebuffer = self
            .own
            .provide(gl, Namespace::Framebuffers, &mut self.framebuffer)?;
        // Samples resolve only into their own format.
        let formats = match self.bits {
            [5, 6, 5, 0] => [gl::RGB565, gl::RGB, gl::UNSIGNED_BYTE],
            [.., 0] => [gl::RGB8, gl::RGB, gl::UNSIGNED_BYTE],
            [.., 1] => [gl::RGB5_A1, gl::RGBA, gl::UNSIGNED_BYTE],
            [.., 4] => [gl::RGBA4, gl::RGBA, gl::UNSIGNED_BYTE],
            _ => [gl::RGBA8, gl::RGBA, gl::UNSIGNED_BYTE],
        };
        gl.checked(|| {
            gl.allocate_level(0, formats, [width as u32, height as u32]);
            gl.bind_framebuffer(gl::DRAW_FRAMEBUFFER, Some(NativeFramebuffer(framebuffer)));
            gl.framebuffer_texture_2d(
                gl::DRAW_FRAMEBUFFER,
                gl::COLOR_ATTACHMENT0,
                gl::TEXTURE_2D,
                Some(NativeTexture(texture)),
                0,
            );
            gl.blit_framebuffer(
                0,
                0,
                width,
                height,
                0,
                0,
                width,
                height,
                gl::COLOR_BUFFER_BIT,
                gl::NEAREST,
            );
            gl.bind_framebuffer(gl::DRAW_FRAMEBUFFER, handle(NativeFramebuffer, bound));
        })
    }

    pub fn value(&self, scene: &Scene<'_>, parameter: Parameter) -> Option<Value> {
        Some(match parameter {
            // The low bits of an operation's enum are its truth table.
            Parameter::TruthTable => {
                let operation = scene.state.fragments.logic_op;
                Value::Vec4(Vec4::from(
                    [0, 1, 2, 3].map(|bit| (operation >> bit & 1) as f32),
                ))
            }
            Parameter::ChannelLevels => Value::Vec4(Vec4::from(
                self.bits.map(|bits| ((1 << bits.clamp(1, 8)) - 1) as f32),
            )),
            Parameter::DestinationSize => {
                Value::Vec2(Vec2::from(self.size.map(|side| side as f32)))
            }
            _ => return None,
        })
    }

    /// `call` draws separate primitives without indices, and the copy is fresh.
    pub fn draw_in_batches(&mut self, call: Call) {
        let corners = corners(call.mode) as i32;
        let batch = (call.count / corners + MAX_BATCHES - 1) / MAX_BATCHES * corners;
        for first in (0..call.count).step_by(batch.max(1) as usize) {
            if first == 0 || self.copy().is_ok() {
                self.gl
                    .draw_arrays(call.mode, first, batch.min(call.count - first));
            }
        }
    }
}

impl Drop for Destination<'_> {
    fn drop(&mut self) {
        self.own.delete(self.gl, &self.framebuffer);
        self.own.delete(self.gl, &self.texture);
    }
}
