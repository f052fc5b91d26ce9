//! Three-dimensional operations on four-component vectors.

use glam::{Quat, Vec4};

use crate::sealed::Sealed;

/// GLKit's operations on the x, y and z of a [`Vec4`].
pub trait Vec4Ext: Sealed {
    /// The cross product of the xyz parts, with w = 0.
    ///
    /// ```
    /// use glkit_math::prelude::*;
    ///
    /// assert_eq!(vec4(1.0, 0.0, 0.0, 7.0).xyz_crossed(vec4(0.0, 1.0, 0.0, 9.0)), Vec4::Z);
    /// ```
    #[doc(alias = "GLKVector4CrossProduct")]
    #[must_use]
    fn xyz_crossed(self, rhs: Vec4) -> Self;

    /// Rotates xyz and keeps w. `rotation` may have any length but zero, and never scales.
    ///
    /// ```
    /// use glkit_math::prelude::*;
    ///
    /// let half_turn_about_z = Quat::from_xyzw(0.0, 0.0, 2.0, 0.0);
    /// let turned = vec4(1.0, 2.0, 3.0, 4.0).xyz_rotated(half_turn_about_z);
    /// assert_eq!(turned, vec4(-1.0, -2.0, 3.0, 4.0));
    /// ```
    #[doc(alias("GLKQuaternionRotateVector4", "GLKQuaternionRotateVector4Array"))]
    #[must_use]
    fn xyz_rotated(self, rotation: Quat) -> Self;
}

impl Vec4Ext for Vec4 {
    #[inline]
    fn xyz_crossed(self, rhs: Vec4) -> Self {
        self.truncate().cross(rhs.truncate()).extend(0.0)
    }

    #[inline]
    fn xyz_rotated(self, rotation: Quat) -> Self {
        (rotation.normalize() * self.truncate()).extend(self.w)
    }
}
