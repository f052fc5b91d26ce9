//! Uses the layer as programs do: through its C entry points.

#![allow(unsafe_code)]

#[macro_use]
mod rig;

mod beneath;
mod calls;
mod drawing;
#[cfg(target_os = "linux")]
mod mesa;
mod names;
mod queries;
mod random;
mod random_calls;
#[cfg(target_os = "linux")]
mod scene;
mod textures;
