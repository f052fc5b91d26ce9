//! Numbers on their way into the state, and out of it as the type that a query asks for.

use glkit_glsl::Scalar;

/// Clamps to 0..=1, taking NaN as 0.
pub(crate) fn saturate(value: f32) -> f32 {
    if value > 0.0 { value.min(1.0) } else { 0.0 }
}

/// How a value becomes an integer.
#[derive(Clone, Copy)]
enum Kind {
    /// Rounded, and clamped to the type.
    Number,
    /// A colour or depth, whose -1..=1 is spread over the 32-bit integers.
    Normalized,
    /// 32 bits, kept as they are.
    Bits,
}

/// A list that allocates only if it is longer than a matrix.
pub(crate) enum List<T> {
    Short([T; SHORT], usize),
    Long(Vec<T>),
}

const SHORT: usize = 16;

impl<T: Copy + Default> FromIterator<T> for List<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let (mut short, mut len) = ([T::default(); SHORT], 0);
        let mut items = items.into_iter();
        while let Some(item) = items.next() {
            if len == SHORT {
                return Self::Long(short.into_iter().chain([item]).chain(items).collect());
            }
            short[len] = item;
            len += 1;
        }
        Self::Short(short, len)
    }
}

impl<T> std::ops::Deref for List<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        match self {
            Self::Short(items, len) => &items[..*len],
            Self::Long(items) => items,
        }
    }
}

/// Some numbers. An `f64` holds every integer and float of the state exactly.
pub(crate) struct Value {
    kind: Kind,
    numbers: List<f64>,
}

impl Value {
    pub fn one(number: impl Into<f64>) -> Self {
        Self::list([number])
    }

    /// A size, count or offset.
    pub fn size(size: usize) -> Self {
        Self::one(size as f64)
    }

    pub fn list(numbers: impl IntoIterator<Item: Into<f64>>) -> Self {
        Self {
            kind: Kind::Number,
            numbers: numbers.into_iter().map(Into::into).collect(),
        }
    }

    pub fn normalized(numbers: impl IntoIterator<Item = f32>) -> Self {
        Self {
            kind: Kind::Normalized,
            ..Self::list(numbers)
        }
    }

    /// Masks and names, which use all 32 bits.
    pub fn bits(words: impl IntoIterator<Item = u32>) -> Self {
        Self {
            kind: Kind::Bits,
            ..Self::list(words)
        }
    }

    pub fn name(name: u32) -> Self {
        Self::bits([name])
    }

    /// Words as a shader holds them.
    pub fn words(scalar: Scalar, words: &[u32]) -> Self {
        let words = words.iter().copied();
        match scalar {
            Scalar::Float => Self::list(words.map(f32::from_bits)),
            Scalar::Int => Self::list(words.map(u32::cast_signed)),
            Scalar::Uint => Self::bits(words),
            Scalar::Bool => Self::list(words.map(|word| word != 0)),
        }
    }

    pub fn booleans(&self) -> List<u8> {
        self.numbers
            .iter()
            .map(|&number| u8::from(number != 0.0))
            .collect()
    }

    pub fn floats(&self) -> List<f32> {
        self.numbers.iter().map(|&number| number as f32).collect()
    }

    pub fn int64s(&self) -> List<i64> {
        let convert = |&number: &f64| match self.kind {
            Kind::Normalized => (number.clamp(-1.0, 1.0) * f64::from(i32::MAX)).round() as i64,
            Kind::Number | Kind::Bits => number.round() as i64,
        };
        self.numbers.iter().map(convert).collect()
    }

    pub fn ints(&self) -> List<i32> {
        let narrow = |wide: i64| match self.kind {
            Kind::Bits => wide as i32,
            Kind::Number | Kind::Normalized => wide.clamp(i32::MIN.into(), i32::MAX.into()) as i32,
        };
        self.int64s().iter().copied().map(narrow).collect()
    }

    pub fn uints(&self) -> List<u32> {
        self.int64s()
            .iter()
            .copied()
            .map(|wide| wide as u32)
            .collect()
    }
}
