//! The blend equations (OpenGL ES 3.0 section 4.1.7), in floats, for any target.

use crate::packing::Color;
use crate::simd::{Floats, Simd};
use crate::{Blend, BlendEquation, BlendFactor, BlendFunction};

struct Terms<S: Simd> {
    source: Color<S>,
    destination: Color<S>,
    constant: [f32; 4],
}

/// A fixed-point target `clamps` what comes in; a float one takes it as it is.
#[cfg_attr(optimized, inline(always))]
pub(super) fn blend<S: Simd>(
    blend: &Blend,
    clamps: bool,
    mut source: Color<S>,
    destination: Color<S>,
) -> Color<S> {
    let mut constant = blend.constant;
    if clamps {
        for (channel, constant) in source.iter_mut().zip(&mut constant) {
            *channel = channel.clamp(0.0, 1.0);
            *constant = constant.clamp(0.0, 1.0);
        }
    }
    let terms = Terms {
        source,
        destination,
        constant,
    };
    let ([red, green, blue], [alpha]) = (
        terms.combine(blend.color, [0, 1, 2]),
        terms.combine(blend.alpha, [3]),
    );
    [red, green, blue, alpha]
}

/// An array with the value of an expression for each of some channels.
macro_rules! for_channels {
    ($terms:ident, $channels:ident, |$channel:pat_param| $value:expr) => {{
        let mut values = [$terms.source[0]; N];
        for (value, $channel) in values.iter_mut().zip($channels) {
            *value = $value;
        }
        values
    }};
}

impl<S: Simd> Terms<S> {
    #[cfg_attr(optimized, inline(always))]
    fn combine<const N: usize>(
        &self,
        function: BlendFunction,
        channels: [usize; N],
    ) -> [Floats<S>; N] {
        let (source, destination) = (&self.source, &self.destination);
        let (own, other) = (
            self.weigh(source, function.source, channels),
            self.weigh(destination, function.destination, channels),
        );
        let first = channels[0];
        match function.equation {
            BlendEquation::Add => {
                for_channels!(self, channels, |c| own[c - first] + other[c - first])
            }
            BlendEquation::Subtract => {
                for_channels!(self, channels, |c| own[c - first] - other[c - first])
            }
            BlendEquation::ReverseSubtract => {
                for_channels!(self, channels, |c| other[c - first] - own[c - first])
            }
            BlendEquation::Min => for_channels!(self, channels, |c| source[c].min(destination[c])),
            BlendEquation::Max => for_channels!(self, channels, |c| source[c].max(destination[c])),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn weigh<const N: usize>(
        &self,
        color: &Color<S>,
        factor: BlendFactor,
        channels: [usize; N],
    ) -> [Floats<S>; N] {
        let factors = self.factors(factor, channels);
        // A term that is not wanted goes, even if it is infinite.
        if factor == BlendFactor::Zero {
            return factors;
        }
        for_channels!(self, channels, |c| color[c] * factors[c - channels[0]])
    }

    #[cfg_attr(optimized, inline(always))]
    fn factors<const N: usize>(&self, factor: BlendFactor, channels: [usize; N]) -> [Floats<S>; N] {
        let Self {
            source,
            destination,
            constant,
        } = self;
        let one = source[0].constant(1.0);
        match factor {
            BlendFactor::Zero => [one.constant(0.0); N],
            BlendFactor::One => [one; N],
            BlendFactor::SourceColor => for_channels!(self, channels, |c| source[c]),
            BlendFactor::OneMinusSourceColor => for_channels!(self, channels, |c| one - source[c]),
            BlendFactor::DestinationColor => for_channels!(self, channels, |c| destination[c]),
            BlendFactor::OneMinusDestinationColor => {
                for_channels!(self, channels, |c| one - destination[c])
            }
            BlendFactor::SourceAlpha => [source[3]; N],
            BlendFactor::OneMinusSourceAlpha => [one - source[3]; N],
            BlendFactor::DestinationAlpha => [destination[3]; N],
            BlendFactor::OneMinusDestinationAlpha => [one - destination[3]; N],
            BlendFactor::ConstantColor => {
                for_channels!(self, channels, |c| one.constant(constant[c]))
            }
            BlendFactor::OneMinusConstantColor => {
                for_channels!(self, channels, |c| one - constant[c])
            }
            BlendFactor::ConstantAlpha => [one.constant(constant[3]); N],
            BlendFactor::OneMinusConstantAlpha => [one - constant[3]; N],
            BlendFactor::SourceAlphaSaturate if channels[0] == 3 => [one; N],
            BlendFactor::SourceAlphaSaturate => [source[3].min(one - destination[3]); N],
        }
    }
}
