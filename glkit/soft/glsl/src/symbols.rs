//! The operators, as they are spelt.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prefix {
    Plus,
    Negate,
    /// Both `!` and `~`.
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Multiply,
    Divide,
    Remainder,
    Add,
    Subtract,
    ShiftLeft,
    ShiftRight,
    Less,
    Greater,
    LessOrEqual,
    GreaterOrEqual,
    Equal,
    NotEqual,
    BitAnd,
    BitXor,
    BitOr,
    LogicalAnd,
    LogicalXor,
    LogicalOr,
    Sequence,
}

/// Spelling and precedence (GLSL ES 3.00 section 5.1). The comma has a grammar rule of its own.
const OPERATORS: [(&str, Operator, u8); 19] = [
    ("*", Operator::Multiply, 11),
    ("/", Operator::Divide, 11),
    ("%", Operator::Remainder, 11),
    ("+", Operator::Add, 10),
    ("-", Operator::Subtract, 10),
    ("<<", Operator::ShiftLeft, 9),
    (">>", Operator::ShiftRight, 9),
    ("<", Operator::Less, 8),
    (">", Operator::Greater, 8),
    ("<=", Operator::LessOrEqual, 8),
    (">=", Operator::GreaterOrEqual, 8),
    ("==", Operator::Equal, 7),
    ("!=", Operator::NotEqual, 7),
    ("&", Operator::BitAnd, 6),
    ("^", Operator::BitXor, 5),
    ("|", Operator::BitOr, 4),
    ("&&", Operator::LogicalAnd, 3),
    ("^^", Operator::LogicalXor, 2),
    ("||", Operator::LogicalOr, 1),
];

impl Operator {
    /// The operator with this spelling, and its precedence: higher binds tighter.
    pub fn parse(text: &str) -> Option<(Self, u8)> {
        OPERATORS
            .iter()
            .find(|row| row.0 == text)
            .map(|row| (row.1, row.2))
    }
}

impl fmt::Display for Operator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            OPERATORS
                .iter()
                .find(|row| row.1 == *self)
                .map_or(",", |row| row.0),
        )
    }
}
