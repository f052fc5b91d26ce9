//! Loads the library, and makes the common objects.

use std::ffi::{CStr, c_char, c_void};
use std::path::PathBuf;
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use glow::HasContext;
use libloading::Library;

use crate::egl::*;

pub const NULL: usize = 0;
pub const RED: [u8; 4] = [255, 0, 0, 255];
pub const GREEN: [u8; 4] = [0, 255, 0, 255];
pub const BLUE: [u8; 4] = [0, 0, 255, 255];

/// Cargo builds it beside the test.
pub fn library_path() -> PathBuf {
    let test = std::env::current_exe().unwrap();
    test.with_file_name(libloading::library_filename("glkit_egl"))
}

// SAFETY: loading our library runs nothing.
pub static LIBRARY: LazyLock<Library> =
    LazyLock::new(|| unsafe { Library::new(library_path()) }.unwrap());

/// Calls an exported C function. The arguments and the result must have its types.
macro_rules! call {
    ($library:expr, $name:ident($($argument:expr),*) -> $result:ty) => {{
        let function: unsafe extern "system" fn($(call!(@any $argument)),*) -> $result =
            // SAFETY: each test passes the types that the function is specified to take.
            *unsafe { $library.get(stringify!($name).as_bytes()) }.unwrap();
        #[allow(unused_unsafe, reason = "calls may nest")]
        // SAFETY: as above.
        unsafe { function($($argument),*) }
    }};
    (@any $argument:expr) => { _ };
}

/// Calls an EGL function that returns a handle.
macro_rules! handle {
    ($name:ident $arguments:tt) => { call!($crate::rig::LIBRARY, $name $arguments -> usize) };
}

/// Calls an EGL function that must return `EGL_TRUE`.
macro_rules! succeeds {
    ($name:ident $arguments:tt) => {
        let result = call!($crate::rig::LIBRARY, $name $arguments -> u32);
        assert_eq!((result, $crate::rig::error()), (TRUE, SUCCESS), stringify!($name));
    };
}

/// Calls an EGL function that must return false or null, with this error.
macro_rules! fails {
    ($code:expr, $name:ident $arguments:tt $(-> $result:ty)?) => {
        let result = call!($crate::rig::LIBRARY, $name $arguments -> fails!(@type $($result)?));
        assert_eq!((result, $crate::rig::error()), (0, $code), stringify!($name));
    };
    (@type) => { u32 };
    (@type $result:ty) => { $result };
}

/// Calls an EGL function that writes an `EGLint` through its last argument.
macro_rules! query {
    ($name:ident($($argument:expr),*)) => {{
        let mut value = i32::MIN;
        succeeds!($name($($argument,)* &raw mut value));
        value
    }};
}

/// A pointer to an attribute list, which lasts to the end of the statement.
macro_rules! list {
    ($pairs:expr) => {
        $crate::rig::terminated(&$pairs).as_ptr()
    };
}

pub fn terminated(pairs: &[(i32, i32)]) -> Vec<i32> {
    pairs
        .iter()
        .flat_map(|&(name, value)| [name, value])
        .chain([NONE])
        .collect()
}

pub fn error() -> i32 {
    call!(LIBRARY, eglGetError() -> i32)
}

pub fn string(display: usize, name: i32) -> &'static str {
    let string = call!(LIBRARY, eglQueryString(display, name) -> *const c_char);
    assert!(!string.is_null());
    // SAFETY: EGL's strings are static.
    unsafe { CStr::from_ptr(string) }.to_str().unwrap()
}

pub fn exported(name: &str) -> Option<*const c_void> {
    // SAFETY: only the address is taken.
    unsafe { LIBRARY.get(name.as_bytes()) }
        .ok()
        .map(|symbol| *symbol)
}

/// GL through the exported symbols. It needs a current context.
pub fn gl() -> glow::Context {
    // SAFETY: these are the functions of those names.
    unsafe {
        glow::Context::from_loader_function(|name| exported(name).unwrap_or(std::ptr::null()))
    }
}

pub fn clear(color: [u8; 4]) {
    let [red, green, blue, alpha] = color.map(|channel| f32::from(channel) / 255.0);
    call!(LIBRARY, glClearColor(red, green, blue, alpha) -> ());
    call!(LIBRARY, glClear(glow::COLOR_BUFFER_BIT) -> ());
}

/// The read surface's first pixel.
pub fn pixel() -> [u8; 4] {
    let mut pixel = [0u8; 4];
    call!(LIBRARY, glReadPixels(0, 0, 1, 1, glow::RGBA, glow::UNSIGNED_BYTE, &raw mut pixel) -> ());
    pixel
}

pub fn integer(name: u32) -> i32 {
    // SAFETY: the tests ask only for single integers.
    unsafe { gl().get_parameter_i32(name) }
}

/// An initialised display, terminated when dropped. Displays belong to the whole process, so the
/// tests take turns.
pub struct Rig {
    pub display: usize,
    /// RGBA8888 with depth and stencil.
    pub config: usize,
    _turn: MutexGuard<'static, ()>,
}

impl Rig {
    pub fn new() -> Self {
        Self::on(PLATFORM_SURFACELESS_MESA, NULL)
    }

    pub fn on(platform: i32, native: usize) -> Self {
        Self::with(handle!(eglGetPlatformDisplay(platform, native, NULL)))
    }

    pub fn with(display: usize) -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        succeeds!(eglInitialize(display, NULL, NULL));
        let mut rig = Self {
            display,
            config: NULL,
            _turn,
        };
        rig.config = rig.choose(&[(ALPHA_SIZE, 8), (STENCIL_SIZE, 8)])[0];
        rig
    }

    /// Configs for pbuffers, unless `wanted` says otherwise.
    pub fn choose(&self, wanted: &[(i32, i32)]) -> Vec<usize> {
        let wanted = [&[(SURFACE_TYPE, PBUFFER_BIT)], wanted].concat();
        let mut configs = vec![NULL; 100];
        let count = query!(eglChooseConfig(
            self.display,
            list!(wanted),
            configs.as_mut_ptr(),
            100
        ));
        configs.truncate(count as usize);
        configs
    }

    pub fn context_with(&self, config: usize, share: usize, major: i32) -> usize {
        let context = handle!(eglCreateContext(
            self.display,
            config,
            share,
            list!([(CONTEXT_MAJOR_VERSION, major)])
        ));
        assert_eq!(error(), SUCCESS);
        context
    }

    pub fn context(&self) -> usize {
        self.context_with(self.config, NULL, 3)
    }

    pub fn pbuffer_with(&self, config: usize, attributes: &[(i32, i32)]) -> usize {
        let surface = handle!(eglCreatePbufferSurface(
            self.display,
            config,
            list!(attributes)
        ));
        assert_eq!(error(), SUCCESS);
        surface
    }

    pub fn pbuffer(&self) -> usize {
        self.pbuffer_with(self.config, &[(WIDTH, 8), (HEIGHT, 4)])
    }

    pub fn bind(&self, surface: usize, context: usize) {
        succeeds!(eglMakeCurrent(self.display, surface, surface, context));
    }

    pub fn size(&self, surface: usize) -> [i32; 2] {
        [WIDTH, HEIGHT].map(|name| query!(eglQuerySurface(self.display, surface, name)))
    }
}

impl Drop for Rig {
    fn drop(&mut self) {
        call!(LIBRARY, eglReleaseThread() -> u32);
        call!(LIBRARY, eglTerminate(self.display) -> u32);
    }
}
