//! The inputs of a fixed-function program: its uniforms and its attributes.

use std::fmt;

use glkit_math::{Mat3, Mat4, Vec2, Vec3, Vec4};

use crate::{ShaderKey, Stage};

/// An attribute that generated shaders may read. The first five are at GLKit's locations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Attribute {
    Position,
    Normal,
    Color,
    TexCoord0,
    TexCoord1,
    PointSize,
    /// Where a vertex is lit under [`Shading::Repeated`](crate::Shading::Repeated).
    LitPosition,
}

impl Attribute {
    /// The coordinates of each texture unit.
    pub const TEX_COORDS: [Self; 2] = [Self::TexCoord0, Self::TexCoord1];

    pub const fn name(self) -> &'static str {
        match self {
            Self::Position => "a_position",
            Self::Normal => "a_normal",
            Self::Color => "a_color",
            Self::TexCoord0 => "a_tex_coord0",
            Self::TexCoord1 => "a_tex_coord1",
            Self::PointSize => "a_point_size",
            Self::LitPosition => "a_lit_position",
        }
    }

    pub(crate) fn glsl_type(self) -> &'static str {
        match self {
            Self::Normal => "vec3",
            Self::PointSize => "float",
            _ => "vec4",
        }
    }
}

/// The value of a [`Parameter`] that is not a sampler.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    Float(f32),
    Vec2(Vec2),
    Vec3(Vec3),
    Vec4(Vec4),
    Mat3(Mat3),
    Mat4(Mat4),
}

/// A uniform that generated shaders may read. It displays as its name in them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parameter {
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
    /// Of the light at this index of [`Lighting::lights`](crate::Lighting::lights).
    Light(usize, LightParameter),
    /// The texture of the stage at this index of [`ShaderKey::stages`].
    Sampler(usize),
    FogColor,
    FogDensity,
    /// The start and the end, which differ.
    FogRange,
    /// Of this texture unit.
    TextureMatrix(usize),
    /// The constant colour of the stage at this index.
    EnvironmentColor(usize),
    /// In eye space.
    ClipPlane(usize),
    /// Constant, linear and quadratic.
    PointAttenuation,
    /// The least size, the greatest, and the threshold of fading.
    PointLimits,
    /// In pixels.
    LineWidth,
    /// The corner and the size, in pixels.
    Viewport,
    /// A whole number from 0 to 255.
    AlphaReference,
    /// The result for source and destination bits of 11, 10, 01 and 00.
    TruthTable,
    /// The greatest whole number in each channel of the framebuffer, from 1 to 255.
    ChannelLevels,
    /// A texture that holds a copy of the framebuffer, from its corner.
    Destination,
    /// In pixels.
    DestinationSize,
}

/// Places and directions are in eye space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LightParameter {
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
    pub(crate) fn glsl_type(self, key: &ShaderKey) -> &'static str {
        use LightParameter::{Attenuation, Position, SpotDirection, SpotShape};

        match self {
            Self::ModelviewProjection | Self::Modelview | Self::TextureMatrix(_) => "mat4",
            Self::NormalMatrix | Self::ReflectionMatrix => "mat3",
            Self::Shininess | Self::FogDensity | Self::LineWidth | Self::AlphaReference => "float",
            Self::FogRange | Self::DestinationSize | Self::Light(_, SpotShape) => "vec2",
            Self::Light(_, Position | Attenuation | SpotDirection)
            | Self::PointAttenuation
            | Self::PointLimits => "vec3",
            Self::Destination => "sampler2D",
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
            | Self::EnvironmentColor(_)
            | Self::ClipPlane(_)
            | Self::Viewport
            | Self::TruthTable
            | Self::ChannelLevels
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
            Self::PointAttenuation => "u_point_attenuation",
            Self::PointLimits => "u_point_limits",
            Self::LineWidth => "u_line_width",
            Self::Viewport => "u_viewport",
            Self::AlphaReference => "u_alpha_reference",
            Self::TruthTable => "u_truth_table",
            Self::ChannelLevels => "u_channel_levels",
            Self::Destination => "u_destination",
            Self::DestinationSize => "u_destination_size",
            Self::TextureMatrix(index) => return write!(f, "u_texture_matrix{index}"),
            Self::EnvironmentColor(index) => return write!(f, "u_environment_color{index}"),
            Self::ClipPlane(index) => return write!(f, "u_clip_plane{index}"),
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
