//! The commands, as methods of [`Gl`](crate::state::Gl).
//!
//! A command checks everything before it changes anything, so a refused one has no effect.

mod arrays;
mod attributes;
mod blit;
mod buffers;
mod clear;
mod completeness;
pub mod compressed;
mod copy_tex;
mod draw;
mod feedback;
mod framebuffers;
mod get;
pub mod labels;
mod mipmap;
mod pipeline;
mod pixel_store;
mod programs;
mod queries;
mod read;
mod recording;
mod renderbuffers;
mod samplers;
mod shaders;
mod surfaces;
mod sync;
mod tex_image;
mod textures;
mod uniform_blocks;
mod uniforms;
