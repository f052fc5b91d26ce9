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

/// One finished line of an info log. It is boxed to keep the frames of the recursive parts small.
#[derive(Debug)]
pub struct Error(Box<Diagnostics>);

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub fn at(pos: Pos, message: fmt::Arguments<'_>) -> Self {
        Self::new(format!("{pos}: error: {message}"), false)
    }

    /// An error that belongs to the whole program and to no one line.
    pub fn in_program(message: fmt::Arguments<'_>) -> Self {
        Self::new(format!("error: {message}"), false)
    }

    pub fn out_of_memory(bytes: usize) -> Self {
        let mebibytes = bytes >> 20;
        let log =
            format!("error: there is no memory for the {mebibytes} MiB that compiling may take");
        Self::new(log, true)
    }

    fn new(log: String, is_out_of_memory: bool) -> Self {
        Self(Box::new(Diagnostics {
            log,
            is_out_of_memory,
        }))
    }
}

impl From<Error> for Diagnostics {
    fn from(error: Error) -> Self {
        *error.0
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
