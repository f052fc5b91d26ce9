//! Reads back the state that a draw used, for the debugging tools. Each function leaves it as it was.

use glow::HasContext;

use super::handle::Handle;
use super::pixels::read_rgba;
use super::{Bindings, bound_renderbuffer, checked};
use crate::context::Current;
use crate::{PixelSize, Result};

pub(crate) use super::program::ActiveUniform;

/// A parameter of at most four integers, which the context has.
pub(crate) fn integers(gl: &Current<'_>, name: u32) -> [i32; 4] {
    let mut values = [0; 4];
    // SAFETY: the context is current, and the parameter fits.
    unsafe { gl.get_parameter_i32_slice(name, &mut values) };
    values
}

pub(crate) fn integer(gl: &Current<'_>, name: u32) -> u32 {
    integers(gl, name)[0] as u32
}

pub(crate) fn is_enabled(gl: &Current<'_>, capability: u32) -> bool {
    // SAFETY: the context is current.
    unsafe { gl.is_enabled(capability) }
}

/// The name that is bound to a buffer's or a texture's target.
pub(crate) fn bound_to(gl: &Current<'_>, target: u32) -> u32 {
    let binding = match target {
        glow::ARRAY_BUFFER => glow::ARRAY_BUFFER_BINDING,
        glow::ELEMENT_ARRAY_BUFFER => glow::ELEMENT_ARRAY_BUFFER_BINDING,
        glow::UNIFORM_BUFFER => glow::UNIFORM_BUFFER_BINDING,
        glow::PIXEL_PACK_BUFFER => glow::PIXEL_PACK_BUFFER_BINDING,
        glow::PIXEL_UNPACK_BUFFER => glow::PIXEL_UNPACK_BUFFER_BINDING,
        glow::TRANSFORM_FEEDBACK_BUFFER => glow::TRANSFORM_FEEDBACK_BUFFER_BINDING,
        glow::COPY_READ_BUFFER | glow::COPY_WRITE_BUFFER => target,
        glow::TEXTURE_2D => glow::TEXTURE_BINDING_2D,
        glow::TEXTURE_3D => glow::TEXTURE_BINDING_3D,
        glow::TEXTURE_2D_ARRAY => glow::TEXTURE_BINDING_2D_ARRAY,
        glow::TEXTURE_CUBE_MAP..=glow::TEXTURE_CUBE_MAP_NEGATIVE_Z => {
            glow::TEXTURE_BINDING_CUBE_MAP
        }
        _ => return 0,
    };
    integer(gl, binding)
}

/// What `glObjectLabel` called an object.
pub(crate) fn label(gl: &Current<'_>, kind: u32, name: u32) -> String {
    if name == 0 || !gl.supports_debug() {
        return String::new();
    }
    // SAFETY: the context is current and has labels.
    unsafe { gl.get_object_label(kind, name) }
}

/// Whether a buffer, a texture or a program still exists.
pub(crate) fn exists(gl: &Current<'_>, kind: u32, name: u32) -> bool {
    // SAFETY: the context is current.
    name.try_into().is_ok_and(|name| unsafe {
        match kind {
            glow::BUFFER => gl.is_buffer(glow::NativeBuffer(name)),
            glow::TEXTURE => gl.is_texture(glow::NativeTexture(name)),
            _ => gl.is_program(glow::NativeProgram(name)),
        }
    })
}

fn current_program(gl: &Current<'_>) -> Option<glow::Program> {
    // SAFETY: the context is current.
    unsafe { gl.get_parameter_program(glow::CURRENT_PROGRAM) }
}

pub(crate) fn current_uniforms(gl: &Current<'_>) -> Vec<ActiveUniform> {
    current_program(gl).map_or(Vec::new(), |program| {
        super::program::active_uniforms(gl, program)
    })
}

/// A uniform of the current program, as floats.
pub(crate) fn uniform_value(gl: &Current<'_>, location: &glow::UniformLocation) -> [f32; 16] {
    let mut value = [0.0; 16];
    if let Some(program) = current_program(gl) {
        // SAFETY: the context is current, and no element is larger than a 4x4 matrix.
        unsafe { gl.get_uniform_f32(program, location, &mut value) };
    }
    value
}

/// An enabled vertex attribute array.
pub(crate) struct VertexInput {
    pub location: u32,
    pub buffer: u32,
    pub components: u32,
    pub component_type: u32,
    pub stride: u32,
}

pub(crate) fn vertex_inputs(gl: &Current<'_>) -> Vec<VertexInput> {
    let input = |location: u32| {
        let read = |name: u32| {
            let mut value = [0.0; 4];
            // SAFETY: the context is current, and each of these is one number.
            unsafe { gl.get_vertex_attrib_parameter_f32_slice(location, name, &mut value) };
            value[0] as u32
        };
        (read(glow::VERTEX_ATTRIB_ARRAY_ENABLED) != 0).then(|| VertexInput {
            location,
            buffer: read(glow::VERTEX_ATTRIB_ARRAY_BUFFER_BINDING),
            components: read(glow::VERTEX_ATTRIB_ARRAY_SIZE),
            component_type: read(glow::VERTEX_ATTRIB_ARRAY_TYPE),
            stride: read(glow::VERTEX_ATTRIB_ARRAY_STRIDE),
        })
    };
    (0..gl.context().limits().max_vertex_attributes)
        .filter_map(input)
        .collect()
}

/// The buffers behind the current program's uniform blocks.
pub(crate) fn block_buffers(gl: &Current<'_>) -> Vec<u32> {
    let Some(program) = current_program(gl).filter(|_| gl.features().es3) else {
        return Vec::new();
    };
    // SAFETY: the context is current and has uniform blocks, and each query gives one integer.
    unsafe {
        (0..gl.get_program_parameter_i32(program, glow::ACTIVE_UNIFORM_BLOCKS) as u32)
            .map(|block| {
                gl.get_active_uniform_block_parameter_i32(
                    program,
                    block,
                    glow::UNIFORM_BLOCK_BINDING,
                )
            })
            .map(|binding| {
                gl.get_parameter_indexed_i32(glow::UNIFORM_BUFFER_BINDING, binding as u32) as u32
            })
            .collect()
    }
}

/// A texture as one sampler of a program reads it.
pub(crate) struct Sampled {
    pub uniform: String,
    pub target: u32,
    pub texture: u32,
    pub filters: [u32; 2],
    pub wraps: [u32; 2],
    pub compares: bool,
    /// The base level and the greatest.
    pub levels: [u32; 2],
}

/// `None` if the uniform is no sampler.
pub(crate) fn sampled(gl: &Current<'_>, uniform: &ActiveUniform) -> Option<Sampled> {
    let target = match uniform.gl_type {
        glow::SAMPLER_2D
        | glow::SAMPLER_2D_SHADOW
        | glow::INT_SAMPLER_2D
        | glow::UNSIGNED_INT_SAMPLER_2D => glow::TEXTURE_2D,
        glow::SAMPLER_3D | glow::INT_SAMPLER_3D | glow::UNSIGNED_INT_SAMPLER_3D => glow::TEXTURE_3D,
        glow::SAMPLER_CUBE
        | glow::SAMPLER_CUBE_SHADOW
        | glow::INT_SAMPLER_CUBE
        | glow::UNSIGNED_INT_SAMPLER_CUBE => glow::TEXTURE_CUBE_MAP,
        glow::SAMPLER_2D_ARRAY
        | glow::SAMPLER_2D_ARRAY_SHADOW
        | glow::INT_SAMPLER_2D_ARRAY
        | glow::UNSIGNED_INT_SAMPLER_2D_ARRAY => glow::TEXTURE_2D_ARRAY,
        _ => return None,
    };
    let unit = uniform_value(gl, uniform.location.as_ref()?)[0] as u32;
    let (es3, active) = (gl.features().es3, integer(gl, glow::ACTIVE_TEXTURE));
    // SAFETY: the context is current and has each parameter, which is one integer.
    unsafe {
        gl.active_texture(glow::TEXTURE0 + unit);
        let sampler = es3
            .then(|| gl.get_parameter_sampler(glow::SAMPLER_BINDING))
            .flatten();
        let of_texture = |name: u32| gl.get_tex_parameter_i32(target, name) as u32;
        let read = |name: u32| {
            sampler.map_or_else(
                || of_texture(name),
                |sampler| gl.get_sampler_parameter_i32(sampler, name) as u32,
            )
        };
        let sampled = Sampled {
            uniform: uniform.name.clone(),
            target,
            texture: bound_to(gl, target),
            filters: [glow::TEXTURE_MIN_FILTER, glow::TEXTURE_MAG_FILTER].map(read),
            wraps: [glow::TEXTURE_WRAP_S, glow::TEXTURE_WRAP_T].map(read),
            compares: es3 && read(glow::TEXTURE_COMPARE_MODE) != glow::NONE,
            levels: if es3 {
                [glow::TEXTURE_BASE_LEVEL, glow::TEXTURE_MAX_LEVEL].map(of_texture)
            } else {
                [0, 1000]
            },
        };
        gl.active_texture(active);
        Some(sampled)
    }
}

/// An image of the framebuffer that is drawn to.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Attachment {
    pub point: u32,
    pub name: u32,
    /// `None` for a renderbuffer.
    pub level: Option<u32>,
}

impl Attachment {
    pub fn is_color(&self) -> bool {
        !matches!(
            self.point,
            glow::DEPTH_ATTACHMENT | glow::STENCIL_ATTACHMENT
        )
    }

    fn parameter(point: u32, gl: &Current<'_>, name: u32) -> u32 {
        // SAFETY: the context is current, and the parameter is one integer.
        unsafe {
            gl.get_framebuffer_attachment_parameter_i32(glow::FRAMEBUFFER, point, name) as u32
        }
    }
}

pub(crate) fn attachments(gl: &Current<'_>) -> Vec<Attachment> {
    if integer(gl, glow::FRAMEBUFFER_BINDING) == 0 {
        return Vec::new();
    }
    let colors =
        (glow::COLOR_ATTACHMENT0..).take(gl.context().limits().max_color_attachments as usize);
    let attachment = |point: u32| {
        let read = |name: u32| Attachment::parameter(point, gl, name);
        let kind = Some(read(glow::FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE))
            .filter(|&kind| kind != glow::NONE)?;
        Some(Attachment {
            point,
            name: read(glow::FRAMEBUFFER_ATTACHMENT_OBJECT_NAME),
            level: (kind == glow::TEXTURE)
                .then(|| read(glow::FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL)),
        })
    };
    colors
        .chain([glow::DEPTH_ATTACHMENT, glow::STENCIL_ATTACHMENT])
        .filter_map(attachment)
        .collect()
}

/// A renderbuffer's size and format.
pub(crate) fn renderbuffer_storage(gl: &Current<'_>, name: u32) -> (PixelSize, u32) {
    let before = bound_renderbuffer(gl);
    // SAFETY: the context is current, and each parameter is one integer.
    unsafe {
        gl.bind_renderbuffer(
            glow::RENDERBUFFER,
            name.try_into().ok().map(glow::NativeRenderbuffer),
        );
        let [width, height, format] = [
            glow::RENDERBUFFER_WIDTH,
            glow::RENDERBUFFER_HEIGHT,
            glow::RENDERBUFFER_INTERNAL_FORMAT,
        ]
        .map(|name| gl.get_renderbuffer_parameter_i32(glow::RENDERBUFFER, name) as u32);
        gl.bind_renderbuffer(glow::RENDERBUFFER, before);
        (PixelSize::new(width, height), format)
    }
}

/// The pixels of a colour attachment of this size and format, bottom row first.
pub(crate) fn read_attachment(
    gl: &Current<'_>,
    point: u32,
    size: PixelSize,
    format: u32,
) -> Result<Vec<u8>> {
    let es3 = gl.features().es3;
    let is_float = es3
        && Attachment::parameter(point, gl, glow::FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE)
            == glow::FLOAT;
    // Samples are resolved, and floats are converted, by copying.
    let copies = [
        (integer(gl, glow::SAMPLES) > 1).then_some(format),
        is_float.then_some(glow::RGBA8),
    ];
    // SAFETY: the context is current, and has `glReadBuffer` if it is ES 3.0.
    Bindings::keep(gl, || unsafe {
        let source = gl.get_parameter_framebuffer(glow::FRAMEBUFFER_BINDING);
        gl.bind_framebuffer(glow::FRAMEBUFFER, source);
        let read_buffer = es3.then(|| integer(gl, glow::READ_BUFFER));
        if es3 {
            gl.read_buffer(point);
        }
        let copies: Result<Vec<_>> = copies
            .into_iter()
            .flatten()
            .map(|format| copy(gl, size, format))
            .collect();
        let pixels = copies.and_then(|_copies| read_rgba(gl, size));
        gl.bind_framebuffer(glow::FRAMEBUFFER, source);
        if let Some(before) = read_buffer {
            gl.read_buffer(before);
        }
        pixels
    })
}

/// Copies the bound framebuffer's colour to a new one, which it binds.
fn copy(
    gl: &Current<'_>,
    size: PixelSize,
    format: u32,
) -> Result<(Handle<glow::Framebuffer>, Handle<glow::Renderbuffer>)> {
    let ((width, height), before) = (size.signed(), bound_renderbuffer(gl));
    // SAFETY: the context is current; one with samples or float targets can resolve or blit.
    unsafe {
        let framebuffer = Handle::new(gl, gl.create_framebuffer())?;
        let renderbuffer = Handle::new(gl, gl.create_renderbuffer())?;
        checked(gl, || {
            gl.bind_renderbuffer(glow::RENDERBUFFER, Some(renderbuffer.name));
            gl.renderbuffer_storage(glow::RENDERBUFFER, format, width, height);
            gl.bind_renderbuffer(glow::RENDERBUFFER, before);
            gl.bind_framebuffer(glow::DRAW_FRAMEBUFFER, Some(framebuffer.name));
            gl.framebuffer_renderbuffer(
                glow::DRAW_FRAMEBUFFER,
                glow::COLOR_ATTACHMENT0,
                glow::RENDERBUFFER,
                Some(renderbuffer.name),
            );
            super::drawable::resolve(gl, size);
            gl.bind_framebuffer(glow::FRAMEBUFFER, Some(framebuffer.name));
        })?;
        Ok((framebuffer, renderbuffer))
    }
}

/// Asks the driver to keep the reasons for errors, if it can.
pub(crate) fn keep_error_reasons(gl: &Current<'_>) {
    if gl.supports_debug() {
        // SAFETY: the context is current and has these capabilities.
        unsafe {
            gl.enable(glow::DEBUG_OUTPUT);
            gl.enable(glow::DEBUG_OUTPUT_SYNCHRONOUS);
        }
    }
}

/// Empties the driver's log, and returns what it said of the last error.
pub(crate) fn error_reason(gl: &Current<'_>) -> Option<String> {
    type GetLog = unsafe extern "system" fn(
        u32,
        i32,
        *mut u32,
        *mut u32,
        *mut u32,
        *mut u32,
        *mut i32,
        *mut u8,
    ) -> u32;

    let address = [c"glGetDebugMessageLog", c"glGetDebugMessageLogKHR"]
        .into_iter()
        .map(|name| gl.context().unwatched_address(name))
        .find(|address| gl.supports_debug() && !address.is_null())?;
    let mut text = vec![0; integer(gl, glow::MAX_DEBUG_MESSAGE_LENGTH) as usize];
    let (mut kind, mut length, mut reason) = (0, 0, None);
    // SAFETY: the context is current, that is the function's signature, and it gets room for one message.
    unsafe {
        let (get_log, none) = (
            std::mem::transmute::<*const std::ffi::c_void, GetLog>(address),
            std::ptr::null_mut(),
        );
        while get_log(
            1,
            text.len() as i32,
            none,
            &mut kind,
            none,
            none,
            &mut length,
            text.as_mut_ptr(),
        ) == 1
        {
            let message = text.get(..(length as usize).saturating_sub(1));
            if let (glow::DEBUG_TYPE_ERROR, Some(message)) = (kind, message) {
                reason = Some(String::from_utf8_lossy(message).into_owned());
            }
        }
    }
    reason
}
