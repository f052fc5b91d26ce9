//! The few XCB requests that presenting needs, from libraries loaded at run time.

#![allow(unsafe_code)]

use std::ffi::{c_char, c_int, c_void};
use std::fs::File;
use std::ptr::{null, null_mut};
use std::sync::LazyLock;

use libloading::Library;

type Raw = *mut c_void;

/// Identifies a request's reply or error.
#[repr(C)]
#[derive(Clone, Copy)]
struct Cookie(u32);

#[repr(C)]
struct Cursor<T> {
    item: *const T,
    remaining: c_int,
    index: c_int,
}

/// The start of `xcb_screen_t`.
#[repr(C)]
struct Screen {
    _before: [u32; 8],
    root_visual: u32,
}

/// The start of `xcb_depth_t`.
#[repr(C)]
struct Depth {
    depth: u8,
}

#[repr(C)]
struct Visual {
    id: u32,
    class: u8,
    _bits: u8,
    _entries: u16,
    masks: [u32; 3],
    _padding: u32,
}

/// The start of `xcb_query_extension_reply_t`.
#[repr(C)]
struct Extension {
    _header: [u32; 2],
    present: u8,
}

/// The start of the reply to `GetGeometry`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Geometry {
    _kind: u8,
    pub depth: u8,
    _between: [u16; 7],
    pub width: u16,
    pub height: u16,
}

/// The class of visual that windows must have.
pub const TRUE_COLOR: u8 = 4;
const Z_PIXMAP: u8 = 2;
/// The words of a `PutImage` request before its pixels, with room for a long length.
const PUT_IMAGE_HEADER: usize = 7;

/// Declares a static with a library's functions, or the reason why it cannot be loaded.
macro_rules! library {
    ($static:ident: $struct:ident = $file:literal; $($name:ident: $type:ty,)*) => {
        #[allow(non_snake_case, reason = "named as in the library")]
        #[cfg_attr(not(target_os = "linux"), allow(dead_code, reason = "only Linux shares memory"))]
        struct $struct {
            _library: Library,
            $($name: $type,)*
        }

        static $static: LazyLock<Result<$struct, String>> = LazyLock::new(|| {
            // SAFETY: these system libraries are harmless to load, the types are those of their
            // headers, and the static keeps the library loaded.
            let load = || unsafe {
                let library = Library::new($file)?;
                Ok($struct { $($name: *library.get(stringify!($name).as_bytes())?,)* _library: library })
            };
            load().map_err(|error: libloading::Error| format!("cannot load {}: {error}", $file))
        });
    };
}

library! { XCB: Xcb = "libxcb.so.1";
    xcb_connect: unsafe extern "C" fn(*const c_char, *mut c_int) -> Raw,
    xcb_disconnect: unsafe extern "C" fn(Raw),
    xcb_connection_has_error: unsafe extern "C" fn(Raw) -> c_int,
    xcb_get_file_descriptor: unsafe extern "C" fn(Raw) -> c_int,
    xcb_flush: unsafe extern "C" fn(Raw) -> c_int,
    xcb_generate_id: unsafe extern "C" fn(Raw) -> u32,
    xcb_request_check: unsafe extern "C" fn(Raw, Cookie) -> Raw,
    xcb_discard_reply: unsafe extern "C" fn(Raw, u32),
    xcb_get_extension_data: unsafe extern "C" fn(Raw, Raw) -> *const Extension,
    xcb_get_maximum_request_length: unsafe extern "C" fn(Raw) -> u32,
    xcb_get_setup: unsafe extern "C" fn(Raw) -> Raw,
    xcb_setup_roots_iterator: unsafe extern "C" fn(Raw) -> Cursor<Screen>,
    xcb_screen_next: unsafe extern "C" fn(*mut Cursor<Screen>),
    xcb_screen_allowed_depths_iterator: unsafe extern "C" fn(*const Screen) -> Cursor<Depth>,
    xcb_depth_next: unsafe extern "C" fn(*mut Cursor<Depth>),
    xcb_depth_visuals_iterator: unsafe extern "C" fn(*const Depth) -> Cursor<Visual>,
    xcb_visualtype_next: unsafe extern "C" fn(*mut Cursor<Visual>),
    xcb_get_geometry: unsafe extern "C" fn(Raw, u32) -> Cookie,
    xcb_get_geometry_reply: unsafe extern "C" fn(Raw, Cookie, *mut Raw) -> *mut Geometry,
    xcb_create_gc_checked: unsafe extern "C" fn(Raw, u32, u32, u32, *const u32) -> Cookie,
    xcb_free_gc_checked: unsafe extern "C" fn(Raw, u32) -> Cookie,
    xcb_put_image_checked:
        unsafe extern "C" fn(Raw, u8, u32, u32, u16, u16, i16, i16, u8, u8, u32, *const u32) -> Cookie,
}

library! { SHM: Shm = "libxcb-shm.so.0";
    xcb_shm_id: usize,
    xcb_shm_attach_fd_checked: unsafe extern "C" fn(Raw, u32, c_int, u8) -> Cookie,
    xcb_shm_detach_checked: unsafe extern "C" fn(Raw, u32) -> Cookie,
    xcb_shm_put_image_checked: unsafe extern "C" fn(
        Raw, u32, u32, u16, u16, u16, u16, u16, u16, i16, i16, u8, u8, u8, u32, u32,
    ) -> Cookie,
}

library! { XLIB: Xlib = "libX11.so.6";
    XDefaultScreen: unsafe extern "C" fn(Raw) -> c_int,
}

library! { BRIDGE: Bridge = "libX11-xcb.so.1";
    XGetXCBConnection: unsafe extern "C" fn(Raw) -> Raw,
}

unsafe extern "C" {
    fn free(memory: Raw);
}

/// A program's `Display *`.
#[derive(Clone, Copy, PartialEq)]
pub struct XlibDisplay(usize);

/// The other displays that `eglGetDisplay` may be given. Each begins with this symbol's address.
const FOREIGN_DISPLAYS: [(&str, &str); 2] = [
    ("libwayland-client.so.0", "wl_display_interface"),
    ("libgbm.so.1", "gbm_create_device"),
];

impl XlibDisplay {
    /// `None` for null, for a Wayland display and for a GBM device.
    ///
    /// # Safety
    /// `pointer` is one of those, or an Xlib display that is open whenever EGL uses it.
    pub unsafe fn new(pointer: Raw) -> Option<Self> {
        // SAFETY: each kind of display begins with a pointer.
        let first = unsafe { *pointer.cast::<Raw>().as_ref()? };
        let is_foreign = FOREIGN_DISPLAYS
            .iter()
            .any(|(library, symbol)| loaded_symbol(library, symbol) == Some(first));
        (!is_foreign).then(|| Self(pointer.expose_provenance()))
    }
}

/// A symbol's address, if the program has loaded its library.
#[cfg(target_os = "linux")]
fn loaded_symbol(library: &str, symbol: &str) -> Option<Raw> {
    let flags = libc::RTLD_LAZY | libc::RTLD_NOLOAD;
    // SAFETY: nothing is loaded, and only the symbol's address is taken.
    unsafe {
        let library = libloading::os::unix::Library::open(Some(library), flags).ok()?;
        Some(*library.get::<Raw>(symbol.as_bytes()).ok()?)
    }
}

#[cfg(not(target_os = "linux"))]
fn loaded_symbol(_library: &str, _symbol: &str) -> Option<Raw> {
    None
}

/// The items of one of the lists in a connection's setup.
///
/// # Safety
/// `next` is the function for this cursor, whose connection stays open for `'a`.
unsafe fn items<'a, T: 'a>(
    mut cursor: Cursor<T>,
    next: unsafe extern "C" fn(*mut Cursor<T>),
) -> impl Iterator<Item = *const T> + 'a {
    (0..cursor.remaining).map(move |_| {
        let item = cursor.item;
        // SAFETY: the cursor has an item left.
        unsafe { next(&mut cursor) };
        item
    })
}

pub struct Connection {
    xcb: &'static Xcb,
    raw: Raw,
    owned: bool,
    /// The visual that windows should have.
    pub visual: u32,
}

// SAFETY: XCB locks its connections itself.
unsafe impl Send for Connection {}
// SAFETY: as above.
unsafe impl Sync for Connection {}

/// Where a frame goes.
pub struct Image {
    pub window: u32,
    pub graphics_context: u32,
    pub depth: u8,
    pub size: [u16; 2],
}

/// A `GetGeometry` request on its way.
pub struct GeometryQuestion<'a>(&'a Connection, Cookie);

impl GeometryQuestion<'_> {
    /// `None` if there is no such window.
    pub fn wait(self) -> Option<Geometry> {
        let question = std::mem::ManuallyDrop::new(self);
        let (connection, mut error) = (question.0, null_mut());
        // SAFETY: the cookie is used once. The reply and the error are null or ours to free.
        unsafe {
            let reply =
                (connection.xcb.xcb_get_geometry_reply)(connection.raw, question.1, &mut error);
            let geometry = reply.as_ref().copied();
            free(reply.cast());
            free(error);
            geometry
        }
    }
}

impl Drop for GeometryQuestion<'_> {
    fn drop(&mut self) {
        self.0.send(self.1);
    }
}

impl Connection {
    /// Uses the program's display, or else connects to the server that `DISPLAY` names.
    pub fn open(display: Option<XlibDisplay>, screen: Option<i32>) -> Result<Self, String> {
        let xcb = XCB.as_ref()?;
        let mut default_screen = 0;
        let raw = match display {
            // SAFETY: an `XlibDisplay` is open.
            Some(XlibDisplay(address)) => unsafe {
                let display = std::ptr::with_exposed_provenance_mut(address);
                default_screen = (XLIB.as_ref()?.XDefaultScreen)(display);
                (BRIDGE.as_ref()?.XGetXCBConnection)(display)
            },
            // SAFETY: a null name stands for `DISPLAY`.
            None => unsafe { (xcb.xcb_connect)(null(), &mut default_screen) },
        };
        let mut connection = Self {
            xcb,
            raw,
            owned: display.is_none(),
            visual: 0,
        };
        // SAFETY: even a failed connection may be asked this.
        if unsafe { (xcb.xcb_connection_has_error)(raw) } != 0 {
            return Err("cannot connect to the X server; check DISPLAY".into());
        }
        let screen = screen.unwrap_or(default_screen);
        connection.visual = (connection.find_visual(screen as usize))
            .ok_or_else(|| format!("the X server has no screen {screen} with 24-bit RGB colour"))?;
        Ok(connection)
    }

    /// A visual with `0xRRGGBB` pixels: the root's own if that is one.
    fn find_visual(&self, screen: usize) -> Option<u32> {
        let xcb = self.xcb;
        // SAFETY: the setup lives as long as the connection, and is walked with its own cursors.
        unsafe {
            let screens = (xcb.xcb_setup_roots_iterator)((xcb.xcb_get_setup)(self.raw));
            let screen = items(screens, xcb.xcb_screen_next).nth(screen)?;
            items(
                (xcb.xcb_screen_allowed_depths_iterator)(screen),
                xcb.xcb_depth_next,
            )
            .filter(|&depth| (*depth).depth == 24)
            .flat_map(|depth| {
                items(
                    (xcb.xcb_depth_visuals_iterator)(depth),
                    xcb.xcb_visualtype_next,
                )
            })
            .map(|visual| &*visual)
            .filter(|visual| {
                visual.class == TRUE_COLOR && visual.masks == [0xFF_0000, 0xFF00, 0xFF]
            })
            .map(|visual| visual.id)
            .min_by_key(|&id| id != (*screen).root_visual)
        }
    }

    /// Sends a request without waiting, and ignores what comes of it.
    fn send(&self, request: Cookie) {
        // SAFETY: the connection is open, and the cookie is not used again.
        unsafe {
            (self.xcb.xcb_discard_reply)(self.raw, request.0);
            (self.xcb.xcb_flush)(self.raw);
        }
    }

    /// Makes a resource with a new id, and waits to see whether the server agrees.
    fn create(&self, request: impl FnOnce(u32) -> Cookie) -> Option<u32> {
        // SAFETY: the connection is open, and the error is null or ours to free.
        unsafe {
            let id = (self.xcb.xcb_generate_id)(self.raw);
            let error = (self.xcb.xcb_request_check)(self.raw, request(id));
            let created = error.is_null();
            free(error);
            created.then_some(id)
        }
    }

    pub fn ask_geometry(&self, window: u32) -> GeometryQuestion<'_> {
        // SAFETY: the connection is open.
        unsafe {
            let cookie = (self.xcb.xcb_get_geometry)(self.raw, window);
            (self.xcb.xcb_flush)(self.raw);
            GeometryQuestion(self, cookie)
        }
    }

    pub fn create_graphics_context(&self, window: u32) -> Option<u32> {
        // SAFETY: the connection is open, and an empty mask has no values.
        self.create(|id| unsafe {
            (self.xcb.xcb_create_gc_checked)(self.raw, id, window, 0, null())
        })
    }

    pub fn free_graphics_context(&self, id: u32) {
        // SAFETY: the connection is open.
        self.send(unsafe { (self.xcb.xcb_free_gc_checked)(self.raw, id) });
    }

    /// Has the server map a file for reading, if it is on this machine and has MIT-SHM 1.2.
    #[cfg(unix)]
    pub fn attach_memory(&self, file: File) -> Option<u32> {
        use std::os::fd::{BorrowedFd, IntoRawFd};
        use std::os::unix::net::UnixStream;

        let shm = SHM.as_ref().ok()?;
        // SAFETY: the connection is open, and so is its socket until it is disconnected.
        // `xcb_shm_id` is the extension's key. XCB closes the file once it has sent it.
        unsafe {
            // XCB closes a connection that is asked for a missing extension, or cannot pass a file.
            let key = std::ptr::with_exposed_provenance_mut(shm.xcb_shm_id);
            (self.xcb.xcb_get_extension_data)(self.raw, key)
                .as_ref()
                .filter(|extension| extension.present != 0)?;
            // One that has broken gives -1.
            let socket = (self.xcb.xcb_get_file_descriptor)(self.raw);
            let socket = (socket >= 0).then(|| BorrowedFd::borrow_raw(socket))?;
            UnixStream::from(socket.try_clone_to_owned().ok()?)
                .local_addr()
                .ok()?;
            self.create(|id| (shm.xcb_shm_attach_fd_checked)(self.raw, id, file.into_raw_fd(), 1))
        }
    }

    #[cfg(not(unix))]
    pub fn attach_memory(&self, _file: File) -> Option<u32> {
        None
    }

    pub fn detach_memory(&self, segment: u32) {
        if let Ok(shm) = &*SHM {
            // SAFETY: the connection is open.
            self.send(unsafe { (shm.xcb_shm_detach_checked)(self.raw, segment) });
        }
    }

    pub fn put_shared(&self, image: &Image, segment: u32, offset: u32) {
        let &Image {
            window,
            graphics_context,
            depth,
            size: [width, height],
        } = image;
        if let Ok(shm) = &*SHM {
            // SAFETY: the connection is open, and the server checks the extent.
            #[rustfmt::skip]
            let request = unsafe {
                (shm.xcb_shm_put_image_checked)(
                    self.raw, window, graphics_context, width, height, 0, 0, width, height, 0, 0,
                    depth, Z_PIXMAP, 0, segment, offset,
                )
            };
            self.send(request);
        }
    }

    /// Sends pixels through the socket, in bands that each fit in a request.
    pub fn put(&self, image: &Image, pixels: &[u32]) {
        let &Image {
            window,
            graphics_context,
            depth,
            size: [width, _],
        } = image;
        // SAFETY: the connection is open.
        let words = unsafe { (self.xcb.xcb_get_maximum_request_length)(self.raw) } as usize;
        let row = usize::from(width);
        let band_rows = (words.saturating_sub(PUT_IMAGE_HEADER) / row).max(1);
        for (index, band) in pixels.chunks(band_rows * row).enumerate() {
            let (top, height) = ((index * band_rows) as i16, (band.len() / row) as u16);
            // SAFETY: the connection is open, and the length is that of `band`.
            #[rustfmt::skip]
            let request = unsafe {
                (self.xcb.xcb_put_image_checked)(
                    self.raw, Z_PIXMAP, window, graphics_context, width, height, 0, top, 0, depth,
                    size_of_val(band) as u32, band.as_ptr(),
                )
            };
            self.send(request);
        }
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        if self.owned {
            // SAFETY: we opened it, and nothing uses it any more.
            unsafe { (self.xcb.xcb_disconnect)(self.raw) };
        }
    }
}
