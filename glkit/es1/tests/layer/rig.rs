//! The layer on the software driver, and calls that go to any ES 1.1.

use std::cell::Cell;
use std::ffi::{CStr, c_void};

use glkit_es1::{Layer, Sharegroup};
use glkit_gles::{Context, Settings, Surface, SurfaceColor, SurfaceFormat, Version};

pub mod gl {
    pub use glkit_es1::consts::*;
    pub use glow::*;
}

pub type Loader = fn(&CStr) -> *const c_void;

thread_local! {
    /// Where `gl!` finds its functions.
    pub static LOADER: Cell<Loader> = const { Cell::new(glkit_es1::proc_address) };
}

/// The function of this name, with the type of the layer's.
pub fn load<F: Copy>(_like: F, name: &str) -> F {
    let address = LOADER.get()(CStr::from_bytes_with_nul(name.as_bytes()).unwrap());
    assert!(!address.is_null(), "{name} is missing");
    // SAFETY: both are the specification's function.
    unsafe { std::mem::transmute_copy(&address) }
}

/// Makes ES 1.1 calls, and gives the last one's result.
macro_rules! gl {
    (@any $argument:expr) => { _ };
    ($($name:ident($($argument:expr),*));+ $(;)?) => {{$({
        let like: unsafe extern "system" fn($(gl!(@any $argument)),*) -> _ =
            glkit_es1::functions::$name;
        let function = $crate::rig::load(like, concat!(stringify!($name), "\0"));
        #[allow(unused_unsafe, reason = "calls may nest")]
        // SAFETY: each test passes pointers to as much as the call reads or writes.
        unsafe { function($($argument),*) }
    });+}};
}

pub fn driver_function(name: &CStr) -> *const c_void {
    glkit_gles::proc_address(name.to_str().unwrap())
}

/// The driver under the current layer.
pub fn beneath() -> glow::Context {
    // SAFETY: the rig's context is current.
    unsafe { glow::Context::from_loader_function_cstr(driver_function) }
}

pub const RGBA8: SurfaceFormat = SurfaceFormat {
    color: SurfaceColor::Rgba8,
    depth_bits: 24,
    stencil: true,
    multisampled: false,
};

/// A current context with a square surface.
pub struct Rig {
    context: Context,
    pub layer: Layer,
    pub group: Sharegroup,
}

impl Rig {
    pub fn new(version: Version, format: SurfaceFormat, side: u32) -> Self {
        let context = Context::new(version, Settings::from_env().unwrap()).unwrap();
        let surface = Surface::new(format, side, side).unwrap();
        Self::over(context, &surface, Sharegroup::default(), driver_function)
    }

    /// Another context of the same group, with one pixel. Its layer reaches the driver through `loader`.
    pub fn sharing(&self, loader: Loader) -> Self {
        let surface = Surface::new(RGBA8, 1, 1).unwrap();
        Self::over(
            self.context.new_sharing().unwrap(),
            &surface,
            self.group.clone(),
            loader,
        )
    }

    fn over(context: Context, surface: &Surface, group: Sharegroup, loader: Loader) -> Self {
        context.make_current().unwrap();
        context.set_surfaces(Some((surface, surface)));
        // SAFETY: the context is current, and these are its functions.
        let layer = unsafe { Layer::new(&loader, &group) }.unwrap();
        let rig = Self {
            context,
            layer,
            group,
        };
        rig.make_current();
        rig
    }

    pub fn make_current(&self) {
        self.context.make_current().unwrap();
        LOADER.set(glkit_es1::proc_address);
        // SAFETY: the context is current until another takes its place, with its own layer.
        unsafe { glkit_es1::set_current(Some(&self.layer)) };
    }
}

/// Runs a test on 8x8 pixels over ES 2.0 and over ES 3.0. It must leave no error.
pub fn on_both(test: impl Fn(&Rig)) {
    for version in [Version::Es2, Version::Es3] {
        println!("over {version:?}");
        test(&Rig::new(version, RGBA8, 8));
        assert_eq!(gl!(glGetError()), gl::NO_ERROR);
    }
}

pub fn pixel(x: i32, y: i32) -> [u8; 4] {
    let mut pixel = [0; 4];
    gl!(glReadPixels(
        x,
        y,
        1,
        1,
        gl::RGBA,
        gl::UNSIGNED_BYTE,
        pixel.as_mut_ptr().cast()
    ));
    pixel
}

/// Covers the viewport, with texture coordinates from 0 to 1, and gives the first pixel.
pub fn fill() -> [u8; 4] {
    static CORNERS: [i8; 8] = [-1, -1, 1, -1, -1, 1, 1, 1];
    static PLACES: [i8; 8] = [0, 0, 1, 0, 0, 1, 1, 1];
    gl! {
        glBindBuffer(gl::ARRAY_BUFFER, 0);
        glVertexPointer(2, gl::BYTE, 0, CORNERS.as_ptr().cast());
        glTexCoordPointer(2, gl::BYTE, 0, PLACES.as_ptr().cast());
        glEnableClientState(gl::VERTEX_ARRAY);
        glEnableClientState(gl::TEXTURE_COORD_ARRAY);
        glDrawArrays(gl::TRIANGLE_STRIP, 0, 4);
    }
    pixel(0, 0)
}

/// Gives the bound texture one texel, and enables it.
pub fn texel(format: u32, bytes: &[u8]) {
    gl! {
        glTexImage2D(gl::TEXTURE_2D, 0, format as i32, 1, 1, 0, format, gl::UNSIGNED_BYTE, bytes.as_ptr().cast());
        glEnable(gl::TEXTURE_2D);
    }
}
