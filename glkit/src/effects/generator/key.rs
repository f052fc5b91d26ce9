//! What a fixed-function program depends on: a key for its text, and parameters for its uniforms.

use std::fmt;

/// As many as OpenGL ES 1.1 has.
pub(crate) const MAX_LIGHTS: usize = 8;
/// Two texture units and a reflection.
pub(crate) const MAX_STAGES: usize = 3;

/// Everything that changes the text of the shaders. The default draws one flat colour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct ShaderKey {
    /// The colour attribute multiplies the flat colour, or the ambient and diffuse material.
    pub(crate) vertex_color: bool,
    /// Lighting and reflection are worked out for each fragment, not for each vertex.
    pub(crate) per_pixel: bool,
    pub(crate) lighting: Option<Lighting>,
    /// In the order that they apply.
    pub(crate) stages: [Option<Stage>; MAX_STAGES],
    pub(crate) fog: Option<FogEquation>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Lighting {
    pub(crate) lights: [Option<LightKind>; MAX_LIGHTS],
    pub(crate) two_sided: bool,
    /// Off for a matt material, which saves a power for each light.
    pub(crate) specular: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum LightKind {
    Directional,
    Point,
    Spot,
}

/// One texture, and how it changes the colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Stage {
    pub(crate) cube_map: bool,
    pub(crate) coordinates: Coordinates,
    pub(crate) channels: Channels,
    pub(crate) function: TextureFunction,
}

/// Where a stage samples its texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Coordinates {
    TexCoord0,
    TexCoord1,
    /// The position in object space.
    Position,
    /// The line of sight, mirrored in the surface and turned by [`Parameter::ReflectionMatrix`].
    Reflection,
}

/// What a texture's base format holds. Luminance counts as colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Channels {
    Alpha,
    Color,
    ColorAndAlpha,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TextureFunction {
    Replace,
    Modulate,
    Decal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum FogEquation {
    Exp,
    Exp2,
    Linear,
}

/// A uniform that generated shaders may read. It displays as its name in them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Parameter {
    ModelviewProjection,
    Modelview,
    NormalMatrix,
    ReflectionMatrix,
    /// The colour of what is not lit.
    Color,
    SceneAmbient,
    MaterialAmbient,
    MaterialDiffuse,
    MaterialSpecular,
    MaterialEmissive,
    Shininess,
    /// Of the light at this index of [`Lighting::lights`].
    Light(usize, LightParameter),
    /// The texture of the stage at this index of [`ShaderKey::stages`].
    Sampler(usize),
    FogColor,
    FogDensity,
    /// The start and the end, which differ.
    FogRange,
}

/// Places and directions are in eye space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LightParameter {
    /// A point, or the unit vector towards a directional light.
    Position,
    Ambient,
    Diffuse,
    Specular,
    /// Constant, linear and quadratic.
    Attenuation,
    /// A unit vector.
    SpotDirection,
    /// The cosine of the cutoff, and the exponent.
    SpotShape,
}

impl Parameter {
    pub(super) fn glsl_type(self, key: &ShaderKey) -> &'static str {
        use LightParameter::{Attenuation, Position, SpotDirection, SpotShape};

        match self {
            Self::ModelviewProjection | Self::Modelview => "mat4",
            Self::NormalMatrix | Self::ReflectionMatrix => "mat3",
            Self::Shininess | Self::FogDensity => "float",
            Self::FogRange | Self::Light(_, SpotShape) => "vec2",
            Self::Light(_, Position | Attenuation | SpotDirection) => "vec3",
            Self::Sampler(index) => match key.stages[index] {
                Some(Stage { cube_map: true, .. }) => "samplerCube",
                _ => "sampler2D",
            },
            Self::Color
            | Self::SceneAmbient
            | Self::MaterialAmbient
            | Self::MaterialDiffuse
            | Self::MaterialSpecular
            | Self::MaterialEmissive
            | Self::Light(..)
            | Self::FogColor => "vec4",
        }
    }
}

impl fmt::Display for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::ModelviewProjection => "u_modelview_projection",
            Self::Modelview => "u_modelview",
            Self::NormalMatrix => "u_normal_matrix",
            Self::ReflectionMatrix => "u_reflection_matrix",
            Self::Color => "u_color",
            Self::SceneAmbient => "u_scene_ambient",
            Self::MaterialAmbient => "u_material_ambient",
            Self::MaterialDiffuse => "u_material_diffuse",
            Self::MaterialSpecular => "u_material_specular",
            Self::MaterialEmissive => "u_material_emissive",
            Self::Shininess => "u_shininess",
            Self::FogColor => "u_fog_color",
            Self::FogDensity => "u_fog_density",
            Self::FogRange => "u_fog_range",
            Self::Sampler(index) => return write!(f, "u_texture{index}"),
            Self::Light(index, part) => {
                let part = match part {
                    LightParameter::Position => "position",
                    LightParameter::Ambient => "ambient",
                    LightParameter::Diffuse => "diffuse",
                    LightParameter::Specular => "specular",
                    LightParameter::Attenuation => "attenuation",
                    LightParameter::SpotDirection => "spot_direction",
                    LightParameter::SpotShape => "spot_shape",
                };
                return write!(f, "u_light{index}_{part}");
            }
        })
    }
}
