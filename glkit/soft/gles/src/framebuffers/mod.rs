//! Framebuffer objects, and the surfaces of framebuffer 0.

pub mod framebuffer;
pub mod surface;
