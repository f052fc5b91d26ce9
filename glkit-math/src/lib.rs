//! Apple's GLKMath on [`glam`].
//!
//! The types are glam's, and so is every operation that glam has with the same meaning. This crate
//! adds the rest: OpenGL's cameras, transforms that multiply on the right, conversion to and from
//! window coordinates, and a [`MatrixStack`]. `docs/math.md` maps every GLKMath function.
//!
//! The conventions are OpenGL's: column-major `f32` matrices that act on column vectors, angles in
//! radians, a right-handed eye space that looks down −Z, and clip depth from −1 to 1.
//!
//! ```
//! use glkit_math::prelude::*;
//!
//! let projection = perspective(60_f32.to_radians(), 16.0 / 9.0, 0.1, 100.0);
//! let model_view = look_at(vec3(0.0, 0.0, 5.0), Vec3::ZERO, Vec3::Y)
//!     .translated(vec3(1.0, 0.0, 0.0))
//!     .rotated_y(0.5);
//!
//! // The last transform written acts first, so the model spins in place.
//! assert_eq!(model_view.transform_point3(Vec3::ZERO), vec3(1.0, 0.0, -5.0));
//! assert!((projection * model_view).project_point3(Vec3::ZERO).z < 1.0);
//! ```
//!
//! Nothing here panics unless glam's `glam-assert` or `debug-glam-assert` feature is on. A result
//! that may not exist is an [`Option`]. As in GLKit, building a transform from degenerate input,
//! such as a zero axis, gives non-finite elements.

mod camera;
mod matrix;
mod quaternion;
mod stack;
mod vector;
mod window;

pub use camera::{frustum, look_at, ortho, perspective};
pub use glam;
pub use glam::{Mat2, Mat3, Mat4, Quat, Vec2, Vec3, Vec4, vec2, vec3, vec4};
pub use matrix::{Mat3Ext, Mat4Ext};
pub use quaternion::QuatExt;
pub use stack::MatrixStack;
pub use vector::Vec4Ext;
pub use window::{project, unproject};

/// The types, constructors, extension traits and cameras that most programs use.
pub mod prelude {
    #[doc(no_inline)]
    pub use crate::{
        Mat2, Mat3, Mat3Ext, Mat4, Mat4Ext, Quat, QuatExt, Vec2, Vec3, Vec4, Vec4Ext, look_at,
        ortho, perspective, vec2, vec3, vec4,
    };
}

mod sealed {
    /// Keeps other crates from implementing the extension traits, so that they can gain methods.
    pub trait Sealed {}

    impl Sealed for glam::Mat3 {}
    impl Sealed for glam::Mat4 {}
    impl Sealed for glam::Quat {}
    impl Sealed for glam::Vec4 {}
}
