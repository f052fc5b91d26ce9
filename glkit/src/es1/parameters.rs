//! The state of ES 1.1 (tables 6.3 to 6.16 of the specification), with its defaults and its ranges.

use glkit_math::{Vec3, Vec4};

use super::enums::*;
use super::gl;
use super::parameter::{Allowed, Owner, Parameter, Place};

const NOT_NEGATIVE: Allowed = (|[number, ..]| number >= 0.0, "0 or more");
const POSITIVE: Allowed = (|[number, ..]| number > 0.0, "more than 0");
const EXPONENT: Allowed = (|[number, ..]| (0.0..=128.0).contains(&number), "0 to 128");

/// The [`LIGHTS`](super::LIGHTS) lights, and the model that they share.
#[doc(
    alias = "glLightf",
    alias = "glLightfv",
    alias = "glLightx",
    alias = "glLightxv"
)]
#[doc(alias = "glGetLightfv", alias = "glGetLightxv")]
#[doc(
    alias = "glLightModelf",
    alias = "glLightModelfv",
    alias = "glLightModelx",
    alias = "glLightModelxv"
)]
pub mod light {
    use super::*;

    const fn of<T>(light: usize, name: u32, words: &'static str) -> Parameter<T> {
        Parameter::new(Owner::Light(light), name, words)
    }

    /// Its ambient colour. The default is black.
    pub const fn ambient(light: usize) -> Parameter<Vec4> {
        of(light, gl::AMBIENT, "a light's ambient colour")
    }

    /// Its diffuse colour. The default is white for light 0, and black for the others.
    pub const fn diffuse(light: usize) -> Parameter<Vec4> {
        of(light, gl::DIFFUSE, "a light's diffuse colour")
    }

    /// Its specular colour. The default is white for light 0, and black for the others.
    pub const fn specular(light: usize) -> Parameter<Vec4> {
        of(light, gl::SPECULAR, "a light's specular colour")
    }

    /// Its place, or with w = 0 the direction towards it. It goes through the modelview as it is set.
    /// The default is (0, 0, 1, 0).
    pub const fn position(light: usize) -> Parameter<Vec4> {
        of(light, gl::POSITION, "a light's position")
    }

    /// Where its cone points. It goes through the modelview as it is set. The default is −Z.
    pub const fn spot_direction(light: usize) -> Parameter<Vec3> {
        of(light, gl::SPOT_DIRECTION, "a spot's direction")
    }

    /// How quickly it fades from the middle of its cone: 0 (the default) to 128.
    pub const fn spot_exponent(light: usize) -> Parameter<f32> {
        of(light, gl::SPOT_EXPONENT, "a spot's exponent").allowing(EXPONENT)
    }

    /// The degrees from its axis to the edge of its cone: 0 to 90, or 180 (the default) for no cone.
    pub const fn spot_cutoff_degrees(light: usize) -> Parameter<f32> {
        of(light, gl::SPOT_CUTOFF, "a spot's cutoff").allowing((
            |[degrees, ..]| (0.0..=90.0).contains(&degrees) || degrees == 180.0,
            "0 to 90 degrees, or 180",
        ))
    }

    /// Its brightness is divided by constant + linear × distance + quadratic × distance². The default is 1.
    pub const fn constant_attenuation(light: usize) -> Parameter<f32> {
        of(light, gl::CONSTANT_ATTENUATION, "a light's attenuation").allowing(NOT_NEGATIVE)
    }

    /// See [`constant_attenuation`]. The default is 0.
    pub const fn linear_attenuation(light: usize) -> Parameter<f32> {
        of(light, gl::LINEAR_ATTENUATION, "a light's attenuation").allowing(NOT_NEGATIVE)
    }

    /// See [`constant_attenuation`]. The default is 0.
    pub const fn quadratic_attenuation(light: usize) -> Parameter<f32> {
        of(light, gl::QUADRATIC_ATTENUATION, "a light's attenuation").allowing(NOT_NEGATIVE)
    }

    /// The ambient light of the whole scene. The default is (0.2, 0.2, 0.2, 1).
    pub const MODEL_AMBIENT: Parameter<Vec4> = Parameter::at(
        Place::LightModel,
        gl::LIGHT_MODEL_AMBIENT,
        "the scene's ambient colour",
    );

    /// Whether back faces are lit with their normals reversed. The default is `false`.
    pub const MODEL_TWO_SIDE: Parameter<bool> = Parameter::at(
        Place::LightModel,
        gl::LIGHT_MODEL_TWO_SIDE,
        "two-sided lighting",
    );
}

/// What lit surfaces are made of, on both sides.
#[doc(
    alias = "glMaterialf",
    alias = "glMaterialfv",
    alias = "glMaterialx",
    alias = "glMaterialxv"
)]
#[doc(alias = "glGetMaterialfv", alias = "glGetMaterialxv")]
pub mod material {
    use super::*;

    const fn of<T>(name: u32, words: &'static str) -> Parameter<T> {
        Parameter::at(Place::Material, name, words)
    }

    /// The default is (0.2, 0.2, 0.2, 1).
    pub const AMBIENT: Parameter<Vec4> = of(gl::AMBIENT, "the material's ambient colour");
    /// Its alpha is the surface's. The default is (0.8, 0.8, 0.8, 1).
    pub const DIFFUSE: Parameter<Vec4> = of(gl::DIFFUSE, "the material's diffuse colour");
    /// Sets both, and reads as the diffuse colour.
    pub const AMBIENT_AND_DIFFUSE: Parameter<Vec4> =
        of(gl::AMBIENT_AND_DIFFUSE, "the material's colour");
    /// The default is black.
    pub const SPECULAR: Parameter<Vec4> = of(gl::SPECULAR, "the material's specular colour");
    /// The light that it gives off. The default is black.
    pub const EMISSION: Parameter<Vec4> = of(gl::EMISSION, "the material's emission");
    /// How tight its highlights are: 0 (the default) to 128.
    pub const SHININESS: Parameter<f32> = of(gl::SHININESS, "the shininess").allowing(EXPONENT);
}

/// How colours fade with their distance from the eye.
#[doc(
    alias = "glFogf",
    alias = "glFogfv",
    alias = "glFogx",
    alias = "glFogxv"
)]
pub mod fog {
    use super::*;
    use crate::FogMode;

    /// The default is [`FogMode::Exp`].
    pub const MODE: Parameter<FogMode> = Parameter::at(Place::Fog, gl::FOG_MODE, "the fog's mode");
    /// The default is (0, 0, 0, 0).
    pub const COLOR: Parameter<Vec4> = Parameter::at(Place::Fog, gl::FOG_COLOR, "the fog's colour");
    /// For the exponential modes. The default is 1.
    pub const DENSITY: Parameter<f32> =
        Parameter::at(Place::Fog, gl::FOG_DENSITY, "the fog's density").allowing(NOT_NEGATIVE);
    /// Where linear fog begins. The default is 0.
    pub const START: Parameter<f32> = Parameter::at(Place::Fog, gl::FOG_START, "the fog's start");
    /// Where linear fog hides all. The default is 1.
    pub const END: Parameter<f32> = Parameter::at(Place::Fog, gl::FOG_END, "the fog's end");
}

/// How each of the [`TEXTURE_UNITS`](super::TEXTURE_UNITS) units applies its texture.
///
/// The combiners apply in [`EnvMode::Combine`]. Each has the arguments 0, 1 and 2.
#[doc(
    alias = "glTexEnvf",
    alias = "glTexEnvfv",
    alias = "glTexEnvi",
    alias = "glTexEnviv"
)]
#[doc(alias = "glTexEnvx", alias = "glTexEnvxv", alias = "glActiveTexture")]
#[doc(
    alias = "glGetTexEnvfv",
    alias = "glGetTexEnviv",
    alias = "glGetTexEnvxv"
)]
pub mod texture_env {
    use super::*;

    const SCALE: Allowed = (|[scale, ..]| [1.0, 2.0, 4.0].contains(&scale), "1, 2 or 4");

    const fn of<T>(unit: usize, name: u32, words: &'static str) -> Parameter<T> {
        Parameter::new(Owner::Unit(unit, Place::Environment), name, words)
    }

    /// The arguments' names follow the first's.
    const fn of_argument<T>(
        unit: usize,
        argument: usize,
        first: u32,
        words: &'static str,
    ) -> Parameter<T> {
        Parameter::new(
            Owner::Argument(unit, argument),
            first.wrapping_add(argument as u32),
            words,
        )
    }

    /// The default is [`EnvMode::Modulate`].
    pub const fn mode(unit: usize) -> Parameter<EnvMode> {
        of(unit, gl::TEXTURE_ENV_MODE, "a unit's mode")
    }

    /// For [`EnvMode::Blend`] and [`Source::Constant`]. The default is (0, 0, 0, 0).
    pub const fn color(unit: usize) -> Parameter<Vec4> {
        of(unit, gl::TEXTURE_ENV_COLOR, "a unit's colour")
    }

    /// The default is [`Combine::Modulate`].
    pub const fn combine_rgb(unit: usize) -> Parameter<Combine> {
        of(unit, gl::COMBINE_RGB, "a colour combiner")
    }

    /// It cannot be a dot product. The default is [`Combine::Modulate`].
    pub const fn combine_alpha(unit: usize) -> Parameter<Combine> {
        of(unit, gl::COMBINE_ALPHA, "an alpha combiner").allowing((
            |[name, ..]| !matches!(name as u32, gl::DOT3_RGB | gl::DOT3_RGBA),
            "other than a dot product",
        ))
    }

    /// The defaults are the texture, the previous colour and the constant.
    pub const fn source_rgb(unit: usize, argument: usize) -> Parameter<Source> {
        of_argument(unit, argument, gl::SRC0_RGB, "a colour's source")
    }

    /// The defaults are those of [`source_rgb`].
    pub const fn source_alpha(unit: usize, argument: usize) -> Parameter<Source> {
        of_argument(unit, argument, gl::SRC0_ALPHA, "an alpha's source")
    }

    /// The defaults are the colour, the colour and the alpha.
    pub const fn operand_rgb(unit: usize, argument: usize) -> Parameter<Operand> {
        of_argument(unit, argument, gl::OPERAND0_RGB, "a colour's operand")
    }

    /// [`Operand::Alpha`] (the default) or [`Operand::OneMinusAlpha`].
    pub const fn operand_alpha(unit: usize, argument: usize) -> Parameter<Operand> {
        of_argument(unit, argument, gl::OPERAND0_ALPHA, "an alpha's operand").allowing((
            |[name, ..]| matches!(name as u32, gl::SRC_ALPHA | gl::ONE_MINUS_SRC_ALPHA),
            "Alpha or OneMinusAlpha",
        ))
    }

    /// What the combined colour is multiplied by: 1 (the default), 2 or 4.
    pub const fn rgb_scale(unit: usize) -> Parameter<f32> {
        of(unit, gl::RGB_SCALE, "a colour's scale").allowing(SCALE)
    }

    /// The same for alpha.
    pub const fn alpha_scale(unit: usize) -> Parameter<f32> {
        of(unit, gl::ALPHA_SCALE, "an alpha's scale").allowing(SCALE)
    }
}

/// The size of points in pixels, and their texture coordinates.
#[doc(alias = "glPointParameterf", alias = "glPointParameterfv")]
#[doc(alias = "glPointParameterx", alias = "glPointParameterxv")]
pub mod point {
    use super::*;

    const fn of<T>(name: u32, words: &'static str) -> Parameter<T> {
        Parameter::at(Place::Point, name, words)
    }

    /// For a draw with no array of sizes. The default is 1.
    #[doc(alias = "glPointSize", alias = "glPointSizex")]
    pub const SIZE: Parameter<f32> =
        Parameter::at(Place::Alone, gl::POINT_SIZE, "the point size").allowing(POSITIVE);
    /// The least size after attenuation. The default is 0.
    pub const SIZE_MIN: Parameter<f32> =
        of(gl::POINT_SIZE_MIN, "the least point size").allowing(NOT_NEGATIVE);
    /// The greatest size after attenuation. The default is the driver's greatest.
    pub const SIZE_MAX: Parameter<f32> =
        of(gl::POINT_SIZE_MAX, "the greatest point size").allowing(NOT_NEGATIVE);
    /// With multisampling, smaller points keep this size and fade instead. The default is 1.
    pub const FADE_THRESHOLD_SIZE: Parameter<f32> =
        of(gl::POINT_FADE_THRESHOLD_SIZE, "the points' fade threshold").allowing(NOT_NEGATIVE);
    /// The size is divided by √(x + y × distance + z × distance²). The default is (1, 0, 0).
    pub const DISTANCE_ATTENUATION: Parameter<Vec3> =
        of(gl::POINT_DISTANCE_ATTENUATION, "the points' attenuation");

    /// Whether a [sprite](Capability::PointSprite) spans this unit's texture. The default is `false`.
    #[doc(alias = "GL_COORD_REPLACE_OES")]
    pub const fn coord_replace(unit: usize) -> Parameter<bool> {
        Parameter::new(
            Owner::Unit(unit, Place::Sprite),
            gl::COORD_REPLACE_OES,
            "a sprite's coordinates",
        )
    }
}

/// What every vertex of a draw has, where it has no array.
pub mod current {
    use super::*;

    /// The default is white.
    #[doc(alias = "glColor4f", alias = "glColor4ub", alias = "glColor4x")]
    pub const COLOR: Parameter<Vec4> = Parameter::at(Place::Alone, gl::CURRENT_COLOR, "the colour");
    /// The default is +Z.
    #[doc(alias = "glNormal3f", alias = "glNormal3x")]
    pub const NORMAL: Parameter<Vec3> =
        Parameter::at(Place::Alone, gl::CURRENT_NORMAL, "the normal");

    /// The default is (0, 0, 0, 1).
    #[doc(alias = "glMultiTexCoord4f", alias = "glMultiTexCoord4x")]
    pub const fn tex_coord(unit: usize) -> Parameter<Vec4> {
        Parameter::new(
            Owner::Unit(unit, Place::TexCoord),
            gl::CURRENT_TEXTURE_COORDS,
            "a texture coordinate",
        )
    }
}

/// What happens to a vertex after the matrices.
pub mod transform {
    use super::*;

    /// What stays is where the dot product with this is 0 or more. It goes through the modelview as it is set.
    #[doc(
        alias = "glClipPlanef",
        alias = "glClipPlanex",
        alias = "glGetClipPlanef",
        alias = "glGetClipPlanex"
    )]
    pub const fn clip_plane(plane: usize) -> Parameter<Vec4> {
        Parameter::new(Owner::ClipPlane(plane), 0, "a clip plane")
    }

    /// The left, the bottom, the width and the height, in pixels. Each frame starts with all of itself.
    #[doc(alias = "glViewport")]
    pub const VIEWPORT: Parameter<[i32; 4]> =
        Parameter::at(Place::Alone, gl::VIEWPORT, "the viewport").allowing((
            |[.., width, height]| width >= 0.0 && height >= 0.0,
            "of no negative size",
        ));
    /// The depths of the near and the far plane. The default is (0, 1).
    #[doc(alias = "glDepthRangef", alias = "glDepthRangex")]
    pub const DEPTH_RANGE: Parameter<(f32, f32)> =
        Parameter::at(Place::Alone, gl::DEPTH_RANGE, "the depth range");
}

/// How lines and triangles become pixels.
pub mod raster {
    use super::*;

    const fn of<T>(name: u32, words: &'static str) -> Parameter<T> {
        Parameter::at(Place::Alone, name, words)
    }

    /// The default is [`ShadeModel::Smooth`].
    #[doc(alias = "glShadeModel")]
    pub const SHADE_MODEL: Parameter<ShadeModel> = of(gl::SHADE_MODEL, "the shade model");
    /// The default is [`Winding::CounterClockwise`].
    #[doc(alias = "glFrontFace")]
    pub const FRONT_FACE: Parameter<Winding> = of(gl::FRONT_FACE, "the front face");
    /// In pixels. A driver may draw no wider than 1, which is the default.
    #[doc(alias = "glLineWidth", alias = "glLineWidthx")]
    pub const LINE_WIDTH: Parameter<f32> = of(gl::LINE_WIDTH, "the line width").allowing(POSITIVE);
    /// What is added to a depth: a factor of its slope, and a number of the smallest steps. The default is (0, 0).
    #[doc(alias = "glPolygonOffset", alias = "glPolygonOffsetx")]
    pub const POLYGON_OFFSET: Parameter<(f32, f32)> =
        of(gl::POLYGON_OFFSET_FACTOR, "the polygon offset").and_name(gl::POLYGON_OFFSET_UNITS);
    /// The comparison and the reference. The default is always, and 0.
    #[doc(alias = "glAlphaFunc", alias = "glAlphaFuncx")]
    pub const ALPHA_FUNC: Parameter<(Comparison, f32)> =
        of(gl::ALPHA_TEST_FUNC, "the alpha function").and_name(gl::ALPHA_TEST_REF);
    /// The default is [`LogicOp::Copy`].
    #[doc(alias = "glLogicOp")]
    pub const LOGIC_OP: Parameter<LogicOp> = of(gl::LOGIC_OP_MODE, "the logic op");
}
