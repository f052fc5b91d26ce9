//! Where each operating system keeps its GL: EGL and GLX, WGL and EGL, or CGL.
//!
//! Each system's file gives these:
//!
//! - `displays`: the displays to try, in order. Each is opened only when its turn comes.
//! - `Anchor`: what keeps a display and its pixel formats valid. It may be dropped on any thread.
//! - `Offscreen`: how a context is current while it has no window.
//! - `release` and `leave_window`: how a context lets go of its thread, and of a window.
//! - `SWAP_INTERVAL_OWNER`.

#[cfg(not(target_vendor = "apple"))]
mod egl;
#[cfg(target_vendor = "apple")]
mod macos;
#[cfg(not(any(windows, target_vendor = "apple")))]
mod unix;
#[cfg(windows)]
mod windows;

use glutin::display::Display;
#[cfg(target_vendor = "apple")]
pub(super) use macos::*;
#[cfg(not(any(windows, target_vendor = "apple")))]
pub(super) use unix::*;
#[cfg(windows)]
pub(super) use windows::*;

use crate::error::Result;

pub(super) type Displays = Box<dyn Iterator<Item = Result<(Display, Anchor)>>>;
