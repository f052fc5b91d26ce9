//! The answer to a query, and its conversion to the type that was asked for.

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

/// Some numbers. An `f64` holds every integer and float of the state exactly.
pub(crate) struct Value {
    kind: Kind,
    numbers: Vec<f64>,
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

    pub fn booleans(&self) -> Vec<u8> {
        self.numbers
            .iter()
            .map(|&number| u8::from(number != 0.0))
            .collect()
    }

    pub fn floats(&self) -> Vec<f32> {
        self.numbers.iter().map(|&number| number as f32).collect()
    }

    pub fn int64s(&self) -> Vec<i64> {
        let convert = |&number: &f64| match self.kind {
            Kind::Normalized => (number.clamp(-1.0, 1.0) * f64::from(i32::MAX)).round() as i64,
            Kind::Number | Kind::Bits => number.round() as i64,
        };
        self.numbers.iter().map(convert).collect()
    }

    pub fn ints(&self) -> Vec<i32> {
        let narrow = |wide: i64| match self.kind {
            Kind::Bits => wide as i32,
            Kind::Number | Kind::Normalized => wide.clamp(i32::MIN.into(), i32::MAX.into()) as i32,
        };
        self.int64s().into_iter().map(narrow).collect()
    }

    pub fn uints(&self) -> Vec<u32> {
        self.int64s().into_iter().map(|wide| wide as u32).collect()
    }
}
