//! Framebuffers and surfaces, and the commands that clear, copy and read them.

mod blit;
pub mod clear;
mod copy_tex;
pub mod framebuffer;
mod read;
pub mod surface;
