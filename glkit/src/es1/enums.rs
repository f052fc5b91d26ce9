//! The choices that ES 1.1 names with an enum.

use super::gl;
use super::parameter::sealed::{Numbers, Sealed};
use super::{light_name, plane_name, unit_name};
use crate::{FogMode, Result};

/// What [`Es1::enable`](super::Es1::enable) turns on. All but `Dither` start off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Capability {
    /// Colours come from the lights and the material.
    Lighting,
    /// This light takes part.
    Light(usize),
    /// The vertex's colour is the material's ambient and diffuse colours.
    ColorMaterial,
    /// Normals are given unit length.
    Normalize,
    /// Unit normals are rid of the modelview's uniform scale.
    RescaleNormal,
    /// This [clip plane](super::transform::clip_plane) cuts.
    ClipPlane(usize),
    /// This unit applies its texture.
    Texture2D(usize),
    /// Points are squares that [can span a texture](super::point::coord_replace).
    #[doc(alias = "GL_POINT_SPRITE_OES")]
    PointSprite,
    /// Points are round.
    PointSmooth,
    /// Lines have soft sides, in their alpha.
    LineSmooth,
    /// Colours fade into the [fog](super::fog).
    Fog,
    /// Fragments that fail the [alpha function](super::raster::ALPHA_FUNC) are dropped.
    AlphaTest,
    /// The [logic op](super::raster::LOGIC_OP) takes the place of blending.
    ColorLogicOp,
    /// Triangles take the [polygon offset](super::raster::POLYGON_OFFSET).
    PolygonOffsetFill,
    /// With multisampling, alpha is the share of a pixel's samples that is drawn.
    SampleAlphaToCoverage,
    /// The driver may dither colours.
    Dither,
}

impl Capability {
    /// Its name, and the texture unit that it belongs to.
    pub(super) fn to_gl(self) -> Result<(u32, Option<u32>)> {
        let name = match self {
            Self::Texture2D(unit) => return Ok((gl::TEXTURE_2D, Some(unit_name(unit)?))),
            Self::Lighting => gl::LIGHTING,
            Self::Light(light) => light_name(light)?,
            Self::ColorMaterial => gl::COLOR_MATERIAL,
            Self::Normalize => gl::NORMALIZE,
            Self::RescaleNormal => gl::RESCALE_NORMAL,
            Self::ClipPlane(plane) => plane_name(plane)?,
            Self::PointSprite => gl::POINT_SPRITE_OES,
            Self::PointSmooth => gl::POINT_SMOOTH,
            Self::LineSmooth => gl::LINE_SMOOTH,
            Self::Fog => gl::FOG,
            Self::AlphaTest => gl::ALPHA_TEST,
            Self::ColorLogicOp => gl::COLOR_LOGIC_OP,
            Self::PolygonOffsetFill => gl::POLYGON_OFFSET_FILL,
            Self::SampleAlphaToCoverage => gl::SAMPLE_ALPHA_TO_COVERAGE,
            Self::Dither => gl::DITHER,
        };
        Ok((name, None))
    }
}

/// One of the matrix stacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MatrixMode {
    /// From an object's space to the eye's.
    Modelview,
    /// From the eye's space to clip space.
    Projection,
    /// What this unit does to texture coordinates.
    Texture(usize),
}

/// Makes an enum a parameter's value.
macro_rules! values {
    ($type:ident: $($variant:ident = $name:ident),* $(,)?) => {
        impl Sealed for $type {
            fn to_numbers(self) -> Numbers {
                [match self { $(Self::$variant => gl::$name as f32,)* }; 4]
            }

            fn from_numbers(numbers: Numbers) -> Option<Self> {
                match numbers[0] as u32 {
                    $(gl::$name => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }
    };
}

macro_rules! enums {
    ($($(#[$meta:meta])* $type:ident { $($(#[$doc:meta])* $variant:ident = $name:ident,)* })*) => {$(
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $type {
            $($(#[$doc])* $variant,)*
        }

        values!($type: $($variant = $name),*);
    )*};
}

values!(FogMode: Exp = EXP, Exp2 = EXP2, Linear = LINEAR);

enums! {
    /// How colour varies over a line or a triangle.
    ShadeModel {
        /// It blends between the vertices.
        Smooth = SMOOTH,
        /// It is the last vertex's.
        Flat = FLAT,
    }

    /// The way that a triangle's vertices run, seen from its front.
    Winding {
        /// `GL_CCW`.
        CounterClockwise = CCW,
        /// `GL_CW`.
        Clockwise = CW,
    }

    /// When a fragment passes, given its alpha and the reference.
    Comparison {
        /// Never.
        Never = NEVER,
        /// When its alpha is less.
        Less = LESS,
        /// When its alpha is no greater.
        LessOrEqual = LEQUAL,
        /// When they are equal.
        Equal = EQUAL,
        /// When they differ.
        NotEqual = NOTEQUAL,
        /// When its alpha is no less.
        GreaterOrEqual = GEQUAL,
        /// When its alpha is greater.
        Greater = GREATER,
        /// Always.
        Always = ALWAYS,
    }

    /// How a unit's texel changes the colour that comes to it.
    EnvMode {
        /// It replaces the channels that the texture has.
        Replace = REPLACE,
        /// It multiplies it.
        Modulate = MODULATE,
        /// It covers it as much as its alpha says.
        Decal = DECAL,
        /// It is how far the colour moves towards the [unit's own](super::texture_env::color).
        Blend = BLEND,
        /// Colours are added, and alphas multiplied.
        Add = ADD,
        /// As the unit's [combiners](super::texture_env::combine_rgb) say.
        Combine = COMBINE,
    }

    /// What a combiner makes of its arguments a, b and c.
    Combine {
        /// a.
        Replace = REPLACE,
        /// a × b.
        Modulate = MODULATE,
        /// a + b.
        Add = ADD,
        /// a + b − 0.5.
        AddSigned = ADD_SIGNED,
        /// a × c + b × (1 − c).
        Interpolate = INTERPOLATE,
        /// a − b.
        Subtract = SUBTRACT,
        /// 4 (a − 0.5) · (b − 0.5), in red, green and blue.
        Dot3Rgb = DOT3_RGB,
        /// The same, in alpha too.
        Dot3Rgba = DOT3_RGBA,
    }

    /// Where a combiner's argument comes from.
    Source {
        /// The unit's texel.
        Texture = TEXTURE,
        /// The [unit's colour](super::texture_env::color).
        Constant = CONSTANT,
        /// The colour before any texture.
        PrimaryColor = PRIMARY_COLOR,
        /// The result of the unit before.
        Previous = PREVIOUS,
    }

    /// What a combiner's argument takes of its source.
    Operand {
        /// Its colour.
        Color = SRC_COLOR,
        /// 1 − its colour.
        OneMinusColor = ONE_MINUS_SRC_COLOR,
        /// Its alpha.
        Alpha = SRC_ALPHA,
        /// 1 − its alpha.
        OneMinusAlpha = ONE_MINUS_SRC_ALPHA,
    }

    /// How the bits of a fragment's colour, `s`, combine with those already there, `d`.
    LogicOp {
        /// `0`.
        Clear = CLEAR,
        /// `s & d`.
        And = AND,
        /// `s & !d`.
        AndReverse = AND_REVERSE,
        /// `s`.
        Copy = COPY,
        /// `!s & d`.
        AndInverted = AND_INVERTED,
        /// `d`.
        Noop = NOOP,
        /// `s ^ d`.
        Xor = XOR,
        /// `s | d`.
        Or = OR,
        /// `!(s | d)`.
        Nor = NOR,
        /// `!(s ^ d)`.
        Equiv = EQUIV,
        /// `!d`.
        Invert = INVERT,
        /// `s | !d`.
        OrReverse = OR_REVERSE,
        /// `!s`.
        CopyInverted = COPY_INVERTED,
        /// `!s | d`.
        OrInverted = OR_INVERTED,
        /// `!(s & d)`.
        Nand = NAND,
        /// `!0`.
        Set = SET,
    }
}

impl Sealed for (Comparison, f32) {
    fn to_numbers(self) -> Numbers {
        [self.0.to_numbers()[0], self.1, 0.0, 0.0]
    }

    fn from_numbers(numbers: Numbers) -> Option<Self> {
        Some((Comparison::from_numbers(numbers)?, numbers[1]))
    }
}
