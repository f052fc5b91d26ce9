//! GLKit's effects: OpenGL ES 1.1's lighting, texturing and fog, with no shaders to write.
//!
//! An effect is plain properties. Each draw reads them as a `pass`, which gives a key and the
//! values of uniforms. `glkit_generator` writes the shaders for a key, and `programs` keeps them.

mod base;
mod checks;
mod pass;
mod programs;
mod properties;
mod reflection;
mod skybox;

pub use base::GlkBaseEffect;
pub use properties::{
    EffectFog, EffectLight, EffectMaterial, EffectTexture, EffectTransform, FogMode, LightingType,
    TextureEnvMode, TextureOrder,
};
pub use reflection::GlkReflectionMapEffect;
pub use skybox::GlkSkyboxEffect;
