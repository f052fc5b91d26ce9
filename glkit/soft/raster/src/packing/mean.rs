//! The mean of four packed texels, which resolves samples and halves images.

use super::{pack_channel, unpack_channel};
use crate::format::{Encoding, Layout};
use crate::simd::{Floats, Ints, Level, Simd, Vector, with_simd};

/// For one part of sixteen texels. Integers cannot be mixed, so the first stands for all four.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn mean<S: Simd>(layout: &Layout, part: usize, four: [Ints<S>; 4]) -> Ints<S> {
    let [a, b, c, d] = four;
    if layout.linear_bytes {
        const EVEN: i32 = 0x00ff_00ff;
        let (mut even, mut odd) = (a.constant(0x0002_0002), a.constant(0x0002_0002));
        for words in four {
            (even, odd) = (even + (words & EVEN), odd + (words >> 8 & EVEN));
        }
        return even >> 2 & EVEN | odd << 6 & !EVEN | layout.padding as i32;
    }
    if layout.encoding.is_integer() {
        return a;
    }
    let simd = a.simd();
    let four = [a.vector(), b.vector(), c.vector(), d.vector()];
    Ints::load(simd, &mean_by_channel(simd.level(), layout, part, &four))
}

#[inline(never)]
fn mean_by_channel(level: Level, layout: &Layout, part: usize, four: &[Vector; 4]) -> Vector {
    with_simd!(level, |simd| {
        let mut mean = Ints::splat(simd, layout.padding as i32);
        for (index, channel) in layout.channels_in(part) {
            if layout.encoding == Encoding::Unorm {
                let mut sum = mean.constant(2);
                for words in four {
                    sum = sum + (Ints::load(simd, words) >> channel.shift & channel.max() as i32);
                }
                mean = mean | (sum >> 2) << channel.shift;
            } else {
                let mut sum = Floats::splat(simd, 0.0);
                for words in four {
                    sum = sum + unpack_channel(layout, index, Ints::load(simd, words)) * 0.25;
                }
                mean = mean | pack_channel(layout, index, sum);
            }
        }
        // Four equal texels keep their very bits.
        let [a, b, c, d] = super::load(simd, four);
        let alike = ((a ^ b) | (a ^ c) | (a ^ d)).eq(a.constant(0));
        alike.select(a, mean).vector()
    })
}

/// Resolves one part of multisampled quads, four quads to a vector of `resolved`.
#[inline(never)]
pub(crate) fn resolve(
    level: Level,
    layout: &Layout,
    part: usize,
    quads: &[Vector],
    resolved: &mut [Vector],
) {
    with_simd!(level, |simd| {
        for (cells, resolved) in quads.as_chunks::<4>().0.iter().zip(&mut *resolved) {
            let mut differences = Ints::splat(simd, 0);
            for cell in cells {
                differences = differences | unlike_first_sample(simd, cell);
            }
            let first = sample_of(simd, cells, 0);
            *resolved = if differences.eq(first.constant(0)).all() {
                first.vector()
            } else {
                let (second, third) = (sample_of(simd, cells, 1), sample_of(simd, cells, 2));
                mean(
                    layout,
                    part,
                    [first, second, third, sample_of(simd, cells, 3)],
                )
                .vector()
            };
        }
    });
}

/// The bits in which each sample of a quad differs from its pixel's first.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn unlike_first_sample<S: Simd>(simd: S, cell: &Vector) -> Ints<S> {
    Ints::load(simd, cell) ^ Ints::splat_block(simd, &cell.blocks()[0])
}

#[cfg_attr(optimized, inline(always))]
fn sample_of<S: Simd>(simd: S, [a, b, c, d]: &[Vector; 4], sample: usize) -> Ints<S> {
    let (a, b, c, d) = (a.blocks(), b.blocks(), c.blocks(), d.blocks());
    Ints::from_blocks(simd, [&a[sample], &b[sample], &c[sample], &d[sample]])
}
