//! Draws finished frames into each other and into windows, leaving the GL state as it was.

use glow::HasContext;

use super::drawable::blit;
use super::handle::Handle;
use super::isolation::isolated;
use super::{
    Drawable, ProgramObject, TextureObject, VertexStorage, checked, clipping_capabilities,
    with_disabled,
};
use crate::context::{Current, Seal};
use crate::{ColorFormat, PixelSize, Result};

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
uniform vec3 style; // whether it is sRGB, whether it is opaque, and its opacity
varying vec2 place;
void main() {
    vec4 color = texture2D(frame, place);
    if (style.x > 0.0) {
        vec3 curve = 1.055 * pow(color.rgb, vec3(1.0 / 2.4)) - 0.055;
        color.rgb = mix(12.92 * color.rgb, curve, step(0.0031308, color.rgb));
    }
    gl_FragColor = vec4(color.rgb, max(color.a, style.y)) * style.z;
}";

const COVERING_TRIANGLE: [f32; 6] = [-1.0, -1.0, 3.0, -1.0, -1.0, 3.0];

/// A copy of a finished frame that can be sampled.
pub(crate) struct Picture {
    texture: TextureObject,
    size: PixelSize,
    format: ColorFormat,
}

impl Picture {
    /// Copies a drawable into `slot`, reusing what is there if it fits. Changes the framebuffer binding.
    pub(crate) fn update<'a>(
        slot: &'a mut Option<Self>,
        gl: &Current<'_>,
        from: &Drawable,
    ) -> Result<&'a Self> {
        let (size, format) = (from.size(), from.format().color);
        let texture = match slot
            .take()
            .filter(|picture| (picture.size, picture.format) == (size, format))
        {
            Some(picture) => picture.texture,
            None => TextureObject::for_color(gl, size, format)?.0,
        };
        let (width, height) = size.signed();
        // SAFETY: the context is current.
        texture.edit(|gl| unsafe {
            gl.bind_framebuffer(glow::FRAMEBUFFER, Some(from.resolved()));
            gl.copy_tex_sub_image_2d(glow::TEXTURE_2D, 0, 0, 0, 0, 0, width, height);
        })?;
        Ok(slot.insert(Self {
            texture,
            size,
            format,
        }))
    }

    /// All of it, at the bottom left, as it is.
    pub(crate) fn placed(&self) -> Placed<'_> {
        Placed {
            picture: self,
            corner: [0, 0],
            size: self.size,
            opaque: false,
            opacity: 1.0,
            blends: false,
        }
    }
}

/// Where and how a picture is drawn.
pub(crate) struct Placed<'a> {
    pub(crate) picture: &'a Picture,
    /// Its bottom left, in pixels.
    pub(crate) corner: [i32; 2],
    pub(crate) size: PixelSize,
    pub(crate) opaque: bool,
    pub(crate) opacity: f32,
    /// Whether it goes over what is there, with premultiplied alpha, instead of replacing it.
    pub(crate) blends: bool,
}

/// Copies a drawable to the driver's own framebuffer 0, which stays bound for the swap as macOS needs.
///
/// ES 2.0 has no blit, and one from sRGB would hand the window linear values. For those, `sampled`
/// is the same frame with something to draw it.
pub(crate) fn copy_to_window(
    gl: &Current<'_>,
    drawable: &Drawable,
    sampled: Option<(&Compositor, &Picture)>,
) {
    let [scissor, discard] = clipping_capabilities(gl);
    // The frame is encoded already, and WGL and GLX may give an ES context an sRGB window unasked.
    let has_switch =
        gl.features().desktop || gl.context().has_extension("GL_EXT_sRGB_write_control");
    let encoding = has_switch.then_some(glow::FRAMEBUFFER_SRGB);
    gl.set_drawable(None);
    // SAFETY: the context is current, and has the blit where it is used.
    with_disabled(gl, [scissor, discard, encoding], || unsafe {
        gl.bind_framebuffer(glow::FRAMEBUFFER, None);
        if let Some((compositor, picture)) = sampled {
            compositor.paint(
                gl,
                Placed {
                    opaque: true,
                    ..picture.placed()
                },
            );
        } else if gl.features().es3 {
            gl.bind_framebuffer(glow::READ_FRAMEBUFFER, Some(drawable.resolved()));
            blit(gl, drawable.size(), drawable.size(), glow::NEAREST);
        }
    });
}

impl Drawable {
    /// Whether a blit gives its colour in the display's encoding.
    pub(crate) fn can_blit(&self, gl: &Current<'_>) -> bool {
        gl.features().es3 && self.format().color != ColorFormat::Srgba8888
    }

    /// Fills `to`, which is bound, with it. It [can blit](Self::can_blit).
    pub(crate) fn stretch_to(&self, gl: &Current<'_>, to: &Self) {
        // SAFETY: the context is current, and has the blit.
        with_disabled(gl, clipping_capabilities(gl), || unsafe {
            gl.bind_framebuffer(glow::READ_FRAMEBUFFER, Some(self.resolved()));
            blit(gl, self.size(), to.size(), glow::LINEAR);
        });
    }
}

pub(crate) struct Compositor {
    program: ProgramObject,
    style: Option<glow::UniformLocation>,
    corners: VertexStorage,
    array: Option<Handle<glow::VertexArray>>,
    location: u32,
}

impl Compositor {
    pub(crate) fn new(gl: &Current<'_>) -> Result<Self> {
        let has_arrays = gl.features().vertex_arrays;
        // Without vertex arrays an attribute has to be borrowed, and the last is the least used.
        let location = if has_arrays {
            0
        } else {
            gl.context().limits().max_vertex_attributes - 1
        };
        let program = ProgramObject::link(gl, VERTEX, FRAGMENT, &[("corner", location)])?;
        let corners = VertexStorage::new(gl.context(), size_of::<[f32; 2]>())?;
        corners.replace(bytemuck::bytes_of(&COVERING_TRIANGLE))?;
        // SAFETY: the context is current, and has vertex arrays if they are used.
        unsafe {
            let array = has_arrays
                .then(|| Handle::new(gl, gl.create_vertex_array()))
                .transpose()?;
            let style = checked(gl, || gl.get_uniform_location(program.name(), "style"))?;
            Ok(Self {
                program,
                style,
                corners,
                array,
                location,
            })
        }
    }

    /// Draws into the bound framebuffer, in the display's encoding. Changes the viewport.
    pub(crate) fn paint(&self, gl: &Current<'_>, placed: Placed<'_>) {
        let (width, height) = placed.size.signed();
        let flag = |on: bool| f32::from(u8::from(on));
        let _seal = Seal::new();
        // SAFETY: the context is current, and the one attribute that the program reads is a buffer of three vertices.
        isolated(gl, || unsafe {
            if let Some(array) = &self.array {
                gl.bind_vertex_array(Some(array.name));
            }
            if placed.blends {
                gl.enable(glow::BLEND);
                gl.blend_equation(glow::FUNC_ADD);
                gl.blend_func(glow::ONE, glow::ONE_MINUS_SRC_ALPHA);
            }
            gl.bind_texture(glow::TEXTURE_2D, Some(placed.picture.texture.name()));
            gl.viewport(placed.corner[0], placed.corner[1], width, height);
            gl.use_program(Some(self.program.name()));
            gl.uniform_3_f32(
                self.style.as_ref(),
                flag(placed.picture.format == ColorFormat::Srgba8888),
                flag(placed.opaque),
                placed.opacity,
            );
            gl.bind_buffer(glow::ARRAY_BUFFER, Some(self.corners.0.name()));
            gl.vertex_attrib_pointer_f32(self.location, 2, glow::FLOAT, false, 0, 0);
            gl.enable_vertex_attrib_array(self.location);
            gl.draw_arrays(glow::TRIANGLES, 0, 3);
            gl.disable_vertex_attrib_array(self.location);
        });
    }
}
