//! Mixes texels whose channels are small fractions: bytes, sRGB, and the packed formats of 16 bits.
//!
//! A lane holds one channel of a row's left and right texel in its two halves, and their weights
//! likewise, so one multiplication of halves filters the row. The weights of all passes add up to
//! exactly [`WHOLE`], and only the sum is rounded, as it becomes a float.

use super::passes::{Pass, Shares};
use super::texels::Reader;
use super::{
    FRACTION_BITS, FRACTION_MASK, LevelSource, Request, SHARE_BITS, Site, Sites, VectorSet, WHOLE,
};
use crate::Filter;
use crate::format::{Encoding, Layout, SRGB_TO_LINEAR};
use crate::simd::{Ints, Simd, with_simd};
use crate::unchecked::{add_dot_halves, look_up_halves, scale_halves};

/// Multiplying by it copies a low half to the high one.
const BOTH_HALVES: i32 = 0x0001_0001;
/// Adding a multiple of it moves that much from a low half to the high one.
const LOW_TO_HIGH: i32 = 0x0001_0000 - 1;

/// The bits that an sRGB byte gains on becoming linear. Its darkest step is then ten units.
const SRGB_EXTRA_BITS: u32 = 7;

static SRGB_TO_HALF: [u16; 258] = {
    let (mut table, mut byte) = ([0; 258], 0);
    while byte < 256 {
        let linear = f32::from_bits(SRGB_TO_LINEAR[byte]);
        table[byte] = (linear * (255 << SRGB_EXTRA_BITS) as f32 + 0.5) as u16;
        byte += 1;
    }
    table
};

#[inline(always)]
pub(super) fn applies(request: &Request<'_>) -> bool {
    let Request {
        lookup,
        sampler,
        layout,
        ..
    } = request;
    let suits = match layout.encoding {
        Encoding::Unorm => layout.linear_bytes || layout.bytes == 2 && layout.channels[0].bits < 16,
        // A lookup that cannot filter gets the exact values.
        Encoding::Srgb => {
            lookup.source != LevelSource::Fetch
                && [sampler.min_filter, sampler.mag_filter] != [Filter::Nearest; 2]
        }
        _ => false,
    };
    suits && lookup.reference.is_none()
}

#[inline(always)]
fn is_srgb(layout: &Layout, index: usize) -> bool {
    layout.encoding == Encoding::Srgb && index < 3
}

#[inline(always)]
pub(super) fn mix(request: &Request<'_>, pass: &Pass<'_>, reader: &Reader<'_>, sites: &mut Sites) {
    let layout = request.layout;
    if !reader.squares && pass.shares == Shares::Whole {
        with_simd!(request.simd, |simd| unpack(
            simd, request, layout, *reader, sites
        ));
    } else if layout.bytes == 4 {
        with_simd!(request.simd, |simd| mix_squares::<_, true>(
            simd,
            request,
            layout,
            *pass,
            pass.vectors,
            *reader,
            sites
        ));
    } else {
        with_simd!(request.simd, |simd| mix_squares::<_, false>(
            simd,
            request,
            layout,
            *pass,
            pass.vectors,
            *reader,
            sites
        ));
    }
}

/// Each lane's result is one texel.
#[cfg_attr(optimized, inline(always))]
pub(super) fn unpack<S: Simd>(
    simd: S,
    request: &Request<'_>,
    layout: &Layout,
    reader: Reader<'_>,
    sites: &Sites,
) {
    // Scaling by a power of two is exact, so a channel need not be shifted unless it has the sign bit.
    let (mut masks, mut scales) = ([0; 4], [0.0; 4]);
    for (index, channel) in layout.channels.iter().enumerate() {
        let shift = if index == 3 { 0 } else { channel.shift };
        masks[index] = (channel.max() << shift) as i32;
        scales[index] = f32::from_bits(channel.step.to_bits() - (shift << 23));
    }
    let (alpha_shift, writers) = (layout.channels[3].shift, request.writers());
    for vector in request.vectors.span() {
        let site = &sites[vector];
        let words = match reader.scattered.has(vector) {
            true => Ints::load(simd, &site.texels[0][0]),
            false => reader.words::<S, 1, 1>(simd, site, 0)[0][0],
        };
        for (index, write) in writers.iter().enumerate() {
            let Some(write) = write else { continue };
            if is_srgb(layout, index) {
                let linear = look_up_halves(&SRGB_TO_HALF, words >> (8 * index as u32) & 0xff);
                let scale = scale_of(layout, index) * WHOLE as f32;
                write(vector, (linear.to_floats() * scale).vector());
                continue;
            }
            let words = if index == 3 {
                words >> alpha_shift
            } else {
                words
            };
            let value = (words & masks[index]).to_floats() * scales[index];
            write(vector, value.vector());
        }
    }
}

/// Of the lower row and of the upper: the left texel's in the low half, the right one's in the high.
#[cfg_attr(optimized, inline(always))]
fn weights<S: Simd>(simd: S, shares: Shares, site: &Site) -> [Ints<S>; 2] {
    let across = Ints::load(simd, &site.place[0]) & FRACTION_MASK;
    let up = Ints::load(simd, &site.place[1]) & FRACTION_MASK;
    // `scale_halves` takes fractions of 15 bits.
    let up = up * (BOTH_HALVES << (15 - FRACTION_BITS));
    let both_rows = if shares == Shares::Whole {
        across * (LOW_TO_HIGH << (SHARE_BITS - FRACTION_BITS)) + WHOLE
    } else {
        let share = shares.at(simd, site);
        scale_halves(share, across << (15 - FRACTION_BITS)) * LOW_TO_HIGH + share
    };
    let upper = scale_halves(both_rows, up);
    [both_rows - upper, upper]
}

/// What a channel's sum is multiplied by.
#[inline(always)]
fn scale_of(layout: &Layout, index: usize) -> f32 {
    let extra_bits = if is_srgb(layout, index) {
        SRGB_EXTRA_BITS
    } else {
        0
    };
    f32::from_bits(layout.channels[index].step.to_bits() - ((SHARE_BITS + extra_bits) << 23))
}

/// `WIDE` texels have four bytes, and the others one or two.
#[cfg_attr(optimized, inline(always))]
pub(super) fn mix_squares<S: Simd, const WIDE: bool>(
    simd: S,
    request: &Request<'_>,
    layout: &Layout,
    pass: Pass<'_>,
    vectors: impl Iterator<Item = usize>,
    reader: Reader<'_>,
    sites: &mut Sites,
) {
    let writers = request.writers();
    for vector in vectors {
        let site = &mut sites[vector];
        let rows = if reader.scattered.has(vector) {
            let [a, b, c, d] = &site.texels[0];
            [
                Ints::load(simd, a).zip_halves(Ints::load(simd, b)),
                Ints::load(simd, c).zip_halves(Ints::load(simd, d)),
            ]
        } else if WIDE {
            reader.halves(simd, site)
        } else {
            let [[mut lower], [mut upper]] = reader.words(simd, site, 0);
            if layout.bytes == 1 {
                lower = (lower & 0xff) | (lower << 8 & !0xffff);
                upper = (upper & 0xff) | (upper << 8 & !0xffff);
            }
            [[lower; 2], [upper; 2]]
        };
        let weights = weights(simd, pass.shares, site);
        let is_started = pass.started.has(vector);
        for (index, write) in writers.iter().enumerate() {
            let Some(write) = write else { continue };
            let lower = isolate::<S, WIDE>(rows[0], layout, index);
            let lower = match is_started {
                false => lower.dot_halves(weights[0]),
                true => add_dot_halves(Ints::load(simd, &site.sums[index]), lower, weights[0]),
            };
            let sum = add_dot_halves(
                lower,
                isolate::<S, WIDE>(rows[1], layout, index),
                weights[1],
            );
            if pass.last {
                write(vector, (sum.to_floats() * scale_of(layout, index)).vector());
            } else {
                site.sums[index] = sum.vector();
            }
        }
    }
}

/// One channel of a row's two texels.
#[cfg_attr(optimized, inline(always))]
fn isolate<S: Simd, const WIDE: bool>(row: [Ints<S>; 2], layout: &Layout, index: usize) -> Ints<S> {
    let channel = &layout.channels[index];
    let halves = match (WIDE, index % 2) {
        (true, 0) => row[index / 2] & (0xff * BOTH_HALVES),
        (true, _) => row[index / 2].high_bytes(),
        (false, _) => (row[0] >> channel.shift) & (channel.max() as i32 * BOTH_HALVES),
    };
    match WIDE && is_srgb(layout, index) {
        true => look_up_halves(&SRGB_TO_HALF, halves),
        false => halves,
    }
}

#[inline(never)]
pub(super) fn deliver_sums(request: &Request<'_>, vectors: VectorSet, sites: &Sites) {
    with_simd!(request.simd, |simd| {
        for (index, result) in request.results.channels.into_iter().enumerate() {
            let Some(result) = result else { continue };
            let result = request.registers.get(result);
            let scale = scale_of(request.layout, index);
            for vector in vectors {
                let sum = Ints::load(simd, &sites[vector].sums[index]);
                result.write(vector, (sum.to_floats() * scale).vector());
            }
        }
    });
}
