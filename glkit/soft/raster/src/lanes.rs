//! Moves data between lists, where each item is a word or a block, and the lanes of vectors.

use fearless_simd::{i32x4, prelude::*};

use crate::simd::{Floats, Ints, LANES, Mask, Simd, Vector};

/// Each lane's index.
pub(crate) const LANE_INDICES: Vector =
    Vector([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);

/// Evaluates a block for each lane, and gives the first word of each, then the second, and so on.
macro_rules! to_lanes {
    ($simd:expr, |$lane:ident| $block:expr) => {{
        let mut rows = [$crate::simd::Ints::splat($simd, 0); 4];
        for (first, row) in rows.iter_mut().enumerate() {
            let mut blocks = [[0; 4]; 4];
            for (quarter, block) in blocks.iter_mut().enumerate() {
                let $lane: usize = first + 4 * quarter;
                *block = $block;
            }
            *row = $crate::simd::Ints::from_blocks($simd, blocks.each_ref());
        }
        $crate::lanes::transpose_in_blocks(rows)
    }};
}
pub(crate) use to_lanes;

/// The reverse of [`to_lanes`]: a block for each lane, four to a vector.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn to_blocks<S: Simd>([a, b, c, d]: [Ints<S>; 4]) -> [Vector; 4] {
    let ([ac_low, ac_high], [bd_low, bd_high]) = (a.zip(c), b.zip(d));
    let ([first, second], [third, fourth]) = (ac_low.zip(bd_low), ac_high.zip(bd_high));
    [
        first.vector(),
        second.vector(),
        third.vector(),
        fourth.vector(),
    ]
}

/// Transposes the 4x4 matrix that each quarter of the vectors holds.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn transpose_in_blocks<S: Simd>([a, b, c, d]: [Ints<S>; 4]) -> [Ints<S>; 4] {
    let ([ac_low, ac_high], [bd_low, bd_high]) = (zip_in_blocks(a, c), zip_in_blocks(b, d));
    let ([x, y], [z, w]) = (
        zip_in_blocks(ac_low, bd_low),
        zip_in_blocks(ac_high, bd_high),
    );
    [x, y, z, w]
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    fearless_simd::kernel!(
        #[inline(always)]
        pub fn zip_512(_token: Avx512, a: __m512i, b: __m512i) -> [__m512i; 2] {
            [_mm512_unpacklo_epi32(a, b), _mm512_unpackhi_epi32(a, b)]
        }
    );

    fearless_simd::kernel!(
        #[inline(always)]
        pub fn zip_256(_token: Avx2, a: [__m256i; 2], b: [__m256i; 2]) -> [[__m256i; 2]; 2] {
            [
                [
                    _mm256_unpacklo_epi32(a[0], b[0]),
                    _mm256_unpacklo_epi32(a[1], b[1]),
                ],
                [
                    _mm256_unpackhi_epi32(a[0], b[0]),
                    _mm256_unpackhi_epi32(a[1], b[1]),
                ],
            ]
        }
    );
}

/// Alternates the words of the low halves of each pair of blocks, then those of the high halves.
#[cfg_attr(optimized, inline(always))]
fn zip_in_blocks<S: Simd>(a: Ints<S>, b: Ints<S>) -> [Ints<S>; 2] {
    let (simd, a, b) = (a.simd(), a.vector(), b.vector());
    let [low, high]: [Vector; 2] = 'zipped: {
        #[cfg(target_arch = "x86_64")]
        if let Some(token) = simd.level().as_avx512() {
            break 'zipped bytemuck::cast(x86::zip_512(
                token,
                bytemuck::cast(a),
                bytemuck::cast(b),
            ));
        } else if let Some(token) = simd.level().as_avx2() {
            break 'zipped bytemuck::cast(x86::zip_256(
                token,
                bytemuck::cast(a),
                bytemuck::cast(b),
            ));
        }
        let (a, b): ([[i32; 4]; 4], [[i32; 4]; 4]) = (bytemuck::cast(a), bytemuck::cast(b));
        let mut zipped = [a; 2];
        for (index, (a, b)) in a.iter().zip(&b).enumerate() {
            let (low, high) =
                i32x4::load_array_ref(simd, a).interleave(i32x4::load_array_ref(simd, b));
            (zipped[0][index], zipped[1][index]) = (low.to_array(), high.to_array());
        }
        break 'zipped bytemuck::cast(zipped);
    };
    [Ints::load(simd, &low), Ints::load(simd, &high)]
}

/// The sixteen words that begin a list.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn read_words<S: Simd>(simd: S, list: &[u32]) -> Ints<S> {
    Ints::from_words(
        simd,
        list.first_chunk().expect("the list has a vector to spare"),
    )
}

/// Overwrites the sixteen words that begin a list.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn write_words<S: Simd>(words: Ints<S>, list: &mut [u32]) {
    *list
        .first_chunk_mut()
        .expect("the list has a vector to spare") = words.vector().0;
}

/// Like [`write_words`], but puts the `chosen` words first, and counts them.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn write_chosen<S: Simd>(words: Ints<S>, chosen: Mask<S>, list: &mut [u32]) -> usize {
    write_words(Ints(words.0.compress(chosen.0)), list);
    chosen.bits().count_ones() as usize
}

/// The lanes below `count`, which may be more than there are.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn lanes_below<S: Simd>(simd: S, count: usize) -> Mask<S> {
    Ints::load(simd, &LANE_INDICES).lt(Ints::splat(simd, count as i32))
}

/// The indices of the bits that are set, from the lowest.
#[inline(always)]
pub(crate) fn each_lane(mut bits: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (bits != 0).then(|| bits.trailing_zeros() as usize % LANES);
        bits &= bits.wrapping_sub(1);
        lane
    })
}

/// `a * b + c * d` for factors of up to 24 bits: its low 32 bits, and its value to a float's
/// precision however much the products cancel.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn exact_dot<S: Simd>(
    [a, c]: [Ints<S>; 2],
    [b, d]: [Ints<S>; 2],
) -> (Ints<S>, Floats<S>) {
    const WRAP: f32 = (1u64 << 32) as f32;
    let low = a * b + c * d;
    let estimate = a.to_floats() * b.to_floats() + c.to_floats() * d.to_floats();
    let wraps = ((estimate - low.to_floats()) * (1.0 / WRAP)).round();
    (low, wraps * WRAP + low.to_floats())
}
