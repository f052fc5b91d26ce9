//! Where a lookup's channels go (OpenGL ES 3.0 section 3.9.2, on swizzles).
//!
//! Only the channels that some result takes are filtered, and each only once.

use super::{Lookup, Request};
use crate::batch::Operand;
use crate::format::Layout;
use crate::lanes::each_lane;
use crate::simd::{LANES, Vector, with_simd};
use crate::{Swizzle, Texture};

#[derive(Default)]
pub(super) struct Results {
    /// For each channel of the format, the first result that takes it.
    pub channels: [Option<Operand>; 4],
    /// A bit for each result that is a constant or a copy of another.
    others: u32,
}

/// The channel of the format that a swizzle reads, if any.
#[inline(always)]
fn channel_of(swizzle: Swizzle, layout: &Layout) -> Option<usize> {
    let channel = match swizzle {
        Swizzle::Red => 0,
        Swizzle::Green => 1,
        Swizzle::Blue => 2,
        Swizzle::Alpha => 3,
        Swizzle::Zero | Swizzle::One => return None,
    };
    (layout.channels[channel].bits > 0).then_some(channel)
}

impl Results {
    /// Works in place, since a copy of what has just been written would stall.
    #[inline(always)]
    pub fn assign(&mut self, lookup: &Lookup, texture: &Texture, layout: &Layout) {
        if texture.swizzle != [Swizzle::Red, Swizzle::Green, Swizzle::Blue, Swizzle::Alpha] {
            return self.assign_swizzled(lookup, texture, layout);
        }
        for (index, result) in lookup.results.into_iter().enumerate() {
            match layout.channels[index].bits {
                0 => self.others |= u32::from(result.is_some()) << index,
                _ => self.channels[index] = result,
            }
        }
    }

    #[inline(never)]
    fn assign_swizzled(&mut self, lookup: &Lookup, texture: &Texture, layout: &Layout) {
        for (index, result) in lookup.results.into_iter().enumerate() {
            match channel_of(texture.swizzle[index], layout) {
                _ if result.is_none() => {}
                Some(channel) if self.channels[channel].is_none() => {
                    self.channels[channel] = result
                }
                _ => self.others |= 1 << index,
            }
        }
    }
}

/// Fills the results that filtering has not.
#[inline(always)]
pub(super) fn complete(request: &Request<'_>) {
    if request.results.others != 0 {
        with_simd!(request.simd, |_simd| fill_others(request));
    }
}

#[cfg_attr(optimized, inline(always))]
fn fill_others(request: &Request<'_>) {
    for index in each_lane(request.results.others).map(|index| index % 4) {
        let Some(result) = request.lookup.results[index] else {
            continue;
        };
        let (result, swizzle) = (
            request.registers.get(result),
            request.texture.swizzle[index],
        );
        let channel = channel_of(swizzle, request.layout);
        if let Some(source) = channel.and_then(|channel| request.results.channels[channel]) {
            for vector in request.vectors {
                result.write(vector, request.registers.get(source).read(vector));
            }
            continue;
        }
        let word = match swizzle {
            Swizzle::Alpha | Swizzle::One => request.layout.one(),
            _ => 0,
        };
        for vector in request.vectors {
            result.write(vector, Vector([word; LANES]));
        }
    }
}
