//! glkit's software OpenGL ES as a drop-in `libEGL` and `libGLESv2`.
