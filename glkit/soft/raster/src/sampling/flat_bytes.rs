//! The fast path: flat textures of linear bytes, looked up without an offset.
//!
//! It does the arithmetic of `filter`, but in short loops over the batch: a level's set-up is then paid
//! once, and the processor can overlap the cache misses of several vectors.

use glkit_glsl::ir::Shape;

use super::footprint::{WEIGHT_BITS, WEIGHT_MASK, wrap_to_unit};
use super::mixers::{FixedPoint, Mixer};
use super::{Request, Site, Sites};
use crate::shader::BATCH_VECTORS;
use crate::simd::{Floats, Ints, LANES, Level, Mask, Simd, Vector, with_simd};
use crate::unchecked::{gather, gather_pairs, prefetch};
use crate::{Image, Swizzle, Wrap};

/// A level no larger than this is likely to be in the cache already.
const CACHED_BYTES: usize = 128 << 10;

/// What one vector reads from the current level.
#[derive(Clone, Copy, Default)]
pub(super) struct Taps {
    /// The byte offsets of the left texels of the lower and the upper row.
    rows: [Vector; 2],
    /// Of the right column and of the upper row.
    weights: [Vector; 2],
    /// The lanes whose right texel is at the other end of its row.
    wrapping: u32,
    /// The levels so far, mixed.
    sum: [Vector; 2],
}

pub(super) fn applies(request: &Request<'_>) -> bool {
    let lookup = request.lookup;
    request.is_bytes() && lookup.shape == Shape::Flat && lookup.offset == [0; 3]
}

#[inline(never)]
pub(super) fn filter(level: Level, request: &Request<'_>, sites: &mut Sites) {
    with_simd!(level, |simd| filter_batch(simd, request, sites));
}

#[cfg_attr(optimized, inline(always))]
fn filter_batch<S: Simd>(simd: S, request: &Request<'_>, sites: &mut Sites) {
    let Sites { sites, taps } = sites;
    let (sites, taps) = (
        &mut sites[request.vectors.clone()],
        &mut taps[..request.vectors.len()],
    );
    let [wrap_s, wrap_t, _] = request.sampler.wrap;
    let (zero, one) = (Ints::splat(simd, 0), Ints::splat(simd, 1));
    let (mut levels, mut linear) = (zero, 0);
    for site in sites.iter_mut() {
        site.s = wrap_to_unit(Floats::load(simd, &site.s), wrap_s).vector();
        site.t = wrap_to_unit(Floats::load(simd, &site.t), wrap_t).vector();
        let blending = zero.lt(Ints::load(simd, &site.weight));
        levels = levels
            | blending
                .select(one.constant(3), one)
                .shift_left_each(Ints::load(simd, &site.level));
        linear |= site.linear;
    }

    let mut levels = levels
        .vector()
        .0
        .into_iter()
        .fold(0, |all, bits| all | bits);
    while levels != 0 {
        let level = levels.trailing_zeros() as i32;
        levels &= levels - 1;
        let (mut needing, mut count) = ([0; BATCH_VECTORS], 0);
        for (index, site) in sites.iter().enumerate() {
            let (finer, weight) = share_of_level(simd, site, level);
            needing[count % BATCH_VECTORS] = index;
            count += usize::from((finer | zero.lt(weight)).bits() != 0);
        }
        let reader = Reader::new(&request.texture.levels[level as usize][0], [wrap_s, wrap_t]);
        for &index in &needing[..count] {
            reader.aim(simd, &sites[index], &mut taps[index]);
        }
        if reader.bytes.len() > CACHED_BYTES {
            needing[..count]
                .iter()
                .for_each(|&index| reader.prefetch(&taps[index]));
        }
        for &index in &needing[..count] {
            let taps = &mut taps[index];
            let value = if linear == 0 {
                reader.nearest(simd, taps)
            } else {
                reader.bilinear(simd, taps)
            };
            // Levels come in order, so a lane's finer level is in the sum before its coarser arrives.
            let (finer, weight) = share_of_level(simd, &sites[index], level);
            let mut sum = FixedPoint([
                Ints::load(simd, &taps.sum[0]),
                Ints::load(simd, &taps.sum[1]),
            ])
            .mix(value, weight);
            sum.replace(finer, value);
            taps.sum = [sum.0[0].vector(), sum.0[1].vector()];
        }
    }
    deliver(simd, request, taps);
}

/// The lanes whose finer level this is, and its weight in those whose coarser level it is.
#[cfg_attr(optimized, inline(always))]
fn share_of_level<S: Simd>(simd: S, site: &Site, level: i32) -> (Mask<S>, Ints<S>) {
    let levels = Ints::load(simd, &site.level);
    let coarser = levels.eq(levels.constant(level - 1));
    (
        levels.eq(levels.constant(level)),
        coarser.select(Ints::load(simd, &site.weight), levels.constant(0)),
    )
}

#[cfg_attr(optimized, inline(always))]
fn deliver<S: Simd>(simd: S, request: &Request<'_>, taps: &[Taps]) {
    for (result, swizzle) in request.lookup.results.iter().zip(request.texture.swizzle) {
        let Some(result) = *result else { continue };
        let result = request.registers.get(result);
        let channel = [Swizzle::Red, Swizzle::Green, Swizzle::Blue, Swizzle::Alpha]
            .iter()
            .position(|&own| own == swizzle);
        if let Some(channel) = channel.filter(|&channel| request.layout.channels[channel].bits > 0)
        {
            for (vector, taps) in request.vectors.clone().zip(taps) {
                let pair = Ints::load(simd, &taps.sum[channel % 2]);
                result.write(vector, FixedPoint::channel(pair, channel / 2).vector());
            }
        } else {
            let value: f32 = if matches!(swizzle, Swizzle::One | Swizzle::Alpha) {
                1.0
            } else {
                0.0
            };
            request
                .vectors
                .clone()
                .for_each(|vector| result.write(vector, Vector([value.to_bits(); LANES])));
        }
    }
}

/// One level.
struct Reader<'a> {
    bytes: &'a [u8],
    /// The logarithm of a texel's bytes.
    shift: u32,
    size: [i32; 2],
    repeats: [bool; 2],
}

impl<'a> Reader<'a> {
    #[inline]
    fn new(image: &'a Image, wrap: [Wrap; 2]) -> Self {
        Self {
            bytes: bytemuck::cast_slice(image.words()),
            shift: image.format().layout().bytes.trailing_zeros(),
            size: [image.width() as i32, image.height() as i32],
            repeats: wrap.map(|wrap| wrap == Wrap::Repeat),
        }
    }

    /// The first of two texels along an axis, and the weight of the second. Where the texture does not
    /// repeat, a second texel beyond the edge gets no weight, so it may be anything.
    #[cfg_attr(optimized, inline(always))]
    fn place<S: Simd>(&self, axis: usize, unit: Floats<S>, linear: Mask<S>) -> [Ints<S>; 2] {
        let span = self.size[axis] << WEIGHT_BITS;
        let (period, last) = if self.repeats[axis] {
            (span, span)
        } else {
            (0, span - (1 << WEIGHT_BITS))
        };
        let fixed = (unit * span as f32).to_ints();
        let at = linear.select(fixed - (1 << (WEIGHT_BITS - 1)), fixed & !WEIGHT_MASK);
        let at = at
            .min_unsigned(at + period)
            .max(at.constant(0))
            .min(at.constant(last));
        [at >> WEIGHT_BITS, at & WEIGHT_MASK]
    }

    #[cfg_attr(optimized, inline(always))]
    fn aim<S: Simd>(&self, simd: S, site: &Site, taps: &mut Taps) {
        let linear = Mask::from_bits(simd, site.linear);
        let [x, across] = self.place(0, Floats::load(simd, &site.s), linear);
        let [y, up] = self.place(1, Floats::load(simd, &site.t), linear);
        let [width, height] = self.size;
        let lower = y * width + x;
        let upper = (lower + width).min_unsigned(lower + (width - width * height));
        taps.rows = [
            (lower << self.shift).vector(),
            (upper << self.shift).vector(),
        ];
        taps.weights = [across.vector(), up.vector()];
        taps.wrapping = (x.eq(x.constant(width - 1)) & x.constant(0).lt(across)).bits();
    }

    /// Opposite corners of each quad stand for most of the lines that it reads.
    #[inline(always)]
    fn prefetch(&self, taps: &Taps) {
        for row in &taps.rows {
            for [first, _, _, last] in row.blocks() {
                prefetch(self.bytes, *first as usize);
                prefetch(self.bytes, *last as usize);
            }
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn nearest<S: Simd>(&self, simd: S, taps: &Taps) -> FixedPoint<S> {
        FixedPoint::from_words(gather(self.bytes, Ints::load(simd, &taps.rows[0])))
    }

    #[cfg_attr(optimized, inline(always))]
    fn bilinear<S: Simd>(&self, simd: S, taps: &Taps) -> FixedPoint<S> {
        self.along_row(simd, taps, 0).mix(
            self.along_row(simd, taps, 1),
            Ints::load(simd, &taps.weights[1]),
        )
    }

    #[cfg_attr(optimized, inline(always))]
    fn along_row<S: Simd>(&self, simd: S, taps: &Taps, row: usize) -> FixedPoint<S> {
        let offsets = Ints::load(simd, &taps.rows[row]);
        let [left, mut right] = gather_pairs(self.bytes, offsets);
        if self.shift < 2 {
            right = left >> (8 << self.shift);
        }
        if taps.wrapping != 0 {
            let row_starts = gather(self.bytes, offsets - ((self.size[0] - 1) << self.shift));
            right = Mask::from_bits(simd, taps.wrapping).select(row_starts, right);
        }
        FixedPoint::from_words(left).mix(
            FixedPoint::from_words(right),
            Ints::load(simd, &taps.weights[0]),
        )
    }
}
