//! The effect that mirrors a cube map.

use glkit_math::Mat3;

use super::pass::Reflection;
use super::{EffectTexture, GlkBaseEffect, checks};
use crate::{Frame, GlkContext, GlkMesh, Program, Result, Texture};

/// A [`GlkBaseEffect`] whose surfaces also mirror their surroundings. Vertices need `a_normal`.
///
/// The reflection is a last stage of texturing, before the fog.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[doc(alias = "GLKReflectionMapEffect")]
pub struct GlkReflectionMapEffect {
    /// The transform, lights, material, textures and fog. Drawing with it leaves the reflection out.
    pub base: GlkBaseEffect,
    /// The surroundings, and how they combine with the colour so far.
    #[doc(alias = "textureCubeMap")]
    pub texture_cube_map: EffectTexture,
    /// Turns directions in eye space into those of the cube map. The default is the identity. To
    /// pin the surroundings to the world, use `Mat3::from_mat4(view).transpose()`.
    pub matrix: Mat3,
}

impl GlkReflectionMapEffect {
    /// A perfect mirror of a cube map. A 2D texture is an error.
    pub fn new(context: &GlkContext, cube_map: &Texture) -> Result<Self> {
        let mut base = GlkBaseEffect::new(context)?;
        "GlkReflectionMapEffect".clone_into(&mut base.label);
        checks::cube_map(cube_map).map_err(|error| error.during(&base.label))?;
        let mut texture_cube_map = EffectTexture::default();
        texture_cube_map.set_texture(cube_map);
        Ok(Self {
            base,
            texture_cube_map,
            matrix: Mat3::IDENTITY,
        })
    }

    /// Like [`GlkBaseEffect::prepare_to_draw`], with the reflection.
    #[doc(alias = "prepareToDraw")]
    pub fn prepare_to_draw(&mut self) -> Result<&Program> {
        self.base.prepare_with(Some(Reflection {
            cube_map: &self.texture_cube_map,
            matrix: self.matrix,
        }))
    }

    /// Like [`GlkBaseEffect::draw`], with the reflection.
    pub fn draw(&mut self, frame: &mut Frame<'_>, mesh: &GlkMesh) -> Result {
        let reflection = Reflection {
            cube_map: &self.texture_cube_map,
            matrix: self.matrix,
        };
        self.base.draw_with(Some(reflection), frame, mesh)
    }
}
