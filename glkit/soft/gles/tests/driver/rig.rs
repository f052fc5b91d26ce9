//! A current context with a small framebuffer, and short ways to draw and to look at the result.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::{Cell, RefCell};
use std::ops::Deref;

pub use glkit_gles::Version::{Es2, Es3};
use glkit_gles::{Context, Settings, Version, proc_address};
pub use glow::{HasContext, PixelPackData, PixelUnpackData};

/// The width and height of the rig's framebuffer.
pub const SIDE: i32 = 4;

pub type Pixel = [u8; 4];
pub const CLEAR: Pixel = [0; 4];
pub const BLACK: Pixel = [0, 0, 0, 255];
pub const RED: Pixel = [255, 0, 0, 255];
pub const GREEN: Pixel = [0, 255, 0, 255];
pub const BLUE: Pixel = [0, 0, 255, 255];
pub const WHITE: Pixel = [255; 4];

/// A strip that covers the viewport.
pub const QUAD: [f32; 8] = [-1.0, -1.0, 1.0, -1.0, -1.0, 1.0, 1.0, 1.0];

/// An entry point by name, as a function of the given signature.
macro_rules! entry {
    ($name:ident($($parameter:ty),*) $(-> $result:ty)?) => {{
        type Function = unsafe extern "system" fn($($parameter),*) $(-> $result)?;
        let address = glkit_gles::proc_address(stringify!($name));
        std::mem::transmute::<*const std::ffi::c_void, Option<Function>>(address).unwrap()
    }};
}
pub(crate) use entry;

/// Makes a call, and checks the error that it raises and a part of the reason.
macro_rules! refused {
    ($gl:ident, $code:ident, $reason:literal, $call:expr) => {{
        $gl.assert_no_error();
        let _ = $call;
        $gl.assert_error(glow::$code, $reason);
    }};
}
pub(crate) use refused;

thread_local! {
    static LOG: RefCell<Vec<(log::Level, String)>> = const { RefCell::new(Vec::new()) };
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
    static LARGE_LEFT: Cell<usize> = const { Cell::new(usize::MAX) };
}

struct Spy;

impl log::Log for Spy {
    fn enabled(&self, _: &log::Metadata<'_>) -> bool {
        true
    }

    fn log(&self, record: &log::Record<'_>) {
        let _ = LOG.try_with(|log| {
            log.borrow_mut()
                .push((record.level(), record.args().to_string()))
        });
    }

    fn flush(&self) {}
}

/// The size from which [`granting`] counts an allocation.
pub const LARGE: usize = 256 << 10;

fn grant(layout: Layout) -> bool {
    ALLOCATIONS.set(ALLOCATIONS.get() + 1);
    layout.size() < LARGE || LARGE_LEFT.replace(LARGE_LEFT.get().saturating_sub(1)) > 0
}

/// Does something while this thread is refused all but its next `count` large allocations.
pub fn granting<R>(count: usize, action: impl FnOnce() -> R) -> R {
    LARGE_LEFT.set(count);
    let result = action();
    LARGE_LEFT.set(usize::MAX);
    result
}

unsafe impl GlobalAlloc for Spy {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if grant(layout) {
            unsafe { System.alloc(layout) }
        } else {
            std::ptr::null_mut()
        }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        if grant(layout) {
            unsafe { System.alloc_zeroed(layout) }
        } else {
            std::ptr::null_mut()
        }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Spy = Spy;

/// How often this thread has allocated.
pub fn allocations() -> usize {
    ALLOCATIONS.get()
}

pub fn start_log() {
    let _ = log::set_logger(&Spy);
    log::set_max_level(log::LevelFilter::Warn);
}

/// What this thread has logged since the last call.
pub fn take_log() -> Vec<(log::Level, String)> {
    LOG.take()
}

pub struct Rig {
    gl: glow::Context,
    pub context: Context,
    pub framebuffer: glow::Framebuffer,
    pub quad: glow::Buffer,
}

impl Deref for Rig {
    type Target = glow::Context;

    fn deref(&self) -> &glow::Context {
        &self.gl
    }
}

/// Every test also checks that it left no error unexplained.
impl Drop for Rig {
    fn drop(&mut self) {
        if !std::thread::panicking() && self.context.is_current() {
            self.assert_no_error();
        }
    }
}

impl Rig {
    /// With RGBA8 colour, depth and stencil, and [`QUAD`] as attribute 0.
    pub fn new(version: Version) -> Self {
        start_log();
        let context = Context::new(
            version,
            Settings {
                threads: Some(1),
                ..Settings::default()
            },
        )
        .unwrap();
        Self::with_context(context)
    }

    /// The same in a context that is not yet current.
    pub fn with_context(context: Context) -> Self {
        context.make_current().unwrap();
        unsafe {
            let gl = glow::Context::from_loader_function(proc_address);
            let (framebuffer, quad) = (
                gl.create_framebuffer().unwrap(),
                gl.create_buffer().unwrap(),
            );
            let gl = Self {
                gl,
                context,
                framebuffer,
                quad,
            };
            gl.bind_framebuffer(glow::FRAMEBUFFER, Some(framebuffer));
            gl.attach(glow::RGBA8, 0, &[glow::COLOR_ATTACHMENT0]);
            gl.attach(
                glow::DEPTH24_STENCIL8,
                0,
                &[glow::DEPTH_ATTACHMENT, glow::STENCIL_ATTACHMENT],
            );
            gl.viewport(0, 0, SIDE, SIDE);
            gl.bind_buffer(glow::ARRAY_BUFFER, Some(quad));
            gl.buffer_data_u8_slice(
                glow::ARRAY_BUFFER,
                bytemuck::cast_slice(&QUAD),
                glow::STATIC_DRAW,
            );
            gl.vertex_attrib_pointer_f32(0, 2, glow::FLOAT, false, 0, 0);
            gl.enable_vertex_attrib_array(0);
            gl
        }
    }

    #[track_caller]
    pub fn assert_no_error(&self) {
        assert_eq!(
            (unsafe { self.get_error() }, take_log()),
            (glow::NO_ERROR, vec![])
        );
    }

    #[track_caller]
    pub fn assert_error(&self, code: u32, reason: &str) {
        let log = take_log();
        assert_eq!(unsafe { self.get_error() }, code, "{log:?}");
        assert!(
            matches!(&log[..], [(_, line)] if line.contains(reason)),
            "{log:?}"
        );
    }

    /// Binds a new, empty framebuffer.
    pub fn new_framebuffer(&self) -> glow::Framebuffer {
        unsafe {
            let framebuffer = self.create_framebuffer().unwrap();
            self.bind_framebuffer(glow::FRAMEBUFFER, Some(framebuffer));
            framebuffer
        }
    }

    /// Attaches a new renderbuffer to the draw framebuffer.
    pub fn attach(&self, format: u32, samples: i32, points: &[u32]) -> glow::Renderbuffer {
        unsafe {
            let renderbuffer = self.create_renderbuffer().unwrap();
            self.bind_renderbuffer(glow::RENDERBUFFER, Some(renderbuffer));
            let storage = entry!(glRenderbufferStorageMultisampleAPPLE(
                u32, i32, u32, i32, i32
            ));
            storage(glow::RENDERBUFFER, samples, format, SIDE, SIDE);
            for &point in points {
                self.framebuffer_renderbuffer(
                    glow::FRAMEBUFFER,
                    point,
                    glow::RENDERBUFFER,
                    Some(renderbuffer),
                );
            }
            renderbuffer
        }
    }

    /// Binds a new framebuffer that draws to a new texture, which is bound too.
    pub fn texture_target(&self) -> (glow::Framebuffer, glow::Texture) {
        let (framebuffer, texture) = (self.new_framebuffer(), self.new_texture(glow::TEXTURE_2D));
        self.upload(0, SIDE, &[CLEAR; 16]);
        unsafe {
            self.framebuffer_texture_2d(
                glow::FRAMEBUFFER,
                glow::COLOR_ATTACHMENT0,
                glow::TEXTURE_2D,
                Some(texture),
                0,
            )
        };
        (framebuffer, texture)
    }

    /// Binds a new texture with nearest filtering.
    pub fn new_texture(&self, target: u32) -> glow::Texture {
        unsafe {
            let texture = self.create_texture().unwrap();
            self.bind_texture(target, Some(texture));
            self.set_filters(target, glow::NEAREST, glow::NEAREST);
            texture
        }
    }

    pub fn set_filters(&self, target: u32, min: u32, mag: u32) {
        unsafe {
            self.tex_parameter_i32(target, glow::TEXTURE_MIN_FILTER, min as i32);
            self.tex_parameter_i32(target, glow::TEXTURE_MAG_FILTER, mag as i32);
        }
    }

    /// Defines a square level of the bound 2D texture.
    pub fn upload(&self, level: i32, side: i32, pixels: &[Pixel]) {
        self.upload_as(
            glow::TEXTURE_2D,
            level,
            side,
            [glow::RGBA, glow::RGBA, glow::UNSIGNED_BYTE],
            pixels.as_flattened(),
        );
    }

    pub fn upload_as(
        &self,
        target: u32,
        level: i32,
        side: i32,
        [internal, format, data_type]: [u32; 3],
        bytes: &[u8],
    ) {
        let data = PixelUnpackData::Slice(Some(bytes).filter(|bytes| !bytes.is_empty()));
        unsafe {
            self.tex_image_2d(
                target,
                level,
                internal as i32,
                side,
                side,
                0,
                format,
                data_type,
                data,
            )
        };
    }

    pub fn new_buffer<T: bytemuck::Pod>(&self, target: u32, data: &[T]) -> glow::Buffer {
        unsafe {
            let buffer = self.create_buffer().unwrap();
            self.bind_buffer(target, Some(buffer));
            self.buffer_data_u8_slice(target, bytemuck::cast_slice(data), glow::STATIC_DRAW);
            buffer
        }
    }

    pub fn shader(&self, kind: u32, source: &str) -> glow::Shader {
        unsafe {
            let shader = self.create_shader(kind).unwrap();
            self.shader_source(shader, source);
            self.compile_shader(shader);
            shader
        }
    }

    pub fn get_attached_shaders(&self, program: glow::Program) -> [glow::Shader; 2] {
        let mut names = [0; 2];
        unsafe {
            entry!(glGetAttachedShaders(u32, i32, *mut i32, *mut u32))(
                program.0.get(),
                2,
                &mut 0,
                names.as_mut_ptr(),
            )
        };
        names.map(|name| glow::NativeShader(name.try_into().unwrap()))
    }

    pub fn get_shader_source(&self, shader: glow::Shader) -> String {
        let (mut len, mut text) = (0, [0; 999]);
        unsafe {
            entry!(glGetShaderSource(u32, i32, *mut i32, *mut u8))(
                shader.0.get(),
                999,
                &mut len,
                text.as_mut_ptr(),
            )
        };
        String::from_utf8_lossy(&text[..len as usize]).into()
    }

    /// Links and uses a program whose attributes `position` and `extra` are at 0 and 1.
    #[track_caller]
    pub fn program(&self, vertex: &str, fragment: &str) -> glow::Program {
        unsafe {
            let program = self.create_program().unwrap();
            for (kind, source) in [
                (glow::VERTEX_SHADER, vertex),
                (glow::FRAGMENT_SHADER, fragment),
            ] {
                let shader = self.shader(kind, source);
                assert!(
                    self.get_shader_compile_status(shader),
                    "{}",
                    self.get_shader_info_log(shader)
                );
                self.attach_shader(program, shader);
                self.delete_shader(shader);
            }
            self.bind_attrib_location(program, 0, "position");
            self.bind_attrib_location(program, 1, "extra");
            self.link_program(program);
            assert!(
                self.get_program_link_status(program),
                "{}",
                self.get_program_info_log(program)
            );
            self.use_program(Some(program));
            program
        }
    }

    /// A GLSL ES 1.00 program that draws an expression of `uv`, which runs from 0 to 1, and of
    /// `tint`, which is attribute 1. The uniform `z` is its depth.
    #[track_caller]
    pub fn paint(&self, declarations: &str, color: &str) -> glow::Program {
        self.program(
            "attribute vec2 position; attribute vec4 extra; uniform float z;
             varying vec2 uv; varying vec4 tint;
             void main() {
                 uv = position * 0.5 + 0.5; tint = extra;
                 gl_Position = vec4(position, z, 1.0); gl_PointSize = 1.0;
             }",
            &format!(
                "precision highp float; varying vec2 uv; varying vec4 tint; {declarations}
                 void main() {{ gl_FragColor = {color}; }}"
            ),
        )
    }

    /// The same in GLSL ES 3.00, with only `uv`.
    #[track_caller]
    pub fn paint3(&self, declarations: &str, color: &str) -> glow::Program {
        self.program(
            "#version 300 es\nin vec2 position; out vec2 uv;
             void main() { uv = position * 0.5 + 0.5; gl_Position = vec4(position, 0, 1); }",
            &format!(
                "#version 300 es\nprecision highp float; in vec2 uv; {declarations}
                 layout(location = 0) out vec4 color; void main() {{ color = {color}; }}"
            ),
        )
    }

    /// Uses a program that shows the 2D texture of unit 0.
    pub fn show_texture(&self) -> glow::Program {
        self.paint("uniform sampler2D image;", "texture2D(image, uv)")
    }

    /// Checks the exact value of an expression of `image`, a sampler of this shape on unit 0.
    #[track_caller]
    pub fn assert_lookup(&self, shape: &str, lookup: &str, wanted: [f32; 4]) {
        self.paint3(
            &format!("uniform highp sampler{shape} image; uniform vec4 wanted;"),
            &format!("vec4(equal({lookup}, wanted))"),
        );
        unsafe { self.uniform_4_f32_slice(self.at("wanted").as_ref(), &wanted) };
        assert_eq!(self.drawn(), WHITE, "{lookup} is not {wanted:?}");
    }

    /// A uniform of the current program.
    pub fn at(&self, name: &str) -> Option<glow::UniformLocation> {
        unsafe {
            self.get_uniform_location(
                self.get_parameter_program(glow::CURRENT_PROGRAM).unwrap(),
                name,
            )
        }
    }

    pub fn tint(&self, color: Pixel) {
        let [red, green, blue, alpha] = color.map(|channel| f32::from(channel) / 255.0);
        unsafe { self.vertex_attrib_4_f32(1, red, green, blue, alpha) };
    }

    pub fn fill(&self, color: Pixel) {
        let [red, green, blue, alpha] = color.map(|channel| f32::from(channel) / 255.0);
        unsafe {
            self.clear_color(red, green, blue, alpha);
            self.clear(glow::COLOR_BUFFER_BIT | glow::DEPTH_BUFFER_BIT | glow::STENCIL_BUFFER_BIT);
        }
    }

    pub fn draw(&self) {
        unsafe { self.draw_arrays(glow::TRIANGLE_STRIP, 0, 4) };
    }

    /// Draws into one column of pixels.
    pub fn draw_column(&self, x: i32) {
        unsafe {
            self.viewport(x, 0, 1, SIDE);
            self.draw();
            self.viewport(0, 0, SIDE, SIDE);
        }
    }

    /// The read framebuffer, bottom row first.
    #[track_caller]
    pub fn pixels(&self) -> [[Pixel; 4]; 4] {
        let mut pixels = [[[7; 4]; 4]; 4];
        let data = PixelPackData::Slice(Some(bytemuck::bytes_of_mut(&mut pixels)));
        unsafe { self.read_pixels(0, 0, SIDE, SIDE, glow::RGBA, glow::UNSIGNED_BYTE, data) };
        self.assert_no_error();
        pixels
    }

    /// The colour of a read framebuffer that has only one.
    #[track_caller]
    pub fn color(&self) -> Pixel {
        let pixels = self.pixels();
        assert_eq!(pixels, [[pixels[0][0]; 4]; 4]);
        pixels[0][0]
    }

    #[track_caller]
    pub fn drawn(&self) -> Pixel {
        self.draw();
        self.color()
    }

    /// Bottom left, bottom right, top left, top right.
    #[track_caller]
    pub fn corners(&self) -> [Pixel; 4] {
        let pixels = self.pixels();
        [pixels[0][0], pixels[0][3], pixels[3][0], pixels[3][3]]
    }
}
