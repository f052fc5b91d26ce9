//! Draws: the settings and the bytes that they use, their recording, and waiting for their results.

mod arrays;
pub mod draw;
pub mod pipeline;
pub mod query;
pub mod recorder;
mod sync;
