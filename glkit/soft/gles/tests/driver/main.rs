//! The driver as a program sees it: through glow and the C entry points.

#![allow(unsafe_code, reason = "every GL call is unsafe")]
#![allow(
    clippy::undocumented_unsafe_blocks,
    reason = "each has a current context and passes real memory"
)]

mod bounds;
mod compressed;
mod contexts;
mod debug;
mod deferral;
mod drawing;
mod errors;
mod extensions;
mod feedback;
mod float_formats;
mod framebuffers;
mod integer_formats;
mod lifetimes;
mod names;
mod out_of_memory;
mod queries;
mod random;
mod rig;
mod sharing;
mod streaming;
mod surfaces;
mod textures;
