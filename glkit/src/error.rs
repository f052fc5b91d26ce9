//! The one error type of the framework.

use std::fmt;

/// The result of anything in glkit that can fail.
pub type Result<T = (), E = Error> = std::result::Result<T, E>;

/// What went wrong, in words that name the cause.
///
/// `Debug` prints the same words as `Display`, so `main` can return it.
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// No context of the version and back end asked for could be made.
    ContextUnavailable,
    /// The context was lost, and its objects with it.
    ContextLost,
    /// The context cannot do what was asked.
    Unsupported,
    /// A shader did not compile or link, or never ended.
    Shader,
    /// A file is not there.
    NotFound,
    /// A file is in no format that glkit reads.
    UnknownFormat,
    /// A file is damaged, empty or cut short.
    Damaged,
    /// A picture, a model or a file is over a limit.
    TooLarge,
    /// The faces of a cube map are not six equal squares.
    CubeMapLayout,
    /// An option cannot be applied to this data.
    IncompatibleOption,
    /// A load was cancelled.
    Cancelled,
    /// A file could not be read or written, for another reason.
    Io,
    /// A size, range, name or type does not fit.
    InvalidArgument,
    /// A flag or an environment variable is wrong.
    InvalidOption,
    /// The driver or a loader ran out of memory.
    OutOfMemory,
    /// The window system or the driver failed.
    Platform,
    /// A picture is not the [golden](crate::testing::Golden) one.
    Mismatch,
    /// An error of the app's own, from [`Error::other`].
    Other,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self {
            kind,
            message: message.to_string(),
        }
    }

    pub(crate) fn invalid(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::InvalidArgument, message)
    }

    pub(crate) fn unsupported(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Unsupported, message)
    }

    /// Says what was being attempted, before the cause.
    pub(crate) fn during(self, attempt: impl fmt::Display) -> Self {
        Self::new(self.kind, format_args!("{attempt}: {}", self.message))
    }

    /// An error of the app's own, for a delegate to return.
    pub fn other(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Other, message)
    }

    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        let missing = error.kind() == std::io::ErrorKind::NotFound;
        Self::new(
            if missing {
                ErrorKind::NotFound
            } else {
                ErrorKind::Io
            },
            error,
        )
    }
}
