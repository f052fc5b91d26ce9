//! The types of a program's uniforms and attributes.

use std::fmt;

use crate::TextureTarget;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scalar {
    Float,
    Int,
    Uint,
    Bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum GlslType {
    /// With its columns and rows.
    Numbers(Scalar, [u8; 2]),
    Sampler(TextureTarget),
    ShadowSampler,
    OtherSampler,
    Block,
}

impl GlslType {
    pub(crate) fn from_gl(gl_type: u32) -> Self {
        use glow::*;

        /// A scalar and a number of columns, with the type of each number of rows.
        #[rustfmt::skip]
        const COLUMNS: [(Scalar, u8, [u32; 4]); 7] = [
            (Scalar::Float, 1, [FLOAT,        FLOAT_VEC2,        FLOAT_VEC3,        FLOAT_VEC4]),
            (Scalar::Int,   1, [INT,          INT_VEC2,          INT_VEC3,          INT_VEC4]),
            (Scalar::Uint,  1, [UNSIGNED_INT, UNSIGNED_INT_VEC2, UNSIGNED_INT_VEC3, UNSIGNED_INT_VEC4]),
            (Scalar::Bool,  1, [BOOL,         BOOL_VEC2,         BOOL_VEC3,         BOOL_VEC4]),
            (Scalar::Float, 2, [NONE,         FLOAT_MAT2,        FLOAT_MAT2x3,      FLOAT_MAT2x4]),
            (Scalar::Float, 3, [NONE,         FLOAT_MAT3x2,      FLOAT_MAT3,        FLOAT_MAT3x4]),
            (Scalar::Float, 4, [NONE,         FLOAT_MAT4x2,      FLOAT_MAT4x3,      FLOAT_MAT4]),
        ];
        let numbers = COLUMNS.iter().find_map(|&(scalar, columns, by_rows)| {
            let rows = by_rows.iter().position(|&candidate| candidate == gl_type)? as u8 + 1;
            Some(Self::Numbers(scalar, [columns, rows]))
        });
        numbers.unwrap_or(match gl_type {
            SAMPLER_2D => Self::Sampler(TextureTarget::Texture2D),
            SAMPLER_CUBE => Self::Sampler(TextureTarget::CubeMap),
            SAMPLER_2D_SHADOW => Self::ShadowSampler,
            _ => Self::OtherSampler,
        })
    }

    /// The numbers in one element.
    pub(crate) fn components(self) -> usize {
        match self {
            Self::Numbers(_, [columns, rows]) => usize::from(columns * rows),
            _ => 0,
        }
    }

    /// How many elements of this type `count` of the `given` type make, if they fit.
    #[inline]
    pub(crate) fn elements_from(self, given: Self, count: usize) -> Option<usize> {
        let (Self::Numbers(scalar, shape), Self::Numbers(given_scalar, given_shape)) =
            (self, given)
        else {
            let compares =
                (self, given) == (Self::ShadowSampler, Self::Sampler(TextureTarget::Texture2D));
            return (self == given || compares).then_some(count);
        };
        let components = usize::from(shape[0] * shape[1]);
        if scalar != given_scalar && (scalar, given_scalar) != (Scalar::Bool, Scalar::Int) {
            None
        } else if shape == given_shape {
            Some(count)
        } else {
            (given_shape == [1, 1] && count.is_multiple_of(components))
                .then_some(count / components)
        }
    }
}

impl fmt::Display for GlslType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (scalar, [columns, rows]) = match *self {
            Self::Numbers(scalar, shape) => (scalar, shape),
            Self::Sampler(TextureTarget::Texture2D) => return f.write_str("sampler2D"),
            Self::Sampler(TextureTarget::CubeMap) => return f.write_str("samplerCube"),
            Self::ShadowSampler => return f.write_str("sampler2DShadow"),
            Self::Block => return f.write_str("a uniform block"),
            Self::OtherSampler => return f.write_str("a kind of sampler that needs raw GL"),
        };
        let (name, prefix) = match scalar {
            Scalar::Float => ("float", ""),
            Scalar::Int => ("int", "i"),
            Scalar::Uint => ("uint", "u"),
            Scalar::Bool => ("bool", "b"),
        };
        match (columns, rows) {
            (1, 1) => f.write_str(name),
            (1, _) => write!(f, "{prefix}vec{rows}"),
            _ if columns == rows => write!(f, "mat{rows}"),
            _ => write!(f, "mat{columns}x{rows}"),
        }
    }
}
