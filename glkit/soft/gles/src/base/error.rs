//! GL errors, each with a sentence that says why it was raised.
//!
//! The entry point adds the call and its arguments, so a sentence need only give what those do not
//! show.

use std::any::Any;
use std::collections::TryReserveError;
use std::fmt;

use glkit_raster::PassError;

use crate::base::gl::{self, Enum};
use crate::base::limits::OBJECT_BYTES;

/// Why a command was refused. It is boxed so that a result which holds none is passed in registers.
pub(crate) type Error = Box<Refusal>;

#[derive(Debug)]
pub(crate) struct Refusal {
    /// What `glGetError` returns.
    pub code: Enum,
    pub reason: String,
    /// `Warn` for the application's mistakes, `Error` for the driver's shortcomings.
    pub level: log::Level,
}

pub(crate) type Result<T = (), E = Error> = std::result::Result<T, E>;

/// An [`Error`] from the name of a code and a formatted reason.
macro_rules! error {
    ($code:ident, $($reason:tt)+) => {
        $crate::base::error::Refusal::new($crate::base::gl::$code, format_args!($($reason)+))
    };
}

/// Returns an [`Error`] unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $code:ident, $($reason:tt)+) => {
        match $condition {
            true => {}
            false => return Err(error!($code, $($reason)+)),
        }
    };
}

impl Refusal {
    #[cold]
    pub fn new(code: Enum, reason: fmt::Arguments<'_>) -> Error {
        Box::new(Self {
            code,
            reason: reason.to_string(),
            level: log::Level::Warn,
        })
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self.code {
            gl::INVALID_ENUM => "GL_INVALID_ENUM",
            gl::INVALID_VALUE => "GL_INVALID_VALUE",
            gl::INVALID_OPERATION => "GL_INVALID_OPERATION",
            gl::INVALID_FRAMEBUFFER_OPERATION => "GL_INVALID_FRAMEBUFFER_OPERATION",
            gl::STACK_OVERFLOW => "GL_STACK_OVERFLOW",
            gl::STACK_UNDERFLOW => "GL_STACK_UNDERFLOW",
            _ => "GL_OUT_OF_MEMORY",
        };
        write!(f, "{name}: {}", self.reason)
    }
}

impl From<glkit_raster::OutOfMemory> for Error {
    fn from(_: glkit_raster::OutOfMemory) -> Self {
        error!(
            OUT_OF_MEMORY,
            "there is no memory for the image; use a smaller one or delete others"
        )
    }
}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        error!(OUT_OF_MEMORY, "there is no memory to keep so much")
    }
}

impl From<PassError> for Error {
    fn from(error: PassError) -> Self {
        match error {
            PassError::OutOfMemory => {
                error!(OUT_OF_MEMORY, "there was no memory to finish drawing")
            }
            PassError::LoopLimit => error!(
                INVALID_OPERATION,
                "a draw was cut short because {error}; look for an endless loop"
            ),
            PassError::Malformed(_) => error!(
                INVALID_OPERATION,
                "a draw was dropped because {error}; this is a fault in glkit's compiler"
            ),
        }
    }
}

/// Why a context could not do what was asked.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct ContextError(pub(crate) String);

impl From<Error> for ContextError {
    fn from(error: Error) -> Self {
        Self(error.reason)
    }
}

/// The error for a panic. Out of memory is the one code after which GL's state may be undefined.
pub(crate) fn internal_fault(panic: &(dyn Any + Send)) -> Error {
    let message = (panic.downcast_ref::<&str>().copied())
        .or_else(|| panic.downcast_ref::<String>().map(String::as_str))
        .unwrap_or("no message");
    let mut error = error!(
        OUT_OF_MEMORY,
        "internal fault in the driver ({message}); please report it"
    );
    error.level = log::Level::Error;
    error
}

/// The error for a value that is not among those that a parameter takes.
#[cold]
pub(crate) fn bad_enum(what: &str, value: Enum) -> Error {
    error!(
        INVALID_ENUM,
        "{value:#06x} is not {what} in this version of OpenGL ES"
    )
}

/// A size, count or offset, which may not be negative.
#[inline]
pub(crate) fn unsigned<S: fmt::Display + Copy, U: TryFrom<S>>(what: &str, value: S) -> Result<U> {
    U::try_from(value)
        .map_err(|_| error!(INVALID_VALUE, "the {what} is {value}; it must be 0 or more"))
}

/// An index, which must be less than `limit`.
#[inline]
pub(crate) fn index_below(what: &str, index: u32, limit: usize) -> Result<usize> {
    ensure!(
        (index as usize) < limit,
        INVALID_VALUE,
        "the {what} is {index}; it must be less than {limit}"
    );
    Ok(index as usize)
}

pub(crate) fn check_object_size(bytes: u64) -> Result {
    ensure!(
        bytes <= OBJECT_BYTES,
        OUT_OF_MEMORY,
        "it would take {bytes} bytes, but a buffer or an image has at most {OBJECT_BYTES}"
    );
    Ok(())
}

/// Zero bytes, whose pages cost nothing until they are touched.
pub(crate) fn zeroed(len: usize) -> Result<Vec<u8>> {
    check_object_size(len as u64)?;
    bytemuck::allocation::try_zeroed_vec(len)
        .map_err(|()| error!(OUT_OF_MEMORY, "there is no memory for {len} bytes"))
}
