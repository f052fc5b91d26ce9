//! Draws through the public interface. `Canvas::render` draws a picture at each SIMD level, with one
//! thread and with several, and it must come out the same each time.

mod any_text;
mod clipping;
mod coverage;
mod depth_stencil;
mod fragments;
mod images;
mod indexing;
mod limits;
mod loops;
mod multisampling;
mod random;
mod sampling;
mod scene;
mod texts;
mod vertices;
mod visibility;
mod ways;
