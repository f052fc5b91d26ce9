//! Turns packed texels into channels, for the formats that tiles hold and those that are only sampled.

use crate::format::{Encoding, Layout};
use crate::packing::{self, Color};
use crate::simd::{Ints, Simd};
use crate::small_floats::{SHARED_BIAS, SHARED_EXPONENT_SHIFT, from_halves, shift_to_half};

/// The channels that lie in one word of sixteen texels. The others read as absent.
#[cfg_attr(optimized, inline(always))]
pub(super) fn decode<S: Simd>(layout: &Layout, part: usize, words: Ints<S>) -> Color<S> {
    if !layout.encoding.is_only_sampled() {
        return packing::unpack(layout, words);
    }
    let mut color = [words.constant(0).as_floats(); 4];
    color[3] = color[3].constant(1.0);
    for (float, channel) in color.iter_mut().zip(&layout.channels) {
        if channel.bits == 0 || channel.part != part {
            continue;
        }
        let value = (words >> channel.shift) & channel.max() as i32;
        *float = match layout.encoding {
            Encoding::Snorm => {
                let signed = (value << (32 - channel.bits)).shift_signed(32 - channel.bits);
                (signed.to_floats() / (channel.max() / 2) as f32).max(float.constant(-1.0))
            }
            Encoding::SharedExponent => {
                let step = ((words >> SHARED_EXPONENT_SHIFT) + (127 - SHARED_BIAS)) << 23;
                value.to_floats() * step.as_floats()
            }
            _ if channel.bits == 32 => value.as_floats(),
            _ => from_halves(value << shift_to_half(channel.bits)),
        };
    }
    color
}
