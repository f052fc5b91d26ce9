//! Exports, platforms, devices and a display's life.

use std::ffi::CString;

use crate::egl::*;
use crate::rig::*;

fn proc_address(name: &str) -> usize {
    let name = CString::new(name).unwrap();
    handle!(eglGetProcAddress(name.as_ptr()))
}

#[test]
fn every_function_of_the_driver_is_exported() {
    let names: Vec<_> = glkit_gles::entry_point_names().collect();
    assert!(names.len() > 246);
    let missing: Vec<_> = (names.iter())
        .filter(|name| exported(name).is_none() || proc_address(name) == NULL)
        .collect();
    assert!(missing.is_empty(), "{missing:?}");
}

#[test]
fn all_of_egl_1_5_is_exported_and_can_be_looked_up() {
    let names = "BindAPI BindTexImage ChooseConfig ClientWaitSync CopyBuffers CreateContext \
        CreateImage CreatePbufferFromClientBuffer CreatePbufferSurface CreatePixmapSurface \
        CreatePlatformPixmapSurface CreatePlatformWindowSurface CreateSync CreateWindowSurface \
        DestroyContext DestroyImage DestroySurface DestroySync GetConfigAttrib GetConfigs \
        GetCurrentContext GetCurrentDisplay GetCurrentSurface GetDisplay GetError \
        GetPlatformDisplay GetProcAddress GetSyncAttrib Initialize MakeCurrent QueryAPI \
        QueryContext QueryString QuerySurface ReleaseTexImage ReleaseThread SurfaceAttrib \
        SwapBuffers SwapInterval Terminate WaitClient WaitGL WaitNative WaitSync";
    for name in names.split(' ').map(|name| format!("egl{name}")) {
        assert!(
            exported(&name).is_some() && proc_address(&name) != NULL,
            "{name}"
        );
    }
    assert_eq!(proc_address("glBegin"), NULL);
}

#[test]
fn gl_without_a_context_does_nothing() {
    assert_eq!(call!(LIBRARY, glCreateProgram() -> u32), 0);
    call!(LIBRARY, glViewport(0, 0, 1, 1) -> ());
    assert_eq!(handle!(glGetString(glow::VERSION)), NULL);
}

#[test]
fn an_error_belongs_to_its_thread_and_is_read_once() {
    call!(LIBRARY, eglInitialize(1usize, NULL, NULL) -> u32);
    assert_eq!(std::thread::spawn(error).join().unwrap(), SUCCESS);
    assert_eq!([error(), error()], [BAD_DISPLAY, SUCCESS]);
}

#[test]
fn the_default_display_and_the_device_draw_headless() {
    let mut device = NULL;
    assert_eq!(query!(eglQueryDevicesEXT(1, &raw mut device)), 1);
    let on_device = handle!(eglGetPlatformDisplayEXT(PLATFORM_DEVICE_EXT, device, NULL));
    for display in [handle!(eglGetDisplay(NULL)), on_device] {
        let rig = Rig::with(display);
        rig.bind(rig.pbuffer(), rig.context());
        clear(GREEN);
        assert_eq!(pixel(), GREEN);
        let mut its_device = NULL;
        succeeds!(eglQueryDisplayAttribEXT(
            display,
            DEVICE_EXT,
            &raw mut its_device
        ));
        assert_eq!(its_device, device);
    }
}

#[test]
fn bad_platforms_and_devices_are_refused() {
    assert!(
        string(NULL, EXTENSIONS)
            .split(' ')
            .any(|name| name == "EGL_MESA_platform_surfaceless")
    );
    fails!(BAD_PARAMETER, eglGetPlatformDisplay(0x31D8, NULL, NULL) -> usize);
    fails!(BAD_PARAMETER, eglGetPlatformDisplay(PLATFORM_SURFACELESS_MESA, 1usize, NULL) -> usize);
    fails!(BAD_PARAMETER, eglGetPlatformDisplay(PLATFORM_DEVICE_EXT, 1usize, NULL) -> usize);
    fails!(BAD_ATTRIBUTE, eglGetPlatformDisplayEXT(PLATFORM_X11_KHR, NULL, list!([(WIDTH, 1)])) -> usize);
    fails!(BAD_DEVICE_EXT, eglQueryDeviceStringEXT(1usize, EXTENSIONS) -> usize);
    fails!(BAD_DISPLAY, eglQueryString(NULL, VENDOR) -> usize);
}

#[test]
fn terminating_invalidates_handles_but_spares_what_is_current() {
    let rig = Rig::new();
    let (display, surface, context) = (rig.display, rig.pbuffer(), rig.context());
    assert_eq!(
        handle!(eglGetPlatformDisplay(PLATFORM_SURFACELESS_MESA, NULL, NULL)),
        display
    );
    rig.bind(surface, context);
    succeeds!(eglTerminate(display));
    fails!(NOT_INITIALIZED, eglQueryString(display, VERSION) -> usize);
    fails!(
        NOT_INITIALIZED,
        eglMakeCurrent(display, surface, surface, context)
    );
    clear(BLUE);
    assert_eq!((pixel(), handle!(eglGetCurrentContext())), (BLUE, context));
    rig.bind(NULL, NULL);
    assert_eq!(handle!(eglGetCurrentDisplay()), NULL);

    assert_eq!(query!(eglInitialize(display, NULL)), 5);
    assert!(string(display, VERSION).starts_with("1.5 "));
    fails!(BAD_CONTEXT, eglDestroyContext(display, context));
    fails!(BAD_SURFACE, eglDestroySurface(display, surface));
}

/// Xlib would crash on either. Only the first word of each is looked at, so that is all that is made.
#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs libwayland-client and libgbm"]
fn a_wayland_display_or_a_gbm_device_gives_no_display() {
    for (file, symbol) in [
        ("libwayland-client.so.0", "wl_display_interface"),
        ("libgbm.so.1", "gbm_create_device"),
    ] {
        // SAFETY: these libraries are harmless to load.
        let library = unsafe { libloading::Library::new(file) }.unwrap();
        // SAFETY: only the address is taken.
        let first: usize = *unsafe { library.get(symbol.as_bytes()) }.unwrap();
        assert_eq!(handle!(eglGetDisplay(&raw const first)), NULL, "{file}");
    }
}
