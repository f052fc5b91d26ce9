//! The GL under the layer, with safe forms of the calls that the layer makes.
//!
//! A `Beneath` is used only while its context is current, which the callers of `Layer`'s unsafe
//! functions promise. Names are plain numbers, with 0 for none.

#![allow(unsafe_code)]
#![allow(clippy::too_many_arguments, reason = "they are GL's")]

use std::cell::Cell;
use std::collections::HashSet;
use std::ffi::{CStr, c_void};
use std::num::NonZeroU32;
use std::ops::Range;

use glkit_generator::Value;
use glow::{
    Framebuffer, HasContext, NativeBuffer, NativeTexture, PixelPackData, PixelUnpackData, Program,
    Shader, UniformLocation, VertexArray,
};

use crate::error::{Refusal, Result, require, require_operation};
use crate::{Error, gl};

type LogicOp = unsafe extern "system" fn(u32);
type Created<T> = std::result::Result<T, String>;

pub(crate) struct Features {
    /// ES 3.0 or desktop GL.
    pub es3: bool,
    pub desktop: bool,
    /// `GL_FIXED` arrays and `GL_RGB565`, which desktop GL has from 4.1.
    pub es2_formats: bool,
    pub framebuffer_fetch: bool,
    pub max_texture_size: u32,
    pub max_point_size: f32,
    /// Without them, a width above 1 is an error. So it is in forward-compatible desktop GL, as on macOS.
    pub wide_lines: bool,
    extensions: HashSet<String>,
}

impl Features {
    /// For an extension of ES 2.0 that is a part of ES 3.0.
    pub fn has(&self, extension: &str) -> bool {
        self.es3 || self.extensions.contains(extension)
    }
}

pub(crate) struct Beneath {
    pub raw: glow::Context,
    pub features: Features,
    logic_op: Option<LogicOp>,
    /// The first error since `glGetError`, unless the GL still holds it.
    error: Cell<u32>,
    /// What `glLineWidth` was given, if that is more than the GL takes.
    excess_line_width: Cell<Option<f32>>,
}

/// Forwards to glow's methods of the same names.
macro_rules! without_pointers {
    ($($name:ident($($argument:ident: $type:ty),*) $(-> $result:ty)?;)*) => {$(
        pub fn $name(&self, $($argument: $type),*) $(-> $result)? {
            // SAFETY: the context is current, and the call is given no memory of ours to overrun.
            unsafe { self.raw.$name($($argument),*) }
        }
    )*};
}

/// One of glow's handles, from its constructor and a name.
pub(crate) fn handle<T>(wrap: fn(NonZeroU32) -> T, name: u32) -> Option<T> {
    NonZeroU32::new(name).map(wrap)
}

pub(crate) fn created<T>(object: Created<T>) -> Result<T> {
    object.map_err(|_| Refusal {
        code: gl::OUT_OF_MEMORY,
        reason: "the GL made no object",
    })
}

impl Beneath {
    /// # Safety
    /// `loader` gives the functions of the current context, which is current at each later call.
    pub unsafe fn new(loader: &dyn Fn(&CStr) -> *const c_void) -> std::result::Result<Self, Error> {
        type GetString = unsafe extern "system" fn(u32) -> *const u8;
        // SAFETY: the caller's promise. Each address is null or a function of the type given.
        unsafe {
            let get_string: Option<GetString> = std::mem::transmute(loader(c"glGetString"));
            if get_string.is_none_or(|get| get(gl::VERSION).is_null()) {
                return Err(Error("no GL context is current".to_owned()));
            }
            let raw = glow::Context::from_loader_function_cstr(loader);
            let (desktop, version) = (
                !raw.version().is_embedded,
                (raw.version().major, raw.version().minor),
            );
            if version < if desktop { (3, 3) } else { (2, 0) } {
                let found = raw.get_parameter_string(gl::VERSION);
                return Err(Error(format!(
                    "it needs OpenGL ES 2.0 or OpenGL 3.3, not {found}"
                )));
            }
            let extensions = raw.supported_extensions().clone();
            let mut point_sizes = [1.0; 2];
            let range = if desktop {
                gl::POINT_SIZE_RANGE
            } else {
                gl::ALIASED_POINT_SIZE_RANGE
            };
            raw.get_parameter_f32_slice(range, &mut point_sizes);
            let mut logic_op = None;
            if desktop {
                raw.enable(gl::PROGRAM_POINT_SIZE);
                logic_op =
                    std::mem::transmute::<*const c_void, Option<LogicOp>>(loader(c"glLogicOp"));
            }
            let wide_lines = !desktop || {
                let mut widths = [1.0; 2];
                raw.get_parameter_f32_slice(gl::ALIASED_LINE_WIDTH_RANGE, &mut widths);
                let flags = raw.get_parameter_i32(gl::CONTEXT_FLAGS) as u32;
                widths[1] > 1.0 && flags & gl::CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT == 0
            };
            let features = Features {
                es3: version.0 >= 3,
                desktop,
                es2_formats: !desktop || version >= (4, 1),
                framebuffer_fetch: extensions.contains("GL_EXT_shader_framebuffer_fetch"),
                max_texture_size: raw.get_parameter_i32(gl::MAX_TEXTURE_SIZE) as u32,
                max_point_size: point_sizes[1],
                wide_lines,
                extensions,
            };
            Ok(Self {
                raw,
                features,
                logic_op,
                error: Cell::new(gl::NO_ERROR),
                excess_line_width: Cell::new(None),
            })
        }
    }

    without_pointers! {
        get_error() -> u32;
        is_enabled(capability: u32) -> bool;
        get_parameter_string(name: u32) -> String;
        get_tex_parameter_i32(target: u32, name: u32) -> i32;
        get_buffer_parameter_i32(target: u32, name: u32) -> i32;
        get_framebuffer_attachment_parameter_i32(target: u32, attachment: u32, name: u32) -> i32;
        viewport(x: i32, y: i32, width: i32, height: i32);
        line_width(width: f32);
        blend_equation_separate(color: u32, alpha: u32);
        blend_func_separate(source: u32, target: u32, source_alpha: u32, target_alpha: u32);
        pixel_store_i32(name: u32, value: i32);

        create_texture() -> Created<glow::Texture>;
        delete_texture(texture: glow::Texture);
        is_texture(texture: glow::Texture) -> bool;
        active_texture(unit: u32);
        bind_texture(target: u32, texture: Option<glow::Texture>);
        tex_parameter_i32(target: u32, name: u32, value: i32);
        generate_mipmap(target: u32);
        copy_tex_image_2d(
            target: u32, level: i32, format: u32, x: i32, y: i32, width: i32, height: i32,
            border: i32
        );
        copy_tex_sub_image_2d(
            target: u32, level: i32, left: i32, bottom: i32, x: i32, y: i32, width: i32, height: i32
        );

        create_buffer() -> Created<glow::Buffer>;
        delete_buffer(buffer: glow::Buffer);
        is_buffer(buffer: glow::Buffer) -> bool;
        bind_buffer(target: u32, buffer: Option<glow::Buffer>);
        buffer_data_size(target: u32, size: i32, usage: u32);
        buffer_data_u8_slice(target: u32, data: &[u8], usage: u32);
        buffer_sub_data_u8_slice(target: u32, offset: i32, data: &[u8]);

        create_framebuffer() -> Created<Framebuffer>;
        delete_framebuffer(framebuffer: Framebuffer);
        bind_framebuffer(target: u32, framebuffer: Option<Framebuffer>);
        framebuffer_texture_2d(
            target: u32, attachment: u32, face: u32, texture: Option<glow::Texture>, level: i32
        );
        blit_framebuffer(
            x0: i32, y0: i32, x1: i32, y1: i32, u0: i32, v0: i32, u1: i32, v1: i32, mask: u32,
            filter: u32
        );

        create_shader(stage: u32) -> Created<Shader>;
        shader_source(shader: Shader, source: &str);
        compile_shader(shader: Shader);
        get_shader_info_log(shader: Shader) -> String;
        delete_shader(shader: Shader);
        create_program() -> Created<Program>;
        attach_shader(program: Program, shader: Shader);
        bind_attrib_location(program: Program, location: u32, name: &str);
        link_program(program: Program);
        get_program_link_status(program: Program) -> bool;
        get_program_info_log(program: Program) -> String;
        get_uniform_location(program: Program, name: &str) -> Option<UniformLocation>;
        use_program(program: Option<Program>);
        uniform_1_i32(location: Option<&UniformLocation>, value: i32);
        delete_program(program: Program);

        create_vertex_array() -> Created<VertexArray>;
        delete_vertex_array(array: VertexArray);
        bind_vertex_array(array: Option<VertexArray>);
        enable_vertex_attrib_array(location: u32);
        disable_vertex_attrib_array(location: u32);
        vertex_attrib_4_f32(location: u32, x: f32, y: f32, z: f32, w: f32);
        // The layer gives these buffers only. The application answers for staying inside its own.
        vertex_attrib_pointer_f32(
            location: u32, size: i32, kind: u32, normalized: bool, stride: i32, offset: i32
        );
        draw_arrays(mode: u32, first: i32, count: i32);
        draw_elements(mode: u32, count: i32, kind: u32, offset: i32);
    }

    /// Keeps `code` for `glGetError`, unless an error came before it here or beneath.
    pub fn record_error(&self, code: u32) {
        let codes = [self.error.get(), self.get_error(), code];
        let first = codes.into_iter().find(|&code| code != gl::NO_ERROR);
        self.error.set(first.unwrap_or(gl::NO_ERROR));
    }

    pub fn take_error(&self) -> u32 {
        self.record_error(gl::NO_ERROR);
        self.error.replace(gl::NO_ERROR)
    }

    /// Gives the error of `calls` to the caller, and not to the application.
    pub fn checked(&self, calls: impl FnOnce()) -> Result {
        self.record_error(gl::NO_ERROR);
        calls();
        let code = self.get_error();
        require(
            code == gl::NO_ERROR,
            code,
            "the GL beneath refused the call",
        )
    }

    pub fn set_enabled(&self, capability: u32, on: bool) {
        // SAFETY: the context is current.
        unsafe {
            if on {
                self.raw.enable(capability)
            } else {
                self.raw.disable(capability)
            }
        }
    }

    /// For state of at most four numbers, which is all that the layer asks for.
    pub fn integers(&self, name: u32) -> [i32; 4] {
        let mut values = [0; 4];
        // SAFETY: the context is current, and there is room.
        unsafe { self.raw.get_parameter_i32_slice(name, &mut values) };
        values
    }

    pub fn integer(&self, name: u32) -> i32 {
        self.integers(name)[0]
    }

    /// As [`Self::integers`].
    pub fn floats(&self, name: u32) -> [f32; 4] {
        let mut values = [0.0; 4];
        // SAFETY: the context is current, and there is room.
        unsafe { self.raw.get_parameter_f32_slice(name, &mut values) };
        values
    }

    /// ES 1.1 takes any positive width, and draws with the nearest that it has.
    pub fn request_line_width(&self, width: f32) {
        let is_excess = !self.features.wide_lines && width > 1.0;
        if width > 0.0 {
            self.excess_line_width.set(is_excess.then_some(width));
        }
        self.line_width(if is_excess { 1.0 } else { width });
    }

    pub fn requested_line_width(&self) -> f32 {
        (self.excess_line_width.get()).unwrap_or_else(|| self.floats(gl::LINE_WIDTH)[0])
    }

    /// One of `GL_RED_BITS` to `GL_STENCIL_BITS`. A core profile has them only for attachments.
    pub fn bits(&self, name: u32) -> i32 {
        if !self.features.desktop {
            return self.integer(name);
        }
        let [of_window, of_object] = match name {
            gl::DEPTH_BITS => [gl::DEPTH, gl::DEPTH_ATTACHMENT],
            gl::STENCIL_BITS => [gl::STENCIL, gl::STENCIL_ATTACHMENT],
            _ => [self.integer(gl::DRAW_BUFFER) as u32, gl::COLOR_ATTACHMENT0],
        };
        let attachment = match (self.integer(gl::FRAMEBUFFER_BINDING), of_window) {
            (0, gl::BACK) => gl::BACK_LEFT,
            (0, gl::FRONT) => gl::FRONT_LEFT,
            (0, _) => of_window,
            _ => of_object,
        };
        let size = gl::FRAMEBUFFER_ATTACHMENT_RED_SIZE + (name - gl::RED_BITS);
        let mut bits = 0;
        // It is an error to ask about an attachment that is not there, which has no bits.
        let _ = self.checked(|| {
            bits = self.get_framebuffer_attachment_parameter_i32(gl::FRAMEBUFFER, attachment, size)
        });
        bits
    }

    pub fn bind_array_buffer(&self, name: u32) {
        self.bind_buffer(gl::ARRAY_BUFFER, handle(NativeBuffer, name));
    }

    pub fn bind_to_unit(&self, unit: usize, name: u32) {
        self.active_texture(gl::TEXTURE0 + unit as u32);
        self.bind_texture(gl::TEXTURE_2D, handle(NativeTexture, name));
    }

    pub fn has_texture(&self, name: u32) -> bool {
        handle(NativeTexture, name).is_some_and(|texture| self.is_texture(texture))
    }

    /// On desktop GL only.
    pub fn logic_op(&self, operation: u32) {
        if let Some(logic_op) = self.logic_op {
            // SAFETY: the context is current.
            unsafe { logic_op(operation) }
        }
    }

    pub fn uniform(&self, location: &UniformLocation, value: Value) {
        let (gl, at) = (&self.raw, Some(location));
        // SAFETY: the context is current, and each slice holds one whole value.
        unsafe {
            match value {
                Value::Float(value) => gl.uniform_1_f32(at, value),
                Value::Vec2(value) => gl.uniform_2_f32_slice(at, &value.to_array()),
                Value::Vec3(value) => gl.uniform_3_f32_slice(at, &value.to_array()),
                Value::Vec4(value) => gl.uniform_4_f32_slice(at, &value.to_array()),
                Value::Mat3(value) => {
                    gl.uniform_matrix_3_f32_slice(at, false, &value.to_cols_array())
                }
                Value::Mat4(value) => {
                    gl.uniform_matrix_4_f32_slice(at, false, &value.to_cols_array())
                }
            }
        }
    }

    /// A part, not empty, of the bound array buffer. It needs ES 3.0.
    pub fn read_buffer(&self, range: Range<usize>) -> Result<Vec<u8>> {
        let size = self.get_buffer_parameter_i32(gl::ARRAY_BUFFER, gl::BUFFER_SIZE);
        require_operation(
            range.end <= size as usize,
            "the draw reads past the end of a buffer",
        )?;
        // SAFETY: the context is current, and a mapping is as long as was asked until it is unmapped.
        unsafe {
            let (start, length) = (range.start as i32, range.len() as i32);
            let mapped =
                self.raw
                    .map_buffer_range(gl::ARRAY_BUFFER, start, length, gl::MAP_READ_BIT);
            require_operation(!mapped.is_null(), "a buffer cannot be read back")?;
            let bytes = std::slice::from_raw_parts(mapped, range.len()).to_vec();
            self.raw.unmap_buffer(gl::ARRAY_BUFFER);
            Ok(bytes)
        }
    }

    /// Defines a level of the bound texture, with no contents.
    pub fn allocate_level(&self, level: i32, [internal, format, kind]: [u32; 3], size: [u32; 2]) {
        let [width, height] = size.map(|side| side as i32);
        let nothing = PixelUnpackData::Slice(None);
        // SAFETY: the context is current, and there is no data to read.
        unsafe {
            self.raw.tex_image_2d(
                gl::TEXTURE_2D,
                level,
                internal as i32,
                width,
                height,
                0,
                format,
                kind,
                nothing,
            );
        }
    }

    /// Replaces a rectangle of the bound texture with rows of bytes that have no padding.
    pub fn write_texels(
        &self,
        level: i32,
        [x, y]: [i32; 2],
        size: [u32; 2],
        format: u32,
        bytes: &[u8],
    ) {
        let texel_bytes = match format {
            gl::ALPHA | gl::LUMINANCE | gl::RED => 1,
            gl::LUMINANCE_ALPHA | gl::RG => 2,
            gl::RGB => 3,
            _ => 4,
        };
        assert_eq!(
            bytes.len(),
            size[0] as usize * size[1] as usize * texel_bytes
        );
        let [width, height] = size.map(|side| side as i32);
        let data = PixelUnpackData::Slice(Some(bytes));
        // SAFETY: the context is current, and the length was checked above.
        self.unpadded(gl::UNPACK_ALIGNMENT, || unsafe {
            self.raw.tex_sub_image_2d(
                gl::TEXTURE_2D,
                level,
                x,
                y,
                width,
                height,
                format,
                gl::UNSIGNED_BYTE,
                data,
            );
        });
    }

    /// RGBA bytes from the framebuffer.
    pub fn read_pixels(&self, [x, y]: [i32; 2], size: [u32; 2]) -> Vec<u8> {
        let mut bytes = vec![0; size[0] as usize * size[1] as usize * 4];
        let [width, height] = size.map(|side| side as i32);
        let data = PixelPackData::Slice(Some(&mut bytes));
        // SAFETY: the context is current, and there is room for the rows.
        self.unpadded(gl::PACK_ALIGNMENT, || unsafe {
            self.raw
                .read_pixels(x, y, width, height, gl::RGBA, gl::UNSIGNED_BYTE, data);
        });
        bytes
    }

    fn unpadded(&self, alignment: u32, call: impl FnOnce()) {
        let before = self.integer(alignment);
        self.pixel_store_i32(alignment, 1);
        call();
        self.pixel_store_i32(alignment, before);
    }
}
