//! The parts of OpenGL ES 3.0 that the driver does not implement.
//!
//! Each call resolves, and each enum is recognised, so that a program learns that the gap is ours
//! and not its own mistake. A test keeps `docs/software-driver.md` in step with these lists.

use std::ffi::c_void;

use crate::Version;
use crate::context::dispatch;
use crate::error::{Error, Result, bad_enum};
use crate::gl::{self, Enum};

fn refuse(name: &str) {
    dispatch::<()>(Version::Es3, &name, |_| {
        Err(error!(
            INVALID_OPERATION,
            "this call is not implemented by the software driver"
        )
        .ours())
    });
}

macro_rules! missing {
    (
        calls { $($call:ident($($parameter:ty),*) $(-> $result:ty)?;)* }
        enums { $($name:ident)* }
    ) => {
        /// The entry point of a missing call.
        pub(crate) fn find(name: &str) -> Option<*const c_void> {
            $(if name == stringify!($call) {
                extern "system" fn call($(_: $parameter),*) $(-> $result)? {
                    refuse(stringify!($call));
                    $(<$result>::default())?
                }
                return Some(call as *const c_void);
            })*
            None
        }

        const ENUMS: &[(Enum, &str)] = &[$((gl::$name, concat!("GL_", stringify!($name)))),*];

        pub(crate) const CALLS: &[&str] = &[$(stringify!($call)),*];
    };
}

/// A pointer, which a missing call never follows.
type Ptr = *const c_void;

missing! {
    calls {
        glBeginQuery(Enum, u32);
        glDeleteQueries(i32, Ptr);
        glEndQuery(Enum);
        glGenQueries(i32, Ptr);
        glGetQueryObjectuiv(u32, Enum, Ptr);
        glGetQueryiv(Enum, Enum, Ptr);
        glIsQuery(u32) -> u8;

        glBeginTransformFeedback(Enum);
        glBindTransformFeedback(Enum, u32);
        glDeleteTransformFeedbacks(i32, Ptr);
        glEndTransformFeedback();
        glGenTransformFeedbacks(i32, Ptr);
        glGetTransformFeedbackVarying(u32, u32, i32, Ptr, Ptr, Ptr, Ptr);
        glIsTransformFeedback(u32) -> u8;
        glPauseTransformFeedback();
        glResumeTransformFeedback();
        glTransformFeedbackVaryings(u32, i32, Ptr, Enum);

        glGetProgramBinary(u32, i32, Ptr, Ptr, Ptr);
        glProgramBinary(u32, Enum, Ptr, i32);
        glProgramParameteri(u32, Enum, i32);
    }
    enums {
        TRANSFORM_FEEDBACK_BUFFER TRANSFORM_FEEDBACK_BUFFER_BINDING TRANSFORM_FEEDBACK_BUFFER_START
        TRANSFORM_FEEDBACK_BUFFER_SIZE TRANSFORM_FEEDBACK_BUFFER_MODE TRANSFORM_FEEDBACK_BINDING
        TRANSFORM_FEEDBACK_ACTIVE TRANSFORM_FEEDBACK_PAUSED TRANSFORM_FEEDBACK_VARYINGS
        TRANSFORM_FEEDBACK_VARYING_MAX_LENGTH MAX_TRANSFORM_FEEDBACK_INTERLEAVED_COMPONENTS
        MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS MAX_TRANSFORM_FEEDBACK_SEPARATE_COMPONENTS

        PROGRAM_BINARY_LENGTH PROGRAM_BINARY_RETRIEVABLE_HINT

        R8I RG8I RGB8I RGBA8I R16I RG16I RGB16I RGBA16I R32I RG32I RGB32I RGBA32I
        R8UI RG8UI RGB8UI RGBA8UI R16UI RG16UI RGB16UI RGBA16UI R32UI RG32UI RGB32UI RGBA32UI
        RGB10_A2UI
    }
}

/// Fails for a missing enum. In OpenGL ES 2.0 it is merely unknown, which is for the caller to
/// report.
pub(crate) fn check_enum(version: Version, value: Enum) -> Result {
    match ENUMS
        .iter()
        .find(|row| row.0 == value && version >= Version::Es3)
    {
        Some((_, name)) => Err(error!(
            INVALID_ENUM,
            "{name} is not implemented by the software driver"
        )
        .ours()),
        None => Ok(()),
    }
}

/// The error for a value that a parameter does not take, whether it is missing or simply wrong.
pub(crate) fn or_bad_enum(version: Version, what: &str, value: Enum) -> Error {
    check_enum(version, value)
        .err()
        .unwrap_or_else(|| bad_enum(what, value))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn the_manual_lists_exactly_what_is_missing() {
        let path = concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/../../../docs/software-driver.md"
        );
        let manual = std::fs::read_to_string(path).unwrap();
        let section = manual
            .split("\n## ")
            .find(|section| section.starts_with("Missing"))
            .unwrap();
        let rows = section.lines().filter(|line| line.starts_with('|'));
        let listed: BTreeSet<_> = rows
            .flat_map(|row| row.split('`').skip(1).step_by(2))
            .collect();
        let missing = CALLS
            .iter()
            .copied()
            .chain(ENUMS.iter().map(|row| row.1))
            .collect();
        assert_eq!(listed, missing);
    }
}
