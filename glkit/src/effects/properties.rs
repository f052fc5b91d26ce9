//! The parts of an effect that are edited in place. The defaults are GLKit's.

use glkit_math::{Mat3, Mat4, Mat4Ext, Vec3, Vec4, vec4};

use crate::Texture;

const BLACK: Vec4 = vec4(0.0, 0.0, 0.0, 1.0);
/// The cutoff of a light that is not a spot.
pub(super) const ALL_ROUND_DEGREES: f32 = 180.0;

/// Where an effect draws. Both matrices start as the identity.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
#[doc(alias = "GLKEffectPropertyTransform")]
pub struct EffectTransform {
    /// From object space to eye space.
    #[doc(alias = "modelviewMatrix")]
    pub modelview_matrix: Mat4,
    /// From eye space to clip space.
    #[doc(alias = "projectionMatrix")]
    pub projection_matrix: Mat4,
}

impl EffectTransform {
    /// What takes normals to eye space. It is the identity if the modelview is singular.
    #[doc(alias = "normalMatrix")]
    pub fn normal_matrix(&self) -> Mat3 {
        self.modelview_matrix.normal_matrix()
    }
}

/// Where lighting and reflection are worked out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[doc(alias = "GLKLightingType")]
pub enum LightingType {
    /// At each vertex, and blended across triangles.
    #[default]
    PerVertex,
    /// At each pixel: slower, but highlights and spots keep their shape on coarse meshes.
    PerPixel,
}

/// A directional light, a point light or a spot. It starts off, white, and shining from the viewer.
///
/// A light is fixed in eye space when it is placed, so later changes to the modelview leave it.
///
/// ```
/// use glkit::prelude::*;
///
/// # let context = &GlkContext::best_available()?;
/// let mut effect = glkit::GlkBaseEffect::new(context)?;
/// effect.transform.modelview_matrix = look_at(vec3(0.0, 0.0, 5.0), Vec3::ZERO, Vec3::Y);
/// effect.light0.set_position(vec4(0.0, 2.0, 0.0, 1.0), &effect.transform);
/// assert_eq!(effect.light0.eye_position, vec4(0.0, 2.0, -5.0, 1.0));
/// # glkit::Result::<()>::Ok(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[doc(alias = "GLKEffectPropertyLight")]
pub struct EffectLight {
    /// Whether it shines. An effect with no light enabled draws unlit colours.
    pub enabled: bool,
    /// Its place in eye space or, if `w` is 0, the direction towards it. A directional light has no
    /// spot and no attenuation. The default is (0, 0, 1, 0).
    pub eye_position: Vec4,
    /// What it adds whichever way a surface faces. The default is black.
    #[doc(alias = "ambientColor")]
    pub ambient_color: Vec4,
    /// What it adds to surfaces that face it. The default is white.
    #[doc(alias = "diffuseColor")]
    pub diffuse_color: Vec4,
    /// The colour of its highlights. The default is white.
    #[doc(alias = "specularColor")]
    pub specular_color: Vec4,
    /// The axis of a spot in eye space, of any length but 0. The default is (0, 0, −1).
    pub eye_spot_direction: Vec3,
    /// How fast a spot fades away from its axis, from 0 (the default: not at all) up.
    #[doc(alias = "spotExponent")]
    pub spot_exponent: f32,
    /// The angle from a spot's axis to its edge, 0 to 90. The default, 180, makes a point light.
    #[doc(alias = "spotCutoff")]
    pub spot_cutoff_degrees: f32,
    /// At distance d, the light is divided by constant + linear·d + quadratic·d². The default is 1.
    #[doc(alias = "constantAttenuation")]
    pub constant_attenuation: f32,
    /// The default is 0.
    #[doc(alias = "linearAttenuation")]
    pub linear_attenuation: f32,
    /// The default is 0.
    #[doc(alias = "quadraticAttenuation")]
    pub quadratic_attenuation: f32,
}

impl EffectLight {
    /// Sets [`eye_position`](Self::eye_position) through the modelview that `transform` has now.
    #[doc(alias = "position")]
    pub fn set_position(&mut self, position: Vec4, transform: &EffectTransform) {
        self.eye_position = transform.modelview_matrix * position;
    }

    /// Sets [`eye_spot_direction`](Self::eye_spot_direction) through the modelview that `transform`
    /// has now.
    #[doc(alias = "spotDirection")]
    pub fn set_spot_direction(&mut self, direction: Vec3, transform: &EffectTransform) {
        self.eye_spot_direction = Mat3::from_mat4(transform.modelview_matrix) * direction;
    }
}

impl Default for EffectLight {
    fn default() -> Self {
        Self {
            enabled: false,
            eye_position: Vec4::Z,
            ambient_color: BLACK,
            diffuse_color: Vec4::ONE,
            specular_color: Vec4::ONE,
            eye_spot_direction: Vec3::NEG_Z,
            spot_exponent: 0.0,
            spot_cutoff_degrees: ALL_ROUND_DEGREES,
            constant_attenuation: 1.0,
            linear_attenuation: 0.0,
            quadratic_attenuation: 0.0,
        }
    }
}

/// How both sides of a surface answer light. It starts as matt light grey.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[doc(alias = "GLKEffectPropertyMaterial")]
pub struct EffectMaterial {
    /// How much ambient light it returns. The default is (0.2, 0.2, 0.2, 1).
    #[doc(alias = "ambientColor")]
    pub ambient_color: Vec4,
    /// How much direct light it scatters, and its alpha. The default is (0.8, 0.8, 0.8, 1).
    #[doc(alias = "diffuseColor")]
    pub diffuse_color: Vec4,
    /// The colour of its highlights. The default is black.
    #[doc(alias = "specularColor")]
    pub specular_color: Vec4,
    /// What it gives off by itself. The default is black.
    #[doc(alias = "emissiveColor")]
    pub emissive_color: Vec4,
    /// How tight its highlights are, from 0 (the default) up.
    pub shininess: f32,
}

impl Default for EffectMaterial {
    fn default() -> Self {
        Self {
            ambient_color: vec4(0.2, 0.2, 0.2, 1.0),
            diffuse_color: vec4(0.8, 0.8, 0.8, 1.0),
            specular_color: BLACK,
            emissive_color: BLACK,
            shininess: 0.0,
        }
    }
}

/// How a texel changes the colour so far. Channels that the texture lacks are left as they were.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[doc(alias = "GLKTextureEnvMode")]
pub enum TextureEnvMode {
    /// It takes its place.
    Replace,
    /// It multiplies it.
    #[default]
    Modulate,
    /// It covers it as much as the texel's alpha says, and leaves the alpha.
    Decal,
}

/// Which of an effect's two textures applies first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TextureOrder {
    /// `texture2d0`, then `texture2d1`.
    #[default]
    ZeroThenOne,
    /// `texture2d1`, then `texture2d0`.
    OneThenZero,
}

/// One stage of texturing, with a 2D texture or a cube map. It starts off and empty.
#[derive(Clone, Debug, Default)]
#[doc(alias = "GLKEffectPropertyTexture")]
pub struct EffectTexture {
    /// Whether it applies. Drawing with it enabled and empty is an error.
    pub enabled: bool,
    /// The default is [`TextureEnvMode::Modulate`].
    #[doc(alias = "envMode")]
    pub env_mode: TextureEnvMode,
    texture: Option<Texture>,
}

impl EffectTexture {
    /// Gives it a texture, which it keeps alive, and enables it.
    #[doc(alias = "name")]
    pub fn set_texture(&mut self, texture: &Texture) {
        self.texture = Some(texture.clone());
        self.enabled = true;
    }

    /// Takes its texture away, and disables it.
    pub fn take_texture(&mut self) -> Option<Texture> {
        self.enabled = false;
        self.texture.take()
    }

    /// Its texture, whether or not it is enabled.
    pub fn texture(&self) -> Option<&Texture> {
        self.texture.as_ref()
    }
}

/// How much of a colour is left at depth d in eye space.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[doc(alias = "GLKFogMode")]
pub enum FogMode {
    /// exp(−density·d).
    #[default]
    Exp,
    /// exp(−(density·d)²).
    Exp2,
    /// (end − d) / (end − start).
    Linear,
}

/// Fades distant colours, after texturing. It leaves alpha alone, and starts off.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[doc(alias = "GLKEffectPropertyFog")]
pub struct EffectFog {
    /// Whether it applies.
    pub enabled: bool,
    /// The default is [`FogMode::Exp`].
    pub mode: FogMode,
    /// What colours fade to. The default is (0, 0, 0, 0).
    pub color: Vec4,
    /// For the exponential modes, from 0 up. The default is 1.
    pub density: f32,
    /// The depth where linear fog begins. The default is 0.
    pub start: f32,
    /// The depth where linear fog hides everything. The default is 1.
    pub end: f32,
}

impl Default for EffectFog {
    fn default() -> Self {
        Self {
            enabled: false,
            mode: FogMode::default(),
            color: Vec4::ZERO,
            density: 1.0,
            start: 0.0,
            end: 1.0,
        }
    }
}
