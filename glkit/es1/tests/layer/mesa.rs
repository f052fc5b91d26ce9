//! Compares the layer's pictures with those of Mesa's own ES 1.1.

use std::cell::Cell;
use std::ffi::{CStr, c_char, c_void};
use std::ops::Range;
use std::path::Path;
use std::sync::LazyLock;

use glkit_es1::{Layer, Sharegroup};
use glkit_gles::Version;
use libloading::Library;

use crate::rig::{LOADER, Loader, RGBA8, Rig, gl};
use crate::scene::{self, SIDE};

// SAFETY: the system's libEGL is sound to load.
static EGL: LazyLock<Library> = LazyLock::new(|| unsafe { Library::new("libEGL.so.1") }.unwrap());

/// Calls an EGL function, whose handles are `usize`.
macro_rules! egl {
    ($name:ident($($argument:expr),*) -> $result:ty) => {{
        // SAFETY: each use passes the types that the function is specified to take.
        unsafe {
            let function: unsafe extern "system" fn($(gl!(@any $argument)),*) -> $result =
                *EGL.get(stringify!($name).as_bytes()).unwrap();
            function($($argument),*)
        }
    }};
}

/// A pixel is inexact if a channel is further than this from Mesa's, which rounding in a texture's
/// filter and again in blending cannot explain. At most 1% of all drawn pixels may be.
const INEXACT_LEVELS: u8 = 2;
/// A pixel is stray past this, which is that rounding times a combiner's greatest scale.
const STRAY_LEVELS: u8 = 8;
/// For each picture. The edge of a point may land on either side of a row of pixels, and the largest
/// has 16 on each of its four.
const MAX_STRAY: usize = 64;

const PLATFORM_SURFACELESS: u32 = 0x31DD;
const OPENGL_ES_API: u32 = 0x30A0;
const OPENGL_API: u32 = 0x30A2;
const MAJOR_VERSION: i32 = 0x3098;
const MINOR_VERSION: i32 = 0x30FB;
const NONE: i32 = 0x3038;

fn mesa_function(name: &CStr) -> *const c_void {
    egl!(eglGetProcAddress(name.as_ptr()) -> *const c_void)
}

/// Mesa gives its latest version to whoever asks for an earlier one, so this hides the number.
fn older_function<const DESKTOP: bool>(name: &CStr) -> *const c_void {
    extern "system" fn get_string<const DESKTOP: bool>(name: u32) -> *const c_char {
        // SAFETY: that is its signature.
        let real: extern "system" fn(u32) -> *const c_char =
            unsafe { std::mem::transmute(mesa_function(c"glGetString")) };
        match name {
            gl::VERSION if DESKTOP => c"3.3".as_ptr(),
            gl::VERSION => c"OpenGL ES 2.0".as_ptr(),
            _ => real(name),
        }
    }
    if name == c"glGetString" {
        get_string::<DESKTOP> as *const _
    } else {
        counting_function(name)
    }
}

const ES2_FUNCTION: Loader = older_function::<false>;
const GL33_FUNCTION: Loader = older_function::<true>;

thread_local! {
    static FIXED_ARRAYS: Cell<usize> = const { Cell::new(0) };
}

/// Mesa's functions, with the arrays of `GL_FIXED` that reach them counted in [`FIXED_ARRAYS`].
fn counting_function(name: &CStr) -> *const c_void {
    extern "system" fn pointer(
        at: u32,
        size: i32,
        kind: u32,
        normalized: u8,
        stride: i32,
        offset: usize,
    ) {
        FIXED_ARRAYS.set(FIXED_ARRAYS.get() + usize::from(kind == gl::FIXED));
        // SAFETY: that is its signature.
        let real: extern "system" fn(u32, i32, u32, u8, i32, usize) =
            unsafe { std::mem::transmute(mesa_function(c"glVertexAttribPointer")) };
        real(at, size, kind, normalized, stride, offset);
    }
    if name == c"glVertexAttribPointer" {
        pointer as *const _
    } else {
        mesa_function(name)
    }
}

/// One of Mesa's contexts, with or without the layer over it.
struct Mesa {
    display: usize,
    context: usize,
    layer: Option<Layer>,
}

impl Mesa {
    fn new(api: u32, [major, minor]: [i32; 2], beneath: Option<Loader>) -> Self {
        let display = egl!(eglGetPlatformDisplay(PLATFORM_SURFACELESS, 0usize, 0usize) -> usize);
        assert_eq!(egl!(eglInitialize(display, 0usize, 0usize) -> u32), 1);
        assert_eq!(egl!(eglBindAPI(api) -> u32), 1);
        let attributes = [MAJOR_VERSION, major, MINOR_VERSION, minor, NONE];
        let context = egl!(eglCreateContext(display, 0usize, 0usize, attributes.as_ptr()) -> usize);
        let mut mesa = Self {
            display,
            context,
            layer: None,
        };
        mesa.make_current();
        // SAFETY: the context is current. Mesa's desktop GL takes ES shaders as they are.
        mesa.layer =
            beneath.map(|loader| unsafe { Layer::new(&loader, &Sharegroup::default()) }.unwrap());
        mesa
    }

    fn make_current(&self) {
        assert_eq!(
            egl!(eglMakeCurrent(self.display, 0usize, 0usize, self.context) -> u32),
            1
        );
        LOADER.set(if self.layer.is_some() {
            glkit_es1::proc_address
        } else {
            mesa_function
        });
        // SAFETY: the context is current until another takes its place, with its own layer.
        unsafe { glkit_es1::set_current(self.layer.as_ref()) };
    }
}

/// Draws the picture for a seed.
type Painter = Box<dyn Fn(u64) -> [Vec<u8>; 2]>;

fn painter(make_current: impl Fn() + 'static) -> Painter {
    make_current();
    scene::make_target();
    Box::new(move |seed| {
        make_current();
        scene::draw(seed)
    })
}

fn on_mesa(api: u32, version: [i32; 2], beneath: Option<Loader>) -> Painter {
    let mesa = Mesa::new(api, version, beneath);
    painter(move || mesa.make_current())
}

fn on_our_driver(version: Version) -> Painter {
    let rig = Rig::new(version, RGBA8, 1);
    painter(move || rig.make_current())
}

fn differing(one: &[u8], other: &[u8], levels: u8) -> usize {
    let pairs = one.chunks(4).zip(other.chunks(4));
    pairs
        .filter(|(one, other)| one.iter().zip(*other).any(|(a, b)| a.abs_diff(*b) > levels))
        .count()
}

/// Saves the pictures one above the other, without their alpha.
fn save(name: &str, pictures: [&[u8]; 2]) {
    let colors = pictures
        .concat()
        .chunks(4)
        .flat_map(|pixel| pixel[..3].to_vec())
        .collect();
    let image = image::RgbImage::from_raw(SIDE as u32, 2 * SIDE as u32, colors).unwrap();
    image
        .save(Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("es1-{name}.png")))
        .unwrap();
}

#[derive(Debug, Default)]
struct Totals {
    pictures: usize,
    /// Those in which Mesa changed nothing.
    blank: usize,
    /// The pixels that Mesa changed.
    drawn: usize,
    inexact: usize,
    /// The most stray pixels in one picture.
    most_stray: usize,
    failed: Vec<String>,
}

impl Totals {
    fn add(&mut self, name: &str, backdrop: &[u8], [expected, found]: [&[u8]; 2]) {
        let (drawn, stray) = (
            differing(backdrop, expected, 0),
            differing(expected, found, STRAY_LEVELS),
        );
        self.pictures += 1;
        self.blank += usize::from(drawn == 0);
        self.drawn += drawn;
        self.inexact += differing(expected, found, INEXACT_LEVELS);
        self.most_stray = self.most_stray.max(stray);
        if stray > MAX_STRAY {
            save(name, [expected, found]);
            self.failed.push(format!("{name}: {stray} pixels"));
        }
    }

    fn check(self) {
        println!("{self:?}");
        let Self {
            pictures,
            blank,
            drawn,
            inexact,
            failed,
            ..
        } = self;
        assert!(failed.is_empty(), "see es1-*.png in target/tmp: {failed:?}");
        assert!(inexact * 100 <= drawn, "too many pixels are inexact");
        assert!(
            blank * 5 <= pictures && drawn >= 200 * pictures,
            "too little was drawn"
        );
    }
}

/// `GLKIT_ES1_SEEDS=first..end` chooses others.
fn seeds() -> Range<u64> {
    let text = std::env::var("GLKIT_ES1_SEEDS").unwrap_or("0..100".to_owned());
    let (first, end) = text.split_once("..").unwrap();
    first.parse().unwrap()..end.parse().unwrap()
}

#[test]
#[ignore = "needs Mesa's EGL with OpenGL ES 1.1"]
fn random_state_draws_what_mesa_draws() {
    let reference = on_mesa(OPENGL_ES_API, [1, 1], None);
    let ours = [("es2", Version::Es2), ("es3", Version::Es3)]
        .map(|(name, version)| (name, on_our_driver(version)));
    let hosted = [
        (
            "mesa-es2",
            on_mesa(OPENGL_ES_API, [2, 0], Some(ES2_FUNCTION)),
        ),
        (
            "mesa-es3",
            on_mesa(OPENGL_ES_API, [3, 0], Some(mesa_function)),
        ),
        (
            "mesa-core",
            on_mesa(OPENGL_API, [3, 3], Some(mesa_function)),
        ),
    ];
    let mut totals = Totals::default();
    for seed in seeds() {
        let [backdrop, expected] = reference(seed);
        for (name, painter) in [&ours[seed as usize % 2], &hosted[seed as usize % 3]] {
            let [_, found] = painter(seed);
            totals.add(&format!("{seed}-{name}"), &backdrop, [&expected, &found]);
        }
    }
    totals.check();
}

/// The pictures are not quite the same, because llvmpipe divides a fixed-point number by 65,535.
#[test]
#[ignore = "needs Mesa's EGL with OpenGL 4.1"]
fn fixed_arrays_are_converted_for_desktop_gl_before_4_1() {
    let [as_given, converting] =
        [counting_function, GL33_FUNCTION].map(|loader| on_mesa(OPENGL_API, [3, 3], Some(loader)));
    let (mut totals, mut fixed_arrays) = (Totals::default(), 0);
    for seed in 0..24 {
        let [backdrop, expected] = as_given(seed);
        fixed_arrays += FIXED_ARRAYS.take();
        let [_, found] = converting(seed);
        assert_eq!(FIXED_ARRAYS.take(), 0, "seed {seed}");
        totals.add(&format!("{seed}-fixed"), &backdrop, [&expected, &found]);
    }
    assert!(fixed_arrays >= 10, "only {fixed_arrays} arrays were fixed");
    totals.check();
}
