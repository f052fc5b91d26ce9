//! Lets glkit draw in the middle of an app's frame, neither affected by the app's GL state nor changing it.

use glow::HasContext;

use super::{clipping_capabilities, with_disabled};
use crate::context::Current;

/// Runs `draw` from clean state, with texture unit 0 active. Then it puts back what raw GL may have
/// set once and for all, but for the framebuffer and the viewport.
pub(crate) fn isolated<T>(gl: &Current<'_>, draw: impl FnOnce() -> T) -> T {
    let [scissor, discard] = clipping_capabilities(gl);
    let [blend, cull, depth, stencil, dither] = [
        glow::BLEND,
        glow::CULL_FACE,
        glow::DEPTH_TEST,
        glow::STENCIL_TEST,
        glow::DITHER,
    ]
    .map(Some);
    let saved = SavedState::read(gl);
    let disabled = [scissor, discard, blend, cull, depth, stencil, dither];
    // SAFETY: the context is current, and has samplers if one is bound.
    let result = with_disabled(gl, disabled, || unsafe {
        if saved.sampler.is_some() {
            gl.bind_sampler(0, None);
        }
        gl.color_mask(true, true, true, true);
        let result = draw();
        gl.disable(glow::BLEND);
        result
    });
    saved.restore(gl);
    result
}

/// What drawing changes, besides capabilities and the viewport.
struct SavedState {
    program: Option<glow::Program>,
    buffer: Option<glow::Buffer>,
    array: Option<glow::VertexArray>,
    unit: u32,
    texture: Option<glow::Texture>,
    sampler: Option<glow::Sampler>,
    color_mask: [bool; 4],
    blend: [u32; 6],
}

impl SavedState {
    /// Leaves texture unit 0 active.
    fn read(gl: &Current<'_>) -> Self {
        let blend = [
            glow::BLEND_EQUATION_RGB,
            glow::BLEND_EQUATION_ALPHA,
            glow::BLEND_SRC_RGB,
            glow::BLEND_DST_RGB,
            glow::BLEND_SRC_ALPHA,
            glow::BLEND_DST_ALPHA,
        ];
        // SAFETY: the context is current and has each parameter, of the size that it is read as.
        unsafe {
            let unit = gl.get_parameter_i32(glow::ACTIVE_TEXTURE) as u32;
            gl.active_texture(glow::TEXTURE0);
            Self {
                program: gl.get_parameter_program(glow::CURRENT_PROGRAM),
                buffer: gl.get_parameter_buffer(glow::ARRAY_BUFFER_BINDING),
                array: gl
                    .features()
                    .vertex_arrays
                    .then(|| gl.get_parameter_vertex_array(glow::VERTEX_ARRAY_BINDING))
                    .flatten(),
                unit,
                texture: gl.get_parameter_texture(glow::TEXTURE_BINDING_2D),
                sampler: gl
                    .features()
                    .es3
                    .then(|| gl.get_parameter_sampler(glow::SAMPLER_BINDING))
                    .flatten(),
                color_mask: gl.get_parameter_bool_array(glow::COLOR_WRITEMASK),
                blend: blend.map(|name| gl.get_parameter_i32(name) as u32),
            }
        }
    }

    fn restore(self, gl: &Current<'_>) {
        let [red, green, blue, alpha] = self.color_mask;
        let [
            equation,
            alpha_equation,
            source,
            destination,
            alpha_source,
            alpha_destination,
        ] = self.blend;
        // SAFETY: the context is current, and these are its own values.
        unsafe {
            if gl.features().vertex_arrays {
                gl.bind_vertex_array(self.array);
            }
            if self.sampler.is_some() {
                gl.bind_sampler(0, self.sampler);
            }
            gl.bind_buffer(glow::ARRAY_BUFFER, self.buffer);
            gl.use_program(self.program);
            gl.color_mask(red, green, blue, alpha);
            gl.blend_equation_separate(equation, alpha_equation);
            gl.blend_func_separate(source, destination, alpha_source, alpha_destination);
            gl.bind_texture(glow::TEXTURE_2D, self.texture);
            gl.active_texture(self.unit);
        }
    }
}

/// Where drawing goes, to come back to.
pub(crate) struct Bindings {
    drawable: Option<glow::Framebuffer>,
    draw: Option<glow::Framebuffer>,
    read: Option<glow::Framebuffer>,
    viewport: [i32; 4],
}

impl Bindings {
    /// Runs `calls`, then comes back.
    pub(crate) fn keep<T>(gl: &Current<'_>, calls: impl FnOnce() -> T) -> T {
        let bindings = Self::save(gl);
        let result = calls();
        bindings.restore(gl);
        result
    }

    pub(crate) fn save(gl: &Current<'_>) -> Self {
        let mut viewport = [0; 4];
        // SAFETY: the context is current and has each parameter, and the viewport is four integers.
        unsafe {
            gl.get_parameter_i32_slice(glow::VIEWPORT, &mut viewport);
            let draw = gl.get_parameter_framebuffer(glow::FRAMEBUFFER_BINDING);
            let read = if gl.features().has_read_framebuffer() {
                gl.get_parameter_framebuffer(glow::READ_FRAMEBUFFER_BINDING)
            } else {
                draw
            };
            Self {
                drawable: gl.context().drawable(),
                draw,
                read,
                viewport,
            }
        }
    }

    pub(crate) fn restore(self, gl: &Current<'_>) {
        let [x, y, width, height] = self.viewport;
        // SAFETY: the context is current, and has the read target if the two differ.
        unsafe {
            // A delegate may have deleted one in the meantime.
            let alive =
                |name: Option<glow::Framebuffer>| name.filter(|&name| gl.is_framebuffer(name));
            gl.set_drawable(alive(self.drawable));
            gl.bind_framebuffer(glow::FRAMEBUFFER, alive(self.draw));
            if self.read != self.draw {
                gl.bind_framebuffer(glow::READ_FRAMEBUFFER, alive(self.read));
            }
            gl.viewport(x, y, width, height);
        }
    }
}
