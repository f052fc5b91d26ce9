//! Quaternion algebra that glam, which expects unit length, leaves out.

use glam::Quat;

use crate::sealed::Sealed;

/// GLKit's operations on a [`Quat`] of any length.
pub trait QuatExt: Sealed {
    /// The multiplicative inverse, or `None` if the length is zero or too extreme to square.
    ///
    /// [`Quat::inverse`] is cheaper, but right only for unit length.
    ///
    /// ```
    /// use glkit_math::prelude::*;
    ///
    /// let q = Quat::from_xyzw(1.0, 1.0, 1.0, 1.0);
    /// assert_eq!(q * q.reciprocal().unwrap(), Quat::IDENTITY);
    /// assert_eq!((q * 0.0).reciprocal(), None);
    /// ```
    #[doc(alias = "GLKQuaternionInvert")]
    #[must_use]
    fn reciprocal(self) -> Option<Quat>;
}

impl QuatExt for Quat {
    #[inline]
    fn reciprocal(self) -> Option<Quat> {
        let length_squared = self.length_squared();
        length_squared
            .is_normal()
            .then(|| self.conjugate() / length_squared)
    }
}
