//! Source positions and errors. The first error ends a compilation: later ones are mostly its echoes.

use std::fmt;

use crate::Diagnostics;

/// A place in the source, as `#line` has numbered it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pos {
    pub string: i32,
    pub line: i32,
    pub column: u32,
}

impl fmt::Display for Pos {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}({})", self.string, self.line, self.column)
    }
}

/// One finished line of an info log.
#[derive(Debug)]
pub struct Error(Box<str>);

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub fn at(pos: Pos, message: fmt::Arguments<'_>) -> Self {
        Self(format!("{pos}: error: {message}").into())
    }

    /// An error that belongs to the whole program and to no one line.
    pub fn in_program(message: fmt::Arguments<'_>) -> Self {
        Self(format!("error: {message}").into())
    }
}

impl From<Error> for Diagnostics {
    fn from(error: Error) -> Self {
        Self(error.0.into())
    }
}

/// Returns an error at a position.
macro_rules! fail {
    ($pos:expr, $($message:tt)+) => {
        return Err($crate::error::Error::at($pos, format_args!($($message)+)))
    };
}

/// Returns an error about the program as a whole.
macro_rules! fail_link {
    ($($message:tt)+) => {
        return Err($crate::error::Error::in_program(format_args!($($message)+)))
    };
}

pub(crate) use {fail, fail_link};
