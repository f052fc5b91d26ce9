//! Draws through the public interface. Every picture is drawn at each SIMD level, with one thread and
//! with several, and must come out the same each time.

mod any_text;
mod clipping;
mod coverage;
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
mod ways;
