//! Finds a window system, without the panics that winit has for a wrong thread or a missing library.

use std::sync::OnceLock;

use winit::error::EventLoopError;
use winit::event_loop::{EventLoop, EventLoopBuilder};

use super::Wake;
use crate::{Error, ErrorKind, Result};

/// The event loop, or why there is no display. A misuse is an error instead.
pub(in crate::app) fn connect() -> Result<Result<EventLoop<Wake>, String>> {
    // winit allows one attempt in a process, even if that fails.
    static FAILURE: OnceLock<String> = OnceLock::new();
    if let Some(cause) = FAILURE.get() {
        return Ok(Err(cause.clone()));
    }
    let mut builder = EventLoop::with_user_event();
    #[cfg(windows)]
    super::pointer::watch_messages(&mut builder);
    if let Err(cause) = choose_window_system(&mut builder)? {
        return Ok(Err(cause));
    }
    if std::thread::current().name() != Some("main") {
        return Err(Error::new(
            ErrorKind::Platform,
            "a window can be opened only from the main thread; run headless on this one",
        ));
    }
    match builder.build() {
        Ok(event_loop) => Ok(Ok(event_loop)),
        Err(EventLoopError::RecreationAttempt) => Err(Error::new(
            ErrorKind::Platform,
            "a process can run only one app in a window",
        )),
        Err(error) => {
            // winit puts its own file and line before the cause.
            let message = error.to_string();
            let cause = message.split_once(": ").map_or(&*message, |parts| parts.1);
            Ok(Err(FAILURE.get_or_init(|| cause.to_owned()).clone()))
        }
    }
}

#[cfg(any(windows, target_vendor = "apple"))]
fn choose_window_system(_: &mut EventLoopBuilder<Wake>) -> Result<Result<(), String>> {
    Ok(Ok(()))
}

/// winit gets one try, and would not fall back to X11 from a Wayland display that is gone.
#[cfg(not(any(windows, target_vendor = "apple")))]
fn choose_window_system(builder: &mut EventLoopBuilder<Wake>) -> Result<Result<(), String>> {
    use std::os::unix::net::UnixStream;
    use std::path::PathBuf;

    use winit::platform::wayland::EventLoopBuilderExtWayland;
    use winit::platform::x11::EventLoopBuilderExtX11;

    const WAYLAND_LIBRARIES: &[&str] = &["libwayland-client.so.0", "libxkbcommon.so.0"];
    const X11_LIBRARIES: &[&str] = &[
        "libX11.so.6",
        "libX11-xcb.so.1",
        "libxcb.so.1",
        "libXcursor.so.1",
        "libXi.so.6",
        "libxkbcommon.so.0",
        "libxkbcommon-x11.so.0",
    ];

    let variable = |name: &str| std::env::var_os(name).filter(|value| !value.is_empty());
    let wayland_socket = variable("WAYLAND_DISPLAY")
        .map(|name| PathBuf::from(variable("XDG_RUNTIME_DIR").unwrap_or_default()).join(name));
    let libraries = if variable("WAYLAND_SOCKET").is_some()
        || wayland_socket
            .as_ref()
            .is_some_and(|path| UnixStream::connect(path).is_ok())
    {
        builder.with_wayland();
        WAYLAND_LIBRARIES
    } else if variable("DISPLAY").is_some() {
        builder.with_x11();
        X11_LIBRARIES
    } else {
        return Ok(Err(match wayland_socket {
            Some(path) => format!("no compositor answers at {}", path.display()),
            None => "neither DISPLAY nor WAYLAND_DISPLAY is set".to_owned(),
        }));
    };
    libraries
        .iter()
        .try_for_each(|name| crate::system_library::require(name))
        .map_err(|error| error.during("cannot open a window"))?;
    Ok(Ok(()))
}
