//! Conversions between packed texels and channels, sixteen at a time, from the table in `format`.
//!
//! These are for the formats that tiles hold. `sampling` adds those that are only sampled.

use crate::format::{Encoding, Layout, SRGB_TO_LINEAR};
use crate::math::{self, ROUNDER};
use crate::simd::{Block, Floats, Ints, Level, Simd, Vector, with_simd};
use crate::unchecked::gather;

/// Red, green, blue and alpha. The channels of an integer format keep their bits.
pub(crate) type Color<S> = [Floats<S>; 4];

/// Ignores bits that belong to no channel.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn unpack<S: Simd>(layout: &Layout, words: Ints<S>) -> Color<S> {
    let mut color = [words.constant(0).as_floats(); 4];
    color[3] = words.constant(layout.one() as i32).as_floats();
    for (index, channel) in layout.channels.iter().enumerate() {
        if channel.bits == 0 {
            continue;
        }
        let value = (words >> channel.shift) & channel.max() as i32;
        color[index] = match layout.encoding {
            Encoding::Srgb if index < 3 => {
                gather(bytemuck::cast_slice(&SRGB_TO_LINEAR), value << 2).as_floats()
            }
            // A float's reciprocal is too coarse to give 24 bits back.
            Encoding::Unorm if channel.bits > 16 => value.to_floats() / channel.max() as f32,
            Encoding::Srgb | Encoding::Unorm => value.to_floats() * channel.step,
            _ => value.as_floats(),
        };
    }
    color
}

/// Clamps and rounds a colour.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn pack<S: Simd>(layout: &Layout, color: &Color<S>) -> Ints<S> {
    let mut words = color[0].bits().constant(layout.padding as i32);
    for (index, channel) in layout.channels.iter().enumerate() {
        if channel.bits == 0 {
            continue;
        }
        let max = words.constant(channel.max() as i32);
        let mut unit = color[index].clamp(0.0, 1.0);
        if layout.encoding == Encoding::Srgb && index < 3 {
            unit = linear_to_srgb(unit);
        }
        let value = match layout.encoding {
            Encoding::Srgb | Encoding::Unorm => (unit * max.to_floats() + ROUNDER).bits() & max,
            Encoding::Uint => color[index].bits().min_unsigned(max),
            _ => unit.bits(),
        };
        words = words | value << channel.shift;
    }
    words
}

/// A depth as its format stores it. The words of every depth format order as their depths do.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn pack_depth<S: Simd>(layout: &Layout, depth: Floats<S>) -> Ints<S> {
    let unit = depth.clamp(0.0, 1.0);
    match layout.encoding {
        Encoding::UnitFloat => unit.bits(),
        _ => (unit * layout.channels[0].max() as i32 as f32)
            .round()
            .to_ints(),
    }
}

/// OpenGL ES 3.0 section 4.1.8.
#[cfg_attr(optimized, inline(always))]
fn linear_to_srgb<S: Simd>(linear: Floats<S>) -> Floats<S> {
    let curve = math::exp2(math::log2(linear) * (1.0 / 2.4)) * 1.055 - 0.055;
    linear
        .lt(linear.constant(0.003_130_8))
        .pick(linear * 12.92, curve)
}

/// Averages the samples of multisampled quads, four quads to a vector of `resolved`.
#[inline(never)]
pub(crate) fn resolve(
    level: Level,
    layout: &Layout,
    quads: &[[Block; 4]],
    resolved: &mut [Vector],
) {
    with_simd!(level, |simd| resolve_quads(simd, layout, quads, resolved));
}

#[cfg_attr(optimized, inline(always))]
fn resolve_quads<S: Simd>(simd: S, layout: &Layout, quads: &[[Block; 4]], resolved: &mut [Vector]) {
    let (whole, rest) = quads.as_chunks();
    let padded: [_; 4] = std::array::from_fn(|index| rest.get(index).copied().unwrap_or_default());
    for (index, mean) in resolved.iter_mut().enumerate() {
        let [a, b, c, d] = whole.get(index).unwrap_or(&padded);
        let mut samples = [Ints::splat(simd, 0); 4];
        for (index, sample) in samples.iter_mut().enumerate() {
            *sample = Ints::from_blocks(simd, [&a[index], &b[index], &c[index], &d[index]]);
        }
        *mean = average(layout, samples).vector();
    }
}

/// [`Layout::average`] for sixteen pixels.
#[cfg_attr(optimized, inline(always))]
fn average<S: Simd>(layout: &Layout, samples: [Ints<S>; 4]) -> Ints<S> {
    let [a, b, c, d] = samples;
    if ((a ^ b) | (a ^ c) | (a ^ d)).eq(a.constant(0)).all() {
        return a;
    }
    if layout.encoding == Encoding::Unorm {
        let mut mean = a.constant(layout.padding as i32);
        for channel in layout.channels {
            let mut sum = a.constant(2);
            for sample in samples {
                sum = sum + ((sample >> channel.shift) & channel.max() as i32);
            }
            mean = mean | (sum >> 2) << channel.shift;
        }
        return mean;
    }
    let [mut mean, b, c, d] = [a.vector(), b.vector(), c.vector(), d.vector()];
    for (lane, word) in mean.0.iter_mut().enumerate() {
        let words = [*word, b.0[lane], c.0[lane], d.0[lane]];
        if words != [*word; 4] {
            *word = layout.average(words);
        }
    }
    Ints::load(a.simd(), &mean)
}
