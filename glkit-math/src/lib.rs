//! GLKMath on glam.

pub use glam;
pub use glam::{Mat2, Mat3, Mat4, Quat, Vec2, Vec3, Vec4, vec2, vec3, vec4};
