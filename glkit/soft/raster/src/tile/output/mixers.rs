//! Works out a vector's new texels from the shader's colours and the stored ones.
//!
//! [`AnyMixer`] serves every format and blend state. The others are the common cases, each small enough
//! to be inlined into the loop that reads and writes the plane.

use std::slice;

use fearless_simd::{prelude::*, u8x64, u16x32};

use crate::format::{Encoding, Layout};
use crate::math::ROUNDER;
use crate::packing::{self, Color, Packed, Texels, with_one_nan};
use crate::simd::{Floats, Ints, Level, Simd, with_simd};
use crate::small_floats::{from_halves, to_halves};
use crate::tile::blend::blend;
use crate::unchecked::scale_halves;
use crate::{Blend, BlendEquation, BlendFactor};

pub(super) trait Mixer {
    /// Whether the stored texels matter.
    fn reads(&self) -> bool;

    /// The words of a texel.
    fn parts(&self) -> usize {
        1
    }

    fn mix<S: Simd>(&self, color: Color<S>, stored: Packed<S>) -> Packed<S>;
}

pub(super) struct AnyMixer<'a> {
    pub layout: &'a Layout,
    pub state: Option<&'a Blend>,
}

impl Mixer for AnyMixer<'_> {
    #[inline]
    fn reads(&self) -> bool {
        self.state.is_some()
    }

    #[inline]
    fn parts(&self) -> usize {
        self.layout.parts().min(4)
    }

    #[cfg_attr(optimized, inline(always))]
    fn mix<S: Simd>(&self, [r, g, b, a]: Color<S>, stored: Packed<S>) -> Packed<S> {
        let mut color = [r.vector(), g.vector(), b.vector(), a.vector()];
        self.mix_apart(r.simd().level(), &mut color, &mut packing::store(stored));
        packing::load(r.simd(), &color)
    }
}

impl AnyMixer<'_> {
    /// Leaves the new texels in `color`.
    #[inline(never)]
    fn mix_apart(&self, level: Level, color: &mut Texels, stored: &mut Texels) {
        let layout = self.layout;
        if let Some(state) = self.state {
            if !layout.linear_bytes {
                packing::unpack_all(level, layout, slice::from_mut(stored));
            }
            with_simd!(level, |simd| self.blend(simd, state, color, stored));
            if layout.linear_bytes {
                return;
            }
        }
        packing::pack_all(level, layout, slice::from_mut(color));
    }

    /// Linear bytes are common enough to be unpacked and packed here, at no cost in calls.
    #[cfg_attr(optimized, inline(always))]
    fn blend<S: Simd>(&self, simd: S, state: &Blend, color: &mut Texels, stored: &Texels) {
        let (layout, bytes) = (self.layout, Ints::load(simd, &stored[0]));
        let [mut source, mut destination] = [[Floats::splat(simd, 1.0); 4]; 2];
        for index in 0..4 {
            source[index] = Floats::load(simd, &color[index]);
            if !layout.linear_bytes {
                destination[index] = Floats::load(simd, &stored[index]);
            } else if index < 3 || layout.channels[3].bits > 0 {
                let byte = bytes >> (8 * index as u32) & 0xff;
                destination[index] = byte.to_floats() * (1.0 / 255.0);
            }
        }
        let clamps = layout.encoding != Encoding::Float;
        let blended = blend(state, clamps, source, destination);
        if layout.linear_bytes {
            let padding = layout.padding;
            color[0] = ReplaceBytes { padding }.mix(blended, [bytes; 4])[0].vector();
        } else {
            for (vector, channel) in color.iter_mut().zip(blended) {
                *vector = channel.vector();
            }
        }
    }
}

/// Replaces four halves, or adds to them.
pub(super) struct Halves<const ADDS: bool>;

impl<const ADDS: bool> Mixer for Halves<ADDS> {
    fn reads(&self) -> bool {
        ADDS
    }

    fn parts(&self) -> usize {
        2
    }

    #[cfg_attr(optimized, inline(always))]
    fn mix<S: Simd>(&self, color: Color<S>, stored: Packed<S>) -> Packed<S> {
        let mut new = stored;
        for (new, &[mut low, mut high]) in new.iter_mut().zip(color.as_chunks().0) {
            if ADDS {
                (low, high) = (low + from_halves(*new), high + from_halves(*new >> 16));
            }
            *new = to_halves(with_one_nan(low)) | to_halves(with_one_nan(high)) << 16;
        }
        new
    }
}

/// Replaces linear bytes. Here and below, the bytes of absent channels are never looked at.
pub(super) struct ReplaceBytes {
    pub padding: u32,
}

impl Mixer for ReplaceBytes {
    fn reads(&self) -> bool {
        false
    }

    #[cfg_attr(optimized, inline(always))]
    fn mix<S: Simd>(&self, color: Color<S>, _: Packed<S>) -> Packed<S> {
        let full = color[0].constant(255.0);
        [to_bytes(clamped(color), [full; 2]) | self.padding as i32; 4]
    }
}

/// A blend factor of the form `fixed + by_alpha * alpha`, for the source's alpha.
#[derive(Clone, Copy, PartialEq)]
struct Weight {
    fixed: f32,
    by_alpha: f32,
}

impl Weight {
    #[inline]
    fn new(factor: BlendFactor) -> Option<Self> {
        let (fixed, by_alpha) = match factor {
            BlendFactor::Zero => (0.0, 0.0),
            BlendFactor::One => (1.0, 0.0),
            BlendFactor::SourceAlpha => (0.0, 1.0),
            BlendFactor::OneMinusSourceAlpha => (1.0, -1.0),
            _ => return None,
        };
        Some(Self { fixed, by_alpha })
    }

    /// The factor times `scale`, plus `offset`.
    #[cfg_attr(optimized, inline(always))]
    fn at<S: Simd>(self, alpha: Floats<S>, scale: f32, offset: f32) -> Floats<S> {
        alpha * (self.by_alpha * scale) + (self.fixed * scale + offset)
    }
}

/// Adds the weighted source to weighted linear bytes, two channels to a lane, with seven bits of
/// fraction. One kernel thus serves every choice of the four factors that a [`Weight`] can be.
pub(super) struct BlendBytes {
    /// For colour and for alpha.
    source: [Weight; 2],
    destination: [Weight; 2],
    padding: u32,
}

impl BlendBytes {
    #[inline]
    pub fn new(layout: &Layout, Blend { color, alpha, .. }: &Blend) -> Option<Self> {
        let adds = [color.equation, alpha.equation] == [BlendEquation::Add; 2];
        (layout.linear_bytes && adds).then_some(Self {
            source: [Weight::new(color.source)?, Weight::new(alpha.source)?],
            destination: [
                Weight::new(color.destination)?,
                Weight::new(alpha.destination)?,
            ],
            padding: layout.padding,
        })
    }

    #[cfg_attr(optimized, inline(always))]
    fn source_weights<S: Simd>(&self, alpha: Floats<S>, scale: f32) -> [Floats<S>; 2] {
        [
            self.source[0].at(alpha, scale, 0.0),
            self.source[1].at(alpha, scale, 0.0),
        ]
    }
}

impl Mixer for BlendBytes {
    fn reads(&self) -> bool {
        true
    }

    #[cfg_attr(optimized, inline(always))]
    fn mix<S: Simd>(&self, color: Color<S>, [stored, ..]: Packed<S>) -> Packed<S> {
        const WHOLE: i32 = 0x7f80_7f80;
        let [r, g, b, a] = clamped(color);
        let [of_color, of_alpha] = self.source_weights(a, 255.0 * 128.0);
        // Truncated, so that the sum is the only thing rounded.
        let red_blue = (r * of_color).to_ints() | (b * of_color).to_ints() << 16;
        let green_alpha = (g * of_color).to_ints() | (a * of_alpha).to_ints() << 16;
        // Negative, since sixteen bits hold -32768 and not 32768.
        let of_color = self.destination[0].at(a, -32768.0, ROUNDER);
        let of_alpha = self.destination[1].at(a, -32768.0, ROUNDER);
        let red_blue =
            red_blue.sub_halves(scale_halves(stored << 7 & WHOLE, pair(of_color, of_color)));
        let green_alpha =
            green_alpha.sub_halves(scale_halves(stored >> 1 & WHOLE, pair(of_color, of_alpha)));
        [round_pairs(red_blue) | round_pairs(green_alpha) << 8 | self.padding as i32; 4]
    }
}

/// A [`BlendBytes`] that keeps all of the destination, which then needs no unpacking.
pub(super) struct AddBytes(pub BlendBytes);

impl Mixer for AddBytes {
    fn reads(&self) -> bool {
        true
    }

    #[cfg_attr(optimized, inline(always))]
    fn mix<S: Simd>(&self, color: Color<S>, [stored, ..]: Packed<S>) -> Packed<S> {
        let color = clamped(color);
        let source = to_bytes(color, self.0.source_weights(color[3], 255.0));
        let (source, stored): (u8x64<S>, u8x64<S>) = (source.0.bitcast(), stored.0.bitcast());
        [Ints(source.saturating_add(stored).bitcast()) | self.0.padding as i32; 4]
    }
}

#[cfg_attr(optimized, inline(always))]
fn clamped<S: Simd>(mut color: Color<S>) -> Color<S> {
    for channel in &mut color {
        *channel = channel.clamp(0.0, 1.0);
    }
    color
}

/// Scales colour and alpha, to at most 255, and packs them.
#[cfg_attr(optimized, inline(always))]
fn to_bytes<S: Simd>([r, g, b, a]: Color<S>, [of_color, of_alpha]: [Floats<S>; 2]) -> Ints<S> {
    /// Its own bits are all in the top byte, so a shift removes them.
    const ROUND: f32 = (1 << 23) as f32;
    let (r, g) = ((r * of_color + ROUND).bits(), (g * of_color + ROUND).bits());
    let (b, a) = ((b * of_color + ROUND).bits(), (a * of_alpha + ROUND).bits());
    r & 0xff | g << 8 | b << 16 | a << 24
}

/// The low sixteen bits of two floats that were rounded by adding [`ROUNDER`].
#[cfg_attr(optimized, inline(always))]
fn pair<S: Simd>(low: Floats<S>, high: Floats<S>) -> Ints<S> {
    low.bits() & 0xffff | high.bits() << 16
}

/// The nearest byte to each unsigned half, which has seven bits of fraction.
#[cfg_attr(optimized, inline(always))]
fn round_pairs<S: Simd>(pairs: Ints<S>) -> Ints<S> {
    let halves: u16x32<S> = pairs.0.bitcast();
    let limited = Ints(halves.min(u16x32::splat(pairs.simd(), 255 << 7)).bitcast());
    scale_halves(limited, limited.constant(0x0100_0100))
}
