//! Conversions between packed texels and channels, sixteen at a time, from the table in `format`.
//!
//! They serve any layout, and so are large: others call them and do not inline them.

pub(crate) mod mean;
pub(crate) mod rows;

use crate::format::{Encoding, Layout, SRGB_TO_LINEAR};
use crate::math::{self, ROUNDER};
use crate::simd::{Floats, Ints, LANES, Level, Simd, Vector, with_simd};
use crate::small_floats::{
    SHARED_BIAS, SHARED_EXPONENT_SHIFT, from_halves, shift_to_half, to_halves, to_unsigned_floats,
};
use crate::unchecked::gather;

/// Red, green, blue and alpha. The channels of an integer format keep their bits.
pub(crate) type Color<S> = [Floats<S>; 4];
/// The parts of packed texels. Those that their format lacks mean nothing.
pub(crate) type Packed<S> = [Ints<S>; 4];
/// A [`Color`] or a [`Packed`] in memory.
pub(crate) type Texels = [Vector; 4];

#[cfg_attr(optimized, inline(always))]
pub(crate) fn load<S: Simd>(simd: S, [a, b, c, d]: &Texels) -> Packed<S> {
    [
        Ints::load(simd, a),
        Ints::load(simd, b),
        Ints::load(simd, c),
        Ints::load(simd, d),
    ]
}

#[cfg_attr(optimized, inline(always))]
pub(crate) fn store<S: Simd>([a, b, c, d]: Packed<S>) -> Texels {
    [a.vector(), b.vector(), c.vector(), d.vector()]
}

/// One channel, from the part that holds it.
#[cfg_attr(optimized, inline(always))]
fn unpack_channel<S: Simd>(layout: &Layout, index: usize, words: Ints<S>) -> Floats<S> {
    let channel = &layout.channels[index];
    if channel.bits == 0 {
        let absent = if index == 3 { layout.one() } else { 0 };
        return words.constant(absent as i32).as_floats();
    }
    let value = (words >> channel.shift) & channel.max() as i32;
    let spare = 32 - channel.bits;
    match layout.encoding {
        Encoding::Srgb if index < 3 => {
            gather(bytemuck::cast_slice(&SRGB_TO_LINEAR), value << 2).as_floats()
        }
        // A float's reciprocal is too coarse to give 24 bits back.
        Encoding::Unorm if channel.bits > 16 => value.to_floats() / channel.max() as f32,
        Encoding::Srgb | Encoding::Unorm => value.to_floats() * channel.step,
        Encoding::Snorm => {
            let signed = (value << spare).shift_signed(spare).to_floats();
            (signed / (channel.max() / 2) as f32).max(signed.constant(-1.0))
        }
        Encoding::Sint => (value << spare).shift_signed(spare).as_floats(),
        Encoding::SharedExponent => {
            let step = ((words >> SHARED_EXPONENT_SHIFT) + (127 - SHARED_BIAS)) << 23;
            value.to_floats() * step.as_floats()
        }
        Encoding::Float if channel.bits < 32 => from_halves(value << shift_to_half(channel.bits)),
        Encoding::Float | Encoding::UnitFloat | Encoding::Uint => value.as_floats(),
    }
}

/// One channel that the format has, clamped, rounded and shifted to its place in its part.
/// A mantissa with a shared exponent cannot be packed alone, and comes out as zero.
#[cfg_attr(optimized, inline(always))]
fn pack_channel<S: Simd>(layout: &Layout, index: usize, value: Floats<S>) -> Ints<S> {
    let channel = &layout.channels[index];
    let max = value.bits().constant(channel.max() as i32);
    let field = match layout.encoding {
        // Too many bits to be rounded by an addition.
        Encoding::Unorm if channel.bits > 16 => pack_depth(layout, value),
        Encoding::Srgb | Encoding::Unorm => {
            let mut unit = value.clamp(0.0, 1.0);
            if layout.encoding == Encoding::Srgb && index < 3 {
                unit = linear_to_srgb(unit);
            }
            (unit * max.to_floats() + ROUNDER).bits() & max
        }
        Encoding::Snorm => (value.clamp(-1.0, 1.0) * (max >> 1).to_floats() + ROUNDER).bits() & max,
        Encoding::Uint => value.bits().min_unsigned(max),
        Encoding::Sint => value.bits().min(max >> 1).max(!(max >> 1)) & max,
        Encoding::UnitFloat => value.clamp(0.0, 1.0).bits(),
        Encoding::Float => {
            let value = with_one_nan(value);
            match channel.bits {
                32 => value.bits(),
                16 => to_halves(value),
                bits => to_unsigned_floats(value, bits),
            }
        }
        Encoding::SharedExponent => max.constant(0),
    };
    field << channel.shift
}

/// The sign and payload of a NaN depend on the CPU that made it, so they must not be stored.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn with_one_nan<S: Simd>(value: Floats<S>) -> Floats<S> {
    value.eq(value).pick(value, value.constant(f32::NAN))
}

/// Turns packed texels into colours, ignoring bits that belong to no channel.
#[inline(never)]
pub(crate) fn unpack_all(level: Level, layout: &Layout, all: &mut [Texels]) {
    with_simd!(level, |simd| {
        // No channel lies in a later part than its own index, so from the last none is overwritten early.
        for (index, channel) in layout.channels.iter().enumerate().rev() {
            for texels in &mut *all {
                let words = Ints::load(simd, &texels[channel.part]);
                texels[index] = unpack_channel(layout, index, words).vector();
            }
        }
    });
}

/// Clamps and rounds colours, and packs them.
#[inline(never)]
pub(crate) fn pack_all(level: Level, layout: &Layout, all: &mut [Texels]) {
    if layout.encoding == Encoding::SharedExponent {
        for texels in all {
            for lane in 0..LANES {
                texels[0].0[lane] = layout.pack_words(texels.map(|channel| channel.0[lane]))[0];
            }
        }
        return;
    }
    with_simd!(level, |simd| {
        for texels in &mut *all {
            let mut parts = [Ints::splat(simd, layout.padding as i32); 4];
            for (index, channel) in layout.channels.iter().enumerate() {
                if channel.bits > 0 {
                    let value = Floats::load(simd, &texels[index]);
                    parts[channel.part] = parts[channel.part] | pack_channel(layout, index, value);
                }
            }
            *texels = store(parts);
        }
    });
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
