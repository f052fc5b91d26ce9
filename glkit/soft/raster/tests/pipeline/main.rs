//! Draws through the public interface. Every picture is drawn at each SIMD level, with one thread and
//! with several, and must come out the same each time.

mod clipping;
mod coverage;
mod fragments;
mod images;
mod limits;
mod multisampling;
mod sampling;
mod scene;
mod vertices;
