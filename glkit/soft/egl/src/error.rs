//! An EGL error code with the reason for it in words.

/// Why a call was refused.
#[derive(Debug)]
pub struct Error {
    pub code: i32,
    pub reason: String,
}

pub type Result<T = ()> = std::result::Result<T, Error>;

macro_rules! error {
    ($code:ident, $($reason:tt)+) => {
        $crate::error::Error { code: $crate::egl::$code, reason: format!($($reason)+) }
    };
}

macro_rules! ensure {
    ($condition:expr, $($error:tt)+) => {
        if !$condition {
            return Err(error!($($error)+));
        }
    };
}

pub fn bad_attribute((name, value): crate::Attribute) -> Error {
    error!(
        BAD_ATTRIBUTE,
        "attribute {name:#06x} with value {value:#x} is not accepted here"
    )
}

pub fn unknown_attribute(name: i32) -> Error {
    error!(BAD_ATTRIBUTE, "this object has no attribute {name:#06x}")
}

impl From<glkit_gles::ContextError> for Error {
    fn from(error: glkit_gles::ContextError) -> Self {
        error!(BAD_ALLOC, "{error}")
    }
}
