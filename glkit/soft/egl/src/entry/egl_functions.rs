//! The `egl*` functions. Handles and returned pointers are passed as `usize`.

use std::ffi::{CStr, c_char, c_ulong, c_void};

use super::{attributes, call, gl_functions, put, put_handles};
use crate::config::{self, Config};
use crate::display::{self, Display, with};
use crate::egl::{self, TRUE};
use crate::error::{Error, Result, unknown_attribute};
use crate::platform::{self, Native};
use crate::x11::XlibDisplay;
use crate::{Attribute, current};

/// Defines and exports functions whose bodies give a `Result`, and `find` for their addresses.
macro_rules! functions {
    ($($name:ident($($argument:ident: $type:ty),*) -> $result:ty $body:block)*) => {
        $(
            #[allow(unused_unsafe, reason = "not every call has a pointer")]
            unsafe extern "system" fn $name($($argument: $type),*) -> $result {
                // SAFETY: the program's pointers are valid for what the specification has this
                // call read and write.
                call(stringify!($name), || unsafe { $body })
            }
        )*

        /// The address of an exported symbol could resolve to another library's, so `find` gives
        /// the private functions.
        mod exported {
            use super::{c_char, c_ulong, c_void};
            $(
                #[unsafe(no_mangle)]
                unsafe extern "system" fn $name($($argument: $type),*) -> $result {
                    // SAFETY: the same function.
                    unsafe { super::$name($($argument),*) }
                }
            )*
        }

        fn find(name: &str) -> Option<*const c_void> {
            match name {
                $(stringify!($name) => Some($name as *const _),)*
                "eglGetError" => Some(take_error as *const _),
                _ => None,
            }
        }
    };
}

extern "system" fn take_error() -> i32 {
    current::ERROR.replace(egl::SUCCESS)
}

#[unsafe(no_mangle)]
extern "system" fn eglGetError() -> i32 {
    take_error()
}

fn done(result: Result) -> Result<u32> {
    result.map(|()| TRUE)
}

fn address(string: &'static CStr) -> usize {
    string.as_ptr().expose_provenance()
}

/// # Safety
/// On the X11 platform, `native` is null or an open Xlib display.
unsafe fn platform_display(
    platform: i32,
    native: *mut c_void,
    attributes: &[Attribute],
) -> Result<usize> {
    // SAFETY: the caller's promise, and this is called on the X11 platform only.
    let xlib = || unsafe { XlibDisplay::new(native) };
    Native::new(platform, native.addr(), xlib, attributes).map(Display::handle_for)
}

/// # Safety
/// On a display with windows, `window` is null or points to an X window's id.
unsafe fn platform_window(
    display: usize,
    config: usize,
    window: *const c_ulong,
    attributes: &[Attribute],
) -> Result<usize> {
    with(display, |objects| {
        objects.platform.connection()?;
        // SAFETY: the caller's promise, since the display has windows.
        let id = unsafe { window.as_ref() }.map_or(0, |&id| id as usize);
        objects.create_window_surface(config, id, attributes)
    })
}

fn refuse_pixmap(display: usize, config: usize) -> Result<usize> {
    let config = with(display, |objects| objects.config(config))?;
    ensure!(
        config.windows,
        BAD_NATIVE_PIXMAP,
        "this display has no pixmaps"
    );
    Err(error!(BAD_MATCH, "no config supports pixmaps"))
}

functions! {
    eglGetProcAddress(name: *const c_char) -> usize {
        ensure!(!name.is_null(), BAD_PARAMETER, "the name is null");
        let name = CStr::from_ptr(name).to_string_lossy();
        Ok(find(&name).unwrap_or_else(|| gl_functions::find(&name)).expose_provenance())
    }

    eglGetDisplay(native: *mut c_void) -> usize {
        Ok(match XlibDisplay::new(native) {
            None if native.is_null() => Display::handle_for(Native::Default),
            None => 0,
            display => Display::handle_for(Native::X11 { display, screen: None }),
        })
    }
    eglGetPlatformDisplay(platform: i32, native: *mut c_void, list: *const isize) -> usize {
        platform_display(platform, native, &attributes(list)?)
    }
    eglGetPlatformDisplayEXT(platform: i32, native: *mut c_void, list: *const i32) -> usize {
        platform_display(platform, native, &attributes(list)?)
    }
    eglInitialize(display: usize, major: *mut i32, minor: *mut i32) -> u32 {
        Display::find(display)?.initialize()?;
        // Either pointer may be null.
        let _ = (put(major, 1), put(minor, 5));
        Ok(TRUE)
    }
    eglTerminate(display: usize) -> u32 {
        Display::find(display)?.terminate();
        Ok(TRUE)
    }
    eglQueryString(display: usize, name: i32) -> usize { display::string(display, name).map(address) }

    eglQueryDevicesEXT(room: i32, list: *mut usize, count: *mut i32) -> u32 {
        ensure!(list.is_null() || room > 0, BAD_PARAMETER, "there is no room for a device");
        put_handles([platform::DEVICE].into_iter(), list, room, count)
    }
    eglQueryDeviceStringEXT(device: usize, name: i32) -> usize {
        platform::device_string(device, name).map(address)
    }
    eglQueryDeviceAttribEXT(device: usize, name: i32, _value: *mut isize) -> u32 {
        platform::check_device(device).and(Err(unknown_attribute(name)))
    }
    eglQueryDisplayAttribEXT(display: usize, name: i32, value: *mut isize) -> u32 {
        with(display, |_| match name {
            egl::DEVICE_EXT => put(value, platform::DEVICE as isize),
            _ => Err(unknown_attribute(name)),
        })
    }

    eglGetConfigs(display: usize, list: *mut usize, room: i32, count: *mut i32) -> u32 {
        let configs = with(display, |objects| Ok(Config::all(objects.platform.windows)))?;
        put_handles(configs.map(|config| config.id), list, room, count)
    }
    eglChooseConfig(
        display: usize, wanted: *const i32, list: *mut usize, room: i32, count: *mut i32
    ) -> u32 {
        let windows = with(display, |objects| Ok(objects.platform.windows))?;
        let configs = config::choose(windows, &attributes(wanted)?)?;
        put_handles(configs.iter().map(|config| config.id), list, room, count)
    }
    eglGetConfigAttrib(display: usize, config: usize, name: i32, value: *mut i32) -> u32 {
        put(value, with(display, |objects| objects.config_attribute(config, name))?)
    }

    eglCreatePbufferSurface(display: usize, config: usize, list: *const i32) -> usize {
        with(display, |objects| objects.create_pbuffer(config, &attributes(list)?))
    }
    eglCreateWindowSurface(display: usize, config: usize, id: usize, list: *const i32) -> usize {
        with(display, |objects| objects.create_window_surface(config, id, &attributes(list)?))
    }
    eglCreatePlatformWindowSurface(
        display: usize, config: usize, window: *const c_ulong, list: *const isize
    ) -> usize {
        platform_window(display, config, window, &attributes(list)?)
    }
    eglCreatePlatformWindowSurfaceEXT(
        display: usize, config: usize, window: *const c_ulong, list: *const i32
    ) -> usize {
        platform_window(display, config, window, &attributes(list)?)
    }
    eglDestroySurface(display: usize, surface: usize) -> u32 {
        done(with(display, |objects| objects.destroy_surface(surface)))
    }
    eglQuerySurface(display: usize, surface: usize, name: i32, value: *mut i32) -> u32 {
        current::query_surface(display, surface, name)?.map_or(Ok(TRUE), |found| put(value, found))
    }
    eglSurfaceAttrib(display: usize, surface: usize, name: i32, value: i32) -> u32 {
        done(with(display, |objects| objects.surface(surface)?.set_attribute(name, value)))
    }
    eglSwapBuffers(display: usize, surface: usize) -> u32 {
        done(current::swap_buffers(display, surface))
    }
    eglSwapInterval(display: usize, _interval: i32) -> u32 {
        done(current::check_swap_interval(display))
    }

    eglBindAPI(api: i32) -> u32 {
        ensure!(api == egl::OPENGL_ES_API, BAD_PARAMETER, "the only API is OpenGL ES");
        Ok(TRUE)
    }
    eglQueryAPI() -> i32 { Ok(egl::OPENGL_ES_API) }
    eglCreateContext(display: usize, config: usize, share: usize, list: *const i32) -> usize {
        with(display, |objects| objects.create_context(config, share, &attributes(list)?))
    }
    eglDestroyContext(display: usize, context: usize) -> u32 {
        done(with(display, |objects| objects.destroy_context(context)))
    }
    eglQueryContext(display: usize, context: usize, name: i32, value: *mut i32) -> u32 {
        put(value, with(display, |objects| objects.context(context)?.attribute(name))?)
    }
    eglMakeCurrent(display: usize, draw: usize, read: usize, context: usize) -> u32 {
        done(current::make(display, draw, read, context))
    }
    eglReleaseThread() -> u32 {
        current::release();
        Ok(TRUE)
    }
    eglGetCurrentDisplay() -> usize { Ok(current::get().map_or(0, |binding| binding.display)) }
    eglGetCurrentContext() -> usize {
        Ok(current::get().map_or(0, |binding| binding.context.handle))
    }
    eglGetCurrentSurface(role: i32) -> usize {
        let index = [egl::DRAW, egl::READ].iter().position(|&known| known == role);
        let index = index.ok_or_else(|| error!(BAD_PARAMETER, "give EGL_DRAW or EGL_READ"))?;
        Ok(current::get().and_then(|binding| binding.surfaces).map_or(0, |both| both[index].handle))
    }

    eglWaitClient() -> u32 {
        current::finish();
        Ok(TRUE)
    }
    eglWaitGL() -> u32 { Ok(eglWaitClient()) }
    eglWaitNative(engine: i32) -> u32 {
        ensure!(engine == egl::CORE_NATIVE_ENGINE, BAD_PARAMETER, "give EGL_CORE_NATIVE_ENGINE");
        Ok(TRUE)
    }
    eglCreateSync(display: usize, kind: i32, list: *const isize) -> usize {
        with(display, |objects| objects.create_fence(kind, &attributes(list)?))
    }
    eglCreateSyncKHR(display: usize, kind: i32, list: *const i32) -> usize {
        let created = with(display, |objects| objects.create_fence(kind, &attributes(list)?));
        // The extension has another code for an unknown type.
        created.map_err(|error| match error.code {
            egl::BAD_PARAMETER => Error { code: egl::BAD_ATTRIBUTE, ..error },
            _ => error,
        })
    }
    eglDestroySync(display: usize, fence: usize) -> u32 {
        done(with(display, |objects| objects.destroy_fence(fence)))
    }
    eglDestroySyncKHR(display: usize, fence: usize) -> u32 {
        done(with(display, |objects| objects.destroy_fence(fence)))
    }
    eglClientWaitSync(display: usize, fence: usize, _flags: i32, _timeout: u64) -> i32 {
        with(display, |objects| objects.check_fence(fence)).and(Ok(egl::CONDITION_SATISFIED))
    }
    eglClientWaitSyncKHR(display: usize, fence: usize, _flags: i32, _timeout: u64) -> i32 {
        with(display, |objects| objects.check_fence(fence)).and(Ok(egl::CONDITION_SATISFIED))
    }
    eglWaitSync(display: usize, fence: usize, flags: i32) -> u32 {
        done(with(display, |objects| objects.wait_fence(fence, flags)))
    }
    eglWaitSyncKHR(display: usize, fence: usize, flags: i32) -> u32 {
        done(with(display, |objects| objects.wait_fence(fence, flags)))
    }
    eglGetSyncAttrib(display: usize, fence: usize, name: i32, value: *mut isize) -> u32 {
        put(value, with(display, |objects| objects.fence_attribute(fence, name))? as isize)
    }
    eglGetSyncAttribKHR(display: usize, fence: usize, name: i32, value: *mut i32) -> u32 {
        put(value, with(display, |objects| objects.fence_attribute(fence, name))?)
    }

    // What follows needs features that no config or context has, and gives the errors for that.
    eglCreatePixmapSurface(display: usize, config: usize, _id: usize, _list: usize) -> usize {
        refuse_pixmap(display, config)
    }
    eglCreatePlatformPixmapSurface(display: usize, config: usize, _id: usize, _list: usize) -> usize {
        refuse_pixmap(display, config)
    }
    eglCreatePlatformPixmapSurfaceEXT(
        display: usize, config: usize, _id: usize, _list: usize
    ) -> usize {
        refuse_pixmap(display, config)
    }
    eglCopyBuffers(display: usize, surface: usize, _pixmap: usize) -> u32 {
        with(display, |objects| objects.surface(surface))?;
        Err(error!(BAD_NATIVE_PIXMAP, "pixmaps are not supported"))
    }
    eglCreatePbufferFromClientBuffer(
        display: usize, _kind: i32, _buffer: usize, config: usize, _list: usize
    ) -> usize {
        with(display, |objects| objects.config(config))?;
        Err(error!(BAD_PARAMETER, "there is no OpenVG, so no client buffer"))
    }
    eglBindTexImage(display: usize, surface: usize, buffer: i32) -> u32 {
        done(with(display, |objects| objects.surface(surface)?.refuse_texture(buffer)))
    }
    eglReleaseTexImage(display: usize, surface: usize, buffer: i32) -> u32 {
        done(with(display, |objects| objects.surface(surface)?.refuse_texture(buffer)))
    }
    eglCreateImage(display: usize, context: usize, _kind: i32, _name: usize, _list: usize) -> usize {
        with(display, |objects| (context != 0).then(|| objects.context(context)).transpose())?;
        Err(error!(BAD_PARAMETER, "images need GL_OES_EGL_image, which is not offered"))
    }
    eglDestroyImage(display: usize, image: usize) -> u32 {
        with(display, |_| Err(error!(BAD_PARAMETER, "{image:#x} is not an image")))
    }
}
