//! Why a layer cannot be made, and why a call is refused.

use std::fmt;

use crate::gl;

/// The GL beneath cannot carry the layer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(pub(crate) String);

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "OpenGL ES 1.1 cannot start: {}", self.0)
    }
}

impl std::error::Error for Error {}

/// A GL error, with a reason for the log.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Refusal {
    pub code: u32,
    pub reason: &'static str,
}

pub(crate) type Result<T = ()> = std::result::Result<T, Refusal>;

pub(crate) const BAD_ENUM: Refusal = Refusal {
    code: gl::INVALID_ENUM,
    reason: "OpenGL ES 1.1 does not take that enum here",
};

pub(crate) fn require(ok: bool, code: u32, reason: &'static str) -> Result {
    if ok {
        Ok(())
    } else {
        Err(Refusal { code, reason })
    }
}

pub(crate) fn require_value(ok: bool, reason: &'static str) -> Result {
    require(ok, gl::INVALID_VALUE, reason)
}

pub(crate) fn require_operation(ok: bool, reason: &'static str) -> Result {
    require(ok, gl::INVALID_OPERATION, reason)
}

pub(crate) fn one_of(name: u32, allowed: &[u32]) -> Result<u32> {
    allowed.contains(&name).then_some(name).ok_or(BAD_ENUM)
}

/// The index of `name` among `count` enums that begin at `first`.
pub(crate) fn index_from(name: u32, first: u32, count: usize) -> Result<usize> {
    let index = name.wrapping_sub(first) as usize;
    (index < count).then_some(index).ok_or(BAD_ENUM)
}

pub(crate) fn count(value: i32) -> Result<usize> {
    require_value(value >= 0, "a count or a size is negative")?;
    Ok(value as usize)
}
