//! The Rust values that a uniform takes, and the GLSL types that they fit.

use std::fmt;
use std::rc::Rc;

use glkit_math::glam::{
    IVec2, IVec3, IVec4, Mat2, Mat3, Mat4, UVec2, UVec3, UVec4, Vec2, Vec3, Vec4,
};

use crate::gl::{UniformData, UniformStorage};
use crate::{Texture, TextureTarget};

/// A value for [`Program::set`](crate::Program::set).
///
/// | Rust | GLSL |
/// | --- | --- |
/// | `f32`, `i32`, `u32`, `bool` | `float`, `int`, `uint`, `bool` |
/// | `Vec2` to `Vec4`, `IVec2` to `IVec4`, `UVec2` to `UVec4` | `vec`, `ivec` (or `bvec`), `uvec` |
/// | `Mat2`, `Mat3`, `Mat4` | `mat2`, `mat3`, `mat4` |
/// | `&Texture` | `sampler2D` or `samplerCube`; with depth, `sampler2DShadow` too |
/// | [`&UniformBuffer`](crate::UniformBuffer) | a uniform block, by the name before its braces |
/// | an array or slice of numbers, vectors or matrices | an array of the same |
/// | an array or slice of numbers | any vectors or matrices that they fill, column by column |
///
/// It is implemented only by glkit.
pub trait Uniform: sealed::AsValue {}

impl<T: sealed::AsValue + ?Sized> Uniform for T {}

pub(super) mod sealed {
    use super::{Rc, Texture, UniformData, UniformStorage};

    pub enum Value<'a> {
        /// Elements of this many columns and rows.
        Numbers([u8; 2], UniformData<'a>),
        Bool(bool),
        Texture(&'a Texture),
        Block(&'a Rc<UniformStorage>),
    }

    pub trait AsValue {
        fn as_value(&self) -> Value<'_>;
    }
}

use sealed::{AsValue, Value};

macro_rules! numbers {
    ($($data:ident: $($rust:ty = $shape:expr),*;)*) => {$($(
        impl AsValue for [$rust] {
            fn as_value(&self) -> Value<'_> {
                Value::Numbers($shape, UniformData::$data(bytemuck::cast_slice(self)))
            }
        }

        impl AsValue for $rust {
            fn as_value(&self) -> Value<'_> {
                std::slice::from_ref(self).as_value()
            }
        }
    )*)*};
}

numbers! {
    Floats: f32 = [1, 1], Vec2 = [1, 2], Vec3 = [1, 3], Vec4 = [1, 4], Mat2 = [2, 2], Mat3 = [3, 3], Mat4 = [4, 4];
    Ints: i32 = [1, 1], IVec2 = [1, 2], IVec3 = [1, 3], IVec4 = [1, 4];
    Uints: u32 = [1, 1], UVec2 = [1, 2], UVec3 = [1, 3], UVec4 = [1, 4];
}

impl<T, const N: usize> AsValue for [T; N]
where
    [T]: AsValue,
{
    fn as_value(&self) -> Value<'_> {
        self.as_slice().as_value()
    }
}

impl<T> AsValue for Vec<T>
where
    [T]: AsValue,
{
    fn as_value(&self) -> Value<'_> {
        self.as_slice().as_value()
    }
}

impl<T: AsValue + ?Sized> AsValue for &T {
    fn as_value(&self) -> Value<'_> {
        (**self).as_value()
    }
}

impl AsValue for bool {
    fn as_value(&self) -> Value<'_> {
        Value::Bool(*self)
    }
}

impl AsValue for Texture {
    fn as_value(&self) -> Value<'_> {
        Value::Texture(self)
    }
}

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
        const COLUMNS: [(Scalar, u8, [u32; 4]); 7] = [
            (
                Scalar::Float,
                1,
                [
                    glow::FLOAT,
                    glow::FLOAT_VEC2,
                    glow::FLOAT_VEC3,
                    glow::FLOAT_VEC4,
                ],
            ),
            (
                Scalar::Int,
                1,
                [glow::INT, glow::INT_VEC2, glow::INT_VEC3, glow::INT_VEC4],
            ),
            (
                Scalar::Uint,
                1,
                [
                    glow::UNSIGNED_INT,
                    glow::UNSIGNED_INT_VEC2,
                    glow::UNSIGNED_INT_VEC3,
                    glow::UNSIGNED_INT_VEC4,
                ],
            ),
            (
                Scalar::Bool,
                1,
                [
                    glow::BOOL,
                    glow::BOOL_VEC2,
                    glow::BOOL_VEC3,
                    glow::BOOL_VEC4,
                ],
            ),
            (
                Scalar::Float,
                2,
                [
                    glow::NONE,
                    glow::FLOAT_MAT2,
                    glow::FLOAT_MAT2x3,
                    glow::FLOAT_MAT2x4,
                ],
            ),
            (
                Scalar::Float,
                3,
                [
                    glow::NONE,
                    glow::FLOAT_MAT3x2,
                    glow::FLOAT_MAT3,
                    glow::FLOAT_MAT3x4,
                ],
            ),
            (
                Scalar::Float,
                4,
                [
                    glow::NONE,
                    glow::FLOAT_MAT4x2,
                    glow::FLOAT_MAT4x3,
                    glow::FLOAT_MAT4,
                ],
            ),
        ];
        let numbers = COLUMNS.iter().find_map(|&(scalar, columns, by_rows)| {
            let rows = by_rows.iter().position(|&candidate| candidate == gl_type)? as u8 + 1;
            Some(Self::Numbers(scalar, [columns, rows]))
        });
        numbers.unwrap_or(match gl_type {
            glow::SAMPLER_2D => Self::Sampler(TextureTarget::Texture2D),
            glow::SAMPLER_CUBE => Self::Sampler(TextureTarget::CubeMap),
            glow::SAMPLER_2D_SHADOW => Self::ShadowSampler,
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

    /// The type of a value's elements, and how many there are.
    pub(super) fn of(value: &Value<'_>) -> (Self, usize) {
        let (scalar, shape, components) = match *value {
            Value::Numbers(shape, UniformData::Floats(data)) => (Scalar::Float, shape, data.len()),
            Value::Numbers(shape, UniformData::Ints(data)) => (Scalar::Int, shape, data.len()),
            Value::Numbers(shape, UniformData::Uints(data)) => (Scalar::Uint, shape, data.len()),
            Value::Bool(_) => (Scalar::Bool, [1, 1], 1),
            Value::Block(_) => return (Self::Block, 1),
            Value::Texture(texture) => return (Self::Sampler(texture.info().target), 1),
        };
        (
            Self::Numbers(scalar, shape),
            components / usize::from(shape[0] * shape[1]),
        )
    }

    /// How many elements of this type `count` of the `given` type make, if they fit.
    pub(super) fn elements_from(self, given: Self, count: usize) -> Option<usize> {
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
