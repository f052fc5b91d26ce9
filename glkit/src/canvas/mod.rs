//! Sprites, shapes and text, drawn over a frame.
