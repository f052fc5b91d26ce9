//! Uses the built library as outside programs do: through its exported symbols.

#![allow(unsafe_code)]

#[macro_use]
mod rig;

#[cfg(target_os = "linux")]
mod child;
mod configs;
mod contexts;
mod displays;
mod es1;
#[cfg(target_os = "linux")]
mod limits;
#[cfg(target_os = "linux")]
mod programs;
#[cfg(target_os = "linux")]
mod server;
mod signatures;
mod surfaces;
#[cfg(target_os = "linux")]
mod windows;

#[allow(dead_code, reason = "the tests use only some")]
#[path = "../../src/egl.rs"]
mod egl;
