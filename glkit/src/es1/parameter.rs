//! A piece of ES 1.1's state, described once for both its setter and its query.
//!
//! Every value travels as floats, which hold each GL enum exactly.

use std::fmt;
use std::marker::PhantomData;

use glkit_math::{Vec3, Vec4};

use super::{index_of, light_name, plane_name, unit_name};
use crate::{Error, ErrorKind, Result};
use sealed::{Numbers, Sealed};

/// A piece of state whose value is a `T`, for [`Es1::set`](super::Es1::set) and [`Es1::get`](super::Es1::get).
///
/// ```
/// use glkit::es1::{Es1, fog, light};
///
/// let gl = Es1::new(&glkit::GlkContext::new(glkit::Api::Es1)?)?;
/// gl.set(fog::DENSITY, 0.25)?; // glFogf(GL_FOG_DENSITY, 0.25f)
/// assert_eq!(gl.get(fog::DENSITY)?, 0.25);
/// assert!(gl.set(light::spot_cutoff_degrees(3), 120.0).is_err());
/// # glkit::Result::<()>::Ok(())
/// ```
#[derive(Clone, Copy)]
pub struct Parameter<T> {
    owner: Owner,
    /// What it is queried by: one name, or one for each number.
    pub(super) names: Names,
    /// Its name in a sentence.
    words: &'static str,
    allowed: Allowed,
    value: PhantomData<T>,
}

pub(super) type Names = (u32, Option<u32>);

/// What a parameter belongs to, by the user's indices.
#[derive(Clone, Copy, Debug)]
pub(super) enum Owner {
    Shared(Place),
    Light(usize),
    ClipPlane(usize),
    /// With the place on that unit.
    Unit(usize, fn(u32) -> Place),
    /// A unit, and one of a combiner's three arguments.
    Argument(usize, usize),
}

/// The GL functions that reach a parameter, with GL's name for the light, the plane or the unit.
#[derive(Clone, Copy, Debug)]
pub(super) enum Place {
    Light(u32),
    LightModel,
    Material,
    Fog,
    Point,
    ClipPlane(u32),
    Environment(u32),
    Sprite(u32),
    TexCoord(u32),
    /// It has a function of its own.
    Alone,
}

/// A test of a value that has no NaN, and the same in words.
pub(super) type Allowed = (fn(Numbers) -> bool, &'static str);

impl<T> Parameter<T> {
    pub(super) const fn new(owner: Owner, name: u32, words: &'static str) -> Self {
        Self {
            owner,
            names: (name, None),
            words,
            allowed: (|_| true, "a number"),
            value: PhantomData,
        }
    }

    pub(super) const fn at(place: Place, name: u32, words: &'static str) -> Self {
        Self::new(Owner::Shared(place), name, words)
    }

    pub(super) const fn and_name(mut self, second: u32) -> Self {
        self.names.1 = Some(second);
        self
    }

    pub(super) const fn allowing(mut self, allowed: Allowed) -> Self {
        self.allowed = allowed;
        self
    }

    /// Fails if it belongs to a light, a plane, a unit or an argument that does not exist.
    pub(super) fn place(&self) -> Result<Place> {
        Ok(match self.owner {
            Owner::Shared(place) => place,
            Owner::Light(light) => Place::Light(light_name(light)?),
            Owner::ClipPlane(plane) => Place::ClipPlane(plane_name(plane)?),
            Owner::Unit(unit, place) => place(unit_name(unit)?),
            Owner::Argument(unit, argument) => {
                index_of("combiner argument", argument, 3)?;
                Place::Environment(unit_name(unit)?)
            }
        })
    }
}

impl<T: Value> Parameter<T> {
    pub(super) fn encode(&self, value: T) -> Result<Numbers> {
        let ((is_allowed, wanted), numbers) = (self.allowed, value.to_numbers());
        if numbers.into_iter().any(f32::is_nan) || !is_allowed(numbers) {
            return Err(Error::invalid(format_args!(
                "{} is {value:?}, but must be {wanted}",
                self.words
            )));
        }
        Ok(numbers)
    }

    pub(super) fn decode(&self, numbers: Numbers) -> Result<T> {
        T::from_numbers(numbers).ok_or_else(|| {
            Error::new(
                ErrorKind::Platform,
                format_args!("the driver gave {} as {}", self.words, numbers[0]),
            )
        })
    }
}

impl<T> fmt::Debug for Parameter<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Parameter").field(&self.words).finish()
    }
}

/// The type of a [`Parameter`]. It is implemented only by glkit.
pub trait Value: Copy + fmt::Debug + Sealed {}

impl<T: Copy + fmt::Debug + Sealed> Value for T {}

pub(super) mod sealed {
    /// A shorter value is in the first of them.
    pub type Numbers = [f32; 4];

    pub trait Sealed: Sized {
        fn to_numbers(self) -> Numbers;
        fn from_numbers(numbers: Numbers) -> Option<Self>;
    }
}

macro_rules! values {
    ($($type:ty: |$value:pat_param| $to:expr, |$numbers:pat_param| $from:expr;)*) => {$(
        impl Sealed for $type {
            fn to_numbers(self) -> Numbers {
                let $value = self;
                $to
            }

            fn from_numbers($numbers: Numbers) -> Option<Self> {
                Some($from)
            }
        }
    )*};
}

values! {
    f32: |value| [value; 4], |[value, ..]| value;
    bool: |value| [value.into(); 4], |[value, ..]| value != 0.0;
    (f32, f32): |(a, b)| [a, b, b, b], |[a, b, ..]| (a, b);
    Vec3: |value| value.extend(value.z).into(), |numbers| Vec4::from(numbers).truncate();
    Vec4: |value| value.into(), |numbers| numbers.into();
    [i32; 4]: |value| value.map(|side| side as f32), |numbers| numbers.map(|side| side as i32);
}
