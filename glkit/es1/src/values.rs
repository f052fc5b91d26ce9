//! The conversions of parameters (section 2.3) and of the answers to queries (section 6.1.2).

use std::ops::Range;

use glkit_math::{Vec3, Vec4};

use crate::error::{BAD_ENUM, Result};

/// Reads the application's memory between two addresses.
pub(crate) type Memory<'a> = &'a dyn Fn(Range<usize>) -> Result<&'a [u8]>;

const FIXED_ONE: f64 = 65536.0;

pub(crate) fn from_fixed(value: i32) -> f32 {
    (f64::from(value) / FIXED_ONE) as f32
}

/// Clamps to 0..=1. What is not a number becomes 0.
pub(crate) fn unit_range(value: f32) -> f32 {
    if value > 0.0 { value.min(1.0) } else { 0.0 }
}

/// An argument of a command's `f`, `x` or `i` form.
#[derive(Clone, Copy)]
pub(crate) enum Number {
    Float(f32),
    Fixed(i32),
    Integer(i32),
}

impl Number {
    fn float(self) -> f32 {
        match self {
            Self::Float(value) => value,
            Self::Fixed(value) => from_fixed(value),
            Self::Integer(value) => value as f32,
        }
    }

    fn color(self) -> f32 {
        match self {
            Self::Integer(value) => ((2.0 * f64::from(value) + 1.0) / f64::from(u32::MAX)) as f32,
            other => other.float(),
        }
    }

    /// Enums and whole numbers are not scaled in the fixed-point forms.
    fn integer(self) -> i32 {
        match self {
            Self::Float(value) => value.round() as i32,
            Self::Fixed(value) | Self::Integer(value) => value,
        }
    }
}

/// The value of a parameter. An array is read only as far as the parameter's name calls for.
#[derive(Clone, Copy)]
pub(crate) enum Given<'a> {
    One(Number),
    Array(&'a dyn Fn(usize) -> Number),
}

impl Given<'_> {
    fn first(self) -> Number {
        match self {
            Self::One(number) => number,
            Self::Array(read) => read(0),
        }
    }

    fn several<const N: usize>(self) -> Result<[Number; N]> {
        match self {
            Self::One(_) => Err(BAD_ENUM),
            Self::Array(read) => Ok(std::array::from_fn(read)),
        }
    }

    pub fn float(self) -> f32 {
        self.first().float()
    }

    pub fn name(self) -> u32 {
        self.first().integer() as u32
    }

    pub fn flag(self) -> bool {
        self.float() != 0.0
    }

    pub fn vec3(self) -> Result<Vec3> {
        Ok(self.several()?.map(Number::float).into())
    }

    pub fn vec4(self) -> Result<Vec4> {
        Ok(self.several()?.map(Number::float).into())
    }

    pub fn clamped_color(self) -> Result<Vec4> {
        Ok(self
            .several()?
            .map(|number| unit_range(number.color()))
            .into())
    }

    pub fn integers(self) -> Result<[i32; 4]> {
        Ok(self.several()?.map(Number::integer))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Number,
    /// It is not scaled for the fixed-point forms.
    Enum,
    /// A colour, a normal or a depth: -1 to 1 covers the integers.
    Normalized,
}

/// The answer to a query, before it takes the type that was asked for.
pub(crate) struct Answer {
    kind: Kind,
    numbers: Vec<f64>,
}

impl Answer {
    pub fn new<T: Into<f64>>(kind: Kind, numbers: impl IntoIterator<Item = T>) -> Self {
        Self {
            kind,
            numbers: numbers.into_iter().map(Into::into).collect(),
        }
    }

    pub fn number(number: impl Into<f64>) -> Self {
        Self::new(Kind::Number, [number])
    }

    pub fn numbers<T: Into<f64>>(numbers: impl IntoIterator<Item = T>) -> Self {
        Self::new(Kind::Number, numbers)
    }

    pub fn name(name: u32) -> Self {
        Self::new(Kind::Enum, [name])
    }

    pub fn color(color: Vec4) -> Self {
        Self::new(Kind::Normalized, color.to_array())
    }

    fn convert<T>(&self, convert: impl Fn(f64) -> T) -> Vec<T> {
        self.numbers.iter().copied().map(convert).collect()
    }

    pub fn booleans(&self) -> Vec<u8> {
        self.convert(|number| (number != 0.0).into())
    }

    pub fn floats(&self) -> Vec<f32> {
        self.convert(|number| number as f32)
    }

    pub fn integers(&self) -> Vec<i32> {
        let scale = if self.kind == Kind::Normalized {
            i32::MAX.into()
        } else {
            1.0
        };
        self.convert(|number| (number * scale).round() as i32)
    }

    pub fn fixed(&self) -> Vec<i32> {
        let scale = if self.kind == Kind::Enum {
            1.0
        } else {
            FIXED_ONE
        };
        self.convert(|number| (number * scale).round() as i32)
    }
}
