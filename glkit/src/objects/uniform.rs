//! The Rust values that a uniform takes, and the GLSL types that they fit.

use std::rc::Rc;

use glkit_math::glam::{
    IVec2, IVec3, IVec4, Mat2, Mat3, Mat4, UVec2, UVec3, UVec4, Vec2, Vec3, Vec4,
};

use crate::Texture;
use crate::gl::{GlslType, Scalar, UniformData, UniformStorage};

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
            #[inline]
            fn as_value(&self) -> Value<'_> {
                Value::Numbers($shape, UniformData::$data(bytemuck::cast_slice(self)))
            }
        }

        impl AsValue for $rust {
            #[inline]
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

impl Value<'_> {
    /// The type of its elements, and how many there are.
    #[inline]
    pub(super) fn elements(&self) -> (GlslType, usize) {
        let (scalar, shape, components) = match *self {
            Self::Numbers(shape, UniformData::Floats(data)) => (Scalar::Float, shape, data.len()),
            Self::Numbers(shape, UniformData::Ints(data)) => (Scalar::Int, shape, data.len()),
            Self::Numbers(shape, UniformData::Uints(data)) => (Scalar::Uint, shape, data.len()),
            Self::Bool(_) => (Scalar::Bool, [1, 1], 1),
            Self::Block(_) => return (GlslType::Block, 1),
            Self::Texture(texture) => return (GlslType::Sampler(texture.info().target), 1),
        };
        (
            GlslType::Numbers(scalar, shape),
            components / usize::from(shape[0] * shape[1]),
        )
    }
}
