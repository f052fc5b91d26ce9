//! Copies a finished frame to a native window's own buffer, leaving the GL state as it was.
//!
//! A blit does it where it can. ES 2.0 has none, and a blit from sRGB would hand the window linear
//! values, so in those cases the frame is a texture and is drawn.

use std::cell::Cell;

use glow::HasContext;

use super::TextureObject;
use super::{Drawable, ProgramObject, checked, clipping_capabilities, with_disabled};
use crate::context::Current;
use crate::{ColorFormat, Error, ErrorKind, Result};

const VERTEX: &str = "
attribute vec2 corner;
varying vec2 place;
void main() {
    place = corner * 0.5 + 0.5;
    gl_Position = vec4(corner, 0.0, 1.0);
}";

const FRAGMENT: &str = "
#ifdef GL_FRAGMENT_PRECISION_HIGH
precision highp float;
uniform highp sampler2D frame;
#else
precision mediump float;
uniform sampler2D frame;
#endif
uniform bool encode;
varying vec2 place;
void main() {
    vec3 color = texture2D(frame, place).rgb;
    if (encode) {
        vec3 curve = 1.055 * pow(color, vec3(1.0 / 2.4)) - 0.055;
        color = mix(12.92 * color, curve, step(0.0031308, color));
    }
    gl_FragColor = vec4(color, 1.0);
}";

const COVERING_TRIANGLE: [f32; 6] = [-1.0, -1.0, 3.0, -1.0, -1.0, 3.0];

/// Bare names, which end with their context: handles would keep it alive for ever.
#[derive(Clone, Copy)]
struct Painter {
    program: glow::Program,
    encode: Option<glow::UniformLocation>,
    corners: glow::Buffer,
    array: Option<glow::VertexArray>,
    location: u32,
}

#[derive(Default)]
pub(crate) struct WindowCopy(Cell<Option<Painter>>);

impl WindowCopy {
    pub(crate) fn needs_texture(gl: &Current<'_>, is_srgb: bool) -> bool {
        is_srgb || !gl.features().es3
    }

    pub(crate) fn copy(&self, gl: &Current<'_>, drawable: &Drawable) -> Result {
        let [scissor, discard] = clipping_capabilities(gl);
        let encoding = gl.features().desktop.then_some(glow::FRAMEBUFFER_SRGB);
        let (width, height) = drawable.size().signed();
        gl.set_drawable(None);
        // SAFETY: the context is current, and has the blit whenever the colour is not a texture.
        let result = with_disabled(gl, [scissor, discard, encoding], || unsafe {
            gl.bind_framebuffer(glow::FRAMEBUFFER, None);
            match drawable.texture() {
                Some(texture) => {
                    let painter = self.0.get().map_or_else(|| Painter::new(gl), Ok)?;
                    self.0.set(Some(painter));
                    gl.viewport(0, 0, width, height);
                    painter.paint(
                        gl,
                        texture,
                        drawable.format().color == ColorFormat::Srgba8888,
                    );
                }
                None => {
                    gl.bind_framebuffer(glow::READ_FRAMEBUFFER, Some(drawable.resolved()));
                    gl.blit_framebuffer(
                        0,
                        0,
                        width,
                        height,
                        0,
                        0,
                        width,
                        height,
                        glow::COLOR_BUFFER_BIT,
                        glow::NEAREST,
                    );
                }
            }
            Ok(())
        });
        // The window stays bound until after the swap, which macOS needs.
        gl.set_drawable(Some(drawable.target()));
        result
    }
}

impl Painter {
    fn new(gl: &Current<'_>) -> Result<Self> {
        let has_arrays = gl.features().vertex_arrays;
        // Without vertex arrays an attribute has to be borrowed, and the last is the least used.
        let location = if has_arrays {
            0
        } else {
            gl.context().limits().max_vertex_attributes - 1
        };
        let program =
            ProgramObject::link(gl, VERTEX, FRAGMENT, &[("corner", location)])?.into_name();
        let failed = |cause: String| Error::new(ErrorKind::Platform, cause);
        // SAFETY: the context is current, and the buffer is filled from a slice.
        unsafe {
            let corners = gl.create_buffer().map_err(failed)?;
            checked(gl, || {
                let before = gl.get_parameter_buffer(glow::ARRAY_BUFFER_BINDING);
                gl.bind_buffer(glow::ARRAY_BUFFER, Some(corners));
                gl.buffer_data_u8_slice(
                    glow::ARRAY_BUFFER,
                    bytemuck::bytes_of(&COVERING_TRIANGLE),
                    glow::STATIC_DRAW,
                );
                gl.bind_buffer(glow::ARRAY_BUFFER, before);
            })?;
            let array = has_arrays
                .then(|| gl.create_vertex_array())
                .transpose()
                .map_err(failed)?;
            Ok(Self {
                program,
                encode: gl.get_uniform_location(program, "encode"),
                corners,
                array,
                location,
            })
        }
    }

    fn paint(&self, gl: &Current<'_>, texture: &TextureObject, encode: bool) {
        let in_the_way = [
            glow::BLEND,
            glow::CULL_FACE,
            glow::DEPTH_TEST,
            glow::STENCIL_TEST,
            glow::DITHER,
        ];
        // SAFETY: the context is current, and the one attribute that the program reads is a buffer of three vertices.
        with_disabled(gl, in_the_way.map(Some), || unsafe {
            let program = gl.get_parameter_program(glow::CURRENT_PROGRAM);
            let buffer = gl.get_parameter_buffer(glow::ARRAY_BUFFER_BINDING);
            let array = self
                .array
                .map(|_| gl.get_parameter_vertex_array(glow::VERTEX_ARRAY_BINDING));
            let unit = gl.get_parameter_i32(glow::ACTIVE_TEXTURE) as u32;
            let [red, green, blue, alpha] = gl.get_parameter_bool_array(glow::COLOR_WRITEMASK);
            gl.active_texture(glow::TEXTURE0);
            let bound_texture = gl.get_parameter_texture(glow::TEXTURE_BINDING_2D);
            let sampler = if gl.features().es3 {
                gl.get_parameter_sampler(glow::SAMPLER_BINDING)
            } else {
                None
            };

            if sampler.is_some() {
                gl.bind_sampler(0, None);
            }
            if self.array.is_some() {
                gl.bind_vertex_array(self.array);
            }
            texture.bind_to_unit(gl, 0);
            gl.color_mask(true, true, true, true);
            gl.use_program(Some(self.program));
            gl.uniform_1_i32(self.encode.as_ref(), encode.into());
            gl.bind_buffer(glow::ARRAY_BUFFER, Some(self.corners));
            gl.vertex_attrib_pointer_f32(self.location, 2, glow::FLOAT, false, 0, 0);
            gl.enable_vertex_attrib_array(self.location);
            gl.draw_arrays(glow::TRIANGLES, 0, 3);

            match array {
                Some(array) => gl.bind_vertex_array(array),
                None => gl.disable_vertex_attrib_array(self.location),
            }
            if sampler.is_some() {
                gl.bind_sampler(0, sampler);
            }
            gl.bind_buffer(glow::ARRAY_BUFFER, buffer);
            gl.use_program(program);
            gl.color_mask(red, green, blue, alpha);
            gl.bind_texture(glow::TEXTURE_2D, bound_texture);
            gl.active_texture(unit);
        });
    }
}
