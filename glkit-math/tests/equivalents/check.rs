//! Runs one row of the table and records its text.

use glkit_math::MatrixStack;
use glkit_math::prelude::*;

/// Apple's name and the source of our expression, for each row that has passed.
pub type Checked = Vec<(&'static str, &'static str)>;

/// Checks an expression, in one of four forms:
///
/// - `Name: expression => [elements]` for numbers;
/// - `Name: statement, changes variable => [elements]`, run on a copy of the variable;
/// - `Name: expression => == value` for an exact result;
/// - `Name: expression, for variable in inputs => == [values]` for one exact result per input.
macro_rules! check {
    ($checked:ident, $name:ident: $ours:expr, for $input:ident in $inputs:ident => == $expected:expr) => {
        assert_eq!($inputs.map(|$input| $ours), $expected, stringify!($name));
        $checked.push((stringify!($name), stringify!($ours)));
    };
    ($checked:ident, $name:ident: $ours:expr => == $expected:expr) => {
        assert_eq!($ours, $expected, stringify!($name));
        $checked.push((stringify!($name), stringify!($ours)));
    };
    ($checked:ident, $name:ident: $ours:expr, changes $target:ident => $expected:expr) => {{
        let mut $target = $target.clone();
        $ours;
        $crate::check::assert_close(stringify!($name), $target, &$expected);
        $checked.push((stringify!($name), stringify!($ours)));
    }};
    ($checked:ident, $name:ident: $ours:expr => $expected:expr) => {
        $crate::check::assert_close(stringify!($name), $ours, &$expected);
        $checked.push((stringify!($name), stringify!($ours)));
    };
}
pub(crate) use check;

/// The worked values are rounded to five decimal places.
const TOLERANCE: f32 = 1e-5;

#[track_caller]
pub fn assert_close(name: &str, actual: impl Elements, expected: &[f32]) {
    let actual = actual.elements();
    let close = |(a, e): (&f32, &f32)| (a - e).abs() <= TOLERANCE * e.abs().max(1.0);
    assert!(
        actual.len() == expected.len() && actual.iter().zip(expected).all(close),
        "{name} gave {actual:?}, not {expected:?}"
    );
}

/// A result as a flat list. Matrices go column by column.
pub trait Elements {
    fn elements(self) -> Vec<f32>;
}

macro_rules! elements_by {
    ($method:ident: $($type:ty),*) => {$(
        impl Elements for $type {
            fn elements(self) -> Vec<f32> {
                self.$method().to_vec()
            }
        }
    )*};
}
elements_by!(to_array: Vec2, Vec3, Vec4, Quat);
elements_by!(to_cols_array: Mat2, Mat3, Mat4);

impl Elements for f32 {
    fn elements(self) -> Vec<f32> {
        vec![self]
    }
}

impl<T: Elements> Elements for Option<T> {
    fn elements(self) -> Vec<f32> {
        self.map_or_else(Vec::new, T::elements)
    }
}

impl<T: Elements, const N: usize> Elements for [T; N] {
    fn elements(self) -> Vec<f32> {
        self.into_iter().flat_map(T::elements).collect()
    }
}

/// The depth, then the top.
impl Elements for MatrixStack {
    fn elements(self) -> Vec<f32> {
        [vec![self.depth() as f32], self.top().elements()].concat()
    }
}
