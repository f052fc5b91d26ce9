//! glkit's software OpenGL ES as a drop-in `libEGL`, `libGLESv1_CM` and `libGLESv2`.
//!
//! `entry` holds the exported C functions, `es1` puts the ES 1.1 layer over a context, and `x11` talks
//! to the X server. Only they use `unsafe`. The rest is EGL 1.5 in safe code, one module for each
//! kind of object.
//!
//! A handle is a number that is never reused, so a stale one is an error and not a wild pointer.
//! A display and the thread that has an object current each hold a reference to it, which gives
//! EGL's deferred destruction. Locks are taken in the order display, surface.

#[macro_use]
mod error;

mod config;
mod context;
mod current;
mod display;
mod egl;
mod entry;
mod es1;
mod logger;
mod platform;
mod surface;
mod sync;
mod x11;

use std::sync::{Mutex, MutexGuard, PoisonError};

/// One name and its value from an attribute list.
type Attribute = (i32, i32);

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
