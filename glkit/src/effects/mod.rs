//! Ready-made shaders with the lighting, texturing and fog of OpenGL ES 1.1.
